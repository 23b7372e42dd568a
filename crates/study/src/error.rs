//! The error type of this crate: one variant for the errors of each part.

use chipload_core::Spelling;
use miette::Diagnostic;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of failure an [`Error`] is, which decides the program's exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The user can mend it by changing a file, a path or a flag.
    BadInput,
    /// The input is valid, but has no answer: no feasible point, or too little data for the model.
    NoAnswer,
    /// Anything else, such as a full disk.
    Other,
}

/// Why a study failed.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "each variant is documented by the error that it holds"
)]
pub enum Error {
    #[error(transparent)]
    #[diagnostic(transparent)]
    Io(#[from] chipload_io::Error),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Sweep(#[from] crate::SweepError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Slurm(#[from] crate::SlurmError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Data(#[from] crate::DataError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Setup(#[from] crate::SetupError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Decision(#[from] crate::DecisionError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Calibration(#[from] crate::CalibrationError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Plan(#[from] crate::PlanError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Series(#[from] crate::SeriesTooLong),

    #[error(transparent)]
    #[diagnostic(transparent)]
    NoGrid(#[from] crate::NoGrid),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Request(#[from] RequestError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Program(#[from] crate::ProgramError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Chatter(#[from] crate::ChatterError),
}

/// A request that does not fit its job.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RequestError {
    #[error("‹{parameter}› cannot be held in a search")]
    #[diagnostic(help("hold ‹vc› or ‹fz›, or set rpm_min, rpm_max or feed_max in [limits]"))]
    NotSearched { parameter: chipload_io::Parameter },

    #[error("a comparison takes two tools, but these jobs hold {tools}")]
    #[diagnostic(help("give two jobs of one grade each, or one job with two grades"))]
    NotTwoTools { tools: usize },
}

impl Error {
    /// The error and its causes, on one line.
    pub fn message(&self, spelling: Spelling) -> String {
        let causes = std::iter::successors(std::error::Error::source(self), |cause| cause.source());
        spelling.spell(&causes.fold(self.to_string(), |message, cause| {
            format!("{message}: {cause}")
        }))
    }

    /// What the user can do about it.
    pub fn advice(&self, spelling: Spelling) -> Option<String> {
        Some(spelling.spell(&self.help()?.to_string()))
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Io(error) => error.kind().into(),
            Self::Sweep(error) => error.kind(),
            Self::Slurm(error) => error.kind(),
            Self::Data(error) => error.kind(),
            Self::Setup(error) => error.kind(),
            Self::Decision(error) => error.kind(),
            Self::Calibration(error) => error.kind(),
            Self::Plan(error) => error.kind(),
            Self::Program(error) => error.kind(),
            Self::Series(_) | Self::NoGrid(_) | Self::Request(_) | Self::Chatter(_) => {
                ErrorKind::BadInput
            }
        }
    }
}

impl From<chipload_io::ErrorKind> for ErrorKind {
    fn from(kind: chipload_io::ErrorKind) -> Self {
        match kind {
            chipload_io::ErrorKind::BadInput => Self::BadInput,
            _ => Self::Other,
        }
    }
}
