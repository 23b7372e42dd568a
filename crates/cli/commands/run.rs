//! `chipload run`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use chipload::{Job, RunOptions};
use clap::builder::TypedValueParser;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::CardArgs;
use crate::cli::table_args::TableArgs;

/// The main job: sweep, surrogates, Colding's model, the best cutting data and a report
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload run\n  chipload run configs/cgi450.toml --out results/cgi"
)]
pub(crate) struct Args {
    /// A job file [default: the built-in reference study]
    job: Option<PathBuf>,

    /// The folder to write to
    #[arg(long, default_value = "results", value_name = "DIR")]
    out: PathBuf,

    /// The number of worker threads [default: one for each CPU]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024).map(usize::from))]
    threads: Option<usize>,

    #[command(flatten)]
    cards: CardArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = match &args.job {
        Some(path) => Job::read(path)?,
        None => chipload::reference_job()?,
    };
    let job = args.cards.overrides().over(job)?;
    console.follow(&job);
    let mut options = RunOptions::default();
    (options.table, options.style) = (args.table.options(), console.style());
    options.force = console.force;
    options.threads = args.threads.and_then(NonZeroUsize::new);
    let study = chipload::run(&job, &args.out, &options, console.progress_of("sweep"))?;
    let remark = format!(
        "Wrote report.html with its charts, sweep.h5, sweep.csv, summary.json and models/ in {}",
        args.out.display()
    );
    console.keep_charts(&study);
    console.answer(&study, &[remark])?;
    Ok(study.check()?)
}
