//! What can go wrong in a decision.

use crate::{Conflict, Limit};

/// Why there is no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    #[error("{name} is {value}, but it must be {expected}")]
    OutOfRange {
        name: &'static str,
        value: f64,
        expected: &'static str,
    },
    #[error("{low_name} ({low}) is above {high_name} ({high})")]
    Reversed {
        low_name: &'static str,
        low: f64,
        high_name: &'static str,
        high: f64,
    },
    #[error("the limit {} needs {needs}", limit.key())]
    Uncheckable { limit: Limit, needs: &'static str },
    #[error(
        "part cost needs the part's volume, the tool's price and the hourly costs: add a [cost] section"
    )]
    NoEconomics,
    #[error("a spindle curve needs at least two points, in order of rising speed")]
    BadCurve,
    #[error("{0}")]
    Infeasible(Box<Conflict>),
    #[error(
        "the model gives no tool life at the cutting data asked for: thermal overload needs a lower speed, \
         and the singularity of a fitted model needs a feed nearer to those of its tests"
    )]
    NoLife,
    #[error("no cutting speed gives a life of {life_min} min at this feed and depth")]
    LifeOutOfReach { life_min: f64 },
    #[error("the measurements cannot determine {what}: {mend}")]
    Undetermined {
        what: &'static str,
        mend: &'static str,
    },
}

impl Error {
    /// Whether the input was valid, and merely has no answer.
    pub fn is_no_answer(&self) -> bool {
        use Error::*;
        matches!(
            self,
            Infeasible(_) | NoLife | LifeOutOfReach { .. } | Undetermined { .. }
        )
    }
}

pub(crate) fn require(
    name: &'static str,
    value: f64,
    holds: bool,
    expected: &'static str,
) -> Result<(), Error> {
    if holds && value.is_finite() {
        Ok(())
    } else {
        Err(Error::OutOfRange {
            name,
            value,
            expected,
        })
    }
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<(), Error> {
    require(name, value, value > 0.0, "above zero")
}

pub(crate) fn not_negative(name: &'static str, value: f64) -> Result<(), Error> {
    require(name, value, value >= 0.0, "zero or more")
}

pub(crate) fn efficiency(value: f64) -> Result<(), Error> {
    require(
        "efficiency",
        value,
        value > 0.0 && value <= 1.0,
        "above 0 and at most 1 (90 % is 0.9)",
    )
}

pub(crate) fn ordered(
    (low_name, low): (&'static str, f64),
    (high_name, high): (&'static str, f64),
) -> Result<(), Error> {
    if low <= high {
        Ok(())
    } else {
        Err(Error::Reversed {
            low_name,
            low,
            high_name,
            high,
        })
    }
}
