//! `[grid]`: the parameters that a sweep varies, and how it picks their values.

use std::path::PathBuf;

use super::Parameter;
use super::choices::choose;
use super::section::{Entry, RangeDiameter, Section};
use crate::Result;

/// The most levels of one axis, which keeps the memory of a sweep flat.
const MOST_LEVELS: u64 = 10_000_000;
const DEFAULT_LEVELS: usize = 5;
/// Seeds up to this are exact as the numbers of a job are held.
const LARGEST_SEED: u64 = 1 << 53;

/// The `[grid]` of a job. With no axes it is the one point of `[tool]` and `[cut]`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Grid {
    /// The axes in the order written. In a full grid the last varies fastest.
    pub axes: Vec<Axis>,
    /// How points are picked.
    pub sampling: Sampling,
}

/// How the points of a grid are picked.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`points` and `seed` are the job's keys")]
pub enum Sampling {
    /// Every combination of the levels.
    #[default]
    Full,
    /// One point in each of `points` equal strata of every axis.
    LatinHypercube { points: u64, seed: u64 },
    /// A scrambled Sobol sequence.
    Sobol { points: u64, seed: u64 },
    /// The rows of a table.
    Table(PathBuf),
}

/// A parameter that varies.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    parameter: Parameter,
    values: Values,
}

#[derive(Clone, Debug, PartialEq)]
enum Values {
    List(Vec<f64>),
    Range {
        from: f64,
        to: f64,
        levels: usize,
        log: bool,
    },
}

impl Grid {
    /// The most points of a sweep, over all its grades.
    pub const MOST_POINTS: u64 = 10_000_000_000;

    /// The axis of `parameter`, if it varies.
    pub fn axis(&self, parameter: Parameter) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.parameter == parameter)
    }

    pub(super) fn read(section: &mut Section, diameter: &RangeDiameter) -> Result<Self> {
        let entries = section.parameters(Parameter::ALL.iter().copied())?;
        let sampling = Sampling::read(section)?;
        if let (Sampling::Table(_), Some((_, axis))) = (&sampling, entries.first()) {
            return Err(axis.conflict("table"));
        }
        let full = sampling == Sampling::Full;
        let axes = entries
            .iter()
            .map(|(parameter, entry)| Axis::read(*parameter, entry, full, diameter));
        let axes = axes.collect::<Result<_>>()?;
        Ok(Self { axes, sampling })
    }
}

impl Sampling {
    fn read(section: &mut Section) -> Result<Self> {
        type Sampler = fn(u64, u64) -> Sampling;
        let samplers: [(Option<Sampler>, &[&str]); 3] = [
            (None, &["full"]),
            (
                Some(|points, seed| Self::LatinHypercube { points, seed }),
                &["latin-hypercube", "lhs"],
            ),
            (
                Some(|points, seed| Self::Sobol { points, seed }),
                &["sobol"],
            ),
        ];
        let sampler = section.get("sampling", |entry| {
            choose(&entry.text()?, &samplers).map_err(|error| entry.invalid(error))
        })?;
        let points = section.entry(&["points"])?;
        let seed = section.get("seed", |entry| entry.count(0, LARGEST_SEED))?;
        match (sampler.flatten(), section.entry(&["table"])?, points) {
            (Some(_), Some(table), _) => Err(table.conflict("sampling")),
            (Some(sampler), None, points) => {
                let points = section.require("points", points)?;
                Ok(sampler(
                    points.count(1, Grid::MOST_POINTS)?,
                    seed.unwrap_or(0),
                ))
            }
            (None, _, Some(points)) => {
                Err(points
                    .expected("left out unless `sampling` is \"latin-hypercube\" or \"sobol\""))
            }
            (None, Some(table), None) => Ok(Self::Table(table.path()?)),
            (None, None, None) => Ok(Self::Full),
        }
    }
}

impl Axis {
    /// Five levels from the low to the high end of a positive range, evenly spaced in the logarithm.
    pub fn spanning(parameter: Parameter, [from, to]: [f64; 2]) -> Self {
        let levels = if from < to { DEFAULT_LEVELS } else { 1 };
        Self {
            parameter,
            values: Values::Range {
                from,
                to,
                levels,
                log: true,
            },
        }
    }

    /// The parameter that varies.
    pub fn parameter(&self) -> Parameter {
        self.parameter
    }

    /// The number of levels in a full grid.
    pub fn level_count(&self) -> usize {
        match &self.values {
            Values::List(values) => values.len(),
            Values::Range { levels, .. } => *levels,
        }
    }

