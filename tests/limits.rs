//! The default limits of the tool, and cuts that cannot be run.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close, codes};

const SLOT: &str = "material = '4140'
grade = 'coated'
tool = { diameter = 12, teeth = 4, corner_radius = 0.5, stickout = 36 }
cut = { vc = 90, fz = 0.045, ap = 12, ae = 12 }
machine = { rpm_max = 12000, power_max = 15 }
search = { vc = [10, 600], fz = [0.005, 0.5] }
[limits]
life_min = 45
";

fn run(job: &str, line: &str) -> Value {
    Sandbox::new()
        .write("job.toml", job)
        .json(&format!("{line} job.toml"))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn dangers(document: &Value) -> Vec<&str> {
    let diagnostics = document["diagnostics"].as_array().unwrap().iter();
    diagnostics
        .filter(|said| said["severity"] == "danger")
        .map(|said| said["code"].as_str().unwrap())
        .collect()
}

/// Catalogues give this slot 0.036 to 0.096 mm a tooth (Iscar).
#[test]
fn a_wide_range_of_feeds_does_not_move_the_optimum() {
    let best = run(SLOT, "optimize");
    assert!((0.036..0.096).contains(&number(&best["fz_mm"])), "{best}");
    assert!(
        best["binding"].to_string().contains("chip_max") && codes(&best).contains(&"default_limit")
    );
    for other in [
        SLOT.replace("0.5] }", "5] }"),
        SLOT.replace("search = ", "# ")
            .replace("vc = 90, fz = 0.045, ", ""),
    ] {
        assert_close(
            &run(&other, "optimize")["fz_mm"],
            number(&best["fz_mm"]),
            1e-3,
        );
    }
}

#[test]
fn a_default_limit_can_be_changed_or_switched_off() {
    assert_close(
        &run(&format!("{SLOT}chip_max = 0.03"), "optimize")["fz_mm"],
        0.03,
        1e-4,
    );
    let off = [
        "chip_max",
        "stress_max",
        "deflection_max",
        "slot_depth_max",
        "chip_room_max",
    ]
    .map(|key| format!("{key} = 'none'\n"))
    .concat();
    let best = run(&format!("{SLOT}{off}"), "optimize");
    assert_eq!(best["default_limits"], json!([]));
    assert!(number(&best["fz_mm"]) > number(&run(SLOT, "optimize")["fz_mm"]));
}

#[test]
fn the_limits_hold_when_life_comes_from_a_fitted_model() {
    let sandbox = Sandbox::new();
    sandbox
        .write("job.toml", SLOT)
        .write("tests.csv", "vc,life\n80,120\n100,62\n130,28\n");
    sandbox.ok("fit tests.csv --model taylor --out taylor.json");
    assert!(number(&sandbox.json("optimize job.toml --model taylor.json")["fz_mm"]) < 0.096);
    sandbox.write(
        "job.toml",
        SLOT.replace("material = '4140'\n", "")
            .replace(", power_max = 15", ""),
    );
    assert!(number(&sandbox.json("optimize job.toml --model taylor.json")["fz_mm"]) < 0.12);
}

#[test]
fn a_long_tool_in_a_deep_cut_has_no_answer() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job.toml",
        SLOT.replace("stickout = 36", "stickout = 120")
            .replace("ap = 12, ae = 12", "ap = 18, ae = 3"),
    );
    sandbox.fails("optimize job.toml", 3, &["deflection_max"]);
}

/// A catalogue slots 4140 one diameter deep with this tool.
#[test]
fn a_small_tool_has_an_answer() {
    let job = "material = '4140'\ngrade = 'coated'\ntool = { diameter = 3, teeth = 4, stickout = 12 }\ncut = { vc = 90, fz = 0.01, ap = 3, ae = 3 }\nlimits = { life_min = 45, stress_max = 2000 }";
    assert!((0.004..0.02).contains(&number(&run(job, "optimize")["fz_mm"])));
    assert_close(&run(job, "cut")["tool"]["vb_max_mm"], 0.09, 1e-9);
}

/// 10,000 rpm on 3 mm is 94.25 m/min.
#[test]
fn the_range_of_speeds_reaches_down_to_the_machine() {
    let job = "material = '6061'\ntool = { diameter = 3, teeth = 2 }\ncut = { vc = 300, fz = 0.03, ap = 1.5, ae = 1 }\nmachine = { rpm_max = 10000 }";
    assert_close(&run(job, "optimize")["vc_m_min"], 94.25, 1e-4);
    Sandbox::new()
        .write("job.toml", job.replace("10000", "0"))
        .fails("optimize job.toml", 2, &["for no limit, leave the key out"]);
}

