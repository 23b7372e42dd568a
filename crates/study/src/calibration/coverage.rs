//! Whether a cut is like the tests of a calibration.

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic};
use chipload_physics::OperatingPoint;

use super::{Calibration, RealCut};

/// How far past the tested values a cut may go before it is called an extrapolation.
const EXTRAPOLATION_MARGIN: f64 = 1.1;

impl Calibration {
    /// Warnings for whatever `points` do that no tested cut did.
    pub(crate) fn extrapolation(&self, points: &[OperatingPoint]) -> Vec<Diagnostic> {
        type Quantity = (&'static str, &'static str, fn(&OperatingPoint) -> f64);
        const QUANTITIES: [Quantity; 6] = [
            ("vc", "m/min", |p| p.cut.vc_m_min),
            ("fz", "mm", |p| p.cut.fz_mm),
            ("ap", "mm", |p| p.cut.ap_mm),
            ("ae", "mm", |p| p.cut.ae_mm),
            ("diameter", "mm", |p| p.tool.diameter_mm),
            ("vb_max", "mm", |p| p.tool.vb_max_mm),
        ];
        let tested: Vec<OperatingPoint> = self
            .body
            .cuts
            .iter()
            .flat_map(RealCut::evidence)
            .map(|e| e.point())
            .collect();
        let mut diagnostics = Vec::new();
        for (name, unit, value) in QUANTITIES {
            let low = tested.iter().map(value).fold(f64::INFINITY, f64::min);
            let high = tested.iter().map(value).fold(0.0, f64::max);
            let near = low / EXTRAPOLATION_MARGIN..=high * EXTRAPOLATION_MARGIN;
            if points.iter().any(|point| !near.contains(&value(point))) {
                let [low, high] = [low, high].map(|value| rounded(value, 4));
                let range = if low == high {
                    format!("only {low}")
                } else {
                    format!("{low} to {high}")
                };
                diagnostics.push(Code::OutsideCalibration.says(format!(
                    "extrapolation: {name} is outside the calibration's tests ({range} {unit}), so the life interval is wider"
                )));
            }
        }
        type Likeness = (&'static str, fn(&OperatingPoint, &OperatingPoint) -> bool);
        const KINDS: [Likeness; 8] = [
            ("hardness", |a, b| {
                let [a, b] = [a, b].map(|p| p.cut.hardness_hv.or(p.cut.tensile_strength_mpa));
                a.zip(b)
                    .map_or(a == b, |(a, b)| (a / b).max(b / a) <= EXTRAPOLATION_MARGIN)
            }),
            ("coolant", |a, b| a.cut.coolant == b.cut.coolant),
            ("direction", |a, b| a.cut.direction == b.cut.direction),
            ("teeth", |a, b| a.tool.teeth == b.tool.teeth),
            ("rake", |a, b| {
                (a.tool.rake_deg - b.tool.rake_deg).abs() <= 3.0
            }),
            ("lead_angle", |a, b| {
                (a.tool.lead_angle_deg - b.tool.lead_angle_deg).abs() <= 5.0
            }),
            ("corner_radius", |a, b| {
                is_similar(a.tool.corner_radius_mm, b.tool.corner_radius_mm, 0.2)
            }),
            ("edge_radius", |a, b| {
                is_similar(a.tool.edge_radius_mm, b.tool.edge_radius_mm, 0.003)
            }),
        ];
        let is_untested = |(_, is_like): &&Likeness| {
            points
                .iter()
                .any(|point| !tested.iter().any(|test| is_like(point, test)))
        };
        let untested: Vec<_> = KINDS
            .iter()
            .filter(is_untested)
            .map(|kind| kind.0)
            .collect();
        if !untested.is_empty() {
            diagnostics.push(Code::OutsideCalibration.says(format!(
                "the calibration's tests had another value of {}, so the life is less certain",
                untested.join(", ")
            )));
        }
        diagnostics
    }
}

/// Within a quarter of the larger, and `slack_mm` more.
fn is_similar(one_mm: f64, other_mm: f64, slack_mm: f64) -> bool {
    (one_mm - other_mm).abs() <= 0.25 * one_mm.max(other_mm) + slack_mm
}
