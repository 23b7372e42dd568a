//! Mistakes in NC programs, and states of the machine that a program does not tell.

use serde_json::Value;

use crate::support::{Sandbox, assert_warns, codes};

const JOB: &str = "material = 'C45'
grade = 'coated-carbide'
stock = { min = [0, 0, -20], max = [80, 50, 0] }
tool = { diameter = 12, teeth = 4, stickout = 15 }
";
/// A shoulder, 8 mm deep and 3 mm wide.
const FIRST_CUT: &str = "G21 G90|T1 M6|S3600 M3|G0 X-10 Y-3|Z5|G1 Z-8 F500|X90 F1000|G0 Z5";
/// A second pass of 1 mm, whose feed may rise.
const LIGHT_CUT: &str = "G0 X-10 Y-2|G1 Z-8 F500|X90|G0 Z5";

/// The report, and the rewritten lines that follow the first cut.
fn rewritten(rest: &str) -> (Value, String) {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", JOB).write(
        "a.nc",
        format!("{FIRST_CUT}|(REST)|{rest}").replace('|', "\n"),
    );
    let report = sandbox.json("program a.nc --job job.toml --rewrite b.nc");
    let text = sandbox.read("b.nc");
    (
        report,
        text.split_once("(REST)\n").unwrap().1.replace('\n', "|"),
    )
}

#[test]
fn no_feed_rises_where_the_stock_or_the_spindle_is_in_doubt() {
    let optional_stop = format!("M1|{LIGHT_CUT}");
    assert_ne!(rewritten(&optional_stop).1, optional_stop);
    for (start, code) in [
        ("M5|M0 (FLIP PART)|M3", "program_in_doubt"),
        ("M60", "program_in_doubt"),
        ("M4", "program_in_doubt"),
        ("M19", "spindle_stopped"),
        ("T2 M6|G0 Z5", "spindle_stopped"),
    ] {
        let rest = format!("{start}|{LIGHT_CUT}");
        let (report, written) = rewritten(&rest);
        assert!(codes(&report).contains(&code), "{start}");
        assert_eq!(written, rest);
    }
}

#[test]
fn a_feed_from_a_position_of_the_machine_is_said_to_be_unchecked() {
    let (report, _) = rewritten("G53 G0 X-300 Y0|G0 Z-8|G1 X40 Y25 F4000");
    assert_warns(
        &report,
        "line 12: the tool feeds from a position of the machine",
    );
}

#[test]
fn going_home_sideways_from_a_hole_is_a_crash() {
    for (home, crashes) in [
        ("G91 G28 X0 Y0", true),
        ("G53 G0 X0", true),
        ("G0 Z5|G53 G0 X0", false),
        ("G91 G28 Z0|G28 X0 Y0", false),
    ] {
        let (report, _) = rewritten(&format!("G0 X40 Y25|G1 Z-5 F100|{home}"));
        assert_eq!(
            codes(&report).contains(&"rapid_in_stock"),
            crashes,
            "{home}"
        );
    }
}

#[test]
fn the_holder_hits_a_slot_that_gets_deeper_in_steps() {
    for (depths, crashes) in [([5, 10, 14], false), ([6, 12, 18], true)] {
        let passes = depths.map(|mm| format!("G0 X-10 Y25|G1 Z-{mm} F300|X90|G0 Z5"));
        let (report, _) = rewritten(&passes.join("|"));
        assert_eq!(codes(&report).contains(&"holder_in_stock"), crashes);
    }
}

#[test]
fn a_cut_that_keeps_its_feed_does_not_slow_the_way_to_it() {
    let rest = "G0 X-10 Y25|G1 Z-6 F500|G95 X90 F0.55|G0 Z5";
    let (report, written) = rewritten(rest);
    assert!(codes(&report).contains(&"chip_too_thick"));
    assert_eq!(written, rest);
}
