//! One real test and what was measured in it, as a calibration file stores it.

use chipload_io::Ending;
use chipload_physics::{LifeEvidence, OperatingPoint, OrthogonalCut, Status};
use serde::{Deserialize, Serialize};

use super::CalibrationError;

/// A real test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RealCut {
    pub(crate) test: String,
    #[serde(flatten)]
    pub(crate) trial: Trial,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) readings: Vec<Reading>,
}

/// How the test was cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Trial {
    Milling {
        #[serde(flatten)]
        point: OperatingPoint,
        life: Option<RealLife>,
    },
    Orthogonal(OrthogonalCut),
}

/// The machine time that a tool lasted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RealLife {
    pub(crate) time_min: f64,
    /// False if the test was stopped before the point's wear limit.
    pub(crate) finished: bool,
    /// When the wear passed half that limit, if a wear curve tells.
    pub(crate) half_worn_min: Option<f64>,
    /// Chipping or breakage, if that ended the test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) failure: Option<Ending>,
}

/// A measured load or chip.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub(crate) quantity: Quantity,
    pub(crate) value: f64,
    /// The flank wear when it was taken.
    pub(crate) vb_mm: f64,
}

/// What can be measured besides life. In milling, each is a mean over a revolution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Quantity {
    TorqueNm,
    PowerKw,
    ForceXN,
    ForceYN,
    ForceZN,
    /// In milling: the torque over the working radius.
    CuttingForceN,
    /// In milling: the force along the feed.
    FeedForceN,
    ChipThicknessMm,
}

impl Quantity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::TorqueNm => "torque_nm",
            Self::PowerKw => "power_kw",
            Self::ForceXN => "force_x_n",
            Self::ForceYN => "force_y_n",
            Self::ForceZN => "force_z_n",
            Self::CuttingForceN => "cutting_force_n",
            Self::FeedForceN => "feed_force_n",
            Self::ChipThicknessMm => "chip_thickness_mm",
        }
    }
}

impl RealCut {
    /// Whether `other` has the same cut and the same results, whatever its label.
    pub(crate) fn is_same_test(&self, other: &Self) -> bool {
        // An older file does not say what kind its tool was.
        let without_kind = |cut: &Self| {
            let mut trial = cut.trial.clone();
            if let Trial::Milling { point, .. } = &mut trial {
                point.tool.kind = None;
            }
            trial
        };
        without_kind(self) == without_kind(other) && self.readings == other.readings
    }

    /// The cut, if the tool wore out in it and did not chip or break.
    pub(crate) fn survival(&self) -> Option<OperatingPoint> {
        self.life()
            .filter(|(_, life)| life.finished && life.failure.is_none())
            .map(|(point, _)| point)
    }

    /// The cut, if it broke the tool.
    pub(crate) fn breakage(&self) -> Option<OperatingPoint> {
        self.life()
            .filter(|(_, life)| life.failure == Some(Ending::Breakage))
            .map(|(point, _)| point)
    }

    pub(crate) fn life(&self) -> Option<(OperatingPoint, RealLife)> {
        match self.trial {
            Trial::Milling { point, life } => Some((point, life?)),
            Trial::Orthogonal(_) => None,
        }
    }

    pub(crate) fn has_life(&self) -> bool {
        self.life().is_some_and(|(_, life)| life.finished)
    }

    pub(crate) fn evidence(&self) -> Vec<LifeEvidence> {
        let Some((
            point,
            RealLife {
                time_min,
                finished,
                half_worn_min,
                failure,
            },
        )) = self.life()
        else {
            return Vec::new();
        };
        let end = if failure == Some(Ending::Chipping) {
            LifeEvidence::Chipped {
                point,
                life_min: time_min,
            }
        } else if finished {
            LifeEvidence::Life {
                point,
                life_min: time_min,
            }
        } else {
            LifeEvidence::Unfinished { point, time_min }
        };
        let vb_mm = 0.5 * point.tool.vb_max_mm;
        let growth = half_worn_min.map(|half_min| LifeEvidence::Growth {
            point,
            vb_mm,
            time_share: half_min / time_min,
        });
        [end].into_iter().chain(growth).collect()
    }

    pub(crate) fn failure(&self, status: Status) -> CalibrationError {
        CalibrationError::NoResult {
            test: self.test.clone(),
            status,
        }
    }
}
