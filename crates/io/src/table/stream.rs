//! Opening a table, and reading it row by row.

use super::status::Status;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::bare::units_in_title;
use super::delimited::Delimited;
use super::error::Problem;
use super::header::read_headers;
use super::layout::{Layout, may_be_title};
use super::notes::{Notes, lock};
use super::row::{Row, decimal_mark, is_number};
use super::workbook::{Merges, Sheet, is_workbook, read_sheet};
use super::{MAX_TABLE_BYTES, Table, TableOptions};
use crate::text::{SAMPLE_BYTES, check_size};
use crate::{DecimalMark, Error, Input, Result};

/// How many rows are read ahead to judge the layout, the decimal mark and the columns.
const HEAD_ROWS: usize = 1000;

/// A table read one row at a time. A text file of any length needs the same memory.
pub struct TableStream {
    head: Table,
    tidy: Tidy,
    source: Source,
    head_rows_given: usize,
    /// Found when the first test is asked for.
    status: Option<Status>,
    row: Row,
}

/// Makes rows of data from the rows of a file, one after another.
struct Tidy {
    layout: Layout,
    merges: Merges,
    hidden: Vec<[u64; 2]>,
    struck: Vec<u64>,
    has_hash_labels: bool,
    first: Option<Row>,
    before: Row,
}

impl Tidy {
    /// Completes `row`, or says why it is no data.
    fn apply(&mut self, row: &mut Row, notes: &Mutex<Notes>) -> Option<&'static str> {
        if self.has_hash_labels {
            guard_hash_label(row);
        }
        if let Some(reason) = self.layout.reason_to_skip(row) {
            if may_be_title(row) {
                lock(notes).keep_title(row);
            }
            return Some(reason);
        }
        self.merges.fill(row);
        let run = self.hidden.partition_point(|lines| lines[1] < row.line());
        if self
            .hidden
            .get(run)
            .is_some_and(|lines| lines[0] <= row.line())
        {
            lock(notes).remark(
                row.line(),
                "hidden in the sheet, but used: delete a row that should not count",
                false,
            );
        }
        if self.struck.binary_search(&row.line()).is_ok() {
            let reason =
                "struck through in the sheet, but used: delete a row that should not count";
            lock(notes).remark(row.line(), reason, false);
        }
        None
    }

    fn follow(&mut self, row: &mut Row) {
        row.follow(&self.before, self.first.get_or_insert_with(|| row.clone()));
        self.before.clone_from(row);
    }
}

/// `#1` and `#2` are labels, unless another row starts with a plain number. Then they are commented out.
fn has_hash_labels(rows: &[Row]) -> bool {
    let is_numbered = |row: &Row| is_number(row.cell(0)) && row.count_numbers() > 1;
    rows.iter().any(Row::has_hash_label) && !rows.iter().any(is_numbered)
}

/// An apostrophe marks the cell as text, as in the tables that the program writes.
fn guard_hash_label(row: &mut Row) {
    if row.has_hash_label() {
        row.set(0, &format!("'{}", row.cell(0)));
    }
}

enum Source {
    Text(Delimited),
    Sheet(std::vec::IntoIter<Row>),
}

impl Source {
    /// The rows of the file, and what else is known of their sheet.
    fn open(
        input: &Input,
        path: &Arc<Path>,
        sheet: Option<&str>,
    ) -> Result<(Self, Option<Sheet>, Merges)> {
        let mut file = input.open(MAX_TABLE_BYTES)?;
        let mut bytes = Vec::new();
        let mut read = |bytes: &mut Vec<u8>, limit| {
            file.by_ref()
                .take(limit)
                .read_to_end(bytes)
                .map_err(|source| Error::read(path, source))
        };
        read(&mut bytes, SAMPLE_BYTES as u64)?;
        if !is_workbook(&bytes) {
            return Ok((
                Self::Text(Delimited::open(path.clone(), bytes, file)?),
                None,
                Merges::default(),
            ));
        }
        read(&mut bytes, MAX_TABLE_BYTES)?;
        check_size(path, bytes.len() as u64, MAX_TABLE_BYTES)?;
        let mut sheet = read_sheet(path, &bytes, sheet)?;
        let (merges, rows) = (sheet.take_merges(), std::mem::take(&mut sheet.rows));
        Ok((Self::Sheet(rows.into_iter()), Some(sheet), merges))
    }

    fn read(&mut self, row: &mut Row) -> Result<bool> {
        match self {
            Self::Text(text) => text.read(row),
            Self::Sheet(rows) => Ok(rows.next().map(|next| *row = next).is_some()),
        }
    }

    fn separator(&self) -> Option<char> {
        match self {
            Self::Text(text) => Some(text.separator),
            Self::Sheet(_) => None,
        }
    }
}

impl TableStream {
    /// Opens a CSV, TSV or blank-separated file, or a workbook, and reads its header.
    pub fn open(path: &Path, options: &TableOptions) -> Result<Self> {
        Self::of(&Input::from_path(path), options)
    }

