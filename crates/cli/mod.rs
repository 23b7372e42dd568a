//! The command line. It only parses, calls and prints, and uses nothing that a program outside could not.

mod call;
mod commands;
mod console;
mod data_args;
mod decision_args;
mod failure;
mod flags;
mod job_args;
mod machine_args;
mod output_args;
mod real_test_args;
mod table_args;

use std::ffi::OsString;
use std::path::PathBuf;

pub use call::{Refusal, Reply, call, flags, job, refusal_of};
use chipload::units::UnitSystem;
use clap::Parser;
use commands::Command;
use console::Console;
pub use failure::exit_code;

/// A physics-based milling simulator: tool life, torque and the best cutting data.
#[derive(Parser)]
#[command(
    name = "chipload",
    version,
    max_term_width = 100,
    after_help = "Example:\n  chipload recommend --material 4140 --diameter 10 --teeth 4 --machine vmc\n\n\
                  Any value may carry a unit, as in --diameter \"1/2 in\".\n\
                  Exit codes: 0 done, 2 bad input, 3 no answer, 1 anything else."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print one JSON document, always metric, in place of the tables
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,

    /// The units that people read, if not the job's; stored files and JSON stay metric
    #[arg(long, global = true, help_heading = "Output")]
    #[arg(ignore_case = true, value_parser = flags::unit_system())]
    units: Option<UnitSystem>,
    /// Show every note, warning and default
    #[arg(long, short, global = true, help_heading = "Output")]
    verbose: bool,

    /// Replace an output file even if somebody wrote or edited it
    #[arg(long, global = true, help_heading = "Output")]
    force: bool,
}

/// Runs a command line, and gives its exit code. `program` is what a cluster job should run.
pub fn main(arguments: Vec<OsString>, program: PathBuf) -> u8 {
    let cli = Cli::parse_from(flags::join_negative_values(arguments.iter().cloned()));
    let mut console = Console::new(&cli, arguments);
    console.program = program;
    match cli.command.run(&mut console) {
        Ok(()) => 0,
        Err(failure) => {
            console.fail(&failure);
            exit_code(failure.kind)
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_is_well_formed_and_has_an_example() {
        super::Cli::command().debug_assert();
        for command in super::Cli::command().get_subcommands_mut() {
            let help = command.render_long_help().to_string();
            let example = format!("  chipload {}", command.get_name());
            assert!(
                help.contains("Example") && help.contains(&example),
                "{help}"
            );
        }
    }
}
