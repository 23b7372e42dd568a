//! The flags of every command that reads a table.

use std::path::Path;

use chipload::Job;
use chipload::output::FileError;
use chipload::table::{Blanks, ColumnChoice, Table, TableOptions, UnitChoice};
use chipload::units::DecimalMark;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the table")]
pub(crate) struct TableArgs {
    /// Take a column from this header or column number, as in life="T (s)"; repeat for more
    #[arg(long = "column", value_name = "COLUMN=NAME")]
    table_columns: Vec<ColumnChoice>,

    /// State the unit of a column, as in wear=um; repeat for more
    #[arg(long = "unit", value_name = "COLUMN=UNIT")]
    table_units: Vec<UnitChoice>,

    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// The decimal mark, where a number such as 1,234 could be read either way
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,

    /// What a blank setting of a test means, where that is not clear
    #[arg(long, value_name = "MEANING")]
    blanks: Option<BlankMeaning>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum BlankMeaning {
    /// The value above it
    Above,
    /// The job's value
    Job,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

impl TableArgs {
    pub(crate) fn options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.columns.clone_from(&self.table_columns);
        options.units.clone_from(&self.table_units);
        options.sheet.clone_from(&self.sheet);
        options.blanks = match self.blanks {
            Some(BlankMeaning::Above) => Blanks::Above,
            Some(BlankMeaning::Job) => Blanks::Job,
            None => Blanks::Unknown,
        };
        options.decimal_mark = match self.decimal {
            Some(Mark::Point) => DecimalMark::Point,
            Some(Mark::Comma) => DecimalMark::Comma,
            None => DecimalMark::Unknown,
        };
        options
    }

    pub(crate) fn read(&self, path: &Path, job: &Job) -> Result<Table, FileError> {
        Table::read(path, &self.options().beside(job))
    }
}
