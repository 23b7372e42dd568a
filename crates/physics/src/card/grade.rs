//! The card of a tool grade.

use chipload_core::units::*;

use super::reader::{self, Law, Section};
use super::{CardError, Identity};
use crate::lanes::{Lanes, Register};

/// Young's modulus of steel, as in a steel tool or the body of an insert mill.
pub const STEEL_MODULUS_GPA: f64 = 210.0;
const CARBIDE_MODULUS_GPA: f64 = 600.0;
/// The `wear_factor` of an ordinary high-speed steel.
const STEEL_WEAR_FACTOR: f64 = 8.0;

/// A tool material.
#[derive(Clone, Debug, PartialEq)]
pub struct Grade {
    pub(super) identity: Identity,
    pub(crate) laws: GradeLaws,
    elastic_modulus_gpa: f64,
    pub(crate) life: GradeLife,
}

/// A grade's numbers in the general law of life.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GradeLife {
    /// The protection of its coating: 0 for none, and 1 for a modern nitride.
    pub(crate) coating: f64,
    /// The same in aluminium and copper alloys.
    pub(crate) coating_in_soft_metals: f64,
    /// How readily metal welds to it, against carbide.
    pub(crate) sticking: f64,
    /// Its wear against an ordinary carbide, or an ordinary high-speed steel, that is as hard.
    pub(crate) wear: f64,
}

impl GradeLife {
    /// Without a `[life]` section, the card's `wear_factor` is all that is known.
    fn read(top: &Section, wear_factor: f64) -> Result<Self, CardError> {
        if !top.has("life") {
            return Ok(Self {
                coating: 0.0,
                coating_in_soft_metals: 0.0,
                sticking: 1.0,
                wear: wear_factor,
            });
        }
        let life = top.section(
            "life",
            &["coating", "coating_in_soft_metals", "sticking", "wear"],
        )?;
        let coating = life.optional("coating", NUMBER, 0.0..=10.0)?.unwrap_or(0.0);
        Ok(Self {
            coating,
            coating_in_soft_metals: life
                .optional("coating_in_soft_metals", NUMBER, 0.0..=10.0)?
                .unwrap_or(coating),
            sticking: life
                .optional("sticking", NUMBER, 0.0..=10.0)?
                .unwrap_or(1.0),
            wear: life.optional("wear", NUMBER, 1e-4..=1e4)?.unwrap_or(1.0),
        })
    }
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
        const FORMAT_1: &[&str] = &[
            "format",
            "kind",
            "name",
            "aliases",
            "description",
            "caution",
            "properties",
            "valid",
        ];
        const FORMAT_2: &[&str] = &[
            "format",
            "kind",
            "name",
            "aliases",
            "description",
            "caution",
            "properties",
            "valid",
            "life",
            "reference",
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
        let (top, identity) = Section::open(&document, text, "grade", [FORMAT_1, FORMAT_2])?;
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
        let ordinary_factor = if is_steel(elastic_modulus_gpa) {
            STEEL_WEAR_FACTOR
        } else {
            1.0
        };
        let life = GradeLife::read(&top, laws.wear_factor / ordinary_factor)?;
        Ok(Self {
            identity,
            laws,
            elastic_modulus_gpa,
            life,
        })
    }

    /// Young's modulus of a solid tool of this grade.
    pub fn elastic_modulus_gpa(&self) -> f64 {
        self.elastic_modulus_gpa
    }

    /// The coated carbide with which the speed of each class of material is meant.
    pub(crate) fn standard() -> Self {
        Self::built_in("coated-carbide").expect("the card is built in")
    }

    /// Whether the grade is a tool steel, which is less than half as stiff as a carbide.
    pub fn is_steel(&self) -> bool {
        is_steel(self.elastic_modulus_gpa)
    }

    /// Whether `other` cuts exactly as this grade does, whatever it is called.
    pub fn behaves_as(&self, other: &Self) -> bool {
        (self.laws, self.life) == (other.laws, other.life)
    }

    /// The cutting temperature past which the result is thermal overload.
    pub fn max_temperature_c(&self) -> f64 {
        self.laws.max_temperature_c
    }
}

fn is_steel(elastic_modulus_gpa: f64) -> bool {
    elastic_modulus_gpa < 0.5 * CARBIDE_MODULUS_GPA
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
