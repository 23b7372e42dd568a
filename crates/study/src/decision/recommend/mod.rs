//! Cutting data from a material and a tool alone.

mod next_test;
mod quiet;
mod solve;
mod strategy;
mod table;

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, add_new, messages};
use chipload_decide::{CuttingData, Error, Limit, Objective, Search, Variable};
use chipload_io::Parameter::{self, Ae, Ap, Feed, FluteLength, Fz, Rpm, Stickout, Vc};
use chipload_io::{Coolant, Job};
use chipload_physics::Simulator;
use serde::Serialize;

pub use next_test::NextTest;
pub use strategy::Strategy;
pub use table::{ToolTable, ToolTableRow};

use super::beam::Beam;
use super::chips::Chips;
use super::{BestCuttingData, Decision, DecisionError, Outcome, model, stated_cut};
use crate::setup::flat_edge_height_mm;
use crate::{Conditions, DefaultUsed, Result, SavedModel, Setup};
use solve::{Lowered, Solver, Start};

/// What to recommend. The job gives the rest, and its speed and feed are not used.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RecommendRequest {
    /// Without one, every strategy that suits the tool is given, unless the job has a depth.
    /// With one, only the depths that `[search]` holds are kept.
    pub strategy: Option<Strategy>,
}

/// The cutting data for one way to use the tool.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StrategyAnswer {
    /// `None` if both depths were given.
    pub strategy: Option<Strategy>,
    /// The cutting data, or the limits in conflict.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// What to measure in a real cut at these data.
    pub next_test: Option<NextTest>,
    /// The flank wear that ends the life.
    pub vb_max_mm: f64,
    /// The problem around the answer, for a map of speed and feed.
    #[serde(skip)]
    pub decision: Decision,
}

/// The result of `chipload recommend`. In JSON, the keys of the first answer also stand at the top.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Recommendation {
    /// The first of the strategies that has an answer.
    #[serde(flatten)]
    pub first: StrategyAnswer,
    /// Every strategy that was asked for.
    pub strategies: Vec<StrategyAnswer>,
    /// The tool.
    pub tool: chipload_physics::Tool,
    /// What to know before trusting any of them.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// A job with the grade and the coolant that suit its material.
struct Suited {
    setup: Setup,
    model: Option<SavedModel>,
    diagnostics: Vec<Diagnostic>,
}

impl Suited {
    fn new(job: &Job) -> Result<Self> {
        let (mut job, mut assumed) = (job.clone(), Vec::new());
        // A tool file may settle the grade.
        let (_, mut diagnostics) = crate::load_tool(&mut job)?;
        let model = model::life_model(&job, &mut diagnostics)?;
        if let Some(model) = &model {
            model::fit_job_to(model, &mut job, &mut diagnostics)?;
        }
        let class = crate::setup::material_in_job(&job)?.class();
        if job.grades.is_empty() && job.calibration.is_none() {
            let grade = crate::setup::suited_grade(class);
            job.grades.push(grade.to_owned());
            assumed.push(DefaultUsed::word("grade", grade));
        }
        let mut setup = Setup::new(&job)?;
        if setup.is_too_soft_for(&setup.point(&setup.job().parameters)) {
            let grade = setup.simulator().grade().name().to_owned();
            return Err(DecisionError::ToolTooSoft { grade }.into());
        }
        if job.cut.coolant.is_none() {
            let by_class = if setup.simulator().grade().is_steel() {
                Some(chipload_physics::Coolant::Flood)
            } else {
                class.map(|class| class.usual_coolant())
            };
            let tested = setup
                .calibration_cuts()
                .iter()
                .find_map(|cut| Some(cut.life()?.0.cut.coolant));
            let coolant = tested
                .or(by_class)
                .and_then(Coolant::of_simulated)
                .unwrap_or(Coolant::Dry);
            setup = setup.with_coolant(coolant);
            assumed.push(DefaultUsed::word("coolant", &coolant.to_string()));
        }
        diagnostics.extend(setup.first_grade_warning());
        Ok(Self {
            setup: assumed.into_iter().fold(setup, Setup::noting),
            model,
            diagnostics,
        })
    }

    /// The tool as a beam, its chips, and the deepest that it can cut.
    fn tool(&self, ap_mm: f64) -> Result<(chipload_physics::Tool, Beam, Chips, f64)> {
        let (job, simulator) = (self.setup.job(), self.setup.simulator());
        self.setup.require(&[Vc, Fz, Ap, Ae])?;
        let point = self.setup.point(&job.parameters);
        let beam = Beam::new(job, point.tool, Some(simulator.grade()), ap_mm);
        let reach_mm = job
            .get(FluteLength)
            .or(flat_edge_height_mm(&point.tool))
            .unwrap_or(f64::MAX)
            .min(beam.stickout_mm);
        Ok((
            point.tool,
            beam,
            Chips::new(job, Some(simulator), point, beam),
            reach_mm,
        ))
    }

