//! Timing against the vector kernel.

use std::hint::black_box;
use std::time::Instant;

use chipload::job::Setup;

const ROUNDS: usize = 21;
const POINTS: u32 = 5000;

pub(crate) fn median_seconds(mut work: impl FnMut()) -> f64 {
    let mut seconds = [(); ROUNDS].map(|()| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    seconds[ROUNDS / 2]
}

/// The time for one life of the job's tool, on one thread.
pub(crate) fn life_point_seconds(setup: &Setup) -> f64 {
    let at_speed = |step| {
        let mut point = setup.simulator().material().standard_cut();
        point.tool = setup.point(&setup.job().parameters).tool;
        point.cut.vc_m_min = 60.0 + 100.0 * f64::from(step) / f64::from(POINTS);
        point
    };
    let points: Vec<_> = (0..POINTS).map(at_speed).collect();
    median_seconds(|| _ = black_box(setup.simulator().evaluate_many(&points, &mut Vec::new())))
        / f64::from(POINTS)
}
