//! `[machine]`: what the machine tool can give.

use std::path::PathBuf;

use super::machine_file::MachineClass;
use super::section::{Entry, Section};
use super::{Bounds, DriveLimits};
use crate::{Dimension, Result};

/// The `[machine]` of a job.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Machine {
    /// Its limits. Where `[limits]` has the same one, the tighter holds.
    pub drives: DriveLimits,
    /// Power at the cut over power at the drive.
    pub efficiency: Option<f64>,
    /// (rpm, N·m), in order of rising speed.
    pub torque_curve: Option<Vec<(f64, f64)>>,
    /// (rpm, kW), in order of rising speed.
    pub power_curve: Option<Vec<(f64, f64)>>,
    /// A machine file, which fills in what the other keys leave out.
    pub file: Option<PathBuf>,
    /// A class of machine that does the same.
    pub class: Option<MachineClass>,
}

impl Machine {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let named = section.entry(&["file"])?;
        let class = named.as_ref().and_then(|entry| entry.choice().ok());
        Ok(Self {
            file: named
                .filter(|_| class.is_none())
                .map(|entry| entry.path())
                .transpose()?,
            class,
            drives: DriveLimits::read(section)?,
            efficiency: section.get("efficiency", |entry| entry.share(Bounds::above(0.0, 1.0)))?,
            torque_curve: section.get("torque_curve", |entry| curve(entry, Dimension::Torque))?,
            power_curve: section.get("power_curve", |entry| curve(entry, Dimension::Power))?,
        })
    }
}

impl Entry<'_> {
    /// A part of a whole, as `0.9` or `"90 %"`.
    pub(super) fn share(&self, bounds: Bounds) -> Result<f64> {
        if !self.text().is_ok_and(|text| text.ends_with('%')) {
            return self.number(Dimension::Number, bounds);
        }
        let share = self.number(Dimension::Percent, Bounds::ANY)? / 100.0;
        bounds
            .check(share, Dimension::Number)
            .map_err(|error| self.invalid(error))
    }
}

fn curve(entry: &Entry, dimension: Dimension) -> Result<Vec<(f64, f64)>> {
    const FORM: &str =
        "two or more [rpm, value] pairs in order of rising speed, as in [[1500, 80], [12000, 10]]";
    let points = entry.each(|point| {
        let [rpm, value] = &point.each(|item| Ok(item.clone()))?[..] else {
            return Err(point.expected(FORM));
        };
        let rpm = rpm.number(Dimension::SpindleSpeed, Bounds::NON_NEGATIVE)?;
        Ok((
            rpm,
            value.number(
                dimension,
                if rpm > 0.0 {
                    Bounds::POSITIVE
                } else {
                    Bounds::NON_NEGATIVE
                },
            )?,
        ))
    })?;
    if points.len() < 2 || !points.is_sorted_by(|a, b| a.0 < b.0) {
        return Err(entry.expected(FORM));
    }
    Ok(points)
}
