//! `chipload optimize`.

use chipload::Objective;
use chipload::units::Dimension::Time;

use crate::cli::console::Console;
use crate::cli::decision_args::DecisionArgs;
use crate::cli::failure::Result;
use crate::cli::flags::positive;
use crate::cli::output_args::ReportArgs;

/// Find the best cutting data within a job's limits
#[derive(clap::Args)]
#[command(alias = "optimise")]
#[command(
    after_help = "Example:\n  chipload optimize configs/reference.toml --grade R10\n  \
    chipload optimize configs/pocket.toml --objective cost"
)]
pub(crate) struct Args {
    /// What to make as good as possible
    #[arg(long, default_value = "time", ignore_case = true)]
    objective: Aim,
    /// The shortest tool life, min
    #[arg(long, value_parser = positive(Time))]
    life: Option<f64>,

    #[command(flatten)]
    decision: DecisionArgs,

    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Aim {
    /// Least time per part; without [cost], least machining time
    Time,
    /// Least cost per part
    Cost,
    /// Highest removal rate
    Mrr,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let objective = match args.objective {
        Aim::Time => Objective::Time,
        Aim::Cost => Objective::Cost,
        Aim::Mrr => Objective::Mrr,
    };
    let job = args.decision.job_to_search(args.life)?;
    console.follow(&job);
    let output = args.report.prepare(console, job.input_files())?;
    let optimization = chipload::optimize(&job, objective)?;
    output.answer(console, &optimization, &[])?;
    optimization.best()?;
    Ok(())
}
