//! What an NC program costs: `cargo bench --bench program`. A path after `--` is timed too, in 6061 with three teeth.

use std::fmt::Write;
use std::time::Instant;

use chipload::program::{ProgramReport, ProgramRequest};
use chipload::{Input, Job};

/// Wavy side cuts over a plate, in blocks of 0.25 mm and in layers of 20,000 blocks.
fn wavy(blocks: u32) -> Input {
    let mut text = String::from("S9000 M3 F1500\n");
    for block in 0..blocks {
        let (layer, pass, step) = (block / 20_000, block % 20_000 / 500, block % 500);
        let (x_mm, y_mm) = (
            f64::from(step) / 4.0 - 12.0,
            82.0 - 2.0 * f64::from(pass) + 0.5 * (f64::from(step) / 20.0).sin(),
        );
        if step == 0 {
            writeln!(text, "G0 Z5\nX{x_mm} Y{y_mm:.3}\nZ-{}", 2 * layer + 2).unwrap();
        }
        writeln!(text, "G1 X{x_mm} Y{y_mm:.3}").unwrap();
    }
    Input::from_bytes("wavy.nc", text)
}

fn timed(job: &Job, input: &Input) -> (f64, ProgramReport) {
    let started = Instant::now();
    let report = chipload::program(job, input, &ProgramRequest::default()).unwrap();
    (started.elapsed().as_secs_f64(), report)
}

fn main() {
    let job = chipload::job("material = '6061'\ntool = { diameter = 10, teeth = 3 }\nstock = { min = [0, 0, -120], max = [100, 80, 0] }").unwrap();
    let [few, many] = [100_000, 1_000_000].map(|blocks| timed(&job, &wavy(blocks)).0);
    println!(
        "100,000 blocks take {few:.1} s, and ten times as many take {:.1} times as long",
        many / few
    );
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    println!(
        "{}",
        status
            .lines()
            .find(|line| line.starts_with("VmHWM"))
            .unwrap_or("The peak memory is not known")
    );
    for path in std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
    {
        let (seconds, report) = timed(
            &chipload::job("material = '6061'\ntool.teeth = 3").unwrap(),
            &Input::from_path(&path),
        );
        println!(
            "{path}: {:.0} times faster than its programmed time",
            60.0 * report.feed_time_min / seconds
        );
    }
}
