//! A tool-life model from a file of tests, with everything that is reported about it.

use std::path::Path;

use chipload_core::{Code, Diagnostic, messages};
use chipload_io::{Input, Job, Parameter};
use chipload_models::{
    FitOptions, FitPoint, LawKind, LifeFit, LifeTest, ModelError, Span, TimeBasis, fit_life_model,
    rank_life_models,
};
use serde::Serialize;

use super::lives::{MeasuredLife, read_lives};
use super::origin::simulated_caution;
use super::subsets::SubsetReport;
use super::{Conditions, DataError, FitRequest};
use crate::{Result, Warned};

/// A stated he further than this from the computed one is pointed out.
const HE_TOLERANCE: f64 = 0.02;
/// Machine times are hard to compare once the share of time in the cut varies by this factor.
const WIDE_ENGAGEMENT: f64 = 1.5;
/// A warning lists no more tests than this.
const LISTED: usize = 8;

/// A fitted tool-life model and everything that is reported about it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FitReport {
    /// The model and its errors.
    #[serde(flatten)]
    pub fit: LifeFit,
    /// What all of the tests have in common, with their grade and material.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The number of tests fitted.
    pub tests: usize,
    /// Each of them beside the model.
    pub points: Vec<FittedTest>,
    /// The tests that stopped before the criterion, which are not fitted.
    pub unfinished: Vec<UnfinishedTest>,
    /// If the models were ranked: each that the tests can determine, with the best first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ranking: Vec<RankedModel>,
    /// The subset study, if one was made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subsets: Option<SubsetReport>,
    /// How the file was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    /// The doubts to repeat with each of its answers.
    #[serde(skip)]
    pub(super) cautions: Vec<String>,
}

/// A test beside the model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedTest {
    /// Its label.
    pub test: String,
    /// Its values and errors.
    #[serde(flatten)]
    pub point: FitPoint,
}

/// A test that stopped before the wear criterion.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnfinishedTest {
    /// Its label.
    pub test: String,
    /// Its speed.
    pub vc_m_min: f64,
    /// The time that it ran for, on the model's clock.
    pub life_at_least_min: f64,
    /// The life that the model gives it.
    pub model_life_min: Option<f64>,
}

/// One model of a ranking.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RankedModel {
    /// Its rank by leave-one-out error in speed, from 1.
    pub rank: usize,
    /// Its rank by leave-one-out error in life.
    pub life_rank: usize,
    /// The model and its errors.
    #[serde(flatten)]
    pub fit: LifeFit,
}

impl FitReport {
    /// Fits tests that are already in memory. They are labelled by their number, from 1.
    pub fn of_tests(tests: &[LifeTest], options: &FitOptions) -> Result<Self> {
        Ok(Self::new(
            fit_life_model(tests, options)?,
            (1..).map(|number: usize| number.to_string()),
        ))
    }

    /// Records that the tests came from the simulator, so that the saved model says so too.
    /// It loses its interval, which would measure only how smooth the simulator is.
    pub(crate) fn mark_simulated(&mut self, calibrated: bool) {
        self.fit.model.speed_scatter = None;
        self.cautions
            .push(simulated_caution(calibrated).to_string());
        self.warn([simulated_caution(calibrated)]);
    }

    fn new(fit: LifeFit, labels: impl Iterator<Item = String>) -> Self {
        let points: Vec<_> = labels
            .zip(&fit.points)
            .map(|(test, point)| FittedTest {
                test,
                point: point.clone(),
            })
            .collect();
        let mut diagnostics: Vec<_> = fit
            .cautions
            .iter()
            .map(|caution| Code::PoorFit.says(caution))
            .collect();
        let outliers = points
            .iter()
            .filter(|fitted| fitted.point.outlier)
            .map(|fitted| &fitted.test);
        diagnostics.extend(listed(outliers).map(|tests| {
            Code::Outliers.says(format!(
                "possible outliers, kept in the fit: {tests}. Check them, and use ‹exclude› to \
                 drop any"
            ))
        }));
        Self {
            cautions: fit
                .cautions
                .iter()
                .filter(|caution| caution.affects_answers())
                .map(ToString::to_string)
                .collect(),
            tests: points.len(),
            fit,
            conditions: Conditions::default(),
            points,
            unfinished: Vec::new(),
            ranking: Vec::new(),
            subsets: None,
            notes: Vec::new(),
            warnings: messages(&diagnostics),
            diagnostics,
        }
    }
}

