//! The kernel on the reference grid, on one thread: `cargo bench --bench kernel`.
//!
//! Every ratio is of times from this one run, each the best of several rounds.

use std::hint::black_box;
use std::time::Instant;

use chipload_io::Job;
use chipload_physics::{OperatingPoint, Simulator, VectorLevel};
use chipload_study::{Setup, Sweep};
use fearless_simd::{Level, dispatch, prelude::*};

/// Pinned by a test in crates/physics/src/lanes/counting.rs.
const DIVIDES_PER_ITERATION: f64 = 18.0;
const ROOTS_PER_ITERATION: f64 = 5.0;
/// What time stepping must reach to count as equally accurate. The quadrature is far better.
const ACCURACY: f64 = 1e-3;

fn best_seconds(rounds: usize, mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    };
    (0..rounds).map(timed).fold(f64::INFINITY, f64::min)
}

fn point_seconds(simulator: &Simulator, points: &[OperatingPoint]) -> f64 {
    let mut results = Vec::new();
    let all = best_seconds(50, || {
        results.clear();
        simulator.evaluate_many(black_box(points), &mut results);
    });
    all / points.len() as f64
}

/// The fewest steps, in rises of a tenth, that bring every point within [`ACCURACY`], and the time
/// of a point with them. Stepping is told each life beforehand to size its step, and computes no
/// torque, both of which flatter it.
fn time_stepping(simulator: &Simulator, points: &[OperatingPoint]) -> (f64, f64) {
    let exact = simulator.clone().with_resolution(1, 32);
    let lives: Vec<_> = points
        .iter()
        .step_by(7)
        .map(|point| (point, exact.evaluate(point).unwrap().life_min))
        .collect();
    let is_accurate = |steps: &f64| {
        let stepped = |point, life_min: f64| {
            simulator
                .life_by_time_stepping(point, life_min / steps)
                .unwrap()
        };
        lives
            .iter()
            .all(|&(point, life_min)| (stepped(point, life_min) / life_min - 1.0).abs() <= ACCURACY)
    };
    let steps = std::iter::successors(Some(100.0), |steps| Some(steps * 1.1))
        .find(is_accurate)
        .unwrap();
    (
        steps,
        best_seconds(5, || assert!(is_accurate(&steps))) / lives.len() as f64,
    )
}

/// A chain of integer multiplies and adds takes four cycles a link on recent x86 cores.
fn cycle_seconds() -> f64 {
    const LINKS: u32 = 10_000_000;
    let chain = || {
        black_box((0..LINKS).fold(black_box(3_u64), |x, _| x.wrapping_mul(x).wrapping_add(1)));
    };
    best_seconds(10, chain) / (4.0 * f64::from(LINKS))
}

/// The time for each number of independent vector divides, or of square roots.
#[inline(always)]
fn operation_seconds<S: Simd>(simd: S, root: bool) -> f64 {
    const STEPS: usize = 1_000_000;
    let mut chains = black_box([S::f64s::splat(simd, 1.7); 8]);
    let divisor = black_box(S::f64s::splat(simd, 1.000_000_1));
    let started = Instant::now();
    for _ in 0..STEPS {
        for chain in &mut chains {
            *chain = if root {
                (*chain + divisor).sqrt()
            } else {
                *chain / divisor
            };
        }
    }
    black_box(chains);
    started.elapsed().as_secs_f64() / (STEPS * chains.len() * S::f64s::LEN) as f64
}

fn main() {
    let mut job = Job::parse(
        include_str!("../configs/reference.toml"),
        "reference.toml".as_ref(),
    )
    .unwrap();
    job.grades = vec!["R10".to_owned()];
    let setup = Setup::new(&job).unwrap();
    let simulator = setup.simulator().clone();
    let sweep = Sweep::new(setup, &Default::default()).unwrap();
    let points: Vec<_> = (0..sweep.points())
        .map(|row| sweep.point(row))
        .filter(|point| point.check().is_ok())
        .collect();

    let at = |level| point_seconds(&simulator.clone().with_vector_level(level), &points);
    let levels: Vec<_> = VectorLevel::available()
        .into_iter()
        .map(|level| (level.name(), at(level)))
        .collect();
    let (scalar, vector) = (levels[0].1, levels[levels.len() - 1].1);
    for (name, seconds) in levels {
        println!(
            "{name:8} {:7.0} ns a point, {:5.1} times scalar",
            seconds * 1e9,
            scalar / seconds
        );
    }

    let (steps, stepping) = time_stepping(&simulator, &points);
    println!(
        "time stepping to 0.1 %: {steps:.0} steps, {:.0} us a point, {:.0} times the vector path",
        stepping * 1e6,
        stepping / vector
    );

    let scalar_path = simulator.with_vector_level(VectorLevel::SCALAR);
    let iterations =
        scalar_path.evaluate_many(&points, &mut Vec::new()) as f64 / points.len() as f64;
    let [divide, root] = [false, true].map(|root| {
        let timed = |_| dispatch!(Level::new(), simd => operation_seconds(simd, root));
        (0..5).map(timed).fold(f64::INFINITY, f64::min)
    });
    let (bound, cycle) = (
        iterations * (DIVIDES_PER_ITERATION * divide + ROOTS_PER_ITERATION * root),
        cycle_seconds(),
    );
    println!(
        "{:.0} cycles a point at {:.2} GHz; the divides and roots of its {iterations:.1} iterations alone take {:.0}",
        vector / cycle,
        1e-9 / cycle,
        bound / cycle
    );
}
