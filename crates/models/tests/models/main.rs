//! The models through their public interface.

mod global_optimum;
mod published;
mod surrogates;
mod trust;

use chipload_models::{Chip, FitOptions, LifeTest, Objective};

/// The bounds of Khadka et al.
const KHADKA_BOUNDS: &str = "H=-5:-2,M=0.2:9.9999,N0=-0.2:0,L=0.1:0.6";

/// The named columns of a table in data/.
fn published<const N: usize>(file: &str, names: [&str; N]) -> Vec<[f64; N]> {
    let text = std::fs::read_to_string(format!(
        "{}/../../data/{file}.csv",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let columns = names.map(|name| header.iter().position(|found| *found == name).unwrap());
    lines
        .map(|cells| columns.map(|column| cells[column].parse().unwrap()))
        .collect()
}

fn life_tests(file: &str) -> Vec<LifeTest> {
    let rows = published(file, ["vc_m_min", "life_min", "he_mm"]);
    rows.into_iter()
        .map(|[vc, life, he]| LifeTest::new(vc, life, Chip::from_he(he)))
        .collect()
}

fn options(objective: Objective, bounds: &str) -> FitOptions {
    let mut options = FitOptions::default();
    options.objective = objective;
    options.bounds = bounds.parse().unwrap();
    options
}

/// Colding's equation, written out apart from the code under test.
fn colding_speed([k, h, m, n0, l]: [f64; 5], he: f64, life: f64) -> f64 {
    (k - (he.ln() - h).powi(2) / (4.0 * m) - (n0 - l * he.ln()) * life.ln()).exp()
}

fn constants(law: &chipload_models::Law) -> [f64; 5] {
    let colding = law.colding().unwrap();
    [colding.k, colding.h, colding.m, colding.n0, colding.l]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}
