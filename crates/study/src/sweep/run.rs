//! Running a sweep: workers compute blocks while the calling thread writes them.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::time::Instant;

use chipload_core::{Code, Diagnostic};
use chipload_io::{OutputKind, PendingFile, Storage, refuse_overwrite};
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;

use super::checkpoint::Checkpoint;
use super::output::{Format, Outputs, Tally};
use super::part::Part;
use super::{BLOCK_ROWS, Shard, Sweep, SweepError, SweepSummary, blocks};
use crate::Result;

/// How many blocks may wait for the writer. With the block size, this bounds the memory.
const QUEUED_BLOCKS: usize = 4;

/// How to run a sweep. Nothing here changes a result.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The count of workers; by default, one for each CPU.
    pub threads: Option<NonZeroUsize>,
    /// The part to compute; by default, all of it.
    pub shard: Option<Shard>,
    /// Whether a finished result of the same sweep is kept. A checkpoint of it is always used.
    pub resume: bool,
    /// Whether to replace any file, and the checkpoint of another sweep.
    pub force: bool,
}

/// What a sweep will take.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepEstimate {
    /// The count of rows.
    pub points: u64,
    /// The count of workers.
    pub threads: usize,
    /// The size of the output.
    pub disk_bytes: u64,
    /// The size that the checkpoint reaches before it is removed.
    pub checkpoint_bytes: u64,
    /// The time to compute it on this machine, from a sample of its points.
    pub estimated_seconds: f64,
    /// What to know before trusting the sweep.
    pub diagnostics: Vec<Diagnostic>,
}

