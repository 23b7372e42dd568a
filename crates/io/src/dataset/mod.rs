//! Results over a grid, too many to hold in memory: written and read in blocks, as HDF5 or CSV.
//!
//! A block is whole rows, one after another, each with a number for every
//! [per-row](Storage::PerRow) variable of the [`Schema`].

mod csv;
mod hdf5;
mod schema;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use miette::Diagnostic;

pub use self::csv::{CsvDatasetReader, CsvDatasetWriter, sidecar_path};
pub use hdf5::{Hdf5Reader, Hdf5Writer, is_hdf5};
pub use schema::{Schema, Storage, Variable};

/// Why a file of results cannot be trusted.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum DatasetError {
    #[error("{} is not an HDF5 file, or its start is damaged", path.display())]
    NotHdf5 { path: PathBuf },

    #[error("{} is truncated: it has {bytes} bytes of {expected_bytes}", path.display())]
    #[diagnostic(help("copy it or make it again"))]
    Truncated {
        path: PathBuf,
        bytes: u64,
        expected_bytes: u64,
    },

    #[error("{} is damaged, or was changed after it was written: its checksum is wrong", path.display())]
    #[diagnostic(help("copy it or make it again"))]
    Checksum { path: PathBuf },

    #[error("{} is damaged or cannot be read: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },

    #[error("{} has no column `{name}`", path.display())]
    #[diagnostic(help("{advice}"))]
    UnknownColumn {
        path: PathBuf,
        name: String,
        advice: String,
    },
}

fn unreadable(path: &Path, reason: impl ToString) -> crate::Error {
    let (path, reason) = (path.to_owned(), reason.to_string());
    DatasetError::Unreadable { path, reason }.into()
}

/// Whether `path` is a sweep that matches its checksum, or the record beside such a sweep in CSV.
pub(crate) fn is_whole_sweep(path: &Path) -> bool {
    const SWEEP: crate::StoredKind = crate::StoredKind::new("sweep", u32::MAX);
    let is_record = || {
        sidecar_path(&path.with_extension("")) == path
            && SWEEP.read::<serde_json::Value>(path).is_ok()
    };
    hdf5::is_intact(path).unwrap_or(false)
        || is_record()
        || CsvDatasetReader::open(path, SWEEP).is_ok()
}

/// Whether `path` was a sweep and has been damaged. An edit would have left a well-formed file.
pub(crate) fn is_broken_sweep(path: &Path) -> bool {
    use std::io::{Read, Seek, SeekFrom};
    let ends_in_mid_line = || {
        let (mut file, mut last) = (std::fs::File::open(path)?, [0]);
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last).map(|()| last != *b"\n")
    };
    hdf5::is_damaged(path) || sidecar_path(path).is_file() && ends_in_mid_line().unwrap_or(false)
}

/// The CRC-32 of everything that `input` gives.
pub(crate) fn checksum(mut input: impl std::io::Read) -> std::io::Result<u32> {
    let mut hasher = crc32fast::Hasher::new();
    let mut buffer = vec![0; 1 << 17];
    loop {
        match input.read(&mut buffer)? {
            0 => return Ok(hasher.finalize()),
            count => hasher.update(&buffer[..count]),
        }
    }
}
