//! Cutting data, and the spindle speed, feed and removal rate that follow from it.

use std::f64::consts::PI;

use serde::Serialize;

/// One of the four numbers of [`CuttingData`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Variable {
    /// Cutting speed.
    Vc,
    /// Feed per tooth.
    Fz,
    /// Axial depth.
    Ap,
    /// Radial depth.
    Ae,
}

impl Variable {
    /// Every variable, in the order of [`CuttingData::new`].
    pub const ALL: [Self; 4] = [Self::Vc, Self::Fz, Self::Ap, Self::Ae];

    /// The ISO name.
    pub fn name(self) -> &'static str {
        ["vc", "fz", "ap", "ae"][self as usize]
    }
}

/// An operating point.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CuttingData {
    /// Cutting speed.
    pub vc_m_min: f64,
    /// Feed per tooth; in turning, per revolution.
    pub fz_mm: f64,
    /// Axial depth of cut.
    pub ap_mm: f64,
    /// Radial depth of cut. Turning ignores it.
    pub ae_mm: f64,
}

impl CuttingData {
    /// The point with these values.
    pub fn new(vc_m_min: f64, fz_mm: f64, ap_mm: f64, ae_mm: f64) -> Self {
        Self {
            vc_m_min,
            fz_mm,
            ap_mm,
            ae_mm,
        }
    }

    /// The value of one variable.
    pub fn get(&self, variable: Variable) -> f64 {
        [self.vc_m_min, self.fz_mm, self.ap_mm, self.ae_mm][variable as usize]
    }

    /// The same point with one variable changed.
    pub fn with(mut self, variable: Variable, value: f64) -> Self {
        *[
            &mut self.vc_m_min,
            &mut self.fz_mm,
            &mut self.ap_mm,
            &mut self.ae_mm,
        ][variable as usize] = value;
        self
    }
}

/// The process, and as much of the tool as its kinematics need.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// A rotating cutter.
    #[non_exhaustive]
    Milling {
        /// The nominal diameter.
        diameter_mm: f64,
        /// Number of teeth.
        teeth: u32,
        /// Zero for a sharp corner.
        corner_radius_mm: f64,
    },
    /// One edge in continuous contact with a rotating part.
    #[non_exhaustive]
    Turning {
        /// The part's diameter; without it there is no spindle speed.
        diameter_mm: Option<f64>,
        /// The nose radius.
        corner_radius_mm: f64,
    },
}

impl Operation {
    /// Milling with this cutter.
    pub fn milling(diameter_mm: f64, teeth: u32, corner_radius_mm: f64) -> Self {
        Self::Milling {
            diameter_mm,
            teeth,
            corner_radius_mm,
        }
    }

    /// Turning a part of this diameter, with this nose radius.
    pub fn turning(diameter_mm: Option<f64>, corner_radius_mm: f64) -> Self {
        Self::Turning {
            diameter_mm,
            corner_radius_mm,
        }
    }

    /// The edges that cut in one revolution, all of which a tool change replaces.
    pub fn teeth(&self) -> u32 {
        match *self {
            Self::Milling { teeth, .. } => teeth,
            Self::Turning { .. } => 1,
        }
    }

    pub(crate) fn diameter_mm(&self) -> Option<f64> {
        match *self {
            Self::Milling { diameter_mm, .. } => Some(diameter_mm),
            Self::Turning { diameter_mm, .. } => diameter_mm,
        }
    }

    /// The widest cut there can be: a slot.
    pub(crate) fn widest_ae_mm(&self) -> f64 {
        match *self {
            Self::Milling { diameter_mm, .. } => diameter_mm,
            Self::Turning { .. } => f64::INFINITY,
        }
    }

    /// `n = 1000·vc/(π·D)`
    pub fn rpm(&self, at: &CuttingData) -> Option<f64> {
        Some(1000.0 * at.vc_m_min / (PI * self.diameter_mm()?))
    }

    /// `vf = n·z·fz`
    pub fn feed_mm_min(&self, at: &CuttingData) -> Option<f64> {
        Some(self.rpm(at)? * f64::from(self.teeth()) * at.fz_mm)
    }

    /// `MRR = ap·ae·vf/1000` in milling, and `vc·f·ap` in turning.
    pub fn mrr_cm3_min(&self, at: &CuttingData) -> f64 {
        let one_edge = at.vc_m_min * at.fz_mm * at.ap_mm;
        match *self {
            Self::Milling {
                diameter_mm, teeth, ..
            } => one_edge * f64::from(teeth) * at.ae_mm / (PI * diameter_mm),
            Self::Turning { .. } => one_edge,
        }
    }
}
