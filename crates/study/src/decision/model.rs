//! The fitted model that a job takes its life from.

use std::fmt::Display;

use chipload_core::{Code, Diagnostic};
use chipload_io::{Coolant, Direction, Job, LifeSection, LifeTime, Operation, Parameter, SpeedAt};
use chipload_models::{self as models, Colding, Law, TimeBasis};

use super::DecisionError;
use crate::setup::{grade_card, tool_defaults};
use crate::{Conditions, ModelBody, Result, SavedModel};

/// The model that `[life]` names or spells out.
pub(super) fn life_model(
    job: &Job,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<SavedModel>> {
    let (name, law, time) = match job.life {
        Some(LifeSection::Model(ref path)) => return Ok(Some(SavedModel::of(&job.input(path))?)),
        Some(LifeSection::Colding {
            constants: [k, h, m, n0, l],
            time,
            ..
        }) => ("Colding", Law::Colding(Colding::new(k, h, m, n0, l)), time),
        Some(LifeSection::Taylor {
            speed_m_min,
            exponents,
            time,
            ..
        }) => ("Taylor", Law::taylor(speed_m_min, exponents), time),
        _ => return Ok(None),
    };
    if time.is_none() && job.cut.operation != Some(Operation::Turning) {
        diagnostics.push(Code::ValueAssumed.says(format!("the {name} constants are taken to give machine time: say so with time = \"machine\" in [life], \
             or \"contact\" if they count only the time for which a tooth cuts")));
    }
    let basis = if time == Some(LifeTime::Contact) {
        TimeBasis::Contact
    } else {
        TimeBasis::Machine
    };
    Ok(Some(bare_model(ModelBody::Life(Box::new(
        models::LifeModel::new(law, basis),
    )))))
}

/// Narrows `job` to the grade that `model` stands for, and settles its tool. Life, loads and
/// roughness must rest on one tool, so the job's outline holds against that of the model's tests.
/// The model's life holds for their edge and coolant, so those stand in for the other defaults.
pub(super) fn fit_job_to(
    model: &SavedModel,
    job: &mut Job,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<()> {
    let own = &model.conditions;
    let own_grade = job.grades.iter().find(|grade| model.is_for_grade(grade));
    let card = own
        .grade
        .as_ref()
        .filter(|grade| grade_card(grade).is_some() && job.calibration.is_none());
    job.grades = Vec::from_iter(own_grade.or(job.grades.first()).or(card).cloned());
    let asked = Conditions::of_job(job);
    if let Some((kind, [made_for, used])) = model.other_card(&asked) {
        return Err(DecisionError::OtherCard {
            kind,
            made_for,
            used,
        }
        .into());
    }
    job.cut.operation = asked.operation_or(own.cut.operation);
    let has_corner = job.tool.shape.is_some() || job.get(Parameter::InsertDiameter).is_some();
    let mut adopted = Vec::new();
    for (parameter, default) in tool_defaults() {
        let is_stated = job.get(parameter).is_some()
            || parameter
                .alternative()
                .is_some_and(|other| job.get(other).is_some())
            || (has_corner && parameter == Parameter::CornerRadius);
        let tested = own.parameters.get(parameter);
        let Some(tested) = tested.filter(|&tested| !is_stated && tested != default) else {
            continue;
        };
        if matches!(parameter, Parameter::CornerRadius | Parameter::LeadAngle) {
            job.set(parameter, default);
            diagnostics.push(Code::ValueAssumed.says(format!(
                "the job has no {parameter}, so {default} is used, where the model's tests had {tested}: state it in [tool]"
            )));
        } else {
            job.set(parameter, tested);
            adopted.push(format!("{parameter} {tested}"));
        }
    }
    adopted.extend(adopt_words(own, job));
    if !adopted.is_empty() {
        diagnostics.push(Code::ValueAssumed.says(format!(
            "not in the job, and taken from the model's tests: {}",
            adopted.join(", ")
        )));
    }
    Ok(())
}

/// Takes the words of `[cut]` that the job leaves out from the model's tests. Returns what that changes.
fn adopt_words(own: &Conditions, job: &mut Job) -> Vec<String> {
    fn word<T: Copy + PartialEq + Display>(
        stated: &mut Option<T>,
        tested: Option<T>,
        default: T,
    ) -> Option<String> {
        let tested = tested.filter(|&tested| stated.is_none() && tested != default)?;
        Some(stated.insert(tested).to_string())
    }
    let direction = own
        .cut
        .direction
        .filter(|_| job.get(Parameter::Offset).is_none());
    let words = [
        (
            "direction",
            word(&mut job.cut.direction, direction, Direction::Down),
        ),
        (
            "coolant",
            word(&mut job.cut.coolant, own.cut.coolant, Coolant::Dry),
        ),
        (
            "speed_at",
            word(&mut job.cut.speed_at, own.cut.speed_at, SpeedAt::Nominal),
        ),
    ];
    let changed = words
        .into_iter()
        .filter_map(|(key, word)| Some(format!("{key} {}", word?)));
    changed.collect()
}

/// A model with no record of its data.
pub(super) fn bare_model(body: ModelBody) -> SavedModel {
    SavedModel {
        body,
        conditions: Conditions::default(),
        cautions: Vec::new(),
    }
}
