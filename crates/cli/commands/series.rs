//! `chipload series`.

use crate::cli::output_args::Files;
use std::path::PathBuf;

use chipload::Input;
use chipload::calibration::SeriesRequest;
use chipload::job::Bounds;
use chipload::output::OutputKind;
use chipload::units::Dimension::*;

use crate::cli::console::Console;

use crate::cli::failure::Result;
use crate::cli::flags::quantity;
use crate::cli::job_args::JobArgs;
use crate::cli::output_args::wrote;
use crate::cli::table_args::TableArgs;

/// Run a virtual test series: lives and wear curves, in the form that `fit` and `wear` read
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload series configs/cgi450.toml --out virtual.csv\n  \
    chipload series configs/cgi450.toml --at data/cgi450.csv --scatter 15 --seed 1 --curves wear.csv"
)]
pub(crate) struct Args {
    /// A job file; each point of its [grid] is one test
    job: PathBuf,

    /// A table of the conditions to test, in place of the grid
    #[arg(long, value_name = "TABLE")]
    at: Option<PathBuf>,

    /// Write the lives as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Write the wear curves as CSV
    #[arg(long, value_name = "FILE")]
    curves: Option<PathBuf>,

    /// Scatter the lives log-normally, with this standard deviation in per cent
    #[arg(long, default_value = "0", value_name = "PERCENT", value_parser = quantity(Percent, Bounds::between(0.0, 100.0)))]
    scatter: f64,

    /// Seeds the scatter
    #[arg(long, default_value_t)]
    seed: u64,

    /// Test each condition this many times
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    overrides: JobArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.overrides.job(Some(&args.job))?;

    let mut request = SeriesRequest::default();
    (request.repeats, request.scatter_pct, request.seed) = (args.repeats, args.scatter, args.seed);
    request.table = args.table.options();
    let mut output = Files::new(
        console,
        job.input_files().into_iter().chain(args.at.clone()),
    );
    let lives = output.claim(&args.out, OutputKind::Plain("table of virtual lives"))?;
    let curves = output.claim(
        &args.curves,
        OutputKind::Plain("table of virtual wear curves"),
    )?;
    let series = chipload::series(
        &job,
        args.at.as_ref().map(Input::from_path).as_ref(),
        &request,
    )?;

    output.write(lives, |file| series.write_lives(file))?;
    output.write(curves, |file| series.write_curves(file))?;
    let mut remarks = wrote([&args.out, &args.curves]);
    if remarks.is_empty() {
        remarks.push("Nothing is written without --out or --curves.".to_owned());
    }
    output.plain_answer(console, &series, &remarks)
}
