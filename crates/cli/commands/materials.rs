//! `chipload materials`.

use crate::cli::console::Console;
use crate::cli::failure::Result;

/// List the material and grade cards, or print one to start your own from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload materials\n  chipload materials C45 > my-steel.toml")]
pub(crate) struct Args {
    /// A material or a grade; or the path of your own card, which is then checked
    name: Option<String>,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    match args.name {
        Some(name) => console.answer(&chipload::card(&name)?, &[]),
        None => console.answer(&chipload::materials(), &[]),
    }
}
