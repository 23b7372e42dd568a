//! The page of `optimize`: the cutting data, what limits it, and the maps.

use chipload_decide::{Assessment, Operation};
use chipload_io::Dimension::{
    CuttingSpeed, FeedPerRevolution, FeedPerTooth, Length, Number, RemovalRate, SpindleSpeed,
    TableFeed, Time,
};
use chipload_report::Report;
use chipload_study::{Basis, Decision, LifeSource, Outcome, best_of_grades};

use super::map::{Map, depths};
use super::parts::{Units, calibration};
use crate::text::decision::{dimension, plain_names, subject};

/// The answer of the best grade, and the map of each. `outcomes` are those of `decisions`.
pub(crate) fn page(decisions: &[&Decision], outcomes: &[Outcome], units: Units) -> Report {
    let leader = best_of_grades(outcomes);
    let basis = outcomes[leader].basis();
    let of_grades = if outcomes.len() > 1 {
        format!(", the best of {} grades", outcomes.len())
    } else {
        String::new()
    };
    let tool = match decisions[leader].problem().operation {
        Operation::Milling {
            diameter_mm, teeth, ..
        } => format!(
            ": diameter {}, {}",
            units.text(diameter_mm, Length),
            crate::text::phrases::teeth(teeth)
        ),
        _ => String::new(),
    };

    let mut report;
    match &outcomes[leader] {
        Outcome::Best(best) => {
            report = Report::new(
                "Best cutting data",
                &format!("The optimum{}{of_grades}{tool}", subject(basis)),
            );
            answer_cutting_data(&mut report, &best.point, basis, units);
            let values = best
                .gains
                .iter()
                .map(|binding| units.short(binding.allowed, dimension(binding.limit)));
            let binding = plain_names(&best.binding);
            report.answer(
                "Limited by",
                &binding,
                &values.collect::<Vec<_>>().join(", "),
            );
            if best.anchor {
                report.finding("This optimum is an anchor: the levels of wear and roughness were set to give it, so it is no validation.");
            }
        }
        Outcome::Infeasible(none) => {
            report = Report::new(
                "No feasible cutting data",
                &format!("The search{}{tool}", subject(basis)),
            );
            report
                .answer("Limits in conflict", &plain_names(&none.conflict), "")
                .finding(&format!("There is {}.", none.error));
        }
    }
    let others = outcomes
        .iter()
        .enumerate()
        .filter(|&(index, _)| index != leader);
    let others: Vec<String> = others.map(|(_, outcome)| summary(outcome, units)).collect();
    if !others.is_empty() {
        report.finding(&format!("The other grades: {}.", others.join("; ")));
    }
    report.finding(life_source(basis)).heading("Speed and feed");
    let maps: Vec<Map> = decisions
        .iter()
        .zip(outcomes)
        .map(|(decision, outcome)| Map::new(decision, outcome, units))
        .collect();
    report.chart(maps[leader].chart());
    if maps.len() > 1 {
        report.chart(Map::grades_together(&maps));
    }
    for (_, map) in maps
        .iter()
        .enumerate()
        .filter(|&(index, _)| index != leader)
    {
        report.chart(map.chart());
    }
    report
}

/// A grade and its optimum, in a few words.
fn summary(outcome: &Outcome, units: Units) -> String {
    let grade = outcome.basis().grade.as_deref().unwrap_or_default();
    let Some(best) = outcome.best() else {
        return format!("{grade} has no feasible point");
    };
    let (cut, anchor) = (
        best.point.cut,
        if best.anchor { " (the anchor)" } else { "" },
    );
    format!(
        "{grade} at {} and {}{anchor}",
        units.short(cut.vc_m_min, CuttingSpeed),
        units.short(cut.fz_mm, FeedPerTooth)
    )
}

/// Adds the settings to type into the machine, and what they give.
pub(super) fn answer_cutting_data(
    report: &mut Report,
    point: &Assessment,
    basis: &Basis,
    units: Units,
) {
    let (feed, feed_dimension) = if basis.turning {
        ("Feed", FeedPerRevolution)
    } else {
        ("Feed per tooth", FeedPerTooth)
    };
    let [speed, chip] = [
        (point.cut.vc_m_min, CuttingSpeed),
        (point.cut.fz_mm, feed_dimension),
    ]
    .map(|(value, dimension)| units.short(value, dimension));
    match point.rpm.zip(point.feed_mm_min) {
        Some((rpm, feed_mm_min)) => report
            .answer(
                "Spindle speed",
                &units.short(rpm, SpindleSpeed),
                &format!("Cutting speed {speed}"),
            )
            .answer(
                "Table feed",
                &units.short(feed_mm_min, TableFeed),
                &format!("{feed} {chip}"),
            ),
        None => report
            .answer("Cutting speed", &speed, "")
            .answer(feed, &chip, ""),
    };
    let depths = depths(point, basis, units);
    report.answer(
        "Removal rate",
        &units.short(point.mrr_cm3_min, RemovalRate),
        &depths,
    );
    units.answer_life(report, point.life_min, point.life_interval_min);
    if let Some(part) = point.part {
        report.answer(
            "Cost per part",
            &units.text(part.cost_per_part, Number),
            &(units.text(part.time_per_part_min, Time) + " per part"),
        );
    }
}

pub(super) fn life_source(basis: &Basis) -> &'static str {
    match basis.life_source {
        LifeSource::Simulator => calibration(basis.calibrated),
        LifeSource::Surrogate => {
            "Life comes from a surrogate, and is only as good as the data behind it."
        }
        _ => "Life comes from a tool-life model, and is only as good as the tests behind it.",
    }
}
