//! Writing CSV that a spreadsheet opens safely and the table reader reads back exactly.

use std::io::{self, Write};

/// A cell that starts with one of these is a formula to a spreadsheet, or a comment to the reader.
pub(super) const FORMULA_STARTS: [char; 9] = ['=', '+', '-', '@', '\t', '\r', '#', '%', '/'];

/// Writes a table cell by cell.
///
/// ```
/// let mut csv = chipload_io::CsvWriter::new(Vec::new(), ["test", "life_min", "note"])?;
/// csv.text("=1+1").number(0.1 + 0.2).optional(None).end_row()?;
/// assert_eq!(csv.finish()?, b"test,life_min,note\n'=1+1,0.30000000000000004,\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct CsvWriter<W: Write> {
    output: csv::Writer<W>,
    record: csv::ByteRecord,
}

impl<W: Write> CsvWriter<W> {
    /// Starts a table with these headers. Every row must have as many cells.
    pub fn new<S: AsRef<str>>(output: W, headers: impl IntoIterator<Item = S>) -> io::Result<Self> {
        let mut writer = Self::headless(output);
        for header in headers {
            writer.text(header.as_ref());
        }
        writer.end_row()?;
        Ok(writer)
    }

    /// Starts a run of rows with no header, to be joined to a table.
    pub(crate) fn headless(output: W) -> Self {
        let output = csv::WriterBuilder::new()
            .buffer_capacity(1 << 16)
            .from_writer(output);
        Self {
            output,
            record: csv::ByteRecord::new(),
        }
    }

    /// Adds text, behind an apostrophe if it could be taken for a formula or a comment.
    pub fn text(&mut self, text: &str) -> &mut Self {
        if text.trim_start_matches(' ').starts_with(FORMULA_STARTS) {
            return self.push(&format!("'{text}"));
        }
        self.push(text)
    }

    /// Adds the shortest digits that read back as `value`, or an empty cell if it is not finite.
    pub fn number(&mut self, value: f64) -> &mut Self {
        if !value.is_finite() {
            return self.push("");
        }
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(value);
        self.push(digits.strip_suffix(".0").unwrap_or(digits))
    }

    /// Adds a number, or an empty cell.
    pub fn optional(&mut self, value: Option<f64>) -> &mut Self {
        self.number(value.unwrap_or(f64::NAN))
    }

    /// Writes the cells added since the last row.
    pub fn end_row(&mut self) -> io::Result<()> {
        let written = self.output.write_byte_record(&self.record);
        self.record.clear();
        // Keeps the kind of an I/O error, such as a full disk, which `?` would hide.
        written.map_err(|error| match error.kind() {
            csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
            _ => error.into(),
        })
    }

    /// Flushes the table and gives back the output.
    pub fn finish(self) -> io::Result<W> {
        self.output
            .into_inner()
            .map_err(csv::IntoInnerError::into_error)
    }

    fn push(&mut self, cell: &str) -> &mut Self {
        self.record.push_field(cell.as_bytes());
        self
    }
}
