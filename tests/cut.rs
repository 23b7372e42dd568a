//! `cut`, `orthogonal` and `materials`.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{Sandbox, assert_close, assert_warns, steel_job};

const TOOL: &str = "cut --material C45 --diameter 10 --teeth 4";
const CUT: &str = "cut --material C45 --diameter 10 --teeth 4 --vc 150 --fz 0.05 --ap 15 --ae 4";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn flags_alone_give_every_promised_key_and_show_the_defaults() {
    let sandbox = Sandbox::new();
    let cut = sandbox.json(CUT);
    let rpm = 150_000.0 / (PI * 10.0);
    assert_close(&cut["rpm"], rpm, 1e-12);
    assert_close(
        &cut["mrr_cm3_min"],
        15.0 * 4.0 * 0.05 * 4.0 * rpm / 1000.0,
        1e-12,
    );
    // Khadka et al. give this he for the same cut.
    assert_close(&cut["he_mm"], 0.029180642, 1e-7);
    let life_min = number(&cut["life_min"]);
    assert_close(
        &cut["contact_life_min"],
        life_min * 0.2_f64.acos() / (2.0 * PI),
        1e-9,
    );
    assert!(
        number(&cut["life_interval_min"][0]) < life_min / 3.0
            && number(&cut["life_interval_min"][1]) > life_min * 3.0
    );

    for key in [
        "torque_mean_nm",
        "torque_peak_nm",
        "power_kw",
        "force_peak_n",
        "temperature_cutting_c",
    ] {
        assert!(
            0.0 < number(&cut["fresh"][key])
                && number(&cut["fresh"][key]) < number(&cut["worn"][key]),
            "{key}"
        );
    }
    for key in ["force_x_mean_n", "force_y_mean_n", "force_z_mean_n"] {
        assert!(number(&cut["worn"][key]).abs() < number(&cut["worn"]["force_peak_n"]));
    }
    let (text, warnings) = sandbox.run(&format!("{CUT} --verbose"), 0);
    assert!(
        text.contains("Defaults used: grade carbide, helix 30 deg"),
        "{text}"
    );
    assert!(
        warnings.contains("estimate") && warnings.contains("chipload calibrate"),
        "{warnings}"
    );
}

#[test]
fn the_wear_curve_runs_in_steadies_and_speeds_up_to_the_life() {
    let cut = Sandbox::new().json(CUT);
    let curve: Vec<_> = cut["wear_curve"]
        .as_array()
        .unwrap()
        .iter()
        .map(|p| (number(&p["time_min"]), number(&p["vb_mm"])))
        .collect();
    assert_eq!(
        (curve[0], curve[curve.len() - 1]),
        ((0.0, 0.0), (number(&cut["life_min"]), 0.3))
    );
    let rates: Vec<f64> = curve
        .windows(2)
        .map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0))
        .collect();
    let slowest = rates.iter().copied().fold(f64::INFINITY, f64::min);
    assert!(
        slowest > 0.0 && rates[0] > 2.0 * slowest && rates[rates.len() - 1] > 1.2 * slowest,
        "{rates:?}"
    );
}

#[test]
fn the_same_cut_in_other_words_gives_the_same_life() {
    let sandbox = Sandbox::new();
    let life = |flags: &str| {
        number(
            &sandbox.json(&format!("cut --material 1045 --teeth 2 --rake -7 {flags}"))["life_min"],
        )
    };
    let metric = life("--diameter 12.7 --vc 91.44 --fz 0.0508 --ap 6.35 --ae 12.7");
    let inch = life(
        "--diameter '1/2 in' --vc '300 sfm' --fz '0.002 in' --ap '0.25 in' --ae '0.5 in' --units inch",
    );
    let rpm = 91_440.0 / (PI * 12.7);
    let machine = life(&format!(
        "--diameter 12.7 --rpm {rpm} --feed {} --ap 6.35 --ae 12.7",
        0.1016 * rpm
    ));
    assert!((inch / metric - 1.0).abs() < 1e-9 && (machine / metric - 1.0).abs() < 1e-9);
}

#[test]
fn ball_ends_and_face_mills_cut_at_their_working_diameter() {
    let sandbox = Sandbox::new();
    let shallow = format!("{TOOL} --vc 150 --fz 0.05 --ap 1 --ae 0.5");
    let (flat, ball) = (
        sandbox.json(&shallow),
        sandbox.json(&format!("{shallow} --shape ball")),
    );
    assert_close(&ball["working_diameter_mm"], 6.0, 1e-9);
    assert!(number(&ball["life_min"]) > number(&flat["life_min"]));

    // Saatçi's first test: a pass of 290 mm took 45.915/67.53 min.
    let face = sandbox.copy("configs/cgi450.toml").json("cut cgi450.toml");
    assert_close(&face["feed_mm_min"], 290.0 * 67.53 / 45.915, 1e-3);
    let leaning = sandbox.json("cut --material C45 --diameter 63 --teeth 5 --lead-angle 45 --helix 0 --direction centred --vc 200 --fz 0.2 --ap 2 --ae 40");
    assert!(
        number(&leaning["fresh"]["force_z_mean_n"]) > 0.0,
        "a leaning edge is pushed up the spindle"
    );
}

