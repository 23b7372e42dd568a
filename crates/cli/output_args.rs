//! The files that a command writes, and `--report FILE`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use chipload::output::{Claim, FileError, OutputKind, Outputs, write_report};
use chipload::{Answer, Charted, Job};

use crate::cli::console::Console;
use crate::cli::failure::Result;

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
    /// Whether the first file is wanted in memory too, and then its contents.
    kept: Option<Option<Vec<u8>>>,
}

impl Files {
    pub(crate) fn new(console: &Console, inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self {
            outputs: Outputs::new(console.force, inputs),
            report: None,
            kept: console.is_capturing().then_some(None),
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
        if let Some(kept @ None) = &mut self.kept {
            let contents = kept.insert(Vec::new());
            write(contents).map_err(|source| FileError::write("memory".as_ref(), source))?;
            return Ok(claim.map_or(Ok(()), |claim| {
                self.outputs.write(claim, |file| file.write_all(contents))
            })?);
        }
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
        console.stop.check();
        console.warn(self.outputs.diagnostics());
        self.outputs.commit()?;
        console.keep_file(self.kept.flatten());
        console.answer(answer, remarks)
    }

    /// The same with the answer's report, if one was asked for.
    pub(crate) fn answer(
        mut self,
        console: &mut Console,
        answer: &(impl Charted + Clone + 'static),
        remarks: &[String],
    ) -> Result {
        console.keep_charts(answer);
        let path = self.report.as_ref().map(|page| page.path().to_owned());
        if let Some(page) = self.report.take() {
            let mut report = answer.report(console.style());
            report.text(&format!(
                "Command: chipload {}",
                console.arguments.join(" ")
            ));
            write_report(&report, page, &mut self.outputs)?;
        }
        self.plain_answer(console, answer, &[remarks, &wrote([&path])].concat())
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
