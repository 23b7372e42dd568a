//! The heat of the shear plane, the rake and the flank, shared between chip, work and tool.

use super::flank::Land;
use super::{AMBIENT_C, Chip, Conditions, Flank};
use crate::card::MaterialLaws;
use crate::lanes::{Lanes, Register};

/// Jaeger's fast band source: the mean rise is 0.752·(q/λ)·√(w·l/u).
const JAEGER: f64 = 0.752;
/// Loewen and Shaw's constant in the share of the shear heat.
const LOEWEN_SHAW: f64 = 1.328;
/// Beyond any metal's melting point; keeps an overloaded zone finite.
const HOTTEST_C: f64 = 4000.0;
/// The largest move of a contact temperature in one iteration.
const LONGEST_STEP_C: f64 = 250.0;
/// About this share of a change in the work's temperature reaches the other three.
const PASSED_ON_SHARE: f64 = 0.55;

/// The unknowns of the chip zone.
#[derive(Clone, Copy)]
pub(crate) struct Temperatures<R> {
    /// The work ahead of the tooth: ambient plus ΔT from the teeth before.
    pub(crate) work_c: Lanes<R>,
    /// Td
    pub(crate) shear_c: Lanes<R>,
    /// T₁, the mean over the rake contact.
    pub(crate) rake_c: Lanes<R>,
    /// T₂, the mean over the flank contact.
    pub(crate) flank_c: Lanes<R>,
}

impl<R: Register> Temperatures<R> {
    /// A typical cut, to start from.
    #[inline(always)]
    pub(crate) fn typical(zero: Lanes<R>, work: &MaterialLaws) -> Self {
        let at = |homologous: f64| AMBIENT_C + homologous / work.homologous_per_c;
        Self {
            work_c: zero.splat(at(0.03)),
            shear_c: zero.splat(at(0.22)),
            rake_c: zero.splat(at(0.32)),
            flank_c: zero.splat(at(0.27)),
        }
    }

    /// Tcu = (T₁ + T₂)/2: the edge lies between the two contacts.
    #[inline(always)]
    pub(crate) fn cutting_c(&self) -> Lanes<R> {
        0.5 * (self.rake_c + self.flank_c)
    }

    /// The hottest point of the rake: a moving source peaks at 1.5 times its mean rise.
    #[inline(always)]
    pub(crate) fn rake_peak_c(&self, work: &MaterialLaws) -> Lanes<R> {
        (self.shear_c + 1.5 * (self.rake_c - self.shear_c).max(0.0)).min(work.melting_c)
    }

    /// `share` of the way to `other`; a negative share extrapolates away from it.
    #[inline(always)]
    pub(crate) fn towards(&self, other: &Self, share: Lanes<R>) -> Self {
        Self {
            work_c: self.work_c + (other.work_c - self.work_c) * share,
            shear_c: self.shear_c + (other.shear_c - self.shear_c) * share,
            rake_c: self.rake_c + (other.rake_c - self.rake_c) * share,
            flank_c: self.flank_c + (other.flank_c - self.flank_c) * share,
        }
    }

    /// These temperatures, changed by as much as `from` changes to `to`.
    #[inline(always)]
    pub(crate) fn moved(&self, from: &Self, to: &Self) -> Self {
        Self {
            work_c: self.work_c + (to.work_c - from.work_c),
            shear_c: self.shear_c + (to.shear_c - from.shear_c),
            rake_c: self.rake_c + (to.rake_c - from.rake_c),
            flank_c: self.flank_c + (to.flank_c - from.flank_c),
        }
    }

    #[inline(always)]
    pub(super) fn squared_distance(&self, other: &Self) -> Lanes<R> {
        (self.work_c - other.work_c).squared()
            + (self.shear_c - other.shear_c).squared()
            + (self.rake_c - other.rake_c).squared()
            + (self.flank_c - other.flank_c).squared()
    }
}

