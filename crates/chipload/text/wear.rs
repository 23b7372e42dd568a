//! Lives from wear readings, as text.

use chipload_io::Dimension::*;
use chipload_models::WearShape;
use chipload_study::WearReport;

use super::page::{Cell, Page, row};
use super::phrases;

pub(crate) fn describe(page: &mut Page, report: &WearReport) {
    describe_lives(page, report);
    describe_criteria(page, report);
    page.line("");
    phrases::reading(page, &report.notes);
}

pub(crate) fn describe_lives(page: &mut Page, report: &WearReport) {
    let columns = [
        ("test", Number),
        ("vb_max", Length),
        ("life", Time),
        ("passes", Number),
        ("last reading", Time),
        ("last VB", Length),
        ("estimate", Time),
        ("", Number),
    ];
    let rows = report.tests.iter().map(|life| {
        let remark = if life.finished { "" } else { "unfinished" };
        row![
            &life.test,
            life.vb_max_mm,
            life.life_min,
            life.life_passes,
            life.last_time_min,
            life.last_vb_mm,
            life.estimated_life_min,
            remark
        ]
    });
    page.table(&columns, rows);
    match report.shape {
        Some(WearShape::Logit(logit)) => {
            let [a, b] = [logit.a_mm, logit.b_mm].map(|mm| page.quantity(mm, Length));
            page.heading(format!("Estimates follow one logit for all curves: A {a}, B {b}, RMS miss {:.1} % of a curve's duration.", logit.rms_error_pct.unwrap_or_default()));
        }
        Some(_) => page.heading("Estimates follow Archard's law."),
        None => {}
    }
}

pub(crate) fn describe_criteria(page: &mut Page, report: &WearReport) {
    if report.criteria.is_empty() {
        return;
    }
    page.heading("Colding at each criterion, in machine time");
    let counts = ["measured", "estimated", "K", "H", "M", "N0", "L"].map(|title| (title, Number));
    let columns = [
        &[("vb_max", Length)],
        &counts[..],
        &[("error", Percent), ("left out", Percent)],
    ]
    .concat();
    let rows = report.criteria.iter().map(|criterion| {
        let mut cells = row![criterion.vb_max_mm, criterion.measured, criterion.estimated];
        if let Some(fit) = &criterion.colding {
            cells.extend(
                fit.model
                    .law
                    .constants()
                    .into_iter()
                    .map(|(_, value)| Cell::from(value)),
            );
            cells.extend(row![
                (fit.mean_error_pct * 100.0).round() / 100.0,
                fit.loo_error_pct
            ]);
        }
        cells
    });
    page.table(&columns, rows);
}
