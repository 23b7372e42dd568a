//! Why real cuts cannot be used.

use std::path::PathBuf;

use chipload_physics::Status;
use miette::Diagnostic;

use crate::{ErrorKind, SetupError};

/// Why real cuts, or a calibration made from them, cannot be used.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum CalibrationError {
    #[error("the calibration {} is for the {kind} {made_for}, not {used}", path.display())]
    #[diagnostic(help(
        "a calibration serves the materials of one class, with carbide or with steel tools: use those, or calibrate again"
    ))]
    OtherCard {
        path: PathBuf,
        kind: &'static str,
        made_for: String,
        used: String,
    },

    #[error("{}, line {line}: {cause}", path.display())]
    #[diagnostic(help(
        "a test takes each value from its row, else from a flag or the job; a blank speed or feed never takes the job's"
    ))]
    Row {
        path: PathBuf,
        line: u64,
        cause: Box<SetupError>,
    },

    #[error("{} holds no life, wear curve, force, torque or power", path.display())]
    #[diagnostic(help(
        "fill in a column such as life_min or torque_nm, or name yours with ‹column life=NAME›"
    ))]
    NothingMeasured { path: PathBuf },

    #[error("the table holds only chip thicknesses, and a calibration needs lives or loads")]
    OnlyChips,

    #[error(
        "these forces are axial, or the small difference of two large ones, and cannot set the simulator's"
    )]
    #[diagnostic(help("add the force across the feed (force_y_n), the torque or the power"))]
    NoTellingLoad,

    #[error("the table holds more than one {kind} ({found}), and none is the job's")]
    #[diagnostic(help(
        "a calibration holds for one {kind}: choose it with ‹{kind}›, or split the table"
    ))]
    MixedCards { kind: &'static str, found: String },

    #[error("there are {found} {what}, and the limit is {limit}")]
    TooMany {
        what: &'static str,
        found: usize,
        limit: usize,
    },

    #[error(
        "subsets of {size} tests need more than {size} finished lives and at least one in each, and there are {lives}"
    )]
    SubsetSize { size: usize, lives: usize },

    #[error("test {test} cannot be simulated: {status}")]
    #[diagnostic(help("check its cutting data and their units, and the job's material and grade"))]
    NoResult { test: String, status: Status },

    #[error(
        "the measured loads are {factor:.3} times the simulated ones, which no real cut explains"
    )]
    #[diagnostic(help(
        "check the units; loads are means over a revolution, and power is that at the cutter"
    ))]
    ImplausibleLoads { factor: f64 },

    #[error("{} has more than the limit of {limit} rows", path.display())]
    #[diagnostic(help(
        "use fewer tests; a trace may be longer, if it has a time column, loads, and one speed and feed"
    ))]
    TooManyRows { path: PathBuf, limit: usize },

    #[error("{} is a trace, and {fault}", path.display())]
    #[diagnostic(help(
        "record one cut with one speed and feed to a file, with a second of idle running before and after it"
    ))]
    BadTrace { path: PathBuf, fault: String },
}

impl CalibrationError {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::NoResult { status, .. } if !status.is_bad_input() => ErrorKind::NoAnswer,
            Self::ImplausibleLoads { .. } | Self::NoTellingLoad => ErrorKind::NoAnswer,
            _ => ErrorKind::BadInput,
        }
    }
}
