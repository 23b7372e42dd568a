//! `chipload validate`.

use std::path::PathBuf;

use chipload_study::ValidationReport;

use crate::console::Console;
use crate::describe;
use crate::failure::Result;
use crate::job_args::JobArgs;
use crate::page::Page;
use crate::real_test_args::{RealTestArgs, describe_errors, describe_lives};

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
    let report = args
        .reading
        .read(&args.tests, &job)?
        .validate(args.subsets)?;
    console.answer(&report, |page| describe_validation(page, &report))
}

fn describe_validation(page: &mut Page, report: &ValidationReport) {
    let state = if report.calibrated {
        "calibrated"
    } else {
        "not calibrated"
    };
    page.line(format!(
        "{} with {}, {state}",
        report.material, report.grade
    ));
    describe_lives(page, &report.points);
    describe_errors(page, &report.errors);
    page.line("");
    if let Some(coverage_pct) = report.coverage_pct {
        page.line(format!(
            "The 90 % intervals hold {coverage_pct:.0} % of these lives."
        ));
    }
    if !report.fitted_tests.is_empty() {
        let tests = report.fitted_tests.join(", ");
        page.line(format!(
            "The calibration was fitted to test {tests}, whose errors are kept apart:"
        ));
        describe_errors(page, &report.fitted_errors);
        page.line("");
    }
    if let Some(held_out) = &report.subsets {
        page.heading(format!("Held out: calibrated on each of the {} choices of {} tests, the mean error in the other lives", held_out.choices, held_out.size));
        let figures = [
            ("median", held_out.median_error_pct),
            ("90th percentile", held_out.p90_error_pct),
            ("worst", held_out.max_error_pct),
            ("lives in their 90 % interval", held_out.coverage_pct),
        ];
        page.list(figures.map(|(name, percent)| (name, format!("{percent:.1} %"))));
        page.line("");
    }
    describe::reading(page, &report.notes);
    describe::defaults(page, &report.defaults);
}
