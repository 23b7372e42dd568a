//! The ways to use a tool, and the depths that each starts from.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt;
use std::str::FromStr;

use chipload_io::ValueError;
use chipload_physics::Tool;
use serde::Serialize;

use crate::decision::beam::{Beam, CHOSEN_DEPTH_SHARES};
use crate::setup::flat_edge_height_mm;

/// The depth that one row of inserts cuts at a shoulder, and in facing. Estimated.
const INSERT_DEPTH_MM: [f64; 2] = [6.0, 2.5];

/// A way to use a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// Roughing at a shoulder.
    Side,
    /// The full width of the tool.
    Slot,
    /// Deep and narrow, on a path that keeps the width constant.
    Adaptive,
    /// A light cut along a wall, or with a ball end over a surface.
    Finish,
    /// A wide and shallow cut.
    Face,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] = &[
        Self::Side,
        Self::Slot,
        Self::Adaptive,
        Self::Finish,
        Self::Face,
    ];

    /// Its word in a flag.
    pub fn name(self) -> &'static str {
        ["side", "slot", "adaptive", "finish", "face"][self as usize]
    }

    /// Those that suit the tool, with its most ordinary use first. `reach_mm` is the deepest that it can cut.
    pub(super) fn suiting(tool: &Tool, beam: &Beam, reach_mm: f64) -> Vec<Self> {
        let mut strategies = match beam.inserts >= 0.5 {
            true if tool.lead_angle_deg < 90.0 || tool.corner_radius_mm > INSERT_DEPTH_MM[1] => {
                vec![Self::Face]
            }
            false if flat_edge_height_mm(tool).is_some() => vec![Self::Face, Self::Slot],
            true => vec![Self::Side, Self::Slot, Self::Face],
            false if is_ball(tool) => vec![Self::Side, Self::Slot, Self::Finish],
            false => Self::ALL.to_vec(),
        };
        strategies
            .retain(|&strategy| strategy != Self::Adaptive || reach_mm >= 1.5 * tool.diameter_mm);
        strategies
    }

    /// ap and ae, if nothing holds them back. `slot_mm` is the usual depth of a slot in the material.
    /// A harder metal and a longer tool take a smaller cut. In a wide cut, an insert keeps `hard_share` of its depth.
    pub(super) fn depths_mm(
        self,
        tool: &Tool,
        beam: &Beam,
        slot_mm: f64,
        hard_share: f64,
    ) -> [f64; 2] {
        let diameter_mm = tool.diameter_mm;
        let narrowing = beam.shortness() * (slot_mm / diameter_mm).sqrt();
        let [ap, ae] = match self {
            Self::Finish if is_ball(tool) => [0.04, 0.04],
            Self::Side if is_ball(tool) => [0.5 * narrowing, 0.3 * narrowing],
            Self::Slot if is_ball(tool) => [0.5 * slot_mm / diameter_mm, 1.0],
            Self::Side => [narrowing.sqrt(), 0.35 * narrowing],
            Self::Slot => [slot_mm / diameter_mm, 1.0],
            Self::Adaptive => [2.0, 0.1 * narrowing],
            Self::Finish => [1.0, 0.02],
            Self::Face => [0.15 * narrowing, 0.7],
        };
        let insert_mm = match self {
            Self::Side | Self::Slot => hard_share * INSERT_DEPTH_MM[0],
            Self::Adaptive | Self::Finish => INSERT_DEPTH_MM[0],
            Self::Face => hard_share * INSERT_DEPTH_MM[1],
        };
        let ap_mm = ap * diameter_mm;
        // The edge of a high-feed cutter lies nearly flat, so the same length of it reaches less deep.
        let reach = (tool.lead_angle_deg.to_radians().sin() / FRAC_1_SQRT_2).min(1.0);
        [
            reach * beam.by_kind(ap_mm, ap_mm.min(insert_mm)),
            ae * diameter_mm,
        ]
    }

    /// The widest step of a finishing ball whose cusps keep a tenth below `ra_max_um`: ae = √(18√3·r·Ra).
    pub(super) fn stepover_mm(self, tool: &Tool, ra_max_um: Option<f64>) -> Option<f64> {
        let ra_mm = 0.9e-3 * ra_max_um.filter(|_| self == Self::Finish && is_ball(tool))?;
        Some((18.0 * 3_f64.sqrt() * tool.corner_radius_mm * ra_mm).sqrt())
    }

    /// Whether the cut is so narrow that a helix keeps only a short piece of each edge in it. Its peak force
    /// then follows the width, and not the depth.
    pub(super) fn is_narrow(self, tool: &Tool) -> bool {
        matches!(self, Self::Adaptive | Self::Finish)
            && !is_ball(tool)
            && tool.helix_deg.abs() > 15.0
    }

    /// The shares of the default limits on stress and deflection that it keeps to when it chooses the depth.
    pub(super) fn bending_shares(self) -> [f64; 2] {
        let [stress, deflection] = CHOSEN_DEPTH_SHARES;
        [
            stress,
            if self == Self::Finish {
                0.4 * deflection
            } else {
                deflection
            },
        ]
    }
}

fn is_ball(tool: &Tool) -> bool {
    tool.corner_radius_mm > 0.45 * tool.diameter_mm
}

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Strategy {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let found = Self::ALL
            .iter()
            .find(|strategy| strategy.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| ValueError::UnknownChoice {
            text: text.to_owned(),
            choices: Self::ALL.iter().map(|strategy| strategy.name()).collect(),
        })
    }
}
