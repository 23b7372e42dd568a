//! A finished sweep or shard in either format, read back whole.

use std::path::Path;

use chipload_io::{CsvDatasetReader, Hdf5Reader, Schema, is_hdf5, sidecar_path};

use super::checkpoint::Identity;
use super::{BLOCK_ROWS, FINGERPRINT, KIND, SHARD, Shard, SweepError, blocks};
use crate::Result;

/// A file that has passed its checksum.
pub(super) struct Part {
    pub(super) schema: Schema,
    pub(super) identity: Identity,
    pub(super) shard: Shard,
    reader: Reader,
}

enum Reader {
    Hdf5(Hdf5Reader),
    Csv(CsvDatasetReader),
}

impl Part {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let not_a_shard = || SweepError::NotAShard {
            path: path.to_owned(),
        };
        let (schema, reader) = if is_hdf5(path) {
            let reader = Hdf5Reader::open(path, KIND)?;
            if !reader.is_sealed() {
                return Err(not_a_shard().into());
            }
            (reader.schema().clone(), Reader::Hdf5(reader))
        } else if path.exists() && !sidecar_path(path).exists() {
            return Err(not_a_shard().into());
        } else {
            let reader = CsvDatasetReader::open(path, KIND)?;
            (reader.schema().clone(), Reader::Csv(reader))
        };
        let fingerprint = schema
            .attributes
            .get(FINGERPRINT)
            .ok_or_else(not_a_shard)?
            .clone();
        let shard = schema
            .attributes
            .get(SHARD)
            .map_or(Ok(Shard::WHOLE), |shard| shard.parse())?;
        let identity = Identity {
            fingerprint,
            shard: shard.to_string(),
        };
        Ok(Self {
            schema,
            identity,
            shard,
            reader,
        })
    }

    /// Gives each block in turn to `take`.
    pub(super) fn read(mut self, mut take: impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
        blocks(self.schema.rows, BLOCK_ROWS).try_for_each(|rows| {
            take(&match &mut self.reader {
                Reader::Hdf5(reader) => reader.block(rows)?,
                Reader::Csv(reader) => reader.next_block((rows.end - rows.start) as usize)?,
            })
        })
    }
}
