//! `chipload merge`.

use std::path::PathBuf;

use crate::cli::console::Console;
use crate::cli::failure::Result;

/// Join the shards of a sweep into one file
///
/// A missing, repeated, damaged or foreign shard is refused. Given one whole sweep, it checks the
/// file and converts it between HDF5 and CSV.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload merge shard-*.h5 --out sweep.h5")]
pub(crate) struct Args {
    /// The files of `chipload sweep --shard`, in any order
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,

    /// The file to write: NAME.h5 or NAME.csv
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let summary = chipload::sweep::merge_over(
        &args.shards,
        &args.out,
        console.force,
        console.progress_of("merge"),
    )?;
    console.answer(&summary, &[])
}
