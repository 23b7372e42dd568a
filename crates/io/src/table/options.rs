//! What the user says about a table that the table does not say itself.

use super::clock::Clock;
use std::str::FromStr;

use super::column::Column;
use super::label::{Label, Stated, fold};
use crate::{DecimalMark, Dimension, Job, UnitError, UnitSystem, did_you_mean};

/// How to read a table. The default leaves everything to the table itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// Which header to take for which column.
    pub columns: Vec<ColumnChoice>,
    /// The units of columns, in place of what their headers say.
    pub units: Vec<UnitChoice>,
    /// The name of a workbook's sheet, or its number from 1.
    pub sheet: Option<String>,
    /// The decimal mark, where the numbers do not show it.
    pub decimal_mark: DecimalMark,
    /// What a blank setting of a test means, where that is not clear.
    pub blanks: Blanks,
    pub(super) job_units: UnitSystem,
}

impl TableOptions {
    /// The same for a table that goes with `job`. Beside a job in inches, a column with no unit is ambiguous.
    pub fn beside(&self, job: &Job) -> Self {
        Self {
            job_units: job.units(),
            ..self.clone()
        }
    }
}

/// What a blank cell under a filled one means, in a column of a test's settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blanks {
    /// The value above, unless the job says otherwise or it is a speed or a feed. Those are refused as ambiguous.
    #[default]
    Unknown,
    /// Always the value above.
    Above,
    /// The job's value.
    Job,
}

/// `life=NAME`: a column and its header or number. With no name, the column is ignored.
#[derive(Clone, Debug)]
pub struct ColumnChoice {
    pub(super) column: Column,
    pub(super) header: String,
}

/// `wear=um`: a column and its unit.
#[derive(Clone, Debug)]
pub struct UnitChoice {
    pub(super) column: Column,
    pub(super) unit: Stated,
}

/// Why a text is not a [`ColumnChoice`] or a [`UnitChoice`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ChoiceError {
    #[error("write it as {example}")]
    NoEqualsSign { example: &'static str },

    #[error("`{key}` is not a known column; {}", did_you_mean(key, Column::ALL.iter().map(|column| column.key())))]
    UnknownColumn { key: String },

    #[error(transparent)]
    Unit(#[from] UnitError),
}

impl FromStr for ColumnChoice {
    type Err = ChoiceError;

    fn from_str(text: &str) -> Result<Self, ChoiceError> {
        let (column, header) = split_choice(text, "COLUMN=HEADER, such as life=T2")?;
        Ok(Self {
            column,
            header: header.to_owned(),
        })
    }
}

impl FromStr for UnitChoice {
    type Err = ChoiceError;

    fn from_str(text: &str) -> Result<Self, ChoiceError> {
        let (column, symbol) = split_choice(text, "COLUMN=UNIT, such as wear=um")?;
        let dimension = column.dimension().unwrap_or(Dimension::Number);
        let unit = match Clock::named(symbol).filter(|_| dimension == Dimension::Time) {
            Some(clock) => Stated::Clock(clock),
            None => Stated::Unit(dimension.parse_unit(symbol)?),
        };
        Ok(Self { column, unit })
    }
}

fn split_choice<'a>(
    text: &'a str,
    example: &'static str,
) -> Result<(Column, &'a str), ChoiceError> {
    let (key, value) = text
        .split_once('=')
        .ok_or(ChoiceError::NoEqualsSign { example })?;
    let column = column_named(key).ok_or_else(|| ChoiceError::UnknownColumn {
        key: key.to_owned(),
    })?;
    Ok((column, value.trim()))
}

/// The column with this key, or with this name and no other.
pub(super) fn column_named(name: &str) -> Option<Column> {
    let by_key = Column::ALL
        .iter()
        .copied()
        .find(|column| fold(column.key()) == fold(name));
    by_key.or_else(|| {
        Label::new(name)
            .meaning()
            .filter(|meaning| !meaning.hint)
            .map(|meaning| meaning.column)
    })
}
