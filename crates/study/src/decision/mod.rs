//! From a job to decisions: best cutting data, part cost, the choice of tool, and load forecasts.

mod anchor;
mod beam;
mod best;
mod breaches;
mod chips;
mod compare;
mod cost;
mod error;
mod forecast;
mod limits;
mod model;
mod optimization;
mod outcome;
mod ranges;
mod recommend;
mod roughness;
mod sources;
mod test_front;

use std::path::Path;
use std::sync::Arc;

use chipload_core::{Code, Diagnostic, add_new};
use chipload_decide::{ChipLimits, CuttingData, Lobes, Problem, Search};
use chipload_io::{Job, LifeBound, Parameter};

pub(crate) use beam::{tip_compliance_m_n, usual_reach_mm, usual_stickout_mm};
pub use best::best_of_grades;
pub(crate) use breaches::{ROUNDING, cutting_data_of, short_life};
pub(crate) use chips::BEYOND_USUAL;
pub use compare::{Contender, ToolComparison, compare_tools};
pub use cost::PartCosts;
pub use error::DecisionError;
pub use forecast::{JobForecast, LoadForecast, forecast};
pub use optimization::Optimization;
pub use outcome::{Basis, BestCuttingData, NoFeasiblePoint, Outcome, SurrogateCheck};
pub(crate) use recommend::with_starting_data;
pub use recommend::{
    NextTest, RecommendRequest, Recommendation, Strategy, StrategyAnswer, ToolTable, ToolTableRow,
};
pub use roughness::RoughnessSource;
pub use sources::LifeSource;
pub use test_front::{ProductiveTest, TestFront, test_front};

use crate::chatter::Stability;
use crate::{Conditions, DefaultUsed, Result, SavedModel, Setup};
use limits::Constraints;
pub(crate) use limits::{DEFAULT_LIFE_MIN, spindle_range_rpm};
use sources::Sources;

/// A job with one grade, ready to be judged at any cutting data.
///
/// ```
/// use chipload_decide::Objective;
/// use chipload_io::Job;
/// use chipload_study::Decision;
///
/// let text = "material = 'C45'
///     tool = { diameter = 10, teeth = 4 }
///     cut = { fz = 0.05, ap = 5, ae = 2 }
///     search = { vc = [30, 600] }
///     limits = { life_min = 60 }";
/// let job = Job::parse(text, "job.toml".as_ref())?;
/// let outcome = Decision::for_each_grade(&job)?[0].optimize(Objective::Time)?;
/// assert!(outcome.best().unwrap().point.life_min >= 60.0);
/// # Ok::<(), chipload_study::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decision {
    job: Job,
    sources: Sources,
    constraints: Constraints,
    roughness: RoughnessSource,
    stability: Option<Arc<Stability>>,
    diagnostics: Vec<Diagnostic>,
}

impl Decision {
    /// One decision for each grade of the job. A fitted model stands for one grade, so a job with
    /// `[life]` gives only one.
    pub fn for_each_grade(job: &Job) -> Result<Vec<Self>> {
        let mut job = job.clone();
        let (_, mut diagnostics) = crate::load_tool(&mut job)?;
        let model = model::life_model(&job, &mut diagnostics)?;
        if let Some(model) = &model {
            model::fit_job_to(model, &mut job, &mut diagnostics)?;
        }
        let of_grade = |grade: Option<&String>| {
            let mut job = job.clone();
            job.grades = Vec::from_iter(grade.cloned());
            let mut diagnostics = diagnostics.clone();
            let sources = Sources::new(&job, model.clone(), &mut diagnostics)?;
            let ranges = ranges::stated(&job, &sources)?;
            Self::new(job, sources, ranges, diagnostics)
        };
        (0..job.grades.len().max(1))
            .map(|index| of_grade(job.grades.get(index)))
            .collect()
    }

    fn new(
        job: Job,
        sources: Sources,
        ranges: (Search, ranges::Open),
        mut diagnostics: Vec<Diagnostic>,
    ) -> Result<Self> {
        sources.check(&job, &ranges.0)?;
        let constraints = Constraints::new(&job, &sources, ranges, &mut diagnostics)?;
        let roughness = RoughnessSource::new(&job, &sources, &mut diagnostics)?;
        let mut decision = Self {
            job,
            sources,
            constraints,
            roughness,
            stability: None,
            diagnostics,
        };
        decision.problem().validate()?;
        decision.learn_limits();
        if let Some(dynamics) = decision
            .job
            .dynamics
            .as_ref()
            .filter(|_| !decision.sources.is_turning())
        {
            let stability = Stability::new(
                &decision.job,
                dynamics,
                decision.sources.simulator(),
                decision.sources.point(&decision.search().low),
            )?;
            decision
                .diagnostics
                .extend(stability.diagnostics.iter().cloned());
            decision.stability = Some(stability.into());
        }
        Ok(decision)
    }

    /// A decision about the cuts in `search`, whatever ranges the job has.
    fn held(mut job: Job, setup: Setup, model: Option<SavedModel>, search: Search) -> Result<Self> {
        (job.grid, job.search) = Default::default();
        let sources = Sources::on(&job, Some(setup), model)?;
        Self::new(job, sources, (search, ranges::Open::default()), Vec::new())
    }

