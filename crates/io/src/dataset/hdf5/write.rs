//! Writing results as HDF5.

use std::io;
use std::ops::Range;

use rust_hdf5::{H5Dataset, H5File, H5Type, Hdf5Error, VarLenUnicode};

use super::{
    CHECKSUM, COLUMNS, FIRST_ROW, FLAG_MEANINGS, FORMAT, KIND, LONG_NAME, ROW, UNITS, VERSION,
    seal, slabs,
};
use crate::{Error, PendingFile, Result, Schema, Storage, StoredKind, Variable};

type Hdf5Result<T = ()> = std::result::Result<T, Hdf5Error>;

/// Writes results as HDF5, block by block. The bytes do not depend on the sizes of the blocks.
///
/// A whole grid has one dimension for each axis. Part of one has the single dimension `row`.
pub struct Hdf5Writer {
    arrays: Arrays,
    // After `arrays`, so that the library has closed the file before it is removed.
    file: PendingFile,
}

struct Arrays {
    /// Each per-row variable, and whether it holds codes.
    per_row: Vec<(H5Dataset, bool)>,
    root: H5File,
    shape: Vec<usize>,
    written_rows: usize,
}

impl Hdf5Writer {
    /// Lays out `file`.
    pub fn new(file: PendingFile, kind: StoredKind, schema: &Schema) -> Result<Self> {
        // Nobody else knows the temporary name, and many cluster file systems have no locks.
        let root = H5File::options().no_locking().create(file.temporary_path());
        let arrays = root.and_then(|root| Arrays::lay_out(root, kind, schema));
        let arrays = arrays.map_err(|error| failure(&file, error))?;
        Ok(Self { arrays, file })
    }

    /// Adds the next rows.
    pub fn append(&mut self, block: &[f64]) -> Result<()> {
        self.arrays
            .append(block)
            .map_err(|error| failure(&self.file, error))
    }

    /// The file, closed, sealed and ready to commit.
    pub fn finish(self) -> Result<PendingFile> {
        let Self { arrays, file } = self;
        let closed = arrays.root.close_no_sync();
        let sealed = closed.and_then(|()| Ok(seal::seal(file.temporary_path())?));
        sealed.map_err(|error| failure(&file, error))?;
        Ok(file)
    }
}

fn failure(file: &PendingFile, error: Hdf5Error) -> Error {
    let source = match error {
        Hdf5Error::Io(source) => source,
        other => io::Error::other(other.to_string()),
    };
    Error::write(file.path(), source)
}

impl Arrays {
    fn lay_out(root: H5File, kind: StoredKind, schema: &Schema) -> Hdf5Result<Self> {
        let names: Vec<&str> = schema
            .variables
            .iter()
            .map(|variable| &*variable.name)
            .collect();
        root.set_attr_string(KIND, kind.name)?;
        root.set_attr_numeric(FORMAT, &kind.format)?;
        root.set_attr_string(VERSION, crate::VERSION)?;
        root.set_attr_string(COLUMNS, &names.join(" "))?;
        root.set_attr_string(
            CHECKSUM,
            "the last 4 bytes are the CRC-32 of all but the last 16",
        )?;
        for (name, text) in &schema.attributes {
            root.set_attr_string(name, text)?;
        }

        let mut dimensions = Vec::new();
        for variable in &schema.variables {
            let Some(array) = write_implied(&root, variable)? else {
                continue;
            };
            describe(&array, variable)?;
            if let Some(length) = variable.axis_length() {
                array.set_scale(Some(&variable.name))?;
                dimensions.push((array, length as usize));
            }
        }
        if schema.rows != (0..schema.grid_rows()) {
            root.set_attr_numeric(FIRST_ROW, &schema.rows.start)?;
            let rows = write_index(&root, ROW, schema.rows.clone())?;
            rows.set_scale(Some(ROW))?;
            dimensions = vec![(rows, (schema.rows.end - schema.rows.start) as usize)];
        }

        let shape: Vec<usize> = dimensions.iter().map(|(_, length)| *length).collect();
        let mut per_row = Vec::new();
        for variable in schema.per_row() {
            let array = create_per_row(&root, variable, &shape)?;
            for (axis, (scale, _)) in dimensions.iter().enumerate() {
                array.attach_scale(axis, scale)?;
            }
            per_row.push((array, !variable.labels.is_empty()));
        }
        Ok(Self {
            per_row,
            root,
            shape,
            written_rows: 0,
        })
    }

