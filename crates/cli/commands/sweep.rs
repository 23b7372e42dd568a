//! `chipload sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use chipload::Job;
use chipload::job::Setup;
use chipload::sweep::{Shard, Sweep, SweepOptions};
use clap::builder::TypedValueParser;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::CardArgs;
use crate::cli::table_args::TableArgs;

/// Simulate every point of a job's grid, into HDF5 or CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  chipload sweep job.toml --out sweep.h5\n  \
    chipload sweep job.toml --dry-run\n  chipload sweep job.toml --shard 0/4 --out shard-0.h5 --resume")]
pub(crate) struct Args {
    /// The file to write: NAME.h5 or NAME.csv
    #[arg(long, value_name = "FILE", required_unless_present = "dry_run")]
    out: Option<PathBuf>,

    /// The number of worker threads [default: one for each CPU]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024).map(usize::from))]
    threads: Option<usize>,

    /// Compute only part I of N, with I counted from 0; `chipload merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Keep a finished result of the same job; an interrupted sweep always goes on where it stopped
    #[arg(long)]
    resume: bool,

    /// Write nothing; give the points, the disk space and an estimated time
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    inputs: Inputs,
}

/// What says which sweep is meant.
#[derive(clap::Args)]
pub(super) struct Inputs {
    /// The job file
    job: PathBuf,

    #[command(flatten)]
    cards: CardArgs,

    #[command(flatten)]
    table: TableArgs,
}

impl Inputs {
    pub(super) fn read(&self, console: &mut Console) -> Result<(Job, Sweep)> {
        let job = self.cards.overrides().over(Job::read(&self.job)?)?;
        let sweep = Sweep::new(Setup::new(&job)?, &self.table.options())?;
        console.warn(sweep.diagnostics());
        Ok((job, sweep))
    }
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let (_, sweep) = args.inputs.read(console)?;
    let mut options = SweepOptions::default();
    options.threads = args.threads.and_then(NonZeroUsize::new);
    options.shard = args.shard;
    (options.resume, options.force) = (args.resume, console.force);

    let Some(out) = args.out.as_ref().filter(|_| !args.dry_run) else {
        let estimate = sweep.estimate(args.out.as_deref(), options)?;
        return console.answer(&estimate, &[]);
    };

    let summary = sweep.run(out, options, console.progress_of("sweep"))?;
    console.answer(&summary, &[])
}
