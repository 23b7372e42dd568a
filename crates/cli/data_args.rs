//! The flags shared by the commands that make models from data, and ask them.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use chipload::job::{Operation, Parameter, did_you_mean};
use chipload::models::{Archard, ModelError, Selection};

use chipload::units::Dimension;
use chipload::{Code, Job};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::job_args::{JobArgs, read_job};

/// The tool and the cut, as far as a table or a saved model does not state them.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Overriding the job")]
pub(crate) struct ConditionArgs {
    /// A job file with the tool and the cut
    #[arg(long, value_name = "JOB")]
    job: Option<PathBuf>,

    /// The cut is turning, and fz is the feed per revolution
    #[arg(long)]
    turning: bool,

    #[command(flatten)]
    flags: JobArgs,
}

impl ConditionArgs {
    /// The job with the flags laid over it.
    pub(crate) fn job(&self, console: &mut Console) -> Result<Job> {
        let mut overrides = self.flags.overrides();
        overrides.operation = self.turning.then_some(Operation::Turning);
        let unused =
            Code::InputNotUsed.says("‹calibration› has no effect here: it is for the simulator");
        console.warn(overrides.calibration.is_some().then_some(unused));
        let job = overrides.over(read_job(self.job.as_deref())?)?;
        console.follow(&job);
        Ok(job)
    }

    /// The value of one flag, whatever the job says.
    pub(crate) fn flag(&self, parameter: Parameter) -> Option<f64> {
        self.flags.overrides().parameters.get(parameter)
    }

    /// The rows that `--grade`, `--material` and `only` choose.
    pub(crate) fn selection(&self, only: &OnlyArgs) -> Selection {
        let flags = self.flags.overrides();
        only.selection(flags.grade, flags.material)
    }
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct OnlyArgs {
    /// Keep only the rows with this value, as in diameter=16; repeat for more
    #[arg(long, value_name = "KEY=VALUE", value_delimiter = ',', value_parser = level)]
    only: Vec<(Parameter, f64)>,
}

impl OnlyArgs {
    pub(crate) fn selection(&self, grade: Option<String>, material: Option<String>) -> Selection {
        let mut selection = Selection::default();
        (selection.grade, selection.material, selection.only) =
            (grade, material, self.only.clone());
        selection
    }
}

type Parsed<T> = std::result::Result<T, String>;

fn level(text: &str) -> Parsed<(Parameter, f64)> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write KEY=VALUE, as in diameter=16")?;
    let keys = Parameter::ALL.iter().map(|parameter| parameter.key());
    let parameter = Parameter::named(name.trim()).ok_or_else(|| {
        format!(
            "`{name}` is no number of a job; {}",
            did_you_mean(name, keys)
        )
    })?;
    Ok((
        parameter,
        parameter.parse(value).map_err(|error| error.to_string())?,
    ))
}

/// Two values with a comma between them.
pub(crate) fn pair(dimensions: [Dimension; 2]) -> impl TypedValueParser<Value = [f64; 2]> {
    move |text: &str| -> Parsed<[f64; 2]> {
        let (first, second) = text
            .split_once(',')
            .ok_or("write two numbers with a comma between them")?;
        let parse =
            |dimension: Dimension, text| dimension.parse(text).map_err(|error| error.to_string());
        Ok([parse(dimensions[0], first)?, parse(dimensions[1], second)?])
    }
}

/// Archard's law from the flank force's two constants and the job's edge radius, or a sharp edge.
pub(crate) fn archard(force: Option<[f64; 2]>, job: &Job) -> Result<Option<Archard>> {
    let edge_radius_mm = job.get(Parameter::EdgeRadius).unwrap_or(0.0);
    Ok(force
        .map(|[d21_n, d22_n_mm]| Archard::new(d21_n, d22_n_mm, edge_radius_mm))
        .transpose()?)
}

/// One of a model's named choices, listed in `--help`.
pub(crate) fn named<T>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err = ModelError> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(|text| text.parse())
}

/// What a stored model was made from.
pub(crate) fn inputs(data: &Path, job: &Job, console: &Console) -> Value {
    json!({ "data": data.display().to_string(), "job": Some(job.text()).filter(|text| !text.is_empty()), "arguments": console.arguments })
}
