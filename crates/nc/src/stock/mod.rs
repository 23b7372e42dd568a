//! The stock as a map of heights.
//!
//! A grid alone would place a wall only to within a cell. So each node also remembers the move that cut
//! it and the move that passed nearest beside it. Between nodes, the height comes from the exact surfaces
//! of those moves.

mod blank;

use std::f64::consts::TAU;

use crate::cutter::Chord;
use crate::{Cutter, Point};
pub use blank::Blank;
pub(crate) use blank::reach;

/// Heights that differ by less than this are the same.
const SAME_MM: f32 = 1e-4;
/// A rapid move collides if it goes this far into the stock.
const GRAZE_MM: f64 = 0.03;
const NONE: u32 = u32::MAX;
/// Distances from a wall are kept in this many parts of a cell. They stop at two cells, which is clear of all cells at a node.
const PARTS: f64 = 32_768.0;
/// A later sweep beside a node replaces one that is nearer by no more than this many parts.
const AS_NEAR: u16 = 64;

#[derive(Clone, Copy)]
struct Node {
    height_mm: f32,
    /// The sweep that cut it to this height and, of several, the one that covers it by the widest margin.
    cut_by: u32,
    /// The sweep below it that came nearest.
    beside: u32,
    inside: u16,
    outside: u16,
}

impl Node {
    /// Whether a sweep that comes down to this height can change nothing here: the node is lower, or it is
    /// as low and far from any wall.
    fn is_clear_of(&self, lowest_mm: f32) -> bool {
        let margin_mm = if self.inside == u16::MAX {
            -SAME_MM
        } else {
            SAME_MM
        };
        self.height_mm + margin_mm < lowest_mm
    }
}

pub(crate) struct Stock<'a> {
    blank: &'a Blank,
    origin_mm: [f64; 2],
    cell_mm: f64,
    /// The nodes along x and y.
    size: [usize; 2],
    nodes: Vec<Node>,
    /// The heights before any cut, if the blank is no box.
    uncut_mm: Vec<f32>,
    sweeps: Vec<(Chord, &'a Cutter)>,
}

impl<'a> Stock<'a> {
    /// The part of `blank` within `region`.
    pub(crate) fn new(blank: &'a Blank, region: [[f64; 2]; 2], cell_mm: f64) -> Self {
        let size = [0, 1]
            .map(|axis| ((region[1][axis] - region[0][axis]).max(0.0) / cell_mm) as usize + 2);
        let level_mm = blank.corners[usize::from(blank.triangles.is_empty())][2] as f32;
        let nodes = vec![
            Node {
                height_mm: level_mm,
                cut_by: NONE,
                beside: NONE,
                inside: 0,
                outside: u16::MAX
            };
            size[0] * size[1]
        ];
        let mut stock = Self {
            blank,
            origin_mm: region[0],
            cell_mm,
            size,
            nodes,
            uncut_mm: Vec::new(),
            sweeps: Vec::new(),
        };
        if !blank.triangles.is_empty() {
            blank
                .triangles
                .iter()
                .for_each(|triangle| stock.raise_to(triangle));
            stock.uncut_mm = stock.nodes.iter().map(|node| node.height_mm).collect();
        }
        stock
    }

    pub(crate) fn top_mm(&self) -> f64 {
        self.blank.corners[1][2]
    }

    pub(crate) fn bottom_mm(&self) -> f64 {
        self.blank.corners[0][2]
    }

    fn place_mm(&self, axis: usize, index: usize) -> f64 {
        self.origin_mm[axis] + index as f64 * self.cell_mm
    }

    /// The nodes of an axis from `low_mm` to `high_mm`.
    fn within(&self, axis: usize, low_mm: f64, high_mm: f64) -> std::ops::Range<usize> {
        let [low, high] = [low_mm, high_mm].map(|mm| (mm - self.origin_mm[axis]) / self.cell_mm);
        (low.ceil() as usize).min(self.size[axis])..((high + 1.0) as usize).min(self.size[axis])
    }

