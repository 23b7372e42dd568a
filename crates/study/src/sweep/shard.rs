//! One of several equal parts of a sweep.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::SweepError;

/// Part `index` of `count`, written `I/N`. The index counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The most shards of one sweep.
    pub const MOST: u32 = 100_000;
    /// The whole of a sweep.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Every shard of `count`, in order.
    pub(crate) fn all(count: u32) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { index, count })
    }

    pub(crate) fn index(self) -> u32 {
        self.index
    }

    pub(crate) fn count(self) -> u32 {
        self.count
    }

    /// Its rows among `total`, which is within the limit of a grid.
    pub(super) fn rows(self, total: u64) -> Range<u64> {
        let start_of = |index: u32| total * u64::from(index) / u64::from(self.count);
        start_of(self.index)..start_of(self.index + 1)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = SweepError;

    fn from_str(text: &str) -> Result<Self, SweepError> {
        let number = |text: &str| text.trim().parse().ok();
        match text
            .split_once('/')
            .map(|(index, count)| (number(index), number(count)))
        {
            Some((Some(index), Some(count))) if index < count && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => Err(SweepError::BadShard {
                text: text.to_owned(),
            }),
        }
    }
}
