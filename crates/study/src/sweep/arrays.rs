//! A whole sweep in memory, as arrays.

use chipload_core::Diagnostic;
use chipload_io::Storage;
use ndarray::{ArrayD, ArrayViewD, IxDyn};

use super::{Sweep, SweepError};
use crate::Result;

/// At about 100 bytes a point, the most that is held in memory.
pub(super) const MOST_POINTS: u64 = 20_000_000;

/// The results of a sweep. Every array has one dimension for the grade, and then one for each axis
/// of a full grid, or else one for the points of a sample or a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepArrays {
    /// The names of the grades.
    pub grades: Vec<String>,
    /// The name and the levels of each dimension after the first.
    pub axes: Vec<(String, Vec<f64>)>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    columns: Vec<(String, ArrayD<f64>)>,
}

impl SweepArrays {
    /// The names of the arrays, such as `life_min`. They are the columns of a sweep's file.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str())
    }

    /// The array with this name. A result is NaN wherever `status` is not 0.
    pub fn get(&self, name: &str) -> Option<ArrayViewD<'_, f64>> {
        let found = self.columns.iter().find(|column| column.0 == name);
        found.map(|(_, values)| values.view())
    }
}

impl Sweep {
    /// Computes the whole sweep into memory, with the same bits as [`run`](Self::run) writes. It uses
    /// the current rayon thread pool, and takes at most 20 million points.
    pub fn arrays(&self) -> Result<SweepArrays> {
        if self.points() > MOST_POINTS {
            return Err(SweepError::TooLargeForMemory {
                points: self.points(),
            }
            .into());
        }
        let variables = &self.columns.variables;
        let axis = |variable: &chipload_io::Variable| match &variable.storage {
            Storage::Axis(levels) => Some((variable.name.clone(), levels.clone())),
            Storage::Index(count) => Some((
                variable.name.clone(),
                (0..*count).map(|index| index as f64).collect(),
            )),
            _ => None,
        };
        let mut axes: Vec<(String, Vec<f64>)> = variables.iter().filter_map(axis).collect();
        let shape: Vec<usize> = axes.iter().map(|(_, levels)| levels.len()).collect();
        axes.remove(0);
        let (block, width) = (self.block(0..self.points()), self.columns.width());
        let per_row = variables
            .iter()
            .filter(|variable| variable.storage == Storage::PerRow);
        let columns = per_row.enumerate().map(|(index, variable)| {
            let values = block.iter().skip(index).step_by(width).copied().collect();
            let array = ArrayD::from_shape_vec(IxDyn(&shape), values);
            (
                variable.name.clone(),
                array.expect("a sweep has one row for each point of its axes"),
            )
        });
        Ok(SweepArrays {
            grades: variables[0].labels.clone(),
            axes,
            diagnostics: self.diagnostics(),
            columns: columns.collect(),
        })
    }
}
