//! Reading a sweep back from HDF5, by column and in blocks.

use std::ops::Range;
use std::path::Path;

use chipload_io::{Hdf5Reader, Job, Variable};

use super::{BLOCK_ROWS, FACTORS, KIND, MATERIAL, RESOLVED_JOB, blocks};
use crate::Result;

/// A sweep in HDF5, or another program's HDF5 file of equally long columns.
///
/// ```no_run
/// let file = chipload_study::SweepFile::open("sweep.h5".as_ref())?;
/// for rows in file.blocks(Some(0)) {
///     let lives = file.read("life_min", rows)?;
///     println!("{} lives", lives.iter().filter(|life| life.is_finite()).count());
/// }
/// # Ok::<(), chipload_study::Error>(())
/// ```
pub struct SweepFile(Hdf5Reader);

impl SweepFile {
    /// Opens a file, refusing one that is truncated, damaged or of a newer format.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self(Hdf5Reader::open(path, KIND)?))
    }

    /// The count of rows, whatever their status.
    pub fn points(&self) -> u64 {
        let rows = &self.0.schema().rows;
        rows.end - rows.start
    }

    /// Every column: axes, constants and results.
    pub fn columns(&self) -> &[Variable] {
        &self.0.schema().variables
    }

    /// The column called `name`; the error suggests the nearest.
    pub fn column(&self, name: &str) -> Result<&Variable> {
        Ok(&self.columns()[self.0.find(name)?])
    }

    /// The columns that the job varied, in the order written. Empty for another program's file.
    pub fn factors(&self) -> Vec<&str> {
        self.attribute(FACTORS)
            .unwrap_or_default()
            .split_whitespace()
            .collect()
    }

    /// The names of the grades. Empty for another program's file.
    pub fn grades(&self) -> &[String] {
        self.column(super::GRADE).map_or(&[], |grade| &grade.labels)
    }

    /// The job that made it, if it says: the cards by name, `[tool]` with any tool file merged in,
    /// `[cut]` and `[grid]`. The job as written, and the calibration, are [attributes](Self::attribute).
    pub fn job(&self) -> Result<Option<Job>> {
        let Some(text) = self.attribute(RESOLVED_JOB) else {
            return Ok(None);
        };
        let mut job = Job::parse(text, self.0.path())?;
        job.material = self.attribute(MATERIAL).map(str::to_owned);
        job.grades = self.grades().to_vec();
        job.calibration = None;
        Ok(Some(job))
    }

    /// A stored input, such as `material` or `calibration`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.0.schema().attributes.get(name).map(String::as_str)
    }

    /// The rows of one of the [grades](Self::grades), or of all, in blocks of a size fit to read.
    pub fn blocks(&self, grade: Option<usize>) -> impl Iterator<Item = Range<u64>> + use<> {
        let schema = self.0.schema();
        let mut rows = schema.rows.clone();
        if let Some(grade) = grade.filter(|_| self.attribute(RESOLVED_JOB).is_some()) {
            let per_grade = schema.grid_rows() / self.grades().len().max(1) as u64;
            let start = grade as u64 * per_grade;
            rows = rows.start.max(start)..rows.end.min(start + per_grade);
        }
        blocks(rows, BLOCK_ROWS)
    }

    /// The values of a column in one of the [blocks](Self::blocks).
    ///
    /// A result is NaN where the status is not `ok`. A column of names gives their numbers.
    pub fn read(&self, name: &str, rows: Range<u64>) -> Result<Vec<f64>> {
        Ok(self.0.column(self.0.find(name)?, rows)?)
    }
}
