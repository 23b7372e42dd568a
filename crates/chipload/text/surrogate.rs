//! A surrogate as text.

use chipload_io::Dimension::*;
use chipload_models::Scale;
use chipload_study::SurrogateReport;

use super::page::{Page, row, significant};
use super::phrases;

/// Only this many terms are listed for people.
const MOST_TERMS: usize = 12;

pub(crate) fn describe(page: &mut Page, report: &SurrogateReport) {
    let (fit, surrogate) = (&report.fit, &report.fit.surrogate);
    let grade = phrases::of_grade(&report.conditions);
    page.line(format!(
        "Surrogate of {} from {} rows{grade}: {}, {} terms",
        surrogate.response, fit.rows, fit.model, fit.terms
    ));
    let figure = |value| significant(value, 3);
    let solver = match fit.sa_passes {
        Some(passes) => format!(
            "stochastic approximation, {passes} passes; QR's RMS error is {}",
            figure(fit.qr_rms_error)
        ),
        None => "QR".to_owned(),
    };
    page.list([
        (
            "mean error",
            format!(
                "{} % (at most {} %)",
                figure(fit.errors.mean_error_pct),
                figure(fit.errors.max_error_pct)
            ),
        ),
        (
            "on rows held out",
            fit.holdout_error_pct
                .map_or("-".to_owned(), |error| format!("{} %", figure(error))),
        ),
        (
            &format!("in {}", surrogate.response),
            format!(
                "mean {}, RMS {}",
                figure(fit.errors.mean_error),
                figure(fit.errors.rms_error)
            ),
        ),
        ("solver", solver),
    ]);
    page.line("");
    let angle = surrogate
        .engagement
        .iter()
        .map(|engagement| &engagement.angle);
    let varied = surrogate
        .factors
        .iter()
        .chain(angle)
        .filter(|factor| factor.range.min < factor.range.max);
    let rows = varied.map(|factor| {
        row![
            &factor.name,
            factor.range.min,
            factor.range.max,
            factor.scale.name()
        ]
    });
    page.table(
        &["factor", "from", "to", "scale"].map(|title| (title, Number)),
        rows,
    );
    let of = if surrogate.response_scale == Scale::Log {
        "log10 of "
    } else {
        ""
    };
    let which = if fit.terms > MOST_TERMS {
        "The largest terms"
    } else {
        "The terms"
    };
    page.heading(format!(
        "{which} of {of}{}, with each factor coded to [-1, 1]",
        surrogate.response
    ));
    let mut terms: Vec<_> = surrogate.coefficients.iter().collect();
    if fit.terms > MOST_TERMS {
        terms[1..].sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
    }
    page.table(
        &[("term", Number), ("coefficient", Number)],
        terms
            .iter()
            .take(MOST_TERMS)
            .map(|term| row![&term.term, term.value]),
    );
    if !report.notes.is_empty() {
        page.line("");
        phrases::reading(page, &report.notes);
    }
}
