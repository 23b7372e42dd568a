//! A workpiece that is harder or softer than its card.

use crate::OperatingPoint;
use crate::lanes::{Lanes, Register};

/// A soft metal hardens more as it is sheared, so the shear stress grows more slowly than the hardness.
/// Sandvik's specific forces for steels from 200 HB to 60 HRC grow with about this power of it.
const SHEAR_EXPONENT: f64 = 0.55;

/// The state of the metal that a card describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CardHardness {
    pub(crate) hardness_hv: f64,
    pub(crate) strength_mpa: f64,
}

impl CardHardness {
    /// The work's hardness over the card's.
    #[inline(always)]
    pub(crate) fn ratio(&self, point: &OperatingPoint) -> f64 {
        match (point.cut.hardness_hv, point.cut.tensile_strength_mpa) {
            (Some(hardness_hv), _) => hardness_hv / self.hardness_hv,
            (None, Some(strength_mpa)) => strength_mpa / self.strength_mpa,
            (None, None) => 1.0,
        }
    }
}

/// What the card's properties are multiplied by, at every temperature.
#[derive(Clone, Copy)]
pub(crate) struct Hardening<R> {
    /// H/H₀, for the pressure under the edge and the wear land.
    pub(crate) hardness: Lanes<R>,
    /// ln(H/H₀)
    pub(crate) log_hardness: Lanes<R>,
    /// (H/H₀)^0.55, for the stress on the shear plane.
    pub(crate) shear: Lanes<R>,
}

impl<R: Register> Hardening<R> {
    #[inline(always)]
    pub(crate) fn new(hardness: Lanes<R>) -> Self {
        let log_hardness = hardness.ln();
        Self {
            hardness,
            log_hardness,
            shear: (log_hardness * SHEAR_EXPONENT).exp(),
        }
    }

    #[inline(always)]
    pub(crate) fn of(zero: Lanes<R>, card: &CardHardness, points: &[OperatingPoint]) -> Self {
        Self::new(zero.gather(points, |point| card.ratio(point)))
    }
}