    fn raise_to(&mut self, [a, b, c]: &[[f64; 3]; 3]) {
        let cross = |p: &[f64], q: &[f64], r: &[f64]| {
            (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
        };
        let (area, [columns, rows]) = (
            cross(a, b, c),
            [0, 1].map(|axis| {
                self.within(
                    axis,
                    a[axis].min(b[axis]).min(c[axis]) - 1e-6,
                    a[axis].max(b[axis]).max(c[axis]) + 1e-6,
                )
            }),
        );
        for (row, column) in rows
            .flat_map(|row| columns.clone().map(move |column| (row, column)))
            .take_while(|_| area != 0.0)
        {
            let point = [self.place_mm(0, column), self.place_mm(1, row)];
            let shares = [
                cross(&point, b, c),
                cross(a, &point, c),
                cross(a, b, &point),
            ]
            .map(|part| part / area);
            if shares.iter().all(|&share| share >= -1e-9) {
                let node = &mut self.nodes[row * self.size[0] + column];
                node.height_mm = node
                    .height_mm
                    .max((shares[0] * a[2] + shares[1] * b[2] + shares[2] * c[2]) as f32);
            }
        }
    }

    /// Takes away what the cutter sweeps. Returns whether that was more than a graze.
    pub(crate) fn cut(&mut self, chord: Chord, cutter: &'a Cutter) -> bool {
        let (lowest_mm, bottom_mm, id) = (
            chord.lowest_mm(),
            self.bottom_mm(),
            self.sweeps.len() as u32,
        );
        let (reach_mm, parts_per_mm) = (cutter.outer_mm + 1.5 * self.cell_mm, PARTS / self.cell_mm);
        let (mut is_remembered, mut has_cut) = (false, false);
        let ends_mm = [
            chord.from[1],
            chord.from[1] + chord.heading[1] * chord.run_mm,
        ];
        let rows = self.within(
            1,
            ends_mm[0].min(ends_mm[1]) - reach_mm,
            ends_mm[0].max(ends_mm[1]) + reach_mm,
        );
        for row in rows.take_while(|_| lowest_mm < self.blank.corners[1][2]) {
            let y_mm = self.place_mm(1, row);
            let [low_mm, high_mm] = span_of_row(&chord, y_mm, reach_mm);
            let columns = self.within(0, low_mm, high_mm);
            let nodes = &mut self.nodes[row * self.size[0]..]
                [columns.start..columns.end.max(columns.start)];
            for (node, column) in nodes.iter_mut().zip(columns.start as u32..) {
                let height_mm = node.height_mm;
                if node.is_clear_of(lowest_mm as f32) {
                    continue;
                }
                let point = [self.origin_mm[0] + f64::from(column) * self.cell_mm, y_mm];
                let local = chord.local(point);
                let distance_mm2 = chord.distance_mm2(local);
                let distance_mm = distance_mm2.sqrt();
                let margin = (cutter.outer_mm - distance_mm) * parts_per_mm;
                if distance_mm2 > cutter.outer_mm.powi(2) {
                    if (-margin) as u16 <= node.outside.saturating_add(AS_NEAR)
                        && height_mm - SAME_MM > lowest_mm as f32
                    {
                        (node.beside, node.outside, is_remembered) = (id, (-margin) as u16, true);
                    }
                    continue;
                }
                if height_mm + SAME_MM < (lowest_mm + cutter.height_mm(distance_mm)) as f32 {
                    continue;
                }
                let floor_mm = chord.floor_mm(cutter, local, distance_mm);
                has_cut = has_cut
                    || (f64::from(height_mm) - floor_mm.max(bottom_mm) > GRAZE_MM
                        && cutter.outer_mm - distance_mm > GRAZE_MM
                        && self.blank.is_under(point));
                let floor_mm = floor_mm as f32;
                if floor_mm < height_mm - SAME_MM
                    || (floor_mm <= height_mm + SAME_MM && margin as u16 > node.inside)
                {
                    (node.height_mm, node.cut_by, node.inside, is_remembered) =
                        (floor_mm.min(height_mm), id, margin as u16, true);
                }
            }
        }
        self.sweeps.extend(is_remembered.then_some((chord, cutter)));
        has_cut
    }

    /// The four nodes around a point.
    fn corners(&self, point: [f64; 2]) -> Option<[usize; 4]> {
        let [column, row] = [0, 1].map(|axis| (point[axis] - self.origin_mm[axis]) / self.cell_mm);
        let is_inside = column >= 0.0
            && row >= 0.0
            && (column as usize) < self.size[0] - 1
            && (row as usize) < self.size[1] - 1;
        is_inside
            .then(|| row as usize * self.size[0] + column as usize)
            .map(|first| {
                [
                    first,
                    first + 1,
                    first + self.size[0],
                    first + self.size[0] + 1,
                ]
            })
    }

    /// The height of the stock at a point; its bottom where there is none. A height that is surely
    /// below `above_mm` is not worked out exactly.
    pub(crate) fn height_mm(&self, point: [f64; 2], above_mm: f64) -> f64 {
        if !self.blank.is_under(point) {
            return self.bottom_mm();
        }
        let Some(corners) = self.corners(point) else {
            return self.top_mm();
        };
        let nodes = corners.map(|index| &self.nodes[index]);
        let (low, high) = nodes
            .iter()
            .fold((f32::MAX, f32::MIN), |(low, high), node| {
                (low.min(node.height_mm), high.max(node.height_mm))
            });
        let (mut height_mm, mut last) = (f64::from(high), NONE);
        if high - low > SAME_MM && height_mm > above_mm {
            for id in nodes
                .map(|node| node.cut_by)
                .into_iter()
                .chain(nodes.map(|node| node.beside))
            {
                let Some((chord, cutter)) = self
                    .sweeps
                    .get(id as usize)
                    .filter(|(chord, _)| id != last && chord.lowest_mm() < height_mm)
                else {
                    continue;
                };
                let local = chord.local(point);
                let distance_mm2 = chord.distance_mm2(local);
                if distance_mm2 <= cutter.outer_mm.powi(2) {
                    height_mm = height_mm.min(chord.floor_mm(cutter, local, distance_mm2.sqrt()));
                }
                if height_mm <= above_mm {
                    break;
                }
                last = id;
            }
        }
        height_mm.max(self.bottom_mm())
    }

    fn stands_above(&self, point: [f64; 2], level_mm: f64) -> bool {
        self.blank.is_under(point) && self.height_mm(point, level_mm) > level_mm + GRAZE_MM
    }

    /// Whether stock stands above a level ring around `centre`.
    pub(crate) fn reaches_ring(&self, [x_mm, y_mm, z_mm]: Point, radius_mm: f64) -> bool {
        const POINTS: u32 = 16;
        z_mm < self.top_mm()
            && (0..POINTS).any(|index| {
                let (sin, cos) = (TAU * f64::from(index) / f64::from(POINTS)).sin_cos();
                self.stands_above([x_mm + radius_mm * cos, y_mm + radius_mm * sin], z_mm)
            })
    }

    /// Whether a tip is over the blank, and lower than the stock somewhere around it.
    pub(crate) fn encloses(&self, tip: Point) -> bool {
        let [low, high] = self.blank.corners;
        let widest_mm = (high[0] - low[0]).hypot(high[1] - low[1]);
        let mut radii_mm = std::iter::successors(Some(self.cell_mm), |mm| Some(1.2 * mm))
            .take_while(|&mm| mm < widest_mm);
        self.blank.is_under([tip[0], tip[1]]) && radii_mm.any(|mm| self.reaches_ring(tip, mm))
    }

    /// The volume that has been cut away. A cell with a wall or a slope in it is sampled on a Fibonacci lattice.
    pub(crate) fn removed_mm3(&self) -> f64 {
        let mut total_mm = 0.0;
        for (row, column) in (0..self.size[1] - 1)
            .flat_map(|row| (0..self.size[0] - 1).map(move |column| (row, column)))
        {
            let at = |[x, y]: [f64; 2]| {
                [
                    self.place_mm(0, column) + x * self.cell_mm,
                    self.place_mm(1, row) + y * self.cell_mm,
                ]
            };
            let Some(corners) = self.corners(at([0.5; 2])).filter(|corners| {
                corners
                    .iter()
                    .any(|&index| self.nodes[index].cut_by != NONE)
            }) else {
                continue;
            };
            let uncut_mm = corners
                .iter()
                .filter_map(|&index| self.uncut_mm.get(index))
                .map(|&mm| f64::from(mm))
                .reduce(f64::max)
                .unwrap_or(self.top_mm());
            let heights = corners.map(|index| self.nodes[index].height_mm);
            let step_mm = heights
                .iter()
                .map(|height| (height - heights[0]).abs())
                .fold(0.0, f32::max);
            let (count, stride) =
                if f64::from(step_mm) > 0.5 * self.cell_mm || !self.blank.is_under(at([1.0; 2])) {
                    (34, 21)
                } else if step_mm > SAME_MM {
                    (5, 3)
                } else {
                    (1, 0)
                };
            let points = (0..count).map(|index| {
                at([index, index * stride % count]
                    .map(|part| (f64::from(part) + 0.5) / f64::from(count)))
            });
            total_mm += points
                .filter(|&point| self.blank.is_under(point))
                .map(|point| uncut_mm - self.height_mm(point, f64::MIN))
                .sum::<f64>()
                / f64::from(count);
        }
        total_mm * self.cell_mm.powi(2)
    }
}

/// The x from which to which a row of nodes may lie within `reach_mm` of a chord.
fn span_of_row(chord: &Chord, y_mm: f64, reach_mm: f64) -> [f64; 2] {
    let along = |y_mm: f64| ((y_mm - chord.from[1]) / chord.heading[1]).clamp(0.0, chord.run_mm);
    let ends = if chord.heading[1].abs() < 1e-9 {
        [0.0, chord.run_mm]
    } else {
        [along(y_mm - reach_mm), along(y_mm + reach_mm)]
    };
    let [xs, ys] = [0, 1].map(|axis| ends.map(|mm| chord.from[axis] + mm * chord.heading[axis]));
    let nearest_mm = y_mm - y_mm.clamp(ys[0].min(ys[1]), ys[0].max(ys[1]));
    let half_mm = (reach_mm.powi(2) - nearest_mm.powi(2)).max(0.0).sqrt();
    [xs[0].min(xs[1]) - half_mm, xs[0].max(xs[1]) + half_mm]
}
