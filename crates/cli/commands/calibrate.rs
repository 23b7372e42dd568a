//! `chipload calibrate`.

use crate::cli::output_args::read_files;
use std::path::PathBuf;

use chipload::output::OutputKind;

use crate::cli::console::Console;
use crate::cli::data_args::inputs;
use crate::cli::failure::Result;
use crate::cli::job_args::JobArgs;
use crate::cli::output_args::ReportArgs;
use crate::cli::real_test_args::RealTestArgs;

/// Fit the simulator to a few real cuts
///
/// The table may hold lives (write an unfinished one as >30), wear readings against time, and mean
/// forces, torque or power; or it is the trace of a dynamometer or a power meter. Its columns override the job row by row.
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
    console.follow(&job);

    // The job may name the calibration that this one replaces.
    let mut read_by = job.clone();
    read_by.calibration = None;
    let mut output = args
        .report
        .prepare(console, read_files(&read_by, &args.tests))?;
    let out = output.claim(&args.out, OutputKind::Stored("calibration"))?;
    let report = chipload::calibrate_with(
        &job,
        &chipload::Input::from_path(&args.tests),
        &args.reading.table.options(),
        &args.reading.options(),
    )?;
    output.outputs.protect(report.named_files().to_vec());
    output.write_text(out, || report.stored(inputs(&args.tests, &job, console)))?;
    let remark = match &args.out {
        Some(path) => format!("Wrote {0}: use it with --calibration {0}", path.display()),
        None => "Nothing was saved: --out FILE writes the calibration.".to_owned(),
    };
    output.answer(console, &report, &[remark])
}
