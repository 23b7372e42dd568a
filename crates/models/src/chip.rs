//! Woxén's equivalent chip thickness, with Hägglund's extension to milling, and the two clocks
//! that a tool life can be counted on.

use std::f64::consts::TAU;

// Not the system's: he is stored in sweeps, whose shards must agree from node to node.
use libm::{acos, asin, cos, sin};
use serde::{Deserialize, Serialize};

use crate::error::{ModelError, Result, positive, require};
use crate::names::named_enum;

/// A round insert's working diameter is taken at this share of the depth of cut (Saatçi).
const WORKING_DEPTH_SHARE: f64 = 0.67;

named_enum! {
    /// The clock that a tool life is counted on.
    #[derive(Default)]
    TimeBasis, "a time basis" {
        /// The time for which the machine feeds through the work.
        #[default]
        Machine = "machine",
        /// The time for which one edge is in the cut.
        Contact = "contact",
    }
}

impl TimeBasis {
    /// Converts a time on this basis to `target`: contact time = machine time × `contact_share`.
    pub fn convert(self, time: f64, target: Self, contact_share: f64) -> f64 {
        match (self, target) {
            (Self::Machine, Self::Contact) => time * contact_share,
            (Self::Contact, Self::Machine) => time / contact_share,
            _ => time,
        }
    }
}

/// What tool-life models know of a cut besides its speed. Each model reads the parts that it needs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chip {
    /// Equivalent chip thickness.
    pub he_mm: Option<f64>,
    /// Feed per tooth, or per revolution in turning.
    pub feed_mm: Option<f64>,
    /// Feed × sin κ.
    pub hm_mm: Option<f64>,
    /// Axial depth of cut.
    pub ap_mm: Option<f64>,
    /// The share of machine time for which an edge is in the cut.
    pub contact_share: Option<f64>,
}

impl Chip {
    /// A chip known only by its equivalent thickness.
    pub fn from_he(he_mm: f64) -> Self {
        Self {
            he_mm: Some(he_mm),
            ..Self::default()
        }
    }
}

/// The outline of a cutting edge: a corner arc and a straight part.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Corner or nose radius r; half the diameter of a round insert.
    pub corner_radius_mm: f64,
    /// Lead angle κ between the straight part and the feed: 90° for an end mill or a round insert.
    pub lead_angle_deg: f64,
}

impl Edge {
    /// An edge with corner radius r and lead angle κ.
    pub fn new(corner_radius_mm: f64, lead_angle_deg: f64) -> Self {
        Self {
            corner_radius_mm,
            lead_angle_deg,
        }
    }

    /// The chip of a turning cut with `feed_mm` per revolution.
    pub fn turning_chip(self, feed_mm: f64, ap_mm: f64) -> Result<Chip> {
        self.check(feed_mm, ap_mm)?;
        Ok(self.chip(feed_mm, feed_mm, ap_mm))
    }

    fn check(self, feed_mm: f64, ap_mm: f64) -> Result<()> {
        let Self {
            corner_radius_mm: radius,
            lead_angle_deg: lead,
        } = self;
        require("the corner radius", radius, radius >= 0.0, "zero or more")?;
        require(
            "the lead angle",
            lead,
            lead > 0.0 && lead < 180.0,
            "between 0 and 180 degrees",
        )?;
        positive("the feed", feed_mm)?;
        positive("ap", ap_mm).map(drop)
    }

    /// The depth at which the arc meets the straight part: r(1 − cos κ).
    fn arc_depth_mm(self) -> f64 {
        // A square shoulder is the usual case, and the slowest for the cosine.
        if self.lead_angle_deg == 90.0 {
            return self.corner_radius_mm;
        }
        self.corner_radius_mm * (1.0 - cos(self.lead_angle_deg.to_radians()))
    }

    fn cuts_on_arc_only(self, ap_mm: f64) -> bool {
        ap_mm < self.arc_depth_mm() * (1.0 - 1e-9)
    }

