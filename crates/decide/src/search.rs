//! The box that the optimiser searches, and its coordinates.

use crate::error::{Error, ordered, positive};
use crate::{Check, CuttingData, Limit, Problem, Variable};

/// What the optimiser may change, and between which values.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Search {
    /// The least value of each variable.
    pub low: CuttingData,
    /// The greatest; equal to the least where a variable is held.
    pub high: CuttingData,
}

impl Search {
    /// A search that may change nothing yet.
    pub fn held_at(at: CuttingData) -> Self {
        Self { low: at, high: at }
    }

    /// The same search, with one variable free between two values.
    pub fn vary(self, variable: Variable, low: f64, high: f64) -> Self {
        Self {
            low: self.low.with(variable, low),
            high: self.high.with(variable, high),
        }
    }

    pub(crate) fn validate(&self, problem: &Problem) -> Result<(), Error> {
        for variable in Variable::ALL {
            let (low, high) = (self.low.get(variable), self.high.get(variable));
            positive(variable.name(), low)?;
            positive(variable.name(), high)?;
            ordered(
                (Limit::SearchLow(variable).key(), low),
                ("the range's high end", high),
            )?;
        }
        ordered(
            ("ae", self.high.ae_mm),
            ("the diameter", problem.operation.widest_ae_mm()),
        )?;
        match problem.cantilever {
            Some(tool) => ordered(("ap", self.high.ap_mm), ("stickout", tool.stick_out_mm)),
            None => Ok(()),
        }
    }

    fn free(&self) -> impl Iterator<Item = Variable> {
        Variable::ALL
            .into_iter()
            .filter(|&v| self.low.get(v) < self.high.get(v))
    }

    /// The solver's coordinates of a point: `ln(value/low)` for each free variable.
    pub(crate) fn coordinates(&self, at: &CuttingData) -> Vec<f64> {
        self.free()
            .map(|v| (at.get(v) / self.low.get(v)).ln())
            .collect()
    }

    /// The point at some coordinates. The ends of a range come back exactly as they were given.
    pub(crate) fn point(&self, coordinates: &[f64]) -> CuttingData {
        self.free()
            .zip(coordinates)
            .fold(self.low, |at, (variable, x)| {
                let ends = [self.low.get(variable), self.high.get(variable)];
                let value = ends[0] * x.exp();
                let end = ends
                    .into_iter()
                    .find(|end| (value / end - 1.0).abs() < 1e-12);
                at.with(variable, end.unwrap_or(value))
            })
    }

    /// Both ends of every free range, as limits on a point.
    pub(crate) fn checks(&self, at: &CuttingData) -> Vec<Check> {
        let ends = |v| {
            [
                (Limit::SearchLow(v), self.low),
                (Limit::SearchHigh(v), self.high),
            ]
            .map(|(limit, end)| Check {
                limit,
                value: at.get(v),
                allowed: end.get(v),
            })
        };
        self.free().flat_map(ends).collect()
    }
}
