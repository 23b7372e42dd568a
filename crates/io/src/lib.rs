//! Job files, units, tables, tool libraries and HDF5 for chipload.

mod error;
mod suggest;
mod table;
mod text;
mod units;

pub use error::{Error, ErrorKind, Result};
pub use suggest::{did_you_mean, nearest_name};
pub use table::{
    ChoiceError, Column, ColumnChoice, CsvWriter, Field, Life, Row, Table, TableError,
    TableOptions, TableStream, UnitChoice,
};
pub use text::{decode_text, read_bytes, read_text};
pub use units::{DecimalMark, Dimension, Unit, UnitError, UnitSystem};
