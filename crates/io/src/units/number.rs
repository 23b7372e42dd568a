//! Numbers as people write them, with errors that quote the text.

use chipload_core::number::{self, NumberError};

use super::{UnitError, excerpt};

/// What separates the whole part of a number from its decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// Either. `1.234` is read as it is in a program, and `1,234` is refused.
    #[default]
    Unknown,
    /// A point, so `1,234` is over a thousand.
    Point,
    /// A comma, so `1,234` is under two, and `1.234` is refused.
    Comma,
}

/// The finite number that starts `text`, and the unit that follows it.
pub(crate) fn split_number(text: &str, mark: DecimalMark) -> Result<(f64, &str), UnitError> {
    let mark = match mark {
        DecimalMark::Unknown => None,
        DecimalMark::Point => Some('.'),
        DecimalMark::Comma => Some(','),
    };
    number::split_number(text, mark).map_err(|error| {
        let text = excerpt(text);
        match error {
            NumberError::NotANumber => UnitError::NotANumber { text },
            NumberError::NotFinite => UnitError::NotFinite { text },
            NumberError::AmbiguousSeparator => UnitError::AmbiguousSeparator { text },
        }
    })
}
