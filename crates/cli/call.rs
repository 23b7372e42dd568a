//! The commands for a front end in the same process, such as Python's. It gets values where the terminal gets text.

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use chipload::output::Report;
use chipload::{Diagnostic, ErrorKind, Job, Spelling};
use clap::{CommandFactory, Parser};
use serde_json::Value;

use crate::cli::Cli;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::job_args::JobArgs;

/// Why a call failed, and what to do about it.
pub type Refusal = (ErrorKind, String);

/// All that a command gave. With no feasible point it has both a document and a refusal.
#[derive(Default)]
pub struct Reply {
    /// What `--json` prints.
    pub document: Value,
    /// What people read.
    pub text: String,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// What `--out` writes, for a command that has one.
    pub saved: Option<Vec<u8>>,
    /// Draws the report, for a command that has one.
    pub report: Option<Box<dyn Fn() -> Report + Send + Sync>>,
    /// Set if the command failed.
    pub refusal: Option<Refusal>,
}

#[derive(Parser)]
struct JobAlone {
    job: Option<std::path::PathBuf>,
    #[command(flatten)]
    overrides: JobArgs,
}

fn refusal(failure: &Failure) -> Refusal {
    let help = failure
        .diagnostic()
        .help()
        .map(|help| format!(": {help}"))
        .unwrap_or_default();
    (
        failure.kind,
        Spelling::Keyword.spell(&(failure.unspelt() + &help)),
    )
}

/// clap's own message, without its lines on usage.
fn misused(error: &clap::Error) -> Refusal {
    let text = error.render().to_string();
    let lines = text
        .lines()
        .map(str::trim)
        .take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"));
    (
        ErrorKind::BadInput,
        lines
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
            .trim_start_matches("error: ")
            .to_owned(),
    )
}

/// Runs a command line, whose first word is the program. Once `stop` is set, it unwinds at its next report of
/// progress, and at the latest before it commits a file.
pub fn call(arguments: Vec<OsString>, stop: Arc<AtomicBool>) -> Reply {
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(error) => {
            return Reply {
                refusal: Some(misused(&error)),
                ..Reply::default()
            };
        }
    };
    let mut console = Console::new(&cli, arguments).capturing(stop);
    let result = cli.command.run(&mut console);
    Reply {
        refusal: result.err().as_ref().map(refusal),
        ..console.into_reply()
    }
}

/// The job that a path and the flags of `cut` give.
pub fn job(arguments: Vec<OsString>) -> Result<Job, Refusal> {
    let alone = JobAlone::try_parse_from(arguments).map_err(|error| misused(&error))?;
    alone
        .overrides
        .job(alone.job.as_deref())
        .map_err(|failure| refusal(&failure))
}

/// The same for an error of the library.
pub fn refusal_of(error: chipload::Error) -> Refusal {
    refusal(&error.into())
}

/// Each command with its long flags.
pub fn flags() -> Vec<(String, Vec<String>)> {
    let mut all = Cli::command();
    all.build();
    let of = |command: &clap::Command| {
        (
            command.get_name().to_owned(),
            command
                .get_arguments()
                .filter_map(clap::Arg::get_long)
                .map(str::to_owned)
                .collect(),
        )
    };
    all.get_subcommands().map(of).collect()
}
