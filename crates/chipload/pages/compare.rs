//! The pages of `compare`: two tools, or the most productive tests of a table.

use chipload_io::Dimension::{CuttingSpeed, FeedPerTooth, Number, RemovalRate, Time, Volume};
use chipload_report::{Chart, Report, Series};
use chipload_study::{Decision, ProductiveTest, TestFront, ToolComparison};

use super::cost::{COST, PART_TIME, against_life, curve, value};
use super::optimize::life_source;
use super::parts::{Units, drawable, span, tags};

pub(crate) fn tools(
    comparison: &ToolComparison,
    decisions: [&Decision; 2],
    units: Units,
) -> Report {
    let sides = [("A", &comparison.a), ("B", &comparison.b)];
    let names = sides.map(|(letter, side)| {
        let grade = side
            .best
            .basis
            .grade
            .as_ref()
            .map(|grade| format!(", {grade}"))
            .unwrap_or_default();
        format!(
            "{letter}: {}{grade}",
            side.job.file_name().unwrap_or_default().display()
        )
    });
    let mut report = Report::new("Two tools compared", &names.join("; "));
    let verdict = &comparison.verdict;
    let ratio = format!("{:.3}", verdict.cost_performance_ratio);
    report.answer(
        "Cost performance ratio",
        &ratio,
        "above 1, B makes the cheaper part",
    );
    for (letter, side) in sides {
        let point = &side.best.point;
        let data = [
            (point.cut.vc_m_min, CuttingSpeed),
            (point.cut.fz_mm, FeedPerTooth),
            (point.life_min, Time),
        ];
        let remark = data
            .map(|(value, dimension)| units.short(value, dimension))
            .join(", ");
        report.answer(
            &format!("Cost per part with {letter}"),
            &units.text(value(point, COST), Number),
            &remark,
        );
        report.finding(&format!("{letter}: {}", life_source(&side.best.basis)));
    }
    let or_none = |value: Option<f64>, dimension| {
        value.map_or("none".to_owned(), |value| units.text(value, dimension))
    };
    let price = format!("it costs {}", units.text(comparison.b.price, Number));
    report.answer(
        "B's break-even price",
        &or_none(verdict.break_even_price, Number),
        &price,
    );
    report.answer(
        "B's break-even life",
        &or_none(verdict.break_even_life_min, Time),
        "at its own price and speed",
    );

    report.heading("Each tool at its own best feed, with a star on its optimum");
    let lives_min = span(sides.map(|(_, side)| side.best.point.life_min), 5.0);
    let curves = [0, 1].map(|side| {
        decisions[side]
            .problem()
            .life_curve(&sides[side].1.best.point.cut, lives_min, 61)
    });
    for measure in [COST, PART_TIME] {
        let series = [0, 1].into_iter().flat_map(|side| {
            let best = &sides[side].1.best.point;
            let optimum = Series::star("", (best.life_min, value(best, measure)));
            curve(&names[side], &curves[side], measure, side)
                .into_iter()
                .chain([optimum.style(side).tagged([sides[side].0.to_owned()])])
        });
        report.chart(against_life(measure, units).with_all(series));
    }
    report
}

pub(crate) fn tests(front: &TestFront, units: Units) -> Report {
    let mut report = Report::new(
        "The most productive tests",
        &format!("{} finished tests", front.tests.len()),
    );
    report.answer(
        "Unbeaten tests",
        &front.non_dominated.join(", "),
        "no other has both more removal rate and more volume per tool",
    );
    if front.tests.iter().all(|test| test.volume_cm3.is_none()) {
        report.finding(
            "A chart needs the removal rates, so the tool and the depths: give them with --job.",
        );
        return report;
    }
    let place = |test: &ProductiveTest| test.mrr_cm3_min.zip(test.volume_cm3);
    let (x, y) = (
        units.log(("removal rate", RemovalRate)),
        units.log(("volume per tool", Volume)),
    );
    let series = [(true, "unbeaten"), (false, "beaten")].map(|(unbeaten, label)| {
        let own = front
            .tests
            .iter()
            .filter(|test| test.non_dominated == unbeaten);
        let mut own: Vec<_> = own
            .filter_map(|test| Some((place(test)?, &test.test)))
            .collect();
        own.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let points = drawable(&own).map(|test| test.0);
        let series = if unbeaten {
            Series::joined(label, points)
        } else {
            Series::points(label, points)
        };
        series.tagged(tags(drawable(&own).map(|test| test.1.clone())))
    });
    report.chart(
        Chart::new("Volume per tool against removal rate", x, y)
            .with_all(series)
            .caption("Up and to the right is better."),
    );
    report
}
