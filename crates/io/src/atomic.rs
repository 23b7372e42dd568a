//! Files that appear whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::{Error, Result};

const TEMPORARY_SUFFIX: &str = ".chipload.tmp";

/// A file being written under a temporary name. Dropping it leaves the earlier file as it was.
#[derive(Debug)]
pub struct PendingFile {
    temporary: NamedTempFile,
    /// The path as the user gave it, for messages.
    path: PathBuf,
    /// The same with symbolic links followed, so that a link stays a link.
    target: PathBuf,
}

impl PendingFile {
    /// Starts the file that will become `path`, making its folder if need be.
    pub fn create(path: &Path) -> Result<Self> {
        Self::start(path, false).map_err(|source| Error::write(path, source))
    }

    /// As [`create`](Self::create), for a caller who knows that nobody else is writing `path`.
    /// The temporary name is always the same, so what a killed run left behind is replaced.
    pub fn create_exclusive(path: &Path) -> Result<Self> {
        Self::start(path, true).map_err(|source| Error::write(path, source))
    }

    fn start(path: &Path, exclusive: bool) -> io::Result<Self> {
        let target = follow_links(path);
        let earlier = fs::metadata(&target).ok();
        // Renaming over a device such as /dev/null would replace the device.
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if names_folder || earlier.as_ref().is_some_and(|found| !found.is_file()) {
            let reason = "it is a folder or a device; give the name of a file";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        create_folder_of(&target)?;
        clear_abandoned(folder_of(&target));
        let mut name = OsString::from(".");
        name.push(target.file_name().unwrap_or_default());
        // Opened here, as tempfile's own files can be read by their owner alone.
        let create = |path: &Path| {
            if exclusive && path.exists() {
                fs::remove_file(path)?;
            }
            File::create_new(path)
        };
        let temporary = tempfile::Builder::new()
            .prefix(&name)
            .rand_bytes(if exclusive { 0 } else { 6 })
            .suffix(TEMPORARY_SUFFIX)
            .make_in(folder_of(&target), create)?;
        // The lock ends with the process, and so tells a later run that the file was abandoned. On Windows
        // it would keep the HDF5 library out.
        if cfg!(unix) {
            let _ = temporary.as_file().try_lock();
        }
        if let Some(earlier) = earlier {
            // Some file systems have no permissions to keep.
            let _ = temporary.as_file().set_permissions(earlier.permissions());
        }
        let path = path.to_owned();
        Ok(Self {
            temporary,
            path,
            target,
        })
    }

    /// A pending file that holds `contents`.
    pub fn with_contents(path: &Path, contents: impl AsRef<[u8]>) -> Result<Self> {
        Self::written_by(path, |file| file.write_all(contents.as_ref()))
    }

    /// A pending file that holds what `write` writes to it.
    pub fn written_by(
        path: &Path,
        write: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<Self> {
        let mut file = Self::create(path)?;
        write(&mut file).map_err(|source| Error::write(path, source))?;
        Ok(file)
    }

    /// The name that the file will have.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where the contents are until then, for a library that wants to open the file itself.
    pub fn temporary_path(&self) -> &Path {
        self.temporary.path()
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<()> {
        Self::commit_all([self])
    }

    /// Gives the files of one run their names, once every one of them is safely on disk. If one cannot
    /// be replaced, all stay as they were.
    pub fn commit_all(files: impl IntoIterator<Item = Self>) -> Result<()> {
        let files: Vec<Self> = files.into_iter().collect();
        for file in &files {
            let synced = file.temporary.as_file().sync_all();
            synced.map_err(|source| Error::write(&file.path, source))?;
        }
        let mut replaced = Vec::new();
        let outcome = files.into_iter().try_for_each(|file| {
            let (path, earlier) = (
                file.path,
                Earlier::keep(&file.target, file.temporary.path()),
            );
            let blocked = |source| Error::NotReplaced {
                path: path.clone(),
                source,
            };
            replaced.push(earlier.map_err(blocked)?);
            file.temporary
                .persist(&file.target)
                .map(drop)
                .map_err(|failure| blocked(failure.error))
        });
        for earlier in replaced {
            if outcome.is_ok() {
                earlier.discard()
            } else {
                earlier.restore()
            }
        }
        outcome
    }
}

/// What stood under a name before a commit.
struct Earlier {
    target: PathBuf,
    copy: Option<PathBuf>,
}

impl Earlier {
    /// A second link keeps the file in place. A file system without links has it moved aside.
    fn keep(target: &Path, temporary: &Path) -> io::Result<Self> {
        let copy = target
            .is_file()
            .then(|| temporary.with_extension(format!("old{TEMPORARY_SUFFIX}")));
        if let Some(copy) = &copy {
            fs::hard_link(target, copy).or_else(|_| fs::rename(target, copy))?;
        }
        Ok(Self {
            target: target.to_owned(),
            copy,
        })
    }

    fn discard(&self) {
        // A copy that stays is cleared by the next run.
        let _ = self.copy.as_ref().map(fs::remove_file);
    }

    fn restore(&self) {
        let restored = match &self.copy {
            Some(copy) => fs::rename(copy, &self.target),
            None => fs::remove_file(&self.target),
        };
        // Renaming one link of a file to another leaves both.
        if restored.is_ok() {
            self.discard();
        }
    }
}

/// Removes the temporary files of runs that were killed.
fn clear_abandoned(folder: &Path) {
    const DAY: Duration = Duration::from_secs(24 * 3600);
    const JUST_MADE: Duration = Duration::from_millis(50);
    let is_abandoned = |path: &Path| {
        let file = File::options().write(true).open(path).ok()?;
        let age = file.metadata().ok()?.modified().ok()?.elapsed().ok()?;
        // The copy of an earlier file has no lock, and keeps that file's age.
        let is_copy = path
            .to_string_lossy()
            .ends_with(&format!(".old{TEMPORARY_SUFFIX}"));
        let is_unlocked = cfg!(unix) && !is_copy && age > JUST_MADE && file.try_lock().is_ok();
        Some(age > DAY || is_unlocked)
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.')
            && name.ends_with(TEMPORARY_SUFFIX)
            && is_abandoned(&entry.path()) == Some(true)
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// The file that `path` leads to, whether it exists yet or not.
pub fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let links = std::iter::successors(Some(path.to_owned()), |link| {
        Some(folder_of(link).join(fs::read_link(link).ok()?))
    });
    let last = links.take(MOST_LINKS).last().unwrap_or_default();
    match (fs::canonicalize(folder_of(&last)), last.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => last,
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.as_file_mut().flush()
    }
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    folder.unwrap_or(Path::new("."))
}

/// Makes the folder in which the file `path` is to stand.
pub fn create_folder_of(path: &Path) -> io::Result<()> {
    fs::create_dir_all(folder_of(path)).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => io::ErrorKind::NotADirectory.into(),
        _ => error,
    })
}

/// Writes one file whole, or leaves the earlier one as it was.
pub fn write_atomic(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    PendingFile::with_contents(path, contents)?.commit()
}

/// Refuses an `output` that is one of the `inputs`, under whatever name.
pub fn refuse_overwrite<P: AsRef<Path>>(
    output: &Path,
    inputs: impl IntoIterator<Item = P>,
) -> Result<()> {
    let Ok(target) = fs::canonicalize(output) else {
        return Ok(());
    };
    let is_target = |input: P| fs::canonicalize(input).is_ok_and(|input| input == target);
    if inputs.into_iter().any(is_target) {
        let path = output.to_owned();
        return Err(Error::OutputIsInput { path });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn an_abandoned_file_leaves_the_earlier_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/result.txt");
        write_atomic(&path, "first").unwrap();
        drop(PendingFile::with_contents(&path, "second").unwrap());
        assert_eq!(fs::read_to_string(&path).unwrap(), "first");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }

    #[test]
    fn if_one_file_cannot_be_replaced_none_is() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, blocked] = ["old", "new", "blocked"].map(|name| folder.path().join(name));
        fs::write(&old, "earlier").unwrap();
        let files =
            [&old, &new, &blocked].map(|path| PendingFile::with_contents(path, "later").unwrap());
        fs::create_dir(&blocked).unwrap();
        assert!(matches!(
            PendingFile::commit_all(files),
            Err(Error::NotReplaced { .. })
        ));
        assert_eq!(fs::read_to_string(&old).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn permissions_are_those_of_an_ordinary_file() {
        let folder = tempfile::tempdir().unwrap();
        let [plain, atomic] = ["plain", "atomic"].map(|name| folder.path().join(name));
        fs::write(&plain, "").unwrap();
        write_atomic(&atomic, "").unwrap();
        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(&atomic), permissions(&plain));
    }

    #[test]
    fn a_path_that_cannot_be_a_file_is_bad_input() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, "kept").unwrap();
        for path in [folder.path(), &file.join("below")] {
            assert_eq!(
                write_atomic(path, "").unwrap_err().kind(),
                ErrorKind::BadInput
            );
        }
        assert!(refuse_overwrite(&folder.path().join("./file"), [&file]).is_err());
        assert!(refuse_overwrite(&folder.path().join("other"), [&file]).is_ok());
    }
}
