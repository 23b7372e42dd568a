//! No command replaces what a person wrote or edited, and every command can be run twice.

use std::fs;

use crate::support::{Sandbox, codes, with_cgi_model};

const MEASURED: &str = "vc,fz,Ra\n150,0.05,0.8\n200,0.08,1.3\n";
const FIT: &str = "fit cgi450.csv --job cgi450.toml";

/// Every output of every command: the command line up to its flag, and the name to write to. In a folder,
/// the name is that of one of its files.
const OUTPUTS: [(&str, &str); 29] = [
    ("lobes job.toml --report", "x.html"),
    (
        "recommend --tool tools.json --material C45 --strategy side --out",
        "x.csv",
    ),
    ("recommend job.toml --report", "x.html"),
    (
        "program configs/bracket.nc --job configs/bracket.toml --trace",
        "x.csv",
    ),
    (
        "program configs/bracket.nc --job configs/bracket.toml --rewrite",
        "x.nc",
    ),
    ("program configs/bracket.nc --report", "x.html"),
    ("run cgi450.toml --out", "x/sweep.csv"),
    ("cut job.toml --report", "x.html"),
    ("plan cgi450.toml --out", "x.csv"),
    ("calibrate cgi450.csv --job cgi450.toml --out", "x.json"),
    ("calibrate cgi450.csv --job cgi450.toml --report", "x.html"),
    ("series cgi450.toml --out", "x.csv"),
    ("series cgi450.toml --curves", "x.csv"),
    ("sweep cgi450.toml --out", "x.csv"),
    ("merge whole.h5 --out", "x.csv"),
    (
        "submit cgi450.toml --shards 2 --print --out",
        "x/shards.sbatch",
    ),
    ("wear cgi450_wear.csv --vb-max 0.3 --out", "x.csv"),
    ("wear cgi450_wear.csv --vb-max 0.3 --report", "x.html"),
    ("fit cgi450.csv --job cgi450.toml --out", "x.json"),
    (
        "fit cgi450.csv --job cgi450.toml --subsets 7 --subsets-out",
        "x.csv",
    ),
    ("fit cgi450.csv --job cgi450.toml --report", "x.html"),
    ("surrogate whole.h5 --model linear --out", "x.json"),
    (
        "predict cgi.json --vc 250 --fz 0.4 --observed-life 30 --out",
        "x.json",
    ),
    ("optimize job.toml --report", "x.html"),
    ("cost turning.toml --report", "x.html"),
    ("compare cgi450.csv --job cgi450.toml --report", "x.html"),
    ("forecast configs/plate_mill.toml --report", "x.html"),
    ("init --out", "x.toml"),
    ("sweep cgi450.toml --resume --out", "x.h5"),
];

/// The flags with a file or a folder that only read it.
const INPUTS: [&str; 3] = ["--calibration", "--model", "--tool"];

fn sandbox() -> Sandbox {
    let sandbox = with_cgi_model();
    sandbox
        .copy_folder("configs")
        .copy_folder("data")
        .copy("configs/tools.json")
        .copy("configs/turning.toml")
        .copy("data/cgi450_wear.csv");
    sandbox.ok("sweep cgi450.toml --out whole.h5");
    sandbox
}

#[test]
fn every_flag_that_names_a_file_is_a_known_input_or_a_tested_output() {
    let sandbox = Sandbox::new();
    let help = sandbox.ok("--help");
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let mut found = 0;
    for command in commands
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
    {
        let help = sandbox.ok(&format!("{command} --help"));
        let flags = help.lines().map(str::trim).filter(|line| {
            line.starts_with("--") && (line.contains("<FILE>") || line.contains("<DIR>"))
        });
        for flag in flags
            .filter_map(|line| line.split(' ').next())
            .filter(|flag| !INPUTS.contains(flag))
        {
            assert!(
                OUTPUTS
                    .iter()
                    .any(|(line, _)| line.starts_with(command) && line.ends_with(flag)),
                "{command} {flag}"
            );
            found += 1;
        }
    }
    assert_eq!(found, OUTPUTS.len() - 1);
}

