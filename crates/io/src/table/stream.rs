//! Opening a table, and reading it row by row.

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::delimited::Delimited;
use super::error::Problem;
use super::header::read_headers;
use super::layout::Layout;
use super::notes::Notes;
use super::row::{Row, decimal_mark};
use super::workbook::{is_workbook, read_sheet};
use super::{MAX_TABLE_BYTES, Table, TableOptions};
use crate::text::{SAMPLE_BYTES, check_size};
use crate::{DecimalMark, Error, Input, Result};

/// How many rows are read ahead to judge the layout, the decimal mark and the columns.
const HEAD_ROWS: usize = 1000;

/// A table read one row at a time. A text file of any length needs the same memory.
pub struct TableStream {
    head: Table,
    layout: Layout,

    source: Source,
    head_rows_given: usize,
    row: Row,
}

enum Source {
    Text(Delimited),
    Sheet(std::vec::IntoIter<Row>),
}

impl Source {
    /// The rows of the file, and the name of their sheet.
    fn open(
        input: &Input,
        path: &Arc<Path>,
        sheet: Option<&str>,
    ) -> Result<(Self, Option<String>)> {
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
            ));
        }
        read(&mut bytes, MAX_TABLE_BYTES)?;
        check_size(path, bytes.len() as u64, MAX_TABLE_BYTES)?;
        let (name, rows) = read_sheet(path, &bytes, sheet)?;
        Ok((Self::Sheet(rows.into_iter()), Some(name)))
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
        let (mut source, sheet) = Source::open(input, &path, options.sheet.as_deref())?;
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while rows.len() < HEAD_ROWS && source.read(&mut row)? {
            rows.push(row.clone());
        }
        let layout = Layout::find(&rows, source.separator())
            .map_err(|(problem, line)| problem.at(&path, Some(line)))?;

        let mut notes = Notes::default();
        let header_lines: Vec<u64> = layout.header_rows.iter().map(Row::line).collect();
        for above in rows.drain(..layout.rows_before_data) {
            if above.count_numbers() > 1
                && !above.is_comment()
                && !header_lines.contains(&above.line())
            {
                notes.leave_out(above.line(), "above the table");
            }
        }
        rows.retain(|row| {
            layout
                .reason_to_skip(row)
                .inspect(|reason| notes.leave_out(row.line(), reason))
                .is_none()
        });
        if rows.is_empty() {
            return Err(Problem::NoRows.at(&path, None));
        }

        let headers = read_headers(&layout.headers, &rows, options)
            .map_err(|problem| problem.at(&path, None))?;

        for row in &mut rows {
            layout
                .align(row, &headers)
                .map_err(|problem| problem.at(&path, Some(row.line())))?;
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
            notes: Arc::new(Mutex::new(notes)),
        };
        Ok(Self {
            head,
            layout,
            source,
            head_rows_given: 0,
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
            match self.layout.reason_to_skip(&self.row) {
                Some(reason) => self.leave_out(reason),
                None => {
                    let aligned = self.layout.align(&mut self.row, &self.head.headers);
                    aligned
                        .map_err(|problem| problem.at(&self.head.path, Some(self.row.line())))?;
                    return Ok(Some(&self.row));
                }
            }
        }
        Ok(None)
    }

    /// Records that the row just read was not used, and why.
    pub fn leave_out(&self, reason: &str) {
        self.head.leave_out(&self.row, reason);
    }

    pub(super) fn into_table(mut self) -> Result<Table> {
        self.head_rows_given = self.head.rows.len();
        let mut rest = Vec::new();
        while let Some(row) = self.next_row()? {
            rest.push(row.clone());
        }
        self.head.rows.append(&mut rest);
        Ok(self.head)
    }
}
