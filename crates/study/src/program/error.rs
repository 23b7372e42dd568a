//! Why an NC program cannot be simulated or rewritten.

use std::path::PathBuf;

use chipload_nc::{ReadError, TooLarge};

use crate::ErrorKind;

/// Why an NC program cannot be simulated or rewritten.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ProgramError {
    #[error("{}, {cause}", path.display())]
    #[diagnostic(help(
        "post the program for three axes, with its cycles and macros written out as plain moves"
    ))]
    Read { path: PathBuf, cause: ReadError },

    #[error("{} makes no move at a feed", path.display())]
    #[diagnostic(help("check that this is the NC program that you meant"))]
    NoFeeds { path: PathBuf },

    #[error(transparent)]
    #[diagnostic(help(
        "check the units of the stock and the tools, or simulate the operations in separate programs"
    ))]
    TooLarge(#[from] TooLarge),

    #[error("{} is not a readable STL file: {cause}", path.display())]
    BadStock { path: PathBuf, cause: String },

    #[error("no tool of the program has a known diameter")]
    #[diagnostic(help(
        "give ‹diameter› and ‹teeth›, or list the tools under [[tools]] in the job"
    ))]
    NoTools,

    #[error("[[tools]] lists tool {number} twice")]
    RepeatedTool { number: u32 },

    #[error("this needs the loads along the path, and there is no material")]
    #[diagnostic(help("give ‹material›, or a ‹job› with the material, the stock and the tools"))]
    NoMaterial,

    #[error("the rewritten program does not read back as the same path, so it is not written")]
    NotTheSamePath,

    #[error("{} gives no life for {tool}: {reason}", path.display())]
    #[diagnostic(help("`chipload program` on it shows what each tool does"))]
    NoLife {
        path: PathBuf,
        tool: String,
        reason: &'static str,
    },
}

impl ProgramError {
    pub(crate) fn kind(&self) -> ErrorKind {
        if matches!(self, Self::NotTheSamePath) {
            ErrorKind::Other
        } else {
            ErrorKind::BadInput
        }
    }
}