/// `test 3` or `tests 1, 2, 5`, if there are any.
pub(super) fn listed<'a>(labels: impl Iterator<Item = &'a String>) -> Option<String> {
    let labels: Vec<&str> = labels.map(String::as_str).collect();
    match labels.len() {
        0 => None,
        1 => Some(format!("test {}", labels[0])),
        2..=LISTED => Some(format!("tests {}", labels.join(", "))),
        count => Some(format!(
            "tests {} and {} more",
            labels[..LISTED].join(", "),
            count - LISTED
        )),
    }
}

/// Fits a tool-life model to a table or a sweep. The job supplies what the rows do not state.
pub fn fit_file(path: &Path, job: &Job, request: &FitRequest) -> Result<FitReport> {
    fit_input(&Input::from_path(path), job, request)
}

/// As [`fit_file`], from a file or from memory.
pub fn fit_input(input: &Input, job: &Job, request: &FitRequest) -> Result<FitReport> {
    let (lives, provenance) = read_lives(input, job, request)?;
    let unread = provenance
        .diagnostics
        .iter()
        .filter(|said| said.code() == Code::ColumnNotRead)
        .map(Diagnostic::unspelt)
        .collect();
    fit_lives(input.name(), lives, provenance, request)
        .map_err(|cause| DataError::advised(cause, unread))
}

fn fit_lives(
    path: &Path,
    mut lives: Vec<MeasuredLife>,
    mut provenance: super::selection::Provenance,
    request: &FitRequest,
) -> Result<FitReport> {
    let mut options = request.options;
    options.time_basis = request.fitted_basis.unwrap_or(lives[0].time_basis);
    provenance
        .diagnostics
        .extend(exclude(path, &mut lives, &request.exclude)?);
    options.vb_max_mm = criterion(path, &lives)?;
    let (lives, unfinished): (Vec<_>, Vec<_>) = lives.into_iter().partition(|life| life.finished);
    let kind = (!request.rank_all).then_some(options.kind);
    let tests = lives
        .iter()
        .map(|life| life_test(path, life, options.time_basis, kind))
        .collect::<Result<Vec<_>, _>>()?;
    let unfinished_labels = listed(unfinished.iter().map(|life| &life.test));
    provenance
        .diagnostics
        .extend(unfinished_labels.map(|tests| {
            Code::UnfinishedTests.says(format!(
                "left out of the fit, as a lower bound is not a life: unfinished {tests}"
            ))
        }));
    if tests.is_empty() {
        return Err(DataError::NothingLeft {
            path: path.to_owned(),
            reasons: messages(&provenance.diagnostics),
        }
        .into());
    }

    let mut ranking = Vec::new();
    let fit = if request.rank_all {
        let ranked = rank_life_models(&tests, &options)?;
        provenance.notes.extend(
            ranked
                .refused
                .iter()
                .map(|(kind, cause)| format!("{kind} is not ranked: {cause}")),
        );
        ranking.extend(
            ranked
                .fits
                .into_iter()
                .zip(1..)
                .map(|((fit, life_rank), rank)| RankedModel {
                    rank,
                    life_rank,
                    fit,
                }),
        );
        ranking[0].fit.clone()
    } else {
        fit_life_model(&tests, &options)?
    };
    options.kind = fit.model.law.kind();
    let mut report = FitReport::new(fit, lives.iter().map(|life| life.test.clone()));
    report.ranking = ranking;
    report.conditions = Conditions::shared_by(lives.iter().map(|life| &life.conditions));
    report.conditions.grade = provenance.grade.or(report.conditions.grade);
    report.conditions.material = provenance.material.or(report.conditions.material);
    report.notes = provenance.notes;
    report.warn_first(provenance.diagnostics);
    provenance
        .calibrated
        .inspect(|&calibrated| report.mark_simulated(calibrated));
    report.check_geometry(&lives);
    for life in &unfinished {
        report.add_unfinished(life, life_test(path, life, options.time_basis, None)?);
    }
    report.subsets = request
        .subsets
        .as_ref()
        .map(|subsets| SubsetReport::new(&lives, &tests, &options, subsets, request.seed))
        .transpose()?;
    Ok(report)
}

