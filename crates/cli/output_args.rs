//! The files that a command writes, and `--report FILE`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use chipload::output::{Claim, OutputKind, Outputs, write_report};
use chipload::{Answer, Charted, Job};

use crate::console::Console;
use crate::failure::Result;

#[derive(clap::Args)]
pub(crate) struct ReportArgs {
    /// Write an HTML report with charts, and each chart beside it as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
}

impl ReportArgs {
    pub(crate) fn is_asked_for(&self) -> bool {
        self.report.is_some()
    }

    /// As [`Files::new`], with the report claimed.
    pub(crate) fn prepare(
        &self,
        console: &Console,
        inputs: impl IntoIterator<Item = PathBuf>,
    ) -> Result<Files> {
        let mut files = Files::new(console, inputs);
        files.report = files.claim(&self.report, OutputKind::Report)?;
        Ok(files)
    }
}

/// The files that a job reads, and one more.
pub(crate) fn read_files(job: &Job, data: &Path) -> Vec<PathBuf> {
    [job.input_files(), vec![data.to_owned()]].concat()
}

/// The outputs of one command. Nothing has its name before the answer is printed.
pub(crate) struct Files {
    pub(crate) outputs: Outputs,
    report: Option<Claim>,
}

impl Files {
    pub(crate) fn new(console: &Console, inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self {
            outputs: Outputs::new(console.force, inputs),
            report: None,
        }
    }

    /// Refuses, before any work is done, an output that cannot be written or would replace an input.
    pub(crate) fn claim(
        &mut self,
        path: &Option<PathBuf>,
        kind: OutputKind,
    ) -> Result<Option<Claim>> {
        Ok(path
            .as_ref()
            .map(|path| self.outputs.claim(path, kind))
            .transpose()?)
    }

    pub(crate) fn write(
        &mut self,
        claim: Option<Claim>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result {
        Ok(claim.map_or(Ok(()), |claim| self.outputs.write(claim, write))?)
    }

    pub(crate) fn write_text(
        &mut self,
        claim: Option<Claim>,
        text: impl FnOnce() -> String,
    ) -> Result {
        self.write(claim, |file| file.write_all(text().as_bytes()))
    }

    /// Commits the files, and prints the answer and `remarks`.
    pub(crate) fn plain_answer(
        self,
        console: &mut Console,
        answer: &impl Answer,
        remarks: &[String],
    ) -> Result {
        self.outputs.commit()?;
        console.answer(answer, remarks)
    }

    /// The same with the answer's report, if one was asked for.
    pub(crate) fn answer(
        mut self,
        console: &mut Console,
        answer: &impl Charted,
        remarks: &[String],
    ) -> Result {
        let path = self.report.as_ref().map(|page| page.path().to_owned());
        if let Some(page) = self.report.take() {
            let mut report = answer.report(console.style());
            report.text(&format!("Command: chipload {}", arguments().join(" ")));
            write_report(&report, page, &mut self.outputs)?;
        }
        self.plain_answer(console, answer, &[remarks, &wrote([&path])].concat())
    }
}

/// The command line, as a record of how a file was made.
pub(crate) fn arguments() -> Vec<String> {
    std::env::args_os()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned())
        .collect()
}

/// A line for each file that was written.
pub(crate) fn wrote<'a>(paths: impl IntoIterator<Item = &'a Option<PathBuf>>) -> Vec<String> {
    paths
        .into_iter()
        .flatten()
        .map(|path| format!("Wrote {}", path.display()))
        .collect()
}