impl Sweep {
    /// Writes the sweep, or a shard of it, to one `.h5` or `.csv` file, keeping a checkpoint.
    ///
    /// `progress` is told the rows done, and the rows in all.
    pub fn run(
        &self,
        output: &Path,
        options: SweepOptions,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<SweepSummary> {
        self.check_output(output)?;
        let shard = options.shard.unwrap_or(Shard::WHOLE);
        let (schema, identity) = (self.schema(shard), self.identity(shard));
        let changed = || {
            SweepError::ChangedJob {
                path: output.to_owned(),
            }
            .into()
        };
        let mut diagnostics = self.diagnostics();
        let mut checkpoint = Checkpoint::open(output)?;
        let mut earlier = checkpoint.identity()?;
        if earlier.take_if(|earlier| *earlier != identity).is_some() {
            if options.resume {
                return Err(changed());
            }
            if checkpoint.has_blocks() && !options.force {
                return Err(SweepError::OtherCheckpoint {
                    path: output.to_owned(),
                }
                .into());
            }
        }
        if earlier.is_none() && options.resume && output.exists() {
            match Part::open(output) {
                Ok(part) if part.identity == identity => {
                    return finished(part, output, diagnostics);
                }
                Ok(_) => return Err(changed()),
                Err(error) => diagnostics
                    .push(Code::ComputedAgain.says(format!("computed again, because {error}"))),
            }
        }

        let kind = if options.resume {
            OutputKind::ResumedSweep
        } else {
            OutputKind::Sweep
        };
        let guard = chipload_io::Outputs::new(options.force, []);
        guard.check(output, kind)?;
        let pool = thread_pool(options.threads)?;
        let mut outputs =
            Outputs::new(vec![PendingFile::create_exclusive(output)?], &schema, &pool)?;
        if earlier.is_none() {
            checkpoint.restart(&identity)?;
        }
        let mut done = 0;
        let mut write = |block: &[f64]| -> Result<u64> {
            done += outputs.append(block)?;
            progress(done, schema.rows.end - schema.rows.start);
            Ok(done)
        };
        let mut resumed_points = 0;
        while let Some(block) = checkpoint.next_block()? {
            resumed_points = write(&block)?;
        }
        self.stream(
            schema.rows.start + resumed_points..schema.rows.end,
            &pool,
            |block| {
                checkpoint.append(block)?;
                write(block).map(|_| ())
            },
        )?;
        let (summary, files) = outputs.finish()?;
        guard.check(output, kind)?;
        PendingFile::commit_all(files)?;
        checkpoint.discard();
        Ok(SweepSummary {
            resumed_points,
            ..summary.of(self, diagnostics)
        })
    }

    /// Writes the whole sweep to several files in one pass, and leaves them for the caller to
    /// commit with its own. HDF5 files come first, and can be read at their temporary paths.
    pub fn write(
        &self,
        outputs: &[PathBuf],
        threads: Option<NonZeroUsize>,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<(SweepSummary, Vec<PendingFile>)> {
        let mut files = Vec::new();
        for output in outputs {
            self.check_output(output)?;
            files.push(PendingFile::create(output)?);
        }
        let (schema, pool) = (self.schema(Shard::WHOLE), thread_pool(threads)?);
        let mut outputs = Outputs::new(files, &schema, &pool)?;
        let mut done = 0;
        self.stream(schema.rows.clone(), &pool, |block| {
            done += outputs.append(block)?;
            progress(done, self.points());
            Ok(())
        })?;
        let (summary, files) = outputs.finish()?;
        Ok((summary.of(self, self.diagnostics()), files))
    }

    /// What [`run`](Self::run) would take, writing HDF5 unless `output` says otherwise.
    pub fn estimate(&self, output: Option<&Path>, options: SweepOptions) -> Result<SweepEstimate> {
        const SAMPLES: u64 = 64;
        const SAMPLE_ROWS: u64 = 128;
        /// Headers and attributes of an HDF5 file.
        const HDF5_EXTRA_BYTES: u64 = 32 << 10;
        let format = output.map_or(Ok(Format::Hdf5), Format::of)?;
        let schema = self.schema(options.shard.unwrap_or(Shard::WHOLE));
        let points = schema.rows.end - schema.rows.start;
        let threads = thread_pool(options.threads)?.current_num_threads();

        let (started, mut sampled, mut csv_bytes) = (Instant::now(), 0, 0);
        for stretch in blocks(
            schema.rows.clone(),
            points.div_ceil(SAMPLES).max(SAMPLE_ROWS),
        ) {
            let rows = (stretch.end - stretch.start).min(SAMPLE_ROWS);
            let mut block = vec![0.0; rows as usize * schema.width()];
            self.fill(stretch.start, &mut block);
            sampled += rows;
            if format == Format::Csv {
                csv_bytes += schema
                    .csv_text(stretch.start, &block)
                    .map_or(0, |text| text.len() as u64);
            }
        }
        let scale = points as f64 / sampled.max(1) as f64;
        let cpus = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let hdf5_bytes = schema
            .variables
            .iter()
            .map(|variable| match variable.storage {
                Storage::PerRow if variable.labels.is_empty() => 8 * points,
                Storage::PerRow => points,
                _ => 8 * variable.axis_length().unwrap_or(1),
            });
        let row_numbers = if points < self.points() {
            8 * points
        } else {
            0
        };
        Ok(SweepEstimate {
            diagnostics: self.diagnostics(),
            points,
            threads,
            disk_bytes: match format {
                Format::Hdf5 => HDF5_EXTRA_BYTES + row_numbers + hdf5_bytes.sum::<u64>(),
                Format::Csv => (csv_bytes as f64 * scale) as u64,
            },
            checkpoint_bytes: 8 * schema.width() as u64 * points,
            estimated_seconds: started.elapsed().as_secs_f64() * scale / threads.min(cpus) as f64,
        })
    }

    /// Whether `path` holds this `shard` of this sweep, undamaged.
    pub(crate) fn is_finished(&self, shard: Shard, path: &Path) -> bool {
        Part::open(path).is_ok_and(|part| part.identity == self.identity(shard))
    }

    fn check_output(&self, output: &Path) -> Result<()> {
        Format::of(output)?;
        Ok(refuse_overwrite(output, self.input_files())?)
    }

    /// Computes `rows` on `pool`, and gives each block in turn to `take` on this thread.
    fn stream(
        &self,
        rows: Range<u64>,
        pool: &ThreadPool,
        mut take: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        // Workers wait for each other at the end of a block, so more of them need a longer one.
        let block_rows = BLOCK_ROWS * (pool.current_num_threads() as u64).div_ceil(16).min(8);
        std::thread::scope(|scope| {
            let (sender, receiver) = sync_channel(QUEUED_BLOCKS);
            scope.spawn(move || {
                blocks(rows, block_rows)
                    .try_for_each(|rows| sender.send(pool.install(|| self.block(rows))))
            });
            receiver.into_iter().try_for_each(|block| take(&block))
        })
    }
}

/// The summary of an output that needs no more work.
fn finished(part: Part, output: &Path, diagnostics: Vec<Diagnostic>) -> Result<SweepSummary> {
    let schema = part.schema.clone();
    let (mut tally, mut resumed_points) = (Tally::new(&schema), 0);
    part.read(|block| {
        resumed_points += tally.add(block);
        Ok(())
    })?;
    Ok(SweepSummary {
        resumed_points,
        diagnostics,
        ..tally.summary(vec![output.to_owned()])
    })
}

pub(crate) fn thread_pool(threads: Option<NonZeroUsize>) -> Result<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get));
    Ok(builder.build().map_err(SweepError::Threads)?)
}
