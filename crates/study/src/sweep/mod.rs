//! Sweeps: every point of a job's grid, for every grade, streamed to a file.

mod file;

use std::ops::Range;

use chipload_io::StoredKind;

pub use file::SweepFile;

const KIND: StoredKind = StoredKind::new("sweep", 1);

// Columns.
const GRADE: &str = "grade";

// Attributes.
const JOB: &str = "job";
const FACTORS: &str = "factors";

/// The rows that are computed, written or read at a time.
const BLOCK_ROWS: u64 = 1 << 15;

/// `rows` in consecutive pieces of at most `size`.
fn blocks(rows: Range<u64>, size: u64) -> impl Iterator<Item = Range<u64>> {
    let end = rows.end;
    rows.step_by(size as usize)
        .map(move |start| start..end.min(start + size))
}
