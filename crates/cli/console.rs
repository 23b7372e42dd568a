//! Where a command's answer, warnings, progress and failure go.

use std::io::{self, IsTerminal, Write};

use chipload_io::UnitSystem;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use miette::{GraphicalReportHandler, GraphicalTheme};
use serde::Serialize;
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::page::Page;

/// Standard output and standard error, for people or for scripts.
pub(crate) struct Console {
    json: bool,
    units: UnitSystem,
    warnings: Vec<String>,
    answered: bool,
}

impl Console {
    pub(crate) fn new(json: bool, units: UnitSystem) -> Self {
        Self {
            json,
            units,
            warnings: Vec::new(),
            answered: false,
        }
    }

    pub(crate) fn units(&self) -> UnitSystem {
        self.units
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Keeps warnings, each once, to be shown with the answer.
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = impl ToString>) {
        for warning in warnings {
            let warning = warning.to_string();
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// A bar of `total` steps on standard error, drawn only if that is a terminal.
    pub(crate) fn progress(&self, label: &'static str, total: u64) -> ProgressBar {
        let style =
            ProgressStyle::with_template("{msg} {wide_bar} {human_pos}/{human_len}, {eta} left");
        ProgressBar::new(total)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(label)
            .with_finish(ProgressFinish::AndClear)
    }

    /// The same as a function to be told the steps done and the steps in all.
    pub(crate) fn progress_of(&self, label: &'static str) -> impl FnMut(u64, u64) + use<> {
        let bar = self.progress(label, 0);
        move |done, total| {
            bar.set_length(total);
            bar.set_position(done);
        }
    }

    /// Prints the answer: `document` for scripts, or the page that `describe` writes for people.
    ///
    /// If the document has `warnings` of its own, they join those given to [`warn`](Self::warn).
    pub(crate) fn answer(
        &mut self,
        document: &impl Serialize,
        describe: impl FnOnce(&mut Page),
    ) -> Result {
        let mut document = json!(document);
        if let Some(own) = document["warnings"].as_array() {
            self.warn(own.iter().filter_map(Value::as_str));
        }
        self.answered = true;
        if self.json {
            document["warnings"] = json!(self.warnings);
            return print(&format!("{document:#}\n"));
        }
        let mut page = Page::new(self.units);
        describe(&mut page);
        print(&page.into_text())?;
        self.show_warnings();
        Ok(())
    }

    /// Explains a failure on standard error. A script that has had no document yet gets one too.
    pub(crate) fn fail(&mut self, failure: &Failure) {
        if !self.json {
            self.show_warnings();
        } else if !self.answered {
            let help = failure.diagnostic().help().map(|help| help.to_string());
            let document = json!({ "error": failure.message(), "help": help, "exit_code": failure.exit_code() });
            // If this cannot be printed either, the first failure is still the one to report.
            let _ = self.answer(&document, |_| ());
        }
        let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let mut theme = if coloured {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::none()
        };
        theme.characters.error = "error:".into();
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        if handler
            .render_report(&mut text, failure.diagnostic())
            .is_err()
        {
            text = format!("error: {}", failure.message());
        }
        note(text.trim());
    }

    fn show_warnings(&mut self) {
        for warning in self.warnings.drain(..) {
            note(&format!("warning: {warning}"));
        }
    }
}

/// Writes to standard output. A reader that has gone away, such as `head`, is no failure.
fn print(text: &str) -> Result {
    let mut output = io::stdout().lock();
    match output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(chipload_io::Error::write("standard output".as_ref(), error).into())
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, where a failure to write has nowhere to be reported.
fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
