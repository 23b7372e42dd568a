//! The search under a limit on chatter.
//!
//! The safe depth rises and falls with the spindle speed, so a search that walks downhill ends in the nearest lobe.
//! Branch and bound finds the best one: within a range of speeds, no cut is better than the best that would be allowed
//! if the range's greatest safe depth held throughout.

use std::f64::consts::PI;

use crate::optimize::Measure;
use crate::{Assessment, Check, CuttingData, Problem, Search, Variable};

/// A range is given up unless it may be better than the best so far by this share.
const WORTH: f64 = 1e-4;
/// Each width has lobes of its own. This many are tried, and then closer ones around the best, so many times.
const WIDTHS: u32 = 6;
const REFINEMENTS: i32 = 3;

/// The depth that is safe from chatter.
pub trait Lobes {
    /// For the feed and the width of `at`, at this spindle speed.
    fn safe_depth_mm(&self, at: &CuttingData, rpm: f64) -> f64;
    /// Rising speeds from one end of the range to the other, between which that depth is smooth and has no peak.
    fn corners_rpm(&self, at: &CuttingData, range_rpm: [f64; 2]) -> Vec<f64>;
}

/// The safe depth of one speed, at every speed.
struct Flat<'a>(&'a dyn Lobes, f64);

impl Lobes for Flat<'_> {
    fn safe_depth_mm(&self, at: &CuttingData, _: f64) -> f64 {
        self.0.safe_depth_mm(at, self.1)
    }

    fn corners_rpm(&self, _: &CuttingData, range_rpm: [f64; 2]) -> Vec<f64> {
        range_rpm.to_vec()
    }
}

impl Problem<'_> {
    /// π·D/1000, at the least and the greatest depth of the search.
    fn speeds_per_rpm(&self, search: &Search) -> [f64; 2] {
        let diameter_mm = |at| {
            self.speed_at
                .map(|tool| tool.working_diameter_mm(at))
                .or(self.operation.diameter_mm())
        };
        [&search.low, &search.high].map(|at| PI * diameter_mm(at).unwrap_or(1.0) / 1000.0)
    }

    /// The best point in a range of speeds under `lobes`; `None` if there is none.
    fn best_between(
        &self,
        lobes: &dyn Lobes,
        [low_rpm, high_rpm]: [f64; 2],
        search: &Search,
        measure: Measure,
        near: Option<&CuttingData>,
    ) -> Option<Assessment> {
        let (mut problem, [least, most]) = (self.clone(), self.speeds_per_rpm(search));
        problem.lobes = Some(lobes);
        if least < most {
            problem.limits.rpm_min = Some(low_rpm.max(self.limits.rpm_min.unwrap_or(0.0)));
            problem.limits.rpm_max = Some(high_rpm.min(self.limits.rpm_max.unwrap_or(f64::MAX)));
        }
        let [low, high] = [low_rpm * least, high_rpm * most]
            .map(|vc| vc.clamp(search.low.vc_m_min, search.high.vc_m_min));
        let (search, start) = (
            search.vary(Variable::Vc, low, high),
            near.map(|near| near.with(Variable::Vc, near.vc_m_min.clamp(low, high))),
        );
        let solve = |start| problem.solve(&search, measure, &Check::excess, start);
        solve(start.as_ref())
            .or_else(|| solve(None))
            .filter(Assessment::is_feasible)
    }

    /// The best point at the one width of `search`, if it is better than `to_beat`.
    fn best_lobe(
        &self,
        lobes: &dyn Lobes,
        search: &Search,
        measure: Measure,
        mut to_beat: f64,
    ) -> Option<Assessment> {
        let [least, most] = self.speeds_per_rpm(search);
        let low_rpm = (search.low.vc_m_min / most).max(self.limits.rpm_min.unwrap_or(0.0));
        let high_rpm =
            (search.high.vc_m_min / least).min(self.limits.top_rpm().unwrap_or(f64::MAX));
        let corners = lobes.corners_rpm(&search.low, [low_rpm.min(high_rpm), high_rpm]);
        let depths: Vec<f64> = corners
            .iter()
            .map(|&rpm| lobes.safe_depth_mm(&search.low, rpm))
            .collect();
        let bound = |[first, last]: [usize; 2], near: Option<&CuttingData>| {
            let top = (first..=last).max_by(|&a, &b| depths[a].total_cmp(&depths[b]))?;
            let flat = Flat(lobes, corners[top]);
            let point = self.best_between(
                if last - first > 1 { &flat } else { lobes },
                [corners[first], corners[last]],
                search,
                measure,
                near,
            )?;
            Some((measure(&point), point.cut, [first, last]))
        };
        let (mut open, mut best) = (Vec::from_iter(bound([0, corners.len() - 1], None)), None);
        while let Some((value, cut, [first, last])) =
            open.pop().filter(|next| next.0 < to_beat * (1.0 - WORTH))
        {
            if let Some(point) = self.assess(&cut).filter(Assessment::is_feasible) {
                (best, to_beat) = (Some(point), value);
            } else if last - first > 1 {
                let middle = first.midpoint(last);
                open.extend(
                    [[first, middle], [middle, last]]
                        .into_iter()
                        .filter_map(|half| bound(half, Some(&cut))),
                );
                open.sort_by(|a, b| b.0.total_cmp(&a.0));
            }
        }
        best
    }

    /// The best point that keeps every limit; `None` if none was found.
    pub(crate) fn best_in_lobes(
        &self,
        lobes: &dyn Lobes,
        search: &Search,
        measure: Measure,
    ) -> Option<Assessment> {
        let free = Self {
            lobes: None,
            ..self.clone()
        }
        .solve(search, measure, &Check::excess, None)
        .filter(Assessment::is_feasible)?;
        if let Some(point) = self.assess(&free.cut).filter(Assessment::is_feasible) {
            return Some(point);
        }
        let (low_mm, high_mm) = (search.low.ae_mm, search.high.ae_mm);
        let better = |best: Option<Assessment>, ae_mm: f64| {
            let to_beat = best.as_ref().map_or(f64::MAX, measure);
            self.best_lobe(
                lobes,
                &search.vary(Variable::Ae, ae_mm, ae_mm),
                measure,
                to_beat,
            )
            .or(best)
        };
        let mut best = better(None, high_mm);
        if low_mm < high_mm {
            let ratio = (high_mm / low_mm).powf(1.0 / f64::from(WIDTHS - 1));
            best = (0..WIDTHS - 1)
                .map(|step| low_mm * ratio.powi(step as i32))
                .fold(best, better);
            for round in 1..=REFINEMENTS {
                let around = [-1.0, 1.0].map(|side| {
                    Some(best.as_ref()?.cut.ae_mm * ratio.powf(side * 0.5_f64.powi(round)))
                });
                best = around
                    .into_iter()
                    .flatten()
                    .filter(|mm| (low_mm..high_mm).contains(mm))
                    .fold(best, better);
            }
        }
        best
    }
}
