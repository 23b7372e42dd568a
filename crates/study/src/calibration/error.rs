//! Why real cuts cannot be used.

use std::path::PathBuf;

use chipload_physics::Status;
use miette::Diagnostic;

use crate::ErrorKind;

/// Why real cuts, or a calibration made from them, cannot be used.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum CalibrationError {
    #[error("the calibration {} is for the {kind} {made_for}, not {used}", path.display())]
    #[diagnostic(help(
        "a calibration holds for one material and one grade: use those, or calibrate again"
    ))]
    OtherCard {
        path: PathBuf,
        kind: &'static str,
        made_for: String,
        used: String,
    },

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
}

impl CalibrationError {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::NoResult { status, .. } if !status.is_bad_input() => ErrorKind::NoAnswer,
            Self::ImplausibleLoads { .. } => ErrorKind::NoAnswer,
            _ => ErrorKind::BadInput,
        }
    }
}
