//! The general law of life against what makers and machinists agree on.

use chipload_physics::*;
use proptest::prelude::*;

use crate::support::*;

/// The standard cut at the usual feed, after a `change`.
fn changed(
    material: &str,
    grade: &str,
    change: impl Fn(&mut OperatingPoint),
) -> Result<Performance, Status> {
    let simulator = simulator(material, grade);
    let mut point = simulator.material().standard_cut();
    point.cut.coolant = simulator.material().class().unwrap().usual_coolant();
    point.cut.fz_mm = simulator.usual_feed_mm(&point).unwrap();
    change(&mut point);
    simulator.evaluate(&point)
}

/// What a `change` multiplies the life of coated carbide by.
fn effect(material: &str, change: impl Fn(&mut OperatingPoint)) -> f64 {
    changed(material, "TiAlN", change).unwrap().life_min
        / changed(material, "TiAlN", |_| ()).unwrap().life_min
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn life_falls_with_hardness((name, mut point) in ordinary_cut()) {
        let simulator = simulator(name, "coated-carbide");
        let range = simulator.material().class().unwrap().hardness_hv();
        let lives: Vec<f64> = (0..8).map(|step| {
            point.cut.hardness_hv = Some(range.start() * (range.end() / range.start()).powf(f64::from(step) / 7.0));
            simulator.evaluate(&point).map_or(0.0, |result| result.life_min)
        }).collect();
        prop_assert!(lives.windows(2).all(|pair| pair[1] < pair[0] || pair[1] == 0.0), "{lives:?}");
    }

    #[test]
    fn volume_per_tool_has_a_maximum_in_feed((name, mut point) in ordinary_cut()) {
        let simulator = simulator(name, "coated-carbide");
        let usual_mm = simulator.usual_feed_mm(&point).unwrap();
        let volumes = [0.03, 0.1, 0.3, 1.0, 3.0, 10.0].map(|share| {
            point.cut.fz_mm = share * usual_mm;
            simulator.evaluate(&point).map_or(0.0, |result| result.life_min * point.mrr_cm3_min())
        });
        let most = volumes.into_iter().fold(0.0, f64::max);
        prop_assert!(volumes[0] < most && volumes[5] < 0.5 * most, "{volumes:?}");
    }
}

#[test]
fn a_heavy_feed_ends_by_chipping() {
    let at = |factor: f64| changed("42CrMo4", "TiAlN", |point| point.cut.fz_mm *= factor).unwrap();
    assert_eq!(
        [1.0, 4.0].map(|factor| at(factor).ended_by()),
        [Failure::Wear, Failure::Chipping]
    );
    assert!(at(4.0).life_min < 0.1 * at(1.0).life_min);
}

#[test]
fn up_milling_and_a_sharp_corner_cost_life() {
    assert!(effect("C45", |point| point.cut.direction = Direction::Up) < 0.9);
    assert!(effect("C45", |point| point.tool.corner_radius_mm = 1.0) > 1.02);
}

/// Grguraš measured 2.6 times the dry life with flood in Inconel. Sandvik advises roughing steel dry.
#[test]
fn coolant_acts_by_material() {
    let dry = |point: &mut OperatingPoint| point.cut.coolant = Coolant::Dry;
    for sticky in ["Inconel 718", "316L", "6061-T6"] {
        assert!(effect(sticky, dry) < 0.55, "{sticky}");
    }
    assert!(effect("C45", |point| point.cut.coolant = Coolant::Flood) < 1.15);
}

/// The handbook speed in mild steel is 28 m/min. At three times that, a tool burns within minutes.
#[test]
fn high_speed_steel_softens() {
    let life_min = |vc_m_min| {
        let at_speed = |point: &mut OperatingPoint| {
            (point.cut.vc_m_min, point.cut.coolant) = (vc_m_min, Coolant::Flood)
        };
        changed("1018", "HSS", at_speed).map_or(0.0, |result| result.life_min)
    };
    assert!(
        (30.0..300.0).contains(&life_min(28.0)),
        "{}",
        life_min(28.0)
    );
    assert!(life_min(84.0) < 5.0, "{}", life_min(84.0));
}

/// They are nearly the same steel.
#[test]
fn steel_321_lasts_about_as_long_as_304() {
    for grade in ["carbide", "coated-carbide"] {
        let point = Material::built_in("304").unwrap().standard_cut();
        let [stabilised, plain] =
            ["321", "304"].map(|name| simulator(name, grade).evaluate(&point).unwrap().life_min);
        assert!(
            (0.5..2.0).contains(&(stabilised / plain)),
            "{stabilised} {plain}"
        );
    }
}

/// The Ferrous Metals Data Book lowers the speed to 0.61 at 400 HB, and ATA and Osawa to 0.4 or 0.5 above 50 HRC.
#[test]
fn a_harder_steel_needs_the_lower_speeds_of_the_handbooks() {
    let life_min = |hardness_hv, factor: f64| {
        changed("42CrMo4", "TiAlN", |point| {
            (point.cut.hardness_hv, point.cut.vc_m_min) =
                (Some(hardness_hv), factor * point.cut.vc_m_min)
        })
        .unwrap()
        .life_min
    };
    for (hardness_hv, factor) in [(421.0, 0.61), (550.0, 0.45)] {
        let ratio = life_min(hardness_hv, factor) / life_min(210.0, 1.0);
        assert!((0.5..2.0).contains(&ratio), "{hardness_hv}: {ratio}");
    }
}

#[test]
fn the_quadrature_agrees_with_time_stepping() {
    for material in Material::all_built_in() {
        let (simulator, point) = (simulator(material.name(), "TiAlN"), material.standard_cut());
        let result = simulator.evaluate(&point).unwrap();
        let stepped = |steps: f64| {
            simulator
                .life_by_time_stepping(&point, result.wear_life_min() / steps)
                .unwrap()
        };
        assert!(
            relative(result.life_min, 2.0 * stepped(2000.0) - stepped(1000.0)) < 2e-3,
            "{}",
            material.name()
        );
    }
}
