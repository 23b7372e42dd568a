//! The values of a tool and a cut.

use super::{Parameter, ValueError};
use crate::DecimalMark;

/// A value, or none, for each [`Parameter`]. It is cheap to copy.
///
/// A depth or a length of the tool may be a share of the diameter, and then follows the diameter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Parameters {
    values: [Option<f64>; Parameter::ALL.len()],
    /// One bit for each parameter whose value is such a share.
    shares: u32,
}

impl Parameters {
    /// The value of `parameter`, if it has one.
    #[inline]
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        match self.share(parameter) {
            Some(share) => Some(share * self.values[Parameter::Diameter as usize]?),
            None => self.values[parameter as usize],
        }
    }

    /// The share of the diameter, if `parameter` is given as one.
    #[inline]
    pub fn share(&self, parameter: Parameter) -> Option<f64> {
        self.values[parameter as usize].filter(|_| self.shares >> parameter as u32 & 1 == 1)
    }

    /// Gives `parameter` a value, unchecked, and takes away that of its
    /// [alternative](Parameter::alternative).
    #[inline]
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.clear(parameter);
        self.values[parameter as usize] = Some(value);
        if let Some(alternative) = parameter.alternative() {
            self.clear(alternative);
        }
    }

    pub(crate) fn set_share(&mut self, parameter: Parameter, share: f64) {
        self.set(parameter, share);
        self.shares |= 1 << parameter as u32;
    }

    /// Gives `parameter` the value that a user wrote, such as `1/2 in`, `2D` or `38 HRC`.
    pub fn set_text(&mut self, parameter: Parameter, text: &str) -> Result<(), ValueError> {
        let meant = parameter.meant_by(text);
        match meant.share_in(text, DecimalMark::Unknown) {
            Some(share) => self.set_share(meant, share?),
            None => self.set(meant, meant.parse(text)?),
        }
        Ok(())
    }

    /// Takes away the value of `parameter`.
    #[inline]
    pub fn clear(&mut self, parameter: Parameter) {
        self.values[parameter as usize] = None;
        self.shares &= !(1 << parameter as u32);
    }

    /// Takes every value of `other` in place of its own. A share stays a share.
    pub fn overlay(&mut self, other: &Self) {
        for &parameter in Parameter::ALL {
            match (other.share(parameter), other.get(parameter)) {
                (Some(share), _) => self.set_share(parameter, share),
                (None, Some(value)) => self.set(parameter, value),
                (None, None) => {}
            }
        }
    }

    /// The parameters that have a value.
    pub fn iter(&self) -> impl Iterator<Item = (Parameter, f64)> + '_ {
        let given = |&parameter| Some((parameter, self.get(parameter)?));
        Parameter::ALL.iter().filter_map(given)
    }
}

impl Extend<(Parameter, f64)> for Parameters {
    fn extend<I: IntoIterator<Item = (Parameter, f64)>>(&mut self, values: I) {
        for (parameter, value) in values {
            self.set(parameter, value);
        }
    }
}
