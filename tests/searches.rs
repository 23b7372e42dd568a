//! What a search may change, and where its life and its tool come from.

use crate::support::{STEEL_JOB, TURNED, assert_close, assert_warns, steel_job, with_cgi_model};

#[test]
fn a_turning_model_leaves_a_milling_job_milling() {
    let sandbox = steel_job();
    sandbox.write("turned.csv", TURNED);
    sandbox.ok("fit turned.csv --model extended-taylor --out turned.json");
    let best = sandbox.json("optimize job.toml --model turned.json");
    let [rpm, fz_mm] = ["rpm", "fz_mm"].map(|key| best[key].as_f64().unwrap());
    assert_close(&best["feed_mm_min"], 4.0 * rpm * fz_mm, 1e-9);
    assert_warns(&best, "operation = turning");

    sandbox.ok("surrogate turned.csv --model linear --out surrogate.json");
    let answer = sandbox.json("predict surrogate.json --turning --vc 150 --fz 0.1 --ap 2");
    assert_close(&answer["life_min"], 90.0, 0.1);
}

#[test]
fn a_model_lends_a_job_neither_its_tool_nor_its_material() {
    let sandbox = with_cgi_model();
    sandbox.fails("optimize job.toml --model cgi.json", 2, &["CGI450", "C45"]);
    let command =
        "optimize job.toml --model cgi.json --material cgi-450 --grade Coated_Carbide --ap 1";
    let (unstated, flat) = (
        sandbox.json(command),
        sandbox.json(&format!("{command} --shape flat")),
    );
    assert_eq!(unstated["vc_m_min"], flat["vc_m_min"]);
    assert_warns(&unstated, "the job has no corner_radius");
    assert!(!unstated["warnings"].to_string().contains("material ="));
}

#[test]
fn ranges_in_rpm_and_table_feed_bound_every_search() {
    let sandbox = steel_job();
    let job = STEEL_JOB.replace("life_min = 30", "life_min = 0.01");
    sandbox.write(
        "job.toml",
        job + "[search]\nrpm = [2000, 4000]\nfeed = [300, 900]\n",
    );
    let best = sandbox.json("optimize job.toml");
    assert_close(&best["feed_mm_min"], 900.0, 1e-6);
    let (plan, study) = (
        sandbox.json("plan job.toml --tests 4"),
        sandbox.json("run job.toml"),
    );
    assert_eq!(study["points"], 25);
    assert_close(&study["grades"][0]["optimum"]["feed_mm_min"], 900.0, 1e-6);
    for point in plan["tests"]
        .as_array()
        .unwrap()
        .iter()
        .chain([&best, &study["grades"][0]["optimum"]])
    {
        assert!(
            (1999.0..4001.0).contains(&point["rpm"].as_f64().unwrap()),
            "{point}"
        );
        assert!(
            (297.0..909.0).contains(&point["feed_mm_min"].as_f64().unwrap()),
            "{point}"
        );
    }
}

/// Cusps 0.3 mm apart under a ball of radius 3 mm have Ra = 0.3²/(18√3·3) mm = 0.962 µm.
#[test]
fn the_cusps_of_a_ball_end_limit_its_step_over() {
    let sandbox = steel_job();
    sandbox.write(
        "job.toml",
        STEEL_JOB.to_owned() + "ra_max = 0.962\n[search]\nae = [0.05, 6]\n",
    );
    let best = sandbox.json("optimize job.toml --shape ball --diameter 6 --ap 0.2");
    assert_close(&best["ae_mm"], 0.3, 1e-3);
}

#[test]
fn of_grades_held_to_the_same_data_the_longest_lived_is_best() {
    let sandbox = steel_job();
    let job = STEEL_JOB.replace(
        "grade = 'carbide'",
        "grades = ['carbide', 'coated-carbide']",
    );
    sandbox.write(
        "job.toml",
        job + "rpm_max = 2000\n[search]\nvc = [30, 200]\n",
    );
    assert_eq!(sandbox.json("optimize job.toml")["grade"], "coated-carbide");
}

/// At ap 0.2 mm, a ball of radius 3 mm cuts a groove 2√(0.2·5.8) = 2.154 mm wide.
#[test]
fn ranges_of_ae_stop_where_the_tool_does() {
    let sandbox = steel_job();
    sandbox.write(
        "job.toml",
        format!("{STEEL_JOB}[search]\nvc = [30, 200]\nae = [1, 60]\n"),
    );
    assert!(
        sandbox.json("optimize job.toml --lead-angle 45")["ae_mm"]
            .as_f64()
            .unwrap()
            <= 10.0
    );
    let best = sandbox.json("optimize job.toml --shape ball --diameter 6 --ap 0.2 --ae 6");
    assert_close(
        &best["mrr_cm3_min"],
        2.154e-3 * 0.2 * best["feed_mm_min"].as_f64().unwrap(),
        1e-3,
    );
}
