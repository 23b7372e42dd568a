//! What is believed of the true limit, before and after test cuts.
//!
//! ln limit(n) = curve(n·e^shift) + level + scatter(n). Bayes' rule weighs every curve, shift and level by
//! the test cuts. The scatter is what no such curve explains. A test narrows it only near its own speed.

use rayon::prelude::*;

use crate::Cutter;
use crate::curves::{Curves, Limits, SHAPES, STEP, place, rpm_at};

/// The standard deviation of ln frequency between a tap test and the turning spindle. Estimated.
const FREQUENCY_DOUBT: f64 = 0.03;
/// Shifts reach three standard deviations, in steps of the grid.
const SHIFTS: i32 = (3.0 * FREQUENCY_DOUBT / STEP) as i32;
/// Levels reach four standard deviations, in this many steps.
const LEVELS: i32 = 32;
/// The standard deviation of the scatter, and the distance in ln rpm over which it stays alike. Estimated.
const SCATTER: f64 = 0.2;
const SCATTER_REACH: f64 = 0.02;
/// The standard deviation of ln limit when one cut is repeated. Estimated.
const REPEAT: f64 = 0.07;
/// The share of test cuts that are marked wrongly. Estimated.
const MISHEARD: f64 = 0.02;
/// The slope that gives the logistic distribution a standard deviation of 1.
const LOGISTIC: f64 = 1.814;

/// A test cut.
pub struct Trial<'a> {
    /// The curves of its width and its direction.
    pub curves: &'a Curves,
    /// Its speed.
    pub rpm: f64,
    /// Its depth.
    pub ap_mm: f64,
    /// Whether it ran without chatter.
    pub is_stable: bool,
}

/// The limit at one speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Depths {
    /// The true limit is above this 19 times in 20.
    pub safe_mm: f64,
    /// It is above this half of the time.
    pub likely_mm: f64,
    /// It is above this once in 20 times.
    pub highest_mm: f64,
}

/// One curve with one shift.
#[derive(Clone, Copy, Debug)]
struct Case {
    shape: usize,
    /// Counted from the lowest.
    shift: usize,
    weight: f64,
    level: f64,
    level_variance: f64,
}

/// What a test cut says.
#[derive(Clone, Debug)]
struct Evidence {
    cutter: Cutter,
    ln_rpm: f64,
    /// +1 if it was stable, and else −1.
    sign: f64,
    /// ln(curve/ap) for each shift and shape.
    margins: Vec<Limits>,
}

/// A weight, with the mean and the standard deviation of ln limit.
type Part = [f64; 3];

/// The weights of all cases, and the tests that gave them.
#[derive(Clone, Debug)]
pub struct Belief {
    cases: Vec<Case>,
    evidence: Vec<Evidence>,
}

fn chance_below(score: f64) -> f64 {
    1.0 / (1.0 + (-LOGISTIC * score).exp())
}

/// The chance of a test's result, where its margin is `score` standard deviations on the side of that result.
fn chance_of_result(score: f64) -> f64 {
    MISHEARD + (1.0 - 2.0 * MISHEARD) * chance_below(score)
}

/// The ln depth that the limit is below with this `chance`, by Newton's method within a bracket.
fn quantile(parts: &[Part], chance: f64) -> f64 {
    let mut ln_mm: f64 = parts.iter().map(|[weight, mean, _]| weight * mean).sum();
    let (mut low, mut high) = (ln_mm - 12.0, ln_mm + 12.0);
    for _ in 0..60 {
        let (excess, slope) =
            parts
                .iter()
                .fold((-chance, 0.0), |(sum, slope), [weight, mean, spread]| {
                    let below = chance_below((ln_mm - mean) / spread);
                    (
                        sum + weight * below,
                        slope + weight * LOGISTIC * below * (1.0 - below) / spread,
                    )
                });
        *if excess < 0.0 { &mut low } else { &mut high } = ln_mm;
        let next = ln_mm - excess / slope;
        if (next - ln_mm).abs() < 1e-6 {
            return next;
        }
        ln_mm = if low < next && next < high {
            next
        } else {
            low.midpoint(high)
        };
    }
    ln_mm
}

impl Evidence {
    fn of(trial: &Trial) -> Self {
        let (step, share) = place(trial.rpm);
        let margins = |pair: &[Limits]| {
            std::array::from_fn(|shape| {
                pair[0][shape] * (1.0 - share) + pair[1][shape] * share - trial.ap_mm.ln()
            })
        };
        Self {
            cutter: trial.curves.system().cutter,
            ln_rpm: trial.rpm.ln(),
            sign: if trial.is_stable { 1.0 } else { -1.0 },
            margins: trial
                .curves
                .at(step - SHIFTS..=step + SHIFTS + 1)
                .windows(2)
                .map(margins)
                .collect(),
        }
    }

