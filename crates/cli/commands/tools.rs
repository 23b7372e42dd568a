//! `chipload tools`.

use std::path::PathBuf;

use chipload::Input;

use crate::cli::console::Console;
use crate::cli::failure::Result;

/// List the tools of a tool library
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload tools configs/tools.json\n  \
    chipload cut --tool configs/tools.json --pick 2 --material C45 --vc 150 --fz 0.05 --ap 6 --ae 3")]
pub(crate) struct Args {
    /// A file of FreeCAD (.fctb, .fctl), Fusion (.json, .tools) or LinuxCNC (.tbl), or a table of tools
    file: PathBuf,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    console.answer(&chipload::tools(&Input::from_path(&args.file))?, &[])
}
