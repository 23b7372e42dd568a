//! The best cutting data as text.

use chipload_decide::Objective;
use chipload_io::Dimension::*;
use chipload_study::{BestCuttingData, NoFeasiblePoint, Optimization, Outcome, SurrogateCheck};

use super::decision::{cutting_data, dimension, subject};
use super::page::{Page, row};
use super::phrases;

pub(crate) fn describe(page: &mut Page, optimization: &Optimization) {
    let outcome = optimization.outcome();
    match outcome {
        Outcome::Best(best) => describe_best(page, best),
        Outcome::Infeasible(none) => describe_conflict(page, none),
    }
    if optimization.outcomes.len() > 1 {
        page.heading("Every grade (choose one with ‹grade›)");
        describe_grades(page, &optimization.outcomes);
    }
    phrases::defaults(page, &outcome.basis().defaults);
}

pub(crate) fn describe_best(page: &mut Page, best: &BestCuttingData) {
    let (aim, gain) = match best.objective {
        Objective::Cost => ("Least cost per part", "less cost"),
        Objective::Mrr => ("Highest removal rate", "more removal"),
        _ if best.point.part.is_some() => ("Least time per part", "less time"),
        _ => ("Least machining time", "less time"),
    };
    page.line(format!("{aim}{}", subject(&best.basis)));
    cutting_data(page, &best.point, &best.basis);
    if best.anchor {
        page.line("This is the anchor: wear and roughness levels were set to give it, so it is no validation.");
    }
    if best.gains.is_empty() {
        page.heading("No limit binds.");
    } else {
        page.heading("Binding limits, and what relaxing each alone would gain");
        let items = best.gains.iter().map(|binding| {
            let [from, to] = [binding.allowed, binding.relaxed_to]
                .map(|value| page.quantity(value, dimension(binding.limit)));
            let effect = if from == to {
                format!("{from}: a full slot")
            } else {
                format!("{from} -> {to}: {:.1} % {gain}", binding.gain_pct)
            };
            (binding.limit.key(), effect)
        });
        page.list(items.collect::<Vec<_>>());
    }
    if let Some(check) = &best.surrogate_check {
        describe_check(page, check);
    }
}

pub(crate) fn describe_check(page: &mut Page, check: &SurrogateCheck) {
    let life = check
        .simulator_life_min
        .map_or("no life".to_owned(), |life| page.quantity(life, Time));
    page.heading(format!("The simulator gives {life} at this point."));
    if let Some(cut) = check.corrected {
        let (vc, fz) = (
            page.quantity(cut.vc_m_min, CuttingSpeed),
            page.quantity(cut.fz_mm, FeedPerTooth),
        );
        page.line(format!(
            "Corrected on the simulator, the optimum is vc {vc}, fz {fz}."
        ));
    }
}

pub(crate) fn describe_conflict(page: &mut Page, none: &NoFeasiblePoint) {
    page.line(format!(
        "No feasible point{}. The limits in conflict:",
        subject(&none.basis)
    ));
    let misses = none.misses.iter().map(|miss| {
        let shown = |value| page.quantity(value, dimension(miss.check.limit));
        let mend = match miss.feasible_at {
            Some(value) => format!("easing it to just past {} gives an answer", shown(value)),
            None => "easing it alone is not enough".to_owned(),
        };
        (
            miss.check.limit.key(),
            format!(
                "{}, but the nearest miss has {}; {mend}",
                shown(miss.check.allowed),
                shown(miss.check.value)
            ),
        )
    });
    let ends = none.search_ends.iter().map(|end| {
        (
            end.limit.key(),
            format!(
                "ends at {}",
                page.quantity(end.allowed, dimension(end.limit))
            ),
        )
    });
    page.list(misses.chain(ends).collect::<Vec<_>>());
    page.heading("The nearest miss, which breaks them:");
    cutting_data(page, &none.nearest_miss, &none.basis);
}

/// One row for each grade.
pub(crate) fn describe_grades<'a>(
    page: &mut Page,
    outcomes: impl IntoIterator<Item = &'a Outcome>,
) {
    let columns = [
        ("grade", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("removal", RemovalRate),
        ("life", Time),
        ("binding", Number),
    ];
    let keys = |limits: &[chipload_decide::Limit]| {
        limits
            .iter()
            .map(|limit| limit.key())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let rows = outcomes.into_iter().map(|outcome| {
        let grade = outcome.basis().grade.clone().unwrap_or_default();
        match outcome {
            Outcome::Best(best) => {
                let (point, anchor) = (&best.point, if best.anchor { " (the anchor)" } else { "" });
                row![
                    grade,
                    point.cut.vc_m_min,
                    point.cut.fz_mm,
                    point.mrr_cm3_min,
                    point.life_min,
                    keys(&best.binding) + anchor
                ]
            }
            Outcome::Infeasible(none) => row![
                grade,
                None,
                None,
                None,
                None,
                format!("no feasible point: {}", keys(&none.conflict))
            ],
        }
    });
    page.table(&columns, rows);
}
