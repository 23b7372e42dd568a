//! Sweeps, calibration, test planning and the whole chipload pipeline.

mod error;

pub use error::{Error, ErrorKind, Result};
