//! `chipload predict`.

use crate::cli::output_args::Files;
use crate::cli::output_args::read_files;
use std::path::PathBuf;

use chipload::job::Parameter;
use chipload::models::{Logit, Question, SavedModel, WearShape, conditions};
use chipload::output::OutputKind;
use chipload::units::Dimension;
use chipload::units::Dimension::{Force, ForcePerWidth, Length, Time};

use crate::cli::console::Console;
use crate::cli::data_args::{ConditionArgs, archard, inputs, pair};
use crate::cli::failure::Result;
use crate::cli::flags::positive;
use crate::cli::output_args::wrote;

/// Ask a saved model for the life at a speed, or the speed for a life
///
/// Whatever was the same in all of the model's tests, such as the diameter, may be left out.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload predict k1045.json --vc 250 --he 0.025\n  \
                        chipload predict k1045.json --life 1.5 --fz 0.04 --ae 4"
)]
pub(crate) struct Args {
    /// A model written by `fit`, `surrogate` or `run`
    model: PathBuf,

    /// Find the speed for this life, in minutes on the model's clock
    #[arg(long, value_parser = positive(Time), conflicts_with_all = ["vc", "rpm", "observed_life"])]
    life: Option<f64>,

    /// The equivalent chip thickness in mm, in place of the geometry
    #[arg(long, value_parser = positive(Length))]
    he: Option<f64>,

    /// A surrogate's factor by its name or number, as in hardness=210; repeat for more
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = setting)]
    set: Vec<(String, f64)>,

    /// Move the life to the criterion --vb-max by a logit with these constants, in mm
    #[arg(long, value_name = "A,B", value_parser = pair([Length; 2]), requires = "vb_max", conflicts_with = "archard")]
    logit: Option<[f64; 2]>,

    /// Move it by Archard's law, with a flank force of D21 + D22·VB in N and N/mm
    #[arg(long, value_name = "D21,D22", value_parser = pair([Force, ForcePerWidth]), requires = "vb_max")]
    archard: Option<[f64; 2]>,

    /// First shift the model's K so that it gives this life, measured in this cut with a similar tool
    #[arg(long, value_name = "LIFE", value_parser = positive(Time))]
    observed_life: Option<f64>,

    /// Save the shifted model
    #[arg(long, value_name = "FILE", requires = "observed_life")]
    out: Option<PathBuf>,

    #[command(flatten)]
    conditions: ConditionArgs,
}

fn setting(text: &str) -> std::result::Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write NAME=VALUE")?;
    let dimension = Parameter::named(name.trim())
        .filter(|&parameter| parameter != Parameter::Hardness)
        .map_or(Dimension::Number, Parameter::dimension);
    Ok((
        name.trim().to_owned(),
        dimension.parse(value).map_err(|error| error.to_string())?,
    ))
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.conditions.job(console)?;
    let mut output = Files::new(console, read_files(&job, &args.model));
    let out = output.claim(&args.out, OutputKind::Stored("model"))?;
    let mut model = SavedModel::read(&args.model)?;
    let mut question = Question::default();
    let (conditions, diagnostics) = conditions(&job)?;
    console.warn(diagnostics);
    question.conditions = conditions;
    (
        question.conditions.he_mm,
        question.life_min,
        question.factors,
    ) = (args.he, args.life, args.set);
    let logit = args
        .logit
        .map(|[a_mm, b_mm]| Logit::new(a_mm, b_mm))
        .transpose()?;
    question.wear_shape = logit
        .map(WearShape::Logit)
        .or(archard(args.archard, &job)?.map(WearShape::Archard));
    if let Some(life_min) = args.observed_life {
        model = model.shifted_to(&question.conditions, life_min)?;
    }
    let answer = model.predict(&question)?;
    output.write_text(out, || model.stored(&inputs(&args.model, &job, console)))?;
    output.plain_answer(console, &answer, &wrote([&args.out]))
}
