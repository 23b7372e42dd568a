//! QR in flat memory: any number of rows is compressed to a triangle with the same least-squares
//! solutions, from which any choice of columns can be solved.

use chipload_core::algebra::Basis;

/// Rows are gathered in blocks of this many between factorisations.
const BLOCK_ROWS: usize = 2048;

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
    /// Its columns, with none chosen yet.
    pub(crate) fn basis(&self) -> Basis {
        let RowCompressor { values, width, .. } = &self.0;
        let column = |index| values.iter().skip(index).step_by(*width).copied().collect();
        Basis::new((0..*width).map(column).collect())
    }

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

#[cfg(test)]
mod tests {
    use chipload_core::algebra::dot;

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
        let mut basis = compressor.finish().basis();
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
