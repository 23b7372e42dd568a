//! The main job: a sweep, and for each grade its surrogates, Colding's model and the optimum.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, add_new, messages};
use chipload_decide::{CuttingData, Objective};
use chipload_io::{
    Axis, Job, Parameter, Parameters, PendingFile, Sampling, StoredKind, TableOptions,
    refuse_overwrite,
};
use chipload_models::{FitOptions, Form, LifeTest, Reservoir, TimeBasis};
use chipload_physics::{OperatingPoint, Simulator};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::empirical::scan_sweep;
use crate::sweep::thread_pool;
use crate::{
    Conditions, DataError, Decision, DefaultUsed, Error, FitReport, FitRequest, Outcome, Result,
    Selection, Setup, SurrogateReport, SurrogateRequest, Sweep, SweepFile, fit_file,
    surrogate_of_file,
};

const KIND: StoredKind = StoredKind::new("summary", 1);
const RESPONSES: [&str; 2] = ["life_min", "torque_mean_nm"];
/// Levels of speed and of feed in the virtual tests at the job's own geometry.
const COLDING_LEVELS: u32 = 7;
const SAMPLED_ROWS: usize = 400;

/// A job with nothing to sweep.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{} has no [grid] to sweep", path.display())]
#[diagnostic(help(
    "add one, as in vc = {{ from = 80, to = 250, levels = 5 }}; `chipload optimize` and `chipload cut` need none"
))]
#[non_exhaustive]
pub struct NoGrid {
    /// The job file.
    pub path: PathBuf,
}

/// The result of `chipload run`, as `summary.json` holds it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Study {
    /// The material card's name.
    pub material: String,
    /// Whether real lives have set the level of the simulated ones.
    pub calibrated: bool,
    /// The sweep's points, over all grades.
    pub points: u64,
    /// Those of them that have a result.
    pub feasible_points: u64,
    /// How many have each status.
    pub statuses: std::collections::BTreeMap<String, u64>,
    /// The results for each grade.
    pub grades: Vec<GradeStudy>,
    /// The defaults that were used.
    pub defaults: Vec<DefaultUsed>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    /// The job and its simulators, in the order of `grades`.
    #[serde(skip)]
    pub setup: Setup,
}

/// What a study finds for one grade. A model that the grid cannot determine is left out, with a
/// warning.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GradeStudy {
    /// The grade card's name.
    pub grade: String,
    /// The grid's points.
    pub points: u64,
    /// Those of them that have a result with this grade.
    pub feasible_points: u64,
    /// The ladder of polynomials for life, then for the worn tool's torque.
    pub surrogates: Vec<SurrogateReport>,
    /// Colding's model of virtual tests at the job's own geometry, in machine time.
    pub colding: Option<FitReport>,
    /// The same over the whole grid, in contact time. Its `points` are left out.
    pub colding_pooled: Option<FitReport>,
    /// The best cutting data, or why there are none.
    pub optimum: Outcome,
    /// The problem that was optimised.
    #[serde(skip)]
    pub decision: Decision,
    /// The optimum, or the nearest miss.
    #[serde(skip)]
    pub point: OperatingPoint,
    /// Some rows of the sweep: the surrogates' factors, then life and torque.
    #[serde(skip)]
    pub sample: Vec<Vec<f64>>,
    #[serde(skip)]
    diagnostics: Vec<Diagnostic>,
}

