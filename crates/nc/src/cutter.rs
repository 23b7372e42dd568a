//! The outline of a tool, and the surface that it leaves along a straight move.

use crate::Point;

/// The outline: a flat end, a round corner, a side that may lean, and an upright part above that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutter {
    flat_mm: f64,
    corner_mm: f64,
    /// The radius and the height at which the corner meets the side.
    foot_mm: [f64; 2],
    /// The rise of a leaning side for each mm of radius.
    slope: f64,
    pub(crate) outer_mm: f64,
}

impl Cutter {
    /// A mill whose side leans at `lead_deg` to the floor, up to `side_height_mm`. The diameter is at the tips.
    pub fn mill(diameter_mm: f64, corner_mm: f64, lead_deg: f64, side_height_mm: f64) -> Self {
        let (radius_mm, lead_rad) = (0.5 * diameter_mm, lead_deg.min(90.0).to_radians());
        let corner_mm = corner_mm.min(radius_mm);
        let flat_mm = (radius_mm - corner_mm * (0.5 * lead_rad).tan()).max(0.0);
        let foot_mm = [
            flat_mm + corner_mm * lead_rad.sin(),
            corner_mm * (1.0 - lead_rad.cos()),
        ];
        let slope = lead_rad.tan();
        let outer_mm = if lead_deg >= 90.0 {
            radius_mm
        } else {
            foot_mm[0] + (side_height_mm - foot_mm[1]).max(0.0) / slope
        };
        Self {
            flat_mm,
            corner_mm,
            foot_mm: [foot_mm[0].min(outer_mm), foot_mm[1]],
            slope,
            outer_mm,
        }
    }

    /// A drill or a chamfer mill, whose point has this whole angle.
    pub fn pointed(diameter_mm: f64, point_deg: f64) -> Self {
        Self {
            flat_mm: 0.0,
            corner_mm: 0.0,
            foot_mm: [0.0; 2],
            slope: 1.0 / (0.5 * point_deg).to_radians().tan(),
            outer_mm: 0.5 * diameter_mm,
        }
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.flat_mm >= self.outer_mm
    }

    /// The height of the outline above the tip, at a radius within it.
    pub(crate) fn height_mm(&self, radius_mm: f64) -> f64 {
        let radius_mm = radius_mm.min(self.outer_mm);
        if radius_mm <= self.flat_mm {
            0.0
        } else if radius_mm <= self.foot_mm[0] + 1e-9 {
            self.corner_mm
                - (self.corner_mm.powi(2) - (radius_mm - self.flat_mm).powi(2))
                    .max(0.0)
                    .sqrt()
        } else {
            self.foot_mm[1] + (radius_mm - self.foot_mm[0]) * self.slope
        }
    }

    /// The radius of the outline at a height above the tip.
    pub(crate) fn radius_mm(&self, height_mm: f64) -> f64 {
        if height_mm < self.foot_mm[1] {
            self.flat_mm + (height_mm.max(0.0) * (2.0 * self.corner_mm - height_mm)).sqrt()
        } else {
            (self.foot_mm[0] + (height_mm - self.foot_mm[1]) / self.slope).min(self.outer_mm)
        }
    }
}

/// A straight move, seen from above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    pub(crate) from: Point,
    /// The direction in the XY plane.
    pub(crate) heading: [f64; 2],
    /// The length in that plane, and the rise over it.
    pub(crate) run_mm: f64,
    pub(crate) rise_mm: f64,
    /// Rise over run. It is zero for an upright move too.
    slope: f64,
}

impl Chord {
    pub(crate) fn new(from: Point, to: Point) -> Self {
        let step = [to[0] - from[0], to[1] - from[1]];
        let run_mm = step[0].hypot(step[1]);
        let (heading, run_mm) = if run_mm > 1e-9 {
            (step.map(|mm| mm / run_mm), run_mm)
        } else {
            ([1.0, 0.0], 0.0)
        };
        let rise_mm = to[2] - from[2];
        Self {
            from,
            heading,
            run_mm,
            rise_mm,
            slope: if run_mm > 0.0 { rise_mm / run_mm } else { 0.0 },
        }
    }

    pub(crate) fn lowest_mm(&self) -> f64 {
        self.from[2] + self.rise_mm.min(0.0)
    }

    /// How far a point lies along the move and to its left.
    #[inline]
    pub(crate) fn local(&self, [x_mm, y_mm]: [f64; 2]) -> [f64; 2] {
        let (x_mm, y_mm) = (x_mm - self.from[0], y_mm - self.from[1]);
        [
            x_mm * self.heading[0] + y_mm * self.heading[1],
            y_mm * self.heading[0] - x_mm * self.heading[1],
        ]
    }

    /// The square of the least distance from the tool's axis to a point in [local](Self::local) coordinates.
    #[inline]
    pub(crate) fn distance_mm2(&self, [along_mm, left_mm]: [f64; 2]) -> f64 {
        (along_mm - self.on_move_mm(along_mm)).powi(2) + left_mm * left_mm
    }

    /// The lowest that the cutter's surface comes over a point which it passes at `distance_mm`.
    #[inline(always)]
    pub(crate) fn floor_mm(
        &self,
        cutter: &Cutter,
        [along_mm, left_mm]: [f64; 2],
        distance_mm: f64,
    ) -> f64 {
        if self.slope == 0.0 {
            return self.lowest_mm() + cutter.height_mm(distance_mm);
        }
        // The point is under the cutter from the nearest approach to where it leaves the rim on the low side.
        let reach_mm = (cutter.outer_mm.powi(2) - left_mm * left_mm)
            .max(0.0)
            .sqrt();
        let low_end_mm = self.on_move_mm(along_mm - reach_mm.copysign(self.slope));
        let tip_mm = |at_mm: f64| self.from[2] + self.slope * at_mm;
        if cutter.is_flat() {
            return tip_mm(low_end_mm);
        }
        least([self.on_move_mm(along_mm), low_end_mm], |at_mm| {
            tip_mm(at_mm)
                + cutter.height_mm(((along_mm - at_mm).powi(2) + left_mm * left_mm).sqrt())
        })
    }

    /// The nearest distance along the move that lies between its ends.
    #[inline]
    fn on_move_mm(&self, along_mm: f64) -> f64 {
        along_mm.max(0.0).min(self.run_mm)
    }
}

/// The least value of a convex function, by golden section.
#[inline(never)]
fn least([mut a, mut b]: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let at_ends = value(a).min(value(b));
    let mut inner = a + GOLDEN * (b - a);
    let mut lowest = value(inner);
    for _ in 0..12 {
        let other = a + b - inner;
        let other_value = value(other);
        if other_value < lowest {
            (b, inner, lowest) = (inner, other, other_value);
        } else {
            (a, b) = (b, other);
        }
    }
    lowest.min(at_ends)
}
