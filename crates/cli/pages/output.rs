//! `--report FILE`, and writing a report with its charts.

use std::path::{Path, PathBuf};

use chipload_io::{PendingFile, refuse_overwrite};
use chipload_report::Report;
use chipload_study::ErrorKind;
use serde::Serialize;

use super::parts::Units;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::page::{Block, Page};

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
    /// Writes the report that `draw` makes, if one was asked for, and prints the answer.
    pub(crate) fn answer(
        self,
        console: &mut Console,
        document: &impl Serialize,
        draw: impl FnOnce(Units) -> Report,
        describe: impl Fn(&mut Page),
    ) -> Result {
        let Some(file) = self.file else {
            return console.answer(document, describe);
        };
        let mut report = complete(console, document, draw, &describe);
        let arguments = std::env::args_os()
            .skip(1)
            .map(|argument| argument.to_string_lossy().into_owned());
        report.text(&format!(
            "Command: chipload {}",
            arguments.collect::<Vec<_>>().join(" ")
        ));
        let path = file.path().to_owned();
        PendingFile::commit_all(files(&report, file, &self.kept)?)?;
        console.answer(document, |page| {
            describe(page);
            page.line(format!("Wrote {}", path.display()));
        })
    }
}

/// The report that `draw` makes, with the warnings and the tables that the terminal gets.
pub(crate) fn complete(
    console: &Console,
    document: &impl Serialize,
    draw: impl FnOnce(Units) -> Report,
    describe: impl Fn(&mut Page),
) -> Report {
    let mut report = draw(Units(console.units()));
    let own = serde_json::from_value::<Vec<String>>(serde_json::json!(document)["warnings"].take());
    report
        .warnings(console.warnings())
        .warnings(&own.unwrap_or_default())
        .heading("In figures");
    let mut page = Page::new(console.units());
    describe(&mut page);
    let is_blank = |block: &Block| matches!(block, Block::Line(text) if text.trim().is_empty());
    let mut blocks = page
        .into_blocks()
        .into_iter()
        .filter(|block| !is_blank(block))
        .peekable();
    let mut caption = String::new();
    while let Some(block) = blocks.next() {
        match (block, blocks.peek()) {
            (Block::Line(text), Some(Block::Table(_))) => caption = text,
            (Block::Line(text), _) => _ = report.text(text.trim()),
            (Block::Table(table), _) => {
                let headers: Vec<String> = table
                    .columns
                    .iter()
                    .map(|(title, unit)| {
                        if unit.is_empty() {
                            title.clone()
                        } else {
                            format!("{title} ({unit})")
                        }
                    })
                    .collect();
                report.table(&std::mem::take(&mut caption), &headers, table.rows);
            }
        }
    }
    report
}

/// The page in `file`, and beside it each chart: `report.html` has `report-tool-wear.svg`.
pub(crate) fn files(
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
