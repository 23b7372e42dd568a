//! `chipload lobes`.

use std::path::PathBuf;

use chipload::chatter::LobesRequest;
use chipload::units::Dimension::{Frequency, SpindleSpeed};

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::flags::positive;
use crate::cli::job_args::JobArgs;
use crate::cli::output_args::ReportArgs;

/// The depth that is safe from chatter, against spindle speed
///
/// The job's [dynamics] gives the modes or a tap test. Without it, the answer is a rough depth.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload lobes configs/chatter.toml --report lobes.html")]
pub(crate) struct Args {
    /// A job file; flags override it
    job: Option<PathBuf>,

    /// Give the limits at these spindle speeds
    #[arg(long, value_name = "RPM,RPM", value_delimiter = ',', value_parser = positive(SpindleSpeed))]
    at: Vec<f64>,

    /// The frequency of chatter that you heard, for the speeds to try
    #[arg(long, value_name = "HZ", value_parser = positive(Frequency))]
    heard: Option<f64>,

    #[command(flatten)]
    overrides: JobArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.overrides.job(args.job.as_deref())?;
    console.follow(&job);
    let mut request = LobesRequest::default();
    (request.at_rpm, request.heard_hz, request.needs_diagram) =
        (args.at, args.heard, args.report.is_asked_for());
    let output = args.report.prepare(console, job.input_files())?;
    output.answer(console, &chipload::lobes(&job, &request)?, &[])
}
