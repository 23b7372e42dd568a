//! The flags of the commands that decide on one job.

use std::path::PathBuf;

use chipload_io::{Job, LifeSection};

use crate::failure::Result;
use crate::job_args::JobArgs;

#[derive(clap::Args)]
pub(crate) struct DecisionArgs {
    /// The job file
    job: PathBuf,

    /// Take tool life from this model or surrogate, in place of the simulator
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,

    #[command(flatten)]
    overrides: JobArgs,
}

impl DecisionArgs {
    pub(crate) fn job(&self) -> Result<Job> {
        let mut job = self.overrides.job(Some(&self.job))?;
        job.life = self.model.clone().map(LifeSection::Model).or(job.life);
        Ok(job)
    }
}
