//! The modes in which the tool's tip vibrates.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::Serialize;

/// One mode of the tool's tip in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// The natural frequency.
    pub frequency_hz: f64,
    /// The share of critical damping, ζ.
    pub damping: f64,
    /// The modal stiffness.
    pub stiffness_n_m: f64,
}

impl Mode {
    /// The mode with these values.
    pub fn new(frequency_hz: f64, damping: f64, stiffness_n_m: f64) -> Self {
        Self {
            frequency_hz,
            damping,
            stiffness_n_m,
        }
    }

    pub(crate) fn rad_s(&self) -> f64 {
        TAU * self.frequency_hz
    }

    /// 1/m = ω²/k, in mm/s² for each N.
    pub(crate) fn inverse_mass(&self) -> f64 {
        1e3 * self.rad_s().powi(2) / self.stiffness_n_m
    }

    /// The displacement for each N at resonance, 1/(2·ζ·k).
    pub fn peak_m_n(&self) -> f64 {
        0.5 / (self.damping * self.stiffness_n_m)
    }

    /// H = 1/(k·(1 − r² + 2iζr)), with r = f/fn.
    pub(crate) fn receptance_m_n(&self, frequency_hz: f64) -> Complex64 {
        let ratio = frequency_hz / self.frequency_hz;
        (self.stiffness_n_m * Complex64::new(1.0 - ratio * ratio, 2.0 * self.damping * ratio)).inv()
    }
}

/// The displacement for each N of a force at this frequency.
pub fn receptance_m_n(modes: &[Mode], frequency_hz: f64) -> Complex64 {
    modes
        .iter()
        .map(|mode| mode.receptance_m_n(frequency_hz))
        .sum()
}
