//! Something that a user should know before trusting an answer.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Code, Severity, Spelling};

/// Something that a user should know before trusting an answer.
///
/// In JSON it is `code`, `severity` and `message`, with settings spelt as flags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    code: Code,
    /// The message, with its settings marked for [`Spelling::spell`].
    text: String,
}

impl Code {
    /// A diagnostic of this kind.
    pub fn says(self, text: impl ToString) -> Diagnostic {
        Diagnostic {
            code: self,
            text: text.to_string(),
        }
    }
}

impl Diagnostic {
    /// Its kind.
    pub fn code(&self) -> Code {
        self.code
    }

    /// Its text with the settings still between their marks, to become part of an error.
    #[doc(hidden)]
    pub fn unspelt(&self) -> String {
        self.text.clone()
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// The sentence for people.
    pub fn message(&self, spelling: Spelling) -> String {
        spelling.spell(&self.text)
    }

    /// The same diagnostic, said of `subject`, such as one of several grades.
    pub fn about(&self, subject: impl fmt::Display) -> Self {
        self.code.says(format!("{subject}: {}", self.text))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message(Spelling::Key))
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 3)?;
        fields.serialize_field("code", &self.code)?;
        fields.serialize_field("severity", &self.severity())?;
        fields.serialize_field("message", &self.message(Spelling::Flag))?;
        fields.end()
    }
}

/// The messages, as the `warnings` of a result hold them.
pub fn messages(diagnostics: &[Diagnostic]) -> Vec<String> {
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic.message(Spelling::Flag))
        .collect()
}

/// Appends those of `more` that `diagnostics` does not hold yet.
pub fn add_new(diagnostics: &mut Vec<Diagnostic>, more: impl IntoIterator<Item = Diagnostic>) {
    for diagnostic in more {
        if !diagnostics.contains(&diagnostic) {
            diagnostics.push(diagnostic);
        }
    }
}
