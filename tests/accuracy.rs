//! The simulator against measurements. docs/validation.md has the figures.

use serde_json::Value;

use crate::support::{Sandbox, outside, repository};

fn mean_error_pct(report: &Value, quantity: &str) -> f64 {
    let errors = report["errors"].as_array().unwrap();
    errors
        .iter()
        .find(|error| error["quantity"] == quantity)
        .unwrap()["mean_error_pct"]
        .as_f64()
        .unwrap()
}

/// Fits: each card's chip-zone constants come from its table.
#[test]
#[ignore = "needs the measurements of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn orthogonal_tables_are_met() {
    for (table, flags) in [
        ("c45_orthogonal.csv", "--material C45 --edge-radius 39um"),
        ("ti6al4v_orthogonal.csv", "--material Ti6Al4V"),
        (
            "in718_orthogonal.csv",
            "--material IN718 --edge-radius 30um",
        ),
    ] {
        let path = outside(table);
        let report = Sandbox::new().json(&format!("validate '{path}' --rake 0 {flags}"));
        for (quantity, limit_pct) in [
            ("cutting_force_n", 8.0),
            ("feed_force_n", 18.0),
            ("chip_thickness_mm", 22.0),
        ] {
            assert!(
                mean_error_pct(&report, quantity) <= limit_pct,
                "{table}: {}",
                report["errors"]
            );
        }
    }
}

/// Each life is held out of the calibration that predicts it.
#[test]
fn three_tests_predict_the_other_five() {
    // The baseline's errors were computed apart from the program. The simulator beats only the second.
    for (table, job, baseline_pct, most_pct) in [
        ("cgi450", "cgi450", 18.4, 24.0),
        ("k1045_averaged", "k1045", 33.0, 31.5),
    ] {
        let (table, job) = (
            repository(&format!("data/{table}.csv")),
            repository(&format!("configs/{job}.toml")),
        );
        let held_out = &Sandbox::new()
            .json(&format!("validate '{table}' --job '{job}' --subsets 3"))["subsets"];
        let figure = |key: &str| held_out[key].as_f64().unwrap();
        assert_eq!(held_out["choices"], 56);
        assert!(
            (figure("baseline_median_error_pct") - baseline_pct).abs() < 0.05
                && figure("median_error_pct") <= most_pct
                && figure("p90_error_pct") <= figure("baseline_p90_error_pct"),
            "{table}: {held_out}"
        );
        assert!(
            (80.0..=99.0).contains(&figure("coverage_pct")),
            "{table}: {held_out}"
        );
    }
}

/// From three real cuts to cutting data, judged on the five tests left out.
#[test]
fn the_whole_loop_agrees_with_the_tests_left_out() {
    let sandbox = Sandbox::new();
    sandbox
        .copy("configs/cgi450.toml")
        .copy("configs/cgi450_three_tests.csv")
        .copy("data/cgi450.csv");
    sandbox.ok("calibrate cgi450_three_tests.csv --job cgi450.toml --out cgi.json");
    let check = sandbox.json("validate cgi450.csv --job cgi450.toml --calibration cgi.json");
    assert_eq!(check["fitted_tests"], serde_json::json!(["2", "3", "5"]));
    assert_eq!(check["errors"][0]["count"], 5);
    assert!(mean_error_pct(&check, "life_min") < 40.0);

    sandbox.ok("series cgi450.toml --calibration cgi.json --out virtual.csv");
    assert!(
        sandbox.json("fit virtual.csv --job cgi450.toml --out colding.json")["mean_error_pct"]
            .as_f64()
            .unwrap()
            < 2.0
    );
    // At fz 0.554 the real lives were 174 min at 154 m/min and 35 min at 250 m/min.
    for source in ["--model colding.json", "--calibration cgi.json"] {
        let best = sandbox.json(&format!("optimize cgi450.toml {source}"));
        assert_eq!(best["fz_mm"], 0.554);
        // A model of virtual tests must not pass its smoothness off as certainty.
        let is_wide = |low: f64| low < 40.0;
        assert!(
            best["life_interval_min"][0]
                .as_f64()
                .map_or(best["warnings"].to_string().contains("simulator"), is_wide),
            "{best}"
        );
        assert!(
            (200.0..280.0).contains(&best["vc_m_min"].as_f64().unwrap()),
            "{best}"
        );
    }
}
