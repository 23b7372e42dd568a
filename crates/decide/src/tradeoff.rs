//! Time and cost against life, and the front between least time and least cost.

use crate::{Assessment, CuttingData, Error, Objective, Problem, Search, Variable};

impl Problem<'_> {
    /// The point with the feed and depths of `at`, at the highest speed that gives this life.
    pub fn at_life(&self, at: &CuttingData, life_min: f64) -> Result<Assessment, Error> {
        crate::error::positive("life", life_min)?;
        let life_at = |vc| {
            self.life
                .life(&at.with(Variable::Vc, vc))
                .map(|life| life.nominal_min)
        };
        let lasts = |vc| life_at(vc).is_some_and(|life| life >= life_min);
        let out_of_reach = Error::LifeOutOfReach { life_min };
        // From 10,000 m/min down to 0.5.
        let mut speeds = (0..45).map(|step| 1e4 * 0.8f64.powi(step));
        let mut low = speeds.find(|&vc| lasts(vc)).ok_or(out_of_reach.clone())?;
        let mut high = low / 0.8;
        for _ in 0..44 {
            let middle = (low + high) / 2.0;
            *(if lasts(middle) { &mut low } else { &mut high }) = middle;
        }
        let point = self.assess(&at.with(Variable::Vc, low));
        point
            .filter(|point| point.life_min < life_min * 1.001)
            .ok_or(out_of_reach)
    }

    /// Up to `points` points at the feed and depths of `at`, with lives spaced evenly on a log
    /// scale between two values. Limits are checked but not enforced, and lives that no speed
    /// gives are left out.
    pub fn life_curve(
        &self,
        at: &CuttingData,
        [short_min, long_min]: [f64; 2],
        points: u32,
    ) -> Vec<Assessment> {
        let life = |i| {
            short_min * (long_min / short_min).powf(f64::from(i) / f64::from(points.max(2) - 1))
        };
        (0..points)
            .filter_map(|i| self.at_life(at, life(i)).ok())
            .collect()
    }

    /// Feasible points from least time to least cost, each slower and cheaper than the one
    /// before: the minima of weighted sums of the two. It is one point when the limits leave no
    /// choice.
    pub fn time_cost_front(&self, search: &Search, points: u32) -> Result<Vec<Assessment>, Error> {
        let (time, cost) = (
            |p: &Assessment| Objective::Time.of(p),
            |p: &Assessment| Objective::Cost.of(p),
        );
        let cheapest = self.best_point(Objective::Cost, search)?;
        let fastest = self.best_point(Objective::Time, search)?;
        let (time_span, cost_span) = (
            time(&cheapest) - time(&fastest),
            cost(&fastest) - cost(&cheapest),
        );
        let differ = |a: &Assessment, b: &Assessment| {
            time(b) > time(a) * (1.0 + 1e-7) && cost(b) < cost(a) * (1.0 - 1e-7)
        };
        if !differ(&fastest, &cheapest) {
            return Ok(vec![cheapest]);
        }
        let mut front = vec![fastest];
        for i in 1..points.saturating_sub(1) {
            let weight = f64::from(i) / f64::from(points - 1);
            let blend = |p: &Assessment| {
                (1.0 - weight) * time(p) / time_span + weight * cost(p) / cost_span
            };
            let point = self.minimise(&blend, search)?;
            if differ(&front[front.len() - 1], &point) && differ(&point, &cheapest) {
                front.push(point);
            }
        }
        front.push(cheapest);
        Ok(front)
    }
}
