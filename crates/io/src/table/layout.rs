//! Finding the header among titles and comments, and telling data rows from the rest.

use std::collections::HashSet;

use super::delimited::BLANKS;
use super::error::Problem;
use super::header::Header;
use super::label::{Label, fold};
use super::most_common;
use super::row::{COMMENT_MARKS, Row, is_missing, is_number};
use crate::Dimension;
use crate::units::is_unit;

/// The header must be among this many filled rows.
const SEARCHED_ROWS: usize = 100;
/// How many rows of a header may stand above its main row, and how many below.
const EXTRA_HEADER_ROWS: usize = 3;
/// In lower case without spaces.
const SUMMARY_WORDS: &str = "mean average avg median total totals subtotal grandtotal sum min max minimum maximum std stdev stddev sd \
    standarddeviation variance count mittelwert durchschnitt summe gesamt gesamtergebnis standardabweichung moyenne somme \
    promedio media média suma totale итого итог всего среднее общийитог 平均 合計 合计";

/// Where the data of a table starts, and what stands over each column.
pub(super) struct Layout {
    /// The texts over each column, from the top row down. A unit comes last, in brackets.
    pub(super) headers: Vec<Vec<String>>,
    /// The header's rows as they stand in the file; none if the table is plain rows.
    pub(super) header_rows: Vec<Row>,
    /// How many of the rows are titles, comments and header.
    pub(super) rows_before_data: usize,
    separator: Option<char>,
}

impl Layout {
    /// The layout of a table that starts with `rows`. A sheet has no `separator`.
    pub(super) fn find(rows: &[Row], separator: Option<char>) -> Result<Self, (Problem, u64)> {
        let searched = &rows[..rows.len().min(SEARCHED_ROWS)];
        let (main, rows_before_data) = match named_header(searched) {
            Some(main) => (Some(main), data_start_after(searched, main)),
            None => header_by_shape(searched),
        };
        let data = searched[rows_before_data..]
            .iter()
            .filter(|row| !row.is_comment());
        let widths: Vec<usize> = data
            .filter(|row| row.count_numbers() > 0)
            .map(Row::len)
            .collect();
        let width = most_common(&widths).map_or(0, |(width, _)| width);
        let mut layout = Self {
            headers: vec![Vec::new(); width],
            header_rows: Vec::new(),
            rows_before_data,
            separator,
        };
        if let Some(main) = main {
            let narrowest = widths.iter().copied().min().unwrap_or(0);
            layout.read_header(&rows[..rows_before_data], main, narrowest)?;
        }
        Ok(layout)
    }

    fn read_header(
        &mut self,
        rows: &[Row],
        main: usize,
        data_width: usize,
    ) -> Result<(), (Problem, u64)> {
        let mut top = main;
        while top > 0
            && main - top < EXTRA_HEADER_ROWS
            && !self.splits_at_blanks()
            && groups(&rows[top - 1], &rows[top])
        {
            top -= 1;
        }
        let is_part = |row: &&Row| {
            row.line() <= rows[main].line()
                || !row.is_comment() && (row.is_units() || !is_remark(row))
        };
        self.header_rows = rows[top..].iter().filter(is_part).cloned().collect();
        let is_main = |row: &Row| row.line() == rows[main].line();
        let mut parts: Vec<Row> = (self.header_rows.iter())
            .map(|row| {
                if self.splits_at_blanks() && is_main(row) {
                    regroup_words(row, data_width)
                } else {
                    row.clone()
                }
            })
            .collect();
        if let ([names, units], true) = (&mut parts[..], self.splits_at_blanks()) {
            spread_units(names, units);
        }
        let width = parts.iter().map(Row::len).max().unwrap_or(0);
        if let Some(short) = parts
            .iter()
            .find(|row| self.splits_at_blanks() && row.len() != width)
        {
            return Err((
                Problem::UnevenBlanks {
                    cells: short.len(),
                    columns: width,
                },
                short.line(),
            ));
        }
        let holds_units = |row: &Row| row.line() > rows[main].line() && row.is_units();
        let (units, names): (Vec<Row>, Vec<Row>) = parts.into_iter().partition(holds_units);
        self.headers = (0..width).map(|index| names_over(&names, index)).collect();
        for (index, header) in self.headers.iter_mut().enumerate() {
            let stated = units
                .iter()
                .map(|row| row.cell(index).trim_matches(['(', ')', '[', ']']));
            header.extend(
                stated
                    .filter(|unit| !is_missing(unit))
                    .map(|unit| format!("[{unit}]")),
            );
        }
        Ok(())
    }

    fn splits_at_blanks(&self) -> bool {
        self.separator == Some(BLANKS)
    }

