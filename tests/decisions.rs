//! `optimize`: life sources, limits, units and refusals.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close, repository};

/// A sandbox whose `job.toml` is a job of `configs/` with some text replaced, and more added.
pub(crate) fn edited(config: &str, edits: &[(&str, &str)], more: &str) -> Sandbox {
    let mut text = fs::read_to_string(repository(&format!("configs/{config}.toml"))).unwrap();
    for (old, new) in edits {
        assert!(text.contains(old), "{config} has no `{old}`");
        text = text.replacen(old, new, 1);
    }
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", text + more);
    sandbox
}

fn reference_r10(edits: &[(&str, &str)], more: &str) -> Value {
    edited("reference", edits, more).json("optimize job.toml --grade R10")
}

pub(crate) fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

pub(crate) fn warns(document: &Value, words: &str) -> bool {
    document["warnings"].to_string().contains(words)
}

#[test]
fn only_the_published_point_is_called_the_anchor() {
    let all = edited("reference", &[], "").json("optimize job.toml");
    let anchors: Vec<_> = all["grades"]
        .as_array()
        .unwrap()
        .iter()
        .map(|grade| &grade["anchor"])
        .collect();
    assert_eq!(json!(anchors), json!([false, false, true, false]));
    let r10 = &all["grades"][2];
    assert_close(&r10["vc_m_min"], 74.4, 0.02);
    assert_close(&r10["fz_mm"], 0.047, 0.02);
    assert_eq!(r10["binding"], json!(["life_min", "ra_max"]));
    assert!(number(&all["mrr_cm3_min"]) >= number(&r10["mrr_cm3_min"]));
    assert!(
        edited("reference", &[], "")
            .ok("optimize job.toml --grade R10")
            .contains("This is the anchor")
    );
}

#[test]
fn relaxing_a_limit_gains_what_was_promised() {
    let base = reference_r10(&[], "");
    for (index, edit, rising) in [
        (0, ("life_min = 90", "life_min = 81"), "vc_m_min"),
        (1, ("ra_max = 3", "ra_max = 3.3"), "fz_mm"),
    ] {
        let eased = reference_r10(&[edit], "");
        assert!(number(&eased[rising]) > number(&base[rising]) && eased["anchor"] == false);
        let saved_pct =
            100.0 * (1.0 - number(&base["mrr_cm3_min"]) / number(&eased["mrr_cm3_min"]));
        assert_close(&base["gains"][index]["gain_pct"], saved_pct, 1e-4);
    }
}

#[test]
fn each_machine_and_tool_limit_binds_when_it_is_tightened() {
    let long_tool = ("teeth = 2", "teeth = 2\nstickout = 60");
    let free = reference_r10(&[long_tool, ("power_max = 7.5", "stress_max = 1e5")], "");
    for (key, output) in [
        ("power_max", "power_kw"),
        ("torque_max", "torque_nm"),
        ("rpm_max", "rpm"),
        ("feed_max", "feed_mm_min"),
        ("deflection_max", "deflection_mm"),
        ("stress_max", "stress_mpa"),
    ] {
        let allowed = 0.9 * number(&free[output]);
        let best = reference_r10(
            &[
                long_tool,
                ("power_max = 7.5", &format!("{key} = {allowed}")),
            ],
            "",
        );
        assert!(
            best["binding"].to_string().contains(key) && number(&best[output]) <= allowed,
            "{best}"
        );
        assert_close(&best[output], allowed, 1e-4);
    }
    let weak = reference_r10(
        &[],
        "[machine]\nefficiency = '80 %'\npower_curve = [[500, 1], [8000, 1]]",
    );
    assert_close(&weak["power_kw"], 0.8, 1e-4);
}

#[test]
fn with_no_feasible_point_the_conflict_and_the_nearest_miss_are_one_document() {
    let sandbox = edited("reference", &[("power_max = 7.5", "power_max = 0.1")], "");
    sandbox.fails("optimize job.toml", 3, &["power_max"]);
    let answer: Value =
        serde_json::from_str(&sandbox.run("optimize job.toml --grade R10 --json", 3).0).unwrap();
    assert_eq!(
        (&answer["conflict"], &answer["vc_m_min"]),
        (&json!(["power_max"]), &Value::Null)
    );
    assert!(number(&answer["nearest_miss"]["power_kw"]) > 0.1);
    let enough = format!(
        "power_max = {}",
        1.001 * number(&answer["misses"][0]["feasible_at"])
    );
    assert_eq!(
        reference_r10(&[("power_max = 7.5", &enough)], "")["feasible"],
        true
    );
}

#[test]
fn a_limit_left_out_is_no_limit_and_the_lower_bound_is_a_stricter_one() {
    let free = reference_r10(
        &[
            ("life_min = 90\nra_max = 3\npower_max = 7.5", ""),
            ("vc = [40, 140]", "vc = [40, 80]"),
        ],
        "",
    );
    assert_eq!(
        (&free["vc_m_min"], &free["fz_mm"]),
        (&json!(80.0), &json!(0.12))
    );
    assert!(warns(&free, "set life_min"));
    let wary = reference_r10(
        &[("life_min = 90", "life_min = 15\nlife_bound = 'lower'")],
        "",
    );
    assert_close(&wary["life_interval_min"][0], 15.0, 1e-4);
}

