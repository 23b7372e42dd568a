//! The trace of a dynamometer or a power meter, as one test.
//!
//! The samples are summed over whole revolutions as they stream past. Then the steady cut is found, and
//! the idle level with its drift is taken off.

mod bins;
mod steady;

use std::collections::HashSet;
use std::path::PathBuf;

use chipload_core::{Code, Diagnostic};
use chipload_io::{Column, Field, Row, Table};
use chipload_physics::OperatingPoint;
use serde::Serialize;

use super::CalibrationError;
use super::real_cut::{Quantity, Reading, RealCut, Trial};
use super::table::measured_fields;
use crate::{LifeColumns, Result};
use bins::{Bin, Bins};
use steady::Parts;

/// Fewer rows are taken as separate tests: with a time, with a time and changing labels or speeds, and with no time.
const LEAST_SAMPLES: [usize; 3] = [8, 20, 200];
/// A logged spindle speed may differ from the job's by this share.
const OTHER_SPEED: f64 = 0.1;
/// A chart of the trace has at most this many points.
const DRAWN: usize = 400;

/// What was taken from a trace.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The count of samples in the file.
    pub samples: u64,
    /// The start and the end of each stretch of steady cutting. Without a time column, these are row numbers.
    pub steady_s: Vec<[f64; 2]>,
    /// The same for idle running.
    pub idle_s: Vec<[f64; 2]>,
    /// The whole revolutions that were averaged; `None` without a time column.
    pub revolutions: Option<u64>,
    /// Each measured load.
    pub channels: Vec<TraceChannel>,
}

/// One load of a [`Trace`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TraceChannel {
    /// Its name with its unit, such as `force_x_n`.
    pub quantity: &'static str,
    /// Its mean in the steady cut, less the idle level.
    pub mean: f64,
    /// The idle level at the start and at the end of the trace.
    pub idle: [f64; 2],
    /// The time in seconds, and the mean over whole revolutions there.
    #[serde(skip)]
    pub curve: Vec<(f64, f64)>,
}

impl Trace {
    pub(super) fn note(&self) -> String {
        let (start, end) = (
            self.steady_s[0][0],
            self.steady_s[self.steady_s.len() - 1][1],
        );
        let span = match self.revolutions {
            Some(count) => format!("{count} whole revolutions from {start:.3} to {end:.3} s"),
            None => format!("rows {start:.0} to {end:.0}"),
        };
        let idle = if self.idle_s.is_empty() {
            ""
        } else {
            ", less the idle level"
        };
        format!(
            "a trace of {} samples, averaged over {span}{idle}",
            self.samples
        )
    }
}

/// Whether the table starts as loads against time in one cut, and not as a list of tests.
pub(super) fn is_trace(table: &Table) -> bool {
    use Column::*;
    let varies = |column| {
        let field = table
            .has(column)
            .then(|| table.find(column).ok().flatten())
            .flatten();
        field.is_some_and(|field| {
            table
                .rows()
                .iter()
                .filter_map(|row| field.text(row))
                .collect::<HashSet<_>>()
                .len()
                > 1
        })
    };
    let has_loads = [
        Torque,
        Power,
        ForceX,
        ForceY,
        ForceZ,
        CuttingForce,
        FeedForce,
    ]
    .into_iter()
    .any(|column| table.has(column));
    let (least, settings): (_, &[Column]) = match clock_column(table) {
        // A machine may log its speeds, and a logger may number its samples.
        Some(_) => (
            LEAST_SAMPLES[usize::from([Test, Rpm, TableFeed].into_iter().any(varies))],
            &[Vc, Fz, FeedPerRev, Ap, Ae, Diameter, Hardness],
        ),
        None => (
            LEAST_SAMPLES[2],
            &[
                Vc, Fz, FeedPerRev, Ap, Ae, Diameter, Hardness, Rpm, TableFeed, Test,
            ],
        ),
    };
    let has_lives = LifeColumns::are_in(table) && clock_column(table) != Some(Life);
    has_loads
        && !has_lives
        && ![Wear, H].into_iter().any(|column| table.has(column))
        && table.rows().len() >= least
        && !settings.iter().copied().any(varies)
}

