//! Quantities that the data varied together, so that each one's own range overstates what was tested.

use chipload_core::algebra::dot;
use serde::{Deserialize, Serialize};

use crate::least_squares::linear_least_squares;
use crate::span::{Extrapolation, Span, mean};

/// Logarithms that correlate this strongly leave corners of their ranges empty.
const TIED: f64 = 0.8;
/// From here on, the data can hardly tell their effects apart.
const CONFOUNDED: f64 = 0.95;
/// The band of the data is widened to each side by this share of its width, and by 1 %.
const MARGIN: f64 = 0.1;
const LEAST_MARGIN: f64 = 0.01;

/// The data lie in the band `quantity = factor · Π givenᵢ^exponentᵢ`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tie {
    quantity: String,
    given: Vec<(String, f64)>,
    factor: Span,
    /// The multiple correlation of the logarithms.
    correlation: f64,
}

/// The logarithms of a quantity that is positive and varies.
pub(crate) struct Logs<'a> {
    name: &'a str,
    values: Vec<f64>,
    variance: f64,
}

impl<'a> Logs<'a> {
    /// `None` if a value is missing or not positive, or if they hardly differ.
    pub(crate) fn of(name: &'a str, values: impl Iterator<Item = Option<f64>>) -> Option<Self> {
        let values: Vec<f64> = values
            .map(|value| Some(value?.ln()))
            .collect::<Option<_>>()?;
        let centre = mean(values.iter().copied())?;
        let variance = mean(values.iter().map(|value| (value - centre).powi(2)))?;
        (variance.sqrt() > LEAST_MARGIN).then_some(Self {
            name,
            values,
            variance,
        })
    }
}

impl Tie {
    /// Regresses each of `all` on those after it, which finds every near dependence among them.
    pub(crate) fn among(all: &[Logs]) -> impl Iterator<Item = Self> {
        (0..all.len()).filter_map(|first| Self::find(&all[first], &all[first + 1..]))
    }

    pub(crate) fn find(quantity: &Logs, given: &[Logs]) -> Option<Self> {
        let row =
            |index: usize| Vec::from_iter(given.iter().map(|logs| logs.values[index]).chain([1.0]));
        let rows: Vec<_> = (0..quantity.values.len()).map(row).collect();
        let fit = linear_least_squares(&rows, &quantity.values).ok()?;
        let unexplained =
            dot(&fit.residuals, &fit.residuals) / rows.len() as f64 / quantity.variance;
        let correlation = (1.0 - unexplained).max(0.0).sqrt();
        let band = Span::of(
            fit.residuals
                .iter()
                .map(|miss| fit.parameters[given.len()] - miss),
        )?;
        let margin = MARGIN * (band.max - band.min) + LEAST_MARGIN;
        let ends = [band.min - margin, band.max + margin].map(f64::exp);
        let names = given.iter().map(|logs| logs.name.to_owned());
        let tie = Self {
            quantity: quantity.name.to_owned(),
            given: names.zip(fit.parameters).collect(),
            factor: Span::of(ends)?,
            correlation,
        };
        (correlation >= TIED && ends.iter().all(|end| end.is_normal())).then_some(tie)
    }

    /// Follows data whose `quantity` is multiplied by `ratio`.
    pub(crate) fn scale(&mut self, quantity: &str, ratio: f64) {
        if self.quantity == quantity {
            self.factor.min *= ratio;
            self.factor.max *= ratio;
        }
    }

    fn given_names(&self) -> impl Iterator<Item = String> {
        self.given.iter().map(|(name, _)| name.clone())
    }

    /// The names, if the data cannot tell their effects apart.
    pub(crate) fn confounded(&self) -> Option<Vec<String>> {
        let names = [self.quantity.clone()]
            .into_iter()
            .chain(self.given_names());
        (self.correlation >= CONFOUNDED).then(|| names.collect())
    }

    /// Describes the point whose values `value_of` gives by name, if it lies outside the band.
    fn excess(&self, value_of: impl Fn(&str) -> Option<f64>) -> Option<Extrapolation> {
        let powers = self
            .given
            .iter()
            .map(|(name, exponent)| Some(value_of(name)?.powf(*exponent)));
        let scale = powers.product::<Option<f64>>()?;
        let band = Span::of([self.factor.min * scale, self.factor.max * scale])?;
        let mut excess = band.excess(&self.quantity, value_of(&self.quantity)?)?;
        excess.given = self.given_names().collect();
        Some(excess)
    }
}

/// The point's excesses over each range, and then over each tie that those do not already explain.
pub(crate) fn with_broken_ties(
    mut outside: Vec<Extrapolation>,
    ties: &[Tie],
    value_of: impl Fn(&str) -> Option<f64> + Copy,
) -> Vec<Extrapolation> {
    for excess in ties.iter().filter_map(|tie| tie.excess(value_of)) {
        if outside
            .iter()
            .all(|known| known.quantity != excess.quantity)
        {
            outside.push(excess);
        }
    }
    outside
}

/// How far a point lies from the middle of the ties' bands, in half-widths, and at least 1. The
/// error of a fit grows in proportion, as across a band only its width was tested.
pub(crate) fn leverage(ties: &[Tie], value_of: impl Fn(&str) -> Option<f64> + Copy) -> f64 {
    let distance = |Extrapolation { value, fitted, .. }| {
        (value * value / (fitted.min * fitted.max)).ln().abs() / (fitted.max / fitted.min).ln()
    };
    let excesses = ties.iter().filter_map(|tie| tie.excess(value_of));
    excesses.map(distance).fold(1.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diagonal_is_tied_and_a_grid_is_not() {
        let ties_of = |rows: &[[f64; 2]]| {
            let logs = [("y", 0), ("x", 1)].map(|(name, column)| {
                Logs::of(name, rows.iter().map(|row| Some(row[column]))).unwrap()
            });
            Tie::among(&logs).collect::<Vec<_>>()
        };
        assert_eq!(
            ties_of(&[[1.0, 1.0], [1.0, 2.0], [3.0, 1.0], [3.0, 2.0]]),
            []
        );
        let ties = ties_of(&[1.0, 2.0, 4.0].map(|x| [5.0 * x * x, x]));
        let at = |y: f64| move |name: &str| Some(if name == "y" { y } else { 3.0 });
        assert_eq!(leverage(&ties, at(45.0)), 1.0);
        // The band is ±1 %, and this point is 10 % off its middle.
        assert!((leverage(&ties, at(45.0 * 0.1f64.exp())) - 10.0).abs() < 1e-6);
    }
}
