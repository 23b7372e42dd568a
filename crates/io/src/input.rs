//! Where an input comes from: a file, or memory.

use std::fmt::{self, Display};
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use crate::text::{check_size, decode_text, open_bounded};
use crate::{Error, Result};

/// The most that [`Input::from_reader`] takes, which is the limit of a table.
const READER_LIMIT_BYTES: u64 = 1 << 30;

/// The contents of a table, a card or a model, either in a file or in memory. It is cheap to clone.
///
/// ```
/// use chipload_io::{Column, Input, Table};
///
/// let tests = Input::from_rows(["vc (sfm)", "life"], [[500.0, 42.0], [700.0, 15.0]]);
/// let table = Table::of(&tests, &Default::default())?;
/// assert_eq!(table.require(Column::Vc)?.required(&table.rows()[0])?, 152.4);
/// # Ok::<(), chipload_io::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Input {
    name: Arc<Path>,
    bytes: Option<Arc<[u8]>>,
}

impl Input {
    /// The file at `path`, which is opened only when it is used.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        Self {
            name: path.as_ref().into(),
            bytes: None,
        }
    }

    /// Text, or the bytes of a workbook. Messages call it `name`.
    pub fn from_bytes(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self {
            name: Path::new(name).into(),
            bytes: Some(bytes.as_ref().into()),
        }
    }

    /// All that `reader` gives, up to 1 GiB. Messages call it `name`.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self> {
        Ok(Self::from_bytes(
            name,
            read_bounded(name.as_ref(), reader, READER_LIMIT_BYTES)?,
        ))
    }

    /// A table of these headers and rows. A header may hold a unit, and an empty cell is blank.
    pub fn from_rows<Row: IntoIterator<Item: Display>>(
        headers: impl IntoIterator<Item: Display>,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        fn line(cells: impl IntoIterator<Item: Display>) -> String {
            let quoted = cells
                .into_iter()
                .map(|cell| format!("\"{}\"", cell.to_string().replace('"', "\"\"")));
            quoted.collect::<Vec<_>>().join("\t") + "\n"
        }
        let lines = std::iter::once(line(headers)).chain(rows.into_iter().map(line));
        Self::from_bytes("the table", lines.collect::<String>())
    }

    /// What messages call it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Its file, unless it is in memory.
    pub fn path(&self) -> Option<&Path> {
        self.bytes.is_none().then_some(&self.name)
    }

    /// Its text, in whatever encoding it has. More than `limit_bytes` are refused.
    pub fn text(&self, limit_bytes: u64) -> Result<String> {
        decode_text(&self.name, &self.bytes(limit_bytes)?)
    }

    /// Its bytes. More than `limit_bytes` are refused.
    pub fn bytes(&self, limit_bytes: u64) -> Result<Vec<u8>> {
        read_bounded(&self.name, self.open(limit_bytes)?, limit_bytes)
    }

    pub(crate) fn open(&self, limit_bytes: u64) -> Result<Box<dyn Read + Send>> {
        let Some(bytes) = &self.bytes else {
            return Ok(Box::new(open_bounded(&self.name, limit_bytes)?));
        };
        check_size(&self.name, bytes.len() as u64, limit_bytes)?;
        Ok(Box::new(Cursor::new(bytes.clone())))
    }
}

/// A pipe has no length to check beforehand, so the read itself is bounded.
fn read_bounded(name: &Path, reader: impl Read, limit_bytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(limit_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|source| Error::read(name, source))?;
    check_size(name, bytes.len() as u64, limit_bytes)?;
    Ok(bytes)
}

impl fmt::Debug for Input {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = if self.bytes.is_some() {
            "in memory"
        } else {
            "a file"
        };
        write!(out, "{:?} ({place})", self.name)
    }
}