/// A column headed `t` is a life elsewhere, but one that only rises beside loads is their time.
fn clock_column(table: &Table) -> Option<Column> {
    if table.has(Column::Time) {
        return Some(Column::Time);
    }
    let field = table
        .has(Column::Life)
        .then(|| table.find(Column::Life).ok().flatten())
        .flatten()?;
    let times: Option<Vec<f64>> = table
        .rows()
        .iter()
        .map(|row| field.number(row).ok().flatten())
        .collect();
    (!field.header().to_lowercase().contains("life") && times?.is_sorted()).then_some(Column::Life)
}

/// Sums the rows of a trace.
pub(super) struct Recorder {
    path: PathBuf,
    point: OperatingPoint,
    efficiency: Option<f64>,
    time: Option<Field>,
    channels: Vec<(Quantity, Field)>,
    bins: Bins,
    values: Vec<f64>,
    last_s: f64,
    logged_rpm: Option<Field>,
    /// Σw·rpm and Σw, where w is the square of the first load, so that the cut counts most.
    weighted_rpm: [f64; 2],
}

impl Recorder {
    /// `efficiency` is that of the spindle's drive, if the job states it.
    pub(super) fn new(
        table: &Table,
        point: OperatingPoint,
        efficiency: Option<f64>,
    ) -> Result<Self> {
        let is_load = |(quantity, _, per_width): &(Quantity, Field, bool)| {
            !per_width && *quantity != Quantity::ChipThicknessMm
        };
        let channels = measured_fields(table)?
            .into_iter()
            .filter(is_load)
            .map(|(quantity, field, _)| (quantity, field))
            .collect();
        let time = clock_column(table)
            .map(|column| table.require(column))
            .transpose()?;
        let bins = Bins::new(if time.is_some() {
            60.0 / point.rpm()
        } else {
            1.0
        });
        Ok(Self {
            path: table.path().to_owned(),
            point,
            efficiency,
            time,
            channels,
            bins,
            values: Vec::new(),
            last_s: f64::MIN,
            logged_rpm: table.find(Column::Rpm)?,
            weighted_rpm: [0.0; 2],
        })
    }

    /// A bare time is in seconds here.
    fn seconds(&self, row: &Row) -> Result<Option<f64>> {
        let Some(time) = &self.time else {
            return Ok(Some(row.number() as f64));
        };
        let is_bare = !time.has_unit()
            && time.text(row).is_some_and(|text| {
                !text.contains(':') && text.ends_with(|c: char| c.is_ascii_digit())
            });
        let seconds = time
            .number(row)?
            .map(|value| if is_bare { value } else { 60.0 * value });
        if seconds.is_some_and(|seconds| seconds < self.last_s) {
            return Err(time
                .refuse(
                    row,
                    "a time that does not go back, as the table is one trace,",
                )
                .into());
        }
        Ok(seconds)
    }

    /// A row with a gap is passed over.
    pub(super) fn add(&mut self, row: &Row) -> Result<()> {
        self.values.clear();
        for (_, field) in &self.channels {
            self.values.extend(field.number(row)?);
        }
        if let Some(seconds) = self
            .seconds(row)?
            .filter(|_| self.values.len() == self.channels.len())
        {
            self.last_s = seconds;
            self.bins.add(seconds, &self.values);
            let rpm = self
                .logged_rpm
                .as_ref()
                .and_then(|rpm| rpm.number(row).ok()?);
            if let Some((rpm, load)) = rpm.filter(|&rpm| rpm != 0.0).zip(self.values.first()) {
                self.weighted_rpm[0] += load * load * rpm.abs();
                self.weighted_rpm[1] += load * load;
            }
        }
        Ok(())
    }

    /// The forces tell best where the tool cuts. Without them it is the torque, or else the power.
    fn telling_channels(&self) -> Vec<usize> {
        let is_force = |&index: &usize| {
            ![Quantity::TorqueNm, Quantity::PowerKw].contains(&self.channels[index].0)
        };
        (0..self.channels.len()).filter(is_force).collect()
    }

