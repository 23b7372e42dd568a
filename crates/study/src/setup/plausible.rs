//! Cuts that the simulator can compute, and that no real machine or tool can make.

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic};
use chipload_physics::{OperatingPoint, Tool};

/// Up to this lead angle, a tool is a high-feed cutter.
const HIGH_FEED_DEG: f64 = 25.0;
/// The radial length of its edge, in diameters. Estimated.
const FLAT_EDGE: f64 = 0.25;
/// A depth is questioned if it is this many times the height of that edge.
const SURELY_ABOVE: f64 = 1.5;

/// No spindle turns so fast, and no table moves so fast.
pub(super) fn implausible(point: &OperatingPoint) -> Option<Diagnostic> {
    const MOST_RPM: f64 = 200_000.0;
    const MOST_FEED_MM_MIN: f64 = 120_000.0;
    let (rpm, feed_mm_min) = (point.rpm(), point.feed_mm_min());
    (rpm > MOST_RPM || feed_mm_min > MOST_FEED_MM_MIN).then(|| Code::ImplausibleValue.says(format!(
  "no machine gives {rpm:.0} rpm and {feed_mm_min:.0} mm/min: check the units. A bare number is metric, unless the job starts with units = \"inch\"")))
}

/// 0.25·D·tan κ: the depth that a high-feed cutter reaches. `None` for any other tool.
pub(crate) fn flat_edge_height_mm(tool: &Tool) -> Option<f64> {
    (tool.lead_angle_deg <= HIGH_FEED_DEG)
        .then(|| FLAT_EDGE * tool.diameter_mm * tool.lead_angle_deg.to_radians().tan())
}

pub(super) fn above_flat_edge(point: &OperatingPoint) -> Option<Diagnostic> {
    let height_mm =
        flat_edge_height_mm(&point.tool).filter(|mm| point.cut.ap_mm > SURELY_ABOVE * mm)?;
    Some(Code::DeeperThanFlutes.says(format!("a high-feed cutter of this size cuts only about {} mm deep: lower ap, or give its own greatest depth as ‹flute_length›", rounded(height_mm, 2))))
}
