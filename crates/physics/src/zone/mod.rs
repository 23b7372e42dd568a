//! The chip zone of one element, per mm of width: forces and temperatures that agree.

mod flank;
mod hardening;
mod heat;
mod shear;
mod surroundings;

pub(crate) use flank::Flank;
pub(crate) use hardening::{CardHardness, Hardening};
pub(crate) use heat::{Heat, Temperatures};
pub(crate) use shear::Chip;
pub(crate) use surroundings::{Duty, Surroundings, film_coefficient, wedge_rad};

use crate::Status;
use crate::card::{GradeLaws, MaterialLaws};
use crate::lanes::{Lanes, Register};
use flank::Land;
use shear::Wedge;

/// Temperature of the workshop and of the coolant.
pub(crate) const AMBIENT_C: f64 = 20.0;

/// The temperatures have settled when an iteration moves them, together, by less than this.
const TOLERANCE_C: f64 = 0.03;
/// The same for an element that only adds to the torque, times its share of the edge. One degree
/// changes its force by less than 0.1 %.
const TORQUE_TOLERANCE_C: f64 = 0.15;
const MAX_ITERATIONS: u32 = 1000;

/// A work material and a tool grade, as bare numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairing {
    pub(crate) work: MaterialLaws,
    pub(crate) tool: GradeLaws,
    /// Whether the cut surface springs back against the flank. The reference method leaves that out.
    pub(crate) springs_back: bool,
}

/// What a chip zone depends on, apart from the cards and the wear.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<R> {
    /// Uncut chip thickness a.
    pub(crate) thickness_mm: Lanes<R>,
    pub(crate) speed_mm_s: Lanes<R>,
    pub(crate) rake_rad: Lanes<R>,
    pub(crate) edge_radius_mm: Lanes<R>,
    pub(crate) hardening: Hardening<R>,
    pub(crate) surroundings: Surroundings<R>,
}

impl Conditions<f64> {
    #[inline(always)]
    pub(crate) fn in_every_lane<R: Register>(&self, zero: Lanes<R>) -> Conditions<R> {
        Conditions {
            thickness_mm: zero.splat(self.thickness_mm.0),
            speed_mm_s: zero.splat(self.speed_mm_s.0),
            rake_rad: zero.splat(self.rake_rad.0),
            edge_radius_mm: zero.splat(self.edge_radius_mm.0),
            hardening: Hardening {
                hardness: zero.splat(self.hardening.hardness.0),
                log_hardness: zero.splat(self.hardening.log_hardness.0),
                shear: zero.splat(self.hardening.shear.0),
            },
            surroundings: self.surroundings.in_every_lane(zero),
        }
    }
}

/// A solved chip zone.
#[derive(Clone, Copy)]
pub(crate) struct Zone<R> {
    pub(crate) chip: Chip<R>,
    pub(crate) flank: Flank<R>,
    pub(crate) heat: Heat<R>,
    pub(crate) temperatures: Temperatures<R>,
    /// 1 where the temperatures did not settle, else 0.
    pub(crate) unconverged: Lanes<R>,
    /// Iterations that the slowest lane took.
    pub(crate) iterations: u32,
}

impl<R: Register> Zone<R> {
    /// Iterates forces → heat → softening → forces from `guess` to a fixed point.
    ///
    /// A lane that has settled stops moving, so its result does not depend on its neighbours.
    #[inline(always)]
    pub(crate) fn solve(
        pairing: &Pairing,
        conditions: &Conditions<R>,
        vb_mm: Lanes<R>,
        guess: Temperatures<R>,
    ) -> Self {
        Self::solve_to(
            vb_mm.splat(1.0 / TOLERANCE_C),
            pairing,
            conditions,
            vb_mm,
            guess,
        )
    }

    /// As [`Self::solve`], for an element that is this `share` of the edge and does not govern the wear.
    #[inline(always)]
    pub(crate) fn solve_for_torque(
        share: Lanes<R>,
        pairing: &Pairing,
        conditions: &Conditions<R>,
        vb_mm: Lanes<R>,
        guess: Temperatures<R>,
    ) -> Self {
        Self::solve_to(
            share * (1.0 / TORQUE_TOLERANCE_C),
            pairing,
            conditions,
            vb_mm,
            guess,
        )
    }

    #[inline(always)]
    fn solve_to(
        per_tolerance: Lanes<R>,
        pairing: &Pairing,
        conditions: &Conditions<R>,
        vb_mm: Lanes<R>,
        guess: Temperatures<R>,
    ) -> Self {
        vb_mm.0.enter(
            #[inline(always)]
            || Self::iterate(per_tolerance.squared(), pairing, conditions, vb_mm, guess),
        )
    }

    #[inline(always)]
    fn iterate(
        per_squared_tolerance: Lanes<R>,
        pairing: &Pairing,
        conditions: &Conditions<R>,
        vb_mm: Lanes<R>,
        mut current: Temperatures<R>,
    ) -> Self {
        let work = &pairing.work;
        let wedge = Wedge::new(work, conditions);
        let land = Land::new(pairing, conditions, vb_mm);
        let mut iterations = 0;
        loop {
            iterations += 1;
            let chip = Chip::new(work, conditions, &wedge, &current);
            let flank = Flank::new(work, &land, &current);
            let (heat, next) = Heat::balance(work, conditions, &land, &chip, &flank, &current);
            let change = next.squared_distance(&current) * per_squared_tolerance;
            if change.all_below(1.0) || iterations == MAX_ITERATIONS {
                let unconverged = change.if_below(1.0, 0.0, 1.0);
                return Self {
                    chip,
                    flank,
                    heat,
                    temperatures: next,
                    unconverged,
                    iterations,
                };
            }
            // Shorter steps end the rare oscillation.
            let step = match iterations {
                0..12 => 1.0,
                12..60 => 0.5,
                _ => 0.15,
            };
            current = current.towards(&next, change.if_below(1.0, 0.0, step));
        }
    }

    /// Force along the cutting speed: rake, edge arc and flank together.
    #[inline(always)]
    pub(crate) fn cutting_n_mm(&self) -> Lanes<R> {
        self.chip.cutting_n_mm + self.flank.cutting_n_mm
    }

    /// Force normal to the cut surface.
    #[inline(always)]
    pub(crate) fn thrust_n_mm(&self) -> Lanes<R> {
        self.chip.thrust_n_mm + self.flank.thrust_n_mm
    }

    /// 1 where the edge is above its grade's limit, or the work has melted or lost its strength.
    #[inline(always)]
    pub(crate) fn overloaded(&self, pairing: &Pairing) -> Lanes<R> {
        let Temperatures {
            shear_c,
            rake_c,
            flank_c,
            ..
        } = self.temperatures;
        let excess_c = (self.temperatures.cutting_c() - pairing.tool.max_temperature_c)
            .max(rake_c.max(flank_c) - pairing.work.melting_c)
            .max(shear_c - pairing.work.strength_limit_c);
        excess_c.if_below(0.0, 0.0, 1.0)
    }
}

impl Zone<f64> {
    pub(crate) fn check(&self, pairing: &Pairing) -> Result<(), Status> {
        if self.overloaded(pairing).0 > 0.0 {
            Err(Status::ThermalOverload)
        } else if self.unconverged.0 > 0.0 {
            Err(Status::Unconverged)
        } else {
            Ok(())
        }
    }
}
