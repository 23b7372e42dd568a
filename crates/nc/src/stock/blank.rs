//! The stock before any cut.

use std::io::Cursor;

use crate::{Motion, Point, Program};

/// A box, or any solid that is seen whole from above.
#[derive(Clone, Debug, PartialEq)]
pub struct Blank {
    /// The lowest and the highest corner of the box around it.
    pub corners: [Point; 2],
    /// Empty for a box.
    pub(super) triangles: Vec<[Point; 3]>,
}

fn bounds(points: impl Iterator<Item = Point>) -> Option<[Point; 2]> {
    points
        .map(|point| [point; 2])
        .reduce(|[low, high], [point, _]| {
            [
                [0, 1, 2].map(|axis| low[axis].min(point[axis])),
                [0, 1, 2].map(|axis| high[axis].max(point[axis])),
            ]
        })
}

impl Blank {
    /// Whether its box lies under a point of the XY plane.
    pub(crate) fn is_under(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (self.corners[0][axis]..=self.corners[1][axis]).contains(&point[axis]))
    }

    /// The box between two opposite corners; `None` if it has no volume.
    pub fn of_box(corners: [Point; 2]) -> Option<Self> {
        let corners = bounds(corners.into_iter())?;
        (0..3)
            .all(|axis| {
                corners[0][axis] < corners[1][axis] && corners[1][axis] - corners[0][axis] < 1e7
            })
            .then(|| Self {
                corners,
                triangles: Vec::new(),
            })
    }

    /// The solid of an STL file, whose unit is `unit_mm`. All below its upper surface counts as filled.
    pub fn of_stl(mut bytes: &[u8], unit_mm: f64) -> Result<Self, String> {
        let mut triangles = Vec::new();
        for triangle in stl_io::create_stl_reader(&mut Cursor::new(&mut bytes))
            .map_err(|error| error.to_string())?
        {
            triangles.push(
                triangle
                    .map_err(|error| error.to_string())?
                    .vertices
                    .map(|vertex| [0, 1, 2].map(|axis| f64::from(vertex[axis]) * unit_mm)),
            );
        }
        let corners = bounds(triangles.iter().flatten().copied()).filter(|_| {
            triangles
                .as_flattened()
                .as_flattened()
                .iter()
                .all(|mm| mm.is_finite())
        });
        Ok(Self {
            triangles,
            ..corners.and_then(Self::of_box).ok_or("it holds no solid")?
        })
    }

    /// A guess: as wide as a tool of `radius_mm` reaches. Its top is at z 0 if the tool goes below that, and
    /// else at the highest level cut.
    pub fn around(program: &Program, radius_mm: f64) -> Option<Self> {
        let [low, high] = reach(program)?;
        // Some posts retract and link at a feed, so a level that is reached from below is no cut.
        let (mut highest_level_mm, mut has_risen) = (None::<f64>, false);
        for step in &program.moves {
            let ([x, y, z], to) = (step.path.from, step.path.to);
            has_risen = if to[2] == z { has_risen } else { to[2] > z };
            if step.motion == Motion::Feed && !has_risen && [x, y] != to[..2] {
                highest_level_mm = Some(highest_level_mm.map_or(z, |mm| mm.max(z)));
            }
        }
        let top_mm = if low[2] < 0.0 {
            0.0
        } else {
            highest_level_mm
                .filter(|&level| level > low[2])
                .unwrap_or(high[2])
        };
        Self::of_box([
            [low[0] - radius_mm, low[1] - radius_mm, low[2] - 1.0],
            [high[0] + radius_mm, high[1] + radius_mm, top_mm],
        ])
    }
}

/// The box around the feed moves.
pub(crate) fn reach(program: &Program) -> Option<[Point; 2]> {
    let points = program
        .feed_moves()
        .filter(|step| !step.is_away[1])
        .flat_map(|step| {
            let count = step.path.chords(0.05).min(64);
            (usize::from(step.is_away[0]) * count..=count)
                .map(move |index| step.path.at(index as f64 / count as f64))
        });
    bounds(points)
}
