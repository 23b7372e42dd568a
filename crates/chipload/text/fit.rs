//! A fitted tool-life model as text for people.

use chipload_io::Dimension::{CuttingSpeed, Length, Number, Percent, Time, Volume};
use chipload_study::{FitReport, SubsetReport};

use super::phrases;
use crate::text::page::{Page, row, significant};

/// More tests than this are listed only in the JSON.
const MOST_ROWS: usize = 40;

pub(crate) fn describe_fit(page: &mut Page, report: &FitReport) {
    describe_ranking(page, report);
    describe_model(page, report);
    describe_tests(page, report);
    report
        .subsets
        .iter()
        .for_each(|subsets| describe_subsets(page, subsets));
    page.line("");
    phrases::reading(page, &report.notes);
}

fn describe_ranking(page: &mut Page, report: &FitReport) {
    if report.ranking.is_empty() {
        return;
    }
    page.heading("Models by their mean error on tests left out in turn");
    let columns = [
        ("model", Number),
        ("fitted, speed", Percent),
        ("left out, speed", Percent),
        ("left out, life", Percent),
        ("rank in life", Number),
        ("lives given", Number),
    ];
    let rows = report.ranking.iter().map(|ranked| {
        let fit = &ranked.fit;
        row![
            fit.model.law.kind().name(),
            fit.mean_error_pct,
            fit.loo_error_pct,
            fit.loo_life_error_pct,
            ranked.life_rank,
            fit.loo_life_tests
        ]
    });
    page.table(&columns, rows);
}

fn describe_model(page: &mut Page, report: &FitReport) {
    let (fit, model) = (&report.fit, &report.fit.model);
    let grade = phrases::of_grade(&report.conditions);
    page.heading(format!(
        "Model {} from {} tests{grade} (objective {}, bounds {})",
        model.law.kind(),
        report.tests,
        fit.objective,
        fit.bounds
    ));
    page.line(format!(
        "  {}    (m/min, mm, min)",
        model.law.kind().equation()
    ));
    page.line("");
    let columns = [
        "constant",
        "value",
        "standard error",
        "95 % from",
        "to",
        "t",
        "p",
    ]
    .map(|title| (title, Number));
    let rows = fit.statistics.iter().map(|constant| {
        let [low, high] = constant
            .interval_95
            .map_or([None; 2], |ends| ends.map(Some));
        row![
            constant.name,
            significant(constant.value, 6),
            constant.standard_error,
            low,
            high,
            constant.t,
            constant.p
        ]
    });
    page.table(&columns, rows);
    page.line("");
    let errors = |speed: Option<f64>, life: Option<f64>| {
        let both = [(speed, "speed"), (life, "life")]
            .into_iter()
            .filter_map(|(error, of)| Some(format!("{:.2} % in {of}", error?)));
        Some(both.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
    };
    let criterion = model
        .vb_max_mm
        .map_or("an unstated wear criterion".to_owned(), |mm| {
            format!("VB {}", page.quantity(mm, Length))
        });
    let spans = [
        ("vc", model.range.vc_m_min, CuttingSpeed),
        ("he", model.range.he_mm, Length),
        ("life", model.range.life_min, Time),
    ];
    let spans: Vec<_> = spans
        .into_iter()
        .filter_map(|(name, span, unit)| {
            span.map(|span| format!("{name} {}", page.range([span.min, span.max], unit)))
        })
        .collect();
    let near = |he_mm: &f64| (1e-4..10.0).contains(he_mm);
    let lines = [
        (
            "mean error, fitted",
            errors(Some(fit.mean_error_pct), fit.life_error_pct),
        ),
        (
            "mean error, left out",
            errors(fit.loo_error_pct, fit.loo_life_error_pct),
        ),
        ("R² of ln vc", Some(significant(fit.r_squared, 4))),
        (
            "life",
            Some(format!("{} time to {criterion}", model.time_basis)),
        ),
        ("fitted range", Some(spans.join(", "))),
        (
            "H-line",
            fit.h_line_he_mm
                .filter(|ends| ends.iter().all(near))
                .map(|ends| {
                    format!(
                        "he {}, from the shortest life to the longest",
                        page.range(ends, Length)
                    )
                }),
        ),
        (
            "singularity",
            fit.singularity_he_mm
                .filter(near)
                .map(|he_mm| format!("he {}", page.quantity(he_mm, Length))),
        ),
    ];
    page.list(
        lines
            .into_iter()
            .filter_map(|(name, text)| Some((name, text?))),
    );
}

fn describe_tests(page: &mut Page, report: &FitReport) {
    if report.points.len() <= MOST_ROWS {
        page.line("");
        let columns = [
            ("test", Number),
            ("vc", CuttingSpeed),
            ("he", Length),
            ("life", Time),
            ("model vc", CuttingSpeed),
            ("error", Percent),
            ("left out", Percent),
            ("model life", Time),
            ("", Number),
        ];
        let tenth = |error: f64| (error * 10.0).round() / 10.0;
        let rows = report.points.iter().map(|fitted| {
            let (point, test) = (&fitted.point, &fitted.point.test);
            let remark = if point.outlier { "outlier?" } else { "" };
            row![
                &fitted.test,
                test.vc_m_min,
                test.chip.he_mm,
                test.life_min,
                point.model_vc_m_min,
                tenth(point.error_pct),
                point.loo_error_pct.map(tenth),
                point.model_life_min,
                remark
            ]
        });
        page.table(&columns, rows);
    }
    if (1..=MOST_ROWS).contains(&report.unfinished.len()) {
        page.heading("Unfinished tests, not fitted");
        let rows = report.unfinished.iter().map(|test| {
            row![
                &test.test,
                test.vc_m_min,
                test.life_at_least_min,
                test.model_life_min
            ]
        });
        page.table(
            &[
                ("test", Number),
                ("vc", CuttingSpeed),
                ("life at least", Time),
                ("model life", Time),
            ],
            rows,
        );
    }
}

fn describe_subsets(page: &mut Page, study: &SubsetReport) {
    let which = if study.sampled { "A sample of" } else { "All" };
    page.heading(format!(
        "{which} {} subsets of {} tests; {} cannot determine the model",
        study.tried, study.size, study.undetermined
    ));
    let spreads = [
        ("speed, all tests", study.error_pct),
        ("speed, approximative", study.approximative_error_pct),
        ("speed, interpolative", study.interpolative_error_pct),
        ("speed, extrapolative", study.extrapolative_error_pct),
        ("life, tests left out", study.held_out_life_error_pct),
    ];
    let hundredth = |error: f64| (error * 100.0).round() / 100.0;
    let rows = spreads.into_iter().filter_map(|(name, spread)| {
        spread.map(|of| {
            row![
                name,
                of.subsets,
                hundredth(of.best),
                hundredth(of.median),
                hundredth(of.p90),
                hundredth(of.worst)
            ]
        })
    });
    page.table(
        &[
            ("mean error", Number),
            ("subsets", Number),
            ("best", Percent),
            ("median", Percent),
            ("9 in 10", Percent),
            ("worst", Percent),
        ],
        rows,
    );
    page.line("");
    let rows = study.best.iter().take(5).map(|subset| {
        row![
            subset.tests.join(" "),
            hundredth(subset.score.error_pct),
            subset.test_time_min,
            subset.metal_cm3
        ]
    });
    page.table(
        &[
            ("best subsets", Number),
            ("error", Percent),
            ("test time", Time),
            ("metal", Volume),
        ],
        rows,
    );
}
