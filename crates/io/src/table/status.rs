//! Which rows of a table are tests with a valid result. Every command asks here, so all agree.

use super::label::fold;
use super::{Column, Ending, Field, Row, Table};
use crate::Result;

const GOOD: &str = "ok okay good valid done finished complete completed pass passed success successful normal measured \
    yes y true io gut gültig ja да";
const BAD: &str = "nok ng nio no n false nein нет bad void";
/// Parts of words. The last are the statuses of a sweep.
const BAD_PARTS: &str = "error invalid notok notvalid exclu outlier discard reject skip ignore fault scrap cancel \
    fehler ungültig ошибк брак exceeds overload unconverged";
/// In a table of lives, this may also say that the tool reached its end.
const FAILED: &str = "fail";

/// Whether a cell says that its run gave no valid result.
pub(super) fn is_bad(cell: &str) -> bool {
    let cell = fold(cell);
    BAD_PARTS.split_whitespace().any(|part| cell.contains(part))
}

/// The same for a column that is not known to be a status, in which a mere "no" says nothing.
pub(super) fn may_be_bad(cell: &str) -> bool {
    is_bad(cell) || fold(cell).starts_with(FAILED) || is_among(cell, "nok ng nio bad void")
}

fn is_among(cell: &str, words: &str) -> bool {
    let cell = fold(cell);
    words.split_whitespace().any(|word| word == cell)
}

/// The status column of a table, if it has one.
pub(super) struct Status {
    field: Option<Field>,
    /// Whether the results are lives or wear, which stay valid however the test ended.
    is_of_tools: bool,
    /// Whether some row is called good, so that a failed one is not.
    has_good: bool,
    /// The status, if it is the same in every row. It then tells no row from another.
    only: Option<String>,
}

impl Status {
    pub(super) fn of(table: &Table) -> Result<Self> {
        table.check_titles()?;
        let field = table.find(Column::Status)?;
        let cells = || {
            table
                .rows()
                .iter()
                .map(|row| field.as_ref().and_then(|field| field.text(row)))
        };
        let first = cells().next().flatten();
        Ok(Self {
            is_of_tools: table.has(Column::Wear)
                || Column::ALL
                    .iter()
                    .any(|&column| column.is_life() && table.has(column)),
            has_good: cells().flatten().any(|cell| is_among(cell, GOOD)),
            only: first
                .filter(|_| cells().all(|cell| cell == first))
                .map(str::to_owned),
            field: field.clone(),
        })
    }

    /// Whether `row` counts. One that does not is noted as left out.
    pub(super) fn admits(&self, table: &Table, row: &Row) -> Result<bool> {
        let Some((field, cell)) = self
            .field
            .as_ref()
            .and_then(|field| Some((field, field.text(row)?)))
        else {
            return Ok(true);
        };
        let is_valid = match Ending::named(cell) {
            _ if cell == "ok" || is_among(cell, GOOD) => true,
            _ if is_bad(cell) || is_among(cell, BAD) => false,
            Some(ending) => self.is_of_tools || ending == Ending::Wear,
            None if fold(cell).contains(FAILED) && (self.has_good || !self.is_of_tools) => false,
            None if self.only.as_deref() == Some(cell) => true,
            None => return Err(field.refuse_status(row)),
        };
        if !is_valid {
            table.leave_out(
                row,
                &format!("{} in `{}`", crate::units::excerpt(cell), field.header()),
            );
        }
        Ok(is_valid)
    }
}

impl Table {
    /// Whether the status of `row`, or its `ended_by`, says that the tool broke.
    pub fn says_broken(&self, row: &Row) -> Result<bool> {
        let marks = [self.find(Column::Status)?, self.find(Column::EndedBy)?];
        let mut endings = marks
            .iter()
            .flatten()
            .filter_map(|mark| Ending::named(mark.text(row)?));
        Ok(endings.any(|ending| ending == Ending::Breakage))
    }

    /// The rows that are tests with a valid result. A row whose
    /// status is `error` or the like is left out and noted. A status that is not understood is an error.
    pub fn tests(&self) -> Result<Vec<&Row>> {
        let (status, mut tests) = (Status::of(self)?, Vec::new());
        for row in self.rows() {
            tests.extend(status.admits(self, row)?.then_some(row));
        }
        Ok(tests)
    }
}
