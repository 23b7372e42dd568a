//! Time and cost per part at the job's feed and depths, as the speed sets the life.

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, add_new, messages};
use chipload_decide::{Assessment, Economics, Error, Limits, Search, Variable};
use chipload_io::Parameter;
use serde::Serialize;

use super::{Basis, Decision, DecisionError, VARIABLES, stated_cut};
use crate::Result;

const CURVE_POINTS: u32 = 41;
const FRONT_POINTS: u32 = 7;

/// What a part takes, at the job's speed and at others.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartCosts {
    /// The cut that was asked about, with its breakdown in `part`.
    #[serde(flatten)]
    pub point: Assessment,
    /// The fastest speed within the limits, tool changes counted.
    pub least_time: Assessment,
    /// The cheapest speed within the limits.
    pub least_cost: Assessment,
    /// The choices from the one to the other.
    pub front: Vec<Assessment>,
    /// Time and cost over a wide range of lives, within the limits or not.
    pub curve: Vec<Assessment>,
    /// The part and the rates, with their defaults filled in.
    pub economics: Economics,
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

impl Decision {
    /// The costs at the speed that gives `life_min`; failing that at the job's own speed, and
    /// failing that at the cheapest.
    pub fn costs(&self, life_min: Option<f64>) -> Result<PartCosts> {
        let problem = self.problem();
        let economics = problem.economics.ok_or(Error::NoEconomics)?;
        let mut stated = stated_cut(&self.sources.conditions);
        let mut diagnostics = Vec::new();
        if let Some(chips) = self
            .constraints
            .chips
            .as_ref()
            .filter(|_| stated[1].is_none())
        {
            let fz_mm = rounded(chips.usual_feed_mm(&self.search().low), 3);
            diagnostics.push(Code::ValueAssumed.says(format!(
                "[cut] has no feed, so the usual {fz_mm} mm per tooth is used"
            )));
            stated[1] = Some(fz_mm);
        }
        let search = self.speed_search(stated)?;
        let front = match problem.time_cost_front(&search, FRONT_POINTS) {
            Err(Error::Infeasible(_)) => {
                diagnostics.push(Code::LimitBroken.says("no speed keeps the limits at this feed and depth, so least time and least cost ignore them"));
                let mut unlimited = problem.clone();
                (unlimited.limits, unlimited.chip_limits) = (Limits::default(), None);
                let front = unlimited.time_cost_front(&search, FRONT_POINTS)?;
                front
                    .into_iter()
                    .map(|point| problem.assess(&point.cut).unwrap_or(point))
                    .collect()
            }
            front => front?,
        };
        let (least_time, least_cost) = (front[0].clone(), front[front.len() - 1].clone());
        let point = match (life_min, stated[0]) {
            (Some(life_min), _) => problem.at_life(&search.low, life_min)?,
            (None, Some(vc)) => problem
                .assess(&search.low.with(Variable::Vc, vc))
                .ok_or(Error::NoLife)?,
            (None, None) => least_cost.clone(),
        };
        for (name, at) in [("least time", &least_time), ("least cost", &least_cost)] {
            if [search.low, search.high].contains(&at.cut) {
                diagnostics.push(Code::EndOfRange.says(format!("{name} lies at an end of the speeds searched: widen `vc` in [search] to see past it")));
            }
        }
        diagnostics.extend(self.breaches(&point.checks));
        for at in [&point, &least_time, &least_cost] {
            add_new(&mut diagnostics, self.cautions(&at.cut));
        }
        let lives_min = [
            (least_time.life_min / 5.0).min(point.life_min),
            (least_cost.life_min * 5.0).max(point.life_min),
        ];
        let curve = problem.life_curve(&point.cut, lives_min, CURVE_POINTS);
        let basis = Basis {
            search,
            ..self.basis()
        };
        Ok(PartCosts {
            point,
            least_time,
            least_cost,
            front,
            curve,
            economics,
            basis,
            warnings: messages(&diagnostics),
            diagnostics,
        })
    }

    /// Only the speed is free: within `[search]`, or else a factor of four about the job's own.
    fn speed_search(&self, stated: [Option<f64>; 4]) -> Result<Search> {
        let mut search = *self.search();
        if let (None, Some(vc)) = (self.job.search.range(Parameter::Vc), stated[0]) {
            search = search.vary(Variable::Vc, vc / 4.0, vc * 4.0);
        }
        for variable in [Variable::Fz, Variable::Ap, Variable::Ae] {
            let index = variable as usize;
            let value =
                stated[index].ok_or_else(|| DecisionError::number(&self.job, VARIABLES[index]))?;
            search = search.vary(variable, value, value);
        }
        Ok(search)
    }
}

crate::warned::warned!(PartCosts);
