//! The best cutting data of a job, over all its grades.

use chipload_decide::Objective;
use chipload_io::Job;
use serde::{Serialize, Serializer};

use super::{BestCuttingData, Decision, Outcome, best_of_grades};
use crate::Result;

/// The best cutting data for each grade of a job. In JSON it is the best grade's outcome, with
/// those of all grades in `grades` if there are several.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimization {
    /// The problem of each grade.
    pub decisions: Vec<Decision>,
    /// The answer for each, in the same order.
    pub outcomes: Vec<Outcome>,
}

impl Optimization {
    /// Optimises every grade of `job`.
    pub fn new(job: &Job, objective: Objective) -> Result<Self> {
        let decisions = Decision::for_each_grade(job)?;
        let outcomes = decisions
            .iter()
            .map(|decision| decision.optimize(objective))
            .collect::<Result<_>>()?;
        Ok(Self {
            decisions,
            outcomes,
        })
    }

    /// The outcome of the best grade, or of the first if none has a feasible point.
    pub fn outcome(&self) -> &Outcome {
        &self.outcomes[best_of_grades(&self.outcomes)]
    }

    /// The best cutting data, or an error that names the limits in conflict.
    pub fn best(&self) -> Result<&BestCuttingData> {
        match self.outcome() {
            Outcome::Best(best) => Ok(best),
            Outcome::Infeasible(none) => Err(none.to_error()),
        }
    }
}

impl Serialize for Optimization {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Document<'a> {
            #[serde(flatten)]
            best: &'a Outcome,
            #[serde(skip_serializing_if = "Option::is_none")]
            grades: Option<&'a [Outcome]>,
        }
        let grades = (self.outcomes.len() > 1).then_some(&self.outcomes[..]);
        Document {
            best: self.outcome(),
            grades,
        }
        .serialize(serializer)
    }
}
