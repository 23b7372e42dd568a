//! `submit`, against stand-ins for Slurm's commands. `.ci/slurm` checks it on the real ones.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::sweeps::{GRID, POINT, with_grid};

const OUT: &str = "it's $(here)";

/// Runs `submit` with no programs on the path but those in the folder's `bin`.
fn submit(sandbox: &Sandbox, flags: &str) -> (Option<i32>, Value) {
    let mut command = sandbox.command(&format!("submit job.toml --json {flags} --out"));
    let Output { status, stdout, .. } = command
        .arg(OUT)
        .env("PATH", sandbox.path("bin"))
        .output()
        .unwrap();
    (status.code(), serde_json::from_slice(&stdout).unwrap())
}

/// An sbatch that logs its arguments, and an squeue that prints the file `queue`.
fn install_slurm(sandbox: &Sandbox) {
    for (name, body) in [
        (
            "bin/sbatch",
            "echo \"$@\" >> \"${0%/*}/../calls\"; echo '41;cluster'",
        ),
        ("bin/squeue", "read jobs < \"${0%/*}/../queue\"; echo $jobs"),
    ] {
        sandbox
            .write(name, format!("#!/bin/sh\n{body}\n"))
            .write("queue", "");
        fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
}

fn run_script(sandbox: &Sandbox, name: &str, task: u32) {
    let mut shell = Command::new("sh");
    shell
        .arg(sandbox.path(OUT).join(name))
        .env("SLURM_ARRAY_TASK_ID", task.to_string());
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn the_frozen_job_outlives_its_inputs_and_only_what_is_missing_is_submitted() {
    let sandbox = Sandbox::new();
    let job =
        format!("{POINT}[grid]\ntable = 'points.csv'\n[slurm]\npartition = 'short'\ncpus = 2");
    let card = chipload_physics::Material::built_in("C45").unwrap();
    let inputs = |sandbox: &Sandbox| {
        sandbox
            .write("job.toml", job.replace("12Kh18N10T", "mine.toml"))
            .write("mine.toml", card.text());
        sandbox.write("points.csv", "speed (sfm),fz\n200,0.04\n300,0.05\n400,\n");
    };
    inputs(&sandbox);
    install_slurm(&sandbox);
    sandbox.ok("sweep job.toml --out local.csv");

    let (_, first) = submit(&sandbox, "--shards 3 --time '2 h' --account lab");
    assert_eq!(first["missing_shards"], json!([0, 1, 2]), "{first}");
    for line in [
        "--array=0-2",
        "--partition=short",
        "--account=lab",
        "--time=120",
        "--cpus-per-task=2",
    ] {
        assert!(
            first["array_script"]
                .as_str()
                .unwrap()
                .contains(&format!("#SBATCH {line}\n")),
            "{line}"
        );
    }
    assert!(
        sandbox
            .read("calls")
            .lines()
            .nth(1)
            .unwrap()
            .contains("--dependency=afterok:41")
    );
    assert_eq!(
        submit(sandbox.write("queue", "41_1"), "--shards 3").1["state"],
        "queued"
    );
    assert_eq!(sandbox.read("calls").lines().count(), 2);

    for name in ["job.toml", "mine.toml", "points.csv", "queue"] {
        sandbox.write(name, "");
    }
    run_script(&sandbox, "shards.sbatch", 0);
    run_script(&sandbox, "shards.sbatch", 2);
    inputs(&sandbox);
    let (code, failed) = submit(&sandbox, "--shards 3 --wait");
    assert_eq!(
        (code, &failed["error"]),
        (Some(1), &json!("shard 1/3 did not finish"))
    );
    assert!(
        sandbox
            .read(&format!("{OUT}/shards.sbatch"))
            .contains("--array=1\n")
    );

    run_script(&sandbox, "shards.sbatch", 1);
    run_script(&sandbox, "merge.sbatch", 0);
    assert_eq!(submit(&sandbox, "--shards 3").1["state"], "complete");
    fs::copy(
        sandbox.path(OUT).join("sweep.h5"),
        sandbox.path("cluster.h5"),
    )
    .unwrap();
    sandbox.ok("merge cluster.h5 --out cluster.csv");
    assert_eq!(sandbox.read("cluster.csv"), sandbox.read("local.csv"));

    assert_eq!(submit(&sandbox, "--shards 4").0, Some(2));
    assert_eq!(
        submit(sandbox.write("points.csv", "vc\n50\n"), "--shards 3").0,
        Some(2)
    );
}

#[test]
fn without_sbatch_it_prints_scripts_or_shows_the_commands() {
    let sandbox = with_grid(GRID);
    let (code, printed) = submit(&sandbox, "--shards 2 --print");
    assert_eq!((code, &printed["state"]), (Some(0), &json!("prepared")));
    let (code, failed) = submit(&sandbox, "--shards 2");
    assert!(code == Some(1) && failed["error"].to_string().contains("sbatch was not found"));
    assert!(
        failed["help"].to_string().contains("--shard 1/2"),
        "{failed}"
    );
    assert_eq!(
        submit(&sandbox, "--shards 2 --print --partition 'a\nb'").0,
        Some(2)
    );
}

/// This squeue fails once, and shows the job only if it is asked on its cluster with no filter of the user's.
#[test]
fn the_users_environment_and_a_busy_controller_change_nothing() {
    let sandbox = with_grid(GRID);
    install_slurm(&sandbox);
    submit(&sandbox, "--shards 2 --partition short --time 1");
    let calls = sandbox.read("calls");
    let (array, merge) = calls.split_once('\n').unwrap();
    assert!(
        array.contains("--partition=short --time=1 ") && merge.contains("--time=10 "),
        "{calls}"
    );
    let squeue = "[ -e asked ] || { : > asked; exit 1; }; case \"$SQUEUE_PARTITION$*\" in --*'-M cluster') echo 41;; esac";
    sandbox.write("bin/squeue", format!("#!/bin/sh\n{squeue}\n"));
    let mut again = sandbox.command("submit job.toml --shards 2 --json --out");
    let output = again
        .arg(OUT)
        .env("PATH", sandbox.path("bin"))
        .env("SQUEUE_PARTITION", "other")
        .output()
        .unwrap();
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["state"],
        "queued"
    );
    sandbox.fails("submit job.toml --shards 2 --print --out 100%a", 2, &["%"]);
}
