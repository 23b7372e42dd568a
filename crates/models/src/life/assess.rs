//! A fit together with how far to trust it: errors, leave-one-out errors, outliers and ranking.

use std::collections::HashMap;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::caution::Caution;
use super::fit::{FitOptions, fit_law};
use super::law::{Law, LawKind};
use super::model::{FittedRange, LifeModel, LifeTest, ties};
use super::outcome::{FitPoint, LifeFit};
use super::review::cautions;
use super::solver::Objective;
use super::statistics::{estimates, tail_probability};
use crate::error::{ModelError, Result};
use crate::span::mean;

/// Up to this many tests are left out one at a time; more are left out in [`GROUPS`] random groups.
const MOST_SINGLE_FOLDS: usize = 100;
const GROUPS: usize = 20;

/// The chance that a table with normal scatter has a test wrongly pointed out.
const FALSE_ALARM: f64 = 0.1;
/// A test that the others predict within this, in ln vc, is no outlier however exact they are.
const LEAST_OUTLIER: f64 = 0.02;

pub(super) fn speed_error_pct(law: &Law, test: &LifeTest) -> Option<f64> {
    Some(100.0 * (law.speed_m_min(test.life_min, &test.chip).ok()? / test.vc_m_min - 1.0))
}

pub(super) fn life_error_pct(law: &Law, test: &LifeTest) -> Option<f64> {
    Some(100.0 * (law.life_min(test.vc_m_min, &test.chip).ok()? / test.life_min - 1.0))
}

/// Fits a tool-life model and assesses it.
pub fn fit_life_model(tests: &[LifeTest], options: &FitOptions) -> Result<LifeFit> {
    let fitted = fit_law(tests, options)?;
    let law = fitted.law;
    let (setting_of, settings) = settings(tests);
    let needed = law.constants().len();
    if settings < needed {
        return Err(ModelError::TooFew {
            what: "tests that differ in speed or chip",
            found: settings,
            needed,
        });
    }
    // Replicates are left out together, or each would be predicted from its twin.
    let refits = if settings > needed {
        laws_without(tests, &setting_of, options)
    } else {
        vec![None; tests.len()]
    };
    let outliers = outliers(tests, options);
    let mut points = Vec::with_capacity(tests.len());
    for ((test, refit), outlier) in tests.iter().zip(&refits).zip(outliers) {
        let model_vc_m_min = law.speed_m_min(test.life_min, &test.chip)?;
        points.push(FitPoint {
            test: *test,
            model_vc_m_min,
            model_life_min: law.life_min(test.vc_m_min, &test.chip).ok(),
            error_pct: 100.0 * (model_vc_m_min / test.vc_m_min - 1.0),
            life_error_pct: life_error_pct(&law, test),
            loo_error_pct: refit.and_then(|law| speed_error_pct(&law, test)),
            loo_life_error_pct: refit.and_then(|law| life_error_pct(&law, test)),
            outlier,
        });
    }
    let sizes = |error: fn(&FitPoint) -> Option<f64>| {
        points
            .iter()
            .filter_map(error)
            .map(f64::abs)
            .collect::<Vec<_>>()
    };
    let (speed, life) = (
        sizes(|point| Some(point.error_pct)),
        sizes(|point| point.life_error_pct),
    );
    let (loo_speed, loo_life) = (
        sizes(|point| point.loo_error_pct),
        sizes(|point| point.loo_life_error_pct),
    );
    let loo_squares = points
        .iter()
        .filter_map(|point| point.loo_error_pct)
        .map(|error| (error / 100.0).ln_1p().powi(2));
    let range = FittedRange::of(tests);
    let h_line = law
        .colding()
        .zip(range.life_min)
        .map(|(colding, lives)| [lives.min, lives.max].map(|life| colding.h_line_he_mm(life)));
    let mut fit = LifeFit {
        model: LifeModel {
            law,
            time_basis: options.time_basis,
            vb_max_mm: options.vb_max_mm,
            range,
            speed_scatter: mean(loo_squares).map(f64::sqrt),
            ties: ties(&law, tests),
        },
        objective: options.objective,
        bounds: options.bounds,
        mean_error_pct: mean(speed.iter().copied()).ok_or(ModelError::Undetermined)?,
        max_error_pct: speed.iter().copied().fold(0.0, f64::max),
        life_error_pct: (life.len() == tests.len()).then(|| mean(life)).flatten(),
        loo_folds: fold_count(settings),
        loo_tests: loo_speed.len(),
        loo_life_tests: loo_life.len(),
        loo_error_pct: mean(loo_speed),
        loo_life_error_pct: mean(loo_life),
        r_squared: r_squared(&law, tests),
        statistics: estimates(&fitted, tests, options.objective),
        h_line_he_mm: h_line.filter(|ends| ends.iter().all(|end| end.is_normal())),
        singularity_he_mm: law
            .colding()
            .and_then(|colding| colding.singularity_he_mm()),
        active_bounds: fitted.active_bounds,
        points,
        cautions: Vec::new(),
    };
    fit.cautions = cautions(&fit, tests, settings, options);
    Ok(fit)
}

fn fold_count(tests: usize) -> usize {
    if tests <= MOST_SINGLE_FOLDS {
        tests
    } else {
        GROUPS
    }
}

/// Numbers the different settings of speed and chip from 0: each test's number, and their count.
fn settings(tests: &[LifeTest]) -> (Vec<usize>, usize) {
    let mut numbers = HashMap::new();
    let number = |test: &LifeTest| {
        let next = numbers.len();
        *numbers.entry(test.setting()).or_insert(next)
    };
    (tests.iter().map(number).collect(), numbers.len())
}

