//! Reading the values of one column.

use super::Blanks;
use super::bare::OtherUnit;
use super::clock::{Clock, is_clock};
use super::workbook::FORMAT_UNIT_MARK;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::column::Column;
use super::ending::Ending;
use super::error::Problem;
use super::notes::{Notes, lock};
use super::row::{Row, is_missing, strip_lower_bound};
use super::writer::FORMULA_STARTS;
use crate::units::{excerpt, finite};
use crate::{DecimalMark, Dimension, Error, Parameter, Parameters, Result, Unit};

const YES: [&str; 8] = ["yes", "y", "true", "1", "x", "ja", "wahr", "да"];
const NO: [&str; 7] = ["no", "n", "false", "0", "nein", "falsch", "нет"];

/// Whether a cell is a yes or a no.
pub(super) fn is_flag(cell: &str) -> bool {
    YES.iter()
        .chain(&NO)
        .any(|word| cell.to_lowercase() == *word)
}

/// A tool life read from a table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Life {
    /// The life, or the time at which the test was stopped. In a column of parts, metres or cm³, it is in those.
    pub minutes: f64,
    /// False if the tool was not yet worn out, so that `minutes` is a lower bound.
    pub finished: bool,
    /// What ended the test.
    pub ending: Ending,
}

/// One column of a [`Table`](super::Table), which reads its value from any [`Row`].
#[derive(Clone, Debug)]
pub struct Field {
    pub(super) path: Arc<Path>,
    pub(super) index: usize,
    pub(super) header: String,
    pub(super) column: Option<Column>,
    /// The unit of a bare number, if the header or the user states one.
    pub(super) unit: Option<Unit>,
    /// Without that, the column which states it row by row.
    pub(super) unit_column: Option<usize>,
    /// Without either, why a bare number may not be metric.
    pub(super) other_unit: Option<OtherUnit>,
    /// What makes a bare number a share of the diameter, if the header says that it is one.
    pub(super) share_sign: Option<&'static str>,
    pub(super) decimal_mark: DecimalMark,
    /// For a life, the columns that may mark it as unfinished.
    pub(super) marks: Vec<Field>,
    /// The parts of a time such as `15:48`, if the header or the user states them.
    pub(super) clock: Option<Clock>,
    /// What a blank cell means. Only in a setting can it be the value above.
    pub(super) blanks: Blanks,
    pub(super) notes: Arc<Mutex<Notes>>,
}

impl Field {
    /// The header as the file has it.
    pub fn header(&self) -> &str {
        &self.header
    }

    /// The known column that this is, if any.
    pub fn column(&self) -> Option<Column> {
        self.column
    }

    /// A name for the values as they are returned: `life_min` for `T (s)`, else the header.
    pub fn key(&self) -> String {
        self.column
            .map_or_else(|| self.header.clone(), Column::header)
    }

    /// What the numbers measure. Those of an unknown column are plain, and stay as written.
    pub fn dimension(&self) -> Dimension {
        self.column
            .and_then(Column::dimension)
            .unwrap_or(Dimension::Number)
    }

    /// Whether the header or the user states the unit of its numbers.
    pub fn has_unit(&self) -> bool {
        self.unit.is_some() || self.clock.is_some() || self.unit_column.is_some()
    }

    /// The unit of the cell in `row`: its own, or else the column's.
    pub(crate) fn unit_at(&self, row: &Row) -> Option<Unit> {
        let own = self
            .text(row)
            .and_then(|text| self.dimension().split(text, self.decimal_mark).ok()?.1);
        own.or_else(|| self.stated_unit(row))
    }

    fn stated_unit(&self, row: &Row) -> Option<Unit> {
        let by_row = |index| {
            self.dimension()
                .parse_unit(row.above(index).unwrap_or(row.cell(index)))
                .ok()
        };
        self.unit.or_else(|| self.unit_column.and_then(by_row))
    }

