//! The checksums of the plain tables that were written to a folder, which have no place for their own.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::dataset::checksum;

const LEDGER: &str = ".chipload-outputs";

fn entry(path: &Path, kind: &str) -> io::Result<String> {
    let file = File::open(path)?;
    Ok(format!(
        "{:08x} {} {kind}",
        checksum(&file)?,
        file.metadata()?.len()
    ))
}

fn holds(beside: &Path, entry: &str) -> bool {
    fs::read_to_string(beside.with_file_name(LEDGER))
        .is_ok_and(|text| text.lines().any(|line| line == entry))
}

/// Lines are only ever added, each in one write, so commands may run side by side.
pub(super) fn record(path: &Path, kind: &str) -> io::Result<()> {
    let entry = entry(path, kind)?;
    if !holds(path, &entry) {
        let ledger = File::options()
            .create(true)
            .append(true)
            .open(path.with_file_name(LEDGER));
        // Another user's ledger may be closed to us. The table is then merely kept from being replaced.
        let _ = ledger.and_then(|mut ledger| ledger.write_all((entry + "\n").as_bytes()));
    }
    Ok(())
}

pub(super) fn lists(path: &Path, kind: &str) -> bool {
    entry(path, kind).is_ok_and(|entry| holds(path, &entry))
}
