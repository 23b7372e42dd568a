//! The way of one move: a line, or an arc that may rise as a helix.

use std::f64::consts::TAU;

/// x, y and z.
pub type Point = [f64; 3];

/// The two axes of a plane, in the order in which a positive angle turns, and the axis across it.
pub(crate) type Plane = [u8; 3];
pub(crate) const XY: Plane = [0, 1, 2];
pub(crate) const ZX: Plane = [2, 0, 1];
pub(crate) const YZ: Plane = [1, 2, 0];

/// A line or an arc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Path {
    /// Where it starts.
    pub from: Point,
    /// Where it ends.
    pub to: Point,
    pub(crate) arc: Option<Arc>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub(crate) plane: Plane,
    pub(crate) centre: [f64; 2],
    /// Positive if it turns counter-clockwise.
    pub(crate) sweep_rad: f64,
}

pub(crate) fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

pub(crate) fn in_plane(point: Point, plane: Plane) -> [f64; 2] {
    [point[plane[0] as usize], point[plane[1] as usize]]
}

impl Arc {
    /// The radius and the angle of `point`.
    fn polar(&self, point: Point) -> (f64, f64) {
        let [u, v] = in_plane(point, self.plane);
        let (u, v) = (u - self.centre[0], v - self.centre[1]);
        (u.hypot(v), v.atan2(u))
    }
}

impl Path {
    pub(crate) fn line(from: Point, to: Point) -> Self {
        Self {
            from,
            to,
            arc: None,
        }
    }

    /// An arc that ends where it starts is a full circle. `more_turns` adds whole ones.
    pub(crate) fn arc(
        from: Point,
        to: Point,
        plane: Plane,
        centre: [f64; 2],
        is_clockwise: bool,
        more_turns: f64,
    ) -> Self {
        let mut arc = Arc {
            plane,
            centre,
            sweep_rad: 0.0,
        };
        let sign = if is_clockwise { -1.0 } else { 1.0 };
        let turned_rad = (sign * (arc.polar(to).1 - arc.polar(from).1)).rem_euclid(TAU);
        arc.sweep_rad =
            sign * (if turned_rad < 1e-9 { TAU } else { turned_rad } + TAU * more_turns);
        Self {
            from,
            to,
            arc: Some(arc),
        }
    }

    /// The radii of an arc at its start and its end, which rounding makes differ.
    pub(crate) fn radii_mm(&self) -> Option<[f64; 2]> {
        self.arc
            .map(|arc| [self.from, self.to].map(|end| arc.polar(end).0))
    }

    /// Its length.
    pub fn length_mm(&self) -> f64 {
        let step = |axis: usize| self.to[axis] - self.from[axis];
        match self.arc.zip(self.radii_mm()) {
            Some((arc, [start, end])) => {
                (arc.sweep_rad * start.midpoint(end)).hypot(step(arc.plane[2] as usize))
            }
            None => step(0).hypot(step(1)).hypot(step(2)),
        }
    }

    /// The point at this share of its length.
    pub fn at(&self, share: f64) -> Point {
        let mut point = between(self.from, self.to, share);
        if let Some(arc) = self.arc {
            let ((start_mm, start_rad), (end_mm, _)) = (arc.polar(self.from), arc.polar(self.to));
            let (radius_mm, (sin, cos)) = (
                start_mm + share * (end_mm - start_mm),
                (start_rad + share * arc.sweep_rad).sin_cos(),
            );
            point[arc.plane[0] as usize] = arc.centre[0] + radius_mm * cos;
            point[arc.plane[1] as usize] = arc.centre[1] + radius_mm * sin;
        }
        point
    }

    /// How many equal chords stay within `tolerance_mm` of it: the sagitta of a chord over the angle a is r·a²/8.
    pub(crate) fn chords(&self, tolerance_mm: f64) -> usize {
        const WIDEST_RAD: f64 = 0.2;
        let of_arc = |(arc, radii): (Arc, [f64; 2])| {
            (arc.sweep_rad.abs() / (8.0 * tolerance_mm / radii[0]).sqrt().min(WIDEST_RAD)).ceil()
                as usize
        };
        self.arc.zip(self.radii_mm()).map_or(1, of_arc).max(1)
    }
}
