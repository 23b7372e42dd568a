//! `[forecast]`: the known job of `[cut]`, and the jobs to scale from it.

use std::path::PathBuf;

use super::section::{Entry, Section};
use super::{Bounds, Parameter, Parameters};
use crate::{Dimension, Result};

/// The `[forecast]` of a job.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// Kienzle's specific force at a chip 1 mm thick.
    pub kc11_mpa: f64,
    /// Kienzle's exponent.
    pub mc: f64,
    /// The known job's tool change interval, in machine time.
    pub life_min: f64,
    /// The known job's vibration in the three wear phases.
    pub vibration_mm_s: Option<[f64; 3]>,
    /// The spindle torque that the machine's log shows as 100 %.
    pub rated_torque_nm: Option<f64>,
    /// A table of logged means.
    pub log: Option<PathBuf>,
    /// The jobs to forecast.
    pub jobs: Vec<ForecastJob>,
}

/// One of `[[forecast.jobs]]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ForecastJob {
    /// What the shop calls it.
    pub name: Option<String>,
    /// The numbers in which it differs from `[cut]`.
    pub changes: Parameters,
    /// The length to be milled.
    pub length_m: Option<f64>,
}

impl Forecast {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let kc11_mpa = section.number("kc11", Dimension::Stress, Bounds::above(0.0, 1e5))?;
        let mc = section.number("mc", Dimension::Number, Bounds::between(0.0, 0.9))?;
        let life_min = section.number("life", Dimension::Time, Bounds::above(0.0, 1e9))?;
        let levels = |entry: &Entry| {
            let levels =
                entry.each(|level| level.number(Dimension::Vibration, Bounds::above(0.0, 1e6)))?;
            levels
                .try_into()
                .map_err(|_| entry.expected("three levels, one for each wear phase"))
        };
        Ok(Self {
            vibration_mm_s: section.get("vibration", levels)?,
            rated_torque_nm: section.number("rated_torque", Dimension::Torque, Bounds::POSITIVE)?,
            log: section.get("log", Entry::path)?,
            jobs: section
                .get("jobs", |jobs| {
                    jobs.each(|job| job.section(ForecastJob::read))
                })?
                .unwrap_or_default(),
            kc11_mpa: section.require("kc11", kc11_mpa)?,
            mc: section.require("mc", mc)?,
            life_min: section.require("life", life_min)?,
        })
    }
}

impl ForecastJob {
    fn read(section: &mut Section) -> Result<Self> {
        use Parameter::{Ae, Ap, Feed, Fz, Rpm, Vc};
        let mut changes = Parameters::default();
        for (parameter, entry) in section.parameters([Vc, Rpm, Fz, Feed, Ap, Ae])? {
            changes.set(
                parameter,
                entry.number(parameter.dimension(), parameter.bounds())?,
            );
        }
        Ok(Self {
            name: section.get("name", Entry::text)?,
            changes,
            length_m: section.number("length", Dimension::Distance, Bounds::above(0.0, 1e12))?,
        })
    }
}
