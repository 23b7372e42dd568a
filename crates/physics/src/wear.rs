//! The growth of flank wear.

use crate::lanes::{Lanes, Register};
use crate::zone::Pairing;

/// A new edge wears this many times faster, on top of the steady rate. Estimated.
const RUN_IN_EXCESS: f64 = 6.0;
/// The wear over which that excess falls to 1/e. Estimated.
const RUN_IN_MM: f64 = 0.02;
/// The cutting temperature at which the Arrhenius factor is one.
const ARRHENIUS_REFERENCE_C: f64 = 600.0;
const ZERO_C_IN_K: f64 = 273.15;

/// The steady rate in contact, in mm/min, with v in m/s and HV in MPa:
///
/// dVB/dt = Cw·(v/HV(Tcu))ᵐ·exp(Θ/873 K − Θ/Tcu)
#[inline(always)]
pub(crate) fn steady_rate_mm_min<R: Register>(
    pairing: &Pairing,
    speed_mm_s: Lanes<R>,
    cutting_c: Lanes<R>,
) -> Lanes<R> {
    let Pairing { work, tool } = pairing;
    let x = speed_mm_s / (tool.hardness_mpa(cutting_c) * 1000.0);
    let coldness_per_k =
        1.0 / (cutting_c + ZERO_C_IN_K) - 1.0 / (ARRHENIUS_REFERENCE_C + ZERO_C_IN_K);
    (x.ln() * work.wear_exponent - coldness_per_k * work.wear_activation_k).exp()
        * (work.wear_coefficient_mm_min * tool.wear_factor)
}

/// The true rate over the steady one: 1 + A·exp(−VB/VBᵣ).
pub(crate) fn run_in_factor(vb_mm: f64) -> f64 {
    1.0 + RUN_IN_EXCESS * Lanes(-vb_mm / RUN_IN_MM).exp().0
}

/// The wear that the steady rate alone would have made when the edge has reached VB:
///
/// u = ∫ dVB/(1 + A·exp(−VB/VBᵣ)) = VB + VBᵣ·ln((1 + A·exp(−VB/VBᵣ))/(1 + A))
///
/// Integrating over u takes the run-in out of the integrand, so a few nodes are enough.
#[inline(always)]
pub(crate) fn steady_wear_mm<R: Register>(vb_mm: Lanes<R>) -> Lanes<R> {
    let excess = (vb_mm * (-1.0 / RUN_IN_MM)).exp() * RUN_IN_EXCESS;
    vb_mm + ((1.0 + excess) * (1.0 / (1.0 + RUN_IN_EXCESS))).ln() * RUN_IN_MM
}

/// The inverse of [`steady_wear_mm`]: VB = u + VBᵣ·ln(1 + A − A·exp(−u/VBᵣ)).
#[inline(always)]
pub(crate) fn flank_wear_mm<R: Register>(steady_mm: Lanes<R>) -> Lanes<R> {
    let excess = (steady_mm * (-1.0 / RUN_IN_MM)).exp() * RUN_IN_EXCESS;
    steady_mm + ((1.0 + RUN_IN_EXCESS) - excess).ln() * RUN_IN_MM
}
