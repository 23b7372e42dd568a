//! The record of the blocks that a running sweep has finished, from which it can resume.
//!
//! The file is a series of records: a length, a CRC-32, and that many bytes. The first says which
//! sweep this is, and each of the others is a block. Whatever follows a torn or damaged record is
//! computed again, so the file never has to be flushed to disk.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use chipload_io::{Error, StoredKind};
use serde::{Deserialize, Serialize};

use super::SweepError;
use crate::Result;

const KIND: StoredKind = StoredKind::new("checkpoint", 1);
/// More than any block, so that a damaged length cannot use up the memory.
const LONGEST_RECORD: u32 = 1 << 28;
const HEAD_BYTES: u32 = 8;

/// What makes two sweeps, or shards, the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(super) fingerprint: String,
    pub(super) shard: String,
}

/// An open checkpoint. It holds a lock, so that no other sweep writes the same output.
pub(super) struct Checkpoint {
    path: PathBuf,
    file: File,
    /// The end of the last record known to be sound.
    end: u64,
    /// Whether there is nothing in the file worth keeping.
    disposable: bool,
}

impl Checkpoint {
    /// Opens or creates the checkpoint of `output`, and changes nothing in it.
    pub(super) fn open(output: &Path) -> Result<Self> {
        // Every name of one file must meet the same lock.
        let mut name = chipload_io::follow_links(output).into_os_string();
        name.push(".resume");
        let path = PathBuf::from(name);
        let opened = chipload_io::create_folder_of(&path).and_then(|()| {
            File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
        });
        let file = opened.map_err(|source| Error::write(output, source))?;
        // Any other failure means a file system with no locks, as on many clusters.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(SweepError::Busy {
                path: output.to_owned(),
            }
            .into());
        }
        let disposable = file.metadata().is_ok_and(|found| found.len() == 0);
        Ok(Self {
            path,
            file,
            end: 0,
            disposable,
        })
    }

    /// Which sweep it records, if any. Call it first.
    pub(super) fn identity(&mut self) -> Result<Option<Identity>> {
        let Some(header) = self.next_record()? else {
            return Ok(None);
        };
        Ok(Some(
            KIND.parse(&String::from_utf8_lossy(&header), &self.path)?
                .body,
        ))
    }

    /// Whether any block follows the identity.
    pub(super) fn has_blocks(&self) -> bool {
        self.file
            .metadata()
            .is_ok_and(|found| found.len() > self.end)
    }

    /// Empties it, to record the sweep with this `identity`.
    pub(super) fn restart(&mut self, identity: &Identity) -> Result<()> {
        (self.end, self.disposable) = (0, true);
        self.drop_the_rest()?;
        self.append_record(KIND.to_json(identity, &()).as_bytes())
    }

    /// The next recorded block. After the last, new ones can be appended.
    pub(super) fn next_block(&mut self) -> Result<Option<Vec<f64>>> {
        let Some(record) = self.next_record()? else {
            return self.drop_the_rest().map(|()| None);
        };
        Ok(Some(
            record
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f64::from_le_bytes(bytes))
                .collect(),
        ))
    }

    pub(super) fn append(&mut self, block: &[f64]) -> Result<()> {
        let bytes: Vec<[u8; 8]> = block.iter().map(|value| value.to_le_bytes()).collect();
        self.append_record(bytes.as_flattened())?;
        self.disposable = false;
        Ok(())
    }

    /// Removes it, once the output is whole.
    pub(super) fn discard(mut self) {
        self.disposable = true;
    }

    fn next_record(&mut self) -> Result<Option<Vec<u8>>> {
        let mut read = |count: u32| {
            let mut bytes = Vec::new();
            let read = (&mut self.file).take(count.into()).read_to_end(&mut bytes);
            read.map(|_| bytes)
                .map_err(|source| Error::read(&self.path, source))
        };
        let head = read(HEAD_BYTES)?;
        let &[length, _] = head.as_chunks().0 else {
            return Ok(None);
        };
        let record = read(u32::from_le_bytes(length).min(LONGEST_RECORD))?;
        if record.is_empty() || head != head_of(&record) {
            return Ok(None);
        }
        self.end += (head.len() + record.len()) as u64;
        Ok(Some(record))
    }

    fn append_record(&mut self, record: &[u8]) -> Result<()> {
        self.end += u64::from(HEAD_BYTES) + record.len() as u64;
        let written = self
            .file
            .write_all(&head_of(record))
            .and_then(|()| self.file.write_all(record));
        self.blame(written)
    }

    fn drop_the_rest(&mut self) -> Result<()> {
        let dropped = self
            .file
            .set_len(self.end)
            .and_then(|()| self.file.seek(SeekFrom::Start(self.end)));
        self.blame(dropped.map(|_| ()))
    }

    fn blame(&self, outcome: io::Result<()>) -> Result<()> {
        Ok(outcome.map_err(|source| Error::write(&self.path, source))?)
    }
}

fn head_of(record: &[u8]) -> Vec<u8> {
    [record.len() as u32, crc32fast::hash(record)]
        .map(u32::to_le_bytes)
        .concat()
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        if self.disposable {
            // One that is left behind does no harm: the next sweep takes it over.
            let _ = fs::remove_file(&self.path);
        }
    }
}
