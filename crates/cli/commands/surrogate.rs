//! `chipload surrogate`.

use std::path::PathBuf;

use chipload_io::Dimension::Number;
use chipload_io::{Bounds, Job};
use chipload_models::{Form, Scale, Solver};
use chipload_study::{SurrogateReport, SurrogateRequest, surrogate_of_file};

use crate::console::Console;
use crate::data_args::{OnlyArgs, guard, inputs, named};
use crate::describe;
use crate::failure::Result;
use crate::flags::quantity;
use crate::page::{Page, row, significant};
use crate::table_args::TableArgs;

/// Only this many terms are listed for people.
const MOST_TERMS: usize = 12;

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
    guard(args.out.as_deref(), &args.data, &Job::default())?;
    let mut request = SurrogateRequest::default();
    (request.response, request.factors) = (args.response, args.factors);
    (request.form, request.solver, request.seed) = (Some(args.model), args.solver, args.seed);
    (request.factor_scale, request.response_scale) = (args.factor_scale, args.response_scale);
    (request.table, request.least_response) = (args.table.options(), args.min_response);
    request.selection = args.only.selection(args.grade, args.material);
    let report = surrogate_of_file(&args.data, &request)?;
    if let Some(path) = &args.out {
        chipload_io::write_atomic(path, report.stored(&inputs(&args.data, &Job::default())))?;
    }
    console.answer(&report, |page| {
        describe(page, &report);
        args.out
            .iter()
            .for_each(|path| page.heading(format!("Wrote {}", path.display())));
    })
}

fn describe(page: &mut Page, report: &SurrogateReport) {
    let (fit, surrogate) = (&report.fit, &report.fit.surrogate);
    let grade = describe::of_grade(&report.conditions);
    page.line(format!(
        "Surrogate of {} from {} rows{grade}: {}, {} terms",
        surrogate.response, fit.rows, fit.model, fit.terms
    ));
    let figure = |value| significant(value, 3);
    let solver = match fit.sa_passes {
        Some(passes) => format!(
            "stochastic approximation, {passes} passes; QR's RMS error is {}",
            figure(fit.qr_rms_error)
        ),
        None => "QR".to_owned(),
    };
    page.list([
        (
            "mean error",
            format!(
                "{} % (at most {} %)",
                figure(fit.errors.mean_error_pct),
                figure(fit.errors.max_error_pct)
            ),
        ),
        (
            "on rows held out",
            fit.holdout_error_pct
                .map_or("-".to_owned(), |error| format!("{} %", figure(error))),
        ),
        (
            &format!("in {}", surrogate.response),
            format!(
                "mean {}, RMS {}",
                figure(fit.errors.mean_error),
                figure(fit.errors.rms_error)
            ),
        ),
        ("solver", solver),
    ]);
    page.line("");
    let angle = surrogate
        .engagement
        .iter()
        .map(|engagement| &engagement.angle);
    let varied = surrogate
        .factors
        .iter()
        .chain(angle)
        .filter(|factor| factor.range.min < factor.range.max);
    let rows = varied.map(|factor| {
        row![
            &factor.name,
            factor.range.min,
            factor.range.max,
            factor.scale.name()
        ]
    });
    page.table(
        &["factor", "from", "to", "scale"].map(|title| (title, Number)),
        rows,
    );
    let of = if surrogate.response_scale == Scale::Log {
        "log10 of "
    } else {
        ""
    };
    let which = if fit.terms > MOST_TERMS {
        "The largest terms"
    } else {
        "The terms"
    };
    page.heading(format!(
        "{which} of {of}{}, with each factor coded to [-1, 1]",
        surrogate.response
    ));
    let mut terms: Vec<_> = surrogate.coefficients.iter().collect();
    if fit.terms > MOST_TERMS {
        terms[1..].sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
    }
    page.table(
        &[("term", Number), ("coefficient", Number)],
        terms
            .iter()
            .take(MOST_TERMS)
            .map(|term| row![&term.term, term.value]),
    );
    if !report.notes.is_empty() {
        page.line("");
        describe::reading(page, &report.notes);
    }
}
