//! What a sweep or a virtual series records of how it was made.

use std::path::Path;

use chipload_core::{Code, Diagnostic};
use chipload_io::{
    Column, CsvDatasetReader, Input, Job, Parameter, Row, Table, TableOptions, TableStream,
    sidecar_path,
};

use super::{Conditions, DataError};
use crate::sweep::{FACTORS, KIND, MATERIAL, RESOLVED_JOB, SHARD};
use crate::{Result, SweepFile};

/// The job behind a sweep.
pub(super) struct Origin {
    /// What the job held fixed.
    pub(super) conditions: Conditions,
    /// The columns that it varied.
    pub(super) factors: Vec<String>,
    pub(super) calibrated: bool,
    /// The warning that the file is only a shard of the sweep.
    pub(super) partial: Option<Diagnostic>,
}

impl Origin {
    /// `None` for another program's file.
    pub(super) fn of_hdf5(path: &Path, file: &SweepFile) -> Result<Option<Self>> {
        Self::new(path, |name| file.attribute(name))
    }

    /// Reads the record that stands beside a sweep's table, and checks that it matches. `None` if there is no
    /// record.
    pub(super) fn of_table(input: &Input) -> Result<Option<Self>> {
        let (path, record) = (input.name(), sidecar_path(input.name()));
        if input.path().is_none() || !record.is_file() {
            return Ok(None);
        }
        let file = CsvDatasetReader::open(path, KIND).map_err(|cause| DataError::ChangedSweep {
            record,
            cause: Box::new(cause),
        })?;
        Self::new(path, |name| {
            file.schema().attributes.get(name).map(String::as_str)
        })
    }

    fn new<'a>(path: &Path, attribute: impl Fn(&str) -> Option<&'a str>) -> Result<Option<Self>> {
        let Some(job) = attribute(RESOLVED_JOB) else {
            return Ok(None);
        };
        let factors: Vec<String> = attribute(FACTORS)
            .unwrap_or_default()
            .split_whitespace()
            .map(str::to_owned)
            .collect();
        let mut conditions = Conditions::of_job(&Job::parse(job, path)?);
        (conditions.grade, conditions.material) = (None, attribute(MATERIAL).map(str::to_owned));
        factors
            .iter()
            .filter_map(|factor| Parameter::named(factor))
            .for_each(|varied| conditions.parameters.clear(varied));
        Ok(Some(Self {
            conditions,
            factors,
            calibrated: attribute("calibration").is_some(),
            partial: attribute(SHARD).map(|shard| {
                Code::PartOfSweep.says(format!(
                    "{} is only shard {shard} of its sweep: `chipload merge` joins them",
                    path.display()
                ))
            }),
        }))
    }
}

/// The column in which a virtual series says that it is one.
pub(crate) const SOURCE_COLUMN: &str = "source";

/// What that column holds.
pub(crate) fn source_label(calibrated: bool) -> &'static str {
    if calibrated {
        "calibrated simulator"
    } else {
        "uncalibrated simulator"
    }
}

/// Whether the simulator behind a virtual series was calibrated; `None` for any other table.
pub(super) fn series_calibrated(table: &Table) -> Option<bool> {
    let source = table.field(SOURCE_COLUMN).ok()?;
    let has = |calibrated: &bool| {
        table
            .rows()
            .iter()
            .any(|row| source.text(row) == Some(source_label(*calibrated)))
    };
    [false, true].into_iter().find(has)
}

/// Whether `table` has the columns of a sweep, with or without its record.
pub(super) fn is_sweep(table: &Table) -> bool {
    [
        Column::Status,
        Column::He,
        Column::Life,
        Column::ContactLife,
    ]
    .into_iter()
    .all(|column| table.has(column))
}

/// Whether a simulator made any row of `table`.
pub(crate) fn has_virtual_rows(table: &Table) -> bool {
    is_sweep(table) || series_calibrated(table).is_some()
}

/// True if the file at `path` is a table of real measurements of life, wear or load.
pub fn holds_measurements(path: &Path) -> bool {
    let measurements = |stream: TableStream| {
        let table = stream.head();
        let results = [
            Column::Life,
            Column::Wear,
            Column::Torque,
            Column::Power,
            Column::CuttingForce,
        ];
        let mut fields: Vec<_> = results
            .into_iter()
            .filter_map(|column| table.find(column).ok()?)
            .collect();
        fields.extend(table.wear_fields().unwrap_or_default());
        let source = table.field(SOURCE_COLUMN).ok();
        let is_measured = |row: &Row| {
            let origin = source.as_ref().and_then(|source| source.text(row));
            fields.iter().any(|field| field.text(row).is_some())
                && ![false, true]
                    .map(|calibrated| Some(source_label(calibrated)))
                    .contains(&origin)
        };
        !is_sweep(table) && table.rows().iter().any(is_measured)
    };
    path.is_file() && TableStream::open(path, &TableOptions::default()).is_ok_and(measurements)
}

/// The warning that goes with every answer of a model that was fitted to the simulator.
pub(super) fn simulated_caution(calibrated: bool) -> Diagnostic {
    let state = if calibrated {
        "the calibrated simulator"
    } else {
        "a simulator that was not calibrated, so absolute life is only an estimate"
    };
    Code::VirtualTests.says(format!(
        "the data is from {state}; the model's errors are against that \
         simulator, not against real cuts"
    ))
}
