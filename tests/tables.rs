//! Tables and jobs as people keep them give the right number, or a message that names the cause.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close, assert_warns, kept_files};

/// One value of each test that `calibrate` took from a table.
fn taken(sandbox: &Sandbox, table: &str, key: &str) -> Vec<Value> {
    let report = sandbox.json(&format!("calibrate {table} --job job.toml"));
    report["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| {
            point
                .get(key)
                .or(point["cut"].get(key))
                .or(point["point"]["cut"].get(key))
                .unwrap()
                .clone()
        })
        .collect()
}

#[test]
fn a_blank_repeats_the_value_above_unless_the_job_makes_that_ambiguous() {
    let sandbox = kept_files();
    for command in [
        "calibrate",
        "validate",
        "fit --model taylor",
        "plan job.toml --done",
    ] {
        let job = if command.starts_with("plan") {
            ""
        } else {
            "--job job.toml"
        };
        sandbox.fails(
            &format!("{command} ditto_width.csv {job}"),
            2,
            &["line 3", "`ae`", "--blanks above"],
        );
    }
    assert_eq!(
        taken(&sandbox, "ditto_width.csv --blanks above", "ae_mm"),
        [10.0; 3]
    );
    assert_eq!(
        taken(&sandbox, "ditto_width.csv --blanks job", "ae_mm"),
        [10.0, 40.0, 40.0]
    );
    assert_eq!(
        taken(&sandbox, "ditto_grade.csv", "life_min"),
        [173.8, 15.8, 21.2]
    );
    sandbox.write(
        "marks.csv",
        "ae;vc;fz;life\n10;154;0.554;600\nditto;431;〃;55\n",
    );
    assert_eq!(taken(&sandbox, "marks.csv", "fz_mm"), [0.554; 2]);
}

#[test]
fn merged_cells_and_cell_formats_keep_their_meaning() {
    let sandbox = kept_files();
    assert_eq!(taken(&sandbox, "merged_depth.xlsx", "ap_mm")[..3], [3.0; 3]);
    assert_eq!(taken(&sandbox, "percent_stepover.xlsx", "ae_mm")[0], 40.0);
    assert_close(
        &taken(&sandbox, "inch_cell_format.xlsx", "ap_mm")[0],
        0.04 * 25.4,
        1e-12,
    );
    assert_eq!(
        taken(&sandbox, "hash_labels.xlsx", "test")[..2],
        ["#1", "#2"]
    );
    assert_warns(
        &sandbox.json("fit hidden_row.xlsx --job job.toml"),
        "line 5: hidden",
    );
    assert_eq!(
        taken(&sandbox, "stray_far_cell.xlsx", "life_min"),
        taken(&sandbox, "hash_labels.xlsx", "life_min")
    );
    assert_eq!(
        taken(&sandbox, "merged_and_formatted.ods", "ae_mm"),
        [40.0; 3]
    );
    assert_eq!(
        taken(&sandbox, "merged_and_formatted.ods", "ap_mm"),
        [2.54; 3]
    );
    assert_warns(
        &sandbox.json("calibrate merged_and_formatted.ods --job job.toml"),
        "line 3: hidden",
    );
}

#[test]
fn a_time_of_two_parts_needs_its_header_to_say_which() {
    let sandbox = kept_files();
    sandbox.fails(
        "fit typed_minutes_seconds.xlsx --job job.toml",
        2,
        &["230:30", "(mm:ss)"],
    );
    assert_eq!(
        taken(
            &sandbox,
            "typed_minutes_seconds.xlsx --unit life=mm:ss",
            "life_min"
        )[..3],
        [230.5, 173.8, 15.8]
    );
    assert_eq!(
        taken(&sandbox, "times.ods", "life_min").last().unwrap(),
        12.5
    );
    for (unit, time, minutes) in [
        ("h:mm:ss", "1:02:30", 62.5),
        ("mm:ss", "15:45", 15.75),
        ("h:mm", "1:30", 90.0),
    ] {
        sandbox.write(
            "clock.csv",
            format!("vc,fz,life ({unit})\n250,0.4,{time}\n"),
        );
        assert_eq!(taken(&sandbox, "clock.csv", "life_min"), [minutes]);
    }
}

/// The figures are those of the same tables without their failed rows.
#[test]
fn failed_runs_are_left_out_and_named() {
    let sandbox = kept_files();
    let fit = sandbox.json("fit failed_run_in_lives.csv --model taylor");
    assert_close(&fit["constants"]["m"], 0.314, 0.002);
    assert_warns(&fit, "left out line 5: error");
    sandbox.ok("surrogate failed_runs_zero_filled.csv --response Fc --factors vc,f --model linear --out force.json");
    assert_close(
        &sandbox.json("predict force.json --vc 120 --set feed_per_rev_mm_rev=0.2")["value"],
        328.4,
        0.002,
    );
    sandbox.write(
        "odd.csv",
        "vc,fz,life,status\n150,0.3,90,ok\n250,0.3,30,B\n",
    );
    sandbox.fails(
        "calibrate odd.csv --job job.toml",
        2,
        &["`B`", "--column status="],
    );
    sandbox.write(
        "noted.csv",
        "vc,fz,life,note,k\n150,0.3,90,,1\n250,0.3,3,tool broke,2\n",
    );
    let noted = sandbox.json("calibrate noted.csv --job job.toml");
    assert_warns(&noted, "`note` is not read");
    assert_warns(&noted, "`k` is not read");
}

