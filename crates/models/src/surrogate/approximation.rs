//! Stochastic approximation: the coefficients are refined row by row,
//! `B ← B + g·(y − Bᵀf(x))·f(x)`, with gains g that tend to zero. No system of equations is formed.

use chipload_core::algebra::{accumulate, dot};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::terms::Powers;

/// A pass goes over a small table as often as it takes to make this many steps.
const LEAST_STEPS_A_PASS: usize = 2500;
/// The gain has halved after this many steps, and falls as 1/steps from then on.
const STEPS_TO_HALVE: f64 = 25_000.0;
const MOST_STEPS: usize = 2_500_000;
/// The passes end once the mean error has changed by less than this share, this many times running.
const TOLERANCE: f64 = 5e-5;
const CALM_PASSES: usize = 4;
const STILL_FALLING: f64 = 0.99;

/// Fits `terms` to `rows`, each holding the value of every term and then the response.
/// Returns the coefficients, averaged over the last passes, and the number of passes.
///
/// The steps are taken in products of Legendre polynomials of unit size. They span the same
/// polynomials as the terms but are nearly uncorrelated, which is what makes the method converge.
pub(super) fn approximate(terms: &[Powers], mut rows: Vec<f64>, seed: u64) -> (Vec<f64>, usize) {
    let size = terms.len();
    let mut basis = legendre_basis(terms);
    normalise(&mut basis, &mut rows);
    let mut order: Vec<&[f64]> = rows.chunks(size + 1).collect();
    // No step overshoots its own row. One gain serves all rows, as a gain per row would weight them.
    let first_gain = 1.0
        / order
            .iter()
            .map(|row| dot(&row[..size], &row[..size]))
            .fold(0.0, f64::max);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut current, mut average) = (vec![0.0; size], vec![0.0; size]);
    let (mut steps, mut averaged, mut passes, mut calm) = (0, 0.0, 0, 0);
    let mut last_error = f64::INFINITY;
    while calm < CALM_PASSES && steps < MOST_STEPS {
        let gain = first_gain / (1.0 + steps as f64 / STEPS_TO_HALVE);
        for _ in 0..LEAST_STEPS_A_PASS.div_ceil(order.len()) {
            order.shuffle(&mut random);
            for row in &order {
                let miss = row[size] - dot(&current, row);
                accumulate(&mut current, gain * miss, row);
                averaged += 1.0;
                let share = 1.0 / averaged;
                average
                    .iter_mut()
                    .zip(&current)
                    .for_each(|(mean, value)| *mean += share * (value - *mean));
            }
            steps += order.len();
        }
        let error = order
            .iter()
            .map(|row| (row[size] - dot(&average, row)).abs())
            .sum::<f64>()
            / order.len() as f64;
        let settled =
            (error - last_error).abs() <= TOLERANCE * error || error <= 1e-12 * average[0].abs();
        calm = if settled { calm + 1 } else { 0 };
        // The average starts afresh while the error is still falling, and at every doubling of the passes.
        passes += 1;
        if error < STILL_FALLING * last_error || usize::is_power_of_two(passes) {
            averaged = 0.0;
        }
        last_error = error;
    }
    let mut coefficients = vec![0.0; size];
    for (parts, weight) in basis.iter().zip(average) {
        parts
            .iter()
            .for_each(|&(term, part)| coefficients[term] += weight * part);
    }
    (coefficients, passes)
}

/// For each term, its Legendre product as a sum of (position of a term, weight).
type Expansions = Vec<Vec<(usize, f64)>>;

fn legendre_basis(terms: &[Powers]) -> Expansions {
    let weight = |of: &Powers, part: &Powers| {
        of.iter()
            .zip(part)
            .map(|(&order, &power)| legendre(order, power))
            .product::<f64>()
    };
    let expand = |of| {
        terms
            .iter()
            .map(|part| weight(of, part))
            .enumerate()
            .filter(|(_, weight)| *weight != 0.0)
            .collect()
    };
    terms.iter().map(expand).collect()
}

/// The coefficient of x^`power` in Legendre's polynomial: n·Pₙ = (2n − 1)·x·Pₙ₋₁ − (n − 1)·Pₙ₋₂.
fn legendre(order: u8, power: u8) -> f64 {
    if power > order || (order - power) % 2 == 1 {
        return 0.0;
    } else if order < 2 {
        return 1.0;
    }
    let n = f64::from(order);
    let raised = power
        .checked_sub(1)
        .map_or(0.0, |lower| legendre(order - 1, lower));
    ((2.0 * n - 1.0) * raised - (n - 1.0) * legendre(order - 2, power)) / n
}

/// Rewrites the rows in the basis, and scales both so that each function has an RMS of one.
fn normalise(basis: &mut Expansions, rows: &mut [f64]) {
    let size = basis.len();
    let count = (rows.len() / (size + 1)) as f64;
    let (mut squares, mut terms) = (vec![0.0; size], vec![0.0; size]);
    for row in rows.chunks_mut(size + 1) {
        terms.copy_from_slice(&row[..size]);
        for ((value, square), parts) in row.iter_mut().zip(&mut squares).zip(&*basis) {
            *value = parts
                .iter()
                .map(|&(term, weight)| weight * terms[term])
                .sum();
            *square += *value * *value / count;
        }
    }
    let scales: Vec<f64> = squares
        .iter()
        .map(|&square| {
            if square > 0.0 {
                1.0 / square.sqrt()
            } else {
                0.0
            }
        })
        .collect();
    for row in rows.chunks_mut(size + 1) {
        row.iter_mut()
            .zip(&scales)
            .for_each(|(value, scale)| *value *= scale);
    }
    for (parts, scale) in basis.iter_mut().zip(scales) {
        parts.iter_mut().for_each(|(_, weight)| *weight *= scale);
    }
}
