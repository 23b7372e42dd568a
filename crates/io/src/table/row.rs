//! One row of cells, and what a cell looks like before its column is known.

use crate::units::{is_unit, split_number};
use crate::{DecimalMark, UnitError};

pub(super) const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];
const MISSING: [&str; 13] = [
    "", "-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "?",
];

const DITTO: [&str; 11] = [
    "\"",
    "''",
    "〃",
    "”",
    "-\"-",
    "-//-",
    "ditto",
    "do.",
    "dto.",
    "same",
    "same as above",
];

/// One row of a table. A [`Field`](super::Field) reads its values.
#[derive(Clone, Debug, Default)]
pub struct Row {
    line: u64,
    number: usize,
    /// The cells, end to end.
    text: String,
    ends: Vec<usize>,
    /// For each blank cell under a filled one: its column, and the last text above it.
    above: Vec<(usize, String)>,
}

impl Row {
    pub(super) fn new<S: AsRef<str>>(line: u64, cells: impl IntoIterator<Item = S>) -> Self {
        let mut row = Self {
            line,
            ..Self::default()
        };
        cells.into_iter().for_each(|cell| row.push(cell.as_ref()));
        row
    }

    /// The line of the file, or the row of the sheet, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Its place among the rows of data, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    pub(super) fn restart(&mut self, line: u64) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
        self.above.clear();
    }

    /// Puts `text` in place of the cell at `index`, and makes the row longer if need be.
    pub(super) fn set(&mut self, index: usize, text: &str) {
        while self.len() < index {
            self.push("");
        }
        if self.len() == index {
            return self.push(text);
        }
        let (end, old_len) = (self.ends[index], self.cell(index).len());
        self.text.replace_range(end - old_len..end, text);
        self.ends[index..]
            .iter_mut()
            .for_each(|end| *end = *end - old_len + text.len());
    }

    /// The last text above the cell at `index`, if that is blank and the column's first cell is not.
    pub(super) fn above(&self, index: usize) -> Option<&str> {
        let place = self
            .above
            .binary_search_by_key(&index, |above| above.0)
            .ok()?;
        Some(&self.above[place].1)
    }

    /// Resolves ditto marks, and notes what stands above each blank cell. `first` is the first row of data.
    pub(super) fn follow(&mut self, before: &Self, first: &Self) {
        self.number = before.number + 1;
        for index in 0..before.len().max(first.len()) {
            let (cell, above) = (
                self.cell(index),
                before.above(index).unwrap_or(before.cell(index)),
            );
            if cell.is_empty() && !first.cell(index).is_empty() && !is_missing(above) {
                self.above.push((index, above.to_owned()));
            } else if !cell.starts_with(|c: char| c.is_ascii_digit())
                && DITTO.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
            {
                self.set(index, above);
            }
        }
    }

    pub(super) fn push(&mut self, cell: &str) {
        let invisible =
            |c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&c);
        self.text.push_str(cell.trim_matches(invisible));
        self.ends.push(self.text.len());
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The trimmed cell at `index`, which is empty past the row's end.
    pub(super) fn cell(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else {
            return "";
        };
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.cell(index))
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub(super) fn is_comment(&self) -> bool {
        is_comment(self.cell(0))
    }

    /// Whether it starts with a test's number such as `#3`, which looks like a comment.
    pub(super) fn has_hash_label(&self) -> bool {
        self.cell(0)
            .strip_prefix('#')
            .is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
            && self.count_numbers() > 0
    }

    pub(super) fn count_numbers(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).count()
    }

    /// Whether most cells are units, and none is a number but the `1` of a plain ratio.
    pub(super) fn is_units(&self) -> bool {
        let cells = self
            .cells()
            .filter(|&cell| !is_missing(cell) && cell != "1");
        let units = cells
            .clone()
            .filter(|cell| is_unit(cell) || cell.starts_with(['(', '[']))
            .count();
        units > 0 && 2 * units >= cells.clone().count() && !cells.clone().any(is_number)
    }
}

pub(super) fn is_comment(text: &str) -> bool {
    COMMENT_MARKS.iter().any(|mark| text.starts_with(mark)) && !is_missing(text)
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// The number in a lower bound such as `>30` or `30+`.
pub(super) fn strip_lower_bound(cell: &str) -> Option<&str> {
    let prefixed = cell
        .strip_prefix(">=")
        .or_else(|| cell.strip_prefix(['>', '≥']));
    prefixed.or_else(|| cell.strip_suffix('+'))
}

/// Whether `cell` is a number, perhaps with a unit, under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    super::clock::is_clock(cell)
        || match split_number(
            strip_lower_bound(cell).unwrap_or(cell),
            DecimalMark::Unknown,
        ) {
            Ok((_, unit)) => {
                unit.is_empty()
                    || ["D", "xD", "×D"].contains(&unit)
                    || !unit.starts_with('/') && is_unit(unit)
            }
            Err(error) => matches!(error, UnitError::AmbiguousSeparator { .. }),
        }
}

/// A comma if some number can only have a decimal comma and none can only have a decimal point.
pub(super) fn decimal_mark(rows: &[Row]) -> DecimalMark {
    let proves = |sign: char, refusing: DecimalMark| {
        rows.iter()
            .filter(|row| !row.is_comment())
            .flat_map(Row::cells)
            .any(|cell| {
                cell.rfind(['.', ','])
                    .is_some_and(|at| cell[at..].starts_with(sign))
                    && cell.matches(sign).count() == 1
                    && split_number(cell, refusing).is_ok()
                    && is_number(cell)
            })
    };
    if proves(',', DecimalMark::Unknown) && !proves('.', DecimalMark::Comma) {
        DecimalMark::Comma
    } else {
        DecimalMark::Unknown
    }
}
