//! The card of a work material.

use std::ops::RangeInclusive;

use chipload_core::units::*;

use super::reader::{self, Law, Section};
use super::{CardError, Identity, MaterialClass};
use crate::lanes::{Lanes, Register};
use crate::zone::{AMBIENT_C, CardHardness};
use crate::{Cut, OperatingPoint, Tool};

/// σB/HB, where a card gives no hardness.
const STRENGTH_PER_HARDNESS: f64 = 0.345;
/// The hardness of a metal is about three times its tensile strength, and never less than this many times.
const LEAST_HARDNESS_PER_STRENGTH: f64 = 1.2;
/// The Brinell hardness in MPa, for each unit of Vickers hardness.
const MPA_PER_HV: f64 = 0.95 * 9.806_65;
/// Thermal properties are held at their value here; handbook tables end about there.
const THERMAL_LAWS_END_C: f64 = 900.0;
/// A strength law ends where it has fallen to this share of its cold value.
const LAST_STRENGTH_SHARE: f64 = 0.05;

/// A work material.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub(super) identity: Identity,
    pub(crate) laws: MaterialLaws,
    pub(crate) valid: ValidRange,
    catalogue: Catalogue,
    pub(crate) card_hardness: CardHardness,
    /// For the general law of life. A card of format 1 has none.
    pub(crate) life: Option<MaterialLife>,
    /// For the reference law. A card of format 2 may have none.
    pub(crate) reference_wear: Option<ReferenceWear>,
}

/// A material's numbers in the general law of life.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MaterialLife {
    pub(crate) class: MaterialClass,
    /// Its speed over that of its class, for the same life at the same hardness.
    pub(crate) machinability: f64,
}

/// A material's numbers in the reference law.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ReferenceWear {
    pub(crate) coefficient_mm_min: f64,
    pub(crate) exponent: f64,
    pub(crate) activation_k: f64,
}

impl ReferenceWear {
    fn read(top: &Section) -> Result<Self, CardError> {
        let wear = top.section(
            "wear",
            &["coefficient", "exponent", "activation_temperature"],
        )?;
        Ok(Self {
            coefficient_mm_min: wear.number("coefficient", TABLE_FEED, 1e-6..=1e30)?,
            exponent: wear.number("exponent", NUMBER, 0.5..=6.0)?,
            activation_k: wear.number("activation_temperature", KELVIN, 0.0..=30_000.0)?,
        })
    }
}

impl MaterialLife {
    /// With the hardness of the state that the card describes.
    fn read(top: &Section) -> Result<(Self, f64), CardError> {
        const CLASSES: &str = "steel, stainless, iron, titanium, nickel, aluminium or copper";
        let class = MaterialClass::ALL[top.word("class", &MaterialClass::NAMES, CLASSES)?];
        let life = top.section("life", &["hardness", "machinability"])?;
        let machinability = life
            .optional("machinability", NUMBER, 0.1..=10.0)?
            .unwrap_or(1.0);
        Ok((
            Self {
                class,
                machinability,
            },
            life.hardness_hv("hardness", class.hardness_hv())?,
        ))
    }
}

/// Where a card's constants can be trusted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ValidRange {
    pub(crate) vc_m_min: RangeInclusive<f64>,
    pub(crate) chip_thickness_mm: RangeInclusive<f64>,
    pub(crate) rake_deg: RangeInclusive<f64>,
}

/// What tool catalogues say of a material.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Catalogue {
    /// Kienzle's specific force for a chip of 1 mm by 1 mm.
    pub kc11_mpa: Option<f64>,
    /// Kienzle's exponent.
    pub mc: Option<f64>,
    /// An ordinary speed for a coated carbide end mill.
    pub vc_m_min: Option<f64>,
}

/// A material's numbers, in the kernel's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MaterialLaws {
    strength_mpa: Law,
    hardness_per_strength: f64,
    conductivity: Law,
    heat_capacity: Law,
    thermal_laws_end_c: f64,
    pub(crate) strength_limit_c: f64,
    /// The strength's mean slope up to that limit, and never positive.
    pub(crate) strength_mpa_per_c: f64,
    pub(crate) melting_c: f64,
    pub(crate) homologous_per_c: f64,
    pub(crate) shear_strength_ratio: f64,
    pub(crate) shear_angle_constant_rad: f64,
    pub(crate) friction_angle_rad: f64,
    pub(crate) friction_softening: f64,
    pub(crate) built_up_edge: f64,
    pub(crate) edge_pressure_ratio: f64,
}

