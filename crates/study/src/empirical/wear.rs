//! Lives from wear curves, at one wear criterion or at several.

use std::path::Path;

use chipload_core::{Code, Diagnostic};
use chipload_io::{Column, Job, Parameter, Table};
use chipload_models::{
    Archard, FitOptions, LifeFit, Logit, TimeBasis, WearCurve, WearShape, fit_life_model,
};
use serde::Serialize;

use super::fit::{life_test, listed};
use super::origin::{series_calibrated, source_label};
use super::selection::Names;
use super::{Conditions, DataError, MeasuredLife, WearOptions, WearTest, read_wear_tests};
use crate::{Result, Warned};

/// An unfinished test gets an estimated life only if it reached this share of the criterion.
const LEAST_PROGRESS: f64 = 0.5;
/// There is a warning if the two readings around a life are further apart than this share of it.
const WIDE_GAP: f64 = 0.5;

/// What to find from wear readings.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WearRequest {
    /// The wear criterion; if `None`, each test's own, from the table or the job.
    pub vb_max_mm: Option<f64>,
    /// How to read the table.
    pub reading: WearOptions,
    /// Estimates lives by Archard's law, not by a logit fitted to the curves.
    pub archard: Option<Archard>,
    /// The criteria at which to refit Colding.
    pub criteria_mm: Vec<f64>,
    /// Those fits take the estimated lives of unfinished tests too.
    pub fit_estimates: bool,
}

/// The lives that wear readings show.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WearReport {
    /// Each test.
    pub tests: Vec<WearLife>,
    /// The shape that the estimates use: Archard's, or one logit fitted to all of the curves.
    pub shape: Option<WearShape>,
    /// Colding at each of the criteria asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub criteria: Vec<CriterionFit>,
    /// How the file was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    /// Columns that are left out of the table of lives: the readings lack them, and a fit does not need them.
    #[serde(skip)]
    pub(super) left_to_job: Vec<Column>,
    /// What the readings say of the simulator that made them, if one did.
    #[serde(skip)]
    pub(super) source: Option<&'static str>,
}

/// One test's life.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WearLife {
    /// Its label.
    pub test: String,
    /// Its wear criterion.
    pub vb_max_mm: f64,
    /// Whether it reached that.
    pub finished: bool,
    /// Its life in machine time; `None` if unfinished, or if the readings are in passes alone.
    pub life_min: Option<f64>,
    /// Its life in passes.
    pub life_passes: Option<f64>,
    /// The time of its last reading: for an unfinished test, a lower bound on its life.
    pub last_time_min: Option<f64>,
    /// The passes at its last reading.
    pub last_passes: Option<f64>,
    /// The wear at its last reading.
    pub last_vb_mm: f64,
    /// For an unfinished test, the life that the report's shape suggests. It is no measurement.
    pub estimated_life_min: Option<f64>,
    /// The logit of this curve alone.
    pub logit: Option<Logit>,
    /// Its tool and cut.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// Its readings, with the flutes combined.
    pub readings: Vec<Reading>,
}

/// One point of a wear curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The machine time, if it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_min: Option<f64>,
    /// The passes, if the time is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passes: Option<f64>,
    /// The flank wear.
    pub vb_mm: f64,
}

/// Colding at one wear criterion.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CriterionFit {
    /// The criterion.
    pub vb_max_mm: f64,
    /// The number of tests that reached it.
    pub measured: usize,
    /// The number of estimated lives fitted as well.
    pub estimated: usize,
    /// The model, unless those tests cannot determine it.
    pub colding: Option<LifeFit>,
}

impl WearTest {
    /// The curve in minutes, or else in passes.
    fn curve(&self) -> Option<&WearCurve> {
        self.curve_min.as_ref().or(self.curve_passes.as_ref())
    }

    /// The life that `shape` gives from the last reading. `None` if that reading is too far below the limit.
    fn estimate_min(&self, vb_max_mm: f64, shape: Option<WearShape>) -> Option<f64> {
        let &(time, vb_mm) = self.curve_min.as_ref()?.readings().last()?;
        shape
            .filter(|_| vb_mm >= LEAST_PROGRESS * vb_max_mm)?
            .time_ratio(vb_mm, vb_max_mm)
            .ok()
            .map(|ratio| time * ratio)
    }
}

impl WearReport {
    /// Finds the lives in a table of wear readings. The job supplies what the rows do not state.
    pub fn new(table: &Table, job: &Job, request: &WearRequest) -> Result<Self> {
        let tests = read_wear_tests(table, job, &request.reading)?;
        let curves: Vec<&WearCurve> = tests.iter().filter_map(WearTest::curve).collect();
        let shape = request
            .archard
            .map(WearShape::Archard)
            .or_else(|| Logit::fit(&curves).ok().map(WearShape::Logit));
        let mut left_to_job = vec![
            Column::Helix,
            Column::Rake,
            Column::Clearance,
            Column::EdgeRadius,
            Column::Coolant,
            Column::Grade,
            Column::Material,
        ];
        left_to_job.retain(|&column| !table.has(column));
        let mut report = Self {
            left_to_job,
            source: series_calibrated(table).map(source_label),
            tests: Vec::new(),
            shape,
            criteria: Vec::new(),
            notes: table.notes(),
            diagnostics: table.diagnostics(),
            warnings: table.warnings(),
        };
        for (test, curve) in tests.iter().zip(curves) {
            let vb_max_mm = request
                .vb_max_mm
                .or(test.conditions.get(Parameter::VbMax))
                .ok_or(DataError::NoCriterion)?;
            report.add(test, curve, vb_max_mm);
        }
        let unfinished = listed(
            report
                .tests
                .iter()
                .filter(|life| !life.finished)
                .map(|life| &life.test),
        );
        report.warn(unfinished.map(|tests| {
            Code::UnfinishedTests.says(format!(
                "unfinished, as the criterion was never reached: {tests}. The last reading is a \
                 lower bound on life"
            ))
        }));
        let readings = report.tests.iter().flat_map(|life| &life.readings);
        let most_mm = readings.map(|reading| reading.vb_mm).fold(0.0, f64::max);
        if report
            .tests
            .iter()
            .any(|life| life.estimated_life_min.is_some() && life.vb_max_mm > most_mm)
        {
            report.warn([Code::OutsideFit.says(format!(
                "extrapolation: no reading passes {most_mm:.3} mm, so the estimated lives only assume how the wear goes on"
            ))]);
        }
        if tests.iter().any(|test| test.curve_min.is_none()) {
            report.warn([Code::NoResult.says(
                "the readings are in passes: give ‹pass_time› or ‹pass_length› for lives in \
                 minutes",
            )]);
        }
        for &vb_max_mm in &request.criteria_mm {
            report.refit(table.path(), &tests, vb_max_mm, request.fit_estimates)?;
        }
        Ok(report)
    }

