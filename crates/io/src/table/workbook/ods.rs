//! The sheets of an OpenDocument workbook. The library gives no merges or formats for it, and
//! holds every empty cell in memory.

use quick_xml::events::BytesStart;

use super::xml::{Item, attribute, count, walk};
use super::{Archive, Sheet, cell};
use crate::table::MAX_COLUMNS;
use crate::table::error::Problem;

pub(super) const CONTENT: &str = "content.xml";

/// A cell that is being read.
#[derive(Default)]
struct Cell {
    kind: String,
    value: Option<String>,
    /// The text that the spreadsheet showed.
    shown: String,
    repeats: usize,
}

#[derive(Default)]
struct Reading {
    /// Each with whether it is visible.
    sheets: Vec<(Sheet, bool)>,
    hidden_styles: Vec<String>,
    style: String,
    line: u64,
    line_repeats: u64,
    column: usize,
    row: Vec<(usize, String)>,
    cell: Cell,
    in_paragraph: bool,
    in_comment: bool,
}

/// Each sheet, with whether it is visible.
pub(super) fn sheets(archive: &mut Archive) -> Result<Vec<(Sheet, bool)>, Problem> {
    let mut reading = Reading::default();
    walk(archive, CONTENT, |item| {
        match item {
            Item::Start(name, tag) => reading.start(name, tag),
            Item::End(name) => reading.end(name)?,
            Item::Text(text) if reading.in_paragraph && !reading.in_comment => {
                reading.cell.shown += text
            }
            Item::Text(_) => {}
        }
        Ok(())
    })?;
    Ok(reading.sheets)
}

impl Reading {
    fn start(&mut self, name: &str, tag: &BytesStart) {
        let text = |name| attribute(tag, name).unwrap_or_default();
        let number = |name| count(tag, name).unwrap_or(1).max(1);
        match (name, self.sheets.last_mut()) {
            ("style", _) => self.style = text("name"),
            ("table-properties", _) if text("display") == "false" => {
                self.hidden_styles.push(self.style.clone())
            }
            ("table", _) => {
                self.sheets.push((
                    Sheet::named(text("name")),
                    !self.hidden_styles.contains(&text("style-name")),
                ));
                self.line = 1;
            }
            ("table-row", Some((sheet, _))) => {
                (self.column, self.line_repeats) = (0, number("number-rows-repeated"));
                if ["collapse", "filter"].contains(&text("visibility").as_str()) {
                    sheet
                        .hidden
                        .push([self.line, self.line + self.line_repeats - 1]);
                }
            }
            ("table-cell" | "covered-table-cell", Some((sheet, _))) => {
                let (lines, columns) = (
                    number("number-rows-spanned"),
                    number("number-columns-spanned") as usize,
                );
                if lines > 1 || columns > 1 {
                    sheet.span(
                        [self.line, self.line + lines - 1],
                        [self.column, self.column + columns - 1],
                    );
                }
                let value = ["value", "time-value", "date-value", "boolean-value"]
                    .into_iter()
                    .find_map(|name| attribute(tag, name));
                self.cell = Cell {
                    kind: text("value-type"),
                    value,
                    shown: String::new(),
                    repeats: number("number-columns-repeated") as usize,
                };
            }
            ("annotation", _) => self.in_comment = true,
            ("p" | "s" | "tab" | "line-break", _) if !self.in_comment => {
                self.in_paragraph = true;
                self.cell.shown.push(' ');
            }
            _ => {}
        }
    }

    fn end(&mut self, name: &str) -> Result<(), Problem> {
        match (name, self.sheets.last_mut()) {
            ("annotation", _) => self.in_comment = false,
            ("p", _) => self.in_paragraph = false,
            ("table-cell" | "covered-table-cell", _) => {
                let (text, end) = (self.cell.text(), self.column + self.cell.repeats);
                if !text.is_empty() {
                    self.row.extend(
                        (self.column..end.min(MAX_COLUMNS)).map(|column| (column, text.clone())),
                    );
                }
                self.column = end;
            }
            ("table-row", Some((sheet, _))) => {
                let row = std::mem::take(&mut self.row);
                for line in
                    (self.line..self.line + self.line_repeats).take_while(|_| !row.is_empty())
                {
                    row.iter()
                        .try_for_each(|(column, text)| sheet.put(line, *column, text))?;
                }
                self.line += self.line_repeats;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Cell {
    fn text(&self) -> String {
        let (shown, value) = (self.shown.trim(), self.value.as_deref().unwrap_or_default());
        let suffix = shown.trim_start_matches(|letter: char| {
            letter.is_ascii_digit() || letter.is_whitespace() || "+-.,".contains(letter)
        });
        match (self.kind.as_str(), value.parse(), duration_s(value)) {
            ("percentage", Ok(share), _) => cell::percent(share),
            ("float" | "currency", Ok(number), _) => cell::number(number, suffix),
            ("time", _, Some(seconds)) => {
                // Minutes and seconds alone look like hours and minutes, until the first number is compared.
                let shows_hours = shown.split(':').next().and_then(|first| first.parse().ok())
                    == Some((seconds / 3600.0).floor() % 24.0);
                cell::clock(seconds, shown.matches(':').count() != 1 || !shows_hours)
            }
            ("date", ..) => format!("date {value}"),
            ("boolean", ..) => value.to_owned(),
            _ => shown.to_owned(),
        }
    }
}

/// A duration such as `PT01H35M45S` or `P1DT2H`.
fn duration_s(text: &str) -> Option<f64> {
    let parts = text.strip_prefix('P')?.replace('T', "");
    let seconds = |part: &str| {
        let (number, letter) = part.split_at_checked(part.len() - 1)?;
        let (_, seconds) = [("D", 86_400.0), ("H", 3600.0), ("M", 60.0), ("S", 1.0)]
            .into_iter()
            .find(|unit| unit.0 == letter)?;
        Some(number.parse::<f64>().ok()? * seconds)
    };
    parts
        .split_inclusive(char::is_alphabetic)
        .map(seconds)
        .sum()
}
