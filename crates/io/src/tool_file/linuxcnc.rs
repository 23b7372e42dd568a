//! The tool table of LinuxCNC: `T2 P2 D10.000 Z-31.2 ;10 mm flat`. Its numbers are in the machine's
//! units, which the file does not state.

use serde_json::Value;

use super::LibraryTool;
use super::description::{INCH_MM, finished, tool_of};
use crate::Parameter;
use crate::units::{excerpt, split_number};

/// A table in which the median diameter is at most this is taken to be in inches.
const LARGEST_USUAL_INCH: f64 = 1.0;

struct Entry<'a> {
    number: u32,
    diameter: Option<f64>,
    comment: &'a str,
}

fn entry(line: &str) -> Option<Entry<'_>> {
    let (words, comment) = line.split_once(';').unwrap_or((line, ""));
    let word = |word: &str| {
        Some((
            word.chars().next()?.to_ascii_uppercase(),
            word.get(1..)?.parse::<f64>().ok()?,
        ))
    };
    let words: Vec<(char, f64)> = words.split_whitespace().map(word).collect::<Option<_>>()?;
    let value = |letter| {
        words
            .iter()
            .find(|word| word.0 == letter)
            .map(|word| word.1)
    };
    Some(Entry {
        number: value('T')? as u32,
        diameter: value('D'),
        comment: comment.trim(),
    })
}

impl Entry<'_> {
    /// The size with which the comment starts.
    fn described_mm(&self) -> Option<f64> {
        let (size, unit) = split_number(self.comment, crate::DecimalMark::Point).ok()?;
        let is_inch = unit.starts_with(['"'])
            || unit.starts_with("in")
            || self.comment.split(' ').next()?.contains('/');
        if is_inch {
            Some(size * INCH_MM)
        } else {
            unit.starts_with("mm").then_some(size)
        }
    }

    /// The millimetres in one unit of the diameter, if a size in the comment tells.
    fn unit_mm(&self) -> Option<f64> {
        let size_mm = self.described_mm()?;
        [1.0, INCH_MM].into_iter().find(|unit_mm| {
            self.diameter
                .is_some_and(|diameter| (diameter * unit_mm / size_mm - 1.0).abs() < 0.05)
        })
    }
}

/// `None` if `text` is no such table.
pub(super) fn tools(text: &str) -> Option<Vec<LibraryTool>> {
    let lines = text
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(';'));
    let entries: Vec<Entry> = lines.map(entry).collect::<Option<_>>()?;
    let mut diameters: Vec<f64> = entries
        .iter()
        .filter_map(|entry| entry.diameter)
        .filter(|&diameter| diameter > 0.0)
        .collect();
    diameters.sort_by(f64::total_cmp);
    let told = entries.iter().find_map(Entry::unit_mm);
    let is_inch = diameters
        .get(diameters.len() / 2)
        .is_some_and(|&median| median <= LARGEST_USUAL_INCH);
    let unit_mm = told.unwrap_or(if is_inch { INCH_MM } else { 1.0 });
    let tool = |entry: &Entry| {
        let name = if entry.comment.is_empty() {
            format!("T{}", entry.number)
        } else {
            excerpt(entry.comment)
        };
        let mut tool = tool_of(name, entry.comment);
        tool.tool_number = Some(entry.number);
        tool.take(
            Parameter::Diameter,
            "D",
            &Value::from(entry.diameter),
            |value| Some(value.as_f64()? * unit_mm),
        );
        tool.guesses.extend(told.is_none().then(|| {
            format!(
                "the table states no unit, and its diameters are taken as {}",
                if is_inch { "inches" } else { "mm" }
            )
        }));
        if let Some((own_mm, described_mm)) = tool
            .numbers
            .get(Parameter::Diameter)
            .zip(entry.described_mm())
            && (own_mm / described_mm - 1.0).abs() > 0.1
        {
            tool.guesses.push(format!(
                "its D of {own_mm:.3} mm is used, but its comment says {described_mm:.3} mm. If D is an offset for wear, give ‹diameter›"
            ));
        }
        finished(tool)
    };
    Some(entries.iter().map(tool).collect())
}
