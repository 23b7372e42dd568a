//! `chipload run`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use chipload_io::Dimension::{Number, Percent};
use chipload_io::{Job, PendingFile};
use chipload_study::{FitReport, GradeStudy, Outcome, Study};
use clap::builder::TypedValueParser;

use super::optimize::{describe_conflict, describe_grades};
use crate::console::Console;
use crate::describe;
use crate::failure::Result;
use crate::job_args::CardArgs;
use crate::page::{Cell, Page, row};
use crate::pages;
use crate::table_args::TableArgs;

const REFERENCE_JOB: &str = include_str!("../../../configs/reference.toml");

/// The main job: sweep, surrogates, Colding's model, the best cutting data and a report
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload run\n  chipload run configs/cgi450.toml --out results/cgi"
)]
pub(crate) struct Args {
    /// A job file [default: the built-in reference study]
    job: Option<PathBuf>,

    /// The folder to write to
    #[arg(long, default_value = "results", value_name = "DIR")]
    out: PathBuf,

    /// The number of worker threads [default: one for each CPU]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024).map(usize::from))]
    threads: Option<usize>,

    #[command(flatten)]
    cards: CardArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.cards.over(match &args.job {
        Some(path) => Job::read(path)?,
        None => Job::parse(REFERENCE_JOB, Path::new("the reference study"))?,
    });
    let threads = args.threads.and_then(NonZeroUsize::new);
    let (study, mut files) = Study::run(
        &job,
        &args.out,
        &args.table.options(),
        threads,
        console.progress_of("sweep"),
    )?;
    let draw = |units| pages::run::page(&study, units);
    let report = pages::complete(console, &study, draw, |page| describe_study(page, &study));
    let path = args.out.join("report.html");
    files.extend(pages::files(
        &report,
        PendingFile::create(&path)?,
        &job.input_files(),
    )?);
    console.warn(left_over(&args.out.join("models"), &files));
    PendingFile::commit_all(files)?;
    console.answer(&study, |page| {
        describe_study(page, &study);
        page.line(format!(
            "Wrote report.html with its charts, sweep.h5, sweep.csv, summary.json and models/ in {}",
            args.out.display()
        ));
    })?;
    // The study has an answer if any grade has one.
    match study
        .grades
        .iter()
        .map(|grade| &grade.optimum)
        .min_by_key(|optimum| optimum.best().is_none())
    {
        Some(Outcome::Infeasible(none)) => Err(none.to_error().into()),
        _ => Ok(()),
    }
}

/// Models of an earlier job are not deleted, but must not pass for this one's.
fn left_over(folder: &Path, files: &[PendingFile]) -> Option<String> {
    let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    let is_old = |path: &PathBuf| {
        path.extension().is_some_and(|ending| ending == "json")
            && files
                .iter()
                .all(|file| file.path().file_name() != path.file_name())
    };
    let old: Vec<_> = paths.filter(is_old).collect();
    Some(format!(
        "{} files in {} are not from this run, such as {}",
        old.len(),
        folder.display(),
        old.iter().min()?.display()
    ))
}

fn describe_study(page: &mut Page, study: &Study) {
    let failed = study
        .statuses
        .iter()
        .filter(|(status, count)| *status != "ok" && **count > 0);
    let failed: String = failed
        .map(|(status, count)| format!(", {count} {status}"))
        .collect();
    page.line(format!(
        "{}: {} points, {} feasible{failed}",
        study.material, study.points, study.feasible_points
    ));

    page.heading("Best cutting data, checked on the simulator");
    describe_grades(page, study.grades.iter().map(|grade| &grade.optimum));
    if study
        .grades
        .iter()
        .any(|grade| grade.optimum.best().is_some_and(|best| best.anchor))
    {
        page.line("The anchor is true by construction: the wear and roughness levels were set to give it.");
    }

    let mut optima = study.grades.iter().map(|grade| &grade.optimum);
    if optima.clone().all(|optimum| optimum.best().is_none())
        && let Some(Outcome::Infeasible(none)) = optima.next()
    {
        page.line("");
        describe_conflict(page, none);
    }

    page.heading("Mean error of the fits to the simulator: polynomials in life, Colding in speed");
    let titles = |grade: &GradeStudy| {
        ladder(grade)
            .map(|(terms, _)| format!("{terms} terms"))
            .collect::<Vec<_>>()
    };
    let titles = study
        .grades
        .iter()
        .map(titles)
        .max_by_key(Vec::len)
        .unwrap_or_default();
    let errors = titles
        .iter()
        .map(String::as_str)
        .chain(["Colding", "pooled"])
        .map(|title| (title, Percent));
    let columns: Vec<_> = [("grade", Number)].into_iter().chain(errors).collect();
    let rows = study.grades.iter().map(|grade| {
        let of_colding =
            |fit: &Option<FitReport>| fit.as_ref().map(|report| report.fit.mean_error_pct);
        let of_ladder = (0..titles.len()).map(|rung| Some(ladder(grade).nth(rung)?.1));
        let errors = of_ladder.chain([
            of_colding(&grade.colding),
            of_colding(&grade.colding_pooled),
        ]);
        let cells = errors
            .map(|percent| Cell::from(percent.map(|percent| (100.0 * percent).round() / 100.0)));
        row![&grade.grade].into_iter().chain(cells).collect()
    });
    page.table(&columns, rows);
    page.line("");
    describe::defaults(page, &study.defaults);
}

/// The terms and the mean error of each surrogate of life.
fn ladder(grade: &GradeStudy) -> impl Iterator<Item = (usize, f64)> {
    let fits = grade.surrogates.iter().map(|report| &report.fit);
    fits.filter(|fit| fit.surrogate.response == "life_min")
        .map(|fit| (fit.terms, fit.errors.mean_error_pct))
}
