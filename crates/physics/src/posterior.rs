//! Bayes' rule for the gap between simulated and real lives.
//!
//! Three things are unknown besides θ: the scatter, whether life falls far faster with speed than
//! the physics says, and which tests are odd. A Kalman filter runs for each case, and the results
//! are merged by their probability into one normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use chipload_core::algebra::dot;

use crate::LifeBelief;
use crate::belief::{Doubt, LEVEL, NINETY_PERCENT, SPEED, TERMS, Vector};

/// The prior on the level once a real life is known. Cards can be wrong by far more than a normal
/// distribution allows, and a measured life must not be pulled back towards them.
const OPEN_LEVEL: f64 = 10.0;
/// The chance that life falls far faster with speed than the physics says, and the scale of that
/// half-normal prior. Every failure that the model leaves out, such as a crater, errs that way. Estimated.
const STEEP_SPEED: (f64, f64) = (0.05, 3.0);
/// The standard deviation of the prior on the scatter, in ln(scatter). Estimated.
const SCATTER_UNCERTAINTY: f64 = 0.4;
/// The chance that a tool is odd, and how many times wider the lives of such tools scatter. Estimated.
const ODD_TOOL: (f64, f64) = (0.04, 5.0);
/// A test this many scatters from the fit may be odd together with others.
const SUSPECT: f64 = 2.5;

/// The state has one more term than θ: the level of the related tests that are being read.
const RELATED: usize = TERMS;
type State = [f64; TERMS + 1];

/// A linear statement about θ.
#[derive(Clone, Copy)]
pub(crate) struct Observation {
    pub(crate) row: Vector,
    pub(crate) value: f64,
    pub(crate) is_lower_bound: bool,
    /// The variance of `value`, if it is not the scatter between tests.
    pub(crate) variance: Option<f64>,
}

impl Observation {
    fn is_life(&self) -> bool {
        !self.is_lower_bound && self.variance.is_none()
    }
}

/// The observations with one pair of cards.
pub(crate) struct Group {
    pub(crate) observations: Vec<Observation>,
    /// The standard deviation of their level from that of the simulator's own cards: zero for those.
    pub(crate) distance: f64,
}

/// One case of the three unknowns, as a normal distribution.
struct Filter {
    mean: State,
    covariance: [State; TERMS + 1],
    scatter_variance: f64,
    log_weight: f64,
}

impl Filter {
    /// `odd` holds the places of the odd tests, counted over all groups.
    fn run(deviations: &Vector, scatter: f64, groups: &[Group], odd: &[usize]) -> Self {
        let mut filter = Self {
            mean: State::default(),
            covariance: Default::default(),
            scatter_variance: scatter * scatter,
            log_weight: 0.0,
        };
        for (term, deviation) in deviations.iter().enumerate() {
            filter.covariance[term][term] = deviation * deviation;
        }
        let mut place = 0;
        for group in groups {
            filter.start_group(group.distance);
            for seen in &group.observations {
                let width = if odd.contains(&place) {
                    ODD_TOOL.1
                } else {
                    1.0
                };
                filter.log_weight +=
                    filter.update(seen, seen.variance.unwrap_or((width * scatter).powi(2)));
                place += 1;
            }
        }
        filter
    }

    /// Forgets the level of the group before, and opens that of the next.
    fn start_group(&mut self, distance: f64) {
        self.mean[RELATED] = 0.0;
        self.covariance[RELATED] = State::default();
        self.covariance
            .iter_mut()
            .for_each(|row| row[RELATED] = 0.0);
        self.covariance[RELATED][RELATED] = distance * distance;
    }

    /// A Kalman step; returns the observation's log likelihood. A lower bound moves the mean and
    /// the variance as far as cutting the normal distribution off at the bound does.
    fn update(&mut self, seen: &Observation, noise: f64) -> f64 {
        let row: State = std::array::from_fn(|i| seen.row[if i == RELATED { LEVEL } else { i }]);
        let gain: State = self.covariance.map(|line| dot(&line, &row));
        let variance = dot(&gain, &row) + noise;
        let deviation = variance.sqrt();
        let miss = (seen.value - dot(&self.mean, &row)) / deviation;
        let (shift, shrink, log_likelihood) = if seen.is_lower_bound {
            let (hazard, log_tail) = normal_tail(miss);
            (hazard, (hazard * (hazard - miss)).clamp(0.0, 1.0), log_tail)
        } else {
            (miss, 1.0, -0.5 * miss * miss - libm::log(deviation))
        };
        for i in 0..=RELATED {
            self.mean[i] += gain[i] * shift / deviation;
            for j in 0..=RELATED {
                self.covariance[i][j] -= gain[i] * gain[j] * shrink / variance;
            }
        }
        log_likelihood
    }
}

/// The sets of tests that may be odd: none, each of the furthest from a plain fit, and all suspects together.
fn odd_sets(deviations: &Vector, scatter: f64, groups: &[Group]) -> Vec<Vec<usize>> {
    let (mut misses, mut first) = (Vec::new(), 0);
    for (index, group) in groups.iter().enumerate() {
        // The level of a group is known only until the next one starts.
        let fit = Filter::run(deviations, scatter, &groups[..=index], &[]);
        let lives = (first..)
            .zip(&group.observations)
            .filter(|(_, seen)| seen.is_life());
        misses.extend(lives.map(|(place, seen)| {
            (
                place,
                (seen.value - dot(&fit.mean, &seen.row) - fit.mean[RELATED]).abs(),
            )
        }));
        first += group.observations.len();
    }
    misses.sort_by(|a, b| b.1.total_cmp(&a.1));
    // The median miss of a normal scatter is 0.674 of its standard deviation.
    let typical = misses
        .get(misses.len() / 2)
        .map_or(0.0, |miss| miss.1 / 0.674)
        .max(scatter);
    let suspects: Vec<usize> = misses
        .iter()
        .filter(|miss| miss.1 > SUSPECT * typical)
        .map(|miss| miss.0)
        .collect();
    // Among few tests, an odd one drags the fit so far that it need not be the furthest.
    let singles = misses
        .iter()
        .take(if misses.len() <= 8 { 4 } else { 1 })
        .map(|miss| vec![miss.0]);
    std::iter::once(Vec::new())
        .chain(singles)
        .chain((suspects.len() > 1).then_some(suspects))
        .collect()
}

