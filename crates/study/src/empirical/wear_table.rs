//! Reading a table of wear readings into one curve for each test.

use std::collections::HashMap;

use chipload_core::messages;
use chipload_io::{Column, Field, Job, Parameter, Row, Table};
use chipload_models::WearCurve;

use super::{ConditionColumns, Conditions, DataError};
use crate::Result;

/// Logged conditions may wander by this share within one test.
const WANDER: f64 = 0.02;

/// A reading may fall below the one before it by this share plus this length, and still be of the same tool.
const DIP: f64 = 0.15;
const DIP_MM: f64 = 0.01;

/// How to read wear readings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WearOptions {
    /// Takes the mean of the flutes at each time, not the most worn.
    pub mean_of_flutes: bool,
    /// The machine time of one pass, for readings in passes alone.
    pub pass_time_min: Option<f64>,
    /// The length of one pass. With a test's table feed, it gives the time of a pass.
    pub pass_length_mm: Option<f64>,
}

/// The wear readings of one tool.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WearTest {
    /// The test's label, or its number from 1.
    pub test: String,
    /// The line of its first row.
    pub line: u64,
    /// The tool and the cut.
    pub conditions: Conditions,
    /// Wear against machine time in minutes, if that is known.
    pub curve_min: Option<WearCurve>,
    /// Wear against passes, if they were counted.
    pub curve_passes: Option<WearCurve>,
}

struct WearRow {
    line: u64,
    /// Minutes and passes.
    clocks: [Option<f64>; 2],
    flutes_mm: Vec<f64>,
}

struct Group {
    test: String,
    line: u64,
    conditions: Conditions,
    rows: Vec<WearRow>,
}

/// Reads one curve for each test. Rows belong together by their `test` and `replicate` labels,
/// which a blank continues, or with no such column by their conditions. The job supplies what they do not state.
pub(crate) fn read_wear_tests(
    table: &Table,
    job: &Job,
    options: &WearOptions,
) -> Result<Vec<WearTest>> {
    let mut flutes = table.wear_fields()?;
    if flutes.is_empty() {
        flutes.push(table.require(Column::Wear)?);
    }
    // A column headed `T` is a life elsewhere, but beside wear readings it is their time.
    let time = if table.has(Column::Time) || table.has(Column::Passes) {
        Column::Time
    } else {
        Column::Life
    };
    let clocks = [table.find(time)?, table.find(Column::Passes)?];
    if clocks.iter().all(Option::is_none) {
        return Err(DataError::NoClock {
            path: table.path().to_owned(),
        }
        .into());
    }
    let base = Conditions::of_job(job);
    let columns = ConditionColumns::find(table, &base)?;
    let label = table
        .find(Column::Test)?
        .filter(|label| !numbers_readings(label, table));
    let (mut groups, mut positions, mut current) =
        (Vec::<Group>::new(), HashMap::new(), None::<usize>);
    let (replicate, mut last_label) = (table.find(Column::Replicate)?, None);
    for row in table.tests()? {
        let before = last_label;
        let own = label.as_ref().and_then(|label| label.text(row));
        last_label = own.or(last_label);
        let written = match replicate.as_ref().and_then(|field| field.text(row)) {
            Some(replicate) => last_label.map(|test| format!("{test}/{replicate}")),
            None => own
                .filter(|&own| replicate.is_none() || before != Some(own))
                .map(str::to_owned),
        };
        let written = written.as_deref();
        let known = written.map_or(current, |written| positions.get(written).copied());
        let conditions =
            columns.read(row, known.map_or(&base, |index| &groups[index].conditions))?;
        let known = match known.map(|index| (index, change(&groups[index].conditions, &conditions)))
        {
            Some((index, Some(quantity))) if label.is_some() => {
                let (path, test) = (table.path().to_owned(), groups[index].test.clone());
                return Err(DataError::ChangingConditions {
                    path,
                    line: row.line(),
                    test,
                    quantity,
                }
                .into());
            }
            Some((_, Some(_))) => groups
                .iter()
                .rposition(|group| change(&group.conditions, &conditions).is_none()),
            _ => known,
        };
        let index = known.unwrap_or_else(|| {
            let test = written.map_or_else(|| (groups.len() + 1).to_string(), str::to_owned);
            positions.insert(test.clone(), groups.len());
            groups.push(Group {
                test,
                line: row.line(),
                conditions,
                rows: Vec::new(),
            });
            groups.len() - 1
        });
        current = Some(index);
        let (read, rows) = (
            read_row(table, row, &clocks, &flutes)?,
            &mut groups[index].rows,
        );
        let repeats = read
            .as_ref()
            .zip(rows.last())
            .is_some_and(|(read, last)| read.clocks == last.clocks);
        if let Some(clock) = clocks
            .iter()
            .flatten()
            .next()
            .filter(|_| repeats && !table.has(Column::Flute))
        {
            clock.doubt(row, "repeats, so the reading is taken for another flute: if it is of another tool, give that its own label");
        }
        rows.extend(read);
    }
    check_counts_from_start(table, &groups)?;
    let mut tests = Vec::new();
    for mut group in groups.into_iter().filter(|group| !group.rows.is_empty()) {
        group.check_times_of_day(table, clocks[0].as_ref())?;
        group.drop_breakage(table)?;
        group.check_clocks(table, label.is_some())?;
        tests.push(group.into_test(table, options)?);
    }
    if tests.is_empty() {
        return Err(DataError::NothingLeft {
            path: table.path().to_owned(),
            reasons: messages(&table.diagnostics()),
        }
        .into());
    }
    Ok(tests)
}

