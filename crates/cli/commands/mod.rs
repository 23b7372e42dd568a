//! One file for each command. Its `Args` are its flags and its help, and its `run` does the work.

mod completions;
mod fit;
mod init;
mod merge;
mod predict;
mod submit;
mod surrogate;
mod sweep;
mod tools;
mod wear;

use crate::console::Console;
use crate::failure::Result;

/// Declares the commands, in the order in which `--help` lists them.
macro_rules! commands {
    ($($variant:ident => $module:ident,)+) => {
        #[derive(clap::Subcommand)]
        pub(crate) enum Command {
            $($variant(Box<$module::Args>),)+
        }

        impl Command {
            pub(crate) fn run(self, console: &mut Console) -> Result {
                match self {
                    $(Self::$variant(args) => $module::run(*args, console),)+
                }
            }
        }
    };
}

commands! {
    Sweep => sweep,
    Merge => merge,
    Submit => submit,
    Wear => wear,
    Fit => fit,
    Surrogate => surrogate,
    Predict => predict,
    Tools => tools,
    Init => init,
    Completions => completions,
}
