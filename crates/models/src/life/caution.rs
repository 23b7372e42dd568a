//! What a user should know before trusting a fit.

use super::law::LEAST_INVERTIBLE_EXPONENT;

/// A reason to doubt a fit. Its `Display` is the warning to show.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the messages describe the variants and their fields"
)]
pub enum Caution {
    #[error("{constant} is held at its bound of {value}: the tests alone would take it further")]
    AtBound { constant: &'static str, value: f64 },
    #[error(
        "the bound that life must fall with speed is active: in part of the tested \
         range the tests do not show it, and the model gives no life there"
    )]
    LifeHeldFalling,
    #[error("the free fit (bounds none) would be unphysical: {0}")]
    FreeFitUnphysical(Flaw),
    #[error("this model is unphysical: {0}. Do not use it away from the tests")]
    Unphysical(Flaw),
    #[error(
        "the H-line lies in or above the tested range: for tests with he up to {he_mm} \
         mm the model allows less speed for a thinner chip. The colding-levelled model \
         holds the peak speed instead"
    )]
    HLine { he_mm: f64 },
    #[error("in part of the tested range this model allows more speed for a thicker chip")]
    SpeedRisesWithChip,
    #[error(
        "the singularity, at he = {he_mm} mm, lies in or near the tested range: close \
         to it speed does not determine life"
    )]
    Singularity { he_mm: f64 },
    #[error(
        "the model gives no life for {tests} of the tests: its exponent of life is \
         below {LEAST_INVERTIBLE_EXPONENT} there"
    )]
    NoLife { tests: usize },
    #[error(
        "{tests} different tests for {tests} constants leave none to check the model: its error \
         says nothing of its accuracy. Six to ten tests are sensible for Colding"
    )]
    NoSpareTest { tests: usize },
    #[error(
        "the leave-one-out error covers only {predicted} of the {tests} tests in \
         {measure}: the others cannot be predicted from the rest"
    )]
    PartlyValidated {
        measure: &'static str,
        predicted: usize,
        tests: usize,
    },
    #[error(
        "tests left out of the fit are missed by {error_pct:.0} % in life on average: \
         use this model for speed at a given life, and its lives only as a rough guide"
    )]
    PoorInLife { error_pct: f64 },
    #[error("the tests do not vary {quantity}, so the model has no exponent for it")]
    NotVaried { quantity: &'static str },
    #[error(
        "the data change {} together, so the model cannot tell their effects apart: add a \
         test that changes only one",
        quantities.join(" and ")
    )]
    Confounded { quantities: Vec<String> },
}

impl Caution {
    /// Whether it is worth repeating with each answer of the model, not only with its fit.
    pub fn affects_answers(&self) -> bool {
        matches!(
            self,
            Self::Unphysical(_)
                | Self::Confounded { .. }
                | Self::SpeedRisesWithChip
                | Self::NoLife { .. }
                | Self::LifeHeldFalling
                | Self::Singularity { .. }
                | Self::NoSpareTest { .. }
                | Self::PoorInLife { .. }
        )
    }
}

/// How a model contradicts what is known of tool life.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the messages describe the variants and their fields"
)]
pub enum Flaw {
    #[error("M = {m} is negative, so the speed allowed would grow without limit for thick chips")]
    NegativeM { m: f64 },
    #[error("life would rise with speed in the tested range")]
    LifeRises,
}
