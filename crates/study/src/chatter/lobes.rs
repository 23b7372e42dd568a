//! The limit of chatter against spindle speed.

use std::f64::consts::PI;

use chipload_chatter::Mode;
use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic};
use chipload_decide::{Lobes, Objective, Variable};
use chipload_io::Job;
use chipload_io::Parameter::{Ap, Fz, Rpm, Stickout, Vc};
use chipload_physics::{OperatingPoint, Simulator};
use rayon::prelude::*;
use serde::Serialize;

use super::optimum::{LobeOptimum, decision};
use super::{ChatterError, ChatterTest, RoughDepth, Stability, TapTest, heard, rough};
use crate::setup::PointBuilder;
use crate::{Conditions, Decision, Result, Setup, Warned};

const SPEEDS: usize = 400;
const MOST_SPEEDS: usize = 10_000;
/// Without a machine, the diagram ends here at the latest.
const FASTEST_RPM: f64 = 30_000.0;
/// A test cut is worth making if it would be this much deeper than what is safe now.
const WORTH_TRYING: f64 = 1.15;

/// What to work out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LobesRequest {
    /// The speeds to give limits for. Without any, they are those of the diagram.
    pub at_rpm: Vec<f64>,
    /// Whether to make the diagram even so, as a chart needs it.
    pub needs_diagram: bool,
    /// The frequency of chatter that was heard.
    pub heard_hz: Option<f64>,
}

/// The limit at one speed.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct LobeLimit {
    /// Spindle speed.
    pub rpm: f64,
    /// The limit for the modes and the coefficients as they are given. Test cuts do not move it.
    pub ap_limit_mm: f64,
    /// The depth that is stable 19 times in 20, given their doubt and the test cuts.
    pub ap_safe_mm: f64,
    /// The depth that is stable half of the time.
    pub ap_likely_mm: f64,
    /// The depth that is stable once in 20 times.
    pub ap_highest_mm: f64,
}

/// The test cut that promises most. It is as likely to chatter as not.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct NextCut {
    /// Spindle speed.
    pub rpm: f64,
    /// Axial depth.
    pub ap_mm: f64,
}

/// The result of `chipload lobes`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LobesReport {
    /// The tool.
    pub tool: chipload_physics::Tool,
    /// Radial depth.
    pub ae_mm: f64,
    /// Where the cut lies on the cutter.
    pub direction: chipload_physics::Direction,
    /// The feed at which the simulator gave the coefficients; `None` if they were given.
    pub fz_mm: Option<f64>,
    /// The tangential coefficient; `None` without `[dynamics]`.
    pub kt_mpa: Option<f64>,
    /// The radial one.
    pub kr_mpa: Option<f64>,
    /// The modes in x and in y.
    pub modes: [Vec<Mode>; 2],
    /// The tap tests in x and in y.
    pub taps: [Option<TapTest>; 2],
    /// At the speeds that were asked for, or else at those of the diagram.
    pub limits: Vec<LobeLimit>,
    /// At evenly spaced speeds.
    #[serde(skip)]
    pub diagram: Vec<LobeLimit>,
    /// The tops of the safe depth in the diagram, the fastest first.
    pub peaks: Vec<LobeLimit>,
    /// The test cuts that were used.
    pub tests: Vec<ChatterTest>,
    /// The next one to make.
    pub next_cut: Option<NextCut>,
    /// It needs a material.
    pub optimum: Option<LobeOptimum>,
    /// Without `[dynamics]`: the rough depth at the tool's own stick-out, and then at others.
    pub rough_depths: Vec<RoughDepth>,
    /// The speeds at which the heard chatter should stop, the fastest first.
    pub speeds_to_try_rpm: Vec<f64>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

