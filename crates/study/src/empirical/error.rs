//! Why data could not be turned into a model, or a model into an answer.

use std::path::PathBuf;

use chipload_models::ModelError;
use miette::Diagnostic;

use crate::ErrorKind;

/// Why data could not be turned into a model, or a model into an answer.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum DataError {
    #[error(transparent)]
    Model(#[from] ModelError),

    #[error("{}, line {line}: {cause}", path.display())]
    Row {
        path: PathBuf,
        line: u64,
        cause: ModelError,
    },

    #[error("{place}: {needed} is neither stated nor computable, for want of {missing}")]
    #[diagnostic(help(
        "give it as a setting such as ‹diameter›, in a ‹job›, or in a \
         column of the table; the taylor model needs no chip"
    ))]
    Incomplete {
        place: String,
        needed: &'static str,
        missing: String,
    },

    #[error("{} holds more than one {what}: {}", path.display(), found.join(", "))]
    #[diagnostic(help(
        "one model cannot describe them all: choose one with ‹{what} NAME›, or pool \
         them with --{what} all"
    ))]
    Mixed {
        path: PathBuf,
        what: &'static str,
        found: Vec<String>,
    },

    #[error("{} has no {what} `{wanted}`; it has {}", path.display(), found.join(", "))]
    NoSuchLabel {
        path: PathBuf,
        what: &'static str,
        wanted: String,
        found: Vec<String>,
    },

    #[error("{} holds more than one wear criterion, such as {first_mm} and {second_mm} mm", path.display())]
    #[diagnostic(help("a model holds for one criterion: choose it with ‹only vb_max={first_mm}›"))]
    MixedCriteria {
        path: PathBuf,
        first_mm: f64,
        second_mm: f64,
    },

    #[error("{cause}")]
    #[diagnostic(help("make the sweep again or, if you edited it on purpose, delete {}", record.display()))]
    ChangedSweep {
        record: PathBuf,
        cause: Box<chipload_io::Error>,
    },

    #[error("no row of {} is left to use", path.display())]
    #[diagnostic(help("{}", if reasons.is_empty() { "check the values given to ‹only›".to_owned() } else { reasons.join("\n") }))]
    NothingLeft { path: PathBuf, reasons: Vec<String> },

    #[error("{}: name the factors, each once and apart from the response `{response}`", path.display())]
    #[diagnostic(help("as in ‹factors vc,fz,ap›"))]
    Factors { path: PathBuf, response: String },

    #[error("{} has neither a time nor a count of passes for its readings", path.display())]
    #[diagnostic(help("name the column with ‹column time=NAME› or ‹column passes=NAME›"))]
    NoClock { path: PathBuf },

    #[error("{}, line {line}: the readings go back in time, and no column says which test \
             they belong to", path.display())]
    #[diagnostic(help("add a `test` column, or name one with ‹column test=NAME›"))]
    UnlabelledTests { path: PathBuf, line: u64 },

    #[error("{}, line {line}: the readings of test {test} go back in time, so they are not one wear curve", path.display())]
    #[diagnostic(help(
        "give each tool its own label; rows for the flutes of one tool need a `flute` column, or ‹column flute=NAME›"
    ))]
    RepeatedLabel {
        path: PathBuf,
        line: u64,
        test: String,
    },

    #[error("{}, line {line}: the passes go on while the time stands still", path.display())]
    #[diagnostic(help(
        "the time must count from the start of the test; if it is that of one pass, delete its column and give ‹pass_time›"
    ))]
    TimeOfOnePass { path: PathBuf, line: u64 },

    #[error("{}, line {line}: {quantity} changes within test {test}, so its readings are \
             not one wear curve", path.display())]
    #[diagnostic(help(
        "give each test its own label, or name the right column with ‹column test=NAME›"
    ))]
    ChangingConditions {
        path: PathBuf,
        line: u64,
        test: String,
        quantity: &'static str,
    },

    #[error("the readings are in passes, so there are no lives in minutes to write or fit")]
    #[diagnostic(help("give ‹pass_time›, or ‹pass_length› with the table feed known"))]
    OnlyPasses,

    #[error("no wear criterion is given")]
    #[diagnostic(help("give one with its unit, as in ‹vb_max 0.3mm›"))]
    NoCriterion,

    #[error("the model is for a wear criterion of {}, not {wanted_mm} mm", fitted_mm.map_or("unknown size".to_owned(), |mm| format!("{mm} mm")))]
    #[diagnostic(help(
        "a tool-life model fitted with its ‹vb_max› moves to another with ‹logit A,B› \
         (printed by `chipload wear`) or ‹archard D21,D22›"
    ))]
    OtherCriterion {
        fitted_mm: Option<f64>,
        wanted_mm: f64,
    },

    #[error("{problem}")]
    #[diagnostic(help("give ‹vc› for a life, or ‹life› for a speed"))]
    Question { problem: &'static str },

    #[error("the surrogate needs a value for {}", missing.join(", "))]
    #[diagnostic(help("give each by its own name, or as ‹set NAME=VALUE›"))]
    MissingFactors { missing: Vec<String> },

    #[error("the model has no factor `{name}`; it has {}", known.join(", "))]
    UnknownFactor { name: String, known: Vec<String> },

    #[error(
        "no single speed in or near the fitted range, {low_m_min} to {high_m_min} \
         m/min, gives a life of {life_min} min"
    )]
    NoSpeed {
        life_min: f64,
        low_m_min: f64,
        high_m_min: f64,
    },

    #[error("{}, line {line}: the time or the passes run on from one test into the next", path.display())]
    #[diagnostic(help(
        "they must count from the start of each test: mend the column, or name another with ‹column passes=NAME› or ‹column time=NAME›"
    ))]
    RunningClock { path: PathBuf, line: u64 },

    #[error("{cause}")]
    #[diagnostic(help("{advice}"))]
    Advised {
        cause: Box<crate::Error>,
        advice: String,
    },
}

impl DataError {
    /// `cause` with `advice` before its own, if there is any.
    pub(crate) fn advised(cause: crate::Error, advice: Vec<String>) -> crate::Error {
        if advice.is_empty() {
            return cause;
        }
        let advice = [
            advice,
            Vec::from_iter(cause.help().map(|own| own.to_string())),
        ]
        .concat()
        .join("\n");
        Self::Advised {
            cause: Box::new(cause),
            advice,
        }
        .into()
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::Advised { cause, .. } => cause.kind(),
            Self::Model(error) if !error.is_bad_input() => ErrorKind::NoAnswer,
            Self::NothingLeft { .. } | Self::NoSpeed { .. } => ErrorKind::NoAnswer,
            _ => ErrorKind::BadInput,
        }
    }
}

impl From<ModelError> for crate::Error {
    fn from(error: ModelError) -> Self {
        DataError::Model(error).into()
    }
}
