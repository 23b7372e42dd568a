//! The best speed and depth in a diagram of lobes, and the other limits there.

use chipload_decide::{Assessment, Limit, Variable};
use chipload_io::Job;
use chipload_io::Parameter::{Ap, Feed, FluteLength, Fz, Rpm, Vc};
use chipload_physics::{OperatingPoint, Simulator};
use serde::Serialize;

use crate::{Decision, Result};

/// The speed and the depth that remove most within all limits, at the diagram's feed and width.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LobeOptimum {
    /// The cut, and what it gives.
    #[serde(flatten)]
    pub point: Assessment,
    /// The limits that it touches.
    pub binding: Vec<Limit>,
    /// The speed above which the life at its depth is too short, if that is within the diagram.
    pub life_limit_rpm: Option<f64>,
    /// Speeds, each with the depth at which the spindle's power or torque is used up.
    #[serde(skip)]
    pub power_limit: Vec<(f64, f64)>,
}

/// The job with only its speed and its depth free, up to `top_rpm`.
pub(super) fn decision(
    job: &Job,
    simulator: &Simulator,
    point: &OperatingPoint,
    top_rpm: f64,
) -> Result<Decision> {
    let (mut job, diameter_mm) = (job.clone(), point.tool.diameter_mm);
    [Vc, Rpm, Feed]
        .into_iter()
        .for_each(|parameter| job.parameters.clear(parameter));
    job.grades.truncate(1);
    let usual = simulator
        .material()
        .class()
        .filter(|_| job.calibration.is_none())
        .and_then(|class| chipload_io::Coolant::of_simulated(class.usual_coolant()));
    job.cut.coolant = job.cut.coolant.or(usual);
    job.search.hold(Fz, point.cut.fz_mm);
    job.search.hold(chipload_io::Parameter::Ae, point.cut.ae_mm);
    let deepest_mm = job
        .get(FluteLength)
        .unwrap_or(crate::decision::usual_reach_mm(&job, point.tool));
    job.search.vary(
        Ap,
        job.search
            .range(Ap)
            .unwrap_or([1e-3 * diameter_mm, deepest_mm]),
    );
    job.limits.drives.rpm_max = Some(top_rpm);
    Ok(Decision::for_each_grade(&job)?.swap_remove(0))
}

impl LobeOptimum {
    pub(super) fn add_limits(&mut self, decision: &Decision, speeds_rpm: &[f64]) {
        let (mut problem, own) = (decision.problem(), self.point.cut);
        (
            problem.lobes,
            problem.limits.stress_mpa,
            problem.limits.deflection_mm,
            problem.limits.force_n,
        ) = (None, None, None, None);
        for &rpm in speeds_rpm {
            let point = problem.assess(&own.with(
                Variable::Vc,
                own.vc_m_min * rpm / self.point.rpm.unwrap_or(rpm),
            ));
            let checks = || point.iter().flat_map(|point| &point.checks);
            if point.is_none() || checks().any(|check| check.limit == Limit::Life && !check.holds())
            {
                self.life_limit_rpm.get_or_insert(rpm);
            }
            let of_spindle = checks().filter(|check| {
                matches!(
                    check.limit,
                    Limit::Power | Limit::PowerCurve | Limit::Torque | Limit::TorqueCurve
                )
            });
            self.power_limit.extend(
                of_spindle
                    .map(|check| own.ap_mm * check.allowed / check.value)
                    .reduce(f64::min)
                    .map(|ap_mm| (rpm, ap_mm)),
            );
        }
    }
}