    /// Chip area over engaged edge length, with f the mean feed over the contact arc:
    ///
    /// ```text
    /// pointed edge:  he = ap·f / ((ap − r(1 − cos κ))/sin κ + κ·r + f/2)
    /// arc only:      he = ap·f / (r·acos(1 − ap/r) + f/2)
    /// ```
    ///
    /// On the arc alone, κ in hm = feed·sin κ is the edge's angle at the depth of cut.
    fn chip(self, feed_mm: f64, mean_feed_mm: f64, ap_mm: f64) -> Chip {
        let radius = self.corner_radius_mm;
        let (lead, straight_mm) = if self.cuts_on_arc_only(ap_mm) {
            (acos(1.0 - ap_mm / radius), 0.0)
        } else {
            let lead = self.lead_angle_deg.to_radians();
            (lead, (ap_mm - self.arc_depth_mm()) / sin(lead))
        };
        Chip {
            he_mm: Some(ap_mm * mean_feed_mm / (straight_mm + lead * radius + mean_feed_mm / 2.0)),
            feed_mm: Some(feed_mm),
            hm_mm: Some(feed_mm * sin(lead)),
            ap_mm: Some(ap_mm),
            contact_share: Some(1.0),
        }
    }
}

/// The geometry of a milling cut.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MillingCut {
    /// The cutter's outer diameter.
    pub diameter_mm: f64,
    /// The outline of one tooth.
    pub edge: Edge,
    /// Feed per tooth.
    pub fz_mm: f64,
    /// Axial depth of cut.
    pub ap_mm: f64,
    /// Radial depth of cut.
    pub ae_mm: f64,
    /// The cutter runs along the middle of the cut, not along its side.
    pub centred: bool,
    /// In a centred cut, the cutter's distance δ from the middle.
    pub offset_mm: f64,
}

impl MillingCut {
    /// A side cut, up or down.
    pub fn new(diameter_mm: f64, edge: Edge, fz_mm: f64, ap_mm: f64, ae_mm: f64) -> Self {
        Self {
            diameter_mm,
            edge,
            fz_mm,
            ap_mm,
            ae_mm,
            centred: false,
            offset_mm: 0.0,
        }
    }

    /// The same cut, centred or not.
    pub fn centred(self, centred: bool) -> Self {
        Self { centred, ..self }
    }

    /// The chip of this cut. Its `he_mm` is always present.
    pub fn chip(&self) -> Result<Chip> {
        self.check()?;
        let chip = self.edge.chip(self.fz_mm, self.mean_feed_mm(), self.ap_mm);
        Ok(Chip {
            contact_share: Some(self.engagement_rad() / TAU),
            ..chip
        })
    }

    /// The equivalent chip thickness.
    pub fn he_mm(&self) -> Result<f64> {
        self.check()?;
        Ok(self
            .edge
            .chip(self.fz_mm, self.mean_feed_mm(), self.ap_mm)
            .he_mm
            .unwrap_or_default())
    }

    /// The share of a revolution that a tooth spends in the cut: φ/2π.
    pub fn contact_share(&self) -> Result<f64> {
        self.check()?;
        Ok(self.engagement_rad() / TAU)
    }

    /// The diameter that does the cutting: D, or for a round insert of diameter d
    /// `Dw = D − d + 2√(0.67·ap·(d − 0.67·ap))`.
    pub fn working_diameter_mm(&self) -> f64 {
        if !self.edge.cuts_on_arc_only(self.ap_mm) {
            return self.diameter_mm;
        }
        let (insert_mm, depth_mm) = (
            2.0 * self.edge.corner_radius_mm,
            WORKING_DEPTH_SHARE * self.ap_mm,
        );
        self.diameter_mm - insert_mm + 2.0 * (depth_mm * (insert_mm - depth_mm)).sqrt()
    }

    fn check(&self) -> Result<()> {
        let Self {
            diameter_mm,
            ae_mm,
            fz_mm,
            edge,
            ..
        } = *self;
        edge.check(fz_mm, self.ap_mm)?;
        positive("the diameter", diameter_mm)?;
        if positive("ae", ae_mm)? > diameter_mm * (1.0 + 1e-9) {
            return Err(ModelError::WiderThanCutter { ae_mm, diameter_mm });
        }
        let radius = edge.corner_radius_mm;
        require(
            "the corner radius",
            radius,
            radius <= diameter_mm * (0.5 + 1e-9),
            "at most half the diameter",
        )?;
        require(
            "fz",
            fz_mm,
            fz_mm < self.working_diameter_mm(),
            "less than the working diameter",
        )
        .map(drop)
    }

