//! `chipload sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use chipload_io::{Dimension, Job};
use chipload_study::{Setup, Shard, Sweep, SweepEstimate, SweepOptions, SweepSummary};
use clap::builder::TypedValueParser;

use crate::console::Console;
use crate::describe;
use crate::failure::Result;
use crate::job_args::CardArgs;
use crate::page::{Page, row, significant};
use crate::table_args::TableArgs;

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

    /// Go on from where an interrupted sweep of the same job stopped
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
        let job = self.cards.job(Some(&self.job))?;
        let sweep = Sweep::new(Setup::new(&job)?, &self.table.options())?;
        console.warn(sweep.warnings());
        Ok((job, sweep))
    }
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let (_, sweep) = args.inputs.read(console)?;
    let mut options = SweepOptions::default();
    options.threads = args.threads.and_then(NonZeroUsize::new);
    options.shard = args.shard;
    options.resume = args.resume;

    let Some(out) = args.out.as_ref().filter(|_| !args.dry_run) else {
        let estimate = sweep.estimate(args.out.as_deref(), options)?;
        return console.answer(&estimate, |page| describe_estimate(page, &estimate));
    };
    crate::data_args::keep_measurements(out)?;
    let summary = sweep.run(out, options, console.progress_of("sweep"))?;
    if summary.feasible_points == 0 && summary.points > 0 {
        console.warn(["no point has a result: the statuses say why"]);
    }
    console.answer(&summary, |page| {
        describe(page, &summary);
        describe::defaults(page, &sweep.defaults());
        describe::reading(page, sweep.notes());
    })
}

/// What a sweep or a merge wrote.
pub(super) fn describe(page: &mut Page, summary: &SweepSummary) {
    for file in &summary.files {
        page.line(format!("{}: {} points", file.display(), summary.points));
    }
    let mut statuses: Vec<_> = summary.statuses.iter().collect();
    statuses.sort_by_key(|(status, _)| *status != "ok");
    let columns = [("status", Dimension::Number), ("points", Dimension::Number)];
    page.table(
        &columns,
        statuses
            .into_iter()
            .map(|(status, &count)| row![status, count]),
    );
    if summary.resumed_points > 0 {
        page.line(format!(
            "{} of them are from the earlier run.",
            summary.resumed_points
        ));
    }
}

fn describe_estimate(page: &mut Page, estimate: &SweepEstimate) {
    let size = |bytes: u64| {
        scaled(
            bytes as f64,
            &[("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)],
        )
    };
    let time = scaled(
        estimate.estimated_seconds,
        &[("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0)],
    );
    page.line("Dry run: nothing was written.");
    page.list([
        ("points", estimate.points.to_string()),
        (
            "disk space",
            format!(
                "{}, and {} more while it runs",
                size(estimate.disk_bytes),
                size(estimate.checkpoint_bytes)
            ),
        ),
        (
            "estimated time",
            format!("{time} with --threads {}", estimate.threads),
        ),
    ]);
}

/// `value` in the largest of the `units` that it reaches.
fn scaled(value: f64, units: &[(&str, f64)]) -> String {
    let (unit, size) = units
        .iter()
        .rfind(|(_, size)| value >= *size)
        .unwrap_or(&units[0]);
    format!("{} {unit}", significant(value / size, 2))
}
