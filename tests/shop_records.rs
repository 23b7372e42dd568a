//! Calibrating on what a shop knows: parts, metres, volume, and how each tool ended.

use serde_json::Value;

use crate::support::{Sandbox, assert_close, codes, steel_job};

fn calibrated(sandbox: &Sandbox, table: &str, flags: &str) -> Value {
    sandbox.write("tests.csv", table).json(&format!(
        "calibrate tests.csv --job job.toml --out fit.json {flags}"
    ))
}

/// At 5000 rpm, four teeth and 0.05 mm feed 1 m/min, which with ap 6 and ae 2.5 removes 15 cm³/min.
#[test]
fn a_life_in_any_measure_becomes_machine_time() {
    let sandbox = steel_job();
    for (headers, cells, flags) in [
        ("life_m", "40", ""),
        ("life (ft)", "131.2336", ""),
        ("life (cm³)", "600", ""),
        ("life_cm3", "600", ""),
        ("parts,part_time (s)", "80,30", ""),
        ("life_parts", "80", "--part-length 0.5m"),
        ("life (parts)", "80", "--part-volume 7.5"),
        ("parts", "80", "--part-time 0.5"),
    ] {
        let report = calibrated(
            &sandbox,
            &format!("rpm,fz,{headers}\n5000,0.05,{cells}\n"),
            flags,
        );
        assert_close(&report["points"][0]["life_min"], 40.0, 1e-6);
    }
}

#[test]
fn parts_are_never_taken_for_minutes() {
    let sandbox = steel_job();
    sandbox.write("tests.csv", "vc,life (parts)\n150,80\n200,40\n250,20\n");
    sandbox.fails(
        "calibrate tests.csv --job job.toml --out fit.json",
        2,
        &["parts are not minutes"],
    );
    sandbox.fails(
        "fit tests.csv --model taylor",
        2,
        &["parts are not minutes"],
    );
    sandbox.fails(
        "calibrate tests.csv --job job.toml --part-time 1 --out fit.json",
        2,
        &["line 3", "part_time of its own"],
    );
}

#[test]
fn a_broken_or_stopped_tool_gives_only_a_lower_bound() {
    let sandbox = steel_job();
    let life_min = |last: &str| {
        let report = calibrated(
            &sandbox,
            &format!("vc,life,ended_by\n160,60,wear\n160,62,wear\n{last}"),
            "",
        );
        (
            report["points"][0]["model"]["life_min"].as_f64().unwrap(),
            codes(&report).contains(&"broken_tools"),
        )
    };
    let (alone_min, _) = life_min("");
    for (ending, is_broken) in [("breakage", true), ("stopped", false)] {
        let (with_min, warns) = life_min(&format!("160,5,{ending}\n"));
        assert!(
            (with_min / alone_min - 1.0).abs() < 0.02 && warns == is_broken,
            "{ending}"
        );
    }
    assert!(life_min("160,35,chipping\n").0 < 0.95 * alone_min);
    sandbox.write("tests.csv", "vc,life,ended_by\n160,60,lunch\n");
    sandbox.fails(
        "validate tests.csv --job job.toml",
        2,
        &["wear, chipping, breakage or stopped"],
    );
}

#[test]
fn up_and_down_tests_keep_their_own_lives() {
    let sandbox = steel_job();
    calibrated(
        &sandbox,
        "vc,direction,life\n160,down,60\n160,down,62\n160,up,30\n160,up,31\n",
        "",
    );
    for (direction, real_min) in [("down", 61.0), ("up", 30.5)] {
        assert_close(
            &sandbox.json(&format!(
                "cut job.toml --calibration fit.json --direction {direction}"
            ))["life_min"],
            real_min,
            0.1,
        );
    }
}

#[test]
fn a_calibration_informs_a_related_material_and_no_other() {
    let sandbox = steel_job();
    calibrated(&sandbox, "vc,life\n120,300\n160,130\n200,70\n", "");
    let width = |line: &str| {
        let ends = sandbox.json(line)["life_interval_min"].clone();
        ends[1].as_f64().unwrap() / ends[0].as_f64().unwrap()
    };
    let related = "cut job.toml --material 4140 --calibration fit.json";
    assert!(codes(&sandbox.json(related)).contains(&"related_calibration"));
    assert!(
        width("cut job.toml --calibration fit.json") < width(related)
            && width(related) < width("cut job.toml --material 4140")
    );
    sandbox.fails(
        "cut job.toml --material Ti6Al4V --vc 50 --calibration fit.json",
        2,
        &["is for the material C45"],
    );
}

#[test]
fn measured_loads_narrow_the_interval_on_loads() {
    let sandbox = steel_job();
    let width = |line: &str| {
        let ends = sandbox.json(line)["worn"]["torque_interval_nm"].clone();
        ends[1].as_f64().unwrap() / ends[0].as_f64().unwrap()
    };
    calibrated(&sandbox, "vc,torque (Nm)\n160,0.9\n200,0.85\n", "");
    assert!(width("cut job.toml --calibration fit.json") < 1.5 && width("cut job.toml") > 2.0);
}

/// Lives that follow the baseline's own exponent leave it only its harmonic mean: exp(−0.2²/2) − 1.
#[test]
fn validate_shows_the_plain_baseline() {
    let sandbox = steel_job();
    sandbox.write("tests.csv", "vc,life\n100,216\n150,64\n200,27\n300,8\n");
    assert_close(
        &sandbox.json("validate tests.csv --job job.toml")["baseline"]["baseline_error_pct"],
        1.98,
        1e-3,
    );
    assert_close(
        &sandbox.json("validate tests.csv --job job.toml --subsets 2")["subsets"]["baseline_median_error_pct"],
        1.98,
        1e-3,
    );
}
