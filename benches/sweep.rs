//! What a whole sweep costs beyond its kernel: `cargo bench --bench sweep`.
//!
//! Every figure is a ratio of times from this one run. A sweep's time includes its checkpoint, its
//! checksum and flushing it to disk. It needs 2 GB under `target/`.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::time::Instant;

use chipload_io::Job;
use chipload_physics::OperatingPoint;
use chipload_study::{Setup, Sweep, SweepOptions};
use rayon::prelude::*;

const MILLION: f64 = 1e6;
const ROUNDS: usize = 5;

/// The reference tool over `millions` times 10⁶ points, none of them wider than the tool.
fn setup(millions: u32) -> Setup {
    let job = format!(
        "material = '12Kh18N10T'\ngrade = 'R10'\n\
         [tool]\nteeth = 2\nhelix = 55\nrake = 10\ncorner_radius = 2\nvb_max = 0.1\n\
         [grid]\ndiameter = {{ from = 12, to = 20, levels = 10 }}\n\
         vc = {{ from = 40, to = 140, levels = {}, scale = 'log' }}\n\
         ae = {{ from = 2, to = 12, levels = 10 }}\n\
         fz = {{ from = 0.02, to = 0.12, levels = 20, scale = 'log' }}\n\
         ap = {{ from = 2, to = 16, levels = 20, scale = 'log' }}\n",
        25 * millions
    );
    Setup::new(&Job::parse(&job, "benchmark.toml".as_ref()).unwrap()).unwrap()
}

fn sweep(millions: u32) -> Sweep {
    Sweep::new(setup(millions), &Default::default()).unwrap()
}

fn sweep_seconds(sweep: &Sweep, name: &str, threads: usize) -> f64 {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let mut options = SweepOptions::default();
    options.threads = NonZeroUsize::new(threads);
    let started = Instant::now();
    let summary = sweep
        .run(&folder.path().join(name), options, |_, _| ())
        .unwrap();
    assert_eq!(summary.points, sweep.points());
    started.elapsed().as_secs_f64()
}

/// The kernel on points that are already in memory, with its results thrown away.
fn kernel_seconds(setup: &Setup, points: &[OperatingPoint], threads: usize) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    let started = Instant::now();
    pool.install(|| {
        points
            .par_chunks(256)
            .for_each_init(Vec::new, |results, batch| {
                results.clear();
                setup.simulator().evaluate_many(batch, results);
                black_box(results);
            });
    });
    started.elapsed().as_secs_f64()
}

/// The most memory that this process has held, where Linux tells.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.trim_end_matches("kB").trim().parse::<f64>().ok());
    kilobytes.map_or("unknown".to_owned(), |kilobytes| {
        format!("{:.0} MB", kilobytes * 1024.0 / MILLION)
    })
}

fn median(mut seconds: [f64; ROUNDS]) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[ROUNDS / 2]
}

fn main() {
    let small = sweep(1);
    // First, before the kernel's points take memory of their own.
    let small_seconds = median([(); ROUNDS].map(|()| sweep_seconds(&small, "small.h5", 2)));
    let small_memory = peak_memory();
    let large_seconds = sweep_seconds(&sweep(10), "large.h5", 2);
    println!(
        "peak memory: {small_memory} for 10^6 points, {} for 10^7",
        peak_memory()
    );
    println!(
        "time per point, 10^7 against 10^6: {:.2}",
        large_seconds / 10.0 / small_seconds
    );

    let setup = setup(1);
    let points: Vec<_> = (0..small.points()).map(|row| small.point(row)).collect();
    // Each round takes every measure, so that a slow spell of the machine falls on all alike.
    let rounds = [(); ROUNDS].map(|()| {
        [
            kernel_seconds(&setup, &points, 1),
            kernel_seconds(&setup, &points, 2),
            sweep_seconds(&small, "one.h5", 1),
            sweep_seconds(&small, "two.h5", 2),
            sweep_seconds(&small, "two.csv", 2),
        ]
    });
    let [kernel_one, kernel_two, one, two, csv] =
        std::array::from_fn(|measure| median(rounds.map(|round| round[measure])));
    println!(
        "two threads against one: kernel {:.2}x, sweep to HDF5 {:.2}x",
        kernel_one / kernel_two,
        one / two
    );
    println!(
        "sweep against kernel alone, two threads: HDF5 {:.2}, CSV {:.2}",
        two / kernel_two,
        csv / kernel_two
    );
    println!(
        "million points a second, two threads: kernel {:.2}, sweep to HDF5 {:.2}",
        1.0 / kernel_two,
        1.0 / two
    );
}
