//! How the cutting force follows a displacement of the tool, at each angle.
//!
//! x is the feed. A tooth at the angle φ from +y cuts a chip that is thicker by Δx·sin φ + Δy·cos φ.

use std::f64::consts::{PI, TAU};

/// A lag below this is a straight flute's.
const NO_LAG_RAD: f64 = 1e-7;

/// Rows and columns are x and y.
pub(crate) type Matrix = [[f64; 2]; 2];

/// The tool in its cut, at any speed and depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutter {
    /// The nominal diameter.
    pub diameter_mm: f64,
    /// Teeth at an even pitch.
    pub teeth: u32,
    /// The helix angle.
    pub helix_deg: f64,
    /// Zero for a sharp corner.
    pub corner_radius_mm: f64,
    /// 90 for a square shoulder.
    pub lead_angle_deg: f64,
    /// The radial depth.
    pub ae_mm: f64,
    /// +1 in up milling, −1 in down milling, and 0 in a centred cut.
    pub side: f64,
    /// How far a centred cut lies towards the side of down milling.
    pub offset_mm: f64,
    /// The slope of the tangential force against the chip's area.
    pub kt_mpa: f64,
    /// The same for the radial force.
    pub kr_mpa: f64,
}

/// The cutter at one depth. A round corner counts as a straight edge with the radius and the lead that it has at half that depth.
pub(crate) struct Contact {
    entry_rad: f64,
    span_rad: f64,
    /// How far the helix holds the top of the cut behind the tip.
    lag_rad: f64,
    pub(crate) pitch_rad: f64,
    teeth: u32,
    tangential_n_mm: f64,
    radial_n_mm: f64,
}

impl Cutter {
    pub(crate) fn at_depth(&self, ap_mm: f64) -> Contact {
        let corner_mm = self.corner_radius_mm;
        let below_mm = (corner_mm - 0.5 * ap_mm).max(0.0);
        let across_mm = (corner_mm * corner_mm - below_mm * below_mm).sqrt();
        let radius_mm = 0.5 * self.diameter_mm - corner_mm + across_mm;
        let sin_lead = self
            .lead_angle_deg
            .to_radians()
            .sin()
            .min(if below_mm > 0.0 {
                across_mm / corner_mm
            } else {
                1.0
            });
        let offset = self.offset_mm / radius_mm;
        let half_width = (0.5 * self.ae_mm / radius_mm).min(1.0 + offset.abs());
        let middle = self.side * (1.0 - half_width) - offset;
        let [entry_rad, exit_rad] =
            [middle + half_width, middle - half_width].map(|cos| cos.clamp(-1.0, 1.0).acos());
        Contact {
            entry_rad,
            span_rad: exit_rad - entry_rad,
            lag_rad: 2.0 * ap_mm * self.helix_deg.abs().to_radians().tan() / self.diameter_mm,
            pitch_rad: TAU / f64::from(self.teeth),
            teeth: self.teeth,
            tangential_n_mm: self.kt_mpa * ap_mm,
            radial_n_mm: self.kr_mpa * sin_lead * ap_mm,
        }
    }
}

impl Contact {
    /// The parts of a tooth period in which the force is smooth and not zero, as angles past a tooth's entry.
    pub(crate) fn stretches_rad(&self) -> Vec<[f64; 2]> {
        let mut events = [
            0.0,
            self.span_rad,
            self.lag_rad,
            self.span_rad + self.lag_rad,
        ]
        .map(|rad| rad % self.pitch_rad)
        .to_vec();
        events.push(self.pitch_rad);
        events.sort_by(f64::total_cmp);
        let cuts = |&[from, to]: &[f64; 2]| {
            to - from > 1e-9 && from.midpoint(to) < self.span_rad + self.lag_rad
        };
        events
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .filter(cuts)
            .collect()
    }

    /// The force along the edges that cut, for each mm of chip, on average over a period.
    pub(crate) fn mean_n_mm(&self) -> f64 {
        self.tangential_n_mm.hypot(self.radial_n_mm) * self.span_rad / self.pitch_rad
    }

    /// 1, sin 2φ and cos 2φ, each integrated over the contact arc up to the angle `past_rad` after entry, in any turn.
    fn integrals(&self, past_rad: f64, whole: [f64; 3]) -> [f64; 3] {
        let turns = (past_rad / TAU).floor();
        let part = self.within_turn(past_rad - turns * TAU);
        [0, 1, 2].map(|index| part[index] + turns * whole[index])
    }

    fn within_turn(&self, past_rad: f64) -> [f64; 3] {
        let past_rad = past_rad.min(self.span_rad);
        let ((sin, cos), width) = ((2.0 * self.entry_rad + past_rad).sin_cos(), past_rad.sin());
        [past_rad, sin * width, cos * width]
    }

    /// K in F = −K·(q(t) − q(t − τ)), when a tooth's tip is `past_rad` after its entry. For a straight tooth,
    /// K = ap·[Kt·cos φ + Kr·sin φ, Kr·cos φ − Kt·sin φ]ᵀ·[sin φ, cos φ]. A helix takes its mean over the lag.
    pub(crate) fn stiffness_n_mm(&self, past_rad: f64) -> Matrix {
        let (mut sums, whole) = ([0.0; 3], self.within_turn(PI));
        let tips = (0..self.teeth).map(|tooth| past_rad + f64::from(tooth) * self.pitch_rad);
        for tip_rad in tips.take_while(|&rad| rad < self.span_rad + self.lag_rad) {
            let means = if self.lag_rad < NO_LAG_RAD {
                let (sin, cos) = (2.0 * (self.entry_rad + tip_rad)).sin_cos();
                [1.0, sin, cos]
            } else {
                let [tip, top] =
                    [tip_rad, tip_rad - self.lag_rad].map(|rad| self.integrals(rad, whole));
                [0, 1, 2].map(|index| (tip[index] - top[index]) / self.lag_rad)
            };
            (0..3).for_each(|index| sums[index] += 0.5 * means[index]);
        }
        let (sin_cos, sin_sin, cos_cos) = (sums[1], sums[0] - sums[2], sums[0] + sums[2]);
        let (kt, kr) = (self.tangential_n_mm, self.radial_n_mm);
        [
            [kt * sin_cos + kr * sin_sin, kt * cos_cos + kr * sin_cos],
            [kr * sin_cos - kt * sin_sin, kr * cos_cos - kt * sin_cos],
        ]
    }
}
