//! How good a model would have been with fewer tests: every k of n are fitted and scored on all n.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::Serialize;

use super::assess::{life_error_pct, speed_error_pct};
use super::fit::{FitOptions, fit_law};
use super::model::{FittedRange, LifeTest};
use super::small::next_combination;
use crate::error::{ModelError, Result, require};
use crate::span::{Span, mean};

/// The most subsets that a study fits.
pub const MOST_SUBSETS: usize = 200_000;

/// A study fits and scores no more than this many tests in all.
const MOST_EVALUATIONS: usize = 20_000_000;

/// The errors in speed of a model fitted to some of the tests, in per cent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SubsetScore {
    /// The positions of the fitted tests. Callers serialise their own labels.
    #[serde(skip)]
    pub members: Vec<usize>,
    /// The mean error over all tests.
    pub error_pct: f64,
    /// The mean error over the fitted tests.
    pub approximative_error_pct: f64,
    /// The mean error over the other tests that lie within the fitted ones' speeds, chip sizes and lives.
    pub interpolative_error_pct: Option<f64>,
    /// The mean error over the tests that lie outside them.
    pub extrapolative_error_pct: Option<f64>,
    /// The mean error in life over the tests not fitted; absent if one of them gets no life.
    pub held_out_life_error_pct: Option<f64>,
}

/// The outcome of fitting subsets of one size.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubsetStudy {
    /// How many subsets were tried.
    pub tried: usize,
    /// Whether they are a random sample, not all that there are.
    pub sampled: bool,
    /// The subsets that determine the model, least `error_pct` first.
    pub scores: Vec<SubsetScore>,
}

/// Fits every subset of `size` tests, or a sample of them if there are more than `at_most`.
pub fn study_subsets(
    tests: &[LifeTest],
    options: &FitOptions,
    size: usize,
    at_most: usize,
    seed: u64,
) -> Result<SubsetStudy> {
    let needed = fit_law(tests, options)?.law.constants().len();
    require(
        "the size of a subset",
        size as f64,
        size <= tests.len(),
        "at most the number of tests",
    )?;
    require(
        "the number of subsets",
        at_most as f64,
        (1..=MOST_SUBSETS).contains(&at_most),
        "from 1 to 200000",
    )?;
    if size < needed {
        return Err(ModelError::TooFew {
            what: "tests",
            found: size,
            needed,
        });
    }
    let at_most = at_most.min(MOST_EVALUATIONS / tests.len()).max(1);
    let possible = (0..size.min(tests.len() - size))
        .fold(1.0, |count, taken| {
            count * (tests.len() - taken) as f64 / (taken + 1) as f64
        })
        .round();
    let sampled = possible > at_most as f64;
    let subsets: Vec<Vec<usize>> = if sampled {
        let (mut random, mut drawn) = (Xoshiro256PlusPlus::seed_from_u64(seed), BTreeSet::new());
        while drawn.len() < at_most {
            let mut members = rand::seq::index::sample(&mut random, tests.len(), size).into_vec();
            members.sort_unstable();
            drawn.insert(members);
        }
        drawn.into_iter().collect()
    } else {
        let next = |last: &Vec<usize>| {
            Some(last.clone()).and_then(|mut members| {
                next_combination(&mut members, tests.len()).then_some(members)
            })
        };
        std::iter::successors(Some((0..size).collect()), next).collect()
    };
    let tried = subsets.len();
    let mut scores: Vec<_> = subsets
        .into_par_iter()
        .filter_map(|members| score(tests, options, members))
        .collect();
    scores.sort_by(|a, b| a.error_pct.total_cmp(&b.error_pct));
    Ok(SubsetStudy {
        tried,
        sampled,
        scores,
    })
}

fn score(tests: &[LifeTest], options: &FitOptions, members: Vec<usize>) -> Option<SubsetScore> {
    let fitted: Vec<LifeTest> = members.iter().map(|&index| tests[index]).collect();
    let law = fit_law(&fitted, options).ok()?.law;
    let errors = tests
        .iter()
        .map(|test| speed_error_pct(&law, test).map(f64::abs))
        .collect::<Option<Vec<f64>>>()?;
    let chip_size = |test: &LifeTest| options.kind.chip_size(&test.chip).1;
    let (range, chip_sizes) = (
        FittedRange::of(&fitted),
        Span::of(fitted.iter().filter_map(chip_size)),
    );
    let inside = |index: &usize| {
        let test = &tests[*index];
        let checks = [
            (range.vc_m_min, Some(test.vc_m_min)),
            (range.life_min, Some(test.life_min)),
            (chip_sizes, chip_size(test)),
        ];
        checks.into_iter().all(|(span, value)| {
            span.zip(value)
                .is_none_or(|(span, value)| span.contains(value))
        })
    };
    let others = || (0..tests.len()).filter(|index| members.binary_search(index).is_err());
    Some(SubsetScore {
        error_pct: mean(errors.iter().copied())?,
        approximative_error_pct: mean(members.iter().map(|&index| errors[index]))?,
        interpolative_error_pct: mean(others().filter(inside).map(|index| errors[index])),
        extrapolative_error_pct: mean(
            others()
                .filter(|index| !inside(index))
                .map(|index| errors[index]),
        ),
        held_out_life_error_pct: mean(
            others().map(|index| life_error_pct(&law, &tests[index]).map_or(f64::NAN, f64::abs)),
        ),
        members,
    })
}
