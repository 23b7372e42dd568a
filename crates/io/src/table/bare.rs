//! The unit of a column whose header states none, as far as the rest of the table tells it.

use super::label::Stated;
use super::row::{Row, is_missing};
use super::{Column, Table};
use crate::{Dimension, Unit, UnitSystem};

const UNIT_WORDS: [&str; 4] = ["unit", "units", "uom", "einheit"];

/// A reason not to take bare numbers as metric.
#[derive(Clone, Copy, Debug)]
pub(super) struct OtherUnit {
    pub(super) unit: Unit,
    pub(super) reason: &'static str,
    /// Larger numbers are not in that unit.
    pub(super) largest: f64,
}

/// The words that follow an "in" in a title, such as the `seconds` of "All times in seconds".
pub(super) fn units_in_title(title: &Row) -> Vec<String> {
    let words: Vec<&str> = title
        .filled()
        .flat_map(|cell| cell.split([' ', ',', ';', '(', ')']))
        .collect();
    let pairs = words
        .windows(2)
        .filter(|pair| pair[0].eq_ignore_ascii_case("in"));
    pairs
        .map(|pair| pair[1].trim_end_matches('.').to_owned())
        .collect()
}

impl Table {
    /// The column that gives the unit of each row. `unit` serves all that it fits, and `speed unit` the one before it.
    pub(super) fn unit_column(&self, index: usize, dimension: Dimension) -> Option<usize> {
        (0..self.headers.len()).find(|&other| {
            let label = self.headers[other].label();
            let mut cells = self
                .rows
                .iter()
                .map(|row| row.cell(other))
                .filter(|cell| !is_missing(cell))
                .peekable();
            label.words().any(|word| UNIT_WORDS.contains(&word))
                && (label.words().count() == 1 || other == index + 1)
                && cells.peek().is_some()
                && cells.all(|cell| dimension.parse_unit(cell).is_ok())
        })
    }

    pub(super) fn other_unit(&self, column: Column) -> Option<OtherUnit> {
        let dimension = column.dimension()?;
        let inch = dimension.unit_in(UnitSystem::Inch);
        let titled = self
            .title_units
            .iter()
            .find_map(|word| dimension.parse_unit(word).ok());
        let (unit, reason, largest) = match (titled, column) {
            (Some(unit), _) => (unit, "the title of the table", f64::MAX),
            _ if self.job_units == UnitSystem::Inch => (inch, "the job", f64::MAX),
            (_, Column::Ap | Column::Ae | Column::Diameter) if self.states_only_inches() => {
                (inch, "another column", 1.0)
            }
            (_, Column::Fz) if self.states_only_inches() => (inch, "another column", 0.02),
            _ => return None,
        };
        (unit.to_metric(1.0) != 1.0).then_some(OtherUnit {
            unit,
            reason,
            largest,
        })
    }

    /// Whether some header states an inch unit, and none its metric twin.
    fn states_only_inches(&self) -> bool {
        let is_inch = |header: &super::header::Header| {
            let meaning = header.meaning.as_ref()?;
            let (Stated::Unit(unit), dimension) = (&meaning.unit, meaning.column.dimension()?)
            else {
                return None;
            };
            let inch = dimension.unit_in(UnitSystem::Inch);
            (inch.symbol() != dimension.unit()).then_some(*unit == inch)
        };
        self.headers.iter().filter_map(is_inch).min() == Some(true)
    }
}
