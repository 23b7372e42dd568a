//! What a table's `material` and `grade` columns mean for the cards in use.

use chipload_core::{Code, Diagnostic};
use chipload_io::{Column, Job, Table};
use chipload_physics::Simulator;

use super::CalibrationError;
use crate::setup::{grade_card, material_card};
use crate::{Conditions, Result};

/// The different entries of a column, in order of appearance; no more than a message can list.
fn distinct(table: &Table, column: Column) -> Result<Vec<String>> {
    let mut labels: Vec<String> = Vec::new();
    if let Some(field) = table.find(column)? {
        for label in table.rows().iter().filter_map(|row| field.text(row)) {
            if labels.len() < 20 && !labels.iter().any(|known| known.eq_ignore_ascii_case(label)) {
                labels.push(label.to_owned());
            }
        }
    }
    Ok(labels)
}

/// The materials and grades that a table names.
pub(super) struct Labels {
    materials: Vec<String>,
    grades: Vec<String>,
}

impl Labels {
    pub(super) fn of(table: &Table) -> Result<Self> {
        Ok(Self {
            materials: distinct(table, Column::Material)?,
            grades: distinct(table, Column::Grade)?,
        })
    }

    /// A column that names one built-in card throughout overrides the job, unless the job has a
    /// card of the user's own. Returns a warning for each card replaced.
    pub(super) fn override_job(&self, job: &mut Job) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut choose = |kind: &str,
                          labels: &[String],
                          named: &[String],
                          built_in: fn(&str) -> Option<String>| {
            let [label] = labels else { return None };
            let card = built_in(label)?;
            let named: Vec<String> = named
                .iter()
                .map(|name| built_in(name))
                .collect::<Option<_>>()?;
            if !named.is_empty() && !named.contains(&card) {
                diagnostics.push(Code::InputNotUsed.says(format!(
                    "the table's {kind}, {card}, is used in place of {}",
                    named.join(", ")
                )));
            }
            Some(card)
        };
        job.material = choose(
            "material",
            &self.materials,
            job.material.as_slice(),
            material_card,
        )
        .or(job.material.take());
        if let Some(card) = choose("grade", &self.grades, &job.grades, grade_card) {
            job.grades = vec![card];
        }
        diagnostics
    }

    /// Refuses a table of several materials or grades in which none is the simulator's.
    pub(super) fn check(&self, simulator: &Simulator) -> Result<(), CalibrationError> {
        let (material, grade) = (simulator.material(), simulator.grade());
        let mixed = |kind, found: &[String]| CalibrationError::MixedCards {
            kind,
            found: found.join(", "),
        };
        if self.materials.len() > 1
            && !self
                .materials
                .iter()
                .any(|label| material.answers_to(label))
        {
            Err(mixed("material", &self.materials))
        } else if self.grades.len() > 1 && !self.grades.iter().any(|label| grade.answers_to(label))
        {
            Err(mixed("grade", &self.grades))
        } else {
            Ok(())
        }
    }

    /// True if the test was made with the simulator's material and grade. If the table names only one of
    /// each, every test counts.
    pub(super) fn admit(&self, simulator: &Simulator, test: &Conditions) -> bool {
        (self.materials.len() < 2
            || test
                .material
                .as_deref()
                .is_some_and(|label| simulator.material().answers_to(label)))
            && (self.grades.len() < 2
                || test
                    .grade
                    .as_deref()
                    .is_some_and(|label| simulator.grade().answers_to(label)))
    }
}
