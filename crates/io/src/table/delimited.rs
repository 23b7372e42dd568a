//! Splitting text into rows and cells.
//!
//! The `csv` crate cannot split at runs of blanks, and its line numbers drift past blank lines and
//! lone carriage returns. Messages need the line that the user's editor shows.

use super::layout::named_header;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::error::Problem;
use super::row::{Row, is_comment};
use super::{MAX_COLUMNS, MAX_TABLE_BYTES, most_common};
use crate::text::{check_size, detect_encoding, mend_dos_signs};
use crate::{Error, Result};

const MAX_ROW_BYTES: usize = 1 << 20;
/// A quoted cell of more lines than this has lost its closing quote.
const MAX_ROW_LINES: u64 = 100;
/// How much of a file's start is split in every way to find its separator.
const TRIAL_BYTES: usize = 1 << 15;

/// The separator that stands for any run of spaces and tabs.
pub(super) const BLANKS: char = ' ';
/// In order of preference.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', BLANKS];

/// The rows of a text file, read one at a time.
pub(super) struct Delimited {
    path: Arc<Path>,
    input: Box<dyn BufRead + Send>,
    pub(super) separator: char,
    lines_read: u64,
    bytes_read: u64,
    after_carriage_return: bool,
    record: Vec<u8>,
}

impl Delimited {
    /// Reads a file that begins with `start` and goes on with `rest`.
    pub(super) fn open(
        path: Arc<Path>,
        mut start: Vec<u8>,
        rest: impl Read + Send + 'static,
    ) -> Result<Self> {
        mend_dos_signs(&mut start);
        let encoding = detect_encoding(&path, &start)?;
        let trial = encoding
            .decode_with_bom_removal(&start[..start.len().min(TRIAL_BYTES)])
            .0;
        let separator = find_separator(&path, &trial);
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(Some(encoding))
            .strip_bom(true)
            .build(Cursor::new(start).chain(rest));
        Ok(Self::new(
            path,
            BufReader::with_capacity(1 << 16, decoded),
            separator,
        ))
    }

    fn new(path: Arc<Path>, input: impl BufRead + Send + 'static, separator: char) -> Self {
        Self {
            path,
            input: Box::new(input),
            separator,
            lines_read: 0,
            bytes_read: 0,
            after_carriage_return: false,
            record: Vec::new(),
        }
    }

    /// Fills `row` with the next row that is not blank; false at the end of the file.
    pub(super) fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            self.record.clear();
            if !self.append_line()? {
                return Ok(false);
            }
            let line = self.lines_read;
            loop {
                row.restart(line);
                let text = String::from_utf8_lossy(&self.record);
                if split(&text, self.separator, row) || is_comment(&text) {
                    break;
                }
                self.record.push(b'\n');
                if self.lines_read - line >= MAX_ROW_LINES || !self.append_line()? {
                    return Err(Problem::UnclosedQuote.at(&self.path, Some(line)));
                }
            }
            if !row.is_blank() {
                let too_wide = row.cells().skip(MAX_COLUMNS).any(|cell| !cell.is_empty());
                return if too_wide {
                    Err(Problem::RowTooLong.at(&self.path, Some(line)))
                } else {
                    Ok(true)
                };
            }
        }
    }

    /// Adds the next line, ended by LF, CR LF or CR, to `record`; false at the end of the file.
    fn append_line(&mut self) -> Result<bool> {
        let start = self.record.len();
        loop {
            let buffer = self
                .input
                .fill_buf()
                .map_err(|source| Error::read(&self.path, source))?;
            if std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.after_carriage_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.record
                .extend_from_slice(&buffer[..end.unwrap_or(used)]);
            self.input.consume(used);
            self.bytes_read += used as u64;
            check_size(&self.path, self.bytes_read, MAX_TABLE_BYTES)?;
            if self.record.len() > MAX_ROW_BYTES {
                return Err(Problem::RowTooLong.at(&self.path, Some(self.lines_read + 1)));
            }
            if end.is_some() || used == 0 {
                self.lines_read += 1;
                return Ok(end.is_some() || self.record.len() > start);
            }
        }
    }
}

/// Adds the cells of `text` to `row`; false if a quoted cell is still open at its end.
fn split(text: &str, separator: char, row: &mut Row) -> bool {
    let blanks = separator == BLANKS;
    let mut rest = if blanks { text.trim() } else { text };
    loop {
        let quoted = rest.trim_start_matches(' ').strip_prefix('"');
        let (inside, tail) = match quoted.map(split_quoted) {
            Some(Some((inside, tail))) => (Some(inside), tail),
            Some(None) => return false,
            None => (None, rest),
        };
        let ends_cell = |c: char| c == separator || blanks && c == '\t';
        let (cell, next) = tail
            .split_once(ends_cell)
            .map_or((tail, None), |(cell, next)| (cell, Some(next)));
        match inside {
            Some(inside) => row.push(&(inside.replace("\"\"", "\"") + cell)),
            None => row.push(cell),
        }
        match next {
            Some(next) => rest = if blanks { next.trim_start() } else { next },
            None => return true,
        }
    }
}

/// The text before and after the closing quote. A doubled quote does not close.
fn split_quoted(text: &str) -> Option<(&str, &str)> {
    let mut at = text.find('"')?;
    while text[at + 1..].starts_with('"') {
        at += 2 + text[at + 2..].find('"')?;
    }
    Some((&text[..at], &text[at + 1..]))
}

/// The separator that best splits `text` into rows of equal length that are full of numbers.
fn find_separator(path: &Arc<Path>, text: &str) -> char {
    let score = |separator| {
        let mut trial = Delimited::new(path.clone(), Cursor::new(text.to_owned()), separator);
        let (mut row, mut widths, mut numeric, mut rows) =
            (Row::default(), Vec::new(), 0.0, Vec::new());
        while widths.len() < 200 && trial.read(&mut row).unwrap_or(false) {
            if row.len() > 1 && !row.is_comment() {
                widths.push(row.len());
                rows.push(row.clone());
                numeric += row.count_numbers() as f64 / row.filled().count() as f64;
            }
        }
        let regular =
            most_common(&widths).map_or(0.0, |(_, count)| count as f64 / widths.len() as f64);
        // The small term lets a table without any number still find its separator.
        // One that shows a header of known names is the likelier.
        (numeric + 1e-3)
            * regular
            * if ![BLANKS, '\t'].contains(&separator) && named_header(&rows).is_some() {
                4.0
            } else {
                1.0
            }
    };
    let scored = SEPARATORS
        .into_iter()
        .rev()
        .map(|separator| (score(separator), separator));
    scored
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(',', |(_, separator)| separator)
}
