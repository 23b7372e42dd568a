//! `chipload program`.

use std::path::PathBuf;

use chipload::job::Bounds;
use chipload::job::Parameter::{Ae, Ap, Feed, Fz, Vc};
use chipload::output::OutputKind;
use chipload::program::{ProgramReport, ProgramRequest};
use chipload::units::Dimension::Number;
use chipload::{Code, Input};

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::flags::{positive, quantity};
use crate::cli::job_args::JobArgs;
use crate::cli::output_args::{ReportArgs, read_files, wrote};

/// Loads, limits and tool life along an NC program, and safer, faster feeds
///
/// It reads three-axis ISO code, and the plain subsets of Siemens and Heidenhain. With no job and
/// no material, it gives lengths and times alone.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload program configs/bracket.nc --job configs/bracket.toml --rewrite faster.nc --report bracket.html"
)]
pub(crate) struct Args {
    /// The NC program
    file: PathBuf,

    /// A job file with the material, [stock] and the tools
    #[arg(long)]
    job: Option<PathBuf>,

    /// Write the loads along the path: NAME.csv or NAME.h5
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Write the program with new feeds
    #[arg(long, value_name = "FILE")]
    rewrite: Option<PathBuf>,

    /// The most that a feed may be multiplied by; 1 only lowers feeds [default: 1.5]
    #[arg(long, value_name = "FACTOR", requires = "rewrite", value_parser = quantity(Number, Bounds::between(1.0, 3.0)))]
    max_rise: Option<f64>,

    /// Find the spindle speed at which each tool makes this many parts
    #[arg(long, value_name = "N", value_parser = positive(Number))]
    parts: Option<f64>,

    #[command(flatten)]
    overrides: JobArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.overrides.job(args.job.as_deref())?;
    console.follow(&job);
    let flags = args.overrides.overrides().parameters;
    let sets_cut = [Vc, Fz, Feed, Ap, Ae]
        .into_iter()
        .any(|parameter| flags.get(parameter).or(flags.share(parameter)).is_some());
    console.warn(sets_cut.then(|| Code::InputNotUsed.says("a speed, a feed or a depth in a flag has no effect here: the program and its stock give them")));
    let mut output = args.report.prepare(console, read_files(&job, &args.file))?;
    let rewritten = output.claim(&args.rewrite, OutputKind::Plain("rewritten program"))?;
    let mut request = ProgramRequest::default();
    (request.rewrite, request.parts, request.needs_trace) =
        (args.rewrite.is_some(), args.parts, args.trace.is_some());
    request.most_rise = args.max_rise.unwrap_or(request.most_rise);
    let report = ProgramReport::new(
        &Input::from_path(&args.file),
        &job,
        &request,
        console.progress_of("program"),
    )?;
    if let Some(new) = &report.rewritten {
        output.write(rewritten, |file| file.write_all(&new.text))?;
    }
    if let Some(path) = &args.trace {
        report.write_trace(path, &mut output.outputs)?;
    }
    output.answer(console, &report, &wrote([&args.trace, &args.rewrite]))
}
