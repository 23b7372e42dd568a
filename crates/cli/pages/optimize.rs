//! The page of `optimize`: the cutting data, what limits it, and the maps.

use chipload_decide::{Assessment, Limit};
use chipload_io::Dimension::{
    CuttingSpeed, FeedPerRevolution, FeedPerTooth, Length, Number, RemovalRate, SpindleSpeed,
    TableFeed, Time,
};
use chipload_report::Report;
use chipload_study::{Basis, Decision, LifeSource, Outcome, best_of_grades};

use super::map::Map;
use super::parts::{Units, calibration};
use crate::decision_text::{dimension, subject};

/// The answer of the best grade, and the map of each. `outcomes` are those of `decisions`.
pub(crate) fn page<'a>(
    decisions: impl IntoIterator<Item = &'a Decision>,
    outcomes: &[Outcome],
    units: Units,
) -> Report {
    let leader = best_of_grades(outcomes);
    let basis = outcomes[leader].basis();
    let of_grades = if outcomes.len() > 1 {
        format!(", the best of {} grades", outcomes.len())
    } else {
        String::new()
    };
    let keys = |limits: &[Limit]| {
        limits
            .iter()
            .map(|limit| limit.key())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut report;
    match &outcomes[leader] {
        Outcome::Best(best) => {
            report = Report::new(
                "Best cutting data",
                &format!("The optimum{}{of_grades}", subject(basis)),
            );
            answer_cutting_data(&mut report, &best.point, basis, units);
            let values = best
                .gains
                .iter()
                .map(|binding| units.text(binding.allowed, dimension(binding.limit)));
            let binding = if best.binding.is_empty() {
                "nothing".to_owned()
            } else {
                keys(&best.binding)
            };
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
                &format!("The search{}", subject(basis)),
            );
            report
                .answer("Limits in conflict", &keys(&none.conflict), "")
                .finding(&format!("There is {}.", none.error));
        }
    }
    report.finding(life_source(basis)).heading("Speed and feed");
    let maps: Vec<Map> = decisions
        .into_iter()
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

/// Adds the settings to type into the machine, and what they give.
pub(super) fn answer_cutting_data(
    report: &mut Report,
    point: &Assessment,
    basis: &Basis,
    units: Units,
) {
    let remark = |value: Option<f64>, dimension| {
        value
            .map(|value| units.text(value, dimension))
            .unwrap_or_default()
    };
    let (feed, feed_dimension) = if basis.turning {
        ("Feed", FeedPerRevolution)
    } else {
        ("Feed per tooth", FeedPerTooth)
    };
    report.answer(
        "Cutting speed",
        &units.text(point.cut.vc_m_min, CuttingSpeed),
        &remark(point.rpm, SpindleSpeed),
    );
    report.answer(
        feed,
        &units.text(point.cut.fz_mm, feed_dimension),
        &remark(point.feed_mm_min, TableFeed),
    );
    let radial = if basis.turning {
        String::new()
    } else {
        format!(", ae {}", units.text(point.cut.ae_mm, Length))
    };
    let depths = format!("ap {}{radial}", units.text(point.cut.ap_mm, Length));
    report.answer(
        "Removal rate",
        &units.text(point.mrr_cm3_min, RemovalRate),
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