    /// `held` is vc, fz, ap and ae, as far as the user has given them.
    fn answer(&self, strategy: Option<Strategy>, held: [Option<f64>; 4]) -> Result<StrategyAnswer> {
        let (job, [vc_m_min, fz_mm, ap, ae]) = (self.setup.job(), held);
        if let Some((what, ap_mm, length_mm)) = [FluteLength, Stickout]
            .into_iter()
            .find_map(|what| Some((what, ap?, job.get(what).filter(|&mm| Some(mm) < ap)?)))
        {
            return Err(DecisionError::TooDeep {
                ap_mm,
                what,
                length_mm,
            }
            .into());
        }
        let (tool, beam, chips, reach_mm) = self.tool(ap.unwrap_or(0.0))?;
        let style = strategy.unwrap_or(Strategy::Side);
        // A slot goes as deep as the job's own limit allows.
        let slot_mm = job
            .limits
            .slot_depth_max_mm
            .filter(|mm| style == Strategy::Slot && mm.is_finite())
            .unwrap_or(chips.usual_slot_depth_mm());
        let [ap_mm, ae_mm] = style.depths_mm(&tool, &beam, slot_mm, chips.depth_share());
        let ae_mm = ae_mm.min(
            style
                .stepover_mm(&tool, job.limits.ra_max_um)
                .unwrap_or(ae_mm),
        );
        let lowered = match (ap, ae) {
            (None, None) if style.is_narrow(&tool) => Lowered::Both,
            (None, _) => Lowered::Depth,
            (Some(_), None) if style != Strategy::Slot => Lowered::Width,
            _ => Lowered::Feed,
        };
        let start = Start {
            ap_mm: ap.unwrap_or(ap_mm.min(reach_mm)),
            ae_mm: ae.unwrap_or(ae_mm),
            lowered,
            vc_m_min,
            fz_mm,
            fastest_m_min: job.search.range(Vc).map(|range| range[1]),
        };
        let mut job = job.clone();
        if ae.is_none() {
            job.parameters.clear(Ae);
        }
        let solve = |start: Start| {
            let search = Search::held_at(CuttingData::new(
                1.0,
                1e-3 * start.ae_mm,
                start.ap_mm,
                start.ae_mm,
            ));
            let mut decision =
                Decision::held(job.clone(), self.setup.clone(), self.model.clone(), search)?;
            decision.aim_at_usual(style, start);
            let chips = decision
                .constraints
                .chips
                .as_ref()
                .ok_or(crate::SetupError::Turning)?;
            let solved = Solver::new(&decision, chips, start).solve();
            Ok::<_, crate::Error>((decision, solved))
        };
        let (mut decision, mut solved) = solve(start)?;
        // If even the smallest cut bends the tool more than usual, it may still keep the limits themselves.
        if let Err(Error::Infeasible(conflict)) = &solved
            && lowered != Lowered::Feed
        {
            let smallest = conflict.nearest.cut;
            let at_limits = solve(Start {
                ap_mm: smallest.ap_mm,
                ae_mm: smallest.ae_mm,
                fz_mm: Some(smallest.fz_mm),
                lowered: Lowered::Feed,
                ..start
            })?;
            if at_limits.1.is_ok() {
                (decision, solved) = at_limits;
                decision.diagnostics.push(Code::SlenderTool.says("even this smallest cut bends the tool more than usual: hold it shorter, or take a spring pass"));
            }
        }
        let at = match &solved {
            Ok((point, _)) => point.cut,
            Err(Error::Infeasible(conflict)) => conflict.nearest.cut,
            Err(error) => return Err(error.clone().into()),
        };
        if ap.is_none() && at.ap_mm > 0.95 * beam.stickout_mm {
            decision.diagnostics.push(Code::NearHolder.says("ap is the whole stick-out, so the holder may touch the work: check the clearance, or give ‹flute_length›"));
        }
        decision.constraints.search = Search::held_at(at)
            .vary(Variable::Vc, 0.4 * at.vc_m_min, 2.0 * at.vc_m_min)
            .vary(Variable::Fz, 0.25 * at.fz_mm, 2.5 * at.fz_mm);
        let outcome = match solved {
            Err(Error::Infeasible(conflict)) => decision.no_answer(conflict),
            solved => {
                solved.map(|(point, binding)| decision.answer(Objective::Time, point, binding))?
            }
        };
        Ok(StrategyAnswer {
            strategy,
            next_test: outcome.best().map(NextTest::of),
            vb_max_mm: tool.vb_max_mm,
            outcome,
            decision,
        })
    }