    /// Why a row below the header is not data, if it is not.
    pub(super) fn reason_to_skip(&self, row: &Row) -> Option<&'static str> {
        let first = row.filled().next().unwrap_or("");
        if first.starts_with(|c: char| c.is_ascii_digit())
            && is_number(first)
            && (self.separator.is_some() || row.filled().nth(1).is_some())
        {
            None
        } else if self
            .header_rows
            .iter()
            .any(|header| header.cells().eq(row.cells()))
        {
            Some("the header again")
        } else if row.is_comment() {
            Some("a comment")
        } else if is_summary(row) {
            Some("a summary")
        } else if self.headers.len() > 1
            && (is_remark(row) || !row.cells().any(is_number) && self.splits_at_blanks())
        {
            Some("text without values")
        } else if self.separator.is_none()
            && row.filled().count() == 1
            && self.headers.get(row.len() - 1).is_none_or(Vec::is_empty)
            && !self.header_rows.is_empty()
        {
            Some("a stray cell outside the table")
        } else {
            None
        }
    }

    /// Makes sure that each cell of `row` stands under its header. Only a remark may make it longer or shorter.
    pub(super) fn align(&self, row: &mut Row, headers: &[Header]) -> Result<(), Problem> {
        let columns = headers.len();
        if self.splits_at_blanks() && row.len() != columns {
            let cells = row.cells().take_while(|cell| !cell.starts_with('#'));
            *row = Row::new(
                row.line(),
                join_where(cells, |before, cell| is_number(before) && is_unit(cell)),
            );
            let needed = headers
                .iter()
                .rposition(|header| header.meaning.is_some())
                .map_or(columns, |last| last + 1);
            let ends_in_remark = needed < columns && !is_number(row.cell(needed));
            if row.len() != columns && !(row.len() >= needed && ends_in_remark) {
                return Err(Problem::UnevenBlanks {
                    cells: row.len(),
                    columns,
                });
            }
        } else if self.separator == Some(',') {
            // A stray comma would have pushed the last column's number out beyond the header.
            let ends_in_numbers = || {
                headers
                    .last()
                    .and_then(Header::column)
                    .is_some_and(|column| column.dimension().is_some())
            };
            let is_remark = |cell| ends_in_numbers() && !is_number(cell) && !is_missing(cell);
            if row
                .cells()
                .skip(columns)
                .any(|cell| !cell.is_empty() && !is_remark(cell))
            {
                return Err(Problem::ExtraCells {
                    cells: row.len(),
                    columns,
                });
            }
        }
        Ok(())
    }
}

/// The first of the rows that name the most known columns, if any names two.
pub(super) fn named_header(rows: &[Row]) -> Option<usize> {
    let rows = &rows[..rows.len().min(SEARCHED_ROWS)];
    let known = |row: &Row| {
        let numbers = row.count_numbers();
        let is_known = |cell: &&str| Label::new(without_comment_mark(cell)).meaning().is_some();
        // A line such as "diameter, 10, teeth, 4" above the table is not its header.
        Some(row.filled().filter(is_known).count())
            .filter(|&known| known >= 2 && known > 2 * numbers)
    };
    let best = |comments: bool| {
        let candidates = rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.is_comment() == comments);
        candidates
            .rev()
            .filter_map(|(index, row)| Some((known(row)?, index)))
            .max_by_key(|found| found.0)
    };
    // NumPy and gnuplot write the header as a comment, so data follows it at once.
    let heads_data = |&(_, index): &(usize, usize)| {
        let next = rows
            .get(index + 1)
            .filter(|next| next.count_numbers() > 0 || next.is_units());
        next.is_some_and(|next| !next.is_comment())
    };
    best(false)
        .or_else(|| best(true).filter(heads_data))
        .map(|(_, index)| index)
}

/// The `vc` of `# vc`. A lone `#` heads the numbers of the tests, and stays.
fn without_comment_mark(cell: &str) -> &str {
    let rest = COMMENT_MARKS
        .iter()
        .find_map(|mark| cell.strip_prefix(mark));
    rest.filter(|rest| !rest.is_empty()).unwrap_or(cell)
}

fn is_data(row: &Row) -> bool {
    !row.is_comment() && row.count_numbers() > 0 && !row.is_units()
}

fn is_remark(row: &Row) -> bool {
    row.filled().nth(1).is_none() && !row.filled().any(is_number)
}

fn is_summary(row: &Row) -> bool {
    let first = fold(row.filled().next().unwrap_or(""));
    SUMMARY_WORDS.split_whitespace().any(|word| word == first)
}

/// Whether a row that is not data may be the title of the rows below it.
pub(super) fn may_be_title(row: &Row) -> bool {
    is_remark(row) && !row.cell(0).is_empty() && !is_summary(row)
}

fn data_start_after(rows: &[Row], main: usize) -> usize {
    let below = rows
        .iter()
        .enumerate()
        .skip(main + 1)
        .filter(|(_, row)| !row.is_comment());
    let first = below
        .take(EXTRA_HEADER_ROWS + 1)
        .find(|(_, row)| is_data(row));
    first.map_or(main + 1, |(index, _)| index)
}

