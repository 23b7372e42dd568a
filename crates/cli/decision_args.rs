//! The flags of the commands that decide on one job.

use std::path::PathBuf;

use chipload::job::Overrides;
use chipload::{Input, Job};

use crate::cli::failure::Result;
use crate::cli::job_args::{JobArgs, read_job};

#[derive(clap::Args)]
pub(crate) struct DecisionArgs {
    /// A job file; flags override it
    job: Option<PathBuf>,

    /// Take tool life from this model or surrogate, in place of the simulator
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,

    #[command(flatten)]
    overrides: JobArgs,
}

impl DecisionArgs {
    pub(crate) fn overrides(&self) -> Overrides {
        let mut overrides = self.overrides.overrides();
        overrides.model = self.model.as_ref().map(Input::from_path);
        overrides
    }

    pub(crate) fn job(&self) -> Result<Job> {
        Ok(self.overrides().over(self.job_as_written()?)?)
    }

    /// The job for a search, in which a flag such as `--fz` holds its value fixed.
    pub(crate) fn job_to_search(&self, life_min: Option<f64>) -> Result<Job> {
        let mut overrides = self.overrides();
        overrides.life_min = life_min;
        Ok(overrides.over_search(self.job_as_written()?)?)
    }

    pub(crate) fn job_as_written(&self) -> Result<Job> {
        read_job(self.job.as_deref())
    }
}
