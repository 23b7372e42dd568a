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
