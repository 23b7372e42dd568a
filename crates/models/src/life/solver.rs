//! Minimises a fit's objective over a convex region, with no starting values.
//!
//! Every law is linear in its coefficients, so `log-speed` is a convex quadratic program and is
//! solved outright. The other objectives descend from its answer by bounded Newton steps. Where
//! they can have several minima, the descent is repeated from the best of the models that pass
//! exactly through a few tests and bounds.

use chipload_core::algebra::dot;

use super::bounded_step::{bounded_step, within};
use super::bounds::Inequality;
use super::small::{Cholesky, Matrix, N, Vector, add_scaled, next_combination, solve};
use crate::names::named_enum;

/// With more tests than this the minima merge, and one descent is enough.
const MOST_TESTS_TO_RESTART: usize = 40;
/// Exact models are drawn through this many of the best-fitted tests.
const TESTS_FOR_RESTARTS: usize = 12;
const RESTARTS: usize = 6;
const MOST_STEPS: usize = 400;
/// |e| is minimised as √(e² + μ²), with μ falling through these values.
const SMOOTHING: [f64; 7] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

named_enum! {
    /// What a fit minimises.
    #[derive(Default)]
    Objective, "an objective" {
        /// Σ ln²(model speed / test speed)
        #[default]
        LogSpeed = "log-speed",
        /// Σ (model speed − test speed)²
        Speed = "speed",
        /// Σ |model speed / test speed − 1|
        MeanError = "mean-error",
        /// Σ ln²(model life / test life)
        LogLife = "log-life",
    }
}

/// One test in scaled variables: ln vc ≈ coefficients · [1, u, w, z, u·z].
pub(super) struct Row {
    pub(super) basis: Vector,
    pub(super) ln_vc: f64,
    pub(super) vc: f64,
}

impl Row {
    fn residual(&self, coefficients: &Vector) -> f64 {
        dot(&self.basis, coefficients) - self.ln_vc
    }

    /// −∂ ln vc/∂z
    pub(super) fn exponent(&self, coefficients: &Vector) -> f64 {
        -coefficients[3] - coefficients[4] * self.basis[1]
    }
}

/// An objective, and the smoothing μ of `mean-error`.
#[derive(Clone, Copy)]
struct Loss(Objective, f64);

impl Loss {
    fn value(self, row: &Row, coefficients: &Vector) -> f64 {
        let residual = row.residual(coefficients);
        match self.0 {
            Objective::LogSpeed => 0.5 * residual * residual,
            Objective::Speed => 0.5 * (row.vc * residual.exp_m1()).powi(2),
            Objective::MeanError => (residual.exp_m1().powi(2) + self.1 * self.1).sqrt(),
            Objective::LogLife => 0.5 * (residual / row.exponent(coefficients)).powi(2),
        }
    }

    /// A direction d with the loss's slope and a positive curvature along it: the row adds
    /// slope·d to the gradient and curvature·d·dᵀ to the Hessian.
    fn derivatives(self, row: &Row, coefficients: &Vector) -> (Vector, f64, f64) {
        let residual = row.residual(coefficients);
        match self.0 {
            Objective::LogSpeed => (row.basis, residual, 1.0),
            Objective::Speed => {
                let model = row.vc * residual.exp();
                (
                    row.basis,
                    model * (model - row.vc),
                    model * (2.0 * model - row.vc).max(0.2 * model),
                )
            }
            Objective::MeanError => {
                let (error, ratio) = (residual.exp_m1(), residual.exp());
                let size = (error * error + self.1 * self.1).sqrt();
                let slope = ratio * error / size;
                (
                    row.basis,
                    slope,
                    (ratio * self.1 / size).powi(2) / size + slope.max(0.01),
                )
            }
            Objective::LogLife => {
                let exponent = row.exponent(coefficients);
                let error = residual / exponent;
                let direction = add_scaled(&row.basis, error, &[0.0, 0.0, 0.0, 1.0, row.basis[1]]);
                (direction.map(|part| part / exponent), error, 1.0)
            }
        }
    }
}

pub(super) struct Problem<'a> {
    pub(super) rows: &'a [Row],
    /// The coefficients that the law has. The others have zero basis and stay zero.
    pub(super) used: [bool; N],
    pub(super) region: &'a [Inequality],
}

