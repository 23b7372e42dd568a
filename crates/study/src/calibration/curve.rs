//! What one wear curve says of a tool's life.

use chipload_models::WearCurve;
use chipload_physics::OperatingPoint;

use super::real_cut::RealLife;

/// An unfinished curve that got past this share of the wear limit says when it reached its last
/// wear. One that stopped sooner is still running in, and is only a lower bound.
pub(super) const TELLING_WEAR_SHARE: f64 = 1.0 / 3.0;

/// The readings of one curve are not independent, so a curve gives just two facts: when it reached
/// the wear limit or else its highest wear, and when it reached half of that.
pub(super) fn life_on_curve(
    point: OperatingPoint,
    curve: &WearCurve,
) -> (OperatingPoint, RealLife) {
    let highest_mm = curve
        .readings()
        .iter()
        .map(|reading| reading.1)
        .fold(0.0, f64::max);
    let reached_mm = highest_mm.min(point.tool.vb_max_mm);
    match curve
        .crossing(reached_mm)
        .filter(|_| reached_mm >= TELLING_WEAR_SHARE * point.tool.vb_max_mm)
    {
        Some(end) => {
            let half = curve
                .crossing(0.5 * reached_mm)
                .filter(|half| half.after > 0.0);
            let life = RealLife {
                time_min: end.time,
                finished: true,
                half_worn_min: half.map(|half| half.time),
                failure: None,
            };
            (point.with_vb_max_mm(reached_mm), life)
        }
        None => {
            let time_min = curve.readings().last().map_or(0.0, |reading| reading.0);
            (
                point,
                RealLife {
                    time_min,
                    finished: false,
                    half_worn_min: None,
                    failure: None,
                },
            )
        }
    }
}
