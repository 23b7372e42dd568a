//! The answer of the optimiser, as it is printed and stored.

use chipload_core::{Diagnostic, messages};
use chipload_decide::{
    Assessment, Binding, Check, Conflict, CuttingData, Limit, Miss, Objective, Search,
};
use serde::Serialize;

use super::{LifeSource, RoughnessSource};
use crate::DefaultUsed;

/// What an answer rests on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Basis {
    /// The work material.
    pub material: Option<String>,
    /// The tool's grade.
    pub grade: Option<String>,
    /// Whether the job is turning, so that the feed is per revolution and ae means nothing.
    pub turning: bool,
    /// What gave the life.
    pub life_source: LifeSource,
    /// Whether that is the simulator, set by real cuts.
    pub calibrated: bool,
    /// Whether `life_min` applies to the low end of the life's interval.
    pub limit_on_lower_bound: bool,
    /// What gave the roughness.
    pub roughness: RoughnessSource,
    /// What the optimiser could change.
    pub search: Search,
    /// The values that the job left to the program.
    pub defaults: Vec<DefaultUsed>,
    /// The limits that it left to the program.
    pub default_limits: Vec<Limit>,
}

/// The best cutting data for one grade, or why there is none.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Outcome {
    /// A point that keeps every limit.
    Best(Box<BestCuttingData>),
    /// There is no such point.
    Infeasible(Box<NoFeasiblePoint>),
}

/// The best cutting data.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BestCuttingData {
    /// Always true.
    pub(super) feasible: bool,
    /// What it is best at.
    pub objective: Objective,
    /// The cutting data and all that follows from it.
    #[serde(flatten)]
    pub point: Assessment,
    /// The failure that takes the larger share of the life, if the simulator gives that life.
    pub ended_by: Option<chipload_physics::Failure>,
    /// The limits that hold it back.
    pub binding: Vec<Limit>,
    /// What easing each of those would gain.
    pub gains: Vec<Binding>,
    /// Whether this is the reference method's published point, which is met by construction.
    pub anchor: bool,
    /// Whether it lies outside the data behind the life or the roughness.
    pub extrapolation: bool,
    /// If a surrogate took part, its optimum against the simulator's.
    pub surrogate_check: Option<SurrogateCheck>,
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

/// A surrogate's optimum, checked and corrected on the simulator.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SurrogateCheck {
    /// The optimum on the surrogate.
    #[serde(flatten)]
    pub cut: CuttingData,
    /// The surrogate's life there.
    pub surrogate_life_min: f64,
    /// The simulator's life there; `None` in thermal overload.
    pub simulator_life_min: Option<f64>,
    /// The optimum on the simulator, if it has one.
    pub corrected: Option<CuttingData>,
}

/// The limits in conflict, and the nearest miss.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NoFeasiblePoint {
    /// Always false.
    feasible: bool,
    /// The conflict in one sentence.
    pub error: String,
    /// The limits in conflict.
    pub conflict: Vec<Limit>,
    /// How far the nearest miss is from each.
    pub misses: Vec<Miss>,
    /// The ends of search ranges that the nearest miss touches.
    pub search_ends: Vec<Check>,
    /// The point whose worst breach of a limit is least. It is not one to set a machine by.
    pub nearest_miss: Assessment,
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) cause: Box<Conflict>,
}

impl NoFeasiblePoint {
    pub(super) fn new(cause: Box<Conflict>, basis: Basis, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            feasible: false,
            error: cause.to_string(),
            conflict: cause.misses.iter().map(|miss| miss.check.limit).collect(),
            misses: cause.misses.clone(),
            search_ends: cause.search_ends.clone(),
            nearest_miss: cause.nearest.clone(),
            basis,
            warnings: messages(&diagnostics),
            diagnostics,
            cause,
        }
    }

    /// The same as an error, of the kind that has no answer.
    pub fn to_error(&self) -> crate::Error {
        chipload_decide::Error::Infeasible(self.cause.clone()).into()
    }
}

impl Outcome {
    /// The best cutting data, if there is any.
    pub fn best(&self) -> Option<&BestCuttingData> {
        match self {
            Self::Best(best) => Some(best),
            Self::Infeasible(_) => None,
        }
    }

    /// What the outcome rests on.
    pub fn basis(&self) -> &Basis {
        match self {
            Self::Best(best) => &best.basis,
            Self::Infeasible(none) => &none.basis,
        }
    }

    /// What to know before trusting it.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::Best(best) => &best.diagnostics,
            Self::Infeasible(none) => &none.diagnostics,
        }
    }

    /// The messages of those diagnostics.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Best(best) => &best.warnings,
            Self::Infeasible(none) => &none.warnings,
        }
    }
}