impl Study {
    /// Performs the study. Its files in `folder` are returned pending, so that the caller can
    /// commit them together with its own. `progress` hears of the sweep's points done and in all.
    pub fn run(
        job: &Job,
        folder: &Path,
        table: &TableOptions,
        threads: Option<NonZeroUsize>,
        progress: impl FnMut(u64, u64),
    ) -> Result<(Self, Vec<PendingFile>)> {
        let (job, changes) = completed(job)?;
        let setup = Setup::new(&job)?;
        let sweep = Sweep::new(setup.clone(), table)?;
        let decisions = Decision::for_each_grade(&job)?;
        let (summary, mut files) = sweep.write(
            &["sweep.h5", "sweep.csv"].map(|name| folder.join(name)),
            threads,
            progress,
        )?;

        let (sweep_path, per_grade) = (
            files[0].temporary_path(),
            summary.points / decisions.len() as u64,
        );
        let study_grade = |(decision, simulator)| {
            GradeStudy::new(&setup, simulator, decision, sweep_path, per_grade)
        };
        let pairs = decisions.into_par_iter().zip(setup.simulators());
        let grades: Vec<Result<GradeStudy>> =
            thread_pool(threads)?.install(|| pairs.map(study_grade).collect());
        let grades = grades.into_iter().collect::<Result<Vec<_>>>()?;

        let mut diagnostics = summary.diagnostics;
        let of_grades = grades
            .iter()
            .flat_map(|grade| grade.diagnostics.iter().chain(grade.optimum.diagnostics()));
        add_new(
            &mut diagnostics,
            changes.into_iter().chain(of_grades.cloned()),
        );
        let study = Self {
            material: setup.simulator().material().name().to_owned(),
            calibrated: setup.is_calibrated(),
            points: summary.points,
            feasible_points: summary.feasible_points,
            statuses: summary.statuses,
            defaults: grades[0].optimum.basis().defaults.clone(),
            grades,
            warnings: messages(&diagnostics),
            diagnostics,
            setup,
        };
        for (name, text) in study.stored_files() {
            let path = folder.join(name);
            refuse_overwrite(&path, job.input_files())?;
            files.push(PendingFile::with_contents(&path, text)?);
        }
        Ok((study, files))
    }

    /// An error that names the limits in conflict, unless some grade has an answer.
    pub fn check(&self) -> Result<()> {
        let mut optima = self.grades.iter().map(|grade| &grade.optimum);
        match optima
            .clone()
            .find(|optimum| optimum.best().is_some())
            .or(optima.next())
        {
            Some(Outcome::Infeasible(none)) => Err(none.to_error()),
            _ => Ok(()),
        }
    }

    /// The names and texts of the summary and of every model.
    fn stored_files(&self) -> Vec<(String, String)> {
        let job = self.setup.job().text();
        let calibration = self
            .setup
            .calibration_file()
            .map(|(path, _)| path.display().to_string());
        let inputs = json!({ "data": "sweep.h5", "job": job, "calibration": calibration });
        let mut files = vec![("summary.json".to_owned(), KIND.to_json(self, &inputs))];
        let mut stems: Vec<String> = Vec::new();
        for (grade, number) in self.grades.iter().zip(1..) {
            let mut stem: String = grade
                .grade
                .chars()
                .take(60)
                .map(|c| if c.is_alphanumeric() { c } else { '-' })
                .collect();
            if stems
                .iter()
                .any(|earlier| earlier.to_lowercase() == stem.to_lowercase())
            {
                stem = format!("{stem}_{number}");
            }
            let mut add =
                |model: &str, text| files.push((format!("models/{stem}-{model}.json"), text));
            for (name, fit) in [
                ("colding", &grade.colding),
                ("colding-pooled", &grade.colding_pooled),
            ] {
                fit.iter().for_each(|fit| add(name, fit.stored(&inputs)));
            }
            for surrogate in &grade.surrogates {
                let response = surrogate
                    .fit
                    .surrogate
                    .response
                    .split('_')
                    .next()
                    .unwrap_or_default();
                add(
                    &format!("{response}-{}", surrogate.fit.model),
                    surrogate.stored(&inputs),
                );
            }
            stems.push(stem);
        }
        files
    }
}