impl MaterialLaws {
    /// σB(T)
    #[inline(always)]
    pub(crate) fn strength_mpa<R: Register>(&self, temperature_c: Lanes<R>) -> Lanes<R> {
        temperature_c
            .min(self.strength_limit_c)
            .polynomial(&self.strength_mpa)
    }

    /// HB(T), in proportion to σB(T).
    #[inline(always)]
    pub(crate) fn hardness_mpa<R: Register>(&self, temperature_c: Lanes<R>) -> Lanes<R> {
        self.strength_mpa(temperature_c) * self.hardness_per_strength
    }

    /// λ(T)
    #[inline(always)]
    pub(crate) fn conductivity<R: Register>(&self, temperature_c: Lanes<R>) -> Lanes<R> {
        temperature_c
            .min(self.thermal_laws_end_c)
            .polynomial(&self.conductivity)
    }

    /// ρc(T)
    #[inline(always)]
    pub(crate) fn heat_capacity<R: Register>(&self, temperature_c: Lanes<R>) -> Lanes<R> {
        temperature_c
            .min(self.thermal_laws_end_c)
            .polynomial(&self.heat_capacity)
    }

    /// (T − T₀)/(Tmelt − T₀), from 0 to 1.
    #[inline(always)]
    pub(crate) fn homologous<R: Register>(&self, temperature_c: Lanes<R>) -> Lanes<R> {
        ((temperature_c - AMBIENT_C) * self.homologous_per_c).clamp(0.0, 1.0)
    }

    fn read(top: &Section) -> Result<Self, CardError> {
        const PROPERTIES: &[&str] = &[
            "density",
            "melting_temperature",
            "tensile_strength",
            "hardness",
            "conductivity",
            "specific_heat",
        ];
        const CHIP_ZONE: &[&str] = &[
            "shear_strength_ratio",
            "shear_angle_constant",
            "friction_angle",
            "friction_softening",
            "built_up_edge",
            "edge_pressure_ratio",
        ];
        let properties = top.section("properties", PROPERTIES)?;
        let chip_zone = top.section("chip_zone", CHIP_ZONE)?;
        let melting_c = properties.number("melting_temperature", TEMPERATURE, 100.0..=3500.0)?;
        let laws_end_c = melting_c.min(THERMAL_LAWS_END_C);
        let density = properties.number("density", DENSITY, 500.0..=25_000.0)?;
        let specific_heat =
            properties.law("specific_heat", SPECIFIC_HEAT, 50.0..=5000.0, laws_end_c)?;
        let strength_mpa = properties.law("tensile_strength", STRESS, 10.0..=5000.0, AMBIENT_C)?;
        let strength_at = |temperature_c: f64| Lanes(temperature_c).polynomial(&strength_mpa).0;
        let cold_mpa = strength_at(AMBIENT_C);
        let is_strong =
            |t: &f64| (LAST_STRENGTH_SHARE..3.0).contains(&(strength_at(*t) / cold_mpa));
        let whole_degrees = (AMBIENT_C as u32..=melting_c as u32).map(f64::from);
        let strength_limit_c = whole_degrees
            .take_while(is_strong)
            .last()
            .unwrap_or(AMBIENT_C);
        let loss_mpa = (cold_mpa - strength_at(strength_limit_c)).max(0.0);
        Ok(Self {
            strength_mpa,
            hardness_per_strength: properties
                // A Brinell number that is written bare would pass for MPa, and be ten times too low.
                .optional(
                    "hardness",
                    STRESS,
                    (LEAST_HARDNESS_PER_STRENGTH * cold_mpa).round()..=20_000.0,
                )?
                .map_or(1.0 / STRENGTH_PER_HARDNESS, |hardness_mpa| {
                    hardness_mpa / cold_mpa
                }),
            conductivity: properties.law("conductivity", CONDUCTIVITY, 0.1..=1000.0, laws_end_c)?,
            heat_capacity: specific_heat.map(|coefficient| coefficient * density * 1e-6),
            thermal_laws_end_c: laws_end_c,
            strength_limit_c,
            strength_mpa_per_c: -loss_mpa / (strength_limit_c - AMBIENT_C).max(1.0),
            melting_c,
            homologous_per_c: 1.0 / (melting_c - AMBIENT_C),
            shear_strength_ratio: chip_zone.number("shear_strength_ratio", NUMBER, 0.1..=5.0)?,
            shear_angle_constant_rad: chip_zone
                .number("shear_angle_constant", ANGLE, 20.0..=65.0)?
                .to_radians(),
            friction_angle_rad: chip_zone
                .number("friction_angle", ANGLE, 5.0..=60.0)?
                .to_radians(),
            friction_softening: chip_zone.number("friction_softening", NUMBER, 0.3..=2.0)?,
            built_up_edge: chip_zone.number("built_up_edge", NUMBER, 0.0..=0.6)?,
            edge_pressure_ratio: chip_zone.number("edge_pressure_ratio", NUMBER, 0.0..=2.0)?,
        })
    }
}

