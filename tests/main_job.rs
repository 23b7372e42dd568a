//! `run`: the reference study, and users' own jobs.

use serde_json::Value;

use crate::support::{STEEL_JOB, Sandbox, assert_close, assert_warns, repository, steel_job};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The reference job for one grade, with one line changed.
fn changed_reference(from: &str, to: &str) -> Sandbox {
    let job = std::fs::read_to_string(repository("configs/reference.toml")).unwrap();
    assert!(job.contains(from));
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", job.replace(from, to));
    sandbox
}

#[test]
fn the_reference_study_shows_what_the_method_published() {
    let sandbox = Sandbox::new();
    let study = sandbox.json("run");
    assert_eq!(
        (&study["points"], &study["feasible_points"]),
        (&12_500.into(), &10_000.into())
    );
    for grade in study["grades"].as_array().unwrap() {
        assert_eq!(grade["feasible_points"], 2500);
        let surrogates = grade["surrogates"].as_array().unwrap();
        for ladder in surrogates.chunks(5) {
            assert_eq!(
                ladder
                    .iter()
                    .map(|fit| number(&fit["terms"]))
                    .collect::<Vec<_>>(),
                [6.0, 11.0, 21.0, 45.0, 56.0]
            );
            assert!(
                ladder.is_sorted_by(
                    |a, b| number(&a["mean_error_pct"]) > number(&b["mean_error_pct"])
                ),
                "{}",
                grade["grade"]
            );
            assert!(
                ladder
                    .iter()
                    .all(|fit| number(&fit["rms_error"]) <= 1.05 * number(&fit["qr_rms_error"]))
            );
        }
        assert!(
            number(&surrogates[3]["mean_error_pct"]) < 3.0
                && number(&grade["colding"]["mean_error_pct"]) < 2.0
        );
        // Life rises with D and falls with vc, ae, fz and ap, with vc most of all.
        let linear: Vec<f64> = (1..6)
            .map(|term| number(&surrogates[0]["coefficients"][term]["value"]))
            .collect();
        assert!(
            linear[0] > 0.0
                && linear[2..]
                    .iter()
                    .all(|&other| linear[1] < other && other < 0.0),
            "{linear:?}"
        );
    }

    let [_, vk6m, r10, coated] = [0, 1, 2, 3].map(|grade| &study["grades"][grade]["optimum"]);
    assert!(
        number(&r10["vc_m_min"]).min(number(&coated["vc_m_min"])) > 1.2 * number(&vk6m["vc_m_min"])
    );
    // The anchor, true by construction.
    assert_close(&r10["vc_m_min"], 74.4, 1e-3);
    assert_close(&r10["fz_mm"], 0.047, 1e-3);
    assert_eq!(
        (&r10["anchor"], &r10["binding"]),
        (&true.into(), &serde_json::json!(["life_min", "ra_max"]))
    );

    let predicted = sandbox.json("predict results/models/R10-colding.json --vc 74.4 --fz 0.047");
    assert_close(&predicted["life_min"], 90.0, 0.02);
    assert!(predicted["warnings"].to_string().contains("not calibrated"));

    let files = [
        "sweep.h5",
        "sweep.csv",
        "summary.json",
        "report.html",
        "models/VK8-life-cubic45.json",
    ];
    let read = || files.map(|name| std::fs::read(sandbox.path("results").join(name)).unwrap());
    let first = read();
    let committed = std::fs::read_to_string(repository("results/reference/summary.txt")).unwrap();
    assert_eq!(
        sandbox.ok("run --threads 1"),
        committed,
        "results/reference/ is out of date"
    );
    assert!(
        read() == first,
        "a second run, on one thread, must give the same bytes"
    );
}

#[test]
fn the_optimum_follows_the_limits() {
    let optimum = |from, to| {
        changed_reference(from, to).json("run job.toml --grade R10")["grades"][0]["optimum"].clone()
    };
    let longer = optimum("life_min = 90", "life_min = 180");
    assert!(number(&longer["vc_m_min"]) < 70.0 && longer["anchor"] == false);
    let weaker = optimum("power_max = 7.5", "power_max = 0.8");
    assert_close(&weaker["power_kw"], 0.8, 1e-3);
    assert!(weaker["binding"].to_string().contains("power_max"));

    let sandbox = changed_reference("power_max = 7.5", "power_max = 0.1");
    sandbox.fails("run job.toml --grade R10", 3, &["power_max"]);
    assert!(
        sandbox
            .read("results/summary.json")
            .contains("nearest_miss")
    );
}

#[test]
fn a_small_grid_gives_what_it_can_and_says_what_it_cannot() {
    let sandbox = Sandbox::new();
    let job = "material = 'C45'\ntool = { diameter = 10, teeth = 3 }\ncut = { fz = 0.05, ap = 5, ae = 3 }\n\
               limits = { life_min = 20 }\ngrid = { vc = [100, 150, 250] }\n";
    let study = sandbox.write("job.toml", job).json("run job.toml");
    assert_close(&study["grades"][0]["optimum"]["life_min"], 20.0, 1e-3);
    assert!(
        study["grades"][0]["colding"].is_null()
            && study["warnings"].to_string().contains("no Colding model")
    );
}

#[test]
fn a_bad_run_leaves_the_earlier_results_whole() {
    let sandbox = Sandbox::new();
    let job = sandbox.copy("configs/k1045.toml").read("k1045.toml");
    sandbox.ok("run k1045.toml --grade coated-carbide --out out");
    let earlier = (
        sandbox.read("out/summary.json"),
        std::fs::read_dir(sandbox.path("out")).unwrap().count(),
    );
    for (from, to, word) in [
        ("ae = 4", "ae = 11", "diameter"),
        ("ap = 15", "ap = -15", "-15"),
        ("teeth = 4", "", "teeth"),
        ("helix", "helux", "helix"),
    ] {
        sandbox.write("bad.toml", job.replace(from, to)).fails(
            "run bad.toml --out out",
            2,
            &[word],
        );
    }
    sandbox.fails("run k1045.toml --out k1045.toml/out", 2, &["cannot write"]);
    assert_eq!(
        earlier,
        (
            sandbox.read("out/summary.json"),
            std::fs::read_dir(sandbox.path("out")).unwrap().count()
        )
    );
}

#[test]
fn a_run_takes_an_open_depth_from_the_grid_and_names_older_models() {
    let sandbox = steel_job();
    let grid = "[grid]\nvc = [100, 150, 200]\nfz = [0.03, 0.05, 0.08]\nap = [2, 4, 8]\n";
    sandbox.write("job.toml", STEEL_JOB.replace("ap = 6\n", "") + grid);
    assert_eq!(
        sandbox.json("run job.toml")["grades"][0]["optimum"]["ap_mm"],
        4.0
    );
    assert_warns(
        &sandbox.json("run job.toml --grade coated-carbide"),
        "not from this run",
    );
}

#[test]
fn a_run_optimises_at_the_grids_wear_limit_and_not_the_default() {
    let sandbox = steel_job();
    let grid = "[grid]\nvc = [50, 100, 200]\nfz = [0.03, 0.05, 0.08]\n";
    sandbox.write(
        "job.toml",
        format!("{STEEL_JOB}{grid}vb_max = [0.08, 0.1, 0.12]\n"),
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
