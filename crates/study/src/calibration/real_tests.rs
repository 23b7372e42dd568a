//! Real tests, read from a table and paired with a job's simulator.

use std::path::PathBuf;

use super::production::Production;
use super::trace::{self, Recorder, Trace};
use chipload_core::{Code, Diagnostic};
use chipload_io::{Column, Input, Job, Table, TableOptions, TableStream};
use chipload_models::TimeBasis;

use super::labels::Labels;
use super::table::Reader;
use super::{Calibration, CalibrationError, RealCut};
use crate::empirical::has_virtual_rows;
use crate::{DefaultUsed, Result, Setup, WearOptions};
use chipload_physics::{LifeEvidence, Simulator};

const MOST_ROWS: usize = 20_000;

/// How to read a table of real tests.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RealTestOptions {
    /// For wear readings.
    pub wear: WearOptions,
    /// The clock of a plain life column.
    pub time_basis: TimeBasis,
    /// The width of orthogonal cuts, where the table has none.
    pub width_mm: Option<f64>,
}

/// Real tests, with the simulator that they are to be compared with.
#[derive(Clone, Debug)]
pub struct RealTests {
    pub(crate) setup: Setup,
    pub(crate) cuts: Vec<RealCut>,
    /// The table says that a simulator made it.
    pub(super) are_virtual: bool,
    /// What was taken from the table, if it is a trace.
    pub(super) trace: Option<Trace>,
    pub(super) named_files: Vec<PathBuf>,
    pub(crate) defaults: Vec<DefaultUsed>,
    pub(crate) notes: Vec<String>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl RealTests {
    /// Reads `table`, whose columns override `job` row by row.
    pub fn read(table: &Table, job: &Job, options: &RealTestOptions) -> Result<Self> {
        let Some(mut recorder) = Self::recorder(table, job, options)? else {
            return Self::new(table, job, options, None);
        };
        table.rows().iter().try_for_each(|row| recorder.add(row))?;
        Self::new(table, job, options, Some(recorder))
    }

    /// As [`read`](Self::read), from a file or from memory. A trace of any length needs the same memory.
    pub fn of(
        input: &Input,
        table: &TableOptions,
        job: &Job,
        options: &RealTestOptions,
    ) -> Result<Self> {
        let mut stream = TableStream::of(input, &table.beside(job))?;
        let Some(mut recorder) = Self::recorder(stream.head(), job, options)? else {
            return Self::new(&stream.read_up_to(MOST_ROWS)?, job, options, None);
        };
        while let Some(row) = stream.next_row()? {
            recorder.add(row)?;
        }
        Self::new(stream.head(), job, options, Some(recorder))
    }

    /// `None` unless the table starts as a trace does.
    fn recorder(table: &Table, job: &Job, options: &RealTestOptions) -> Result<Option<Recorder>> {
        if !trace::is_trace(table) {
            return Ok(None);
        }
        let (labels, setup) = (Labels::of(table)?, Setup::new(job)?);
        let point = Reader::new(table, &setup, &labels, options)?.point_of_trace()?;
        Recorder::new(table, point, job.machine_in_use()?.efficiency).map(Some)
    }

    fn new(
        table: &Table,
        job: &Job,
        options: &RealTestOptions,
        recorder: Option<Recorder>,
    ) -> Result<Self> {
        if recorder.is_none() && table.rows().len() > MOST_ROWS {
            return Err(CalibrationError::TooManyRows {
                path: table.path().to_owned(),
                limit: MOST_ROWS,
            }
            .into());
        }
        let (labels, mut job) = (Labels::of(table)?, job.clone());
        let mut diagnostics = labels.override_job(&mut job);
        let setup = Setup::new(&job)?;
        labels.check(setup.simulator())?;
        let reader = Reader::new(table, &setup, &labels, options)?;
        let (cuts, trace) = match recorder {
            Some(recorder) => recorder
                .finish(&mut diagnostics)
                .map(|(cut, trace)| (vec![cut], Some(trace)))?,
            None => (reader.cuts()?, None),
        };
        if cuts.is_empty() {
            return Err(CalibrationError::NothingMeasured {
                path: table.path().to_owned(),
            }
            .into());
        }
        let are_virtual = has_virtual_rows(table);
        if are_virtual {
            diagnostics.push(
                Code::VirtualTests
                    .says("the table holds virtual tests, which say nothing of real cuts"),
            );
        }
        let broken: Vec<&str> = cuts
            .iter()
            .filter(|cut| cut.breakage().is_some())
            .map(|cut| cut.test.as_str())
            .take(10)
            .collect();
        if !broken.is_empty() {
            diagnostics.push(Code::BrokenTools.says(format!("the tool broke in test {}: that time counts as a lower bound of its life, and that feed as too high", broken.join(", "))));
        }
        diagnostics.extend(setup.first_grade_warning());
        diagnostics.extend(table.diagnostics());
        let has_lives = cuts.iter().any(|cut| cut.life().is_some());
        diagnostics.extend(
            setup
                .unsuited_defaults()
                .filter(|_| has_lives && !table.has(Column::Coolant)),
        );
        let defaults = reader.defaults(&mut diagnostics);
        let notes = table
            .notes()
            .into_iter()
            .chain(trace.as_ref().map(Trace::note))
            .collect();
        Ok(Self {
            named_files: Production::find(table)?
                .map_or_else(Vec::new, |production| production.files(table)),
            cuts,
            trace,
            are_virtual,
            defaults,
            notes,
            diagnostics,
            setup,
        })
    }

    /// The NC programs and the jobs that the table names. No output should replace them.
    pub fn named_files(&self) -> &[PathBuf] {
        &self.named_files
    }

    /// The job and its simulator.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The same tests beside a simulator with other constants, for the scoreboard.
    #[doc(hidden)]
    pub fn with_simulator(&self, simulator: Simulator) -> Self {
        Self {
            setup: self.setup.with_simulator(simulator),
            ..self.clone()
        }
    }

    /// What the tests say of life, for the scoreboard.
    #[doc(hidden)]
    pub fn evidence(&self) -> Vec<LifeEvidence> {
        super::evidence_of(&self.cuts).1
    }

    /// The job with its first grade calibrated on these tests, and on those of its own calibration.
    pub(crate) fn calibrated_setup(&self) -> Result<Setup> {
        let is_new = |cut: &&RealCut| !self.cuts.iter().any(|own| own.is_same_test(cut));
        let earlier = self.setup.calibration_cuts().iter().filter(is_new);
        let cuts: Vec<RealCut> = earlier.chain(&self.cuts).cloned().collect();
        super::fit::check_size(&cuts)?;
        self.setup
            .with_calibration(Calibration::of_cuts(self.setup.simulator(), cuts))
    }
}
