//! The range of values that a model was fitted on.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Values this close to the end of a span, relative to it, count as inside: it absorbs the
/// rounding of a value that was typed back in.
const ROUNDING: f64 = 1e-4;

/// The least and the greatest value of a quantity.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Span {
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
}

impl Span {
    pub(crate) const EMPTY: Self = Self {
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
    };

    /// The span of `values`, if there are any.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let span = values.into_iter().fold(Self::EMPTY, Self::including);
        (span.min <= span.max).then_some(span)
    }

    pub(crate) fn including(self, value: f64) -> Self {
        Self {
            min: self.min.min(value),
            max: self.max.max(value),
        }
    }

    /// Whether `value` lies in the span, allowing for rounding.
    pub fn contains(self, value: f64) -> bool {
        value >= self.min - ROUNDING * self.min.abs()
            && value <= self.max + ROUNDING * self.max.abs()
    }

    /// Describes `value` if it lies outside the span.
    pub(crate) fn excess(self, quantity: &str, value: f64) -> Option<Extrapolation> {
        (!self.contains(value)).then(|| Extrapolation {
            quantity: quantity.to_owned(),
            value,
            fitted: self,
            given: Vec::new(),
        })
    }
}

/// A value outside the range that a model was fitted on.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Extrapolation {
    /// The quantity, named with its unit, such as `vc_m_min`.
    pub quantity: String,
    /// Its value.
    pub value: f64,
    /// The range of the fitted data.
    pub fitted: Span,
    /// The quantities that the data varied together with this one: `fitted` holds at their values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub given: Vec<String>,
}

impl fmt::Display for Extrapolation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [value, min, max] = [self.value, self.fitted.min, self.fitted.max].map(rounded);
        let range = if self.given.is_empty() {
            "the fitted range".to_owned()
        } else {
            format!("the range fitted at this {}", self.given.join(" and "))
        };
        write!(
            formatter,
            "extrapolation: {} = {value} is outside {range}, {min} to {max}",
            self.quantity
        )
    }
}

/// `value` to five significant digits, for messages.
pub(crate) fn rounded(value: f64) -> f64 {
    chipload_core::number::rounded(value, 5)
}

/// The mean of `values`, if there are any.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    Some(sum / count).filter(|mean: &f64| mean.is_finite())
}
