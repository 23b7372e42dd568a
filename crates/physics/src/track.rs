//! The load of each element of the edge along its contact arc.

use std::f64::consts::TAU;

use crate::edge::{Element, Profile};
use crate::engagement::Points;
use crate::lanes::{Lanes, Register, Task};
use crate::zone::{Conditions, Hardening, Pairing, Temperatures, Zone};
use crate::{OperatingPoint, Simulator, Status};

/// Slices of an element's contact arc, each with its own chip zone.
const ARC_SLICES: usize = 48;
/// So many neighbouring slices share a lane, in which each starts from the one before.
const RUN: usize = 3;
/// A lag below this is a straight flute's.
const NO_LAG_RAD: f64 = 1e-6;

/// Fx, Fy, Fz in N and torque in N m.
pub(crate) type Load = [f64; 4];

pub(crate) fn add_scaled(sum: &mut Load, load: &Load, scale: f64) {
    for (total, part) in sum.iter_mut().zip(load) {
        *total += part * scale;
    }
}

/// ⌊angle/2π⌋, without the call that `floor` needs on older processors.
fn whole_turns(angle_rad: f64) -> f64 {
    let turns = angle_rad * (1.0 / TAU);
    let towards_zero = turns as i64 as f64;
    towards_zero - f64::from(towards_zero > turns)
}

/// The load of one element along its contact arc.
pub(crate) struct Track {
    entry_rad: f64,
    slice_rad: f64,
    /// The load in the middle of each slice.
    loads: Vec<Load>,
    /// Its integral over the angle, up to the start of each slice and to the exit.
    integrals: Vec<Load>,
    /// How far the helix holds the element's lower and upper ends behind the tooth's tip.
    lag_rad: [f64; 2],
}

impl Track {
    /// The element's load when the tip is at `angle_rad`: the mean over the angles that the
    /// helix spreads it across.
    pub(crate) fn load_at(&self, angle_rad: f64) -> Load {
        let [leading, trailing] = self.lag_rad.map(|lag| angle_rad - lag - self.entry_rad);
        let spread_rad = leading - trailing;
        let mut load = Load::default();
        let turn_rad = TAU * whole_turns(leading.max(trailing));
        if leading.min(trailing) - turn_rad > ARC_SLICES as f64 * self.slice_rad {
            return load;
        }
        if spread_rad.abs() < NO_LAG_RAD {
            let slice = (leading.rem_euclid(TAU) / self.slice_rad) as usize;
            return self.loads.get(slice).copied().unwrap_or(load);
        }
        add_scaled(&mut load, &self.integral_to(leading), 1.0 / spread_rad);
        add_scaled(&mut load, &self.integral_to(trailing), -1.0 / spread_rad);
        load
    }

    /// The integral of its load over the whole arc.
    pub(crate) fn integral(&self) -> Load {
        self.integrals[ARC_SLICES]
    }

    fn integral_to(&self, past_entry_rad: f64) -> Load {
        let turns = whole_turns(past_entry_rad);
        let slices = ((past_entry_rad - turns * TAU) / self.slice_rad).min(ARC_SLICES as f64);
        let slice = (slices as usize).min(ARC_SLICES - 1);
        let mut integral = self.integrals[slice];
        add_scaled(
            &mut integral,
            &self.loads[slice],
            (slices - slice as f64) * self.slice_rad,
        );
        add_scaled(&mut integral, &self.integrals[ARC_SLICES], turns);
        integral
    }

    /// Tip angles at which an end of the element has just entered or is about to leave.
    pub(crate) fn event_angles_rad(&self) -> impl Iterator<Item = f64> {
        let inside_rad =
            [1e-3, ARC_SLICES as f64 - 1e-3].map(|s| self.entry_rad + s * self.slice_rad);
        self.lag_rad
            .into_iter()
            .flat_map(move |lag| inside_rad.map(|angle| angle + lag))
    }
}

/// What is needed of one slice's chip zone.
#[derive(Clone, Copy, Default)]
struct ZoneForces {
    chip_cutting_n_mm: f64,
    chip_thrust_n_mm: f64,
    flank_cutting_n_mm: f64,
    flank_thrust_n_mm: f64,
    is_settled: bool,
}

