//! What real cuts teach about life: a Bayesian correction of the simulated one.
//!
//! ln(real life) = ln(simulated life) + θ·f + scatter, where f holds 1 and the logarithms of six
//! quantities that describe the cut. θ starts at zero with a normal prior, so one test is enough
//! to move the level, and a sensitivity moves only as far as the tests demand.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use chipload_core::algebra::dot;
use serde::Serialize;

use crate::edge::Element;
use crate::engagement::{Arc, Points};
use crate::lanes::{Lanes, Register};
use crate::{OperatingPoint, Simulator, Status};

const TERMS: usize = 7;
/// The position of the speed among them.
const SPEED: usize = 1;
type Vector = [f64; TERMS];

/// Each term, and its prior standard deviation: how wrong the physics may be in the level of
/// ln(life), and in the exponent of each quantity. Estimated, and the same for every material.
const PRIOR: [(&str, f64); TERMS] = [
    ("level", 1.2),
    ("speed", 0.6),
    ("chip_thickness", 0.3),
    ("engagement", 0.4),
    ("depth", 0.35),
    ("diameter", 0.3),
    ("wear_limit", 0.3),
];
/// The prior on the level once a real life is known. Cards can be wrong by far more than a normal
/// distribution allows, and a measured life must not be pulled back towards them.
const OPEN_LEVEL: f64 = 10.0;
/// The chance that life falls far faster with speed than the physics says, and the scale of that
/// half-normal prior. Every failure that the model leaves out, such as softening, cratering or
/// chipping, errs that way. Steep lives are thus learnt, not put down to scatter. Estimated.
const STEEP_SPEED: (f64, f64) = (0.05, 3.0);
/// The median of the prior on the scatter of ln(life) between tests. Estimated.
const SCATTER: f64 = 0.2;
/// The standard deviation of that prior, in ln(scatter). Estimated.
const SCATTER_UNCERTAINTY: f64 = 0.35;
/// The scatter in the logarithm of a ratio of two times on one wear curve. Estimated.
const CURVE_SCATTER: f64 = 0.25;
/// Standard deviations that hold 90 % of a normal distribution.
const NINETY_PERCENT: f64 = 1.644_853_626_951_472_2;

/// What one real test showed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants document their fields")]
pub enum LifeEvidence {
    /// The tool reached the point's wear limit after `life_min` of machine time.
    Life {
        point: OperatingPoint,
        life_min: f64,
    },
    /// The test was stopped after `time_min`, before the wear limit.
    Unfinished {
        point: OperatingPoint,
        time_min: f64,
    },
    /// The wear passed `vb_mm` after `time_share` of the time to the point's wear limit.
    Growth {
        point: OperatingPoint,
        vb_mm: f64,
        time_share: f64,
    },
}

/// One term of the correction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// `level`, or the quantity whose exponent is corrected.
    pub name: &'static str,
    /// What is added to ln(life), or to the exponent.
    pub value: f64,
    /// Its standard deviation now.
    pub standard_deviation: f64,
    /// Its standard deviation before any test.
    pub prior_standard_deviation: f64,
}

/// A normal distribution of the gap between simulated and real lives.
#[derive(Clone, Debug, PartialEq)]
pub struct LifeBelief {
    /// The features at which the level is meant.
    centre: Vector,
    mean: Vector,
    covariance: [Vector; TERMS],
    scatter_variance: f64,
    /// ln(median) − ln(harmonic mean) of the lives of like tools: half the scatter's variance.
    /// Tool use and cost go with 1/life, so a calibrated life is given as 1/E[1/life].
    harmonic_shift: f64,
}

/// The terms of [`PRIOR`] for the element that limits the life.
#[inline(always)]
pub(crate) fn features<R: Register>(
    points: &Points<R>,
    top: &Element<R>,
    arc: &Arc<R>,
) -> [Lanes<R>; TERMS] {
    [
        top.radius_mm.splat(1.0),
        (points.spindle_rad_s * top.radius_mm).ln(),
        arc.mean_thickness_mm.ln(),
        arc.span_rad.ln(),
        points.ap_mm.ln(),
        points.diameter_mm.ln(),
        points.vb_max_mm.ln(),
    ]
}

fn features_of(point: &OperatingPoint) -> Vector {
    let points = Points::new(Lanes(0.0), std::slice::from_ref(point));
    let top = points.profile.top();
    features(&points, &top, &points.arc(&top)).map(|feature| feature.0)
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    std::array::from_fn(|i| a[i] - b[i])
}

/// A linear statement about θ.
struct Observation {
    row: Vector,
    value: f64,
    is_lower_bound: bool,
    /// The variance of `value`, if it is not the scatter between tests.
    variance: Option<f64>,
}

impl LifeBelief {
    /// The prior, with the level meant at `point`.
    pub(crate) fn uncalibrated(point: &OperatingPoint) -> Self {
        Self::learn(std::slice::from_ref(point), &[])
    }