#[test]
fn other_jobs_get_their_own_roughness_law_or_a_warning() {
    let other = reference_r10(&[("diameter = 16", "diameter = 20")], "");
    assert!(other["roughness"]["source"] == "kinematic" && warns(&other, "lower bound"));

    // Ra = 400·fz^1.5, measured at small feeds only, reaches 3 µm at fz 0.03832.
    let sandbox = edited("reference", &[], "[roughness]\ntable = 'ra.csv'");
    sandbox.write("ra.csv", "fz;Ra (µm)\n0,01;0,4\n0,0225;1,35\n0,03;\n");
    let fitted = sandbox.json("optimize job.toml --grade R10");
    assert_close(&fitted["fz_mm"], 0.03832, 1e-3);
    assert!(
        fitted["extrapolation"] == true && warns(&fitted, "outside the roughness measurements")
    );
}

#[test]
fn an_inch_job_and_its_metric_twin_agree_and_display_units_leave_json_alone() {
    let job = |[diameter, ap, ae, slow, fast, fine, coarse, power, ra]: [&str; 9]| {
        format!(
            "material = '304'\n[tool]\ndiameter = {diameter}\nteeth = 3\n[cut]\nap = {ap}\nae = {ae}\n\
             [search]\nvc = [{slow}, {fast}]\nfz = [{fine}, {coarse}]\n\
             [limits]\nlife_min = 30\npower_max = {power}\nra_max = {ra}"
        )
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "mm.toml",
        job([
            "12.7",
            "6.35",
            "3.175",
            "30.48",
            "304.8",
            "0.0127",
            "0.254",
            "0.74569987158",
            "0.8128",
        ]),
    );
    sandbox.write(
        "inch.toml",
        job([
            "'1/2 in'",
            "'0.25 in'",
            "'1/8 in'",
            "'100 sfm'",
            "'1000 sfm'",
            "'0.0005 in'",
            "'0.01 ipt'",
            "'1 hp'",
            "'32 uin'",
        ]),
    );
    let (metric, inch) = (
        sandbox.json("optimize mm.toml"),
        sandbox.json("optimize inch.toml --units inch"),
    );
    for key in [
        "vc_m_min",
        "fz_mm",
        "life_min",
        "power_kw",
        "rpm",
        "feed_mm_min",
    ] {
        assert_close(&inch[key], number(&metric[key]), 1e-7);
    }
    assert_eq!(inch, sandbox.json("optimize inch.toml"));
    assert!(
        sandbox
            .ok("optimize inch.toml --units inch")
            .contains("sfm")
    );
}

#[test]
fn a_1_mm_tool_at_2_um_per_tooth_gives_sane_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job.toml",
        "material = '6061-T6'\n[tool]\ndiameter = 1\nteeth = 2\nedge_radius = '1 um'\nvb_max = 0.03\n\
         stickout = 15\nflute_length = 3\nshank_diameter = 4\n[cut]\nfz = '2 um'\nap = 0.3\nae = 1\n\
         [search]\nvc = [20, 300]\n[limits]\nrpm_max = 24000\ndeflection_max = '10 um'",
    );
    let best = sandbox.json("optimize job.toml");
    assert_close(&best["feed_mm_min"], 96.0, 1e-8);
    // Thin chips in aluminium take 1 to 15 J/mm³.
    let joules_per_mm3 = 60.0 * number(&best["power_kw"]) / number(&best["mrr_cm3_min"]);
    assert!((1.0..15.0).contains(&joules_per_mm3), "{joules_per_mm3}");
    assert!(sandbox.ok("optimize job.toml").contains("0.002 mm"));
}

#[test]
fn a_fitted_model_is_converted_to_machine_time_and_its_range_is_watched() {
    let tests = repository("data/cgi450.csv");
    let sandbox = edited("cgi450", &[], "");
    sandbox.ok(&format!("fit '{tests}' --job job.toml --out model.json"));
    let best = sandbox.json("optimize job.toml --model model.json");
    let predicted = sandbox.json(&format!(
        "predict model.json --vc {} --fz {}",
        best["vc_m_min"], best["fz_mm"]
    ));
    assert_close(&predicted["life_min"], 45.0, 1e-6);
    assert_eq!(best["extrapolation"], false);
    sandbox.write(
        "job.toml",
        sandbox.read("job.toml") + "[search]\nfz = [0.2, 0.9]",
    );
    let far = sandbox.json("optimize job.toml --model model.json");
    assert!(far["extrapolation"] == true && warns(&far, "outside the fitted range"));

    // vc·T^0.25 = 200 in contact time. A slot is cut half the time, so 32 min are 16 of contact.
    let colding = format!(
        "[life]\nK = {}\nH = 0\nM = 1e12\nN0 = 0.25\nL = 0\ntime = 'contact'",
        200f64.ln()
    );
    let typed = reference_r10(&[("life_min = 90", "life_min = 32")], &colding);
    assert_close(&typed["vc_m_min"], 100.0, 1e-6);
    let no_card = reference_r10(
        &[("12Kh18N10T", "our own alloy"), ("power_max = 7.5", "")],
        &colding,
    );
    assert!(no_card["power_kw"].is_null() && warns(&no_card, "no forces"));
}

