//! A million points through the library. `benches/points.py` runs this, and compares Python with it.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use chipload::job::{Parameter, Setup};
use chipload::sweep::PointArrays;

fn main() {
    let setup = Setup::new(
        &chipload::job(
            "material = 'C45'\ntool = { diameter = 10, teeth = 4 }\ncut = { ap = 8, ae = 3 }",
        )
        .unwrap(),
    )
    .unwrap();
    let speeds: Vec<f64> = (0..1_000_000)
        .map(|index| 80.0 + f64::from(index / 1000) / 8.0)
        .collect();
    let feeds: Vec<f64> = (0..1_000_000)
        .map(|index| 0.02 + f64::from(index % 1000) / 16_384.0)
        .collect();
    let started = Instant::now();
    let arrays = PointArrays::new(
        &setup,
        &[(Parameter::Vc, &speeds), (Parameter::Fz, &feeds)],
        &AtomicBool::new(false),
    )
    .unwrap();
    let seconds = started.elapsed().as_secs_f64();
    let checksum = arrays.results[0]
        .1
        .iter()
        .fold(0, |sum, life_min| sum ^ life_min.to_bits());
    println!("{seconds} {checksum}");
}