    pub(super) fn finish(self, diagnostics: &mut Vec<Diagnostic>) -> Result<(RealCut, Trace)> {
        let (logged_rpm, own_rpm) = (
            self.weighted_rpm[0] / self.weighted_rpm[1],
            self.point.rpm(),
        );
        if (logged_rpm / own_rpm - 1.0).abs() > OTHER_SPEED {
            let fault = format!(
                "it logs about {logged_rpm:.0} rpm under load, and the job has {own_rpm:.0} rpm"
            );
            return Err(CalibrationError::BadTrace {
                path: self.path,
                fault,
            }
            .into());
        }
        let (samples, revolutions_per_bin, bins) =
            (self.bins.samples, self.bins.periods, self.bins.whole());
        let parts = Parts::find(&bins, &self.telling_channels()).map_err(|fault| {
            CalibrationError::BadTrace {
                path: self.path.clone(),
                fault: fault.to_owned(),
            }
        })?;
        let channel = |(index, (quantity, _)): (usize, &(Quantity, Field))| {
            let idle = parts.idle_line(&bins, index);
            let efficiency = self
                .efficiency
                .filter(|_| *quantity == Quantity::PowerKw && !parts.idle.is_empty());
            let in_cut = || parts.steady.iter().flat_map(|run| &bins[run.clone()]);
            let total: f64 = in_cut()
                .map(|bin| bin.count * (bin.mean(index) - idle(bin.middle_s())))
                .sum();
            TraceChannel {
                quantity: quantity.name(),
                mean: total / in_cut().map(|bin| bin.count).sum::<f64>()
                    * efficiency.unwrap_or(1.0),
                idle: [
                    idle(bins[0].middle_s()),
                    idle(bins[bins.len() - 1].middle_s()),
                ],
                curve: bins
                    .chunks(bins.len().div_ceil(DRAWN))
                    .map(Bin::joined)
                    .map(|bin| (bin.middle_s(), bin.mean(index)))
                    .collect(),
            }
        };
        let spans = |runs: &[std::ops::Range<usize>]| {
            runs.iter()
                .map(|run| [bins[run.start].span_s[0], bins[run.end - 1].span_s[1]])
                .collect()
        };
        let trace = Trace {
            samples,
            steady_s: spans(&parts.steady),
            idle_s: spans(&parts.idle),
            revolutions: self.time.as_ref().map(|_| {
                parts
                    .steady
                    .iter()
                    .map(|run| {
                        (bins[run.end - 1].place - bins[run.start].place + 1) * revolutions_per_bin
                    })
                    .sum()
            }),
            channels: self.channels.iter().enumerate().map(channel).collect(),
        };
        diagnostics.extend(
            self.doubts(&trace)
                .map(|doubt| Code::TraceInDoubt.says(doubt)),
        );
        let readings = self
            .channels
            .iter()
            .zip(&trace.channels)
            .filter(|(_, channel)| channel.mean != 0.0);
        let readings = readings
            .map(|((quantity, _), channel)| Reading {
                quantity: *quantity,
                value: channel.mean.abs(),
                vb_mm: 0.0,
            })
            .collect();
        Ok((
            RealCut {
                test: "trace".to_owned(),
                trial: Trial::Milling {
                    point: self.point,
                    life: None,
                },
                readings,
            },
            trace,
        ))
    }

    fn doubts(&self, trace: &Trace) -> impl Iterator<Item = &'static str> {
        let has_power = self
            .channels
            .iter()
            .any(|(quantity, _)| *quantity == Quantity::PowerKw);
        let doubts = [
            (
                trace.idle_s.is_empty(),
                "the trace has no idle part, so nothing is taken off: its zero must be right, and a power must be without the idle power",
            ),
            (
                self.time.is_none(),
                "the trace has no time, so the mean is not over whole revolutions: name the column with ‹column time=NAME›",
            ),
            (
                self.time.as_ref().is_some_and(|time| !time.has_unit()),
                "the trace's time states no unit, so a bare number is taken as seconds",
            ),
            (
                has_power && self.efficiency.is_none() && !trace.idle_s.is_empty(),
                "all power above the idle level is taken to reach the cutter: give the drive's `efficiency` in [machine]",
            ),
        ];
        doubts
            .into_iter()
            .filter(|doubt| doubt.0)
            .map(|doubt| doubt.1)
    }
}
