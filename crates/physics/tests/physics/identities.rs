//! What must hold for every material and cut, whatever the constants.

use std::f64::consts::TAU;

use chipload_physics::*;
use proptest::prelude::*;

use crate::support::*;

/// A material, and an orthogonal cut near its catalogue speed.
fn orthogonal_cut() -> impl Strategy<Value = (&'static str, OrthogonalCut)> {
    (
        any_material(),
        log_uniform(0.3, 1.5),
        log_uniform(0.001, 0.3),
        -10.0..15.0,
        0.002..0.05,
    )
        .prop_map(|(name, speed, h, rake, edge)| {
            let vc = speed
                * Material::built_in(name)
                    .unwrap()
                    .catalogue()
                    .vc_m_min
                    .unwrap();
            (name, OrthogonalCut::new(vc, h, rake, edge))
        })
}

proptest! {
    #![proptest_config(seeded(CASES))]

    #[test]
    fn power_is_torque_times_speed((name, point) in ordinary_cut()) {
        let result = simulator(name, "carbide").evaluate(&point).unwrap();
        let rad_s = point.cut.vc_m_min / 60.0 / (point.tool.diameter_mm / 2000.0);
        for loads in [result.fresh, result.worn] {
            prop_assert!(relative(loads.power_kw * 1000.0, loads.torque_mean_nm * rad_s) < 1e-12);
        }
    }

    #[test]
    fn heat_shares_sum_to_one((name, mut cut) in orthogonal_cut(), vb in 0.0..0.3) {
        cut.vb_mm = vb;
        let zone = simulator(name, "carbide").orthogonal(&cut).unwrap();
        prop_assert!((zone.heat_share_chip + zone.heat_share_work + zone.heat_share_tool - 1.0).abs() < 1e-8);
    }

    #[test]
    fn forces_rise_with_chip_thickness((name, cut) in orthogonal_cut(), ratio in 1.05..2.0) {
        let mut thicker = cut;
        thicker.h_mm *= ratio;
        let [thin, thick] = [cut, thicker].map(|cut| simulator(name, "carbide").orthogonal(&cut).unwrap());
        prop_assert!(thick.cutting_force_n > thin.cutting_force_n);
        prop_assert!(thick.cutting_force_n.hypot(thick.feed_force_n) > thin.cutting_force_n.hypot(thin.feed_force_n));
    }

    #[test]
    fn forces_rise_with_wear((name, cut) in orthogonal_cut(), vb in 0.0..0.3, more in 0.01..0.1) {
        let [less, more] = [vb, vb + more].map(|vb_mm| {
            let mut cut = cut;
            cut.vb_mm = vb_mm;
            simulator(name, "carbide").orthogonal(&cut).unwrap()
        });
        prop_assert!(more.cutting_force_n > less.cutting_force_n && more.feed_force_n > less.feed_force_n);
    }

    #[test]
    fn a_worn_mill_takes_more_torque_and_a_faster_one_wears_sooner((name, point) in ordinary_cut()) {
        let simulator = simulator(name, "carbide");
        let result = simulator.evaluate(&point).unwrap();
        prop_assert!(result.worn.torque_mean_nm > result.fresh.torque_mean_nm);
        prop_assert!(result.worn.temperature_cutting_c > result.fresh.temperature_cutting_c);
        let mut faster = point;
        faster.cut.vc_m_min *= 1.1;
        prop_assert!(simulator.evaluate(&faster).unwrap().life_min < result.life_min);
    }

    #[test]
    fn up_and_down_milling_agree_in_a_slot((name, mut point) in ordinary_cut()) {
        point.tool.lead_angle_deg = 90.0;
        point.cut.ae_mm = point.tool.diameter_mm;
        let simulator = simulator(name, "carbide");
        let [down, up] = [Direction::Down, Direction::Up].map(|direction| {
            point.cut.direction = direction;
            (simulator.evaluate(&point).unwrap(), simulator.revolution(&point, 0.1).unwrap())
        });
        prop_assert_eq!(down, up);
    }

    #[test]
    fn results_settle_as_elements_are_added((name, point) in ordinary_cut()) {
        let at = |simulator: Simulator| simulator.evaluate(&point).unwrap();
        let with = |count| at(simulator(name, "carbide").with_resolution(count, count));
        let (default, fine, finest) = (at(simulator(name, "carbide")), with(16), with(64));
        prop_assert!(relative(default.worn.torque_mean_nm, finest.worn.torque_mean_nm) < 1e-2);
        prop_assert!(relative(fine.worn.torque_mean_nm, finest.worn.torque_mean_nm) < 1e-3);
        prop_assert!(relative(default.life_min, finest.life_min) < 1e-3);
    }

    #[test]
    fn samples_over_a_revolution_average_to_the_means((name, mut point) in ordinary_cut()) {
        point.cut.ae_mm = point.cut.ae_mm.max(0.4 * point.tool.diameter_mm);
        let turn = simulator(name, "carbide").revolution(&point, 0.0).unwrap();
        let mean = |of: fn(&ForceSample) -> f64| turn.samples.iter().map(of).sum::<f64>() / turn.samples.len() as f64;
        prop_assert!(relative(mean(|s| s.torque_nm), turn.torque_resolved_mean_nm) < 0.03);
        prop_assert!((mean(|s| s.force_y_n) - turn.force_y_mean_n).abs() < 0.03 * turn.force_peak_n);
        prop_assert!(turn.torque_peak_nm >= turn.torque_resolved_mean_nm * (1.0 - 1e-9));
    }
}

