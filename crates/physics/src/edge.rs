//! The part of a tooth's edge that is in the cut: a corner arc, then a straight side.

use std::f64::consts::FRAC_PI_2;

use crate::OperatingPoint;
use crate::lanes::{Lanes, Register};
use crate::quadrature::Node;

/// A short piece of the edge.
#[derive(Clone, Copy)]
pub(crate) struct Element<R> {
    /// Distance from the tool's axis.
    pub(crate) radius_mm: Lanes<R>,
    /// Sine and cosine of the local lead angle κ.
    pub(crate) sin_lead: Lanes<R>,
    pub(crate) cos_lead: Lanes<R>,
    /// The width of cut b that the element stands for.
    pub(crate) width_mm: Lanes<R>,
}

/// The edge's outline up to the depth ap.
#[derive(Clone, Copy)]
pub(crate) struct Profile<R> {
    pub(crate) corner_radius_mm: Lanes<R>,
    /// The sine of the tool's own lead angle.
    pub(crate) sin_lead: Lanes<R>,
    /// Distance from the axis to the corner's centre.
    corner_centre_mm: Lanes<R>,
    /// The lead angle where the corner leaves the cut or meets the side.
    corner_end_rad: Lanes<R>,
    /// The lead angle at which the corner is as wide as ae and stops cutting a slot; the corner's
    /// end if there is none.
    kink_rad: Lanes<R>,
    sin_end: Lanes<R>,
    cos_end: Lanes<R>,
    /// Length of the side in the cut, if it is upright and so one element describes it.
    upright_mm: Lanes<R>,
    /// Length of the side in the cut, if it leans.
    leaning_mm: Lanes<R>,
}

impl<R: Register> Profile<R> {
    /// The corner touches the floor and the side: its centre is at D/2 − r·tan(κ/2), and it
    /// ends at the height r·(1 − cos κ) or at ap, whichever is lower.
    #[inline(always)]
    pub(crate) fn new(zero: Lanes<R>, points: &[OperatingPoint]) -> Self {
        let radius_mm = zero.gather(points, |p| 0.5 * p.tool.diameter_mm);
        let corner_radius_mm = zero
            .gather(points, |p| p.tool.corner_radius_mm)
            .min(radius_mm);
        let ap_mm = zero.gather(points, |p| p.cut.ap_mm);
        let lean_rad = zero.gather(points, |p| (90.0 - p.tool.lead_angle_deg).to_radians());
        let (cos_lead, sin_lead) = lean_rad.sin_cos();

        let corner_height_mm = corner_radius_mm * (1.0 - cos_lead);
        let cos_end = ap_mm.if_below(corner_height_mm, 1.0 - ap_mm / corner_radius_mm, cos_lead);
        let side_mm = (ap_mm - corner_height_mm).max(0.0) / sin_lead;
        let sin_end = (1.0 - cos_end.squared()).sqrt();
        let corner_end_rad = cos_end.acos().min(FRAC_PI_2);
        let corner_centre_mm = radius_mm - corner_radius_mm * sin_lead / (1.0 + cos_lead);

        let beyond_centre_mm = zero.gather(points, |p| 0.5 * p.cut.ae_mm) - corner_centre_mm;
        let sin_slot = beyond_centre_mm / corner_radius_mm.max(f64::MIN_POSITIVE);
        let kink_rad = zero.if_below(sin_slot, FRAC_PI_2 - sin_slot.acos(), corner_end_rad);
        Self {
            corner_radius_mm,
            sin_lead,
            corner_centre_mm,
            corner_end_rad,
            kink_rad: sin_slot.if_below(sin_end - 1e-9, kink_rad, corner_end_rad),
            sin_end,
            cos_end,
            upright_mm: zero.if_below(lean_rad, 0.0, side_mm),
            leaning_mm: zero.if_below(lean_rad, side_mm, 0.0),
        }
    }

    #[inline(always)]
    pub(crate) fn length_mm(&self) -> Lanes<R> {
        self.corner_radius_mm * self.corner_end_rad + self.upright_mm + self.leaning_mm
    }

