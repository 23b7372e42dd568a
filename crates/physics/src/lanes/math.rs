//! Elementary functions as short series, good to about 10⁻¹⁰ and the same on every machine.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use super::{Lanes, Register};

/// 2⁵²: a whole number added to it stands in the low bits of the sum.
const SHIFTER: f64 = 4_503_599_627_370_496.0;
const EXPONENT_BIAS: f64 = 1023.0;

/// signᵏ/(first + step·k)! for k = 0, 1, …
const fn inverse_factorials<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut k, mut n, mut term) = (0, 0, 1.0);
    while k < N {
        while n < first + step * k {
            n += 1;
            term /= n as f64;
        }
        terms[k] = term;
        term *= sign;
        k += 1;
    }
    terms
}

/// signᵏ/(2k + 1) for k = 0, 1, …
const fn inverse_odds<const N: usize>(sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut k, mut numerator) = (0, 1.0);
    while k < N {
        terms[k] = numerator / (2 * k + 1) as f64;
        numerator *= sign;
        k += 1;
    }
    terms
}

impl<R: Register> Lanes<R> {
    /// c₀ + c₁·x + c₂·x² + …
    #[inline(always)]
    pub(crate) fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let mut sum = self.splat(coefficients[N - 1]);
        for k in (0..N - 1).rev() {
            sum = sum * self + coefficients[k];
        }
        sum
    }

    /// eˣ = 2ᵏ·eʳ, with k whole and |r| ≤ ½·ln 2. Saturates at |x| = 700.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let x = self.clamp(-700.0, 700.0);
        let shifted = x * LOG2_E + (SHIFTER + EXPONENT_BIAS);
        let rest = x - (shifted - (SHIFTER + EXPONENT_BIAS)) * LN_2;
        rest.polynomial(&const { inverse_factorials::<11>(0, 1, 1.0) })
            * Self(shifted.0.low_bits_to_exponent())
    }

    /// ln x = k·ln 2 + 2·atanh((m − 1)/(m + 1)), with x = 2ᵏ·m and m near 1. For x > 0.
    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        let shifted = Self((self * SQRT_2).0.exponent_to_low_bits(SHIFTER));
        let power_of_two = Self(shifted.0.low_bits_to_exponent());
        let ratio = (self - power_of_two) / (self + power_of_two);
        let series = ratio
            .squared()
            .polynomial(&const { inverse_odds::<7>(1.0) });
        (shifted - (SHIFTER + EXPONENT_BIAS)) * LN_2 + 2.0 * ratio * series
    }

    /// (sin x, cos x), for |x| ≤ π/2.
    #[inline(always)]
    pub(crate) fn sin_cos(self) -> (Self, Self) {
        let square = self.squared();
        (
            self * square.polynomial(&const { inverse_factorials::<8>(1, 2, -1.0) }),
            square.polynomial(&const { inverse_factorials::<8>(0, 2, -1.0) }),
        )
    }

    /// acos x = 8·atan t, with t reached by halving the angle three times. Clamps x to ±1.
    #[inline(always)]
    pub(crate) fn acos(self) -> Self {
        let x = self.clamp(-1.0, 1.0);
        let tan_quarter = (1.0 - x).sqrt() / (SQRT_2 + (1.0 + x).sqrt());
        let tan_eighth = tan_quarter / (1.0 + (1.0 + tan_quarter.squared()).sqrt());
        8.0 * tan_eighth
            * tan_eighth
                .squared()
                .polynomial(&const { inverse_odds::<16>(-1.0) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_match_the_standard_library() {
        for step in -1000..=1000 {
            let unit = f64::from(step) / 1000.0;
            let angle = unit * std::f64::consts::FRAC_PI_2;
            let (sin, cos) = Lanes(angle).sin_cos();
            assert!((sin.0 - angle.sin()).abs() < 1e-10 && (cos.0 - angle.cos()).abs() < 1e-10);
            assert!((Lanes(unit).acos().0 - unit.acos()).abs() < 1e-12);
            let x = 600.0 * unit;
            assert!((Lanes(x).exp().0 / x.exp() - 1.0).abs() < 1e-11);
            assert!((Lanes(x.exp()).ln().0 - x).abs() < 1e-11);
        }
    }
}
