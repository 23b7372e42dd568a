//! The limits on a cut, and how far a point is from each.

use serde::{Serialize, Serializer};

use crate::error::{Error, ordered, positive};
use crate::{Assessment, SpindleCurve, Variable};

/// Something that can hold the optimum back. It serialises as its key in the job file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Least tool life, min.
    Life,
    /// Greatest roughness, µm.
    Roughness,
    /// Greatest drive power, kW.
    Power,
    /// Greatest mean spindle torque, N·m.
    Torque,
    /// Drive power against spindle speed, kW.
    PowerCurve,
    /// Spindle torque against spindle speed, N·m.
    TorqueCurve,
    /// Least spindle speed.
    RpmMin,
    /// Greatest spindle speed.
    RpmMax,
    /// Greatest table feed, mm/min.
    Feed,
    /// Least table feed, mm/min: the low end of a search range in it.
    FeedMin,
    /// Greatest deflection of the tool's tip, mm.
    Deflection,
    /// Greatest bending stress in the tool, MPa.
    Stress,
    /// The low end of a search range.
    SearchLow(Variable),
    /// The high end of a search range.
    SearchHigh(Variable),
    /// Thickest chip, mm.
    Chip,
    /// Greatest depth of a wide cut, mm.
    SlotDepth,
    /// Greatest share of a flute that a chip fills, %.
    ChipRoom,
    /// Greatest force across the spindle, N.
    Force,
    /// Greatest depth that is safe from chatter, mm.
    Chatter,
}

impl Limit {
    /// The key that sets this limit in a job file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Life => "life_min",
            Self::Roughness => "ra_max",
            Self::Power => "power_max",
            Self::Torque => "torque_max",
            Self::PowerCurve => "power_curve",
            Self::TorqueCurve => "torque_curve",
            Self::RpmMin => "rpm_min",
            Self::RpmMax => "rpm_max",
            Self::Feed => "feed_max",
            Self::FeedMin => "search.feed",
            Self::Deflection => "deflection_max",
            Self::Stress => "stress_max",
            Self::Chip => "chip_max",
            Self::SlotDepth => "slot_depth_max",
            Self::ChipRoom => "chip_room_max",
            Self::Force => "force_max",
            Self::Chatter => "chatter",
            Self::SearchLow(variable) | Self::SearchHigh(variable) => {
                ["search.vc", "search.fz", "search.ap", "search.ae"][variable as usize]
            }
        }
    }

    /// What a machinist calls it.
    pub fn plain_name(self) -> &'static str {
        match self {
            Self::Life => "tool life",
            Self::Roughness => "roughness",
            Self::Power | Self::PowerCurve => "spindle power",
            Self::Torque | Self::TorqueCurve => "spindle torque",
            Self::RpmMin => "lowest spindle speed",
            Self::RpmMax => "top spindle speed",
            Self::Feed => "top table feed",
            Self::FeedMin => "lowest table feed",
            Self::Deflection => "tool deflection",
            Self::Stress => "bending stress",
            Self::Chip => "chip thickness",
            Self::SlotDepth => "slot depth",
            Self::ChipRoom => "chip room",
            Self::Force => "force on the machine",
            Self::Chatter => "chatter",
            Self::SearchLow(variable) => [
                "bottom of the speed range",
                "bottom of the feed range",
                "bottom of the depth range",
                "bottom of the width range",
            ][variable as usize],
            Self::SearchHigh(variable) => [
                "top of the speed range",
                "top of the feed range",
                "top of the depth range",
                "top of the width range",
            ][variable as usize],
        }
    }

    /// The unit of the limit's value.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Life => "min",
            Self::Roughness => "µm",
            Self::Power | Self::PowerCurve => "kW",
            Self::Torque | Self::TorqueCurve => "N·m",
            Self::RpmMin | Self::RpmMax => "rpm",
            Self::Feed | Self::FeedMin => "mm/min",
            Self::Stress => "MPa",
            Self::SearchLow(Variable::Vc) | Self::SearchHigh(Variable::Vc) => "m/min",
            Self::ChipRoom => "%",
            Self::Force => "N",
            Self::Deflection
            | Self::Chip
            | Self::Chatter
            | Self::SlotDepth
            | Self::SearchLow(_)
            | Self::SearchHigh(_) => "mm",
        }
    }

    /// Whether values must stay above the limit rather than below it.
    pub fn is_lower(self) -> bool {
        matches!(
            self,
            Self::Life | Self::RpmMin | Self::FeedMin | Self::SearchLow(_)
        )
    }
}

impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}

/// The limits of the job and the machine. `None` is no limit.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Least [`Life::assured_min`](crate::Life::assured_min).
    pub life_min: Option<f64>,
    /// Greatest roughness.
    pub ra_um: Option<f64>,
    /// Greatest drive power, with the worn tool.
    pub power_kw: Option<f64>,
    /// Greatest mean spindle torque, with the worn tool.
    pub torque_nm: Option<f64>,
    /// Drive power against speed. Its last point is also a top speed.
    pub power_curve_kw: Option<SpindleCurve>,
    /// Spindle torque against speed. Its last point is also a top speed.
    pub torque_curve_nm: Option<SpindleCurve>,
    /// Least spindle speed.
    pub rpm_min: Option<f64>,
    /// Greatest spindle speed.
    pub rpm_max: Option<f64>,
    /// Greatest table feed.
    pub feed_mm_min: Option<f64>,
    /// Least table feed.
    pub least_feed_mm_min: Option<f64>,
    /// Greatest tip deflection under the worn tool's peak force.
    pub deflection_mm: Option<f64>,
    /// Greatest bending stress under the worn tool's peak force.
    pub stress_mpa: Option<f64>,
    /// Greatest peak force across the spindle, with the worn tool.
    pub force_n: Option<f64>,
}

