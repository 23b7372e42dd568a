//! `chipload completions`.

use clap::CommandFactory;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Result;

/// Print the script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload completions bash > ~/.local/share/bash-completion/completions/chipload"
)]
pub(crate) struct Args {
    /// The shell to write the script for
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut crate::cli::Cli::command(),
        "chipload",
        &mut script,
    );
    let script = String::from_utf8_lossy(&script);
    console.print(json!({ "script": script }), &script)
}
