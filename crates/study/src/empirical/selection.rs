//! Which rows of a file go into one model.

use std::path::Path;

use chipload_core::{Code, Diagnostic};
use chipload_io::{Column, Field, Parameter, Row, Table};

use super::DataError;
use crate::Result;

/// The name that pools every grade, or every material.
const ALL: &str = "all";
/// No more names than this are remembered for a message.
const LISTED: usize = 12;
/// A value typed to four figures picks out its level of a grid.
const SAME_VALUE: f64 = 1e-3;

/// Chooses the rows of a file that go into one model. Rows of several grades or materials are mixed only on
/// request.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The grade to keep, or `all`.
    pub grade: Option<String>,
    /// The material to keep, or `all`.
    pub material: Option<String>,
    /// Keeps only the rows with these values.
    pub only: Vec<(Parameter, f64)>,
}

pub(super) fn is_wanted(value: f64, wanted: f64) -> bool {
    (value - wanted).abs() <= SAME_VALUE * wanted.abs()
}

/// Follows the names in a column of grades or materials.
pub(super) struct Names {
    what: &'static str,
    wanted: Option<String>,
    found: Vec<String>,
    matched: Option<String>,
}

pub(super) fn same_name(a: &str, b: &str) -> bool {
    let letters = |name| {
        str::chars(name)
            .filter(|letter| !matches!(letter, ' ' | '-' | '_'))
            .flat_map(char::to_lowercase)
    };
    a == b || letters(a).eq(letters(b))
}

impl Names {
    pub(super) fn new(what: &'static str, wanted: &Option<String>) -> Self {
        Self {
            what,
            wanted: wanted.clone(),
            found: Vec::new(),
            matched: None,
        }
    }

    fn pools(&self) -> bool {
        self.wanted
            .as_ref()
            .is_some_and(|wanted| same_name(wanted, ALL))
    }

    /// Whether a row with this name is wanted.
    pub(super) fn admits(&mut self, name: &str) -> bool {
        if self.found.len() < LISTED && !self.found.iter().any(|found| same_name(found, name)) {
            self.found.push(name.to_owned());
        }
        let admitted = self.pools()
            || self
                .wanted
                .as_ref()
                .is_none_or(|wanted| same_name(wanted, name));
        if admitted && self.matched.is_none() {
            self.matched = Some(name.to_owned());
        }
        admitted
    }

    /// The name that all chosen rows share. If they have several, there is none, and a warning is added.
    pub(super) fn settle(
        &self,
        path: &Path,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<String>, DataError> {
        let (what, path, found) = (self.what, path.to_owned(), self.found.clone());
        match &self.wanted {
            None if found.len() > 1 => Err(DataError::Mixed { path, what, found }),
            Some(_) if self.pools() && found.len() > 1 => {
                diagnostics.push(Code::MixedTests.says(format!(
                    "one model is fitted to every {what} together: {}",
                    found.join(", ")
                )));
                Ok(None)
            }
            Some(wanted) if self.matched.is_none() && !found.is_empty() => {
                Err(DataError::NoSuchLabel {
                    path,
                    what,
                    wanted: wanted.clone(),
                    found,
                })
            }
            _ => Ok(self
                .matched
                .clone()
                .or(self.wanted.clone().filter(|_| !self.pools()))),
        }
    }
}

/// What reading a file has to tell, besides its rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub(super) grade: Option<String>,
    pub(super) material: Option<String>,
    /// Present if the rows were simulated.
    pub(super) calibrated: Option<bool>,
    pub(super) notes: Vec<String>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// A [`Selection`] applied to the rows of a table.
pub(super) struct RowFilter {
    /// For grade and material: the column, and its last entry, which a blank cell continues.
    names: [(Names, Option<Field>, String); 2],
    only: Vec<(Field, f64)>,
}

impl RowFilter {
    pub(super) fn new(table: &Table, selection: &Selection) -> Result<Self> {
        let follow = |column: Column, wanted| {
            table.find(column).map(|field| {
                (
                    Names::new(column.key(), wanted),
                    field,
                    "(blank)".to_owned(),
                )
            })
        };
        let only = selection.only.iter().map(|&(parameter, value)| {
            Ok((table.as_setting(table.field(parameter.column())?), value))
        });
        Ok(Self {
            names: [
                follow(Column::Grade, &selection.grade)?,
                follow(Column::Material, &selection.material)?,
            ],
            only: only.collect::<Result<_>>()?,
        })
    }

    pub(super) fn admits(&mut self, row: &Row) -> Result<bool> {
        for (field, wanted) in &self.only {
            if !field
                .number(row)?
                .is_some_and(|value| is_wanted(value, *wanted))
            {
                return Ok(false);
            }
        }
        // Grades are looked for only among the rows of the wanted material.
        Ok(self.names.iter_mut().rev().all(|(names, field, last)| {
            field.as_ref().is_none_or(|field| {
                field.text(row).inspect(|name| (*name).clone_into(last));
                names.admits(last)
            })
        }))
    }

    pub(super) fn finish(self, table: &Table) -> Result<Provenance> {
        let mut diagnostics = table.diagnostics();
        let material = self.names[1].0.settle(table.path(), &mut diagnostics)?;
        let grade = self.names[0].0.settle(table.path(), &mut diagnostics)?;
        Ok(Provenance {
            grade,
            material,
            calibrated: None,
            notes: table.notes(),
            diagnostics,
        })
    }
}
