//! Linear algebra in five unknowns, on the stack.

pub(super) const N: usize = 5;
pub(super) type Vector = [f64; N];
pub(super) type Matrix = [Vector; N];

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

    pub(super) fn solve(&self, mut x: Vector) -> Vector {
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
