//! Finding a job's best cutting data.

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, messages};
use chipload_decide::{Assessment, Binding, Conflict, Error, Limit, Objective};
use chipload_models::Surrogate;

use super::model::bare_model;
use super::sources::Sources;
use super::{
    BestCuttingData, Decision, LifeSource, NoFeasiblePoint, Outcome, RoughnessSource,
    SurrogateCheck, anchor,
};
use crate::{ModelBody, Result};

impl Decision {
    /// The best cutting data on the job's own life source, or the limits in conflict.
    pub fn optimize(&self, objective: Objective) -> Result<Outcome> {
        let optimum = match self.problem().optimize(objective, self.search()) {
            Err(Error::Infeasible(conflict)) => return Ok(self.no_answer(conflict)),
            result => result?,
        };
        Ok(self.answer(objective, optimum.point, optimum.binding))
    }

    pub(super) fn no_answer(&self, conflict: Box<Conflict>) -> Outcome {
        let mut diagnostics = self.search_cautions(self.cautions(&conflict.nearest.cut));
        diagnostics.extend(self.default_notes(conflict.misses.iter().map(|miss| miss.check.limit)));
        Outcome::Infeasible(Box::new(NoFeasiblePoint::new(
            conflict,
            self.basis(),
            diagnostics,
        )))
    }

    pub(super) fn answer(
        &self,
        objective: Objective,
        point: Assessment,
        binding: Vec<Binding>,
    ) -> Outcome {
        let mut diagnostics = self.search_cautions(self.cautions(&point.cut));
        diagnostics.extend(self.default_notes(binding.iter().map(|binding| binding.limit)));
        diagnostics.extend(self.machine_caution(&point));
        diagnostics.extend(super::short_life(point.life_min));
        let by_chatter = self.stability().filter(|_| {
            binding
                .iter()
                .any(|binding| binding.limit == Limit::Chatter)
        });
        diagnostics.extend(by_chatter.and_then(|stability| stability.damping_caution(point.rpm?)));
        let extrapolation = diagnostics
            .iter()
            .any(|diagnostic| diagnostic.code().is_extrapolation());
        let weighs_life = objective != Objective::Mrr && point.part.is_some();
        if self.constraints.limits.life_min.is_none() && !weighs_life {
            diagnostics.push(Code::LifeNotValued.says(format!(
                "nothing here values tool life, which is {:.3} min at this optimum: set life_min in [limits]",
                point.life_min
            )));
        }
        let is_surrogate = self.sources.life_source() == LifeSource::Surrogate;
        let surrogate_check = is_surrogate
            .then(|| self.check_surrogate(&self.sources, objective))
            .flatten();
        let falls_short = |check: &SurrogateCheck| {
            self.job.limits.life_min.is_some_and(|least| {
                check
                    .simulator_life_min
                    .is_none_or(|life| life < 0.999 * least)
            })
        };
        if surrogate_check.as_ref().is_some_and(falls_short) {
            diagnostics.push(Code::LimitBroken.says("by the simulator, the surrogate's optimum falls short of life_min: if the surrogate was fitted to a sweep, use the corrected cutting data"));
        }
        Outcome::Best(Box::new(BestCuttingData {
            feasible: true,
            objective,
            ended_by: self.sources.ended_by(&point.cut),
            binding: binding.iter().map(|binding| binding.limit).collect(),
            gains: binding,
            anchor: matches!(self.roughness, RoughnessSource::ReferenceAnchor(_))
                && anchor::is_anchor(&self.sources, &point),
            extrapolation,
            surrogate_check,
            point,
            basis: self.basis(),
            warnings: messages(&diagnostics),
            diagnostics,
        }))
    }

    /// Optimises on a surrogate of the simulator's life, checks that point on the simulator, and
    /// answers with the optimum as corrected there.
    pub(crate) fn optimize_from(
        &self,
        surrogate: &Surrogate,
        objective: Objective,
    ) -> Result<Outcome> {
        let mut outcome = self.optimize(objective)?;
        if let Outcome::Best(best) = &mut outcome {
            let model = bare_model(ModelBody::Surrogate(Box::new(surrogate.clone())));
            best.surrogate_check =
                self.check_surrogate(&self.sources.with_model(Some(model)), objective);
        }
        Ok(outcome)
    }

    /// `None` if there is no simulator, or no feasible point on the surrogate.
    fn check_surrogate(&self, surrogate: &Sources, objective: Objective) -> Option<SurrogateCheck> {
        self.sources.simulator()?;
        let best_on = |sources| {
            Some(
                self.problem_with(sources)
                    .optimize(objective, self.search())
                    .ok()?
                    .point,
            )
        };
        let simulator = self.sources.with_model(None);
        let claimed = best_on(surrogate)?;
        Some(SurrogateCheck {
            cut: claimed.cut,
            surrogate_life_min: claimed.life_min,
            simulator_life_min: simulator
                .life_min(&claimed.cut)
                .map(|(life_min, _)| life_min),
            corrected: best_on(&simulator).map(|point| point.cut),
        })
    }

    /// If no machine is given, says where the answer needs more than an ordinary one has.
    fn machine_caution(&self, point: &Assessment) -> Option<Diagnostic> {
        const ORDINARY_RPM: f64 = 12_000.0;
        const ORDINARY_KW: f64 = 7.5;
        let is_limited = |limits: &[Limit]| {
            point
                .checks
                .iter()
                .any(|check| limits.contains(&check.limit))
        };
        let speed = point
            .rpm
            .filter(|&rpm| rpm > ORDINARY_RPM && !is_limited(&[Limit::RpmMax]))
            .map(|rpm| format!("{} rpm", rounded(rpm, 3)));
        let power = point
            .power_kw
            .filter(|&kw| kw > ORDINARY_KW && !is_limited(&[Limit::Power, Limit::PowerCurve]))
            .map(|kw| format!("{kw:.0} kW"));
        let needs = speed
            .into_iter()
            .chain(power)
            .collect::<Vec<_>>()
            .join(" and ");
        (!needs.is_empty()).then(|| Code::NoMachine.says(format!("this needs {needs}. If your machine has less, give ‹machine›, ‹rpm_max› or ‹power_max›")))
    }

    pub(super) fn search_cautions(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let open = self.constraints.open;
        let [speed, feed, ..] = super::stated_cut(&self.sources.conditions);
        if (open.speed && speed.is_some()) || (open.feed && feed.is_some()) {
            diagnostics.push(Code::ValueAssumed.says("the job has no range for vc or fz in [search] or [grid], so the search spans half to double the value in [cut]. Leave that out for a wider search"));
        }
        diagnostics
    }
}

/// The position of the outcome that is best at its own objective; the first if none is feasible.
/// Where the machine or the finish holds all grades to the same data, the longest life wins.
pub fn best_of_grades(outcomes: &[Outcome]) -> usize {
    const TIE: f64 = 1e-6;
    let feasible = outcomes.iter().enumerate().filter_map(|(index, outcome)| {
        let best = outcome.best()?;
        Some((index, best.objective.of(&best.point), best.point.life_min))
    });
    let least = feasible
        .clone()
        .map(|entry| entry.1)
        .fold(f64::INFINITY, f64::min);
    let tied = feasible.filter(|entry| entry.1 - least <= TIE * least.abs());
    tied.min_by(|a, b| b.2.total_cmp(&a.2))
        .map_or(0, |entry| entry.0)
}