    fn append(&mut self, block: &[f64]) -> Hdf5Result {
        let width = self.per_row.len();
        let run = self.written_rows..self.written_rows + block.len() / width;
        self.written_rows = run.end;
        let slabs = slabs(&self.shape, run);
        for (index, (array, holds_codes)) in self.per_row.iter().enumerate() {
            let column = block.chunks_exact(width).map(|row| row[index]);
            if *holds_codes {
                write_slabs(array, &slabs, column.map(|code| code as u8).collect())?;
            } else {
                write_slabs(array, &slabs, column.collect())?;
            }
        }
        Ok(())
    }
}

fn write_slabs<T: H5Type>(array: &H5Dataset, slabs: &[super::Slab], run: Vec<T>) -> Hdf5Result {
    slabs.iter().try_for_each(|slab| {
        array.write_slice(&slab.starts, &slab.counts, &run[slab.within_run.clone()])
    })
}

/// Writes an axis or a constant; nothing for a per-row variable.
fn write_implied(root: &H5File, variable: &Variable) -> Hdf5Result<Option<H5Dataset>> {
    let name = &variable.name;
    let numbers = |shape: &[usize], values: &[f64]| {
        let array = root.new_dataset::<f64>().shape(shape).create(name)?;
        array.write_raw(values).map(|()| array)
    };
    let labels: Vec<&str> = variable.labels.iter().map(String::as_str).collect();
    match &variable.storage {
        Storage::PerRow => return Ok(None),
        Storage::Constant(value) => numbers(&[], &[*value]),
        Storage::Axis(levels) => numbers(&[levels.len()], levels),
        Storage::Index(length) if labels.is_empty() => write_index(root, name, 0..*length),
        Storage::Index(_) => root.write_vlen_strings(name, &labels),
    }
    .map(Some)
}

fn write_index(root: &H5File, name: &str, numbers: Range<u64>) -> Hdf5Result<H5Dataset> {
    const PIECE: usize = 1 << 16;
    let length = (numbers.end - numbers.start) as usize;
    let array = root.new_dataset::<u64>().shape([length]).create(name)?;
    for start in (0..length).step_by(PIECE) {
        let piece: Vec<u64> = numbers.clone().skip(start).take(PIECE).collect();
        array.write_slice(&[start], &[piece.len()], &piece)?;
    }
    Ok(array)
}

fn create_per_row(root: &H5File, variable: &Variable, shape: &[usize]) -> Hdf5Result<H5Dataset> {
    let array;
    if variable.labels.is_empty() {
        array = root
            .new_dataset::<f64>()
            .shape(shape)
            .create(&variable.name)?;
    } else {
        array = root
            .new_dataset::<u8>()
            .shape(shape)
            .create(&variable.name)?;
        let codes: Vec<u8> = (0..=u8::MAX).take(variable.labels.len()).collect();
        let flag_values = array
            .new_attr::<u8>()
            .shape([codes.len()])
            .create("flag_values")?;
        flag_values.write_array(&codes)?;
        set_text(&array, FLAG_MEANINGS, &variable.labels.join(" "))?;
    }
    describe(&array, variable)?;
    Ok(array)
}

fn describe(array: &H5Dataset, variable: &Variable) -> Hdf5Result {
    set_text(array, LONG_NAME, &variable.description)?;
    set_text(
        array,
        UNITS,
        if variable.unit.is_empty() {
            "1"
        } else {
            &variable.unit
        },
    )
}

fn set_text(array: &H5Dataset, name: &str, text: &str) -> Hdf5Result {
    array
        .new_attr::<VarLenUnicode>()
        .shape(())
        .create(name)?
        .write_string(text)
}
