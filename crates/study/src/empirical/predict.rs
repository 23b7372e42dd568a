//! Answers from a saved model, in either direction.

use chipload_core::{Code, Diagnostic};
use chipload_io::Parameter::{self, CornerRadius, EdgeRadius, InsertDiameter, Rpm, VbMax, Vc};
use chipload_models::{
    Chip, Extrapolation, Law, LifeModel, LifeTest, ModelError, TimeBasis, WearShape,
};
use serde::Serialize;

use super::coverage::behind;
use super::selection::is_wanted;
use super::{Conditions, DataError, ModelBody, SavedModel};
use crate::{Result, Warned};

/// A life whose 90 % interval spans more than this factor is called rough.
const ROUGH: f64 = 10.0;

/// What is asked of a saved model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// The tool and the cut. What they leave out is taken from the model's own data.
    pub conditions: Conditions,
    /// The life to find the speed for; if `None`, the life is found from the speed.
    pub life_min: Option<f64>,
    /// Values for a surrogate's factors, by name.
    pub factors: Vec<(String, f64)>,
    /// Moves a tool-life model to the wear criterion in `conditions`.
    pub wear_shape: Option<WearShape>,
}

/// A model's answer. What does not apply is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The cutting speed, given or found.
    pub vc_m_min: Option<f64>,
    /// The approximate 90 % interval of a speed that was found.
    pub vc_interval_m_min: Option<[f64; 2]>,
    /// The spindle speed for it.
    pub rpm: Option<f64>,
    /// The life, given or found, on `time_basis`.
    pub life_min: Option<f64>,
    /// The approximate 90 % interval of a life that was found.
    pub life_interval_min: Option<[f64; 2]>,
    /// The model's clock.
    pub time_basis: Option<TimeBasis>,
    /// The life in machine time.
    pub machine_life_min: Option<f64>,
    /// The life in contact time.
    pub contact_life_min: Option<f64>,
    /// The wear criterion of that life.
    pub vb_max_mm: Option<f64>,
    /// The equivalent chip thickness.
    pub he_mm: Option<f64>,
    /// The name of a surrogate's response.
    pub response: Option<String>,
    /// Its value.
    pub value: Option<f64>,
    /// A tool-life model's equation and constants.
    #[serde(flatten)]
    pub law: Option<Law>,
    /// The tool and the cut that the answer is for.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// True if a value lies outside the fitted range, or differs from a value that all tests shared.
    pub extrapolation: bool,
    /// What lies outside the fitted range.
    pub outside: Vec<Extrapolation>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

impl SavedModel {
    /// The life at a speed, the speed for a life, or a surrogate's response.
    pub fn predict(&self, question: &Question) -> Result<Prediction> {
        let mut answer = Prediction {
            conditions: self.completed(&question.conditions),
            ..Prediction::default()
        };
        if question.life_min.is_some() {
            [Vc, Rpm]
                .into_iter()
                .for_each(|speed| answer.conditions.parameters.clear(speed));
        }
        let modelled = match &self.body {
            ModelBody::Life(model) => answer.ask_life_model(model, question)?,
            ModelBody::Surrogate(surrogate) => {
                let modelled = answer.ask_surrogate(surrogate, question)?;
                let fitted_mm = answer.life_min.and(self.conditions.get(VbMax));
                check_criterion(fitted_mm, &answer.conditions, None)?;
                answer
                    .vb_max_mm
                    .take_if(|_| fitted_mm.is_none() && !modelled.contains(&VbMax));
                modelled
            }
        };
        if answer.life_min.is_some()
            && answer.vb_max_mm.is_none()
            && answer.conditions.get(VbMax).is_some()
        {
            answer.warn([Code::ValueAssumed.says(
                "the model does not record its wear criterion: the life is that of its \
                 tests, whatever vb_max is asked for",
            )]);
        }
        answer
            .conditions
            .parameters
            .extend(answer.vc_m_min.map(|vc| (Vc, vc)));
        let differences = self.differences(&answer.conditions, &modelled);
        answer.rpm = answer.conditions.rpm();
        answer.extrapolation |= !(answer.outside.is_empty() && differences.is_empty());
        answer.warn_first(differences);
        answer.warn(
            answer
                .outside
                .iter()
                .map(|outside| Code::OutsideFit.says(outside))
                .collect::<Vec<_>>(),
        );
        if answer.extrapolation
            && answer
                .life_interval_min
                .or(answer.vc_interval_m_min)
                .is_some()
        {
            answer.warn([Code::OutsideFit.says(
                "the interval holds within the fitted range only: out here the error may be \
                 far larger",
            )]);
        }
        answer.warn(self.ignored(&answer.conditions, &modelled));
        answer.warn(
            self.cautions
                .iter()
                .map(|caution| Code::PoorFit.says(format!("from the fit: {caution}"))),
        );
        Ok(answer)
    }

    /// The model moved so that it passes through one test of a similar tool or material, which
    /// lasted `life_min` on the model's clock.
    pub fn shifted_to(&self, test: &Conditions, life_min: f64) -> Result<Self> {
        let ModelBody::Life(model) = &self.body else {
            return Err(DataError::Question {
                problem: "only a tool-life model can be shifted, not a surrogate",
            }
            .into());
        };
        let test = self.completed(test);
        check_criterion(model.vb_max_mm, &test, None)?;
        let observed = LifeTest::new(speed(&test)?, life_min, chip_for(model, &test)?);
        let mut shifted = Self {
            body: ModelBody::Life(Box::new(model.shifted_to(&observed)?)),
            ..self.clone()
        };
        (shifted.conditions.grade, shifted.conditions.material) = (test.grade, test.material);
        shifted.cautions.push(
            "the model was shifted to pass through one test; its shape is that of another \
             tool or material"
                .to_owned(),
        );
        Ok(shifted)
    }

