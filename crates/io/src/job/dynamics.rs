//! `[dynamics]`: how the tool's tip vibrates.

use std::f64::consts::TAU;
use std::path::PathBuf;

use super::section::{Entry, Section};
use super::{Bounds, CutSection, Parameters};
use crate::{Dimension, ResponseUnit, Result, UnitSystem};

const MOST_MODES: usize = 20;
const POUND_PER_INCH_N_M: f64 = 175.126_835;
const STIFFNESS_N_M: [(&str, f64); 7] = [
    ("N/m", 1.0),
    ("lbf/in", POUND_PER_INCH_N_M),
    ("lb/in", POUND_PER_INCH_N_M),
    ("N/mm", 1e3),
    ("kN/m", 1e3),
    ("N/µm", 1e6),
    ("kN/mm", 1e6),
];
const MASS_KG: [(&str, f64); 3] = [("kg", 1.0), ("lb", 0.453_592_37), ("g", 1e-3)];

/// The `[dynamics]` of a job.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dynamics {
    /// In x, which is the feed, and in y. A direction that is left out is rigid.
    pub directions: [Option<Vibration>; 2],
    /// The slope of the tangential force against the chip's area.
    pub kt_mpa: Option<f64>,
    /// The same for the radial force.
    pub kr_mpa: Option<f64>,
    /// A table of test cuts, each marked stable or chatter.
    pub tests: Option<PathBuf>,
    /// The cut as the file has it. Where that table is silent, the tests were made so, whatever is laid over the job later.
    #[doc(hidden)]
    pub as_written: (Parameters, CutSection),
}

/// The vibration in one direction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Vibration {
    /// The frequency in Hz, the share of critical damping, and the stiffness in N/m of each mode.
    Modes(Vec<[f64; 3]>),
    /// A tap test.
    #[non_exhaustive]
    Measured {
        /// Its file.
        file: PathBuf,
        /// Its unit, in place of what the file says.
        unit: Option<ResponseUnit>,
        /// Whether a wrong sign is to be mended.
        flip: bool,
    },
}

/// A value in one of `units`. A bare number is in the first, or in an inch job in the second.
fn in_units(entry: &Entry, units: &[(&str, f64)], expected: &'static str) -> Result<f64> {
    let with_unit = |text: &str| {
        let text = text.replace(' ', "").replace(['u', 'μ'], "µ");
        units.iter().find_map(|(symbol, factor)| {
            Some(text.strip_suffix(symbol)?.parse::<f64>().ok()? * factor)
        })
    };
    let bare = || {
        Some(
            entry.number(Dimension::Number, Bounds::POSITIVE).ok()?
                * units[usize::from(entry.units() == UnitSystem::Inch)].1,
        )
    };
    entry
        .text()
        .ok()
        .and_then(|text| with_unit(&text))
        .or_else(bare)
        .filter(|value| value.is_normal() && *value > 0.0)
        .ok_or_else(|| entry.expected(expected))
}

fn mode(section: &mut Section) -> Result<[f64; 3]> {
    let frequency_hz =
        section.number("frequency", Dimension::Frequency, Bounds::between(1.0, 1e5))?;
    let damping = section.get("damping", |entry| {
        let share = match entry.text() {
            Ok(text) if text.ends_with('%') => {
                entry.number(Dimension::Percent, Bounds::POSITIVE)? / 100.0
            }
            _ => entry.number(Dimension::Number, Bounds::POSITIVE)?,
        };
        (1e-4..0.5)
            .contains(&share)
            .then_some(share)
            .ok_or_else(|| {
                entry.expected(
                    "a share of critical damping from 0.0001 to 0.5, as in 0.03 or \"3%\"",
                )
            })
    })?;
    let (stiffness, mass) = (section.entry(&["stiffness"])?, section.entry(&["mass"])?);
    let (frequency_hz, damping) = (
        section.require("frequency", frequency_hz)?,
        section.require("damping", damping)?,
    );
    let (entry, stiffness_n_m) = match (stiffness, mass) {
        (Some(_), Some(mass)) => return Err(mass.conflict("stiffness")),
        (None, Some(mass)) => (
            mass.clone(),
            in_units(&mass, &MASS_KG, "a mass such as \"0.04 kg\"")? * (TAU * frequency_hz).powi(2),
        ),
        (stiffness, None) => {
            let entry = section.require("stiffness", stiffness)?;
            (
                entry.clone(),
                in_units(
                    &entry,
                    &STIFFNESS_N_M,
                    "a stiffness in N/m, N/mm, N/µm or lbf/in",
                )?,
            )
        }
    };
    if !(1e4..1e13).contains(&stiffness_n_m) {
        return Err(entry.expected(
            "that of a tool, whose stiffness is between 1e4 and 1e13 N/m: check the unit",
        ));
    }
    Ok([frequency_hz, damping, stiffness_n_m])
}

fn measured(section: &mut Section) -> Result<Vibration> {
    let file = section.get("file", Entry::path)?;
    let unit = section.get("unit", |entry| {
        ResponseUnit::named(&entry.text()?).ok_or_else(|| {
            entry.expected(
                "a unit such as \"m/N\", \"µm/N\", \"in/lbf\", \"m/s/N\", \"m/s²/N\" or \"g/N\"",
            )
        })
    })?;
    let flip = section.get("flip", Entry::flag)?.unwrap_or(false);
    Ok(Vibration::Measured {
        file: section.require("file", file)?,
        unit,
        flip,
    })
}

fn vibration(entry: &Entry) -> Result<Vibration> {
    if entry.has_key("file") {
        return entry.section(measured);
    }
    if entry.is_quoted() {
        return Ok(Vibration::Measured {
            file: entry.path()?,
            unit: None,
            flip: false,
        });
    }
    let modes = entry.each(|one| one.section(mode))?;
    if modes.len() > MOST_MODES {
        return Err(entry.expected("at most 20 modes"));
    }
    Ok(Vibration::Modes(modes))
}

impl Dynamics {
    pub(super) fn read(
        section: &mut Section,
        parameters: &Parameters,
        cut: &CutSection,
    ) -> Result<Self> {
        let dynamics = Self {
            directions: [section.get("x", vibration)?, section.get("y", vibration)?],
            kt_mpa: section.number("kt", Dimension::Stress, Bounds::between(10.0, 3e4))?,
            kr_mpa: section.number("kr", Dimension::Stress, Bounds::between(0.0, 3e4))?,
            tests: section.get("tests", Entry::path)?,
            as_written: (*parameters, cut.clone()),
        };
        section.require("x", dynamics.directions.iter().flatten().next().map(drop))?;
        Ok(dynamics)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = PathBuf> {
        let measured = self
            .directions
            .iter()
            .filter_map(|direction| match direction {
                Some(Vibration::Measured { file, .. }) => Some(file),
                _ => None,
            });
        measured.chain(&self.tests).cloned()
    }
}
