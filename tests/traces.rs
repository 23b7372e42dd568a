//! Traces of a dynamometer or a power meter.

use std::f64::consts::TAU;
use std::fmt::Write;

use crate::support::{Sandbox, assert_close, codes, kept_files};

const SLOT: &str = "--material 7075 --diameter 25 --teeth 2 --rpm 6000 --feed 300 --ap 3 --ae 25";

/// 0 outside the cut from `start_s` to `end_s`, and 1 within it after a ramp of 0.3 s.
fn engaged(time_s: f64, [start_s, end_s]: [f64; 2]) -> f64 {
    ((time_s - start_s).min(end_s - time_s) / 0.3).clamp(0.0, 1.0)
}

/// Evenly spread between −1 and 1.
fn noise(sample: usize) -> f64 {
    ((sample as f64 * 12.9898).sin() * 43_758.545).rem_euclid(2.0) - 1.0
}

/// Six seconds with means of −40 and 60 N in `cuts`, on a zero that is off and drifts.
fn forces(cuts: &[([f64; 2], f64)]) -> String {
    let mut text = "Time [s],Fx [N],Fy [N]\n".to_owned();
    for sample in 0..30_000 {
        let time_s = sample as f64 / 5000.0;
        let load = cuts
            .iter()
            .map(|&(span_s, level)| level * engaged(time_s, span_s))
            .sum::<f64>()
            * (1.0 + (TAU * 200.0 * time_s).sin());
        let (x_n, y_n) = (
            -40.0 * load + 15.0 + 2.0 * time_s + 5.0 * noise(sample),
            60.0 * load - 8.0 - time_s + 5.0 * noise(sample + 1),
        );
        writeln!(text, "{time_s},{x_n:.2},{y_n:.2}").unwrap();
    }
    text
}

#[test]
fn the_steady_cut_is_averaged_less_the_zero_and_its_drift() {
    let sandbox = Sandbox::new();
    for cuts in [
        &[([1.0, 5.0], 1.0)][..],
        &[([3.0, 9.0], 1.0)],
        &[([-1.0, 3.0], 1.0)],
        &[([0.5, 2.5], 1.0), ([3.5, 5.5], 1.0)],
    ] {
        let report = sandbox
            .write("trace.csv", forces(cuts))
            .json(&format!("calibrate trace.csv {SLOT} --report trace.html"));
        assert_eq!(report["tests"], 1);
        assert_close(&report["trace"]["channels"][0]["mean"], -40.0, 0.02);
        assert_close(&report["trace"]["channels"][1]["mean"], 60.0, 0.02);
    }
    assert!(sandbox.read("trace.html").contains("Trace of force x"));
    sandbox
        .write("two.csv", forces(&[([0.5, 2.5], 0.5), ([3.5, 5.5], 1.0)]))
        .fails(&format!("calibrate two.csv {SLOT}"), 2, &["several levels"]);
}

/// The spindle starts at 5 s with a surge, and idles at 0.8 kW. The cut takes 0.25 kW more.
#[test]
fn the_idle_power_is_taken_off() {
    let mut text = "t (s),spindle power (kW)\n".to_owned();
    for sample in 0..600 {
        let time_s = sample as f64 / 10.0;
        let spindle_kw = match time_s {
            ..5.0 => 0.0,
            ..5.5 => 3.0,
            _ => 0.8 - 0.0005 * time_s + 0.01 * noise(sample),
        };
        writeln!(
            text,
            "{time_s},{:.4}",
            spindle_kw + 0.25 * engaged(time_s, [20.0, 45.0])
        )
        .unwrap();
    }
    let report = Sandbox::new()
        .write("power.csv", text)
        .json(&format!("calibrate power.csv {SLOT}"));
    assert_close(&report["trace"]["channels"][0]["mean"], 0.25, 0.02);
}

#[test]
fn a_short_log_is_a_trace_and_a_misleading_one_is_refused() {
    let sandbox = Sandbox::new();
    let log = |samples: usize, step_s: f64, cut_s: [f64; 2], rpm: f64| {
        let row = |sample: usize| {
            let time_s = sample as f64 * step_s;
            let power_kw = if (cut_s[0]..cut_s[1]).contains(&time_s) {
                3.8
            } else {
                0.8
            };
            format!("{time_s},{power_kw},{rpm}\n")
        };
        let rows: String = (0..samples).map(row).collect();
        sandbox.write("log.csv", format!("time (s),power (kW),rpm\n{rows}"));
    };
    let command = format!("calibrate log.csv {SLOT}");
    log(15, 1.0, [4.0, 11.0], 6000.0);
    assert_close(
        &sandbox.json(&command)["trace"]["channels"][0]["mean"],
        3.0,
        0.01,
    );
    log(6000, 0.01, [30.0, 31.0], 6000.0);
    sandbox.fails(&command, 2, &["too small a part"]);
    log(100, 0.1, [3.0, 7.0], 12_000.0);
    let jittering = sandbox.read("log.csv").replacen(",12000", ",12002", 5);
    sandbox
        .write("log.csv", jittering)
        .fails(&command, 2, &["12000 rpm", "6000 rpm"]);
}

/// The file has four revolutions of a cut and no idle part. Its Fy has a mean of 60.7 N over each tooth.
#[test]
fn a_trace_of_the_cut_alone_is_one_test() {
    let report = kept_files().json(&format!("calibrate dyno_time_trace.csv {SLOT}"));
    assert_eq!([&report["tests"], &report["trace"]["revolutions"]], [1, 4]);
    assert_close(&report["trace"]["channels"][1]["mean"], 60.7, 0.01);
    assert!(codes(&report).contains(&"trace_in_doubt"));
}
