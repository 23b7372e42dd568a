//! `[limits]`: what the best cutting data must respect.

use super::Bounds;
use super::section::Section;
use crate::{Dimension, Result};

/// The `[limits]` of a job. A limit left out is no limit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The shortest tool life, in minutes.
    pub life_min: Option<f64>,
    /// The greatest roughness Ra.
    pub ra_max_um: Option<f64>,
    /// The greatest power.
    pub power_max_kw: Option<f64>,
}

impl Limits {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        Ok(Self {
            life_min: section.number("life_min", Dimension::Time, Bounds::POSITIVE)?,
            ra_max_um: section.number("ra_max", Dimension::Roughness, Bounds::POSITIVE)?,
            power_max_kw: section.number("power_max", Dimension::Power, Bounds::POSITIVE)?,
        })
    }
}
