//! `sweep` and `merge`: results, and the same bytes however they are reached.

use std::collections::HashMap;
use std::fs;

use chipload_study::SweepFile;

use crate::support::{Sandbox, assert_close, repository};

/// A job with no grid.
pub(crate) const POINT: &str = "material = '12Kh18N10T'\ngrades = ['VK8', 'R10']\n\
    [tool]\ndiameter = 12\nteeth = 2\nvb_max = 0.1\n[cut]\nvc = 70\nfz = 0.05\nap = 4\nae = 6\n";
/// With two grades, 42 points, of which the 14 with ae 16 are impossible.
pub(crate) const GRID: &str =
    "[grid]\nae = [2, 12, 16]\nvc = { from = 40, to = 100, levels = 7 }\n";

/// A folder that holds `job.toml`, with this grid.
pub(crate) fn with_grid(grid: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", format!("{POINT}{grid}"));
    sandbox
}

pub(crate) fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

fn rows(sandbox: &Sandbox, name: &str) -> Vec<HashMap<String, String>> {
    let text = sandbox.read(name);
    let cells = |line: &str| line.split(',').map(str::to_owned).collect::<Vec<_>>();
    let header = cells(text.lines().next().unwrap());
    text.lines()
        .skip(1)
        .map(|line| header.iter().cloned().zip(cells(line)).collect())
        .collect()
}

fn column(rows: &[HashMap<String, String>], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row[name].parse().unwrap()).collect()
}

#[test]
fn every_point_has_a_status_and_the_results_of_cut() {
    let sandbox = with_grid(GRID);
    let summary = sandbox.json("sweep job.toml --out a.csv");
    assert_eq!([&summary["points"], &summary["feasible_points"]], [42, 28]);
    let rows = rows(&sandbox, "a.csv");
    assert_eq!(rows.len(), 42);
    for row in &rows {
        let impossible = row["ae_mm"] == "16";
        assert_eq!(
            row["status"],
            if impossible {
                "ae_exceeds_diameter"
            } else {
                "ok"
            }
        );
        assert_eq!(row["life_min"].is_empty(), impossible);
    }
    let row = &rows[21 + 7 + 2];
    assert_eq!(
        [
            &row["grade"],
            &row["ae_mm"],
            &row["vc_m_min"],
            &row["ap_mm"]
        ],
        ["R10", "12", "60", "4"]
    );
    let cut = sandbox.json("cut job.toml --grade R10 --ae 12 --vc 60");
    for (column, value) in [
        ("life_min", &cut["life_min"]),
        ("life_low_min", &cut["life_interval_min"][0]),
        ("life_high_min", &cut["life_interval_min"][1]),
        ("contact_life_min", &cut["contact_life_min"]),
        ("torque_mean_nm", &cut["worn"]["torque_mean_nm"]),
        ("torque_fresh_nm", &cut["fresh"]["torque_mean_nm"]),
        ("power_kw", &cut["worn"]["power_kw"]),
        (
            "temperature_cutting_c",
            &cut["worn"]["temperature_cutting_c"],
        ),
        ("he_mm", &cut["he_mm"]),
        ("mrr_cm3_min", &cut["mrr_cm3_min"]),
    ] {
        assert_close(value, row[column].parse().unwrap(), 1e-12);
    }
}

#[test]
fn an_axis_of_spindle_speed_gives_cutting_speed_and_feed_per_tooth() {
    let sandbox = with_grid("[grid]\nrpm = [1000, 2000]\nfeed = [200]");
    sandbox.ok("sweep job.toml --out a.csv");
    let rows = rows(&sandbox, "a.csv");
    assert_close(
        &column(&rows, "vc_m_min")[1].into(),
        24.0 * std::f64::consts::PI,
        1e-12,
    );
    assert_close(&column(&rows, "fz_mm")[1].into(), 0.05, 1e-12);
}

