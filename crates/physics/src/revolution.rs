//! Forces and torque over one revolution, with the chip's true thickness at every angle.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::point::EDGE_MM;
use crate::track::{Load, Track, add_scaled};
use crate::{OperatingPoint, Simulator, Status};

/// Spindle angles in a revolution, at least.
const SAMPLES: usize = 360;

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
            add_scaled(&mut mean, &track.integral(), 1.0 / pitch_rad);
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
}
