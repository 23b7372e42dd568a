//! `[slurm]`: what to ask of a cluster.

use super::section::{Entry, Section};
use crate::Result;

/// The `[slurm]` of a job. What is left out is left to the cluster's defaults.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Slurm {
    /// The partition to run in.
    pub partition: Option<String>,
    /// The account to charge.
    pub account: Option<String>,
    /// The time limit of each shard, as Slurm writes it or with a unit.
    pub time: Option<String>,
    /// The CPUs of each shard.
    pub cpus: Option<u32>,
    /// The memory of each shard, as Slurm writes it.
    pub memory: Option<String>,
}

impl Slurm {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let cpus = section.entry(&["cpus", "cpus_per_task", "cpus-per-task"])?;
        let memory = section.entry(&["memory", "mem"])?;
        Ok(Self {
            partition: section.get("partition", Entry::text)?,
            account: section.get("account", Entry::text)?,
            time: section.get("time", Entry::text)?,
            cpus: cpus
                .map(|cpus| cpus.count(1, 4096))
                .transpose()?
                .map(|cpus| cpus as u32),
            memory: memory.as_ref().map(Entry::text).transpose()?,
        })
    }
}
