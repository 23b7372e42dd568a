//! Where the simulator's cut meets the chip geometry of the tool-life models.

use chipload_models::{Edge, MillingCut};
use chipload_physics::{Direction, OperatingPoint};

/// The equivalent chip thickness he; NaN for a cut that has none, such as a feed wider than the tool.
pub(crate) fn equivalent_chip_thickness_mm(point: &OperatingPoint) -> f64 {
    let OperatingPoint { tool, cut, .. } = point;
    let edge = Edge::new(tool.corner_radius_mm, tool.lead_angle_deg);
    let mut milling = MillingCut::new(tool.diameter_mm, edge, cut.fz_mm, cut.ap_mm, cut.ae_mm);
    (milling.centred, milling.offset_mm) = (cut.direction == Direction::Centred, cut.offset_mm);
    milling.he_mm().unwrap_or(f64::NAN)
}
