//! One surrogate on its way through the passes over the rows.

use chipload_core::algebra::dot;

use super::approximation::approximate;
use super::polynomial::{Coding, Surrogate, Term};
use super::survey::{Role, Survey};
use super::terms::{Form, Monomials, Powers, label};
use super::{Errors, Solver, SurrogateFit, SurrogateOptions, adaptive};
use crate::error::{ModelError, Result};
use crate::life::Caution;
use crate::qr::{RowCompressor, Triangle};
use crate::tie::Tie;

/// Stochastic approximation passes its check if its RMS error is within this factor of QR's.
const CHECK_FACTOR: f64 = 1.05;

/// The terms of one form, evaluated row by row.
struct Layout {
    form: Form,
    variables: Surrogate,
    terms: Vec<Powers>,
    coding: Coding,
    monomials: Monomials,
    coded: Vec<f64>,
}

impl Layout {
    fn at(&mut self, factors: &[f64]) -> &[f64] {
        self.coding.apply(factors, &mut self.coded);
        self.monomials.at(&self.coded)
    }
}

/// The second pass: QR of the rows to fit and of the rows held out.
pub(super) struct Gathering {
    layout: Layout,
    kept: RowCompressor,
    held_out: RowCompressor,
}

impl Gathering {
    pub(super) fn new(form: Form, survey: &Survey, options: &SurrogateOptions) -> Result<Self> {
        let (variables, terms) = if form == Form::Adaptive {
            adaptive::choose(survey)?
        } else {
            let varied = |factor: &usize| survey.levels[*factor] > 1;
            let without_cube = options
                .position("diameter_mm")
                .filter(varied)
                .or((0..survey.levels.len()).find(varied));
            (
                survey.blank.clone(),
                form.terms(&survey.levels, without_cube.unwrap_or(0))?,
            )
        };
        if survey.rows < terms.len() as u64 {
            return Err(ModelError::TooFew {
                what: "rows",
                found: survey.rows as usize,
                needed: terms.len(),
            });
        }
        let (kept, held_out) = (
            RowCompressor::new(terms.len()),
            RowCompressor::new(terms.len()),
        );
        let (coding, monomials, coded) = (
            variables.coding(),
            Monomials::new(&terms),
            vec![0.0; variables.factors.len()],
        );
        Ok(Self {
            layout: Layout {
                form,
                variables,
                terms,
                coding,
                monomials,
                coded,
            },
            kept,
            held_out,
        })
    }

    pub(super) fn push(&mut self, factors: &[f64], response: f64, role: Role) {
        let response = self.layout.variables.response_scale.apply(response);
        let rows = if role == Role::HoldOut {
            &mut self.held_out
        } else {
            &mut self.kept
        };
        rows.push(self.layout.at(factors), response);
    }

    /// Solves for the coefficients. A term that the rows cannot tell from the earlier ones is left
    /// out, unless it is a factor itself: then the factors do not vary independently.
    pub(super) fn solve(self, survey: &Survey, options: &SurrogateOptions) -> Result<Scoring> {
        let Self {
            mut layout,
            kept,
            held_out,
        } = self;
        let (kept, size) = (kept.finish(), layout.terms.len());
        let mut whole = kept.joined(&held_out.finish()).basis();
        for (index, term) in layout.terms.iter().enumerate() {
            if !whole.add(index) && term.iter().sum::<u8>() < 2 {
                return Err(ModelError::Undetermined);
            }
        }
        let used = whole.chosen().to_vec();
        let candidate = |values: Vec<f64>| {
            let mut coefficients = vec![0.0; size];
            used.iter()
                .zip(values)
                .for_each(|(&term, value)| coefficients[term] = value);
            Candidate {
                coefficients,
                ..Candidate::default()
            }
        };
        let by_default = if layout.form == Form::Adaptive {
            Solver::Qr
        } else {
            Solver::Sa
        };
        let sa = (options.solver.unwrap_or(by_default) == Solver::Sa).then(|| {
            let mut rows = Vec::with_capacity(survey.sample.len() * (used.len() + 1));
            for row in &survey.sample {
                let values = layout.at(&row.factors);
                rows.extend(used.iter().map(|&term| values[term]));
                rows.push(layout.variables.response_scale.apply(row.response));
            }
            let terms: Vec<Powers> = used
                .iter()
                .map(|&term| layout.terms[term].clone())
                .collect();
            let (coefficients, passes) = approximate(&terms, rows, options.seed);
            (candidate(coefficients), passes)
        });
        let (qr, unseen) = (
            candidate(whole.coefficients()),
            solve_on(&kept, &used).map(candidate),
        );
        Ok(Scoring {
            layout,
            used,
            qr,
            sa,
            unseen,
        })
    }
}

fn solve_on(rows: &Triangle, terms: &[usize]) -> Option<Vec<f64>> {
    let mut basis = rows.basis();
    terms
        .iter()
        .all(|&term| basis.add(term))
        .then(|| basis.coefficients())
}

/// Coefficients and the running sums of their errors.
#[derive(Default)]
struct Candidate {
    coefficients: Vec<f64>,
    rows: f64,
    squares: f64,
    sizes: f64,
    nonzero_rows: f64,
    shares: f64,
    worst_share: f64,
}

impl Candidate {
    fn tally(&mut self, predicted: f64, observed: f64) {
        let error = (predicted - observed).abs();
        self.rows += 1.0;
        self.squares += error * error;
        self.sizes += error;
        if observed != 0.0 {
            self.nonzero_rows += 1.0;
            self.shares += error / observed.abs();
            self.worst_share = self.worst_share.max(error / observed.abs());
        }
    }

