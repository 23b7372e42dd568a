//! The card of a tool grade.

use super::Identity;
use super::reader::*;
use crate::lanes::{Lanes, Register};

/// A tool material.
#[derive(Clone, Debug, PartialEq)]
pub struct Grade {
    pub(super) identity: Identity,
    pub(crate) laws: GradeLaws,
}

/// A grade's numbers, in the kernel's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GradeLaws {
    hardness_mpa: Law,
    pub(crate) max_temperature_c: f64,
    pub(crate) conductivity: f64,
    pub(crate) diffusivity_mm2_s: f64,
    pub(crate) wear_factor: f64,
}

impl GradeLaws {
    /// HV(T), held at its last value past the temperature that means overload.
    #[inline(always)]
    pub(crate) fn hardness_mpa<R: Register>(&self, temperature_c: Lanes<R>) -> Lanes<R> {
        temperature_c
            .min(self.max_temperature_c)
            .polynomial(&self.hardness_mpa)
    }
}

impl Grade {
    /// Reads a grade card.
    pub fn from_toml(text: &str) -> Result<Self, CardError> {
        const TOP: &[&str] = &[
            "format",
            "kind",
            "name",
            "aliases",
            "description",
            "caution",
            "properties",
            "valid",
        ];
        const PROPERTIES: &[&str] = &[
            "hardness",
            "conductivity",
            "density",
            "specific_heat",
            "wear_factor",
        ];
        let (top, identity) = Section::open(text, "grade", TOP)?;
        let properties = top.section("properties", PROPERTIES)?;
        let valid = top.section("valid", &["max_temperature"])?;

        let max_temperature_c = valid.number("max_temperature", CELSIUS, 100.0..=2000.0)?;
        let conductivity = properties.number("conductivity", CONDUCTIVITY, 1.0..=3000.0)?;
        let heat_capacity = 1e-6
            * properties.number("density", DENSITY, 1000.0..=25_000.0)?
            * properties.number("specific_heat", SPECIFIC_HEAT, 50.0..=3000.0)?;
        let laws = GradeLaws {
            hardness_mpa: properties.law(
                "hardness",
                STRESS,
                100.0..=150_000.0,
                max_temperature_c,
            )?,
            max_temperature_c,
            conductivity,
            diffusivity_mm2_s: conductivity / heat_capacity,
            wear_factor: properties.number("wear_factor", RATIO, 1e-4..=1e4)?,
        };
        Ok(Self { identity, laws })
    }

    /// The cutting temperature past which the result is thermal overload.
    pub fn max_temperature_c(&self) -> f64 {
        self.laws.max_temperature_c
    }
}
