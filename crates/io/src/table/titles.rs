//! Lines of text between blocks of tests. They may hold a setting that no column has.

use super::error::Problem;
use super::label::Label;
use super::{Column, Row, Table};
use crate::Result;
use crate::units::excerpt;

/// A longer line is a remark, even if it has one of [`SETTING_WORDS`].
const MOST_WORDS: usize = 4;
const SETTING_WORDS: [(Column, &str); 5] = [
    (
        Column::Grade,
        "grade coated uncoated coating carbide hss tialn altin alcrn ticn sorte",
    ),
    (Column::Material, "material werkstoff"),
    (Column::Coolant, "coolant dry wet flood mql"),
    (Column::Direction, "climb conventional"),
    (Column::Hardness, "hardness hrc hb"),
];
/// What a title such as `ap = 2 mm` may state.
const NUMBERS: [Column; 7] = [
    Column::Vc,
    Column::Rpm,
    Column::Fz,
    Column::Ap,
    Column::Ae,
    Column::Diameter,
    Column::Teeth,
];

fn setting_in(title: &str) -> Option<Column> {
    let stated = title
        .split_once(['=', ':'])
        .and_then(|(name, _)| Label::new(name.trim_start_matches(['#', '%', '/'])).meaning())
        .filter(|meaning| !meaning.hint && NUMBERS.contains(&meaning.column));
    let label = Label::new(title);
    let is_short = label.words().count() <= MOST_WORDS;
    let named = SETTING_WORDS
        .iter()
        .find(|(_, known)| is_short && label.has_word(known));
    stated
        .map(|meaning| meaning.column)
        .or(named.map(|named| named.0))
}

impl Table {
    /// Refuses a title that gives the tests below it a setting of their own, and names the other titles.
    pub(super) fn check_titles(&self) -> Result<()> {
        let [first, last] =
            [self.rows.first(), self.rows.last()].map(|row| row.map_or(0, Row::line));
        let titles = self.lock_notes().titles.clone();
        for row in titles
            .iter()
            .filter(|row| (first..last).contains(&row.line()))
        {
            let title = row.filled().collect::<Vec<_>>().join(" ");
            match setting_in(&title) {
                Some(column) if !self.has(column) => {
                    let title = excerpt(&title);
                    return Err(Problem::BlockTitle { title, column }.at(&self.path, Some(row.line())));
                }
                None if !row.is_comment() => self.lock_notes().remark(
                    row.line(),
                    "the tests above and below this text are pooled: if it tells them apart, put it into a column such as `grade`",
                    false,
                ),
                _ => {}
            }
        }
        Ok(())
    }
}