#[test]
fn wear_counts_from_the_start_of_each_test() {
    let sandbox = kept_files();
    let report = sandbox.json("wear wear_run_beside_row_counter.csv --vb-max 0.3 --pass-time 2");
    assert_eq!(
        [0, 1].map(|test| report["tests"][test]["life_min"].clone()),
        [6.0; 2]
    );
    sandbox.fails(
        "wear wear_run_beside_row_counter.csv --vb-max 0.3 --column passes=cut_no",
        2,
        &["run on"],
    );
    // 300 µm lies three fifths of the way from 240 at 15 min to 340 at 20 min.
    assert_close(
        &sandbox.json("wear dos_code_page_micro_sign.csv --vb-max 0.3")["tests"][0]["life_min"],
        18.0,
        1e-9,
    );
}

#[test]
fn turning_tables_are_read_as_turning() {
    let sandbox = kept_files();
    let fit = sandbox.json("fit turning_d_is_depth.csv --model extended-taylor --turning");
    for (key, value) in [("C", 229.7), ("m", 0.2496), ("p", 0.3758), ("q", 0.1208)] {
        assert_close(&fit["constants"][key], value, 0.001);
    }
    assert_close(
        &sandbox.json("optimize ra_table_turning.toml --ap 1.5")["fz_mm"],
        0.121,
        0.005,
    );
    let extra = sandbox.json("fit turning_table_extra_results.csv --model taylor --turning");
    assert!(!extra["warnings"].to_string().contains("ae"), "{extra}");
}

#[test]
fn an_unread_column_is_named_with_the_flag_that_reads_it() {
    let sandbox = kept_files();
    let fit = "fit feed_column_unknown_name.csv --model extended-taylor";
    sandbox.fails(fit, 2, &["`fr (mm)`", "--column"]);
    assert_close(
        &sandbox.json(&format!("{fit} --turning --column feed_per_rev=fr"))["constants"]["C"],
        339.9,
        0.001,
    );
    // Twice the speed gives a fifteenth of the life.
    let thou = sandbox.json("fit feed_in_thou_per_rev.csv --model extended-taylor");
    assert_close(&thou["constants"]["m"], 2_f64.ln() / 15_f64.ln(), 1e-6);
    sandbox.fails(
        "validate wear_column_is_a_class.csv --material Ti6Al4V",
        2,
        &["--column wear="],
    );
    sandbox.write("narrow.csv", "vc,h,Fc\n40,0.05,260\n");
    sandbox.fails("validate narrow.csv --material Ti6Al4V", 2, &["--width"]);
    let force = |width| {
        sandbox.json(&format!(
            "validate narrow.csv --material Ti6Al4V --width {width}"
        ))["loads"][0]["model"]
            .clone()
    };
    assert_close(&force(2), 2.0 * force(1).as_f64().unwrap(), 0.01);
    let said = sandbox
        .command("surrogate surrogate_results_taken_as_factors.csv")
        .output()
        .unwrap()
        .stderr;
    assert!(
        ["Rz, Rt, MRR", "--factors"]
            .iter()
            .all(|words| String::from_utf8_lossy(&said).contains(words))
    );
}

#[test]
fn jobs_with_constants_and_paths_get_an_answer_or_the_right_advice() {
    let sandbox = kept_files();
    // The least time is at T = (1/n − 1)·2 min, and vc = 400/T^0.25.
    let best = sandbox.json("optimize taylor_constants_in_job.toml");
    assert_close(&best["life_min"], 6.0, 0.01);
    assert_close(&best["vc_m_min"], 255.6, 0.003);
    let none: Value = serde_json::from_str(
        &sandbox
            .run("optimize singularity_advice_wrong_way.toml --json", 3)
            .0,
    )
    .unwrap();
    assert_eq!(none["conflict"], json!(["search.fz"]));
    assert!(none["nearest_miss"]["fz_mm"].as_f64() > Some(0.1));
    sandbox.fails("cut windows_path.toml", 2, &["single quotes"]);
    sandbox
        .write("tab.toml", "[tool]\nfile = \"C:\\tools\\new.json\"")
        .fails("cut tab.toml", 2, &["single quotes"]);
}

#[test]
fn a_brinell_number_is_not_taken_for_megapascals() {
    let sandbox = Sandbox::new();
    let card = sandbox
        .ok("materials C45")
        .replace("[properties]", "[properties]\nhardness = 350");
    sandbox
        .write("card.toml", card)
        .fails("materials card.toml", 2, &["hardness", "350", "MPa"]);
}

#[test]
fn too_many_tests_are_refused_before_any_work() {
    let sandbox = kept_files();
    let table = |count: usize| {
        (0..count).fold("vc,fz,life\n".to_owned(), |table, row| {
            table + &format!("{},0.4,{}\n", 150 + row % 250, 90 - row % 60)
        })
    };
    sandbox.write("many.csv", table(20_000)).fails(
        "plan job.toml --done many.csv",
        2,
        &["20000", "300"],
    );
    sandbox.write("some.csv", table(200)).fails(
        "validate some.csv --job job.toml --subsets 198",
        2,
        &["19900"],
    );
}

/// Life is 30·(200/vc)³ min, stored as tenths of a second, with one value missing.
#[test]
fn packed_arrays_of_another_program_are_unpacked() {
    let fit = kept_files().json("fit packed_lives.h5 --model taylor");
    assert_close(&fit["constants"]["m"], 1.0 / 3.0, 1e-3);
    assert_close(&fit["constants"]["C"], 200.0 * 30_f64.cbrt(), 1e-3);
}

#[test]
fn a_sweep_without_its_checksum_keeps_its_grades_apart() {
    let sandbox = kept_files();
    let fit = |grade| {
        sandbox.json(&format!(
            "fit unsealed_sweep.h5 --model taylor --grade {grade}"
        ))
    };
    assert_eq!(fit("R10")["tests"], 4);
    assert!(fit("R10")["constants"]["C"].as_f64() > fit("VK8")["constants"]["C"].as_f64());
}
