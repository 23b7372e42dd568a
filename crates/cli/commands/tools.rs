//! `chipload tools`.

use std::path::PathBuf;

use chipload::Input;

use crate::console::Console;
use crate::failure::Result;

/// List the tools of a FreeCAD or Fusion file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload tools configs/tools.json\n  \
    chipload cut --tool configs/tools.json --pick 2 --material C45 --vc 150 --fz 0.05 --ap 6 --ae 3")]
pub(crate) struct Args {
    /// A FreeCAD tool bit (.fctb), or a Fusion library (.json or .tools)
    file: PathBuf,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    console.answer(&chipload::tools(&Input::from_path(&args.file))?, &[])
}
