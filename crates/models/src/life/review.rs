//! Finds the reasons to doubt a fit.

use super::bounds::{Bounds, EXPONENT};
use super::caution::{Caution, Flaw};
use super::fit::{FitOptions, fit_law};
use super::law::{Family, Law};
use super::model::LifeTest;
use super::outcome::LifeFit;
use crate::span::{Span, rounded};
use crate::tie::Tie;

/// A singularity within this factor of the tested chip thicknesses is in the working range.
const SINGULARITY_MARGIN: f64 = 1.25;

/// A leave-one-out error in life above this is called out.
const POOR_LIFE_ERROR_PCT: f64 = 50.0;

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
