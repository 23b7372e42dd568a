//! QR in flat memory: any number of rows is compressed to a triangle with the same least-squares
//! solutions, from which any choice of columns can be solved.

use crate::least_squares::{accumulate, dot};

/// Rows are gathered in blocks of this many between factorisations.
const BLOCK_ROWS: usize = 2048;

/// A column with less than this share of its length outside the chosen columns adds nothing to them.
const DEPENDENT: f64 = 1e-9;

/// Rows of `width` values each, one after another. The last value of a row is the response.
#[derive(Clone)]
pub(crate) struct RowCompressor {
    width: usize,
    values: Vec<f64>,
}

/// R of the QR factorisation of [columns | response], row after row.
pub(crate) struct Triangle(RowCompressor);

impl RowCompressor {
    pub(crate) fn new(columns: usize) -> Self {
        Self {
            width: columns + 1,
            values: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, columns: &[f64], response: f64) {
        self.values.extend_from_slice(columns);
        self.values.push(response);
        if self.values.len() >= self.width * (self.width + BLOCK_ROWS) {
            self.compress();
        }
    }

    fn compress(&mut self) {
        #[cfg(not(feature = "lapack"))]
        use faer_triangle as triangle;
        #[cfg(feature = "lapack")]
        use lapack_triangle as triangle;
        if self.values.len() > self.width * self.width {
            self.values = triangle(&self.values, self.width);
        }
    }

    pub(crate) fn finish(mut self) -> Triangle {
        self.compress();
        Triangle(self)
    }
}

impl Triangle {
    /// The triangle of the rows of both.
    pub(crate) fn joined(&self, other: &Self) -> Self {
        RowCompressor {
            width: self.0.width,
            values: [&self.0.values[..], &other.0.values[..]].concat(),
        }
        .finish()
    }

    /// The sum of squared residuals of the rows, given coefficients for some of the columns.
    pub(crate) fn squared_error(&self, columns: &[usize], coefficients: &[f64]) -> f64 {
        let width = self.0.width;
        let residual = |row: &[f64]| {
            columns
                .iter()
                .zip(coefficients)
                .map(|(&column, value)| row[column] * value)
                .sum::<f64>()
                - row[width - 1]
        };
        self.0
            .values
            .chunks(width)
            .map(|row| residual(row).powi(2))
            .sum()
    }
}

/// R, square, of a matrix with more rows than columns; both row after row.
#[cfg(any(test, not(feature = "lapack")))]
fn faer_triangle(values: &[f64], width: usize) -> Vec<f64> {
    // faer is built without threads: a second one would change the last bits.
    let qr = faer::MatRef::from_row_major_slice(values, values.len() / width, width).qr();
    let r = qr.thin_R();
    (0..width * width)
        .map(|index| r[(index / width, index % width)])
        .collect()
}

/// As [`faer_triangle`], on the system's LAPACK.
#[cfg(feature = "lapack")]
fn lapack_triangle(values: &[f64], width: usize) -> Vec<f64> {
    use ndarray::{Array2, ShapeBuilder};
    use ndarray_linalg::QRInto;
    let matrix = Array2::from_shape_fn((values.len() / width, width).f(), |(row, column)| {
        values[row * width + column]
    });
    let (_, r) = matrix
        .qr_into()
        .expect("LAPACK's QR fails only on invalid dimensions");
    r.iter().copied().collect()
}

/// A growing choice of a triangle's columns, kept orthogonal by modified Gram-Schmidt.
pub(crate) struct Basis {
    /// What the chosen columns leave of every column, and last of the response.
    remainders: Vec<Vec<f64>>,
    lengths: Vec<f64>,
    chosen: Vec<usize>,
    /// For each chosen direction, every column's component along it.
    components: Vec<Vec<f64>>,
}

impl Basis {
    pub(crate) fn new(Triangle(rows): &Triangle) -> Self {
        let column = |index| {
            rows.values
                .iter()
                .skip(index)
                .step_by(rows.width)
                .copied()
                .collect()
        };
        let remainders: Vec<Vec<f64>> = (0..rows.width).map(column).collect();
        let lengths = remainders
            .iter()
            .map(|column| dot(column, column).sqrt())
            .collect();
        Self {
            remainders,
            lengths,
            chosen: Vec::new(),
            components: Vec::new(),
        }
    }