impl FitReport {
    fn check_geometry(&mut self, lives: &[MeasuredLife]) {
        let computed = lives.iter().find(|life| {
            life.conditions.he_mm.is_none() && life.conditions.computed_chip().is_some()
        });
        self.notes
            .extend(computed.map(|life| life.conditions.geometry_note()));
        let disagrees = |life: &&MeasuredLife| {
            let computed = life
                .conditions
                .computed_chip()
                .and_then(|chip| chip.ok()?.he_mm);
            life.conditions
                .he_mm
                .zip(computed)
                .is_some_and(|(stated, computed)| (stated / computed - 1.0).abs() > HE_TOLERANCE)
        };
        if let Some(tests) = listed(lives.iter().filter(disagrees).map(|life| &life.test)) {
            self.warn([Code::RowsInDoubt.says(format!(
                "the table's he is used, but for {tests} it is not what the geometry gives: \
                 state ‹he› when you predict from this model"
            ))]);
            // Without a depth of cut, no prediction computes he unasked.
            self.conditions.parameters.clear(Parameter::Ap);
        }
        let model = &self.fit.model;
        if let Some(Span { min, max, .. }) = model.range.contact_share.filter(|share| {
            model.time_basis == TimeBasis::Machine && share.max > WIDE_ENGAGEMENT * share.min
        }) {
            let (min, max) = (100.0 * min, 100.0 * max);
            self.warn([Code::MixedTests.says(format!(
                "the edge is in the cut for {min:.0} to {max:.0} % of machine time in these \
                 tests: ‹to_basis contact› makes their lives comparable"
            ))]);
        }
    }

    fn add_unfinished(&mut self, life: &MeasuredLife, test: LifeTest) {
        let model_life_min = self.fit.model.life_min(test.vc_m_min, &test.chip).ok();
        if let Some(model_min) = model_life_min.filter(|&model_min| model_min < test.life_min) {
            self.warn([Code::PoorFit.says(format!(
                "unfinished test {} had already lasted {:.1} min, and the model gives it \
                 only {model_min:.1} min",
                life.test, test.life_min
            ))]);
        }
        self.unfinished.push(UnfinishedTest {
            test: life.test.clone(),
            vc_m_min: test.vc_m_min,
            life_at_least_min: test.life_min,
            model_life_min,
        });
    }
}

/// Drops the tests with these labels, and says so.
fn exclude(
    path: &Path,
    lives: &mut Vec<MeasuredLife>,
    labels: &[String],
) -> Result<Option<Diagnostic>, DataError> {
    if let Some(unknown) = labels
        .iter()
        .find(|label| lives.iter().all(|life| life.test != **label))
    {
        let found = lives
            .iter()
            .take(30)
            .map(|life| life.test.clone())
            .collect();
        return Err(DataError::NoSuchLabel {
            path: path.to_owned(),
            what: "test",
            wanted: unknown.clone(),
            found,
        });
    }
    lives.retain(|life| !labels.contains(&life.test));
    Ok(listed(labels.iter())
        .map(|tests| Code::RowsLeftOut.says(format!("excluded as asked: {tests}"))))
}

fn criterion(path: &Path, lives: &[MeasuredLife]) -> Result<Option<f64>, DataError> {
    let mut criteria = lives
        .iter()
        .filter_map(|life| life.conditions.get(Parameter::VbMax));
    let Some(first_mm) = criteria.next() else {
        return Ok(None);
    };
    match criteria.find(|other| !super::selection::is_wanted(*other, first_mm)) {
        Some(second_mm) => Err(DataError::MixedCriteria {
            path: path.to_owned(),
            first_mm,
            second_mm,
        }),
        None => Ok(Some(first_mm)),
    }
}

/// Converts a test for fitting, or gives the reason why this `kind` of model cannot use it.
pub(super) fn life_test(
    path: &Path,
    life: &MeasuredLife,
    basis: TimeBasis,
    kind: Option<LawKind>,
) -> Result<LifeTest, DataError> {
    let (conditions, place) = (&life.conditions, || {
        format!("{}, line {}", path.display(), life.line)
    });
    let chip = conditions.chip().map_err(|cause| DataError::Row {
        path: path.to_owned(),
        line: life.line,
        cause,
    })?;
    if let Some(Err(ModelError::Missing { quantity, .. })) = kind.map(|kind| kind.check(&chip)) {
        return Err(conditions.incomplete(place(), quantity));
    }
    let no_speed = || DataError::Incomplete {
        place: place(),
        needed: "the cutting speed",
        missing: "vc, or rpm and diameter".to_owned(),
    };
    let life_min = life
        .life_on(basis)
        .ok_or_else(|| conditions.incomplete(place(), "the share of time in the cut"))?;
    Ok(LifeTest::new(
        conditions.vc_m_min().ok_or_else(no_speed)?,
        life_min,
        chip,
    ))
}

crate::warned::warned!(FitReport);
