//! `chipload recommend`.

use crate::cli::output_args::Files;
use std::path::PathBuf;

use chipload::decision::{RecommendRequest, Strategy};
use chipload::output::OutputKind;
use chipload::units::Dimension::Time;
use chipload::{ErrorKind, Input};

use crate::cli::console::Console;
use crate::cli::decision_args::DecisionArgs;
use crate::cli::failure::{Failure, Result};
use crate::cli::flags::positive;
use crate::cli::output_args::{ReportArgs, wrote};

/// Give speed, feed and depths for a material and a tool
///
/// With --ap and --ae it keeps those depths. With a tool library and no --pick, it gives a table for
/// every tool.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload recommend --material 4140 --diameter 10 --teeth 4 --machine vmc\n  \
    chipload recommend --material 6061 --diameter 1/4in --teeth 3 --strategy slot --machine router"
)]
pub(crate) struct Args {
    #[command(flatten)]
    aim: AimArgs,
    /// For a tool library: write its table to this CSV file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    decision: DecisionArgs,
    #[command(flatten)]
    report: ReportArgs,
}

/// The flags that say what to recommend.
#[derive(clap::Args)]
pub(crate) struct AimArgs {
    /// slot, side, adaptive, finish or face; without it, all that suit the tool
    #[arg(long)]
    strategy: Option<Strategy>,
    /// The tool life to aim at, min [default: 60]
    #[arg(long, value_parser = positive(Time))]
    pub(crate) life: Option<f64>,
}

impl AimArgs {
    pub(crate) fn request(&self) -> RecommendRequest {
        let mut request = RecommendRequest::default();
        request.strategy = self.strategy;
        request
    }
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Misfit {
    #[error("--out writes the table of a tool library, and none is given")]
    #[diagnostic(help("give one with --tool and no --pick; for one tool, use --json or --report"))]
    NoLibrary,
    #[error("--report is for one tool, and this is a library")]
    #[diagnostic(help("choose a tool with --pick, or write the table with --out"))]
    Library,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let (written, mut overrides) = (args.decision.job_as_written()?, args.decision.overrides());
    overrides.life_min = args.aim.life;
    console.follow(&written);
    let own_file = written
        .tool
        .file
        .as_ref()
        .filter(|_| written.tool.pick.is_none())
        .map(Input::from_path);
    if let Some(library) = overrides
        .tool
        .clone()
        .or(own_file)
        .filter(|_| overrides.pick.is_none())
        && (args.out.is_some() || chipload::tools(&library)?.library.tools().len() > 1)
    {
        if args.report.is_asked_for() {
            return Err(Failure::new(ErrorKind::BadInput, Misfit::Library));
        }
        let mut output = Files::new(
            console,
            written
                .input_files()
                .into_iter()
                .chain(library.path().map(PathBuf::from)),
        );
        let out = output.claim(&args.out, OutputKind::Plain("table of cutting data"))?;
        let table =
            chipload::recommend_for_library(&written, &library, &overrides, &args.aim.request())?;
        output.write(out, |file| table.write_csv(file))?;
        return output.plain_answer(console, &table, &wrote([&args.out]));
    }
    if args.out.is_some() {
        return Err(Failure::new(ErrorKind::BadInput, Misfit::NoLibrary));
    }
    let job = overrides.over_recommendation(written)?;
    let output = args.report.prepare(console, job.input_files())?;
    let recommendation = chipload::recommend(&job, &args.aim.request())?;
    output.answer(console, &recommendation, &[])?;
    recommendation.best()?;
    Ok(())
}
