//! What can be said of chatter with no tap test.

use chipload_chatter::{Mode, System};
use chipload_core::{Code, Diagnostic};
use chipload_io::Job;
use chipload_io::Parameter::Stickout;
use chipload_physics::{OperatingPoint, Simulator};
use serde::Serialize;

use super::coefficients::Coefficients;
use crate::Result;
use crate::decision::tip_compliance_m_n;

/// A tool in its holder yields this many times as far as a clamped bar, and this much more. Estimated.
const BAR_FACTOR: f64 = 2.0;
const SPINDLE_M_N: f64 = 5e-8;
/// Estimated.
const DAMPING: f64 = 0.03;
/// The real limit may be this many times lower or higher. Estimated.
pub(super) const DOUBT_FACTOR: f64 = 2.5;
/// Beyond these, in diameters, a tool is long and a cut is deep.
const LONG: f64 = 4.0;
const DEEP: f64 = 1.5;

/// The depth below which a tool of this length may be stable at any speed.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct RoughDepth {
    /// The length out of the holder.
    pub stickout_mm: f64,
    /// An estimate from a bar in a holder, which may be several times off.
    pub ap_mm: f64,
}

/// The valley between two lobes, whose depth does not depend on the frequency.
pub(super) fn depth(
    job: &Job,
    simulator: Option<&Simulator>,
    point: &OperatingPoint,
    stickout_mm: f64,
) -> Result<RoughDepth> {
    let mut job = job.clone();
    job.set(Stickout, stickout_mm);
    let mode = Mode::new(
        1000.0,
        DAMPING,
        1.0 / (BAR_FACTOR * tip_compliance_m_n(&job, point.tool, simulator)? + SPINDLE_M_N),
    );
    let system = System {
        modes: [vec![mode], vec![mode]],
        cutter: super::cutter(
            point,
            Coefficients::new([None; 2], simulator, point)?.at(point),
        ),
    };
    let limits =
        (0..8).map(|step| system.limit_mm(system.rpm_at_cycles(6.0 + f64::from(step) / 8.0)));
    Ok(RoughDepth {
        stickout_mm,
        ap_mm: limits.fold(stickout_mm, f64::min),
    })
}

/// For a job without `[dynamics]`: a warning if the tool is long or the cut is deep.
pub(crate) fn not_checked(job: &Job, diameter_mm: f64, ap_mm: f64) -> Option<Diagnostic> {
    let is_long = job
        .get(Stickout)
        .is_some_and(|mm| mm > LONG * diameter_mm * 1.001);
    let cause = if is_long {
        "the tool is long"
    } else {
        "the cut is deep"
    };
    (job.dynamics.is_none() && (is_long || ap_mm > DEEP * diameter_mm * 1.001))
        .then(|| Code::ChatterNotChecked.says(format!("chatter was not checked, and {cause}: `chipload lobes` gives a rough depth, and a safe one from a tap test")))
}
