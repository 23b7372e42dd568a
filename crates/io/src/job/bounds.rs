//! The values that a number in a job, a flag or a table may take.

use std::fmt;

use crate::{Dimension, UnitError};

/// A range of finite numbers, in the metric unit of their dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    low: f64,
    low_included: bool,
    high: f64,
    whole: bool,
}

/// Why a value is not acceptable.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ValueError {
    #[error(transparent)]
    Unit(#[from] UnitError),

    #[error("{} is out of range: it must be {bounds}{}", with_unit(*value, *dimension), unit_suffix(*dimension))]
    OutOfBounds {
        value: f64,
        bounds: Bounds,
        dimension: Dimension,
    },

    #[error("`{text}` is not one of {}", choices.join(", "))]
    UnknownChoice {
        text: String,
        choices: Vec<&'static str>,
    },
}

fn with_unit(value: f64, dimension: Dimension) -> String {
    // The debug form turns to an exponent for very large and small numbers.
    let number = format!("{value:?}");
    format!(
        "{}{}",
        number.trim_end_matches(".0"),
        unit_suffix(dimension)
    )
}

fn unit_suffix(dimension: Dimension) -> String {
    format!(" {}", dimension.unit()).trim_end().to_owned()
}

impl Bounds {
    /// Any finite number.
    pub const ANY: Self = Self::between(f64::MIN, f64::MAX);
    /// More than zero.
    pub const POSITIVE: Self = Self::above(0.0, f64::MAX);
    /// Zero or more.
    pub(crate) const NON_NEGATIVE: Self = Self::between(0.0, f64::MAX);

    /// From `low` to `high`, both included.
    pub const fn between(low: f64, high: f64) -> Self {
        Self {
            low,
            low_included: true,
            high,
            whole: false,
        }
    }

    /// More than `low`, and at most `high`.
    pub const fn above(low: f64, high: f64) -> Self {
        Self {
            low_included: false,
            ..Self::between(low, high)
        }
    }

    /// The whole numbers from `low` to `high`.
    pub const fn whole(low: f64, high: f64) -> Self {
        Self {
            whole: true,
            ..Self::between(low, high)
        }
    }

    /// Whether only whole numbers are within them.
    pub(crate) fn is_whole(self) -> bool {
        self.whole
    }

    /// `value`, if it is within them.
    pub fn check(self, value: f64, dimension: Dimension) -> Result<f64, ValueError> {
        let high_enough = value > self.low || self.low_included && value == self.low;
        if high_enough && value <= self.high && (!self.whole || value.fract() == 0.0) {
            return Ok(value);
        }
        Err(ValueError::OutOfBounds {
            value,
            bounds: self,
            dimension,
        })
    }

    /// The value of `text`, which may carry a unit, if it is within them.
    pub fn parse(self, text: &str, dimension: Dimension) -> Result<f64, ValueError> {
        self.check(dimension.parse(text)?, dimension)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { low, high, .. } = *self;
        if self.whole {
            out.write_str("a whole number, ")?;
        }
        match (self.low_included, high < f64::MAX) {
            _ if low == f64::MIN => out.write_str("finite"),
            (true, true) => write!(out, "from {low} to {high}"),
            (true, false) => write!(out, "at least {low}"),
            (false, true) => write!(out, "more than {low} and at most {high}"),
            (false, false) => write!(out, "more than {low}"),
        }
    }
}
