//! Constrained minimisation of a black box over a few coordinates, each from zero to its width.
//!
//! A coarse grid finds the basins. From the best points of the grid and from the box's corners,
//! sequential linear programming then walks to a local optimum, through feasible points only
//! once it has found one. There are no random numbers, and the answer is always a point that was
//! evaluated, never an interpolation.

mod descent;
mod edge;
mod simplex;

use std::cmp::Ordering;

/// Grid levels per coordinate, by the number of coordinates.
const LEVELS: [usize; 5] = [1, 49, 17, 8, 5];
/// How many well-separated grid points start a descent.
const GRID_STARTS: usize = 6;

/// What the black box says of a point.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub(crate) objective: f64,
    /// One for each constraint, which holds where this is at most zero.
    pub(crate) excess: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Point {
    pub(crate) x: Vec<f64>,
    /// The objective, then the excess of each constraint.
    values: Vec<f64>,
}

impl Point {
    fn violation(&self) -> f64 {
        self.values[1..].iter().fold(
            0.0,
            |worst, &excess| if excess > worst { excess } else { worst },
        )
    }

    /// Better points sort first: by violation, then by objective.
    fn rank(&self, other: &Self) -> Ordering {
        self.violation()
            .total_cmp(&other.violation())
            .then(self.values[0].total_cmp(&other.values[0]))
    }
}

/// The function to minimise, with `None` where it has no value.
type BlackBox<'a> = &'a dyn Fn(&[f64]) -> Option<Sample>;

pub(crate) struct Solver<'a> {
    widths: Vec<f64>,
    sample: BlackBox<'a>,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(widths: Vec<f64>, sample: BlackBox<'a>) -> Self {
        Self { widths, sample }
    }

    pub(crate) fn point(&self, x: Vec<f64>) -> Option<Point> {
        let Sample { objective, excess } = (self.sample)(&x)?;
        let values: Vec<_> = std::iter::once(objective).chain(excess).collect();
        values
            .iter()
            .all(|value| value.is_finite())
            .then_some(Point { x, values })
    }

    /// The best feasible point, or else the least infeasible; `None` if no point has a value.
    pub(crate) fn global(&self) -> Option<Point> {
        let mut grid = self.grid(LEVELS[self.widths.len()]);
        grid.sort_by(Point::rank);
        let mut starts: Vec<Point> = Vec::new();
        for point in grid {
            if starts.len() < GRID_STARTS
                && starts.iter().all(|start| self.are_apart(start, &point))
            {
                starts.push(point);
            }
        }
        // The corners reach feasible slivers that fall between the grid's points.
        starts.extend(self.grid(2));
        starts
            .into_iter()
            .map(|start| self.descend(start))
            .min_by(Point::rank)
    }

    fn grid(&self, levels: usize) -> Vec<Point> {
        let at = |mut index: usize| {
            let coordinate = |width: &f64| {
                let level = index % levels;
                index /= levels;
                width * (level as f64 / (levels - 1) as f64)
            };
            self.point(self.widths.iter().map(coordinate).collect())
        };
        (0..levels.pow(self.widths.len() as u32))
            .filter_map(at)
            .collect()
    }

    fn are_apart(&self, a: &Point, b: &Point) -> bool {
        self.widths
            .iter()
            .enumerate()
            .any(|(i, width)| (a.x[i] - b.x[i]).abs() > 0.15 * width)
    }
}

/// `x` moved along one axis.
fn moved(x: &[f64], axis: usize, distance: f64) -> Vec<f64> {
    let mut x = x.to_vec();
    x[axis] += distance;
    x
}
