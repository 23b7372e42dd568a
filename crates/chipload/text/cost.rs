//! The time and cost of a part, as text.

use chipload_decide::{Assessment, PartCost};
use chipload_io::Dimension::*;
use chipload_study::PartCosts;

use super::decision::{cutting_data, subject};
use super::page::{Page, row};
use super::phrases;

pub(crate) fn describe_costs(page: &mut Page, costs: &PartCosts) {
    page.line(format!("One part{}", subject(&costs.basis)));
    cutting_data(page, &costs.point, &costs.basis);
    if let Some(part) = &costs.point.part {
        describe_breakdown(page, part);
    }
    let mut rows = vec![
        ("this cut", &costs.point),
        ("least time", &costs.least_time),
    ];
    rows.extend(
        costs
            .front
            .iter()
            .skip(1)
            .take(costs.front.len().saturating_sub(2))
            .map(|point| ("", point)),
    );
    rows.push(("least cost", &costs.least_cost));
    page.heading("Against life, at this feed and depth");
    let columns = [
        ("", Number),
        ("life", Time),
        ("vc", CuttingSpeed),
        ("time per part", Time),
        ("cost per part", Number),
    ];
    let cells = |(label, point): (&str, &Assessment)| {
        let (time, cost) = point
            .part
            .map(|part| (part.time_per_part_min, part.cost_per_part))
            .unzip();
        row![label, point.life_min, point.cut.vc_m_min, time, cost]
    };
    page.table(&columns, rows.into_iter().map(cells));
    phrases::defaults(page, &costs.basis.defaults);
}

pub(crate) fn describe_breakdown(page: &mut Page, part: &PartCost) {
    let [cutting, cycle] =
        [part.cutting_time_min, part.cycle_time_min].map(|time| page.quantity(time, Time));
    let changes = page.quantity(part.tool_changes, Number);
    page.heading(format!(
        "Cutting takes {cutting} of a cycle of {cycle}, and {changes} tool lives."
    ));
    let shares = [
        ("tools", part.tool),
        ("scrap", part.scrap),
        ("machine running", part.machine_running),
        ("machine idle", part.machine_idle),
        ("wages", part.wages),
    ];
    let rows = shares.map(|(name, cost)| row![name, cost, 100.0 * cost / part.cost_per_part]);
    page.table(&[("", Number), ("cost", Number), ("share", Percent)], rows);
}
