//! Phrases that several commands print.

use chipload_io::{Dimension, Parameter};
use chipload_study::{CalibrationReport, Conditions, DefaultUsed, DefaultValue};

use crate::text::page::Page;

/// A life with its interval, and whether real cuts stand behind it.
pub(crate) fn life(page: &Page, life_min: f64, interval_min: [f64; 2], calibrated: bool) -> String {
    format!(
        "{} (90 % interval {}; {})",
        page.quantity(life_min, Dimension::Time),
        page.range(interval_min, Dimension::Time),
        if calibrated {
            "calibrated"
        } else {
            "an estimate, not calibrated"
        }
    )
}

/// A line that names the defaults, if there are any.
pub(crate) fn defaults(page: &mut Page, defaults: &[DefaultUsed]) {
    let phrase = |default: &DefaultUsed| {
        let value = match &default.value {
            DefaultValue::Word(word) => word.clone(),
            DefaultValue::Number(number) => page.quantity(
                *number,
                Parameter::named(default.key).map_or(Dimension::Number, Parameter::dimension),
            ),
            _ => String::new(),
        };
        format!("{} {value}", default.key)
    };
    let phrases: Vec<String> = defaults.iter().map(phrase).collect();
    if !phrases.is_empty() {
        page.line(format!("Defaults used: {}.", phrases.join(", ")));
    }
}

/// How a table was read, if one was.
pub(crate) fn reading(page: &mut Page, notes: &[String]) {
    if !notes.is_empty() {
        page.line(format!("Read: {}.", notes.join("; ")));
    }
}

/// " of R10", for a model whose data had one grade.
pub(crate) fn of_grade(conditions: &Conditions) -> String {
    let grade = conditions.grade.as_ref();
    grade
        .map(|grade| format!(" of {grade}"))
        .unwrap_or_default()
}

pub(crate) fn kind_of_tests(calibration: &CalibrationReport) -> &'static str {
    if calibration.virtual_tests {
        "virtual"
    } else {
        "real"
    }
}

pub(crate) fn teeth(count: u32) -> String {
    format!("{count} {}", if count == 1 { "tooth" } else { "teeth" })
}
