//! The best cutting data, what holds it back, and what easing that would gain.

use serde::Serialize;

use crate::solver::{Point, Sample, Solver};
use crate::{Assessment, Check, CuttingData, Error, Limit, Problem, Search, Variable};

/// A limit binds when the optimum is within this fraction of it.
pub(crate) const BINDING: f64 = 1e-4;
/// The fraction by which a binding limit is eased to measure its worth.
const EASING: f64 = 0.1;

/// What to make as good as possible.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// Least time per part, tool changes included; without economics, least machining time.
    #[default]
    Time,
    /// Least cost per part.
    Cost,
    /// Highest removal rate.
    Mrr,
}

impl Objective {
    /// The quantity to minimise: time or cost per part, or minutes for one cm³.
    pub fn of(self, point: &Assessment) -> f64 {
        match (self, point.part) {
            (Self::Time, Some(part)) => part.time_per_part_min,
            (Self::Cost, Some(part)) => part.cost_per_part,
            _ => 1.0 / point.mrr_cm3_min,
        }
    }
}

/// The best cutting data.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// The point, which keeps every limit.
    pub point: Assessment,
    /// The limits and the ends of search ranges that it touches.
    pub binding: Vec<Binding>,
}

/// A limit that the optimum touches, and what easing it alone by 10 % would gain.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Binding {
    /// Which limit.
    pub limit: Limit,
    /// Its value, in its [unit](Limit::unit).
    pub allowed: f64,
    /// The eased value.
    pub relaxed_to: f64,
    /// The fall in time or cost, or the rise in removal rate.
    pub gain_pct: f64,
}

impl Binding {
    /// The limit of `check`, eased by a tenth for this gain.
    pub fn eased(check: Check, gain_pct: f64) -> Self {
        Self {
            limit: check.limit,
            allowed: check.allowed,
            relaxed_to: check.allowed * Self::easing(check.limit),
            gain_pct,
        }
    }

    /// What the allowed value of `limit` is multiplied by to ease it.
    pub fn easing(limit: Limit) -> f64 {
        if limit.is_lower() {
            1.0 - EASING
        } else {
            1.0 + EASING
        }
    }
}

/// The quantity that a search minimises; it must be positive.
pub(crate) type Measure<'m> = &'m dyn Fn(&Assessment) -> f64;

impl Problem<'_> {
    /// The best point of the search box that keeps every limit. Of equally good points, it is the
    /// one with the longest life. The same problem always gives the same bits.
    pub fn optimize(&self, objective: Objective, search: &Search) -> Result<Optimum, Error> {
        let point = self.best_point(objective, search)?;
        let checks = point
            .checks
            .iter()
            .copied()
            .chain(search.checks(&point.cut));
        let binding = checks
            .filter(|check| check.excess() > -BINDING)
            .map(|check| self.ease(check, objective, search, &point))
            .collect();
        Ok(Optimum { point, binding })
    }

    pub(crate) fn best_point(
        &self,
        objective: Objective,
        search: &Search,
    ) -> Result<Assessment, Error> {
        if objective == Objective::Cost && self.economics.is_none() {
            return Err(Error::NoEconomics);
        }
        self.minimise(&|point| objective.of(point), search)
    }

    pub(crate) fn minimise(&self, measure: Measure, search: &Search) -> Result<Assessment, Error> {
        self.validate()?;
        search.validate(self)?;
        if let Some(best) = self
            .lobes
            .and_then(|lobes| self.best_in_lobes(lobes, search, measure))
        {
            return Ok(best);
        }
        let search = &self.at_one_width(search, search.low.ae_mm);
        let best = self
            .solve(search, measure, &Check::excess, None)
            .ok_or_else(|| self.too_fast(search))?;
        if best.is_feasible() {
            Ok(best)
        } else {
            Err(Error::Infeasible(Box::new(self.conflict(search, best))))
        }
    }

    /// Each width has lobes of its own, which are slow to find, so a walk among lobes keeps to one.
    fn at_one_width(&self, search: &Search, ae_mm: f64) -> Search {
        self.lobes
            .map_or(*search, |_| search.vary(Variable::Ae, ae_mm, ae_mm))
    }

    /// Minimises `measure` while `excess` is at most zero for every limit: over the whole box, or
    /// downhill from `start`. If that cannot be, it gives the point of least greatest excess.
    pub(crate) fn solve(
        &self,
        search: &Search,
        measure: Measure,
        excess: &dyn Fn(&Check) -> f64,
        start: Option<&CuttingData>,
    ) -> Option<Assessment> {
        let sample = |x: &[f64]| {
            let point = self.assess(&search.point(x))?;
            // Far too small to move a true optimum, this settles ties in favour of life.
            let tie_break = 1e-6 * (1e4 / point.life_min).ln_1p();
            Some(Sample {
                objective: measure(&point).ln() + tie_break,
                excess: point.checks.iter().map(excess).collect(),
            })
        };
        let solver = Solver::new(search.coordinates(&search.high), &sample);
        let Point { x, .. } = match start {
            Some(start) => solver.descend(solver.point(search.coordinates(start))?),
            None => solver.global()?,
        };
        self.assess(&search.point(&x))
    }

    /// Solves again with one limit eased. No cut is wider than a slot, so ae eases only that far.
    fn ease(
        &self,
        check: Check,
        objective: Objective,
        search: &Search,
        best: &Assessment,
    ) -> Binding {
        let Check { limit, allowed, .. } = check;
        let factor = Binding::easing(limit);
        let mut relaxed_to = allowed * factor;
        if limit == Limit::SearchHigh(Variable::Ae) {
            relaxed_to = relaxed_to.min(self.operation.widest_ae_mm());
        }
        let wider = match limit {
            Limit::SearchLow(v) => search.vary(v, relaxed_to, search.high.get(v)),
            Limit::SearchHigh(v) => search.vary(v, search.low.get(v), relaxed_to),
            _ => *search,
        };
        let excess = |c: &Check| {
            c.excess()
                - if c.limit == limit {
                    factor.ln().abs()
                } else {
                    0.0
                }
        };
        let eased = self.solve(
            &self.at_one_width(
                &wider,
                if limit == Limit::SearchHigh(Variable::Ae) {
                    relaxed_to
                } else {
                    best.cut.ae_mm
                },
            ),
            &|point| objective.of(point),
            &excess,
            Some(&best.cut),
        );
        let ratio = eased
            .map_or(1.0, |eased| objective.of(&eased) / objective.of(best))
            .min(1.0);
        let gain = if objective == Objective::Mrr {
            1.0 / ratio - 1.0
        } else {
            1.0 - ratio
        };
        Binding {
            limit,
            allowed,
            relaxed_to,
            gain_pct: 100.0 * gain,
        }
    }
}
