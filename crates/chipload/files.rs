//! Writing reports, and the main job, to files.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use chipload_core::Code;
use chipload_io::{Job, PendingFile, TableOptions, refuse_overwrite};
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
}

/// Performs the main job, and writes its sweep, models, summary and report into `folder`.
/// `progress` is told the sweep's points done, and its points in all.
pub fn run(
    job: &Job,
    folder: &Path,
    options: &RunOptions,
    progress: impl FnMut(u64, u64),
) -> Result<Study> {
    let (mut study, mut files) =
        Study::run(job, folder, &options.table, options.threads, progress)?;
    let page = PendingFile::create(&folder.join("report.html"))?;
    files.extend(report_files(
        &study.report(options.style),
        page,
        &job.input_files(),
    )?);
    study.warn(left_over(&folder.join("models"), &files).map(|text| Code::OlderFiles.says(text)));
    PendingFile::commit_all(files)?;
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

/// The page in `file`, and beside it each chart: `report.html` has `report-tool-wear.svg`.
/// None of them may replace a file in `kept`. They are written when the caller commits them.
pub fn report_files(
    report: &Report,
    mut file: PendingFile,
    kept: &[impl AsRef<Path>],
) -> Result<Vec<PendingFile>> {
    let path = file.path().to_owned();
    refuse_overwrite(&path, kept)?;
    let mut files = Vec::new();
    for (name, svg) in report.svgs() {
        let mut chart = path.with_extension("").into_os_string();
        chart.push(format!("-{name}.svg"));
        refuse_overwrite(chart.as_ref(), kept)?;
        files.push(PendingFile::with_contents(chart.as_ref(), svg)?);
    }
    std::io::Write::write_all(&mut file, report.html().as_bytes())
        .map_err(|source| chipload_io::Error::write(&path, source))?;
    files.push(file);
    Ok(files)
}
