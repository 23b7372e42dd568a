//! Running the shards of a sweep as a Slurm job array, with a merge that depends on it.

mod client;
mod script;

use std::path::{Path, PathBuf};
use std::time::Duration;

use chipload_io::{OutputKind, Outputs, Slurm, StoredKind, write_atomic};
use miette::Diagnostic;
use script::Scripts;
use serde::{Deserialize, Serialize};

use crate::sweep::list_shards;
use crate::{ErrorKind, Result, Shard, Sweep};

const KIND: StoredKind = StoredKind::new("submission", 1);

// The contents of the output folder.
const RECORD: &str = "submission.json";
const FROZEN: &str = "frozen";
const SHARDS: &str = "shards";
const LOGS: &str = "logs";
const ARRAY_SCRIPT: &str = "shards.sbatch";
const MERGE_SCRIPT: &str = "merge.sbatch";
const RESULT: &str = "sweep.h5";

/// Why a sweep could not be run under Slurm.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SlurmError {
    #[error("{value:?} is not a Slurm {key}")]
    #[diagnostic(help("write it as {example}"))]
    BadSetting {
        key: &'static str,
        value: String,
        example: &'static str,
    },

    #[error("{} holds the work of another job, or of another number of shards", folder.display())]
    #[diagnostic(help("submit the same job with ‹shards {shards}›, or give another ‹out›"))]
    OtherSweep { folder: PathBuf, shards: u32 },

    #[error("sbatch was not found, so nothing was submitted")]
    #[diagnostic(help(
        "submit from a machine with Slurm, or run the shards anywhere and merge them:\n{commands}"
    ))]
    NoSbatch { commands: String },

    #[error("{program} failed: {message}")]
    Refused {
        program: &'static str,
        message: String,
    },

    #[error("shard {} did not finish", list_shards(shards))]
    #[diagnostic(help("see {} for the cause, then submit again to run only what is missing", logs.display()))]
    ShardsFailed { shards: Vec<Shard>, logs: PathBuf },

    #[error("the shards finished, but their merge did not")]
    #[diagnostic(help("see {} for the cause, then submit again to run only the merge", logs.display()))]
    MergeFailed { logs: PathBuf },

    #[error("Slurm cannot write its logs under {}, as it gives % and \\ in a path a meaning of their own", folder.display())]
    #[diagnostic(help("give ‹out› a folder whose whole path has neither"))]
    PatternInPath { folder: PathBuf },

    #[error("Slurm refuses an array of {shards} shards: {message}")]
    #[diagnostic(help(
        "‹shards› must not exceed the cluster's MaxArraySize, which is 1001 unless `scontrol show config` says otherwise"
    ))]
    ArrayTooLarge { shards: u32, message: String },
}

impl SlurmError {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::BadSetting { .. }
            | Self::OtherSweep { .. }
            | Self::PatternInPath { .. }
            | Self::ArrayTooLarge { .. } => ErrorKind::BadInput,
            _ => ErrorKind::Other,
        }
    }
}

/// What the output folder is for, and the jobs last submitted for it.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Record {
    fingerprint: String,
    shards: u32,
    array_job: Option<u64>,
    merge_job: Option<u64>,
    /// The cluster that took them, where a site has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cluster: Option<String>,
}

/// How far a submission has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SubmissionState {
    /// The job is frozen and the scripts are written.
    Prepared,
    /// Slurm has just been given what is missing.
    Submitted,
    /// Jobs of an earlier submission are still waiting or running.
    Queued,
    /// The merged sweep is whole.
    Complete,
}

/// A sweep and its folder on a cluster.
pub struct Submission<'a> {
    sweep: &'a Sweep,
    folder: PathBuf,
    record: Record,
    missing: Vec<Shard>,
    scripts: Scripts,
    state: SubmissionState,
}

impl<'a> Submission<'a> {
    /// Freezes the job into `folder`, and writes scripts that run `program` for the missing shards.
    pub fn prepare(
        sweep: &'a Sweep,
        shards: u32,
        folder: &Path,
        settings: &Slurm,
        program: &Path,
    ) -> Result<Self> {
        Self::prepare_over(sweep, shards, folder, settings, program, false)
    }

