//! Where and for how long an element of the edge is in the cut.

use std::f64::consts::TAU;

use crate::edge::{Element, Profile};
use crate::lanes::{Lanes, Register};
use crate::zone::{
    Conditions, Duty, Hardening, Pairing, Surroundings, film_coefficient, wedge_rad,
};
use crate::{Coolant, Direction, OperatingPoint};

/// Keeps an element that barely touches the work from dividing by zero.
const SHORTEST_ARC_RAD: f64 = 1e-9;

/// The contact arc of one element. The tooth's angle θ counts from the up-milling side, so that
/// the chip is h = fz·sin θ·sin κ.
#[derive(Clone, Copy)]
pub(crate) struct Arc<R> {
    pub(crate) entry_rad: Lanes<R>,
    pub(crate) span_rad: Lanes<R>,
    pub(crate) mean_thickness_mm: Lanes<R>,
    cos_entry: Lanes<R>,
    cos_exit: Lanes<R>,
}

impl<R: Register> Arc<R> {
    /// The greatest sin θ on the arc: the thickest chip as a share of that in a slot.
    #[inline(always)]
    pub(crate) fn peak_sine(&self) -> Lanes<R> {
        let nearest_cos = self.cos_exit.max(0.0) + self.cos_entry.min(0.0);
        (1.0 - nearest_cos.squared()).sqrt().max(SHORTEST_ARC_RAD)
    }

    /// The chip with which the tooth leaves the work, as a share of the thickest: 0 in down milling
    /// and in a slot, and 1 in narrow up milling.
    #[inline(always)]
    pub(crate) fn exit_share(&self) -> Lanes<R> {
        (1.0 - self.cos_exit.squared()).sqrt() / self.peak_sine()
    }
}

/// How much of a dry cut's sticking is left: 1 in a dry cut, and 0 under flood. Estimated.
pub(crate) fn dryness(coolant: Coolant) -> f64 {
    match coolant {
        Coolant::Dry => 1.0,
        Coolant::Air => 0.8,
        Coolant::Mist => 0.3,
        Coolant::Flood => 0.0,
    }
}

/// Operating points, one in each lane.
pub(crate) struct Points<R> {
    pub(crate) profile: Profile<R>,
    pub(crate) teeth: Lanes<R>,
    pub(crate) spindle_rad_s: Lanes<R>,
    pub(crate) fz_mm: Lanes<R>,
    pub(crate) ap_mm: Lanes<R>,
    pub(crate) diameter_mm: Lanes<R>,
    pub(crate) vb_max_mm: Lanes<R>,
    pub(crate) ae_mm: Lanes<R>,
    /// See [`dryness`].
    pub(crate) dryness: Lanes<R>,
    /// +1 in up milling, −1 in down milling, 0 in a centred cut.
    side: Lanes<R>,
    offset_mm: Lanes<R>,
    rake_rad: Lanes<R>,
    wedge_rad: Lanes<R>,
    edge_radius_mm: Lanes<R>,
    film_coefficient: Lanes<R>,
}

impl<R: Register> Points<R> {
    #[inline(always)]
    pub(crate) fn new(zero: Lanes<R>, points: &[OperatingPoint]) -> Self {
        Self {
            profile: Profile::new(zero, points),
            teeth: zero.gather(points, |p| f64::from(p.tool.teeth)),
            spindle_rad_s: zero.gather(points, |p| p.rpm() * (TAU / 60.0)),
            fz_mm: zero.gather(points, |p| p.cut.fz_mm),
            ap_mm: zero.gather(points, |p| p.cut.ap_mm),
            diameter_mm: zero.gather(points, |p| p.tool.diameter_mm),
            vb_max_mm: zero.gather(points, |p| p.tool.vb_max_mm),
            ae_mm: zero.gather(points, |p| p.cut.ae_mm),
            dryness: zero.gather(points, |p| dryness(p.cut.coolant)),
            side: zero.gather(points, |p| match p.cut.direction {
                Direction::Up => 1.0,
                Direction::Down => -1.0,
                Direction::Centred => 0.0,
            }),
            offset_mm: zero.gather(points, |p| match p.cut.direction {
                Direction::Centred => p.cut.offset_mm,
                Direction::Up | Direction::Down => 0.0,
            }),
            rake_rad: zero.gather(points, |p| p.tool.rake_deg.to_radians()),
            wedge_rad: zero.gather(points, |p| wedge_rad(p.tool.rake_deg, p.tool.clearance_deg)),
            edge_radius_mm: zero.gather(points, |p| p.tool.edge_radius_mm),
            film_coefficient: zero.gather(points, |p| film_coefficient(p.cut.coolant)),
        }
    }

