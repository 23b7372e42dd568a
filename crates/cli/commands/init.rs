//! `chipload init`.

use std::path::PathBuf;

use chipload::Job;
use chipload::output::{OutputKind, Outputs};
use serde_json::json;

use super::recommend::AimArgs;
use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::JobArgs;

const DEFAULT_NAME: &str = "job.toml";

/// Write a commented job file that fits a material, a tool and a machine
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload init bracket.toml --material 4140 --diameter 10 --teeth 4 --machine vmc"
)]
pub(crate) struct Args {
    /// The file to write, or - to print the job
    #[arg(default_value = DEFAULT_NAME)]
    file: PathBuf,

    /// The same as FILE
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    out: Option<PathBuf>,

    #[command(flatten)]
    aim: AimArgs,
    #[command(flatten)]
    overrides: JobArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let mut overrides = args.overrides.overrides();
    overrides.life_min = args.aim.life;
    let job = chipload::init(
        &overrides.over_search(Job::default())?,
        &args.aim.request(),
        console.style().units,
    )?;
    let mut path = args.out.unwrap_or(args.file);
    if path.as_os_str() == "-" {
        return console.print(json!({ "job": job }), &job);
    }
    if path.is_dir() {
        path.push(DEFAULT_NAME);
    }
    let mut outputs = Outputs::new(console.force, []);
    outputs.put(&path, OutputKind::Template, job)?;
    outputs.commit()?;
    let file = path.display().to_string();
    let text = format!(
        "Wrote {file}. Edit it, then:\n  chipload cut {file}  life, forces and power of its one cut\n  chipload run {file}  the best cutting data, with a report\n"
    );
    console.print(json!({ "file": file }), &text)
}