    /// As [`prepare`](Self::prepare). With `force`, files that somebody has edited are replaced.
    pub fn prepare_over(
        sweep: &'a Sweep,
        shards: u32,
        folder: &Path,
        settings: &Slurm,
        program: &Path,
        force: bool,
    ) -> Result<Self> {
        format!("0/{shards}").parse::<Shard>()?;
        let folder = std::path::absolute(folder)
            .map_err(|source| chipload_io::Error::write(folder, source))?;
        if cfg!(unix)
            && [&folder, &chipload_io::follow_links(&folder)]
                .iter()
                .any(|path| path.to_string_lossy().contains(['%', '\\']))
        {
            return Err(SlurmError::PatternInPath { folder }.into());
        }
        let mut outputs = Outputs::new(force, sweep.input_files());
        outputs.check(&folder.join(RESULT), OutputKind::ResumedSweep)?;
        let record = read_record(&folder, sweep, shards)?;
        let complete = sweep.is_finished(Shard::WHOLE, &folder.join(RESULT));
        let missing = if complete {
            Vec::new()
        } else {
            missing_shards(sweep, &folder, shards)
        };
        let scripts = Scripts::new(program, &folder, shards, &missing, settings, sweep.points())?;

        let frozen = sweep
            .frozen_files()
            .into_iter()
            .map(|(name, text)| (Path::new(FROZEN).join(name), text));
        let own = [
            (ARRAY_SCRIPT, scripts.array.clone()),
            (MERGE_SCRIPT, scripts.merge.clone()),
        ];

        for (name, text) in frozen.chain(own.map(|(name, text)| (name.into(), text.into_bytes()))) {
            let path = folder.join(name);
            // The frozen job may itself be what is submitted.
            if std::fs::read(&path).is_ok_and(|found| found == text) {
                continue;
            }
            outputs.put(&path, OutputKind::Plain("file of a submission"), text)?;
        }
        outputs.commit()?;
        write_atomic(&folder.join(RECORD), record.to_json(sweep))?;
        let logs = folder.join(LOGS);
        std::fs::create_dir_all(&logs)
            .map_err(|source| chipload_io::Error::write(&logs, source))?;
        let state = if complete {
            SubmissionState::Complete
        } else {
            SubmissionState::Prepared
        };
        Ok(Self {
            sweep,
            folder,
            record,
            missing,
            scripts,
            state,
        })
    }

    /// Submits what is missing, unless it is in the queue already.
    pub fn submit(&mut self) -> Result<()> {
        if self.state != SubmissionState::Prepared {
            return Ok(());
        }
        self.state = SubmissionState::Queued;
        let array_queued =
            client::is_queued(self.record.array_job, self.record.cluster.as_deref())?;
        if !array_queued {
            // Shards may have finished since the folder was looked at.
            self.missing.retain(|&shard| {
                !self
                    .sweep
                    .is_finished(shard, &shard_path(&self.folder, shard))
            });
            self.record.array_job = None;
        }
        if !array_queued && !self.missing.is_empty() {
            self.record.array_job =
                Some(self.sbatch(script::settings_of(&self.scripts.array), ARRAY_SCRIPT)?);
            self.record.merge_job = None;
            self.save()?;
        }
        if !client::is_queued(self.record.merge_job, self.record.cluster.as_deref())? {
            let after = |job| {
                [
                    format!("--dependency=afterok:{job}"),
                    "--kill-on-invalid-dep=yes".to_owned(),
                ]
            };
            let mut flags = script::settings_of(&self.scripts.merge);
            flags.extend(self.record.array_job.into_iter().flat_map(after));
            // A job can wait only for one on its own cluster.
            flags.extend(
                self.record
                    .array_job
                    .and(self.record.cluster.clone())
                    .into_iter()
                    .flat_map(|cluster| ["-M".to_owned(), cluster]),
            );
            self.record.merge_job = Some(self.sbatch(flags, MERGE_SCRIPT)?);
            self.save()?;
            if !array_queued {
                self.state = SubmissionState::Submitted;
            }
        }
        Ok(())
    }

