//! The state of a sweep on a cluster, as an answer.

use chipload_study::{Submission, SubmissionState, Sweep};
use serde::Serialize;

/// What was submitted to Slurm, or would be.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SubmissionReport {
    /// How far it has come.
    pub state: SubmissionState,
    /// The points of the whole sweep.
    pub points: u64,
    /// The number of shards.
    pub shards: u32,
    /// The shards that have no result yet.
    pub missing_shards: Vec<u32>,
    /// Slurm's number for the job array.
    pub array_job: Option<u64>,
    /// Slurm's number for the merge.
    pub merge_job: Option<u64>,
    /// The script of the job array.
    pub array_script: String,
    /// The script of the merge.
    pub merge_script: String,
    /// Where the merged sweep goes.
    pub file: String,
    /// Whether its text is the two scripts.
    #[serde(skip)]
    pub(crate) shows_scripts: bool,
}

impl SubmissionReport {
    /// The present state of `submission`, which splits `sweep` into `shards`.
    pub fn new(submission: &Submission, sweep: &Sweep, shards: u32, shows_scripts: bool) -> Self {
        let ([array_job, merge_job], [array_script, merge_script]) =
            (submission.jobs(), submission.scripts());
        Self {
            state: submission.state(),
            points: sweep.points(),
            shards,
            missing_shards: submission.missing_shards(),
            array_job,
            merge_job,
            array_script: array_script.to_owned(),
            merge_script: merge_script.to_owned(),
            file: submission.result().display().to_string(),
            shows_scripts,
        }
    }
}