impl Problem<'_> {
    /// The best coefficients and their loss; `None` if the rows do not determine them.
    pub(super) fn minimise(&self, objective: Objective) -> Option<(Vector, f64)> {
        let (origin, convex) = ([0.0; N], Loss(Objective::LogSpeed, 0.0));
        let (hessian, gradient) = self.expand(convex, &origin);
        let mut active = 0;
        let start = bounded_step(
            &Cholesky::new(hessian, N, 1e-11)?,
            &gradient,
            &origin,
            self.region,
            &mut active,
        )?;
        let exact = Loss(objective, 0.0);
        let scored = |point: Vector| (point, self.total(exact, &point));
        let mut best = scored(self.settle(objective, start, &SMOOTHING, active));
        if self.may_have_other_minima(objective, &best.0) {
            for vertex in self.best_vertices(exact, &best.0) {
                for candidate in [
                    vertex,
                    self.settle(objective, vertex, &SMOOTHING[3..], active),
                ]
                .map(scored)
                {
                    if candidate.1 < best.1 || best.1.is_nan() {
                        best = candidate;
                    }
                }
            }
        }
        best.1.is_finite().then_some(best)
    }

    fn total(&self, loss: Loss, point: &Vector) -> f64 {
        self.rows.iter().map(|row| loss.value(row, point)).sum()
    }

    /// The lower triangle of the Hessian, and the gradient.
    fn expand(&self, loss: Loss, point: &Vector) -> (Matrix, Vector) {
        let (mut hessian, mut gradient) = ([[0.0; N]; N], [0.0; N]);
        for row in self.rows {
            let (direction, slope, curvature) = loss.derivatives(row, point);
            gradient = add_scaled(&gradient, slope, &direction);
            for (line, part) in hessian.iter_mut().zip(direction) {
                *line = add_scaled(line, curvature * part, &direction);
            }
        }
        for unused in (0..N).filter(|&index| !self.used[index]) {
            (hessian[unused], gradient[unused]) = ([0.0; N], 0.0);
            hessian.iter_mut().for_each(|line| line[unused] = 0.0);
            hessian[unused][unused] = 1.0;
        }
        (hessian, gradient)
    }

    fn settle(
        &self,
        objective: Objective,
        start: Vector,
        smoothing: &[f64],
        mut active: u32,
    ) -> Vector {
        let stages = if objective == Objective::MeanError {
            smoothing
        } else {
            &[0.0]
        };
        stages.iter().fold(start, |point, &mu| {
            self.descend(Loss(objective, mu), point, &mut active)
        })
    }

    /// Bounded Newton steps, each halved until it lowers the loss.
    fn descend(&self, loss: Loss, mut point: Vector, active: &mut u32) -> Vector {
        let mut value = self.total(loss, &point);
        for _ in 0..MOST_STEPS {
            let (hessian, gradient) = self.expand(loss, &point);
            let step = Cholesky::new(hessian, N, 1e-15)
                .and_then(|hessian| bounded_step(&hessian, &gradient, &point, self.region, active));
            let Some(step) = step else { break };
            let promised = -dot(&gradient, &step);
            if promised <= 1e-13 * value || dot(&step, &step) < 1e-26 {
                break;
            }
            let lower = std::iter::successors(Some(1.0), |length| Some(length / 2.0))
                .take(40)
                .find_map(|length| {
                    let trial = add_scaled(&point, length, &step);
                    let trial_value = self.total(loss, &trial);
                    (trial_value < value - 0.1 * length * promised).then_some((trial, trial_value))
                });
            let Some(lower) = lower else { break };
            (point, value) = lower;
        }
        point
    }

    /// `speed` is convex while each model speed is above half the test's, so only a gross misfit
    /// can give it a second minimum.
    fn may_have_other_minima(&self, objective: Objective, point: &Vector) -> bool {
        let misfit = self
            .rows
            .iter()
            .map(|row| row.residual(point).abs())
            .fold(0.0, f64::max);
        self.rows.len() <= MOST_TESTS_TO_RESTART
            && match objective {
                Objective::LogSpeed => false,
                Objective::Speed => misfit > 0.4,
                Objective::MeanError | Objective::LogLife => misfit > 1e-12,
            }
    }

    /// The lowest of the points in the region that meet as many tests and bounds exactly as there
    /// are coefficients.
    fn best_vertices(&self, loss: Loss, near: &Vector) -> Vec<Vector> {
        let mut rows: Vec<&Row> = self.rows.iter().collect();
        rows.sort_by(|a, b| a.residual(near).abs().total_cmp(&b.residual(near).abs()));
        let tests = rows
            .iter()
            .take(TESTS_FOR_RESTARTS)
            .map(|row| (row.basis, row.ln_vc));
        let planes: Vec<_> = tests
            .chain(self.region.iter().map(|bound| (bound.normal, bound.least)))
            .collect();
        let slots: Vec<usize> = (0..N).filter(|&index| self.used[index]).collect();
        let mut chosen: Vec<usize> = (0..slots.len()).collect();
        let mut best: Vec<(Vector, f64)> = Vec::with_capacity(RESTARTS + 1);
        loop {
            let mut matrix: Matrix =
                std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
            let mut right = [0.0; N];
            for (&slot, &plane) in slots.iter().zip(&chosen) {
                (matrix[slot], right[slot]) = planes[plane];
            }
            if let Some(vertex) = solve(matrix, right).filter(|vertex| within(self.region, vertex))
            {
                let value = self.total(loss, &vertex);
                if value.is_finite() {
                    best.insert(
                        best.partition_point(|other| other.1 <= value),
                        (vertex, value),
                    );
                    best.truncate(RESTARTS);
                }
            }
            if !next_combination(&mut chosen, planes.len()) {
                return best.into_iter().map(|(vertex, _)| vertex).collect();
            }
        }
    }
}
