//! The one absolute result that the reference method published, and what was set by it.
//!
//! With grade R10, in a slot 10 mm deep, a life of 90 min and Ra 3 µm meet at vc 74.4 m/min and
//! fz 0.047 mm. The steel's wear level and the roughness law's level are both set to give this,
//! so finding it again proves nothing about the physics.

use chipload_decide::{Assessment, CuttingData, PowerLaw, Variable};
use chipload_physics::{Grade, Material};

use super::LifeSource;
use super::sources::Sources;

const LIFE_MIN: f64 = 90.0;
const RA_UM: f64 = 3.0;
/// Of vc, fz, ap and ae. The published law is lost; these are estimates, typical of end milling
/// austenitic steel, where a higher speed thins the built-up edge.
const ROUGHNESS_EXPONENTS: [f64; 4] = [-0.2, 0.7, 0.0, 0.0];

fn cut() -> CuttingData {
    CuttingData::new(74.4, 0.047, 10.0, 16.0)
}

fn is_near(value: f64, wanted: f64, tolerance: f64) -> bool {
    (value / wanted - 1.0).abs() <= tolerance
}

pub(super) fn roughness_law() -> PowerLaw {
    PowerLaw::through(&cut(), RA_UM, ROUGHNESS_EXPONENTS)
}

/// Whether the job cuts the reference steel with the reference tool, in any grade.
pub(super) fn is_reference_study(sources: &Sources) -> bool {
    let tool = sources.point(&cut()).tool;
    let sizes = [
        (tool.diameter_mm, 16.0),
        (tool.helix_deg, 55.0),
        (tool.corner_radius_mm, 2.0),
        (tool.lead_angle_deg, 90.0),
    ];
    sources.simulator().is_some_and(|simulator| {
        Material::built_in("12Kh18N10T").is_some_and(|steel| steel.behaves_as(simulator.material()))
    }) && tool.teeth == 2
        && sizes
            .iter()
            .all(|&(size, wanted)| is_near(size, wanted, 1e-3))
}

/// Whether an optimum of the reference study is the published point, reached by construction.
pub(super) fn is_anchor(sources: &Sources, point: &Assessment) -> bool {
    sources.life_source() == LifeSource::Simulator
        && !sources.is_calibrated()
        && sources.simulator().is_some_and(|simulator| {
            Grade::built_in("R10").is_some_and(|grade| grade.behaves_as(simulator.grade()))
        })
        && is_near(point.life_min, LIFE_MIN, 1e-3)
        && is_near(point.ra_um, RA_UM, 1e-3)
        && Variable::ALL
            .iter()
            .all(|&variable| is_near(point.cut.get(variable), cut().get(variable), 0.02))
}
