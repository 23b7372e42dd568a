//! Sweeps, calibration, test planning and the whole chipload pipeline.

mod calibration;
mod empirical;
mod error;
mod setup;
mod sweep;

pub use calibration::CalibrationError;
pub use empirical::*;
pub use error::{Error, ErrorKind, Result};
pub use setup::{DefaultUsed, DefaultValue, Setup, SetupError, load_grade, load_material};
pub use sweep::SweepFile;
