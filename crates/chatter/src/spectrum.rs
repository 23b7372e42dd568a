//! The largest size of a linear map's eigenvalues, by Arnoldi's method.
//!
//! Only that size is needed, so no eigenvalue is computed: the Schur-Cohn test bisects it on the
//! characteristic polynomial. That takes a tenth of the time of a general eigenvalue routine.

use chipload_core::algebra::{accumulate, dot};

const FIRST_CHECK: usize = 6;
const STEPS_PER_CHECK: usize = 3;
const MOST_STEPS: usize = 60;

/// Whether every root lies within `radius`. The coefficients run from the constant up.
fn has_roots_within(polynomial: &[f64], radius: f64) -> bool {
    let (mut scaled, mut power) = ([0.0; MOST_STEPS + 1], 1.0);
    for (scaled, coefficient) in scaled.iter_mut().zip(polynomial) {
        *scaled = coefficient * power;
        power *= radius;
    }
    let mut rest = &mut scaled[..polynomial.len()];
    while let [first, .., last] = *rest {
        let (reflection, degree) = (first / last, rest.len() - 1);
        if reflection.is_nan() || reflection.abs() >= 1.0 {
            return false;
        }
        for low in 0..=degree / 2 {
            let (a, b) = (rest[low], rest[degree - low]);
            (rest[low], rest[degree - low]) = (a - reflection * b, b - reflection * a);
        }
        rest = &mut rest[1..];
    }
    true
}

/// ln of the size of the largest root, which is sought within ±6.
fn ln_largest_root(polynomial: &[f64], tolerance: f64) -> f64 {
    let (mut low, mut high) = (-6.0_f64, 6.0_f64);
    while high - low > 0.25 * tolerance + 0.002 * low.abs().min(high.abs()) {
        let middle = low.midpoint(high);
        *if has_roots_within(polynomial, middle.exp()) {
            &mut high
        } else {
            &mut low
        } = middle;
    }
    low.midpoint(high)
}

/// ln of the spectral radius of `map`, which works in place on `size` numbers. Near zero it is found to about `tolerance`.
pub(crate) fn ln_radius(size: usize, map: impl Fn(&mut [f64]), tolerance: f64) -> f64 {
    // Any start will do that has a part along every eigenvector.
    let mut vector: Vec<f64> = (1..=size)
        .map(|index| (0.618_033_988_75 * (index * index) as f64).fract() - 0.5)
        .collect();
    map(&mut vector);
    let (mut basis, mut lengths) = (Vec::with_capacity(size * 4 * FIRST_CHECK), Vec::new());
    // The characteristic polynomial of each leading part of the Hessenberg matrix.
    let mut polynomials = vec![vec![1.0]];
    let (mut length, mut earlier) = (dot(&vector, &vector).sqrt(), f64::MAX);
    loop {
        vector.iter_mut().for_each(|value| *value /= length);
        basis.extend_from_slice(&vector);
        lengths.push(length);
        map(&mut vector);
        let (steps, before) = (lengths.len(), dot(&vector, &vector).sqrt());
        let mut polynomial = [&[0.0], &polynomials[steps - 1][..]].concat();
        let mut below_diagonal = 1.0;
        for (index, known) in basis.chunks_exact(size).enumerate().rev() {
            let component = dot(known, &vector);
            accumulate(&mut vector, -component, known);
            accumulate(
                &mut polynomial[..=index],
                -component * below_diagonal,
                &polynomials[index],
            );
            below_diagonal *= lengths[index];
        }
        length = dot(&vector, &vector).sqrt();
        let is_last = steps >= size.min(MOST_STEPS) || length.is_nan() || length <= 1e-9 * before;
        if is_last || (steps >= FIRST_CHECK && steps.is_multiple_of(STEPS_PER_CHECK)) {
            let estimate = ln_largest_root(&polynomial, tolerance);
            if is_last || (estimate - earlier).abs() < tolerance + 0.02 * estimate.abs() {
                return estimate;
            }
            earlier = estimate;
        }
        polynomials.push(polynomial);
    }
}