    /// Waits until the merged sweep is whole, or something has failed.
    pub fn wait(&mut self) -> Result<()> {
        if self.state == SubmissionState::Complete {
            return Ok(());
        }
        let logs = self.folder.join(LOGS);
        wait_for(self.record.array_job, self.record.cluster.as_deref())?;
        let shards = missing_shards(self.sweep, &self.folder, self.record.shards);
        if !shards.is_empty() {
            return Err(SlurmError::ShardsFailed { shards, logs }.into());
        }
        wait_for(self.record.merge_job, self.record.cluster.as_deref())?;
        if !self.sweep.is_finished(Shard::WHOLE, &self.result()) {
            return Err(SlurmError::MergeFailed { logs }.into());
        }
        self.state = SubmissionState::Complete;
        Ok(())
    }

    /// How far it has come.
    pub fn state(&self) -> SubmissionState {
        self.state
    }

    /// The numbers of the shards that were missing when it was submitted.
    pub fn missing_shards(&self) -> Vec<u32> {
        self.missing.iter().map(|shard| shard.index()).collect()
    }

    /// Slurm's numbers for the job array and for the merge, as last submitted.
    pub fn jobs(&self) -> [Option<u64>; 2] {
        [self.record.array_job, self.record.merge_job]
    }

    /// The batch scripts of the job array and of the merge.
    pub fn scripts(&self) -> [&str; 2] {
        [&self.scripts.array, &self.scripts.merge]
    }

    /// Where the merged sweep will be.
    pub fn result(&self) -> PathBuf {
        self.folder.join(RESULT)
    }

    fn sbatch(&mut self, flags: Vec<String>, script: &str) -> Result<u64> {
        let job = client::sbatch(&self.folder, &flags, script).map_err(|error| match error {
            SlurmError::Refused { message, .. }
                if message.contains("Invalid job array specification") =>
            {
                SlurmError::ArrayTooLarge {
                    shards: self.record.shards,
                    message,
                }
            }
            other => other,
        })?;
        let (number, cluster) = job.ok_or_else(|| SlurmError::NoSbatch {
            commands: self.scripts.by_hand.clone(),
        })?;
        self.record.cluster = cluster;
        Ok(number)
    }

    fn save(&self) -> Result<()> {
        Ok(write_atomic(
            &self.folder.join(RECORD),
            self.record.to_json(self.sweep),
        )?)
    }
}

impl Record {
    fn to_json(&self, sweep: &Sweep) -> String {
        KIND.to_json(self, &serde_json::json!({ "job": sweep.job_text() }))
    }
}

/// Reads the folder's record if it belongs to this sweep. Otherwise it starts a new one, unless work would be
/// lost.
fn read_record(folder: &Path, sweep: &Sweep, shards: u32) -> Result<Record> {
    let (path, fingerprint) = (folder.join(RECORD), sweep.fingerprint().to_owned());
    if path.exists() {
        let record: Record = KIND.read(&path)?.body;
        if record.fingerprint == fingerprint && record.shards == shards {
            return Ok(record);
        }
        if record.array_job.or(record.merge_job).is_some() || folder.join(SHARDS).exists() {
            let (folder, shards) = (folder.to_owned(), record.shards);
            return Err(SlurmError::OtherSweep { folder, shards }.into());
        }
    }
    Ok(Record {
        fingerprint,
        shards,
        ..Record::default()
    })
}

fn shard_name(index: impl std::fmt::Display) -> String {
    format!("{SHARDS}/shard-{index}.h5")
}

fn shard_path(folder: &Path, shard: Shard) -> PathBuf {
    folder.join(shard_name(shard.index()))
}

fn missing_shards(sweep: &Sweep, folder: &Path, shards: u32) -> Vec<Shard> {
    Shard::all(shards)
        .filter(|&shard| !sweep.is_finished(shard, &shard_path(folder, shard)))
        .collect()
}

/// Asks less and less often, to spare the controller of a busy cluster.
fn wait_for(job: Option<u64>, cluster: Option<&str>) -> Result<()> {
    let mut pause = Duration::from_millis(500);
    while client::is_queued(job, cluster)? {
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.2).min(Duration::from_secs(30));
    }
    Ok(())
}
