//! What a recommendation costs, in life points of the vector kernel: `cargo bench --bench recommend`.

use std::hint::black_box;
use std::time::Instant;

use chipload::decision::{RecommendRequest, Strategy};
use chipload::job::Setup;

const ROUNDS: usize = 21;
const POINTS: u32 = 5000;

fn median_seconds(mut work: impl FnMut()) -> f64 {
    let mut seconds = [(); ROUNDS].map(|()| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    seconds[ROUNDS / 2]
}

fn main() {
    for (label, tool) in [
        ("flat", ""),
        ("bull-nose", ", corner_radius = 1"),
        ("long bull-nose", ", corner_radius = 1, stickout = 60"),
    ] {
        let job = chipload::job(&format!("material = '4140'\ntool = {{ diameter = 10, teeth = 4{tool} }}\nmachine = {{ file = 'vmc' }}")).unwrap();
        let setup = Setup::new(&job).unwrap();
        let at_speed = |step| {
            let mut point = setup.simulator().material().standard_cut();
            point.tool = setup.point(&job.parameters).tool;
            point.cut.vc_m_min = 60.0 + 100.0 * f64::from(step) / f64::from(POINTS);
            point
        };
        let points: Vec<_> = (0..POINTS).map(at_speed).collect();
        let point_seconds = median_seconds(|| {
            _ = black_box(setup.simulator().evaluate_many(&points, &mut Vec::new()))
        }) / f64::from(POINTS);
        let [one, all] = [Some(Strategy::Side), None].map(|strategy| {
            let mut request = RecommendRequest::default();
            request.strategy = strategy;
            median_seconds(|| _ = black_box(chipload::recommend(&job, &request).unwrap()))
                / point_seconds
        });
        println!(
            "{label}: one strategy takes the time of {one:.0} life points, and all five of {all:.0}"
        );
    }
}