/// The job's cut. Its speed and its depth may be missing, and its feed is then the usual one.
fn template(job: &Job, simulator: Option<&Simulator>) -> Result<OperatingPoint> {
    let (builder, mut parameters) = (PointBuilder::new(job)?, job.parameters);
    builder.require(&parameters, &[Vc, Fz, Ap])?;
    let (diameter_mm, fz_mm) = (
        builder.point(&parameters).tool.diameter_mm,
        Conditions::of_job(job).feed_mm(),
    );
    parameters.extend([
        (Vc, 100.0),
        (Fz, fz_mm.unwrap_or(1e-3 * diameter_mm)),
        (Ap, 0.5 * diameter_mm),
    ]);
    let mut point = builder
        .checked_point(&parameters)
        .map_err(|error| error.in_job(job))?;
    point.cut.fz_mm = fz_mm
        .or(simulator
            .and_then(|simulator| simulator.usual_feed_mm(&point))
            .map(|mm| rounded(mm, 2)))
        .unwrap_or(point.cut.fz_mm);
    Ok(point)
}

impl LobesReport {
    /// Without `[dynamics]`, the job gives a rough depth for all speeds, and no best speed.
    pub fn new(job: &Job, request: &LobesRequest) -> Result<Self> {
        if request.at_rpm.len() > MOST_SPEEDS {
            return Err(ChatterError::TooMany {
                count: request.at_rpm.len(),
                what: "speeds",
                most: MOST_SPEEDS,
            }
            .into());
        }
        request
            .at_rpm
            .iter()
            .chain(&request.heard_hz)
            .try_for_each(|&value| {
                Rpm.check(value)
                    .map(drop)
                    .map_err(|_| ChatterError::NotPositive { value })
            })?;
        let mut job = job.clone();
        let (_, diagnostics) = crate::load_tool(&mut job)?;
        let setup = job
            .material
            .as_ref()
            .map(|_| Setup::new(&job))
            .transpose()?;
        let simulator = setup.as_ref().map(Setup::simulator);
        let point = template(&job, simulator)?;
        let range_rpm @ [_, top_rpm] = crate::decision::spindle_range_rpm(&job)?;
        let mut report = Self {
            tool: point.tool,
            ae_mm: point.cut.ae_mm,
            direction: point.cut.direction,
            fz_mm: Some(point.cut.fz_mm),
            kt_mpa: None,
            kr_mpa: None,
            modes: Default::default(),
            taps: Default::default(),
            limits: Vec::new(),
            diagram: Vec::new(),
            peaks: Vec::new(),
            tests: Vec::new(),
            next_cut: None,
            optimum: None,
            rough_depths: Vec::new(),
            speeds_to_try_rpm: Vec::new(),
            diagnostics: Vec::new(),
            warnings: Vec::new(),
        };
        report.warn(diagnostics);
        if let Some(heard_hz) = request.heard_hz {
            let (speeds_rpm, caution) =
                heard::speeds_to_try_rpm(&job, heard_hz, point.tool.teeth, range_rpm);
            report.speeds_to_try_rpm = speeds_rpm;
            report.warn(caution);
        }
        let Some(dynamics) = &job.dynamics else {
            if simulator.is_some() || request.heard_hz.is_none() {
                report.add_rough_depths(&job, simulator, &point, &request.at_rpm)?;
            }
            return Ok(report);
        };
        let needs_diagram = request.at_rpm.is_empty() || request.needs_diagram;
        let decision = simulator
            .filter(|_| needs_diagram)
            .map(|simulator| decision(&job, simulator, &point, top_rpm.unwrap_or(FASTEST_RPM)))
            .transpose()?;
        let stability = match decision.as_ref().and_then(Decision::stability) {
            Some(stability) => stability.clone(),
            None => Stability::new(&job, dynamics, simulator, point)?.into(),
        };
        report.warn(stability.diagnostics.clone());
        let [kt_mpa, kr_mpa] = stability.coefficients.at(&point);
        (report.kt_mpa, report.kr_mpa, report.fz_mm) = (
            Some(kt_mpa),
            Some(kr_mpa),
            report.fz_mm.filter(|_| !stability.coefficients.is_given()),
        );
        (report.modes, report.taps, report.tests) = (
            stability.modes.clone(),
            stability.taps.clone(),
            stability.tests.clone(),
        );
        report.limits = limits(&stability, &point, &request.at_rpm);
        if needs_diagram {
            report.add_diagram(&job, &stability, &point, decision.as_ref(), top_rpm)?;
        }
        let best_rpm = report.optimum.as_ref().and_then(|best| best.point.rpm);
        let rpm = request
            .at_rpm
            .iter()
            .copied()
            .chain(best_rpm)
            .reduce(f64::min)
            .or(report.diagram.last().map(|limit| limit.rpm));
        report.warn(rpm.and_then(|rpm| stability.damping_caution(rpm)));
        Ok(report)
    }

