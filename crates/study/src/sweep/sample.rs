//! Seeded samples of the unit cube. Any point can be had by its number, with no memory of the rest.

/// Sobol's primitive polynomials and first direction numbers, after the first axis.
///
/// From S. Joe and F. Y. Kuo, SIAM J. Sci. Comput. 30 (2008) 2635, as SciPy ships them.
const SOBOL_AXES: [(u32, &[u64]); 19] = [
    (3, &[1]),
    (7, &[1, 3]),
    (11, &[1, 3, 1]),
    (13, &[1, 1, 1]),
    (19, &[1, 1, 3, 3]),
    (25, &[1, 3, 5, 13]),
    (37, &[1, 1, 5, 5, 17]),
    (41, &[1, 1, 5, 5, 5]),
    (47, &[1, 1, 7, 11, 19]),
    (55, &[1, 1, 5, 1, 1]),
    (59, &[1, 1, 1, 3, 11]),
    (61, &[1, 3, 5, 5, 31]),
    (67, &[1, 3, 3, 9, 7, 49]),
    (91, &[1, 1, 1, 15, 21, 21]),
    (97, &[1, 3, 1, 13, 27, 49]),
    (103, &[1, 1, 1, 15, 7, 5]),
    (109, &[1, 3, 1, 15, 13, 25]),
    (115, &[1, 1, 5, 5, 19, 61]),
    (131, &[1, 3, 7, 11, 23, 15, 103]),
];
// Four pairs of parameters say the same in two ways, so a grid can vary only one of each.
const _: () = assert!(chipload_io::Parameter::ALL.len() - 4 <= 1 + SOBOL_AXES.len());

/// One coordinate of a sample.
#[derive(Clone, Debug)]
pub(super) enum Sampler {
    /// Sobol's sequence in Gray-code order, with a random digital shift.
    Sobol {
        directions: Box<[u64; 64]>,
        shift: u64,
    },
    /// A random place in each of `points` strata, taken in a random order.
    LatinHypercube { points: u64, key: u64 },
}

impl Sampler {
    pub(super) fn sobol(axis: usize, seed: u64) -> Self {
        let (directions, shift) = (Box::new(sobol_directions(axis)), hash(seed, axis as u64));
        Self::Sobol { directions, shift }
    }

    pub(super) fn latin_hypercube(axis: usize, points: u64, seed: u64) -> Self {
        let key = hash(seed, axis as u64);
        Self::LatinHypercube { points, key }
    }

    /// The coordinate of point number `point`, from 0 up to 1.
    pub(super) fn share(&self, point: u64) -> f64 {
        match self {
            Self::Sobol { directions, shift } => {
                let (mut gray, mut bits) = (point ^ (point >> 1), *shift);
                while gray != 0 {
                    bits ^= directions[gray.trailing_zeros() as usize];
                    gray &= gray - 1;
                }
                fraction(bits)
            }
            &Self::LatinHypercube { points, key } => {
                (shuffled(point, points, key) as f64 + fraction(hash(!key, point))) / points as f64
            }
        }
    }
}

/// vᵢ = a₁·vᵢ₋₁ ⊕ … ⊕ aₛ·vᵢ₋ₛ ⊕ vᵢ₋ₛ/2ˢ, for the polynomial xˢ + a₁·xˢ⁻¹ + … + aₛ.
fn sobol_directions(axis: usize) -> [u64; 64] {
    let (polynomial, first) = axis
        .checked_sub(1)
        .map_or((0, &[1; 64][..]), |row| SOBOL_AXES[row]);
    let degree = first.len();
    let mut directions = [0; 64];
    for i in 0..64 {
        directions[i] = first.get(i).map(|m| m << (63 - i)).unwrap_or_else(|| {
            let terms = (1..=degree).filter(|k| polynomial >> (degree - k) & 1 == 1);
            terms.fold(directions[i - degree] >> degree, |sum, k| {
                sum ^ directions[i - k]
            })
        });
    }
    directions
}

/// Where `index` goes in a keyed permutation of `0..count`.
///
/// A Feistel network permutes the next power of four, and is applied until the result is in range.
fn shuffled(mut index: u64, count: u64, key: u64) -> u64 {
    const ROUNDS: u64 = 4;
    let half_bits = count.next_power_of_two().ilog2().div_ceil(2);
    let mask = (1 << half_bits) - 1;
    loop {
        let (mut left, mut right) = (index >> half_bits, index & mask);
        for round in 0..ROUNDS {
            (left, right) = (right, left ^ (hash(key, right * ROUNDS + round) & mask));
        }
        index = left << half_bits | right;
        if index < count {
            return index;
        }
    }
}

/// Output number `counter` of SplitMix64 started at `key`. It is spelt out here because a stored
/// seed must give the same points in every version.
fn hash(key: u64, counter: u64) -> u64 {
    let state = key.wrapping_add((counter + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

fn fraction(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1_u64 << 53) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Point 1000 of `scipy.stats.qmc.Sobol(20, scramble=False)`, times 1024.
    #[test]
    fn unshifted_sobol_is_scipys() {
        let expected = [
            225, 99, 531, 693, 287, 929, 47, 921, 513, 71, 87, 261, 165, 393, 147, 379, 737, 353,
            1015, 743,
        ];
        for (axis, expected) in expected.into_iter().enumerate() {
            let directions = Box::new(sobol_directions(axis));
            assert_eq!(
                Sampler::Sobol {
                    directions,
                    shift: 0
                }
                .share(1000)
                    * 1024.0,
                f64::from(expected)
            );
        }
    }

    #[test]
    fn every_stratum_holds_one_point() {
        let hypercubes =
            [1, 2, 7, 1000].map(|points| (Sampler::latin_hypercube(1, points, 5), points));
        for (sampler, points) in hypercubes.into_iter().chain([(Sampler::sobol(3, 5), 256)]) {
            let mut strata: Vec<u64> = (0..points)
                .map(|point| (sampler.share(point) * points as f64) as u64)
                .collect();
            strata.sort_unstable();
            assert!(strata.into_iter().eq(0..points));
        }
    }

    /// The correlation of n independent pairs has a standard deviation of 1/√n, here 0.01.
    #[test]
    fn the_axes_and_seeds_of_a_hypercube_are_uncorrelated() {
        let points = 10_000;
        let first = Sampler::latin_hypercube(0, points, 1);
        for (axis, seed) in [(1, 1), (2, 1), (0, 2)] {
            let second = Sampler::latin_hypercube(axis, points, seed);
            let products =
                (0..points).map(|point| (first.share(point) - 0.5) * (second.share(point) - 0.5));
            assert!((12.0 * products.sum::<f64>() / points as f64).abs() < 0.04);
        }
    }
}
