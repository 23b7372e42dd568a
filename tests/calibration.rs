//! `calibrate`, `plan` and `series`.

use serde_json::Value;

use crate::support::{Sandbox, assert_close, assert_warns, repository, steel_job, with_cgi_model};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job.toml",
        std::fs::read(repository("configs/cgi450.toml")).unwrap(),
    );
    sandbox
}

/// The cut of the job, with `flags`, after calibrating on `table`.
fn calibrated_cut(table: &str, flags: &str) -> Value {
    let sandbox = sandbox();
    sandbox
        .write("tests.csv", table)
        .ok("calibrate tests.csv --job job.toml --out cal.json");
    sandbox.json(&format!("cut job.toml --calibration cal.json {flags}"))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn one_life_sets_the_level_however_it_is_stated() {
    let cut = calibrated_cut("life_min\n46\n", "");
    assert_close(&cut["life_min"], 46.0, 0.03);
    assert!(
        cut["calibrated"] == true && cut["warnings"] == serde_json::json!([]),
        "{}",
        cut["warnings"]
    );
    let (life_min, share) = (
        number(&cut["life_min"]),
        number(&cut["contact_life_min"]) / number(&cut["life_min"]),
    );
    for table in [
        "Vc [m/min];fz [mm];T [s]\n250;0,4;2760\n".to_owned(),
        format!("contact_life_min\n{}\n", 46.0 * share),
        format!("he_mm,life_min\n{},46\n", cut["he_mm"]),
        "time_min,vb_um\n45,290\n47,310\n".to_owned(),
    ] {
        assert_close(&calibrated_cut(&table, "")["life_min"], life_min, 1e-6);
    }
}

#[test]
fn an_unfinished_test_is_a_lower_bound_not_a_life() {
    let life_min = |second: &str| {
        number(&calibrated_cut(&format!("vc,life_min\n250,46\n250,{second}\n"), "")["life_min"])
    };
    assert!(life_min("10") < 30.0 && life_min(">10") > 42.0 && life_min(">90") > 55.0);
    assert_eq!(
        calibrated_cut("vc,life_min\n250,>40\n", "")["calibrated"],
        false
    );
}

/// The seven curves hold the same tests as the table of lives; two end before the criterion.
#[test]
fn wear_curves_and_their_lives_calibrate_alike() {
    let sandbox = sandbox();
    sandbox
        .copy("data/cgi450_wear.csv")
        .ok("wear cgi450_wear.csv --job job.toml --vb-max 0.3 --out lives.csv");
    for table in [sandbox.read("cgi450_wear.csv"), sandbox.read("lives.csv")] {
        assert_close(&calibrated_cut(&table, "")["life_min"], 45.9, 0.25);
    }
}

#[test]
fn loads_scale_the_forces_and_leave_the_life_alone() {
    let plain = sandbox().json("cut job.toml");
    let fresh = |key: &str| 1.3 * number(&plain["fresh"][key]);
    for table in [
        format!("torque_nm\n{}\n", fresh("torque_mean_nm")),
        format!("Power (W)\n{}\n", 1000.0 * fresh("power_kw")),
        format!(
            "Fx (N),Fy (N)\n{},{}\n",
            -fresh("force_x_mean_n"),
            fresh("force_y_mean_n")
        ),
    ] {
        let cut = calibrated_cut(&table, "");
        assert_close(
            &cut["fresh"]["torque_mean_nm"],
            fresh("torque_mean_nm"),
            0.02,
        );
        assert_eq!(
            (&cut["life_min"], &cut["calibrated"]),
            (&plain["life_min"], &Value::Bool(false))
        );
    }
    sandbox().write("watts.csv", "power_kw\n700\n").fails(
        "calibrate watts.csv --job job.toml",
        3,
        &["units"],
    );
}

#[test]
fn a_calibration_serves_every_command_and_only_its_own_cards() {
    let sandbox = sandbox();
    let report = sandbox
        .copy("data/cgi450.csv")
        .json("calibrate cgi450.csv --job job.toml --out cal.json");
    assert!(number(&report["loo_error_pct"]) > number(&report["mean_error_pct"]));
    for command in [
        "run job.toml",
        "optimize job.toml",
        "sweep job.toml --out sweep.csv",
        "cut job.toml",
    ] {
        let warnings =
            sandbox.json(&format!("{command} --calibration cal.json"))["warnings"].to_string();
        assert!(
            !warnings.contains("not calibrated"),
            "{command}: {warnings}"
        );
        sandbox.fails(
            &format!("{command} --calibration cal.json --material C45"),
            2,
            &["CGI450, not C45"],
        );
    }
    sandbox.fails(
        "cut job.toml --calibration cal.json --grade HSS",
        2,
        &["coated-carbide, not HSS"],
    );
    let warnings =
        sandbox.json("cut job.toml --calibration cal.json --ap 3 --coolant flood")["warnings"]
            .to_string();
    assert!(
        warnings.contains("extrapolation: ap") && warnings.contains("coolant"),
        "{warnings}"
    );
}

#[test]
fn bad_tables_are_refused_and_the_earlier_calibration_stays() {
    let sandbox = sandbox();
    sandbox.write("cal.json", "earlier");
    for (table, words) in [
        (
            "vc,fz,life_min\n250,0.4,46\n,0.4,20\n",
            &["line 3", "`vc`"][..],
        ),
        ("vc,ae,life_min\n250,90,46\n", &["line 2", "ae 90 mm"]),
        ("vc,fz,life_min\n250,0.4,\n", &["holds no life"]),
        ("grade,life_min\nA,46\nB,30\n", &["more than one grade"]),
    ] {
        sandbox.write("tests.csv", table).fails(
            "calibrate tests.csv --job job.toml --out cal.json",
            2,
            words,
        );
    }
    assert_eq!(sandbox.read("cal.json"), "earlier");
    sandbox.write("tests.csv", "life_min\n46\n").fails(
        "calibrate tests.csv --job job.toml --out tests.csv",
        2,
        &["tests.csv"],
    );
}

/// The file holds a life, a curve, a lower bound and loads. Its first test lasted 46 min.
#[test]
fn a_stored_calibration_still_opens_whole() {
    let sandbox = sandbox();
    let cut = sandbox
        .copy("tests/stored/calibration-1.json")
        .json("cut job.toml --calibration calibration-1.json");
    assert_close(&cut["life_min"], 46.0, 0.1);
    assert_close(&cut["fresh"]["torque_mean_nm"], 3.6, 0.05);
    let next = sandbox.json("plan job.toml --calibration calibration-1.json --tests 1");
    assert_eq!(next["tests_done"], 2);
    sandbox.write(
        "newer.json",
        sandbox
            .read("calibration-1.json")
            .replacen("\"format\": 1", "\"format\": 2", 1),
    );
    sandbox.fails("cut job.toml --calibration newer.json", 2, &["format 2"]);
}

#[test]
fn a_plan_spans_the_ranges_and_comes_back_filled_in() {
    let sandbox = sandbox();
    let plan = sandbox.json("plan job.toml --tests 3");
    let speeds: Vec<f64> = plan["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(|test| number(&test["vc_m_min"]))
        .collect();
    assert!(
        speeds.len() == 3 && speeds[0] == 430.0 && speeds[2] == 150.0,
        "{speeds:?}"
    );
    let first = &plan["tests"][0];
    assert_close(
        &first["metal_cm3"],
        40.0 * number(&first["feed_mm_min"]) * number(&first["life_min"]) / 1000.0,
        1e-9,
    );

    let blank = sandbox.read("plan.csv");
    let filled: Vec<String> = blank
        .lines()
        .zip(["", "15", "20", "170"])
        .map(|(line, life)| format!("{line}{life}"))
        .collect();
    sandbox.write("plan.csv", filled.join("\n"));
    assert_eq!(
        sandbox.json("calibrate plan.csv --job job.toml")["tests"],
        3
    );
    sandbox.fails("plan job.toml --tests 3", 2, &["already holds"]);
    let next = sandbox.json("plan job.toml --tests 1 --done plan.csv --out next.csv");
    assert!(next["tests"][0]["test"] == 4 && next["calibrated"] == true);
    let settings = |test: &Value| [test["vc_m_min"].clone(), test["fz_mm"].clone()];
    assert!(
        plan["tests"]
            .as_array()
            .unwrap()
            .iter()
            .all(|test| settings(test) != settings(&next["tests"][0]))
    );
}

#[test]
fn a_colding_plan_of_five_determines_the_model() {
    let sandbox = sandbox();
    sandbox.ok("plan job.toml --tests 5 --for colding");
    sandbox.ok("series job.toml --at plan.csv --out lives.csv");
    assert!(
        number(&sandbox.json("fit lives.csv --job job.toml --bounds none")["mean_error_pct"])
            < 1e-6
    );
}

#[test]
fn a_series_has_the_simulators_lives_and_seeded_scatter() {
    let sandbox = sandbox();
    sandbox
        .write("one.csv", "vc,fz\n250,0.4\n")
        .ok("series job.toml --at one.csv --curves wear.csv");
    let life_min = number(&sandbox.json("cut job.toml")["life_min"]);
    assert_close(
        &sandbox.json("wear wear.csv --vb-max 0.3")["tests"][0]["life_min"],
        life_min,
        1e-9,
    );

    let logs = |seed: u32| -> Vec<f64> {
        let series = sandbox.json(&format!(
            "series job.toml --at one.csv --repeats 2000 --scatter 20 --seed {seed}"
        ));
        series["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|test| (number(&test["life_min"]) / life_min).ln())
            .collect()
    };
    let scatter = logs(1);
    assert!(scatter == logs(1) && scatter != logs(2));
    let moment = |power| scatter.iter().map(|log| log.powi(power)).sum::<f64>() / 2000.0;
    assert!(moment(1).abs() < 0.02 && (moment(2).sqrt() - 0.2).abs() < 0.01);
}

#[test]
fn a_virtual_series_never_passes_for_real_tests() {
    let sandbox = with_cgi_model();
    for command in ["series", "sweep"] {
        sandbox.fails(
            &format!("{command} cgi450.toml --out cgi450.csv"),
            2,
            &["real tests"],
        );
    }
    sandbox.ok("series cgi450.toml --curves curves.csv");
    sandbox.ok("wear curves.csv --out lives.csv");
    sandbox.ok("sweep cgi450.toml --out sweep.csv");
    for table in ["lives", "sweep"] {
        assert_eq!(
            sandbox.json(&format!("calibrate {table}.csv --job cgi450.toml"))["virtual_tests"],
            true
        );
    }
    sandbox.ok("sweep cgi450.toml --shard 0/2 --out half.h5");
    for command in [
        "fit half.h5 --model taylor",
        "surrogate half.h5 --model linear",
    ] {
        assert_warns(&sandbox.json(command), "only shard 0/2");
    }
    for _ in 0..2 {
        sandbox.ok("series cgi450.toml --coolant flood --out virtual.csv");
    }
    let itself = sandbox.json("validate virtual.csv");
    assert!(itself["errors"][0]["max_error_pct"].as_f64().unwrap() < 1e-9);
    sandbox.ok("calibrate virtual.csv --job cgi450.toml --out cal.json");
    assert_warns(
        &sandbox.json("cut cgi450.toml --calibration cal.json"),
        "virtual tests",
    );
}

/// The lives follow Taylor's vc·T^0.125 = 50, as high-speed steel does.
#[test]
fn a_steep_life_is_learnt_from_three_tests() {
    let sandbox = steel_job();
    sandbox.write("tests.csv", "vc,life\n28,103.4\n33,27.8\n38,8.98\n");
    sandbox.ok("calibrate tests.csv --job job.toml --grade HSS --out cal.json");
    let cut = sandbox.json("cut job.toml --grade HSS --calibration cal.json --vc 41.5");
    assert_close(&cut["life_min"], (50.0f64 / 41.5).powi(8), 0.25);
    let other_tool =
        sandbox.json("cut job.toml --grade HSS --calibration cal.json --vc 30 --teeth 1");
    assert_warns(&other_tool, "another value of teeth");
}

#[test]
fn an_axial_force_does_not_move_the_others() {
    let sandbox = steel_job();
    let plain = &sandbox.json("cut job.toml")["fresh"];
    let [x, y, z] =
        ["x", "y", "z"].map(|axis| plain[format!("force_{axis}_mean_n")].as_f64().unwrap());
    let command = "calibrate tests.csv --job job.toml --out cal.json";
    let report = sandbox
        .write(
            "tests.csv",
            format!("Fx (N),Fy (N),Fz (N)\n{x},{y},{}\n", 2.0 * z),
        )
        .json(command);
    assert_close(&report["thrust_force_factor"], 1.0, 1e-6);
    assert_warns(&report, "not fitted: force_z_n");
    sandbox
        .write("tests.csv", "vc,Fz (N)\n160,130\n")
        .fails(command, 3, &["axial"]);
}
