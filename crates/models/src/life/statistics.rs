//! Standard errors, intervals, t and p of fitted constants.

use std::f64::consts::LN_10;

use chipload_core::algebra::dot;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::fit::LawFit;
use super::law::{Family, Law, NOMINAL_LIFE_MIN};
use super::model::LifeTest;
use super::solver::Objective;
use crate::least_squares::linear_least_squares;

/// A constant and how well the tests determine it. The statistics are absent for a constant held
/// by a bound, and when no test is left over to measure the scatter.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ConstantEstimate {
    /// The constant's name.
    pub name: &'static str,
    /// Its fitted value.
    pub value: f64,
    /// Its standard error, from the fit linearised at the optimum.
    pub standard_error: Option<f64>,
    /// Its 95 % confidence interval.
    pub interval_95: Option<[f64; 2]>,
    /// Value over standard error.
    pub t: Option<f64>,
    /// The chance of a t this large if the constant were zero.
    pub p: Option<f64>,
}

/// The two-sided tail of Student's distribution.
pub(super) fn tail_probability(t: f64, freedom: usize) -> Option<f64> {
    let distribution = StudentsT::new(0.0, 1.0, freedom as f64).ok()?;
    t.is_finite().then(|| 2.0 * distribution.sf(t.abs()))
}

/// Covariance = s²·(JᵀJ)⁻¹, with s² = Σ residual²/(tests − constants).
pub(super) fn estimates(
    fit: &LawFit,
    tests: &[LifeTest],
    objective: Objective,
) -> Vec<ConstantEstimate> {
    let constants = fit.law.constants();
    let free: Vec<usize> = (0..constants.len())
        .filter(|&index| {
            fit.active_bounds
                .iter()
                .all(|bound| bound.constant != constants[index].0)
        })
        .collect();
    let freedom = tests.len().saturating_sub(constants.len());
    let uncertainty = || {
        let quantile = StudentsT::new(0.0, 1.0, freedom as f64)
            .ok()?
            .inverse_cdf(0.975);
        // The levelled model is fitted in the plain form and levelled afterwards.
        let law = fit.law.colding().map_or(fit.law, Law::Colding);
        let (rows, residuals): (Vec<Vec<f64>>, Vec<f64>) = tests
            .iter()
            .map(|test| {
                linearise(&law, test, objective).map(|(row, residual)| {
                    (
                        free.iter().map(|&index| row[index]).collect::<Vec<_>>(),
                        residual,
                    )
                })
            })
            .collect::<Option<_>>()?;
        let variance = dot(&residuals, &residuals) / freedom as f64;
        Some((
            linear_least_squares(&rows, &residuals)
                .ok()?
                .unit_covariance,
            variance,
            quantile,
        ))
    };
    let uncertainty = uncertainty();
    let estimate = |(index, &(name, value)): (usize, &(&'static str, f64))| {
        let spread = uncertainty
            .as_ref()
            .zip(free.iter().position(|&other| other == index));
        let spread = spread.map(|((covariance, variance, quantile), slot)| {
            ((variance * covariance[slot][slot]).sqrt(), quantile)
        });
        let t = spread
            .map(|(error, _)| value / error)
            .filter(|t| t.is_finite());
        ConstantEstimate {
            name,
            value,
            standard_error: spread.map(|(error, _)| error),
            interval_95: spread
                .map(|(error, quantile)| [value - quantile * error, value + quantile * error]),
            t,
            p: t.and_then(|t| tail_probability(t, freedom)),
        }
    };
    constants.iter().enumerate().map(estimate).collect()
}

/// A test's residual in the objective's own measure, and its derivative by each constant.
/// `mean-error` is not a sum of squares, so it borrows the measure of `log-speed`.
fn linearise(law: &Law, test: &LifeTest, objective: Objective) -> Option<(Vec<f64>, f64)> {
    let point = law.at_life(test.life_min.ln(), &test.chip).ok()?;
    let misfit = point.ln_vc - test.vc_m_min.ln();
    let (z, weight, residual) = match objective {
        Objective::LogSpeed | Objective::MeanError => (point.ln_life, 1.0, misfit),
        Objective::Speed => (
            point.ln_life,
            point.ln_vc.exp(),
            point.ln_vc.exp() - test.vc_m_min,
        ),
        Objective::LogLife => (
            point.ln_life + misfit / point.exponent,
            1.0 / point.exponent,
            misfit / point.exponent,
        ),
    };
    let (kind, family) = law.parts();
    let x = kind.chip_variable(&test.chip).ok()?;
    let slopes = match family {
        Family::Colding(law) => {
            let lean = (x - law.h) / (2.0 * law.m);
            vec![1.0, lean, lean * lean, -z, x * z]
        }
        Family::Taylor(law) => [
            Some(1.0 / law.c),
            Some(-z),
            law.p.map(|_| -x),
            law.q.and(test.chip.ap_mm).map(|ap| -ap.ln()),
        ]
        .into_iter()
        .flatten()
        .collect(),
        Family::Coromant(_) => vec![LN_10 * x * x, LN_10 * x, LN_10, NOMINAL_LIFE_MIN.ln() - z],
    };
    Some((
        slopes.into_iter().map(|slope| weight * slope).collect(),
        residual,
    ))
}