#[test]
fn threads_and_shards_do_not_change_a_byte() {
    let sample =
        "[grid]\nsampling = 'sobol'\npoints = 1500\nvc = { from = 40, to = 99 }\nap = [1, 2]";
    for grid in [GRID, sample, ""] {
        let sandbox = with_grid(grid);
        for (index, format) in ["h5", "csv", "h5"].into_iter().enumerate() {
            sandbox.ok(&format!(
                "sweep job.toml --shard {index}/3 --out s{index}.{format}"
            ));
        }
        for format in ["h5", "csv"] {
            sandbox.ok(&format!("sweep job.toml --threads 1 --out one.{format}"));
            sandbox.ok(&format!("sweep job.toml --threads 3 --out three.{format}"));
            sandbox.ok(&format!(
                "merge s2.h5 s0.h5 s1.csv s1.csv.meta --out merged.{format}"
            ));
            let [one, three, merged] =
                ["one", "three", "merged"].map(|name| bytes(&sandbox, &format!("{name}.{format}")));
            assert!(one == three && one == merged, "{format} of {grid}");
        }
    }
}

#[test]
fn merging_refuses_a_wrong_shard_by_name_and_keeps_the_earlier_result() {
    let sandbox = with_grid(GRID);
    for index in 0..3 {
        sandbox.ok(&format!(
            "sweep job.toml --shard {index}/3 --out s{index}.h5"
        ));
    }
    sandbox.write(
        "other.toml",
        format!("{POINT}{GRID}").replace("ap = 4", "ap = 5"),
    );
    sandbox.ok("sweep other.toml --shard 0/3 --out other.h5");
    sandbox.ok("sweep job.toml --shard 0/2 --out half.h5");
    let mut damaged = bytes(&sandbox, "s0.h5");
    let middle = damaged.len() / 2;
    sandbox
        .write("short.h5", &damaged[..middle])
        .write("copy.h5", &damaged);
    damaged[middle] ^= 1;
    sandbox
        .write("flipped.h5", damaged)
        .write("plain.csv", "a\n1\n")
        .write("all.csv", "earlier");

    for (first, words) in [
        ("", &["missing shard 0/3"][..]),
        ("s0.h5 copy.h5", &["repeated", "s0.h5", "copy.h5"]),
        ("other.h5", &["other.h5 is a foreign shard"]),
        ("half.h5", &["half.h5 is a foreign shard"]),
        ("short.h5", &["short.h5 is truncated"]),
        ("flipped.h5", &["flipped.h5 is damaged"]),
        ("plain.csv", &["plain.csv is not a sweep"]),
    ] {
        sandbox.fails(
            &format!("merge {first} s1.h5 s2.h5 --out all.csv"),
            2,
            words,
        );
    }
    sandbox.fails("merge s0.h5 s1.h5 s2.h5 --out s1.h5", 2, &["is an input"]);
    assert_eq!(sandbox.read("all.csv"), "earlier");
}

#[test]
fn a_latin_hypercube_fills_every_stratum_and_follows_its_seed() {
    let grid = "[grid]\nsampling = 'latin-hypercube'\npoints = 50\nseed = 1\nvc = { from = 50, to = 100 }\nteeth = { from = 2, to = 3 }";
    let speeds = |grid: &str| {
        let sandbox = with_grid(grid);
        sandbox.ok("sweep job.toml --out a.csv");
        let rows = rows(&sandbox, "a.csv");
        assert_eq!(
            column(&rows[..50], "teeth").iter().sum::<f64>(),
            25.0 * (2.0 + 3.0)
        );
        column(&rows[..50], "vc_m_min")
    };
    let mut strata: Vec<u32> = speeds(grid).iter().map(|&speed| speed as u32).collect();
    strata.sort_unstable();
    assert!(strata.into_iter().eq(50..100));
    assert_ne!(speeds(grid), speeds(&grid.replace("seed = 1", "seed = 2")));
}