#[test]
fn a_cut_raises_a_danger_for_each_breach() {
    assert_eq!(dangers(&run(SLOT, "cut")), [""; 0]);
    for (flags, expected) in [
        ("--fz 0.15 --ap 2", &["chip_too_thick"][..]),
        ("--stickout 120", &["too_much_deflection", "breakage"]),
        ("--material 6061 --ap 30 --fz 0.08", &["slot_too_deep"]),
        (
            "--material 6061 --teeth 8 --ap 1 --fz 0.1",
            &["no_chip_room"],
        ),
        (
            "--rpm-max 2000 --feed-max 300 --power-max 1",
            &["machine_exceeded"; 3],
        ),
        ("--material 6061 --stickout 10", &["deeper_than_flutes"]),
    ] {
        assert_eq!(
            dangers(&run(SLOT, &format!("cut {flags}"))),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn inch_numbers_in_a_metric_job_are_questioned() {
    let job = "material = '6061'\ntool = { diameter = 0.25, teeth = 3 }\ncut = { vc = 800, fz = 0.002, ap = 0.25, ae = 0.1 }";
    assert!(dangers(&run(job, "cut")).contains(&"implausible_value"));
    let in_inches = run(&format!("units = 'inch'\n{job}"), "cut");
    assert_eq!(dangers(&in_inches), [""; 0]);
    // 800 ft/min on a quarter of an inch.
    assert_close(
        &in_inches["rpm"],
        800.0 * 12.0 / (std::f64::consts::PI * 0.25),
        1e-9,
    );
}

#[test]
fn a_plan_holds_no_cut_that_breaks_the_tool() {
    let plan = run(SLOT, "plan");
    assert!(
        plan["tests"]
            .as_array()
            .unwrap()
            .iter()
            .all(|test| number(&test["fz_mm"]) < 0.096),
        "{plan}"
    );
}

#[test]
fn real_tests_move_the_default_chip() {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", SLOT.replace("ap = 12", "ap = 3"));
    let allowed_mm = |tests: &str| {
        sandbox
            .write(
                "tests.csv",
                format!("vc,fz,life,ended_by\n90,0.04,60,wear\n{tests}"),
            )
            .ok("calibrate tests.csv --job job.toml --out fit.json");
        let cut = sandbox.json("cut job.toml --calibration fit.json");
        let chip = cut["limits"]
            .as_array()
            .unwrap()
            .iter()
            .find(|check| check["limit"] == "chip_max")
            .unwrap();
        (
            number(&chip["allowed"]),
            codes(&cut).contains(&"limit_moved_by_tests"),
        )
    };
    assert!(!allowed_mm("").1);
    for (test, expected_mm) in [("90,0.16,30,wear\n", 0.16), ("90,0.08,2,breakage\n", 0.06)] {
        let (limit_mm, is_said) = allowed_mm(test);
        assert!(
            is_said && (limit_mm / expected_mm - 1.0).abs() < 1e-4,
            "{test}: {limit_mm}"
        );
    }
}

#[test]
fn a_life_of_seconds_is_a_danger() {
    let titanium = "--material Ti64 --diameter 10 --teeth 4 --coolant dry";
    for (line, is_short) in [
        ("recommend --strategy slot --rpm 10000", true),
        ("cut --rpm 10000 --fz 0.03 --ap 3 --ae 10", true),
        ("recommend", false),
    ] {
        let report = Sandbox::new().json(&format!("{line} {titanium}"));
        assert_eq!(codes(&report).contains(&"short_life"), is_short, "{line}");
    }
}

/// Cusps of 1 mm between passes of a 10 mm ball are 6.4 µm rough.
#[test]
fn a_cut_that_misses_the_jobs_life_or_roughness_says_so() {
    let ball = "material = 'P20'\ntool = { diameter = 10, teeth = 2, shape = 'ball' }\ncut = { vc = 150, fz = 0.1, ap = 0.3, ae = 1 }\n[limits]\n";
    for (limit, is_missed) in [
        ("ra_max = 6", true),
        ("ra_max = 7", false),
        ("life_min = 1e5", true),
        ("life_min = 1", false),
    ] {
        let report = run(&format!("{ball}{limit}"), "cut");
        assert_eq!(
            codes(&report).contains(&"limit_broken"),
            is_missed,
            "{limit}"
        );
    }
}

#[test]
fn a_breakage_does_not_push_the_feed_below_one_that_was_proven() {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", "material = '4140'\ngrade = 'coated'\ntool = { diameter = 12, teeth = 4 }\ncut = { ap = 12, ae = 4 }");
    sandbox.write(
        "t.csv",
        "vc,fz,life,ended_by\n90,0.035,95,wear\n120,0.035,40,wear\n100,0.05,3,breakage\n",
    );
    sandbox.ok("calibrate t.csv --job job.toml --out c.json");
    assert_close(
        &sandbox.json("recommend job.toml --calibration c.json")["fz_mm"],
        0.035,
        0.01,
    );
}
