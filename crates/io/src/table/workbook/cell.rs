//! The text of a cell: its stored value, with the meaning that its format gives it.

use calamine::Data;

use crate::units::is_unit;

/// Stands between a number and a unit that only the cell's format gives. It is a thin space.
pub(in crate::table) const FORMAT_UNIT_MARK: char = '\u{2009}';

/// `format` is the cell's number format in Excel's notation, if that is known.
pub(super) fn text(cell: &Data, format: Option<&str>) -> String {
    let (codes, literal) = split_format(format.unwrap_or_default());
    match cell {
        Data::Float(value) if codes.contains('%') => percent(*value),
        Data::Float(value) => number(*value, &literal),
        Data::Int(value) => text(&Data::Float(*value as f64), format),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => clock(
            time.as_f64() * 86_400.0,
            format.is_none() || codes.contains(['s', 'S']),
        ),
        // Never a number: a spreadsheet that turned 1.5 into the first of May has lost the value.
        Data::DateTime(time) => format!("date {}", time.as_f64()),
        other => other.to_string(),
    }
}

/// The codes of a format's first section, and the literal text in it: `0.000` and ` in` for `0.000" in"`.
fn split_format(format: &str) -> (String, String) {
    let (mut codes, mut literal, mut letters) = (String::new(), String::new(), format.chars());
    while let Some(letter) = letters.next() {
        match letter {
            ';' => break,
            '"' => literal.extend(letters.by_ref().take_while(|&letter| letter != '"')),
            '\\' => literal.extend(letters.next()),
            // These only pad the cell with the next letter.
            '_' | '*' => _ = letters.next(),
            '°' | 'µ' => literal.push(letter),
            _ => codes.push(letter),
        }
    }
    (codes, literal)
}

/// `value`, with `suffix` if that is a unit.
pub(super) fn number(value: f64, suffix: &str) -> String {
    let mut text = value.to_string();
    // A fourth decimal keeps 1.234 from looking like thousands beside text with decimal commas.
    if text
        .split_once('.')
        .is_some_and(|(_, decimals)| decimals.len() == 3)
    {
        text.push('0');
    }
    match suffix.trim() {
        unit if is_unit(unit) || ["D", "xD", "×D"].contains(&unit) => {
            format!("{text}{FORMAT_UNIT_MARK}{unit}")
        }
        _ => text,
    }
}

pub(super) fn percent(share: f64) -> String {
    number((share * 1e14).round() / 1e12, "%")
}

/// A time as it was typed. A spreadsheet takes `15:48` for hours and minutes, whatever was meant, and shows it
/// without seconds. From 24 hours on, it adds `:00` itself.
pub(super) fn clock(seconds: f64, shows_seconds: bool) -> String {
    let ms = (seconds * 1e3).round() as u64;
    let (hours, minutes, ms) = (ms / 3_600_000, ms / 60_000 % 60, ms % 60_000);
    if ms == 0 && (!shows_seconds || hours >= 24) {
        format!("{hours}:{minutes:02}")
    } else {
        format!("{hours}:{minutes:02}:{:06.3}", ms as f64 / 1e3)
    }
}
