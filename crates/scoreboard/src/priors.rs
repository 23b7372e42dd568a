//! The constants that are fitted, what is believed of each beforehand, and their card.

use chipload_physics::LifeConstants;

use crate::data::{Result, in_repository};

const CARD: &str = "crates/physics/cards/life.toml";

/// A log-normal prior. All are estimates.
pub(crate) struct Prior {
    pub(crate) section: &'static str,
    pub(crate) key: &'static str,
    pub(crate) median: f64,
    /// The standard deviation of the constant's logarithm.
    pub(crate) deviation: f64,
}

macro_rules! priors {
    ($($section:ident: $($key:ident $median:literal ~ $deviation:literal),+;)+) => {
        pub(crate) const PRIORS: &[Prior] = &[$($(Prior { section: stringify!($section), key: stringify!($key), median: $median, deviation: $deviation },)+)+];
    };
}

priors! {
    shared: hardness_exponent 1.2 ~ 0.6, tool_hardness_exponent 1.5 ~ 0.6, depth_exponent 0.3 ~ 0.6, entry_arc_rad 0.15 ~ 1.0, insert_wear 1.0 ~ 0.7,
        insert_size_exponent 0.5 ~ 0.7, late_wear_mm 0.3 ~ 0.5, steel_tool_wear 5.0 ~ 1.0,  chipping_life_min 400.0 ~ 0.15, chipping_exponent 3.5 ~ 0.2,
        size_limit_mm 50.0 ~ 0.8, insert_chip 2.0 ~ 0.4, steel_tool_chip 1.0 ~ 0.3, chip_hardness_exponent 0.4 ~ 0.6,
        corner_exponent 0.2 ~ 0.6, crowding 0.4 ~ 0.8, thinning_floor 0.4 ~ 0.5;
    steel: speed_m_min 170.0 ~ 0.5, speed_exponent 1.5 ~ 0.4, activation_k 3000.0 ~ 0.6, coating_gain 2.5 ~ 0.25, chip_mm 0.06 ~ 0.5;
    stainless: speed_m_min 100.0 ~ 0.5, speed_exponent 1.5 ~ 0.4, activation_k 3000.0 ~ 0.6, sticking 1.0 ~ 0.8, chip_mm 0.05 ~ 0.5;
    iron: speed_m_min 150.0 ~ 0.5, speed_exponent 1.5 ~ 0.4, activation_k 3000.0 ~ 0.6, chip_mm 0.06 ~ 0.5;
    titanium: speed_m_min 75.0 ~ 0.5, speed_exponent 1.5 ~ 0.4, activation_k 3000.0 ~ 0.6, sticking 0.5 ~ 0.8, chip_mm 0.05 ~ 0.5;
    nickel: speed_m_min 30.0 ~ 0.5, speed_exponent 1.5 ~ 0.4, activation_k 3000.0 ~ 0.6, sticking 0.8 ~ 0.8, chip_mm 0.045 ~ 0.5;
    aluminium: speed_m_min 700.0 ~ 0.6, speed_exponent 1.2 ~ 0.4, sticking 2.0 ~ 0.6, chip_mm 0.1 ~ 0.5;
    copper: speed_m_min 300.0 ~ 0.5, chip_mm 0.07 ~ 0.5;
}

/// The built-in constants with these `values`, one for each prior, in their place.
pub(crate) fn constants(values: &[f64]) -> LifeConstants {
    let mut constants = LifeConstants::built_in().clone();
    for (prior, &value) in PRIORS.iter().zip(values) {
        *constants
            .get_mut(prior.section, prior.key)
            .expect("every prior names a constant") = value;
    }
    constants
}

/// Writes `values` to the card with three figures, and leaves its other lines as they are.
pub(crate) fn write_card(values: &[f64]) -> Result<()> {
    let (path, mut section, mut text) = (in_repository(CARD), String::new(), String::new());
    for line in std::fs::read_to_string(&path)?.lines() {
        if let Some(name) = line.strip_prefix('[') {
            section = name.trim_end_matches(']').to_owned();
        }
        let key = line.split(' ').next().unwrap_or_default();
        match PRIORS
            .iter()
            .zip(values)
            .find(|(prior, _)| prior.section == section && prior.key == key)
        {
            Some((_, value)) => {
                let value: f64 = format!("{value:.2e}").parse()?;
                text += &format!("{key} = {{ value = {value}, source = \"fitted\" }}\n");
            }
            None => text += &format!("{line}\n"),
        }
    }
    std::fs::write(&path, text)?;
    println!("Wrote {CARD}. If a value changed, raise MODEL_REVISION.");
    Ok(())
}