    /// The element at the depth ap. It is the fastest and cuts the thickest chip, so it limits
    /// the life. It also stands for the whole of an upright side.
    #[inline(always)]
    pub(crate) fn top(&self) -> Element<R> {
        self.on_side(1.0, self.upright_mm)
    }

    /// How many elements lie below the top.
    pub(crate) fn count_below_top(nodes: &[Node]) -> usize {
        3 * nodes.len()
    }

    /// Element `index` of those below the top, counted upwards. Each of three parts has one at
    /// every Gauss node: the corner below its kink, the corner above it, and a leaning side.
    /// The width is zero where the tool has no such part.
    ///
    /// At the foot of both parts of the corner the load changes like a square root, so their
    /// nodes are spaced in the square root of the angle.
    #[inline(always)]
    pub(crate) fn below_top(&self, nodes: &[Node], index: usize) -> Element<R> {
        let Node { at, weight } = nodes[index % nodes.len()];
        let (start_rad, span_rad) = match index / nodes.len() {
            0 => (self.kink_rad.splat(0.0), self.kink_rad),
            1 => (self.kink_rad, self.corner_end_rad - self.kink_rad),
            _ => return self.on_side(at, self.leaning_mm * weight),
        };
        let (sin_lead, cos_lead) = (start_rad + span_rad * (at * at)).sin_cos();
        Element {
            radius_mm: self.corner_centre_mm + self.corner_radius_mm * sin_lead,
            sin_lead,
            cos_lead,
            width_mm: self.corner_radius_mm * span_rad * (2.0 * at * weight),
        }
    }

    #[inline(always)]
    fn on_side(&self, height_share: f64, width_mm: Lanes<R>) -> Element<R> {
        let foot_mm = self.corner_centre_mm + self.corner_radius_mm * self.sin_end;
        Element {
            radius_mm: foot_mm + self.leaning_mm * height_share * self.cos_end,
            sin_lead: self.sin_end,
            cos_lead: self.cos_end,
            width_mm,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::gauss_legendre;
    use crate::{Cut, Tool};

    fn point(diameter_mm: f64, corner_mm: f64, lead_deg: f64, ap_mm: f64) -> OperatingPoint {
        let mut tool = Tool::new(diameter_mm, 2);
        (tool.corner_radius_mm, tool.lead_angle_deg) = (corner_mm, lead_deg);
        OperatingPoint::new(tool, Cut::new(100.0, 0.1, ap_mm, 1.0))
    }

    #[test]
    fn working_diameters_follow_from_the_drawing() {
        // Saatçi (2024) gives 74.63 mm for a 12 mm round insert on an 80 mm cutter at ap 1.
        assert!((point(80.0, 6.0, 90.0, 1.0).working_diameter_mm() - 74.63).abs() < 0.005);
        // A 3-4-5 triangle in a ball end, and a 45° cone.
        assert!((point(10.0, 5.0, 90.0, 1.0).working_diameter_mm() - 6.0).abs() < 1e-9);
        assert!((point(50.0, 0.8, 45.0, 3.0).working_diameter_mm() - 56.0).abs() < 1e-8);
        assert_eq!(point(16.0, 2.0, 90.0, 10.0).working_diameter_mm(), 16.0);
    }

    #[test]
    fn the_elements_heights_sum_to_ap() {
        let nodes = gauss_legendre(8);
        for (corner_mm, lead_deg) in [(0.0, 90.0), (2.0, 90.0), (5.0, 90.0), (0.8, 45.0)] {
            let profile = Profile::new(Lanes(0.0), &[point(10.0, corner_mm, lead_deg, 3.0)]);
            let elements = (0..24)
                .map(|i| profile.below_top(&nodes, i))
                .chain([profile.top()]);
            let height_mm: f64 = elements.map(|e| e.width_mm.0 * e.sin_lead.0).sum();
            assert!(
                (height_mm - 3.0).abs() < 1e-6,
                "{corner_mm} {lead_deg}: {height_mm}"
            );
        }
    }
}
