//! Sweeps, calibration, test planning and the whole chipload pipeline.

mod error;
mod sweep;

pub use error::{Error, ErrorKind, Result};
pub use sweep::SweepFile;
