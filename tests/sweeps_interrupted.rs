//! A sweep that is killed, or runs out of disk, loses nothing and resumes to the same bytes.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::Sandbox;
use crate::sweeps::{GRID, POINT, bytes, with_grid};

/// 140,000 points: five blocks.
const LONG_GRID: &str =
    "[grid]\nvc = { from = 40, to = 99, levels = 350 }\nae = { from = 1, to = 16, levels = 200 }";

fn file_names(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn killed_at_random_moments_and_resumed_equals_uninterrupted() {
    for format in ["h5", "csv"] {
        let sandbox = with_grid(LONG_GRID);
        let started = Instant::now();
        sandbox.ok(&format!("sweep job.toml --out whole.{format}"));
        let duration = started.elapsed();
        let (whole, name) = (
            bytes(&sandbox, &format!("whole.{format}")),
            format!("killed.{format}"),
        );
        let line = format!("sweep job.toml --resume --out {name}");
        // Multiples of the golden ratio scatter the moments; the scheduler does the rest.
        for attempt in 1..=6 {
            let mut child = sandbox
                .command(&line)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            std::thread::sleep(
                duration.mul_f64(0.6 * (f64::from(attempt) * 0.618).fract())
                    + Duration::from_millis(2),
            );
            child.kill().unwrap();
            child.wait().unwrap();
            assert!(!sandbox.path(&name).exists() || bytes(&sandbox, &name) == whole);
        }
        sandbox.ok(&line);
        assert!(bytes(&sandbox, &name) == whole);
        assert!(!file_names(&sandbox).contains(&format!(".{name}.tmp")));
        assert!(!file_names(&sandbox).contains(&format!("{name}.resume")));
    }
}

/// Runs a sweep that can write no file past `kilobytes`, which must fail as on a full disk.
#[cfg(unix)]
fn run_out_of_disk(sandbox: &Sandbox, output: &str, kilobytes: u32) {
    let script = format!(
        "trap '' XFSZ; ulimit -f {}; exec \"$0\" sweep job.toml --force --out {output}",
        2 * kilobytes
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_chipload")])
        .current_dir(sandbox.path(""));
    let outcome = shell.output().unwrap();
    let errors = String::from_utf8_lossy(&outcome.stderr);
    assert!(
        outcome.status.code() == Some(1) && errors.contains("cannot write"),
        "{errors}"
    );
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_keeps_the_earlier_result() {
    let sandbox = with_grid(GRID);
    for (name, kilobytes) in [("a.h5", 0), ("a.h5", 2), ("a.h5", 12), ("a.csv", 5)] {
        sandbox.write(name, "earlier");
        run_out_of_disk(&sandbox, name, kilobytes);
        assert_eq!(sandbox.read(name), "earlier");
        assert!(
            !file_names(&sandbox)
                .iter()
                .any(|name| name.ends_with(".tmp"))
        );
    }
}

#[cfg(unix)]
#[test]
fn resuming_refuses_a_changed_job_and_recomputes_a_damaged_block() {
    let sandbox = with_grid(LONG_GRID);
    sandbox.ok("sweep job.toml --out whole.csv");
    // The CSV passes 8 MB in its second block, which the checkpoint has by then.
    run_out_of_disk(&sandbox, "a.csv", 8000);
    let mut checkpoint = bytes(&sandbox, "a.csv.resume");

    sandbox.write(
        "changed.toml",
        sandbox
            .read("job.toml")
            .replace("vb_max = 0.1", "vb_max = 0.2"),
    );
    sandbox.fails(
        "sweep changed.toml --out a.csv --resume",
        2,
        &["a.csv", "changed"],
    );
    sandbox.fails(
        "sweep job.toml --shard 0/2 --out a.csv --resume",
        2,
        &["changed"],
    );
    sandbox.fails(
        "sweep changed.toml --out a.csv",
        2,
        &["checkpoint", "--force"],
    );
    assert!(bytes(&sandbox, "a.csv.resume") == checkpoint);

    *checkpoint.last_mut().unwrap() ^= 1;
    let summary = sandbox
        .write("a.csv.resume", checkpoint)
        .json("sweep job.toml --out a.csv");
    assert_eq!(summary["resumed_points"], 32_768);
    assert!(bytes(&sandbox, "a.csv") == bytes(&sandbox, "whole.csv"));
}

#[test]
fn resuming_a_finished_sweep_checks_it() {
    let sandbox = with_grid(GRID);
    sandbox.write(
        "commented.toml",
        format!("# The same points.\n{POINT}{GRID}[limits]\nlife_min = 9"),
    );
    sandbox.write("changed.toml", POINT);
    for name in ["a.h5", "a.csv"] {
        let resume = |job: &str| format!("sweep {job}.toml --out {name} --resume");
        assert_eq!(sandbox.json(&resume("job"))["resumed_points"], 0);
        assert_eq!(sandbox.json(&resume("commented"))["resumed_points"], 42);
        sandbox.fails(&resume("changed"), 2, &["changed"]);
        let whole = bytes(&sandbox, name);
        sandbox.write(name, &whole[..whole.len() - 100]);
        assert!(
            sandbox.json(&resume("job"))["warnings"]
                .to_string()
                .contains("truncated")
        );
        assert!(bytes(&sandbox, name) == whole);
    }
}

#[test]
fn two_sweeps_cannot_write_one_file() {
    let sandbox = with_grid(GRID);
    let checkpoint = fs::File::create(sandbox.path("a.h5.resume")).unwrap();
    checkpoint.lock().unwrap();
    sandbox.fails("sweep job.toml --out a.h5", 2, &["another sweep"]);
}
