//! A diagram of lobes against semi-discretisation, the usual method: `cargo bench --bench lobes`.

use std::f64::consts::{PI, TAU};
use std::hint::black_box;
use std::time::Instant;

use chipload::chatter::LobesRequest;
use chipload_chatter::{Cutter, Mode, System};
use faer::Mat;

const SPEEDS: usize = 400;
const DEPTHS: usize = 200;
const STEPS: usize = 40;
const MASS_KG: f64 = 0.03993;
const RAD_S: f64 = TAU * 922.0;

/// e^A by scaling and squaring.
fn exponential(matrix: &Mat<f64>) -> Mat<f64> {
    let (small, size) = (matrix / 64.0, matrix.nrows());
    let series = (1..=8)
        .rev()
        .fold(Mat::identity(size, size), |sum: Mat<f64>, term| {
            Mat::<f64>::identity(size, size) + &small * sum / f64::from(term)
        });
    (0..6).fold(series, |power, _| &power * &power)
}

/// The spectral radius of the benchmark with two degrees of freedom, after Insperger and Stépán. Time is in units of 1/ω.
fn semi_discretised(rpm: f64, ap_mm: f64, immersion: f64) -> f64 {
    let (size, dt) = (4 + 2 * STEPS, RAD_S * 30.0 / rpm / STEPS as f64);
    let mut map = Mat::<f64>::identity(size, size);
    for step in 0..STEPS {
        let angles = (0..20)
            .map(|part| PI * (step as f64 + (f64::from(part) + 0.5) / 20.0) / STEPS as f64)
            .filter(|&angle| angle > (2.0 * immersion - 1.0).acos());
        let directional = |row: usize, column: usize| {
            let term = |(sin, cos): (f64, f64)| {
                [600.0 * cos + 200.0 * sin, 200.0 * cos - 600.0 * sin][row] * [sin, cos][column]
            };
            angles.clone().map(f64::sin_cos).map(term).sum::<f64>() / 20.0 * 1e3 * ap_mm
                / (MASS_KG * RAD_S * RAD_S)
        };
        // The displacements, their rates, and the delayed displacements, which are constant in a step.
        let rates = Mat::from_fn(6, 6, |row, column| match (row, column) {
            (0 | 1, _) => f64::from(column == row + 2),
            (2 | 3, 0 | 1) => -f64::from(column == row - 2) - directional(row - 2, column),
            (2 | 3, 2 | 3) => -0.022 * f64::from(column == row),
            (2 | 3, _) => directional(row - 2, column - 4),
            _ => 0.0,
        });
        let flow = exponential(&(rates * dt));
        // Only four rows are new, so no full product is needed.
        map = Mat::from_fn(size, size, |row, column| match row {
            0..4 => {
                (0..4)
                    .map(|k| flow[(row, k)] * map[(k, column)])
                    .sum::<f64>()
                    + (0..2)
                        .map(|k| {
                            0.5 * flow[(row, 4 + k)]
                                * (map[(size - 2 + k, column)] + map[(size - 4 + k, column)])
                        })
                        .sum::<f64>()
            }
            4 | 5 => map[(row - 4, column)],
            _ => map[(row - 2, column)],
        });
    }
    map.eigenvalues()
        .unwrap()
        .iter()
        .map(|value| value.norm())
        .fold(0.0, f64::max)
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

fn main() {
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let speed = |step: usize| 5000.0 + 20_000.0 * step as f64 / SPEEDS as f64;
    for immersion in [0.05, 1.0] {
        let mode = Mode::new(922.0, 0.011, MASS_KG * RAD_S * RAD_S);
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
        let system = System {
            modes: [vec![mode], vec![mode]],
            cutter,
        };
        let limit_mm = system.limit_mm(17_500.0);
        assert!(
            semi_discretised(17_500.0, 0.9 * limit_mm, immersion) < 1.0
                && semi_discretised(17_500.0, 1.1 * limit_mm, immersion) > 1.0
        );
        let part = (0..SPEEDS).step_by(10).flat_map(|step| {
            (1..=DEPTHS)
                .step_by(10)
                .map(move |depth| (speed(step), 4.0 * limit_mm * depth as f64 / DEPTHS as f64))
        });
        let grid = 100.0
            * seconds(|| {
                part.map(|(rpm, ap_mm)| semi_discretised(rpm, ap_mm, immersion))
                    .sum::<f64>()
            });
        let nominal = seconds(|| {
            (0..SPEEDS)
                .map(|step| system.limit_mm(speed(step)))
                .sum::<f64>()
        });
        let modes = "[{ frequency = 922, damping = 0.011, mass = 0.03993 }]";
        let job = format!(
            "tool = {{ diameter = 10, teeth = 2, helix = 0 }}\ncut.ae = {}\nsearch.rpm = [5000, 25000]\ndynamics = {{ x = {modes}, y = {modes}, kt = 600, kr = 200 }}",
            cutter.ae_mm
        );
        let whole = seconds(|| {
            one_thread.install(|| {
                chipload::lobes(&chipload::job(&job).unwrap(), &LobesRequest::default()).unwrap()
            })
        });
        println!(
            "ae {immersion} D, one thread: the grid takes {grid:.0} s. The nominal diagram is {:.0} times as fast, and the whole command with its doubt {:.0} times",
            grid / nominal,
            grid / whole
        );
    }
}