    pub(crate) fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// The share of a column's length that the chosen columns cannot express.
    pub(crate) fn novelty(&self, column: usize) -> f64 {
        dot(&self.remainders[column], &self.remainders[column]).sqrt()
            / self.lengths[column].max(f64::MIN_POSITIVE)
    }

    /// How much adding this column would lower the sum of squared residuals.
    pub(crate) fn gain(&self, column: usize) -> f64 {
        let (column, response) = (
            &self.remainders[column],
            &self.remainders[self.remainders.len() - 1],
        );
        dot(column, response).powi(2) / dot(column, column)
    }

    /// Adds a column, unless it depends on those already chosen.
    pub(crate) fn add(&mut self, column: usize) -> bool {
        let novelty = self.novelty(column);
        if novelty.is_nan() || novelty < DEPENDENT {
            return false;
        }
        let length = novelty * self.lengths[column];
        let direction: Vec<f64> = self.remainders[column]
            .iter()
            .map(|value| value / length)
            .collect();
        let remove = |remainder: &mut Vec<f64>| {
            let component = dot(remainder, &direction);
            accumulate(remainder, -component, &direction);
            component
        };
        self.components
            .push(self.remainders.iter_mut().map(remove).collect());
        self.chosen.push(column);
        true
    }

    /// The least-squares coefficients of the chosen columns, in the order of choosing.
    pub(crate) fn coefficients(&self) -> Vec<f64> {
        self.back_substitute(
            self.components
                .iter()
                .map(|row| row[row.len() - 1])
                .collect(),
        )
    }

    /// (AᵀA)⁻¹ = R⁻¹·R⁻ᵀ over the chosen columns.
    pub(crate) fn unit_covariance(&self) -> Vec<Vec<f64>> {
        let size = self.chosen.len();
        let inverse: Vec<_> = (0..size)
            .map(|k| self.back_substitute((0..size).map(|i| f64::from(i == k)).collect()))
            .collect();
        (0..size)
            .map(|i| {
                (0..size)
                    .map(|j| inverse.iter().map(|column| column[i] * column[j]).sum())
                    .collect()
            })
            .collect()
    }

    fn back_substitute(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.components.iter().enumerate().rev() {
            let known: f64 = (i + 1..values.len())
                .map(|k| row[self.chosen[k]] * values[k])
                .sum();
            values[i] = (values[i] - known) / row[self.chosen[i]];
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(index: usize) -> [f64; 3] {
        [1.0, (index as f64).sin(), (index as f64 * 0.37).cos()]
    }

    #[test]
    fn many_blocks_give_the_exact_solution_in_flat_memory() {
        let mut compressor = RowCompressor::new(3);
        for index in 0..5 * BLOCK_ROWS {
            compressor.push(&row(index), dot(&row(index), &[2.0, -3.0, 0.5]));
            assert!(compressor.values.len() <= 4 * (BLOCK_ROWS + 4));
        }
        let mut basis = Basis::new(&compressor.finish());
        assert!([2, 0, 1].into_iter().all(|column| basis.add(column)) && !basis.add(0));
        for (found, expected) in basis.coefficients().iter().zip([0.5, 2.0, -3.0]) {
            assert!((found - expected).abs() < 1e-12);
        }
    }

    /// R is unique up to the sign of each row.
    #[cfg(feature = "lapack")]
    #[test]
    fn lapack_and_faer_agree() {
        let width = 57;
        let values: Vec<f64> = (0..500 * width)
            .map(|index| ((index * index) as f64).sin())
            .collect();
        let (ours, theirs) = (
            faer_triangle(&values, width),
            lapack_triangle(&values, width),
        );
        assert_eq!(ours.len(), theirs.len());
        for (index, (ours, theirs)) in ours.chunks(width).zip(theirs.chunks(width)).enumerate() {
            let sign = (ours[index] * theirs[index]).signum();
            assert!(
                ours.iter()
                    .zip(theirs)
                    .all(|(a, b)| (a - sign * b).abs() < 1e-10),
                "row {index}"
            );
        }
    }
}
