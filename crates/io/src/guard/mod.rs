//! The one guard of every output: a file is replaced only if nobody's work is lost.

mod ledger;
mod seal;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use chipload_core::{Code, Diagnostic};

use crate::dataset::{is_broken_sweep, is_whole_sweep, sidecar_path};
use crate::{Error, PendingFile, Result, follow_links, refuse_overwrite};

/// What an output holds. A file is replaced only by one of its own kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// A sweep or a shard, in HDF5 or CSV.
    Sweep,
    /// The same for a sweep that resumes, which also takes the place of a damaged one.
    ResumedSweep,
    /// Stored JSON with this `kind`, such as `model`.
    Stored(&'static str),
    /// An HTML report.
    Report,
    /// An SVG chart.
    Chart,
    /// A table or another text with no place for a checksum. The name is that of its contents, such as `plan`.
    Plain(&'static str),
    /// A file that people are meant to edit, such as a job. It is never replaced without force.
    Template,
}

/// The outputs of one command. They get their names together, when they are committed.
#[derive(Debug)]
pub struct Outputs {
    force: bool,
    inputs: Vec<PathBuf>,
    targets: Vec<PathBuf>,
    pending: Vec<PendingFile>,
}

/// The right to write one output.
#[derive(Debug)]
pub struct Claim {
    file: PendingFile,
    kind: OutputKind,
}

impl Claim {
    /// The name that the file will have.
    pub fn path(&self) -> &Path {
        self.file.path()
    }
}

impl Outputs {
    /// With `force`, any file may be replaced but the `inputs`.
    pub fn new(force: bool, inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self {
            force,
            inputs: inputs.into_iter().collect(),
            targets: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Refuses `path` if a file of this `kind` may not take its place.
    pub fn check(&self, path: &Path, kind: OutputKind) -> Result<()> {
        refuse_overwrite(path, &self.inputs)?;
        let has_contents = fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() > 0);
        if has_contents && !self.force && !kind.is_untouched(path) {
            return Err(Error::HoldsWork {
                path: path.to_owned(),
                reason: kind.refusal(),
            });
        }
        if matches!(kind, OutputKind::Sweep | OutputKind::ResumedSweep) && ends_in(path, &["csv"]) {
            self.check(&sidecar_path(path), kind)?;
        }
        Ok(())
    }

    /// Adds inputs that became known while the others were read. Call it before an output is written.
    pub fn protect(&mut self, inputs: impl IntoIterator<Item = PathBuf>) {
        self.inputs.extend(inputs);
    }

    /// Names each output that is called a workbook, which chipload never writes.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let misnamed = self
            .pending
            .iter()
            .map(PendingFile::path)
            .filter(|path| ends_in(path, &["xlsx", "xls", "ods"]));
        misnamed
            .map(|path| Code::MisnamedOutput.says(format!("{} is plain text, so a spreadsheet may refuse it under that name: end the name of a table in .csv", path.display())))
            .collect()
    }

    /// Starts an output. Call it before the work, so that an impossible name wastes none. What stands
    /// there now is judged when the output is written.
    pub fn claim(&mut self, path: &Path, kind: OutputKind) -> Result<Claim> {
        refuse_overwrite(path, &self.inputs)?;
        let file = PendingFile::create(path)?;
        let target = follow_links(path);
        if self.targets.contains(&target) {
            return Err(Error::SharedOutput {
                path: path.to_owned(),
            });
        }
        self.targets.push(target);
        Ok(Claim { file, kind })
    }

    /// Fills a claimed output with what `write` writes.
    pub fn write(
        &mut self,
        mut claim: Claim,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut claim.file).map_err(|source| Error::write(claim.path(), source))?;
        self.adopt(claim.file, claim.kind)
    }

    /// Claims and fills an output at once.
    pub fn put(&mut self, path: &Path, kind: OutputKind, contents: impl AsRef<[u8]>) -> Result<()> {
        let claim = self.claim(path, kind)?;
        self.write(claim, |file| file.write_all(contents.as_ref()))
    }

    /// Takes over a file that is written already.
    pub fn adopt(&mut self, file: PendingFile, kind: OutputKind) -> Result<()> {
        self.check(file.path(), kind)?;
        let marked = match kind {
            OutputKind::Plain(name) => ledger::record(file.temporary_path(), name),
            _ => seal::add(file.temporary_path(), kind),
        };
        marked.map_err(|source| Error::write(file.path(), source))?;
        self.pending.push(file);
        Ok(())
    }

    /// Gives all files their names, or none.
    pub fn commit(self) -> Result<()> {
        PendingFile::commit_all(self.pending)
    }
}

fn ends_in(path: &Path, extensions: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|extension| found.eq_ignore_ascii_case(extension))
}

impl OutputKind {
    /// Whether chipload wrote the file at `path` as this kind, and nobody has edited it.
    fn is_untouched(self, path: &Path) -> bool {
        match self {
            Self::Sweep => is_whole_sweep(path),
            Self::ResumedSweep => is_whole_sweep(path) || is_broken_sweep(path),
            Self::Stored(_) | Self::Report | Self::Chart => seal::is_untouched(path, self),
            Self::Plain(name) => ledger::lists(&follow_links(path), name),
            Self::Template => false,
        }
    }

    fn refusal(self) -> String {
        let name = match self {
            Self::Sweep | Self::ResumedSweep => "sweep",
            Self::Stored(name) | Self::Plain(name) => name,
            Self::Report => "report",
            Self::Chart => "chart",
            Self::Template => return "may hold your edits".to_owned(),
        };
        format!(
            "is not a {name} as chipload wrote it. If it already holds real tests or your edits, they would be lost"
        )
    }
}