    /// The mean and the variance of the scatter after this test, at a speed whose scatter has the correlation `alike` with the test's.
    fn narrowed(&self, case: &Case, alike: f64, (mean, variance): (f64, f64)) -> (f64, f64) {
        let spread = (alike * alike * variance
            + (1.0 - alike * alike) * SCATTER * SCATTER
            + REPEAT * REPEAT)
            .sqrt();
        let score =
            self.sign * (self.margins[case.shift][case.shape] + case.level + alike * mean) / spread;
        let below = chance_below(score);
        // The first and second derivatives of ln chance by the score.
        let slope =
            (1.0 - 2.0 * MISHEARD) * LOGISTIC * below * (1.0 - below) / chance_of_result(score);
        let bend = (slope * LOGISTIC * (1.0 - 2.0 * below) - slope * slope).min(0.0);
        let gain = alike * variance / spread;
        (
            mean + self.sign * gain * slope,
            variance + gain * gain * bend,
        )
    }
}

impl Case {
    /// Its weight is still a logarithm.
    fn new(shape: usize, shift: usize, level_doubt: f64, evidence: &[Evidence]) -> Self {
        let levels = || {
            (-LEVELS..=LEVELS).map(|step| 4.0 * level_doubt * f64::from(step) / f64::from(LEVELS))
        };
        let shifted = (shift as f64 - f64::from(SHIFTS)) * STEP / FREQUENCY_DOUBT;
        let ln_weight = |level: f64| {
            let ln_chance = |test: &Evidence| {
                chance_of_result(
                    test.sign * (test.margins[shift][shape] + level) / SCATTER.hypot(REPEAT),
                )
                .ln()
            };
            evidence.iter().map(ln_chance).sum::<f64>()
                - 0.5 * ((level / level_doubt).powi(2) + shifted * shifted)
        };
        let ln_weights: Vec<f64> = levels().map(ln_weight).collect();
        let highest = ln_weights.iter().copied().fold(f64::MIN, f64::max);
        let moment = |power: i32| {
            levels()
                .zip(&ln_weights)
                .map(|(level, ln)| level.powi(power) * (ln - highest).exp())
                .sum::<f64>()
        };
        let (total, level) = (moment(0), moment(1) / moment(0));
        Self {
            shape,
            shift,
            weight: highest + total.ln(),
            level,
            level_variance: moment(2) / total - level * level,
        }
    }
}

impl Belief {
    /// `level_doubt` is the standard deviation of ln(stiffness/Kt).
    pub fn new(level_doubt: f64, trials: &[Trial]) -> Self {
        let evidence: Vec<_> = trials.iter().map(Evidence::of).collect();
        let case = |index: usize| Case::new(index % SHAPES, index / SHAPES, level_doubt, &evidence);
        let mut cases: Vec<Case> = (0..SHAPES * (2 * SHIFTS as usize + 1))
            .into_par_iter()
            .map(case)
            .collect();
        let highest = cases
            .iter()
            .map(|case| case.weight)
            .fold(f64::MIN, f64::max);
        cases
            .iter_mut()
            .for_each(|case| case.weight = (case.weight - highest).exp());
        cases.retain(|case| case.weight > 1e-4);
        let total: f64 = cases.iter().map(|case| case.weight).sum();
        cases.iter_mut().for_each(|case| case.weight /= total);
        Self { cases, evidence }
    }

    /// The distribution of ln limit at a step of the grid.
    fn parts(&self, curves: &Curves, step: i32) -> Vec<Part> {
        let limits = curves.at(step - SHIFTS..=step + SHIFTS);
        let alike = |test: &Evidence| {
            (-0.5 * ((test.ln_rpm - rpm_at(step).ln()) / SCATTER_REACH).powi(2)).exp()
        };
        let of_this_cut = self
            .evidence
            .iter()
            .filter(|test| test.cutter == curves.system().cutter);
        let near: Vec<_> = of_this_cut
            .map(|test| (test, alike(test)))
            .filter(|near| near.1 > 0.01)
            .collect();
        let part = |case: &Case| {
            let (mean, variance) = near
                .iter()
                .fold((0.0, SCATTER * SCATTER), |scatter, (test, alike)| {
                    test.narrowed(case, *alike, scatter)
                });
            [
                case.weight,
                limits[case.shift][case.shape] + case.level + mean,
                (case.level_variance + variance + REPEAT * REPEAT).sqrt(),
            ]
        };
        self.cases.iter().map(part).collect()
    }

    fn at<const N: usize>(&self, curves: &Curves, rpm: f64, chances: [f64; N]) -> [f64; N] {
        Self::prepare(curves, [rpm; 2]);
        let (step, share) = place(rpm);
        let [below, above] = [step, step + 1].map(|step| self.parts(curves, step));
        chances.map(|chance| {
            (quantile(&below, chance) * (1.0 - share) + quantile(&above, chance) * share).exp()
        })
    }

    /// See [`Depths::safe_mm`].
    pub fn safe_mm(&self, curves: &Curves, rpm: f64) -> f64 {
        self.at(curves, rpm, [0.05])[0]
    }

    /// The limit at `rpm`, with its 90 % interval.
    pub fn depths(&self, curves: &Curves, rpm: f64) -> Depths {
        let [safe_mm, likely_mm, highest_mm] = self.at(curves, rpm, [0.05, 0.5, 0.95]);
        Depths {
            safe_mm,
            likely_mm,
            highest_mm,
        }
    }

    /// Computes at once, on all threads, what any speed in this range will need.
    pub fn prepare(curves: &Curves, [low_rpm, high_rpm]: [f64; 2]) {
        curves.at(place(low_rpm).0 - SHIFTS..=place(high_rpm).0 + SHIFTS + 1);
    }
}
