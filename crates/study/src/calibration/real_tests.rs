//! Real tests, read from a table and paired with a job's simulator.

use chipload_core::{Code, Diagnostic};
use chipload_io::{Job, Table};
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
}

/// Real tests, with the simulator that they are to be compared with.
#[derive(Clone, Debug)]
pub struct RealTests {
    pub(crate) setup: Setup,
    pub(crate) cuts: Vec<RealCut>,
    /// The table says that a simulator made it.
    pub(super) are_virtual: bool,
    pub(crate) defaults: Vec<DefaultUsed>,
    pub(crate) notes: Vec<String>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl RealTests {
    /// Reads `table`, whose columns override `job` row by row.
    pub fn read(table: &Table, job: &Job, options: &RealTestOptions) -> Result<Self> {
        if table.rows().len() > MOST_ROWS {
            return Err(CalibrationError::TooMany {
                what: "rows",
                found: table.rows().len(),
                limit: MOST_ROWS,
            }
            .into());
        }
        let (labels, mut job) = (Labels::of(table)?, job.clone());
        let mut diagnostics = labels.override_job(&mut job);
        let setup = Setup::new(&job)?;
        labels.check(setup.simulator())?;
        let reader = Reader::new(table, &setup, &labels, options)?;
        let cuts = reader.cuts()?;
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
        let defaults = reader.defaults(&mut diagnostics);
        Ok(Self {
            cuts,
            are_virtual,
            defaults,
            notes: table.notes(),
            diagnostics,
            setup,
        })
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
        let cuts = earlier.chain(&self.cuts).cloned().collect();
        self.setup
            .with_calibration(Calibration::of_cuts(self.setup.simulator(), cuts))
    }
}