    fn add_rough_depths(
        &mut self,
        job: &Job,
        simulator: Option<&Simulator>,
        point: &OperatingPoint,
        at_rpm: &[f64],
    ) -> Result<()> {
        let own_mm = job
            .get(Stickout)
            .unwrap_or(crate::decision::usual_stickout_mm(job, point.tool));
        let others = [0.6, 0.8, 1.25, 1.6].map(|share| rounded(share * own_mm, 2));
        self.rough_depths = [own_mm]
            .into_iter()
            .chain(others)
            .map(|mm| rough::depth(job, simulator, point, mm))
            .collect::<Result<_>>()?;
        let ap_mm = self.rough_depths[0].ap_mm;
        let limit = |&rpm| LobeLimit {
            rpm,
            ap_limit_mm: ap_mm,
            ap_safe_mm: ap_mm / rough::DOUBT_FACTOR,
            ap_likely_mm: ap_mm,
            ap_highest_mm: ap_mm * rough::DOUBT_FACTOR,
        };
        self.limits = at_rpm.iter().map(limit).collect();
        self.warn([Code::DynamicsInDoubt.says("the job has no [dynamics], so the depth is estimated from a bar in a holder, and may be several times off. A best speed needs a tap test")]);
        Ok(())
    }

    /// The job's own range of speeds; or else up to the machine's top speed, and not far above the optimum or the widest lobe.
    fn range_rpm(&self, job: &Job, first_lobe_rpm: f64, top_rpm: Option<f64>) -> [f64; 2] {
        let stated = crate::ranges::speed_and_feed(job)[0].filter(|[low, high]| low < high);
        if let Some(speeds) = stated {
            return speeds.map(|vc_m_min| 1000.0 * vc_m_min / (PI * self.tool.diameter_mm));
        }
        let useful_rpm = self
            .optimum
            .as_ref()
            .and_then(|best| best.point.rpm)
            .map_or(1.25 * first_lobe_rpm, |rpm| 2.0 * rpm);
        let high_rpm = rounded(useful_rpm, 2).min(top_rpm.unwrap_or(FASTEST_RPM));
        let marked = self
            .tests
            .iter()
            .map(|test| test.rpm)
            .chain(self.limits.iter().map(|limit| limit.rpm))
            .chain(Conditions::of_job(job).rpm());
        marked.fold([0.2 * high_rpm, high_rpm], |[low, high], rpm| {
            [low.min(0.95 * rpm), high.max(rpm)]
        })
    }

    fn add_diagram(
        &mut self,
        job: &Job,
        stability: &Stability,
        point: &OperatingPoint,
        decision: Option<&Decision>,
        top_rpm: Option<f64>,
    ) -> Result<()> {
        let outcome = decision
            .map(|decision| decision.optimize(Objective::Time))
            .transpose()?;
        self.optimum = outcome
            .as_ref()
            .and_then(|outcome| outcome.best())
            .map(|best| LobeOptimum {
                point: best.point.clone(),
                binding: best.binding.clone(),
                life_limit_rpm: None,
                power_limit: Vec::new(),
            });
        if let Some(crate::Outcome::Infeasible(none)) = &outcome {
            self.warn([
                Code::LimitBroken.says(format!("no optimum is shown, as there is {}", none.error))
            ]);
        }
        let [low_rpm, high_rpm] = self.range_rpm(
            job,
            stability.system(point, [1.0; 2]).rpm_at_cycles(1.0),
            top_rpm,
        );
        let speeds: Vec<f64> = (0..SPEEDS)
            .map(|step| low_rpm + (high_rpm - low_rpm) * step as f64 / (SPEEDS - 1) as f64)
            .collect();
        stability.corners_rpm(
            &crate::decision::cutting_data_of(point),
            [low_rpm, high_rpm],
        );
        self.diagram = limits(stability, point, &speeds);
        if let Some((optimum, decision)) = self.optimum.as_mut().zip(decision) {
            optimum.add_limits(decision, &speeds);
        }
        let is_top = |own: &&LobeLimit| {
            let near = || {
                self.diagram
                    .iter()
                    .filter(|other| (other.rpm / own.rpm - 1.0).abs() < 0.06)
            };
            near().all(|other| other.ap_safe_mm <= own.ap_safe_mm)
                && near().any(|other| other.ap_safe_mm < 0.97 * own.ap_safe_mm)
                && own.rpm > low_rpm
        };
        self.peaks = self.diagram.iter().rev().filter(is_top).copied().collect();
        self.next_cut = self.most_promising(decision, top_rpm);
        if self.limits.is_empty() {
            self.limits = self.diagram.clone();
        }
        Ok(())
    }