    fn errors(&self) -> Option<Errors> {
        let errors = Errors {
            rms_error: (self.squares / self.rows).sqrt(),
            mean_error: self.sizes / self.rows,
            mean_error_pct: 100.0 * self.shares / self.nonzero_rows.max(1.0),
            max_error_pct: 100.0 * self.worst_share,
        };
        (errors.rms_error + errors.max_error_pct)
            .is_finite()
            .then_some(errors)
    }
}

/// The third pass: the errors, in the response's own unit.
pub(super) struct Scoring {
    layout: Layout,
    used: Vec<usize>,
    qr: Candidate,
    /// With the number of passes that it took.
    sa: Option<(Candidate, usize)>,
    /// Fitted without the held-out rows, and scored on them alone.
    unseen: Option<Candidate>,
}

impl Scoring {
    pub(super) fn push(&mut self, factors: &[f64], response: f64, role: Role) {
        let scale = self.layout.variables.response_scale;
        let values = self.layout.at(factors);
        let unseen = self.unseen.as_mut().filter(|_| role == Role::HoldOut);
        for candidate in [
            Some(&mut self.qr),
            self.sa.as_mut().map(|(sa, _)| sa),
            unseen,
        ]
        .into_iter()
        .flatten()
        {
            candidate.tally(scale.undo(dot(&candidate.coefficients, values)), response);
        }
    }

    pub(super) fn finish(
        self,
        survey: &Survey,
        options: &SurrogateOptions,
    ) -> Result<SurrogateFit> {
        let Self {
            layout:
                Layout {
                    form,
                    variables: mut surrogate,
                    terms,
                    ..
                },
            used,
            qr,
            sa,
            unseen,
        } = self;
        let qr_errors = qr.errors().ok_or(ModelError::OutOfReach {
            quantity: "response",
        })?;
        let mut warnings = Vec::new();
        let mut chosen = (Solver::Qr, qr, qr_errors, None);
        if let Some((errors, (sa, passes))) = sa.as_ref().and_then(|(sa, _)| sa.errors()).zip(sa) {
            let rounding = 1e-9
                * surrogate
                    .response_range
                    .max
                    .abs()
                    .max(surrogate.response_range.min.abs());
            let passes_check = errors.rms_error <= CHECK_FACTOR * qr_errors.rms_error + rounding;
            let keep = passes_check || options.solver == Some(Solver::Sa);
            if !passes_check {
                let outcome = if keep {
                    "the qr solver would do better"
                } else {
                    "QR's coefficients are used"
                };
                warnings.push(format!(
                    "stochastic approximation left an RMS error of {:.3e} where QR leaves \
                     {:.3e}: {outcome}",
                    errors.rms_error, qr_errors.rms_error
                ));
            }
            if keep {
                chosen = (Solver::Sa, sa, errors, Some(passes));
            }
        }
        let (solver, Candidate { coefficients, .. }, errors, sa_passes) = chosen;
        let names: Vec<&str> = surrogate
            .coded_variables()
            .map(|variable| variable.name.as_str())
            .collect();
        let dropped: Vec<String> = (0..terms.len())
            .filter(|term| !used.contains(term))
            .map(|term| label(&terms[term], &names))
            .collect();
        let kept = used.iter().map(|&term| Term {
            term: label(&terms[term], &names),
            powers: terms[term].clone(),
            value: coefficients[term],
        });
        surrogate.coefficients = kept.collect();
        let holdout_error_pct = unseen
            .and_then(|unseen| unseen.errors())
            .map(|errors| errors.mean_error_pct);
        if !dropped.is_empty() {
            warnings.push(format!(
                "the rows cannot tell these terms from the others, so they are left out: {}",
                dropped.join(", ")
            ));
        }
        warnings.extend(cautions(form, survey, holdout_error_pct, errors));
        let (terms, rows, qr_rms_error) = (used.len(), survey.rows, qr_errors.rms_error);
        Ok(SurrogateFit {
            model: form,
            terms,
            solver,
            rows,
            errors,
            holdout_error_pct,
            qr_rms_error,
            sa_passes,
            surrogate,
            warnings,
        })
    }
}

fn cautions(
    form: Form,
    survey: &Survey,
    holdout_error_pct: Option<f64>,
    errors: Errors,
) -> Vec<String> {
    let order = match form {
        Form::Linear | Form::Adaptive => 1,
        Form::Quadratic | Form::Interactions => 2,
        Form::Cubic45 | Form::Cubic => 3,
    };
    let coarse = survey
        .blank
        .factors
        .iter()
        .zip(&survey.levels)
        .filter(|(_, levels)| (2..=order).contains(*levels));
    let mut found: Vec<String> = coarse
        .map(|(factor, levels)| {
            format!(
                "{} has only {levels} levels, so its powers from {levels} up are left out",
                factor.name
            )
        })
        .collect();
    for quantities in survey.blank.ties.iter().filter_map(Tie::confounded) {
        found.push(Caution::Confounded { quantities }.to_string());
    }
    if form == Form::Adaptive && survey.rows < adaptive::LEAST_ROWS {
        found.push(format!(
            "{} rows are too few to choose terms by ({} are needed), so the model is linear",
            survey.rows,
            adaptive::LEAST_ROWS
        ));
    }
    match holdout_error_pct {
        None => found.push(
            "there are too few rows to hold any out, so the errors say little of the \
             model's accuracy between them"
                .to_owned(),
        ),
        Some(holdout) if holdout > 3.0 * errors.mean_error_pct + 1.0 => {
            found.push(format!(
                "rows held out are missed by {holdout:.1} %, against {:.1} % for those \
                 fitted: the model has too many terms for these rows",
                errors.mean_error_pct
            ));
        }
        Some(_) => {}
    }
    found
}
