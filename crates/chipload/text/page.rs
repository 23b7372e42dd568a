//! Text for people: lines, lists and tables of values with their units.

use chipload_io::{Dimension, UnitSystem};

const FIGURES: usize = 4;

/// The answer of a command, as people read it. Values go in metric and come out in their units.
pub(crate) struct Page {
    units: UnitSystem,
    blocks: Vec<Block>,
    /// Whether every default is listed.
    pub(crate) verbose: bool,
}

/// One part of a page, which the terminal and the HTML report each lay out in their own way.
pub(crate) enum Block {
    Line(String),
    Table(Table),
}

pub(crate) struct Table {
    /// The title and the unit of each column. A list has neither.
    pub(crate) columns: Vec<(String, &'static str)>,
    pub(crate) rows: Vec<Vec<String>>,
    to_right: Vec<bool>,
}

/// One cell of a table. Numbers stand to the right, text to the left.
pub(crate) enum Cell {
    Text(String),
    /// A metric value of the column's dimension; `None` is shown as a dash.
    Number(Option<f64>),
    Count(u64),
    /// A number that is already written.
    Figures(String),
}

/// Makes the cells of a row from texts, numbers, optional numbers and counts.
macro_rules! row {
    ($($cell:expr),+ $(,)?) => { vec![$($crate::text::page::Cell::from($cell)),+] };
}
pub(crate) use row;

macro_rules! cell_from {
    ($($source:ty => $make:expr,)+) => {
        $(impl From<$source> for Cell {
            fn from(value: $source) -> Self {
                $make(value)
            }
        })+
    };
}

cell_from! {
    String => Self::Text,
    &String => |text: &String| Self::Text(text.clone()),
    &str => |text: &str| Self::Text(text.to_owned()),
    f64 => |value| Self::Number(Some(value)),
    Option<f64> => Self::Number,
    u64 => Self::Count,
    usize => |count| Self::Count(count as u64),
}

impl Page {
    pub(crate) fn new(units: UnitSystem) -> Self {
        let blocks = Vec::new();
        Self {
            units,
            blocks,
            verbose: false,
        }
    }

    pub(crate) fn units(&self) -> UnitSystem {
        self.units
    }

    pub(crate) fn into_blocks(self) -> Vec<Block> {
        self.blocks
    }

    pub(crate) fn into_text(self) -> String {
        let lines = self.blocks.into_iter().flat_map(|block| match block {
            Block::Line(text) => vec![text],
            Block::Table(table) => table.aligned(),
        });
        lines
            .map(|line| line.trim_end().to_owned() + "\n")
            .collect()
    }

    pub(crate) fn line(&mut self, text: impl AsRef<str>) {
        self.blocks.push(Block::Line(text.as_ref().to_owned()));
    }

    /// A message of the library, with its values in the page's units.
    pub(crate) fn converted(&self, message: &str) -> String {
        super::conversion::in_units(message, self.units)
    }

    /// A line that starts a new paragraph.
    pub(crate) fn heading(&mut self, text: impl AsRef<str>) {
        if !self.blocks.is_empty() {
            self.line("");
        }
        self.line(text);
    }

    /// A metric value with its unit, such as `74.4 m/min`.
    pub(crate) fn quantity(&self, value: f64, dimension: Dimension) -> String {
        let (value, unit) = dimension.display(value, self.units);
        format!("{} {unit}", significant(value, FIGURES))
            .trim_end()
            .to_owned()
    }

    /// The same, rounded to so many figures, such as `5090 rpm` for three.
    pub(crate) fn rounded(&self, value: f64, dimension: Dimension, figures: usize) -> String {
        let (value, unit) = dimension.display(value, self.units);
        format!("{} {unit}", coarse(value, figures))
            .trim_end()
            .to_owned()
    }

    /// A value to set on a machine or to read at a glance.
    pub(crate) fn short(&self, value: f64, dimension: Dimension) -> String {
        self.rounded(value, dimension, 3)
    }

    /// A cell with so many figures in the units of its column.
    pub(crate) fn cell(&self, value: Option<f64>, dimension: Dimension, figures: usize) -> Cell {
        Cell::Figures(value.map_or("-".to_owned(), |value| {
            coarse(dimension.display(value, self.units).0, figures)
        }))
    }

    /// Two metric values with their unit, such as `40 to 140 m/min`.
    pub(crate) fn range(&self, [low, high]: [f64; 2], dimension: Dimension) -> String {
        format!(
            "{} to {}",
            self.number(low, dimension),
            self.quantity(high, dimension)
        )
    }

