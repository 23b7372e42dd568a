//! `chipload cost`.

use chipload_decide::{Assessment, PartCost};
use chipload_io::Dimension::{CuttingSpeed, Number, Percent, Time};
use chipload_study::{Decision, PartCosts};

use crate::console::Console;
use crate::decision_args::DecisionArgs;
use crate::decision_text::{cutting_data, subject};
use crate::failure::Result;
use crate::page::{Page, row};
use crate::pages::{self, ReportArgs};
use crate::{describe, flags};

/// Time and cost per part, and how they change with tool life
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload cost configs/turning.toml --life 15\n  chipload cost configs/pocket.toml"
)]
pub(crate) struct Args {
    /// Cost the speed that gives this life in minutes, in place of the job's speed
    #[arg(long, value_parser = flags::positive(Time), conflicts_with_all = ["vc", "rpm"])]
    life: Option<f64>,

    #[command(flatten)]
    decision: DecisionArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let job = args.decision.job()?;
    let output = args.report.prepare(job.input_files(), &[])?;
    let decisions = Decision::for_each_grade(&job)?;
    let costs = decisions[0].costs(args.life)?;
    if decisions.len() > 1 {
        console.warn(["the job names several grades, and the first is used: choose with --grade"]);
    }
    let draw = |units| pages::cost::page(&costs, units);
    output.answer(console, &costs, draw, |page| describe_costs(page, &costs))
}

fn describe_costs(page: &mut Page, costs: &PartCosts) {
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
    describe::defaults(page, &costs.basis.defaults);
}

fn describe_breakdown(page: &mut Page, part: &PartCost) {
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
