//! An NC program as text.

use chipload_io::Dimension::{Force, Length, Number, Percent, Power, SpindleSpeed, Time, Volume};
use chipload_study::{ProgramReport, Rewritten, SpeedAdvice, ToolUse, Work};

use super::page::{Cell, Page, coarse, row, significant};

const MOST_OPERATIONS: usize = 30;
const WORST_LINES: usize = 5;

fn parts(work: &Work) -> Cell {
    let range = |([low, high], parts): ([f64; 2], f64)| {
        format!(
            "{} ({} to {})",
            coarse(parts, 2),
            coarse(low, 1),
            coarse(high, 1)
        )
    };
    Cell::Figures(
        work.parts_interval
            .zip(work.parts_per_tool)
            .map_or("-".to_owned(), range),
    )
}

fn short(name: &str) -> String {
    name.chars().take(36).collect()
}

pub(crate) fn describe(page: &mut Page, report: &ProgramReport) {
    let removed = report
        .removed_mm3
        .map(|mm3| format!(", and {} removed", page.rounded(mm3 / 1000.0, Volume, 3)));
    page.line(format!(
        "{}: {} of feed in {} as programmed{}",
        report.file,
        page.rounded(report.feed_length_mm, Length, 5),
        page.rounded(report.feed_time_min, Time, 3),
        removed.unwrap_or_default()
    ));
    page.line("");
    if report.stock_mm.is_none() {
        page.table(
            &[
                ("tool", Number),
                ("feed length", Length),
                ("feed time", Time),
            ],
            report.tools.iter().map(|tool| {
                row![
                    u64::from(tool.number),
                    tool.work.feed_length_mm,
                    tool.work.feed_time_min
                ]
            }),
        );
        return page.heading(
            "For loads and tool life, give a ‹job› with the material, the stock and the tools.",
        );
    }
    let work = |page: &Page, work: &Work| {
        let in_air_pct = 100.0 * (1.0 - work.cutting_time_min / work.feed_time_min);
        row![
            page.cell(Some(work.feed_time_min), Time, 3),
            in_air_pct.round().abs(),
            page.cell(work.force_peak_n, Force, 2),
            page.cell(work.power_kw, Power, 2),
            parts(work)
        ]
    };
    let columns = |first: &[(&'static str, _)]| {
        [
            first,
            &[
                ("time", Time),
                ("in air", Percent),
                ("peak", Force),
                ("power", Power),
                ("parts per tool", Number),
                ("", Number),
            ],
        ]
        .concat()
    };
    let tools: Vec<_> = report
        .tools
        .iter()
        .map(|tool| {
            row![u64::from(tool.number), tool.diameter_mm]
                .into_iter()
                .chain(work(page, &tool.work))
                .chain(row![short(tool.name.as_deref().unwrap_or_default())])
                .collect()
        })
        .collect();
    page.table(&columns(&[("tool", Number), ("diameter", Length)]), tools);
    let state = if report.calibrated {
        "calibrated"
    } else {
        "estimates, not calibrated"
    };
    page.line(format!(
        "Loads are a worn tool's. Parts have their 90 % interval, and are {state}."
    ));
    if report.operations.len() > report.tools.len() {
        page.heading("Operations");
        let shown = report.operations.iter().take(if page.verbose {
            usize::MAX
        } else {
            MOST_OPERATIONS
        });
        let rows: Vec<_> = shown
            .map(|one| {
                row![u64::from(one.line), u64::from(one.tool)]
                    .into_iter()
                    .chain(work(page, &one.work))
                    .chain(row![short(&one.name)])
                    .collect()
            })
            .collect();
        page.table(&columns(&[("line", Number), ("tool", Number)]), rows);
    }
    describe_worst_lines(page, report);
    describe_speeds(page, "For the parts that you want", &report.tools, |tool| {
        tool.speed_for_parts
    });
    describe_speeds(page, "For the least cost", &report.tools, |tool| {
        tool.cheapest_speed
    });
    report
        .rewritten
        .iter()
        .for_each(|rewritten| describe_rewritten(page, report, rewritten));
}

fn describe_worst_lines(page: &mut Page, report: &ProgramReport) {
    if report.worst_lines.is_empty() {
        return;
    }
    page.heading("The lines nearest to a limit");
    let rows: Vec<_> = report
        .worst_lines
        .iter()
        .take(if page.verbose {
            usize::MAX
        } else {
            WORST_LINES
        })
        .map(|worst| {
            let [ap, ae] = [worst.ap_mm, worst.ae_mm].map(|mm| page.cell(Some(mm), Length, 3));
            row![
                u64::from(worst.line),
                u64::from(worst.tool),
                ap,
                ae,
                page.cell(Some(worst.force_peak_n), Force, 2),
                (100.0 * worst.check.excess().exp()).round(),
                worst.check.limit.plain_name()
            ]
        })
        .collect();
    page.table(
        &[
            ("line", Number),
            ("tool", Number),
            ("ap", Length),
            ("ae", Length),
            ("peak", Force),
            ("share", Percent),
            ("of the limit on", Number),
        ],
        rows,
    );
}

fn describe_speeds(
    page: &mut Page,
    aim: &str,
    tools: &[ToolUse],
    advice: fn(&ToolUse) -> Option<SpeedAdvice>,
) {
    let row = |(tool, speed): (&ToolUse, SpeedAdvice)| {
        row![
            u64::from(tool.number),
            Cell::Figures(significant(speed.factor, 2)),
            page.cell(Some(speed.rpm), SpindleSpeed, 3),
            page.cell(Some(speed.feed_time_min), Time, 3),
            Cell::Figures(coarse(speed.parts_per_tool, 2)),
            if speed.is_limited {
                "at the end of the machine's range, or of the search"
            } else {
                ""
            }
        ]
    };
    let rows: Vec<_> = tools
        .iter()
        .filter_map(|tool| Some((tool, advice(tool)?)))
        .map(row)
        .collect();
    if !rows.is_empty() {
        page.heading(format!(
            "{aim}, multiply every S and F word of the tool by the factor"
        ));
        page.table(
            &[
                ("tool", Number),
                ("factor", Number),
                ("speed", SpindleSpeed),
                ("time", Time),
                ("parts per tool", Number),
                ("", Number),
            ],
            rows,
        );
    }
}

fn describe_rewritten(page: &mut Page, report: &ProgramReport, rewritten: &Rewritten) {
    let saved_pct = 100.0 * (1.0 - rewritten.feed_time_min / report.feed_time_min);
    page.heading(format!(
        "With new feeds in {} moves: {}, which is {:.0} % {}",
        rewritten.changed_moves,
        page.rounded(rewritten.feed_time_min, Time, 3),
        saved_pct.abs(),
        if saved_pct < 0.0 { "more" } else { "less" }
    ));
    let row = |tool: &ToolUse| {
        row![
            u64::from(tool.number),
            page.cell(Some(tool.work.feed_time_min), Time, 3),
            page.cell(tool.work.force_peak_n, Force, 2),
            parts(&tool.work)
        ]
    };
    let rows: Vec<_> = rewritten.tools.iter().map(row).collect();
    page.table(
        &[
            ("tool", Number),
            ("time", Time),
            ("peak", Force),
            ("parts per tool", Number),
        ],
        rows,
    );
    for danger in &rewritten.dangers {
        page.line(format!(
            "DANGER remains in the new program: {}",
            page.converted(&danger.unspelt())
        ));
    }
    page.line("It was read back and simulated. Run it with care the first time.");
}
