//! Why a model could not be fitted or could not answer.

/// The result of fitting or asking a model.
pub type Result<T, E = ModelError> = std::result::Result<T, E>;

/// Why a model could not be fitted or could not answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the messages describe the variants and their fields"
)]
pub enum ModelError {
    #[error("{quantity} is {value}, but must be {expected}")]
    Invalid {
        quantity: &'static str,
        value: f64,
        expected: &'static str,
    },
    #[error("ae is {ae_mm} mm, more than the cutter's diameter of {diameter_mm} mm")]
    WiderThanCutter { ae_mm: f64, diameter_mm: f64 },
    #[error("the {model} model needs {quantity}")]
    Missing {
        model: &'static str,
        quantity: &'static str,
    },
    #[error("`{given}` is not {what}; choose from {known}")]
    UnknownName {
        what: &'static str,
        given: String,
        known: String,
    },
    #[error(
        "`{given}` is not a bound: {problem}. Write physical, none, or ranges such as \
         H=-5:-2,M=0.2:10,N0=0:,L=:0.6"
    )]
    Bounds {
        given: String,
        problem: &'static str,
    },
    #[error("the surrogate is inconsistent: {problem}")]
    InconsistentSurrogate { problem: &'static str },
    #[error("{terms} terms are more than the limit of {limit}; use fewer factors or a lower order")]
    TooManyTerms { terms: usize, limit: usize },

    #[error(
        "too few {what} ({found}) to determine {needed} constants; add {what} or choose \
         a simpler model"
    )]
    TooFew {
        what: &'static str,
        found: usize,
        needed: usize,
    },
    #[error(
        "every test has the same speed ({vc_m_min} m/min), so the effect of speed on \
         life cannot be determined; add a test at another speed"
    )]
    OneSpeed { vc_m_min: f64 },
    #[error(
        "the {model} model needs tests at {needed} or more levels of {quantity}, and \
         these have {found}; add a level or choose a simpler model"
    )]
    TooFewLevels {
        model: &'static str,
        quantity: &'static str,
        found: usize,
        needed: usize,
    },
    #[error(
        "the data cannot determine every constant, because its conditions do not vary \
         independently; add rows that change one at a time, or choose a simpler model"
    )]
    Undetermined,
    #[error("life does not fall with speed in these tests, so no model of life fits them")]
    LifeDoesNotFall,
    #[error(
        "the model gives no answer here: its exponent of life is {exponent:.4} (N0 - L \
         ln he, or m), so this point is at or past the singularity, where speed no \
         longer determines life"
    )]
    Singular { exponent: f64 },
    #[error("the model gives no usable {quantity} this far from the data it was fitted to")]
    OutOfReach { quantity: &'static str },
}

impl ModelError {
    /// True when the input is wrong, false when it is valid but has no answer.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::Invalid { .. }
                | Self::WiderThanCutter { .. }
                | Self::Missing { .. }
                | Self::UnknownName { .. }
                | Self::Bounds { .. }
                | Self::InconsistentSurrogate { .. }
                | Self::TooManyTerms { .. }
        )
    }
}

/// Passes `value` on if it is finite and `holds`.
pub(crate) fn require(
    quantity: &'static str,
    value: f64,
    holds: bool,
    expected: &'static str,
) -> Result<f64> {
    if holds && value.is_finite() {
        Ok(value)
    } else {
        Err(ModelError::Invalid {
            quantity,
            value,
            expected,
        })
    }
}

pub(crate) fn positive(quantity: &'static str, value: f64) -> Result<f64> {
    require(quantity, value, value > 0.0, "a finite number above zero")
}
