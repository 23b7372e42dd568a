//! The fast path against its references, and the reference study's trends.

use chipload_physics::*;
use proptest::prelude::*;

use crate::support::*;

const REFERENCE_GRADES: [&str; 4] = ["VK8", "VK6M", "R10", "VK6-TiN"];

fn all(simulator: &Simulator, points: &[OperatingPoint]) -> Vec<Result<Performance, Status>> {
    let mut results = Vec::new();
    simulator.evaluate_many(points, &mut results);
    results
}

/// Euler's error is in proportion to the step, so two step sizes extrapolate to a step of zero.
#[test]
fn quadrature_agrees_with_time_stepping_over_the_grid() {
    let points = reference_grid();
    let simulators = REFERENCE_GRADES.map(|grade| simulator("12Kh18N10T", grade));
    for (point, simulator) in points.iter().zip(simulators.iter().cycle()) {
        let Ok(result) = simulator.evaluate(point) else {
            continue;
        };
        let stepped = |steps: f64| {
            simulator
                .life_by_time_stepping(point, result.life_min / steps)
                .unwrap()
        };
        let life_min = 2.0 * stepped(1000.0) - stepped(500.0);
        assert!(relative(result.life_min, life_min) < 1e-4, "{point:?}");
    }
}

#[test]
fn life_rises_with_diameter_and_falls_with_the_rest_at_every_grid_point() {
    for grade in REFERENCE_GRADES {
        let results = all(&simulator("12Kh18N10T", grade), &reference_grid());
        assert_eq!(results.iter().flatten().count(), 2500);
        for (index, levels) in reference_levels().enumerate() {
            for (factor, stride) in [625, 125, 25, 5, 1]
                .into_iter()
                .enumerate()
                .filter(|&(f, _)| levels[f] < 4)
            {
                if let (Ok(here), Ok(next)) = (results[index], results[index + stride]) {
                    assert_eq!(
                        next.life_min > here.life_min,
                        factor == 0,
                        "{grade} {levels:?} {factor}"
                    );
                }
            }
        }
    }
}

/// Guards speed without a clock: a change that needs more iterations must say so here.
#[test]
fn iteration_counts_stay_pinned() {
    let simulator = simulator("12Kh18N10T", "R10").with_vector_level(VectorLevel::SCALAR);
    let per_point = simulator.evaluate_many(&reference_grid(), &mut Vec::new()) as f64 / 2500.0;
    assert!((44.0..=48.0).contains(&per_point), "{per_point}");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_vector_level_and_batch_gives_the_same_bits(
        name in any_material(),
        mut points in prop::collection::vec(prop_oneof![ordinary_cut().prop_map(|cut| cut.1), extreme_point()], 1..70),
    ) {
        points[0].cut.ae_mm = 1000.0;
        let simulator = simulator(name, "carbide");
        let alone: Vec<_> = points.iter().map(|point| simulator.evaluate(point)).collect();
        prop_assert_eq!(alone[0], Err(Status::AeExceedsDiameter));
        for level in VectorLevel::available() {
            prop_assert_eq!(&all(&simulator.clone().with_vector_level(level), &points), &alone, "{}", level.name());
            let revolution = |simulator: &Simulator| simulator.revolution(&points[points.len() - 1], 0.1);
            prop_assert_eq!(revolution(&simulator.clone().with_vector_level(level)), revolution(&simulator));
        }
    }
}

#[test]
fn impossible_numbers_get_a_status() {
    let simulator = simulator("C45", "carbide");
    for bad in [f64::NAN, f64::INFINITY, -1.0, 0.0, 1e300] {
        let mut point = simulator.material().standard_cut();
        point.cut.fz_mm = bad;
        assert_eq!(simulator.evaluate(&point), Err(Status::InvalidInput));
        assert_eq!(simulator.revolution(&point, 0.0), Err(Status::InvalidInput));
    }
}

/// Stored sweeps hold these numbers.
#[test]
fn status_codes_never_change() {
    let names = [
        "ae_exceeds_diameter",
        "corner_exceeds_radius",
        "offset_exceeds_radius",
        "invalid_input",
        "thermal_overload",
        "unconverged",
    ];
    let expected: Vec<_> = (1..).zip(names).collect();
    assert_eq!(
        Status::ALL
            .iter()
            .map(|s| (s.code(), s.name()))
            .collect::<Vec<_>>(),
        expected
    );
}