#[test]
fn a_surrogates_optimum_is_checked_and_corrected_on_the_simulator() {
    let sandbox = edited(
        "reference",
        &[(
            "grades = [\"VK8\", \"VK6M\", \"R10\", \"VK6-TiN\"]",
            "grade = 'R10'",
        )],
        "",
    );
    sandbox.ok("sweep job.toml --out sweep.h5");
    sandbox.ok("surrogate sweep.h5 --response life_min --model linear --solver qr --out life.json");
    let best = sandbox.json("optimize job.toml --model life.json");
    assert_close(&best["life_min"], 90.0, 1e-6);
    assert_close(
        &best["surrogate_check"]["corrected"]["vc_m_min"],
        74.4,
        0.02,
    );
    assert!(best["anchor"] == false && best["life_source"] == "surrogate");
    sandbox.ok(
        "surrogate sweep.h5 --response torque_mean_nm --model linear --solver qr --out torque.json",
    );
    sandbox.fails(
        "optimize job.toml --model torque.json",
        2,
        &["not tool life"],
    );
}

#[test]
fn a_tool_file_gives_the_cutter_and_its_length_caps_the_depth() {
    let sandbox = edited(
        "reference",
        &[
            ("fz = [0.02, 0.12]", "fz = [0.02, 0.12]\nap = [2, 40]"),
            ("ae = 16", "ae = 1"),
        ],
        "",
    );
    sandbox.copy("configs/tools.json");
    assert_eq!(
        sandbox.json("tools tools.json")["tools"][1]["diameter_mm"],
        12.7
    );
    sandbox.fails(
        "optimize job.toml --tool tools.json",
        2,
        &["--pick", "10 mm flat end mill"],
    );
    assert_eq!(
        sandbox.json("optimize job.toml --grade R10 --tool tools.json --pick FL-10")["ap_mm"],
        22.0
    );
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (edit, more, words) in [
        (("power_max = 7.5", "power_max = 0"), "", "power_max"),
        (("ra_max", "ra_mx"), "", "ra_max"),
        (
            ("power_max = 7.5", "rpm_min = 900\nrpm_max = 800"),
            "",
            "at least 900",
        ),
        (("ae = 16", "ae = 17"), "", "diameter"),
        (("ap = 10", ""), "", "`ap` in [cut]"),
        (
            ("teeth = 2", "teeth = 2\nflute_length = 8"),
            "",
            "flute_length",
        ),
        (
            ("", ""),
            "[machine]\ntorque_curve = [[900, 5], [100, 9]]",
            "rising speed",
        ),
        (("", ""), "[machine]\nefficiency = 90", "at most 1"),
        (("", ""), "[roughness]\ncoefficient = 30", "fz_exponent"),
        (
            ("", ""),
            "[life]\nK = 6\nH = -2\nM = 1\nN0 = 0.3",
            "`L` is missing",
        ),
        (
            ("", ""),
            "[cost]\ntool_price = 5\nsetup_time = 60",
            "`batch` is missing",
        ),
    ] {
        edited("reference", &[edit], more).fails("optimize job.toml", 2, &[words]);
    }
    edited("reference", &[], "").fails("optimize job.toml --objective cost", 2, &["[cost]"]);
}

#[test]
fn a_flag_holds_its_value_and_with_no_ranges_the_search_says_what_it_spans() {
    let sandbox = edited("reference", &[], "");
    let held = sandbox.json("optimize job.toml --grade R10 --fz 0.03");
    assert_eq!(
        (&held["fz_mm"], &held["binding"]),
        (&json!(0.03), &json!(["life_min"]))
    );
    sandbox.fails("optimize job.toml --rpm 1000", 2, &["rpm_max"]);
    let text = sandbox.read("job.toml");
    sandbox.write("job.toml", text.split("[grid]").next().unwrap());
    let bare = sandbox.json("optimize job.toml --grade R10");
    assert!(bare["fz_mm"] == 0.094 && warns(&bare, "half to double"));
}

#[test]
fn the_optimum_is_feasible_on_the_calibrated_simulator() {
    let sandbox = edited("cgi450", &[], "");
    sandbox.copy("configs/cgi450_three_tests.csv");
    sandbox.ok("calibrate cgi450_three_tests.csv --job job.toml --out cgi.json");
    let best = sandbox.json("optimize job.toml --calibration cgi.json");
    assert!(best["calibrated"] == true && !warns(&best, "not calibrated"));
    let cut = sandbox.json(&format!(
        "cut job.toml --calibration cgi.json --vc {} --fz {}",
        best["vc_m_min"], best["fz_mm"]
    ));
    assert_close(&cut["life_min"], 45.0, 1e-6);
    assert_close(&cut["rpm"], number(&best["rpm"]), 1e-12);
    assert_close(&cut["worn"]["power_kw"], number(&best["power_kw"]), 1e-9);
}
