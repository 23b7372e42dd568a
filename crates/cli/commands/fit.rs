//! `chipload fit`.

use crate::cli::output_args::read_files;
use std::path::PathBuf;

use chipload::Input;
use chipload::models::{Bounds, FitRequest, LawKind, Objective, SubsetRequest, TimeBasis};
use chipload::output::OutputKind;
use clap::builder::PossibleValuesParser;

use crate::cli::console::Console;
use crate::cli::data_args::{ConditionArgs, OnlyArgs, inputs, named};
use crate::cli::failure::Result;
use crate::cli::output_args::{ReportArgs, wrote};
use crate::cli::table_args::TableArgs;

/// Fit a tool-life model to real or virtual tests
///
/// The table needs a speed and a life for each test, and he or the geometry to compute it from.
/// Its columns override the job row by row. If it holds several grades, choose one with --grade.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload fit data/k1045.csv --out k1045.json\n  \
                        chipload fit data/cgi450.csv --job configs/cgi450.toml --model all"
)]
pub(crate) struct Args {
    /// A table of tests (CSV, text or xlsx), or a sweep
    tests: PathBuf,

    /// The equation; `all` ranks them by leave-one-out error and takes the best
    #[arg(long, default_value = "colding", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(LawKind::ALL.iter().map(|kind| kind.name()).chain(["all"])))]
    model: String,

    /// What the fit minimises
    #[arg(long, default_value_t, ignore_case = true, value_parser = named(Objective::ALL, Objective::name))]
    objective: Objective,

    /// physical, none, or ranges for Colding such as H=-5:-2,M=0.2:10,N0=-0.2:0,L=0.1:0.6
    #[arg(long, default_value_t)]
    bounds: Bounds,

    /// Leave out the tests with these labels, or these row numbers if there is no `test` column
    #[arg(long, value_name = "TESTS", value_delimiter = ',')]
    exclude: Vec<String>,

    #[command(flatten)]
    only: OnlyArgs,

    /// The clock that the table's lives are on [default: machine]
    #[arg(long, value_name = "CLOCK", value_parser = named(TimeBasis::ALL, TimeBasis::name))]
    time_basis: Option<TimeBasis>,

    /// Convert the lives to this clock before fitting
    #[arg(long, value_name = "CLOCK", value_parser = named(TimeBasis::ALL, TimeBasis::name))]
    to_basis: Option<TimeBasis>,

    /// Also fit every K of the tests, and score each on all of them
    #[arg(long, value_name = "K")]
    subsets: Option<usize>,

    /// Fit a random sample of this many subsets
    #[arg(long, value_name = "N", requires = "subsets")]
    sample: Option<usize>,

    /// Write every subset's errors and cost as CSV
    #[arg(long, value_name = "FILE", requires = "subsets")]
    subsets_out: Option<PathBuf>,

    /// Seeds the samples
    #[arg(long, default_value_t)]
    seed: u64,

    /// Save the model, for `predict` and `optimize`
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
        .prepare(console, read_files(&job, &args.tests))?;
    let out = output.claim(&args.out, OutputKind::Stored("model"))?;
    let subsets_out = output.claim(&args.subsets_out, OutputKind::Plain("table of subsets"))?;
    let mut request = FitRequest::default();
    request.rank_all = args.model.eq_ignore_ascii_case("all");
    request.options.kind = args.model.parse().unwrap_or_default();
    (request.options.objective, request.options.bounds) = (args.objective, args.bounds);
    (request.table, request.selection) =
        (args.table.options(), args.conditions.selection(&args.only));
    request.exclude = args
        .exclude
        .iter()
        .map(|label| label.trim().to_owned())
        .collect();
    (request.stated_basis, request.fitted_basis) = (args.time_basis, args.to_basis);
    request.subsets = args
        .subsets
        .map(|size| SubsetRequest::new(size, args.sample));
    request.seed = args.seed;
    let report = chipload::fit(&job, &Input::from_path(&args.tests), &request)?;

    output.write_text(out, || report.stored(&inputs(&args.tests, &job, console)))?;
    if let Some(subsets) = &report.subsets {
        output.write(subsets_out, |file| subsets.write_csv(file))?;
    }
    output.answer(console, &report, &wrote([&args.out, &args.subsets_out]))
}
