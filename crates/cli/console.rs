//! Where a command's answer, warnings, progress and failure go.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use chipload::output::FileError;
use chipload::units::UnitSystem;
use chipload::{Answer, Charted, Diagnostic, Job, Severity, Spelling, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use miette::{GraphicalReportHandler, GraphicalTheme};
use serde_json::{Value, json};

use crate::cli::failure::{Failure, Result, exit_code};
use crate::cli::flags::bare_flags;
use crate::cli::{Cli, Reply};

/// More warnings than this are shown only on request. Every danger is shown.
const MOST_WARNINGS: usize = 4;

/// Set when the caller has given up on the command.
#[derive(Clone, Default)]
pub(crate) struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Unwinds without a message, which removes unfinished files and keeps a sweep's checkpoint.
    pub(crate) fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

/// Standard output and standard error, for people or for scripts.
pub(crate) struct Console {
    json: bool,
    style: Style,
    /// The units that the user asked for.
    units: Option<UnitSystem>,
    diagnostics: Vec<Diagnostic>,
    answered: bool,
    /// Whether outputs may replace what somebody wrote or edited.
    pub(crate) force: bool,
    /// The command line, as a record of how a file was made.
    pub(crate) arguments: Vec<String>,
    /// What a cluster job should run.
    pub(crate) program: PathBuf,
    /// For a caller in this process: what would have been printed.
    captured: Option<Reply>,
    pub(crate) stop: Stop,
}

impl Console {
    pub(super) fn new(
        &Cli {
            json,
            units,
            verbose,
            force,
            ..
        }: &Cli,
        arguments: Vec<OsString>,
    ) -> Self {
        let mut style = Style::default();
        (style.units, style.spelling, style.verbose) =
            (units.unwrap_or_default(), Spelling::Flag, verbose);
        Self {
            json,
            style,
            units,
            diagnostics: Vec::new(),
            answered: false,
            force,
            arguments: arguments
                .iter()
                .skip(1)
                .map(|argument| argument.to_string_lossy().into_owned())
                .collect(),
            program: "chipload".into(),
            captured: None,
            stop: Stop::default(),
        }
    }

    pub(crate) fn capturing(mut self, stop: Arc<AtomicBool>) -> Self {
        (self.captured, self.stop, self.style.spelling) =
            (Some(Reply::default()), Stop(stop), Spelling::Keyword);
        self
    }

    pub(crate) fn is_capturing(&self) -> bool {
        self.captured.is_some()
    }

    pub(crate) fn into_reply(self) -> Reply {
        Reply {
            diagnostics: self.diagnostics,
            ..self.captured.unwrap_or_default()
        }
    }

    /// Keeps the command's main file for a caller in this process.
    pub(crate) fn keep_file(&mut self, contents: Option<Vec<u8>>) {
        if let Some(reply) = &mut self.captured {
            reply.saved = contents;
        }
    }

    /// Keeps the answer for such a caller, who may ask for its charts later.
    pub(crate) fn keep_charts(&mut self, answer: &(impl Charted + Clone + 'static)) {
        if let Some(reply) = &mut self.captured {
            let (answer, style) = (answer.clone(), self.style);
            reply.report = Some(Box::new(move || answer.report(style)));
        }
    }

    /// Answers in the job's units, unless the user asked for others.
    pub(crate) fn follow(&mut self, job: &Job) {
        self.style.units = self.units.unwrap_or(job.units());
        if self.style.units == UnitSystem::Inch && !self.is_capturing() {
            self.warn(bare_flags(&self.arguments));
        }
    }

    pub(crate) fn style(&self) -> Style {
        self.style
    }

    /// Keeps diagnostics, each once, to be shown with the answer.
    pub(crate) fn warn(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            if !self.diagnostics.contains(&diagnostic) {
                self.diagnostics.push(diagnostic);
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
        let (bar, stop) = (self.progress(label, 0), self.stop.clone());
        move |done, total| {
            stop.check();
            bar.set_length(total);
            bar.set_position(done);
        }
    }

    /// Prints an answer of the library. People get the lines of `remarks` after it.
    pub(crate) fn answer(&mut self, answer: &impl Answer, remarks: &[String]) -> Result {
        self.warn(answer.diagnostics().iter().cloned());
        if self.is_capturing() {
            return self.print(answer.json(), &answer.text(self.style));
        }
        if self.json {
            return self.print(answer.json(), "");
        }
        let lines: String = remarks.iter().map(|remark| format!("{remark}\n")).collect();
        self.print(Value::Null, &(answer.text(self.style) + &lines))
    }

    /// Prints `document` for scripts, or else `text` for people, each with the diagnostics so far.
    pub(crate) fn print(&mut self, mut document: Value, text: &str) -> Result {
        self.answered = true;
        if self.json || self.is_capturing() {
            let messages = self
                .diagnostics
                .iter()
                .map(|diagnostic| diagnostic.message(Spelling::Flag));
            document["diagnostics"] = json!(self.diagnostics);
            document["warnings"] = messages.collect();
            let Some(reply) = &mut self.captured else {
                return print(&format!("{document:#}\n"));
            };
            (reply.document, reply.text) = (document, text.to_owned());
            return Ok(());
        }
        print(text)?;
        self.show_warnings();
        Ok(())
    }

    /// Explains a failure on standard error. A script that has had no document yet gets one too.
    pub(crate) fn fail(&mut self, failure: &Failure) {
        if !self.json {
            self.show_warnings();
        } else if !self.answered {
            let help = failure
                .diagnostic()
                .help()
                .map(|help| Spelling::Flag.spell(&help.to_string()));
            let document = json!({ "error": Spelling::Flag.spell(&failure.unspelt()), "help": help, "exit_code": exit_code(failure.kind) });
            // If this cannot be printed either, the first failure is still the one to report.
            let _ = self.print(document, "");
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
            text = format!("error: {}", failure.unspelt());
        }
        note(&self.style.error(text.trim()));
    }

    fn show_warnings(&mut self) {
        self.diagnostics
            .sort_by_key(|diagnostic| std::cmp::Reverse(diagnostic.severity()));
        let (mut warnings, mut hidden) = (0, 0);
        for diagnostic in self.diagnostics.drain(..) {
            let (label, is_brief) = match diagnostic.severity() {
                Severity::Danger => ("DANGER", true),
                Severity::Warning => {
                    warnings += 1;
                    ("warning", warnings <= MOST_WARNINGS)
                }
                Severity::Note => ("note", false),
            };
            if is_brief || self.style.verbose {
                note(&format!("{label}: {}", self.style.message(&diagnostic)));
            } else {
                hidden += 1;
            }
        }
        if warnings > MOST_WARNINGS && hidden > 0 {
            note(&format!("{hidden} more with --verbose"));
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
            Err(FileError::write("standard output".as_ref(), error).into())
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, where a failure to write has nowhere to be reported.
fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