    /// The job as a problem: [`Problem::assess`] gives life, roughness, power and feasibility at
    /// any point.
    pub fn problem(&self) -> Problem<'_> {
        self.problem_with(&self.sources)
    }

    fn problem_with<'a>(&'a self, sources: &'a Sources) -> Problem<'a> {
        let mut problem = Problem::new(self.constraints.operation, sources);
        problem.speed_at = Some(sources);
        if sources.simulator().is_some() {
            problem.loads = Some(sources);
        }
        problem.roughness = self.roughness.law();
        problem.limits = self.constraints.limits.clone();
        problem.efficiency = self.constraints.efficiency;
        problem.chip_limits = self
            .constraints
            .chips
            .as_ref()
            .map(|chips| chips as &dyn ChipLimits);
        problem.lobes = self
            .stability
            .as_deref()
            .map(|stability| stability as &dyn Lobes);
        problem.cantilever = self.constraints.cantilever;
        problem.economics = self.constraints.economics;
        problem
    }

    pub(crate) fn stability(&self) -> Option<&Arc<Stability>> {
        self.stability.as_ref()
    }

    /// What the optimiser may change.
    pub fn search(&self) -> &Search {
        &self.constraints.search
    }

    /// The job's file.
    pub fn path(&self) -> &Path {
        self.job.path()
    }

    fn basis(&self) -> Basis {
        let simulator = self.sources.simulator();
        Basis {
            material: simulator
                .map(|simulator| simulator.material().name().to_owned())
                .or(self.job.material.clone()),
            grade: simulator
                .map(|simulator| simulator.grade().name().to_owned())
                .or(self.job.grades.first().cloned()),
            turning: self.sources.is_turning(),
            life_source: self.sources.life_source(),
            calibrated: self.sources.is_calibrated(),
            limit_on_lower_bound: self.job.limits.life_bound == Some(LifeBound::Lower),
            roughness: self.roughness.clone(),
            search: self.constraints.search,
            defaults: self
                .sources
                .defaults()
                .into_iter()
                .chain(self.default_stickout())
                .collect(),
            default_limits: self.constraints.defaults.clone(),
        }
    }

    pub(crate) fn default_stickout(&self) -> Option<DefaultUsed> {
        let beam = self.constraints.beam.filter(|_| {
            self.sources.simulator().is_some() && self.job.get(Parameter::Stickout).is_none()
        });
        Some(DefaultUsed::number(Parameter::Stickout, beam?.stickout_mm))
    }

    /// All that should be said with an answer at this point.
    fn cautions(&self, at: &CuttingData) -> Vec<Diagnostic> {
        let of_life = self.sources.cautions(at);
        let of_roughness = self.roughness.cautions(at, &self.constraints.operation);

        let mut diagnostics = self.diagnostics.clone();
        add_new(&mut diagnostics, of_life.into_iter().chain(of_roughness));
        diagnostics.extend(self.constraints.beam.and_then(|_| {
            crate::chatter::not_checked(&self.job, self.job.get(Parameter::Diameter)?, at.ap_mm)
        }));
        let operation = &self.constraints.operation;
        let (cusps_um, is_slot) = (
            operation.cusps_ra_um(at),
            self.job.get(Parameter::Diameter) <= Some(at.ae_mm),
        );
        let is_counted = self.roughness.law().is_none() && operation.least_ra_um(at) >= cusps_um;
        if !(is_slot || is_counted)
            && self
                .job
                .limits
                .ra_max_um
                .is_some_and(|most| cusps_um > most)
        {
            diagnostics.push(Code::RoughnessEstimated.says(format!(
                "if the floor is made in several passes, the cusps between them have Ra {cusps_um:.1} µm, which ra_max does not count"
            )));
        }
        diagnostics
    }
}

/// A number of `[tool]` or `[cut]` that has no default.
fn required(job: &Job, parameter: Parameter) -> Result<f64> {
    Ok(job
        .get(parameter)
        .ok_or_else(|| DecisionError::number(job, parameter))?)
}

/// vc, fz, ap and ae, as far as `conditions` state or imply them. Turning has no ae, and 1 stands in.
fn stated_cut(conditions: &Conditions) -> [Option<f64>; 4] {
    let ae_mm = if conditions.is_turning() {
        Some(1.0)
    } else {
        conditions.parameters.get(Parameter::Ae)
    };
    [
        conditions.vc_m_min(),
        conditions.feed_mm(),
        conditions.parameters.get(Parameter::Ap),
        ae_mm,
    ]
}

/// The job keys of [`chipload_decide::Variable::ALL`].
const VARIABLES: [Parameter; 4] = [Parameter::Vc, Parameter::Fz, Parameter::Ap, Parameter::Ae];

fn cutting_data(job: &Job, conditions: &Conditions) -> Result<CuttingData> {
    let stated = stated_cut(conditions);
    let value =
        |index: usize| stated[index].ok_or_else(|| DecisionError::number(job, VARIABLES[index]));
    Ok(CuttingData::new(value(0)?, value(1)?, value(2)?, value(3)?))
}
