//! Colding's tool-life equation.

use serde::{Deserialize, Serialize};

/// The constants of Colding's equation, with X = ln he (mm) and Z = ln T (min):
///
/// ```text
/// ln vc = K − (X − H)²/(4M) − (N0 − L·X)·Z
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub struct Colding {
    /// ln of the peak speed for a life of one minute.
    pub k: f64,
    /// ln of the chip thickness at that peak.
    pub h: f64,
    /// The width of the peak; positive in a physical model.
    pub m: f64,
    /// Taylor's exponent at he = 1 mm.
    pub n0: f64,
    /// The fall of Taylor's exponent with ln he.
    pub l: f64,
}

impl Colding {
    /// The model with constants K, H, M, N0 and L.
    pub fn new(k: f64, h: f64, m: f64, n0: f64, l: f64) -> Self {
        Self { k, h, m, n0, l }
    }

    /// The chip thickness that allows the most speed at this life, the H-line: X = H + 2M·L·Z.
    pub fn h_line_he_mm(&self, life_min: f64) -> f64 {
        self.h_line(life_min.ln()).exp()
    }

    /// The chip thickness at which the curves of all lives cross: X = N0/L.
    pub fn singularity_he_mm(&self) -> Option<f64> {
        Some((self.n0 / self.l).exp()).filter(|he_mm| he_mm.is_normal())
    }

    pub(super) fn h_line(&self, z: f64) -> f64 {
        self.h + 2.0 * self.m * self.l * z
    }

    pub(super) fn exponent(&self, x: f64) -> f64 {
        self.n0 - self.l * x
    }

    pub(super) fn ln_speed(&self, x: f64, z: f64) -> f64 {
        self.k - (x - self.h).powi(2) / (4.0 * self.m) - self.exponent(x) * z
    }

    /// The levelled model holds the peak speed for chips thinner than the H-line's.
    /// With M < 0 there is no peak and nothing to level.
    pub(super) fn levelled(&self, x: f64, z: f64) -> f64 {
        if self.m > 0.0 {
            x.max(self.h_line(z))
        } else {
            x
        }
    }

    /// Z on the H-line at this speed, if the chip is thinner than the H-line's there. It is the
    /// root of `M·L²·Z² − (N0 − L·H)·Z + K − ln vc = 0` at which life falls with speed.
    pub(super) fn ln_life_on_level(&self, x: f64, ln_vc: f64) -> Option<f64> {
        let (slope, margin) = (self.exponent(self.h), self.k - ln_vc);
        let z = 2.0 * margin
            / (slope + (slope * slope - 4.0 * self.m * self.l * self.l * margin).sqrt());
        (self.m > 0.0 && z.is_finite() && x < self.h_line(z)).then_some(z)
    }
}