/// With no known names: the data starts at the first full row of numbers, under a full row of text.
fn header_by_shape(rows: &[Row]) -> (Option<usize>, usize) {
    let counts = |count: fn(&Row) -> usize| {
        let counts: Vec<usize> = rows.iter().filter(|row| is_data(row)).map(count).collect();
        most_common(&counts).map_or(0, |(count, _)| count)
    };
    let (filled, numbers) = (
        counts(|row| row.filled().count()),
        counts(Row::count_numbers),
    );
    let is_full = |row: &Row| 2 * row.filled().count() > filled;
    let starts_data =
        |row: &Row| is_data(row) && is_full(row) && 2 * row.count_numbers() >= numbers;
    let start = rows.iter().position(starts_data).unwrap_or(rows.len());
    let mut above = (0..start).rev().filter(|&index| !rows[index].is_comment());
    let main = match (above.next(), above.next()) {
        (Some(units), Some(names)) if rows[units].is_units() && is_full(&rows[names]) => {
            Some(names)
        }
        (names, _) => names.filter(|&names| is_full(&rows[names])),
    };
    (main, start)
}

/// Whether `upper` is not a title but names groups of the columns in `lower`, which needs it.
fn groups(upper: &Row, lower: &Row) -> bool {
    let mut seen = HashSet::new();
    let repeats = !lower.filled().all(|cell| seen.insert(fold(cell)));
    let completes = upper
        .cells()
        .enumerate()
        .any(|(index, cell)| !cell.is_empty() && lower.cell(index).is_empty());
    let is_title = upper.filled().count() == 1 && !upper.cell(0).is_empty();
    upper.line() + 1 >= lower.line()
        && !(is_title || upper.is_comment() || is_data(upper))
        && (repeats || completes || lower.filled().any(|cell| Label::new(cell).is_flute()))
}

/// The names over column `index`. A merged cell holds its text in its first column only.
fn names_over(rows: &[Row], index: usize) -> Vec<String> {
    let Some(lowest) = rows.iter().rposition(|row| !row.cell(index).is_empty()) else {
        return Vec::new();
    };
    let (mut names, mut group_start) = (Vec::new(), 0);
    for row in &rows[..=lowest] {
        if let Some(start) = (group_start..=index).rfind(|&start| !row.cell(start).is_empty()) {
            let text = if start == 0 {
                without_comment_mark(row.cell(0))
            } else {
                row.cell(start)
            };
            names.push(text.split_whitespace().collect::<Vec<_>>().join(" "));
            group_start = start;
        }
    }
    names
}

/// Blanks cannot show an empty cell, so a short row of units goes to the columns that have one.
fn spread_units(names: &Row, units: &mut Row) {
    let has_unit = |name: &str| {
        let dimension = Label::new(name)
            .meaning()
            .and_then(|meaning| meaning.column.dimension());
        dimension.is_some_and(|dimension| dimension != Dimension::Number)
    };
    if units.is_units()
        && units.len() < names.len()
        && units.len() == names.cells().filter(|name| has_unit(name)).count()
    {
        let given = units.clone();
        let mut given = given.cells();
        *units = Row::new(
            units.line(),
            names.cells().map(|name| {
                if has_unit(name) {
                    given.next().unwrap_or("")
                } else {
                    ""
                }
            }),
        );
    }
}

/// Joins the words of a blank-separated header into `width` names: `Cutting speed (m/min)` is one.
fn regroup_words(row: &Row, width: usize) -> Row {
    let unclosed = |text: &str| text.matches(['(', '[']).count() > text.matches([')', ']']).count();
    let mut words = join_where(row.cells(), |before, word| {
        word.starts_with(['(', '[']) || unclosed(before)
    });
    if words.len() > width && COMMENT_MARKS.contains(&words[0].as_str()) {
        words.remove(0);
    }
    let (mut names, mut rest) = (Vec::new(), &words[..]);
    while !rest.is_empty() {
        let spare = (names.len() + rest.len()).saturating_sub(width);
        let is_name = |&count: &usize| Label::new(&rest[..count].join(" ")).meaning().is_some();
        let count = (2..=rest.len().min(spare + 1).min(6))
            .rfind(is_name)
            .unwrap_or(1);
        names.push(rest[..count].join(" "));
        rest = &rest[count..];
    }
    Row::new(row.line(), names)
}

fn join_where<'a>(
    words: impl Iterator<Item = &'a str>,
    continues: impl Fn(&str, &str) -> bool,
) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for word in words {
        match joined.last_mut() {
            Some(before) if continues(before, word) => before.extend([" ", word]),
            _ => joined.push(word.to_owned()),
        }
    }
    joined
}
