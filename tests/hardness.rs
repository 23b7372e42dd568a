//! Hardness in jobs, flags, grids and tables, and the names of materials.

use crate::support::{STEEL_JOB, Sandbox, assert_close, steel_job};

/// By the conversion tables for steel, 40 HRC is 392 HV and 371 HB.
#[test]
fn every_scale_and_place_gives_the_same_life() {
    let sandbox = steel_job();
    let life_min = |line: &str| sandbox.json(line)["life_min"].clone();
    let hard_min = life_min("cut job.toml --hardness '40 HRC'")
        .as_f64()
        .unwrap();
    assert!(hard_min < 0.5 * life_min("cut job.toml").as_f64().unwrap());
    for (hardness, tolerance) in [
        ("392HV", 1e-12),
        ("HRC 40", 1e-12),
        ("371 HB", 0.02),
        ("1270 MPa", 0.05),
    ] {
        assert_close(
            &life_min(&format!("cut job.toml --hardness '{hardness}'")),
            hard_min,
            tolerance,
        );
        sandbox.write("hard.toml", format!("hardness = '{hardness}'\n{STEEL_JOB}"));
        assert_close(&life_min("cut hard.toml"), hard_min, tolerance);
        sandbox.write(
            "tests.csv",
            format!("vc;hardness;life\n160;{hardness};20\n"),
        );
        assert_close(
            &sandbox.json("validate tests.csv --job job.toml")["points"][0]["model"]["life_min"],
            hard_min,
            tolerance,
        );
    }
    for header in ["HRC", "hardness (HRC)", "hardness_hrc"] {
        sandbox.write("tests.csv", format!("vc,{header},life\n160,40,20\n"));
        assert_close(
            &sandbox.json("validate tests.csv --job job.toml")["points"][0]["model"]["life_min"],
            hard_min,
            1e-12,
        );
    }
}

#[test]
fn a_bare_or_impossible_hardness_is_refused() {
    let sandbox = steel_job();
    sandbox
        .write("bare.toml", format!("hardness = 40\n{STEEL_JOB}"))
        .write("tests.csv", "vc,hardness,life\n160,40,20\n");
    for line in [
        "cut job.toml --hardness 40",
        "cut bare.toml",
        "validate tests.csv --job job.toml",
    ] {
        sandbox.fails(line, 2, &["ambiguous", "HRC"]);
    }
    sandbox.fails(
        "cut job.toml --material 6061 --hardness 60HRC",
        2,
        &["6061-T6 cannot be 697 HV"],
    );
}

#[test]
fn hardness_is_an_axis_of_a_grid() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job.toml",
        format!("{STEEL_JOB}[grid]\nhardness = ['20 HRC', '40 HRC']\nvc = [80, 120]\n"),
    );
    sandbox.ok("sweep job.toml --out sweep.csv");
    let table = sandbox.read("sweep.csv");
    assert!(
        table.contains("hardness_hv") && table.contains(",238,") && table.contains(",392,"),
        "{table}"
    );
    sandbox.ok("series job.toml --out series.csv");
    assert!(
        sandbox.json("validate series.csv --job job.toml")["errors"][0]["max_error_pct"]
            .as_f64()
            .unwrap()
            < 1e-6
    );
}

#[test]
fn a_suggestion_never_names_another_class_of_metal() {
    let sandbox = steel_job();
    for unknown in ["5754", "4145", "3003", "C101x", "T6"] {
        let errors = sandbox
            .run(&format!("cut job.toml --material {unknown}"), 2)
            .1;
        assert!(
            !errors.contains("did you mean") && errors.contains("card of your own"),
            "{errors}"
        );
    }
    sandbox.fails(
        "cut job.toml --material 'Inconell 718'",
        2,
        &["did you mean `Inconel 718`"],
    );
    sandbox.fails(
        "cut job.toml --material 'aluminium 3003'",
        2,
        &["6061-T6, 7075-T6"],
    );
}
