//! The filled cells of a sheet. Empty regions take no memory, however far a stray cell lies.

use crate::table::MAX_COLUMNS;
use crate::table::error::Problem;
use crate::table::row::Row;

/// A sheet is held in memory, so its cells are limited. Empty ones to the left of a filled one count.
pub(in crate::table) const MAX_CELLS: usize = 20_000_000;

/// A region of merged cells. Lines count from 1 and columns from 0, and both ends belong to it.
#[derive(Clone, Debug)]
struct Merge {
    lines: [u64; 2],
    columns: [usize; 2],
    text: String,
}

/// The merged regions of a sheet, for filling its rows from the top down.
#[derive(Debug, Default)]
pub(in crate::table) struct Merges {
    /// The lowest first.
    ahead: Vec<Merge>,
    open: Vec<Merge>,
}

#[derive(Debug, Default)]
pub(in crate::table) struct Sheet {
    pub(in crate::table) name: String,
    pub(in crate::table) rows: Vec<Row>,
    /// The first and the last line of each run of hidden rows, from the top down.
    pub(in crate::table) hidden: Vec<[u64; 2]>,
    /// The lines with a cell that is struck through, from the top down.
    pub(in crate::table) struck: Vec<u64>,
    /// Whether the kind of file keeps its cell formats and hidden rows from us.
    pub(in crate::table) lacks_formats: bool,
    merges: Vec<Merge>,
    cells: usize,
}

impl Sheet {
    pub(super) fn named(name: String) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    /// Adds a cell. Cells come row by row, from left to right.
    pub(super) fn put(&mut self, line: u64, column: usize, text: &str) -> Result<(), Problem> {
        if column >= MAX_COLUMNS || text.trim().is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|row| row.line() != line) {
            self.rows.push(Row::new(line, [""; 0]));
        }
        if let Some(row) = self.rows.last_mut() {
            // A long text counts as many cells, as a repeated one takes no room in the file.
            self.cells += (column + 1).saturating_sub(row.len()) + text.len() / 16;
            row.set(column, text);
        }
        if self.cells > MAX_CELLS {
            Err(Problem::TooManyCells { limit: MAX_CELLS })
        } else {
            Ok(())
        }
    }

    pub(super) fn merge(&mut self, region: &calamine::Dimensions) {
        let lines = [region.start.0, region.end.0].map(|row| u64::from(row) + 1);
        self.span(lines, [region.start.1 as usize, region.end.1 as usize]);
    }

    pub(super) fn span(&mut self, lines: [u64; 2], columns: [usize; 2]) {
        self.merges.push(Merge {
            lines,
            columns: [columns[0], columns[1].min(MAX_COLUMNS - 1)],
            text: String::new(),
        });
    }

    /// The merged regions, each with the text of its first cell.
    pub(in crate::table) fn take_merges(&mut self) -> Merges {
        let mut ahead = std::mem::take(&mut self.merges);
        for merge in &mut ahead {
            if let Ok(index) = self.rows.binary_search_by_key(&merge.lines[0], Row::line) {
                self.rows[index]
                    .cell(merge.columns[0])
                    .clone_into(&mut merge.text);
            }
        }
        ahead.retain(|merge| !merge.text.is_empty());
        ahead.sort_by_key(|merge| std::cmp::Reverse(merge.lines[0]));
        Merges {
            ahead,
            open: Vec::new(),
        }
    }
}

impl Merges {
    /// Forgets the regions that start in the titles or the header, above `line`.
    pub(in crate::table) fn start_at(&mut self, line: u64) {
        self.ahead.retain(|merge| merge.lines[0] >= line);
    }

    /// Gives every cell of a merged region in `row` the region's text.
    pub(in crate::table) fn fill(&mut self, row: &mut Row) {
        while let Some(merge) = self.ahead.pop_if(|merge| merge.lines[0] <= row.line()) {
            self.open.push(merge);
        }
        self.open.retain(|merge| merge.lines[1] >= row.line());
        for merge in &self.open {
            (merge.columns[0]..=merge.columns[1]).for_each(|column| row.set(column, &merge.text));
        }
    }
}
