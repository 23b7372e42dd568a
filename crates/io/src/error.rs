//! The error type of this crate.

use std::path::{Path, PathBuf};

use miette::Diagnostic;

use crate::{TableError, UnitError};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is, which decides the program's exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The user can mend it by changing a file, a path or a flag.
    BadInput,
    /// Anything else, such as a full disk.
    Other,
}

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("cannot read {}", path.display())]
    Read {
        path: PathBuf,
        source: std::io::Error,
    },

    #[error("cannot write {}", path.display())]
    Write {
        path: PathBuf,
        source: std::io::Error,
    },

    #[error("{} is larger than the limit of {}", path.display(), size_label(*limit_bytes))]
    #[diagnostic(help("check that this is the file you meant"))]
    TooLarge { path: PathBuf, limit_bytes: u64 },

    #[error("{} is not a text file", path.display())]
    #[diagnostic(help("check that this is the file you meant, or save it again as UTF-8 text"))]
    NotText { path: PathBuf },

    #[error("{} is an input of this command, so it cannot be its output", path.display())]
    #[diagnostic(help("give the output another name"))]
    OutputIsInput { path: PathBuf },

    #[error(transparent)]
    #[diagnostic(transparent)]
    Job(Box<crate::JobError>),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Dataset(#[from] crate::DatasetError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Stored(#[from] crate::StoredError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    ToolFile(Box<crate::ToolFileError>),

    #[error(transparent)]
    Unit(#[from] UnitError),

    #[error(transparent)]
    #[diagnostic(transparent)]
    Table(TableError),

    #[error("{} is neither a machine file nor a class of machine", path.display())]
    #[diagnostic(help("the classes are router, benchtop, knee-mill, vmc and hsm"))]
    UnknownMachine { path: PathBuf },

    #[error("cannot replace {}, so no file was changed", path.display())]
    #[diagnostic(help(
        "close the file if it is open in another program, and run the command again"
    ))]
    NotReplaced {
        path: PathBuf,
        source: std::io::Error,
    },

    #[error("{} exists already, and {reason}", path.display())]
    #[diagnostic(help("write to another file, or give ‹force› to replace this one"))]
    HoldsWork { path: PathBuf, reason: String },

    #[error("{} is named for both of two outputs", path.display())]
    #[diagnostic(help("give each output a name of its own"))]
    SharedOutput { path: PathBuf },

    #[error(transparent)]
    #[diagnostic(transparent)]
    Response(#[from] crate::ResponseError),

    #[error("{} is a file, and the page reads no file that a job or a table names", path.display())]
    #[diagnostic(help("open that file on the page too, or use the command line"))]
    Sealed { path: PathBuf },

    #[error("{} says nothing of a machine", path.display())]
    #[diagnostic(help("give it keys such as rpm_max and power_max"))]
    EmptyMachine { path: PathBuf },
}

impl Error {
    /// A failure to read `path`.
    pub fn read(path: &Path, source: std::io::Error) -> Self {
        let path = path.to_owned();
        Self::Read { path, source }
    }

    /// A failure to write `path`.
    pub fn write(path: &Path, source: std::io::Error) -> Self {
        let path = path.to_owned();
        Self::Write { path, source }
    }

    /// Whether the input or something else is at fault.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Read { source, .. } | Self::Write { source, .. } if !blames_path(source) => {
                ErrorKind::Other
            }
            _ => ErrorKind::BadInput,
        }
    }
}

/// Whether choosing another path or file would mend this failure.
fn blames_path(error: &std::io::Error) -> bool {
    use std::io::ErrorKind::*;
    matches!(
        error.kind(),
        NotFound
            | PermissionDenied
            | AlreadyExists
            | NotADirectory
            | IsADirectory
            | ReadOnlyFilesystem
            | InvalidFilename
            | InvalidInput
            | InvalidData
            | UnexpectedEof
    )
}

fn size_label(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        30.. => format!("{} GiB", bytes >> 30),
        20.. => format!("{} MiB", bytes >> 20),
        _ => format!("{bytes} bytes"),
    }
}
