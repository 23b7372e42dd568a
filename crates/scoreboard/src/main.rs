//! Scores the simulator against measurements, and fits the constants of its law of life.
//!
//! docs/validation.md says what each figure means.

mod data;
mod evidence;
mod fit;
mod forces;
mod lives;
mod makers;
mod priors;
mod series;
mod statistics;
mod terms;

use std::process::ExitCode;

use data::Result;
use evidence::Evidence;

const USAGE: &str = "usage: cargo run -p chipload-scoreboard -- score | terms | refit
  score  lives and forces beside the plain baseline, with each series and maker left out of the fit
  terms  how much worse the fit is without each term of the law of life
  refit  fits the constants to all data, and writes them to the card
CHIPLOAD_OUTSIDE_DATA names the folder of the makers' tables and of other authors' measurements.";

fn run(command: &str) -> Result<()> {
    if !["score", "terms", "refit"].contains(&command) {
        return Err(USAGE.into());
    }
    let (series, rows) = (series::all()?, makers::all()?);
    if rows.is_empty() {
        println!(
            "The makers' tables and other authors' measurements are absent. Set CHIPLOAD_OUTSIDE_DATA to their folder."
        );
        if command != "score" {
            return Err("the constants cannot be fitted without the makers' tables".into());
        }
        println!("Without them nothing is fitted again, so the series below are not left out.");
        return lives::score(&series, &|_| {
            chipload_physics::LifeConstants::built_in().clone()
        });
    }
    let evidence = Evidence::new(&series, &rows);
    let whole = fit::Fit::to_all(&evidence);
    match command {
        "refit" => priors::write_card(&whole.values),
        "terms" => {
            terms::score(&evidence, &whole);
            Ok(())
        }
        _ => {
            let left_out = whole.without_each_source(&evidence);
            let constants = |source: &str| left_out[source].clone();
            lives::score(&series, &constants)?;
            makers::score(&rows, &constants);
            makers::recommended::score(&rows, &constants);
            forces::score()
        }
    }
}

fn main() -> ExitCode {
    match run(&std::env::args().nth(1).unwrap_or_default()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