#[test]
fn bad_cuts_are_refused_with_their_cause() {
    let sandbox = Sandbox::new();
    let fails =
        |flags: &str, code, words: &[&str]| sandbox.fails(&format!("{TOOL} {flags}"), code, words);
    fails(
        "--vc 150 --fz 0.05 --ap 5 --ae 12",
        2,
        &["ae 12 mm", "diameter 10 mm"],
    );
    fails("--vc 150 --fz -0.05 --ap 5 --ae 2", 2, &["--fz", "-0.05"]);
    fails("--vc 150 --fz 0.05 --ae 2", 2, &["missing", "`ap`"]);
    fails(
        "--vc 150 --fz 0.05 --ap 5 --ae 2 --corner-radius 6",
        2,
        &["corner radius"],
    );
    fails(
        "--vc 150 --fz 0.05 --ap 5 --ae 2 --grade carbyde",
        2,
        &["did you mean `carbide`"],
    );
    fails(
        "--vc 400 --fz 0.1 --ap 5 --ae 5 --grade HSS",
        3,
        &["thermal overload"],
    );
}

#[test]
fn leaving_the_cards_range_warns() {
    let warnings =
        Sandbox::new().json(&format!("{TOOL} --vc 10 --fz 0.05 --ap 5 --ae 2"))["warnings"]
            .to_string();
    assert!(
        warnings.contains("10 m/min is outside the valid range of the C45 card"),
        "{warnings}"
    );
}

#[test]
fn orthogonal_forces_scale_with_width_and_fall_with_rake() {
    let sandbox = Sandbox::new();
    let cut = |flags: &str| {
        sandbox.json(&format!(
            "orthogonal --material C45 --vc 200 --h 0.2 --edge-radius 20um {flags}"
        ))
    };
    let (negative, positive) = (cut("--rake -7"), cut("--rake 5"));
    assert_close(
        &cut("--rake -7 --width 3")["feed_force_n"],
        3.0 * number(&negative["feed_force_n"]),
        1e-12,
    );
    // Handbooks give 1 to 2 % of the cutting force for each degree of rake in steel.
    let pct_per_deg = 100.0
        * (number(&negative["cutting_force_n"]) / number(&positive["cutting_force_n"])).ln()
        / 12.0;
    assert!((1.0..2.0).contains(&pct_per_deg), "{pct_per_deg}");
    assert!(number(&positive["shear_angle_deg"]) > number(&negative["shear_angle_deg"]));
}

#[test]
fn a_printed_card_is_a_card_of_ones_own() {
    let sandbox = Sandbox::new();
    let card = sandbox.ok("materials C45");
    sandbox.write(
        "same.toml",
        format!("\u{feff}{}", card.replace('\n', "\r\n")),
    );
    sandbox
        .write("harder.toml", card.replace("[690, -0.35]", "[900, -0.45]"))
        .write("grade.toml", sandbox.ok("materials carbide"));
    let with =
        |card: &str| sandbox.json(&format!("{} --grade grade.toml", CUT.replace("C45", card)));
    assert_eq!(with("same.toml")["life_min"], sandbox.json(CUT)["life_min"]);
    assert!(number(&with("harder.toml")["life_min"]) < number(&with("same.toml")["life_min"]));

    sandbox.write("typo.toml", card.replace("density =", "densty ="));
    sandbox.fails(
        "materials typo.toml",
        2,
        &["typo.toml, line 10", "did you mean `density`"],
    );
}

#[test]
fn stored_cards_still_open() {
    let sandbox = Sandbox::new();
    sandbox
        .copy("tests/stored/material-1.toml")
        .copy("tests/stored/grade-1.toml");
    let cut = sandbox.json(&format!(
        "{} --grade grade-1.toml",
        CUT.replace("C45", "material-1.toml").replace("150", "25")
    ));
    assert_eq!([&cut["material"], &cut["grade"]], ["GJL-250", "HSS"]);
}

#[test]
fn cuts_that_cannot_work_are_pointed_out() {
    let sandbox = steel_job();
    assert!(
        !sandbox.json("cut job.toml")["warnings"]
            .to_string()
            .contains("break")
    );
    assert_warns(
        &sandbox.json("cut job.toml --diameter 3 --ap 30 --ae 3"),
        "probably break",
    );
    assert_warns(&sandbox.json("cut job.toml --clearance 1"), "rubs");
    sandbox.fails("cut job.toml --diameter 2", 2, &["job.toml, line 10"]);
}
