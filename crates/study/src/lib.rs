//! Sweeps, calibration, test planning and the whole chipload pipeline.

mod calibration;
mod chip;
mod decision;
mod empirical;
mod error;
mod setup;
mod slurm;
mod sweep;

pub use calibration::CalibrationError;
pub use decision::*;
pub use empirical::*;
pub use error::{Error, ErrorKind, Result};
pub use setup::{DefaultUsed, DefaultValue, Setup, SetupError, load_grade, load_material};
pub use slurm::{SlurmError, Submission, SubmissionState};
pub use sweep::{
    Shard, Sweep, SweepError, SweepEstimate, SweepFile, SweepOptions, SweepSummary, merge,
};
