//! What the page's answer to a changed input costs, in life points of the vector kernel: `cargo bench --bench page`.

use std::hint::black_box;

use chipload::job::Setup;
use serde_json::json;

mod timing;

fn main() {
    for (label, corner_radius) in [("flat", ""), ("bull-nose", "1")] {
        let fields = json!({ "material": "4140", "diameter": "10", "teeth": "4", "corner_radius": corner_radius, "machine": "vmc", "strategy": "side" });
        let request =
            json!({ "form": { "job": "", "units": "metric", "fields": fields } }).to_string();
        let answer = || chipload::page::respond(request.as_bytes());
        let job = chipload::job(answer()["answer"]["job"].as_str().unwrap()).unwrap();
        let points = timing::median_seconds(|| _ = black_box(answer().to_string()))
            / timing::life_point_seconds(&Setup::new(&job).unwrap());
        println!("{label}: an answer with its map takes the time of {points:.0} life points");
    }
}
