//! One function for each command. Each takes values and returns a value, and writes no file.

use std::path::Path;

use chipload_core::{Code, Diagnostic};
use chipload_decide::Objective;
use chipload_io::{Grid, Input, Job, Sampling, Table, TableOptions, ToolLibrary};
use chipload_physics::{ChipZone, Grade, Material, OrthogonalCut, Simulator};
use chipload_study::{
    CalibrationReport, Conditions, CutReport, Decision, FitReport, FitRequest, LobesReport,
    LobesRequest, Optimization, PartCosts, Prediction, ProgramReport, ProgramRequest, Question,
    RealTestOptions, RealTests, RecommendRequest, Recommendation, RequestError, Result, SavedModel,
    Series, SeriesRequest, Setup, SetupError, Sweep, SweepArrays, ToolComparison, ToolTable,
    Warned, WearReport, WearRequest, card_text, compare_tools, fit_input, load_tool,
};
use serde::Serialize;

use crate::overrides::Overrides;
use crate::{CardList, CardText, ToolList};

/// The job that this TOML describes. A path in it is taken from the working folder.
pub fn job(toml: &str) -> Result<Job> {
    Ok(Job::parse(toml, Path::new("the job"))?)
}

/// Simulates the job's one cut.
pub fn cut(job: &Job) -> Result<CutReport> {
    CutReport::new(&Setup::new(job)?)
}

/// The chip zone of a dry, continuous cut.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrthogonalReport {
    /// The material card's name.
    pub material: String,
    /// The grade card's name.
    pub grade: String,
    /// What was asked.
    #[serde(flatten)]
    pub cut: OrthogonalCut,
    /// Its forces, stresses and temperatures.
    #[serde(flatten)]
    pub zone: ChipZone,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
}

/// Simulates the chip zone alone.
pub fn orthogonal(
    material: Material,
    grade: Grade,
    cut: OrthogonalCut,
) -> Result<OrthogonalReport> {
    let simulator = Simulator::new(material, grade);
    Ok(OrthogonalReport {
        material: simulator.material().name().to_owned(),
        grade: simulator.grade().name().to_owned(),
        cut,
        zone: simulator
            .orthogonal(&cut)
            .map_err(|status| SetupError::in_orthogonal(status, &cut))?,
        diagnostics: simulator
            .orthogonal_cautions(&cut)
            .iter()
            .map(Diagnostic::from)
            .collect(),
    })
}

/// Fits the job's simulator to a table of real tests.
pub fn calibrate(job: &Job, tests: &Input) -> Result<CalibrationReport> {
    calibrate_with(
        job,
        tests,
        &TableOptions::default(),
        &RealTestOptions::default(),
    )
}

/// As [`calibrate`], for a table that needs options to be read.
pub fn calibrate_with(
    job: &Job,
    tests: &Input,
    table: &TableOptions,
    options: &RealTestOptions,
) -> Result<CalibrationReport> {
    // A job may name the very calibration that is about to be made.
    let mut job = job.clone();
    let earlier = job
        .calibration
        .take()
        .filter(|earlier| job.input(earlier).path().is_none_or(Path::exists));
    let mut report = RealTests::of(tests, table, &job, options)?.calibrate()?;
    report.warn_first(earlier.map(|earlier| {
        Code::InputNotUsed.says(format!(
            "the tests in {} are not used: a calibration starts from the cards",
            earlier.display()
        ))
    }));
    Ok(report)
}

/// Makes a virtual test of each row of `at`, or else of each point of the job's grid.
pub fn series(job: &Job, at: Option<&Input>, request: &SeriesRequest) -> Result<Series> {
    let mut job = job.clone();
    if let Some(table) = at {
        job.grid = Grid::default();
        job.grid.sampling = Sampling::Table(crate::overrides::place(&mut job, table));
    }
    Series::new(Setup::new(&job)?, request)
}

/// Simulates every point of the job's grid, into arrays. [`Sweep`] writes a larger one to a file.
pub fn sweep(job: &Job) -> Result<SweepArrays> {
    Sweep::new(Setup::new(job)?, &TableOptions::default())?.arrays()
}

/// What `work` gives for the job with its tool file laid in, with any doubts about that file.
fn with_tool<T: Warned>(job: &Job, work: impl FnOnce(&Job) -> Result<T>) -> Result<T> {
    let mut job = job.clone();
    let (_, diagnostics) = load_tool(&mut job)?;
    let mut result = work(&job)?;
    result.warn_first(diagnostics);
    Ok(result)
}

