//! Why a job gives no decision.

use std::path::PathBuf;

use chipload_io::{Job, Parameter};
use miette::Diagnostic;

use crate::ErrorKind;

/// Why a job gives no decision.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum DecisionError {
    #[error(transparent)]
    Decide(#[from] chipload_decide::Error),

    #[error("{}: {what} is missing", path.display())]
    #[diagnostic(help("give {give}"))]
    Missing {
        path: PathBuf,
        what: String,
        give: &'static str,
    },

    #[error("this surrogate predicts `{response}`, not tool life")]
    #[diagnostic(help("fit one with ‹response life_min›"))]
    NotALifeSurrogate { response: String },

    #[error("the life model is for the {kind} {made_for}, not {used}")]
    #[diagnostic(help(
        "fit a model to tests of this {kind}, or move this one to it by a single test with `chipload predict --observed-life`"
    ))]
    OtherCard {
        kind: &'static str,
        made_for: String,
        used: String,
    },

    #[error("life_bound = \"lower\" needs an interval, and this life model has none")]
    #[diagnostic(help(
        "use the simulator, or a model that `chipload fit` could cross-check; or remove life_bound"
    ))]
    NoInterval,

    #[error("ap is {ap_mm} mm, but the tool's {what} is only {length_mm} mm")]
    #[diagnostic(help("cut less deep, or use a longer tool"))]
    TooDeep {
        ap_mm: f64,
        what: Parameter,
        length_mm: f64,
    },

    #[error(
        "no feasible point: the tool life of {grade} is next to nothing in work of this hardness"
    )]
    #[diagnostic(help("high-speed steel cuts up to about 45 HRC: choose ‹grade coated-carbide›"))]
    ToolTooSoft { grade: String },

    #[error("{} holds no finished test that states its speed and feed", path.display())]
    NoTests { path: PathBuf },

    #[error("{} has no cheapest cutting data", path.display())]
    #[diagnostic(help("`chipload optimize --objective cost` on that job says more"))]
    InOneJob {
        path: PathBuf,
        source: chipload_decide::Error,
    },
}

impl DecisionError {
    pub(super) fn missing(job: &Job, what: &str, give: &'static str) -> Self {
        Self::Missing {
            path: job.path().to_owned(),
            what: what.to_owned(),
            give,
        }
    }

    pub(super) fn number(job: &Job, parameter: Parameter) -> Self {
        let what = format!("`{parameter}` in [{}]", parameter.section());
        Self::missing(job, &what, "it a value in the job")
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::Decide(source) | Self::InOneJob { source, .. } if source.is_no_answer() => {
                ErrorKind::NoAnswer
            }
            Self::NoTests { .. } | Self::ToolTooSoft { .. } => ErrorKind::NoAnswer,
            _ => ErrorKind::BadInput,
        }
    }
}

impl From<chipload_decide::Error> for crate::Error {
    fn from(error: chipload_decide::Error) -> Self {
        DecisionError::from(error).into()
    }
}
