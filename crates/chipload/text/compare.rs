//! Comparisons of tools and of tests, as text.

use chipload_io::Dimension::*;
use chipload_study::{Contender, TestFront, ToolComparison};

use super::page::{Page, row};
use super::phrases;

pub(crate) fn describe_tools(
    page: &mut Page,
    ToolComparison { verdict, a, b, .. }: &ToolComparison,
) {
    page.line("Each tool at its own cheapest cutting data");
    let columns = [
        ("", Number),
        ("job", Number),
        ("grade", Number),
        ("price", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("life", Time),
        ("time per part", Time),
        ("cost per part", Number),
    ];
    let cells = |(label, side): (&str, &Contender)| {
        let (point, grade) = (
            &side.best.point,
            side.best.basis.grade.clone().unwrap_or_default(),
        );
        let (time, cost) = point
            .part
            .map(|part| (part.time_per_part_min, part.cost_per_part))
            .unzip();
        row![
            label,
            side.job.display().to_string(),
            grade,
            side.price,
            point.cut.vc_m_min,
            point.cut.fz_mm,
            point.life_min,
            time,
            cost
        ]
    };
    page.table(&columns, [("A", a), ("B", b)].map(cells));
    page.heading(match verdict.cost_performance_ratio {
        ratio if ratio > 1.0005 => "B makes the cheaper part.",
        ratio if ratio < 0.9995 => "A makes the cheaper part.",
        _ => "The parts cost the same.",
    });
    let price = verdict
        .break_even_price
        .map(|price| page.quantity(price, Number));
    let life = verdict.break_even_life_min.map(|life| {
        format!(
            "{}, at B's price and cutting data",
            page.quantity(life, Time)
        )
    });
    page.list([
        (
            "cost performance ratio",
            format!(
                "{:.3} (A's part cost over B's)",
                verdict.cost_performance_ratio
            ),
        ),
        (
            "B's break-even price",
            price.unwrap_or("none: B loses even if it is free".to_owned()),
        ),
        (
            "B's break-even life",
            life.unwrap_or("none: at its cutting data, no life is long enough".to_owned()),
        ),
    ]);
}

pub(crate) fn describe_tests(page: &mut Page, front: &TestFront) {
    page.line(format!(
        "No other test beats these on both removal rate and volume per tool: {}",
        front.non_dominated.join(", ")
    ));
    let columns = [
        ("test", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("life", Time),
        ("removal", RemovalRate),
        ("per tool", Volume),
        ("", Number),
    ];
    let rows = front.tests.iter().map(|test| {
        let mark = if test.non_dominated { "unbeaten" } else { "" };
        row![
            &test.test,
            test.vc_m_min,
            test.fz_mm,
            test.life_min,
            test.mrr_cm3_min,
            test.volume_cm3,
            mark
        ]
    });
    page.table(&columns, rows);
    phrases::reading(page, &front.notes);
}
