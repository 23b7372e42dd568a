//! The limit against the usual benchmark, and against a simulation in time.

use std::f64::consts::{PI, TAU};

use chipload_chatter::{
    Belief, Complex64, Curves, Cutter, Mode, System, Trial, fit_modes, receptance_m_n,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The benchmark of Insperger and Stépán.
fn benchmark(degrees_of_freedom: usize, immersion: f64) -> System {
    let mode = Mode::new(922.0, 0.011, 0.03993 * (TAU * 922.0).powi(2));
    let cutter = Cutter {
        diameter_mm: 10.0,
        teeth: 2,
        helix_deg: 0.0,
        corner_radius_mm: 0.0,
        lead_angle_deg: 90.0,
        ae_mm: 10.0 * immersion,
        side: -1.0,
        offset_mm: 0.0,
        kt_mpa: 600.0,
        kr_mpa: 200.0,
    };
    System {
        modes: [vec![mode], vec![mode; degrees_of_freedom - 1]],
        cutter,
    }
}

#[test]
fn the_benchmark_depths_are_met() {
    let rows: Vec<Vec<f64>> = include_str!("../../../data/chatter_benchmark.csv")
        .lines()
        .skip(1)
        .map(|line| {
            line.split(',')
                .take(4)
                .map(|cell| cell.parse().unwrap())
                .collect()
        })
        .collect();
    assert_eq!(rows.len(), 36);
    let errors: Vec<f64> = rows
        .iter()
        .map(|row| (benchmark(row[0] as usize, row[1]).limit_mm(row[2]) / row[3] - 1.0).abs())
        .collect();
    let worst = errors.iter().copied().fold(0.0, f64::max);
    println!("worst error {:.3} %", 100.0 * worst);
    assert!(worst < 0.005, "{errors:?}");
}

/// The vibration in the last tenth of 300 tooth periods over that in the fifth tenth. It takes small steps in time,
/// and sums the force over thin slices of each tooth.
fn simulated_growth(System { modes, cutter }: &System, rpm: f64, ap_mm: f64) -> f64 {
    const STEPS: usize = 1200;
    const SLICES: usize = 60;
    let pitch = TAU / f64::from(cutter.teeth);
    let width = (1.0 - 2.0 * cutter.ae_mm / cutter.diameter_mm).acos();
    let arc = if cutter.side > 0.0 {
        0.0..width
    } else {
        PI - width..PI
    };
    let force_for = |step: usize, [dx, dy]: [f64; 2]| {
        let mut force = [0.0; 2];
        for part in 0..cutter.teeth as usize * SLICES {
            let height_mm = ((part % SLICES) as f64 + 0.5) / SLICES as f64 * ap_mm;
            let lag = height_mm * cutter.helix_deg.to_radians().tan() / (0.5 * cutter.diameter_mm);
            let angle = (pitch * ((part / SLICES) as f64 + (step as f64 + 0.5) / STEPS as f64)
                - lag)
                .rem_euclid(TAU);
            if arc.contains(&angle) {
                let area = (dx * angle.sin() + dy * angle.cos()) * ap_mm / SLICES as f64;
                let (tangential, radial) = (cutter.kt_mpa * area, cutter.kr_mpa * area);
                force[0] -= tangential * angle.cos() + radial * angle.sin();
                force[1] += tangential * angle.sin() - radial * angle.cos();
            }
        }
        force
    };
    let forces: Vec<_> = (0..STEPS)
        .map(|step| [force_for(step, [1.0, 0.0]), force_for(step, [0.0, 1.0])])
        .collect();
    let dt = 60.0 / (rpm * f64::from(cutter.teeth) * STEPS as f64);
    let mut states: Vec<_> = (0..2)
        .flat_map(|axis| modes[axis].iter().map(move |mode| (axis, *mode, 1.0, 0.0)))
        .collect();
    let (mut surface, mut energies) = (vec![[0.0; 2]; STEPS], [0.0; 10]);
    for step in 0..300 * STEPS {
        let mut now = [0.0; 2];
        states.iter().for_each(|state| now[state.0] += state.2);
        let before = std::mem::replace(&mut surface[step % STEPS], now);
        for (axis, mode, position, speed) in &mut states {
            let force_n: f64 = (0..2)
                .map(|by| forces[step % STEPS][by][*axis] * (now[by] - before[by]))
                .sum();
            let (omega, drag) = (
                TAU * mode.frequency_hz,
                mode.damping * TAU * mode.frequency_hz * dt,
            );
            *speed = (*speed * (1.0 - drag)
                + dt * omega * omega * (1e3 * force_n / mode.stiffness_n_m - *position))
                / (1.0 + drag);
            *position += dt * *speed;
        }
        energies[step / (30 * STEPS)] += now[0] * now[0] + now[1] * now[1];
    }
    energies[9] / energies[4]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(15), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn a_simulation_in_time_agrees_on_either_side(teeth in 3..7_u32, helix_deg in 20.0..50.0, share in 0.1..1.0, is_up: bool, rpm in 1500.0..16_000.0, stiffness in 1e7..6e7) {
        let cutter = Cutter { teeth, helix_deg, ae_mm: 10.0 * share, side: if is_up { 1.0 } else { -1.0 }, ..benchmark(1, 1.0).cutter };
        let modes = [vec![Mode::new(900.0, 0.03, stiffness), Mode::new(2100.0, 0.02, 2.0 * stiffness)], vec![Mode::new(1010.0, 0.035, 0.8 * stiffness)]];
        let system = System { modes, cutter };
        let limit_mm = system.limit_mm(rpm);
        for share in [0.5, 0.8, 0.97] {
            prop_assert!(simulated_growth(&system, rpm, share * limit_mm) < 1.0, "{share} of {limit_mm}");
        }
        prop_assert!(simulated_growth(&system, rpm, 1.03 * limit_mm) > 1.0, "{limit_mm}");
    }

    #[test]
    fn made_modes_are_found_again(first_hz in 300.0..1500.0, ratio in 1.15..2.5, damping in 0.008..0.06, stiffer in 0.5..3.0) {
        let modes = [Mode::new(first_hz, damping, 5e6), Mode::new(first_hz * ratio, damping, 5e6 * stiffer)];
        let ripple = |hz: f64| Complex64::cis(hz * hz) * 0.01 * modes[0].peak_m_n();
        let points: Vec<_> = (0..5000).map(f64::from).map(|hz| (hz, receptance_m_n(&modes, hz) + ripple(hz))).collect();
        let found = fit_modes(&points);
        prop_assert_eq!(found.len(), 2);
        for (found, made) in found.iter().zip(modes) {
            prop_assert!((found.frequency_hz / made.frequency_hz - 1.0).abs() < 0.002 && (found.peak_m_n() / made.peak_m_n() - 1.0).abs() < 0.03, "{found:?}");
        }
    }
}

#[test]
fn test_cuts_move_the_belief_to_the_true_machine() {
    let (given, mut real) = (benchmark(2, 0.5), benchmark(2, 0.5));
    real.modes.iter_mut().flatten().for_each(|mode| {
        *mode = Mode::new(
            0.95 * mode.frequency_hz,
            mode.damping,
            1.3 * mode.stiffness_n_m,
        )
    });
    let (curves, speeds) = (Curves::new(&given), || {
        (0..20).map(|step| 8000.0 + 300.0 * f64::from(step))
    });
    let cuts = speeds().flat_map(|rpm| {
        [0.8, 1.25].map(|share| Trial {
            curves: &curves,
            rpm,
            ap_mm: share * real.limit_mm(rpm),
            is_stable: share < 1.0,
        })
    });
    let [before, after] = [
        Belief::new(0.2, &[]),
        Belief::new(0.2, &cuts.collect::<Vec<_>>()),
    ];
    let miss = |belief: &Belief| {
        speeds()
            .map(|rpm| {
                (belief.depths(&curves, rpm + 150.0).likely_mm / real.limit_mm(rpm + 150.0))
                    .ln()
                    .abs()
            })
            .sum::<f64>()
            / 20.0
    };
    assert!(
        miss(&after) < 0.1 && miss(&before) > 0.25,
        "{} {}",
        miss(&before),
        miss(&after)
    );
    assert!(speeds().all(|rpm| after.safe_mm(&curves, rpm) < real.limit_mm(rpm)));
}
