//! Reading tool lives, real or virtual, from a table or a sweep.

use std::path::Path;

use chipload_core::{Code, messages};
use chipload_io::{Column, Ending, Field, Input, Job, Parameter, Row, Table, TableStream};
use chipload_models::{Reservoir, TimeBasis};

use super::fit_request::FitRequest;
use super::life_measure::{LifeMeasure, MEASURES};
use super::origin::{Origin, series_calibrated};
use super::selection::{Provenance, RowFilter};
use super::source::scan_sweep;
use super::{ConditionColumns, Conditions, DataError};
use crate::{Result, SweepFile};

/// A longer file is fitted on a seeded sample of this many tests.
const MOST_TESTS: usize = 20_000;

/// One tool's life and the conditions that it ran in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MeasuredLife {
    /// The test's label, or its number among the rows, from 1.
    pub test: String,
    /// The line of the file.
    pub line: u64,
    /// The tool and the cut.
    pub conditions: Conditions,
    /// The life, or the time at which the test was stopped.
    pub life_min: f64,
    /// The clock of `life_min`.
    pub time_basis: TimeBasis,
    /// False if the tool was not yet worn out, so that `life_min` is a lower bound.
    pub finished: bool,
    /// What ended the test.
    pub ending: Ending,
}

impl MeasuredLife {
    /// The life on either clock, if the cut's geometry allows the conversion.
    pub(crate) fn life_on(&self, basis: TimeBasis) -> Option<f64> {
        let share = if basis == self.time_basis {
            1.0
        } else {
            self.conditions.chip().ok()?.contact_share?
        };
        Some(self.time_basis.convert(self.life_min, basis, share))
    }
}

/// The columns of a table of tool lives.
#[derive(Clone, Debug)]
pub(crate) struct LifeColumns {
    test: Option<Field>,
    life: Field,
    measure: LifeMeasure,
    time_basis: TimeBasis,
    conditions: ConditionColumns,
}

impl LifeColumns {
    /// Whether the table has a life in any measure.
    pub(crate) fn are_in(table: &Table) -> bool {
        [Column::Life, Column::ContactLife]
            .into_iter()
            .chain(MEASURES)
            .any(|column| table.has(column))
    }

    /// Finds the columns. A plain life column is in machine time, and is used before a column of contact
    /// time.
    pub(crate) fn find(table: &Table, job: &Conditions) -> Result<Self> {
        Self::on_basis(table, job, None, None)
    }

    /// `stated` is the clock of a plain life column. A column on the `wanted` clock is preferred.
    fn on_basis(
        table: &Table,
        job: &Conditions,
        stated: Option<TimeBasis>,
        wanted: Option<TimeBasis>,
    ) -> Result<Self> {
        let prefers_contact =
            wanted.or(stated) == Some(TimeBasis::Contact) || !table.has(Column::Life);
        let (life, time_basis) = if prefers_contact && table.has(Column::ContactLife) {
            (table.require(Column::ContactLife)?, TimeBasis::Contact)
        } else if let Some(column) = MEASURES
            .into_iter()
            .find(|&column| table.has(column) && !table.has(Column::Life))
        {
            (table.require(column)?, TimeBasis::Machine)
        } else {
            (table.require(Column::Life)?, stated.unwrap_or_default())
        };
        Ok(Self {
            test: table.find(Column::Test)?,
            measure: LifeMeasure::find(table, &life)?,
            life,
            time_basis,
            conditions: ConditionColumns::find(table, job)?,
        })
    }

    /// The test in `row`, over the conditions in `base`; `None` if its life is blank.
    pub(crate) fn read(&self, row: &Row, base: &Conditions) -> Result<Option<MeasuredLife>> {
        let Some(life) = self.life.life(row)? else {
            return Ok(None);
        };
        let conditions = self.conditions.read(row, base)?;
        Ok(Some(MeasuredLife {
            test: self
                .test
                .as_ref()
                .and_then(|test| test.text(row))
                .map_or_else(|| row.number().to_string(), str::to_owned),
            line: row.line(),
            life_min: self
                .measure
                .minutes(&self.life, row, life.minutes, &conditions)?,
            conditions,
            ending: life.ending,
            time_basis: self.time_basis,
            finished: life.finished,
        }))
    }
}

