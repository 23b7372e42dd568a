//! Why a card was refused.

use std::ops::{Range, RangeInclusive};

use super::FORMAT;

/// Why a card was refused, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct CardError {
    /// What is wrong.
    pub problem: CardProblem,
    /// The bytes of the card's text that are at fault.
    pub span: Range<usize>,
}

/// What can be wrong with a card.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum CardProblem {
    #[error("{message}")]
    Syntax { message: String },
    #[error("this card has format {found}, which is newer than this program's format {FORMAT}")]
    NewerFormat { found: f64 },
    #[error("this card is of kind `{found}`, where a {expected} card is needed")]
    WrongKind {
        found: String,
        expected: &'static str,
    },
    #[error("unknown key `{key}`")]
    UnknownKey {
        key: String,
        known: &'static [&'static str],
    },
    #[error("`{key}` is missing")]
    Missing { key: &'static str },
    #[error("`{key}` must be {expected}")]
    WrongShape {
        key: &'static str,
        expected: &'static str,
    },
    #[error("`{key}` cannot be in `{unit}`; use {known}")]
    UnknownUnit {
        key: &'static str,
        unit: String,
        known: String,
    },
    #[error("`{key}` comes to {value}, outside {} to {} {unit}", range.start(), range.end())]
    OutOfRange {
        key: &'static str,
        value: f64,
        range: RangeInclusive<f64>,
        unit: &'static str,
    },
}
