//! The one reader of tables as people save them, and the CSV writer.
//!
//! A file becomes rows (`delimited`, `workbook`), the header is found among them (`layout`), and
//! each column is given a meaning (`label`, `header`). A column is checked only when a command asks
//! for it, so doubt about one that is not needed stops nothing.

mod bare;
mod clock;
mod column;
mod delimited;
mod ending;
mod error;
mod field;
mod header;
mod label;
mod layout;
mod notes;
mod options;
mod row;
mod status;
mod stream;
mod titles;
mod unread;
mod workbook;
mod writer;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use chipload_core::{Code, Diagnostic, messages};

pub use column::Column;
pub use ending::Ending;
pub use error::TableError;
pub use field::{Field, Life};
pub use options::{Blanks, ChoiceError, ColumnChoice, TableOptions, UnitChoice};
pub use row::Row;
pub use stream::TableStream;
pub(crate) use workbook::is_workbook;
pub use writer::CsvWriter;

use crate::{DecimalMark, Dimension, Error, Input, Result, UnitSystem, nearest_name};
use error::Problem;
use header::{Header, find_headers, unknown_header};
use label::{Stated, fold};
use notes::Notes;

/// The limit on a table's file, and on what a workbook unpacks to.
const MAX_TABLE_BYTES: u64 = 1 << 30;
const MAX_COLUMNS: usize = 1024;

/// A table in memory. [`TableStream`] reads one that may be too large for that.
///
/// ```no_run
/// use chipload_io::{Column, Table, TableOptions};
///
/// let table = Table::read("tests.xlsx".as_ref(), &TableOptions::default())?;
/// let speed = table.require(Column::Vc)?;
/// for row in table.rows() {
///     println!("{} m/min", speed.required(row)?);
/// }
/// # Ok::<(), chipload_io::Error>(())
/// ```
#[derive(Debug)]
pub struct Table {
    path: Arc<Path>,
    sheet: Option<String>,
    header_line: Option<u64>,
    headers: Vec<Header>,
    units: Vec<UnitChoice>,
    decimal_mark: DecimalMark,
    blanks: Blanks,
    job_units: UnitSystem,
    /// Words above the header that may be the units of its columns.
    title_units: Vec<String>,
    rows: Vec<Row>,
    notes: Arc<Mutex<Notes>>,
}

impl Table {
    /// Reads a CSV, TSV or blank-separated file, or a workbook.
    pub fn read(path: &Path, options: &TableOptions) -> Result<Self> {
        Self::of(&Input::from_path(path), options)
    }

    /// As [`read`](Self::read), from a file or from memory.
    pub fn of(input: &Input, options: &TableOptions) -> Result<Self> {
        TableStream::of(input, options)?.into_table()
    }

    /// The file that was read.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The rows of data; there is at least one.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// False for plain rows of numbers, whose columns are named `column 1` and so on.
    pub fn has_header(&self) -> bool {
        self.header_line.is_some()
    }

    /// Whether any header could be `column`. This takes nothing, and so notes nothing.
    pub fn has(&self, column: Column) -> bool {
        !self.candidates(column).is_empty()
    }

    /// The field that holds `column`, if any. It is an error if two could, or if its unit is wrong.
    pub fn find(&self, column: Column) -> Result<Option<Field>> {
        match self.candidates(column)[..] {
            [] => Ok(None),
            [index] => self.take(index).map(Some),
            // Labels only name the rows, so the first will do.
            [index, ..] if column == Column::Test => self.take(index).map(Some),
            ref several => Err(self.ambiguous(column, several, self.choices(several))),
        }
    }

    /// As [`find`](Self::find), but it is an error if there is none.
    pub fn require(&self, column: Column) -> Result<Field> {
        self.find(column)?.ok_or_else(|| {
            let headers = self.texts(0..self.headers.len());
            let unknown = self
                .headers
                .iter()
                .filter(|header| header.meaning.is_none());
            let unknown = unknown.map(|header| header.text.clone());
            let nearest = nearest_name(&column.header(), unknown.clone())
                .or_else(|| nearest_name(column.key(), unknown));
            self.refuse(Problem::MissingColumn {
                column,
                headers,
                nearest,
            })
        })
    }

