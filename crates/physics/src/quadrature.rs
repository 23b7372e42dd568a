//! Gauss–Legendre quadrature.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::lanes::Lanes;

/// A position in (0, 1) and its weight. The weights of a rule sum to one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) at: f64,
    pub(crate) weight: f64,
}

/// The rule with `count` nodes, in rising order: the roots x of the Legendre polynomial Pₙ by
/// Newton's method, with weights 2/((1 − x²)·Pₙ′²), mapped from (−1, 1).
pub(crate) fn gauss_legendre(count: usize) -> Vec<Node> {
    let node = |index: usize| {
        let angle = PI * (index as f64 + 0.75) / (count as f64 + 0.5);
        let mut x = Lanes(angle - FRAC_PI_2).sin_cos().0.0;
        for _ in 0..8 {
            let (value, slope) = legendre(count, x);
            x -= value / slope;
        }
        let (_, slope) = legendre(count, x);
        Node {
            at: 0.5 * (1.0 + x),
            weight: 1.0 / ((1.0 - x * x) * slope * slope),
        }
    };
    (0..count).map(node).collect()
}

/// (Pₙ(x), Pₙ′(x)), from k·Pₖ = (2k − 1)·x·Pₖ₋₁ − (k − 1)·Pₖ₋₂.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut previous, mut value) = (1.0, x);
    for k in (2..=degree).map(|k| k as f64) {
        (previous, value) = (
            value,
            ((2.0 * k - 1.0) * x * value - (k - 1.0) * previous) / k,
        );
    }
    (
        value,
        degree as f64 * (x * value - previous) / (x * x - 1.0),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn n_nodes_integrate_degree_2n_minus_1_exactly() {
        for count in [1, 2, 7, 64] {
            let degree = 2 * count as i32 - 1;
            let rule = gauss_legendre(count);
            let integral: f64 = rule.iter().map(|n| n.weight * n.at.powi(degree)).sum();
            assert!(
                (integral - 1.0 / f64::from(degree + 1)).abs() < 1e-13,
                "{count}"
            );
        }
    }
}