    /// The levels in a full grid, in the order written.
    pub fn levels(&self) -> Vec<f64> {
        match self.values {
            Values::List(ref values) => values.clone(),
            Values::Range { levels, .. } => {
                let steps = (levels - 1).max(1) as f64;
                // Twelve figures make the middle of 0.1 to 0.3 the 0.2 that a user will look for.
                let tidy = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
                let level = |step| tidy(self.between(step as f64 / steps));
                (0..levels).map(level).collect()
            }
        }
    }

    /// The lowest and the highest value.
    pub fn bounds(&self) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], &value: &f64| [low.min(value), high.max(value)];
        match &self.values {
            Values::List(values) => values.iter().fold([values[0]; 2], widen),
            Values::Range { from, to, .. } => widen([*from; 2], to),
        }
    }

    /// The value that a sample takes at `share`, from 0 up to 1, of the way along the axis.
    ///
    /// The values of a list, and the whole numbers of a range of teeth, have equal shares.
    pub fn sample(&self, share: f64) -> f64 {
        match &self.values {
            Values::List(values) => {
                values[((share * values.len() as f64) as usize).min(values.len() - 1)]
            }
            Values::Range { .. } if self.parameter.bounds().is_whole() => {
                let [low, high] = self.bounds();
                (low + share * (high - low + 1.0)).floor().min(high)
            }
            Values::Range { .. } => self.between(share),
        }
    }

    fn between(&self, share: f64) -> f64 {
        match self.values {
            // libm gives the same bits on every node of a cluster.
            Values::Range {
                from,
                to,
                log: true,
                ..
            } => from * libm::pow(to / from, share),
            Values::Range { from, to, .. } => from * (1.0 - share) + to * share,
            Values::List(_) => self.sample(share),
        }
    }

    fn read(
        parameter: Parameter,
        entry: &Entry,
        full: bool,
        diameter: &RangeDiameter,
    ) -> Result<Self> {
        let number = |entry: &Entry| entry.in_range(parameter, diameter);
        if !entry.is_table() {
            let values = entry.each(number)?;
            let mut sorted = values.clone();
            sorted.sort_by(f64::total_cmp);
            if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(entry.expected("a list with no value repeated"));
            }
            let values = Values::List(values);
            return Ok(Self { parameter, values });
        }
        let (from, to, levels, log) = entry.section(|range| {
            let (from, to) = (range.get("from", number)?, range.get("to", number)?);
            let levels = range.get("levels", |levels| levels.count(1, MOST_LEVELS))?;
            let log = range.get("scale", |scale| {
                let scales: [(bool, &[&str]); 2] =
                    [(false, &["linear", "lin"]), (true, &["log", "logarithmic"])];
                choose(&scale.text()?, &scales).map_err(|error| scale.invalid(error))
            })?;
            let levels = levels.map_or(DEFAULT_LEVELS, |levels| levels as usize);
            Ok((
                range.require("from", from)?,
                range.require("to", to)?,
                levels,
                log == Some(true),
            ))
        })?;
        if log && !(from.min(to) > 0.0 && (to / from).is_normal()) {
            return Err(entry.expected("a range above zero to have a log scale"));
        }
        if full && (levels == 1) != (from == to) {
            return Err(
                entry.expected("two different ends with at least 2 levels, or a single value")
            );
        }
        let values = Values::Range {
            from,
            to,
            levels,
            log,
        };
        let axis = Self { parameter, values };
        let fractional = |level: &f64| level.fract() != 0.0;
        if full && parameter.bounds().is_whole() && axis.levels().iter().any(fractional) {
            return Err(entry.expected("whole numbers at every level, as in [2, 3, 4]"));
        }
        Ok(axis)
    }
}

/// The axis as a line of `[grid]`.
impl std::fmt::Display for Axis {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} = ", self.parameter)?;
        match &self.values {
            Values::List(values) => {
                let values: Vec<_> = values
                    .iter()
                    .map(|&value| self.parameter.toml(value))
                    .collect();
                write!(out, "[{}]", values.join(", "))
            }
            Values::Range {
                from,
                to,
                levels,
                log,
            } => {
                let [from, to] = [from, to].map(|&end| self.parameter.toml(end));
                let scale = if *log { "log" } else { "linear" };
                write!(
                    out,
                    "{{ from = {from}, to = {to}, levels = {levels}, scale = {scale:?} }}"
                )
            }
        }
    }
}