/// Where the heat goes, in N mm/s for each mm of width.
#[derive(Clone, Copy)]
pub(crate) struct Heat<R> {
    pub(crate) into_chip: Lanes<R>,
    pub(crate) into_work: Lanes<R>,
    pub(crate) into_tool: Lanes<R>,
}

/// A sliding contact, as the tool sees it.
struct Contact<R> {
    /// The sliding body's temperature before the contact.
    arriving_c: Lanes<R>,
    /// Heat made by friction.
    source: Lanes<R>,
    /// The body's mean rise for each unit of heat that it takes: 0.752/√(λ·ρc·l·u).
    resistance: Lanes<R>,
    /// From the body, through the contact, to the middle of the wedge.
    conductance: Lanes<R>,
}

impl<R: Register> Contact<R> {
    #[inline(always)]
    fn new(
        work: &MaterialLaws,
        conditions: &Conditions<R>,
        [arriving_c, last_c]: [Lanes<R>; 2],
        swept_mm2_s: Lanes<R>,
        source: Lanes<R>,
    ) -> Self {
        let mean_c = 0.5 * (arriving_c + last_c);
        let inertia = work.conductivity(mean_c) * work.heat_capacity(mean_c);
        let resistance = JAEGER / (inertia * swept_mm2_s).sqrt();
        let conductance = 1.0 / (resistance + conditions.surroundings.contact_resistance);
        Self {
            arriving_c,
            source,
            resistance,
            conductance,
        }
    }

    /// The contact's temperature if the tool took no heat.
    #[inline(always)]
    fn insulated_c(&self) -> Lanes<R> {
        self.arriving_c + self.resistance * self.source
    }

    #[inline(always)]
    fn heat_to_tool(&self, wedge_c: Lanes<R>) -> Lanes<R> {
        (self.insulated_c() - wedge_c) * self.conductance
    }

    /// The next estimate of the contact's temperature: a Newton step, given how much
    /// [`Self::insulated_c`] changes with that temperature.
    #[inline(always)]
    fn next_c(&self, last_c: Lanes<R>, to_tool: Lanes<R>, gain: Lanes<R>) -> Lanes<R> {
        let kept_share = 1.0 - 0.5 * self.resistance * self.conductance;
        let miss_c = self.insulated_c() - self.resistance * to_tool - last_c;
        let step_c = miss_c / (1.0 - (gain * kept_share).min(0.7));
        (last_c + step_c.clamp(-LONGEST_STEP_C, LONGEST_STEP_C)).clamp(AMBIENT_C, HOTTEST_C)
    }
}

