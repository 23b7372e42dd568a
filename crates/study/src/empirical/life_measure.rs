//! Lives that are counted in parts, metres or volume, and their machine time.

use std::cell::Cell;

use chipload_io::{Column, Field, Part, Row, Table};

use super::Conditions;
use crate::Result;

/// The measures of a life other than time. Of several in one table, the first is taken.
pub(super) const MEASURES: [Column; 3] =
    [Column::LifeLength, Column::LifeVolume, Column::LifeParts];

const NEEDS_FEED: &str = "a life in minutes, or else the speed, the feed, the diameter and the teeth that turn this one into minutes,";
const NEEDS_DEPTHS: &str = "a life in minutes, or else the speed, the feed, the tool, ap and ae that turn this one into minutes,";
const NEEDS_PART: &str = "a life in minutes, or else the size of a part, as parts are not minutes (add a column part_time, part_length or part_volume, or give ‹part_length› or ‹part_volume›),";
const NEEDS_OWN_TIME: &str = "a part_time of its own, as its table feed is not that of the first test (add that column, or give ‹part_length› or ‹part_volume›),";

/// Turns the lives of one table into machine time.
#[derive(Clone, Debug)]
pub(super) struct LifeMeasure {
    /// The time, the length and the volume of one part.
    part: [Option<Field>; 3],
    /// The table feed of the first test that took the job's time for a part.
    feed_of_part_time: Cell<Option<f64>>,
}

impl LifeMeasure {
    pub(super) fn find(table: &Table, life: &Field) -> Result<Self> {
        let is_in_parts = life.column() == Some(Column::LifeParts);
        let find = |column| {
            if is_in_parts {
                table.find(column)
            } else {
                Ok(None)
            }
        };
        Ok(Self {
            part: [
                find(Column::PartTime)?,
                find(Column::PartLength)?,
                find(Column::PartVolume)?,
            ],
            feed_of_part_time: Cell::new(None),
        })
    }

    /// The machine time for `amount` in the column `life`: length/vf, or volume/(ap·ae·vf).
    pub(super) fn minutes(
        &self,
        life: &Field,
        row: &Row,
        amount: f64,
        test: &Conditions,
    ) -> Result<f64> {
        let of_length = |length_mm: f64| {
            test.table_feed_mm_min()
                .map(|feed| length_mm / feed)
                .ok_or(NEEDS_FEED)
        };
        let of_volume = |volume_cm3: f64| {
            test.mrr_cm3_min()
                .map(|rate| volume_cm3 / rate)
                .ok_or(NEEDS_DEPTHS)
        };
        let minutes = match life.column() {
            Some(Column::LifeLength) => of_length(1000.0 * amount),
            Some(Column::LifeVolume) => of_volume(amount),
            Some(Column::LifeParts) => {
                let own = self.part_in(row)?;
                match own.or(test.cut.part) {
                    Part {
                        time_min: Some(time_min),
                        ..
                    } if own.time_min.is_some() => Ok(amount * time_min),
                    Part {
                        length_mm: Some(length_mm),
                        ..
                    } => of_length(amount * length_mm),
                    Part {
                        volume_cm3: Some(volume_cm3),
                        ..
                    } => of_volume(amount * volume_cm3),
                    Part {
                        time_min: Some(time_min),
                        ..
                    } if self.has_first_feed(test) => Ok(amount * time_min),
                    Part {
                        time_min: Some(_), ..
                    } => Err(NEEDS_OWN_TIME),
                    _ => Err(NEEDS_PART),
                }
            }
            _ => Ok(amount),
        };
        Ok(minutes.map_err(|expected| life.refuse(row, expected))?)
    }

    fn part_in(&self, row: &Row) -> Result<Part> {
        let [time, length, volume] = self
            .part
            .each_ref()
            .map(|field| field.as_ref().map_or(Ok(None), |field| field.positive(row)));
        let mut part = Part::default();
        (part.time_min, part.length_mm, part.volume_cm3) = (time?, length?, volume?);
        Ok(part)
    }

    /// One time for a part can hold only for tests that feed equally fast.
    fn has_first_feed(&self, test: &Conditions) -> bool {
        let in_proportion = || Some(test.vc_m_min()? * test.feed_mm().unwrap_or(1.0));
        let Some(feed) = test.table_feed_mm_min().or_else(in_proportion) else {
            return true;
        };
        let first = self.feed_of_part_time.get().unwrap_or(feed);
        self.feed_of_part_time.set(Some(first));
        (feed / first - 1.0).abs() < 0.03
    }
}
