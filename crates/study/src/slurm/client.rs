//! Slurm's own commands.

use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use super::SlurmError;

/// Submits a `script` in `folder` and gives the job's number; `None` if there is no sbatch.
pub(super) fn sbatch(
    folder: &Path,
    flags: &[String],
    script: &str,
) -> Result<Option<u64>, SlurmError> {
    let reply = call("sbatch", |command| {
        command
            .current_dir(folder)
            .arg("--parsable")
            .args(flags)
            .arg(folder.join(script))
    })?;
    let number = |reply: String| {
        // The last line is `number` or `number;cluster`. A site's plugins may print others first.
        let word = reply
            .split_whitespace()
            .last()
            .and_then(|word| word.split(';').next());
        word.and_then(|word| word.parse().ok())
            .ok_or_else(|| SlurmError::Refused {
                program: "sbatch",
                message: format!("it gave no job number, but {reply:?}"),
            })
    };
    reply.map(number).transpose()
}

/// Whether any part of a job is waiting or running.
pub(super) fn is_queued(job: Option<u64>) -> Result<bool, SlurmError> {
    let Some(job) = job else {
        return Ok(false);
    };
    match call("squeue", |command| {
        command.args(["--noheader", "--format=%i", &format!("--jobs={job}")])
    }) {
        // Slurm forgets a job some minutes after it has ended.
        Err(SlurmError::Refused { message, .. }) if message.contains("Invalid job id") => Ok(false),
        reply => Ok(reply?.is_some_and(|jobs| !jobs.trim().is_empty())),
    }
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
