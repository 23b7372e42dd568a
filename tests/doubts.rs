//! Ordinary slips and awkward data, which must never give a confident wrong number.

use crate::support::{Sandbox, assert_close, assert_warns};

const JOB: &str = "material = 'C45'
grade = 'carbide'
[tool]
diameter = 10
teeth = 4
[cut]
vc = 160
fz = 0.07
ap = 6
ae = 2.5
[limits]
life_min = 30
";

const TURNED: &str = "vc,f (mm/rev),ap,life
150,0.1,2,90
250,0.1,2,18
150,0.3,2,40
250,0.3,2,8
200,0.2,1,30
200,0.2,3,21
300,0.15,2,8
";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", JOB);
    sandbox
}

fn with_cgi_model() -> Sandbox {
    let sandbox = sandbox();
    sandbox.copy("data/cgi450.csv").copy("configs/cgi450.toml");
    sandbox.ok("fit cgi450.csv --job cgi450.toml --out cgi.json");
    sandbox
}

#[test]
fn tests_along_a_diagonal_do_not_vouch_for_its_corners() {
    let sandbox = sandbox();
    let table =
        "vc,fz,life\n150,.05,90\n200,.07,40\n250,.09,18\n300,.11,10\n350,.13,5.5\n400,.15,3.6\n";
    sandbox.write("tests.csv", table);
    for command in [
        "fit tests.csv --model extended-taylor",
        "surrogate tests.csv",
    ] {
        assert_warns(
            &sandbox.json(&format!("{command} --out model.json")),
            "together",
        );
        let tested = sandbox.json("predict model.json --vc 250 --fz 0.09");
        let corner = sandbox.json("predict model.json --vc 350 --fz 0.15");
        assert_eq!(
            [&tested["extrapolation"], &corner["extrapolation"]],
            [false, true]
        );
        assert_warns(&corner, "the range fitted at this");
    }
}

#[test]
fn replicates_do_not_check_each_other() {
    let sandbox = sandbox();
    // Three settings that no Taylor line meets, each tested twice with the same result.
    let once = "100,80\n150,10\n200,8\n";
    sandbox.write("once.csv", format!("vc,life\n{once}"));
    sandbox.write("twice.csv", format!("vc,life\n{once}{once}"));
    let [once, twice] =
        ["once", "twice"].map(|name| sandbox.json(&format!("fit {name}.csv --model taylor")));
    assert_close(
        &twice["loo_error_pct"],
        once["loo_error_pct"].as_f64().unwrap(),
        1e-9,
    );
}

#[test]
fn a_model_names_the_quantities_that_it_cannot_follow() {
    let sandbox = sandbox();
    sandbox.write("tests.csv", "vc,life\n100,80\n150,25\n200,9\n");
    sandbox.ok("fit tests.csv --model taylor --out taylor.json");
    assert_warns(
        &sandbox.json("optimize job.toml --model taylor.json"),
        "no term for fz or ap or ae",
    );

    sandbox
        .copy("configs/cgi450.toml")
        .ok("sweep cgi450.toml --out sweep.h5");
    sandbox.ok("surrogate sweep.h5 --out surrogate.json");
    for (depth, is_outside) in [(1, false), (4, true)] {
        let answer = sandbox.json(&format!(
            "predict surrogate.json --vc 250 --fz 0.4 --ap {depth}"
        ));
        assert_eq!(answer["extrapolation"], is_outside);
    }
}

