//! What each column of one table means, judged by its header, its neighbours and the user's flags.

use std::collections::HashSet;

use super::column::Column::{self, *};
use super::error::Problem;
use super::label::{Label, Meaning, Stated, fold};
use super::options::TableOptions;
use super::row::{Row, is_missing};
use crate::units::excerpt;
use crate::{Dimension, did_you_mean};

/// A `d` above this is a diameter.
const DEEPEST_TURNING_MM: f64 = 12.0;
/// A bare `speed` above this is in rpm.
const FASTEST_CUT_M_MIN: f64 = 2500.0;

/// The header of one column.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) text: String,
    pub(super) meaning: Option<Meaning>,
    /// Whether the user gave it its meaning.
    pub(super) chosen: bool,
}

impl Header {
    /// The header made of `parts`, one for each of its rows.
    fn new(index: usize, parts: &[String]) -> Self {
        let text = if parts.is_empty() {
            format!("column {}", index + 1)
        } else {
            parts.join(" ")
        };
        let whole = Label::new(&text);
        let lowest_name = parts.iter().rfind(|part| !part.starts_with('['));
        let meaning = whole
            .meaning()
            .or_else(|| Label::new(lowest_name?).with_brackets_of(&whole).meaning());
        Self {
            text: excerpt(&text),
            meaning,
            chosen: false,
        }
    }

    pub(super) fn column(&self) -> Option<Column> {
        self.meaning.as_ref().map(|meaning| meaning.column)
    }

    pub(super) fn label(&self) -> Label {
        Label::new(&self.text)
    }

    /// Whether it says "feed" with no unit that tells per tooth from per revolution.
    pub(super) fn is_unclear_feed(&self) -> bool {
        let unclear = |meaning: &Meaning| {
            meaning.column == FeedPerRev && meaning.hint && meaning.name.len() > 2
        };
        let could_be_per_tooth = || !matches!(self.label().unit_as(Fz), Stated::Foreign(_));
        self.meaning.as_ref().is_some_and(unclear) && could_be_per_tooth()
    }

    fn assign(&mut self, column: Column) {
        let unit = match &self.meaning {
            Some(meaning) if meaning.column.dimension() == column.dimension() => {
                meaning.unit.clone()
            }
            _ => self.label().unit_as(column),
        };
        self.meaning = Some(Meaning {
            column,
            hint: false,
            unit,
            name: String::new(),
        });
    }
}

/// The headers over `rows`, each with its meaning.
pub(super) fn read_headers(
    parts: &[Vec<String>],
    rows: &[Row],
    options: &TableOptions,
) -> Result<Vec<Header>, Problem> {
    let mut headers: Vec<Header> = parts
        .iter()
        .enumerate()
        .map(|(index, parts)| Header::new(index, parts))
        .collect();
    settle_by_context(&mut headers, rows);
    let mut chosen = Vec::new();
    for choice in options
        .columns
        .iter()
        .filter(|choice| !choice.header.is_empty())
    {
        let found = find_headers(&headers, &choice.header);
        if found.is_empty() {
            return Err(unknown_header(&headers, &choice.header));
        }
        chosen.extend(found.into_iter().map(|index| (index, choice.column)));
    }
    for (index, column) in chosen {
        if let Some(first) = headers[index]
            .column()
            .filter(|&first| headers[index].chosen && first != column)
        {
            return Err(Problem::ChosenTwice {
                header: headers[index].text.clone(),
                first,
                second: column,
            });
        }
        headers[index].assign(column);
        headers[index].chosen = true;
    }
    for header in headers.iter_mut().filter(|header| !header.chosen) {
        header.meaning.take_if(|meaning| {
            options
                .columns
                .iter()
                .any(|choice| choice.column == meaning.column)
        });
    }
    Ok(headers)
}

