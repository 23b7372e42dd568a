//! The classes of work material. Materials of one class wear a tool in the same way.

use std::fmt;
use std::ops::RangeInclusive;

use serde::Serialize;

use crate::Coolant;

/// A family of work materials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MaterialClass {
    /// Carbon, alloy and tool steels, soft or hardened.
    Steel,
    /// Stainless steels.
    Stainless,
    /// Cast irons.
    Iron,
    /// Titanium and its alloys.
    Titanium,
    /// Nickel and cobalt alloys.
    Nickel,
    /// Aluminium alloys.
    Aluminium,
    /// Copper, brass and bronze.
    Copper,
}

impl MaterialClass {
    /// Every class.
    pub const ALL: &[Self] = &[
        Self::Steel,
        Self::Stainless,
        Self::Iron,
        Self::Titanium,
        Self::Nickel,
        Self::Aluminium,
        Self::Copper,
    ];

    pub(crate) const NAMES: [&str; 7] = [
        "steel",
        "stainless",
        "iron",
        "titanium",
        "nickel",
        "aluminium",
        "copper",
    ];

    /// Its word in a card.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether it is soft, and wears a tool more by sticking to it than by heat.
    pub fn is_soft(self) -> bool {
        matches!(self, Self::Aluminium | Self::Copper)
    }

    /// The coolant that makers advise for carbide. Steel and iron are milled dry, against thermal cracks.
    pub fn usual_coolant(self) -> Coolant {
        if matches!(self, Self::Steel | Self::Iron) {
            Coolant::Dry
        } else {
            Coolant::Flood
        }
    }

    /// The hardness in which such materials are milled. Steel ends at 62 HRC.
    pub fn hardness_hv(self) -> RangeInclusive<f64> {
        match self {
            Self::Steel => 90.0..=752.0,
            Self::Stainless => 120.0..=650.0,
            Self::Iron => 110.0..=450.0,
            Self::Titanium => 110.0..=450.0,
            Self::Nickel => 130.0..=520.0,
            Self::Aluminium => 20.0..=210.0,
            Self::Copper => 35.0..=420.0,
        }
    }
}

impl fmt::Display for MaterialClass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