/// Solves the chip zones of all slices. The runs are the same at every width, and so are the bits.
struct Slices<'a> {
    pairing: &'a Pairing,
    /// Those of the mean chip.
    conditions: Conditions<f64>,
    vb_mm: f64,
    thicknesses_mm: [f64; ARC_SLICES],
    forces: &'a mut [ZoneForces; ARC_SLICES],
}

impl Task for Slices<'_> {
    #[inline(always)]
    fn run<R: Register>(self, zero: Lanes<R>) {
        let (mut conditions, vb_mm) = (self.conditions.in_every_lane(zero), zero.splat(self.vb_mm));
        let (runs, _) = self.thicknesses_mm.as_chunks::<RUN>();
        let (forces, _) = self.forces.as_chunks_mut::<RUN>();
        for (runs, forces) in runs.chunks(R::WIDTH).zip(forces.chunks_mut(R::WIDTH)) {
            let mut guess = Temperatures::typical(zero, &self.pairing.work);
            for step in 0..RUN {
                conditions.thickness_mm = zero.gather(runs, |run| run[step]);
                let zone = Zone::solve_for_torque(
                    zero.splat(1.0),
                    self.pairing,
                    &conditions,
                    vb_mm,
                    guess,
                );
                guess = zone.temperatures;
                let (chip_cutting, chip_thrust) = (
                    zone.chip.cutting_n_mm.to_array(),
                    zone.chip.thrust_n_mm.to_array(),
                );
                let (flank_cutting, flank_thrust) = (
                    zone.flank.cutting_n_mm.to_array(),
                    zone.flank.thrust_n_mm.to_array(),
                );
                let unconverged = zone.unconverged.to_array();
                for (lane, run) in forces.iter_mut().enumerate() {
                    run[step] = ZoneForces {
                        chip_cutting_n_mm: chip_cutting[lane],
                        chip_thrust_n_mm: chip_thrust[lane],
                        flank_cutting_n_mm: flank_cutting[lane],
                        flank_thrust_n_mm: flank_thrust[lane],
                        is_settled: unconverged[lane] == 0.0,
                    };
                }
            }
        }
    }
}

impl Simulator {
    /// One track for each element, from the tip upwards. At the height z an element lags by
    /// z·tan(helix)/(D/2).
    pub(crate) fn tracks(&self, point: &OperatingPoint, vb_mm: f64) -> Result<Vec<Track>, Status> {
        let points = Points::new(Lanes(0.0), std::slice::from_ref(point));
        let (sin_helix, cos_helix) = Lanes(point.tool.helix_deg.to_radians()).sin_cos();
        let lag_rad_mm = 2.0 * sin_helix.0 / (cos_helix.0 * point.tool.diameter_mm);
        let lower = (0..Profile::<f64>::count_below_top(&self.edge_nodes))
            .map(|i| points.profile.below_top(&self.edge_nodes, i));
        let elements = lower
            .chain([points.profile.top()])
            .filter(|e| e.width_mm.0 > 0.0);
        let hardening = Hardening::of(
            Lanes(0.0),
            &self.material().card_hardness,
            std::slice::from_ref(point),
        );
        let mut height_mm = 0.0;
        let track = |element: Element<f64>| {
            let foot_mm = height_mm;
            height_mm += element.width_mm.0 * element.sin_lead.0;
            let edge = ObliqueEdge::new(&element, lag_rad_mm, point.tool.rake_deg);
            self.track(
                &points,
                &hardening,
                &edge,
                vb_mm,
                [foot_mm * lag_rad_mm, height_mm * lag_rad_mm],
            )
        };
        elements.map(track).collect()
    }

