//! Results as plain CSV. What CSV cannot hold, a checksum too, is in a JSON file beside it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{DatasetError, Schema, Storage, checksum, unreadable};
use crate::{CsvWriter, Error, PendingFile, Result, StoredKind};

/// How many rows one thread turns into text at a time.
const PIECE_ROWS: usize = 1024;

#[derive(Serialize, Deserialize)]
struct Sidecar {
    bytes: u64,
    /// Of the schema as compact JSON, then the CSV file.
    crc32: u32,
    /// Its attributes are moved to the file's `inputs`.
    schema: Schema,
}

/// The file that describes the CSV file at `path`: `sweep.csv.meta` for `sweep.csv`.
pub fn sidecar_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".meta");
    name.into()
}

/// Writes results as CSV, block by block.
#[derive(Debug)]
pub struct CsvDatasetWriter<'a> {
    file: PendingFile,
    kind: StoredKind,
    schema: &'a Schema,
    next_row: u64,
    bytes: u64,
    hasher: crc32fast::Hasher,
}

impl<'a> CsvDatasetWriter<'a> {
    /// Starts `file` with its header.
    pub fn new(file: PendingFile, kind: StoredKind, schema: &'a Schema) -> Result<Self> {
        let mut writer = Self {
            file,
            kind,
            schema,
            next_row: schema.rows.start,
            bytes: 0,
            hasher: crc32fast::Hasher::new(),
        };
        writer.hasher.update(&schema.to_json());
        let names = schema.variables.iter().map(|variable| &variable.name);
        writer.write(CsvWriter::new(Vec::new(), names).and_then(CsvWriter::finish))?;
        Ok(writer)
    }

    /// Adds the next rows, turning them into text on the current thread pool.
    pub fn append(&mut self, block: &[f64]) -> Result<()> {
        let (schema, first_row) = (self.schema, self.next_row);
        let pieces = block.par_chunks(PIECE_ROWS * schema.width()).enumerate();
        let texts: Vec<_> = pieces
            .map(|(index, piece)| schema.csv_text(first_row + (index * PIECE_ROWS) as u64, piece))
            .collect();
        self.next_row += (block.len() / schema.width()) as u64;
        texts.into_iter().try_for_each(|text| self.write(text))
    }

    fn write(&mut self, text: io::Result<Vec<u8>>) -> Result<()> {
        let written = text.and_then(|text| {
            self.bytes += text.len() as u64;
            self.hasher.update(&text);
            self.file.write_all(&text)
        });
        written.map_err(|source| Error::write(self.file.path(), source))
    }

    /// The CSV file and its [sidecar](sidecar_path), ready to commit.
    pub fn finish(self) -> Result<[PendingFile; 2]> {
        let mut schema = self.schema.clone();
        let inputs = std::mem::take(&mut schema.attributes);
        let (bytes, crc32) = (self.bytes, self.hasher.finalize());
        let text = self.kind.to_json(
            &Sidecar {
                bytes,
                crc32,
                schema,
            },
            &inputs,
        );
        let sidecar = PendingFile::with_contents(&sidecar_path(self.file.path()), text)?;
        Ok([self.file, sidecar])
    }
}

impl Schema {
    fn to_json(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("a schema has only text for keys")
    }

    /// The lines of CSV for a block that starts at `first_row`.
    pub fn csv_text(&self, first_row: u64, block: &[f64]) -> io::Result<Vec<u8>> {
        let implied: Vec<_> = (0..self.variables.len())
            .map(|index| self.implied(index))
            .collect();
        let mut csv = CsvWriter::headless(Vec::with_capacity(24 * block.len()));
        for (row, values) in (first_row..).zip(block.chunks(self.width())) {
            let mut values = values.iter().copied();
            for (variable, implied) in self.variables.iter().zip(&implied) {
                let value = implied.as_ref().map(|at| at(row)).or_else(|| values.next());
                match value.and_then(|code| variable.labels.get(code as usize)) {
                    Some(label) => csv.text(label),
                    None => csv.optional(value),
                };
            }
            csv.end_row()?;
        }
        csv.finish()
    }
}

/// Reads back, bit for bit, what a [`CsvDatasetWriter`] wrote.
#[derive(Debug)]
pub struct CsvDatasetReader {
    path: PathBuf,
    schema: Schema,
    records: csv::Reader<File>,
}

impl CsvDatasetReader {
    /// Opens a CSV file and checks it against its [sidecar](sidecar_path).
    pub fn open(path: &Path, kind: StoredKind) -> Result<Self> {
        let failed = |source| Error::read(path, source);
        let file = File::open(path).map_err(failed)?;
        let stored = kind.read::<Sidecar>(&sidecar_path(path))?;
        let Sidecar {
            bytes: expected_bytes,
            crc32,
            mut schema,
        } = stored.body;
        schema.attributes =
            serde_json::from_value(stored.inputs).map_err(|error| unreadable(path, error))?;
        let (path_buf, bytes) = (path.to_owned(), file.metadata().map_err(failed)?.len());
        if bytes < expected_bytes {
            return Err(DatasetError::Truncated {
                path: path_buf,
                bytes,
                expected_bytes,
            }
            .into());
        }
        if checksum(Read::chain(&schema.to_json()[..], file)).map_err(failed)? != crc32 {
            return Err(DatasetError::Checksum { path: path_buf }.into());
        }
        let records = csv::Reader::from_reader(File::open(path).map_err(failed)?);
        Ok(Self {
            path: path_buf,
            schema,
            records,
        })
    }

    /// What the file holds.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The next `rows` as a block.
    pub fn next_block(&mut self, rows: usize) -> Result<Vec<f64>> {
        let mut block = Vec::new();
        let mut record = csv::StringRecord::new();
        for _ in 0..rows {
            self.records
                .read_record(&mut record)
                .map_err(|error| unreadable(&self.path, error))?;
            let cells = self.schema.variables.iter().zip(&record);
            let stored = cells.filter(|(variable, _)| variable.storage == Storage::PerRow);
            block.extend(stored.filter_map(|(variable, cell)| {
                match variable.labels.iter().position(|label| label == cell) {
                    Some(code) => Some(code as f64),
                    None if cell.is_empty() => Some(f64::NAN),
                    None => cell.parse().ok(),
                }
            }));
        }
        if block.len() != rows * self.schema.width() {
            return Err(unreadable(
                &self.path,
                "its rows are not those that its .meta file describes",
            ));
        }
        Ok(block)
    }
}
