//! The text of a program with other feeds. All else stays byte for byte.

use std::collections::BTreeMap;

use crate::program::{Dialect, Edit};
use crate::read::lines;
use crate::{Motion, Move, Program};

/// The new feed of a move, or of a part of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FeedChange {
    /// The share of the move at which this part ends. The last part of a move ends at 1.
    pub until: f64,
    /// The feed.
    pub feed_mm_min: f64,
}

/// What becomes of one line.
#[derive(Default)]
struct NewLine {
    before: Vec<String>,
    word: Option<(std::ops::Range<usize>, String)>,
    after: Option<String>,
}

/// A number with a decimal point, without which Fanuc would count in microns.
fn decimal(value: f64, decimals: usize) -> String {
    format!("{value:.decimals$}")
        .trim_end_matches('0')
        .to_owned()
}

fn feed_word(feed_mm_min: f64, edit: &Edit, dialect: Dialect) -> String {
    let number = decimal(feed_mm_min / unit(edit.units_mm[1]), 3);
    format!(
        "F{}",
        if dialect == Dialect::Heidenhain {
            number.trim_end_matches('.')
        } else {
            &number
        }
    )
}

/// Takes the rounding of single precision out of a unit such as 25.4.
fn unit(mm: f32) -> f64 {
    (f64::from(mm) * 100.0).round() / 100.0
}

/// A block for the first part of a move, with only the axes that it moves.
fn part_of(step: &Move, edit: &Edit, change: &FeedChange) -> String {
    let (point, unit_mm) = (step.path.at(change.until), unit(edit.units_mm[0]));
    let moved = (0..3).filter(|&axis| step.path.from[axis] != step.path.to[axis]);
    let words: String = moved
        .map(|axis| {
            format!(
                "{}{} ",
                ["X", "Y", "Z"][axis],
                decimal(point[axis] / unit_mm, if unit_mm > 1.0 { 5 } else { 4 })
            )
        })
        .collect();
    format!(
        "G1 {words}{}",
        feed_word(change.feed_mm_min, edit, Dialect::Iso)
    )
}

/// `text`, from which `program` was read, with the feeds in `changes`. Those are listed by the place of their
/// move. A move that cannot be split takes its lowest feed, and one whose feed cannot be changed keeps it.
pub fn with_feeds(
    text: &[u8],
    program: &Program,
    changes: &BTreeMap<usize, Vec<FeedChange>>,
) -> Vec<u8> {
    let mut new_lines = BTreeMap::<u32, NewLine>::new();
    // The last move whose new feed is in force in place of the program's own, and that feed.
    let mut changed: Option<(&Move, &Edit, f64)> = None;
    for (index, step) in program.moves.iter().enumerate() {
        // On the way to a position of the machine, a feed may have been in use that no move shows.
        if step.motion == Motion::Rapid && !step.is_away[0] {
            continue;
        }
        let Some(edit) = &step.edit else {
            restore(changed.take(), program.dialect, &mut new_lines);
            continue;
        };
        let mut parts = changes.get(&index).cloned().unwrap_or_default();
        let lowest_mm_min = parts.iter().map(|part| part.feed_mm_min).reduce(f64::min);
        let feed_mm_min = if edit.is_plain {
            parts.pop().map(|last| last.feed_mm_min)
        } else {
            lowest_mm_min
        }
        .unwrap_or(step.feed_mm_min);
        parts.retain(|_| edit.is_plain);
        let inherited =
            changed.filter(|(last, ..)| last.feed_line == step.feed_line && edit.word.is_empty());
        let in_force_mm_min = parts
            .last()
            .filter(|_| edit.word.is_empty())
            .map(|part| part.feed_mm_min)
            .or(inherited.map(|(.., feed)| feed))
            .unwrap_or(step.feed_mm_min);
        if feed_mm_min != in_force_mm_min || !parts.is_empty() {
            let space = if edit.word.is_empty() { " " } else { "" };
            let word = (
                usize::from(edit.word.start)..usize::from(edit.word.end),
                format!("{space}{}", feed_word(feed_mm_min, edit, program.dialect)),
            );
            new_lines.insert(
                step.line,
                NewLine {
                    before: parts.iter().map(|part| part_of(step, edit, part)).collect(),
                    word: Some(word),
                    after: None,
                },
            );
        }
        changed = (feed_mm_min != step.feed_mm_min).then_some((step, edit, feed_mm_min));
    }
    // A subprogram hands its feed back to its caller.
    restore(changed, program.dialect, &mut new_lines);
    joined(text, &new_lines)
}

/// Puts the program's own feed in force again, right after the move that changed it.
fn restore(
    changed: Option<(&Move, &Edit, f64)>,
    dialect: Dialect,
    new_lines: &mut BTreeMap<u32, NewLine>,
) {
    if let Some((last, edit, _)) = changed {
        let start = if dialect == Dialect::Heidenhain {
            "L "
        } else {
            ""
        };
        new_lines.entry(last.line).or_default().after = Some(format!(
            "{start}{}",
            feed_word(last.feed_mm_min, edit, dialect)
        ));
    }
}

fn joined(text: &[u8], new_lines: &BTreeMap<u32, NewLine>) -> Vec<u8> {
    let first = lines(text).next().unwrap_or_default();
    let line_end: &[u8] = [&b"\r\n"[..], b"\r"]
        .into_iter()
        .find(|end| first.ends_with(end))
        .unwrap_or(b"\n");
    let mut written = Vec::with_capacity(text.len() + text.len() / 4);
    for (line, number) in lines(text).zip(1..) {
        let Some(new) = new_lines.get(&number) else {
            written.extend(line);
            continue;
        };
        new.before
            .iter()
            .for_each(|block| written.extend([block.as_bytes(), line_end].concat()));
        match &new.word {
            Some((place, word)) => {
                written.extend([&line[..place.start], word.as_bytes(), &line[place.end..]].concat())
            }
            None => written.extend(line),
        }
        if let Some(block) = &new.after {
            let is_ended = line.ends_with(b"\n") || line.ends_with(b"\r");
            let start = if is_ended { &[] } else { line_end };
            written.extend([start, block.as_bytes(), line_end].concat());
        }
    }
    written
}
