//! What a table says outside its headers and its numbers: units, marks, summaries and groups.

use crate::support::{Sandbox, assert_close, assert_warns, codes, kept_files, steel_job};

const TAYLOR: &str = "fit t.csv --model taylor";

#[test]
fn a_unit_column_or_a_summary_row_changes_nothing() {
    let sandbox = steel_job();
    let calibrated = |table: &str| {
        sandbox
            .write("t.csv", table)
            .json("calibrate t.csv --job job.toml")
    };
    let clean = calibrated("vc,life\n152.4,120\n304.8,11\n")["life_factor"]
        .as_f64()
        .unwrap();
    for table in [
        "vc,life,unit\n152.4,2,h\n304.8,660,s\n",
        "vc,speed unit,life\n500,sfm,120\n304.8,m/min,11\n",
        "test,vc,life\nA,152.4,120\nB,304.8,11\nGrand Total,457.2,131\nИтого:,457.2,131\nStd dev,108,77\n",
    ] {
        assert_close(&calibrated(table)["life_factor"], clean, 1e-6);
    }
}

#[test]
fn a_bare_column_is_refused_where_another_unit_is_likely() {
    let sandbox = Sandbox::new();
    sandbox.write("inch.toml", "units = 'inch'\nmaterial = 'C45'\ntool = { diameter = 0.5, teeth = 4 }\ncut = { fz = 0.002, ap = 0.2, ae = 0.1 }");
    sandbox.write("t.csv", "vc,life\n300,90\n400,40\n500,20\n");
    for command in [
        "fit t.csv --model taylor",
        "calibrate t.csv",
        "validate t.csv",
    ] {
        let command = format!("{command} --job inch.toml");
        sandbox.fails(&command, 2, &["the job suggests sfm", "--unit vc=sfm"]);
        assert!(
            sandbox
                .ok(&format!("{command} --unit vc=sfm"))
                .contains("sfm")
        );
    }
    sandbox
        .write(
            "t.csv",
            "All times in seconds\nvc,life\n100,5400\n130,2400\n160,1200\n",
        )
        .fails(TAYLOR, 2, &["the title", "--unit life=s"]);
    sandbox
        .write(
            "t.csv",
            "SFM,IPT,DOC,life\n300,0.002,0.25,90\n400,0.002,0.25,40\n500,0.002,0.25,20\n",
        )
        .fails(TAYLOR, 2, &["`DOC`", "--unit ap=in"]);
    assert!(codes(&sandbox.json("cut inch.toml --vc 100")).contains(&"bare_flag"));
    assert!(!codes(&sandbox.json("cut inch.toml --vc 300sfm --teeth 3")).contains(&"bare_flag"));
    sandbox.fails(
        "cut inch.toml --vc 300sfm --ae 0.6in",
        2,
        &["0.6 in", "0.5 in"],
    );
}

/// The job's tool has 10 mm, so 5000 rpm are 157.08 m/min.
#[test]
fn a_speed_in_thousands_is_rpm_and_a_header_may_hold_the_per_cent() {
    let sandbox = steel_job();
    let mut reports = [
        "speed,Stepover %,life\n5000,40,30\n",
        "vc,ae,life\n157.07963,4,30\n",
    ]
    .into_iter()
    .map(|table| {
        sandbox
            .write("t.csv", table)
            .json("calibrate t.csv --job job.toml")
    });
    let (shop, clean) = (reports.next().unwrap(), reports.next().unwrap());
    assert_close(
        &shop["life_factor"],
        clean["life_factor"].as_f64().unwrap(),
        1e-5,
    );
}

#[test]
fn a_column_that_may_drop_or_divide_the_tests_is_named() {
    for (header, usual, other) in [
        ("result", "ok", "failed"),
        ("broken", "no", "yes"),
        ("broken", "0", "1"),
        ("exclude", "", "x"),
        ("use", "TRUE", "FALSE"),
        ("Coating", "TiAlN", "none"),
    ] {
        let table = format!(
            "vc,life,{header}\n100,120,{usual}\n150,42,{usual}\n200,20,{usual}\n120,2,{other}\n"
        );
        let report = Sandbox::new().write("t.csv", table).json(TAYLOR);
        assert_warns(&report, &format!("`{header}` is not read, "));
    }
}

#[test]
fn a_title_between_blocks_does_not_pool_them_silently() {
    let sandbox = steel_job();
    let with_title = |title: &str| {
        sandbox.write(
            "t.csv",
            format!("vc,life\n100,120\n200,20\n{title}\n100,40\n200,7\n"),
        )
    };
    for (title, column) in [
        ("Grade B,", "grade"),
        ("# uncoated", "grade"),
        ("Dry", "coolant"),
        ("ap = 2 mm", "ap"),
    ] {
        for command in [TAYLOR, "calibrate t.csv --job job.toml"] {
            with_title(title).fails(command, 2, &["line 4", &format!("add a column `{column}`")]);
        }
    }
    assert_warns(&with_title("KC725M").json(TAYLOR), "are pooled");
    with_title("# the same material was used after lunch").ok(TAYLOR);
    with_title("vc = 100 again").ok(TAYLOR);
}

#[test]
fn a_row_that_is_struck_through_is_named() {
    assert_warns(
        &kept_files().json("fit struck_row.xlsx --model taylor"),
        "struck through",
    );
}

#[test]
fn wear_is_not_taken_from_a_wall_clock_a_broken_edge_or_two_tests_at_once() {
    let (sandbox, wear) = (Sandbox::new(), "wear t.csv --vb-max 0.3");
    sandbox
        .write(
            "t.csv",
            "Time,VB (mm)\n09:00:00,0\n09:10:00,0.2\n09:20:00,0.4\n",
        )
        .fails(wear, 2, &["time of day"]);
    sandbox
        .write(
            "t.csv",
            "time,VB1 (vc=100),VB2 (vc=200)\n5,0.1,0.2\n20,0.4,0.8\n",
        )
        .fails(wear, 2, &["ambiguous"]);
    let report = sandbox
        .write(
            "t.csv",
            "time,VB,status\n5,0.1,ok\n10,0.15,ok\n12,0.9,broken\n",
        )
        .json(wear);
    assert!(report["tests"][0]["finished"] == false && report["tests"][0]["last_time_min"] == 10.0);
}