impl Material {
    /// Reads a material card.
    pub fn from_toml(text: &str) -> Result<Self, CardError> {
        const FORMAT_1: &[&str] = &[
            "format",
            "kind",
            "name",
            "aliases",
            "description",
            "caution",
            "properties",
            "chip_zone",
            "wear",
            "valid",
            "catalogue",
        ];
        const FORMAT_2: &[&str] = &[
            "format",
            "kind",
            "name",
            "aliases",
            "description",
            "caution",
            "properties",
            "chip_zone",
            "wear",
            "valid",
            "catalogue",
            "class",
            "life",
            "reference",
        ];
        let document = reader::parse(text)?;
        let (top, identity) = Section::open(&document, text, "material", [FORMAT_1, FORMAT_2])?;
        let laws = MaterialLaws::read(&top)?;
        let (life, hardness_hv) = (identity.format > 1)
            .then(|| MaterialLife::read(&top))
            .transpose()?
            .unzip();
        let reference_wear = (life.is_none() || top.has("wear"))
            .then(|| ReferenceWear::read(&top))
            .transpose()?;
        let card_hardness = CardHardness {
            hardness_hv: hardness_hv.unwrap_or(laws.hardness_mpa(Lanes(AMBIENT_C)).0 / MPA_PER_HV),
            strength_mpa: laws.strength_mpa(Lanes(AMBIENT_C)).0,
        };
        let valid = top.section("valid", &["vc", "chip_thickness", "rake"])?;
        let valid = ValidRange {
            vc_m_min: valid.range("vc", CUTTING_SPEED)?,
            chip_thickness_mm: valid.range("chip_thickness", LENGTH)?,
            rake_deg: valid.range("rake", ANGLE)?,
        };
        let mut catalogue = Catalogue::default();
        if top.has("catalogue") {
            let section = top.section("catalogue", &["kc11", "mc", "vc"])?;
            catalogue.kc11_mpa = section.optional("kc11", STRESS, 10.0..=20_000.0)?;
            catalogue.mc = section.optional("mc", NUMBER, 0.0..=1.0)?;
            catalogue.vc_m_min = section.optional("vc", CUTTING_SPEED, 1.0..=10_000.0)?;
        }
        Ok(Self {
            identity,
            laws,
            valid,
            catalogue,
            card_hardness,
            life,
            reference_wear,
        })
    }

    /// Whether `other` is cut exactly as this material is, whatever it is called.
    pub fn behaves_as(&self, other: &Self) -> bool {
        (
            self.laws,
            self.card_hardness,
            self.life,
            self.reference_wear,
        ) == (
            other.laws,
            other.card_hardness,
            other.life,
            other.reference_wear,
        )
    }

    /// Its class. A card of format 1 has none.
    pub fn class(&self) -> Option<MaterialClass> {
        self.life.map(|life| life.class)
    }

    /// The Vickers hardness of the state that the card describes.
    pub fn hardness_hv(&self) -> f64 {
        self.card_hardness.hardness_hv
    }

    /// The Vickers hardness of the work at `point`: its own if it states one, or else the card's.
    pub fn hardness_hv_at(&self, point: &OperatingPoint) -> f64 {
        self.hardness_hv() * self.card_hardness.ratio(point)
    }

    /// The Vickers hardness of this metal in a state with that tensile strength.
    pub fn hardness_hv_of_strength(&self, strength_mpa: f64) -> f64 {
        self.hardness_hv() * strength_mpa / self.card_hardness.strength_mpa
    }

    /// What tool catalogues say of this material.
    pub fn catalogue(&self) -> Catalogue {
        self.catalogue
    }

    /// The cutting speeds that the card was made for.
    pub fn valid_vc_m_min(&self) -> RangeInclusive<f64> {
        self.valid.vc_m_min.clone()
    }

    /// The standard shoulder cut: a four-tooth 10 mm end
    /// mill, ap 6, ae 2.5 and fz 0.07 mm, at the catalogue speed or the middle of the valid ones.
    pub fn standard_cut(&self) -> OperatingPoint {
        let middle_m_min =
            (self.valid.vc_m_min.start().max(1.0) * self.valid.vc_m_min.end().max(1.0)).sqrt();
        let vc_m_min = self.catalogue.vc_m_min.unwrap_or(middle_m_min);
        OperatingPoint::new(Tool::new(10.0, 4), Cut::new(vc_m_min, 0.07, 6.0, 2.5))
    }
}
