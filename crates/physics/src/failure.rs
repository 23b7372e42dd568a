//! The general law of life: what speeds flank wear up besides heat, and how soon the edge chips.

use crate::card::{ClassConstants, GradeLife, Shared};
use crate::edge::Element;
use crate::engagement::{Arc, Points};
use crate::lanes::{Lanes, Register};
use crate::zone::Hardening;

/// An insert takes a cut as a solid tool of this diameter does. Estimated.
const INSERT_SIZE_MM: f64 = 16.0;
/// The diameter of a cutter at which the wear of inserts is meant.
const SMALL_CUTTER_MM: f64 = 25.0;
/// Inserts grow no stouter in a cutter beyond this diameter. Estimated.
const LARGEST_INSERTS_AT_MM: f64 = 100.0;
/// The diameter of the standard cut's tool.
const STANDARD_DIAMETER_MM: f64 = 10.0;
/// The depth, as a share of the tool's size, below which a shallower cut no longer helps. Estimated.
const SHALLOW_DEPTH: f64 = 0.05;
/// The corner radius, as a share of the tool's size, from which it starts to strengthen the edge. Estimated.
const SMALL_CORNER: f64 = 0.05;
/// About the sine of 45°, and the gain in feed over that at about 10°. Estimated.
const FACE_MILL_SINE: f64 = 0.7;
const MOST_HIGH_FEED: f64 = 4.0;
/// In a soft metal, sticking fades with this power of the speed, as a built-up edge does. Estimated.
const STICKING_FADE: f64 = 0.7;

/// The general law for one material and one grade.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GeneralLaw {
    pub(crate) shared: Shared,
    pub(crate) class: ClassConstants,
    pub(crate) grade: GradeLife,
    pub(crate) is_soft_metal: bool,
    pub(crate) is_steel_tool: bool,
    /// ln of the card's hardness over the class's.
    pub(crate) log_card_hardness: f64,
    /// ln of the material's usual speed in m/s, at the class's hardness.
    pub(crate) log_usual_speed_m_s: f64,
}

/// What the edge that limits the life meets.
pub(crate) struct Exposure<'a, R> {
    pub(crate) points: &'a Points<R>,
    pub(crate) top: &'a Element<R>,
    pub(crate) arc: &'a Arc<R>,
    pub(crate) hardening: &'a Hardening<R>,
    pub(crate) log_speed_m_s: Lanes<R>,
    /// 1 for a tool with inserts, and 0 for a solid one.
    pub(crate) inserts: Lanes<R>,
}

impl<R: Register> Exposure<'_, R> {
    /// S: the diameter of a solid tool, or the size of an insert.
    #[inline(always)]
    fn size_mm(&self) -> Lanes<R> {
        self.inserts
            .if_below(0.5, self.points.diameter_mm, INSERT_SIZE_MM)
    }
}