impl GradeStudy {
    fn new(
        setup: &Setup,
        simulator: &Simulator,
        decision: Decision,
        sweep: &Path,
        points: u64,
    ) -> Result<Self> {
        let grade = simulator.grade().name().to_owned();
        let selection = Selection {
            grade: Some(grade.clone()),
            ..Selection::default()
        };
        let mut diagnostics = Vec::new();

        let mut surrogates = Vec::new();
        for (response, form) in RESPONSES
            .into_iter()
            .flat_map(|response| Form::LADDER.map(|form| (response, form)))
        {
            let (response, selection) = (Some(response.to_owned()), selection.clone());
            let request = SurrogateRequest {
                response,
                form: Some(form),
                selection,
                ..SurrogateRequest::default()
            };
            surrogates.extend(if_determined(
                surrogate_of_file(sweep, &request),
                &format!("{form} surrogate"),
                &mut diagnostics,
            )?);
        }
        let of_life = surrogates
            .iter()
            .map(|report| &report.fit)
            .filter(|fit| fit.surrogate.response == RESPONSES[0]);
        let optimum = match of_life
            .min_by(|a, b| a.errors.mean_error_pct.total_cmp(&b.errors.mean_error_pct))
        {
            Some(best) => decision.optimize_from(&best.surrogate, Objective::Time)?,
            None => decision.optimize(Objective::Time)?,
        };
        let at = match &optimum {
            Outcome::Best(best) => best.point.cut,
            Outcome::Infeasible(none) => none.nearest_miss.cut,
        };

        let own = colding_at(setup, simulator, &decision, at);
        let colding = if_determined(own, "Colding model at the job's geometry", &mut diagnostics)?;
        let request = FitRequest {
            fitted_basis: Some(TimeBasis::Contact),
            selection: selection.clone(),
            ..FitRequest::default()
        };
        let mut colding_pooled = if_determined(
            fit_file(sweep, setup.job(), &request),
            "pooled Colding model",
            &mut diagnostics,
        )?;
        colding_pooled
            .iter_mut()
            .for_each(|pooled| pooled.points.clear());

        let factors = surrogates
            .first()
            .into_iter()
            .flat_map(|report| &report.fit.surrogate.factors);
        let columns: Vec<String> = factors
            .map(|factor| factor.name.clone())
            .chain(RESPONSES.map(str::to_owned))
            .collect();
        let mut sample = Reservoir::new(SAMPLED_ROWS, 0);
        let scanned = scan_sweep(
            sweep,
            &SweepFile::open(sweep)?,
            &selection,
            &columns,
            &mut |_, row| sample.offer(|| row.to_vec()),
        );
        if_determined(scanned, "sample", &mut Vec::new())?;
        if setup.simulators().len() > 1 {
            diagnostics
                .iter_mut()
                .for_each(|warning| *warning = warning.about(&grade));
        }
        Ok(Self {
            grade,
            points,
            feasible_points: sample.offered(),
            surrogates,
            colding,
            colding_pooled,
            optimum,
            decision,
            point: setup.point(&parameters_at(setup, at)),
            sample: sample.into_sample(),
            diagnostics,
        })
    }
}

/// Gives the job a grid to sweep, and one tool and depth to optimise. It also returns what it changed.
fn completed(job: &Job) -> Result<(Job, Vec<Diagnostic>)> {
    let (mut job, mut changes) = (job.clone(), Vec::new());
    if job.life.take().is_some() {
        changes
            .push(Code::InputNotUsed.says("[life] is not used: `run` optimises on the simulator"));
    }
    if job.grid.axes.is_empty() && !matches!(job.grid.sampling, Sampling::Table(_)) {
        if job.search.ranges().next().is_none()
            && let Some(ranges) = crate::ranges::around_recommendation(&Setup::new(&job)?)?
        {
            for (parameter, range) in [Parameter::Vc, Parameter::Fz].into_iter().zip(ranges) {
                job.search.vary(parameter, range);
            }
            if job.cost.is_none() {
                job.limits
                    .life_min
                    .get_or_insert(crate::decision::DEFAULT_LIFE_MIN);
            }
            changes.push(Code::ValueAssumed.says("the job has no ranges, so speeds and feeds around the recommended ones are searched"));
        }
        let searched = job.search.ranges();
        job.grid.axes = searched
            .map(|(parameter, range)| Axis::spanning(parameter, range))
            .collect();
        if job.grid.axes.is_empty() {
            let path = job.path().to_owned();
            return Err(NoGrid { path }.into());
        }
        changes.push(
            Code::ValueAssumed.says("the job has no [grid], so the ranges of [search] are swept"),
        );
    }
    let mut with_tool = job.clone();
    crate::load_tool(&mut with_tool)?;
    let searched = [
        Parameter::Vc,
        Parameter::Rpm,
        Parameter::Fz,
        Parameter::Feed,
    ];
    // The diameter comes before ae, which it limits.
    for &parameter in Parameter::ALL.iter().filter(|key| !searched.contains(key)) {
        let is_open = with_tool.get(parameter).is_none()
            && parameter
                .alternative()
                .is_none_or(|other| with_tool.get(other).is_none())
            && job.search.range(parameter).is_none();
        if let Some(axis) = job.grid.axis(parameter).filter(|_| is_open) {
            let diameter_mm = job
                .get(Parameter::Diameter)
                .or(with_tool.get(Parameter::Diameter));
            let most = diameter_mm
                .filter(|_| parameter == Parameter::Ae)
                .unwrap_or(f64::MAX);
            let middle = rounded(axis.sample(0.5), 6).min(most);
            job.set(parameter, middle);
            changes.push(Code::ValueAssumed.says(format!(
                "[{}] has no {parameter}, so the optimum is for {middle}, in the middle of the grid",
                parameter.section()
            )));
        }
    }
    Ok((job, changes))
}

