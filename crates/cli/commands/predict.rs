//! `chipload predict`.

use std::path::PathBuf;

use chipload_io::Dimension::{
    self, CuttingSpeed, Force, ForcePerWidth, Length, SpindleSpeed, Time,
};
use chipload_io::Parameter;
use chipload_models::{Logit, WearShape};
use chipload_study::{Conditions, Prediction, Question, SavedModel};

use crate::console::Console;
use crate::data_args::{ConditionArgs, archard, guard, inputs, pair};
use crate::failure::Result;
use crate::flags::positive;
use crate::page::{Page, significant};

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
    let dimension = Parameter::named(name.trim()).map_or(Dimension::Number, Parameter::dimension);
    Ok((
        name.trim().to_owned(),
        dimension.parse(value).map_err(|error| error.to_string())?,
    ))
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.conditions.job(console)?;
    guard(args.out.as_deref(), &args.model, &job)?;
    let mut model = SavedModel::read(&args.model)?;
    let mut question = Question::default();
    question.conditions = Conditions::of_job(&job);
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
    if let Some(path) = &args.out {
        chipload_io::write_atomic(path, model.stored(&inputs(&args.model, &job)))?;
    }
    console.answer(&answer, |page| {
        describe(page, &answer);
        args.out
            .iter()
            .for_each(|path| page.heading(format!("Wrote {}", path.display())));
    })
}

fn describe(page: &mut Page, answer: &Prediction) {
    let with_interval = |value: Option<f64>, interval: Option<[f64; 2]>, dimension| {
        let interval =
            interval.map(|ends| format!("  (90 %: about {})", page.range(ends, dimension)));
        Some(page.quantity(value?, dimension) + &interval.unwrap_or_default())
    };
    let plain = |value, dimension| with_interval(value, None, dimension);
    let life = format!("life, {} time", answer.time_basis.unwrap_or_default());
    let other_clock =
        |life_min: Option<f64>| plain(life_min.filter(|_| life_min != answer.life_min), Time);
    let response = answer
        .response
        .as_deref()
        .filter(|_| answer.life_min.is_none());
    let cut = [
        Parameter::Diameter,
        Parameter::CornerRadius,
        Parameter::LeadAngle,
        Parameter::Fz,
        Parameter::Ap,
        Parameter::Ae,
    ]
    .into_iter();
    let cut: Vec<_> = cut
        .filter_map(|key| {
            Some(format!(
                "{key} {}",
                page.quantity(answer.conditions.parameters.get(key)?, key.dimension())
            ))
        })
        .collect();
    let constants = answer.law.map(|law| law.constants()).unwrap_or_default();
    let constants: Vec<_> = constants
        .iter()
        .map(|(name, value)| format!("{name} {}", significant(*value, 6)))
        .collect();
    let listed = |parts: Vec<String>| Some(parts.join(", ")).filter(|text| !text.is_empty());
    let lines = [
        (
            response.unwrap_or_default(),
            plain(response.and(answer.value), Dimension::Number),
        ),
        (
            &life,
            with_interval(answer.life_min, answer.life_interval_min, Time),
        ),
        ("life, machine time", other_clock(answer.machine_life_min)),
        ("life, contact time", other_clock(answer.contact_life_min)),
        (
            "vc",
            with_interval(answer.vc_m_min, answer.vc_interval_m_min, CuttingSpeed),
        ),
        ("spindle speed", plain(answer.rpm, SpindleSpeed)),
        ("he", plain(answer.he_mm, Length)),
        ("cut", listed(cut)),
        ("wear criterion", plain(answer.vb_max_mm, Length)),
        ("grade", answer.conditions.grade.clone()),
        ("constants", listed(constants)),
        (
            "fitted range",
            Some(
                if answer.extrapolation {
                    "outside: this is extrapolation"
                } else {
                    "inside"
                }
                .to_owned(),
            ),
        ),
    ];
    let lines: Vec<_> = lines
        .into_iter()
        .filter_map(|(name, text)| Some((name, text?)))
        .collect();
    page.list(lines);
}