    fn add(&mut self, test: &WearTest, curve: &WearCurve, vb_max_mm: f64) {
        let crossing = curve.crossing(vb_max_mm);
        let doubt = crossing.and_then(|crossing| match crossing {
            _ if crossing.by == curve.readings()[0].0 => Some(
                "is past the criterion at its first reading, so its life is only known to \
                 be shorter than that",
            ),
            _ if crossing.dips_back => {
                Some("dips back below the criterion; its life is the first crossing")
            }
            _ if crossing.by - crossing.after > WIDE_GAP * crossing.time => {
                Some("reaches the criterion in a long gap between readings, so its life is rough")
            }
            _ => None,
        });
        self.warn(doubt.map(|doubt| Code::RowsInDoubt.says(format!("test {} {doubt}", test.test))));
        let life = |curve: &Option<WearCurve>| Some(curve.as_ref()?.crossing(vb_max_mm)?.time);
        let last = |curve: &Option<WearCurve>| Some(curve.as_ref()?.readings().last()?.0);
        let timed = test.curve_min.is_some();
        let reading = |&(time, vb_mm): &(f64, f64)| Reading {
            time_min: timed.then_some(time),
            passes: (!timed).then_some(time),
            vb_mm,
        };
        let mut conditions = test.conditions.resolved();
        conditions.parameters.set(Parameter::VbMax, vb_max_mm);
        self.tests.push(WearLife {
            test: test.test.clone(),
            vb_max_mm,
            finished: crossing.is_some(),
            life_min: life(&test.curve_min),
            life_passes: life(&test.curve_passes),
            last_time_min: last(&test.curve_min),
            last_passes: last(&test.curve_passes),
            last_vb_mm: curve.readings().last().map_or(0.0, |reading| reading.1),
            estimated_life_min: test
                .estimate_min(vb_max_mm, self.shape)
                .filter(|_| crossing.is_none()),
            logit: Logit::fit(&[curve]).ok(),
            conditions,
            readings: curve.readings().iter().map(reading).collect(),
        });
    }

    fn refit(
        &mut self,
        path: &Path,
        tests: &[WearTest],
        vb_max_mm: f64,
        with_estimates: bool,
    ) -> Result<()> {
        let mut options = FitOptions::default();
        options.vb_max_mm = Some(vb_max_mm);
        let (mut lives, mut measured) = (Vec::new(), 0);
        let mut names = [Names::new("grade", &None), Names::new("material", &None)];
        for test in tests {
            for (names, name) in names
                .iter_mut()
                .zip([&test.conditions.grade, &test.conditions.material])
            {
                name.as_ref().map(|name| names.admits(name));
            }
            let reached = test
                .curve_min
                .as_ref()
                .ok_or(DataError::OnlyPasses)?
                .crossing(vb_max_mm)
                .map(|crossing| crossing.time);
            measured += usize::from(reached.is_some());
            if let Some(life_min) =
                reached.or(test.estimate_min(vb_max_mm, self.shape.filter(|_| with_estimates)))
            {
                let (test, line, conditions) =
                    (test.test.clone(), test.line, test.conditions.clone());
                let life = MeasuredLife {
                    test,
                    line,
                    conditions,
                    life_min,
                    time_basis: TimeBasis::Machine,
                    finished: true,
                    ending: chipload_io::Ending::Wear,
                };
                lives.push(life_test(
                    path,
                    &life,
                    TimeBasis::Machine,
                    Some(options.kind),
                )?);
            }
        }
        if names
            .iter()
            .any(|names| names.settle(path, &mut Vec::new()).is_err())
        {
            self.warn([Code::MixedTests.says(
                "Colding is fitted to several grades or materials together; write the lives \
                 with ‹out› and fit each one",
            )]);
        }
        let fit = fit_life_model(&lives, &options);
        let doubts = match &fit {
            Ok(fit) => fit
                .cautions
                .iter()
                .filter(|caution| caution.affects_answers())
                .map(ToString::to_string)
                .collect(),
            Err(refusal) => vec![refusal.to_string()],
        };
        self.warn(
            doubts
                .iter()
                .map(|doubt| Code::PoorFit.says(format!("Colding at VB {vb_max_mm} mm: {doubt}"))),
        );
        self.criteria.push(CriterionFit {
            vb_max_mm,
            measured,
            estimated: lives.len() - measured,
            colding: fit.ok(),
        });
        Ok(())
    }
}

crate::warned::warned!(WearReport);
