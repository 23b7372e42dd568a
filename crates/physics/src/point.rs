//! What is asked of the simulator: a tool and a cut.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::Status;
use crate::edge::Profile;
use crate::engagement::{Arc, Points};
use crate::lanes::Lanes;

/// Lets a slot or a ball end typed in mixed units pass the checks of one length against another.
const ROUNDING: f64 = 1.0 + 1e-9;

pub(crate) const RAKE_DEG: RangeInclusive<f64> = -45.0..=45.0;
pub(crate) const SPEED_M_MIN: RangeInclusive<f64> = 1e-3..=1e5;
pub(crate) const LENGTH_MM: RangeInclusive<f64> = 1e-6..=1e4;
pub(crate) const HARDNESS_HV: RangeInclusive<f64> = 10.0..=1100.0;
pub(crate) const EDGE_MM: RangeInclusive<f64> = 0.0..=10.0;

/// A milling tool. A corner radius of half the diameter makes a ball end; one larger than ap,
/// a round insert.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tool {
    /// Cutting diameter. With a lead angle below 90°, at the tips of the inserts.
    pub diameter_mm: f64,
    /// Number of evenly spaced teeth.
    pub teeth: u32,
    /// Helix angle, or an insert's axial rake.
    pub helix_deg: f64,
    /// Rake angle, normal to the edge.
    pub rake_deg: f64,
    /// Clearance angle.
    pub clearance_deg: f64,
    /// Radius of the corner between the side and the end.
    pub corner_radius_mm: f64,
    /// Angle κ between the side edge and the floor: 90° for a square shoulder.
    pub lead_angle_deg: f64,
    /// Rounding of the edge itself.
    pub edge_radius_mm: f64,
    /// Flank wear that ends the tool's life.
    pub vb_max_mm: f64,
    /// Solid, or with inserts. Without it, [`Simulator::kind_of`](crate::Simulator::kind_of) decides.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<ToolKind>,
}

/// How a tool is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ToolKind {
    /// Ground from one piece, so its edges grow with its diameter.
    Solid,
    /// A steel body with inserts, whose edges are alike in a small and a large cutter.
    Insert,
}

impl Tool {
    /// An ordinary flat end mill, worn out at VB 0.3 mm.
    pub fn new(diameter_mm: f64, teeth: u32) -> Self {
        Self {
            diameter_mm,
            teeth,
            helix_deg: 30.0,
            rake_deg: 8.0,
            clearance_deg: 7.0,
            corner_radius_mm: 0.0,
            lead_angle_deg: 90.0,
            edge_radius_mm: 0.01,
            vb_max_mm: 0.3,
            kind: None,
        }
    }

    /// The flank wear at which a tool of this size is changed: ISO 8688's 0.3 mm from a diameter of
    /// 10 mm on, and in proportion below. The proportion is estimated.
    pub fn usual_vb_max_mm(diameter_mm: f64) -> f64 {
        0.3 * (diameter_mm / 10.0).min(1.0)
    }

    /// The diameter of a plain bar that bends as the fluted part does: 0.8·D. Estimated.
    pub fn core_diameter_mm(&self) -> f64 {
        0.8 * self.diameter_mm
    }

    /// The rake normal to the side edge, for the radial rake γf that makers quote. With the helix
    /// as the axial rake γp, and the lead angle κ:
    ///
    /// tan γn = (tan γf·sin κ + tan γp·cos κ)·cos λ,  tan λ = tan γp·sin κ − tan γf·cos κ
    pub fn normal_rake_deg(&self, radial_rake_deg: f64) -> f64 {
        let [radial, axial] =
            [radial_rake_deg, self.helix_deg].map(|deg| libm::tan(deg.to_radians()));
        let (sin_lead, cos_lead) = libm::sincos(self.lead_angle_deg.to_radians());
        let inclination = axial * sin_lead - radial * cos_lead;
        let orthogonal = radial * sin_lead + axial * cos_lead;
        libm::atan(orthogonal / (1.0 + inclination * inclination).sqrt()).to_degrees()
    }
}

/// Where the cut lies on the cutter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Direction {
    /// Climb milling: the chip ends thin.
    #[default]
    Down,
    /// Conventional milling: the chip starts thin.
    Up,
    /// The cutter runs along the middle of the cut, or [`Cut::offset_mm`] beside it.
    Centred,
}

/// How the cut is cooled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Coolant {
    /// Nothing.
    #[default]
    Dry,
    /// An air and oil mist.
    Mist,
    /// A stream of water-based coolant.
    Flood,
    /// A blast of air, which clears the chips.
    Air,
}

/// The diameter at which the cutting speed is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SpeedAt {
    /// [`Tool::diameter_mm`].
    #[default]
    Nominal,
    /// [`OperatingPoint::working_diameter_mm`].
    Working,
}

/// Cutting data.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cut {
    /// Cutting speed.
    pub vc_m_min: f64,
    /// Feed per tooth.
    pub fz_mm: f64,
    /// Axial depth.
    pub ap_mm: f64,
    /// Radial depth: the width that one pass removes.
    pub ae_mm: f64,
    /// Where the cut lies on the cutter.
    pub direction: Direction,
    /// In a centred cut, the cutter's distance from the middle; positive towards down milling.
    pub offset_mm: f64,
    /// How the cut is cooled.
    pub coolant: Coolant,
    /// The diameter at which `vc_m_min` is meant.
    pub speed_at: SpeedAt,
    /// The work's Vickers hardness, if it is not that of the material's card.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hardness_hv: Option<f64>,
    /// The work's tensile strength, which says the same. It counts only without a hardness.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tensile_strength_mpa: Option<f64>,
}

