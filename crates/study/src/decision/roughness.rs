//! Which roughness a job is judged by.

use chipload_core::{Code, Diagnostic};
use chipload_decide::{CuttingData, Operation, PowerLaw, Search, Variable};
use chipload_io::{Column, Input, Job, Roughness, Table, TableOptions};
use serde::Serialize;

use super::sources::Sources;
use super::{anchor, stated_cut};
use crate::{ConditionColumns, Conditions, Result};

/// Where the roughness comes from.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "source", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RoughnessSource {
    /// The feed marks of a perfect tool: a lower bound.
    Kinematic,
    /// The job's own power law.
    Given(PowerLaw),
    /// A power law fitted to the job's measurements.
    #[non_exhaustive]
    Fitted {
        /// The law.
        #[serde(flatten)]
        law: PowerLaw,
        /// Its mean error on those measurements.
        mean_error_pct: f64,
        /// The cutting data that they span; zero for a variable that they do not state.
        range: Search,
    },
    /// The reference study's law, whose level is set by its published optimum.
    ReferenceAnchor(PowerLaw),
}

impl RoughnessSource {
    pub(super) fn new(
        job: &Job,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let is_limited = job.limits.ra_max_um.is_some();
        Ok(match job.roughness {
            Some(Roughness::Law {
                coefficient,
                exponents,
                ..
            }) => Self::Given(PowerLaw::new(coefficient, exponents)),
            Some(Roughness::Table(ref path)) => {
                Self::fitted(&job.input(path), &sources.conditions, diagnostics)?
            }
            Some(_) => Self::Kinematic,
            None if anchor::is_reference_study(sources) => {
                diagnostics.push(
                    Code::RoughnessEstimated.says("roughness follows the reference study's law: its exponents are estimates and its level is an anchor \
                     (Ra 3 µm at vc 74.4, fz 0.047), not a measurement. Give your own in [roughness]"),
                );
                Self::ReferenceAnchor(anchor::roughness_law())
            }
            None => {
                diagnostics.extend(is_limited.then(|| {
                    Code::RoughnessEstimated.says("the job has no [roughness] law, so ra_max is held only against the kinematic lower bound. Real \
                     roughness is often several times that and may break the limit: give a law, or a table of measurements")
                }));
                Self::Kinematic
            }
        })
    }

    /// What a row leaves out is as in the job's `[cut]`.
    fn fitted(input: &Input, base: &Conditions, diagnostics: &mut Vec<Diagnostic>) -> Result<Self> {
        let table = Table::of(input, &TableOptions::default())?;
        let (roughness, columns) = (
            table.require(Column::Roughness)?,
            ConditionColumns::find(&table, base)?,
        );
        let mut rows = Vec::new();
        for row in table.tests()? {
            let stated = stated_cut(&columns.read(row, base)?);
            match roughness.positive(row)? {
                Some(ra_um) => rows.push((row, stated, ra_um)),
                None => table.leave_out(row, "no roughness"),
            }
        }
        let is_stated =
            [0, 1, 2, 3].map(|index| rows.iter().any(|(_, stated, _)| stated[index].is_some()));
        let mut measured = Vec::new();
        for (row, stated, ra_um) in rows {
            if stated.map(|value| value.is_some()) == is_stated {
                let [vc, fz, ap, ae] = stated.map(|value| value.unwrap_or(1.0));
                measured.push((CuttingData::new(vc, fz, ap, ae), ra_um));
            } else {
                table.leave_out(row, "its cutting data is incomplete");
            }
        }
        diagnostics.extend(table.diagnostics());
        let fit = PowerLaw::fit(&measured)?;
        let mut range = Search::held_at(CuttingData::new(0.0, 0.0, 0.0, 0.0));
        for variable in Variable::ALL
            .into_iter()
            .filter(|&variable| is_stated[variable as usize])
        {
            let values = || measured.iter().map(|(at, _)| at.get(variable));
            range = range.vary(
                variable,
                values().fold(f64::MAX, f64::min),
                values().fold(0.0, f64::max),
            );
        }
        Ok(Self::Fitted {
            law: fit.law,
            mean_error_pct: fit.mean_error_pct,
            range,
        })
    }

    pub(super) fn law(&self) -> Option<PowerLaw> {
        match *self {
            Self::Kinematic => None,
            Self::Given(law) | Self::Fitted { law, .. } | Self::ReferenceAnchor(law) => Some(law),
        }
    }

    /// Each variable that lies outside the span of the measurements, with that span.
    fn outside(&self, at: &CuttingData) -> Vec<(Variable, f64, f64)> {
        let Self::Fitted { range, .. } = self else {
            return Vec::new();
        };
        let spans = Variable::ALL
            .map(|variable| (variable, range.low.get(variable), range.high.get(variable)));
        let is_outside = |&(variable, low, high): &(Variable, f64, f64)| {
            high > 0.0 && !(0.999 * low..=1.001 * high).contains(&at.get(variable))
        };
        spans.into_iter().filter(is_outside).collect()
    }

    pub(super) fn cautions(&self, at: &CuttingData, operation: &Operation) -> Vec<Diagnostic> {
        let extrapolation = |(variable, low, high): (Variable, f64, f64)| {
            let (name, value) = (variable.name(), at.get(variable));
            Code::OutsideFit.says(format!(
                "extrapolation: {name} = {value:.4} is outside the roughness measurements, {low:.4} to {high:.4}"
            ))
        };
        let mut cautions: Vec<_> = self.outside(at).into_iter().map(extrapolation).collect();
        let bound_um = operation.least_ra_um(at);
        if self.law().is_some_and(|law| law.ra_um(at) < bound_um) {
            cautions.push(Code::PoorFit.says(format!("the roughness law gives less than the tool's marks alone, Ra {bound_um:.3} µm: check it, unless the tool has a wiper")));
        }
        cautions
    }
}
