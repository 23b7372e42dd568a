//! `fit`, and `predict` from what it saves.

use serde_json::Value;

use crate::support::{Sandbox, assert_close, assert_warns, repository, steel_job};

const KHADKA: &str = "--objective speed --bounds H=-5:-2,M=0.2:9.9999,N0=-0.2:0,L=0.1:0.6";

fn with_data() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in [
        "data/k1045.csv",
        "data/k1045_averaged.csv",
        "data/cgi450.csv",
        "data/cgi450_contact.csv",
        "configs/cgi450.toml",
    ] {
        sandbox.copy(file);
    }
    sandbox
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn every_saved_form_of_k1045_gives_the_published_fit() {
    let sandbox = Sandbox::new();
    let forms = [
        "same_inch_unit_row.txt",
        "same_old_excel.xls",
        "same_open_document.ods",
        "same_semicolon_cp1252.csv",
        "same_title_row.xlsx",
        "same_typed.txt",
        "../../data/k1045.csv",
    ];
    for file in forms {
        let fit = sandbox.json(&format!(
            "fit '{}' {KHADKA}",
            repository(&format!("tests/inputs/{file}"))
        ));
        assert_eq!(
            (
                fit["model"].as_str(),
                fit["points"].as_array().unwrap().len()
            ),
            (Some("colding"), 8)
        );
        for (name, value) in [
            ("K", 5.7705),
            ("H", -3.9863),
            ("M", 1.1023),
            ("N0", -0.2),
            ("L", 0.1520),
        ] {
            assert_close(&fit["constants"][name], value, 4e-4);
        }
        assert_close(&fit["mean_error_pct"], 12.26, 5e-4);
        assert!(number(&fit["loo_error_pct"]) > 12.26);
    }
}

#[test]
fn files_that_cannot_be_fitted_are_refused_by_cause() {
    let sandbox = with_data();
    let cases: [(_, _, &[&str]); 4] = [
        (
            "refuse_two_lives.csv",
            2,
            &["life_min", "tool life (s)", "--column"],
        ),
        ("refuse_text_in_number.csv", 2, &["line 4", "broke"]),
        ("refuse_negative.csv", 2, &["line 3", "negative"]),
        ("refuse_one_speed.csv", 3, &["same speed"]),
    ];
    for (file, code, words) in cases {
        sandbox
            .copy(&format!("tests/inputs/{file}"))
            .fails(&format!("fit {file}"), code, words);
    }
    sandbox.fails("fit cgi450.csv", 2, &["line 2", "diameter", "--job"]);
    sandbox.fails(
        "fit cgi450.csv --diameter 30",
        2,
        &["line 2", "ae is 40 mm"],
    );
    sandbox.fails(
        "fit k1045.csv --exclude 1,2,3,4",
        3,
        &["too few tests (4)", "5 constants"],
    );
    sandbox.fails("fit k1045.csv --exclude 9", 2, &["no test `9`"]);
    sandbox.fails("fit k1045.csv --bounds K=1:2", 2, &["only H, M, N0 and L"]);
    sandbox.fails("fit k1045.csv --out k1045.csv", 2, &["k1045.csv"]);
    sandbox.fails(
        "fit k1045.csv --subsets 6 --out same --subsets-out same",
        2,
        &["same"],
    );
    assert!(sandbox.read("k1045.csv").starts_with("test,"));
}

#[test]
fn excluding_a_test_gives_khadkas_second_fit() {
    let fit = with_data().json(&format!("fit k1045.csv --exclude 1 {KHADKA}"));
    assert_close(&fit["mean_error_pct"], 9.08, 1e-3);
    assert_warns(&fit, "excluded as asked: test 1");
}

#[test]
fn he_is_computed_from_the_table_and_the_job() {
    let sandbox = with_data();
    assert_close(
        &sandbox.json("fit k1045_averaged.csv")["points"][0]["he_mm"],
        0.029180642,
        1e-7,
    );
    let fit = sandbox.json("fit cgi450.csv --job cgi450.toml");
    assert_close(&fit["points"][1]["he_mm"], 0.097897, 1e-5);
    assert_eq!(
        (&fit["time_basis"], &fit["vb_max_mm"]),
        (&"machine".into(), &0.3.into())
    );
    sandbox.write(
        "turning.csv",
        "vc,f (mm/rev),ap,life\n280,0.4,3,15\n330,0.4,3,6\n",
    );
    let turned = sandbox.json("fit turning.csv --model taylor --corner-radius 0.8 --lead-angle 95");
    assert_close(&turned["points"][0]["he_mm"], 0.327434, 1e-5);
}

