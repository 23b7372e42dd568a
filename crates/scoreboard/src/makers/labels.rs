//! From a maker's words to a card and a hardness. These rules are model-labelled.

use chipload_io::Dimension;
use chipload_physics::{Material, MaterialClass};

/// Words of a material's description, in lower case, and the card. The first match counts.
#[rustfmt::skip]
const CARDS: [(&str, &str); 25] = [
    ("17-4|precipitation", "17-4PH"),
    ("austenitic", "304"),
    ("duplex", "2205"),
    ("martensitic", "420"),
    ("316|stainless", "304"),
    ("inconel|nickel alloy|superalloy cured|superalloy cast", "Inconel 718"),
    ("superalloy|heat resisting", "Inconel 625"),
    ("pure titanium|titanium unalloyed|titanium (soft)", "Ti-grade-2"),
    ("titanium", "Ti6Al4V"),
    ("yellow brass|hard brass|brass, bronze", "brass"),
    ("bronze", "bronze"),
    ("copper", "copper"),
    ("cast aluminium|aluminium 440|<12% si", "A356"),
    ("alumin", "6061-T6"),
    ("gray|grey", "GJL-250"),
    ("ductile|nodular|malleable", "GJS-500"),
    ("iron", "GJL-250"),
    ("skd11|high-speed steel", "D2"),
    ("pre-hardened", "P20"),
    ("hardened|high-alloy|tool steel", "H13"),
    ("leaded", "12L14"),
    ("low carbon|low-carbon|<0.25c|<= 0.25|<=0.25|10xx", "1018"),
    ("unalloyed|non-alloy|carbon|c45|1045|groups p1", "C45"),
    ("groups s", "Inconel 718"),
    ("alloy|4140|4340|42crmo|groups p", "42CrMo4"),
];

/// The hardness of a hardened steel for which a maker states none.
const HARDENED_HV: f64 = 513.0;
/// The tensile strength of steel for each unit of Vickers hardness.
const STEEL_MPA_PER_HV: f64 = 3.2;

pub(super) fn card(description: &str) -> Option<&'static str> {
    let description = description.to_lowercase();
    let is_named =
        |(words, _): &&(&str, &str)| words.split('|').any(|word| description.contains(word));
    CARDS.iter().find(is_named).map(|&(_, card)| card)
}

/// The middle of a range. An upper limit stands for nine tenths of itself, and a lower one for a tenth more.
pub(super) fn hardness_hv(text: &str, description: &str, material: &Material) -> Option<f64> {
    let first = text.split([',', '(']).next().unwrap_or_default();
    let numbers = first
        .replace("mm2", "")
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|word| word.parse().ok())
        .collect::<Vec<f64>>();
    if numbers.is_empty() {
        return description
            .starts_with("hardened steel")
            .then_some(HARDENED_HV);
    }
    let middle = crate::statistics::mean(numbers);
    let is_steel = matches!(
        material.class()?,
        MaterialClass::Steel | MaterialClass::Stainless
    );
    let hardness_hv = match ["HRC", "HB"]
        .into_iter()
        .find(|scale| first.contains(scale))
    {
        Some(scale) => Dimension::Hardness
            .parse(&format!("{middle} {scale}"))
            .ok()?,
        None => is_steel.then_some(middle / STEEL_MPA_PER_HV)?,
    };
    let hardness_hv = match first.chars().next() {
        // Such a limit often lies far above the metal that the row is meant for.
        Some('<') if !description.contains("hardened") && first.contains("HRC") => {
            (0.9 * hardness_hv).min(1.2 * material.hardness_hv())
        }
        Some('<') => 0.9 * hardness_hv,
        Some('>') => 1.1 * hardness_hv,
        _ => hardness_hv,
    };
    Some(hardness_hv)
}
