//! Quantities that the data varied together, so that each one's own range overstates what was tested.

use serde::{Deserialize, Serialize};

use crate::span::{Extrapolation, Span, mean};

/// Logarithms that correlate this strongly leave two corners of their ranges empty.
const TIED: f64 = 0.8;
/// From here on, the data can hardly tell the effects of the two apart.
const CONFOUNDED: f64 = 0.95;
/// The band of the data is widened to each side by this share of its width, and by 1 %.
const MARGIN: f64 = 0.1;
const LEAST_MARGIN: f64 = 0.01;

/// The data lie in the band `quantity = factor · given^exponent`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tie {
    quantity: String,
    given: String,
    exponent: f64,
    factor: Span,
    correlation: f64,
}

impl Tie {
    /// The tie in `pairs` of (quantity, given), if all are positive and their logarithms correlate.
    pub(crate) fn find(
        [quantity, given]: [&str; 2],
        pairs: impl Iterator<Item = [f64; 2]>,
    ) -> Option<Self> {
        let logs: Vec<[f64; 2]> = pairs.map(|pair| pair.map(f64::ln)).collect();
        let (mean_y, mean_x) = (
            mean(logs.iter().map(|[y, _]| *y))?,
            mean(logs.iter().map(|[_, x]| *x))?,
        );
        let moment = |product: fn(f64, f64) -> f64| {
            mean(logs.iter().map(|[y, x]| product(y - mean_y, x - mean_x)))
        };
        let (yy, xy, xx) = (
            moment(|y, _| y * y)?,
            moment(|y, x| x * y)?,
            moment(|_, x| x * x)?,
        );
        let (correlation, exponent) = (xy / (xx * yy).sqrt(), xy / xx);
        if xx.min(yy) < LEAST_MARGIN * LEAST_MARGIN || correlation.abs() < TIED {
            return None;
        }
        let band = Span::of(logs.iter().map(|[y, x]| y - exponent * x))?;
        let margin = MARGIN * (band.max - band.min) + LEAST_MARGIN;
        let ends = [band.min - margin, band.max + margin].map(f64::exp);
        Some(Self {
            quantity: quantity.to_owned(),
            given: given.to_owned(),
            exponent,
            factor: Span::of(ends).filter(|_| ends.iter().all(|end| end.is_normal()))?,
            correlation,
        })
    }

    /// Follows data whose `quantity` is multiplied by `ratio`.
    pub(crate) fn scale(&mut self, quantity: &str, ratio: f64) {
        if self.quantity == quantity {
            self.factor.min *= ratio;
            self.factor.max *= ratio;
        }
    }

    /// The two names, if the data cannot tell their effects apart.
    pub(crate) fn confounded(&self) -> Option<[&str; 2]> {
        (self.correlation.abs() >= CONFOUNDED).then_some([&self.quantity, &self.given])
    }

    /// Describes the point whose values `value_of` gives by name, if it lies outside the band.
    pub(crate) fn excess(&self, value_of: impl Fn(&str) -> Option<f64>) -> Option<Extrapolation> {
        let scale = value_of(&self.given)?.powf(self.exponent);
        let band = Span::of([self.factor.min * scale, self.factor.max * scale])?;
        let mut excess = band.excess(&self.quantity, value_of(&self.quantity)?)?;
        excess.given = Some(self.given.clone());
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
        let grid = [[1.0, 1.0], [1.0, 2.0], [3.0, 1.0], [3.0, 2.0]];
        assert_eq!(Tie::find(["y", "x"], grid.into_iter()), None);
        let squares = [1.0, 2.0, 4.0].map(|x| [5.0 * x * x, x]);
        let ties = [Tie::find(["y", "x"], squares.into_iter()).unwrap()];
        let at = |y: f64| move |name: &str| Some(if name == "y" { y } else { 3.0 });
        assert_eq!(leverage(&ties, at(45.0)), 1.0);
        // The band is ±1 %, and this point is 10 % off its middle.
        assert!((leverage(&ties, at(45.0 * 0.1f64.exp())) - 10.0).abs() < 1e-6);
    }
}
