//! Sums of products, and least squares by modified Gram-Schmidt.

/// Four running sums, so that the compiler can use vector instructions without changing the result.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a_chunks, a_rest), (b_chunks, b_rest)) =
        (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sums = [
            sums[0] + a[0] * b[0],
            sums[1] + a[1] * b[1],
            sums[2] + a[2] * b[2],
            sums[3] + a[3] * b[3],
        ];
    }
    (sums[0] + sums[2])
        + (sums[1] + sums[3])
        + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// target += factor·source
#[inline]
pub fn accumulate(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// A column with less than this share of its length outside the chosen columns adds nothing to them.
const DEPENDENT: f64 = 1e-9;

/// A growing choice of columns, kept orthogonal by modified Gram-Schmidt.
pub struct Basis {
    /// What the chosen columns leave of every column, and last of the response.
    remainders: Vec<Vec<f64>>,
    lengths: Vec<f64>,
    chosen: Vec<usize>,
    /// For each chosen direction, every column's component along it.
    components: Vec<Vec<f64>>,
}

impl Basis {
    /// Starts with none of the columns chosen. The last of them is the response.
    pub fn new(remainders: Vec<Vec<f64>>) -> Self {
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

    /// The columns chosen so far, in order.
    pub fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// The share of a column's length that the chosen columns cannot express.
    pub fn novelty(&self, column: usize) -> f64 {
        dot(&self.remainders[column], &self.remainders[column]).sqrt()
            / self.lengths[column].max(f64::MIN_POSITIVE)
    }

    /// How much adding this column would lower the sum of squared residuals.
    pub fn gain(&self, column: usize) -> f64 {
        let (column, response) = (
            &self.remainders[column],
            &self.remainders[self.remainders.len() - 1],
        );
        dot(column, response).powi(2) / dot(column, column)
    }

    /// Adds a column, unless it depends on those already chosen.
    pub fn add(&mut self, column: usize) -> bool {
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
    pub fn coefficients(&self) -> Vec<f64> {
        self.back_substitute(
            self.components
                .iter()
                .map(|row| row[row.len() - 1])
                .collect(),
        )
    }

    /// (AᵀA)⁻¹ = R⁻¹·R⁻ᵀ over the chosen columns.
    pub fn unit_covariance(&self) -> Vec<Vec<f64>> {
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
