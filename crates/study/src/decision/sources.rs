//! Where life and loads come from: the simulator, a fitted model or a surrogate.

use std::cell::Cell;

use chipload_decide::{CuttingData, Life, LifeModel, LoadModel, Search, Variable, WorkingDiameter};
use chipload_io::{Job, LifeBound, LifeSection, LifeTime, Operation, Parameter};
use chipload_models::{self as models, Colding, Law, TimeBasis};
use chipload_physics::{Grade, OperatingPoint, Performance, Simulator};
use serde::Serialize;

use super::{DecisionError, VARIABLES};
use crate::setup::PointBuilder;
use crate::{
    Conditions, DefaultUsed, Error, ErrorKind, ModelBody, Prediction, Question, Result, SavedModel,
    Setup, SetupError,
};

/// What gives the tool life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LifeSource {
    /// The physics.
    Simulator,
    /// A polynomial.
    Surrogate,
    /// Colding's, Taylor's or a like equation.
    FittedModel,
}

/// The life and the loads of one job with one grade.
#[derive(Clone, Debug)]
pub(super) struct Sources {
    pub(super) conditions: Conditions,
    builder: PointBuilder,
    /// Gives loads whenever the job names a material, and life unless there is a `model`.
    setup: Option<Setup>,
    model: Option<SavedModel>,
    limit_on_lower_bound: bool,
    /// Life and torque are asked for in turn, and one simulation gives both.
    last_simulated: Cell<Option<(CuttingData, Option<Performance>)>>,
}

/// The model that `[life]` names or spells out.
pub(super) fn life_model(job: &Job, warnings: &mut Vec<String>) -> Result<Option<SavedModel>> {
    Ok(match job.life {
        Some(LifeSection::Model(ref path)) => Some(SavedModel::read(path)?),
        Some(LifeSection::Colding {
            constants: [k, h, m, n0, l],
            time,
            ..
        }) => {
            if time.is_none() && job.cut.operation != Some(Operation::Turning) {
                warnings.push(
                    "the Colding constants are taken to give machine time: say so with time = \"machine\" in [life], \
                     or \"contact\" if they count only the time for which a tooth cuts"
                        .to_owned(),
                );
            }
            let basis = if time == Some(LifeTime::Contact) {
                TimeBasis::Contact
            } else {
                TimeBasis::Machine
            };
            let model = models::LifeModel::new(Law::Colding(Colding::new(k, h, m, n0, l)), basis);
            Some(bare_model(ModelBody::Life(Box::new(model))))
        }
        _ => None,
    })
}

/// Narrows `job` to the grade that `model` stands for, and settles its tool. Life, loads and
/// roughness must rest on one tool, so the job's defaults hold against the model's own tests.
pub(super) fn fit_job_to(
    model: &SavedModel,
    job: &mut Job,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let own = &model.conditions;
    let own_grade = job.grades.iter().find(|grade| model.is_for_grade(grade));
    let card = own
        .grade
        .as_ref()
        .filter(|grade| Grade::built_in(grade).is_some() && job.calibration.is_none());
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
    for (parameter, default) in [(Parameter::CornerRadius, 0.0), (Parameter::LeadAngle, 90.0)] {
        let is_stated =
            job.get(parameter).is_some() || (has_corner && parameter == Parameter::CornerRadius);
        if let Some(tested) = own
            .parameters
            .get(parameter)
            .filter(|&tested| !is_stated && tested != default)
        {
            job.parameters.set(parameter, default);
            warnings.push(format!(
                "the job has no {parameter}, so {default} is used, where the model's tests had {tested}: state it in [tool]"
            ));
        }
    }
    job.cut.speed_at = job.cut.speed_at.or(own.cut.speed_at);
    Ok(())
}

/// A model with no record of its data.
pub(super) fn bare_model(body: ModelBody) -> SavedModel {
    SavedModel {
        body,
        conditions: Conditions::default(),
        cautions: Vec::new(),
    }
}

impl Sources {
    pub(super) fn new(
        job: &Job,
        model: Option<SavedModel>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let conditions = Conditions::of_job(job);
        let can_simulate = job.material.is_some() && !conditions.is_turning();
        let setup = match (can_simulate || model.is_none()).then(|| Setup::new(job)) {
            // A fitted model serves any material, whether or not it has a card.
            Some(Err(Error::Setup(unknown @ SetupError::UnknownCard { .. })))
                if model.is_some() =>
            {
                warnings.push(format!(
                    "{unknown}, so there are no forces, torque or power"
                ));
                None
            }
            setup => setup.transpose()?,
        };
        Ok(Self {
            builder: PointBuilder::new(job)?,
            setup,
            conditions,
            model,
            limit_on_lower_bound: job.limits.life_bound == Some(LifeBound::Lower),
            last_simulated: Cell::new(None),
        })
    }

    /// The same job, with its nominal life from `model`, or else from the simulator.
    pub(super) fn with_model(&self, model: Option<SavedModel>) -> Self {
        Self {
            model,
            limit_on_lower_bound: false,
            ..self.clone()
        }
    }

