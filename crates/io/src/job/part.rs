//! How much a tool cuts in one part.

use super::Bounds;
use super::section::Section;
use crate::{Dimension, Result};

/// What one tool does in one part. Any of these turns a life in parts into minutes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its machine time in the cut. This holds at one table feed only.
    pub time_min: Option<f64>,
    /// The length that it feeds through metal.
    pub length_mm: Option<f64>,
    /// The metal that it removes.
    pub volume_cm3: Option<f64>,
}

impl Part {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        Ok(Self {
            time_min: section.number("part_time", Dimension::Time, Bounds::POSITIVE)?,
            length_mm: section.number("part_length", Dimension::Length, Bounds::POSITIVE)?,
            volume_cm3: section.number("part_volume", Dimension::Volume, Bounds::POSITIVE)?,
        })
    }

    /// This part if it states anything, or else `other`.
    pub fn or(self, other: Self) -> Self {
        if self == Self::default() { other } else { self }
    }
}