    /// The zone follows h = fz·sin θ·sin κ at once; its surroundings keep their mean state.
    fn track(
        &self,
        points: &Points<f64>,
        hardening: &Hardening<f64>,
        edge: &ObliqueEdge,
        vb_mm: f64,
        lag_rad: [f64; 2],
    ) -> Result<Track, Status> {
        let arc = points.arc(&edge.element);
        let Element {
            sin_lead,
            cos_lead,
            radius_mm,
            ..
        } = edge.element;
        let slice_rad = arc.span_rad.0 / ARC_SLICES as f64;
        let cos_sin: [_; ARC_SLICES] = std::array::from_fn(|slice| {
            Lanes(TAU / 4.0 - (arc.entry_rad.0 + (slice as f64 + 0.5) * slice_rad)).sin_cos()
        });
        let mut forces = [ZoneForces::default(); ARC_SLICES];
        self.level.run(Slices {
            pairing: &self.pairing,
            conditions: points.conditions(&self.pairing, hardening, &edge.element, &arc),
            vb_mm,
            thicknesses_mm: cos_sin.map(|(_, sin)| (points.fz_mm * sin_lead * sin).max(1e-12).0),
            forces: &mut forces,
        });
        let (mut loads, mut integrals) = (
            Vec::with_capacity(ARC_SLICES),
            Vec::with_capacity(ARC_SLICES + 1),
        );
        let mut integral = Load::default();
        integrals.push(integral);
        for (zone, (cos, sin)) in forces.iter().zip(cos_sin) {
            if !zone.is_settled {
                return Err(Status::Unconverged);
            }
            let [tangential_n, thrust_n, along_n] = edge.forces_n(zone);
            let tangential_n = tangential_n * self.cutting_force_factor;
            let [thrust_n, along_n] = [thrust_n, along_n].map(|f| f * self.thrust_force_factor);
            let inward_n = thrust_n * sin_lead.0 + along_n * cos_lead.0;
            let load = [
                -tangential_n * cos.0 - inward_n * sin.0,
                tangential_n * sin.0 - inward_n * cos.0,
                thrust_n * cos_lead.0 - along_n * sin_lead.0,
                tangential_n * radius_mm.0 / 1000.0,
            ];
            add_scaled(&mut integral, &load, slice_rad);
            loads.push(load);
            integrals.push(integral);
        }
        Ok(Track {
            entry_rad: arc.entry_rad.0,
            slice_rad,
            loads,
            integrals,
            lag_rad,
        })
    }
}

/// An element that the helix inclines to its speed by the angle λ.
struct ObliqueEdge {
    element: Element<f64>,
    sin_inclination: f64,
    cos_inclination: f64,
    sin_rake: f64,
    cos_rake: f64,
}

impl ObliqueEdge {
    /// tan λ = tan(helix)·(Rᵢ/R)·sin κ, for a flute of constant lead.
    fn new(element: &Element<f64>, lag_rad_mm: f64, rake_deg: f64) -> Self {
        let tangent = lag_rad_mm * element.radius_mm.0 * element.sin_lead.0;
        let cos_inclination = 1.0 / (1.0 + tangent * tangent).sqrt();
        let (sin_rake, cos_rake) = Lanes(rake_deg.to_radians()).sin_cos();
        Self {
            element: *element,
            sin_inclination: tangent * cos_inclination,
            cos_inclination,
            sin_rake: sin_rake.0,
            cos_rake: cos_rake.0,
        }
    }

    /// The forces against the speed, normal to the cut surface, and along the outline towards the
    /// tip. The chip leaves at the angle λ on the rake (Stabler's rule), which turns the friction
    /// F₁ by λ; the work per volume, and so the first force, is that of the orthogonal cut.
    fn forces_n(&self, zone: &ZoneForces) -> [f64; 3] {
        let (sin, cos) = (self.sin_inclination, self.cos_inclination);
        let (cutting, thrust) = (zone.chip_cutting_n_mm, zone.chip_thrust_n_mm);
        let friction = cutting * self.sin_rake + thrust * self.cos_rake;
        let turned = friction * (1.0 - cos);
        let across_edge = cutting - turned * self.sin_rake;
        let along_edge = friction * sin;
        let scale = cutting / (across_edge * cos + along_edge * sin).max(0.5 * cutting);
        [
            cutting + zone.flank_cutting_n_mm,
            (thrust - turned * self.cos_rake) * scale + zone.flank_thrust_n_mm,
            (across_edge * sin - along_edge * cos) * scale,
        ]
        .map(|per_width| per_width * self.element.width_mm.0)
    }
}
