//! Values on a grid, and their isolines by marching triangles.

use std::collections::BTreeMap;

use crate::Point;
use crate::axis::extent;

/// Values on a rectangular grid. One that is not finite leaves a hole.
#[derive(Clone, Debug)]
pub struct Surface {
    pub(crate) xs: Vec<f64>,
    pub(crate) ys: Vec<f64>,
    /// Row by row, x changing fastest.
    pub(crate) values: Vec<f64>,
}

/// The two grid nodes between which an isoline passes, the lower first.
type Edge = (usize, usize);

impl Surface {
    /// The surface with `values` at rising `xs` and `ys`, x changing fastest. Missing values are holes.
    pub fn new(xs: &[f64], ys: &[f64], values: impl IntoIterator<Item = f64>) -> Self {
        let values = values
            .into_iter()
            .chain(std::iter::repeat(f64::NAN))
            .take(xs.len() * ys.len());
        Self {
            xs: xs.to_vec(),
            ys: ys.to_vec(),
            values: values.collect(),
        }
    }

    /// The least and the greatest value.
    pub fn range(&self) -> Option<(f64, f64)> {
        extent(self.values.iter().copied())
    }

    /// This surface with its grid moved to pixels, where straight lines are drawn.
    pub(crate) fn placed(&self, x: impl Fn(f64) -> f64, y: impl Fn(f64) -> f64) -> Self {
        let (xs, ys) = (
            self.xs.iter().copied().map(x),
            self.ys.iter().copied().map(y),
        );
        Self {
            xs: xs.collect(),
            ys: ys.collect(),
            values: self.values.clone(),
        }
    }

    /// The lines on which the surface equals `level`.
    pub(crate) fn isolines(&self, level: f64) -> Vec<Vec<Point>> {
        let mut neighbours: BTreeMap<Edge, Vec<Edge>> = BTreeMap::new();
        for nodes in self.triangles() {
            let mut crossed = sides(nodes)
                .filter(|&side| self.crosses(side, level))
                .map(|(a, b)| (a.min(b), a.max(b)));
            if let (Some(one), Some(other)) = (crossed.next(), crossed.next()) {
                neighbours.entry(one).or_default().push(other);
                neighbours.entry(other).or_default().push(one);
            }
        }
        // Open lines are followed from an end; what is then left is closed loops.
        let mut starts: Vec<Edge> = neighbours.keys().copied().collect();
        starts.sort_by_key(|edge| neighbours[edge].len());
        let mut lines = Vec::new();
        for start in starts {
            let mut edges = vec![start];
            while let Some(next) = neighbours.remove(&edges[edges.len() - 1]) {
                let closes = |edge: &Edge| *edge == start && edges.len() > 2;
                let onward = next
                    .into_iter()
                    .find(|edge| neighbours.contains_key(edge) || closes(edge));
                edges.extend(onward);
            }
            if edges.len() > 1 {
                lines.push(
                    edges
                        .into_iter()
                        .map(|edge| self.crossing(edge, level))
                        .collect(),
                );
            }
        }
        lines
    }

    /// Polygons that together cover where the surface is not negative.
    pub(crate) fn non_negative_parts(&self) -> Vec<Vec<Point>> {
        let inside = |node: usize| self.values[node] >= 0.0;
        let mut parts: Vec<Vec<Point>> = Vec::new();
        let mut last_whole = None;
        for corners @ [first, ..] in self.cells() {
            if corners.into_iter().all(inside) {
                let outline = corners.map(|node| self.position(node));
                // Whole cells in a row become one rectangle, which keeps the file small.
                match parts
                    .last_mut()
                    .filter(|_| last_whole.is_some_and(|last| last + 1 == first))
                {
                    Some(run) => run[1..3].copy_from_slice(&outline[1..3]),
                    None => parts.push(outline.to_vec()),
                }
                last_whole = Some(first);
                continue;
            }
            for nodes in self
                .halves(corners)
                .filter(|nodes| nodes.iter().any(|&node| inside(node)))
            {
                let outline = sides(nodes).flat_map(|side| {
                    let corner = inside(side.0).then(|| self.position(side.0));
                    corner
                        .into_iter()
                        .chain(self.crosses(side, 0.0).then(|| self.crossing(side, 0.0)))
                });
                parts.push(outline.collect());
            }
        }
        parts
    }

    fn cells(&self) -> impl Iterator<Item = [usize; 4]> {
        let width = self.xs.len();
        let firsts = (0..self.values.len().saturating_sub(width))
            .filter(move |node| (node + 1) % width != 0);
        firsts.map(move |node| [node, node + 1, node + 1 + width, node + width])
    }

    fn halves(&self, [a, b, c, d]: [usize; 4]) -> impl Iterator<Item = [usize; 3]> {
        [[a, b, c], [a, c, d]]
            .into_iter()
            .filter(|nodes| nodes.iter().all(|&node| self.values[node].is_finite()))
    }

    fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.cells().flat_map(|corners| self.halves(corners))
    }

    fn position(&self, node: usize) -> Point {
        (self.xs[node % self.xs.len()], self.ys[node / self.xs.len()])
    }

    fn crosses(&self, (a, b): Edge, level: f64) -> bool {
        (self.values[a] >= level) != (self.values[b] >= level)
    }

    /// Positive values are interpolated by ratio, which is exact for a power law on log axes.
    fn crossing(&self, (a, b): Edge, level: f64) -> Point {
        let (from, to) = (self.values[a], self.values[b]);
        let share = match from > 0.0 && to > 0.0 {
            true => (level / from).ln() / (to / from).ln(),
            false => (level - from) / (to - from),
        };
        let (start, end) = (self.position(a), self.position(b));
        (
            start.0 + share * (end.0 - start.0),
            start.1 + share * (end.1 - start.1),
        )
    }
}

fn sides([a, b, c]: [usize; 3]) -> impl Iterator<Item = Edge> {
    [(a, b), (b, c), (c, a)].into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 1 − x² − y², which is zero on the unit circle.
    fn dome() -> Surface {
        let steps: Vec<f64> = (-20..=20).map(|step| f64::from(step) * 0.07).collect();
        let values = steps
            .iter()
            .flat_map(|y| steps.iter().map(move |x| 1.0 - x * x - y * y));
        Surface::new(&steps, &steps, values)
    }

    #[test]
    fn the_isoline_of_a_dome_is_one_closed_circle() {
        let lines = dome().isolines(0.0);
        assert_eq!(lines.len(), 1);
        assert_eq!(lines[0].first(), lines[0].last());
        assert!(
            lines[0]
                .iter()
                .all(|(x, y)| (x.hypot(*y) - 1.0).abs() < 2e-3)
        );
    }

    #[test]
    fn the_region_inside_it_has_area_pi() {
        let area = |part: &Vec<Point>| -> f64 {
            part.iter()
                .zip(part.iter().cycle().skip(1))
                .map(|(a, b)| (a.0 * b.1 - b.0 * a.1) / 2.0)
                .sum()
        };
        let total: f64 = dome().non_negative_parts().iter().map(area).sum();
        assert!((total - std::f64::consts::PI).abs() < 0.01, "{total}");
    }
}
