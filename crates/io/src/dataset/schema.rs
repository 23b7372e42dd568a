//! What a file of results holds, apart from the numbers of its rows.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The columns and attributes of a file of results.
///
/// Its rows run through every combination of the axes, the last axis fastest.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Schema {
    /// Text that describes the whole file.
    pub attributes: BTreeMap<String, String>,
    /// The columns, in order.
    pub variables: Vec<Variable>,
    /// The rows of the grid that the file holds: all of them, unless it is a shard.
    pub rows: Range<u64>,
}

/// One column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variable {
    /// Its name, such as `vc_m_min`.
    pub name: String,
    /// What it is, in a few words.
    pub description: String,
    /// Its unit; empty for none.
    pub unit: String,
    /// For a column of names, the name of each code from 0 up. Empty for a column of numbers.
    pub labels: Vec<String>,
    /// How its values are held.
    pub storage: Storage,
}

/// How the values of a [`Variable`] are held.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Storage {
    /// An axis of the grid with these levels.
    Axis(Vec<f64>),
    /// An axis of the grid that counts from 0 up to this length.
    Index(u64),
    /// The same in every row.
    Constant(f64),
    /// A value in each row; NaN where there is none.
    PerRow,
}

impl Variable {
    /// A column of numbers.
    pub fn numbers(name: &str, description: &str, unit: &str, storage: Storage) -> Self {
        Self {
            name: name.to_owned(),
            description: description.to_owned(),
            unit: unit.to_owned(),
            labels: Vec::new(),
            storage,
        }
    }

    /// A column of names: an [`Index`](Storage::Index), or at most 256 codes in each row.
    pub fn names(name: &str, description: &str, labels: Vec<String>, storage: Storage) -> Self {
        let numbers = Self::numbers(name, description, "", storage);
        Self { labels, ..numbers }
    }

    /// The number of levels, if it is an axis.
    pub fn axis_length(&self) -> Option<u64> {
        match &self.storage {
            Storage::Axis(levels) => Some(levels.len() as u64),
            Storage::Index(length) => Some(*length),
            Storage::Constant(_) | Storage::PerRow => None,
        }
    }
}

impl Schema {
    /// The schema of the `rows` of a grid.
    pub fn new(
        attributes: BTreeMap<String, String>,
        variables: Vec<Variable>,
        rows: Range<u64>,
    ) -> Self {
        Self {
            attributes,
            variables,
            rows,
        }
    }

    /// The variables that a block holds, in its order.
    pub fn per_row(&self) -> impl Iterator<Item = &Variable> {
        self.variables
            .iter()
            .filter(|variable| variable.storage == Storage::PerRow)
    }

    /// The count of numbers in each row of a block.
    pub fn width(&self) -> usize {
        self.per_row().count()
    }

    /// The count of rows in the whole grid.
    pub fn grid_rows(&self) -> u64 {
        self.variables
            .iter()
            .filter_map(Variable::axis_length)
            .fold(1, u64::saturating_mul)
    }

    /// The value in each row of variable number `index`, unless blocks hold it.
    pub(super) fn implied(&self, index: usize) -> Option<impl Fn(u64) -> f64 + Sync> {
        let variable = &self.variables[index];
        let later_axes = self.variables[index + 1..]
            .iter()
            .filter_map(Variable::axis_length);
        let (stride, length) = (
            later_axes.product::<u64>(),
            variable.axis_length().unwrap_or(1),
        );
        (variable.storage != Storage::PerRow).then_some(move |row: u64| match &variable.storage {
            Storage::Axis(levels) => levels[(row / stride % length) as usize],
            Storage::Constant(value) => *value,
            _ => (row / stride % length) as f64,
        })
    }
}
