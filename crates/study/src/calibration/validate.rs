//! The simulator's error against measurements.

use chipload_core::{Diagnostic, messages};
use chipload_physics::Simulator;
use serde::Serialize;

use super::baseline::{Baseline, BaselineComparison};
use super::comparison::{self, LifeEstimate, QuantityError, TestedLife, TestedLoad, mean};
use super::real_cut::RealCut;
use super::{CalibrationError, RealTests, with_lives};
use crate::{DefaultUsed, Result};

const MOST_CHOICES: usize = 20_000;
/// Large choices may be fewer: their count times their cost, in predictions, is at most this.
const MOST_WORK: usize = 2_000_000;

/// The result of `chipload validate`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ValidationReport {
    /// The material card's name.
    pub material: String,
    /// The grade card's name.
    pub grade: String,
    /// Whether real lives had set the level of the simulated ones.
    pub calibrated: bool,
    /// The tests that the calibration was fitted to. Their errors are smaller than those on new cuts will be.
    pub fitted_tests: Vec<String>,
    /// The errors in each quantity, over the other tests.
    pub errors: Vec<QuantityError>,
    /// The same over the fitted tests.
    pub fitted_errors: Vec<QuantityError>,
    /// The share of the other tests' lives that lie in their 90 % intervals.
    pub coverage_pct: Option<f64>,
    /// The simulator beside a plain power law, where there are lives to fit both to.
    pub baseline: Option<BaselineComparison>,
    /// The errors of calibrations on a few of the tests, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subsets: Option<HeldOutErrors>,
    /// Each real life beside the simulated one.
    pub points: Vec<TestedLife>,
    /// Each measured load beside the simulated one.
    pub loads: Vec<TestedLoad>,
    /// The defaults that were used.
    pub defaults: Vec<DefaultUsed>,
    /// How the table was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

/// Over every choice of a few tests to calibrate on: the mean error in the other lives.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct HeldOutErrors {
    /// Tests in each calibration.
    pub size: usize,
    /// The number of choices.
    pub choices: usize,
    /// The median of their mean errors.
    pub median_error_pct: f64,
    /// The 90th percentile.
    pub p90_error_pct: f64,
    /// The worst choice.
    pub max_error_pct: f64,
    /// The share of all held-out lives that lie in their 90 % intervals.
    pub coverage_pct: f64,
    /// The median for a plain power law with textbook exponents, fitted to the same choices.
    pub baseline_median_error_pct: f64,
    /// Its 90th percentile.
    pub baseline_p90_error_pct: f64,
}

impl RealTests {
    /// Compares the job's simulator with these tests. With a `subset_size`, also calibrates on
    /// every choice of that many lives and predicts the rest.
    pub fn validate(&self, subset_size: Option<usize>) -> Result<ValidationReport> {
        let simulator = self.setup.simulator();
        let is_fitted = |cut: &RealCut| {
            self.setup
                .calibration_cuts()
                .iter()
                .any(|fitted| fitted.is_same_test(cut))
        };
        let (fitted, others): (Vec<RealCut>, Vec<RealCut>) =
            self.cuts.iter().cloned().partition(is_fitted);
        let compared = |cuts| {
            Ok::<_, CalibrationError>((
                comparison::tested_lives(simulator, cuts)?,
                comparison::tested_loads(simulator, cuts)?,
            ))
        };
        let ((fitted_lives, fitted_loads), (mut points, mut loads)) =
            (compared(&fitted)?, compared(&others)?);
        let (errors, fitted_errors) = (
            comparison::summarise(&points, &loads),
            comparison::summarise(&fitted_lives, &fitted_loads),
        );
        let coverage_pct = coverage_pct(
            points
                .iter()
                .filter(|life| life.finished)
                .map(|life| &life.model),
        );
        let life_error_pct = errors
            .iter()
            .find(|error| error.quantity == "life_min")
            .map(|error| error.mean_error_pct);
        let baseline = match life_error_pct.and_then(|error_pct| {
            BaselineComparison::held_out(self.setup.calibration_cuts(), &others, error_pct)
        }) {
            None if subset_size.is_none() => {
                BaselineComparison::left_out(&self.setup.uncalibrated(), &self.cuts)?
            }
            held_out => held_out,
        };
        points.extend(fitted_lives);
        loads.extend(fitted_loads);
        let mut diagnostics = self.diagnostics.clone();
        if points.is_empty() {
            diagnostics.extend(comparison::cautions(simulator, &self.cuts));
        } else {
            diagnostics.extend(
                self.setup
                    .diagnostics(&points.iter().map(|life| life.point).collect::<Vec<_>>()),
            );
        }
        Ok(ValidationReport {
            material: simulator.material().name().to_owned(),
            grade: simulator.grade().name().to_owned(),
            calibrated: self.setup.is_calibrated(),
            fitted_tests: fitted.into_iter().map(|cut| cut.test).collect(),
            errors,
            fitted_errors,
            coverage_pct,
            baseline,
            subsets: subset_size
                .map(|size| held_out(&self.setup.uncalibrated(), &self.cuts, size))
                .transpose()?,
            points,
            loads,
            defaults: self.defaults.clone(),
            notes: self.notes.clone(),
            warnings: messages(&diagnostics),
            diagnostics,
        })
    }
}

