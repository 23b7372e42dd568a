//! Shares of the diameter, inch jobs and machines, as shops write them.

use crate::support::{STEEL_JOB, Sandbox, assert_close, steel_job};

#[test]
fn a_depth_may_be_a_share_of_the_diameter() {
    let sandbox = steel_job();
    let depths =
        |line: &str| ["ap_mm", "ae_mm"].map(|key| sandbox.json(line)["cut"][key].as_f64().unwrap());
    sandbox.write(
        "shares.toml",
        STEEL_JOB
            .replace("ap = 6", "ap = '2D'")
            .replace("ae = 2.5", "ae = '10 %'"),
    );
    assert_eq!(depths("cut job.toml --ap 2xD --ae 10%"), [20.0, 1.0]);
    assert_eq!(depths("cut shares.toml --diameter 20"), [40.0, 2.0]);
    sandbox.write("tests.csv", "diameter,ap,ae,life\n8,0.5D,25%,30\n");
    assert_eq!(
        sandbox.json("validate tests.csv --job job.toml")["points"][0]["cut"]["ae_mm"],
        2.0
    );

    sandbox
        .write(
            "grid.toml",
            sandbox.read("shares.toml") + "[grid]\ndiameter = [10, 20]\n",
        )
        .ok("sweep grid.toml --out sweep.csv");
    assert!(
        sandbox
            .read("sweep.csv")
            .lines()
            .last()
            .unwrap()
            .contains(",2,0.07,40,")
    );
    sandbox.write(
        "search.toml",
        format!("{STEEL_JOB}[search]\nae = ['5%', '20%']\n"),
    );
    assert_eq!(
        sandbox.json("optimize search.toml")["search"]["high"]["ae_mm"],
        2.0
    );
    sandbox.fails(
        "optimize search.toml --diameter 12",
        2,
        &["share of the diameter"],
    );
}

#[test]
fn an_inch_job_is_answered_in_inches_throughout() {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", "units = 'inch'\nmaterial = '1018'\ntool = { diameter = 0.5, teeth = 4, stickout = 5 }\ncut = { vc = 2000, fz = 0.02, ap = 1, ae = 0.1 }\nmachine = { power_max = 1 }");
    for (line, code) in [
        ("cut job.toml --verbose", 0),
        ("recommend job.toml --strategy slot --verbose", 0),
        ("optimize job.toml --verbose", 3),
    ] {
        let (text, errors) = sandbox.run(line, code);
        for unit in [" mm", " m/min", " kW", " MPa", " N·m", " cm³"] {
            assert!(
                !text.contains(unit) && !errors.contains(unit),
                "{line}:{unit} in\n{text}{errors}"
            );
        }
    }
}

#[test]
fn a_machine_is_a_class_or_a_file_and_a_flag_overrides_it() {
    let sandbox = Sandbox::new();
    let rpm = |flags: &str| {
        sandbox.json(&format!(
            "recommend --material 6061 --diameter 6 --teeth 3 --strategy slot {flags}"
        ))["rpm"]
            .clone()
    };
    sandbox
        .write("mill.toml", "[machine]\nrpm_max = 6000\n")
        .write("bare.toml", "rpm_max = 7000\n")
        .write("job.toml", "machine = { file = 'mill.toml' }");
    for (flags, expected) in [
        ("--machine knee-mill", 4000.0),
        ("--machine mill.toml", 6000.0),
        ("--machine bare.toml", 7000.0),
        ("job.toml", 6000.0),
        ("job.toml --rpm-max 8000", 8000.0),
    ] {
        assert_close(&rpm(flags), expected, 1e-6);
    }
    sandbox.fails(
        "recommend --material 6061 --diameter 6 --teeth 3 --machine lathe",
        2,
        &["router", "vmc"],
    );
}
