//! Simulators, points and seeded random cases.

use chipload_physics::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Default::default()
    }
}

pub(crate) fn simulator(material: &str, grade: &str) -> Simulator {
    Simulator::new(
        Material::built_in(material).unwrap(),
        Grade::built_in(grade).unwrap(),
    )
}

pub(crate) fn relative(value: f64, expected: f64) -> f64 {
    (value / expected - 1.0).abs()
}

/// The reference study's tool in a cut.
pub(crate) fn reference_point([diameter, vc, ae, fz, ap]: [f64; 5]) -> OperatingPoint {
    let mut tool = Tool::new(diameter, 2);
    (
        tool.helix_deg,
        tool.rake_deg,
        tool.corner_radius_mm,
        tool.vb_max_mm,
    ) = (55.0, 10.0, 2.0, 0.1);
    OperatingPoint::new(tool, Cut::new(vc, fz, ap, ae))
}

/// The reference grid's factors at five level indices.
pub(crate) fn reference_factors([d, vc, ae, fz, ap]: [usize; 5]) -> [f64; 5] {
    let log = |from: f64, to: f64, level: usize| from * (to / from).powf(level as f64 / 4.0);
    [
        [8.0, 10.0, 12.0, 16.0, 20.0][d],
        log(40.0, 140.0, vc),
        [2.0, 4.0, 8.0, 12.0, 16.0][ae],
        log(0.02, 0.12, fz),
        log(2.0, 16.0, ap),
    ]
}

pub(crate) fn reference_levels() -> impl Iterator<Item = [usize; 5]> {
    (0..3125).map(|index| [625, 125, 25, 5, 1].map(|stride| index / stride % 5))
}

pub(crate) fn reference_grid() -> Vec<OperatingPoint> {
    reference_levels()
        .map(reference_factors)
        .map(reference_point)
        .collect()
}

pub(crate) fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

pub(crate) fn any_material() -> impl Strategy<Value = &'static str> {
    (0..Material::all_built_in().len()).prop_map(|index| Material::all_built_in()[index].name())
}

/// Any cutter, from a flat end mill to a face mill, in any engagement.
fn any_point(
    vc: impl Strategy<Value = f64>,
    fz: impl Strategy<Value = f64>,
) -> impl Strategy<Value = OperatingPoint> {
    let corner = prop_oneof![Just(0.0), Just(0.5), 0.0..0.5];
    let lead = prop_oneof![Just(90.0), Just(90.0), 15.0..90.0];
    let tool = (
        log_uniform(3.0, 80.0),
        1..7_u32,
        0.0..55.0,
        -10.0..18.0,
        corner,
        lead,
        0.003..0.03,
    );
    let direction = prop::sample::select(vec![Direction::Down, Direction::Up, Direction::Centred]);
    let coolant = prop::sample::select(vec![Coolant::Dry, Coolant::Mist, Coolant::Flood]);
    let cut = (
        vc,
        fz,
        log_uniform(0.05, 1.0),
        log_uniform(0.03, 1.0),
        direction,
        coolant,
    );
    (tool, cut).prop_map(
        |((d, teeth, helix, rake, corner, lead, edge), (vc, fz, ap, ae, direction, coolant))| {
            let mut tool = Tool::new(d, teeth);
            (tool.helix_deg, tool.rake_deg, tool.edge_radius_mm) = (helix, rake, edge);
            (tool.corner_radius_mm, tool.lead_angle_deg) = (corner * d, lead);
            let mut cut = Cut::new(vc, fz, ap * d.min(12.0) * lead / 90.0, ae * d);
            (cut.direction, cut.coolant) = (direction, coolant);
            OperatingPoint::new(tool, cut)
        },
    )
}

/// A material, and a cut near its catalogue speed.
pub(crate) fn ordinary_cut() -> impl Strategy<Value = (&'static str, OperatingPoint)> {
    (
        any_material(),
        any_point(log_uniform(0.4, 1.3), log_uniform(0.02, 0.2)),
    )
        .prop_map(|(name, mut point)| {
            point.cut.vc_m_min *= Material::built_in(name)
                .unwrap()
                .catalogue()
                .vc_m_min
                .unwrap();
            (name, point)
        })
}

/// From a 1 µm chip at a crawl to far past thermal overload.
pub(crate) fn extreme_point() -> impl Strategy<Value = OperatingPoint> {
    (
        any_point(log_uniform(0.5, 20_000.0), log_uniform(0.001, 2.0)),
        -45.0..45.0,
        0.0..0.2,
        log_uniform(0.01, 2.0),
    )
        .prop_map(|(mut point, rake, edge, vb)| {
            (
                point.tool.rake_deg,
                point.tool.edge_radius_mm,
                point.tool.vb_max_mm,
            ) = (rake, edge, vb);
            point
        })
}
