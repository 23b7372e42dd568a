//! Wear curves, and two ways to move a life to another wear criterion.

mod archard;
mod curve;
mod logit;

pub use archard::Archard;
pub use curve::{Crossing, WearCurve};
pub use logit::Logit;

use crate::error::{Result, positive};

/// How time grows with wear, by either model.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[serde(tag = "model", rename_all = "lowercase")]
#[non_exhaustive]
pub enum WearShape {
    /// From wear curves alone.
    Logit(Logit),
    /// From the growth of the flank force.
    Archard(Archard),
}

impl WearShape {
    /// The time to reach `to_vb_mm` over the time to reach `from_vb_mm`.
    pub fn time_ratio(&self, from_vb_mm: f64, to_vb_mm: f64) -> Result<f64> {
        let ratio = match self {
            Self::Logit(logit) => logit.time_ratio(from_vb_mm, to_vb_mm),
            Self::Archard(archard) => archard.time_ratio(from_vb_mm, to_vb_mm)?,
        };
        positive("the ratio of the two lives", ratio)
    }
}