/// Refuses a clock that runs on from each test into the next, as a counter of rows or a machine's hour meter does.
fn check_counts_from_start(table: &Table, groups: &[Group]) -> Result<(), DataError> {
    let runs_on = |pair: &[Group]| {
        let clock = common_clock(&pair[1].rows);
        let at = |row: Option<&WearRow>| row?.clocks[clock];
        let (end, first, second) = (
            at(pair[0].rows.last())?,
            at(pair[1].rows.first())?,
            at(pair[1].rows.get(1))?,
        );
        let step = second - first;
        Some(first >= end && first - end <= 1.5 * step && first > 2.5 * step)
    };
    match groups {
        [_, second, ..] if groups.windows(2).all(|pair| runs_on(pair) == Some(true)) => {
            Err(DataError::RunningClock {
                path: table.path().to_owned(),
                line: second.line,
            })
        }
        _ => Ok(()),
    }
}

/// A column such as `No.` that differs in every row counts readings, not tests.
fn numbers_readings(label: &Field, table: &Table) -> bool {
    let labels: std::collections::HashSet<_> = table
        .rows()
        .iter()
        .filter_map(|row| label.text(row))
        .collect();
    labels.len() > 1
        && labels.len() == table.rows().len()
        && !label.header().to_lowercase().contains("test")
}

fn read_row(
    table: &Table,
    row: &Row,
    clocks: &[Option<Field>; 2],
    flutes: &[Field],
) -> Result<Option<WearRow>> {
    let time = clocks[0].as_ref();
    let [minutes, passes] = clocks.each_ref().map(|clock| {
        clock
            .as_ref()
            .map_or(Ok(None), |clock| clock.non_negative(row))
    });
    let clocks = [minutes?, passes?];
    let flutes_mm = flutes
        .iter()
        .filter_map(|flute| flute.non_negative(row).transpose())
        .collect::<chipload_io::Result<Vec<_>>>()?;
    if flutes_mm.is_empty() || clocks == [None; 2] {
        table.leave_out(
            row,
            if flutes_mm.is_empty() {
                "no wear reading"
            } else {
                "no time"
            },
        );
        return Ok(None);
    }
    if let Some(time) = time.filter(|_| clocks[0].is_none()) {
        time.doubt(row, "is blank, so this reading counts in passes only");
    }
    for flute in flutes.iter().filter(|flute| flute.text(row).is_none()) {
        flute.doubt(
            row,
            "is blank, so the wear there is that of the other flutes",
        );
    }
    Ok(Some(WearRow {
        line: row.line(),
        clocks,
        flutes_mm,
    }))
}

/// The first condition that differs between two rows.
fn change(before: &Conditions, after: &Conditions) -> Option<&'static str> {
    let numbers = Parameter::ALL
        .iter()
        .map(|&parameter| (parameter.key(), before.get(parameter), after.get(parameter)));
    let mut numbers = numbers.chain([
        ("the feed", before.feed_per_rev_mm, after.feed_per_rev_mm),
        ("he", before.he_mm, after.he_mm),
    ]);
    let number = numbers.find(|(_, before, after)| {
        before
            .zip(*after)
            .is_some_and(|(before, after)| (after - before).abs() > WANDER * before.abs())
    });
    let words = [
        ("the grade", before.grade != after.grade),
        ("the material", before.material != after.material),
        ("the direction or coolant", before.cut != after.cut),
    ];
    number.map(|(key, ..)| key).or(words
        .into_iter()
        .find(|(_, differs)| *differs)
        .map(|(key, _)| key))
}

/// Minutes if every row has them, else passes.
fn common_clock(rows: &[WearRow]) -> usize {
    usize::from(rows.iter().any(|row| row.clocks[0].is_none()))
}

/// The first line at which the time falls, which is where a second tool would start.
fn restart(rows: &[WearRow]) -> Option<u64> {
    let clock = common_clock(rows);
    let steps = rows.windows(2).filter_map(|pair| {
        Some((
            pair[1].clocks[clock]? - pair[0].clocks[clock]?,
            pair[1].line,
        ))
    });
    let mut steps = steps.filter(|(step, _)| *step != 0.0);
    let forwards = steps.next()?.0 > 0.0;
    steps
        .find(|(step, _)| (*step > 0.0) != forwards)
        .map(|(_, line)| line)
}

fn row_at(table: &Table, line: u64) -> &Row {
    &table.rows()[table.rows().partition_point(|row| row.line() < line)]
}

