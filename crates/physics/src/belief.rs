//! What is known of the gap between simulated and real lives.
//!
//! ln(real life) = ln(simulated life) + θ·f + scatter, where f holds 1 and nine quantities that
//! describe the cut. θ starts at zero with a normal prior, so one test is enough to move the
//! level, and a sensitivity moves only as far as the tests demand.

use chipload_core::algebra::dot;
use serde::Serialize;

use crate::edge::Element;
use crate::engagement::{Arc, Points};
use crate::lanes::{Lanes, Register};
use crate::zone::{CardHardness, Hardening};
use crate::{Material, OperatingPoint};

pub(crate) const TERMS: usize = 10;
/// The positions of the level and of the speed among them.
pub(crate) const LEVEL: usize = 0;
pub(crate) const SPEED: usize = 1;
pub(crate) type Vector = [f64; TERMS];

/// Each term after the level, and its prior standard deviation: how wrong the physics may be in the
/// exponent of a quantity, or in ln(life) for up milling and for a dry cut. Estimated.
const SLOPES: [(&str, f64); TERMS - 1] = [
    ("speed", 0.6),
    ("chip_thickness", 0.3),
    ("engagement", 0.4),
    ("depth", 0.35),
    ("diameter", 0.3),
    ("wear_limit", 0.3),
    ("hardness", 0.7),
    ("up_milling", 0.3),
    ("dry_cut", 0.4),
];

/// Standard deviations that hold 90 % of a normal distribution.
pub(crate) const NINETY_PERCENT: f64 = 1.644_853_626_951_472_2;

/// How far real lives lie from a law's before any test, as standard deviations of ln(life).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Doubt {
    /// Between shops.
    pub(crate) level: f64,
    /// Between the tools of one shop.
    pub(crate) scatter: f64,
}

impl Doubt {
    /// Estimated.
    pub(crate) const OF_REFERENCE_LAW: Self = Self {
        level: 1.2,
        scatter: 0.18,
    };

    /// The prior standard deviation of each term.
    pub(crate) fn of_terms(self) -> Vector {
        std::array::from_fn(|term| {
            term.checked_sub(1)
                .map_or(self.level, |slope| SLOPES[slope].1)
        })
    }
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
    pub(crate) doubt: Doubt,
    pub(crate) card_hardness: CardHardness,
    /// The features at which the level is meant.
    pub(crate) centre: Vector,
    pub(crate) mean: Vector,
    pub(crate) covariance: [Vector; TERMS],
    /// The variance of a normal scatter that gives the same 90 % interval as the true, heavier-tailed one.
    pub(crate) scatter_variance: f64,
    /// ln(median) − ln(harmonic mean) of the lives of like tools: half the scatter's variance.
    /// Tool use and cost go with 1/life, so a calibrated life is given as 1/E[1/life].
    pub(crate) harmonic_shift: f64,
    /// What tests that ended by chipping say of its rate, as a factor.
    pub(crate) chipping_factor: f64,
}

/// The terms f for the element that limits the life.
#[inline(always)]
pub(crate) fn features<R: Register>(
    points: &Points<R>,
    top: &Element<R>,
    arc: &Arc<R>,
    hardening: &Hardening<R>,
) -> [Lanes<R>; TERMS] {
    [
        top.radius_mm.splat(1.0),
        (points.spindle_rad_s * top.radius_mm).ln(),
        arc.mean_thickness_mm.ln(),
        arc.span_rad.ln(),
        points.ap_mm.ln(),
        points.diameter_mm.ln(),
        points.vb_max_mm.ln(),
        hardening.log_hardness,
        arc.exit_share(),
        points.dryness,
    ]
}

pub(crate) fn features_of(card: &CardHardness, point: &OperatingPoint) -> Vector {
    let one = std::slice::from_ref(point);
    let points = Points::new(Lanes(0.0), one);
    let top = points.profile.top();
    features(
        &points,
        &top,
        &points.arc(&top),
        &Hardening::of(Lanes(0.0), card, one),
    )
    .map(|feature| feature.0)
}

pub(crate) fn minus(a: &Vector, b: &Vector) -> Vector {
    std::array::from_fn(|i| a[i] - b[i])
}

impl LifeBelief {
    /// The prior, with the level meant at the material's standard cut.
    pub(crate) fn uncalibrated(material: &Material, doubt: Doubt) -> Self {
        let mut standard = material.standard_cut();
        standard.cut.coolant = material
            .class()
            .map(|class| class.usual_coolant())
            .unwrap_or_default();
        let mut centre = features_of(&material.card_hardness, &standard);
        centre[LEVEL] = 0.0;
        let deviations = doubt.of_terms();
        Self {
            doubt,
            card_hardness: material.card_hardness,
            centre,
            mean: Vector::default(),
            covariance: std::array::from_fn(|i| {
                std::array::from_fn(|j| {
                    if i == j {
                        deviations[i] * deviations[i]
                    } else {
                        0.0
                    }
                })
            }),
            scatter_variance: crate::posterior::prior_scatter_variance(doubt),
            harmonic_shift: 0.0,
            chipping_factor: 1.0,
        }
    }

    /// What the simulated life is multiplied by to give the life and the ends of its 90 % interval:
    /// exp(θ·f − shift), and exp(θ·f ∓ 1.645·√(fᵀΣf + scatter²)).
    #[inline(always)]
    pub(crate) fn factors<R: Register>(&self, features: &[Lanes<R>; TERMS]) -> [Lanes<R>; 3] {
        let zero = features[0].splat(0.0);
        let (mut log_factor, mut variance, mut offsets) =
            (zero, zero + self.scatter_variance, *features);
        for i in 0..TERMS {
            offsets[i] = features[i] - self.centre[i];
            // Σ is symmetric, so each pair of terms is taken once and doubled.
            let mut covariance = offsets[i] * self.covariance[i][i];
            for (&offset, &shared) in offsets[..i].iter().zip(&self.covariance[i]) {
                if shared != 0.0 {
                    covariance = covariance + offset * (2.0 * shared);
                }
            }
            log_factor = log_factor + offsets[i] * self.mean[i];
            variance = variance + offsets[i] * covariance;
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

    /// What the rate of chipping is multiplied by. It is 1 until a test ends by chipping.
    #[inline]
    pub fn chipping_factor(&self) -> f64 {
        self.chipping_factor
    }

    /// The terms of the correction.
    pub fn sensitivities(&self) -> Vec<Sensitivity> {
        let names = ["level"].into_iter().chain(SLOPES.map(|(name, _)| name));
        let term = |(i, name): (usize, &'static str)| Sensitivity {
            name,
            value: self.mean[i],
            standard_deviation: f64::sqrt(self.covariance[i][i]),
            prior_standard_deviation: self.doubt.of_terms()[i],
        };
        (0..TERMS).zip(names).map(term).collect()
    }

    /// The covariance of the correction to ln(life) between every two of `points`, scatter left
    /// out. It tells how much a test at one of them would teach about the others.
    pub fn covariances(&self, points: &[OperatingPoint]) -> Vec<Vec<f64>> {
        let rows: Vec<Vector> = points
            .iter()
            .map(|p| minus(&features_of(&self.card_hardness, p), &self.centre))
            .collect();
        let with_all = |row: &Vector| {
            let gain: Vector = self.covariance.map(|line| dot(&line, row));
            rows.iter().map(|other| dot(&gain, other)).collect()
        };
        rows.iter().map(with_all).collect()
    }
}
