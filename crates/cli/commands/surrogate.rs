//! `chipload surrogate`.

use crate::cli::output_args::Files;
use std::path::PathBuf;

use chipload::job::Bounds;
use chipload::models::{Form, Scale, Solver, SurrogateRequest};
use chipload::output::OutputKind;
use chipload::units::Dimension::Number;
use chipload::{Input, Job};

use crate::cli::console::Console;
use crate::cli::data_args::{OnlyArgs, inputs, named};
use crate::cli::failure::Result;
use crate::cli::flags::quantity;
use crate::cli::output_args::wrote;
use crate::cli::table_args::TableArgs;

/// Fit a polynomial to a sweep or to any table
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload surrogate sweep.h5 --grade R10 --response life_min --model cubic45 --out life.json"
)]
pub(crate) struct Args {
    /// A sweep (HDF5 or CSV) or a table; plain rows hold the factors and then the response
    data: PathBuf,

    /// The response's column, by name or number [default: the life, or else the last column]
    #[arg(long, value_name = "COLUMN")]
    response: Option<String>,

    /// The factors' columns [default: every column of numbers that is not a result]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    factors: Vec<String>,

    /// The terms: for five factors 6, 11, 21, 45 or 56, or as many as lower the held-out error
    #[arg(long, default_value = "adaptive", ignore_case = true, value_parser = named(Form::ALL, Form::name))]
    model: Form,

    /// Stochastic approximation or QR [default: sa; qr for adaptive, and where sa fails its check]
    #[arg(long, ignore_case = true, value_parser = named(Solver::ALL, Solver::name))]
    solver: Option<Solver>,

    /// The scale of the factors [default: log for each that is always positive]
    #[arg(long, value_name = "SCALE", value_parser = named(Scale::ALL, Scale::name))]
    factor_scale: Option<Scale>,

    /// The scale of the response [default: log if it is always positive]
    #[arg(long, value_name = "SCALE", value_parser = named(Scale::ALL, Scale::name))]
    response_scale: Option<Scale>,

    /// Leave out the rows with a smaller response, such as very short lives
    #[arg(long, value_name = "VALUE", value_parser = quantity(Number, Bounds::ANY))]
    min_response: Option<f64>,

    /// The grade to fit where there are several, or `all` to pool them
    #[arg(long)]
    grade: Option<String>,

    /// The same for the material
    #[arg(long)]
    material: Option<String>,

    #[command(flatten)]
    only: OnlyArgs,

    /// Seeds the sampling and the shuffling
    #[arg(long, default_value_t)]
    seed: u64,

    /// Save the surrogate, for `predict` and `optimize`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    table: TableArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let mut output = Files::new(console, [args.data.clone()]);
    let out = output.claim(&args.out, OutputKind::Stored("model"))?;
    let mut request = SurrogateRequest::default();
    (request.response, request.factors) = (args.response, args.factors);
    (request.form, request.solver, request.seed) = (Some(args.model), args.solver, args.seed);
    (request.factor_scale, request.response_scale) = (args.factor_scale, args.response_scale);
    (request.table, request.least_response) = (args.table.options(), args.min_response);
    request.selection = args.only.selection(args.grade, args.material);
    let report = chipload::surrogate(&Input::from_path(&args.data), &request)?;
    output.write_text(out, || {
        report.stored(&inputs(&args.data, &Job::default(), console))
    })?;
    output.plain_answer(console, &report, &wrote([&args.out]))
}
