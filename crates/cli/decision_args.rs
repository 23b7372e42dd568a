//! The flags of the commands that decide on one job.

use std::path::PathBuf;

use chipload_io::{Job, LifeSection, Parameter};
use chipload_study::ErrorKind;

use crate::failure::{Failure, Result};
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

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("--{0} cannot be held in a search")]
#[diagnostic(help("hold --vc or --fz, or set rpm_min, rpm_max or feed_max in [limits]"))]
struct NotSearched(Parameter);

impl DecisionArgs {
    pub(crate) fn job(&self) -> Result<Job> {
        let mut job = self.overrides.job(Some(&self.job))?;
        job.life = self.model.clone().map(LifeSection::Model).or(job.life);
        Ok(job)
    }

    /// The job for a search, in which a flag such as `--fz` holds its value fixed.
    pub(crate) fn job_to_search(&self) -> Result<Job> {
        let (mut job, flags) = (self.job()?, self.overrides.job(None)?);
        for (parameter, value) in flags.parameters.iter() {
            match parameter {
                Parameter::Vc | Parameter::Fz | Parameter::Ap | Parameter::Ae => {
                    job.search.hold(parameter, value)
                }
                Parameter::Rpm | Parameter::Feed => {
                    return Err(Failure::new(ErrorKind::BadInput, NotSearched(parameter)));
                }
                _ => {}
            }
        }
        Ok(job)
    }
}
