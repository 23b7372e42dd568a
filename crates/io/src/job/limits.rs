//! `[limits]`: what the best cutting data must respect.

use super::Bounds;
use super::choices::choices;
use super::section::Section;
use crate::{Dimension, Result};

choices! {
    /// Which life must reach `life_min`.
    LifeBound {
        /// The best estimate.
        Nominal = "nominal",
        /// The low end of the 90 % interval.
        Lower = "lower",
    }
}

/// The `[limits]` of a job. A limit on the tool that is left out has a default, and one that is switched
/// off is infinite. Any other limit that is left out is no limit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The shortest tool life, in minutes of machine time.
    pub life_min: Option<f64>,
    /// Which life that applies to.
    pub life_bound: Option<LifeBound>,
    /// The greatest roughness Ra.
    pub ra_max_um: Option<f64>,
    /// The greatest deflection of the tool's tip.
    pub deflection_max_mm: Option<f64>,
    /// The greatest bending stress in the tool.
    pub stress_max_mpa: Option<f64>,
    /// The thickest chip.
    pub chip_max_mm: Option<f64>,
    /// The deepest slot.
    pub slot_depth_max_mm: Option<f64>,
    /// The largest share of a flute that one chip may fill.
    pub chip_room_max_pct: Option<f64>,
    /// Limits on the machine's drives.
    pub drives: DriveLimits,
}

/// The limits that both `[limits]` and `[machine]` may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DriveLimits {
    /// The greatest power.
    pub power_max_kw: Option<f64>,
    /// The greatest spindle torque.
    pub torque_max_nm: Option<f64>,
    /// The lowest spindle speed.
    pub rpm_min: Option<f64>,
    /// The highest spindle speed.
    pub rpm_max: Option<f64>,
    /// The highest table feed.
    pub feed_max_mm_min: Option<f64>,
    /// The greatest force across the spindle that the frame takes without shaking.
    pub force_max_n: Option<f64>,
}

impl Limits {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        Ok(Self {
            life_min: section.number("life_min", Dimension::Time, Bounds::POSITIVE)?,
            life_bound: section.get("life_bound", |entry| entry.choice())?,
            ra_max_um: section.number("ra_max", Dimension::Roughness, Bounds::POSITIVE)?,
            deflection_max_mm: section.limit("deflection_max", Dimension::Length)?,
            stress_max_mpa: section.limit("stress_max", Dimension::Stress)?,
            chip_max_mm: section.limit("chip_max", Dimension::Length)?,
            slot_depth_max_mm: section.limit("slot_depth_max", Dimension::Length)?,
            chip_room_max_pct: section.limit("chip_room_max", Dimension::Percent)?,
            drives: DriveLimits::read(section)?,
        })
    }
}

impl DriveLimits {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let rpm_min = section.number("rpm_min", Dimension::SpindleSpeed, Bounds::NON_NEGATIVE)?;
        let above_min = rpm_min
            .filter(|&rpm| rpm > 0.0)
            .map_or(Bounds::POSITIVE, |rpm| Bounds::between(rpm, f64::MAX));
        Ok(Self {
            power_max_kw: section.limit("power_max", Dimension::Power)?,
            torque_max_nm: section.limit("torque_max", Dimension::Torque)?,
            rpm_min: rpm_min.filter(|&rpm| rpm > 0.0),
            rpm_max: section.get("rpm_max", |entry| {
                above_min
                    .check(
                        entry.limit(Dimension::SpindleSpeed)?.min(f64::MAX),
                        Dimension::SpindleSpeed,
                    )
                    .map_err(|error| entry.invalid(error))
            })?,
            feed_max_mm_min: section.limit("feed_max", Dimension::TableFeed)?,
            force_max_n: section.limit("force_max", Dimension::Force)?,
        })
    }

    /// The tighter of each pair of limits.
    pub fn tightest(self, other: Self) -> Self {
        let least = |a: Option<f64>, b| a.into_iter().chain(b).reduce(f64::min);
        Self {
            power_max_kw: least(self.power_max_kw, other.power_max_kw),
            torque_max_nm: least(self.torque_max_nm, other.torque_max_nm),
            rpm_min: self
                .rpm_min
                .into_iter()
                .chain(other.rpm_min)
                .reduce(f64::max),
            rpm_max: least(self.rpm_max, other.rpm_max),
            feed_max_mm_min: least(self.feed_max_mm_min, other.feed_max_mm_min),
            force_max_n: least(self.force_max_n, other.force_max_n),
        }
    }

    /// These limits, and those of `other` that they leave open.
    pub fn or(self, other: Self) -> Self {
        Self {
            power_max_kw: self.power_max_kw.or(other.power_max_kw),
            torque_max_nm: self.torque_max_nm.or(other.torque_max_nm),
            rpm_min: self.rpm_min.or(other.rpm_min),
            rpm_max: self.rpm_max.or(other.rpm_max),
            feed_max_mm_min: self.feed_max_mm_min.or(other.feed_max_mm_min),
            force_max_n: self.force_max_n.or(other.force_max_n),
        }
    }
}
