//! The optimiser against brute force on the simulator itself.

use chipload_decide::Variable::{Ae, Ap, Fz, Vc};
use chipload_decide::{Assessment, Objective};
use chipload_io::Job;
use chipload_study::Decision;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The job's limits lie about the values at one random point, so that any of them may bind.
fn random_job(seed: u64) -> Job {
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(seed);
    let material =
        ["C45", "304", "Ti6Al4V", "GJL-250", "6061-T6", "Inconel 718"][dice.random_range(0..6)];
    let grade = ["carbide", "coated-carbide", "HSS"][dice.random_range(0..3)];
    let mut between = |low: f64, high: f64| dice.random_range(low.ln()..high.ln()).exp();
    let diameter = between(4.0, 25.0);
    let depths = if seed % 4 == 3 {
        format!("ap = [0.5, 12]\nae = [0.5, {diameter}]")
    } else {
        String::new()
    };
    let mut text = format!(
        "material = '{material}'\ngrade = '{grade}'\n[tool]\ndiameter = {diameter}\nteeth = 3\nstickout = 30\ncorner_radius = {}\n\
         [cut]\nap = {}\nae = {}\n[search]\nvc = [10, 600]\nfz = [0.01, 0.2]\n{depths}\n\
         [cost]\nvolume = 50\ntool_price = {}\ntool_change_time = 3\nmachine_rate = 90\n[limits]\n",
        between(0.1, 2.0),
        between(0.5, 10.0),
        diameter * between(0.1, 1.0),
        between(10.0, 150.0),
    );
    for (key, low, high) in [
        ("life_min", 10.0, 200.0),
        ("ra_max", 0.05, 1.0),
        ("power_max", 0.1, 3.0),
        ("torque_max", 1.0, 20.0),
        ("feed_max", 200.0, 3000.0),
    ] {
        if between(1.0, 4.0) > 2.0 {
            text += &format!("{key} = {}\n", between(low, high));
        }
    }
    // Peak forces are slow, so only a long run has them.
    if seed % 16 == 15 {
        text += &format!(
            "deflection_max = {}",
            between(20.0, 100.0) / diameter.powi(3)
        );
    }
    Job::parse(&text, "job.toml".as_ref()).unwrap()
}

/// `OPTIMUM_JOBS=500` runs more jobs than the usual 12.
#[test]
fn no_point_of_a_dense_grid_beats_the_optimum_on_the_simulator() {
    let jobs = std::env::var("OPTIMUM_JOBS").map_or(12, |jobs| jobs.parse().unwrap());
    let mut gaps = Vec::new();
    for seed in 0..jobs {
        let decision = &Decision::for_each_grade(&random_job(seed)).unwrap()[0];
        let (problem, search) = (decision.problem(), decision.search());
        let objective = [Objective::Time, Objective::Cost, Objective::Mrr][seed as usize % 3];
        let (free, levels): (&[_], u32) = if seed % 4 == 3 {
            (&[Vc, Fz, Ap, Ae], 10)
        } else {
            (&[Vc, Fz], 100)
        };
        let grid = (0..10_000).map(|index| {
            free.iter().zip(0..).fold(search.low, |at, (&v, axis)| {
                let share = f64::from(index / levels.pow(axis) % levels) / f64::from(levels - 1);
                at.with(
                    v,
                    (at.get(v) * (search.high.get(v) / at.get(v)).powf(share))
                        .min(search.high.get(v)),
                )
            })
        });
        let feasible = grid
            .filter_map(|at| problem.assess(&at))
            .filter(Assessment::is_feasible);
        let brute = feasible.map(|point| objective.of(&point)).reduce(f64::min);
        match decision.optimize(objective).unwrap().best() {
            Some(best) => {
                assert!(
                    problem.assess(&best.point.cut).unwrap().is_feasible(),
                    "seed {seed}"
                );
                gaps.extend(brute.map(|brute| (objective.of(&best.point) / brute - 1.0, seed)));
            }
            None => assert_eq!(brute, None, "seed {seed}"),
        }
    }
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!(
        "{} feasible jobs; greatest gaps and their seeds {:?}",
        gaps.len(),
        &gaps[..5]
    );
    assert!(gaps[0].0 < 1e-3, "{:?}", gaps[0]);
}