    /// The text above, if the cell is a blank that repeats it.
    fn repeated<'a>(&self, row: &'a Row) -> Option<&'a str> {
        row.above(self.index).filter(|_| self.blanks != Blanks::Job)
    }

    /// Notes a blank that repeats the value above, or refuses it as ambiguous. `agrees` says whether that value is
    /// the one that the test would have without this column, if it would have any. A speed or a feed belongs to each test,
    /// so a blank there may be a gap in the record.
    pub fn check_blank(&self, row: &Row, agrees: Option<bool>) -> Result<()> {
        use Column::{FeedPerRev, Fz, H, He, Hm, Rpm, TableFeed, Vc};
        let Some(above) = self
            .repeated(row)
            .filter(|_| self.blanks == Blanks::Unknown && agrees != Some(true))
        else {
            return Ok(());
        };
        let other = match (agrees, self.column) {
            (Some(_), _) => "the job's value",
            (_, Some(Vc | Rpm | Fz | FeedPerRev | TableFeed | He | Hm | H)) => {
                "a gap in the record"
            }
            _ => {
                self.doubt(row, "is blank, so the value above it is used");
                return Ok(());
            }
        };
        Err(Problem::AmbiguousBlank {
            header: self.header.clone(),
            above: excerpt(above),
            other,
        }
        .at(&self.path, Some(row.line())))
    }

    pub(super) fn refuse_status(&self, row: &Row) -> Error {
        Problem::UnknownStatus {
            header: self.header.clone(),
            found: excerpt(row.cell(self.index)),
        }
        .at(&self.path, Some(row.line()))
    }

    /// The cell as text, or `None` if it is empty or marked as missing.
    pub fn text<'a>(&self, row: &'a Row) -> Option<&'a str> {
        let cell = self.repeated(row).unwrap_or(row.cell(self.index));
        let unguarded = cell
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(FORMULA_STARTS));
        // "None" is a kind of coolant.
        let names_dry_cut =
            self.column == Some(Column::Coolant) && cell.eq_ignore_ascii_case("none");
        (names_dry_cut || !is_missing(cell)).then_some(unguarded.unwrap_or(cell))
    }

    /// The finite value in the metric unit of the column, or `None` if it is missing.
    pub fn number(&self, row: &Row) -> Result<Option<f64>> {
        self.text(row).map(|text| self.parse(row, text)).transpose()
    }

    /// As [`number`](Self::number), refusing zero and below.
    pub fn positive(&self, row: &Row) -> Result<Option<f64>> {
        self.number(row)?
            .map(|value| self.check_positive(row, value))
            .transpose()
    }

    /// As [`number`](Self::number), refusing values below zero.
    pub fn non_negative(&self, row: &Row) -> Result<Option<f64>> {
        match self.number(row)? {
            Some(value) if value < 0.0 => Err(self.refuse(row, "a value that is not negative")),
            value => Ok(value),
        }
    }

    /// As [`positive`](Self::positive), refusing a missing value too.
    pub fn required(&self, row: &Row) -> Result<f64> {
        self.positive(row)?
            .ok_or_else(|| self.refuse(row, "a number"))
    }

    /// The cell as yes or no, or `None` if it is missing.
    pub fn flag(&self, row: &Row) -> Result<Option<bool>> {
        let Some(word) = self.text(row).map(str::to_lowercase) else {
            return Ok(None);
        };
        let yes = YES.contains(&word.as_str());
        if yes || NO.contains(&word.as_str()) {
            Ok(Some(yes))
        } else {
            Err(self.refuse(row, "yes or no"))
        }
    }

    /// The cell as a life. `>30`, or a column such as `ended_by` or `status`, marks a lower bound.
    pub fn life(&self, row: &Row) -> Result<Option<Life>> {
        let Some(text) = self.text(row) else {
            return Ok(None);
        };
        let bound = strip_lower_bound(text);
        let minutes = self.check_positive(row, self.parse(row, bound.unwrap_or(text))?)?;
        let mut ending = if bound.is_some() {
            Ending::Stopped
        } else {
            Ending::Wear
        };
        for mark in &self.marks {
            let said = mark.ending(row)?;
            // Wear is what no mark speaks against. A lower bound stands, but a breakage explains it.
            if said == Ending::Breakage || (ending.is_finished() && said != Ending::Wear) {
                ending = said;
            }
        }
        Ok(Some(Life {
            minutes,
            finished: ending.is_finished(),
            ending,
        }))
    }

    /// What this column, which marks a life, says of its end.
    fn ending(&self, row: &Row) -> Result<Ending> {
        let Some(text) = self.text(row) else {
            return Ok(Ending::Wear);
        };
        let stopped_if = |is_stopped| {
            if is_stopped {
                Ending::Stopped
            } else {
                Ending::Wear
            }
        };
        match self.column {
            Some(Column::Finished) => Ok(stopped_if(self.flag(row)? == Some(false))),
            Some(Column::Unfinished) => Ok(stopped_if(self.flag(row)? == Some(true))),
            Some(Column::EndedBy) => Ending::named(text)
                .ok_or_else(|| self.refuse(row, "wear, chipping, breakage or stopped")),
            _ => Ok(Ending::named(text).unwrap_or_default()),
        }
    }

    /// Gives `parameter` the cell's value, if it has one, and returns whether it has. The cell may be
    /// a share of the diameter, and a hardness may be a tensile strength.
    pub fn set_in(
        &self,
        row: &Row,
        parameter: Parameter,
        parameters: &mut Parameters,
    ) -> Result<bool> {
        let Some(text) = self.text(row) else {
            return Ok(false);
        };
        let signed = self
            .share_sign
            .filter(|_| text.ends_with(|c: char| c.is_ascii_digit()));
        let signed = signed.map(|sign| format!("{text}{sign}"));
        let text = signed.as_deref().unwrap_or(text);
        let meant = parameter.meant_by(text);
        let refuse = |error| {
            self.refuse(
                row,
                &format!("a possible {} ({error})", meant.description()),
            )
        };
        match meant.share_in(text, self.decimal_mark) {
            Some(share) => parameters.set_share(meant, share.map_err(refuse)?),
            None if meant == parameter => {
                parameters.set(meant, meant.check(self.parse(row, text)?).map_err(refuse)?)
            }
            None => parameters.set(meant, meant.parse(text).map_err(refuse)?),
        }
        Ok(true)
    }

    /// Adds to its table's warnings that this cell, which is used or not, has a `fault`.
    pub fn doubt(&self, row: &Row, fault: &str) {
        lock(&self.notes).remark(row.line(), &format!("`{}` {fault}", self.header), false);
    }

    /// An error that names this cell's file, line and value, and says what was `expected` there.
    pub fn refuse(&self, row: &Row, expected: &str) -> Error {
        let found = match row.cell(self.index) {
            "" => "an empty cell".to_owned(),
            cell => format!("`{}`", excerpt(cell)),
        };
        let (header, expected) = (self.header.clone(), expected.to_owned());
        Problem::BadValue {
            header,
            found,
            expected,
        }
        .at(&self.path, Some(row.line()))
    }

    fn check_positive(&self, row: &Row, value: f64) -> Result<f64> {
        match value {
            ..0.0 => Err(self.refuse(row, "a positive value, not a negative one,")),
            0.0 => Err(self.refuse(row, "a positive value")),
            _ => Ok(value),
        }
    }

    fn parse(&self, row: &Row, text: &str) -> Result<f64> {
        let refuse = |problem: Problem| problem.at(&self.path, Some(row.line()));
        let bad_number = |cause| {
            refuse(Problem::BadNumber {
                header: self.header.clone(),
                cause,
                column: self.column,
            })
        };
        match self.clock.map(|clock| (clock, clock.minutes(text))) {
            Some((_, Some(minutes))) => return Ok(minutes),
            Some((clock, None))
                if !is_clock(text) && !self.dimension().is_unit_of(text) && text != "0" =>
            {
                return Err(self.refuse(row, &format!("a time as {}", clock.name())));
            }
            _ if self.dimension() == Dimension::Time
                && text.matches(':').count() == 1
                && is_clock(text) =>
            {
                return Err(refuse(Problem::AmbiguousClock {
                    header: self.header.clone(),
                    value: excerpt(text),
                    column: self.column.unwrap_or(Column::Time),
                }));
            }
            _ => {}
        }
        // A plain number has no use for the unit that its cell's format shows.
        if let Some((number, unit)) = text.split_once(FORMAT_UNIT_MARK).filter(|(_, unit)| {
            self.dimension() == Dimension::Number && !unit.starts_with(char::is_numeric)
        }) {
            return Ok(self.parse(row, number)? / if unit == "%" { 100.0 } else { 1.0 });
        }
        let (number, own_unit) = self
            .dimension()
            .split(text, self.decimal_mark)
            .map_err(bad_number)?;
        if let Some(unit) = own_unit.or_else(|| self.stated_unit(row)) {
            return finite(unit.to_metric(number), text).map_err(bad_number);
        }
        if self.share_sign.is_some() {
            return Err(self.refuse(
                row,
                "a length, as a share of the diameter cannot be used here,",
            ));
        }
        if let Some((other, column)) = self.other_unit.zip(self.column)
            && number != 0.0
            && number <= other.largest
        {
            return Err(refuse(Problem::OtherUnit {
                column,
                header: self.header.clone(),
                metric: self.dimension().unit(),
                other: other.unit.symbol(),
                reason: other.reason,
            }));
        }
        match self
            .column
            .and_then(|column| Some((column, column.believable_without_unit()?)))
        {
            Some((column, (largest, likely))) if number > largest => {
                Err(refuse(Problem::MissingUnit {
                    column,
                    header: self.header.clone(),
                    value: excerpt(text),
                    assumed: self.dimension().unit(),
                    likely,
                }))
            }
            _ => self.dimension().bare(number, text).map_err(bad_number),
        }
    }
}
