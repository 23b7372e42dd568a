//! The number type of the kernel: one `f64`, or a vector of them, behind the same operators.
//!
//! Only correctly rounded IEEE operations are offered (no fused multiply-add, no system maths
//! library), so every vector level gives the same bits. Functions over [`Lanes`] must be
//! `#[inline(always)]`: only inlined code is compiled for the instruction set that
//! [`VectorLevel::run`] selects.

#[cfg(test)]
mod counting;
mod level;
mod math;
mod register;

use std::ops::{Add, Div, Mul, Sub};

pub(crate) use level::Task;
pub use level::VectorLevel;
pub(crate) use register::Register;

/// The most lanes that any [`Register`] has.
pub(crate) const MAX_WIDTH: usize = 32;

/// One value for each of [`Register::WIDTH`] independent problems.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes<R>(pub(crate) R);

/// Either lanes, or one number for all of them.
pub(crate) trait Operand<R>: Copy {
    fn beside(self, other: Lanes<R>) -> R;
}

impl<R: Register> Operand<R> for f64 {
    #[inline(always)]
    fn beside(self, other: Lanes<R>) -> R {
        other.0.splat(self)
    }
}

impl<R: Register> Operand<R> for Lanes<R> {
    #[inline(always)]
    fn beside(self, _: Lanes<R>) -> R {
        self.0
    }
}

impl<R: Register> Lanes<R> {
    /// `value` in every lane. `self` only proves that the instruction set is there.
    #[inline(always)]
    pub(crate) fn splat(self, value: f64) -> Self {
        Self(self.0.splat(value))
    }

    /// One field of each item, with the last item repeated in lanes left over.
    #[inline(always)]
    pub(crate) fn gather<T>(self, items: &[T], field: impl Fn(&T) -> f64) -> Self {
        let mut values = [0.0; MAX_WIDTH];
        for (lane, value) in values[..R::WIDTH].iter_mut().enumerate() {
            *value = field(&items[lane.min(items.len() - 1)]);
        }
        Self(self.0.load(&values))
    }

    #[inline(always)]
    pub(crate) fn to_array(self) -> [f64; MAX_WIDTH] {
        let mut values = [0.0; MAX_WIDTH];
        self.0.store(&mut values);
        values
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// `then` in the lanes that are below `limit`; `otherwise` in the rest, and where `self` is NaN.
    #[inline(always)]
    pub(crate) fn if_below(
        self,
        limit: impl Operand<R>,
        then: impl Operand<R>,
        otherwise: impl Operand<R>,
    ) -> Self {
        let (then, otherwise) = (then.beside(self), otherwise.beside(self));
        Self(self.0.if_below(limit.beside(self), then, otherwise))
    }

    #[inline(always)]
    pub(crate) fn all_below(self, limit: f64) -> bool {
        self.0.all_below(limit)
    }

    #[inline(always)]
    pub(crate) fn min(self, other: impl Operand<R>) -> Self {
        self.if_below(other, self, other)
    }

    #[inline(always)]
    pub(crate) fn max(self, other: impl Operand<R>) -> Self {
        self.if_below(other, other, self)
    }

    #[inline(always)]
    pub(crate) fn clamp(self, low: f64, high: f64) -> Self {
        self.max(low).min(high)
    }

    #[inline(always)]
    pub(crate) fn squared(self) -> Self {
        self * self
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<R: Register, O: Operand<R>> $operator<O> for Lanes<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, right: O) -> Self {
                Self(self.0.$method(right.beside(self)))
            }
        }

        impl<R: Register> $operator<Lanes<R>> for f64 {
            type Output = Lanes<R>;
            #[inline(always)]
            fn $method(self, right: Lanes<R>) -> Lanes<R> {
                Lanes(right.0.splat(self).$method(right.0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);
