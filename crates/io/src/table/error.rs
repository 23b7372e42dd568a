//! What can be wrong with a table, and how to mend it.

use std::fmt;
use std::path::{Path, PathBuf};

use miette::Diagnostic;

use super::{Column, MAX_COLUMNS};
use crate::{Error, UnitError};

/// A table that cannot be read as it stands: the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {problem}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct TableError {
    path: PathBuf,
    line: Option<u64>,
    problem: Box<Problem>,
}

impl Diagnostic for TableError {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        self.problem.help()
    }
}

#[derive(Debug, thiserror::Error, Diagnostic)]
pub(super) enum Problem {
    #[error("no rows of data")]
    #[diagnostic(help("a table needs a header, and rows of numbers under it"))]
    NoRows,

    #[error("a quoted cell never ends")]
    #[diagnostic(help("add its closing \", or remove the opening one"))]
    UnclosedQuote,

    #[error("the row is over the limit of 1 MiB or {MAX_COLUMNS} columns")]
    #[diagnostic(help("check that this file is a table, with one test or reading to a row"))]
    RowTooLong,

    #[error("{cells} cells, but the table has {columns} columns")]
    #[diagnostic(help(
        "put quotes round a cell that holds a comma; with decimal commas, separate cells by `;`"
    ))]
    ExtraCells { cells: usize, columns: usize },

    #[error("{cells} cells between blanks, but the table has {columns} columns")]
    #[diagnostic(help("write `-` in an empty cell, and put quotes round one that holds a blank"))]
    UnevenBlanks { cells: usize, columns: usize },

    #[error("not a readable workbook: {0}")]
    #[diagnostic(help("save it again as .xlsx or .csv, without a password"))]
    DamagedWorkbook(Box<dyn std::error::Error + Send + Sync>),

    #[error("the workbook unpacks to more than the limit of 1 GiB")]
    #[diagnostic(help("save the one sheet that you need as .csv"))]
    UnpacksTooLarge,

    #[error("several sheets hold a table: {}", quoted(names))]
    #[diagnostic(help("choose one, as in ‹sheet \"{}\"›", names[0]))]
    SeveralSheets { names: Vec<String> },

    #[error("no sheet is named `{name}`")]
    #[diagnostic(help("{advice}"))]
    UnknownSheet { name: String, advice: String },

    #[error("no column is named `{name}`")]
    #[diagnostic(help("{advice}"))]
    UnknownHeader { name: String, advice: String },

    #[error("`{name}` could be any of {}", quoted(headers))]
    #[diagnostic(help("give the whole header, or the column's number"))]
    AmbiguousHeader { name: String, headers: Vec<String> },

    #[error("‹column› gives `{header}` as both {first} and {second}")]
    ChosenTwice {
        header: String,
        first: Column,
        second: Column,
    },

    #[error("no {column} column among {}", quoted(headers))]
    #[diagnostic(help(
        "{}head it `{}`, or give its header or number with ‹column {column}=NAME›",
        nearest.as_ref().map(|header| format!("did you mean `{header}`? If so, ")).unwrap_or_default(),
        column.header()
    ))]
    MissingColumn {
        column: Column,
        headers: Vec<String>,
        nearest: Option<String>,
    },

    #[error(
        "ambiguous: more than one column could be the {column}: {}",
        quoted(headers)
    )]
    #[diagnostic(help("choose with {}", flags(*column, choices)))]
    AmbiguousColumn {
        column: Column,
        headers: Vec<String>,
        choices: Vec<String>,
    },

    #[error("ambiguous: `{header}` could be the feed per tooth, per revolution or per minute")]
    #[diagnostic(help(
        "say which with ‹column \"fz={header}\"›, or feed_per_rev or table_feed in place of fz"
    ))]
    UnclearFeed { header: String },

    #[error(
        "ambiguous: `{header}` states no unit, and {value} is too large for {column} in {assumed}"
    )]
    #[diagnostic(help(
        "state the unit in the header, or with ‹unit {column}={likely}› (or ‹unit {column}={assumed}›)"
    ))]
    MissingUnit {
        column: Column,
        header: String,
        value: String,
        assumed: &'static str,
        likely: &'static str,
    },

    #[error("ambiguous: `{header}` states no unit, and {reason} suggests {other}, not {metric}")]
    #[diagnostic(help(
        "state the unit in the header, or with ‹unit {column}={other}› (or ‹unit {column}={metric}›)"
    ))]
    OtherUnit {
        column: Column,
        header: String,
        metric: &'static str,
        other: &'static str,
        reason: &'static str,
    },

    #[error("in the header `{header}`, `{unit}` does not fit as the unit of {column}")]
    #[diagnostic(help(
        "{advice}, in the header or with ‹unit {column}=UNIT›; or choose another column with ‹column {column}=NAME›"
    ))]
    ForeignUnit {
        column: Column,
        header: String,
        unit: String,
        advice: String,
    },

    #[error("in column `{header}`, {cause}")]
    #[diagnostic(help("{}", match (cause, column) {
        (UnitError::AmbiguousSeparator { .. }, _) => "mend the cell, or state the file's decimal mark with ‹decimal comma› or ‹decimal point›".to_owned(),
        (_, Some(column)) => format!("mend the cell, or leave it empty if there is no value; ‹column {column}=› leaves the column out"),
        _ => "mend the cell, or leave it empty if there is no value".to_owned(),
    }))]
    BadNumber {
        header: String,
        cause: UnitError,
        column: Option<Column>,
    },

    #[error(
        "ambiguous: `{value}` in column `{header}` could be minutes and seconds, or hours and minutes"
    )]
    #[diagnostic(help(
        "put (mm:ss) or (h:mm) in the header as the unit, or give ‹unit {column}=mm:ss›"
    ))]
    AmbiguousClock {
        header: String,
        value: String,
        column: Column,
    },

    #[error("ambiguous: the blank in column `{header}` could be the {above} above it, or {other}")]
    #[diagnostic(help("fill in the cell, or say which with ‹blanks above› or ‹blanks job›"))]
    AmbiguousBlank {
        header: String,
        above: String,
        other: &'static str,
    },

    #[error("ambiguous: `{found}` in column `{header}` does not say whether the test counts")]
    #[diagnostic(help(
        "write ok, error, stopped, chipped or broken; or leave the column out with ‹column status=›"
    ))]
    UnknownStatus { header: String, found: String },

    #[error(
        "ambiguous: `{title}` may give the tests below it their own {column}, and the table has no such column"
    )]
    #[diagnostic(help("add a column `{column}`, or delete this line if all tests are alike"))]
    BlockTitle { title: String, column: Column },

    #[error("the sheet has more than the limit of {limit} cells")]
    #[diagnostic(help("save it as .csv, which is read row by row"))]
    TooManyCells { limit: usize },

    #[error("in column `{header}`, expected {expected} but found {found}")]
    #[diagnostic(help("mend the cell, or remove the row"))]
    BadValue {
        header: String,
        found: String,
        expected: String,
    },
}

impl Problem {
    pub(super) fn at(self, path: &Path, line: Option<u64>) -> Error {
        Error::Table(TableError {
            path: path.to_owned(),
            line,
            problem: Box::new(self),
        })
    }
}

/// The first few of `names`, each in backquotes.
pub(super) fn quoted(names: &[String]) -> String {
    const LISTED: usize = 12;
    let listed: Vec<String> = names
        .iter()
        .take(LISTED)
        .map(|name| format!("`{name}`"))
        .collect();
    match names.len().saturating_sub(LISTED) {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}

fn flags(column: Column, choices: &[String]) -> String {
    let flags = choices
        .iter()
        .take(6)
        .map(|choice| format!("‹column \"{column}={choice}\"›"));
    flags.collect::<Vec<_>>().join(" or ")
}
