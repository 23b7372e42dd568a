//! Which real cuts to make.

mod candidates;
mod choose;

use std::io::Write;

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, messages};
use chipload_decide::Limit;
use chipload_io::CsvWriter;
use itertools::Itertools;
use serde::Serialize;

use crate::calibration::RealCut;
use crate::chip::equivalent_chip_thickness_mm;
use crate::{Decision, DefaultUsed, ErrorKind, RealTests, Result, Setup};
use candidates::{Simulated, candidates, doubt, simulated};

const MOST_TESTS: usize = 30;
/// Colding's model has five constants.
const COLDING_TESTS: usize = 5;
/// A shift's work.
const LONG_TEST_MIN: f64 = 480.0;

/// What the tests are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Purpose {
    /// Calibrating the simulator.
    #[default]
    Calibration,
    /// Fitting Colding's model.
    Colding,
}

/// What to plan.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PlanRequest {
    /// How many new tests.
    pub tests: usize,
    /// What they are for.
    pub purpose: Purpose,
    /// No test is chosen that is expected to take longer.
    pub longest_min: Option<f64>,
}

/// Why no plan can be made.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum PlanError {
    #[error("{tests} tests were asked for, and a plan has from 1 to {MOST_TESTS}")]
    Count { tests: usize },

    #[error("the job gives no range of vc to plan within")]
    #[diagnostic(help("add one to [search] or [grid], as in vc = [100, 250]"))]
    NoRange,

    #[error("no cut in the job's ranges has a life, or one short enough")]
    #[diagnostic(help("widen the ranges, or allow more with ‹longest›"))]
    NoCandidate,

    #[error("{} already holds results", path.display())]
    #[diagnostic(help(
        "write the new plan elsewhere with ‹out›; pass this file with ‹done› to plan the next tests"
    ))]
    Filled { path: std::path::PathBuf },

    #[error("every cut in the job's ranges breaks one of {limits}")]
    #[diagnostic(help(
        "lower the ranges or the depths, or change those limits in [limits] or [machine]"
    ))]
    NoSafeCandidate { limits: String },
}

impl PlanError {
    pub(crate) fn kind(&self) -> ErrorKind {
        if matches!(self, Self::NoCandidate | Self::NoSafeCandidate { .. }) {
            ErrorKind::NoAnswer
        } else {
            ErrorKind::BadInput
        }
    }
}

/// One real cut to make.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are those of a job")]
pub struct PlannedTest {
    pub test: usize,
    pub vc_m_min: f64,
    pub fz_mm: f64,
    pub ap_mm: f64,
    pub ae_mm: f64,
    pub rpm: f64,
    pub feed_mm_min: f64,
    pub he_mm: f64,
    /// The machine time that it should take.
    pub life_min: f64,
    /// The 90 % interval of that time.
    pub life_interval_min: [f64; 2],
    /// The metal that it should remove.
    pub metal_cm3: f64,
}

/// The result of `chipload plan`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// What the tests are for.
    pub purpose: Purpose,
    /// How many tests were already made.
    pub tests_done: usize,
    /// Whether real lives stand behind the times.
    pub calibrated: bool,
    /// The wear at which to stop each test.
    pub vb_max_mm: f64,
    /// The new tests, quickest first.
    pub tests: Vec<PlannedTest>,
    /// The machine time of all of them.
    pub total_time_min: f64,
    /// The metal of all of them.
    pub total_metal_cm3: f64,
    /// The defaults that were used.
    pub defaults: Vec<DefaultUsed>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

