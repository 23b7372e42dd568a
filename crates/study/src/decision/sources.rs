//! Where life and loads come from: the simulator, a fitted model or a surrogate.

use std::sync::{Mutex, PoisonError};

use chipload_core::{Code, Diagnostic};
use chipload_decide::{CuttingData, Life, LifeModel, LoadModel, Search, Variable, WorkingDiameter};
use chipload_io::{Job, LifeBound};
use chipload_physics::{OperatingPoint, Performance, Simulator};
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
    last_simulated: LastSimulated,
}

/// Life and torque are asked for in turn, and one simulation gives both. A clone starts empty.
#[derive(Debug, Default)]
struct LastSimulated(Mutex<Option<(CuttingData, Option<Performance>)>>);

impl Clone for LastSimulated {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl LastSimulated {
    fn or_else(
        &self,
        at: &CuttingData,
        simulate: impl FnOnce() -> Option<Performance>,
    ) -> Option<Performance> {
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let remembered = last().filter(|(last, _)| last == at);
        let result = remembered.map_or_else(simulate, |(_, result)| result);
        *last() = Some((*at, result));
        result
    }
}

impl Sources {
    pub(super) fn new(
        job: &Job,
        model: Option<SavedModel>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let conditions = Conditions::of_job(job);
        let can_simulate = job.material.is_some() && !conditions.is_turning();
        let setup = match (can_simulate || model.is_none()).then(|| Setup::new(job)) {
            // A fitted model serves any material, whether or not it has a card.
            Some(Err(Error::Setup(unknown @ SetupError::UnknownCard { .. })))
                if model.is_some() =>
            {
                diagnostics.push(Code::NoCard.says(format!(
                    "{unknown}, so there are no forces, torque or power"
                )));
                None
            }
            setup => setup.transpose()?,
        };
        Self::on(job, setup, model)
    }

    pub(super) fn on(job: &Job, setup: Option<Setup>, model: Option<SavedModel>) -> Result<Self> {
        Ok(Self {
            builder: setup
                .as_ref()
                .map_or_else(|| PointBuilder::new(job), |setup| Ok(setup.builder()))?,
            setup,
            conditions: Conditions::of_job(job),
            model,
            limit_on_lower_bound: job.limits.life_bound == Some(LifeBound::Lower),
            last_simulated: LastSimulated::default(),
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

    /// Names the cause of a fault that would otherwise show only as a search with no life anywhere.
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

    pub(super) fn setup(&self) -> Option<&Setup> {
        self.setup.as_ref()
    }

    pub(super) fn has_model(&self) -> bool {
        self.model.is_some()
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
        self.last_simulated
            .or_else(at, || self.simulator()?.evaluate(&self.point(at)).ok())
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

    pub(super) fn ended_by(&self, at: &CuttingData) -> Option<chipload_physics::Failure> {
        self.simulate(at)
            .filter(|_| self.model.is_none())
            .map(|result| result.ended_by())
    }

    /// What to know before trusting the life at a point.
    pub(super) fn cautions(&self, at: &CuttingData) -> Vec<Diagnostic> {
        match (&self.model, &self.setup) {
            (Some(model), _) => self
                .predict(model, at)
                .map(|answer| answer.diagnostics)
                .unwrap_or_default(),
            (None, Some(setup)) => setup.diagnostics(&[self.point(at)]),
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
