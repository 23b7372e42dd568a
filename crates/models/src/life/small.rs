//! Linear algebra in five unknowns, on the stack.

use super::bounds::Inequality;

pub(super) const N: usize = 5;
pub(super) type Vector = [f64; N];
pub(super) type Matrix = [Vector; N];

/// Two ends for each of H, M, N0 and L.
const MOST_INEQUALITIES: usize = 8;

/// How far past a bound a solution may lie through rounding, in the scaled coefficients.
pub(super) const ON_BOUND: f64 = 1e-10;

pub(super) fn dot(a: &Vector, b: &Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4]
}

/// a + factor·b
pub(super) fn add_scaled(a: &Vector, factor: f64, b: &Vector) -> Vector {
    std::array::from_fn(|i| a[i] + factor * b[i])
}

/// L of the leading block of a positive definite matrix, L·Lᵀ.
pub(super) struct Cholesky {
    lower: Matrix,
    size: usize,
}

impl Cholesky {
    /// `None` if a pivot falls below `least_pivot` times its diagonal entry.
    pub(super) fn new(mut lower: Matrix, size: usize, least_pivot: f64) -> Option<Self> {
        for i in 0..size {
            for j in 0..=i {
                let rest = lower[i][j] - (0..j).map(|k| lower[i][k] * lower[j][k]).sum::<f64>();
                if j < i {
                    lower[i][j] = rest / lower[j][j];
                } else if rest > least_pivot * lower[i][i] {
                    lower[i][i] = rest.sqrt();
                } else {
                    return None;
                }
            }
        }
        Some(Self { lower, size })
    }

    fn solve(&self, mut x: Vector) -> Vector {
        let Self { lower, size } = self;
        for i in 0..*size {
            x[i] = (x[i] - (0..i).map(|k| lower[i][k] * x[k]).sum::<f64>()) / lower[i][i];
        }
        for i in (0..*size).rev() {
            x[i] = (x[i] - (i + 1..*size).map(|k| lower[k][i] * x[k]).sum::<f64>()) / lower[i][i];
        }
        x
    }
}

/// Solves a square system by elimination with partial pivoting; `None` if it is singular.
pub(super) fn solve(mut matrix: Matrix, mut x: Vector) -> Option<Vector> {
    for i in 0..N {
        let pivot = (i..N).max_by(|&a, &b| matrix[a][i].abs().total_cmp(&matrix[b][i].abs()))?;
        if matrix[pivot][i].abs() < 1e-9 {
            return None;
        }
        matrix.swap(i, pivot);
        x.swap(i, pivot);
        for below in i + 1..N {
            let factor = matrix[below][i] / matrix[i][i];
            matrix[below] = add_scaled(&matrix[below], -factor, &matrix[i]);
            x[below] -= factor * x[i];
        }
    }
    for i in (0..N).rev() {
        x[i] = (x[i] - (i + 1..N).map(|k| matrix[i][k] * x[k]).sum::<f64>()) / matrix[i][i];
    }
    Some(x)
}

/// The step d from `from` that minimises ½dᵀGd + gᵀd within `region`.
///
/// The program is convex and has at most eight inequalities, so sets of them are held as
/// equalities in turn until one meets the Karush-Kuhn-Tucker conditions. `active` is a bit set: the
/// set to try first on entry, and the set that held on return.
pub(super) fn bounded_step(
    hessian: &Cholesky,
    gradient: &Vector,
    from: &Vector,
    region: &[Inequality],
    active: &mut u32,
) -> Option<Vector> {
    let free_step = hessian.solve(gradient.map(|part| -part));
    let free_end = add_scaled(from, 1.0, &free_step);
    let mut pushes = [[0.0; N]; MOST_INEQUALITIES];
    for (push, inequality) in pushes.iter_mut().zip(region) {
        *push = hessian.solve(inequality.normal);
    }
    let step_holding = |set: u32| {
        let mut held = [0; N];
        let members = (0..region.len()).filter(|index| set >> index & 1 == 1);
        let size = held
            .iter_mut()
            .zip(members)
            .map(|(slot, index)| *slot = index)
            .count();
        let (mut coupling, mut shortfall) = ([[0.0; N]; N], [0.0; N]);
        for i in 0..size {
            let inequality = &region[held[i]];
            shortfall[i] = inequality.least - dot(&inequality.normal, &free_end);
            for j in 0..=i {
                coupling[i][j] = dot(&inequality.normal, &pushes[held[j]]);
            }
        }
        let multipliers = Cholesky::new(coupling, size, 1e-13)?.solve(shortfall);
        let step = (0..size).fold(free_step, |step, i| {
            add_scaled(&step, multipliers[i], &pushes[held[i]])
        });
        (multipliers.iter().all(|&multiplier| multiplier >= 0.0)
            && within(region, &add_scaled(from, 1.0, &step)))
        .then_some(step)
    };
    let sets = std::iter::once(*active)
        .chain(0..1 << region.len())
        .filter(|set| (set.count_ones() as usize) < N);
    let (set, step) = sets
        .into_iter()
        .find_map(|set| Some((set, step_holding(set)?)))?;
    *active = set;
    Some(step)
}

pub(super) fn within(region: &[Inequality], point: &Vector) -> bool {
    region
        .iter()
        .all(|inequality| dot(&inequality.normal, point) >= inequality.least - ON_BOUND)
}

/// Steps `chosen`, ascending indices below `count`, to the next combination; false after the last.
pub(super) fn next_combination(chosen: &mut [usize], count: usize) -> bool {
    let size = chosen.len();
    let Some(slot) = (0..size)
        .rev()
        .find(|&slot| chosen[slot] + size < count + slot)
    else {
        return false;
    };
    let first = chosen[slot] + 1;
    for (offset, index) in chosen[slot..].iter_mut().enumerate() {
        *index = first + offset;
    }
    true
}
