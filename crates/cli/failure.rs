//! Why a command failed, and the exit code that says so.

use chipload::ErrorKind;
use miette::Diagnostic;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// Any error of a command. `?` makes one from whatever converts to a study's error.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) kind: ErrorKind,
    error: Box<dyn Diagnostic>,
}

impl Failure {
    /// A failure from an error of the command line's own.
    pub(crate) fn new(kind: ErrorKind, error: impl Diagnostic + 'static) -> Self {
        let error = Box::new(error);
        Self { kind, error }
    }

    pub(crate) fn diagnostic(&self) -> &dyn Diagnostic {
        &*self.error
    }

    /// The error and its causes on one line.
    pub(crate) fn unspelt(&self) -> String {
        let causes = std::iter::successors(self.error.source(), |cause| cause.source());
        causes.fold(self.error.to_string(), |message, cause| {
            format!("{message}: {cause}")
        })
    }
}

impl<E: Into<chipload::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        Self::new(error.kind(), error)
    }
}

/// 2 for bad input, 3 for valid input with no answer, and 1 for anything else.
pub fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::BadInput => 2,
        ErrorKind::NoAnswer => 3,
        _ => 1,
    }
}