#[test]
fn a_turning_model_leaves_a_milling_job_milling() {
    let sandbox = sandbox();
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
fn a_wear_shape_is_not_trusted_past_the_tests() {
    let sandbox = with_cgi_model();
    let command = "predict cgi.json --vc 250 --fz 0.4 --logit";
    assert_eq!(
        sandbox.json(&format!("{command} 0.127,0.047 --vb-max 1.5"))["extrapolation"],
        true
    );
    sandbox.fails(&format!("{command} 127,47 --vb-max 0.2"), 2, &["127um"]);
}

#[test]
fn wear_rows_of_two_tools_are_not_one_curve() {
    let sandbox = sandbox();
    let rows = "A,1,5,0.1\nA,1,10,0.2\nA,1,15,0.4\nA,2,5,0.05\nA,2,10,0.1\nA,2,15,0.15\n";
    let command = "wear wear.csv --vb-max 0.3";
    sandbox.write("wear.csv", format!("test,batch,time,VB\n{rows}"));
    sandbox.fails(command, 2, &["line 5", "back in time"]);
    sandbox.write("wear.csv", format!("test,replicate,time,VB\n{rows}"));
    assert_eq!(sandbox.json(command)["tests"][1]["test"], "A/2");
    sandbox.write("wear.csv", format!("test,Flute no,time,VB\n{rows}"));
    assert_close(&sandbox.json(command)["tests"][0]["life_min"], 12.5, 1e-12);
    sandbox.write("wear.csv", "test,time,VB\nA,10,0.2\nA,15,0.4\nA,5,0.1\n");
    assert_close(&sandbox.json(command)["tests"][0]["life_min"], 12.5, 1e-12);

    sandbox.write(
        "wear.csv",
        "pass,time,VB\n1,2.5,0.1\n2,2.5,0.2\n3,2.5,0.4\n",
    );
    sandbox.fails(command, 2, &["--pass-time"]);
    sandbox.write("wear.csv", "time,VB1,VB2\n5,0.28,0.1\n10,,0.2\n15,,0.4\n");
    assert_warns(&sandbox.json(command), "lines 3, 4: `VB1` is blank");
}

#[test]
fn columns_that_are_not_read_are_named() {
    let sandbox = sandbox();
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
    let sandbox = sandbox();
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
    let sandbox = sandbox();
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

#[test]
fn ranges_in_rpm_and_table_feed_bound_every_search() {
    let sandbox = sandbox();
    let job = JOB.replace("life_min = 30", "life_min = 0.01");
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

#[test]
fn a_run_takes_an_open_depth_from_the_grid_and_names_older_models() {
    let sandbox = sandbox();
    let grid = "[grid]\nvc = [100, 150, 200]\nfz = [0.03, 0.05, 0.08]\nap = [2, 4, 8]\n";
    sandbox.write("job.toml", JOB.replace("ap = 6\n", "") + grid);
    assert_eq!(
        sandbox.json("run job.toml")["grades"][0]["optimum"]["ap_mm"],
        4.0
    );
    assert_warns(
        &sandbox.json("run job.toml --grade coated-carbide"),
        "not from this run",
    );
}

/// Cusps 0.3 mm apart under a ball of radius 3 mm have Ra = 0.3²/(18√3·3) mm = 0.962 µm.
#[test]
fn the_cusps_of_a_ball_end_limit_its_step_over() {
    let sandbox = sandbox();
    sandbox.write(
        "job.toml",
        JOB.to_owned() + "ra_max = 0.962\n[search]\nae = [0.05, 6]\n",
    );
    let best = sandbox.json("optimize job.toml --shape ball --diameter 6 --ap 0.2");
    assert_close(&best["ae_mm"], 0.3, 1e-3);
}

#[test]
fn cuts_that_cannot_work_are_pointed_out() {
    let sandbox = sandbox();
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

/// Every test has vc·fz·ap = 20, as where the removal rate is kept the same.
#[test]
fn three_quantities_that_vary_together_are_seen() {
    let sandbox = sandbox();
    let rows = "100,.05,4,61\n200,.05,2,14\n100,.1,2,55\n200,.1,1,12.5\n141,.05,2.83,29\n141,.1,1.41,26\n100,.071,2.83,57\n200,.071,1.41,13.4\n";
    sandbox.write("tests.csv", format!("vc,fz,ap,life\n{rows}"));
    assert_warns(
        &sandbox.json("fit tests.csv --model extended-taylor --out model.json"),
        "together",
    );
    for (vc, is_outside) in [(141, false), (160, true)] {
        let answer = sandbox.json(&format!("predict model.json --vc {vc} --fz 0.071 --ap 2"));
        assert_eq!(answer["extrapolation"], is_outside, "{answer}");
    }
}

#[test]
fn a_run_optimises_at_the_grids_wear_limit_and_not_the_default() {
    let sandbox = sandbox();
    let grid = "[grid]\nvc = [50, 100, 200]\nfz = [0.03, 0.05, 0.08]\n";
    sandbox.write(
        "job.toml",
        format!("{JOB}{grid}vb_max = [0.08, 0.1, 0.12]\n"),
    );
    let alone = sandbox.json("optimize job.toml --vb-max 0.1")["vc_m_min"]
        .as_f64()
        .unwrap();
    assert_close(
        &sandbox.json("run job.toml")["grades"][0]["optimum"]["vc_m_min"],
        alone,
        1e-9,
    );
}

#[test]
fn of_grades_held_to_the_same_data_the_longest_lived_is_best() {
    let sandbox = sandbox();
    let job = JOB.replace(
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
    let sandbox = sandbox();
    sandbox.write(
        "job.toml",
        format!("{JOB}[search]\nvc = [30, 200]\nae = [1, 60]\n"),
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
