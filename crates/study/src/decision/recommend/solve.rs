//! Cutting data in the order in which a machinist chooses them.
//!
//! The feed is the usual one for the depths, and the speed is the highest that life and the machine
//! allow. If a load is then too high, the cut is made smaller, or its feed is lowered if the depths are given.
//! Each step moves one number in one direction, so a harder job never gets a heavier cut.

use std::f64::consts::PI;

use chipload_decide::{
    Assessment, Binding, Check, ChipLimits, Conflict, CuttingData, Error, Limit, Problem, Variable,
};

use super::quiet::{chatters, quietened};
use crate::decision::Decision;
use crate::decision::chips::{BEYOND_USUAL, Chips};
use crate::decision::ranges::usual_speeds_m_min;

/// The depth, the width and the feed are lowered to no less than these shares of the usual ones.
const LEAST_DEPTH: f64 = 0.02;
const LEAST_WIDTH: f64 = 0.25;
const LEAST_FEED: f64 = 0.2;
/// On a slow table the chip gives way before the speed does, down to this share of a short tool's.
const LEAST_CHIP_FOR_TABLE: f64 = 0.5;
/// Against chatter at a given depth, the width is lowered by this factor, up to so many times.
const NARROWING: f64 = 0.7;
const NARROWINGS: i32 = 6;
/// A root is found when its limit is kept by less than this share.
const CLOSE: f64 = 2e-5;
/// A limit binds if it is kept by less than this share.
const BINDING: f64 = 1e-3;
/// Keeps a value that is set to a limit on the right side of it after rounding.
const INSIDE: f64 = 1.0 - 1e-9;
/// The excess of a cut that has no result.
const NO_RESULT: f64 = 5.0;

/// What gives way when a load is too high.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lowered {
    Depth,
    Width,
    /// The depth for the spindle's sake, and then the width for the tool's. An insert is so short that its
    /// force follows the depth, so there it is the depth again.
    Both,
    /// Both depths are given.
    Feed,
}

/// The cut to start from, and what the user holds fixed.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) ap_mm: f64,
    pub(super) ae_mm: f64,
    pub(super) lowered: Lowered,
    pub(super) vc_m_min: Option<f64>,
    pub(super) fz_mm: Option<f64>,
    /// The top of the job's own range of speeds.
    pub(super) fastest_m_min: Option<f64>,
}

#[derive(Clone)]
pub(super) struct Solver<'a> {
    decision: &'a Decision,
    chips: &'a Chips,
    start: Start,
    whole: Problem<'a>,
    /// The same without the peak force, which is slow.
    quick: Problem<'a>,
    /// A limit that is eased by a tenth, to learn what it costs.
    eased: Option<Limit>,
}

/// The highest x from `low` to `high` whose excess is at most zero, by the Illinois method, with what
/// `at` gives there. If even `low` has an excess, that is the error.
fn highest<T>([mut low, mut high]: [f64; 2], at: impl Fn(f64) -> (f64, T)) -> Result<T, T> {
    let (mut over, result) = at(high);
    if over <= 0.0 {
        return Ok(result);
    }
    let (mut under, mut best) = at(low);
    if under > 0.0 {
        return Err(best);
    }
    let (mut slack, mut last_was_under) = (-under, None);
    while slack > CLOSE && high - low > 0.1 * CLOSE {
        let x = low + (high - low) * (under / (under - over)).clamp(0.001, 0.999);
        let (excess, result) = at(x);
        let is_under = excess <= 0.0;
        let stale = if last_was_under.replace(is_under) == Some(is_under) {
            0.5
        } else {
            1.0
        };
        if is_under {
            (low, under, over, best, slack) = (x, excess, over * stale, result, -excess);
        } else {
            (high, over, under) = (x, excess, under * stale);
        }
    }
    Ok(best)
}

impl<'a> Solver<'a> {
    pub(super) fn new(decision: &'a Decision, chips: &'a Chips, start: Start) -> Self {
        let mut whole = decision.problem();
        whole.lobes = None;
        let mut quick = whole.clone();
        (
            quick.limits.stress_mpa,
            quick.limits.deflection_mm,
            quick.limits.force_n,
            quick.chip_limits,
        ) = (None, None, None, None);
        Self {
            decision,
            chips,
            start,
            whole,
            quick,
            eased: None,
        }
    }

    fn easing(&self, limit: Limit) -> f64 {
        if self.eased == Some(limit) {
            Binding::easing(limit)
        } else {
            1.0
        }
    }

    fn excess(&self, check: &Check) -> f64 {
        check.excess() - self.easing(check.limit).ln().abs()
    }