impl<R: Register> Heat<R> {
    /// Shares the heat of the forces at `last`, and returns better temperatures.
    ///
    /// Equal temperatures on both sides of each contact make a 2 × 2 system for the two flows
    /// into the tool. It is solved as a star: both contacts feed the middle of the wedge, and
    /// that drains into the tool's body.
    #[inline(always)]
    pub(super) fn balance(
        work: &MaterialLaws,
        conditions: &Conditions<R>,
        outline: &Land<R>,
        chip: &Chip<R>,
        flank: &Flank<R>,
        last: &Temperatures<R>,
    ) -> (Self, Temperatures<R>) {
        let Conditions {
            thickness_mm,
            speed_mm_s,
            surroundings,
            ..
        } = *conditions;
        let (chip_share, shear_c) = shear_plane(work, conditions, chip, last);
        let shear_source = chip.shear_stress_mpa * chip.strain * thickness_mm * speed_mm_s;
        let shear_rise_c = shear_c - last.work_c;

        let chip_speed_mm_s = speed_mm_s / chip.compression;
        let rake = Contact::new(
            work,
            conditions,
            [shear_c, last.rake_c],
            chip.contact_mm * chip_speed_mm_s,
            chip.friction_n_mm * chip_speed_mm_s,
        );
        let surface_c = last.work_c + shear_rise_c * surface_share(thickness_mm, chip, outline);
        let land = Contact::new(
            work,
            conditions,
            [surface_c, last.flank_c],
            outline.heated_mm * speed_mm_s,
            flank.cutting_n_mm * speed_mm_s,
        );

        let drain = surroundings.tool_resistance(chip.contact_mm + outline.contact_mm);
        let feed = rake.insulated_c() * rake.conductance + land.insulated_c() * land.conductance;
        let wedge_c =
            (AMBIENT_C + drain * feed) / (1.0 + drain * (rake.conductance + land.conductance));
        let (rake_to_tool, land_to_tool) = (rake.heat_to_tool(wedge_c), land.heat_to_tool(wedge_c));
        let heat = Self {
            into_chip: shear_source * chip_share + rake.source - rake_to_tool,
            into_work: shear_source * (1.0 - chip_share) + land.source - land_to_tool,
            into_tool: rake_to_tool + land_to_tool,
        };

        // The gains only speed the iteration up; they do not move its fixed point.
        let rake_c_per_rad = rake.resistance * chip.normal_n_mm * chip_speed_mm_s + shear_rise_c;
        let rake_gain = rake_c_per_rad * chip.friction_rad_per_c;
        let land_gain = land.resistance * flank.cutting_n_mm_per_c * speed_mm_s;
        let preheat_c = heat.into_work / speed_mm_s * surroundings.preheat_c_per_n_mm;
        let work_c = (AMBIENT_C + preheat_c).clamp(AMBIENT_C, work.melting_c);
        let passed_on_c = (work_c - last.work_c) * PASSED_ON_SHARE;
        let next = Temperatures {
            work_c,
            shear_c: shear_c + passed_on_c,
            rake_c: rake.next_c(last.rake_c, rake_to_tool, rake_gain) + passed_on_c,
            flank_c: land.next_c(last.flank_c, land_to_tool, land_gain) + passed_on_c,
        };
        (heat, next)
    }
}

/// The chip's share of the shear heat, and a Newton step towards Td:
///
/// R₁ = 1/(1 + 1.328·√(w·ε/(v·a))),  Td = T_work + R₁·τ(Td)·ε/ρc
#[inline(always)]
fn shear_plane<R: Register>(
    work: &MaterialLaws,
    conditions: &Conditions<R>,
    chip: &Chip<R>,
    last: &Temperatures<R>,
) -> (Lanes<R>, Lanes<R>) {
    let mean_c = 0.5 * (last.work_c + last.shear_c);
    let heat_capacity = work.heat_capacity(mean_c);
    let carried = heat_capacity * conditions.speed_mm_s * conditions.thickness_mm;
    let conducted = work.conductivity(mean_c) * chip.strain;
    let per_capacity = 1.0 / (heat_capacity * (1.0 + LOEWEN_SHAW * (conducted / carried).sqrt()));
    let rise_c_per_mpa = chip.strain * per_capacity;
    let miss_c = last.work_c + rise_c_per_mpa * chip.shear_stress_mpa - last.shear_c;
    let gain = rise_c_per_mpa
        * conditions.hardening.shear
        * (work.shear_strength_ratio * work.strength_mpa_per_c);
    let shear_c = (last.shear_c + miss_c / (1.0 - gain)).clamp(AMBIENT_C, HOTTEST_C);
    (heat_capacity * per_capacity, shear_c)
}

/// The share of the shear plane's rise that the new surface keeps when it reaches the flank. Its heat lies
/// in a layer 1.328·√(w·ε·a/v) deep and sinks a further √(w·AB/v), which gives
/// 1/(1 + √(AB/(ε·a))/1.328).
#[inline(always)]
fn surface_share<R: Register>(thickness_mm: Lanes<R>, chip: &Chip<R>, land: &Land<R>) -> Lanes<R> {
    LOEWEN_SHAW / (LOEWEN_SHAW + (land.arc_mm / (chip.strain * thickness_mm)).sqrt())
}
