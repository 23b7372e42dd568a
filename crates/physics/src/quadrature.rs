//! Gauss–Legendre and Gauss–Lobatto quadrature.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::lanes::Lanes;

/// A position in (0, 1] and its weight.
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

/// Lobatto's rule for an integrand that is zero at 0, so without that node. It is as exact as the
/// Gauss rule with as many nodes, and its last node is at 1. The others are the roots of Pₙ′, and
/// the weights are 2/(n·(n + 1)·Pₙ²).
pub(crate) fn gauss_lobatto(count: usize) -> Vec<Node> {
    let order = (count * (count + 1)) as f64;
    let inner = |index: usize| {
        let mut x = Lanes(PI * index as f64 / count as f64 - FRAC_PI_2)
            .sin_cos()
            .0
            .0;
        for _ in 0..8 {
            let (value, slope) = legendre(count, x);
            x -= slope * (1.0 - x * x) / (2.0 * x * slope - order * value);
        }
        let (value, _) = legendre(count, x);
        Node {
            at: 0.5 * (1.0 + x),
            weight: 1.0 / (order * value * value),
        }
    };
    (1..count)
        .map(inner)
        .chain([Node {
            at: 1.0,
            weight: 1.0 / order,
        }])
        .collect()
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
            for rule in [gauss_legendre(count), gauss_lobatto(count)] {
                let integral: f64 = rule.iter().map(|n| n.weight * n.at.powi(degree)).sum();
                assert!(
                    (integral - 1.0 / f64::from(degree + 1)).abs() < 1e-13,
                    "{count}"
                );
            }
        }
    }
}