    /// Refuses, with the cause, what would otherwise show only as no life anywhere in the search.
    pub(super) fn check(&self, job: &Job, search: &Search) -> Result<()> {
        if !self.is_turning() {
            self.builder
                .checked_point(&self.conditions_at(&search.low).parameters)
                .map_err(|error| error.in_job(job))?;
        }
        let Some(model) = &self.model else {
            return Ok(());
        };
        let has_interval = match &model.body {
            ModelBody::Life(model) => model.speed_scatter.is_some(),
            ModelBody::Surrogate(surrogate) if surrogate.response.ends_with("life_min") => false,
            ModelBody::Surrogate(surrogate) => {
                return Err(DecisionError::NotALifeSurrogate {
                    response: surrogate.response.clone(),
                }
                .into());
            }
        };
        if self.limit_on_lower_bound && !has_interval {
            return Err(DecisionError::NoInterval.into());
        }
        match self.predict(model, &search.low) {
            Err(error) if error.kind() == ErrorKind::BadInput => Err(error),
            _ => Ok(()),
        }
    }

    pub(super) fn simulator(&self) -> Option<&Simulator> {
        self.setup.as_ref().map(Setup::simulator)
    }

    pub(super) fn is_turning(&self) -> bool {
        self.conditions.is_turning()
    }

    pub(super) fn life_source(&self) -> LifeSource {
        match self.model.as_ref().map(|model| &model.body) {
            None => LifeSource::Simulator,
            Some(ModelBody::Surrogate(_)) => LifeSource::Surrogate,
            Some(ModelBody::Life(_)) => LifeSource::FittedModel,
        }
    }

    /// Whether life comes from the simulator, set by real cuts.
    pub(super) fn is_calibrated(&self) -> bool {
        self.model.is_none() && self.setup.as_ref().is_some_and(Setup::is_calibrated)
    }

    pub(super) fn defaults(&self) -> Vec<DefaultUsed> {
        self.setup
            .as_ref()
            .map(|setup| setup.defaults(&[]))
            .unwrap_or_default()
    }

    fn conditions_at(&self, at: &CuttingData) -> Conditions {
        let mut conditions = self.conditions.clone();
        let values = VARIABLES
            .into_iter()
            .zip(Variable::ALL.map(|variable| at.get(variable)));
        // Turning has no ae, which comes last.
        conditions
            .parameters
            .extend(values.take(if self.is_turning() { 3 } else { 4 }));
        conditions
    }

    pub(super) fn point(&self, at: &CuttingData) -> OperatingPoint {
        self.builder.point(&self.conditions_at(at).parameters)
    }

    fn simulate(&self, at: &CuttingData) -> Option<Performance> {
        let remembered = self.last_simulated.get().filter(|(last, _)| last == at);
        let (_, result) = remembered.unwrap_or_else(|| {
            (
                *at,
                self.simulator()
                    .and_then(|simulator| simulator.evaluate(&self.point(at)).ok()),
            )
        });
        self.last_simulated.set(Some((*at, result)));
        result
    }

    fn predict(&self, model: &SavedModel, at: &CuttingData) -> Result<Prediction> {
        model.predict(&Question {
            conditions: self.conditions_at(at),
            ..Question::default()
        })
    }

    /// The life in machine time, and its 90 % interval if the source has one.
    pub(super) fn life_min(&self, at: &CuttingData) -> Option<(f64, Option<[f64; 2]>)> {
        let Some(model) = &self.model else {
            return self
                .simulate(at)
                .map(|result| (result.life_min, Some(result.life_interval_min)));
        };
        let answer = self.predict(model, at).ok()?;
        let own_min = answer.life_min?;
        let life_min = answer
            .machine_life_min
            .or_else(|| Some(own_min / answer.conditions.chip().ok()?.contact_share?))?;
        Some((
            life_min,
            answer
                .life_interval_min
                .map(|ends| ends.map(|end| end * life_min / own_min)),
        ))
    }

    /// The doubts about the life at a point, and whether it lies outside a model's fitted range.
    pub(super) fn cautions(&self, at: &CuttingData) -> (Vec<String>, bool) {
        match (&self.model, &self.setup) {
            (Some(model), _) => self
                .predict(model, at)
                .map(|answer| (answer.warnings, answer.extrapolation))
                .unwrap_or_default(),
            (None, Some(setup)) => {
                let warnings = setup.warnings(&[self.point(at)]);
                // What is said of this point and not of the job is that it leaves a valid range.
                let extrapolated = warnings.len() > setup.warnings(&[]).len();
                (warnings, extrapolated)
            }
            (None, None) => Default::default(),
        }
    }
}

impl LifeModel for Sources {
    fn life(&self, at: &CuttingData) -> Option<Life> {
        let (life_min, interval_min) = self.life_min(at)?;
        let mut life = Life::nominal(life_min);
        life.interval_min = interval_min;
        if self.limit_on_lower_bound {
            life.assured_min = interval_min?[0];
        }
        Some(life)
    }
}

impl LoadModel for Sources {
    fn mean_torque_nm(&self, at: &CuttingData) -> Option<f64> {
        Some(self.simulate(at)?.worn.torque_mean_nm)
    }

    fn peak_force_n(&self, at: &CuttingData) -> Option<f64> {
        let point = self.point(at);
        Some(
            self.simulator()?
                .revolution(&point, point.tool.vb_max_mm)
                .ok()?
                .force_bending_peak_n,
        )
    }
}

impl WorkingDiameter for Sources {
    fn working_diameter_mm(&self, at: &CuttingData) -> f64 {
        self.point(at).speed_diameter_mm()
    }
}
