//! `chipload forecast`.

use std::path::PathBuf;

use chipload::Job;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::output_args::ReportArgs;
use crate::cli::table_args::TableArgs;

/// Scale load, vibration and life from one job whose tool change interval is known
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload forecast configs/plate_mill.toml")]
pub(crate) struct Args {
    /// A job with a [forecast] section
    job: PathBuf,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = Job::read(&args.job)?;
    let output = args.report.prepare(console, job.input_files())?;
    output.answer(
        console,
        &chipload::forecast(&job, &args.table.options())?,
        &[],
    )
}
