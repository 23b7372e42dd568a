//! A validation as text.

use chipload_study::ValidationReport;

use super::page::Page;
use super::phrases;
use super::real_tests::{describe_errors, describe_lives};

pub(crate) fn describe_validation(page: &mut Page, report: &ValidationReport) {
    let state = if report.calibrated {
        "calibrated"
    } else {
        "not calibrated"
    };
    page.line(format!(
        "{} with {}, {state}",
        report.material, report.grade
    ));
    describe_lives(page, &report.points);
    describe_errors(page, &report.errors);
    page.line("");
    if let Some(coverage_pct) = report.coverage_pct {
        page.line(format!(
            "The 90 % intervals hold {coverage_pct:.0} % of these lives."
        ));
    }
    if let Some(baseline) = report.baseline {
        let fitted_to = if baseline.leave_one_out {
            "Calibrated on all the other tests"
        } else {
            "Fitted to the calibration's tests"
        };
        page.line(format!("{fitted_to}, the simulator misses a life by {:.1} %, and a plain power law by {:.1} %.", baseline.simulator_error_pct, baseline.baseline_error_pct));
    }
    if !report.fitted_tests.is_empty() {
        let tests = report.fitted_tests.join(", ");
        page.line(format!(
            "The calibration was fitted to test {tests}, whose errors are kept apart:"
        ));
        describe_errors(page, &report.fitted_errors);
        page.line("");
    }
    if let Some(held_out) = &report.subsets {
        page.heading(format!("Held out: calibrated on each of the {} choices of {} tests, the mean error in the other lives", held_out.choices, held_out.size));
        let figures = [
            ("median", held_out.median_error_pct),
            ("90th percentile", held_out.p90_error_pct),
            ("worst", held_out.max_error_pct),
            ("lives in their 90 % interval", held_out.coverage_pct),
            (
                "median of a plain power law",
                held_out.baseline_median_error_pct,
            ),
        ];
        page.list(figures.map(|(name, percent)| (name, format!("{percent:.1} %"))));
        page.line("");
    }
    phrases::reading(page, &report.notes);
    phrases::defaults(page, &report.defaults);
}
