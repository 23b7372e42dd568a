//! Why a sweep, or a merge of its shards, failed.

use std::path::PathBuf;

use chipload_io::{Grid, Parameter};
use miette::Diagnostic;

use super::Shard;
use crate::ErrorKind;

/// Why a sweep, or a merge of its shards, failed.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SweepError {
    #[error(
        "the grid has {points:.4e} points over all grades, more than the limit of {:e}",
        Grid::MOST_POINTS
    )]
    #[diagnostic(help(
        "use fewer levels, or take a sample with `sampling = \"sobol\"` and `points`"
    ))]
    TooManyPoints { points: f64 },

    #[error("{} has no column of a [tool] or [cut] number", path.display())]
    #[diagnostic(help(
        "name the columns as in `vc_m_min`, `fz_mm`, `ap_mm`, `ae_mm` and `diameter_mm`"
    ))]
    NoFactors { path: PathBuf },

    #[error("{}, line {line}: there is no value for `{parameter}`", path.display())]
    #[diagnostic(help("fill in the cell, or give `{parameter}` in the job"))]
    BlankCell {
        path: PathBuf,
        line: u64,
        parameter: Parameter,
    },

    #[error("cannot tell the format of {} from its name", path.display())]
    #[diagnostic(help("end the name with .h5 or .csv"))]
    UnknownFormat { path: PathBuf },

    #[error(
        "`{text}` is not a shard: write I/N with I from 0 to N - 1, as in 0/4, and N at most {}",
        Shard::MOST
    )]
    BadShard { text: String },

    #[error("cannot resume {}: the job has changed since it was written, or its cards, calibration or shard", path.display())]
    #[diagnostic(help(
        "resume with the same job, cards, calibration, ‹shard› and version of chipload, \
         or give ‹force› without ‹resume› to start again"
    ))]
    ChangedJob { path: PathBuf },

    #[error("another sweep is writing {}", path.display())]
    #[diagnostic(help("wait for it to end, or give another ‹out›"))]
    Busy { path: PathBuf },

    #[error("{} is not a sweep or a shard that chipload wrote", path.display())]
    #[diagnostic(help("a CSV shard needs the .meta file that was written beside it"))]
    NotAShard { path: PathBuf },

    #[error("{} is a foreign shard: it is not of the same sweep as {}", path.display(), other.display())]
    #[diagnostic(help(
        "all shards must have the same job, cards, calibration, shard count and version of chipload; leave out an earlier merged result"
    ))]
    ForeignShard { path: PathBuf, other: PathBuf },

    #[error("shard {shard} is repeated: {} and {}", first.display(), second.display())]
    #[diagnostic(help("give each shard once"))]
    RepeatedShard {
        shard: Shard,
        first: PathBuf,
        second: PathBuf,
    },

    #[error("missing shard {}", list_shards(shards))]
    #[diagnostic(help("add it, or make it with `chipload sweep JOB --shard I/N --out FILE`"))]
    MissingShards { shards: Vec<Shard> },

    #[error("cannot start the threads of the sweep")]
    #[diagnostic(help("ask for fewer with ‹threads›"))]
    Threads(#[source] rayon::ThreadPoolBuildError),

    #[error(
        "the sweep has {points} points, and at most {} are held in memory",
        super::arrays::MOST_POINTS
    )]
    #[diagnostic(help("write it to a file, which takes no more memory however large it is"))]
    TooLargeForMemory { points: u64 },

    #[error("another sweep to {} was interrupted, and its checkpoint would be lost", path.display())]
    #[diagnostic(help(
        "run that sweep again to finish it, give another ‹out›, or give ‹force› to discard it"
    ))]
    OtherCheckpoint { path: PathBuf },

    #[error("the columns of the points differ in length")]
    UnequalColumns,
}

impl SweepError {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::Threads(_) => ErrorKind::Other,
            _ => ErrorKind::BadInput,
        }
    }
}

/// The first of some shards, for a message.
pub(crate) fn list_shards(shards: &[Shard]) -> String {
    const LISTED: usize = 20;
    let names: Vec<String> = shards.iter().take(LISTED).map(Shard::to_string).collect();
    match shards.len().saturating_sub(LISTED) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}
