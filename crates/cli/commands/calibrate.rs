//! `chipload calibrate`.

use std::path::PathBuf;

use chipload_study::CalibrationReport;

use crate::console::Console;
use crate::data_args::{guard, inputs};
use crate::describe;
use crate::failure::Result;
use crate::job_args::JobArgs;
use crate::page::{Page, significant};
use crate::pages::{self, ReportArgs};
use crate::real_test_args::{RealTestArgs, describe_errors, describe_lives};

/// Fit the simulator to a few real cuts
///
/// The table may hold lives (write an unfinished one as >30), wear readings against time, and mean
/// forces, torque or power. Its columns override the job row by row.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    chipload calibrate configs/cgi450_three_tests.csv --job configs/cgi450.toml --out cgi.json\n  \
    chipload cut configs/cgi450.toml --calibration cgi.json --vc 300")]
pub(crate) struct Args {
    /// A table of real tests (CSV, text or xlsx)
    tests: PathBuf,

    /// A job file with the material, the grade, the tool and the cut
    #[arg(long)]
    job: Option<PathBuf>,

    /// Save the calibration, for --calibration
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    reading: RealTestArgs,

    #[command(flatten)]
    overrides: JobArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let mut job = args.overrides.job(args.job.as_deref())?;
    // A job may name the very file that is about to be made.
    if let Some(earlier) = job.calibration.take().filter(|earlier| earlier.exists()) {
        console.warn([format!(
            "the tests in {} are not used: a calibration starts from the cards",
            earlier.display()
        )]);
    }
    guard(args.out.as_deref(), &args.tests, &job)?;
    let read = job.input_files().into_iter().chain([args.tests.clone()]);
    let output = args.report.prepare(read, &[&args.out])?;
    let report = args.reading.read(&args.tests, &job)?.calibrate()?;
    if let Some(path) = &args.out {
        chipload_io::write_atomic(path, report.stored(inputs(&args.tests, &job)))?;
    }
    let draw = |units| pages::calibrate::page(&report, units);
    output.answer(console, &report, draw, |page| {
        describe_calibration(page, &report);
        page.line(match &args.out {
            Some(path) => format!("Wrote {0}: use it with --calibration {0}", path.display()),
            None => "Nothing was saved: --out FILE writes the calibration.".to_owned(),
        });
    })
}

fn describe_calibration(page: &mut Page, report: &CalibrationReport) {
    page.line(format!(
        "{} with {}, calibrated on {} tests: {}",
        report.material,
        report.grade,
        describe::kind_of_tests(report),
        report.tests
    ));
    page.line("");
    let factor = |value: f64| format!("{} times the uncalibrated", significant(value, 3));
    let mut items = Vec::new();
    if let Some(life_factor) = report.life_factor {
        items.push(("life", factor(life_factor)));
        items.push((
            "scatter between tests",
            format!("{:.0} %", report.scatter_pct),
        ));
    }
    if !report.loads.is_empty() {
        items.push(("torque and power", factor(report.cutting_force_factor)));
        items.push(("thrust", factor(report.thrust_force_factor)));
    }
    page.list(items);
    describe_lives(page, &report.points);
    describe_errors(page, &report.errors);
    page.heading(
        "The errors are of a fit. Leave-one-out errors, where there are any, are held out.",
    );
    describe::reading(page, &report.notes);
    describe::defaults(page, &report.defaults);
}
