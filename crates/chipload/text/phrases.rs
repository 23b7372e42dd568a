//! Phrases that several commands print.

use chipload_io::{Dimension, Parameter};
use chipload_study::{CalibrationReport, Conditions, DefaultUsed, DefaultValue};

use crate::text::page::{Page, coarse};

/// A life with its interval, and whether real cuts stand behind it.
pub(crate) fn life(page: &Page, life_min: f64, interval_min: [f64; 2], calibrated: bool) -> String {
    format!(
        "about {} (90 % interval {}; {})",
        page.rounded(life_min, Dimension::Time, 2),
        life_interval(interval_min),
        if calibrated {
            "calibrated"
        } else {
            "an estimate, not calibrated"
        }
    )
}

/// The ends of an interval of life, with one figure if it is wide.
pub(crate) fn life_interval([low_min, high_min]: [f64; 2]) -> String {
    let figures = if high_min > 10.0 * low_min { 1 } else { 2 };
    format!(
        "{} to {} min",
        coarse(low_min, figures),
        coarse(high_min, figures)
    )
}

/// The defaults that change an answer most. The others are only counted, unless the page is verbose.
const TELLING_DEFAULTS: [&str; 8] = [
    "vc", "fz", "grade", "hardness", "coolant", "kind", "stickout", "vb_max",
];

/// A line that names the defaults, if there are any.
pub(crate) fn defaults(page: &mut Page, defaults: &[DefaultUsed]) {
    let phrase = |default: &DefaultUsed| {
        let value = match &default.value {
            DefaultValue::Word(word) => word.clone(),
            DefaultValue::Number(number) => page.short(
                *number,
                Parameter::ALL
                    .iter()
                    .find(|parameter| parameter.key() == default.key)
                    .map_or(Dimension::Number, |parameter| parameter.dimension()),
            ),
            _ => String::new(),
        };
        format!("{} {value}", default.key)
    };
    let is_shown = |default: &&DefaultUsed| page.verbose || TELLING_DEFAULTS.contains(&default.key);
    let mut phrases: Vec<String> = defaults.iter().filter(is_shown).map(phrase).collect();
    if phrases.len() < defaults.len() {
        phrases.push(format!(
            "{} more with ‹verbose›",
            defaults.len() - phrases.len()
        ));
    }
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

/// What ends the life, from the share of it that chipping takes.
pub(crate) fn failure(chipping_share: f64) -> String {
    match chipping_share {
        ..0.25 => "flank wear",
        ..0.5 => "flank wear, with some chipping",
        _ => "chipping of the edge",
    }
    .to_owned()
}