/// Finds tool lives in a table of wear readings. The job supplies what the rows do not state.
pub fn wear(job: &Job, readings: &Table, request: &WearRequest) -> Result<WearReport> {
    with_tool(job, |job| WearReport::new(readings, job, request))
}

/// Fits a tool-life model to a table of tests, or to a sweep. The job supplies what the rows do not state.
pub fn fit(job: &Job, tests: &Input, request: &FitRequest) -> Result<FitReport> {
    with_tool(job, |job| fit_input(tests, job, request))
}

/// The job's tool and cut as conditions for a [`Question`], with any doubts about its tool file.
pub fn conditions(job: &Job) -> Result<(Conditions, Vec<Diagnostic>)> {
    let mut job = job.clone();
    let (_, diagnostics) = load_tool(&mut job)?;
    Ok((Conditions::of_job(&job), diagnostics))
}

/// Asks a fitted model for the life in the job's cut, or with `life_min` for the speed that gives that life.
pub fn predict(job: &Job, model: &SavedModel, life_min: Option<f64>) -> Result<Prediction> {
    with_tool(job, |job| {
        let mut question = Question::default();
        (question.conditions, question.life_min) = (Conditions::of_job(job), life_min);
        model.predict(&question)
    })
}

/// Finds the best cutting data within the job's limits, for each of its grades.
pub fn optimize(job: &Job, objective: Objective) -> Result<Optimization> {
    Optimization::new(job, objective)
}

/// Cutting data from the job's material, tool and machine alone.
pub fn recommend(job: &Job, request: &RecommendRequest) -> Result<Recommendation> {
    Recommendation::new(job, request)
}

/// The same for every tool of a `library`, with `overrides` laid over each.
pub fn recommend_for_library(
    job: &Job,
    library: &Input,
    overrides: &Overrides,
    request: &RecommendRequest,
) -> Result<ToolTable> {
    let job_for = |number: usize| {
        let mut overrides = overrides.clone();
        (overrides.tool, overrides.pick) = (Some(library.clone()), Some(number.to_string()));
        overrides.over_recommendation(job.clone())
    };
    ToolTable::new(&ToolLibrary::of(library)?, job_for, request)
}

/// The time and cost of a part with the job's first grade, at the speed that gives `life_min` or else at the job's own.
pub fn cost(job: &Job, life_min: Option<f64>) -> Result<PartCosts> {
    let decisions = Decision::for_each_grade(job)?;
    let mut costs = decisions[0].costs(life_min)?;
    let several = "the job names several grades, and the first is used: choose with ‹grade›";
    costs.warn_first((decisions.len() > 1).then(|| Code::SeveralGrades.says(several)));
    Ok(costs)
}

/// Compares two tools by part cost. They are two jobs of one grade each, or one job with two grades.
pub fn compare(jobs: &[Job]) -> Result<ToolComparison> {
    let decisions = jobs
        .iter()
        .map(Decision::for_each_grade)
        .collect::<Result<Vec<_>>>()?
        .concat();
    match &decisions[..] {
        [a, b] => compare_tools(a, b),
        others => Err(RequestError::NotTwoTools {
            tools: others.len(),
        }
        .into()),
    }
}

/// Loads, limits and tool life along an NC program. [`ProgramReport::new`] also tells its progress.
pub fn program(job: &Job, program: &Input, request: &ProgramRequest) -> Result<ProgramReport> {
    ProgramReport::new(program, job, request, |_, _| ())
}

/// The depth that is safe from chatter, against spindle speed.
pub fn lobes(job: &Job, request: &LobesRequest) -> Result<LobesReport> {
    LobesReport::new(job, request)
}

/// The cards that come with the program.
pub fn materials() -> CardList {
    CardList {
        materials: Material::all_built_in(),
        grades: Grade::all_built_in(),
    }
}

/// The built-in card called `name`, or else the card at that path, which is checked.
pub fn card(name: &str) -> Result<CardText> {
    let (name, card) = card_text(name, Path::new(name))?;
    Ok(CardText { name, card })
}

/// The tools of a tool file.
pub fn tools(file: &Input) -> Result<ToolList> {
    Ok(ToolList {
        library: ToolLibrary::of(file)?,
    })
}
