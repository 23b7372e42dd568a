//! Forces and torque over one revolution, with the chip's true thickness at every angle.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::edge::{Element, Profile};
use crate::engagement::Points;
use crate::lanes::Lanes;
use crate::point::EDGE_MM;
use crate::zone::{Hardening, Temperatures, Zone};
use crate::{OperatingPoint, Simulator, Status};

/// Slices of an element's contact arc, each with its own chip zone.
const ARC_SLICES: usize = 48;
/// Spindle angles in a revolution, at least.
const SAMPLES: usize = 360;
/// A lag below this is a straight flute's.
const NO_LAG_RAD: f64 = 1e-6;

/// The load on the tool at one spindle angle. x is the feed direction and z points up the
/// spindle; seen from the spindle the tool turns clockwise, from +y towards +x.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForceSample {
    /// Angle of the first tooth's tip from +y.
    pub angle_deg: f64,
    /// Force along the feed.
    pub force_x_n: f64,
    /// Force across the feed.
    pub force_y_n: f64,
    /// Force along the axis.
    pub force_z_n: f64,
    /// Torque.
    pub torque_nm: f64,
}

/// Loads resolved over a revolution. Axes are those of [`ForceSample`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Revolution {
    /// Mean torque from the true chip thickness: the check on [`Loads`](crate::Loads), which uses
    /// the mean thickness.
    pub torque_resolved_mean_nm: f64,
    /// Highest torque.
    pub torque_peak_nm: f64,
    /// Mean force along the feed.
    pub force_x_mean_n: f64,
    /// Mean force across the feed.
    pub force_y_mean_n: f64,
    /// Mean force along the axis.
    pub force_z_mean_n: f64,
    /// Highest resultant force.
    pub force_peak_n: f64,
    /// Highest force across the axis, which bends the tool.
    pub force_bending_peak_n: f64,
    /// The loads at evenly spaced angles.
    #[serde(skip)]
    pub samples: Vec<ForceSample>,
}

/// Fx, Fy, Fz in N and torque in N m.
type Load = [f64; 4];

fn add_scaled(sum: &mut Load, load: &Load, scale: f64) {
    for (total, part) in sum.iter_mut().zip(load) {
        *total += part * scale;
    }
}

/// The load of one element along its contact arc.
struct Track {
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
    fn load_at(&self, angle_rad: f64) -> Load {
        let [leading, trailing] = self.lag_rad.map(|lag| angle_rad - lag - self.entry_rad);
        let spread_rad = leading - trailing;
        let mut load = Load::default();
        if spread_rad.abs() < NO_LAG_RAD {
            let slice = (leading.rem_euclid(TAU) / self.slice_rad) as usize;
            return self.loads.get(slice).copied().unwrap_or(load);
        }
        add_scaled(&mut load, &self.integral_to(leading), 1.0 / spread_rad);
        add_scaled(&mut load, &self.integral_to(trailing), -1.0 / spread_rad);
        load
    }