/// For each test, the law fitted without its group, where the rest can determine one.
fn laws_without(tests: &[LifeTest], group_of: &[usize], options: &FitOptions) -> Vec<Option<Law>> {
    let groups = group_of.iter().max().map_or(0, |last| last + 1);
    let folds = fold_count(groups);
    let mut fold_of_group: Vec<usize> = (0..groups).map(|group| group % folds).collect();
    fold_of_group.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
    let fold_of: Vec<usize> = group_of.iter().map(|&group| fold_of_group[group]).collect();
    let refit = |fold| {
        let rest: Vec<_> = tests
            .iter()
            .zip(&fold_of)
            .filter(|(_, other)| **other != fold)
            .map(|(test, _)| *test)
            .collect();
        fit_law(&rest, options).ok().map(|fit| fit.law)
    };
    let laws: Vec<_> = (0..folds).into_par_iter().map(refit).collect();
    fold_of.iter().map(|&fold| laws[fold]).collect()
}

fn log_misfit(law: &Law, test: &LifeTest) -> f64 {
    law.at_life(test.life_min.ln(), &test.chip)
        .map_or(f64::NAN, |point| point.ln_vc - test.vc_m_min.ln())
}

fn squared_misfit(law: &Law, tests: &[LifeTest]) -> f64 {
    tests.iter().map(|test| log_misfit(law, test).powi(2)).sum()
}

fn r_squared(law: &Law, tests: &[LifeTest]) -> f64 {
    let ln_speeds = || tests.iter().map(|test| test.vc_m_min.ln());
    let centre = mean(ln_speeds()).unwrap_or_default();
    1.0 - squared_misfit(law, tests)
        / ln_speeds()
            .map(|ln_vc| (ln_vc - centre).powi(2))
            .sum::<f64>()
}

/// Tests each externally studentised residual of the `log-speed` fit, with Bonferroni's correction:
/// t² = (SSE − SSE without the test)/(SSE without the test/(tests − constants − 1)).
fn outliers(tests: &[LifeTest], options: &FitOptions) -> Vec<bool> {
    let options = FitOptions {
        objective: Objective::LogSpeed,
        ..*options
    };
    let Ok(whole) = fit_law(tests, &options) else {
        return vec![false; tests.len()];
    };
    let total = squared_misfit(&whole.law, tests);
    let freedom = tests.len().saturating_sub(whole.law.constants().len() + 1);
    let is_outlier = |test: &LifeTest, refit: Law| {
        let misfit = log_misfit(&refit, test);
        // Among many tests, leaving out one hardly moves the fit.
        let rest = if tests.len() <= MOST_SINGLE_FOLDS {
            squared_misfit(&refit, tests)
        } else {
            total
        } - misfit * misfit;
        let t = ((total - rest) * freedom as f64 / rest.max(1e-24)).sqrt();
        misfit.abs() > LEAST_OUTLIER
            && t > 2.0
            && tail_probability(t, freedom).is_some_and(|p| p < FALSE_ALARM / tests.len() as f64)
    };
    tests
        .iter()
        .zip(laws_without(
            tests,
            &Vec::from_iter(0..tests.len()),
            &options,
        ))
        .map(|(test, refit)| refit.is_some_and(|refit| is_outlier(test, refit)))
        .collect()
}

/// Every model fitted to the same tests.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ranking {
    /// The fits, best first by leave-one-out error in speed, each with its rank in life from 1.
    pub fits: Vec<(LifeFit, usize)>,
    /// The models that these tests cannot determine, and why.
    pub refused: Vec<(LawKind, ModelError)>,
}

/// Fits every model and ranks them by leave-one-out error. A model that cannot predict some test
/// ranks below those that can. Fails only if no model can be fitted.
pub fn rank_life_models(tests: &[LifeTest], options: &FitOptions) -> Result<Ranking> {
    let (mut fits, mut refused) = (Vec::<LifeFit>::new(), Vec::new());
    for &kind in LawKind::ALL {
        let needs_levelling = fits.first().is_some_and(|plain| {
            plain
                .cautions
                .iter()
                .any(|caution| matches!(caution, Caution::HLine { .. }))
        });
        if kind != LawKind::ColdingLevelled || needs_levelling {
            match fit_life_model(tests, &FitOptions { kind, ..*options }) {
                Ok(fit) => fits.push(fit),
                Err(error) => refused.push((kind, error)),
            }
        }
    }
    if let Some((_, error)) = refused
        .iter()
        .find(|(kind, _)| fits.is_empty() && *kind == LawKind::Taylor)
    {
        return Err(error.clone());
    }
    // Errors are rounded so that models which differ only in form keep their listed order.
    let score = |predicted: usize, error: Option<f64>| {
        (
            std::cmp::Reverse(predicted),
            error.map_or(u64::MAX, |error| (error * 1e6).round() as u64),
        )
    };
    fits.sort_by_key(|fit| score(fit.loo_tests, fit.loo_error_pct));
    let life_scores: Vec<_> = fits
        .iter()
        .map(|fit| score(fit.loo_life_tests, fit.loo_life_error_pct))
        .collect();
    let life_ranks = life_scores
        .iter()
        .map(|own| 1 + life_scores.iter().filter(|other| *other < own).count());
    Ok(Ranking {
        fits: fits.into_iter().zip(life_ranks).collect(),
        refused,
    })
}