    /// The previous pass left the tool's own outline, so at every height the element meets a
    /// band of width ae, or its whole diameter if that is less. With y across the feed,
    /// cos θ = y/Rᵢ at both ends, and the mean chip is a = fz·sin κ·(cos θ₁ − cos θ₂)/φ.
    #[inline(always)]
    pub(crate) fn arc(&self, element: &Element<R>) -> Arc<R> {
        // acos magnifies rounding at ±1, so a slot must come out as a little more than one.
        let half_band = (0.5 + 1e-14) * self.ae_mm / element.radius_mm;
        let offset = self.offset_mm / element.radius_mm;
        let half_width = half_band.min(1.0 + offset.max(0.0 - offset));
        let middle = self.side * (1.0 - half_width) - offset;
        let cos_entry = (middle + half_width).clamp(-1.0, 1.0);
        let cos_exit = (middle - half_width).clamp(-1.0, 1.0);
        let entry_rad = cos_entry.acos();
        let span_rad = (cos_exit.acos() - entry_rad).max(SHORTEST_ARC_RAD);
        let mean_sine = ((cos_entry - cos_exit) / span_rad).max(SHORTEST_ARC_RAD);
        Arc {
            entry_rad,
            span_rad,
            mean_thickness_mm: self.fz_mm * element.sin_lead * mean_sine,
            cos_entry,
            cos_exit,
        }
    }

    /// The element's chip zone at its mean chip thickness.
    #[inline(always)]
    pub(crate) fn conditions(
        &self,
        pairing: &Pairing,
        hardening: &Hardening<R>,
        element: &Element<R>,
        arc: &Arc<R>,
    ) -> Conditions<R> {
        let revolution_s = TAU / self.spindle_rad_s;
        let duty = Duty {
            revolution_s,
            contact_share: arc.span_rad * (1.0 / TAU),
            teeth: self.teeth,
            arc_mm: arc.span_rad * element.radius_mm,
            edge_length_mm: self.profile.length_mm(),
            diameter_mm: self.diameter_mm,
            thickness_mm: arc.mean_thickness_mm,
            film_coefficient: self.film_coefficient,
        };
        Conditions {
            thickness_mm: arc.mean_thickness_mm,
            speed_mm_s: self.spindle_rad_s * element.radius_mm,
            rake_rad: self.rake_rad,
            edge_radius_mm: self.edge_radius_mm,
            hardening: *hardening,
            surroundings: Surroundings::milling(pairing, self.wedge_rad, &duty),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use crate::{Cut, Direction, OperatingPoint, Tool};

    #[test]
    fn arcs_match_the_textbook_angles() {
        let mut point = OperatingPoint::new(Tool::new(10.0, 2), Cut::new(100.0, 0.1, 5.0, 2.5));
        // A quarter of the diameter spans 60°.
        assert!((point.contact_share() - 1.0 / 6.0).abs() < 1e-12);
        assert!((point.mean_chip_thickness_mm() - 0.1 * 0.5 / (PI / 3.0)).abs() < 1e-12);
        // Centred, half the diameter spans 60° too; pushed to the side, it is down milling.
        (point.cut.direction, point.cut.ae_mm) = (Direction::Centred, 5.0);
        assert!((point.contact_share() - 1.0 / 6.0).abs() < 1e-12);
        point.cut.offset_mm = 2.5;
        assert!((point.contact_share() - 0.25).abs() < 1e-7);
    }
}
