//! The points of a sweep, each of which can be had by its number.

use std::collections::BTreeMap;
use std::path::Path;

use chipload_core::{Code, Diagnostic};
use chipload_io::{
    Axis, Column, CsvWriter, Grid, Job, Parameter, Parameters, Sampling, Storage, TableOptions,
    TableStream,
};

use super::SweepError;
use super::sample::Sampler;
use crate::{ConditionColumns, Conditions, Result};

/// The points that every grade is simulated at.
#[derive(Clone, Debug)]
pub(super) struct Design {
    factors: Vec<(Parameter, Values)>,
    pub(super) points: u64,
    /// How a table was read.
    pub(super) notes: Vec<String>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
enum Values {
    /// An axis of a full grid, on which each level lasts for `stride` points.
    Levels {
        levels: Vec<f64>,
        stride: u64,
    },
    Sampled(Axis, Sampler),
    Listed(Vec<f64>),
}

impl Design {
    pub(super) fn new(job: &Job, grades: usize, table_options: &TableOptions) -> Result<Self> {
        let axes = &job.grid.axes;
        let within_limit = |points: f64| match points * grades as f64 {
            total if total > Grid::MOST_POINTS as f64 => {
                Err(SweepError::TooManyPoints { points: total })
            }
            _ => Ok(points as u64),
        };
        let sampled = |sampler: &dyn Fn(usize) -> Sampler| {
            let values = axes
                .iter()
                .enumerate()
                .map(|(index, axis)| Values::Sampled(axis.clone(), sampler(index)));
            values.collect::<Vec<_>>()
        };
        let (points, values) = match job.grid.sampling {
            Sampling::Table(ref path) => return Self::of_table(path, job, table_options),
            Sampling::Sobol { points, seed } => (
                within_limit(points as f64)?,
                sampled(&|axis| Sampler::sobol(axis, seed)),
            ),
            Sampling::LatinHypercube { points, seed } => (
                within_limit(points as f64)?,
                sampled(&|axis| Sampler::latin_hypercube(axis, points, seed)),
            ),
            _ => {
                let points =
                    within_limit(axes.iter().map(|axis| axis.level_count() as f64).product())?;
                let values = axes.iter().scan(points, |stride, axis| {
                    *stride /= axis.level_count() as u64;
                    Some(Values::Levels {
                        levels: axis.levels(),
                        stride: *stride,
                    })
                });
                (points, values.collect())
            }
        };
        let factors = axes.iter().map(Axis::parameter).zip(values).collect();
        Ok(Self {
            factors,
            points,
            notes: Vec::new(),
            diagnostics: Vec::new(),
        })
    }

    /// A column of a table is a factor if some row gives it another value than the job does.
    fn of_table(path: &Path, job: &Job, options: &TableOptions) -> Result<Self> {
        let mut table = TableStream::of(&job.input(path), &options.beside(job))?;
        let (found, base) = (
            ConditionColumns::of_points(table.head(), &Conditions::of_job(job))?,
            Conditions::of_job(job),
        );
        let states_numbers = |row| {
            found
                .read(row, &Conditions::default())
                .map_or(true, |row| row.parameters != Parameters::default())
        };
        if !table.head().rows().iter().any(states_numbers) {
            return Err(SweepError::NoFactors {
                path: path.to_owned(),
            }
            .into());
        }
        let (mut columns, mut points) = (BTreeMap::<Parameter, Vec<f64>>::new(), 0);
        let mut first_line = None;
        while let Some(row) = table.next_row()? {
            let first_line = *first_line.get_or_insert(row.line());
            let conditions = found.read(row, &base)?;
            let mut parameters = conditions.parameters;
            parameters.extend(conditions.vc_m_min().map(|vc| (Parameter::Vc, vc)));
            parameters.extend(conditions.feed_mm().map(|fz| (Parameter::Fz, fz)));
            let blank = |parameter, line| SweepError::BlankCell {
                path: path.to_owned(),
                line,
                parameter,
            };
            for (parameter, value) in parameters.iter() {
                if !columns.contains_key(&parameter) && job.get(parameter) != Some(value) {
                    let earlier = job.get(parameter).or((points == 0).then_some(value));
                    columns.insert(
                        parameter,
                        vec![earlier.ok_or_else(|| blank(parameter, first_line))?; points],
                    );
                }
            }
            for (&parameter, values) in &mut columns {
                values.push(
                    parameters
                        .get(parameter)
                        .ok_or_else(|| blank(parameter, row.line()))?,
                );
            }
            points += 1;
        }
        if columns.is_empty() {
            columns.extend(
                job.get(Parameter::Vc)
                    .map(|vc| (Parameter::Vc, vec![vc; points])),
            );
        }
        let mut diagnostics = table.head().diagnostics();
        let words = [
            Column::Grade,
            Column::Material,
            Column::Direction,
            Column::Coolant,
            Column::SpeedAt,
        ];
        let unused = words.into_iter().filter(|&column| table.head().has(column));
        diagnostics.extend(unused.map(|column| {
            Code::InputNotUsed.says(format!(
                "the {column} column of {} is not used: a sweep takes that from the job",
                path.display()
            ))
        }));
        Ok(Self {
            points: points as u64,
            factors: columns
                .into_iter()
                .map(|(parameter, values)| (parameter, Values::Listed(values)))
                .collect(),
            notes: table.head().notes(),
            diagnostics,
        })
    }

    /// The parameters that vary, in the order written.
    pub(super) fn parameters(&self) -> Vec<Parameter> {
        self.factors
            .iter()
            .map(|(parameter, _)| *parameter)
            .collect()
    }

    /// How a file holds each of the [`parameters`](Self::parameters).
    pub(super) fn storage(&self) -> impl Iterator<Item = (Parameter, Storage)> {
        self.factors.iter().map(|(parameter, values)| match values {
            Values::Levels { levels, .. } => (*parameter, Storage::Axis(levels.clone())),
            _ => (*parameter, Storage::PerRow),
        })
    }

    /// Overrides `parameters` with the values of point number `point`.
    pub(super) fn apply(&self, point: u64, parameters: &mut Parameters) {
        parameters.extend(
            self.factors
                .iter()
                .map(|(parameter, values)| (*parameter, values.at(point))),
        );
    }

    /// The columns that came from a table.
    pub(super) fn listed(&self) -> impl Iterator<Item = (Parameter, &[f64])> {
        self.factors
            .iter()
            .filter_map(|(parameter, values)| match values {
                Values::Listed(values) => Some((*parameter, &values[..])),
                _ => None,
            })
    }

    /// The points as a metric table that reads back with the same bits.
    pub(super) fn to_csv(&self) -> std::io::Result<Vec<u8>> {
        let mut csv = CsvWriter::new(
            Vec::new(),
            self.parameters().into_iter().map(Parameter::column),
        )?;
        for point in 0..self.points {
            for (_, values) in &self.factors {
                csv.number(values.at(point));
            }
            csv.end_row()?;
        }
        csv.finish()
    }
}

impl Values {
    fn at(&self, point: u64) -> f64 {
        match self {
            Self::Levels { levels, stride } => {
                levels[(point / stride % levels.len() as u64) as usize]
            }
            Self::Sampled(axis, sampler) => axis.sample(sampler.share(point)),
            Self::Listed(values) => values[point as usize],
        }
    }
}
