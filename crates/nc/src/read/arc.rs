//! Arcs and helices, by their centre or their radius.

use super::Fault;
use super::block::Block;
use super::control::{Control, FARTHEST_MM};
use crate::path::in_plane;
use crate::{Motion, Path};

const MOST_TURNS: f64 = 1000.0;

impl Control {
    pub(super) fn run_arc(&mut self, block: &Block, is_clockwise: bool) -> Fault {
        let (plane, to, unit_mm) = (self.modes.plane, self.target(block), self.modes.unit_mm);
        let (start, end) = (in_plane(self.position, plane), in_plane(to, plane));
        let centre = match block.get(b'R') {
            Some(radius) => centre_by_radius(start, end, radius * unit_mm, is_clockwise)?,
            None if !block.has_any(b"IJK") => {
                return Err("the arc has neither a centre nor a radius".to_owned());
            }
            None => [0, 1].map(|index| {
                let axis = plane[index] as usize;
                let is_incremental =
                    block.is_incremental[3 + axis].unwrap_or(!self.modes.has_absolute_centres);
                let origin_mm = if is_incremental {
                    start[index]
                } else {
                    self.offset_mm(axis)
                };
                block
                    .get(b'I' + plane[index])
                    .map_or(start[index], |value| origin_mm + value * unit_mm)
            }),
        };
        let turns = block.get(b'P').unwrap_or(1.0).round();
        if !(1.0..=MOST_TURNS).contains(&turns) {
            return Err(format!("an arc may have from 1 to {MOST_TURNS} turns"));
        }
        let path = Path::arc(self.position, to, plane, centre, is_clockwise, turns - 1.0);
        match path.radii_mm() {
            Some([start_mm, end_mm])
                if !(1e-6..FARTHEST_MM * 10.0).contains(&start_mm)
                    || (end_mm - start_mm).abs() > (0.002 * start_mm).clamp(0.05, 0.5) =>
            {
                Err(format!(
                    "the arc starts at a radius of {start_mm:.3} mm and ends at {end_mm:.3} mm. If its I, J and K are absolute, the program must say so with G90.1"
                ))
            }
            _ => self.travel(Motion::Feed, path, block),
        }
    }
}

/// A positive radius gives the arc of at most half a turn, and a negative one the longer arc.
fn centre_by_radius(
    start: [f64; 2],
    end: [f64; 2],
    radius_mm: f64,
    is_clockwise: bool,
) -> Fault<[f64; 2]> {
    let half = [0, 1].map(|index| 0.5 * (end[index] - start[index]));
    let half_mm = half[0].hypot(half[1]);
    if half_mm < 1e-9 || half_mm > radius_mm.abs() + 0.02 {
        return Err("no arc of this radius joins the two points".to_owned());
    }
    let to_left = (radius_mm.powi(2) / half_mm.powi(2) - 1.0).max(0.0).sqrt()
        * if is_clockwise == (radius_mm > 0.0) {
            -1.0
        } else {
            1.0
        };
    Ok([
        start[0] + half[0] - to_left * half[1],
        start[1] + half[1] + to_left * half[0],
    ])
}