    /// The worst excess among the limits that are `meant`.
    fn worst(&self, point: Option<&Assessment>, meant: impl Fn(&Check) -> bool) -> f64 {
        point.map_or(NO_RESULT, |point| {
            point
                .checks
                .iter()
                .filter(|check| meant(check))
                .map(|check| self.excess(check))
                .fold(-NO_RESULT, f64::max)
        })
    }

    fn speed_at_rpm(&self, at: &CuttingData, rpm: f64) -> f64 {
        PI * self.decision.sources.point(at).speed_diameter_mm() * rpm / 1000.0
    }

    fn usual_speeds_m_min(&self, at: &CuttingData) -> [f64; 2] {
        let sources = &self.decision.sources;
        let [slowest, fastest] = sources.simulator().map_or([1.0, 1000.0], |simulator| {
            usual_speeds_m_min(simulator, sources, &self.whole.limits, at)
        });
        [slowest, self.start.fastest_m_min.unwrap_or(fastest)]
    }

    /// The highest feed that the chip, the flutes, the roughness and the slowest spindle allow.
    fn feed_mm(&self, at: &CuttingData) -> f64 {
        let (checks, limits) = (self.chips.checks(at), &self.whole.limits);
        let allowed_by = |limit| {
            checks
                .iter()
                .find(|check| check.limit == limit)
                .map(|check| at.fz_mm * check.allowed / check.value * self.easing(limit))
        };
        let usual_mm = self.chips.usual_feed_mm(at);
        // The job's own limit is meant for its heaviest cut. In a narrow one it allows a feed that no edge bears.
        let heaviest_mm = match self.decision.job.limits.chip_max_mm {
            Some(_) => BEYOND_USUAL * usual_mm,
            None => f64::MAX,
        };
        let by_chip = allowed_by(Limit::Chip).unwrap_or(usual_mm).min(heaviest_mm);
        let teeth = f64::from(self.whole.operation.teeth());
        let by_table = limits
            .feed_mm_min
            .zip(limits.rpm_min)
            .map(|(feed, rpm)| feed * self.easing(Limit::Feed) / (rpm * teeth));
        let fz_mm = [allowed_by(Limit::ChipRoom), by_table]
            .into_iter()
            .flatten()
            .fold(by_chip, f64::min)
            * INSIDE
            * INSIDE;
        let Some(most_um) = limits.ra_um.filter(|_| self.whole.roughness.is_none()) else {
            return fz_mm;
        };
        let excess = |x: f64| {
            (
                (self
                    .whole
                    .operation
                    .least_ra_um(&at.with(Variable::Fz, fz_mm * x.exp()))
                    / (most_um * self.easing(Limit::Roughness)))
                .max(1e-9)
                .ln(),
                fz_mm * x.exp(),
            )
        };
        highest([LEAST_FEED.ln(), 0.0], excess).unwrap_or_else(|least| least)
    }

    /// The highest speed that the life and the machine allow, and the power too if it `minds_power`.
    fn speed_m_min(&self, at: &CuttingData, minds_power: bool) -> f64 {
        let (limits, [slowest, usual]) = (&self.whole.limits, self.usual_speeds_m_min(at));
        let top_rpm = limits.top_rpm().map(|rpm| rpm * self.easing(Limit::RpmMax));
        let teeth = f64::from(self.whole.operation.teeth());
        let feed_rpm = limits
            .feed_mm_min
            .map(|feed| feed * self.easing(Limit::Feed) / (teeth * at.fz_mm));
        let least = limits.rpm_min.map(|rpm| self.speed_at_rpm(at, rpm));
        let usual =
            (usual * self.easing(Limit::SearchHigh(Variable::Vc))).max(least.unwrap_or(0.0));
        let high = top_rpm
            .into_iter()
            .chain(feed_rpm)
            .map(|rpm| self.speed_at_rpm(at, rpm) * INSIDE)
            .fold(usual, f64::min);
        let low = least.unwrap_or(slowest.min(0.1 * high));
        let excess = |x: f64| {
            let vc_m_min = high * x.exp();
            let point = self.quick.assess(&at.with(Variable::Vc, vc_m_min));
            (
                self.worst(point.as_ref(), |check| {
                    check.limit == Limit::Life || (minds_power && is_power(check))
                }),
                vc_m_min,
            )
        };
        highest([(low / high).ln().min(0.0), 0.0], excess)
            .unwrap_or_else(|least| least)
            .max(low)
    }

