//! Columns that were not recognised, and that the user may have meant to be read.

use super::{Column, Table};
use crate::suggest::is_misspelling;

impl Table {
    /// Records that values from elsewhere stand in for `column`, which no header names. Then
    /// [`warnings`](Self::warnings) lists the unknown columns of numbers, as one may be meant for it.
    pub fn do_without(&self, column: Column) {
        let absent = &mut self.lock_notes().absent;
        if !absent.contains(&column) {
            absent.push(column);
        }
    }

    pub(super) fn unknown_columns(&self) -> Option<String> {
        const LISTED: usize = 8;
        let notes = self.lock_notes();
        // `Width` is known, but as that of an orthogonal cut.
        let is_unknown = |&index: &usize| {
            !notes.is_taken(index)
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
