//! The files that the blocks of a sweep go to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use chipload_core::{Code, Diagnostic};
use chipload_io::{CsvDatasetWriter, Hdf5Writer, PendingFile, Schema};
use rayon::ThreadPool;
use serde::Serialize;

use super::{KIND, STATUS, Sweep, SweepError};
use crate::{DefaultUsed, Result, Warned};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Hdf5,
    Csv,
}

impl Format {
    pub(super) fn of(path: &Path) -> Result<Self> {
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("h5" | "hdf5") => Ok(Self::Hdf5),
            Some("csv") => Ok(Self::Csv),
            _ => Err(SweepError::UnknownFormat {
                path: path.to_owned(),
            }
            .into()),
        }
    }
}

/// What a sweep or a merge wrote.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepSummary {
    /// The files.
    pub files: Vec<PathBuf>,
    /// The count of rows.
    pub points: u64,
    /// The count of rows whose status is `ok`.
    pub feasible_points: u64,
    /// The count of rows with each status that occurs.
    pub statuses: BTreeMap<String, u64>,
    /// The count of rows that an earlier run had computed.
    pub resumed_points: u64,
    /// The defaults that were used. A merge has none.
    pub defaults: Vec<DefaultUsed>,
    /// How the table of points was read, if there is one.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

impl SweepSummary {
    /// Adds what only `sweep` knows, `diagnostics`, and one more if no point has a result.
    pub(super) fn of(mut self, sweep: &Sweep, diagnostics: Vec<Diagnostic>) -> Self {
        (self.defaults, self.notes) = (sweep.defaults(), sweep.notes().to_vec());
        let is_empty = self.feasible_points == 0 && self.points > 0;
        self.warn(diagnostics);
        self.warn(
            is_empty.then(|| Code::NoResult.says("no point has a result: the statuses say why")),
        );
        self
    }
}

/// Counts the statuses of the rows that pass.
pub(super) struct Tally<'a> {
    schema: &'a Schema,
    counts: [u64; 256],
}

impl<'a> Tally<'a> {
    pub(super) fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            counts: [0; 256],
        }
    }

    /// Counts a block, and gives its number of rows.
    pub(super) fn add(&mut self, block: &[f64]) -> u64 {
        let place = self
            .schema
            .per_row()
            .position(|variable| variable.name == STATUS);
        let rows = block.chunks_exact(self.schema.width());
        for code in rows.clone().filter_map(|row| Some(row[place?] as u8)) {
            self.counts[usize::from(code)] += 1;
        }
        rows.len() as u64
    }

    pub(super) fn summary(&self, files: Vec<PathBuf>) -> SweepSummary {
        let status = self
            .schema
            .per_row()
            .filter(|variable| variable.name == STATUS);
        let counts = status
            .flat_map(|status| status.labels.iter().cloned())
            .zip(self.counts);
        SweepSummary {
            files,
            points: self.counts.iter().sum(),
            feasible_points: self.counts[0],
            statuses: counts.filter(|(_, count)| *count > 0).collect(),
            resumed_points: 0,
            defaults: Vec::new(),
            notes: Vec::new(),
            diagnostics: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

/// Every output of one sweep.
pub(super) struct Outputs<'a> {
    paths: Vec<PathBuf>,
    hdf5: Vec<Hdf5Writer>,
    csv: Vec<CsvDatasetWriter<'a>>,
    tally: Tally<'a>,
    pool: &'a ThreadPool,
}

impl<'a> Outputs<'a> {
    pub(super) fn new(
        files: Vec<PendingFile>,
        schema: &'a Schema,
        pool: &'a ThreadPool,
    ) -> Result<Self> {
        let paths = files.iter().map(|file| file.path().to_owned()).collect();
        let (mut hdf5, mut csv) = (Vec::new(), Vec::new());
        for file in files {
            match Format::of(file.path())? {
                Format::Hdf5 => hdf5.push(Hdf5Writer::new(file, KIND, schema)?),
                Format::Csv => csv.push(CsvDatasetWriter::new(file, KIND, schema)?),
            }
        }
        Ok(Self {
            paths,
            hdf5,
            csv,
            tally: Tally::new(schema),
            pool,
        })
    }

    /// Adds a block, and gives its number of rows.
    pub(super) fn append(&mut self, block: &[f64]) -> Result<u64> {
        for writer in &mut self.hdf5 {
            writer.append(block)?;
        }
        for writer in &mut self.csv {
            self.pool.install(|| writer.append(block))?;
        }
        Ok(self.tally.add(block))
    }

    /// The files, whole but not yet committed: HDF5 first.
    pub(super) fn finish(self) -> Result<(SweepSummary, Vec<PendingFile>)> {
        let mut files = Vec::new();
        for writer in self.hdf5 {
            files.push(writer.finish()?);
        }
        for writer in self.csv {
            files.extend(writer.finish()?);
        }
        Ok((self.tally.summary(self.paths), files))
    }
}

crate::warned::warned!(SweepSummary);