    /// The posterior. The scatter is unknown too, so the update runs for a range of scatters and
    /// both priors on speed, and the results are merged by their probability into one normal distribution.
    fn learn(points: &[OperatingPoint], observations: &[Observation]) -> Self {
        let centre = centre_of(points);
        let has_life = observations
            .iter()
            .any(|seen| !seen.is_lower_bound && seen.variance.is_none());
        let cases = (-16..=24).flat_map(|step| [false, true].map(|steep| (step, steep)));
        let candidates = cases.map(|(step, is_steep)| {
            let deviations = f64::from(step) / 4.0;
            let scatter = SCATTER * Lanes(SCATTER_UNCERTAINTY * deviations).exp().0;
            let mut belief = Self::prior(centre, scatter * scatter);
            let (steep_chance, steep_scale) = STEEP_SPEED;
            if is_steep {
                belief.covariance[SPEED][SPEED] = steep_scale * steep_scale;
            }
            if has_life {
                belief.covariance[0][0] = OPEN_LEVEL * OPEN_LEVEL;
            }
            let fit: f64 = observations.iter().map(|seen| belief.update(seen)).sum();
            let log_chance = if is_steep {
                // A half-normal prior has the whole normal's weight, times twice the share of its
                // posterior that lies below zero.
                let z = belief.mean[SPEED] / belief.covariance[SPEED][SPEED].sqrt();
                libm::log(2.0 * steep_chance) + normal_tail(z).1
            } else {
                libm::log(1.0 - steep_chance)
            };
            (fit + log_chance - 0.5 * deviations * deviations, belief)
        });
        let mut belief = Self::merge(&candidates.collect::<Vec<_>>());
        if has_life {
            belief.harmonic_shift = 0.5 * belief.scatter_variance;
        }
        belief
    }

    fn prior(centre: Vector, scatter_variance: f64) -> Self {
        let mut covariance = [Vector::default(); TERMS];
        for (term, (_, deviation)) in PRIOR.iter().enumerate() {
            covariance[term][term] = deviation * deviation;
        }
        Self {
            centre,
            mean: Vector::default(),
            covariance,
            scatter_variance,
            harmonic_shift: 0.0,
        }
    }

    /// The mean and covariance of a mixture, given each part's log weight.
    fn merge(parts: &[(f64, Self)]) -> Self {
        let highest = parts.iter().map(|part| part.0).fold(f64::MIN, f64::max);
        let weights: Vec<f64> = parts
            .iter()
            .map(|part| Lanes(part.0 - highest).exp().0)
            .collect();
        let total: f64 = weights.iter().sum();
        let average = |value: &dyn Fn(&Self) -> f64| {
            parts
                .iter()
                .zip(&weights)
                .map(|(part, weight)| weight * value(&part.1))
                .sum::<f64>()
                / total
        };
        let mean: Vector = std::array::from_fn(|i| average(&|part| part.mean[i]));
        let spread = |i: usize, j: usize| {
            average(&|part| {
                part.covariance[i][j] + (part.mean[i] - mean[i]) * (part.mean[j] - mean[j])
            })
        };
        Self {
            centre: parts[0].1.centre,
            mean,
            covariance: std::array::from_fn(|i| std::array::from_fn(|j| spread(i, j))),
            scatter_variance: average(&|part| part.scatter_variance),
            harmonic_shift: 0.0,
        }
    }

    /// A Kalman step; returns the observation's log likelihood. A lower bound moves the mean and
    /// the variance as far as cutting the normal distribution off at the bound does.
    fn update(&mut self, seen: &Observation) -> f64 {
        let gain: Vector = self.covariance.map(|row| dot(&row, &seen.row));
        let variance = dot(&gain, &seen.row) + seen.variance.unwrap_or(self.scatter_variance);
        let deviation = variance.sqrt();
        let miss = (seen.value - dot(&self.mean, &seen.row)) / deviation;
        let (shift, shrink, log_likelihood) = if seen.is_lower_bound {
            let (hazard, log_tail) = normal_tail(miss);
            (hazard, (hazard * (hazard - miss)).clamp(0.0, 1.0), log_tail)
        } else {
            (miss, 1.0, -0.5 * miss * miss - Lanes(deviation).ln().0)
        };
        for i in 0..TERMS {
            self.mean[i] += gain[i] * shift / deviation;
            for j in 0..TERMS {
                self.covariance[i][j] -= gain[i] * gain[j] * shrink / variance;
            }
        }
        log_likelihood
    }

    /// What the simulated life is multiplied by to give the life and the ends of its 90 % interval:
    /// exp(θ·f − shift), and exp(θ·f ∓ 1.645·√(fᵀΣf + scatter²)).
    #[inline(always)]
    pub(crate) fn factors<R: Register>(&self, features: &[Lanes<R>; TERMS]) -> [Lanes<R>; 3] {
        let zero = features[0].splat(0.0);
        let (mut log_factor, mut variance) = (zero, zero + self.scatter_variance);
        for i in 0..TERMS {
            let mut covariance = zero;
            for (j, &feature) in features.iter().enumerate() {
                covariance = covariance + (feature - self.centre[j]) * self.covariance[i][j];
            }
            let offset = features[i] - self.centre[i];
            log_factor = log_factor + offset * self.mean[i];
            variance = variance + offset * covariance;
        }
        let reach = variance.sqrt() * NINETY_PERCENT;
        [
            (log_factor - self.harmonic_shift).exp(),
            (log_factor - reach).exp(),
            (log_factor + reach).exp(),
        ]
    }

