//! What a recommendation costs, in life points of the vector kernel: `cargo bench --bench recommend`.

use std::hint::black_box;

use chipload::decision::{RecommendRequest, Strategy};
use chipload::job::Setup;

use timing::{life_point_seconds, median_seconds};

mod timing;

fn main() {
    for (label, tool) in [
        ("flat", ""),
        ("bull-nose", ", corner_radius = 1"),
        ("long bull-nose", ", corner_radius = 1, stickout = 60"),
    ] {
        let job = chipload::job(&format!("material = '4140'\ntool = {{ diameter = 10, teeth = 4{tool} }}\nmachine = {{ file = 'vmc' }}")).unwrap();
        let point_seconds = life_point_seconds(&Setup::new(&job).unwrap());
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
