//! What a shorter test series would have given, and what it would have cost.

use chipload_io::CsvWriter;
use chipload_models::{FitOptions, LifeTest, MOST_SUBSETS, SubsetScore, TimeBasis, study_subsets};
use serde::Serialize;

use super::MeasuredLife;
use crate::Result;

/// How many of the best subsets are reported.
const BEST: usize = 10;

/// Which subsets to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubsetRequest {
    /// The number of tests in each.
    pub size: usize,
    /// If there are more subsets than this, a seeded sample of this many is fitted.
    pub at_most: usize,
}

impl SubsetRequest {
    /// Every subset of `size` tests, or a `sample` of them.
    pub fn new(size: usize, sample: Option<usize>) -> Self {
        Self {
            size,
            at_most: sample.unwrap_or(MOST_SUBSETS),
        }
    }
}

/// One subset: its errors and its cost.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Subset {
    /// The labels of its tests.
    pub tests: Vec<String>,
    /// Its model's errors.
    #[serde(flatten)]
    pub score: SubsetScore,
    /// The machine time that its tests took.
    pub test_time_min: Option<f64>,
    /// The metal that they removed.
    pub metal_cm3: Option<f64>,
}

/// How an error is spread over the subsets that have it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ErrorSpread {
    /// How many subsets have it.
    pub subsets: usize,
    /// The least.
    pub best: f64,
    /// The median.
    pub median: f64,
    /// Nine in ten are no worse than this.
    pub p90: f64,
    /// The greatest.
    pub worst: f64,
}

impl ErrorSpread {
    fn of(errors: impl Iterator<Item = f64>) -> Option<Self> {
        let mut errors: Vec<f64> = errors.collect();
        errors.sort_by(f64::total_cmp);
        let last = errors.len().checked_sub(1)?;
        let [best, median, p90, worst] = [0.0, 0.5, 0.9, 1.0].map(|share| {
            let place = share * last as f64;
            let (below, above) = (
                errors[place.floor() as usize],
                errors[place.ceil() as usize],
            );
            below + place.fract() * (above - below)
        });
        Some(Self {
            subsets: errors.len(),
            best,
            median,
            p90,
            worst,
        })
    }
}

/// The subset study of a fit. Errors are in speed, in per cent, unless they say life.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SubsetReport {
    /// The number of tests in each subset.
    pub size: usize,
    /// How many subsets were tried.
    pub tried: usize,
    /// Whether they are a seeded sample of all that there are.
    pub sampled: bool,
    /// How many of them cannot determine the model.
    pub undetermined: usize,
    /// Over all tests.
    pub error_pct: Option<ErrorSpread>,
    /// Over the fitted tests.
    pub approximative_error_pct: Option<ErrorSpread>,
    /// Over the other tests within their range.
    pub interpolative_error_pct: Option<ErrorSpread>,
    /// Over the tests outside it.
    pub extrapolative_error_pct: Option<ErrorSpread>,
    /// In life, over the tests that were not fitted.
    pub held_out_life_error_pct: Option<ErrorSpread>,
    /// The ten with the least error over all tests.
    pub best: Vec<Subset>,
    #[serde(skip)]
    all: Vec<Subset>,
}

impl SubsetReport {
    pub(super) fn new(
        lives: &[MeasuredLife],
        tests: &[LifeTest],
        options: &FitOptions,
        request: &SubsetRequest,
        seed: u64,
    ) -> Result<Self> {
        let study = study_subsets(tests, options, request.size, request.at_most, seed)?;
        let times: Vec<_> = lives
            .iter()
            .map(|life| life.life_on(TimeBasis::Machine))
            .collect();
        let metals: Vec<_> = lives
            .iter()
            .zip(&times)
            .map(|(life, time)| Some((*time)? * life.conditions.mrr_cm3_min()?))
            .collect();
        let cost = |score: SubsetScore| Subset {
            tests: score
                .members
                .iter()
                .map(|&index| lives[index].test.clone())
                .collect(),
            test_time_min: score.members.iter().map(|&index| times[index]).sum(),
            metal_cm3: score.members.iter().map(|&index| metals[index]).sum(),
            score,
        };
        let all: Vec<Subset> = study.scores.into_iter().map(cost).collect();
        let spread = |error: fn(&SubsetScore) -> Option<f64>| {
            ErrorSpread::of(all.iter().filter_map(|subset| error(&subset.score)))
        };
        Ok(Self {
            size: request.size,
            tried: study.tried,
            sampled: study.sampled,
            undetermined: study.tried - all.len(),
            error_pct: spread(|score| Some(score.error_pct)),
            approximative_error_pct: spread(|score| Some(score.approximative_error_pct)),
            interpolative_error_pct: spread(|score| score.interpolative_error_pct),
            extrapolative_error_pct: spread(|score| score.extrapolative_error_pct),
            held_out_life_error_pct: spread(|score| score.held_out_life_error_pct),
            best: all.iter().take(BEST).cloned().collect(),
            all,
        })
    }

    /// Writes every subset that determines the model as CSV, best first.
    pub fn write_csv(&self, output: impl std::io::Write) -> std::io::Result<()> {
        let headers = "tests error_pct approximative_error_pct interpolative_error_pct \
                 extrapolative_error_pct held_out_life_error_pct test_time_min metal_cm3";
        let mut csv = CsvWriter::new(output, headers.split(' '))?;
        for Subset {
            tests,
            score,
            test_time_min,
            metal_cm3,
        } in &self.all
        {
            csv.text(&tests.join(" "))
                .number(score.error_pct)
                .number(score.approximative_error_pct);
            for value in [
                score.interpolative_error_pct,
                score.extrapolative_error_pct,
                score.held_out_life_error_pct,
                *test_time_min,
                *metal_cm3,
            ] {
                csv.optional(value);
            }
            csv.end_row()?;
        }
        csv.finish().map(drop)
    }
}