impl GeneralLaw {
    /// What the rate of flank wear is multiplied by. With the contact arc φ and the exit share e:
    ///
    /// (H/Hc)ᵃ·(0.05 + ap/S)ᵈ·(1 + φ₀/φ)·(1 + kₑ·e)·sticking·kind
    #[inline(always)]
    pub(crate) fn wear_factor<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        let shared = &self.shared;
        let depth = at.points.ap_mm / at.size_mm() + SHALLOW_DEPTH;
        let cutter = at
            .points
            .diameter_mm
            .clamp(INSERT_SIZE_MM, LARGEST_INSERTS_AT_MM)
            * (1.0 / SMALL_CUTTER_MM);
        let log_factor = self.log_hardness(at) * shared.hardness_exponent
            + depth.ln() * shared.depth_exponent
            - at.inserts * cutter.ln() * shared.insert_size_exponent;
        log_factor.exp()
            * (1.0 + shared.entry_arc_rad / at.arc.span_rad)
            * (1.0 + at.arc.exit_share() * shared.exit_wear)
            * (1.0 + self.sticking(at))
            * at.inserts.if_below(0.5, 1.0, shared.insert_wear)
    }

    /// The wear that the grade's substrate and coating leave, against an uncoated carbide.
    pub(crate) fn grade_factor(&self) -> f64 {
        let coating = if self.is_soft_metal {
            self.grade.coating_in_soft_metals
        } else {
            self.grade.coating
        };
        let substrate = if self.is_steel_tool {
            self.shared.steel_tool_wear
        } else {
            1.0
        };
        self.grade.wear * substrate * libm::pow(self.class.coating_gain, -coating)
    }

    /// The extra wear from metal that welds to the edge: s·dryness, and in a soft metal times (V/v)^0.7.
    #[inline(always)]
    fn sticking<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        let sticking = at.points.dryness * (self.class.sticking * self.grade.sticking);
        if !self.is_soft_metal {
            return sticking;
        }
        sticking * ((self.log_usual_speed_m_s - at.log_speed_m_s) * STICKING_FADE).exp()
    }

    /// The share of the edge's life that chipping takes in one minute of machine time. Every entry is
    /// one cycle of fatigue, so it follows Basquin's law in the load, and grows with the speed:
    ///
    /// (fz/fz_usual)ᵏ·(v/V)·(1 + c·(1 − dryness)⁴)/T₀
    #[inline(always)]
    pub(crate) fn chipping_per_min<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        let log_load = (at.points.fz_mm / self.usual_feed_mm(at)).ln();
        let log_rate =
            log_load * self.shared.chipping_exponent + at.log_speed_m_s - self.log_usual_speed_m_s;
        // Steel is tough, and does not crack when it is quenched at every turn.
        let cracking = if self.is_steel_tool {
            0.0
        } else {
            self.class.cracking
        };
        let wetness = (1.0 - at.points.dryness).squared();
        log_rate.exp()
            * (1.0 + wetness.squared() * cracking)
            * (1.0 / self.shared.chipping_life_min)
    }

    /// The feed per tooth that loads the edge as much as makers usually do. With t = hex/fz, a thin
    /// chip allows more feed, but run-out and bending keep a share r of the load:
    ///
    /// fz_usual = g·h_usual·√((1 + r²)/((g·t)² + r²)),  g = max(1, 0.7/sin κ)
    ///
    /// g is for high-feed cutters, whose makers keep the chip of a cutter with a lead angle κ of 45°.
    #[inline(always)]
    pub(crate) fn usual_feed_mm<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        let high_feed = (FACE_MILL_SINE / at.points.profile.sin_lead).clamp(1.0, MOST_HIGH_FEED);
        let thinning = high_feed * at.top.sin_lead * at.arc.peak_sine();
        let floor_squared = self.shared.thinning_floor * self.shared.thinning_floor;
        high_feed
            * self.usual_chip_mm(at)
            * ((1.0 + floor_squared) / (thinning.squared() + floor_squared)).sqrt()
    }

    /// h_usual = h₁₀·size·(H/Hc)⁻ᵇ·(1 + r/(0.05·S))ᵖ/((1 + c·(ap/S)·(ae/D))·(1 + kₓ·e))
    #[inline(always)]
    fn usual_chip_mm<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        let (shared, points, size_mm) = (&self.shared, at.points, at.size_mm());
        let corner = 1.0 + points.profile.corner_radius_mm / (size_mm * SMALL_CORNER);
        let log_strength = corner.ln() * shared.corner_exponent
            - self.log_hardness(at) * shared.chip_hardness_exponent;
        let filled = points.ap_mm * points.ae_mm / (size_mm * points.diameter_mm);
        let harshness =
            (1.0 + filled * shared.crowding) * (1.0 + at.arc.exit_share() * shared.exit_load);
        let toughness = if self.is_steel_tool {
            shared.steel_tool_chip
        } else {
            1.0
        };
        log_strength.exp() * self.edge_size(at) * (self.class.chip_mm * toughness) / harshness
    }

    /// The strength of the edge against that of a solid tool of 10 mm: D/(D + Dₛ) for a solid tool.
    #[inline(always)]
    fn edge_size<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        let (diameter_mm, limit_mm) = (at.points.diameter_mm, self.shared.size_limit_mm);
        let solid =
            diameter_mm / (diameter_mm + limit_mm) * (1.0 + limit_mm / STANDARD_DIAMETER_MM);
        at.inserts.if_below(0.5, solid, self.shared.insert_chip)
    }

    /// ln(H/Hc)
    #[inline(always)]
    fn log_hardness<R: Register>(&self, at: &Exposure<R>) -> Lanes<R> {
        at.hardening.log_hardness + self.log_card_hardness
    }
}
