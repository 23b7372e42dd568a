//! NC programs: against steady cuts, against other programs' figures, and rewritten.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::{Sandbox, assert_close, codes, outside};

const JOB: &str =
    "material = 'C45'\ngrade = 'carbide'\nstock = { min = [0, 0, -20], max = [1000, 50, 0] }\n";
const TOOL: &str = "[tool]\ndiameter = 10\nteeth = 4\n";

/// A cut of 1000 mm along the edge of the stock, 6 mm deep and 2 mm wide, in down milling.
fn shoulder(rpm: u32, feed: u32) -> String {
    format!("G21 G90\nT1 M6\nS{rpm} M3\nG0 X-30 Y53 Z-6\nG1 X1030 F{feed}\nG0 Z5\nM30\n")
}

fn with_shoulder(rpm: u32, feed: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("job.toml", format!("{JOB}{TOOL}"))
        .write("a.nc", shoulder(rpm, feed));
    sandbox
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn rows(text: &str) -> Vec<HashMap<&str, &str>> {
    let header: Vec<&str> = text.lines().next().unwrap().split(',').collect();
    text.lines()
        .skip(1)
        .map(|line| header.iter().rev().copied().zip(line.rsplit(',')).collect())
        .collect()
}

#[test]
fn a_long_straight_cut_gives_the_loads_and_the_life_of_cut() {
    let sandbox = with_shoulder(4000, 800);
    for (y, cut) in [
        ("53", "--ae 2"),
        ("-3", "--ae 2 --direction up"),
        ("25", "--ae 10"),
    ] {
        let report = sandbox
            .write("a.nc", shoulder(4000, 800).replace("53", y))
            .json("program a.nc --job job.toml --trace trace.csv");
        let cut = sandbox.json(&format!("cut job.toml --rpm 4000 --feed 800 --ap 6 {cut}"));
        let (text, worn) = (sandbox.read("trace.csv"), &cut["worn"]);
        let middle = &rows(&text)[400];
        let mean_n = number(&worn["force_x_mean_n"]).hypot(number(&worn["force_y_mean_n"]));
        for (column, expected) in [
            ("torque_nm", number(&worn["torque_mean_nm"])),
            ("power_kw", number(&worn["power_kw"])),
            ("force_peak_n", number(&worn["force_peak_n"])),
            ("force_mean_n", mean_n),
        ] {
            assert_close(&middle[column].parse().unwrap(), expected, 0.01);
        }
        assert_close(
            &report["tools"][0]["parts_per_tool"],
            number(&cut["life_min"]) / 1.25,
            0.02,
        );
    }
    sandbox.ok("program a.nc --job job.toml --trace trace.h5");
    assert!(
        std::fs::read(sandbox.path("trace.h5"))
            .unwrap()
            .starts_with(b"\x89HDF")
    );
}

#[test]
fn a_feed_that_breaks_a_limit_is_lowered_until_it_holds() {
    let sandbox = with_shoulder(4000, 4000);
    let report = sandbox.json("program a.nc --job job.toml --rewrite b.nc");
    assert!(codes(&report).contains(&"chip_too_thick") && report["worst_lines"][0]["line"] == 5);
    let again = sandbox.json("program b.nc --job job.toml");
    assert!(
        again["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .all(|said| said["severity"] != "danger"),
        "{again}"
    );
    assert_close(&again["feed_length_mm"], 1060.0, 1e-9);
    assert_eq!(again["feed_time_min"], report["rewritten"]["feed_time_min"]);
    sandbox.fails(
        "program a.nc --job job.toml --rewrite a.nc --force",
        2,
        &["is an input"],
    );
}

#[test]
fn doubt_means_no_rise() {
    let sandbox = with_shoulder(4000, 400);
    let gains = |job: &str, program: String| {
        let report = sandbox
            .write("job.toml", job)
            .write("a.nc", program)
            .json("program a.nc --job job.toml --rewrite b.nc");
        report["rewritten"]["feed_time_min"].as_f64() < report["feed_time_min"].as_f64()
    };
    let (job, plain) = (format!("{JOB}{TOOL}"), || shoulder(4000, 400));
    assert!(gains(&job, plain()));
    assert!(!gains(&format!("material = 'C45'\n{TOOL}"), plain()));
    assert!(!gains(&job.replace("teeth = 4", ""), plain()));
    for (from, to) in [
        ("G1", "G41 G1"),
        ("T1", "(T1 D=6 - FLAT END MILL)\nT1"),
        ("T1", "(FINISH WALL)\nT1"),
        ("X1030", "X1030 Z-19"),
        ("M3", "M3\nM5"),
        ("M3", "M3\nG0 X9 Y9 Z-1"),
    ] {
        assert!(!gains(&job, plain().replacen(from, to, 1)), "{to}");
    }
}

#[test]
fn crashes_are_dangers_and_comments_stay_text() {
    let sandbox = with_shoulder(4000, 800);
    sandbox.write(
        "a.nc",
        shoulder(4000, 800).replace(
            "G0 Z5",
            "G0 Z5\n(<script>x</script>)\nG0 X500 Y20 Z-1 M5\nG1 X520",
        ),
    );
    let report = sandbox.json("program a.nc --job job.toml --report a.html");
    assert!(
        ["rapid_in_stock", "spindle_stopped"]
            .iter()
            .all(|code| codes(&report).contains(code)),
        "{report}"
    );
    assert!(
        sandbox.read("a.html").contains("&lt;script&gt;x")
            && !sandbox.read("a.html").contains("<script>x")
    );
}

#[test]
fn parts_from_a_known_calibration_recover_it() {
    let sandbox = with_shoulder(3000, 600);
    sandbox.write("b.nc", shoulder(6000, 1200)).write(
        "tests.csv",
        "rpm,feed,life\n3000,600,300\n4000,800,110\n6000,1200,27\n".replace("feed", "vf"),
    );
    sandbox.ok("calibrate tests.csv --job job.toml --ap 6 --ae 2 --out known.json");
    let parts = |program, calibration| {
        number(
            &sandbox.json(&format!(
                "program {program} --job job.toml --calibration {calibration}"
            ))["tools"][0]["parts_per_tool"],
        )
    };
    sandbox.write(
        "parts.csv",
        format!(
            "program,tool,parts\na.nc,1,{}\nb.nc,T1,{}\n",
            parts("a.nc", "known.json"),
            parts("b.nc", "known.json")
        ),
    );
    sandbox.ok("calibrate parts.csv --job job.toml --out found.json");
    let life = |calibration| {
        sandbox.json(&format!(
            "cut job.toml --rpm 4200 --feed 840 --ap 6 --ae 2 --calibration {calibration}"
        ))["life_min"]
            .clone()
    };
    assert_close(&life("found.json"), number(&life("known.json")), 0.04);
    sandbox.write(
        "both.csv",
        "program,parts,rpm,vf,life\na.nc,170,,,\n,,4000,800,110\n",
    );
    assert_eq!(
        sandbox.json("calibrate both.csv --job job.toml --ap 6 --ae 2")["tests"],
        2
    );
}

#[test]
fn the_speed_for_a_count_of_parts_gives_that_count() {
    let sandbox = with_shoulder(4000, 800);
    let wanted =
        2.0 * number(&sandbox.json("program a.nc --job job.toml")["tools"][0]["parts_per_tool"]);
    let factor = number(
        &sandbox.json(&format!("program a.nc --job job.toml --parts {wanted}"))["tools"][0]["speed_for_parts"]
            ["factor"],
    );
    sandbox.write(
        "a.nc",
        shoulder((4000.0 * factor) as u32, (800.0 * factor) as u32),
    );
    assert_close(
        &sandbox.json("program a.nc --job job.toml")["tools"][0]["parts_per_tool"],
        wanted,
        0.03,
    );
}

#[test]
fn too_large_a_stock_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.nc", "G0 X0 Y0 Z-1\nG1 X5000 Y5000 F100 S9000\n")
        .fails(
            "program a.nc --material C45 --diameter 0.5 --teeth 2",
            2,
            &["12 million"],
        );
}

/// The figures are those of LinuxCNC's rs274, and of exact solids.
#[test]
#[ignore = "needs the programs of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn real_programs_have_their_known_lengths_times_and_volumes() {
    let sandbox = Sandbox::new();
    let index = std::fs::read_to_string(outside("programs/index.csv")).unwrap();
    for (line, row) in index.lines().skip(1).zip(rows(&index)) {
        let report = sandbox.json(&format!(
            "program '{}'",
            outside(&format!("programs/{}", line.split(',').next().unwrap()))
        ));
        for (key, expected) in ["feed_length_mm", "feed_time_min"]
            .into_iter()
            .filter_map(|key| Some((key, row[key].parse().ok()?)))
        {
            assert_close(&report[key], expected, 1e-3);
        }
    }
    sandbox.write(
        "job.toml",
        "stock = { min = [-200, -200, -50], max = [200, 200, 0] }",
    );
    for (name, diameter_mm, volume_mm3) in [
        ("mach3_pocket.tap", 3.175, 1841.0),
        ("grbl_freecad_eccentric.nc", 3.0, 153.7),
    ] {
        let report = sandbox.json(&format!(
            "program '{}' --job job.toml --diameter {diameter_mm}",
            outside(&format!("programs/{name}"))
        ));
        assert_close(&report["removed_mm3"], volume_mm3, 0.01);
    }
}
