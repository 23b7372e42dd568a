//! What a sweep or a virtual series records of how it was made.

use std::path::Path;

use chipload_io::{CsvDatasetReader, Job, Parameter, Table, sidecar_path};

use super::{Conditions, DataError};
use crate::sweep::{FACTORS, KIND, MATERIAL, RESOLVED_JOB};
use crate::{Result, SweepFile};

/// The job behind a sweep.
pub(super) struct Origin {
    /// What the job held fixed.
    pub(super) conditions: Conditions,
    /// The columns that it varied.
    pub(super) factors: Vec<String>,
    pub(super) calibrated: bool,
}

impl Origin {
    /// `None` for another program's file.
    pub(super) fn of_hdf5(path: &Path, file: &SweepFile) -> Result<Option<Self>> {
        Self::new(path, |name| file.attribute(name))
    }

    /// `None` for a table with no record beside it. A file that has one must still match it.
    pub(super) fn of_table(path: &Path) -> Result<Option<Self>> {
        let record = sidecar_path(path);
        if !record.is_file() {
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
pub(crate) fn series_calibrated(table: &Table) -> Option<bool> {
    let source = table.field(SOURCE_COLUMN).ok()?;
    let has = |calibrated: &bool| {
        table
            .rows()
            .iter()
            .any(|row| source.text(row) == Some(source_label(*calibrated)))
    };
    [false, true].into_iter().find(has)
}

/// What must be said with every answer of a model that was fitted to the simulator.
pub(super) fn simulated_caution(calibrated: bool) -> String {
    let state = if calibrated {
        "the calibrated simulator"
    } else {
        "a simulator that was not calibrated, so absolute life is only an estimate"
    };
    format!(
        "the data is from {state}; the model's errors are against that \
         simulator, not against real cuts"
    )
}
