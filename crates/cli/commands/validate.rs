//! `chipload validate`.

use std::path::PathBuf;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::JobArgs;
use crate::cli::real_test_args::RealTestArgs;

/// Compare the simulator with measured lives, forces, torque or power
///
/// A table with an uncut chip thickness `h` is read as orthogonal cuts.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload validate data/cgi450.csv --job configs/cgi450.toml --subsets 3"
)]
pub(crate) struct Args {
    /// A table of measurements (CSV, text or xlsx)
    #[arg(value_name = "TABLE")]
    tests: PathBuf,

    /// A job file with the material, the grade, the tool and the cut
    #[arg(long)]
    job: Option<PathBuf>,

    /// Also calibrate on every choice of K lives, and predict the others
    #[arg(long, value_name = "K")]
    subsets: Option<usize>,

    #[command(flatten)]
    reading: RealTestArgs,

    #[command(flatten)]
    overrides: JobArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.overrides.job(args.job.as_deref())?;
    console.follow(&job);
    let report = args
        .reading
        .read(&args.tests, &job)?
        .validate(args.subsets)?;
    console.answer(&report, &[])
}
