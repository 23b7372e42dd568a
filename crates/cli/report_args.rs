//! `--report FILE`, the flag that asks for a report with charts.

use std::path::PathBuf;

use chipload::output::{PendingFile, refuse_overwrite, report_files};
use chipload::{Charted, ErrorKind};

use crate::console::Console;
use crate::failure::{Failure, Result};

#[derive(clap::Args)]
pub(crate) struct ReportArgs {
    /// Write an HTML report with charts, and each chart beside it as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{} is named for both the report and another output", .0.display())]
#[diagnostic(help("give the report a name of its own, such as report.html"))]
struct SharedName(PathBuf);

/// Where a command's report goes, if it is to write one.
pub(crate) struct ReportOutput {
    file: Option<PendingFile>,
    /// The files that neither the report nor a chart may replace.
    kept: Vec<PathBuf>,
}

impl ReportArgs {
    pub(crate) fn is_asked_for(&self) -> bool {
        self.report.is_some()
    }

    /// Refuses, before any work is done, a report that cannot be written or would replace another file.
    pub(crate) fn prepare(
        &self,
        inputs: impl IntoIterator<Item = PathBuf>,
        outputs: &[&Option<PathBuf>],
    ) -> Result<ReportOutput> {
        let outputs = outputs.iter().copied().flatten();
        let kept: Vec<PathBuf> = inputs.into_iter().chain(outputs.clone().cloned()).collect();
        let Some(path) = &self.report else {
            return Ok(ReportOutput { file: None, kept });
        };
        let absolute = |path: &PathBuf| std::path::absolute(path).ok();
        if outputs.map(absolute).any(|output| output == absolute(path)) {
            return Err(Failure::new(ErrorKind::BadInput, SharedName(path.clone())));
        }
        refuse_overwrite(path, &kept)?;
        Ok(ReportOutput {
            file: Some(PendingFile::create(path)?),
            kept,
        })
    }
}

impl ReportOutput {
    /// Writes the answer's report, if one was asked for, and prints the answer and `remarks`.
    pub(crate) fn answer(
        self,
        console: &mut Console,
        answer: &impl Charted,
        remarks: &[String],
    ) -> Result {
        let Some(file) = self.file else {
            return console.answer(answer, remarks);
        };
        let mut report = answer.report(console.style());
        let arguments = std::env::args_os()
            .skip(1)
            .map(|argument| argument.to_string_lossy().into_owned());
        report.text(&format!(
            "Command: chipload {}",
            arguments.collect::<Vec<_>>().join(" ")
        ));
        let path = file.path().to_owned();
        PendingFile::commit_all(report_files(&report, file, &self.kept)?)?;
        console.answer(answer, &[remarks, &wrote([&Some(path)])].concat())
    }
}

/// A line for each file that was written.
pub(crate) fn wrote<'a>(paths: impl IntoIterator<Item = &'a Option<PathBuf>>) -> Vec<String> {
    paths
        .into_iter()
        .flatten()
        .map(|path| format!("Wrote {}", path.display()))
        .collect()
}
