//! The page of `wear`: each curve, and where it crosses the criterion.

use chipload_io::Dimension::{CuttingSpeed, Length, Number, Time};
use chipload_report::{Chart, Report, Series};
use chipload_study::{WearLife, WearReport};

use super::parts::{TIME, Units, WEAR, drawable};

/// As many curves as there are colours stand on one chart.
const CURVES_A_CHART: usize = 7;
const MOST_CHARTS: usize = 12;
const MOST_ANSWERS: usize = 8;

pub(crate) fn page(wear: &WearReport, units: Units) -> Report {
    let finished = wear.tests.iter().filter(|test| test.finished).count();
    let subject = format!(
        "{finished} of {} tests reached their wear criterion",
        wear.tests.len()
    );
    let mut report = Report::new("Tool life from wear readings", &subject);
    for test in wear.tests.iter().take(MOST_ANSWERS) {
        let (bound, minutes, passes, remark) = match test.finished {
            true => (
                "",
                test.life_min,
                test.life_passes,
                format!("to VB {}", units.text(test.vb_max_mm, Length)),
            ),
            false => (
                "> ",
                test.last_time_min,
                test.last_passes,
                "unfinished".to_owned(),
            ),
        };
        let in_passes = || passes.map(|passes| units.text(passes, Number) + " passes");
        let life = minutes
            .map(|minutes| units.text(minutes, Time))
            .or_else(in_passes)
            .unwrap_or_default();
        report.answer(
            &format!("Test {}", test.test),
            &format!("{bound}{life}"),
            &remark,
        );
    }
    if wear.tests.len() > MOST_ANSWERS {
        report.finding("The lives of the other tests are in the table below.");
    }
    report.heading("Wear curves");
    let (timed, counted): (Vec<_>, Vec<_>) = wear
        .tests
        .iter()
        .partition(|test| test.last_time_min.is_some());
    for tests in [timed, counted] {
        let charts = tests.len().div_ceil(CURVES_A_CHART).max(1);
        for tests in tests
            .chunks(tests.len().div_ceil(charts).max(1))
            .take(MOST_CHARTS)
        {
            report.chart(curves(tests, units));
        }
        if charts > MOST_CHARTS {
            report.text("Later tests are not drawn.");
        }
    }
    report
}

fn curves(tests: &[&WearLife], units: Units) -> Chart {
    let (title, x) = match tests[0].last_time_min {
        Some(_) => ("Wear against time", TIME),
        None => ("Wear against passes", ("passes", Number)),
    };
    let mut chart = Chart::new(
        title,
        units.linear(x).with_zero(),
        units.linear(WEAR).with_zero(),
    );
    for (style, test) in tests.iter().enumerate() {
        let speed = test
            .conditions
            .vc_m_min()
            .map(|vc| format!(", {}", units.short(vc, CuttingSpeed)));
        let readings =
            drawable(&test.readings).filter_map(|at| Some((at.time_min.or(at.passes)?, at.vb_mm)));
        chart = chart.with(
            Series::joined(
                &format!("test {}{}", test.test, speed.unwrap_or_default()),
                readings,
            )
            .style(style),
        );
        if let (Some(last), Some(estimate)) = (test.last_time_min, test.estimated_life_min) {
            chart = chart.with(
                Series::dashed("", [(last, test.last_vb_mm), (estimate, test.vb_max_mm)])
                    .style(style)
                    .clipped(),
            );
        }
    }
    let mut criteria: Vec<f64> = tests.iter().map(|test| test.vb_max_mm).collect();
    criteria.sort_by(f64::total_cmp);
    criteria.dedup();
    let levels = criteria
        .into_iter()
        .map(|mm| Series::level(&format!("criterion {}", units.short(mm, Length)), mm));
    chart = chart.with_all(levels);
    let estimated = tests.iter().any(|test| test.estimated_life_min.is_some());
    let estimates = if estimated {
        " A dashed end points to the estimated life of an unfinished test."
    } else {
        ""
    };
    chart.caption(&format!(
        "Life is the first crossing of the criterion.{estimates}"
    ))
}