/// The columns that the user may mean by `name`, under the strictest rule that finds any.
pub(super) fn find_headers(headers: &[Header], name: &str) -> Vec<usize> {
    let (folded, label) = (fold(name), Label::new(name));
    let number = name.trim_start_matches('#').parse::<usize>().ok();
    let has_words = |header: &Header| {
        let whole = Label::new(&header.text.replace(['(', ')', '[', ']'], " "));
        !folded.is_empty()
            && label
                .words()
                .all(|word| whole.words().any(|own| own == word))
    };
    type Rule<'a> = &'a dyn Fn(usize, &Header) -> bool;
    let rules: [Rule; 6] = [
        &|_, header| header.text == name,
        &|_, header| fold(&header.text) == folded,
        &|index, _| number == Some(index + 1),
        &|_, header| header.label().words().collect::<String>() == folded,
        &|_, header| header.column() == Some(Wear) && fold(&header.label().family()) == folded,
        &|_, header| number.is_none() && has_words(header),
    ];
    let matches = |rule: Rule| -> Vec<usize> {
        (0..headers.len())
            .filter(|&index| rule(index, &headers[index]))
            .collect()
    };
    rules
        .into_iter()
        .map(matches)
        .find(|found| !found.is_empty())
        .unwrap_or_default()
}

pub(super) fn unknown_header(headers: &[Header], name: &str) -> Problem {
    let advice = did_you_mean(name, headers.iter().map(|header| &header.text));
    Problem::UnknownHeader {
        name: excerpt(name),
        advice,
    }
}

/// Settles the names whose meaning depends on the kind of table. Each rule sees the earlier ones' work.
fn settle_by_context(headers: &mut [Header], rows: &[Row]) {
    type Rule = fn(&Context) -> Option<Column>;
    let rules: [Rule; 10] = [
        // No tool cuts so fast, so this speed is the spindle's.
        |c| {
            let is_rpm = |cell: &str| {
                cell.parse()
                    .is_ok_and(|speed: f64| speed > FASTEST_CUT_M_MIN)
            };
            (c.named(&["speed"]) && c.has_no_unit() && !c.has(Rpm) && c.values(c.index).any(is_rpm))
                .then_some(Rpm)
        },
        // Turning tables have v, f and d, where d is the depth of cut.
        |c| {
            let is_turned = c.has(FeedPerRev)
                && ![Ap, Ae, Fz, Teeth, Rpm]
                    .into_iter()
                    .any(|column| c.has(column));
            (c.named(&["d"])
                && is_turned
                && c.values(c.index).all(|cell| {
                    Dimension::Length
                        .parse(cell)
                        .is_ok_and(|depth| depth <= DEEPEST_TURNING_MM)
                }))
            .then_some(Ap)
        },
        // A tool that is solid or has inserts is no label of a test.
        |c| {
            let is_kind = |cell: &str| cell.parse::<crate::ToolKind>().is_ok();
            (c.named(&["tool"])
                && c.values(c.index).next().is_some()
                && c.values(c.index).all(is_kind))
            .then_some(ToolKind)
        },
        // Fz after Fx or Fy is a force.
        |c| (c.named(&["fz"]) && c.has_no_unit() && c.follows(&[ForceX, ForceY])).then_some(ForceZ),
        // In orthogonal cutting, b is the width; in Russian milling tables it is ap.
        |c| (c.named(&["b", "widthcut"]) && c.has(H)).then_some(Width),
        // Those tables also have both T for life and t for ae.
        |c| {
            (c.header().text == "t"
                && c.headers
                    .iter()
                    .any(|h| h.text.starts_with('T') && h.column() == Some(Life)))
            .then_some(Ae)
        },
        // VBmax is a reading, not the criterion, where it moves with time.
        |c| {
            (c.named(&["vbmax"])
                && c.moves(c.index)
                && !c.has_spelt_out_life()
                && (c.has(Time) || c.has(Passes) || c.has(Life)))
            .then_some(Wear)
        },
        // Beside wear readings, t is their time.
        |c| {
            (c.is(Life) && c.named(&["t", "т"]) && c.has_readings() && !c.has(Time)).then_some(Time)
        },
        // A run is a test, unless it counts the readings of one.
        |c| {
            (c.named(&["run", "runno", "cut"])
                && !c.has(Test)
                && (!c.has_readings() || c.repeats()))
            .then_some(Test)
        },
        // So is an n that counts 1, 2, 3.
        |c| {
            (c.named(&["n"]) && c.has_no_unit() && c.values(c.index).take(2).eq(["1", "2"]))
                .then_some(Test)
        },
    ];
    for rule in rules {
        for index in 0..headers.len() {
            if let Some(column) = rule(&Context {
                headers,
                rows,
                index,
            }) {
                let hint = column == Test;
                headers[index].assign(column);
                headers[index]
                    .meaning
                    .iter_mut()
                    .for_each(|meaning| meaning.hint = hint);
            }
        }
    }
    // A "No." that numbers the wear readings themselves does not make each a test.
    for index in 0..headers.len() {
        let context = Context {
            headers,
            rows,
            index,
        };
        let has_clock = || context.has(Time) || context.has(Passes);
        if context.is(Test)
            && has_clock()
            && !context.has(Life)
            && context.has_readings()
            && !context.repeats()
        {
            headers[index].meaning.take_if(|meaning| meaning.hint);
        }
    }
    // Of two counts of passes, one that never starts again counts the rows.
    let counts: Vec<(usize, bool)> = (0..headers.len())
        .map(|index| Context {
            headers,
            rows,
            index,
        })
        .filter(|c| c.is(Passes))
        .map(|c| (c.index, c.repeats()))
        .collect();
    if counts.iter().any(|(_, repeats)| *repeats) {
        counts
            .iter()
            .filter(|(_, repeats)| !repeats)
            .for_each(|(index, _)| headers[*index].meaning = None);
    }
}

