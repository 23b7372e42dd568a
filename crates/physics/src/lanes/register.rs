//! The two things that [`Lanes`](super::Lanes) can be made of: an `f64` and a pair of vectors.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::prelude::*;

const MANTISSA_BITS: u32 = 52;

/// The operations that the kernel is built from.
pub(crate) trait Register:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const WIDTH: usize;
    fn splat(self, value: f64) -> Self;
    fn load(self, values: &[f64]) -> Self;
    fn store(self, values: &mut [f64]);
    fn sqrt(self) -> Self;
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self;
    fn all_below(self, limit: f64) -> bool;
    /// The bits shifted left by the mantissa's length.
    fn low_bits_to_exponent(self) -> Self;
    /// The bits shifted right by the mantissa's length, joined with those of `base`.
    fn exponent_to_low_bits(self, base: f64) -> Self;
    /// Runs `body` as a function of its own that is compiled for this instruction set.
    fn enter<T>(self, body: impl FnOnce() -> T) -> T;
}

impl Register for f64 {
    const WIDTH: usize = 1;

    fn splat(self, value: f64) -> Self {
        value
    }
    fn load(self, values: &[f64]) -> Self {
        values[0]
    }
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        if self < limit { then } else { otherwise }
    }
    fn all_below(self, limit: f64) -> bool {
        self < limit
    }
    fn low_bits_to_exponent(self) -> Self {
        f64::from_bits(self.to_bits() << MANTISSA_BITS)
    }
    fn exponent_to_low_bits(self, base: f64) -> Self {
        f64::from_bits((self.to_bits() >> MANTISSA_BITS) | base.to_bits())
    }
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }
}

/// Two native vectors. The kernel is a long chain of dependent divides; a second chain fills
/// the first one's waits.
#[derive(Clone, Copy)]
pub(super) struct Pair<S: Simd>(S::f64s, S::f64s);

impl<S: Simd> Pair<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, value: f64) -> Self {
        let half = S::f64s::splat(simd, value);
        Self(half, half)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Pair<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, right: Self) -> Self {
                Self(self.0.$method(right.0), self.1.$method(right.1))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Register for Pair<S> {
    const WIDTH: usize = 2 * S::f64s::LEN;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::new(self.0.token(), value)
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        let (first, second) = values[..Self::WIDTH].split_at(S::f64s::LEN);
        let simd = self.0.token();
        Self(
            S::f64s::from_slice(simd, first),
            S::f64s::from_slice(simd, second),
        )
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        let (first, second) = values[..Self::WIDTH].split_at_mut(S::f64s::LEN);
        self.0.store_slice(first);
        self.1.store_slice(second);
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt(), self.1.sqrt())
    }
    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(
            self.0.simd_lt(limit.0).select(then.0, otherwise.0),
            self.1.simd_lt(limit.1).select(then.1, otherwise.1),
        )
    }
    #[inline(always)]
    fn all_below(self, limit: f64) -> bool {
        (self.0.simd_lt(limit) & self.1.simd_lt(limit)).all_true()
    }
    #[inline(always)]
    fn low_bits_to_exponent(self) -> Self {
        Self(
            S::f64s::from_bits(self.0.to_bits() << MANTISSA_BITS),
            S::f64s::from_bits(self.1.to_bits() << MANTISSA_BITS),
        )
    }
    #[inline(always)]
    fn exponent_to_low_bits(self, base: f64) -> Self {
        let base = self.splat(base).0.to_bits();
        Self(
            S::f64s::from_bits((self.0.to_bits() >> MANTISSA_BITS) | base),
            S::f64s::from_bits((self.1.to_bits() >> MANTISSA_BITS) | base),
        )
    }
    #[inline(always)]
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        self.0.token().vectorize(body)
    }
}
