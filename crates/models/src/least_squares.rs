//! Linear and nonlinear least squares for small problems.

use chipload_core::algebra::dot;

use crate::error::{ModelError, Result};
use crate::qr::RowCompressor;

/// A least-squares solution.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Solution {
    /// The best parameters.
    pub parameters: Vec<f64>,
    /// Model minus observation at the best parameters.
    pub residuals: Vec<f64>,
    /// (JᵀJ)⁻¹. Times the variance of one residual, it is the covariance of the parameters.
    pub unit_covariance: Vec<Vec<f64>>,
}

/// Minimises Σ (rowᵢ · parameters − observedᵢ)² by QR.
pub(crate) fn linear_least_squares<R: AsRef<[f64]>>(
    rows: &[R],
    observed: &[f64],
) -> Result<Solution> {
    let width = rows.first().map_or(1, |row| row.as_ref().len());
    if rows.len().min(observed.len()) < width {
        return Err(ModelError::TooFew {
            what: "rows",
            found: rows.len().min(observed.len()),
            needed: width,
        });
    }
    let mut compressor = RowCompressor::new(width);
    for (row, &value) in rows.iter().zip(observed) {
        if row.as_ref().len() != width
            || !row
                .as_ref()
                .iter()
                .chain([&value])
                .all(|part| part.is_finite())
        {
            return Err(ModelError::Undetermined);
        }
        compressor.push(row.as_ref(), value);
    }
    let mut basis = compressor.finish().basis();
    if !(0..width).all(|column| basis.add(column)) {
        return Err(ModelError::Undetermined);
    }
    let parameters = basis.coefficients();
    let residuals = rows
        .iter()
        .zip(observed)
        .map(|(row, value)| dot(row.as_ref(), &parameters) - value)
        .collect();
    Ok(Solution {
        parameters,
        residuals,
        unit_covariance: basis.unit_covariance(),
    })
}

/// Minimises the sum of squares of `residuals` from `start` by Levenberg and Marquardt's method,
/// with central differences of 10⁻⁵ (relative, for parameters beyond ±1).
///
/// `residuals` returns `None` where the model has no value, and the search steps back from there.
/// A prior is one more residual, (parameter − mean)/deviation.
pub(crate) fn levenberg_marquardt(
    start: &[f64],
    mut residuals: impl FnMut(&[f64]) -> Option<Vec<f64>>,
) -> Result<Solution> {
    const MOST_STEPS: usize = 200;
    let mut evaluate = |point: &[f64]| {
        residuals(point).filter(|values| values.iter().all(|value| value.is_finite()))
    };
    let mut parameters = start.to_vec();
    let mut current = evaluate(start).ok_or(ModelError::OutOfReach {
        quantity: "starting point",
    })?;
    let mut slopes = jacobian(&parameters, &current, &mut evaluate);
    let mut damping = 1e-3;
    for _ in 0..MOST_STEPS {
        let step = damped_step(&slopes, &current, damping)?;
        let trial: Vec<f64> = parameters
            .iter()
            .zip(&step)
            .map(|(value, change)| value + change)
            .collect();
        let before = dot(&current, &current);
        let promised = before
            - slopes
                .iter()
                .zip(&current)
                .map(|(row, value)| (value + dot(row, &step)).powi(2))
                .sum::<f64>();
        if promised <= 1e-12 * before {
            break;
        }
        match evaluate(&trial).filter(|values| dot(values, values) < before) {
            Some(values) => {
                (parameters, current, damping) = (trial, values, (damping / 5.0).max(1e-12));
                slopes = jacobian(&parameters, &current, &mut evaluate);
            }
            None => damping *= 8.0,
        }
    }
    let unit_covariance = linear_least_squares(&slopes, &current)?.unit_covariance;
    Ok(Solution {
        parameters,
        residuals: current,
        unit_covariance,
    })
}

/// One row per residual. At the edge of the model's domain the difference is one-sided.
fn jacobian(
    point: &[f64],
    centre: &[f64],
    evaluate: &mut impl FnMut(&[f64]) -> Option<Vec<f64>>,
) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; point.len()]; centre.len()];
    for column in 0..point.len() {
        let [(low_step, low), (high_step, high)] = [-1e-5, 1e-5].map(|share| {
            let (mut moved, step) = (point.to_vec(), share * point[column].abs().max(1.0));
            moved[column] += step;
            evaluate(&moved).map_or_else(|| (0.0, centre.to_vec()), |values| (step, values))
        });
        if high_step > low_step {
            for (row, (high, low)) in rows.iter_mut().zip(high.iter().zip(&low)) {
                row[column] = (high - low) / (high_step - low_step);
            }
        }
    }
    rows
}

/// Solves (JᵀJ + damping·diag JᵀJ)·step = −Jᵀr.
fn damped_step(slopes: &[Vec<f64>], residuals: &[f64], damping: f64) -> Result<Vec<f64>> {
    let width = slopes.first().map_or(0, Vec::len);
    let mut rows = slopes.to_vec();
    let mut targets: Vec<f64> = residuals.iter().map(|value| -value).collect();
    for column in 0..width {
        let weight = (damping * slopes.iter().map(|row| row[column].powi(2)).sum::<f64>()).sqrt();
        rows.push(
            (0..width)
                .map(|other| if other == column { weight } else { 0.0 })
                .collect(),
        );
        targets.push(0.0);
    }
    Ok(linear_least_squares(&rows, &targets)?.parameters)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_line_matches_the_closed_form() {
        // x = 0..3, y = 1, 3, 2, 5: slope Sxy/Sxx = 5.5/5, and var(slope) = σ²/Sxx.
        let line = linear_least_squares(
            &[[1.0, 0.0], [1.0, 1.0], [1.0, 2.0], [1.0, 3.0]],
            &[1.0, 3.0, 2.0, 5.0],
        )
        .unwrap();
        assert!(
            (line.parameters[0] - 1.1).abs() < 1e-12 && (line.parameters[1] - 1.1).abs() < 1e-12
        );
        assert!(
            (line.unit_covariance[1][1] - 0.2).abs() < 1e-12
                && (line.unit_covariance[0][1] + 0.3).abs() < 1e-12
        );
    }

    #[test]
    fn dependent_columns_are_refused() {
        let rows = [[1.0, 2.0], [2.0, 4.0], [3.0, 6.0]];
        assert_eq!(
            linear_least_squares(&rows, &[1.0, 2.0, 4.0]),
            Err(ModelError::Undetermined)
        );
    }

    #[test]
    fn rosenbrock_is_solved_from_its_usual_start() {
        let found = levenberg_marquardt(&[-1.2, 1.0], |p| {
            Some(vec![10.0 * (p[1] - p[0] * p[0]), 1.0 - p[0]])
        })
        .unwrap();
        assert!(
            found
                .parameters
                .iter()
                .all(|value| (value - 1.0).abs() < 1e-8),
            "{found:?}"
        );
    }

    #[test]
    fn the_search_steps_back_from_where_the_model_has_no_value() {
        let found =
            levenberg_marquardt(&[50.0], |p| (p[0] > 0.0).then(|| vec![p[0].ln()])).unwrap();
        assert!((found.parameters[0] - 1.0).abs() < 1e-8);
    }
}