    /// The feed at which the table keeps up with the speed that life and the spindle allow.
    fn feed_for_table_mm(&self, at: &CuttingData) -> f64 {
        let Some(most_mm_min) = self.whole.limits.feed_mm_min else {
            return at.fz_mm;
        };
        let mut free = self.clone();
        free.whole.limits.feed_mm_min = None;
        let vc_m_min = self
            .start
            .vc_m_min
            .unwrap_or_else(|| free.speed_m_min(at, false));
        let teeth_per_min =
            f64::from(self.whole.operation.teeth()) * vc_m_min / self.speed_at_rpm(at, 1.0);
        let kept_up_mm = most_mm_min * self.easing(Limit::Feed) / teeth_per_min * INSIDE;
        at.fz_mm
            .min(kept_up_mm.max(LEAST_CHIP_FOR_TABLE * self.chips.short_tool_feed_mm(at)))
    }

    /// The cut at these depths and this share of their feed.
    fn cut(&self, [ap_mm, ae_mm]: [f64; 2], feed_share: f64, minds_power: bool) -> CuttingData {
        let mut at = CuttingData::new(100.0, 1e-3 * ae_mm, ap_mm, ae_mm);
        // A ball end in a shallow slot is narrower than its diameter.
        if self.decision.job.get(chipload_io::Parameter::Ae).is_none() {
            at.ae_mm = at
                .ae_mm
                .min(self.decision.sources.point(&at).working_diameter_mm());
        }
        at.fz_mm = self.start.fz_mm.unwrap_or_else(|| {
            self.feed_for_table_mm(&at.with(Variable::Fz, self.feed_mm(&at))) * feed_share
        });
        at.vc_m_min = self
            .start
            .vc_m_min
            .unwrap_or_else(|| self.speed_m_min(&at, minds_power));
        at
    }

    /// The depths, lowered until the limits that `count` hold, and the cut there. ap takes the share
    /// `by_depth` of the change, and ae the rest.
    fn lowering(
        &self,
        depths: [f64; 2],
        by_depth: f64,
        problem: &Problem,
        counts: impl Fn(&Check) -> bool,
    ) -> ([f64; 2], Option<Assessment>) {
        let least = LEAST_WIDTH * (LEAST_DEPTH / LEAST_WIDTH).powf(by_depth);
        let at = |x: f64| {
            let depths = [
                depths[0] * (by_depth * x).exp(),
                depths[1] * ((1.0 - by_depth) * x).exp(),
            ];
            let point = problem.assess(&self.cut(depths, 1.0, false));
            (self.worst(point.as_ref(), &counts), (depths, point))
        };
        highest([least.ln(), 0.0], at).unwrap_or_else(|lightest| lightest)
    }

    /// The heaviest cut that keeps every limit, or else the lightest one, which does not.
    fn point(&self) -> Option<Assessment> {
        // The limits that the feed and the speed were set to count only where they are broken.
        let is_broken = |check: &Check| self.excess(check) > 0.0;
        let by_size = |check: &Check| {
            is_of_spindle(check)
                || is_of_tool(check)
                || (check.limit == Limit::Life && is_broken(check))
        };
        let start = [self.start.ap_mm, self.start.ae_mm];
        let (depths, point) = match self.start.lowered {
            Lowered::Depth => {
                let deepest_mm = start[0] * self.easing(Limit::SlotDepth);
                self.lowering([deepest_mm, start[1]], 1.0, &self.whole, by_size)
            }
            Lowered::Width => self.lowering(start, 0.0, &self.whole, by_size),
            Lowered::Both => {
                let depths = self.lowering(start, 1.0, &self.quick, is_of_spindle).0;
                let narrowed = self.lowering(depths, self.chips.inserts(), &self.whole, by_size);
                // On a light machine, even the least width may be too much at this depth.
                let is_force = |check: &Check| check.limit == Limit::Force;
                if self.worst(narrowed.1.as_ref(), is_force) > 0.0 {
                    self.lowering(narrowed.0, 1.0, &self.whole, is_force)
                } else {
                    narrowed
                }
            }
            Lowered::Feed => (start, None),
        };
        // In the smallest cut the force is mostly rubbing, which a lighter feed does not mend.
        let is_bent = point.is_some() && self.worst(point.as_ref(), is_of_tool) > 0.0;
        if is_bent || self.worst(point.as_ref(), |_| true) <= 0.0 {
            return point;
        }
        let by_feed = |check: &Check| {
            is_of_tool(check) || (is_of_spindle(check) && !is_power(check)) || is_broken(check)
        };
        let at = |x: f64| {
            let point = self.whole.assess(&self.cut(depths, x.exp(), true));
            (self.worst(point.as_ref(), by_feed), point)
        };
        highest([LEAST_FEED.ln(), 0.0], at).unwrap_or_else(|lightest| lightest)
    }

