//! `chipload compare`.

use std::path::PathBuf;

use chipload_io::Dimension::{CuttingSpeed, FeedPerTooth, Number, RemovalRate, Time, Volume};
use chipload_io::Job;
use chipload_study::{
    Contender, Decision, ErrorKind, TestFront, ToolComparison, compare_tools, test_front,
};

use crate::console::Console;
use crate::describe;
use crate::failure::{Failure, Result};
use crate::page::{Page, row};
use crate::pages::{self, ReportArgs};
use crate::table_args::TableArgs;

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

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("a comparison takes two tools, but these jobs hold {0}")]
#[diagnostic(help("give two jobs of one grade each, or one job with two grades"))]
struct NotTwo(usize);

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let is_job = args
        .first
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    if !is_job && args.second.is_none() {
        let job = args
            .job
            .as_deref()
            .map(Job::read)
            .transpose()?
            .unwrap_or_default();
        let read = job.input_files().into_iter().chain([args.first.clone()]);
        let output = args.report.prepare(read, &[])?;
        let front = test_front(&args.table.read(&args.first)?, &job)?;
        let draw = |units| pages::compare::tests(&front, units);
        return output.answer(console, &front, draw, |page| describe_tests(page, &front));
    }
    let (mut decisions, mut read) = (Vec::new(), Vec::new());
    for path in [&args.first].into_iter().chain(&args.second) {
        let job = Job::read(path)?;
        read.extend(job.input_files());
        decisions.extend(Decision::for_each_grade(&job)?);
    }
    let output = args.report.prepare(read, &[])?;
    let [a, b] = &decisions[..] else {
        return Err(Failure::new(ErrorKind::BadInput, NotTwo(decisions.len())));
    };
    let comparison = compare_tools(a, b)?;
    let draw = |units| pages::compare::tools(&comparison, [a, b], units);
    output.answer(console, &comparison, draw, |page| {
        describe_tools(page, &comparison)
    })
}

fn describe_tools(page: &mut Page, ToolComparison { verdict, a, b, .. }: &ToolComparison) {
    page.line("Each tool at its own cheapest cutting data");
    let columns = [
        ("", Number),
        ("job", Number),
        ("grade", Number),
        ("price", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("life", Time),
        ("time per part", Time),
        ("cost per part", Number),
    ];
    let cells = |(label, side): (&str, &Contender)| {
        let (point, grade) = (
            &side.best.point,
            side.best.basis.grade.clone().unwrap_or_default(),
        );
        let (time, cost) = point
            .part
            .map(|part| (part.time_per_part_min, part.cost_per_part))
            .unzip();
        row![
            label,
            side.job.display().to_string(),
            grade,
            side.price,
            point.cut.vc_m_min,
            point.cut.fz_mm,
            point.life_min,
            time,
            cost
        ]
    };
    page.table(&columns, [("A", a), ("B", b)].map(cells));
    page.heading(match verdict.cost_performance_ratio {
        ratio if ratio > 1.0005 => "B makes the cheaper part.",
        ratio if ratio < 0.9995 => "A makes the cheaper part.",
        _ => "The parts cost the same.",
    });
    let price = verdict
        .break_even_price
        .map(|price| page.quantity(price, Number));
    let life = verdict.break_even_life_min.map(|life| {
        format!(
            "{}, at B's price and cutting data",
            page.quantity(life, Time)
        )
    });
    page.list([
        (
            "cost performance ratio",
            format!(
                "{:.3} (A's part cost over B's)",
                verdict.cost_performance_ratio
            ),
        ),
        (
            "B's break-even price",
            price.unwrap_or("none: B loses even if it is free".to_owned()),
        ),
        (
            "B's break-even life",
            life.unwrap_or("none: at its cutting data, no life is long enough".to_owned()),
        ),
    ]);
}

fn describe_tests(page: &mut Page, front: &TestFront) {
    page.line(format!(
        "No other test beats these on both removal rate and volume per tool: {}",
        front.non_dominated.join(", ")
    ));
    let columns = [
        ("test", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("life", Time),
        ("removal", RemovalRate),
        ("per tool", Volume),
        ("", Number),
    ];
    let rows = front.tests.iter().map(|test| {
        let mark = if test.non_dominated { "unbeaten" } else { "" };
        row![
            &test.test,
            test.vc_m_min,
            test.fz_mm,
            test.life_min,
            test.mrr_cm3_min,
            test.volume_cm3,
            mark
        ]
    });
    page.table(&columns, rows);
    describe::reading(page, &front.notes);
}
