//! The one real cut that would improve a recommendation most.

use chipload_decide::Limit;
use serde::Serialize;

use crate::BestCuttingData;

/// What to measure in the recommended cut. A test at the answer's own data tells the most about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NextTest {
    /// The time to the wear limit, as life sets the speed or may do so.
    Life,
    /// The spindle's power or torque, as a load holds the cut back and life does not.
    Load,
    /// Whether the edge bears a higher feed, as nothing else holds the cut back.
    Feed,
}

impl NextTest {
    pub(super) fn of(best: &BestCuttingData) -> Self {
        let needed_min = best
            .point
            .checks
            .iter()
            .find(|check| check.limit == Limit::Life)
            .map_or(0.0, |check| check.allowed);
        let is_load = |limit: &Limit| {
            matches!(
                limit,
                Limit::Power
                    | Limit::PowerCurve
                    | Limit::Torque
                    | Limit::TorqueCurve
                    | Limit::Force
                    | Limit::Stress
                    | Limit::Deflection
            )
        };
        if best.binding.contains(&Limit::Life) {
            Self::Life
        } else if best.binding.iter().any(is_load) {
            Self::Load
        } else if best
            .point
            .life_interval_min
            .is_some_and(|[low_min, _]| low_min < needed_min)
        {
            Self::Life
        } else {
            Self::Feed
        }
    }
}
