//! `surrogate`, and `fit` and `predict` on sweeps.

use serde_json::Value;

use crate::support::{Sandbox, assert_close, assert_warns};

/// Plain rows of x, y and 5·x²/y.
fn power_law_rows() -> String {
    let row = |index: i32| (f64::from(index / 5 + 1), f64::from(index % 5 + 2));
    (0..25)
        .map(row)
        .map(|(x, y)| format!("{x} {y} {}\n", 5.0 * x * x / y))
        .collect()
}

#[test]
fn plain_rows_are_factors_and_then_the_response() {
    let sandbox = Sandbox::new();
    sandbox.write("rows.txt", power_law_rows());
    for flags in [
        "",
        "--model linear --solver sa",
        "--model interactions --solver qr --response 3 --factors 1,2",
    ] {
        let fit = sandbox.json(&format!("surrogate rows.txt {flags} --out rows.json"));
        for key in [
            "rms_error",
            "mean_error",
            "mean_error_pct",
            "holdout_error_pct",
        ] {
            assert!(fit[key].as_f64().unwrap() < 1e-6, "{key}: {fit}");
        }
        assert_close(
            &sandbox.json("predict rows.json --set 1=2.5,2=4")["value"],
            7.8125,
            1e-8,
        );
    }
    assert_warns(
        &sandbox.json("predict rows.json --set 1=9,2=4"),
        "extrapolation",
    );
    sandbox.fails("predict rows.json --set 1=2", 2, &["column 2", "--set"]);
    sandbox.fails("predict rows.json --set 1=2,depth=4", 2, &["depth"]);
    sandbox.fails(
        "surrogate rows.txt --response 3 --factors 1,3",
        2,
        &["--factors"],
    );
    sandbox.fails("surrogate rows.txt --out rows.txt", 2, &["rows.txt"]);
}

#[test]
fn a_users_table_is_converted_and_its_gaps_are_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "Vc (sfm),hardness,Ra (um),T (s)\n100,200,1,9600\n200,200,2,2400\n100,400,1,4800\n400,400,3,300\n300,300,2,\n");
    let fit = sandbox.json("surrogate t.csv --model linear --out t.json");
    assert!(fit["terms"] == 3 && fit["rows"] == 4 && fit["response"] == "life_min");
    assert_warns(&fit, "line 6");
    assert_close(
        &sandbox.json("predict t.json --vc '200 sfm' --set hardness=400")["life_min"],
        20.0,
        1e-6,
    );
    assert_close(
        &sandbox.json("predict t.json --life 20 --set hardness=400")["vc_m_min"],
        60.96,
        1e-6,
    );
    sandbox.fails(
        "predict t.json --life 1e6 --set hardness=400",
        3,
        &["no single speed"],
    );
    sandbox.fails("surrogate t.csv --model cubic", 3, &["too few rows (4)"]);
    sandbox.fails("surrogate t.csv --response hardnes", 2, &["hardness"]);
}

fn error_pct(fit: &Value) -> f64 {
    fit["mean_error_pct"].as_f64().unwrap()
}

