//! A fair, seeded sample of a stream of any length.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Keeps every item up to its capacity, and from then on a uniform random sample of them all.
#[derive(Debug, Clone)]
pub struct Reservoir<T> {
    kept: Vec<(u64, T)>,
    capacity: usize,
    offered: u64,
    random: Xoshiro256PlusPlus,
}

impl<T> Reservoir<T> {
    /// An empty sample of at most `capacity` items.
    pub fn new(capacity: usize, seed: u64) -> Self {
        Self {
            kept: Vec::new(),
            capacity,
            offered: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// Offers the stream's next item, which is only made if it is kept.
    pub fn offer(&mut self, item: impl FnOnce() -> T) {
        if self.kept.len() < self.capacity {
            self.kept.push((self.offered, item()));
        } else if let Some(slot) = usize::try_from(self.random.random_range(0..=self.offered))
            .ok()
            .and_then(|slot| self.kept.get_mut(slot))
        {
            *slot = (self.offered, item());
        }
        self.offered += 1;
    }

    /// How many items have been offered.
    pub fn offered(&self) -> u64 {
        self.offered
    }

    /// The sample, in the order of the stream.
    pub fn into_sample(mut self) -> Vec<T> {
        self.kept.sort_by_key(|(position, _)| *position);
        self.kept.into_iter().map(|(_, item)| item).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_even_over_the_stream() {
        let mut reservoir = Reservoir::new(1000, 1);
        (0..100_000).for_each(|index| reservoir.offer(|| index));
        let sample = reservoir.into_sample();
        assert!(sample.len() == 1000 && sample.is_sorted());
        assert!((450..550).contains(&sample.partition_point(|&index| index < 50_000)));
    }
}