    /// The likely limit that removes most within the other limits, if it beats what is safe now.
    fn most_promising(&self, decision: Option<&Decision>, top_rpm: Option<f64>) -> Option<NextCut> {
        let usable = || {
            self.diagram
                .iter()
                .filter(|limit| top_rpm.is_none_or(|top| limit.rpm <= top))
        };
        let safe = match &self.optimum {
            Some(best) => best.point.rpm? * best.point.cut.ap_mm,
            None => usable()
                .map(|limit| limit.rpm * limit.ap_safe_mm)
                .fold(0.0, f64::max),
        };
        let is_new = |cut: &NextCut| {
            self.tests.iter().all(|test| {
                (test.rpm / cut.rpm - 1.0).abs() > 0.01
                    || (test.ap_mm / cut.ap_mm - 1.0).abs() > 0.1
            })
        };
        let keeps_the_rest = |cut: &NextCut| {
            decision
                .zip(self.optimum.as_ref())
                .is_none_or(|(decision, best)| {
                    let (mut problem, own) = (decision.problem(), best.point.cut);
                    problem.lobes = None;
                    let at = own.with(Variable::Ap, cut.ap_mm).with(
                        Variable::Vc,
                        own.vc_m_min * cut.rpm / best.point.rpm.unwrap_or(cut.rpm),
                    );
                    cut.ap_mm <= decision.search().high.ap_mm
                        && problem.assess(&at).is_some_and(|point| point.is_feasible())
                })
        };
        let depths = |limit: &LobeLimit| {
            [
                limit.ap_likely_mm,
                limit.ap_likely_mm.midpoint(limit.ap_safe_mm),
            ]
            .map(|mm| NextCut {
                rpm: rounded(limit.rpm, 3),
                ap_mm: rounded(mm, 2),
            })
        };
        let mut cuts: Vec<_> = usable()
            .flat_map(depths)
            .filter(|cut| cut.rpm * cut.ap_mm > WORTH_TRYING * safe && is_new(cut))
            .collect();
        cuts.sort_by(|a, b| (b.rpm * b.ap_mm).total_cmp(&(a.rpm * a.ap_mm)));
        cuts.into_iter().find(keeps_the_rest)
    }
}

fn limits(stability: &Stability, point: &OperatingPoint, speeds_rpm: &[f64]) -> Vec<LobeLimit> {
    let system = stability.system(point, stability.coefficients.at(point));
    let nominal: Vec<f64> = speeds_rpm
        .par_iter()
        .map(|&rpm| system.limit_mm(rpm))
        .collect();
    let limit = |(&rpm, ap_limit_mm): (&f64, f64)| {
        let depths = stability.depths(point, rpm);
        // The coarse curves can miss a thin unstable island.
        let ap_safe_mm = if stability.tests.is_empty() {
            depths.safe_mm.min(ap_limit_mm)
        } else {
            depths.safe_mm
        };
        LobeLimit {
            rpm,
            ap_limit_mm,
            ap_safe_mm,
            ap_likely_mm: depths.likely_mm,
            ap_highest_mm: depths.highest_mm,
        }
    };
    speeds_rpm.iter().zip(nominal).map(limit).collect()
}

crate::warned::warned!(LobesReport);
