//! Choosing the tests that leave the least doubt, from a covariance between candidate tests.

/// The covariance of the unknown ln(life) between every two points.
#[derive(Clone)]
pub(super) struct Doubt {
    pub(super) covariance: Vec<Vec<f64>>,
    /// The variance of one test's result.
    pub(super) noise: f64,
    /// This many points at the start are the candidates. They also represent the job's ranges.
    pub(super) candidates: usize,
}

impl Doubt {
    /// K ← K − k·kᵀ/(Kᵢᵢ + noise), which does not depend on how the test turns out.
    pub(super) fn test(&mut self, index: usize) {
        let shared = self.covariance[index].clone();
        let variance = shared[index] + self.noise;
        for (row, with_row) in self.covariance.iter_mut().zip(&shared) {
            for (entry, with_column) in row.iter_mut().zip(&shared) {
                *entry -= with_row * with_column / variance;
            }
        }
    }

    pub(super) fn after(&self, tests: impl IntoIterator<Item = usize>) -> Self {
        let mut doubt = self.clone();
        tests.into_iter().for_each(|index| doubt.test(index));
        doubt
    }

    /// The mean variance over the candidates.
    pub(super) fn mean_variance(&self) -> f64 {
        (0..self.candidates)
            .map(|index| self.covariance[index][index])
            .sum::<f64>()
            / self.candidates as f64
    }

    /// How much a test lowers the summed variance of the candidates.
    fn gain(&self, index: usize) -> f64 {
        let row = &self.covariance[index];
        row[..self.candidates]
            .iter()
            .map(|shared| shared * shared)
            .sum::<f64>()
            / (row[index] + self.noise)
    }

    fn best_of(&self, allowed: &[usize]) -> usize {
        let best = allowed
            .iter()
            .copied()
            .max_by(|&a, &b| self.gain(a).total_cmp(&self.gain(b)));
        best.unwrap_or_default()
    }

    /// `count` of the `allowed` candidates that together leave the least mean variance: chosen one
    /// by one, then each exchanged for a better one while that helps. Several first tests are
    /// tried, as the best single test, the centre, is rarely part of the best set.
    pub(super) fn best_tests(&self, allowed: &[usize], count: usize) -> Vec<usize> {
        let firsts = [
            self.best_of(allowed),
            allowed[0],
            allowed[allowed.len() - 1],
        ];
        let plans = firsts.map(|first| self.exchanged(allowed, self.greedy(allowed, first, count)));
        let left = |plan: &Vec<usize>| self.after(plan.iter().copied()).mean_variance();
        plans
            .into_iter()
            .min_by(|a, b| left(a).total_cmp(&left(b)))
            .unwrap_or_default()
    }

    fn greedy(&self, allowed: &[usize], first: usize, count: usize) -> Vec<usize> {
        let (mut plan, mut doubt) = (vec![first], self.after([first]));
        while plan.len() < count {
            let next = doubt.best_of(allowed);
            doubt.test(next);
            plan.push(next);
        }
        plan
    }

    fn exchanged(&self, allowed: &[usize], mut plan: Vec<usize>) -> Vec<usize> {
        const MOST_ROUNDS: usize = 8;
        for _ in 0..MOST_ROUNDS {
            let before = plan.clone();
            for slot in 0..plan.len() {
                let others = plan[..slot].iter().chain(&plan[slot + 1..]).copied();
                plan[slot] = self.after(others).best_of(allowed);
            }
            if plan == before {
                break;
            }
        }
        plan
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The textbook designs: for a line, both ends; for a parabola, both ends and the middle.
    #[test]
    fn finds_the_known_best_designs() {
        let x = |index: usize| index as f64 / 4.0 - 1.0;
        let plan = |degree: i32, count| {
            let entry = |i, j| {
                (0..=degree)
                    .map(|power| 1e3 * (x(i) * x(j)).powi(power))
                    .sum()
            };
            let covariance = (0..9)
                .map(|i| (0..9).map(|j| entry(i, j)).collect())
                .collect();
            let mut plan = Doubt {
                covariance,
                noise: 1.0,
                candidates: 9,
            }
            .best_tests(&Vec::from_iter(0..9), count);
            plan.sort_unstable();
            plan
        };
        assert_eq!(plan(1, 1), [4]);
        assert_eq!(plan(1, 2), [0, 8]);
        assert_eq!(plan(2, 3), [0, 4, 8]);
    }
}
