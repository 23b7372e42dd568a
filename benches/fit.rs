//! A bounded Colding fit, and a whole subset study, against single starts of SciPy's
//! `least_squares`. Needs `python3` with SciPy; run with `cargo bench --bench fit`.

use std::error::Error;
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use chipload_io::{Column, Table, TableOptions};
use chipload_models::{
    Chip, Colding, FitOptions, Law, LifeTest, MOST_SUBSETS, Objective, fit_law, study_subsets,
};

const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data/k1045.csv");
const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/fit_scipy.py");
const SCIPY_STARTS: u32 = 200;
const FITS: u32 = 50_000;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    let mut options = FitOptions::default();
    options.objective = Objective::Speed;
    options.bounds = "H=-5:-2,M=0.2:9.9999,N0=-0.2:0,L=0.1:0.6".parse()?;
    let tests = published_tests()?;
    let law = fit_law(&tests, &options)?.law;
    let miss =
        |test: &LifeTest| Ok((law.speed_m_min(test.life_min, &test.chip)? - test.vc_m_min).powi(2));
    let squares = tests.iter().map(miss).sum::<Outcome<f64>>()?;

    let began = Instant::now();
    for _ in 0..FITS {
        black_box(fit_law(black_box(&tests), &options)?);
    }
    let fit_s = began.elapsed().as_secs_f64() / f64::from(FITS);

    let series = series_of_22(law.colding().ok_or("the fit is Colding's")?)?;
    let began = Instant::now();
    let study = study_subsets(&series, &options, 5, MOST_SUBSETS, 0)?;
    let study_s = began.elapsed().as_secs_f64();

    let output = Command::new("python3")
        .args([SCRIPT, TESTS, &SCIPY_STARTS.to_string()])
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let scipy: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let number = |key: &str| {
        scipy[key]
            .as_f64()
            .ok_or("the script's output is incomplete")
    };
    let start_s = number("seconds_per_start")?;

    println!(
        "one start of SciPy {}: {:.2} ms, least sum of squares {:.4}",
        scipy["version"],
        start_s * 1e3,
        number("least_squares")?
    );
    println!(
        "one bounded fit: {:.2} µs, sum of squares {squares:.4}",
        fit_s * 1e6
    );
    println!(
        "  {:.0} times faster than one start (target: 200)",
        start_s / fit_s
    );
    println!(
        "{} subsets of 5 of 22 tests, {} of them determined: {:.0} ms",
        study.tried,
        study.scores.len(),
        study_s * 1e3
    );
    println!(
        "  the time of {:.1} starts (target: under 200)",
        study_s / start_s
    );
    Ok(())
}

fn published_tests() -> Outcome<Vec<LifeTest>> {
    let table = Table::read(TESTS.as_ref(), &TableOptions::default())?;
    let (vc, life, he) = (
        table.require(Column::Vc)?,
        table.require(Column::Life)?,
        table.require(Column::He)?,
    );
    let test = |row| {
        Ok(LifeTest::new(
            vc.required(row)?,
            life.required(row)?,
            Chip::from_he(he.required(row)?),
        ))
    };
    table.rows().iter().map(test).collect()
}

/// Made-up tests on `colding`, spread over chips and lives, with up to 8 % of scatter in speed.
fn series_of_22(colding: Colding) -> Outcome<Vec<LifeTest>> {
    let test = |index: u32| {
        let index = f64::from(index);
        let chip = Chip::from_he(0.015 * 3f64.powf(index / 21.0));
        let life_min = 0.6 * 8f64.powf((index * 0.618).fract());
        let vc_m_min = Law::Colding(colding).speed_m_min(life_min, &chip)?
            * (1.0 + 0.08 * (index * index).sin());
        Ok(LifeTest::new(vc_m_min, life_min, chip))
    };
    (0..22).map(test).collect()
}
