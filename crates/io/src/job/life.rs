//! `[life]`: a source of tool life other than the simulator.

use std::path::PathBuf;

use super::Bounds;
use super::choices::choices;
use super::section::Section;
use crate::{Dimension, Result};

choices! {
    /// Which minutes a life counts.
    LifeTime {
        /// All the time spent feeding through the material.
        Machine = "machine",
        /// Only the time for which a tooth is in the cut.
        Contact = "contact",
    }
}

/// The `[life]` of a job.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LifeSection {
    /// A saved tool-life model or surrogate.
    Model(PathBuf),
    /// Colding's equation, with constants from a catalogue or a paper.
    #[non_exhaustive]
    Colding {
        /// K, H, M, N0 and L.
        constants: [f64; 5],
        /// The minutes that the constants count.
        time: Option<LifeTime>,
    },
    /// Taylor's equation, vc·fᵖ·ap^q·Tⁿ = C.
    #[non_exhaustive]
    Taylor {
        /// C, in m/min.
        speed_m_min: f64,
        /// n, p and q. The last two are zero if they are not given.
        exponents: [f64; 3],
        /// The minutes that the constants count.
        time: Option<LifeTime>,
    },
}

impl LifeSection {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        const KEYS: [&str; 5] = ["K", "H", "M", "N0", "L"];
        let model = section.entry(&["model"])?;
        let time = section.get("time", |entry| entry.choice())?;
        let mut given = [None; 5];
        for (constant, key) in given.iter_mut().zip(KEYS) {
            *constant = section.get(key, |entry| {
                match entry.number(Dimension::Number, Bounds::ANY)? {
                    0.0 if key == "M" => Err(entry.expected("a number other than zero")),
                    value => Ok(value),
                }
            })?;
        }
        let mut taylor = [None; 4];
        for (value, (names, dimension)) in taylor.iter_mut().zip([
            (&["C"][..], Dimension::CuttingSpeed),
            (&["n", "m"], Dimension::Number),
            (&["p"], Dimension::Number),
            (&["q"], Dimension::Number),
        ]) {
            let Some(entry) = section.entry(names)? else {
                continue;
            };
            if model.is_some() || given.iter().any(Option::is_some) {
                return Err(entry.conflict(if model.is_some() { "model" } else { "K" }));
            }
            *value = Some(entry.number(
                dimension,
                if ["p", "q"].contains(&names[0]) {
                    Bounds::ANY
                } else {
                    Bounds::POSITIVE
                },
            )?);
        }
        if taylor.iter().any(Option::is_some) {
            let exponents = [
                section.require("n", taylor[1])?,
                taylor[2].unwrap_or(0.0),
                taylor[3].unwrap_or(0.0),
            ];
            return Ok(Self::Taylor {
                speed_m_min: section.require("C", taylor[0])?,
                exponents,
                time,
            });
        }
        if let Some(model) = model {
            let others = KEYS
                .into_iter()
                .zip(given)
                .filter_map(|(key, constant)| constant.and(Some(key)));
            return match others.chain(time.and(Some("time"))).next() {
                Some(other) => Err(model.conflict(other)),
                None => Ok(Self::Model(model.path()?)),
            };
        }
        let mut constants = [0.0; 5];
        for (i, key) in KEYS.into_iter().enumerate() {
            constants[i] = section.require(key, given[i])?;
        }
        Ok(Self::Colding { constants, time })
    }
}
