//! `chipload calibrate`.

use std::path::PathBuf;

use chipload::output::write_atomic;

use crate::console::Console;
use crate::data_args::{guard, inputs};
use crate::failure::Result;
use crate::job_args::JobArgs;
use crate::real_test_args::RealTestArgs;
use crate::report_args::ReportArgs;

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
    let job = args.overrides.job(args.job.as_deref())?;

    // The job may name the calibration that this one replaces.
    let mut read_by = job.clone();
    read_by.calibration = None;
    guard(args.out.as_deref(), &args.tests, &read_by)?;
    let read = read_by
        .input_files()
        .into_iter()
        .chain([args.tests.clone()]);
    let output = args.report.prepare(read, &[&args.out])?;
    let report = chipload::calibrate_table(
        &job,
        &args.reading.table.read(&args.tests)?,
        &args.reading.options(),
    )?;
    if let Some(path) = &args.out {
        write_atomic(path, report.stored(inputs(&args.tests, &job)))?;
    }
    let remark = match &args.out {
        Some(path) => format!("Wrote {0}: use it with --calibration {0}", path.display()),
        None => "Nothing was saved: --out FILE writes the calibration.".to_owned(),
    };
    output.answer(console, &report, &[remark])
}
