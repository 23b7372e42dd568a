//! How heat leaves the neighbourhood of the edge, and how much is still there for the next tooth.

use std::f64::consts::PI;

use super::{AMBIENT_C, Pairing};
use crate::Coolant;
use crate::lanes::{Lanes, Register};

// All estimates; docs/model.md gives the reasons.

/// Σ 1/√n over the ten tooth passes in which the work's surface becomes steady.
const TEN_PASSES: f64 = 5.021;
/// Spreading resistance of the cut surface, times λ·(1/length + 1/width).
const PATCH_SHAPE: f64 = 0.6;
/// Resistance along a fluted body three diameters long, times λ·D.
const BODY_SHAPE: f64 = 6.4;
/// Resistance between a contact and the middle of the wedge, times λ.
const CONTACT_SHAPE: f64 = 0.5;
/// How far heat spreads in a turning insert before the holder takes it.
const INSERT_SIZE_MM: f64 = 10.0;

/// Heat transfer from tool and work to the coolant, in N/(mm s K), which is kW/(m² K). Estimated.
pub(crate) fn film_coefficient(coolant: Coolant) -> f64 {
    match coolant {
        Coolant::Dry => 0.05,
        Coolant::Air => 0.25,
        Coolant::Mist => 1.0,
        Coolant::Flood => 10.0,
    }
}

/// ψ = 90° − rake − clearance, and at least 10°.
pub(crate) fn wedge_rad(rake_deg: f64, clearance_deg: f64) -> f64 {
    (90.0 - rake_deg - clearance_deg).max(10.0).to_radians()
}

/// The rhythm and extent of an interrupted cut.
pub(crate) struct Duty<R> {
    pub(crate) revolution_s: Lanes<R>,
    pub(crate) contact_share: Lanes<R>,
    pub(crate) teeth: Lanes<R>,
    pub(crate) arc_mm: Lanes<R>,
    pub(crate) edge_length_mm: Lanes<R>,
    pub(crate) diameter_mm: Lanes<R>,
    pub(crate) thickness_mm: Lanes<R>,
    pub(crate) film_coefficient: Lanes<R>,
}

/// Thermal resistances are in K per (N mm/s per mm of edge).
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<R> {
    /// From a contact to the middle of the wedge.
    pub(super) contact_resistance: f64,
    /// 1/(ψ·λ): the wedge's resistance for each e-fold of distance from the edge.
    wedge_resistance: Lanes<R>,
    /// How far heat gets into the tooth during one contact.
    pulse_depth_mm: Lanes<R>,
    /// From there to the workshop. Only the mean flow over a revolution gets so far.
    slow_resistance: Lanes<R>,
    /// ΔT of the work for each N/mm (energy per area) that every tooth leaves in it.
    pub(super) preheat_c_per_n_mm: Lanes<R>,
}

impl Surroundings<f64> {
    #[inline(always)]
    pub(super) fn in_every_lane<R: Register>(&self, zero: Lanes<R>) -> Surroundings<R> {
        Surroundings {
            contact_resistance: self.contact_resistance,
            wedge_resistance: zero.splat(self.wedge_resistance.0),
            pulse_depth_mm: zero.splat(self.pulse_depth_mm.0),
            slow_resistance: zero.splat(self.slow_resistance.0),
            preheat_c_per_n_mm: zero.splat(self.preheat_c_per_n_mm.0),
        }
    }
}

impl<R: Register> Surroundings<R> {
    /// A continuous cut into cold metal.
    #[inline(always)]
    pub(crate) fn continuous(pairing: &Pairing, wedge_rad: Lanes<R>) -> Self {
        Self {
            contact_resistance: CONTACT_SHAPE / pairing.tool.conductivity,
            wedge_resistance: 1.0 / (wedge_rad * pairing.tool.conductivity),
            pulse_depth_mm: wedge_rad.splat(INSERT_SIZE_MM),
            slow_resistance: wedge_rad.splat(0.0),
            preheat_c_per_n_mm: wedge_rad.splat(0.0),
        }
    }

    /// With contact share d, pulse depth L = √(π·w·d·t), edge length b and z teeth:
    ///
    /// slow resistance = d·(ln(1 + b/L)/(ψλ) + z·b/(λD/6.4 + α·πD²))
    #[inline(always)]
    pub(crate) fn milling(pairing: &Pairing, wedge_rad: Lanes<R>, duty: &Duty<R>) -> Self {
        let tool = &pairing.tool;
        let continuous = Self::continuous(pairing, wedge_rad);
        let contact_s = duty.revolution_s * duty.contact_share;
        let pulse_depth_mm = (contact_s * (PI * tool.diffusivity_mm2_s)).sqrt();
        let tooth = continuous.wedge_resistance * (1.0 + duty.edge_length_mm / pulse_depth_mm).ln();
        let body_conductance = duty.diameter_mm
            * (tool.conductivity / BODY_SHAPE + duty.film_coefficient * duty.diameter_mm * PI);
        let body = duty.teeth * duty.edge_length_mm / body_conductance;
        Self {
            pulse_depth_mm,
            slow_resistance: duty.contact_share * (tooth + body),
            preheat_c_per_n_mm: 1.0 / work_capacity(pairing, duty),
            ..continuous
        }
    }

    /// From the middle of the wedge to the workshop: ln(1 + L/(l₁ + l₂))/(ψλ) + slow resistance.
    #[inline(always)]
    pub(super) fn tool_resistance(&self, contact_mm: Lanes<R>) -> Lanes<R> {
        self.wedge_resistance * (1.0 + self.pulse_depth_mm / contact_mm).ln() + self.slow_resistance
    }
}

/// The heat per area and degree that the cut surface loses in one tooth period t:
///
/// ρc·a + √(π·λ·ρc·t)/Σ1/√n + t·(λ·(1/b + 1/arc)/0.6 + α)
///
/// The terms are the next chip, diffusion in depth, spreading sideways, and the coolant.
#[inline(always)]
fn work_capacity<R: Register>(pairing: &Pairing, duty: &Duty<R>) -> Lanes<R> {
    let conductivity = pairing.work.conductivity(Lanes(AMBIENT_C)).0;
    let heat_capacity = pairing.work.heat_capacity(Lanes(AMBIENT_C)).0;
    let period_s = duty.revolution_s / duty.teeth;
    let depth = (period_s * (PI * conductivity * heat_capacity)).sqrt() * (1.0 / TEN_PASSES);
    let sideways = (1.0 / duty.edge_length_mm + 1.0 / duty.arc_mm) * (conductivity / PATCH_SHAPE);
    duty.thickness_mm * heat_capacity + depth + period_s * (sideways + duty.film_coefficient)
}