    fn number(&self, value: f64, dimension: Dimension) -> String {
        significant(dimension.display(value, self.units).0, FIGURES)
    }

    /// Names, each with its value beside it.
    pub(crate) fn list(&mut self, items: impl IntoIterator<Item = (impl Into<String>, String)>) {
        let rows: Vec<_> = items
            .into_iter()
            .map(|(name, value)| vec![name.into(), value])
            .collect();
        let (columns, to_right) = (vec![(String::new(), ""); 2], vec![false; 2]);
        self.blocks.push(Block::Table(Table {
            columns,
            rows,
            to_right,
        }));
    }

    /// A table with a row of titles and a row of units. A column of text has [`Dimension::Number`].
    pub(crate) fn table(
        &mut self,
        columns: &[(&str, Dimension)],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) {
        let mut lines = Vec::new();
        let mut to_right = vec![false; columns.len()];
        for row in rows {
            let cells = row.into_iter().zip(columns).zip(&mut to_right);
            let texts = cells.map(|((cell, &(_, dimension)), to_right)| {
                *to_right |= !matches!(cell, Cell::Text(_));
                match cell {
                    Cell::Text(text) | Cell::Figures(text) => text,
                    Cell::Number(value) => self.number(value.unwrap_or(f64::NAN), dimension),
                    Cell::Count(count) => count.to_string(),
                }
            });
            lines.push(texts.collect());
        }
        let heading = |&(title, dimension): &(&str, Dimension)| {
            (title.to_owned(), dimension.unit_in(self.units).symbol())
        };
        let columns = columns.iter().map(heading).collect();
        self.blocks.push(Block::Table(Table {
            columns,
            rows: lines,
            to_right,
        }));
    }
}

impl Table {
    fn aligned(self) -> Vec<String> {
        let Self {
            columns,
            rows,
            to_right,
        } = self;
        let (titles, units): (Vec<_>, Vec<_>) = columns
            .into_iter()
            .map(|(title, unit)| (title, unit.to_owned()))
            .unzip();
        let head = [titles, units]
            .into_iter()
            .filter(|row| row.iter().any(|cell| !cell.is_empty()));
        let rows: Vec<Vec<String>> = head.chain(rows).collect();
        let width = |text: &String| text.chars().count();
        let widest = |column| {
            rows.iter()
                .filter_map(|row| row.get(column).map(width))
                .max()
        };
        let widths: Vec<usize> = (0..to_right.len()).filter_map(widest).collect();
        let mut lines = Vec::new();
        for row in &rows {
            let mut line = String::new();
            for ((cell, widest), &to_right) in row.iter().zip(&widths).zip(&to_right) {
                let gap = " ".repeat(widest - width(cell));
                let cell = cell.replace(char::is_control, " ");
                line.extend(if to_right {
                    ["  ", &gap, &cell]
                } else {
                    ["  ", &cell, &gap]
                });
            }
            lines.push(line);
        }
        lines
    }
}

/// `value` to so many significant figures, with zeros for the other digits of a whole part.
pub(crate) fn coarse(value: f64, figures: usize) -> String {
    significant(
        format!("{value:.*e}", figures - 1).parse().unwrap_or(value),
        figures,
    )
}

/// `value` to so many significant figures, with no trailing zeros and every digit of a whole part.
pub(crate) fn significant(value: f64, figures: usize) -> String {
    if !value.is_finite() {
        return "-".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let exponent = value.abs().log10().floor() as i32;
    if !(-5..9).contains(&exponent) {
        return format!("{value:.*e}", figures - 1);
    }
    let decimals = (figures as i32 - 1 - exponent).max(0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 {
        return text;
    }
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_to_significant_figures() {
        let values = [
            74.4,
            0.047_123,
            -1_480.14,
            15_000.0,
            9.999_9,
            1.5e-9,
            f64::NAN,
        ];
        let expected = ["74.4", "0.04712", "-1480", "15000", "10", "1.500e-9", "-"];
        assert_eq!(values.map(|value| significant(value, 4)), expected);
    }

    #[test]
    fn a_table_is_aligned_and_converted() {
        let mut page = Page::new(UnitSystem::Inch);
        let columns = [("tool", Dimension::Number), ("diameter", Dimension::Length)];
        page.table(&columns, [row!["end mill", 12.7], row!["other", None]]);
        let expected = "  tool      diameter\n                  in\n  end mill       0.5\n  other            -\n";
        assert_eq!(page.into_text(), expected);
    }
}