/// One header among its neighbours, over the first rows of the table.
struct Context<'a> {
    headers: &'a [Header],
    rows: &'a [Row],
    index: usize,
}

impl Context<'_> {
    fn header(&self) -> &Header {
        &self.headers[self.index]
    }

    fn is(&self, column: Column) -> bool {
        self.header().column() == Some(column)
    }

    fn named(&self, names: &[&str]) -> bool {
        self.header()
            .meaning
            .as_ref()
            .is_some_and(|meaning| names.contains(&meaning.name.as_str()))
    }

    fn has_no_unit(&self) -> bool {
        self.header()
            .meaning
            .as_ref()
            .is_some_and(|meaning| meaning.unit == Stated::Nothing)
    }

    fn follows(&self, columns: &[Column]) -> bool {
        let before = self.headers[..self.index].last().and_then(Header::column);
        before.is_some_and(|column| columns.contains(&column))
    }

    fn has(&self, column: Column) -> bool {
        self.headers
            .iter()
            .any(|header| header.column() == Some(column))
    }

    fn has_spelt_out_life(&self) -> bool {
        let mut meanings = self
            .headers
            .iter()
            .filter_map(|header| header.meaning.as_ref());
        meanings.any(|m| {
            m.column != Time && m.column.dimension() == Some(Dimension::Time) && m.name.len() > 2
        })
    }

    fn has_readings(&self) -> bool {
        (0..self.headers.len())
            .any(|index| self.headers[index].column() == Some(Wear) && self.moves(index))
    }

    fn values(&self, index: usize) -> impl Iterator<Item = &str> {
        self.rows
            .iter()
            .map(move |row| row.cell(index))
            .filter(|cell| !is_missing(cell))
    }

    /// Whether most values differ from the one before.
    fn moves(&self, index: usize) -> bool {
        let changes = self
            .values(index)
            .zip(self.values(index).skip(1))
            .filter(|(a, b)| a != b);
        2 * changes.count() >= self.values(index).count()
    }

    /// Whether one value serves several rows, written in each or only in the first.
    fn repeats(&self) -> bool {
        self.values(self.index).collect::<HashSet<_>>().len() < self.rows.len()
    }
}