    /// Side cut: φ = acos(1 − 2ae/Dw). Centred: φ = acos((2δ − ae)/Dw) − acos((2δ + ae)/Dw).
    fn engagement_rad(&self) -> f64 {
        let immersion = (self.ae_mm / self.working_diameter_mm()).min(1.0);
        if self.centred {
            let offset =
                (2.0 * self.offset_mm.abs() / self.working_diameter_mm()).min(1.0 - immersion);
            acos(offset - immersion) - acos((offset + immersion).min(1.0))
        } else {
            side_engagement_rad(immersion)
        }
    }

    /// The area of the crescent that a tooth removes over the length of its arc: ae·fz/(φ·D/2).
    /// For round inserts both allow for the feed mark left standing, with s = fz/Dw:
    ///
    /// ```text
    /// area = ae·fz − (Dw·fz/2 − Dw·fz/4·√(1 − s²) − Dw²/4·asin s)      arc = Dw/2·(φ + asin s)
    /// ```
    fn mean_feed_mm(&self) -> f64 {
        let (diameter, fz) = (self.working_diameter_mm(), self.fz_mm);
        let area = self.ae_mm.min(diameter) * fz;
        if !self.edge.cuts_on_arc_only(self.ap_mm) {
            return area / (self.engagement_rad() * diameter / 2.0);
        }
        let step = fz / diameter;
        let mark = diameter * diameter / 4.0
            * (2.0 * step - step * (1.0 - step * step).sqrt() - asin(step));
        // A cut shallower than its own feed marks is outside the formula; it still removes metal.
        (area - mark).max(area / 2.0) / (diameter / 2.0 * (self.engagement_rad() + asin(step)))
    }
}

/// φ = acos(1 − 2·immersion), with immersion = ae/D.
pub(crate) fn side_engagement_rad(immersion: f64) -> f64 {
    acos(1.0 - 2.0 * immersion.min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: Edge = Edge {
        corner_radius_mm: 0.0,
        lead_angle_deg: 90.0,
    };

    #[test]
    fn end_mill_matches_khadka() {
        for (fz, ae, he) in [
            (0.05, 4.0, 0.029180642),
            (0.05, 5.0, 0.031797251),
            (0.03, 4.0, 0.0175152),
        ] {
            assert!(
                (MillingCut::new(10.0, SQUARE, fz, 15.0, ae).he_mm().unwrap() - he).abs() < 2e-9
            );
        }
    }

    #[test]
    fn turning_matches_johansson() {
        let chip = Edge::new(0.8, 95.0).turning_chip(0.4, 3.0).unwrap();
        assert!((chip.he_mm.unwrap() - 0.327434).abs() < 1e-6);
    }

    #[test]
    fn round_insert_matches_saatci() {
        let cut = MillingCut::new(80.0, Edge::new(6.0, 90.0), 0.4, 1.0, 40.0);
        assert!((cut.he_mm().unwrap() - 0.071746).abs() < 1e-6);
        assert!((cut.working_diameter_mm() - 73.51).abs() < 0.01);
    }

    #[test]
    fn contact_share_follows_the_engagement() {
        let half = MillingCut::new(10.0, SQUARE, 0.05, 5.0, 5.0);
        assert!((half.contact_share().unwrap() - 0.25).abs() < 1e-12);
        assert!((half.centred(true).contact_share().unwrap() - 1.0 / 6.0).abs() < 1e-12);
        assert_eq!(
            TimeBasis::Machine.convert(8.0, TimeBasis::Contact, 0.25),
            2.0
        );
        assert_eq!(
            TimeBasis::Contact.convert(2.0, TimeBasis::Machine, 0.25),
            8.0
        );
    }

    #[test]
    fn impossible_cuts_are_refused() {
        let wide = MillingCut::new(10.0, SQUARE, 0.05, 5.0, 11.0).he_mm();
        assert!(matches!(wide, Err(ModelError::WiderThanCutter { .. })));
        assert!(
            MillingCut::new(10.0, SQUARE, -0.05, 5.0, 4.0)
                .he_mm()
                .is_err()
        );
        assert!(
            MillingCut::new(10.0, Edge::new(6.0, 90.0), 0.05, 5.0, 4.0)
                .he_mm()
                .is_err()
        );
    }
}
