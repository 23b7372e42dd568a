//! A plan of real tests as text.

use chipload_io::Dimension::*;
use chipload_study::Plan;

use super::page::{Page, row};
use super::phrases;

pub(crate) fn describe_plan(page: &mut Page, plan: &Plan) {
    page.line(format!(
        "Run each test with a new tool until its flank wear is {}.",
        page.quantity(plan.vb_max_mm, Length)
    ));
    page.line("");
    let columns = [
        ("test", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("ap", Length),
        ("ae", Length),
        ("speed", SpindleSpeed),
        ("feed", TableFeed),
        ("time", Time),
        ("low", Time),
        ("high", Time),
        ("metal", Volume),
    ];
    let rows = plan.tests.iter().map(|t| {
        let [low, high] = t.life_interval_min;
        row![
            t.test,
            t.vc_m_min,
            t.fz_mm,
            t.ap_mm,
            t.ae_mm,
            t.rpm,
            t.feed_mm_min,
            t.life_min,
            low,
            high,
            t.metal_cm3
        ]
    });
    page.table(&columns, rows);
    page.heading(format!(
        "In all, about {} and {}{}.",
        page.quantity(plan.total_time_min, Time),
        page.quantity(plan.total_metal_cm3, Volume),
        if plan.calibrated {
            ""
        } else {
            ": a rough estimate until the first test is made"
        }
    ));

    phrases::defaults(page, &plan.defaults);
}