impl Cut {
    /// Dry down milling.
    pub fn new(vc_m_min: f64, fz_mm: f64, ap_mm: f64, ae_mm: f64) -> Self {
        Self {
            vc_m_min,
            fz_mm,
            ap_mm,
            ae_mm,
            direction: Direction::default(),
            offset_mm: 0.0,
            coolant: Coolant::default(),
            speed_at: SpeedAt::default(),
            hardness_hv: None,
            tensile_strength_mpa: None,
        }
    }
}

/// A tool in a cut.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// The tool.
    pub tool: Tool,
    /// The cutting data.
    pub cut: Cut,
}

impl OperatingPoint {
    /// `tool` in `cut`.
    pub fn new(tool: Tool, cut: Cut) -> Self {
        Self { tool, cut }
    }

    /// Refuses a point that is impossible whatever the material.
    pub fn check(&self) -> Result<(), Status> {
        let Self { tool, cut } = self;
        let lengths = [
            tool.diameter_mm,
            tool.vb_max_mm,
            cut.fz_mm,
            cut.ap_mm,
            cut.ae_mm,
        ];
        let in_range = lengths.iter().all(|length| LENGTH_MM.contains(length))
            && SPEED_M_MIN.contains(&cut.vc_m_min)
            && RAKE_DEG.contains(&tool.rake_deg)
            && EDGE_MM.contains(&tool.edge_radius_mm)
            && (1..=1000).contains(&tool.teeth)
            && (-80.0..=80.0).contains(&tool.helix_deg)
            && (0.0..=45.0).contains(&tool.clearance_deg)
            && (1.0..=90.0).contains(&tool.lead_angle_deg)
            && tool.corner_radius_mm >= 0.0
            && cut.offset_mm.is_finite()
            && cut.hardness_hv.is_none_or(|hv| HARDNESS_HV.contains(&hv))
            && cut
                .tensile_strength_mpa
                .is_none_or(|mpa| (30.0..=3500.0).contains(&mpa));
        let reach_mm = tool.diameter_mm * ROUNDING;
        let centred = cut.direction == Direction::Centred;
        if !in_range {
            Err(Status::InvalidInput)
        } else if cut.ae_mm > reach_mm {
            Err(Status::AeExceedsDiameter)
        } else if 2.0 * tool.corner_radius_mm > reach_mm {
            Err(Status::CornerExceedsRadius)
        } else if centred && cut.offset_mm != 0.0 && !self.reaches_offset_cut() {
            Err(Status::OffsetExceedsRadius)
        } else {
            Ok(())
        }
    }

    fn reaches_offset_cut(&self) -> bool {
        2.0 * self.cut.offset_mm.abs() + self.cut.ae_mm <= self.working_diameter_mm() * ROUNDING
    }

    /// The same point with another wear limit.
    pub fn with_vb_max_mm(mut self, vb_max_mm: f64) -> Self {
        self.tool.vb_max_mm = vb_max_mm;
        self
    }

    /// The largest diameter in the cut, at the depth ap.
    pub fn working_diameter_mm(&self) -> f64 {
        2.0 * Profile::new(Lanes(0.0), std::slice::from_ref(self))
            .top()
            .radius_mm
            .0
    }

    /// The diameter that ties cutting speed to spindle speed.
    pub fn speed_diameter_mm(&self) -> f64 {
        match self.cut.speed_at {
            SpeedAt::Nominal => self.tool.diameter_mm,
            SpeedAt::Working => self.working_diameter_mm(),
        }
    }

    /// n = 1000·vc/(π·D)
    pub fn rpm(&self) -> f64 {
        1000.0 * self.cut.vc_m_min / (PI * self.speed_diameter_mm())
    }

    /// Table feed, vf = fz·z·n.
    pub fn feed_mm_min(&self) -> f64 {
        self.cut.fz_mm * f64::from(self.tool.teeth) * self.rpm()
    }

    /// Removal rate by the usual rule, Q = ae·ap·vf, which ignores the corner.
    pub fn mrr_cm3_min(&self) -> f64 {
        self.cut.ae_mm * self.cut.ap_mm * self.feed_mm_min() / 1000.0
    }

    /// The share of machine time that a tooth spends in the cut, φ/2π, at the working diameter.
    pub fn contact_share(&self) -> f64 {
        self.top_arc().span_rad.0 / TAU
    }

    /// The chip thickness at the working diameter, averaged over the contact arc.
    pub fn mean_chip_thickness_mm(&self) -> f64 {
        self.top_arc().mean_thickness_mm.0
    }

    /// The thickest chip that any tooth cuts, hex = fz·sin κ·max(sin θ).
    pub fn thickest_chip_mm(&self) -> f64 {
        let points = Points::new(Lanes(0.0), std::slice::from_ref(self));
        let top = points.profile.top();
        (points.fz_mm * top.sin_lead * points.arc(&top).peak_sine()).0
    }

    fn top_arc(&self) -> Arc<f64> {
        let points = Points::new(Lanes(0.0), std::slice::from_ref(self));
        points.arc(&points.profile.top())
    }
}
