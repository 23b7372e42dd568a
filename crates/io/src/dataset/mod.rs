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

/// The CRC-32 of everything that `input` gives.
fn checksum(mut input: impl std::io::Read) -> std::io::Result<u32> {
    let mut hasher = crc32fast::Hasher::new();
    let mut buffer = vec![0; 1 << 17];
    loop {
        match input.read(&mut buffer)? {
            0 => return Ok(hasher.finalize()),
            count => hasher.update(&buffer[..count]),
        }
    }
}
