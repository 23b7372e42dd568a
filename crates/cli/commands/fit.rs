//! `chipload fit`.

use std::path::PathBuf;

use chipload_io::Dimension::{CuttingSpeed, Length, Number, Percent, Time, Volume};
use chipload_io::PendingFile;
use chipload_models::{Bounds, LawKind, Objective, TimeBasis};
use chipload_study::{ErrorKind, FitReport, FitRequest, SubsetReport, SubsetRequest, fit_file};
use clap::builder::PossibleValuesParser;

use crate::console::Console;
use crate::data_args::{ConditionArgs, OnlyArgs, guard, inputs, named};
use crate::failure::{Failure, Result};
use crate::page::{Page, row, significant};
use crate::pages::{self, ReportArgs};
use crate::table_args::TableArgs;

/// More tests than this are listed only in the JSON.
const MOST_ROWS: usize = 40;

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

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("--out and --subsets-out both name {}", .0.display())]
struct SameOutput(PathBuf);

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.conditions.job(console)?;
    for output in [&args.out, &args.subsets_out] {
        guard(output.as_deref(), &args.tests, &job)?;
    }
    if let Some(path) = args.out.clone().filter(|_| args.out == args.subsets_out) {
        return Err(Failure::new(ErrorKind::BadInput, SameOutput(path)));
    }
    let read = job.input_files().into_iter().chain([args.tests.clone()]);
    let output = args.report.prepare(read, &[&args.out, &args.subsets_out])?;
    let mut request = FitRequest::default();
    request.rank_all = args.model.eq_ignore_ascii_case("all");
    request.options.kind = args.model.parse().unwrap_or_default();
    (request.options.objective, request.options.bounds) = (args.objective, args.bounds);
    (request.table, request.selection) =
        (args.table.options(), args.conditions.selection(&args.only)?);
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
    let report = fit_file(&args.tests, &job, &request)?;

    let mut files = Vec::new();
    if let Some(path) = &args.out {
        files.push(PendingFile::with_contents(
            path,
            report.stored(&inputs(&args.tests, &job)),
        )?);
    }
    if let Some((path, subsets)) = args.subsets_out.as_ref().zip(report.subsets.as_ref()) {
        let mut file = PendingFile::create(path)?;
        subsets
            .write_csv(&mut file)
            .map_err(|source| chipload_io::Error::write(path, source))?;
        files.push(file);
    }
    PendingFile::commit_all(files)?;
    let draw = |units| pages::fit::page(&report, units);
    output.answer(console, &report, draw, |page| {
        describe_ranking(page, &report);
        describe_model(page, &report);
        describe_tests(page, &report);
        report
            .subsets
            .iter()
            .for_each(|subsets| describe_subsets(page, subsets));
        page.heading(format!("Read: {}.", report.notes.join("; ")));
        [&args.out, &args.subsets_out]
            .into_iter()
            .flatten()
            .for_each(|path| page.line(format!("Wrote {}", path.display())));
    })
}

fn describe_ranking(page: &mut Page, report: &FitReport) {
    if report.ranking.is_empty() {
        return;
    }
    page.heading("Models by their mean error on tests left out in turn");
    let columns = [
        ("model", Number),
        ("fitted, speed", Percent),
        ("left out, speed", Percent),
        ("left out, life", Percent),
        ("rank in life", Number),
        ("lives given", Number),
    ];
    let rows = report.ranking.iter().map(|ranked| {
        let fit = &ranked.fit;
        row![
            fit.model.law.kind().name(),
            fit.mean_error_pct,
            fit.loo_error_pct,
            fit.loo_life_error_pct,
            ranked.life_rank,
            fit.loo_life_tests
        ]
    });
    page.table(&columns, rows);
}

