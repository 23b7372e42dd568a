//! `chipload cost`.

use chipload::units::Dimension::Time;

use crate::cli::console::Console;
use crate::cli::decision_args::DecisionArgs;
use crate::cli::failure::Result;
use crate::cli::flags;
use crate::cli::output_args::ReportArgs;

/// Time and cost per part, and how they change with tool life
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload cost configs/turning.toml --life 15\n  chipload cost configs/pocket.toml"
)]
pub(crate) struct Args {
    /// Cost the speed that gives this life in minutes, in place of the job's speed
    #[arg(long, value_parser = flags::positive(Time), conflicts_with_all = ["vc", "rpm"])]
    life: Option<f64>,

    #[command(flatten)]
    decision: DecisionArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.decision.job()?;
    console.follow(&job);
    let output = args.report.prepare(console, job.input_files())?;
    output.answer(console, &chipload::cost(&job, args.life)?, &[])
}
