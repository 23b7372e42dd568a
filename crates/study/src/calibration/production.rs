//! Tests from production: a tool made so many parts of an NC program.

use std::path::{Path, PathBuf};

use chipload_io::{Column, Ending, Field, Input, Job, Row, Table};

use super::real_cut::{RealCut, RealLife, Trial};
use crate::program::as_steady_test;
use crate::{Result, Setup};

/// The columns `program` and `parts`, and if need be `tool` and `job`.
pub(super) struct Production {
    program: Field,
    parts: Field,
    tool: Option<Field>,
    job: Option<Field>,
}

impl Production {
    /// `None` unless the table counts parts of programs.
    pub(super) fn find(table: &Table) -> Result<Option<Self>> {
        let is_file = |field: &Field| {
            table
                .rows()
                .iter()
                .filter_map(|row| field.text(row))
                .any(|name| name.contains('.') || beside(table, name).is_file())
        };
        let Some(program) = table
            .text_field(&["program", "ncprogram"])
            .filter(|field| table.has(Column::LifeParts) && is_file(field))
        else {
            return Ok(None);
        };
        Ok(Some(Self {
            program,
            parts: table.require(Column::LifeParts)?,
            tool: table.text_field(&["tool", "toolno", "toolnumber"]),
            job: table.text_field(&["job"]),
        }))
    }

    /// The programs and the jobs that the table names.
    pub(super) fn files(&self, table: &Table) -> Vec<PathBuf> {
        let fields = [Some(&self.program), self.job.as_ref()]
            .into_iter()
            .flatten();
        let names = fields.flat_map(|field| table.rows().iter().filter_map(|row| field.text(row)));
        names.map(|name| beside(table, name)).collect()
    }

    /// The test in `row`, if that names a program.
    pub(super) fn test(&self, table: &Table, row: &Row, setup: &Setup) -> Result<Option<RealCut>> {
        let Some(name) = self.program.text(row) else {
            return Ok(None);
        };
        let life = self
            .parts
            .life(row)?
            .ok_or_else(|| self.parts.refuse(row, "the count of parts"))?;
        let number = |field: &Field| {
            field.text(row).map(|text| {
                text.trim_start_matches(['T', 't'])
                    .parse()
                    .map_err(|_| field.refuse(row, "the number of a tool"))
            })
        };
        let tool: Option<u32> = self.tool.as_ref().and_then(number).transpose()?;
        let mut job = self
            .job
            .as_ref()
            .and_then(|field| field.text(row))
            .map_or_else(
                || Ok(setup.job().clone()),
                |path| Job::read(&beside(table, path)),
            )?;
        job.material = job.material.or(setup.job().material.clone());
        if job.grades.is_empty() {
            job.grades.push(setup.simulator().grade().name().to_owned());
        }
        let attached =
            Some(setup.job().input(Path::new(name))).filter(|input| input.path().is_none());
        let (point, time_min, own) = as_steady_test(
            &attached.unwrap_or_else(|| Input::from_path(beside(table, name))),
            &job,
            tool,
            life.minutes,
        )?;
        if (own.simulator().material(), own.simulator().grade())
            != (setup.simulator().material(), setup.simulator().grade())
        {
            return Err(self.program.refuse(row, "a program and a tool with the material and the grade that are being calibrated").into());
        }
        let failure = Some(life.ending)
            .filter(|ending| [Ending::Chipping, Ending::Breakage].contains(ending));
        let life = Some(RealLife {
            time_min,
            finished: life.finished,
            half_worn_min: None,
            failure,
        });
        Ok(Some(RealCut {
            test: tool.map_or(name.to_owned(), |number| format!("{name} T{number}")),
            trial: Trial::Milling { point, life },
            readings: Vec::new(),
        }))
    }
}

fn beside(table: &Table, name: &str) -> PathBuf {
    table.path().parent().unwrap_or(Path::new("")).join(name)
}
