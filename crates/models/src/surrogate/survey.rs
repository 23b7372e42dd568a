//! The first pass over the rows: ranges, levels and a sample.

use super::SurrogateOptions;
use super::polynomial::{Engagement, Scale, Surrogate, Variable};
use crate::chip::side_engagement_rad;
use crate::error::{ModelError, Result, require};
use crate::reservoir::Reservoir;
use crate::span::Span;
use crate::tie::{Logs, Tie};

/// Stochastic approximation and the choice of terms work on a sample of at most this many rows.
const SAMPLE_ROWS: usize = 50_000;

/// Levels of a factor are counted this far: no term has a higher power than one less.
const MOST_LEVELS: usize = 8;

/// Ties cost the cube of the number of factors, so only so many are searched.
const MOST_TIED_FACTORS: usize = 16;

/// What a row is used for when errors are measured on rows that a fit has not seen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Three rows in five.
    Train,
    /// One in five: fitted like the rest, but first used to choose adaptive terms.
    Choose,
    /// One in five: gives the hold-out error, and has no say in the choice of terms.
    HoldOut,
}

impl Role {
    /// Each five rows in turn are dealt out from a scrambled start, so no level of a grid is favoured.
    pub(super) fn of(row: u64) -> Self {
        let mixed = (row / 5 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let start = (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32;
        match (row % 5 + start) % 5 {
            0 => Self::HoldOut,
            1 => Self::Choose,
            _ => Self::Train,
        }
    }
}

pub(super) struct SampleRow {
    pub(super) factors: Vec<f64>,
    pub(super) response: f64,
    pub(super) role: Role,
}

/// The span and the first few different values of a column.
#[derive(Clone)]
struct Column {
    range: Span,
    levels: Vec<f64>,
}

impl Column {
    const EMPTY: Self = Self {
        range: Span::EMPTY,
        levels: Vec::new(),
    };

    fn see(&mut self, value: f64) {
        self.range = self.range.including(value);
        if self.levels.len() < MOST_LEVELS
            && self
                .levels
                .iter()
                .all(|level| (level - value).abs() > 1e-9 * level.abs())
        {
            self.levels.push(value);
        }
    }

    /// Logarithmic where the values allow it, unless the user chose.
    fn scale(&self, chosen: Option<Scale>, quantity: &'static str) -> Result<Scale> {
        let scale = chosen.unwrap_or(if self.range.min > 0.0 {
            Scale::Log
        } else {
            Scale::Linear
        });
        require(
            quantity,
            self.range.min,
            scale == Scale::Linear || self.range.min > 0.0,
            "above zero on a log scale",
        )?;
        Ok(scale)
    }
}

pub(super) struct Survey {
    /// The surrogate's variables, with no terms yet.
    pub(super) blank: Surrogate,
    /// How many values each factor takes.
    pub(super) levels: Vec<usize>,
    /// The engagement angle and its number of levels, if the factors define one that varies.
    pub(super) engagement: Option<(Engagement, usize)>,
    pub(super) rows: u64,
    pub(super) sample: Vec<SampleRow>,
}

impl Survey {
    pub(super) fn take<E: From<ModelError>>(
        options: &SurrogateOptions,
        rows: &mut impl FnMut(&mut dyn FnMut(&[f64], f64)) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut factors = vec![Column::EMPTY; options.factors.len()];
        let (mut response, mut angle) = (Column::EMPTY, Column::EMPTY);
        let mut cut = options
            .position("ae_mm")
            .zip(options.position("diameter_mm"));
        let mut sample = Reservoir::new(SAMPLE_ROWS, options.seed);
        let mut fault = None;
        rows(&mut |values, observed| {
            if values.len() != factors.len() {
                fault = Some(ModelError::InconsistentSurrogate {
                    problem: "a row does not have one value for each factor",
                });
                return;
            } else if let Some(&value) = values
                .iter()
                .chain([&observed])
                .find(|value| value.is_nan() || value.abs() > 1e100)
            {
                fault = Some(ModelError::Invalid {
                    quantity: "a value in the table",
                    value,
                    expected: "within 1e100 of zero",
                });
            }
            factors
                .iter_mut()
                .zip(values)
                .for_each(|(column, &value)| column.see(value));
            response.see(observed);
            cut = cut.filter(|&(ae, diameter)| {
                values[ae] > 0.0 && values[ae] <= values[diameter] * (1.0 + 1e-9)
            });
            if let Some((ae, diameter)) = cut {
                angle.see(side_engagement_rad(values[ae] / values[diameter]));
            }
            let role = Role::of(sample.offered());
            sample.offer(|| SampleRow {
                factors: values.to_vec(),
                response: observed,
                role,
            });
        })?;
        fault.map_or(Ok(()), Err)?;
        let count = sample.offered();
        if count < 2 {
            return Err(ModelError::TooFew {
                what: "rows",
                found: count as usize,
                needed: factors.len() + 1,
            }
            .into());
        } else if factors.iter().all(|column| column.levels.len() < 2) {
            return Err(ModelError::Undetermined.into());
        }
        let variable = |name: &str, column: &Column| {
            Ok(Variable {
                name: name.to_owned(),
                range: column.range,
                scale: column.scale(options.factor_scale, "the least value of a factor")?,
            })
        };
        let engagement =
            match cut.filter(|&(ae, _)| factors[ae].levels.len() > 1 && angle.levels.len() > 1) {
                Some((ae_factor, diameter_factor)) => Some((
                    Engagement {
                        ae_factor,
                        diameter_factor,
                        angle: variable("engagement_rad", &angle)?,
                    },
                    angle.levels.len(),
                )),
                None => None,
            };
        let sample = sample.into_sample();
        let blank = Surrogate {
            response: options.response.clone(),
            response_scale: response.scale(options.response_scale, "the least response")?,
            response_range: response.range,
            factors: options
                .factors
                .iter()
                .zip(&factors)
                .map(|(name, column)| variable(name, column))
                .collect::<Result<_>>()?,
            engagement: None,
            coefficients: Vec::new(),
            ties: ties(&options.factors, &sample),
        };
        let levels = factors.iter().map(|column| column.levels.len()).collect();
        Ok(Self {
            blank,
            levels,
            engagement,
            rows: count,
            sample,
        })
    }
}

/// The ties among the first [`MOST_TIED_FACTORS`] factors.
fn ties(names: &[String], sample: &[SampleRow]) -> Vec<Tie> {
    let factors = names.iter().take(MOST_TIED_FACTORS).enumerate();
    let logs = factors.filter_map(|(factor, name)| {
        Logs::of(name, sample.iter().map(|row| Some(row.factors[factor])))
    });
    Tie::among(&logs.collect::<Vec<_>>()).collect()
}
