//! The model file: a tool-life model or a surrogate, with the conditions that it was fitted in.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use chipload_io::{Input, Parameter, StoredKind};
use chipload_models::{LifeModel, Surrogate};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use super::{Conditions, FitReport, SurrogateReport};
use crate::Result;

const KIND: StoredKind = StoredKind::new("model", 1);
const LIMIT_BYTES: u64 = 256 << 20;

/// A model file, read back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedModel {
    /// The model.
    #[serde(flatten)]
    pub body: ModelBody,
    /// What all of its data had in common, with the grade and the material.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The warnings from the model's fit. Show them with each of its answers.
    #[serde(default)]
    pub cautions: Vec<String>,
}

/// The two kinds of model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[non_exhaustive]
pub enum ModelBody {
    /// Colding, Taylor or Coromant.
    Life(Box<LifeModel>),
    /// A polynomial.
    Surrogate(Box<Surrogate>),
}

impl SavedModel {
    /// Reads a file written by `fit`, `surrogate` or `run`.
    pub fn read(path: &Path) -> Result<Self> {
        Self::of(&Input::from_path(path))
    }

    /// As [`read`](Self::read), from a file or from memory.
    pub fn of(input: &Input) -> Result<Self> {
        Ok(KIND.parse(&input.text(LIMIT_BYTES)?, input.name())?.body)
    }

    /// The text of the model's file. `inputs` records what it was made from.
    pub fn stored(&self, inputs: &impl Serialize) -> String {
        KIND.to_json(self, inputs)
    }
}

/// A report is stored whole, so that the file holds the model's errors as well.
fn stored(
    report: &impl Serialize,
    kind: &str,
    cautions: Vec<String>,
    inputs: &impl Serialize,
) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        r#type: &'a str,
        #[serde(flatten)]
        report: Value,
        cautions: Vec<String>,
    }
    KIND.to_json(
        &Body {
            r#type: kind,
            report: json!(report),
            cautions,
        },
        inputs,
    )
}

impl FitReport {
    /// The model alone, ready to answer questions.
    pub fn model(&self) -> SavedModel {
        SavedModel {
            body: ModelBody::Life(Box::new(self.fit.model.clone())),
            conditions: self.conditions.clone(),
            cautions: self.cautions.clone(),
        }
    }

    /// The text of the model's file. `inputs` records what it was made from.
    pub fn stored(&self, inputs: &impl Serialize) -> String {
        stored(self, "life", self.cautions.clone(), inputs)
    }
}

impl SurrogateReport {
    /// The model alone, ready to answer questions.
    pub fn model(&self) -> SavedModel {
        SavedModel {
            body: ModelBody::Surrogate(Box::new(self.fit.surrogate.clone())),
            conditions: self.conditions.clone(),
            cautions: self.cautions.clone(),
        }
    }

    /// The text of the model's file. `inputs` records what it was made from.
    pub fn stored(&self, inputs: &impl Serialize) -> String {
        stored(self, "surrogate", self.cautions.clone(), inputs)
    }
}

/// [`Conditions`] as they are stored: numbers under their column names, and words as in a job.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredConditions {
    material: Option<String>,
    grade: Option<String>,
    conditions: BTreeMap<String, Value>,
}

impl Serialize for Conditions {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            parameters,
            cut,
            grade,
            material,
            ..
        } = self.resolved();
        let words = [
            ("direction", cut.direction.map(|word| word.to_string())),
            ("coolant", cut.coolant.map(|word| word.to_string())),
            ("operation", cut.operation.map(|word| word.to_string())),
            ("speed_at", cut.speed_at.map(|word| word.to_string())),
        ];
        let words = words
            .into_iter()
            .filter_map(|(key, word)| Some((key.to_owned(), json!(word?))));
        let numbers = parameters
            .iter()
            .map(|(parameter, value)| (parameter.column().to_owned(), json!(value)));
        StoredConditions {
            material,
            grade,
            conditions: numbers.chain(words).collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Conditions {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        fn word<T: FromStr>(value: &Value) -> Option<T> {
            value.as_str()?.parse().ok()
        }
        let StoredConditions {
            material,
            grade,
            conditions: stored,
        } = StoredConditions::deserialize(deserializer)?;
        let mut conditions = Self {
            material,
            grade,
            ..Self::default()
        };
        for (key, value) in &stored {
            let cut = &mut conditions.cut;
            let understood = match key.as_str() {
                "direction" => word(value).map(|word| cut.direction = Some(word)),
                "coolant" => word(value).map(|word| cut.coolant = Some(word)),
                "operation" => word(value).map(|word| cut.operation = Some(word)),
                "speed_at" => word(value).map(|word| cut.speed_at = Some(word)),
                number => Parameter::named(number)
                    .and_then(|parameter| Some((parameter, parameter.check(value.as_f64()?).ok()?)))
                    .map(|(parameter, value)| conditions.parameters.set(parameter, value)),
            };
            understood.ok_or_else(|| {
                D::Error::custom(format_args!(
                    "the condition {key} = {value} is not possible"
                ))
            })?;
        }
        Ok(conditions)
    }
}