#[test]
fn no_output_replaces_measurements_or_edits_without_force() {
    let sandbox = sandbox();
    for (index, (command, name)) in OUTPUTS.into_iter().enumerate() {
        let file = format!("out{index}/{name}");
        let line = format!("{command} out{index}/{}", name.split('/').next().unwrap());
        sandbox.write(&file, MEASURED).fails(&line, 2, &["--force"]);
        assert_eq!(sandbox.read(&file), MEASURED, "{line}");
        sandbox.ok(&format!("{line} --force"));
        if command.starts_with("init") || name.ends_with(".h5") {
            continue;
        }
        sandbox.ok(&line);
        let edited = sandbox.read(&file).replacen('1', "7", 1);
        sandbox.write(&file, &edited).fails(&line, 2, &["--force"]);
        assert_eq!(sandbox.read(&file), edited, "{line}");
    }
}

#[test]
fn a_file_gives_way_only_to_its_own_kind() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{FIT} --model taylor --out cgi.json"));
    sandbox.fails(
        "calibrate cgi450.csv --job cgi450.toml --out cgi.json",
        2,
        &["not a calibration"],
    );
    sandbox.ok("plan cgi450.toml");
    sandbox.ok("plan cgi450.toml --tests 4");
    sandbox.fails("series cgi450.toml --out plan.csv", 2, &["--force"]);
    sandbox.fails(
        &format!("{FIT} --out cgi450.csv --force"),
        2,
        &["is an input"],
    );
    sandbox
        .copy("tests/stored/life-model-1.json")
        .ok(&format!("{FIT} --out life-model-1.json"));
}

#[test]
fn the_file_beside_a_csv_sweep_is_kept_too() {
    let sandbox = sandbox();
    for command in ["sweep cgi450.toml", "merge whole.h5"] {
        sandbox.write("x.csv.meta", MEASURED).fails(
            &format!("{command} --out x.csv"),
            2,
            &["x.csv.meta", "--force"],
        );
        assert_eq!(sandbox.read("x.csv.meta"), MEASURED);
    }
}

#[test]
fn a_program_that_a_table_names_is_an_input() {
    let sandbox = sandbox();
    let program = sandbox.read("configs/bracket.nc");
    sandbox.write("parts.csv", "program,tool,parts\nconfigs/bracket.nc,1,40\n");
    for flag in ["--out", "--report"] {
        let line = format!(
            "calibrate parts.csv --job configs/bracket.toml {flag} configs/bracket.nc --force"
        );
        sandbox.fails(&line, 2, &["is an input"]);
        assert_eq!(sandbox.read("configs/bracket.nc"), program);
    }
}

#[test]
fn a_table_with_the_name_of_a_workbook_is_said_to_be_text() {
    let sandbox = sandbox();
    for (name, is_misnamed) in [("plan.XLSX", true), ("plan.csv", false)] {
        let report = sandbox.json(&format!("plan cgi450.toml --out {name}"));
        assert_eq!(codes(&report).contains(&"misnamed_output"), is_misnamed);
    }
}

#[cfg(unix)]
#[test]
fn the_temporary_files_of_a_killed_run_are_cleared_by_the_next() {
    let sandbox = sandbox();
    let [dead, alive] = [".a.h5AAAAAA.chipload.tmp", ".a.h5BBBBBB.chipload.tmp"]
        .map(|name| sandbox.write(name, "partial").path(name));
    let open = |path| fs::File::options().write(true).open(path).unwrap();
    let (held, earlier) = (
        open(&alive),
        std::time::SystemTime::now() - std::time::Duration::from_secs(5),
    );
    held.lock().unwrap();
    [&open(&dead), &held]
        .iter()
        .for_each(|file| file.set_modified(earlier).unwrap());
    sandbox.ok("merge wh*.h5 --out a.h5");
    assert!(!dead.exists() && alive.exists());
}

#[cfg(unix)]
#[test]
fn a_link_does_not_pass_the_lock_of_a_sweep() {
    let sandbox = sandbox();
    std::os::unix::fs::symlink("a.h5", sandbox.path("link.h5")).unwrap();
    let checkpoint = fs::File::create(sandbox.path("a.h5.resume")).unwrap();
    checkpoint.lock().unwrap();
    sandbox.fails("sweep cgi450.toml --out link.h5", 2, &["another sweep"]);
}