const CASES: u32 = 300;

proptest! {
    #![proptest_config(seeded(10 * CASES))]

    #[test]
    fn everything_is_finite_or_overloaded(name in any_material(), grade in 0..Grade::all_built_in().len(), point in extreme_point()) {
        match simulator(name, Grade::all_built_in()[grade].name()).evaluate(&point) {
            Ok(result) => {
                let [low, high] = result.life_interval_min;
                prop_assert!(0.0 < low && low < result.life_min && result.life_min < high && high.is_finite());
                for loads in [result.fresh, result.worn] {
                    prop_assert!(loads.power_kw.is_finite() && loads.power_kw > 0.0);
                    prop_assert!((20.0..1400.0).contains(&loads.temperature_cutting_c));
                }
            }
            Err(status) => prop_assert_eq!(status, Status::ThermalOverload),
        }
    }
}

#[test]
fn a_vanishing_chip_only_ploughs() {
    let zone = simulator("Ti6Al4V", "carbide")
        .orthogonal(&OrthogonalCut::new(60.0, 0.0005, 10.0, 0.04))
        .unwrap();
    assert!(zone.feed_force_n > 1.5 * zone.cutting_force_n);
    assert!(zone.ploughing_force_n > 0.5 * zone.cutting_force_n);
}

#[test]
fn a_helix_that_lags_by_one_pitch_makes_the_torque_steady() {
    let mut point = OperatingPoint::new(Tool::new(10.0, 4), Cut::new(150.0, 0.08, 0.0, 3.0));
    point.tool.helix_deg = 45.0;
    point.cut.ap_mm = 5.0 * TAU / 4.0;
    let simulator = simulator("C45", "carbide");
    let steady = simulator.revolution(&point, 0.0).unwrap();
    assert!(relative(steady.torque_peak_nm, steady.torque_resolved_mean_nm) < 1e-6);
    point.tool.helix_deg = 0.0;
    let straight = simulator.revolution(&point, 0.0).unwrap();
    assert!(straight.torque_peak_nm > 2.0 * steady.torque_peak_nm);
    assert!(straight.force_z_mean_n.abs() < 1e-6 && steady.force_z_mean_n < 0.0);
}

/// For forces Ft = K·h and Fr = k·h in a slot, the means are Fy = z·ap·K·fz/4 and
/// Fx = −z·ap·k·fz/4 (Altintas), so Fy·D/2 is π/4 of the torque. A sharp edge comes close.
#[test]
fn a_slot_has_the_textbook_mean_forces() {
    let mut point = OperatingPoint::new(Tool::new(10.0, 2), Cut::new(60.0, 0.1, 3.0, 10.0));
    (point.tool.edge_radius_mm, point.tool.helix_deg) = (0.0, 0.0);
    // Under the reference law, nothing springs back against the flank.
    let turn = simulator("12Kh18N10T", "R10")
        .revolution(&point, 0.0)
        .unwrap();
    assert!(
        relative(
            turn.force_y_mean_n * 0.005,
            turn.torque_resolved_mean_nm * TAU / 8.0
        ) < 0.02
    );
    assert!(turn.force_x_mean_n < 0.0);
}

#[test]
fn heat_gathers_with_depth_and_engagement_and_coolant_removes_it() {
    let simulator = simulator("304", "carbide");
    let point = simulator.material().standard_cut();
    let changed = |change: fn(&mut Cut)| {
        let mut point = point;
        change(&mut point.cut);
        simulator.evaluate(&point).unwrap().contact_life_min
    };
    let plain = changed(|_| ());
    assert!(changed(|cut| cut.ap_mm *= 2.0) < 0.95 * plain);
    assert!(changed(|cut| cut.ae_mm *= 2.0) < 0.95 * plain);
    let (mist, flood) = (
        changed(|cut| cut.coolant = Coolant::Mist),
        changed(|cut| cut.coolant = Coolant::Flood),
    );
    assert!(plain < mist && mist < flood);
}
