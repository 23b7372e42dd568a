//! Seeded properties of the Colding fit: it needs no start, and no local search does better.

use chipload_models::{Chip, LifeTest, Objective, fit_law};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::{KHADKA_BOUNDS, assert_near, colding_speed, constants, options};

const KHADKA_BOX: [(f64, f64); 5] = [
    (0.0, 12.0),
    (-5.0, -2.0),
    (0.2, 9.9999),
    (-0.2, 0.0),
    (0.1, 0.6),
];
const PHYSICAL_STARTS: [(f64, f64); 5] = [
    (4.0, 8.0),
    (-5.0, -1.0),
    (0.2, 20.0),
    (0.2, 0.6),
    (0.0, 0.1),
];

type Allowed<'a> = &'a dyn Fn([f64; 5]) -> bool;

fn draw(random: &mut Random, ranges: [(f64, f64); 5]) -> [f64; 5] {
    ranges.map(|(low, high)| random.random_range(low..high))
}

fn series(random: &mut Random, noise: f64) -> ([f64; 5], Vec<LifeTest>) {
    let truth = draw(
        random,
        [
            (5.0, 6.5),
            (-4.0, -2.0),
            (0.5, 5.0),
            (0.15, 0.4),
            (-0.02, 0.05),
        ],
    );
    let test = |random: &mut Random| {
        let (he, life) = (
            random.random_range(-4.0..-1.5_f64).exp(),
            random.random_range(0.0..4.0_f64).exp(),
        );
        let vc = colding_speed(truth, he, life) * (noise * random.random_range(-1.0..1.0)).exp();
        LifeTest::new(vc, life, Chip::from_he(he))
    };
    (
        truth,
        (0..random.random_range(7..13))
            .map(|_| test(random))
            .collect(),
    )
}

fn loss(objective: Objective, constants: [f64; 5], tests: &[LifeTest]) -> f64 {
    let one = |test: &LifeTest| {
        let he = test.chip.he_mm.unwrap();
        let ratio = colding_speed(constants, he, test.life_min) / test.vc_m_min;
        match objective {
            Objective::Speed => (test.vc_m_min * (ratio - 1.0)).powi(2),
            Objective::MeanError => (ratio - 1.0).abs(),
            Objective::LogLife => (ratio.ln() / (constants[3] - constants[4] * he.ln())).powi(2),
            _ => ratio.ln().powi(2),
        }
    };
    tests.iter().map(one).sum()
}

/// Nelder and Mead's simplex search, restarted around its own best point.
fn local_search(mut best: [f64; 5], loss: impl Fn([f64; 5]) -> f64) -> f64 {
    for size in [0.3, 0.05, 0.005] {
        let corner =
            |axis: usize| std::array::from_fn(|i| best[i] + if i == axis { size } else { 0.0 });
        let mut simplex: Vec<([f64; 5], f64)> = (0..6)
            .map(corner)
            .map(|point| (point, loss(point)))
            .collect();
        for _ in 0..400 {
            simplex.sort_by(|a, b| a.1.total_cmp(&b.1));
            let centre: [f64; 5] = std::array::from_fn(|i| {
                simplex[..5].iter().map(|corner| corner.0[i]).sum::<f64>() / 5.0
            });
            let towards = |from: [f64; 5], to: [f64; 5], share: f64| {
                let point = std::array::from_fn(|i| from[i] + share * (to[i] - from[i]));
                (point, loss(point))
            };
            let [expanded, reflected, contracted] =
                [-2.0, -1.0, 0.5].map(|share| towards(centre, simplex[5].0, share));
            if expanded.1 < reflected.1.min(simplex[0].1) {
                simplex[5] = expanded;
            } else if reflected.1 < simplex[4].1 {
                simplex[5] = reflected;
            } else if contracted.1 < simplex[5].1 {
                simplex[5] = contracted;
            } else {
                simplex = simplex
                    .iter()
                    .map(|corner| towards(simplex[0].0, corner.0, 0.5))
                    .collect();
            }
        }
        best = simplex.iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
    }
    loss(best)
}

#[test]
fn no_local_search_from_a_random_start_beats_the_fit() {
    let mut random = Random::seed_from_u64(7);
    let (mut searches, mut equalled) = (0, 0);
    for case in 0..24 {
        let (_, tests) = series(&mut random, [0.03, 0.1, 0.25][case % 3]);
        let falls = |[_, _, m, n0, l]: [f64; 5]| {
            m > 0.0
                && m <= 100.0
                && tests
                    .iter()
                    .all(|test| n0 - l * test.chip.he_mm.unwrap().ln() > 0.99e-4)
        };
        let boxed = |point: [f64; 5]| {
            point
                .iter()
                .zip(KHADKA_BOX)
                .skip(1)
                .all(|(value, (low, high))| (low..=high).contains(value))
        };
        let regions: [(&str, Allowed, _); 3] = [
            ("physical", &falls, PHYSICAL_STARTS),
            (KHADKA_BOUNDS, &boxed, KHADKA_BOX),
            ("none", &|_| true, PHYSICAL_STARTS),
        ];
        for (bounds, allowed, starts) in regions {
            for &objective in Objective::ALL {
                let found = constants(&fit_law(&tests, &options(objective, bounds)).unwrap().law);
                assert!(bounds != KHADKA_BOUNDS || boxed(found), "{found:?}");
                let ours = loss(objective, found, &tests);
                let theirs = (0..3).map(|_| {
                    local_search(draw(&mut random, starts), |point| {
                        if allowed(point) {
                            loss(objective, point, &tests)
                        } else {
                            f64::MAX
                        }
                    })
                });
                let theirs = theirs.fold(f64::MAX, f64::min);
                assert!(
                    ours <= theirs * (1.0 + 1e-5),
                    "case {case}, {objective}, {bounds}: {ours} against {theirs}"
                );
                (searches, equalled) =
                    (searches + 1, equalled + usize::from(theirs <= ours * 1.01));
            }
        }
    }
    assert!(
        2 * equalled > searches,
        "the local search is too weak to be a test: {equalled} of {searches}"
    );
}

#[test]
fn constants_are_recovered_from_exact_data() {
    let mut random = Random::seed_from_u64(8);
    for _ in 0..50 {
        let (truth, tests) = series(&mut random, 0.0);
        for &objective in Objective::ALL {
            for bounds in ["physical", "none", "H=-6:0,M=-9:9"] {
                let found = constants(&fit_law(&tests, &options(objective, bounds)).unwrap().law);
                found
                    .into_iter()
                    .zip(truth)
                    .for_each(|(found, truth)| assert_near(found, truth, 1e-6));
            }
        }
    }
}