#[test]
fn lives_are_converted_between_the_clocks() {
    let sandbox = with_data();
    let fit = sandbox.json("fit k1045.csv --to-basis contact --out contact.json");
    // Test 5 cuts at half immersion: a quarter of each turn.
    assert_close(&fit["points"][4]["life_min"], 0.6535 / 4.0, 1e-12);
    let answer = sandbox.json("predict contact.json --life 0.3 --fz 0.04 --ae 5");
    assert_close(&answer["machine_life_min"], 1.2, 1e-12);
    assert_eq!(
        sandbox.json("fit cgi450_contact.csv --time-basis contact")["time_basis"],
        "contact"
    );
    sandbox.fails(
        "fit cgi450_contact.csv --to-basis contact",
        2,
        &["share of time"],
    );
}

#[test]
fn unfinished_tests_are_left_out_and_said_to_be() {
    let sandbox = with_data();
    sandbox.write(
        "more.csv",
        sandbox.read("k1045.csv") + "9,200,0.04,15,4.0,10,0.023349056,>30\n",
    );
    let fit = sandbox.json("fit more.csv");
    assert_eq!(fit["constants"], sandbox.json("fit k1045.csv")["constants"]);
    assert_eq!(fit["unfinished"][0]["life_at_least_min"], 30.0);
    assert_warns(&fit, "unfinished test 9 had already lasted");
}

#[test]
fn grades_and_criteria_are_never_pooled_unasked() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "two.csv",
        "grade,vc,life\nA,100,16\n,200,1\nB,100,81\nB,300,1\n",
    );
    sandbox.fails("fit two.csv --model taylor", 2, &["A, B", "--grade"]);
    sandbox.fails("fit two.csv --model taylor --grade C", 2, &["no grade `C`"]);
    assert_close(
        &sandbox.json("fit two.csv --model taylor --grade a")["constants"]["C"],
        200.0,
        1e-9,
    );
    assert_warns(
        &sandbox.json("fit two.csv --model taylor --grade all"),
        "every grade",
    );
    sandbox.write(
        "worn.csv",
        "vb_max_mm,vc,life\n0.2,100,16\n0.2,200,1\n0.3,100,81\n0.3,300,1\n",
    );
    sandbox.fails("fit worn.csv --model taylor", 2, &["--only vb_max=0.2"]);
    assert_close(
        &sandbox.json("fit worn.csv --model taylor --only vb_max=0.3")["constants"]["C"],
        300.0,
        1e-9,
    );
}

#[test]
fn all_models_are_ranked_and_subsets_are_costed() {
    let sandbox = with_data();
    let fit = sandbox
        .json("fit cgi450.csv --job cgi450.toml --model all --subsets 8 --subsets-out subsets.csv");
    let ranking = fit["ranking"].as_array().unwrap();
    assert!(ranking.len() >= 7 && ranking[0]["model"] == fit["model"]);
    assert!(
        ranking
            .is_sorted_by(|a, b| number(&a["loo_error_pct"]) <= number(&b["loo_error_pct"]) + 1e-6)
    );
    // The eight lives sum to 511.044 min, and their 669.649 passes take 290 × 40 × 1 mm each.
    let whole = &fit["subsets"]["best"][0];
    assert_close(&whole["test_time_min"], 511.044, 1e-6);
    assert_close(&whole["metal_cm3"], 669.649 * 11.6, 0.02);
    assert_eq!(sandbox.read("subsets.csv").lines().count(), 2);
    assert!(
        sandbox
            .ok("fit cgi450_contact.csv --subsets 5")
            .contains("All 56 subsets of 5 tests")
    );
}