    /// `asked`, with what it leaves out taken from the conditions of the model's data.
    fn completed(&self, asked: &Conditions) -> Conditions {
        let (own, mut all) = (&self.conditions, asked.clone());
        all.parameters = own.parameters;
        if asked.shape.is_some() || asked.get(InsertDiameter).is_some() {
            all.parameters.clear(CornerRadius);
        }
        if asked.feed_per_rev_mm.is_some() {
            all.parameters.clear(Parameter::Fz);
        }
        all.parameters.extend(asked.parameters.iter());
        all.cut.direction = asked.cut.direction.or(own.cut.direction);
        all.cut.coolant = asked.cut.coolant.or(own.cut.coolant);
        all.cut.operation = asked.operation_or(own.cut.operation);
        all.cut.speed_at = asked.cut.speed_at.or(own.cut.speed_at);
        all.grade = all.grade.or(own.grade.clone());
        all.material = all.material.or(own.material.clone());
        all
    }
}

fn speed(conditions: &Conditions) -> Result<f64, DataError> {
    conditions.vc_m_min().ok_or(DataError::Question {
        problem: "neither a speed nor a life is given",
    })
}

fn chip_for(model: &LifeModel, conditions: &Conditions) -> Result<Chip> {
    let chip = conditions.chip()?;
    match model.law.kind().check(&chip) {
        Err(ModelError::Missing { quantity, .. }) => Err(conditions
            .incomplete("this cut".to_owned(), quantity)
            .into()),
        _ => Ok(chip),
    }
}

/// The life at the wear limit that is asked for, divided by the life at the model's own limit.
fn check_criterion(
    fitted_mm: Option<f64>,
    asked: &Conditions,
    shape: Option<WearShape>,
) -> Result<f64> {
    let Some(wanted_mm) = asked.get(VbMax) else {
        return Ok(1.0);
    };
    match (fitted_mm, shape) {
        (Some(fitted_mm), Some(shape)) => Ok(shape.time_ratio(fitted_mm, wanted_mm)?),
        (Some(fitted_mm), None) if is_wanted(wanted_mm, fitted_mm) => Ok(1.0),
        (None, None) => Ok(1.0),
        _ => Err(DataError::OtherCriterion {
            fitted_mm,
            wanted_mm,
        }
        .into()),
    }
}

impl Prediction {
    /// Returns the parameters that the model has a term for, or whose range it checks by itself.
    fn ask_life_model(&mut self, model: &LifeModel, question: &Question) -> Result<Vec<Parameter>> {
        use Parameter::{Ae, Diameter, Offset, Teeth};
        if let Some((name, _)) = question.factors.first() {
            return Err(DataError::UnknownFactor {
                name: name.clone(),
                known: vec!["only the numbers of a cut".to_owned()],
            }
            .into());
        }
        let chip = chip_for(model, &self.conditions)?;
        let ratio = check_criterion(model.vb_max_mm, &self.conditions, question.wear_shape)?;
        let (vc, own_life) = if let Some(life) = question.life_min {
            self.vc_interval_m_min = model.speed_interval_m_min(life / ratio, &chip);
            (model.speed_m_min(life / ratio, &chip)?, life / ratio)
        } else {
            let vc = speed(&self.conditions)?;
            self.life_interval_min = model
                .life_interval_min(vc, &chip)
                .map(|ends| ends.map(|end| end * ratio));
            (vc, model.life_min(vc, &chip)?)
        };
        let life = question.life_min.unwrap_or(own_life * ratio);
        let on = |basis| {
            chip.contact_share
                .or((basis == model.time_basis).then_some(1.0))
                .map(|share| model.time_basis.convert(life, basis, share))
        };
        (self.machine_life_min, self.contact_life_min) =
            (on(TimeBasis::Machine), on(TimeBasis::Contact));
        (self.vc_m_min, self.life_min, self.time_basis, self.he_mm) =
            (Some(vc), Some(life), Some(model.time_basis), chip.he_mm);
        self.vb_max_mm = model
            .vb_max_mm
            .map(|own| self.conditions.get(VbMax).unwrap_or(own));
        (self.law, self.outside) = (Some(model.law), model.extrapolation(vc, own_life, &chip));
        if question.life_min.is_none()
            && self
                .life_interval_min
                .is_none_or(|[low, high]| high > ROUGH * low)
        {
            let sensitivity = 100.0 * (0.01 / model.exponent(own_life, &chip)?).exp_m1();
            let error = model
                .speed_scatter
                .map_or("unknown against real cuts".to_owned(), |scatter| {
                    format!("about {:.0} %", 100.0 * scatter)
                });
            self.warn([Code::RoughLife.says(format!(
                "this life is only a rough guide: the model's error in speed is {error}, \
                 and here each 1 % of it is {sensitivity:.0} % in life"
            ))]);
        }
        if let Some((own_mm, wanted_mm)) = model.vb_max_mm.zip(self.vb_max_mm)
            && wanted_mm > own_mm
            && question.wear_shape.is_some()
        {
            self.extrapolation = true;
            self.warn([Code::OutsideFit.says(format!(
                "extrapolation: the tests ended at a wear of {own_mm} mm, and show nothing of its growth to {wanted_mm} mm"
            ))]);
        }
        let mut modelled = vec![Vc, Rpm, Diameter, Teeth, Offset, VbMax];
        modelled.extend((model.time_basis == TimeBasis::Contact).then_some(Ae));
        for quantity in model.law.chip_quantities() {
            modelled.extend(behind(quantity));
        }
        modelled.extend(
            matches!(question.wear_shape, Some(WearShape::Archard(_))).then_some(EdgeRadius),
        );
        Ok(modelled)
    }
}

crate::warned::warned!(Prediction);
