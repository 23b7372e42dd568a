//! A calibration as text.

use chipload_study::CalibrationReport;

use super::page::{Page, significant};
use super::phrases;
use super::real_tests::{describe_errors, describe_lives};

pub(crate) fn describe_calibration(page: &mut Page, report: &CalibrationReport) {
    page.line(format!(
        "{} with {}, calibrated on {} tests: {}",
        report.material,
        report.grade,
        phrases::kind_of_tests(report),
        report.tests
    ));
    page.line("");
    let factor = |value: f64| format!("{} times the uncalibrated", significant(value, 3));
    let mut items = Vec::new();
    if let Some(life_factor) = report.life_factor {
        items.push(("life", factor(life_factor)));
        items.push((
            "scatter between tests",
            format!("{:.0} %", report.scatter_pct),
        ));
    }
    if !report.loads.is_empty() {
        items.push(("torque and power", factor(report.cutting_force_factor)));
        items.push(("thrust", factor(report.thrust_force_factor)));
    }
    page.list(items);
    describe_lives(page, &report.points);
    describe_errors(page, &report.errors);
    page.heading(
        "The errors are of a fit. Leave-one-out errors, where there are any, are held out.",
    );
    phrases::reading(page, &report.notes);
    phrases::defaults(page, &report.defaults);
}
