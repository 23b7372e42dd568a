//! Polynomial surrogates, fitted in flat memory to any number of rows.

mod adaptive;
mod approximation;
mod fit;
mod polynomial;
mod survey;
mod terms;

use serde::Serialize;

use crate::error::{ModelError, Result};
use crate::names::named_enum;
use fit::Gathering;
pub use polynomial::{Engagement, Scale, Surrogate, Term, Variable};
use survey::{Role, Survey};
pub use terms::Form;

named_enum! {
    /// How a surrogate's coefficients are found.
    Solver, "a solver" {
        /// Stochastic approximation, checked against QR.
        Sa = "sa",
        /// Least squares by QR.
        Qr = "qr",
    }
}

/// What to fit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SurrogateOptions {
    /// The name of the response.
    pub response: String,
    /// The names of the factors. With `diameter_mm` and `ae_mm` among them, even if one is
    /// constant, the adaptive form may use the engagement angle.
    pub factors: Vec<String>,
    /// `None` is stochastic approximation, with QR for the adaptive form and wherever the
    /// approximation fails its check.
    pub solver: Option<Solver>,
    /// `None` is logarithmic for each factor whose values are all positive.
    pub factor_scale: Option<Scale>,
    /// `None` is logarithmic if every response is positive.
    pub response_scale: Option<Scale>,
    /// Seeds the sampling and the shuffling.
    pub seed: u64,
}

impl SurrogateOptions {
    /// The default fit of `response` on `factors`.
    pub fn new(
        response: impl Into<String>,
        factors: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let factors = factors.into_iter().map(Into::into).collect();
        Self {
            response: response.into(),
            factors,
            solver: None,
            factor_scale: None,
            response_scale: None,
            seed: 0,
        }
    }

    fn position(&self, factor: &str) -> Option<usize> {
        self.factors.iter().position(|name| name == factor)
    }
}

/// How far a surrogate is from its rows. Rows whose response is zero have no error in per cent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// Root mean square, in the response's unit.
    pub rms_error: f64,
    /// Mean size, in the response's unit.
    pub mean_error: f64,
    /// Mean of |model/row − 1|.
    pub mean_error_pct: f64,
    /// The largest of those.
    pub max_error_pct: f64,
}

/// A fitted surrogate and its errors.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurrogateFit {
    /// The form that was asked for.
    pub model: Form,
    /// The number of terms.
    pub terms: usize,
    /// The solver whose coefficients these are.
    pub solver: Solver,
    /// The number of rows fitted.
    pub rows: u64,
    /// The errors over those rows.
    #[serde(flatten)]
    pub errors: Errors,
    /// The mean error on one row in five, of the same terms fitted by QR to the other four.
    pub holdout_error_pct: Option<f64>,
    /// The RMS error of QR's coefficients: the check on stochastic approximation.
    pub qr_rms_error: f64,
    /// The passes that stochastic approximation took.
    pub sa_passes: Option<usize>,
    /// The polynomial.
    #[serde(flatten)]
    pub surrogate: Surrogate,
    /// What the user should know before trusting it.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// Fits each of `forms` to the same rows.
///
/// `rows` is called three times. Each time it must hand the same rows in the same order to the
/// visitor that it is given, as the factors' values and the response.
pub fn fit_surrogates<E: From<ModelError>>(
    options: &SurrogateOptions,
    forms: &[Form],
    mut rows: impl FnMut(&mut dyn FnMut(&[f64], f64)) -> Result<(), E>,
) -> Result<Vec<SurrogateFit>, E> {
    let survey = Survey::take(options, &mut rows)?;
    let mut pass = |visit: &mut dyn FnMut(&[f64], f64, Role)| -> Result<(), E> {
        let mut count = 0;
        rows(&mut |factors, response| {
            visit(factors, response, Role::of(count));
            count += 1;
        })?;
        if count == survey.rows {
            Ok(())
        } else {
            Err(ModelError::InconsistentSurrogate {
                problem: "the rows changed while they were being fitted",
            }
            .into())
        }
    };
    let mut gathering = forms
        .iter()
        .map(|&form| Gathering::new(form, &survey, options))
        .collect::<Result<Vec<_>>>()?;
    pass(&mut |factors, response, role| {
        gathering
            .iter_mut()
            .for_each(|form| form.push(factors, response, role))
    })?;
    let mut scoring = gathering
        .into_iter()
        .map(|form| form.solve(&survey, options))
        .collect::<Result<Vec<_>>>()?;
    pass(&mut |factors, response, role| {
        scoring
            .iter_mut()
            .for_each(|form| form.push(factors, response, role))
    })?;
    Ok(scoring
        .into_iter()
        .map(|form| form.finish(&survey, options))
        .collect::<Result<_>>()?)
}
