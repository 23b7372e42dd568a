//! Writing the lives that wear readings show as a table of tests.

use chipload_io::{Column, CsvWriter, Parameter};

use super::condition_columns::COLUMNS;
use super::{Conditions, DataError, SOURCE_COLUMN, WearLife, WearReport};
use crate::Result;

impl WearReport {
    /// The lives as a CSV table that `fit` and `calibrate` read. An unfinished test has the time of
    /// its last reading, and `finished` = `no`.
    pub fn lives_csv(&self) -> Result<Vec<u8>> {
        let cells = self
            .tests
            .iter()
            .map(WearLife::cells)
            .collect::<Result<Vec<_>, _>>()?;
        let used: Vec<usize> = (0..cells[0].len())
            .filter(|&index| {
                !self.left_to_job.contains(&cells[0][index].0)
                    && cells.iter().any(|row| row[index].1.is_some())
            })
            .collect();
        let write = || {
            let mut csv = CsvWriter::new(
                Vec::new(),
                used.iter()
                    .map(|&index| cells[0][index].0.header())
                    .chain(self.source.map(|_| SOURCE_COLUMN.to_owned())),
            )?;
            for row in &cells {
                for cell in used.iter().map(|&index| &row[index].1) {
                    match cell {
                        Some(Cell::Text(text)) => csv.text(text),
                        Some(Cell::Number(number)) => csv.number(*number),
                        None => csv.optional(None),
                    };
                }
                if let Some(source) = self.source {
                    csv.text(source);
                }
                csv.end_row()?;
            }
            csv.finish()
        };
        Ok(write()
            .map_err(|source| chipload_io::Error::write("the table of lives".as_ref(), source))?)
    }
}

enum Cell {
    Text(String),
    Number(f64),
}

impl WearLife {
    fn cells(&self) -> Result<Vec<(Column, Option<Cell>)>, DataError> {
        let Conditions {
            cut,
            grade,
            material,
            feed_per_rev_mm,
            he_mm,
            hm_mm,
            ..
        } = &self.conditions;
        let turning = self.conditions.is_turning();
        let stated = COLUMNS.map(|(column, parameter)| {
            (
                column,
                self.conditions
                    .get(parameter)
                    .filter(|_| !(turning && parameter == Parameter::Fz)),
            )
        });
        let numbers = stated.into_iter().chain([
            (
                Column::FeedPerRev,
                if turning {
                    self.conditions.feed_mm()
                } else {
                    *feed_per_rev_mm
                },
            ),
            (Column::He, *he_mm),
            (Column::Hm, *hm_mm),
            (
                Column::Life,
                Some(
                    self.life_min
                        .or(self.last_time_min)
                        .ok_or(DataError::OnlyPasses)?,
                ),
            ),
        ]);
        let words = [
            (
                Column::Finished,
                Some(if self.finished { "yes" } else { "no" }.to_owned()),
            ),
            (
                Column::Direction,
                cut.direction.map(|word| word.to_string()),
            ),
            (Column::Coolant, cut.coolant.map(|word| word.to_string())),
            (Column::SpeedAt, cut.speed_at.map(|word| word.to_string())),
            (Column::Grade, grade.clone()),
            (Column::Material, material.clone()),
        ];
        let label = [(Column::Test, Some(Cell::Text(self.test.clone())))];
        let numbers = numbers.map(|(column, number)| (column, number.map(Cell::Number)));
        Ok(label
            .into_iter()
            .chain(numbers)
            .chain(words.map(|(column, word)| (column, word.map(Cell::Text))))
            .collect())
    }
}