    fn integral_to(&self, past_entry_rad: f64) -> Load {
        let turns = (past_entry_rad / TAU).floor();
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
    fn event_angles_rad(&self) -> impl Iterator<Item = f64> {
        let inside_rad =
            [1e-3, ARC_SLICES as f64 - 1e-3].map(|s| self.entry_rad + s * self.slice_rad);
        self.lag_rad
            .into_iter()
            .flat_map(move |lag| inside_rad.map(|angle| angle + lag))
    }
}

impl Simulator {
    /// Resolves the loads over a revolution, with the whole edge worn to `vb_mm`.
    pub fn revolution(&self, point: &OperatingPoint, vb_mm: f64) -> Result<Revolution, Status> {
        point.check()?;
        if !EDGE_MM.contains(&vb_mm) {
            return Err(Status::InvalidInput);
        }
        let tracks = self.tracks(point, vb_mm)?;
        let teeth = point.tool.teeth as usize;
        let pitch_rad = TAU / teeth as f64;
        let load_at = |angle_rad: f64| {
            let mut sum = Load::default();
            for tooth in 0..teeth {
                for track in &tracks {
                    add_scaled(
                        &mut sum,
                        &track.load_at(angle_rad + tooth as f64 * pitch_rad),
                        1.0,
                    );
                }
            }
            sum
        };

        let per_pitch = SAMPLES.div_ceil(teeth).max(16);
        let step_rad = pitch_rad / per_pitch as f64;
        let pitch: Vec<Load> = (0..per_pitch)
            .map(|step| load_at(step as f64 * step_rad))
            .collect();
        let events: Vec<Load> = tracks
            .iter()
            .flat_map(Track::event_angles_rad)
            .map(load_at)
            .collect();
        let peak =
            |size: fn(&Load) -> f64| pitch.iter().chain(&events).map(size).fold(0.0, f64::max);
        let mut mean = Load::default();
        for track in &tracks {
            add_scaled(&mut mean, &track.integrals[ARC_SLICES], 1.0 / pitch_rad);
        }
        let sample = |step: usize| {
            let [force_x_n, force_y_n, force_z_n, torque_nm] = pitch[step % per_pitch];
            let angle_deg = (step as f64 * step_rad).to_degrees();
            ForceSample {
                angle_deg,
                force_x_n,
                force_y_n,
                force_z_n,
                torque_nm,
            }
        };
        Ok(Revolution {
            torque_resolved_mean_nm: mean[3],
            torque_peak_nm: peak(|load| load[3]),
            force_x_mean_n: mean[0],
            force_y_mean_n: mean[1],
            force_z_mean_n: mean[2],
            force_peak_n: peak(|[x, y, z, _]| x * x + y * y + z * z).sqrt(),
            force_bending_peak_n: peak(|[x, y, ..]| x * x + y * y).sqrt(),
            samples: (0..per_pitch * teeth).map(sample).collect(),
        })
    }

    /// One track for each element, from the tip upwards. At the height z an element lags by
    /// z·tan(helix)/(D/2).
    fn tracks(&self, point: &OperatingPoint, vb_mm: f64) -> Result<Vec<Track>, Status> {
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
        let mut conditions = points.conditions(&self.pairing, hardening, &edge.element, &arc);
        let slice_rad = arc.span_rad.0 / ARC_SLICES as f64;
        let mut guess = Temperatures::typical(Lanes(0.0), &self.pairing.work);
        let (mut loads, mut integrals) = (Vec::new(), vec![Load::default()]);
        for slice in 0..ARC_SLICES {
            let angle_rad = arc.entry_rad.0 + (slice as f64 + 0.5) * slice_rad;
            let (cos, sin) = Lanes(TAU / 4.0 - angle_rad).sin_cos();
            conditions.thickness_mm = (points.fz_mm * edge.element.sin_lead * sin).max(1e-12);
            let zone = Zone::solve(&self.pairing, &conditions, Lanes(vb_mm), guess);
            if zone.unconverged.0 > 0.0 {
                return Err(Status::Unconverged);
            }
            guess = zone.temperatures;

            let [tangential_n, thrust_n, along_n] = edge.forces_n(&zone);
            let tangential_n = tangential_n * self.cutting_force_factor;
            let [thrust_n, along_n] = [thrust_n, along_n].map(|f| f * self.thrust_force_factor);
            let Element {
                sin_lead,
                cos_lead,
                radius_mm,
                ..
            } = edge.element;
            let inward_n = thrust_n * sin_lead.0 + along_n * cos_lead.0;
            let load = [
                -tangential_n * cos.0 - inward_n * sin.0,
                tangential_n * sin.0 - inward_n * cos.0,
                thrust_n * cos_lead.0 - along_n * sin_lead.0,
                tangential_n * radius_mm.0 / 1000.0,
            ];
            let mut integral = integrals[slice];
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
    fn forces_n(&self, zone: &Zone<f64>) -> [f64; 3] {
        let (sin, cos) = (self.sin_inclination, self.cos_inclination);
        let (cutting, thrust) = (zone.chip.cutting_n_mm.0, zone.chip.thrust_n_mm.0);
        let friction = cutting * self.sin_rake + thrust * self.cos_rake;
        let turned = friction * (1.0 - cos);
        let across_edge = cutting - turned * self.sin_rake;
        let along_edge = friction * sin;
        let scale = cutting / (across_edge * cos + along_edge * sin).max(0.5 * cutting);
        [
            zone.cutting_n_mm().0,
            (thrust - turned * self.cos_rake) * scale + zone.flank.thrust_n_mm.0,
            (across_edge * sin - along_edge * cos) * scale,
        ]
        .map(|per_width| per_width * self.element.width_mm.0)
    }
}