    /// The standard deviation of ln(life) between tests at the same cutting data.
    pub fn scatter(&self) -> f64 {
        self.scatter_variance.sqrt()
    }

    /// The terms of the correction.
    pub fn sensitivities(&self) -> Vec<Sensitivity> {
        let prior = Self::learn(&[], &[]);
        let term = |(i, &(name, _)): (usize, &(&'static str, f64))| Sensitivity {
            name,
            value: self.mean[i],
            standard_deviation: self.covariance[i][i].sqrt(),
            prior_standard_deviation: prior.covariance[i][i].sqrt(),
        };
        PRIOR.iter().enumerate().map(term).collect()
    }

    /// The covariance of the correction to ln(life) between every two of `points`, scatter left
    /// out. It tells how much a test at one of them would teach about the others.
    pub fn covariances(&self, points: &[OperatingPoint]) -> Vec<Vec<f64>> {
        let rows: Vec<Vector> = points
            .iter()
            .map(|p| minus(&features_of(p), &self.centre))
            .collect();
        let with_all = |row: &Vector| {
            let gain: Vector = self.covariance.map(|line| dot(&line, row));
            rows.iter().map(|other| dot(&gain, other)).collect()
        };
        rows.iter().map(with_all).collect()
    }
}

fn centre_of(points: &[OperatingPoint]) -> Vector {
    let all: Vec<Vector> = points.iter().map(features_of).collect();
    let mut centre: Vector =
        std::array::from_fn(|i| all.iter().map(|f| f[i]).sum::<f64>() / all.len() as f64);
    centre[0] = 0.0;
    centre
}

/// For the standard normal distribution beyond `z`: density over tail, and ln(tail).
fn normal_tail(z: f64) -> (f64, f64) {
    let log_density = -0.5 * (z * z + libm::log(TAU));
    let hazard = if z > 30.0 {
        z + 1.0 / z
    } else {
        let tail = 0.5 * libm::erfc(z * FRAC_1_SQRT_2);
        return (libm::exp(log_density) / tail, libm::log(tail));
    };
    (hazard, log_density - libm::log(hazard))
}

impl Simulator {
    /// What `evidence` teaches, starting from the cards alone. Fails with the index and status of
    /// the first piece that cannot be simulated.
    pub fn learn(&self, evidence: &[LifeEvidence]) -> Result<LifeBelief, (usize, Status)> {
        let plain = self
            .clone()
            .with_belief(LifeBelief::uncalibrated(&self.material().standard_cut()));
        if evidence.is_empty() {
            return Ok(plain.belief);
        }
        let points: Vec<OperatingPoint> = evidence.iter().map(LifeEvidence::point).collect();
        let centre = centre_of(&points);
        let observe = |(index, piece): (usize, &LifeEvidence)| {
            piece
                .observation(&plain, &centre)
                .map_err(|status| (index, status))
        };
        let mut observations = evidence
            .iter()
            .enumerate()
            .map(observe)
            .collect::<Result<Vec<_>, _>>()?;
        // Exact statements commute. Bounds do not quite, so they go last and in a fixed order.
        observations.sort_by(|a, b| {
            a.is_lower_bound
                .cmp(&b.is_lower_bound)
                .then(b.value.total_cmp(&a.value))
        });
        Ok(LifeBelief::learn(&points, &observations))
    }
}

impl LifeEvidence {
    /// The tool and cut that were tested.
    pub fn point(&self) -> OperatingPoint {
        match *self {
            Self::Life { point, .. }
            | Self::Unfinished { point, .. }
            | Self::Growth { point, .. } => point,
        }
    }

    fn observation(&self, plain: &Simulator, centre: &Vector) -> Result<Observation, Status> {
        let point = self.point();
        let simulated_min = plain.evaluate(&point)?.life_min;
        let features = features_of(&point);
        let (row, ratio, variance) = match *self {
            Self::Life {
                life_min: time_min, ..
            }
            | Self::Unfinished { time_min, .. } => {
                (minus(&features, centre), time_min / simulated_min, None)
            }
            Self::Growth {
                vb_mm, time_share, ..
            } => {
                let early = point.with_vb_max_mm(vb_mm);
                let simulated_share = plain.evaluate(&early)?.life_min / simulated_min;
                let row = minus(&features_of(&early), &features);
                (
                    row,
                    time_share / simulated_share,
                    Some(CURVE_SCATTER * CURVE_SCATTER),
                )
            }
        };
        if !(ratio > 0.0 && ratio.is_normal()) {
            return Err(Status::InvalidInput);
        }
        let is_lower_bound = matches!(self, Self::Unfinished { .. });
        Ok(Observation {
            row,
            value: Lanes(ratio).ln().0,
            is_lower_bound,
            variance,
        })
    }
}
