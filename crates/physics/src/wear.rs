//! The growth of flank wear.

use crate::card::GradeLaws;
use crate::lanes::{Lanes, Register};

/// A new edge wears this many times faster, on top of the steady rate. Estimated.
const RUN_IN_EXCESS: f64 = 6.0;
/// The wear over which that excess falls to 1/e. Estimated.
const RUN_IN_MM: f64 = 0.02;
/// The cutting temperature at which the Arrhenius factor is one.
const ARRHENIUS_REFERENCE_C: f64 = 600.0;
const ZERO_C_IN_K: f64 = 273.15;

/// The rise in temperature over which softening multiplies the wear of a tool steel by e. Estimated.
const SOFTENING_SPAN_C: f64 = 40.0;

/// How the steady rate of wear follows the speed, the temperature and the wear itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WearRate {
    /// ln Cw, with Cw in mm/min.
    pub(crate) log_coefficient: f64,
    /// m
    pub(crate) speed_exponent: f64,
    /// n
    pub(crate) tool_hardness_exponent: f64,
    /// Θ
    pub(crate) activation_k: f64,
    /// 1/VB₃², or zero if a wide land wears no faster than its heat makes it.
    pub(crate) late_per_mm2: f64,
    /// Ts, for a tool steel.
    pub(crate) softening_c: Option<f64>,
}

impl WearRate {
    /// The steady rate in contact, in mm/min, with v in m/s and HV in MPa:
    ///
    /// dVB/dt = Cw·vᵐ/HV(Tcu)ⁿ·exp(Θ/873 K − Θ/Tcu)·(1 + (VB/VB₃)²)·(1 + exp((Tcu − Ts)/40 K))
    #[inline(always)]
    pub(crate) fn steady_mm_min<R: Register>(
        &self,
        tool: &GradeLaws,
        log_speed_m_s: Lanes<R>,
        cutting_c: Lanes<R>,
        vb_mm: Lanes<R>,
    ) -> Lanes<R> {
        let coldness_per_k =
            1.0 / (cutting_c + ZERO_C_IN_K) - 1.0 / (ARRHENIUS_REFERENCE_C + ZERO_C_IN_K);
        let log_rate = log_speed_m_s * self.speed_exponent + self.log_coefficient
            - tool.hardness_mpa(cutting_c).ln() * self.tool_hardness_exponent
            - coldness_per_k * self.activation_k;
        let rate = log_rate.exp() * (1.0 + vb_mm.squared() * self.late_per_mm2);
        match self.softening_c {
            Some(softening_c) => {
                rate * (1.0 + ((cutting_c - softening_c) * (1.0 / SOFTENING_SPAN_C)).exp())
            }
            None => rate,
        }
    }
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
