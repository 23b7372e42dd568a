//! The card of a tool grade.

use chipload_core::units::*;

use super::reader::{self, Law, Section};
use super::{CardError, Identity};
use crate::lanes::{Lanes, Register};

/// Young's modulus of steel, as in a steel tool or the body of an insert mill.
pub const STEEL_MODULUS_GPA: f64 = 210.0;
const CARBIDE_MODULUS_GPA: f64 = 600.0;

/// A tool material.
#[derive(Clone, Debug, PartialEq)]
pub struct Grade {
    pub(super) identity: Identity,
    pub(crate) laws: GradeLaws,
    elastic_modulus_gpa: f64,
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
            "elastic_modulus",
        ];
        let document = reader::parse(text)?;
        let (top, identity) = Section::open(&document, text, "grade", TOP)?;
        let properties = top.section("properties", PROPERTIES)?;
        let valid = top.section("valid", &["max_temperature"])?;

        let max_temperature_c = valid.number("max_temperature", TEMPERATURE, 100.0..=2000.0)?;
        let conductivity = properties.number("conductivity", CONDUCTIVITY, 1.0..=3000.0)?;
        let density = properties.number("density", DENSITY, 1000.0..=25_000.0)?;
        let heat_capacity =
            1e-6 * density * properties.number("specific_heat", SPECIFIC_HEAT, 50.0..=3000.0)?;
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
            wear_factor: properties.number("wear_factor", NUMBER, 1e-4..=1e4)?,
        };
        let elastic_modulus_gpa = properties
            .optional("elastic_modulus", STRESS, 50e3..=1200e3)?
            .map_or(typical_modulus_gpa(density), |modulus_mpa| {
                modulus_mpa / 1000.0
            });
        Ok(Self {
            identity,
            laws,
            elastic_modulus_gpa,
        })
    }

    /// Young's modulus of a solid tool of this grade.
    pub fn elastic_modulus_gpa(&self) -> f64 {
        self.elastic_modulus_gpa
    }

    /// Whether the grade is a tool steel, which is less than half as stiff as a carbide.
    pub fn is_steel(&self) -> bool {
        self.elastic_modulus_gpa < 0.5 * CARBIDE_MODULUS_GPA
    }

    /// Whether `other` cuts exactly as this grade does, whatever it is called.
    pub fn behaves_as(&self, other: &Self) -> bool {
        self.laws == other.laws
    }

    /// The cutting temperature past which the result is thermal overload.
    pub fn max_temperature_c(&self) -> f64 {
        self.laws.max_temperature_c
    }
}

/// For a card that gives no modulus. Only tool steels have this density: ceramics and cermets are
/// lighter, and carbides are heavier.
fn typical_modulus_gpa(density_kg_m3: f64) -> f64 {
    if (7500.0..=9500.0).contains(&density_kg_m3) {
        STEEL_MODULUS_GPA
    } else {
        CARBIDE_MODULUS_GPA
    }
}