impl Plan {
    /// The tests that leave the least mean variance of ln(life) over the job's ranges, after those
    /// in `done`, or else after those of the job's calibration.
    pub fn new(setup: &Setup, done: Option<&RealTests>, request: &PlanRequest) -> Result<Self> {
        if !(1..=MOST_TESTS).contains(&request.tests) {
            return Err(PlanError::Count {
                tests: request.tests,
            }
            .into());
        }
        let setup = &done.map_or(Ok(setup.clone()), RealTests::calibrated_setup)?;
        let simulator = setup.simulator();
        let cuts = setup.calibration_cuts();
        let finished = cuts.iter().filter(|cut| cut.has_life()).count();
        // An unfinished test counts as made: it would only be stopped again.
        let made = cuts.iter().filter_map(RealCut::life);
        let made = simulated(simulator, &made.map(|(point, _)| point).collect::<Vec<_>>());
        let (varied, candidates) = candidates(setup)?;
        let mut points = simulated(simulator, &candidates);
        let short = |index: &usize| {
            request
                .longest_min
                .is_none_or(|longest| points[*index].1.life_min <= longest)
        };
        let guard = Decision::guarding(setup, &points.last().ok_or(PlanError::NoCandidate)?.0)?;
        let broken: Vec<Vec<Limit>> = points
            .iter()
            .map(|(point, _)| {
                guard
                    .assess(point)
                    .iter()
                    .flat_map(|checked| &checked.checks)
                    .filter(|check| !check.holds())
                    .map(|check| check.limit)
                    .collect()
            })
            .collect();
        let allowed: Vec<usize> = (0..points.len())
            .filter(short)
            .filter(|&index| broken[index].is_empty())
            .collect();
        let limits = broken
            .iter()
            .flatten()
            .map(|limit| limit.key())
            .unique()
            .join(", ");
        if allowed.is_empty() {
            let are_all_unsafe = broken.iter().all(|limits| !limits.is_empty());
            return Err(if are_all_unsafe {
                PlanError::NoSafeCandidate { limits }
            } else {
                PlanError::NoCandidate
            }
            .into());
        }

        let candidates = points.len();
        points.extend(&made);
        let doubt = doubt(&setup.uncalibrated(), request.purpose, &points, candidates)
            .after(candidates..points.len());
        let mut chosen: Vec<_> = doubt
            .best_tests(&allowed, request.tests)
            .into_iter()
            .map(|index| points[index])
            .collect();
        chosen.sort_by(|a, b| a.1.life_min.total_cmp(&b.1.life_min));
        let tests: Vec<PlannedTest> = chosen
            .iter()
            .zip(made.len() + 1..)
            .map(|(entry, test)| PlannedTest::new(test, entry))
            .collect();

        let mut diagnostics = done
            .map(|done| done.diagnostics.clone())
            .unwrap_or_else(|| Vec::from_iter(setup.first_grade_warning()));
        diagnostics
            .extend(setup.diagnostics(&chosen.iter().map(|entry| entry.0).collect::<Vec<_>>()));
        diagnostics.extend((!limits.is_empty()).then(|| {
            Code::DefaultLimit.says(format!(
                "cuts that break {limits} are not planned: [limits] and [machine] set those"
            ))
        }));
        if request.purpose == Purpose::Colding && finished + tests.len() < COLDING_TESTS {
            diagnostics.push(Code::TooFewTests.says(
                "Colding's five constants need at least five tests, and six to ten to be checked",
            ));
        }
        if request.longest_min.is_none() && tests.iter().any(|test| test.life_min > LONG_TEST_MIN) {
            diagnostics.push(
                Code::LongTest.says("a test may take more than a shift: ‹longest› sets a limit"),
            );
        }
        Ok(Self {
            purpose: request.purpose,
            tests_done: made.len(),
            calibrated: setup.is_calibrated(),
            vb_max_mm: chosen[0].0.tool.vb_max_mm,
            total_time_min: tests.iter().map(|test| test.life_min).sum(),
            total_metal_cm3: tests.iter().map(|test| test.metal_cm3).sum(),
            tests,
            defaults: setup.defaults(&varied),
            warnings: messages(&diagnostics),
            diagnostics,
        })
    }

    /// Writes the table to fill in: `life_min` is left blank.
    pub fn write_csv(&self, output: impl Write) -> std::io::Result<()> {
        let headers = [
            "test",
            "vc_m_min",
            "fz_mm",
            "ap_mm",
            "ae_mm",
            "rpm",
            "feed_mm_min",
            "vb_max_mm",
            "planned_minutes",
            "planned_cm3",
            "life_min",
        ];
        let mut table = CsvWriter::new(output, headers)?;
        for test in &self.tests {
            let settings = [
                test.test as f64,
                test.vc_m_min,
                test.fz_mm,
                test.ap_mm,
                test.ae_mm,
            ];
            let machine = [
                rounded(test.rpm, 5),
                rounded(test.feed_mm_min, 4),
                self.vb_max_mm,
            ];
            let expected = [test.life_min, test.metal_cm3].map(|value| rounded(value, 2));
            for value in settings.into_iter().chain(machine).chain(expected) {
                table.number(rounded(value, 6));
            }
            table.optional(None).end_row()?;
        }
        table.finish().map(drop)
    }
}

impl PlannedTest {
    fn new(test: usize, (point, result): &Simulated) -> Self {
        Self {
            test,
            vc_m_min: point.cut.vc_m_min,
            fz_mm: point.cut.fz_mm,
            ap_mm: point.cut.ap_mm,
            ae_mm: point.cut.ae_mm,
            rpm: point.rpm(),
            feed_mm_min: point.feed_mm_min(),
            he_mm: equivalent_chip_thickness_mm(point),
            life_min: result.life_min,
            life_interval_min: result.life_interval_min,
            metal_cm3: point.mrr_cm3_min() * result.life_min,
        }
    }
}