    /// As [`open`](Self::open), from a file or from memory.
    pub fn of(input: &Input, options: &TableOptions) -> Result<Self> {
        let path: Arc<Path> = input.name().into();
        let (mut source, sheet, mut merges) = Source::open(input, &path, options.sheet.as_deref())?;
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while rows.len() < HEAD_ROWS && source.read(&mut row)? {
            rows.push(row.clone());
        }
        let has_hash_labels = has_hash_labels(&rows);
        if has_hash_labels {
            rows.iter_mut().for_each(guard_hash_label);
        }
        let layout = Layout::find(&rows, source.separator())
            .map_err(|(problem, line)| problem.at(&path, Some(line)))?;

        let mut notes = Notes::default();
        let header_lines: Vec<u64> = layout.header_rows.iter().map(Row::line).collect();
        let mut title_units = Vec::new();
        for above in rows.drain(..layout.rows_before_data) {
            if !header_lines.contains(&above.line()) {
                title_units.extend(units_in_title(&above));
            }
            if above.count_numbers() > 1
                && !above.is_comment()
                && !header_lines.contains(&above.line())
            {
                notes.leave_out(above.line(), "above the table");
            }
        }
        notes.lacks_formats = sheet.as_ref().is_some_and(|sheet| sheet.lacks_formats);
        let (sheet, hidden, struck) = sheet
            .map(|sheet| (Some(sheet.name), sheet.hidden, sheet.struck))
            .unwrap_or_default();
        merges.start_at(rows.first().map_or(0, Row::line));
        let notes = Mutex::new(notes);
        let mut tidy = Tidy {
            layout,
            merges,
            hidden,
            struck,
            has_hash_labels,
            first: None,
            before: Row::default(),
        };
        rows.retain_mut(|row| {
            tidy.apply(row, &notes)
                .inspect(|reason| lock(&notes).leave_out(row.line(), reason))
                .is_none()
        });
        if rows.is_empty() {
            return Err(Problem::NoRows.at(&path, None));
        }

        let headers = read_headers(&tidy.layout.headers, &rows, options)
            .map_err(|problem| problem.at(&path, None))?;

        for row in &mut rows {
            tidy.layout
                .align(row, &headers)
                .map_err(|problem| problem.at(&path, Some(row.line())))?;
            tidy.follow(row);
        }
        let head = Table {
            path,
            sheet,
            header_line: header_lines.first().copied(),
            headers,
            units: options.units.clone(),
            decimal_mark: match options.decimal_mark {
                DecimalMark::Unknown => decimal_mark(&rows),
                stated => stated,
            },
            rows,
            notes: Arc::new(notes),
            blanks: options.blanks,
            job_units: options.job_units,
            title_units,
        };
        Ok(Self {
            head,
            tidy,
            source,
            head_rows_given: 0,
            status: None,
            row,
        })
    }

    /// The start of the table, for finding its columns and for the notes on the whole of it.
    pub fn head(&self) -> &Table {
        &self.head
    }

    /// The next row of data, starting with those of the [`head`](Self::head).
    pub fn next_row(&mut self) -> Result<Option<&Row>> {
        if let Some(row) = self.head.rows.get(self.head_rows_given) {
            self.head_rows_given += 1;
            self.row.clone_from(row);
            return Ok(Some(&self.row));
        }
        while self.source.read(&mut self.row)? {
            match self.tidy.apply(&mut self.row, &self.head.notes) {
                Some(reason) => self.leave_out(reason),
                None => {
                    let aligned = self.tidy.layout.align(&mut self.row, &self.head.headers);
                    aligned
                        .map_err(|problem| problem.at(&self.head.path, Some(self.row.line())))?;
                    self.tidy.follow(&mut self.row);
                    return Ok(Some(&self.row));
                }
            }
        }
        Ok(None)
    }

    /// The next row that is a test with a valid result. See [`Table::tests`].
    pub fn next_test(&mut self) -> Result<Option<&Row>> {
        if self.status.is_none() {
            self.status = Some(Status::of(&self.head)?);
        }
        while self.next_row()?.is_some() {
            if self
                .status
                .as_ref()
                .map_or(Ok(true), |status| status.admits(&self.head, &self.row))?
            {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    /// Records that the row just read was not used, and why.
    pub fn leave_out(&self, reason: &str) {
        self.head.leave_out(&self.row, reason);
    }

    pub(super) fn into_table(self) -> Result<Table> {
        self.read_up_to(usize::MAX)
    }

    /// The table in memory. Reading stops once it has more than `most_rows`, which the caller can then refuse.
    pub fn read_up_to(mut self, most_rows: usize) -> Result<Table> {
        self.head_rows_given = self.head.rows.len();
        let mut rest = Vec::new();
        while self.head_rows_given + rest.len() <= most_rows
            && let Some(row) = self.next_row()?
        {
            rest.push(row.clone());
        }
        self.head.rows.append(&mut rest);
        Ok(self.head)
    }
}
