//! The flags of the commands that decide on one job.

use std::path::PathBuf;

use chipload::job::Overrides;
use chipload::{Input, Job};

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
    fn overrides(&self) -> Overrides {
        let mut overrides = self.overrides.overrides();
        overrides.model = self.model.as_ref().map(Input::from_path);
        overrides
    }

    pub(crate) fn job(&self) -> Result<Job> {
        Ok(self.overrides().over(Job::read(&self.job)?)?)
    }

    /// The job for a search, in which a flag such as `--fz` holds its value fixed.
    pub(crate) fn job_to_search(&self) -> Result<Job> {
        Ok(self.overrides().over_search(Job::read(&self.job)?)?)
    }
}