    /// The wear readings: one field, one for each flute, or none.
    pub fn wear_fields(&self) -> Result<Vec<Field>> {
        let found = self.candidates(Column::Wear);
        let headers = found.iter().map(|&index| &self.headers[index]);
        let mut families: Vec<String> = headers
            .clone()
            .map(|header| header.label().family())
            .collect();
        let numbered = |header: &Header| header.text.contains(|c: char| c.is_ascii_digit());
        // `VB1 (vc=100)` and `VB2 (vc=200)` are two tests.
        let setting = |&index: &usize| Some(self.headers[index].text.split_once('=')?.1);
        let one_family = families.iter().all(|family| *family == families[0])
            && found
                .iter()
                .all(|index| setting(index) == setting(&found[0]));
        if found.len() < 2
            || headers
                .clone()
                .all(|header| header.chosen || one_family && numbered(header))
        {
            return found.into_iter().map(|index| self.take(index)).collect();
        }
        let mut seen = std::collections::HashSet::new();
        families.retain(|family| seen.insert(family.clone()));
        // Flutes with no name but their number are chosen by the word that they share.
        for (family, header) in families
            .iter_mut()
            .zip(headers)
            .filter(|(family, _)| family.is_empty())
        {
            family.extend(header.label().words().take(1));
        }
        let choices = if families.len() == 1 {
            self.choices(&found)
        } else {
            families
        };
        Err(self.ambiguous(Column::Wear, &found, choices))
    }

    /// The field with this header, known column name, or number counted from 1.
    pub fn field(&self, name: &str) -> Result<Field> {
        let is_header = self
            .headers
            .iter()
            .any(|header| fold(&header.text) == fold(name));
        if let Some(column) =
            options::column_named(name).filter(|&column| !is_header && self.has(column))
        {
            return self.require(column);
        }
        match find_headers(&self.headers, name)[..] {
            [] => Err(self.refuse(unknown_header(&self.headers, name))),
            [index] => self.take_by_place(index),
            ref several => {
                let headers = self.texts(several.iter().copied());
                Err(self.refuse(Problem::AmbiguousHeader {
                    name: name.to_owned(),
                    headers,
                }))
            }
        }
    }

    /// Every field that holds mostly numbers and is not a label, from left to right.
    pub fn numeric_fields(&self) -> Result<Vec<Field>> {
        self.numeric_columns()
            .map(|index| self.take_by_place(index))
            .collect()
    }

    fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        let is_numeric = |&index: &usize| {
            let cells = self
                .rows
                .iter()
                .take(1000)
                .map(move |row| row.cell(index))
                .filter(|cell| !row::is_missing(cell));
            let is_label = self.headers[index]
                .column()
                .is_some_and(|column| column.dimension().is_none());
            !is_label
                && 2 * cells.clone().filter(|cell| row::is_number(cell)).count() > cells.count()
        };
        (0..self.headers.len()).filter(is_numeric)
    }

    /// `fields` of an earlier reading of the same file, for use with this one.
    pub fn adopt(&self, fields: &[Field]) -> Vec<Field> {
        let adopted = |field: &Field| {
            self.lock_notes()
                .take(field.index, format!("`{}`", field.header));
            Field {
                notes: self.notes.clone(),
                ..field.clone()
            }
        };
        fields.iter().map(adopted).collect()
    }

    /// `field` as a setting of the tests, in which a blank may repeat the value above. See [`Field::check_blank`].
    pub fn as_setting(&self, field: Field) -> Field {
        Field {
            blanks: self.blanks,
            ..field
        }
    }

    /// The column whose header is one of `names`, which are in lower case without spaces, as plain text.
    pub fn text_field(&self, names: &[&str]) -> Option<Field> {
        let place = |name: &&str| {
            self.headers
                .iter()
                .position(|header| fold(&header.text) == *name)
        };
        names
            .iter()
            .find_map(place)
            .map(|index| self.plain_field(index))
    }

    /// Records that `row` was not used, and why.
    pub fn leave_out(&self, row: &Row, reason: &str) {
        self.lock_notes().leave_out(row.line(), reason);
    }

    /// Where the data was found, and which column and unit has been taken for what.
    pub fn notes(&self) -> Vec<String> {
        let sheet = self.sheet.as_ref().map(|name| format!("sheet `{name}`"));
        let start = self
            .header_line
            .filter(|&line| line > 1)
            .map(|line| format!("header at line {line}"));
        let comma = (self.decimal_mark == DecimalMark::Comma).then(|| "decimal commas".to_owned());
        [sheet, start, comma]
            .into_iter()
            .flatten()
            .chain(self.lock_notes().taken())
            .collect()
    }

    /// Which columns may have been overlooked, and which rows are left out or in doubt, and why.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let unread = self
            .unread_columns()
            .into_iter()
            .map(|text| Code::ColumnNotRead.says(text));
        let formats = self.lock_notes().lacks_formats.then(|| Code::RowsInDoubt.says("cell formats and hidden rows cannot be read from this kind of workbook: if it shows units or per cent by format, save it as .xlsx"));
        unread
            .chain(formats)
            .chain(self.lock_notes().remarks())
            .collect()
    }

    /// The messages of the [`diagnostics`](Self::diagnostics).
    pub fn warnings(&self) -> Vec<String> {
        messages(&self.diagnostics())
    }

    /// The columns with the best claim to be `column`.
    fn candidates(&self, column: Column) -> Vec<usize> {
        let is_feed =
            |column| matches!(column, Column::Fz | Column::FeedPerRev | Column::TableFeed);
        let has_clear_feed = || {
            self.headers
                .iter()
                .any(|h| h.column().is_some_and(is_feed) && !h.is_unclear_feed())
        };
        let claim = |header: &Header| {
            let meaning = header.meaning.as_ref()?;
            let claims = if is_feed(column) && header.is_unclear_feed() {
                !has_clear_feed()
            } else {
                meaning.column == column
            };
            claims.then_some((!matches!(meaning.unit, Stated::Foreign(_)), !meaning.hint))
        };
        let claims: Vec<_> = self.headers.iter().map(claim).collect();
        let best = claims.iter().flatten().max();
        (0..claims.len())
            .filter(|&index| best.is_some() && claims[index].as_ref() == best)
            .collect()
    }

    /// A column that was asked for by its place, so a doubtful meaning is dropped and stops nothing.
    fn take_by_place(&self, index: usize) -> Result<Field> {
        let header = &self.headers[index];
        let is_sure = header
            .meaning
            .as_ref()
            .is_some_and(|meaning| match meaning.unit {
                _ if header.chosen
                    || self
                        .units
                        .iter()
                        .any(|choice| choice.column == meaning.column) =>
                {
                    true
                }
                Stated::Nothing => !meaning.hint && meaning.name.chars().count() != 1,
                Stated::Unit(_) | Stated::Clock(_) => !header.is_unclear_feed(),
                Stated::Foreign(_) => false,
            });
        // As a factor of a surrogate, a hardness or a count keeps its own header and scale.
        let is_as_written = header.column().is_some_and(Column::is_factor_as_written);
        if is_sure && !is_as_written {
            return self.take(index);
        }
        self.lock_notes()
            .take(index, format!("`{}` as written", header.text));
        Ok(self.plain_field(index))
    }

    fn plain_field(&self, index: usize) -> Field {
        Field {
            path: self.path.clone(),
            index,
            header: self.headers[index].text.clone(),
            column: None,
            unit: None,
            unit_column: None,
            other_unit: None,
            share_sign: None,
            decimal_mark: self.decimal_mark,
            marks: Vec::new(),
            clock: None,
            blanks: Blanks::Job,
            notes: self.notes.clone(),
        }
    }

    /// The field of a column with a meaning, once its unit is settled and noted.
    fn take(&self, index: usize) -> Result<Field> {
        let mut field = self.plain_field(index);
        let header = field.header.clone();
        let Some(meaning) = &self.headers[index].meaning else {
            return Ok(field);
        };
        if self.headers[index].is_unclear_feed() {
            return Err(self.refuse(Problem::UnclearFeed { header }));
        }
        let column = meaning.column;
        field.column = Some(column);
        let given = self.units.iter().rfind(|choice| choice.column == column);
        let unit_note;
        let (stated, source) =
            given.map_or((&meaning.unit, ""), |choice| (&choice.unit, ", as given"));
        (field.unit, unit_note) = match stated {
            _ if field.dimension() == Dimension::Number => (None, String::new()),
            Stated::Unit(unit) => (Some(*unit), format!(" in {}{source}", unit.symbol())),
            Stated::Clock(clock) => {
                field.clock = Some(*clock);
                (None, format!(" as {}{source}", clock.name()))
            }
            Stated::Nothing if meaning.name == "rpm" || column == Column::Hardness => {
                (None, String::new())
            }
            Stated::Nothing => {
                field.unit_column = self.unit_column(index, field.dimension());
                field.other_unit = self.other_unit(column);
                let assumed = || format!(" in {} (assumed)", field.dimension().unit());
                let by_row =
                    |other: usize| format!(" in the unit under `{}`", self.headers[other].text);
                (None, field.unit_column.map_or_else(assumed, by_row))
            }
            Stated::Foreign(unit)
                if [Column::Ap, Column::Ae].contains(&column) && unit.starts_with('%') =>
            {
                field.share_sign = Some("%");
                (None, " in % of the diameter".to_owned())
            }
            Stated::Foreign(unit) => {
                let (unit, advice) = (unit.clone(), field.dimension().advice());
                return Err(self.refuse(Problem::ForeignUnit {
                    column,
                    header,
                    unit,
                    advice,
                }));
            }
        };
        self.lock_notes()
            .take(index, format!("{column} from `{header}`{unit_note}"));
        if column.is_life() {
            for mark in [
                Column::Finished,
                Column::Unfinished,
                Column::Status,
                Column::EndedBy,
            ] {
                field.marks.extend(self.find(mark)?);
            }
        }
        Ok(field)
    }

    fn texts(&self, indices: impl Iterator<Item = usize>) -> Vec<String> {
        indices
            .map(|index| self.headers[index].text.clone())
            .collect()
    }

    /// What to write after `--column` for each of these columns: its header if no other has it.
    fn choices(&self, indices: &[usize]) -> Vec<String> {
        let choice = |&index: &usize| match &self.headers[index].text {
            text if self
                .headers
                .iter()
                .filter(|header| header.text == *text)
                .count()
                == 1 =>
            {
                text.clone()
            }
            _ => (index + 1).to_string(),
        };
        indices.iter().map(choice).collect()
    }

    fn ambiguous(&self, column: Column, indices: &[usize], choices: Vec<String>) -> Error {
        let headers = self.texts(indices.iter().copied());
        self.refuse(Problem::AmbiguousColumn {
            column,
            headers,
            choices,
        })
    }

    fn refuse(&self, problem: Problem) -> Error {
        problem.at(&self.path, self.header_line)
    }

    fn lock_notes(&self) -> MutexGuard<'_, Notes> {
        notes::lock(&self.notes)
    }
}

/// The dimension of the column that the program writes under this header, such as `life_min`.
pub(crate) fn dimension_of_written(header: &str) -> Option<Dimension> {
    let meaning = label::Label::new(header).meaning()?;
    meaning
        .column
        .dimension()
        .filter(|_| meaning.column.header().eq_ignore_ascii_case(header))
}

/// The value that occurs most often, the larger in a tie, and how often it does.
fn most_common(values: &[usize]) -> Option<(usize, usize)> {
    let counted = values.iter().map(|&value| {
        (
            value,
            values.iter().filter(|&&other| other == value).count(),
        )
    });
    counted.max_by_key(|&(value, count)| (count, value))
}
