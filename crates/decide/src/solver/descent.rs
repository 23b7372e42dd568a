//! Sequential linear programming in a trust region.

use super::edge::Edge;
use super::simplex::{Plane, minimax_step};
use super::{Point, Solver, moved};

/// The finite-difference step: well above the noise of a model that iterates to a tolerance.
const PROBE: f64 = 1e-5;
/// Steps aim this far inside each constraint, so that rounding leaves them feasible.
const INSIDE: f64 = 1e-11;
const FIRST_RADIUS: f64 = 0.25;
const LAST_RADIUS: f64 = 1e-7;
const MOST_STEPS: usize = 200;

/// One plane for each of a point's values.
type Tangents = Vec<Plane>;

enum Step {
    Better(Point),
    /// The planes promised a gain that was not there.
    Worse(Point),
    /// It fell where the function has no value.
    OffTheEdge,
    NoGainInSight,
}

impl Solver<'_> {
    /// A local optimum that ranks no worse than `here`.
    pub(crate) fn descend(&self, mut here: Point) -> Point {
        let mut radius = FIRST_RADIUS;
        // The tangents here, then those at failed steps. The latter reveal a kink, such as the
        // knee of a torque curve, so that the next step can follow it.
        let mut bundle = vec![self.tangents(&here, &here.x)];
        let mut near_edge = false;
        for _ in 0..MOST_STEPS {
            let edge = if near_edge {
                self.edge_near(&here.x, radius)
            } else {
                None
            };
            match self.step(&here, &bundle, edge.as_ref(), radius) {
                Step::Better(next) => {
                    let length = here
                        .x
                        .iter()
                        .zip(&next.x)
                        .map(|(a, b)| (a - b).abs())
                        .fold(0.0, f64::max);
                    radius = (2.0 * length).clamp(radius / 2.0, 2.0);
                    here = next;
                    bundle = vec![self.tangents(&here, &here.x)];
                }
                Step::Worse(trial) => {
                    bundle.truncate(3);
                    bundle.insert(1, self.cuts(&trial, &here));
                    radius /= 2.0;
                }
                Step::OffTheEdge if !near_edge => near_edge = true,
                Step::NoGainInSight if bundle.len() == 1 => break,
                Step::OffTheEdge | Step::NoGainInSight => {
                    bundle.truncate(1);
                    radius /= 4.0;
                }
            }
            if radius < LAST_RADIUS {
                break;
            }
        }
        here
    }

    /// The tangent planes at `point`, as functions of the step from `origin`.
    fn tangents(&self, point: &Point, origin: &[f64]) -> Tangents {
        let mut planes: Tangents = point
            .values
            .iter()
            .map(|&value| Plane {
                value,
                slopes: Vec::new(),
            })
            .collect();
        for (axis, &width) in self.widths.iter().enumerate() {
            let inward = if point.x[axis] < width / 2.0 {
                PROBE
            } else {
                -PROBE
            };
            let probe = |step| Some((step, self.point(moved(&point.x, axis, step))?));
            let probed = probe(inward).or_else(|| probe(-inward));
            for (i, plane) in planes.iter_mut().enumerate() {
                let slope = probed.as_ref().map_or(0.0, |(step, near)| {
                    (near.values[i] - point.values[i]) / step
                });
                plane.slopes.push(slope);
                plane.value += slope * (origin[axis] - point.x[axis]);
            }
        }
        planes
    }

    /// The tangents at a failed step, lowered where they would pass above the values at `here`.
    fn cuts(&self, trial: &Point, here: &Point) -> Tangents {
        let mut planes = self.tangents(trial, &here.x);
        for (plane, value) in planes.iter_mut().zip(&here.values) {
            plane.value = value - (value - plane.value).abs();
        }
        planes
    }

    /// From a feasible point, lowers the objective; from any other, the greatest excess.
    fn step(&self, here: &Point, bundle: &[Tangents], edge: Option<&Edge>, radius: f64) -> Step {
        let feasible = here.violation() == 0.0;
        let level = if feasible {
            here.values[0]
        } else {
            here.violation()
        };
        let room = |(x, width): (&f64, &f64)| [(-x).max(-radius), (width - x).min(radius)];
        let bounds: Vec<_> = here.x.iter().zip(&self.widths).map(room).collect();
        // How much higher each constraint proved than its planes. Raising them by that and
        // solving again bends the step along a curved constraint.
        let mut lift = vec![INSIDE; here.values.len()];
        let mut outcome = Step::NoGainInSight;
        for _ in 0..4 {
            let (mut goals, mut walls) = (
                Vec::new(),
                Vec::from_iter(edge.map(|edge| edge.plane.clone())),
            );
            for (i, plane) in bundle.iter().flat_map(|planes| planes.iter().enumerate()) {
                match (feasible, i) {
                    (true, 0) => goals.push(plane.raised(-level)),
                    (true, _) => walls.push(plane.raised(lift[i])),
                    (false, 0) => {}
                    (false, _) => goals.push(plane.raised(lift[i] - level)),
                }
            }
            let Some(step) = minimax_step(&goals, &walls, &bounds, radius) else {
                break;
            };
            let promised = -goals
                .iter()
                .map(|goal| goal.at(&step))
                .fold(f64::MIN, f64::max);
            if promised < 1e-12 {
                break;
            }
            let Some(trial) = self.land(here, &step, edge) else {
                return Step::OffTheEdge;
            };
            let gained = level
                - if feasible {
                    trial.values[0]
                } else {
                    trial.violation()
                };
            let now_feasible = trial.violation() == 0.0;
            let enough = gained > 0.1 * promised;
            let better = if feasible {
                now_feasible && enough
            } else {
                now_feasible || enough
            };
            if better {
                return Step::Better(trial);
            }
            for (i, lift) in lift.iter_mut().enumerate() {
                let expected = bundle
                    .iter()
                    .map(|planes| planes[i].at(&step))
                    .fold(f64::MIN, f64::max);
                *lift = lift.max(1.1 * (trial.values[i] - expected) + INSIDE);
            }
            outcome = Step::Worse(trial);
            if now_feasible {
                break;
            }
        }
        outcome
    }

    /// The point at the end of a step, drawn back over the edge if it has just crossed it.
    fn land(&self, here: &Point, step: &[f64], edge: Option<&Edge>) -> Option<Point> {
        let into_box = |x: Vec<f64>| {
            x.iter()
                .zip(&self.widths)
                .map(|(x, &width)| x.clamp(0.0, width))
                .collect::<Vec<_>>()
        };
        let x = into_box(here.x.iter().zip(step).map(|(x, step)| x + step).collect());
        self.point(x.clone())
            .or_else(|| self.point(into_box(self.back_from(edge?, &x)?)))
    }
}