    fn recommend(&self, request: &RecommendRequest) -> Result<Recommendation> {
        let job = self.setup.job();
        let searched = |parameter| {
            job.search
                .range(parameter)
                .filter(|[low, high]| low == high)
                .map(|range| range[0])
        };
        let depth = |parameter: Parameter| {
            searched(parameter).or(job.get(parameter).filter(|_| request.strategy.is_none()))
        };
        let held = [searched(Vc), searched(Fz), depth(Ap), depth(Ae)];
        let (tool, beam, _, reach_mm) = self.tool(0.0)?;
        let strategies = match (request.strategy, held[2], held[3]) {
            (Some(strategy), ..) => vec![Some(strategy)],
            (None, None, None) => Strategy::suiting(&tool, &beam, reach_mm)
                .into_iter()
                .map(Some)
                .collect(),
            (None, Some(_), Some(_)) => vec![None],
            (None, ..) => vec![Strategy::suiting(&tool, &beam, reach_mm).first().copied()],
        };
        let strategies = strategies
            .into_iter()
            .map(|strategy| self.answer(strategy, held))
            .collect::<Result<Vec<_>>>()?;
        let first = strategies
            .iter()
            .find(|answer| answer.outcome.best().is_some())
            .unwrap_or(&strategies[0])
            .clone();
        let mut diagnostics = self.diagnostics.clone();
        add_new(
            &mut diagnostics,
            first.outcome.diagnostics().iter().cloned(),
        );
        for answer in strategies
            .iter()
            .filter(|answer| answer.outcome.best().is_some())
        {
            let is_new = |own: &&Diagnostic| {
                own.code() == Code::DefaultLimit
                    || diagnostics.iter().all(|said| said.code() != own.code())
            };
            let label = |own: &Diagnostic| {
                answer
                    .strategy
                    .filter(|_| own.code() != Code::DefaultLimit)
                    .map_or(own.clone(), |strategy| own.about(strategy))
            };
            let more: Vec<_> = answer
                .outcome
                .diagnostics()
                .iter()
                .filter(is_new)
                .map(label)
                .collect();
            add_new(&mut diagnostics, more);
        }
        Ok(Recommendation {
            first,
            strategies,
            tool,
            warnings: messages(&diagnostics),
            diagnostics,
        })
    }
}

impl Decision {
    /// A default limit is where danger starts. A recommendation keeps the usual distance from it.
    fn aim_at_usual(&mut self, strategy: Strategy, start: Start) {
        let constraints = &mut self.constraints;
        if constraints.limits.life_min.is_none() && start.vc_m_min.is_none() {
            constraints.default_life(super::DEFAULT_LIFE_MIN);
        }
        if start.fz_mm.is_none() {
            constraints.scale_default(Limit::Chip, constraints.usual_chip_share);
        }
        constraints.chips.iter_mut().for_each(|chips| {
            chips.depth_is_given = !matches!(start.lowered, Lowered::Depth | Lowered::Both)
        });
        if start.lowered != Lowered::Feed {
            constraints.scale_bending(strategy.bending_shares());
        }
    }
}

impl Recommendation {
    /// Cutting data for the job's material, tool and machine.
    pub fn new(job: &Job, request: &RecommendRequest) -> Result<Self> {
        Suited::new(job)?.recommend(request)
    }

    /// The same on a simulator with other constants, for the scoreboard.
    #[doc(hidden)]
    pub fn on_simulator(job: &Job, simulator: Simulator) -> Result<Self> {
        let suited = Suited::new(job)?;
        Suited {
            setup: suited.setup.with_simulator(simulator),
            ..suited
        }
        .recommend(&RecommendRequest::default())
    }

    /// The first answer, or an error that names the limits in conflict.
    pub fn best(&self) -> Result<&BestCuttingData> {
        match &self.first.outcome {
            Outcome::Best(best) => Ok(best),
            Outcome::Infeasible(none) => Err(none.to_error()),
        }
    }
}

/// `setup` with the recommended speed and feed, where neither the job nor `supplied` has them. If the
/// tool or a depth is missing too, it stays as it is.
pub(crate) fn with_starting_data(mut setup: Setup, supplied: &[Parameter]) -> Result<Setup> {
    let job = setup.job();
    let lacks = |either: [Parameter; 2]| {
        either
            .iter()
            .all(|&key| job.get(key).is_none() && !supplied.contains(&key))
    };
    let missing = [(Vc, lacks([Vc, Rpm])), (Fz, lacks([Fz, Feed]))];
    if missing.iter().all(|entry| !entry.1) || setup.require(&[Vc, Fz]).is_err() {
        return Ok(setup);
    }
    let suited = Suited {
        setup: setup.clone(),
        model: None,
        diagnostics: Vec::new(),
    };
    let at = match suited
        .answer(None, stated_cut(&Conditions::of_job(job)))?
        .outcome
    {
        Outcome::Best(best) => best.point.cut,
        Outcome::Infeasible(none) => none.nearest_miss.cut,
    };
    for ((parameter, _), value) in missing
        .into_iter()
        .zip([at.vc_m_min, at.fz_mm])
        .filter(|(entry, _)| entry.1)
    {
        setup = setup.assuming(parameter, rounded(value, 3));
    }
    Ok(setup)
}

crate::warned::warned!(Recommendation);