#[test]
fn a_table_gives_the_points_and_the_job_fills_its_gaps() {
    let sandbox = with_grid("[grid]\ntable = 'points.csv'");
    sandbox.write("points.csv", "Speed (sfm);ap\n250;2,5\n200;\n");
    sandbox.ok("sweep job.toml --out a.csv");
    let rows = rows(&sandbox, "a.csv");
    assert_eq!(column(&rows, "ap_mm"), [2.5, 4.0, 2.5, 4.0]);
    assert_close(&column(&rows, "vc_m_min")[0].into(), 76.2, 1e-12);
    sandbox.fails("sweep job.toml --out points.csv", 2, &["is an input"]);
    sandbox.write("points.csv", "vc,ap\n50,2\n60,-1\n");
    sandbox.fails("sweep job.toml --out a.csv", 2, &["points.csv", "line 3"]);
}

#[test]
fn a_dry_run_writes_nothing_and_knows_the_size() {
    let sandbox = with_grid(
        "[grid]\nvc = { from = 40, to = 99, levels = 100 }\nap = { from = 1, to = 9, levels = 60 }",
    );
    for name in ["a.h5", "a.csv"] {
        let estimate = sandbox.json(&format!("sweep job.toml --dry-run --out {name}"));
        assert!(estimate["points"] == 12_000 && !sandbox.path(name).exists());
        sandbox.ok(&format!("sweep job.toml --out {name}"));
        assert_close(
            &estimate["disk_bytes"],
            bytes(&sandbox, name).len() as f64,
            0.05,
        );
    }
}

#[test]
fn bad_input_is_refused_and_leaves_nothing_behind() {
    let axis = "{ from = 1, to = 2, levels = 5000000 }";
    let sandbox = with_grid(GRID);
    sandbox.write(
        "huge.toml",
        format!("{POINT}[grid]\nvc = {axis}\nap = {axis}\nae = {axis}"),
    );
    sandbox.write("no_depth.toml", POINT.replace("ap = 4", ""));
    sandbox.write("twice.toml", POINT.replace("VK8", "r 10"));
    for (line, words) in [
        ("huge.toml --out a.h5", &["2.5000e20 points", "limit"][..]),
        ("no_depth.toml --out a.h5", &["ap"]),
        ("twice.toml --out a.h5", &["R10", "twice"]),
        ("job.toml --out a.txt", &[".h5 or .csv"]),
        (
            "job.toml --out job.toml/a.h5",
            &["cannot write job.toml/a.h5"],
        ),
        ("job.toml --out a.h5 --shard 4/4", &["from 0 to N - 1"]),
        ("job.toml --out a.h5 --threads 0", &["--threads"]),
    ] {
        sandbox.fails(&format!("sweep {line}"), 2, words);
    }
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 4);
}

/// Format 1, as version 0.1.0 wrote it from the stored job.
#[test]
fn the_stored_job_and_sweep_still_open_whole() {
    let job = chipload_io::Job::read(repository("tests/stored/job.toml").as_ref()).unwrap();
    let file = SweepFile::open(repository("tests/stored/sweep.h5").as_ref()).unwrap();
    assert_eq!(file.job().unwrap().unwrap().grid, job.grid);
    assert_eq!(file.grades(), job.grades);
    assert_eq!(file.factors(), ["ae_mm", "vc_m_min"]);
    let rows = file.blocks(Some(1)).next().unwrap();
    assert_eq!(
        file.read("vc_m_min", rows).unwrap(),
        [50.0, 80.0, 50.0, 80.0]
    );

    let sandbox = Sandbox::new();
    sandbox
        .copy("tests/stored/sweep.h5")
        .copy("tests/stored/sweep.csv")
        .copy("tests/stored/sweep.csv.meta");
    for name in ["sweep.h5", "sweep.csv"] {
        sandbox.ok(&format!("merge {name} --out again.csv"));
        assert_eq!(sandbox.read("again.csv"), sandbox.read("sweep.csv"));
    }
}

#[test]
fn the_example_of_a_sample_runs() {
    let summary = Sandbox::new()
        .copy("configs/sample.toml")
        .json("sweep sample.toml --out a.h5");
    assert_eq!(summary["points"], 2 * 4096);
}
