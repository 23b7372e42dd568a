//! A fitted model with its errors.

use serde::Serialize;

use super::bounds::{ActiveBound, Bounds};
use super::caution::Caution;
use super::model::{LifeModel, LifeTest};
use super::solver::Objective;
use super::statistics::ConstantEstimate;

/// A fitted model and how far to trust it. An error is |model/test − 1|, in per cent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LifeFit {
    /// The model.
    #[serde(flatten)]
    pub model: LifeModel,
    /// What was minimised.
    pub objective: Objective,
    /// The bounds asked for.
    pub bounds: Bounds,
    /// The bounds that the fit rests on.
    pub active_bounds: Vec<ActiveBound>,
    /// The mean error in speed over the fitted tests.
    pub mean_error_pct: f64,
    /// The largest error in speed.
    pub max_error_pct: f64,
    /// The mean error in life; absent if the model gives no life for some test.
    pub life_error_pct: Option<f64>,
    /// The mean error in speed of each test under a model fitted without it.
    pub loo_error_pct: Option<f64>,
    /// The same in life, over the tests for which that model gives a life.
    pub loo_life_error_pct: Option<f64>,
    /// The number of refits: one for each test with its replicates, or 20 for more than 100.
    pub loo_folds: usize,
    /// How many tests count towards `loo_error_pct`.
    pub loo_tests: usize,
    /// How many tests count towards `loo_life_error_pct`.
    pub loo_life_tests: usize,
    /// The share of the variance of ln vc that the model explains.
    pub r_squared: f64,
    /// Each constant with its standard error.
    pub statistics: Vec<ConstantEstimate>,
    /// Colding's H-line at the shortest and the longest fitted life.
    pub h_line_he_mm: Option<[f64; 2]>,
    /// Colding's singularity.
    pub singularity_he_mm: Option<f64>,
    /// Each test, in the order given. Callers serialise them along with their own labels.
    #[serde(skip)]
    pub points: Vec<FitPoint>,
    /// What the user should know before trusting the model.
    #[serde(skip)]
    pub cautions: Vec<Caution>,
}

/// A test beside the model. Errors are signed, model/test − 1, in per cent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FitPoint {
    /// The test.
    #[serde(flatten)]
    pub test: LifeTest,
    /// The model's speed for the test's life.
    pub model_vc_m_min: f64,
    /// The model's life at the test's speed; absent near a singularity.
    pub model_life_min: Option<f64>,
    /// The error in speed.
    pub error_pct: f64,
    /// The error in life.
    pub life_error_pct: Option<f64>,
    /// The error in speed of a model fitted without this test.
    pub loo_error_pct: Option<f64>,
    /// The error in life of that model.
    pub loo_life_error_pct: Option<f64>,
    /// The test disagrees with the others by more than their scatter explains.
    pub outlier: bool,
}
