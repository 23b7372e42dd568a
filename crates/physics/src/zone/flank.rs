//! Ploughing under the round edge and rubbing on the wear land.

use std::f64::consts::FRAC_PI_2;

use super::{Conditions, Pairing, Temperatures};
use crate::card::MaterialLaws;
use crate::lanes::{Lanes, Register};

// Constants shared by all materials. All are estimates; docs/model.md gives the reasons.

/// τ₀/HB when cold.
const ADHESION: f64 = 0.45;
/// β₀: the friction that does not soften.
const BASE_FRICTION: f64 = 0.1;
/// The edge arc pushes metal ahead as well as rubbing on it.
const PLOUGHING_FACTOR: f64 = 1.2;
/// Mean pressure on the wear land, as a share of the hardness.
const LAND_PRESSURE_RATIO: f64 = 0.25;
/// The chip thickness, in edge radii, below which only part of the edge arc is loaded.
const INDENTING_THICKNESS: f64 = 0.2;

/// The cut surface springs back against the flank, so even a perfectly sharp edge rubs as one of
/// this radius does. Estimated from measured edge forces in milling.
const SPRING_BACK_MM: f64 = 0.018;
/// The cards' constants were fitted with edges at least this round, and already hold that contact.
const ROUND_EDGE_MM: f64 = 0.03;

/// The outline of the edge arc and the wear land. Their loads are per MPa of the work's hardness.
#[derive(Clone, Copy)]
pub(super) struct Land<R> {
    /// AB = πρ/2
    pub(super) arc_mm: Lanes<R>,
    /// l₂ = AB + VB
    pub(super) contact_mm: Lanes<R>,
    /// The length of an even source that heats as much as the arc and the land together:
    /// (q₁·AB + q₂·VB)²/(q₁²·AB + q₂²·VB). With it, wear never dilutes the arc's heat.
    pub(super) heated_mm: Lanes<R>,
    edge_pressure_ratio: Lanes<R>,
    normal_mm: Lanes<R>,
    rubbing_mm: Lanes<R>,
    hardening: Lanes<R>,
}

impl<R: Register> Land<R> {
    /// Pₑ = kₑ·HB·s·AB and P₂ = 0.25·HB·VB. The loaded share s = √(a/(a + 0.2ρ)) is that of a
    /// cylinder pressed in by a, so ploughing outlasts the chip as a vanishes.
    #[inline(always)]
    pub(super) fn new(pairing: &Pairing, conditions: &Conditions<R>, vb_mm: Lanes<R>) -> Self {
        let (work, thickness_mm) = (&pairing.work, conditions.thickness_mm);
        let edge_radius_mm = if pairing.springs_back {
            rubbing_radius_mm(conditions.edge_radius_mm)
        } else {
            conditions.edge_radius_mm
        };
        let loaded = thickness_mm / (thickness_mm + edge_radius_mm * INDENTING_THICKNESS);
        let edge_pressure_ratio = loaded.sqrt() * work.edge_pressure_ratio;
        // A sharp, fresh edge still needs a length to divide by.
        let arc_mm = (edge_radius_mm * FRAC_PI_2).max(1e-9);
        let edge_flux = (edge_pressure_ratio * PLOUGHING_FACTOR).max(1e-9);
        let land_mm = vb_mm * LAND_PRESSURE_RATIO;
        let rubbing_mm = edge_flux * arc_mm + land_mm;
        Self {
            arc_mm,
            contact_mm: arc_mm + vb_mm,
            heated_mm: rubbing_mm.squared()
                / (edge_flux.squared() * arc_mm + land_mm * LAND_PRESSURE_RATIO),
            edge_pressure_ratio,
            normal_mm: edge_pressure_ratio * arc_mm + land_mm,
            rubbing_mm,
            hardening: conditions.hardening.hardness,
        }
    }
}

/// ρₑ = ρ + 18 µm·max(0, 1 − ρ/30 µm)
#[inline(always)]
fn rubbing_radius_mm<R: Register>(edge_radius_mm: Lanes<R>) -> Lanes<R> {
    edge_radius_mm + (1.0 - edge_radius_mm * (1.0 / ROUND_EDGE_MM)).max(0.0) * SPRING_BACK_MM
}

/// The forces on the edge arc and the wear land.
#[derive(Clone, Copy)]
pub(crate) struct Flank<R> {
    pub(crate) cutting_n_mm: Lanes<R>,
    pub(crate) thrust_n_mm: Lanes<R>,
    pub(crate) edge_pressure_mpa: Lanes<R>,
    pub(crate) land_pressure_mpa: Lanes<R>,
    /// The change of `cutting_n_mm` with T₂, with which the heat balance anticipates softening.
    pub(super) cutting_n_mm_per_c: Lanes<R>,
}

impl<R: Register> Flank<R> {
    /// F = f·(1.2·Pₑ + P₂),  f = τ₀/HB + β₀
    ///
    /// The metal under the edge has not passed the shear plane, so HB is that of the work ahead
    /// of the tooth. τ₀ falls linearly with T₂, to zero at the melting point.
    #[inline(always)]
    pub(super) fn new(work: &MaterialLaws, land: &Land<R>, temperatures: &Temperatures<R>) -> Self {
        let hardness_mpa = work.hardness_mpa(temperatures.work_c) * land.hardening;
        let rubbing_n_mm = hardness_mpa * land.rubbing_mm;
        let friction = BASE_FRICTION + ADHESION * (1.0 - work.homologous(temperatures.flank_c));
        Self {
            cutting_n_mm: friction * rubbing_n_mm,
            thrust_n_mm: hardness_mpa * land.normal_mm,
            edge_pressure_mpa: hardness_mpa * land.edge_pressure_ratio,
            land_pressure_mpa: hardness_mpa * LAND_PRESSURE_RATIO,
            cutting_n_mm_per_c: rubbing_n_mm * (-ADHESION * work.homologous_per_c),
        }
    }
}