impl Group {
    /// Refuses times such as 09:00:00 and 09:05:00, which a clock on the wall has shown.
    fn check_times_of_day(&self, table: &Table, time: Option<&Field>) -> Result<()> {
        const EARLIEST_MIN: f64 = 240.0;
        let [first, second, ..] = &self.rows[..] else {
            return Ok(());
        };
        let (row, times) = (
            row_at(table, first.line),
            first.clocks[0].zip(second.clocks[0]),
        );
        let starts_late = times.is_some_and(|(first, second)| {
            first >= EARLIEST_MIN && first > 2.5 * (second - first) && second > first
        });
        match time
            .filter(|time| starts_late && time.text(row).is_some_and(|text| text.contains(':')))
        {
            Some(time) => Err(time
                .refuse(
                    row,
                    "the time in the cut since the tool was new, not the time of day,",
                )
                .into()),
            None => Ok(()),
        }
    }

    /// What is measured on a broken edge is no wear, so the curve ends before it.
    fn drop_breakage(&mut self, table: &Table) -> Result<()> {
        if let [_, .., last] = &self.rows[..]
            && table.says_broken(row_at(table, last.line))?
        {
            table.leave_out(
                row_at(table, last.line),
                "the tool broke, so this reading is no wear",
            );
            self.rows.pop();
        }
        Ok(())
    }

    /// Refuses rows that would make one curve of several tools, or whose times do not add up.
    fn check_clocks(&self, table: &Table, is_labelled: bool) -> Result<(), DataError> {
        let (path, test) = (table.path().to_owned(), self.test.clone());
        let stands_still = |pair: &&[WearRow]| match (pair[0].clocks, pair[1].clocks) {
            ([Some(time), Some(pass)], [Some(next_time), Some(next_pass)]) => {
                next_pass > pass && next_time == time
            }
            _ => false,
        };
        // Rounded times may repeat now and then, but not from most passes to the next.
        let still: Vec<_> = self.rows.windows(2).filter(stands_still).collect();
        if 2 * still.len() >= self.rows.len() {
            return Err(DataError::TimeOfOnePass {
                path,
                line: still[0][1].line,
            });
        }
        match restart(&self.rows) {
            Some(line) if !is_labelled => Err(DataError::UnlabelledTests { path, line }),
            Some(line) if !self.is_one_curve() && !table.has(Column::Flute) => {
                Err(DataError::RepeatedLabel { path, line, test })
            }
            _ => Ok(()),
        }
    }

    /// True if the rows are only out of order: after sorting, no time repeats and the wear hardly falls.
    fn is_one_curve(&self) -> bool {
        let clock = common_clock(&self.rows);
        let reading = |row: &WearRow| {
            Some((
                row.clocks[clock]?,
                row.flutes_mm.iter().copied().fold(0.0, f64::max),
            ))
        };
        let mut readings: Vec<_> = self.rows.iter().filter_map(reading).collect();
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        readings
            .windows(2)
            .all(|pair| pair[0].0 < pair[1].0 && pair[1].1 >= (1.0 - DIP) * pair[0].1 - DIP_MM)
    }

    fn into_test(self, table: &Table, options: &WearOptions) -> Result<WearTest> {
        let curve_passes = self.curve(1, 1.0, options)?;
        let pass_time_min = match options.pass_length_mm {
            Some(length_mm) => {
                let (place, missing) = (
                    format!("{}, line {}", table.path().display(), self.line),
                    "the speed, fz, teeth or diameter".to_owned(),
                );
                Some(
                    length_mm
                        / self
                            .conditions
                            .table_feed_mm_min()
                            .ok_or(DataError::Incomplete {
                                place,
                                needed: "the table feed",
                                missing,
                            })?,
                )
            }
            None => options.pass_time_min,
        };
        let curve_min = match (self.curve(0, 1.0, options)?, pass_time_min) {
            (None, Some(pass_time_min)) => self.curve(1, pass_time_min, options)?,
            (timed, _) => timed,
        };
        Ok(WearTest {
            test: self.test,
            line: self.line,
            conditions: self.conditions,
            curve_min,
            curve_passes,
        })
    }

    /// The wear curve in one unit of time. Several readings at the same time are those of different flutes.
    fn curve(&self, clock: usize, scale: f64, options: &WearOptions) -> Result<Option<WearCurve>> {
        let timed = self
            .rows
            .iter()
            .filter_map(|row| Some((row.clocks[clock]? * scale, &row.flutes_mm)));
        let mut readings: Vec<(f64, f64)> = timed
            .flat_map(|(time, flutes)| flutes.iter().map(move |&vb_mm| (time, vb_mm)))
            .collect();
        if options.mean_of_flutes {
            readings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mean = |flutes: &[(f64, f64)]| {
                (
                    flutes[0].0,
                    flutes.iter().map(|flute| flute.1).sum::<f64>() / flutes.len() as f64,
                )
            };
            readings = readings.chunk_by(|a, b| a.0 == b.0).map(mean).collect();
        }
        Ok((!readings.is_empty())
            .then(|| WearCurve::new(readings))
            .transpose()?)
    }
}
