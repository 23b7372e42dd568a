//! The best cutting data as text.

use chipload_decide::{Limit, Objective};
use chipload_io::Dimension::*;
use chipload_study::{
    Basis, BestCuttingData, NoFeasiblePoint, Optimization, Outcome, SurrogateCheck,
};

use super::decision::{cutting_data, dimension, named, plain_names, subject};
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
    describe_limits(page, best, gain);
    if let Some(check) = &best.surrogate_check {
        describe_check(page, check);
    }
}

/// The limits that bind, and the `gain` from easing each.
pub(crate) fn describe_limits(page: &mut Page, best: &BestCuttingData, gain: &str) {
    if best.gains.is_empty() {
        return page.heading("No limit binds.");
    }
    page.heading(format!(
        "Limited by {}. Easing each alone would gain:",
        plain_names(&best.binding)
    ));
    let items = best.gains.iter().map(|binding| {
        let [from, to] = [binding.allowed, binding.relaxed_to]
            .map(|value| page.short(value, dimension(binding.limit)));
        let effect = if from == to {
            format!("{from}: a full slot")
        } else {
            format!("{from} -> {to}: {:.1} % {gain}", binding.gain_pct)
        };
        (named(binding.limit, &best.basis), effect)
    });
    page.list(items.collect::<Vec<_>>());
    describe_default_limits(page, &best.binding, &best.basis);
}

pub(crate) fn describe_default_limits(page: &mut Page, limits: &[Limit], basis: &Basis) {
    if limits
        .iter()
        .any(|limit| basis.default_limits.contains(limit))
    {
        page.line("To change a default limit, give its key a value in the job's [limits].");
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
        let shown = |value| page.short(value, dimension(miss.check.limit));
        let mend = match miss.feasible_at {
            Some(value) => format!("easing it to just past {} gives an answer", shown(value)),
            None if none.misses.len() == 1 => "nothing that may change here mends that".to_owned(),
            None => "easing it alone is not enough".to_owned(),
        };
        (
            named(miss.check.limit, &none.basis),
            format!(
                "{}, but the nearest miss has {}; {mend}",
                shown(miss.check.allowed),
                shown(miss.check.value)
            ),
        )
    });
    let ends = none.search_ends.iter().map(|end| {
        (
            named(end.limit, &none.basis),
            format!(
                "ends at {}",
                page.quantity(end.allowed, dimension(end.limit))
            ),
        )
    });
    page.list(misses.chain(ends).collect::<Vec<_>>());
    describe_default_limits(page, &none.conflict, &none.basis);
    if none.conflict.iter().any(|limit| {
        matches!(
            limit,
            Limit::Stress | Limit::Deflection | Limit::SlotDepth | Limit::Chatter
        )
    }) {
        page.line("Cut less deep or hold the tool shorter. Given no depths, `chipload recommend` chooses some that fit, if there are any.");
    }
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
        ("speed", SpindleSpeed),
        ("feed", TableFeed),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("removal", RemovalRate),
        ("life", Time),
        ("limited by", Number),
    ];

    let rows = outcomes.into_iter().map(|outcome| {
        let grade = outcome.basis().grade.clone().unwrap_or_default();
        match outcome {
            Outcome::Best(best) => {
                let (point, anchor) = (&best.point, if best.anchor { " (the anchor)" } else { "" });
                row![
                    grade,
                    page.cell(point.rpm, SpindleSpeed, 3),
                    page.cell(point.feed_mm_min, TableFeed, 3),
                    page.cell(Some(point.cut.vc_m_min), CuttingSpeed, 3),
                    page.cell(Some(point.cut.fz_mm), FeedPerTooth, 3),
                    page.cell(Some(point.mrr_cm3_min), RemovalRate, 3),
                    page.cell(Some(point.life_min), Time, 2),
                    plain_names(&best.binding) + anchor
                ]
            }
            Outcome::Infeasible(none) => row![
                grade,
                None,
                None,
                None,
                None,
                None,
                None,
                format!("no feasible point: {}", plain_names(&none.conflict))
            ],
        }
    });
    page.table(&columns, rows.collect::<Vec<_>>());
}
