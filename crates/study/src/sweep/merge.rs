//! Joining shards into the file that one sweep would have written.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chipload_io::{OutputKind, PendingFile, sidecar_path};

use super::output::{Format, Outputs};
use super::part::Part;
use super::run::thread_pool;
use super::{SHARD, Shard, SweepError, SweepSummary};
use crate::Result;

/// Joins `shards`, given in any order and either format, into `output`.
///
/// A missing, repeated, damaged or foreign shard is refused before anything is written.
/// `progress` is told the rows done, and the rows in all.
pub fn merge(
    shards: &[PathBuf],
    output: &Path,
    progress: impl FnMut(u64, u64),
) -> Result<SweepSummary> {
    merge_over(shards, output, false, progress)
}

/// The shells of Windows leave a pattern such as `shard-*.h5` to the program.
fn expanded(path: &Path) -> Vec<PathBuf> {
    let pattern = path
        .to_str()
        .filter(|_| !path.exists())
        .and_then(|pattern| glob::glob(pattern).ok());
    let found: Vec<PathBuf> = pattern.into_iter().flatten().flatten().collect();
    if found.is_empty() {
        vec![path.to_owned()]
    } else {
        found
    }
}

/// As [`merge`]. With `force`, the output may replace a file that is no sweep.
pub fn merge_over(
    shards: &[PathBuf],
    output: &Path,
    force: bool,
    mut progress: impl FnMut(u64, u64),
) -> Result<SweepSummary> {
    Format::of(output)?;
    let shards: Vec<PathBuf> = shards.iter().flat_map(|path| expanded(path)).collect();

    chipload_io::refuse_overwrite(output, &shards)?;
    // A pattern such as `shards/*` takes in the files that stand beside CSV shards.
    let sidecars: Vec<PathBuf> = shards.iter().map(|path| sidecar_path(path)).collect();
    let shards = in_order(shards.iter().filter(|path| !sidecars.contains(path)))?;

    chipload_io::Outputs::new(force, []).check(output, OutputKind::Sweep)?;
    let mut schema = Part::open(shards[0])?.schema;
    schema.attributes.remove(SHARD);
    schema.rows = 0..schema.grid_rows();
    let pool = thread_pool(None)?;
    let mut outputs = Outputs::new(vec![PendingFile::create(output)?], &schema, &pool)?;
    let mut done = 0;
    // Each is opened again, as there may be more shards than a process can hold open.
    for path in &shards {
        let part = Part::open(path)?;
        if part.schema.rows.start != done || part.schema.variables != schema.variables {
            return Err(foreign(path, shards[0]));
        }
        part.read(|block| {
            done += outputs.append(block)?;
            progress(done, schema.rows.end);
            Ok(())
        })?;
    }
    let (summary, files) = outputs.finish()?;
    PendingFile::commit_all(files)?;
    Ok(summary)
}

/// The paths by shard number, if they are exactly the shards of one sweep.
fn in_order<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Result<Vec<&'a Path>> {
    let mut found = Vec::new();
    let mut votes: HashMap<(String, u32), usize> = HashMap::new();
    for path in paths {
        let part = Part::open(path)?;
        let sweep = (part.identity.fingerprint, part.shard.count());
        *votes.entry(sweep.clone()).or_default() += 1;
        found.push((path.as_path(), part.shard, sweep));
    }
    // Finds the sweep that most shards belong to, so that the error names the shard that differs.
    let Some((usual_path, _, usual)) = found.iter().rev().max_by_key(|(.., sweep)| votes[sweep])
    else {
        return Err(SweepError::MissingShards {
            shards: vec![Shard::WHOLE],
        }
        .into());
    };
    let mut places = vec![None; usual.1 as usize];
    for (path, shard, sweep) in &found {
        if sweep != usual {
            return Err(foreign(path, usual_path));
        }
        if let Some(first) = places[shard.index() as usize].replace(*path) {
            let (first, second) = (first.to_owned(), path.to_path_buf());
            return Err(SweepError::RepeatedShard {
                shard: *shard,
                first,
                second,
            }
            .into());
        }
    }
    let missing = Shard::all(usual.1).filter(|shard| places[shard.index() as usize].is_none());
    let shards: Vec<Shard> = missing.collect();
    let places: Option<Vec<_>> = places.into_iter().collect();
    places.ok_or_else(|| SweepError::MissingShards { shards }.into())
}

fn foreign(path: &Path, other: &Path) -> crate::Error {
    let (path, other) = (path.to_owned(), other.to_owned());
    SweepError::ForeignShard { path, other }.into()
}
