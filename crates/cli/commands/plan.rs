//! `chipload plan`.

use crate::cli::output_args::Files;
use std::path::PathBuf;

use chipload::calibration::{Plan, PlanRequest, Purpose};
use chipload::job::Setup;
use chipload::output::OutputKind;

use chipload::units::Dimension::*;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::flags::positive;
use crate::cli::job_args::JobArgs;
use crate::cli::real_test_args::RealTestArgs;

/// Choose the real cuts that teach the most, and write a table to fill in
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload plan configs/cgi450.toml --tests 3\n  \
    chipload plan configs/cgi450.toml --tests 2 --done configs/cgi450_three_tests.csv --for colding"
)]
pub(crate) struct Args {
    /// A job file; the tests stay within its [search] or [grid] ranges
    job: PathBuf,

    /// How many tests to plan
    #[arg(long, default_value_t = 3, value_name = "N")]
    tests: usize,

    /// What the tests are for
    #[arg(long = "for", default_value = "calibration", ignore_case = true)]
    purpose: PurposeFlag,

    /// A table of the tests already made: plan the next ones
    #[arg(long, value_name = "TABLE")]
    done: Option<PathBuf>,

    /// Choose no test that is expected to take longer than this, min
    #[arg(long, value_name = "TIME", value_parser = positive(Time))]
    longest: Option<f64>,

    /// The table to fill in
    #[arg(long, default_value = "plan.csv", value_name = "FILE")]
    out: PathBuf,

    #[command(flatten)]
    reading: RealTestArgs,

    #[command(flatten)]
    overrides: JobArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum PurposeFlag {
    Calibration,
    Colding,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.overrides.job(Some(&args.job))?;
    console.follow(&job);
    let mut output = Files::new(
        console,
        job.input_files().into_iter().chain(args.done.clone()),
    );
    let out = output.claim(&Some(args.out.clone()), OutputKind::Plain("blank plan"))?;
    let mut request = PlanRequest::default();
    (request.tests, request.longest_min) = (args.tests, args.longest);
    request.purpose = match args.purpose {
        PurposeFlag::Calibration => Purpose::Calibration,
        PurposeFlag::Colding => Purpose::Colding,
    };
    let done = args
        .done
        .as_ref()
        .map(|path| args.reading.read(path, &job))
        .transpose()?;
    if let Some(done) = &done {
        output.outputs.protect(done.named_files().to_vec());
    }
    let plan = Plan::new(&Setup::new(&job)?, done.as_ref(), &request)?;
    output.write(out, |file| plan.write_csv(file))?;
    let mut remarks = vec![format!(
        "Wrote {}: enter each life in `life_min`, as >30 if a test is stopped after 30 min.",
        args.out.display()
    )];
    if plan.tests_done > 0 {
        remarks.push(
            "Then add the rows of the earlier tests, so that one table holds them all.".to_owned(),
        );
    }
    output.plain_answer(console, &plan, &remarks)
}
