//! `chipload cut`.

use std::path::PathBuf;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::JobArgs;
use crate::cli::output_args::ReportArgs;

/// Simulate one operating point: life, torque, power, forces and temperatures
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    chipload cut --material C45 --diameter 10 --teeth 4 --vc 150 --fz 0.06 --ap 8 --ae 3\n  \
    chipload cut configs/reference.toml --grade R10 --vc 90")]
pub(crate) struct Args {
    /// A job file; flags override it
    job: Option<PathBuf>,

    #[command(flatten)]
    overrides: JobArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.overrides.job(args.job.as_deref())?;
    console.follow(&job);
    let output = args.report.prepare(console, job.input_files())?;
    output.answer(console, &chipload::cut(&job)?, &[])
}
