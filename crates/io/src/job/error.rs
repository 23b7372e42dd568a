//! A fault in a job file, with the place where it stands.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use miette::{Diagnostic, LabeledSpan, NamedSource, SourceCode};

use super::ValueError;

/// A file with a longer line than this is not quoted in errors.
const LONGEST_QUOTED_LINE: usize = 1000;

/// The text of a job, and the file that held it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    /// The units of its bare numbers.
    pub(crate) units: crate::UnitSystem,
}

impl Source {
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        let before = self.text.bytes().take(offset);
        1 + before.filter(|&byte| byte == b'\n').count()
    }

    pub(crate) fn error(&self, span: Range<usize>, problem: JobProblem) -> crate::Error {
        let quotable = |line: &str| line.len() <= LONGEST_QUOTED_LINE;
        let error = JobError {
            line: self.line_of(span.start),
            span: self.text.lines().all(quotable).then_some(span),
            text: NamedSource::new(self.path.display().to_string(), self.text.clone()),
            problem,
        };
        crate::Error::Job(Box::new(error))
    }

    /// A path written in the job, as seen from the working folder.
    pub(crate) fn resolve(&self, path: impl AsRef<Path>) -> PathBuf {
        let folder = self.path.parent().unwrap_or("".as_ref());
        let (written, with_slashes) = (
            folder.join(&path),
            folder.join(path.as_ref().to_string_lossy().replace('\\', "/")),
        );
        // A job that was written on Windows may be run on a cluster.
        if written != with_slashes && !written.exists() && with_slashes.exists() {
            with_slashes
        } else {
            written
        }
    }
}

/// A fault in a job file. As a [`Diagnostic`] it shows the line, with a mark under the fault.
#[derive(Debug, thiserror::Error)]
#[error("{}, line {line}: {problem}", text.name())]
pub struct JobError {
    text: NamedSource<String>,
    line: usize,
    span: Option<Range<usize>>,
    problem: JobProblem,
}

impl Diagnostic for JobError {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        self.problem.help()
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.text)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::underline(self.span.clone()?);
        Some(Box::new(std::iter::once(label)))
    }
}

/// What is wrong at one place in a job file.
#[derive(Debug, thiserror::Error, Diagnostic)]
pub(crate) enum JobProblem {
    #[error("this is not valid TOML: {reason}")]
    #[diagnostic(help(
        "put names, and values with a unit, in straight quotes, as in \"10 um\"; \
         write decimals with a point and a digit before it, as in 0.5"
    ))]
    Syntax { reason: String },

    #[error(
        "a backslash between double quotes starts an escape, so this is not the path that you typed"
    )]
    #[diagnostic(help(
        "put a Windows path in single quotes, as in 'C:\\tools\\shop.json', or write / in place of \\"
    ))]
    Backslash,

    #[error("unknown key `{key}` {place}")]
    #[diagnostic(help("{advice}"))]
    UnknownKey {
        key: String,
        place: String,
        advice: String,
    },

    #[error("`{key}` is missing {place}")]
    Missing { key: &'static str, place: String },

    #[error("`{first}` and `{second}` cannot both be given")]
    #[diagnostic(help("keep one of them"))]
    Conflict { first: String, second: String },

    #[error("`{key}`: {error}")]
    Value { key: String, error: ValueError },

    #[error("`{key}` must be {expected}, but is `{found}`")]
    Expected {
        key: String,
        expected: &'static str,
        found: String,
    },

    #[error("`{key}` is 0, so nothing could be cut")]
    #[diagnostic(help("for no limit, leave the key out"))]
    ZeroLimit { key: String },
}