/// `prior` after the `groups`, and the log of their probability under it.
pub(crate) fn posterior(prior: &LifeBelief, centre: Vector, groups: &[Group]) -> (LifeBelief, f64) {
    let has_life = |group: &Group| group.observations.iter().any(Observation::is_life);
    let mut deviations = prior.doubt.of_terms();
    if groups
        .iter()
        .any(|group| group.distance == 0.0 && has_life(group))
    {
        deviations[LEVEL] = OPEN_LEVEL;
    }
    let mut steep = deviations;
    steep[SPEED] = STEEP_SPEED.1;
    let log_odd_odds = libm::log(ODD_TOOL.0 / (1.0 - ODD_TOOL.0));

    let mut cases = Vec::new();
    for odd in odd_sets(&deviations, prior.doubt.scatter, groups) {
        for step in -8..=12 {
            let distance = f64::from(step) / 2.0;
            let scatter = prior.doubt.scatter * libm::exp(SCATTER_UNCERTAINTY * distance);
            let log_chance = odd.len() as f64 * log_odd_odds - 0.5 * distance * distance;
            let [mut usual, mut steep] = [&deviations, &steep]
                .map(|deviations| Filter::run(deviations, scatter, groups, &odd));
            usual.log_weight += log_chance + libm::log(1.0 - STEEP_SPEED.0);
            // A half-normal prior has the whole normal's weight, times twice the share of its
            // posterior that lies below zero.
            let z = steep.mean[SPEED] / steep.covariance[SPEED][SPEED].sqrt();
            steep.log_weight += log_chance + libm::log(2.0 * STEEP_SPEED.0) + normal_tail(z).1;
            cases.extend([usual, steep]);
        }
    }
    let (mut belief, log_probability) = merged(prior, &cases);
    belief.centre = centre;
    if groups.iter().any(has_life) {
        belief.harmonic_shift = 0.5 * belief.scatter_variance;
    }
    belief.scatter_variance = with_odd_tools(belief.scatter_variance);
    (belief, log_probability)
}

/// The mean and the covariance of a mixture, and the log of its total weight.
fn merged(prior: &LifeBelief, cases: &[Filter]) -> (LifeBelief, f64) {
    let highest = cases
        .iter()
        .map(|case| case.log_weight)
        .fold(f64::MIN, f64::max);
    let weights: Vec<f64> = cases
        .iter()
        .map(|case| libm::exp(case.log_weight - highest))
        .collect();
    let total: f64 = weights.iter().sum();
    let average = |value: &dyn Fn(&Filter) -> f64| {
        cases
            .iter()
            .zip(&weights)
            .map(|(case, weight)| weight * value(case))
            .sum::<f64>()
            / total
    };
    let mean: Vector = std::array::from_fn(|i| average(&|case| case.mean[i]));
    let spread = |i: usize, j: usize| {
        average(&|case| case.covariance[i][j] + (case.mean[i] - mean[i]) * (case.mean[j] - mean[j]))
    };
    let belief = LifeBelief {
        mean,
        covariance: std::array::from_fn(|i| std::array::from_fn(|j| spread(i, j))),
        scatter_variance: average(&|case| case.scatter_variance),
        ..prior.clone()
    };
    (belief, highest + libm::log(total))
}

/// The scatter's variance before any test: the mean of a log-normal prior, with the odd tools.
pub(crate) fn prior_scatter_variance(doubt: Doubt) -> f64 {
    with_odd_tools(
        doubt.scatter * doubt.scatter * libm::exp(2.0 * SCATTER_UNCERTAINTY * SCATTER_UNCERTAINTY),
    )
}

/// The variance of a normal distribution with the same 90 % interval as ordinary tools of this
/// `variance` have together with the odd ones.
fn with_odd_tools(variance: f64) -> f64 {
    let (chance, width) = ODD_TOOL;
    let outside = |reach: f64| {
        (1.0 - chance) * libm::erfc(reach * FRAC_1_SQRT_2)
            + chance * libm::erfc(reach / width * FRAC_1_SQRT_2)
    };
    let (mut low, mut high) = (NINETY_PERCENT, NINETY_PERCENT * width);
    for _ in 0..20 {
        let middle = 0.5 * (low + high);
        *(if outside(middle) > 0.1 {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    variance * (low / NINETY_PERCENT).powi(2)
}

/// For the standard normal distribution beyond `z`: density over tail, and ln(tail).
fn normal_tail(z: f64) -> (f64, f64) {
    let log_density = -0.5 * (z * z + libm::log(TAU));
    let hazard = if z > 30.0 {
        z + 1.0 / z
    } else {
        let tail = 0.5 * libm::erfc(z * FRAC_1_SQRT_2);
        return (libm::exp(log_density) / tail, libm::log(tail));
    };
    (hazard, log_density - libm::log(hazard))
}