/// The selected lives in a table or a sweep, or a sample of them.
pub(super) fn read_lives(
    input: &Input,
    job: &Job,
    request: &FitRequest,
) -> Result<(Vec<MeasuredLife>, Provenance)> {
    let mut sample = Reservoir::new(MOST_TESTS, request.seed);
    let path = input.name();
    let mut provenance = if input.path().is_some_and(chipload_io::is_hdf5) {
        from_sweep(path, job, request, &mut sample)?
    } else {
        from_table(input, job, request, &mut sample)?
    };
    match sample.offered() {
        0 => {
            return Err(DataError::NothingLeft {
                path: path.to_owned(),
                reasons: messages(&provenance.diagnostics),
            }
            .into());
        }
        count if count > MOST_TESTS as u64 => {
            provenance.diagnostics.push(Code::RowsLeftOut.says(format!(
                "the model and its errors come from a seeded sample of {MOST_TESTS} of the \
             {count} tests"
            )))
        }
        _ => {}
    }
    Ok((sample.into_sample(), provenance))
}

fn from_table(
    input: &Input,
    job: &Job,
    request: &FitRequest,
    sample: &mut Reservoir<MeasuredLife>,
) -> Result<Provenance> {
    let origin = Origin::of_table(input)?;
    let partial = origin.as_ref().and_then(|origin| origin.partial.clone());
    let mut stream = TableStream::of(input, &request.table.beside(job))?;
    let head = stream.head();
    if !head.has(Column::Rpm) {
        head.require(Column::Vc)?;
    }
    let columns = LifeColumns::on_basis(
        head,
        &Conditions::of_job(job),
        request.stated_basis,
        request.fitted_basis,
    )?;
    let mut filter = RowFilter::new(head, &request.selection)?;
    // Each test must state its speed. A blank speed is never filled from the job.
    let mut base = origin.as_ref().map_or_else(
        || Conditions::of_job(job),
        |origin| origin.conditions.clone(),
    );
    [Parameter::Vc, Parameter::Rpm]
        .into_iter()
        .for_each(|speed| base.parameters.clear(speed));
    // Nor is its feed, where the table has a column for that or for the chip.
    if [
        Column::He,
        Column::Fz,
        Column::FeedPerRev,
        Column::TableFeed,
    ]
    .into_iter()
    .any(|column| head.has(column))
        && origin.is_none()
    {
        [Parameter::Fz, Parameter::Feed]
            .into_iter()
            .for_each(|feed| base.parameters.clear(feed));
    }
    while let Some(row) = stream.next_test()? {
        if !filter.admits(row)? {
            continue;
        }
        match columns.read(row, &base)? {
            Some(life) => sample.offer(|| life),
            None => stream.leave_out("no life"),
        }
    }
    let mut provenance = filter.finish(stream.head())?;

    provenance.diagnostics.extend(partial);
    Ok(Provenance {
        calibrated: origin
            .map(|origin| origin.calibrated)
            .or(series_calibrated(stream.head())),
        ..provenance
    })
}

fn from_sweep(
    path: &Path,
    job: &Job,
    request: &FitRequest,
    sample: &mut Reservoir<MeasuredLife>,
) -> Result<Provenance> {
    let file = SweepFile::open(path)?;
    let origin = Origin::of_hdf5(path, &file)?;
    let partial = origin.as_ref().and_then(|origin| origin.partial.clone());
    let base = origin.as_ref().map_or_else(
        || Conditions::of_job(job),
        |origin| origin.conditions.clone(),
    );
    let has = |name: &str| file.column(name).is_ok();
    let (life, time_basis) = match request.fitted_basis.or(request.stated_basis) {
        Some(TimeBasis::Contact) if has("contact_life_min") => {
            ("contact_life_min", TimeBasis::Contact)
        }
        _ => ("life_min", request.stated_basis.unwrap_or_default()),
    };
    // The order is reversed, so that vc and fz are set last and replace rpm and the table feed.
    let parameters: Vec<Parameter> = Parameter::ALL
        .iter()
        .rev()
        .copied()
        .filter(|parameter| has(parameter.column()))
        .collect();
    let names = [life]
        .into_iter()
        .chain(parameters.iter().map(|parameter| parameter.column()))
        .chain(has("he_mm").then_some("he_mm"));
    let mut provenance = scan_sweep(
        path,
        &file,
        &request.selection,
        &names.map(str::to_owned).collect::<Vec<_>>(),
        &mut |row, values| {
            sample.offer(|| {
                let mut conditions = Conditions {
                    he_mm: values.get(parameters.len() + 1).copied(),
                    ..base.clone()
                };
                conditions
                    .parameters
                    .extend(parameters.iter().copied().zip(values[1..].iter().copied()));
                MeasuredLife {
                    test: (row + 1).to_string(),
                    line: row + 1,
                    conditions,
                    life_min: values[0],
                    time_basis,
                    finished: true,
                    ending: Ending::Wear,
                }
            });
        },
    )?;
    provenance.diagnostics.extend(partial);
    Ok(Provenance {
        calibrated: origin.map(|origin| origin.calibrated),
        ..provenance
    })
}