fn coverage_pct<'a>(estimates: impl Iterator<Item = &'a LifeEstimate>) -> Option<f64> {
    mean(estimates.map(|estimate| if estimate.within_interval { 100.0 } else { 0.0 }))
}

fn held_out(
    plain: &Simulator,
    cuts: &[RealCut],
    size: usize,
) -> Result<HeldOutErrors, CalibrationError> {
    let lives: Vec<&RealCut> = cuts.iter().filter(|cut| cut.has_life()).collect();
    if !(1..lives.len()).contains(&size) {
        return Err(CalibrationError::SubsetSize {
            size,
            lives: lives.len(),
        });
    }
    let count = (0..size.min(lives.len() - size)).fold(1.0, |count, taken| {
        count * (lives.len() - taken) as f64 / (taken + 1) as f64
    });
    // A fit costs about ten times as much for each test as a prediction does.
    let limit = MOST_CHOICES.min(MOST_WORK / (10 * size + lives.len()));
    if count > limit as f64 {
        return Err(CalibrationError::TooMany {
            what: "choices of tests",
            found: count.round() as usize,
            limit,
        });
    }
    let (mut errors_pct, mut baseline_pct, mut coverages_pct) =
        (Vec::new(), Vec::new(), Vec::new());
    for choice in itertools::Itertools::combinations(0..lives.len(), size) {
        let calibrated = with_lives(plain, choice.iter().map(|&index| lives[index]))?;
        let others = || {
            (0..lives.len())
                .filter(|index| !choice.contains(index))
                .map(|index| lives[index])
        };
        let mut estimates = Vec::new();
        for cut in others() {
            estimates.extend(LifeEstimate::of(&calibrated, cut)?);
        }
        baseline_pct
            .extend(Baseline::fitted(choice.iter().map(|&index| lives[index])).error_pct(others()));
        errors_pct.extend(mean(
            estimates
                .iter()
                .filter_map(|estimate| estimate.error_pct)
                .map(f64::abs),
        ));
        coverages_pct.extend(coverage_pct(estimates.iter()));
    }
    errors_pct.sort_by(f64::total_cmp);
    baseline_pct.sort_by(f64::total_cmp);
    Ok(HeldOutErrors {
        size,
        choices: errors_pct.len(),
        median_error_pct: quantile(&errors_pct, 0.5),
        p90_error_pct: quantile(&errors_pct, 0.9),
        max_error_pct: quantile(&errors_pct, 1.0),
        coverage_pct: mean(coverages_pct).unwrap_or_default(),
        baseline_median_error_pct: quantile(&baseline_pct, 0.5),
        baseline_p90_error_pct: quantile(&baseline_pct, 0.9),
    })
}

/// Linear between the order statistics, as NumPy's default.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let (below, above) = (
        sorted[position.floor() as usize],
        sorted[position.ceil() as usize],
    );
    below + (above - below) * position.fract()
}
