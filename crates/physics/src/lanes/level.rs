//! Run-time choice of the instruction set.

use fearless_simd::{Level, dispatch};

use super::register::Bundle;
use super::{Lanes, Register};

/// Work that can be done on lanes of any width.
pub(crate) trait Task {
    /// Does the work; `zero` fixes the width. Must be `#[inline(always)]`.
    fn run<R: Register>(self, zero: Lanes<R>);
}

/// An instruction set that this processor has. All of them give the same bits.
#[derive(Clone, Copy, Debug)]
pub struct VectorLevel {
    name: &'static str,
    level: Option<Level>,
}

impl VectorLevel {
    /// One point at a time.
    pub const SCALAR: Self = Self {
        name: "scalar",
        level: None,
    };

    /// Every level of this processor, from [`Self::SCALAR`] to the widest.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            ("sse2", best.as_sse2().map(Level::Sse2)),
            ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
            ("avx2", best.as_avx2().map(Level::Avx2)),
            ("avx512", best.as_avx512().map(Level::Avx512)),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [("vector", Some(best))];

        let vectors = levels.into_iter().filter(|(_, level)| level.is_some());
        let vectors = vectors.map(|(name, level)| Self { name, level });
        std::iter::once(Self::SCALAR).chain(vectors).collect()
    }

    /// The widest level of this processor.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::SCALAR)
    }

    /// A short name, such as `avx2`.
    pub fn name(self) -> &'static str {
        self.name
    }

    pub(crate) fn run(self, task: impl Task) {
        match self.level {
            None => task.run(Lanes(0.0)),
            Some(level) => dispatch!(level, simd => task.run(Lanes(Bundle::new(simd, 0.0)))),
        }
    }
}
