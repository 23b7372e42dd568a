//! Kt and Kr: the slopes of the cutting force against the chip's area.

use chipload_physics::{OperatingPoint, OrthogonalCut, Simulator};

use super::ChatterError;

/// Kr/Kt where only Kt is known. Estimated.
const RADIAL_SHARE: f64 = 0.3;
/// The curves are computed for a mean chip of this many diameters, and are scaled to any other.
const REFERENCE_CHIP: f64 = 0.004;
/// The slope is taken within these mean chips. In a thinner one the edge only rubs.
const CHIPS_MM: [f64; 2] = [0.005, 0.5];

#[derive(Debug)]
pub(super) struct Coefficients {
    given_mpa: [Option<f64>; 2],
    simulator: Option<Simulator>,
    pub(super) reference_mpa: [f64; 2],
}

/// The slopes between a half and one and a half times `chip_mm`, for a new edge at the material's catalogue speed.
fn slopes_mpa(simulator: &Simulator, point: &OperatingPoint, chip_mm: f64) -> Option<[f64; 2]> {
    let chip_mm = chip_mm.clamp(CHIPS_MM[0], CHIPS_MM[1]);
    let forces_n = |vc_m_min: f64, share: f64| {
        let mut cut = OrthogonalCut::new(
            vc_m_min,
            share * chip_mm,
            point.tool.rake_deg,
            point.tool.edge_radius_mm,
        );
        cut.hardness_hv = Some(simulator.material().hardness_hv_at(point));
        simulator
            .orthogonal(&cut)
            .ok()
            .map(|zone| [zone.cutting_force_n, zone.feed_force_n])
    };
    // A steel tool may be too hot at that speed.
    let speeds =
        [1.0, 0.3, 0.1].map(|share| share * simulator.material().standard_cut().cut.vc_m_min);
    let (thin, thick) = speeds
        .into_iter()
        .find_map(|vc| forces_n(vc, 0.5).zip(forces_n(vc, 1.5)))?;
    Some([0, 1].map(|part| {
        simulator.force_factors()[part] * (thick[part] - thin[part]).max(0.0) / chip_mm
    }))
    .filter(|slopes| slopes[0] > 0.0)
}

impl Coefficients {
    pub(super) fn new(
        given_mpa: [Option<f64>; 2],
        simulator: Option<&Simulator>,
        point: &OperatingPoint,
    ) -> Result<Self, ChatterError> {
        let mut coefficients = Self {
            given_mpa,
            simulator: simulator.cloned(),
            reference_mpa: [0.0; 2],
        };
        coefficients.reference_mpa = coefficients
            .for_chip(point, REFERENCE_CHIP * point.tool.diameter_mm.min(25.0))
            .ok_or(ChatterError::NoCoefficients)?;
        Ok(coefficients)
    }

    pub(super) fn is_given(&self) -> bool {
        self.given_mpa[0].is_some()
    }

    fn for_chip(&self, point: &OperatingPoint, chip_mm: f64) -> Option<[f64; 2]> {
        let simulated = self
            .simulator
            .as_ref()
            .and_then(|simulator| slopes_mpa(simulator, point, chip_mm));
        let kt_mpa = self.given_mpa[0].or(simulated.map(|slopes| slopes[0]))?;
        Some([
            kt_mpa,
            self.given_mpa[1]
                .unwrap_or(kt_mpa * simulated.map_or(RADIAL_SHARE, |[kt, kr]| kr / kt)),
        ])
    }

    /// For the mean chip of `point`, when it is as deep as its corner is high.
    pub(super) fn at(&self, point: &OperatingPoint) -> [f64; 2] {
        let mut deep = *point;
        deep.cut.ap_mm = point
            .tool
            .corner_radius_mm
            .max(0.1 * point.tool.diameter_mm);
        self.for_chip(point, deep.mean_chip_thickness_mm())
            .unwrap_or(self.reference_mpa)
    }

    /// What the depths of the curves are multiplied by at `point`.
    pub(super) fn ease(&self, point: &OperatingPoint) -> f64 {
        if self.is_given() {
            1.0
        } else {
            self.reference_mpa[0] / self.at(point)[0]
        }
    }
}
