//! Columns that were not recognised, and that the user may have meant to be read.

use super::label::Stated;
use super::status::may_be_bad;
use super::{Column, Ending, Table};
use crate::suggest::is_misspelling;
use crate::units::excerpt;

/// Words of headers whose columns may tell tests that do not count, or tests of different tools.
const CHOOSING: &str = "use used include included keep good";
const GROUPING: &str = "coating coated beschichtung substrate sorte покрытие";

impl Table {
    /// Records that values from elsewhere stand in for `column`, which no header names. Then
    /// [`warnings`](Self::warnings) lists the unknown columns of numbers, as one may be meant for it.
    pub fn do_without(&self, column: Column) {
        let absent = &mut self.lock_notes().absent;
        if !absent.contains(&column) {
            absent.push(column);
        }
    }

    /// What to say of the columns that were not read, and that could change the meaning of the others.
    pub(super) fn unread_columns(&self) -> Vec<String> {
        let mut remarks = Vec::from_iter(self.stand_ins());
        let notes = self.lock_notes();
        let numeric: Vec<usize> = self.numeric_columns().collect();
        for (index, header) in self
            .headers
            .iter()
            .enumerate()
            .filter(|(index, header)| header.meaning.is_none() && !notes.is_taken(*index))
        {
            let (name, label) = (&header.text, header.label());
            let word = label.words().next().unwrap_or_default();
            let is_alarming = |cell: &&str| {
                may_be_bad(cell) || Ending::named(cell).is_some_and(|ending| ending != Ending::Wear)
            };
            let is_feed = [Column::FeedPerRev, Column::TableFeed].iter().any(|&feed| matches!(label.unit_as(feed), Stated::Unit(unit) if unit.symbol().contains('/')));
            if remarks
                .iter()
                .any(|remark| remark.contains(&format!("`{name}`")))
                || remarks.len() >= 5
            {
                continue;
            }
            let varies = self
                .rows
                .iter()
                .any(|row| row.cell(index) != self.rows[0].cell(index));
            let is_mark = |row: &super::Row| {
                row.cell(index).is_empty() || super::field::is_flag(row.cell(index))
            };
            if varies
                && (is_alarming(&name.as_str()) || label.has_word(CHOOSING))
                && self.rows.iter().all(is_mark)
            {
                remarks.push(format!("`{name}` is not read, so every row counts: to leave a test out, write `error` or `broken` in a column `status`"));
            } else if varies && label.has_word(GROUPING) {
                remarks.push(format!("`{name}` is not read, so its rows are pooled: if it tells the tools apart, give ‹column \"grade={name}\"›"));
            } else if !numeric.contains(&index) {
                let cell = self
                    .rows
                    .iter()
                    .map(|row| row.cell(index))
                    .find(is_alarming);
                remarks.extend(cell.map(|cell| format!("`{name}` is not read, but says `{}`: if that tells how a test ended, give ‹column \"status={name}\"›", excerpt(cell))));
            } else if is_feed
                || label.words().any(|word| word.starts_with("feed"))
                || (word.chars().count() == 1 && label.words().count() == 1)
            {
                remarks.push(format!("`{name}` is not read: if it is a speed, a feed or a depth, say which as in ‹column \"ap={name}\"›"));
            }
        }
        remarks
    }

    /// The unknown columns of numbers, if one may be meant for a column that is absent.
    fn stand_ins(&self) -> Option<String> {
        const LISTED: usize = 8;
        let notes = self.lock_notes();
        // `Width` is known, but as that of an orthogonal cut.
        let is_flag = |index: usize| {
            self.rows
                .iter()
                .all(|row| ["", "0", "1"].contains(&row.cell(index)))
        };
        let is_unknown = |&index: &usize| {
            !notes.is_taken(index)
                && !is_flag(index)
                && self.headers[index]
                    .column()
                    .is_none_or(|column| column == Column::Width)
        };
        let unknown = self.texts(self.numeric_columns().filter(is_unknown).take(LISTED));
        let is_like = |(header, column): &(&String, &Column)| {
            column.names().any(|name| is_misspelling(header, name))
        };
        let mut pairs = unknown
            .iter()
            .flat_map(|header| notes.absent.iter().map(move |column| (header, column)));
        if let Some((header, column)) = pairs.find(is_like) {
            return Some(format!(
                "`{header}` is not read: if it is meant for {column}, say so with ‹column \"{column}={header}\"›"
            ));
        }
        let is_cutting_data =
            |column: &&Column| [Column::Vc, Column::Fz, Column::Ap, Column::Ae].contains(column);
        let absent: Vec<_> = notes
            .absent
            .iter()
            .filter(is_cutting_data)
            .map(|column| column.key())
            .collect();
        let first = absent.first().filter(|_| !unknown.is_empty())?;
        Some(format!(
            "`{}` is not read, and no column is taken for {}: if one is meant for that, name it as in ‹column {first}=NAME›",
            unknown.join("`, `"),
            absent.join(" or "),
        ))
    }
}
