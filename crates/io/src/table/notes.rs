//! The record of how a table was read, for the user to check.

use std::sync::{Mutex, MutexGuard, PoisonError};

use chipload_core::{Code, Diagnostic};

use super::{Column, Row};

/// How many lines are listed for each reason, and how many reasons: memory stays flat.
const LISTED: usize = 10;
const REASONS: usize = 50;

#[derive(Debug, Default)]
pub(super) struct Notes {
    /// What was taken from which column, by the column's index.
    taken: Vec<(usize, String)>,
    remarks: Vec<Remark>,
    /// Columns that the table lacks, and for which values from elsewhere stand in.
    pub(super) absent: Vec<Column>,
    /// Whether the workbook keeps its cell formats from us.
    pub(super) lacks_formats: bool,
    /// The first lines below the header that hold only text.
    pub(super) titles: Vec<Row>,
}

/// One thing to say of some lines.
#[derive(Debug)]
struct Remark {
    is_left_out: bool,
    reason: String,
    first_lines: Vec<u64>,
    count: u64,
}

impl Notes {
    pub(super) fn take(&mut self, index: usize, note: String) {
        if let Err(place) = self.taken.binary_search_by_key(&index, |taken| taken.0) {
            self.taken.insert(place, (index, note));
        }
    }

    pub(super) fn is_taken(&self, index: usize) -> bool {
        self.taken.iter().any(|taken| taken.0 == index)
    }

    pub(super) fn keep_title(&mut self, row: &Row) {
        if self.titles.len() < LISTED {
            self.titles.push(row.clone());
        }
    }

    pub(super) fn leave_out(&mut self, line: u64, reason: &str) {
        self.remark(line, reason, true);
    }

    pub(super) fn remark(&mut self, line: u64, reason: &str, is_left_out: bool) {
        let find = |reason: &str| self.remarks.iter().position(|group| group.reason == reason);
        let reason = if self.remarks.len() >= REASONS && find(reason).is_none() {
            "other reasons"
        } else {
            reason
        };
        let index = find(reason).unwrap_or_else(|| {
            self.remarks.push(Remark {
                is_left_out,
                reason: reason.to_owned(),
                first_lines: Vec::new(),
                count: 0,
            });
            self.remarks.len() - 1
        });
        let group = &mut self.remarks[index];
        if !group.first_lines.contains(&line) {
            group.count += 1;
            if group.first_lines.len() < LISTED {
                group.first_lines.push(line);
            }
        }
    }

    pub(super) fn taken(&self) -> impl Iterator<Item = String> {
        self.taken.iter().map(|(_, note)| note.clone())
    }

    pub(super) fn remarks(&self) -> impl Iterator<Item = Diagnostic> {
        self.remarks.iter().map(|group| {
            let lines: Vec<String> = group.first_lines.iter().map(u64::to_string).collect();
            let noun = if group.count == 1 { "line" } else { "lines" };
            let more = match group.count - lines.len() as u64 {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            let (code, action) = if group.is_left_out {
                (Code::RowsLeftOut, "left out")
            } else {
                (Code::RowsInDoubt, "check")
            };
            code.says(format!(
                "{action} {noun} {}{more}: {}",
                lines.join(", "),
                group.reason
            ))
        })
    }
}

pub(super) fn lock(notes: &Mutex<Notes>) -> MutexGuard<'_, Notes> {
    notes.lock().unwrap_or_else(PoisonError::into_inner)
}