/// One limit at one point, in the limit's [unit](Limit::unit).
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Which limit.
    pub limit: Limit,
    /// The point's value.
    pub value: f64,
    /// What the limit allows there.
    pub allowed: f64,
}

impl Check {
    /// `value` against what `limit` allows.
    pub fn new(limit: Limit, value: f64, allowed: f64) -> Self {
        Self {
            limit,
            value,
            allowed,
        }
    }

    /// Whether the point keeps the limit.
    pub fn holds(&self) -> bool {
        self.excess() <= 0.0
    }

    /// `ln(value/allowed)`, signed so that it is positive when the limit is broken. Cutting laws
    /// are close to power laws, so this is close to linear in the logarithms of the cutting data.
    pub fn excess(&self) -> f64 {
        let ratio = (self.value / self.allowed).max(f64::MIN_POSITIVE).ln();
        match self.limit {
            // Room for rounding, so that a spindle with one fixed speed has a feasible point.
            Limit::RpmMin | Limit::FeedMin => -ratio - 1e-9,
            Limit::RpmMax | Limit::Feed => ratio - 1e-15,
            limit if limit.is_lower() => -ratio,
            _ => ratio,
        }
    }
}

impl Limits {
    /// The highest spindle speed that the limit and the curves allow.
    pub fn top_rpm(&self) -> Option<f64> {
        let curves = [&self.power_curve_kw, &self.torque_curve_nm]
            .into_iter()
            .flatten();
        curves
            .map(SpindleCurve::top_rpm)
            .chain(self.rpm_max)
            .reduce(f64::min)
    }

    /// Whether the spindle and the table can give all this at once. The power is that at the drive.
    pub fn drives_allow(&self, rpm: f64, feed_mm_min: f64, power_kw: f64, torque_nm: f64) -> bool {
        self.allowed_at(rpm).all(|(limit, allowed)| match limit {
            Limit::RpmMin => rpm >= allowed,
            Limit::RpmMax => rpm <= allowed,
            Limit::Feed => feed_mm_min <= allowed,
            Limit::Power | Limit::PowerCurve => power_kw <= allowed,
            Limit::Torque | Limit::TorqueCurve => torque_nm <= allowed,
            _ => true,
        })
    }

    /// The limits that are set, with what each allows at a spindle speed.
    pub(crate) fn allowed_at(&self, rpm: f64) -> impl Iterator<Item = (Limit, f64)> {
        let (power, torque) = (self.power_curve_kw.as_ref(), self.torque_curve_nm.as_ref());

        [
            (Limit::Life, self.life_min),
            (Limit::Roughness, self.ra_um),
            (Limit::Power, self.power_kw),
            (Limit::Torque, self.torque_nm),
            (Limit::PowerCurve, power.map(|curve| curve.power_kw(rpm))),
            (Limit::TorqueCurve, torque.map(|curve| curve.torque_nm(rpm))),
            (Limit::RpmMin, self.rpm_min),
            (Limit::RpmMax, self.top_rpm()),
            (Limit::Feed, self.feed_mm_min),
            (Limit::FeedMin, self.least_feed_mm_min),
            (Limit::Deflection, self.deflection_mm),
            (Limit::Stress, self.stress_mpa),
            (Limit::Force, self.force_n),
        ]
        .into_iter()
        .filter_map(|(limit, allowed)| Some((limit, allowed?)))
    }

    /// Every limit at a point; `None` if the point lacks a value that one of them needs.
    pub(crate) fn check(&self, point: &Assessment) -> Option<Vec<Check>> {
        let check = |(limit, allowed)| {
            let value = match limit {
                Limit::Life => point.assured_life_min,
                Limit::Roughness => point.ra_um,
                Limit::Power | Limit::PowerCurve => point.drive_power_kw?,
                Limit::Torque | Limit::TorqueCurve => point.torque_nm?,
                Limit::RpmMin | Limit::RpmMax => point.rpm?,
                Limit::Feed | Limit::FeedMin => point.feed_mm_min?,
                Limit::Deflection => point.deflection_mm?,
                Limit::Stress => point.stress_mpa?,
                Limit::Force => point.force_peak_n?,
                Limit::Chip | Limit::SlotDepth | Limit::ChipRoom | Limit::Chatter => return None,
                Limit::SearchLow(variable) | Limit::SearchHigh(variable) => point.cut.get(variable),
            };
            Some(Check {
                limit,
                value,
                allowed,
            })
        };
        self.allowed_at(point.rpm.unwrap_or(1.0))
            .map(check)
            .collect()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.allowed_at(1.0)
            .try_for_each(|(limit, allowed)| positive(limit.key(), allowed))?;
        match self.rpm_min.zip(self.rpm_max) {
            Some((low, high)) => ordered(("rpm_min", low), ("rpm_max", high)),
            None => Ok(()),
        }
    }
}
