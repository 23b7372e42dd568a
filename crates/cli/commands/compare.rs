//! `chipload compare`.

use crate::cli::output_args::read_files;
use std::path::PathBuf;

use chipload::Job;
use chipload::decision::test_front;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::read_job;
use crate::cli::output_args::ReportArgs;
use crate::cli::table_args::TableArgs;

/// Compare two tools by part cost, or find the most productive tests of a table
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload compare configs/pocket.toml configs/pocket_coated.toml\n  \
    chipload compare data/cgi450.csv --job configs/cgi450.toml"
)]
pub(crate) struct Args {
    /// The reference tool's job; or alone, a job with two grades or a table of tool-life tests
    #[arg(value_name = "JOB_A|TESTS")]
    first: PathBuf,

    /// The other tool's job
    #[arg(value_name = "JOB_B", conflicts_with = "job")]
    second: Option<PathBuf>,

    /// With a table of tests: the job that gives the tool and whatever the rows leave out
    #[arg(long, value_name = "JOB")]
    job: Option<PathBuf>,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let is_job = args
        .first
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    if !is_job && args.second.is_none() {
        let job = read_job(args.job.as_deref())?;
        let output = args
            .report
            .prepare(console, read_files(&job, &args.first))?;
        let front = test_front(&args.table.read(&args.first, &job)?, &job)?;
        return output.answer(console, &front, &[]);
    }
    let jobs = [&args.first]
        .into_iter()
        .chain(&args.second)
        .map(|path| read_job(Some(path)))
        .collect::<Result<Vec<_>>>()?;
    let output = args
        .report
        .prepare(console, jobs.iter().flat_map(Job::input_files))?;
    output.answer(console, &chipload::compare(&jobs)?, &[])
}
