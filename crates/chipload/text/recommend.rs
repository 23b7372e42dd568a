//! Recommended cutting data as text.

use chipload_io::Dimension::{self, *};
use chipload_study::{NextTest, Outcome, Recommendation, StrategyAnswer, ToolTable};

use super::decision::{cutting_data, plain_names, subject};
use super::optimize::{describe_conflict, describe_default_limits, describe_limits};
use super::page::{Cell, Page, row};
use super::phrases;

const COLUMNS: [(&str, Dimension); 10] = [
    ("", Number),
    ("speed", SpindleSpeed),
    ("feed", TableFeed),
    ("ap", Length),
    ("ae", Length),
    ("vc", CuttingSpeed),
    ("fz", FeedPerTooth),
    ("life", Time),
    ("power", Power),
    ("limited by", Number),
];

pub(crate) fn describe(page: &mut Page, recommendation: &Recommendation) {
    let Recommendation {
        first,
        strategies,
        tool,
        ..
    } = recommendation;
    let basis = first.outcome.basis();
    let style = first
        .strategy
        .filter(|_| strategies.len() == 1)
        .map(|strategy| format!(", {strategy}"))
        .unwrap_or_default();
    page.line(format!(
        "Cutting data{}: diameter {}, {}{style}",
        subject(basis),
        page.quantity(tool.diameter_mm, Length),
        phrases::teeth(tool.teeth)
    ));
    page.line("");
    match &first.outcome {
        Outcome::Infeasible(none) => describe_conflict(page, none),
        Outcome::Best(best) if strategies.len() == 1 => {
            cutting_data(page, &best.point, basis);
            describe_limits(page, best, "less time");
        }
        Outcome::Best(best) => {
            describe_strategies(page, strategies);
            let (point, name) = (
                &best.point,
                first.strategy.map_or("", |strategy| strategy.name()),
            );
            let life = point.life_interval_min.map(|interval_min| {
                phrases::life(page, point.life_min, interval_min, basis.calibrated)
            });
            page.heading(format!(
                "Loads are those of a worn tool. {}‹strategy› shows one in full.",
                life.map(|life| format!("The life in {name} milling is {life}.\n"))
                    .unwrap_or_default()
            ));
            describe_default_limits(page, &best.binding, basis);
        }
    }
    describe_next_test(page, first);
    phrases::defaults(page, &basis.defaults);
}

fn describe_strategies(page: &mut Page, answers: &[StrategyAnswer]) {
    let row = |answer: &StrategyAnswer| {
        let (numbers, remark) = match &answer.outcome {
            Outcome::Best(best) => {
                let (point, cut) = (&best.point, best.point.cut);
                (
                    [
                        point.rpm,
                        point.feed_mm_min,
                        Some(cut.ap_mm),
                        Some(cut.ae_mm),
                        Some(cut.vc_m_min),
                        Some(cut.fz_mm),
                        Some(point.life_min),
                        point.power_kw,
                    ],
                    plain_names(&best.binding),
                )
            }
            Outcome::Infeasible(none) => (
                [None; 8],
                format!("no cut keeps the {}", plain_names(&none.conflict)),
            ),
        };
        let cell = |(value, &(_, dimension)): (_, &(_, Dimension))| {
            page.cell(
                value,
                dimension,
                if matches!(dimension, Time | Power) {
                    2
                } else {
                    3
                },
            )
        };
        let name = row![answer.strategy.map_or("", |strategy| strategy.name())];
        name.into_iter()
            .chain(numbers.into_iter().zip(&COLUMNS[1..]).map(cell))
            .chain([Cell::from(remark)])
            .collect()
    };
    let rows: Vec<_> = answers.iter().map(row).collect();
    page.table(&COLUMNS, rows);
}

fn describe_next_test(page: &mut Page, answer: &StrategyAnswer) {
    let cut = answer.strategy.map_or("this cut".to_owned(), |strategy| {
        format!("the {strategy} cut")
    });
    page.heading(match answer.next_test {
        None => return page.line(""),
        Some(NextTest::Life) => format!("Best next test: run {cut} until the flank wear is {}, and give its time to `chipload calibrate`.", page.short(answer.vb_max_mm, Length)),
        Some(NextTest::Load) => format!("Best next test: read the spindle's power in {cut} and when idle, and give the difference to `chipload calibrate`."),
        Some(_) => format!("Best next test: run {cut} with a fifth more feed. If the edge does not chip, set chip_max to that chip."),
    });
}

pub(crate) fn describe_library(page: &mut Page, table: &ToolTable) {
    for tool in &table.tools {
        match &tool.recommendation {
            Some(own) => {
                page.heading(format!(
                    "{}. {}{}: diameter {}, {}",
                    tool.number,
                    tool.name,
                    subject(own.first.outcome.basis()),
                    page.quantity(own.tool.diameter_mm, Length),
                    phrases::teeth(own.tool.teeth)
                ));
                describe_strategies(page, &own.strategies);
            }
            None => page.heading(format!(
                "{}. {}: no cutting data, as {}",
                tool.number,
                tool.name,
                tool.fault.as_deref().unwrap_or_default()
            )),
        }
    }
    page.heading("‹pick› shows one tool with its defaults and the interval of its life.");
}
