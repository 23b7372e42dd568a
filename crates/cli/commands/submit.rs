//! `chipload submit`.

use std::path::PathBuf;

use chipload::sweep::{Shard, Submission, SubmissionReport};

use super::sweep::Inputs;
use crate::cli::console::Console;
use crate::cli::failure::Result;

/// Run a sweep on a Slurm cluster, as a job array and a merge
///
/// The job and its cards are frozen into the output folder. Run again, it submits only what is
/// missing. Flags override the job's [slurm] section.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload submit job.toml --shards 16 --out results/wide --cpus 8 --time 1:00:00"
)]
pub(crate) struct Args {
    /// The number of shards, each one task of the array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MOST)))]
    shards: u32,

    /// The folder for the frozen job, the shards, the logs and the merged sweep.h5
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// The partition to run in
    #[arg(long)]
    partition: Option<String>,

    /// The account to charge
    #[arg(long)]
    account: Option<String>,

    /// The time limit of each shard: minutes, 1:30:00, 2-00:00:00 or "2 h"
    #[arg(long)]
    time: Option<String>,

    /// The CPUs of each shard
    #[arg(long, value_name = "N", alias = "cpus-per-task", value_parser = clap::value_parser!(u32).range(1..=1024))]
    cpus: Option<u32>,

    /// The memory of each shard, such as 500M
    #[arg(long, value_name = "SIZE", alias = "mem")]
    memory: Option<String>,

    /// Freeze the job and print the scripts, but submit nothing
    #[arg(long, visible_alias = "dry-run", conflicts_with = "wait")]
    print: bool,

    /// Wait until the merged sweep is whole, or something has failed
    #[arg(long)]
    wait: bool,

    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let (job, sweep) = args.inputs.read(console)?;
    let mut slurm = job.slurm;
    slurm.partition = args.partition.or(slurm.partition);
    slurm.account = args.account.or(slurm.account);
    slurm.time = args.time.or(slurm.time);
    slurm.cpus = args.cpus.or(slurm.cpus);
    slurm.memory = args.memory.or(slurm.memory);

    let mut submission = Submission::prepare_over(
        &sweep,
        args.shards,
        &args.out,
        &slurm,
        &console.program,
        console.force,
    )?;
    if !args.print {
        submission.submit()?;
    }
    if args.wait {
        submission.wait()?;
    }
    console.answer(
        &SubmissionReport::new(&submission, &sweep, args.shards, args.print),
        &[],
    )
}
