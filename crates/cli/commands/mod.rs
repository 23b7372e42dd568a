//! One file for each command. Its `Args` are its flags and its help, and its `run` does the work.

mod calibrate;
mod compare;
mod completions;
mod cost;
mod cut;
mod fit;
mod forecast;
mod init;
mod lobes;
mod materials;
mod merge;
mod optimize;
mod orthogonal;
mod plan;
mod predict;
mod program;
mod recommend;
mod run;
mod series;
mod serve;
mod submit;
mod surrogate;
mod sweep;
mod tools;
mod validate;
mod wear;

use crate::cli::console::Console;
use crate::cli::failure::Result;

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
    Recommend => recommend,
    Serve => serve,
    Program => program,
    Lobes => lobes,
    Run => run,
    Cut => cut,
    Orthogonal => orthogonal,
    Plan => plan,
    Calibrate => calibrate,
    Series => series,
    Validate => validate,
    Sweep => sweep,
    Merge => merge,
    Submit => submit,
    Wear => wear,
    Fit => fit,
    Surrogate => surrogate,
    Predict => predict,
    Materials => materials,
    Optimize => optimize,
    Cost => cost,
    Compare => compare,
    Forecast => forecast,
    Tools => tools,
    Init => init,
    Completions => completions,
}
