//! The spindle speeds at which a chatter that was heard should stop.

use chipload_core::{Code, Diagnostic};
use chipload_io::Job;

use crate::{Conditions, RecommendRequest, Recommendation};

const SPEEDS: usize = 6;
/// A speed that is higher than the usual one by more than this factor costs too much life. Estimated.
const MOST_RISE: f64 = 1.3;

/// The job's own speed, or else the recommended one.
fn usual_rpm(job: &Job) -> Option<f64> {
    Conditions::of_job(job).rpm().or_else(|| {
        let mut quiet = job.clone();
        quiet.dynamics = None;
        let recommendation = Recommendation::new(&quiet, &RecommendRequest::default()).ok()?;
        recommendation.best().ok()?.point.rpm
    })
}

/// n = 60·fc/(z·k): those within the machine's range that are nearest to the usual speed, the fastest first.
pub(super) fn speeds_to_try_rpm(
    job: &Job,
    heard_hz: f64,
    teeth: u32,
    [lowest_rpm, top_rpm]: [Option<f64>; 2],
) -> (Vec<f64>, Option<Diagnostic>) {
    let usual_rpm = usual_rpm(job);
    let highest_rpm = top_rpm
        .into_iter()
        .chain(usual_rpm.map(|rpm| MOST_RISE * rpm))
        .fold(f64::MAX, f64::min);
    let range_rpm = lowest_rpm.unwrap_or(0.0)..=highest_rpm;
    let mut speeds: Vec<f64> = (1..1000)
        .map(|lobe| 60.0 * heard_hz / f64::from(teeth * lobe))
        .filter(|rpm| range_rpm.contains(rpm))
        .collect();
    if let Some(usual_rpm) = usual_rpm {
        speeds.sort_by(|a, b| (a - usual_rpm).abs().total_cmp(&(b - usual_rpm).abs()));
    }
    speeds.truncate(SPEEDS);
    speeds.sort_by(|a, b| b.total_cmp(a));
    let caution = if speeds.is_empty() {
        Some(Code::NoResult.says("no speed that the machine and the tool allow suits the chatter that you heard: cut less deep, or hold the tool shorter"))
    } else {
        usual_rpm.is_none().then(|| Code::ValueAssumed.says("the speeds to try are the fastest, and may burn the tool: give ‹rpm›, the speed at which it chattered"))
    };
    (speeds, caution)
}
