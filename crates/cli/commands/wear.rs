//! `chipload wear`.

use crate::cli::output_args::read_files;
use std::path::PathBuf;

use chipload::job::Parameter;
use chipload::models::WearRequest;
use chipload::output::OutputKind;
use chipload::units::Dimension::{Force, ForcePerWidth, Length, Time};

use crate::cli::console::Console;
use crate::cli::data_args::{ConditionArgs, archard, pair};
use crate::cli::failure::Result;
use crate::cli::flags::{parameter, positive};
use crate::cli::output_args::{ReportArgs, wrote};
use crate::cli::table_args::TableArgs;

/// Find tool lives from readings of flank wear
///
/// The table needs a time or a count of passes, and the wear in one column or one for each flute.
/// A life is the first crossing of --vb-max.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload wear data/cgi450_wear.csv --vb-max 0.3 --out lives.csv"
)]
pub(crate) struct Args {
    /// A table of wear readings (CSV, text or xlsx)
    curves: PathBuf,

    /// Which wear counts where several flutes were read
    #[arg(long, value_name = "WHICH", default_value = "max", value_parser = ["max", "mean"])]
    combine: String,

    /// The machine time of one pass, for readings in passes
    #[arg(long, value_name = "TIME", value_parser = positive(Time), conflicts_with = "pass_length")]
    pass_time: Option<f64>,

    /// The length of one pass in mm, which gives that time with each test's table feed
    #[arg(long, value_name = "LENGTH", value_parser = positive(Length))]
    pass_length: Option<f64>,

    /// Refit Colding at each of these wear criteria, as in 0.15,0.2,0.3
    #[arg(long, value_name = "VB", value_delimiter = ',', value_parser = parameter(Parameter::VbMax))]
    criteria: Vec<f64>,

    /// Let those fits use the estimated lives of unfinished tests
    #[arg(long, requires = "criteria")]
    fit_estimates: bool,

    /// Estimate by Archard's law, with a flank force of D21 + D22·VB in N and N/mm, not by a logit
    #[arg(long, value_name = "D21,D22", value_parser = pair([Force, ForcePerWidth]))]
    archard: Option<[f64; 2]>,

    /// Write the lives as CSV, for `fit` and `calibrate`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    conditions: ConditionArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.conditions.job(console)?;
    let mut output = args
        .report
        .prepare(console, read_files(&job, &args.curves))?;
    let out = output.claim(&args.out, OutputKind::Plain("table of lives from wear"))?;
    let mut request = WearRequest::default();
    request.vb_max_mm = args.conditions.flag(Parameter::VbMax);
    request.reading.mean_of_flutes = args.combine == "mean";
    (
        request.reading.pass_time_min,
        request.reading.pass_length_mm,
    ) = (args.pass_time, args.pass_length);
    (request.criteria_mm, request.fit_estimates) = (args.criteria, args.fit_estimates);
    request.archard = archard(args.archard, &job)?;
    let report = chipload::wear(&job, &args.table.read(&args.curves, &job)?, &request)?;
    if out.is_some() {
        let table = report.lives_csv()?;
        output.write(out, |file| file.write_all(table.as_ref()))?;
    }
    output.answer(console, &report, &wrote([&args.out]))
}