#[test]
fn the_reference_sweep_gives_the_ladder_and_colding_from_either_format() {
    let sandbox = Sandbox::new();
    sandbox.copy("configs/reference.toml");
    let mut colding = Vec::new();
    for file in ["sweep.h5", "sweep.csv"] {
        sandbox.ok(&format!("sweep reference.toml --out {file}"));
        for command in ["surrogate", "fit"] {
            sandbox.fails(
                &format!("{command} {file}"),
                2,
                &["VK8, VK6M, R10, VK6-TiN", "--grade"],
            );
        }
        let ladder = ["linear", "quadratic", "interactions", "cubic45", "cubic"];
        let ladder = ladder.map(|model| {
            sandbox.json(&format!(
                "surrogate {file} --grade R10 --response life_min --model {model}"
            ))
        });
        assert!(
            ladder.is_sorted_by(|a, b| error_pct(a) > error_pct(b)) && error_pct(&ladder[3]) < 3.0
        );
        for (fit, terms) in ladder.iter().zip([6, 11, 21, 45, 56]) {
            assert!(
                fit["terms"] == terms && fit["rows"] == 2500 && fit["solver"] == "sa",
                "{fit}"
            );
            assert_close(
                &fit["rms_error"],
                fit["qr_rms_error"].as_f64().unwrap(),
                0.05,
            );
        }
        let pooled = sandbox.json(&format!("fit {file} --grade R10 --to-basis contact"));
        assert!(
            pooled["tests"] == 2500
                && pooled["time_basis"] == "contact"
                && pooled["vb_max_mm"] == 0.1
        );
        colding.push(error_pct(&pooled));
        let slot = sandbox.json(&format!(
            "fit {file} --grade R10 --only diameter=16,ae=16,ap=9.514"
        ));
        assert!(slot["tests"] == 25 && error_pct(&slot) < 2.0);
    }
    assert!((colding[0] - colding[1]).abs() < 1e-9);

    sandbox.ok("fit sweep.csv --grade R10 --to-basis contact --out r10.json");
    let answer = sandbox.json("predict r10.json --vc 70 --diameter 16 --fz 0.05 --ap 10 --ae 16");
    assert_warns(&answer, "not calibrated");
    sandbox.ok("surrogate sweep.csv --grade R10 --model linear --out linear.json");
    sandbox.fails(
        "predict linear.json --job reference.toml --vb-max 0.3",
        2,
        &["criterion of 0.1 mm"],
    );
    let whole = sandbox.read("sweep.csv");
    sandbox.write("sweep.csv", &whole[..whole.len() - 9]);
    for command in ["surrogate", "fit"] {
        sandbox.fails(
            &format!("{command} sweep.csv --grade R10"),
            2,
            &["truncated", "sweep.csv.meta"],
        );
    }
}

#[test]
fn adaptive_is_within_half_a_per_cent_off_the_reference_grid() {
    let sandbox = Sandbox::new();
    let job = sandbox
        .copy("configs/reference.toml")
        .read("reference.toml");
    sandbox.ok("sweep reference.toml --out grid.h5");
    sandbox.write(
        "random.toml",
        job.replace(
            "[grid]",
            "[grid]\nsampling = \"latin-hypercube\"\npoints = 2000",
        ),
    );
    sandbox.ok("sweep random.toml --out random.csv");
    let random = sandbox.read("random.csv");
    let mut lines = random
        .lines()
        .map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let rows: Vec<_> = lines.collect();
    let column = |name: &str| header.iter().position(|found| *found == name).unwrap();
    for grade in ["VK8", "VK6M", "R10", "VK6-TiN"] {
        sandbox.ok(&format!(
            "surrogate grid.h5 --grade {grade} --out life.json"
        ));
        let chipload_study::ModelBody::Surrogate(surrogate) =
            chipload_study::SavedModel::read(&sandbox.path("life.json"))
                .unwrap()
                .body
        else {
            panic!("a surrogate was saved as another kind of model");
        };
        let error = |row: &Vec<&str>| {
            let value = |name: &str| row[column(name)].parse::<f64>().unwrap();
            let point: Vec<f64> = surrogate
                .factors
                .iter()
                .map(|factor| value(&factor.name))
                .collect();
            100.0 * (surrogate.predict(&point).unwrap() / value("life_min") - 1.0).abs()
        };
        let errors: Vec<f64> = rows
            .iter()
            .filter(|row| row[column("grade")] == grade && row[column("status")] == "ok")
            .map(error)
            .collect();
        let (mean, worst) = (
            errors.iter().sum::<f64>() / errors.len() as f64,
            errors.iter().copied().fold(0.0, f64::max),
        );
        println!(
            "{grade}: {} terms, {} points, mean {mean:.3} %, worst {worst:.2} %",
            surrogate.coefficients.len(),
            errors.len()
        );
        assert!(errors.len() > 1000 && mean < 0.5);
    }
}

/// The file is the quadratic surrogate of [`power_law_rows`].
#[test]
fn a_stored_surrogate_opens_whole() {
    let sandbox = Sandbox::new();
    let answer = sandbox
        .copy("tests/stored/surrogate-1.json")
        .json("predict surrogate-1.json --set 1=2.5,2=4");
    assert_close(&answer["value"], 7.8125, 1e-9);
    assert_eq!(answer["extrapolation"], false);
}