fn describe_model(page: &mut Page, report: &FitReport) {
    let (fit, model) = (&report.fit, &report.fit.model);
    let grade = report
        .conditions
        .grade
        .as_ref()
        .map(|grade| format!(" of {grade}"))
        .unwrap_or_default();
    page.heading(format!(
        "Model {} from {} tests{grade} (objective {}, bounds {})",
        model.law.kind(),
        report.tests,
        fit.objective,
        fit.bounds
    ));
    page.line(format!(
        "  {}    (m/min, mm, min)",
        model.law.kind().equation()
    ));
    page.line("");
    let columns = [
        "constant",
        "value",
        "standard error",
        "95 % from",
        "to",
        "t",
        "p",
    ]
    .map(|title| (title, Number));
    let rows = fit.statistics.iter().map(|constant| {
        let [low, high] = constant
            .interval_95
            .map_or([None; 2], |ends| ends.map(Some));
        row![
            constant.name,
            significant(constant.value, 6),
            constant.standard_error,
            low,
            high,
            constant.t,
            constant.p
        ]
    });
    page.table(&columns, rows);
    page.line("");
    let errors = |speed: Option<f64>, life: Option<f64>| {
        let both = [(speed, "speed"), (life, "life")]
            .into_iter()
            .filter_map(|(error, of)| Some(format!("{:.2} % in {of}", error?)));
        Some(both.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
    };
    let criterion = model
        .vb_max_mm
        .map_or("an unstated wear criterion".to_owned(), |mm| {
            format!("VB {}", page.quantity(mm, Length))
        });
    let spans = [
        ("vc", model.range.vc_m_min, CuttingSpeed),
        ("he", model.range.he_mm, Length),
        ("life", model.range.life_min, Time),
    ];
    let spans: Vec<_> = spans
        .into_iter()
        .filter_map(|(name, span, unit)| {
            span.map(|span| format!("{name} {}", page.range([span.min, span.max], unit)))
        })
        .collect();
    let near = |he_mm: &f64| (1e-4..10.0).contains(he_mm);
    let lines = [
        (
            "mean error, fitted",
            errors(Some(fit.mean_error_pct), fit.life_error_pct),
        ),
        (
            "mean error, left out",
            errors(fit.loo_error_pct, fit.loo_life_error_pct),
        ),
        ("R² of ln vc", Some(significant(fit.r_squared, 4))),
        (
            "life",
            Some(format!("{} time to {criterion}", model.time_basis)),
        ),
        ("fitted range", Some(spans.join(", "))),
        (
            "H-line",
            fit.h_line_he_mm
                .filter(|ends| ends.iter().all(near))
                .map(|ends| {
                    format!(
                        "he {}, from the shortest life to the longest",
                        page.range(ends, Length)
                    )
                }),
        ),
        (
            "singularity",
            fit.singularity_he_mm
                .filter(near)
                .map(|he_mm| format!("he {}", page.quantity(he_mm, Length))),
        ),
    ];
    page.list(
        lines
            .into_iter()
            .filter_map(|(name, text)| Some((name, text?))),
    );
}

fn describe_tests(page: &mut Page, report: &FitReport) {
    if report.points.len() <= MOST_ROWS {
        page.line("");
        let columns = [
            ("test", Number),
            ("vc", CuttingSpeed),
            ("he", Length),
            ("life", Time),
            ("model vc", CuttingSpeed),
            ("error", Percent),
            ("left out", Percent),
            ("model life", Time),
            ("", Number),
        ];
        let tenth = |error: f64| (error * 10.0).round() / 10.0;
        let rows = report.points.iter().map(|fitted| {
            let (point, test) = (&fitted.point, &fitted.point.test);
            let remark = if point.outlier { "outlier?" } else { "" };
            row![
                &fitted.test,
                test.vc_m_min,
                test.chip.he_mm,
                test.life_min,
                point.model_vc_m_min,
                tenth(point.error_pct),
                point.loo_error_pct.map(tenth),
                point.model_life_min,
                remark
            ]
        });
        page.table(&columns, rows);
    }
    if (1..=MOST_ROWS).contains(&report.unfinished.len()) {
        page.heading("Unfinished tests, not fitted");
        let rows = report.unfinished.iter().map(|test| {
            row![
                &test.test,
                test.vc_m_min,
                test.life_at_least_min,
                test.model_life_min
            ]
        });
        page.table(
            &[
                ("test", Number),
                ("vc", CuttingSpeed),
                ("life at least", Time),
                ("model life", Time),
            ],
            rows,
        );
    }
}

fn describe_subsets(page: &mut Page, study: &SubsetReport) {
    let which = if study.sampled { "A sample of" } else { "All" };
    page.heading(format!(
        "{which} {} subsets of {} tests; {} cannot determine the model",
        study.tried, study.size, study.undetermined
    ));
    let spreads = [
        ("speed, all tests", study.error_pct),
        ("speed, approximative", study.approximative_error_pct),
        ("speed, interpolative", study.interpolative_error_pct),
        ("speed, extrapolative", study.extrapolative_error_pct),
        ("life, tests left out", study.held_out_life_error_pct),
    ];
    let hundredth = |error: f64| (error * 100.0).round() / 100.0;
    let rows = spreads.into_iter().filter_map(|(name, spread)| {
        spread.map(|of| {
            row![
                name,
                of.subsets,
                hundredth(of.best),
                hundredth(of.median),
                hundredth(of.p90),
                hundredth(of.worst)
            ]
        })
    });
    page.table(
        &[
            ("mean error", Number),
            ("subsets", Number),
            ("best", Percent),
            ("median", Percent),
            ("9 in 10", Percent),
            ("worst", Percent),
        ],
        rows,
    );
    page.line("");
    let rows = study.best.iter().take(5).map(|subset| {
        row![
            subset.tests.join(" "),
            hundredth(subset.score.error_pct),
            subset.test_time_min,
            subset.metal_cm3
        ]
    });
    page.table(
        &[
            ("best subsets", Number),
            ("error", Percent),
            ("test time", Time),
            ("metal", Volume),
        ],
        rows,
    );
}
