//! Learning from made-up tests whose true correction is known.

use chipload_physics::*;

use crate::support::*;

fn at_speed(vc_m_min: f64) -> OperatingPoint {
    OperatingPoint::new(Tool::new(10.0, 4), Cut::new(vc_m_min, 0.07, 6.0, 2.5))
}

fn taught(evidence: &[LifeEvidence]) -> Simulator {
    let plain = simulator("C45", "carbide");
    let belief = plain.learn(evidence).unwrap();
    plain.with_belief(belief)
}

fn result(simulator: &Simulator, vc_m_min: f64) -> Performance {
    simulator.evaluate(&at_speed(vc_m_min)).unwrap()
}

/// A test that lasted `factor` times the simulated life.
fn life(vc_m_min: f64, factor: f64) -> LifeEvidence {
    LifeEvidence::Life {
        point: at_speed(vc_m_min),
        life_min: factor * result(&taught(&[]), vc_m_min).life_min,
    }
}

fn width(result: Performance) -> f64 {
    result.life_interval_min[1] / result.life_interval_min[0]
}

#[test]
fn one_test_sets_the_level_and_narrows_the_interval_most_near_itself() {
    let (plain, one) = (taught(&[]), taught(&[life(150.0, 3.0)]));
    for vc in [150.0, 300.0] {
        assert!(relative(result(&one, vc).life_min, 3.0 * result(&plain, vc).life_min) < 0.03);
    }
    assert!(width(result(&one, 150.0)) < width(result(&one, 300.0)));
    assert!(width(result(&one, 300.0)) < 0.7 * width(result(&plain, 300.0)));
}

#[test]
fn many_tests_recover_another_speed_exponent() {
    let truth = |vc: f64| 0.5 * (vc / 200.0).powf(0.9);
    let speeds = (0..24).map(|step| 100.0 + 10.0 * f64::from(step));
    let learnt = taught(&speeds.map(|vc| life(vc, truth(vc))).collect::<Vec<_>>());
    for vc in [110.0, 320.0] {
        assert!(
            relative(
                result(&learnt, vc).life_min,
                truth(vc) * result(&taught(&[]), vc).life_min
            ) < 0.02
        );
    }
}

#[test]
fn an_unfinished_test_is_a_lower_bound() {
    let alone_min = result(&taught(&[life(150.0, 1.0)]), 150.0).life_min;
    let with_stop = |share: f64| {
        let stop = LifeEvidence::Unfinished {
            point: at_speed(150.0),
            time_min: share * alone_min,
        };
        result(&taught(&[stop, life(150.0, 1.0)]), 150.0).life_min / alone_min
    };
    assert!((with_stop(0.1) - 1.0).abs() < 0.02);
    assert!(with_stop(2.0) > 1.3);
    assert!(with_stop(1e12).is_finite());
}

#[test]
fn tests_that_disagree_widen_the_interval() {
    let width_after = |factors: [f64; 4]| {
        width(result(
            &taught(&factors.map(|factor| life(150.0, factor))),
            150.0,
        ))
    };
    assert!(width_after([0.5, 2.0, 0.6, 1.7]) > 1.5 * width_after([1.0, 1.02, 0.98, 1.0]));
}

#[test]
fn one_odd_tool_hardly_moves_the_answer() {
    let ordinary = [
        (120.0, 1.05),
        (150.0, 0.95),
        (180.0, 1.0),
        (210.0, 1.04),
        (240.0, 0.97),
    ]
    .map(|(vc, factor)| life(vc, factor));
    let with_odd = [&ordinary[..], &[life(180.0, 0.2)]].concat();
    // A plain mean of the logarithms would fall by 24 %.
    assert!(
        relative(
            result(&taught(&with_odd), 180.0).life_min,
            result(&taught(&ordinary), 180.0).life_min
        ) < 0.08
    );
}

#[test]
fn tests_in_a_related_material_move_the_life_part_of_the_way() {
    let evidence = [120.0, 180.0, 240.0].map(|vc| life(vc, 3.0));
    let other = simulator("42CrMo4", "carbide");
    let belief = other
        .learn_with(&[], &[RelatedTests::new(taught(&[]), evidence.to_vec())])
        .unwrap();
    let (before, after) = (
        result(&other, 180.0),
        result(&other.clone().with_belief(belief), 180.0),
    );
    assert!((1.5..2.9).contains(&(after.life_min / before.life_min)));
    assert!(
        width(result(&taught(&evidence), 180.0)) < width(after) && width(after) < width(before)
    );
}

#[test]
fn a_chipped_tool_lowers_the_life_at_heavy_feeds_more_than_at_light_ones() {
    let at_feed = |fz_mm| {
        let mut point = at_speed(120.0);
        point.cut.fz_mm = fz_mm;
        point
    };
    let life_min =
        |simulator: &Simulator, fz_mm| simulator.evaluate(&at_feed(fz_mm)).unwrap().life_min;
    let plain = taught(&[]);
    let worn = LifeEvidence::Life {
        point: at_feed(0.03),
        life_min: life_min(&plain, 0.03),
    };
    let learnt = taught(&[
        worn,
        LifeEvidence::Chipped {
            point: at_feed(0.1),
            life_min: 0.2 * life_min(&plain, 0.1),
        },
    ]);
    assert!(
        life_min(&learnt, 0.03) > 0.7 * life_min(&plain, 0.03)
            && life_min(&learnt, 0.1) < 0.35 * life_min(&plain, 0.1)
    );
    assert_eq!(
        learnt.evaluate(&at_feed(0.1)).unwrap().ended_by(),
        Failure::Chipping
    );
}
