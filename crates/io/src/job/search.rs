//! `[search]`: what the optimiser may change.

use super::Parameter;
use super::section::{RangeDiameter, Section};
use crate::Result;

/// The `[search]` of a job.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Search {
    ranges: Vec<(Parameter, [f64; 2])>,
}

impl Search {
    /// The lowest and highest value to try, if the section gives them.
    pub fn range(&self, parameter: Parameter) -> Option<[f64; 2]> {
        let found = self
            .ranges
            .iter()
            .find(|(searched, _)| *searched == parameter);
        found.map(|(_, range)| *range)
    }

    /// Each parameter that has a range, with it.
    pub fn ranges(&self) -> impl Iterator<Item = (Parameter, [f64; 2])> {
        self.ranges.iter().copied()
    }

    /// Keeps a parameter at one value.
    pub fn hold(&mut self, parameter: Parameter, value: f64) {
        self.vary(parameter, [value; 2]);
    }

    /// Gives a parameter this range.
    pub fn vary(&mut self, parameter: Parameter, range: [f64; 2]) {
        self.ranges.retain(|(searched, _)| *searched != parameter);
        self.ranges.push((parameter, range));
    }

    pub(super) fn read(section: &mut Section, diameter: &RangeDiameter) -> Result<Self> {
        use Parameter::{Ae, Ap, Feed, Fz, Rpm, Vc};
        let mut ranges = Vec::new();
        for (parameter, entry) in section.parameters([Vc, Rpm, Fz, Feed, Ap, Ae])? {
            ranges.push((
                parameter,
                entry.range(|end| end.in_range(parameter, diameter))?,
            ));
        }
        Ok(Self { ranges })
    }
}
