//! Guards against damaged files, which the library may read as wrong numbers without an error.
//!
//! Every file is held to the length that its superblock states. Ours also end in a seal, past
//! that length, where HDF5 readers do not look: a mark and the CRC-32 of everything before it.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::dataset::{DatasetError, checksum};
use crate::{Error, Result};

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
const MARK: &[u8] = b"chiploadCRC:";
const SEAL_BYTES: u64 = MARK.len() as u64 + 4;

/// Whether `path` should be read as HDF5, by its extension or else by its first bytes.
pub fn is_hdf5(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let start = || File::open(path).and_then(|mut file| read_at(&mut file, 0, 8));
    // Looking into a pipe would take bytes from whoever reads it next.
    extension == "h5"
        || extension == "hdf5"
        || path.is_file() && start().is_ok_and(|bytes| bytes == SIGNATURE)
}

/// Appends the seal to a finished file.
pub(super) fn seal(path: &Path) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).append(true).open(path)?;
    let crc32 = checksum(&file)?;
    file.write_all(&[MARK, &crc32.to_le_bytes()].concat())
}

/// Whether the file has a seal, and matches it.
pub(crate) fn is_intact(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    let sealed_bytes = file.metadata()?.len().saturating_sub(SEAL_BYTES);
    let seal = read_at(&mut file, sealed_bytes, SEAL_BYTES)?;
    let Some(stated) = seal.strip_prefix(MARK) else {
        return Ok(false);
    };
    file.rewind()?;
    Ok(stated == checksum(file.take(sealed_bytes))?.to_le_bytes())
}

/// Whether the file is cut short, or still ends in a seal. A program that edits a file drops the seal.
pub(crate) fn is_damaged(path: &Path) -> bool {
    let end = || {
        read_at(
            &mut File::open(path)?,
            path.metadata()?.len().saturating_sub(SEAL_BYTES),
            SEAL_BYTES,
        )
    };
    end().is_ok_and(|end| end.starts_with(MARK))
        || matches!(
            check_length(path),
            Err(Error::Dataset(DatasetError::Truncated { .. }))
        )
}

/// Refuses a file that is not HDF5, or is shorter than its superblock says.
pub(super) fn check_length(path: &Path) -> Result<()> {
    let failed = |source| Error::read(path, source);
    let mut file = File::open(path).map_err(failed)?;
    let bytes = file.metadata().map_err(failed)?.len();
    let stated = stated_length(&mut file, bytes).map_err(failed)?;
    let path = path.to_owned();
    match stated {
        None => Err(DatasetError::NotHdf5 { path }.into()),
        Some(expected_bytes) if bytes < expected_bytes => Err(DatasetError::Truncated {
            path,
            bytes,
            expected_bytes,
        }
        .into()),
        Some(_) => Ok(()),
    }
}

/// The end-of-file address of the superblock, which stands at byte 0, 512, 1024, 2048 and so on.
fn stated_length(file: &mut File, bytes: u64) -> io::Result<Option<u64>> {
    let places = std::iter::successors(Some(0_u64), |place| Some((2 * place).max(512)));
    for place in places.take_while(|&place| place < bytes) {
        let block = read_at(file, place, 64)?;
        if block.starts_with(SIGNATURE) {
            return Ok(end_of_file_address(&block));
        }
    }
    Ok(None)
}

/// In every version of the superblock it is the third address.
fn end_of_file_address(superblock: &[u8]) -> Option<u64> {
    let (size_at, addresses_at) = match superblock.get(8)? {
        0 => (13, 24),
        1 => (13, 28),
        _ => (9, 12),
    };
    let size = usize::from(*superblock.get(size_at)?);
    let address = superblock.get(addresses_at + 2 * size..addresses_at + 3 * size)?;
    Some(
        address
            .iter()
            .rev()
            .fold(0, |value, &byte| value << 8 | u64::from(byte)),
    )
}

fn read_at(file: &mut File, offset: u64, most_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(most_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}
