//! The most probable constants, by Gauss-Newton steps in their logarithms.

use std::collections::HashMap;

use chipload_core::algebra::{Basis, dot};
use chipload_physics::LifeConstants;
use rayon::prelude::*;

use crate::evidence::Evidence;
use crate::priors::{PRIORS, constants};

const MOST_STEPS: usize = 30;
/// A step that lowers the cost by less than this ends the fit.
const SETTLED: f64 = 0.02;
const DIFFERENCE: f64 = 1e-3;

/// What is fitted to what.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) evidence: &'a Evidence,
    pub(crate) left_out: &'a str,
    /// A key, and the value at which it is held in every section that has it.
    pub(crate) held: Option<(&'a str, f64)>,
}

pub(crate) struct Fit {
    /// One for each prior.
    pub(crate) values: Vec<f64>,
    /// −2·ln(probability), but for a constant.
    pub(crate) cost: f64,
}

impl Task<'_> {
    fn residuals(&self, values: &[f64]) -> Vec<f64> {
        let mut constants = constants(values);
        if let Some((key, held)) = self.held {
            let classes = chipload_physics::MaterialClass::ALL
                .iter()
                .map(|class| class.name());
            for section in classes.chain(["shared"]) {
                if let Some(value) = constants.get_mut(section, key) {
                    *value = held;
                }
            }
        }
        let of_priors = PRIORS
            .iter()
            .zip(values)
            .map(|(prior, value)| (value / prior.median).ln() / prior.deviation);
        self.evidence
            .residuals(&constants, self.left_out)
            .into_iter()
            .chain(of_priors)
            .collect()
    }

    fn at(&self, values: Vec<f64>) -> Fit {
        let residuals = self.residuals(&values);
        Fit {
            values,
            cost: dot(&residuals, &residuals),
        }
    }

    /// The change in each logarithm that a linear model of the residuals asks for.
    fn step(&self, values: &[f64]) -> Vec<f64> {
        let residuals = self.residuals(values);
        let slopes = |index: usize| {
            let mut moved = values.to_vec();
            moved[index] *= DIFFERENCE.exp();
            self.residuals(&moved)
                .iter()
                .zip(&residuals)
                .map(|(moved, base)| (base - moved) / DIFFERENCE)
                .collect()
        };
        let mut columns: Vec<Vec<f64>> = (0..values.len()).into_par_iter().map(slopes).collect();
        columns.push(residuals);
        let mut basis = Basis::new(columns);
        for index in 0..values.len() {
            basis.add(index);
        }
        basis.coefficients()
    }

    pub(crate) fn solve(&self, start: &[f64]) -> Fit {
        let mut best = self.at(start.to_vec());
        for _ in 0..MOST_STEPS {
            let step = self.step(&best.values);
            let shortened = |share: f64| {
                self.at(best
                    .values
                    .iter()
                    .zip(&step)
                    .map(|(value, step)| value * (share * step).exp())
                    .collect())
            };
            let Some(next) = [1.0, 0.5, 0.2, 0.05]
                .into_iter()
                .map(shortened)
                .find(|next| next.cost < best.cost)
            else {
                break;
            };
            let gain = best.cost - next.cost;
            best = next;
            if gain < SETTLED {
                break;
            }
        }
        best
    }
}

impl Fit {
    pub(crate) fn to_all(evidence: &Evidence) -> Self {
        Task {
            evidence,
            left_out: "",
            held: None,
        }
        .solve(&PRIORS.iter().map(|prior| prior.median).collect::<Vec<_>>())
    }

    /// For each series and each maker, the constants fitted to all the others.
    pub(crate) fn without_each_source(
        &self,
        evidence: &Evidence,
    ) -> HashMap<String, LifeConstants> {
        let without = |left_out: &str| {
            (
                left_out.to_owned(),
                constants(
                    &Task {
                        evidence,
                        left_out,
                        held: None,
                    }
                    .solve(&self.values)
                    .values,
                ),
            )
        };
        evidence.sources().into_par_iter().map(without).collect()
    }
}
