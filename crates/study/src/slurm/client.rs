//! Slurm's own commands.

use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::SlurmError;

/// The pauses, in seconds, before a failed `squeue` is tried again. A busy controller often times out.
const RETRY_PAUSES_S: [f64; 7] = [0.5, 1.0, 2.0, 4.0, 8.0, 15.0, 15.0];

/// Submits a `script` in `folder` and gives the job's number and its cluster; `None` if there is no sbatch.
pub(super) fn sbatch(
    folder: &Path,
    flags: &[String],
    script: &str,
) -> Result<Option<(u64, Option<String>)>, SlurmError> {
    let reply = call("sbatch", |command| {
        command
            .current_dir(folder)
            // These would make an array of the merge, or keep sbatch from returning.
            .env_remove("SBATCH_ARRAY_INX")
            .env_remove("SBATCH_WAIT")
            .arg("--parsable")
            .args(flags)
            .arg(folder.join(script))
    })?;
    let number = |reply: String| {
        // The last line is `number` or `number;cluster`. A site's plugins may print others first.
        let word = reply.split_whitespace().last().unwrap_or_default();
        let (number, cluster) = word
            .split_once(';')
            .map_or((word, None), |(number, cluster)| {
                (number, Some(cluster.to_owned()))
            });
        number
            .parse()
            .ok()
            .map(|number| (number, cluster))
            .ok_or_else(|| SlurmError::Refused {
                program: "sbatch",
                message: format!("it gave no job number, but {reply:?}"),
            })
    };
    reply.map(number).transpose()
}

/// Whether any part of a job is waiting or running.
pub(super) fn is_queued(job: Option<u64>, cluster: Option<&str>) -> Result<bool, SlurmError> {
    let Some(job) = job else { return Ok(false) };
    let mut pauses_s = RETRY_PAUSES_S.into_iter();
    loop {
        match (squeue(job, cluster), pauses_s.next()) {
            // Slurm forgets a job some minutes after it has ended.
            (Err(SlurmError::Refused { message, .. }), _) if message.contains("Invalid job id") => {
                return Ok(false);
            }
            (Err(_), Some(pause_s)) => std::thread::sleep(Duration::from_secs_f64(pause_s)),
            // With a cluster, a line with its name comes first.
            (reply, _) => {
                return Ok(reply?.is_some_and(|jobs| {
                    jobs.lines()
                        .any(|line| !line.trim().is_empty() && !line.starts_with("CLUSTER:"))
                }));
            }
        }
    }
}

/// A user's own `SQUEUE_*` filters would hide the job, or show it after it has ended.
fn squeue(job: u64, cluster: Option<&str>) -> Result<Option<String>, SlurmError> {
    call("squeue", |command| {
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_"))
        {
            command.env_remove(name);
        }
        command
            .args(["--noheader", "--format=%i", &format!("--jobs={job}")])
            .args(cluster.into_iter().flat_map(|cluster| ["-M", cluster]))
    })
}

/// What a program prints; `None` if it is not installed.
fn call(
    program: &'static str,
    arguments: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<Option<String>, SlurmError> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    let message = match arguments(&mut Command::new(program)).output() {
        Ok(output) if output.status.success() => return Ok(Some(text(&output.stdout))),
        Ok(output) => format!("{} ({})", text(&output.stderr), output.status),
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => error.to_string(),
    };
    Err(SlurmError::Refused { program, message })
}
