//! The plain baseline: a power law with textbook exponents and no physics.

use chipload_core::algebra::{Basis, dot};
use chipload_physics::{OperatingPoint, Simulator};
use serde::Serialize;

use super::comparison::{LifeEstimate, error_pct, mean};
use super::{CalibrationError, RealCut, with_lives};

/// The mean and the standard deviation of the normal priors on c, a, b, d and e. The level is open.
const PRIORS: [(f64, f64); 5] = [
    (0.0, 1e3),
    (-3.0, 1.0),
    (-0.8, 0.5),
    (-0.3, 0.3),
    (-0.6, 0.4),
];
/// The standard deviation of ln(life) between like tools.
const SCATTER: f64 = 0.2;
/// Leaving each test out costs the square of their number.
const MOST_LEFT_OUT: usize = 100;

/// The simulator and the plain baseline, fitted to the same tests and judged on others.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct BaselineComparison {
    /// True if each life was predicted from all the others, and false if from the job's calibration.
    pub leave_one_out: bool,
    /// The simulator's mean error in life.
    pub simulator_error_pct: f64,
    /// The baseline's.
    pub baseline_error_pct: f64,
}

/// ln T = c + a·ln vc + b·ln fz + d·ln ap + e·ln ae
pub(super) struct Baseline(Vec<f64>);

fn terms(point: &OperatingPoint) -> [f64; 5] {
    let cut = &point.cut;
    [
        1.0,
        cut.vc_m_min.ln(),
        cut.fz_mm.ln(),
        cut.ap_mm.ln(),
        cut.ae_mm.ln(),
    ]
}

fn finished<'a>(
    cuts: impl IntoIterator<Item = &'a RealCut>,
) -> impl Iterator<Item = (OperatingPoint, f64)> {
    cuts.into_iter()
        .filter_map(RealCut::life)
        .filter(|(_, life)| life.finished)
        .map(|(point, life)| (point, life.time_min))
}

impl Baseline {
    /// Least squares, with each prior as one more row.
    pub(super) fn fitted<'a>(cuts: impl IntoIterator<Item = &'a RealCut>) -> Self {
        let mut columns = vec![Vec::new(); PRIORS.len() + 1];
        let mut add = |row: [f64; 5], value: f64, deviation: f64| {
            for (column, entry) in columns.iter_mut().zip(row.into_iter().chain([value])) {
                column.push(entry / deviation);
            }
        };
        for (term, (value, deviation)) in PRIORS.into_iter().enumerate() {
            add(
                std::array::from_fn(|i| f64::from(i == term)),
                value,
                deviation,
            );
        }
        for (point, life_min) in finished(cuts) {
            add(terms(&point), life_min.ln(), SCATTER);
        }
        let mut basis = Basis::new(columns);
        for term in 0..PRIORS.len() {
            basis.add(term);
        }
        Self(basis.coefficients())
    }

    /// The mean error at `cuts`. As in the simulator, a life is the harmonic mean of like tools.
    pub(super) fn error_pct<'a>(&self, cuts: impl IntoIterator<Item = &'a RealCut>) -> Option<f64> {
        let life_min =
            |point: &OperatingPoint| (dot(&self.0, &terms(point)) - 0.5 * SCATTER * SCATTER).exp();
        mean(finished(cuts).map(|(point, real_min)| error_pct(life_min(&point), real_min).abs()))
    }
}

impl BaselineComparison {
    /// For a simulator that was calibrated on `fitted`, and has this error on `others`.
    pub(super) fn held_out(
        fitted: &[RealCut],
        others: &[RealCut],
        simulator_error_pct: f64,
    ) -> Option<Self> {
        finished(fitted).next()?;
        Some(Self {
            leave_one_out: false,
            simulator_error_pct,
            baseline_error_pct: Baseline::fitted(fitted).error_pct(others)?,
        })
    }

    pub(super) fn left_out(
        plain: &Simulator,
        cuts: &[RealCut],
    ) -> Result<Option<Self>, CalibrationError> {
        let lives: Vec<&RealCut> = cuts.iter().filter(|cut| cut.has_life()).collect();
        if !(2..=MOST_LEFT_OUT).contains(&lives.len()) {
            return Ok(None);
        }
        let (mut of_simulator, mut of_baseline) = (Vec::new(), Vec::new());
        for (index, &cut) in lives.iter().enumerate() {
            let others = || lives[..index].iter().chain(&lives[index + 1..]).copied();
            let estimate = LifeEstimate::of(&with_lives(plain, others())?, cut)?;
            of_simulator.extend(
                estimate
                    .and_then(|estimate| estimate.error_pct)
                    .map(f64::abs),
            );
            of_baseline.extend(Baseline::fitted(others()).error_pct([cut]));
        }
        Ok(mean(of_simulator).zip(mean(of_baseline)).map(
            |(simulator_error_pct, baseline_error_pct)| Self {
                leave_one_out: true,
                simulator_error_pct,
                baseline_error_pct,
            },
        ))
    }
}
