//! Sweeps: every point of a job's grid, for every grade, streamed to a file.
//!
//! Rows are numbered grade by grade, and each depends on its number alone. That is why threads,
//! shards and interruptions cannot change a result.

mod arrays;
mod checkpoint;
mod columns;
mod design;
mod error;
mod file;
mod frozen;
mod merge;
mod output;
mod part;
mod points;
mod run;
mod sample;
mod shard;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use chipload_core::{Diagnostic, messages};
use chipload_io::{Direction, Parameter, Schema, StoredKind, TableOptions};
use chipload_physics::OperatingPoint;
use rayon::prelude::*;

pub use arrays::SweepArrays;
pub use error::SweepError;
pub(crate) use error::list_shards;
pub use file::SweepFile;
pub(crate) use frozen::FROZEN_JOB;
pub use merge::{merge, merge_over};
pub use output::SweepSummary;
pub use points::PointArrays;
pub(crate) use run::thread_pool;
pub use run::{SweepEstimate, SweepOptions};
pub use shard::Shard;

use crate::{DefaultUsed, Result, Setup, SetupError};
use checkpoint::Identity;
use columns::Columns;
use design::Design;
use frozen::Frozen;

pub(crate) const KIND: StoredKind = StoredKind::new("sweep", 1);

// Columns.
const GRADE: &str = "grade";
const STATUS: &str = "status";

// Attributes.
const JOB: &str = "job";
pub(crate) const RESOLVED_JOB: &str = "resolved_job";
pub(crate) const MATERIAL: &str = "material";
pub(crate) const FACTORS: &str = "factors";
const FINGERPRINT: &str = "fingerprint";
pub(crate) const SHARD: &str = "shard";

/// The rows that are computed, written or read at a time.
const BLOCK_ROWS: u64 = 1 << 15;
/// The rows that one worker gives the kernel at a time.
const BATCH_ROWS: usize = 256;

/// The points of a job, ready to simulate.
///
/// ```no_run
/// use chipload_study::{Setup, Sweep, SweepOptions};
///
/// let setup = Setup::new(&chipload_io::Job::read("job.toml".as_ref())?)?;
/// let sweep = Sweep::new(setup, &Default::default())?;
/// sweep.run("sweep.h5".as_ref(), SweepOptions::default(), |_done, _total| ())?;
/// # Ok::<(), chipload_study::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    setup: Setup,
    design: Design,
    columns: Columns,
    frozen: Frozen,
}

impl Sweep {
    /// The sweep of a job's `[grid]`. `table_options` say how to read its table, if it has one.
    pub fn new(setup: Setup, table_options: &TableOptions) -> Result<Self> {
        let job = setup.job();
        let grades: Vec<String> = setup
            .simulators()
            .iter()
            .map(|simulator| simulator.grade().name().to_owned())
            .collect();
        let design = Design::new(job, grades.len(), table_options)?;
        let setup = crate::decision::with_starting_data(setup, &design.parameters())?;
        let job = setup.job();
        setup.require(&design.parameters())?;
        let offsets = design
            .listed()
            .filter(|(parameter, _)| *parameter == Parameter::Offset);
        if offsets.flat_map(|(_, values)| values).any(|&mm| mm != 0.0)
            && job.cut.direction != Some(Direction::Centred)
        {
            return Err(SetupError::OffsetWithoutCentred.into());
        }
        let (columns, frozen) = (
            Columns::new(job, grades, &design),
            Frozen::new(&setup, &design),
        );
        Ok(Self {
            setup,
            design,
            columns,
            frozen,
        })
    }

    /// The count of rows: the grid's points times the grades.
    pub fn points(&self) -> u64 {
        self.design.points * self.setup.simulators().len() as u64
    }

    /// The tool and cut of a row.
    pub fn point(&self, row: u64) -> OperatingPoint {
        let mut parameters = self.setup.job().parameters;
        self.design.apply(row % self.design.points, &mut parameters);
        self.setup.point(&parameters)
    }

    /// What the job leaves to the program.
    pub fn defaults(&self) -> Vec<DefaultUsed> {
        self.setup.defaults(&self.design.parameters())
    }

    /// Which column and unit of the table of points was taken for what.
    pub fn notes(&self) -> &[String] {
        &self.design.notes
    }

