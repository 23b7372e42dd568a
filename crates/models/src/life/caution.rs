//! What a user should know before trusting a fit.

use super::assess::LifeFit;
use super::bounds::{Bounds, EXPONENT};
use super::fit::{FitOptions, fit_law};
use super::law::{Family, LEAST_INVERTIBLE_EXPONENT, Law};
use super::model::LifeTest;
use crate::span::{Span, rounded};
use crate::tie::Tie;

/// A singularity within this factor of the tested chip thicknesses is in the working range.
const SINGULARITY_MARGIN: f64 = 1.25;

/// A leave-one-out error in life above this is called out.
const POOR_LIFE_ERROR_PCT: f64 = 50.0;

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

fn flaws(law: &Law, tests: &[LifeTest]) -> impl Iterator<Item = Flaw> + use<> {
    let negative = law
        .colding()
        .filter(|colding| colding.m < 0.0)
        .map(|colding| Flaw::NegativeM {
            m: rounded(colding.m),
        });
    let rises = tests.iter().any(|test| {
        law.at_life(test.life_min.ln(), &test.chip)
            .is_ok_and(|point| point.exponent <= 0.0)
    });
    negative.into_iter().chain(rises.then_some(Flaw::LifeRises))
}

/// `settings` is the number of tests, replicates counted once.
pub(super) fn cautions(
    fit: &LifeFit,
    tests: &[LifeTest],
    settings: usize,
    options: &FitOptions,
) -> Vec<Caution> {
    let law = &fit.model.law;
    let confounded = fit.model.ties.iter().filter_map(Tie::confounded);
    // The life is not chosen: it goes with whatever matters most to it.
    let confounded = confounded.filter(|names| names[0] != "life_min");
    let mut found: Vec<Caution> = confounded
        .map(|quantities| Caution::Confounded { quantities })
        .collect();
    found.extend(flaws(law, tests).map(Caution::Unphysical));
    found.extend(fit.active_bounds.iter().map(|bound| match bound.constant {
        EXPONENT => Caution::LifeHeldFalling,
        constant => Caution::AtBound {
            constant,
            value: bound.value,
        },
    }));
    if !fit.active_bounds.is_empty()
        && let Ok(free) = fit_law(
            tests,
            &FitOptions {
                bounds: Bounds::None,
                ..*options
            },
        )
    {
        found.extend(flaws(&free.law, tests).map(Caution::FreeFitUnphysical));
    }
    if let Law::Colding(colding) = law
        && colding.m > 0.0
    {
        let left = tests.iter().filter_map(|test| {
            test.chip
                .he_mm
                .filter(|&he_mm| he_mm < colding.h_line_he_mm(test.life_min))
        });
        found.extend(Span::of(left).map(|left| Caution::HLine {
            he_mm: rounded(left.max),
        }));
    }
    if let Some((he_mm, tested)) = fit.singularity_he_mm.zip(fit.model.range.he_mm)
        && (tested.min / SINGULARITY_MARGIN..=tested.max * SINGULARITY_MARGIN).contains(&he_mm)
    {
        found.push(Caution::Singularity {
            he_mm: rounded(he_mm),
        });
    }
    let (kind, family) = law.parts();
    let speed_rises = |test: &LifeTest| match family {
        Family::Taylor(taylor) => taylor.p.is_some_and(|p| p < 0.0),
        Family::Coromant(law) => kind
            .chip_variable(&test.chip)
            .is_ok_and(|x| 2.0 * law.a * x + law.b > 0.0),
        Family::Colding(_) => false,
    };
    found.extend(
        tests
            .iter()
            .any(speed_rises)
            .then_some(Caution::SpeedRisesWithChip),
    );
    if let Law::ExtendedTaylor(taylor) = law {
        let missing = [("the feed", taylor.p), ("ap", taylor.q)]
            .into_iter()
            .filter(|(_, exponent)| exponent.is_none());
        found.extend(missing.map(|(quantity, _)| Caution::NotVaried { quantity }));
    }
    let lifeless = fit
        .points
        .iter()
        .filter(|point| point.model_life_min.is_none())
        .count();
    found.extend((lifeless > 0).then_some(Caution::NoLife { tests: lifeless }));
    let tests = tests.len();
    if settings == law.constants().len() {
        found.push(Caution::NoSpareTest { tests: settings });
    } else if let Some((measure, predicted)) =
        [("speed", fit.loo_tests), ("life", fit.loo_life_tests)]
            .into_iter()
            .find(|(_, predicted)| *predicted < tests)
    {
        found.push(Caution::PartlyValidated {
            measure,
            predicted,
            tests,
        });
    }
    found.extend(
        fit.loo_life_error_pct
            .filter(|&error| error > POOR_LIFE_ERROR_PCT)
            .map(|error_pct| Caution::PoorInLife { error_pct }),
    );
    found
}
