//! From a cut that would chatter to the best one that does not.

use chipload_decide::{Assessment, Limit, Lobes, Problem, Variable};

/// The speed is lowered to no less than this share, to reach a lobe.
const LEAST_SPEED: f64 = 0.4;
/// Each try takes a resolved revolution.
const MOST_TRIES: usize = 40;
/// Keeps a depth that is set to the limit below it after rounding.
const INSIDE: f64 = 1.0 - 1e-9;

/// The cut that removes most at the feed and the width of `loud`, and at no more than its speed and its depth.
pub(super) fn quietened(
    problem: &Problem,
    lobes: &dyn Lobes,
    loud: &Assessment,
    may_be_shallower: bool,
    may_be_slower: bool,
) -> Option<Assessment> {
    let (own, own_rpm) = (loud.cut, loud.rpm?);
    let least_rpm = if may_be_slower {
        (LEAST_SPEED * own_rpm)
            .max(problem.limits.rpm_min.unwrap_or(0.0))
            .min(own_rpm)
    } else {
        own_rpm
    };
    let depth = |rpm: f64| {
        Some((rpm, own.ap_mm.min(lobes.safe_depth_mm(&own, rpm) * INSIDE)))
            .filter(|cut| may_be_shallower || cut.1 == own.ap_mm)
    };
    let mut cuts: Vec<(f64, f64)> = lobes
        .corners_rpm(&own, [least_rpm, own_rpm])
        .into_iter()
        .filter_map(depth)
        .collect();
    cuts.sort_by(|a, b| (b.0 * b.1).total_cmp(&(a.0 * a.1)));
    cuts.into_iter().take(MOST_TRIES).find_map(|(rpm, ap_mm)| {
        let at = own.with(Variable::Ap, ap_mm);
        // The diameter at which the speed is stated may shrink with the depth.
        let shrinks = problem.speed_at.map_or(1.0, |tool| {
            tool.working_diameter_mm(&at) / tool.working_diameter_mm(&own)
        });
        problem
            .assess(&at.with(Variable::Vc, own.vc_m_min * shrinks * (rpm / own_rpm)))
            .filter(Assessment::is_feasible)
    })
}

/// Whether `point` breaks the limit on chatter.
pub(super) fn chatters(point: &Assessment) -> bool {
    point
        .checks
        .iter()
        .any(|check| check.limit == Limit::Chatter && !check.holds())
}
