//! Ploughing under the round edge and rubbing on the wear land.

use std::f64::consts::FRAC_PI_2;

use super::{Conditions, Temperatures};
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
/// The chip thickness, in edge radii, at which half the edge arc is loaded.
const HALF_LOADED_THICKNESS: f64 = 0.1;

/// The edge arc and the wear land.
#[derive(Clone, Copy)]
pub(crate) struct Flank<R> {
    /// l₂ = AB + VB, with AB = πρ/2.
    pub(crate) contact_mm: Lanes<R>,
    pub(crate) cutting_n_mm: Lanes<R>,
    pub(crate) thrust_n_mm: Lanes<R>,
    pub(crate) edge_pressure_mpa: Lanes<R>,
    pub(crate) land_pressure_mpa: Lanes<R>,
    /// The change of `cutting_n_mm` with T₂, with which the heat balance anticipates softening.
    pub(super) cutting_n_mm_per_c: Lanes<R>,
}

impl<R: Register> Flank<R> {
    /// s = a/(a + 0.1ρ)
    #[inline(always)]
    pub(super) fn loaded_edge_share(conditions: &Conditions<R>) -> Lanes<R> {
        let thickness_mm = conditions.thickness_mm;
        thickness_mm / (thickness_mm + conditions.edge_radius_mm * HALF_LOADED_THICKNESS)
    }

    /// Pₑ = kₑ·HB·s·AB,  P₂ = 0.25·HB·VB,  F = f·(1.2·Pₑ + P₂),  f = τ₀/HB + β₀
    ///
    /// The metal under the edge has not passed the shear plane, so HB is that of the work ahead
    /// of the tooth. τ₀ falls linearly with T₂, to zero at the melting point.
    #[inline(always)]
    pub(super) fn new(
        work: &MaterialLaws,
        edge_radius_mm: Lanes<R>,
        loaded_edge_share: Lanes<R>,
        vb_mm: Lanes<R>,
        temperatures: &Temperatures<R>,
    ) -> Self {
        let hardness_mpa = work.hardness_mpa(temperatures.work_c);
        let edge_pressure_mpa = hardness_mpa * work.edge_pressure_ratio * loaded_edge_share;
        let land_pressure_mpa = hardness_mpa * LAND_PRESSURE_RATIO;
        let arc_mm = edge_radius_mm * FRAC_PI_2;
        let (edge_n_mm, land_n_mm) = (edge_pressure_mpa * arc_mm, land_pressure_mpa * vb_mm);
        let rubbing_n_mm = edge_n_mm * PLOUGHING_FACTOR + land_n_mm;
        let friction = BASE_FRICTION + ADHESION * (1.0 - work.homologous(temperatures.flank_c));
        Self {
            // A sharp, fresh edge still needs a length to divide by.
            contact_mm: (arc_mm + vb_mm).max(1e-6),
            cutting_n_mm: friction * rubbing_n_mm,
            thrust_n_mm: edge_n_mm + land_n_mm,
            edge_pressure_mpa,
            land_pressure_mpa,
            cutting_n_mm_per_c: rubbing_n_mm * (-ADHESION * work.homologous_per_c),
        }
    }
}