#[test]
fn a_saved_model_answers_both_ways_and_flags_extrapolation() {
    let sandbox = with_data();
    let fit = sandbox.json("fit cgi450.csv --job cgi450.toml --out cgi.json");
    let first = &fit["points"][0];
    let life = sandbox.json("predict cgi.json --vc 250 --fz 0.4");
    assert_close(&life["life_min"], number(&first["model_life_min"]), 1e-12);
    assert!(
        life["extrapolation"] == false
            && number(&life["life_interval_min"][0]) < number(&life["life_min"])
    );
    let speed = sandbox.json("predict cgi.json --life '45.915 min' --fz 0.4");
    assert_close(&speed["vc_m_min"], number(&first["model_vc_m_min"]), 1e-12);
    for (flags, warning) in [
        ("--vc 500 --fz 0.4", "vc_m_min = 500"),
        ("--vc 250 --fz 0.4 --ae 70", "contact_share"),
        ("--vc 250 --fz 0.4 --rake 10", "rake = -3 only"),
    ] {
        assert_warns(&sandbox.json(&format!("predict cgi.json {flags}")), warning);
    }
    sandbox.fails("predict cgi.json --vc 250", 2, &["fz"]);
    sandbox.fails("predict cgi.json --fz 0.4", 2, &["--vc", "--life"]);
    sandbox.fails("predict cgi450.csv --vc 250", 2, &["not a model file"]);
}

#[test]
fn a_model_moves_to_another_tool_or_criterion() {
    let sandbox = with_data();
    sandbox.ok("fit cgi450.csv --job cgi450.toml --out cgi.json");
    sandbox.ok("predict cgi.json --vc 250 --fz 0.4 --observed-life 80 --out better.json");
    assert_close(
        &sandbox.json("predict better.json --vc 250 --fz 0.4")["life_min"],
        80.0,
        1e-9,
    );
    sandbox.fails(
        "predict better.json --vc 250 --fz 0.4 --vb-max 0.2",
        2,
        &["--logit"],
    );
    // With A at the new criterion and a narrow B, s falls from 1 to 1/2.
    let moved =
        sandbox.json("predict better.json --vc 250 --fz 0.4 --vb-max 0.2 --logit 0.2,0.001");
    assert_close(&moved["life_min"], 40.0, 1e-9);
}

/// The file holds Khadka's first fit, whose singularity is at he = e^(−0.2/0.152) = 0.268 mm.
#[test]
fn a_stored_model_opens_whole_and_gives_no_life_at_its_singularity() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/stored/life-model-1.json");
    let answer = sandbox.json("predict life-model-1.json --life 1 --fz 0.05 --ae 4");
    assert_close(
        &answer["vc_m_min"],
        (5.7705 - (0.029180642_f64.ln() + 3.9863).powi(2) / (4.0 * 1.1023)).exp(),
        2e-4,
    );
    assert!(
        answer["vc_interval_m_min"].is_array()
            && answer["vb_max_mm"] == 0.3
            && answer["material"] == "K1045"
    );
    for he in [0.25, 0.5] {
        sandbox.fails(
            &format!("predict life-model-1.json --vc 100 --he {he}"),
            3,
            &["singularity"],
        );
    }
    sandbox.write(
        "newer.json",
        sandbox
            .read("life-model-1.json")
            .replace("\"format\": 1", "\"format\": 2"),
    );
    sandbox.fails("predict newer.json --vc 250 --he 0.02", 2, &["format 2"]);
}

/// Its tests ran from 150 m/min at 0.05 mm to 400 m/min at 0.15 mm.
#[test]
fn a_stored_model_keeps_the_band_of_its_tests() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/stored/tied-model-1.json");
    for (fz, is_outside) in [(0.09, false), (0.14, true)] {
        let answer = sandbox.json(&format!("predict tied-model-1.json --vc 250 --fz {fz}"));
        assert_eq!(answer["extrapolation"], is_outside);
    }
}

#[test]
fn columns_that_are_not_read_are_named() {
    let sandbox = steel_job();
    let calibrated = |table: &str| {
        sandbox
            .write("tests.csv", table)
            .json("calibrate tests.csv --job job.toml --out cal.json")
    };
    assert_warns(
        &calibrated("Cutting spead,life\n100,80\n200,9\n"),
        "vc=Cutting spead",
    );
    let american = calibrated("SFM,IPT,Life\n500,0.002,30\n");
    assert_close(&american["points"][0]["cut"]["vc_m_min"], 152.4, 1e-12);
    assert_close(&american["points"][0]["cut"]["fz_mm"], 0.0508, 1e-12);

    // 157 m/min is 4997 rpm on this cutter, and 1000 mm/min at this feed.
    let echoed = calibrated(
        "vc,fz,rpm,vf,life\n157,.05,5000,1000,30\n157,.05,4000,1000,30\n157,.05,5000,800,30\n",
    );
    assert_warns(&echoed, "line 3: `rpm` does not agree");
    assert_warns(&echoed, "line 4: `vf` does not agree");
}