    /// The diagnostics of the sweep. For a large grid, only its ends and a sample of its points are checked.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        const JUDGED: u64 = 4096;
        /// A prime, so that stepping by it visits every point of a grid before any twice.
        const STEP: u64 = 10_000_000_019;
        let rows = (0..JUDGED.min(self.design.points))
            .map(|index| index * STEP)
            .chain([self.design.points - 1]);
        let points: Vec<_> = rows.map(|row| self.point(row)).collect();
        [
            self.design.diagnostics.clone(),
            self.setup.diagnostics(&points),
        ]
        .concat()
    }

    /// The messages of the [`diagnostics`](Self::diagnostics).
    pub fn warnings(&self) -> Vec<String> {
        messages(&self.diagnostics())
    }

    pub(crate) fn fingerprint(&self) -> &str {
        &self.frozen.fingerprint
    }

    pub(crate) fn job_text(&self) -> &str {
        self.setup.job().text()
    }

    pub(crate) fn input_files(&self) -> Vec<PathBuf> {
        self.setup.job().input_files()
    }

    /// Names and contents of files that give this same sweep wherever they are put.
    pub(crate) fn frozen_files(&self) -> Vec<(String, Vec<u8>)> {
        self.frozen.files(&self.design)
    }

    fn identity(&self, shard: Shard) -> Identity {
        Identity {
            fingerprint: self.fingerprint().to_owned(),
            shard: shard.to_string(),
        }
    }

    fn schema(&self, shard: Shard) -> Schema {
        let factors: Vec<&str> = self
            .design
            .parameters()
            .into_iter()
            .map(Parameter::column)
            .collect();
        let (factors, shard_name) = (factors.join(" "), shard.to_string());
        let own = [
            (JOB, self.job_text()),
            (RESOLVED_JOB, &self.frozen.job),
            (MATERIAL, self.setup.simulator().material().name()),
            (FACTORS, &factors),
            (FINGERPRINT, self.fingerprint()),
        ];
        let cards = self
            .frozen
            .texts
            .iter()
            .map(|(attribute, _, text)| (attribute.as_str(), text.as_str()));
        let attributes = own
            .into_iter()
            .chain(cards)
            .chain((shard != Shard::WHOLE).then_some((SHARD, &*shard_name)));
        let attributes: BTreeMap<_, _> = attributes
            .map(|(name, text)| (name.to_owned(), text.to_owned()))
            .collect();
        Schema::new(
            attributes,
            self.columns.variables.clone(),
            shard.rows(self.points()),
        )
    }

    /// Computes `rows` on the current thread pool.
    fn block(&self, rows: Range<u64>) -> Vec<f64> {
        let width = self.columns.width();
        let mut block = vec![0.0; width * (rows.end - rows.start) as usize];
        let batches = block
            .par_chunks_mut(width * BATCH_ROWS)
            .with_max_len(1)
            .enumerate();
        batches
            .for_each(|(index, batch)| self.fill(rows.start + (index * BATCH_ROWS) as u64, batch));
        block
    }

    /// Computes as many rows from `first_row` as `block` holds, on this thread.
    fn fill(&self, first_row: u64, block: &mut [f64]) {
        let (width, per_grade) = (self.columns.width(), self.design.points);
        let first_point = first_row % per_grade;
        let count = (block.len() / width).min((per_grade - first_point) as usize);
        let (block, next_grade) = block.split_at_mut(count * width);

        let mut parameters = self.setup.job().parameters;
        let mut points = Vec::with_capacity(count);
        for (number, row) in (first_point..).zip(block.chunks_exact_mut(width)) {
            self.design.apply(number, &mut parameters);
            let point = self.setup.point(&parameters);
            self.columns.write_factors(row, &parameters, &point);
            points.push(point);
        }
        let mut outcomes = Vec::new();
        self.setup.simulators()[(first_row / per_grade) as usize]
            .evaluate_many(&points, &mut outcomes);
        for ((row, point), outcome) in block.chunks_exact_mut(width).zip(&points).zip(&outcomes) {
            self.columns.write_outcome(row, point, outcome);
        }
        if !next_grade.is_empty() {
            self.fill(first_row + count as u64, next_grade);
        }
    }
}

/// `rows` in consecutive pieces of at most `size`.
fn blocks(rows: Range<u64>, size: u64) -> impl Iterator<Item = Range<u64>> {
    let end = rows.end;
    rows.step_by(size as usize)
        .map(move |start| start..end.min(start + size))
}
