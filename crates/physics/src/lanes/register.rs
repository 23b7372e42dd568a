//! The two things that [`Lanes`](super::Lanes) can be made of: an `f64` and a bundle of vectors.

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

/// Vectors in a [`Bundle`].
const CHAINS: usize = 4;

/// Several native vectors. The kernel is one long chain of dependent operations, and the other
/// chains fill its waits.
#[derive(Clone, Copy)]
pub(super) struct Bundle<S: Simd>([S::f64s; CHAINS]);

/// A bundle from an expression for each vector. A closure might not be inlined.
macro_rules! each {
    ($chain:ident => $value:expr) => {
        each!(@ $chain => $value; 0 1 2 3)
    };
    (@ $chain:ident => $value:expr; $($index:literal)*) => {
        Bundle([$({ let $chain: usize = $index; $value }),*])
    };
}

impl<S: Simd> Bundle<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, value: f64) -> Self {
        Self([S::f64s::splat(simd, value); CHAINS])
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Bundle<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, right: Self) -> Self {
                each!(i => self.0[i].$method(right.0[i]))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Register for Bundle<S> {
    const WIDTH: usize = CHAINS * S::f64s::LEN;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::new(self.0[0].token(), value)
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        let length = S::f64s::LEN;
        each!(i => S::f64s::from_slice(self.0[i].token(), &values[i * length..][..length]))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        for (vector, part) in self.0.iter().zip(values.chunks_exact_mut(S::f64s::LEN)) {
            vector.store_slice(part);
        }
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        each!(i => self.0[i].sqrt())
    }
    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        each!(i => self.0[i].simd_lt(limit.0[i]).select(then.0[i], otherwise.0[i]))
    }
    #[inline(always)]
    fn all_below(self, limit: f64) -> bool {
        let mut below = self.0[0].simd_lt(limit);
        for vector in &self.0[1..] {
            below &= vector.simd_lt(limit);
        }
        below.all_true()
    }
    #[inline(always)]
    fn low_bits_to_exponent(self) -> Self {
        each!(i => S::f64s::from_bits(self.0[i].to_bits() << MANTISSA_BITS))
    }
    #[inline(always)]
    fn exponent_to_low_bits(self, base: f64) -> Self {
        let base = self.splat(base).0[0].to_bits();
        each!(i => S::f64s::from_bits((self.0[i].to_bits() >> MANTISSA_BITS) | base))
    }
    #[inline(always)]
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        self.0[0].token().vectorize(body)
    }
}