    fn answer(&self) -> Option<Assessment> {
        self.point()
            .filter(|point| self.worst(Some(point), |_| true) <= 0.0)
    }

    /// The answer and the limits that bind there, or the limits in conflict.
    pub(super) fn solve(&self) -> Result<(Assessment, Vec<Binding>), Error> {
        let (point, bindings) = self.solve_without_chatter()?;
        let problem = self.decision.problem();
        let Some((lobes, loud)) = problem
            .lobes
            .and_then(|lobes| Some((lobes, problem.assess(&point.cut)?)))
        else {
            return Ok((point, bindings));
        };
        if !chatters(&loud) {
            return Ok((loud, bindings));
        }
        let quiet = |loud: &Assessment| {
            quietened(
                &problem,
                lobes,
                loud,
                matches!(self.start.lowered, Lowered::Depth | Lowered::Both),
                self.start.vc_m_min.is_none(),
            )
        };
        let narrower = |step: i32| {
            let start = Start {
                ae_mm: loud.cut.ae_mm * NARROWING.powi(step),
                lowered: Lowered::Feed,
                ..self.start
            };
            quiet(
                &Self {
                    start,
                    ..self.clone()
                }
                .answer()?,
            )
        };
        let best = quiet(&loud).or_else(|| {
            (1..=NARROWINGS)
                .filter(|_| self.start.lowered == Lowered::Width)
                .find_map(narrower)
        });
        let best = best.ok_or_else(|| Error::Infeasible(Box::new(Conflict::at(loud.clone()))))?;
        let chatter = best
            .checks
            .iter()
            .find(|check| check.limit == Limit::Chatter)
            .map(|check| {
                Binding::eased(
                    *check,
                    100.0
                        * (1.0
                            - (best.mrr_cm3_min / loud.mrr_cm3_min)
                                .max(1.0 / Binding::easing(Limit::Chatter))),
                )
            });
        let still_binds = |binding: &Binding| {
            best.checks
                .iter()
                .any(|check| check.limit == binding.limit && check.excess().abs() < BINDING)
        };
        let bindings = chatter
            .into_iter()
            .chain(bindings.into_iter().filter(still_binds))
            .collect();
        Ok((best, bindings))
    }

    fn solve_without_chatter(&self) -> Result<(Assessment, Vec<Binding>), Error> {
        let point = self.answer().ok_or_else(|| self.conflict())?;
        let speed = Check::new(
            Limit::SearchHigh(Variable::Vc),
            point.cut.vc_m_min,
            self.usual_speeds_m_min(&point.cut)[1],
        );
        let binding = |check: &Check| {
            let eased = Self {
                eased: Some(check.limit),
                ..self.clone()
            }
            .answer();
            Binding::eased(
                *check,
                eased.map_or(0.0, |eased| {
                    100.0 * (1.0 - point.mrr_cm3_min / eased.mrr_cm3_min).max(0.0)
                }),
            )
        };
        let bindings = point
            .checks
            .iter()
            .chain([&speed])
            .filter(|check| check.excess().abs() < BINDING)
            .map(binding)
            .collect();
        Ok((point, bindings))
    }

    /// If the spindle's lowest speed is the cause, the nearest miss is the cut that a slower one would run.
    fn conflict(&self) -> Error {
        let mut slower = self.clone();
        (slower.whole.limits.rpm_min, slower.quick.limits.rpm_min) = (None, None);
        let without_least_speed = slower
            .point()
            .and_then(|point| self.whole.assess(&point.cut));
        match without_least_speed
            .filter(|point| {
                point
                    .checks
                    .iter()
                    .any(|check| check.limit == Limit::RpmMin && !check.holds())
            })
            .or_else(|| self.point())
        {
            Some(nearest) => Error::Infeasible(Box::new(Conflict::at(nearest))),
            None => Error::NoLife,
        }
    }
}

fn is_power(check: &Check) -> bool {
    matches!(check.limit, Limit::Power | Limit::PowerCurve)
}

fn is_of_spindle(check: &Check) -> bool {
    is_power(check) || matches!(check.limit, Limit::Torque | Limit::TorqueCurve)
}

fn is_of_tool(check: &Check) -> bool {
    matches!(
        check.limit,
        Limit::Stress | Limit::Deflection | Limit::Force | Limit::SlotDepth
    )
}
