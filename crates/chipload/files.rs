//! Writing reports, and the main job, to files.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use chipload_core::Code;
use chipload_io::{Claim, Job, OutputKind, Outputs, PendingFile, TableOptions};
use chipload_report::Report;
use chipload_study::{Result, Study, Warned};

use crate::{Charted, Style};

const REFERENCE_JOB: &str = include_str!("../../configs/reference.toml");

/// The job of the reference study.
pub fn reference_job() -> Result<Job> {
    Ok(Job::parse(REFERENCE_JOB, Path::new("the reference study"))?)
}

/// How to perform the main job.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// How to read the job's table of points, if it has one.
    pub table: TableOptions,
    /// The count of workers; by default, one for each CPU.
    pub threads: Option<NonZeroUsize>,
    /// The style of the report.
    pub style: Style,
    /// Whether to replace files that somebody has written or edited.
    pub force: bool,
}

/// Performs the main job, and writes its sweep, models, summary and report into `folder`.
/// `progress` is told the sweep's points done, and its points in all.
pub fn run(
    job: &Job,
    folder: &Path,
    options: &RunOptions,
    progress: impl FnMut(u64, u64),
) -> Result<Study> {
    let mut outputs = Outputs::new(options.force, job.input_files());
    let kind_of = |path: &Path| match path.file_name().and_then(|name| name.to_str()) {
        Some("sweep.h5" | "sweep.csv" | "sweep.csv.meta") => OutputKind::Sweep,
        Some("summary.json") => OutputKind::Stored("summary"),
        _ => OutputKind::Stored("model"),
    };
    for path in ["sweep.h5", "sweep.csv", "summary.json"].map(|name| folder.join(name)) {
        outputs.check(&path, kind_of(&path))?;
    }
    outputs.check(&folder.join("report.html"), OutputKind::Report)?;
    let (mut study, files) = Study::run(job, folder, &options.table, options.threads, progress)?;
    let older = left_over(&folder.join("models"), &files);
    for file in files {
        let kind = kind_of(file.path());
        outputs.adopt(file, kind)?;
    }
    let page = outputs.claim(&folder.join("report.html"), OutputKind::Report)?;
    write_report(&study.report(options.style), page, &mut outputs)?;
    study.warn(older.map(|text| Code::OlderFiles.says(text)));
    outputs.commit()?;
    Ok(study)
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

/// Adds the page to `outputs`, and beside it each chart: `report.html` has `report-tool-wear.svg`.
pub fn write_report(report: &Report, page: Claim, outputs: &mut Outputs) -> Result<()> {
    for (name, svg) in report.svgs() {
        let mut chart = page.path().with_extension("").into_os_string();
        chart.push(format!("-{name}.svg"));
        outputs.put(chart.as_ref(), OutputKind::Chart, svg)?;
    }
    Ok(outputs.write(page, |file| file.write_all(report.html().as_bytes()))?)
}
