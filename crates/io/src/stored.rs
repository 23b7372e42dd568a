//! The envelope of every stored JSON file: its kind, format, program version and inputs.

use std::path::{Path, PathBuf};

use miette::Diagnostic;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Result, read_text};

/// The version of the program, as stored files record it.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

const LIMIT_BYTES: u64 = 256 << 20;

/// A kind of stored JSON file, and the newest format of it that this program knows.
///
/// The fields of the body stand beside `kind`, `format`, `version` and `inputs`, at the top level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StoredKind {
    pub(crate) name: &'static str,
    pub(crate) format: u32,
}

/// A stored file, read back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stored<T> {
    /// The format in which it was written.
    pub format: u32,
    /// The version of the program that wrote it.
    pub version: String,
    /// What it was made from.
    pub inputs: Value,
    /// Its contents.
    pub body: T,
}

/// Why a stored file cannot be used.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum StoredError {
    #[error("{} is not a {kind} file of chipload, or is damaged", path.display())]
    #[diagnostic(help("check that this is the file you meant, or make it again"))]
    Malformed {
        path: PathBuf,
        kind: &'static str,
        source: serde_json::Error,
    },

    #[error("{} is a {found} file, where a {wanted} file is needed", path.display())]
    WrongKind {
        path: PathBuf,
        found: String,
        wanted: &'static str,
    },

    #[error(
        "{} has format {found}, which is newer than format {known} of chipload {VERSION}",
        path.display()
    )]
    #[diagnostic(help("install a newer chipload, or make the file again with this one"))]
    NewerFormat {
        path: PathBuf,
        found: u32,
        known: u32,
    },
}

/// What must be understood before anything else in a file is trusted.
#[derive(Serialize, Deserialize)]
struct Label {
    kind: String,
    format: u32,
}

#[derive(Serialize)]
struct Envelope<'a, B, I> {
    #[serde(flatten)]
    label: Label,
    version: &'a str,
    #[serde(flatten)]
    body: &'a B,
    inputs: &'a I,
}

#[derive(Deserialize)]
struct Origin {
    version: String,
    #[serde(default)]
    inputs: Value,
}

impl StoredKind {
    /// The kind called `name`, such as `model`, written in `format`.
    pub const fn new(name: &'static str, format: u32) -> Self {
        Self { name, format }
    }

    /// The text of a file that holds `body`, made from `inputs`.
    ///
    /// # Panics
    /// If `body` does not serialise as a JSON object.
    pub fn to_json(self, body: &impl Serialize, inputs: &impl Serialize) -> String {
        let label = Label {
            kind: self.name.to_owned(),
            format: self.format,
        };
        let envelope = Envelope {
            label,
            version: VERSION,
            body,
            inputs,
        };
        serde_json::to_string_pretty(&envelope).expect("a stored body is a JSON object") + "\n"
    }

    /// Reads a file of this kind.
    pub fn read<T: DeserializeOwned>(self, path: &Path) -> Result<Stored<T>> {
        self.parse(&read_text(path, LIMIT_BYTES)?, path)
    }

    /// Parses the `text` of a file of this kind. `path` only names it in errors.
    pub fn parse<T: DeserializeOwned>(self, text: &str, path: &Path) -> Result<Stored<T>> {
        let malformed = |source| StoredError::Malformed {
            path: path.to_owned(),
            kind: self.name,
            source,
        };
        let Label { kind, format } = serde_json::from_str(text).map_err(malformed)?;
        self.check_name(path, &kind)?;
        self.check_format(path, format)?;
        let Origin { version, inputs } = serde_json::from_str(text).map_err(malformed)?;
        let body = serde_json::from_str(text).map_err(malformed)?;
        Ok(Stored {
            format,
            version,
            inputs,
            body,
        })
    }

    pub(crate) fn check_name(self, path: &Path, found: &str) -> Result<()> {
        if found != self.name {
            let (path, found, wanted) = (path.to_owned(), crate::units::excerpt(found), self.name);
            return Err(StoredError::WrongKind {
                path,
                found,
                wanted,
            }
            .into());
        }
        Ok(())
    }

    pub(crate) fn check_format(self, path: &Path, found: u32) -> Result<()> {
        if found > self.format {
            let (path, known) = (path.to_owned(), self.format);
            return Err(StoredError::NewerFormat { path, found, known }.into());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Body {
        level: f64,
    }

    #[test]
    fn reads_its_own_kind_and_format_only() {
        let body = Body { level: 0.1 + 0.2 };
        let text = StoredKind::new("model", 2).to_json(&body, &["tests.csv"]);
        let parse = |name, format| StoredKind::new(name, format).parse::<Body>(&text, "m".as_ref());

        let stored = parse("model", 3).unwrap();
        assert_eq!((stored.format, stored.body), (2, body));
        assert_eq!(stored.inputs[0], "tests.csv");
        let newer = parse("model", 1).unwrap_err().to_string();
        assert!(newer.starts_with("m has format 2"), "{newer}");
        let other = parse("calibration", 2).unwrap_err().to_string();
        assert_eq!(
            other,
            "m is a model file, where a calibration file is needed"
        );
    }
}