/// Turns "the data cannot determine this" into a warning.
fn if_determined<T>(
    result: Result<T>,
    what: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<T>> {
    let cause = match result {
        Ok(value) => return Ok(Some(value)),
        Err(Error::Data(DataError::Model(cause))) => cause.to_string(),
        Err(Error::Data(DataError::MixedCriteria { .. })) => "the grid varies vb_max".to_owned(),
        Err(Error::Data(_)) => "the grid has too few usable points".to_owned(),
        Err(error) => return Err(error),
    };
    diagnostics.push(Code::NoModel.says(format!("no {what}: {cause}")));
    Ok(None)
}

fn parameters_at(setup: &Setup, at: CuttingData) -> Parameters {
    let mut parameters = setup.job().parameters;
    parameters.extend([
        (Parameter::Vc, at.vc_m_min),
        (Parameter::Fz, at.fz_mm),
        (Parameter::Ap, at.ap_mm),
        (Parameter::Ae, at.ae_mm),
    ]);
    parameters
}

/// Colding's model of virtual tests over the searched speeds and feeds, at the depths of `at`.
fn colding_at(
    setup: &Setup,
    simulator: &Simulator,
    decision: &Decision,
    mut at: CuttingData,
) -> Result<FitReport> {
    let (low, high) = (decision.search().low, decision.search().high);
    let level = |low: f64, high: f64, step: u32| {
        low * libm::pow(high / low, f64::from(step) / f64::from(COLDING_LEVELS - 1))
    };
    let (mut tests, mut conditions) = (Vec::new(), Vec::new());
    for (speed, feed) in itertools::iproduct!(0..COLDING_LEVELS, 0..COLDING_LEVELS) {
        (at.vc_m_min, at.fz_mm) = (
            level(low.vc_m_min, high.vc_m_min, speed),
            level(low.fz_mm, high.fz_mm, feed),
        );
        let test = Conditions {
            parameters: parameters_at(setup, at),
            ..Conditions::of_job(setup.job())
        };
        if let (Ok(result), Ok(chip)) = (
            simulator.evaluate(&setup.point(&test.parameters)),
            test.chip(),
        ) {
            tests.push(LifeTest::new(at.vc_m_min, result.life_min, chip));
            conditions.push(test);
        }
    }
    let mut options = FitOptions::default();
    options.vb_max_mm = Some(setup.point(&parameters_at(setup, at)).tool.vb_max_mm);
    let mut report = FitReport::of_tests(&tests, &options)?;
    report.conditions = Conditions::shared_by(&conditions);
    report.conditions.grade = Some(simulator.grade().name().to_owned());
    report.conditions.material = Some(simulator.material().name().to_owned());
    report.mark_simulated(setup.is_calibrated());
    Ok(report)
}

crate::warned::warned!(Study);
