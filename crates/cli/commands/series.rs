//! `chipload series`.

use std::path::PathBuf;

use chipload_io::Dimension::*;
use chipload_io::{Bounds, Grid, PendingFile, Sampling, refuse_overwrite};
use chipload_study::{Series, SeriesRequest, Setup};

use crate::console::Console;
use crate::data_args::keep_measurements;
use crate::describe;
use crate::failure::Result;
use crate::flags::quantity;
use crate::job_args::JobArgs;
use crate::page::{Page, row};
use crate::table_args::TableArgs;

/// More tests than this are listed only in the files and the JSON.
const MOST_ROWS: usize = 30;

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
    let mut job = args.overrides.job(Some(&args.job))?;
    if let Some(table) = &args.at {
        job.grid = Grid::default();
        job.grid.sampling = Sampling::Table(table.clone());
    }
    let mut request = SeriesRequest::default();
    (request.repeats, request.scatter_pct, request.seed) = (args.repeats, args.scatter, args.seed);
    request.table = args.table.options();
    let outputs = || [&args.out, &args.curves].into_iter().flatten();
    outputs().try_for_each(|path| refuse_overwrite(path, job.input_files()))?;
    outputs().try_for_each(|path| keep_measurements(path))?;
    let series = Series::new(Setup::new(&job)?, &request)?;

    let lives = args
        .out
        .iter()
        .map(|path| PendingFile::written_by(path, |file| series.write_lives(file)));
    let curves = args
        .curves
        .iter()
        .map(|path| PendingFile::written_by(path, |file| series.write_curves(file)));
    PendingFile::commit_all(
        lives
            .chain(curves)
            .collect::<chipload_io::Result<Vec<_>>>()?,
    )?;
    console.answer(&series, |page| {
        describe_series(page, &series);
        if outputs().next().is_none() {
            page.line("Nothing is written without --out or --curves.");
        }
        outputs().for_each(|path| page.line(format!("Wrote {}", path.display())));
    })
}

fn describe_series(page: &mut Page, series: &Series) {
    let state = if series.calibrated {
        "calibrated"
    } else {
        "not calibrated"
    };
    page.line(format!(
        "{} virtual tests in {}, {state}",
        series.tests.len(),
        series.material
    ));
    if series.tests.len() <= MOST_ROWS {
        page.line("");
        let columns = [
            ("test", Number),
            ("grade", Number),
            ("vc", CuttingSpeed),
            ("fz", FeedPerTooth),
            ("ap", Length),
            ("ae", Length),
            ("life", Time),
            ("low", Time),
            ("high", Time),
            ("", Number),
        ];
        let rows = series.tests.iter().map(|test| {
            let (cut, [low, high]) = (
                test.point.cut,
                [0, 1].map(|end| test.life_interval_min.map(|ends| ends[end])),
            );
            let fault = if test.life_min.is_some() {
                ""
            } else {
                test.status
            };
            row![
                test.test,
                &test.grade,
                cut.vc_m_min,
                cut.fz_mm,
                cut.ap_mm,
                cut.ae_mm,
                test.life_min,
                low,
                high,
                fault
            ]
        });
        page.table(&columns, rows);
        page.line("");
    }
    describe::defaults(page, &series.defaults);
}
