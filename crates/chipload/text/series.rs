//! A virtual test series as text.

use chipload_io::Dimension::*;
use chipload_study::Series;

use super::page::{Page, row};
use super::phrases;

/// More tests than this are listed only in the files and the JSON.
const MOST_ROWS: usize = 30;

pub(crate) fn describe_series(page: &mut Page, series: &Series) {
    let state = if series.calibrated {
        "calibrated"
    } else {
        "not calibrated"
    };
    page.line(format!(
        "{} virtual tests in {}, {state}",
        series.tests.len(),
        series.material
    ));
    if series.tests.len() <= MOST_ROWS {
        page.line("");
        let columns = [
            ("test", Number),
            ("grade", Number),
            ("vc", CuttingSpeed),
            ("fz", FeedPerTooth),
            ("ap", Length),
            ("ae", Length),
            ("life", Time),
            ("low", Time),
            ("high", Time),
            ("", Number),
        ];
        let rows = series.tests.iter().map(|test| {
            let (cut, [low, high]) = (
                test.point.cut,
                [0, 1].map(|end| test.life_interval_min.map(|ends| ends[end])),
            );
            let fault = if test.life_min.is_some() {
                ""
            } else {
                test.status
            };
            row![
                test.test,
                &test.grade,
                cut.vc_m_min,
                cut.fz_mm,
                cut.ap_mm,
                cut.ae_mm,
                test.life_min,
                low,
                high,
                fault
            ]
        });
        page.table(&columns, rows);
        page.line("");
    }
    phrases::defaults(page, &series.defaults);
}
