//! The simulator's lives against each series: with no cut, one cut and three cuts.

use chipload_physics::{Material, OperatingPoint};
use chipload_study::{HeldOutErrors, TestedLife};
use rayon::prelude::*;

use crate::data::{LeftOut, Result};
use crate::series::Series;
use crate::statistics::{geometric_mean, mean, median, miss, share_pct};

/// The series with enough regular tests to judge three cuts by.
const THREE_CUT_SERIES: [&str; 4] = ["CGI450", "K1045", "NASA", "Karandikar"];

struct Score<'a> {
    series: &'a Series,
    /// Simulated over real life with no cut, as a geometric mean.
    ratio: f64,
    baseline_ratio: f64,
    coverage_pct: f64,
    /// The high end of the 90 % interval over its low end.
    width: f64,
    /// After one cut, and after three.
    held_out: [Option<HeldOutErrors>; 2],
}

/// The baseline with no cut: 45 min in the card's standard cut, and textbook exponents from there.
fn baseline_min(material: &Material, point: &OperatingPoint) -> f64 {
    let (cut, standard) = (point.cut, material.standard_cut().cut);
    45.0 * (cut.vc_m_min / standard.vc_m_min).powf(-3.0)
        * (cut.fz_mm / standard.fz_mm).powf(-0.8)
        * (cut.ap_mm / standard.ap_mm).powf(-0.3)
        * (cut.ae_mm / standard.ae_mm).powf(-0.6)
}

impl<'a> Score<'a> {
    fn new(series: &'a Series, constants: LeftOut) -> Result<Self> {
        let tests = series
            .tests
            .with_simulator(series.cards.simulator(&constants(series.source())));
        let lives: Vec<TestedLife> = tests
            .validate(None)?
            .points
            .into_iter()
            .filter(|life| life.finished)
            .collect();
        let material = series.cards.material();
        Ok(Self {
            series,
            ratio: geometric_mean(lives.iter().map(|life| life.model.life_min / life.life_min)),
            baseline_ratio: geometric_mean(
                lives
                    .iter()
                    .map(|life| baseline_min(&material, &life.point) / life.life_min),
            ),
            coverage_pct: share_pct(lives.iter().map(|life| life.model.within_interval)),
            width: geometric_mean(
                lives
                    .iter()
                    .map(|life| life.model.life_interval_min[1] / life.model.life_interval_min[0]),
            ),
            held_out: [1, 3].map(|size| {
                tests
                    .validate(Some(size))
                    .ok()
                    .and_then(|report| report.subsets)
            }),
        })
    }

    fn print(&self) {
        let after = |errors: Option<HeldOutErrors>| {
            errors.map_or(" ".repeat(22), |errors| {
                format!(
                    "{:10.1}{:7.1}{:5.0}",
                    errors.median_error_pct, errors.baseline_median_error_pct, errors.coverage_pct
                )
            })
        };
        let line = format!(
            "{:26}{:7.2}{:8.2}{:5.0}{}{}",
            self.series.name,
            self.ratio,
            self.baseline_ratio,
            self.coverage_pct,
            after(self.held_out[0]),
            after(self.held_out[1])
        );
        println!("{}", line.trim_end());
    }
}

fn summarise(label: &str, scores: &[&Score]) {
    println!(
        "No cut, {label}: the median miss is a factor of {:.2} (baseline {:.2}). The 90 % interval holds {:.0} %, and spans a factor of {:.0}.",
        median(scores.iter().map(|score| miss(score.ratio))),
        median(scores.iter().map(|score| miss(score.baseline_ratio))),
        mean(scores.iter().map(|score| score.coverage_pct)),
        median(scores.iter().map(|score| score.width)),
    );
}

pub(crate) fn score(series: &[Series], constants: LeftOut) -> Result<()> {
    let scores = series
        .par_iter()
        .map(|series| Score::new(series, constants))
        .collect::<Result<Vec<_>>>()?;
    println!(
        "Lives: simulated over real with no cut, then the median error in % after one and three cuts."
    );
    println!("`plain` is the baseline, and `in` the share of real lives in the 90 % interval.");
    println!(
        "{:26}{:>7}{:>8}{:>5}{:>10}{:>7}{:>5}{:>10}{:>7}{:>5}",
        "", "no cut", "plain", "in", "one cut", "plain", "in", "three", "plain", "in"
    );
    scores.iter().for_each(Score::print);
    summarise(
        "data/lives.csv",
        &scores
            .iter()
            .filter(|score| score.series.is_second_hand)
            .collect::<Vec<_>>(),
    );
    summarise("all series", &scores.iter().collect::<Vec<_>>());
    let regular = || {
        scores
            .iter()
            .filter(|score| THREE_CUT_SERIES.contains(&score.series.source()))
    };
    for (label, index) in [("One cut", 0), ("Three cuts", 1)] {
        let ratios = regular()
            .filter_map(|score| score.held_out[index])
            .map(|errors| errors.median_error_pct / errors.baseline_median_error_pct);
        println!(
            "{label}, over {} regular series: {:.2} of the baseline's error on average.",
            regular().count(),
            mean(ratios)
        );
    }
    Ok(())
}
