//! Reading results from HDF5: our own files, and plain columns that other programs wrote.

use super::packing::Packing;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rust_hdf5::{H5Dataset, H5File, Hdf5Error};

use super::{
    CHECKSUM, COLUMNS, FIRST_ROW, FLAG_MEANINGS, FORMAT, KIND, LONG_NAME, UNITS, VERSION, seal,
    slabs,
};
use crate::dataset::{DatasetError, unreadable};
use crate::{Error, Result, Schema, Storage, StoredKind, Variable, did_you_mean};

const GRADE: &str = "grade";

type Hdf5Result<T> = std::result::Result<T, Hdf5Error>;

/// An HDF5 file of results that has passed its checks.
pub struct Hdf5Reader {
    path: PathBuf,
    root: H5File,
    schema: Schema,
    sealed: bool,
}

impl Hdf5Reader {
    /// Opens a file of this `kind`, checking every byte of it.
    ///
    /// A file of another program is checked for its length only. Its columns are its largest
    /// arrays of numbers.
    pub fn open(path: &Path, kind: StoredKind) -> Result<Self> {
        seal::check_length(path)?;
        let failed = |error| unreadable(path, error);
        let root = H5File::options().no_locking().open(path).map_err(failed)?;
        let sealed = seal::is_intact(path).map_err(|source| Error::read(path, source))?;
        let attributes = root.attr_names().map_err(failed)?;
        let has = |name: &str| attributes.iter().any(|attribute| attribute == name);
        let schema = if sealed || has(CHECKSUM) && has(COLUMNS) {
            // A newer format may be sealed in another way, so it is named first.
            let format = root
                .attr(FORMAT)
                .and_then(|format| format.read_numeric_as::<u32>());
            kind.check_format(path, format.map_err(failed)?.pop().unwrap_or(0))?;
            if !sealed {
                return Err(DatasetError::Checksum {
                    path: path.to_owned(),
                }
                .into());
            }
            kind.check_name(path, &root.attr_string(KIND).map_err(failed)?)?;
            own_schema(&root, attributes).map_err(failed)?
        } else {
            let plain = plain_schema(&root)
                .ok_or_else(|| unreadable(path, "it holds no array of numbers"))?;
            // Rows that were taken out would no longer fit the axes.
            let fits = |own: &Schema| own.rows == (0..own.grid_rows());
            let edited = has(COLUMNS)
                .then(|| own_schema(&root, attributes.clone()).ok())
                .flatten()
                .filter(fits);
            let schema = edited.map_or(plain.clone(), |own| with_added_columns(own, plain));
            let has_grades = schema
                .variables
                .iter()
                .any(|variable| variable.name == GRADE);
            if !has_grades
                && root
                    .dataset(GRADE)
                    .is_ok_and(|grades| grades.total_elements() > 1)
            {
                return Err(unreadable(
                    path,
                    "it holds several grades, and does not say which rows belong to each. Save one grade to a file of its own",
                ));
            }
            schema
        };
        let path = path.to_owned();
        Ok(Self {
            path,
            root,
            schema,
            sealed,
        })
    }

    /// The file that was opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What the file holds.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Whether this program wrote it, so that its checksum has been verified.
    pub fn is_sealed(&self) -> bool {
        self.sealed
    }

    /// The place in the schema of the variable called `name`.
    pub fn find(&self, name: &str) -> Result<usize> {
        let names = self.schema.variables.iter().map(|variable| &variable.name);
        names
            .clone()
            .position(|known| known.eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let (path, advice) = (self.path.clone(), did_you_mean(name, names));
                DatasetError::UnknownColumn {
                    path,
                    name: name.to_owned(),
                    advice,
                }
                .into()
            })
    }

    /// The values of variable number `index` in some of the schema's rows; codes, if it holds names.
    pub fn column(&self, index: usize, rows: Range<u64>) -> Result<Vec<f64>> {
        if let Some(value_at) = self.schema.implied(index) {
            return Ok(rows.map(value_at).collect());
        }
        let place = |row: u64| (row - self.schema.rows.start) as usize;
        let failed = |error| unreadable(&self.path, error);
        let array = self
            .root
            .dataset(&self.schema.variables[index].name)
            .map_err(failed)?;
        let mut values = Vec::new();
        for slab in slabs(&array.shape(), place(rows.start)..place(rows.end)) {
            values.extend(read_numbers(&array, &slab.starts, &slab.counts).map_err(failed)?);
        }
        if !self.sealed {
            let Variable { name, unit, .. } = &self.schema.variables[index];
            let packing = Packing::of(&array, unit, crate::table::dimension_of_written(name))
                .map_err(|fault| unreadable(&self.path, format!("`{name}` {fault}")))?;
            values
                .iter_mut()
                .for_each(|value| *value = packing.value(*value));
        }
        Ok(values)
    }

    /// Some of the schema's rows as a block.
    pub fn block(&self, rows: Range<u64>) -> Result<Vec<f64>> {
        let width = self.schema.width();
        let mut block = vec![0.0; width * (rows.end - rows.start) as usize];
        let variables = self.schema.variables.iter().enumerate();
        let stored = variables.filter(|(_, variable)| variable.storage == Storage::PerRow);
        for (place, (index, _)) in stored.enumerate() {
            for (row, value) in block
                .chunks_exact_mut(width)
                .zip(self.column(index, rows.clone())?)
            {
                row[place] = value;
            }
        }
        Ok(block)
    }
}

/// The library converts integers to integers only, and reals to reals.
fn read_numbers(array: &H5Dataset, starts: &[usize], counts: &[usize]) -> Hdf5Result<Vec<f64>> {
    match array.read_numeric_slice_as::<f64>(starts, counts) {
        Err(Hdf5Error::TypeMismatch(_)) => {
            let integers = array.read_numeric_slice_as::<i64>(starts, counts)?;
            Ok(integers.into_iter().map(|integer| integer as f64).collect())
        }
        reals => reals,
    }
}

fn variable(name: &str, array: &H5Dataset) -> Variable {
    let text = |name| {
        array
            .attr(name)
            .and_then(|attribute| attribute.read_string())
            .unwrap_or_default()
    };
    let unit = Some(text(UNITS))
        .filter(|unit| unit != "1")
        .unwrap_or_default();
    let mut variable = Variable::numbers(name, &text(LONG_NAME), &unit, Storage::PerRow);
    variable.labels = text(FLAG_MEANINGS)
        .split_whitespace()
        .map(str::to_owned)
        .collect();
    variable
}

fn own_schema(root: &H5File, attributes: Vec<String>) -> Hdf5Result<Schema> {
    let mut schema = Schema::default();
    let mut rows = 0;
    for name in root.attr_string(COLUMNS)?.split(' ') {
        let array = root.dataset(name)?;
        let mut variable = variable(name, &array);
        let length = array.total_elements() as u64;
        if array.ndims() == 0 {
            variable.storage = Storage::Constant(array.read_raw::<f64>()?[0]);
        } else if array.attr("CLASS").is_err() {
            rows = length;
        } else if array.read_numeric_slice_as::<f64>(&[0], &[1]).is_ok() {
            variable.storage = Storage::Axis(array.read_raw()?);
        } else {
            variable.labels = array.read_strings().unwrap_or_default();
            variable.storage = Storage::Index(length);
        }
        schema.variables.push(variable);
    }
    for name in attributes {
        match name.as_str() {
            FIRST_ROW => schema.rows.start = root.attr(FIRST_ROW)?.read_numeric()?,
            KIND | FORMAT | VERSION | COLUMNS | CHECKSUM => {}
            _ => schema
                .attributes
                .extend([(name.clone(), root.attr_string(&name)?)]),
        }
    }
    schema.rows.end = schema.rows.start + rows;

    Ok(schema)
}

/// A sweep that was edited keeps its axes, and gains any other array of its size.
fn with_added_columns(mut own: Schema, plain: Schema) -> Schema {
    if own.rows.end - own.rows.start == plain.rows.end {
        let is_new = |added: &Variable| own.variables.iter().all(|known| known.name != added.name);
        let added: Vec<_> = plain.variables.into_iter().filter(is_new).collect();
        own.variables.extend(added);
    }
    own
}

fn plain_schema(root: &H5File) -> Option<Schema> {
    let elements = |shape: &[usize]| {
        shape
            .iter()
            .try_fold(1_usize, |count, &length| count.checked_mul(length))
    };
    let numeric = |name: String| {
        let array = root.dataset(&name).ok()?;
        let shape = array.shape();
        let first = read_numbers(&array, &vec![0; shape.len()], &vec![1; shape.len()]);
        (!shape.is_empty() && first.is_ok()).then_some((
            elements(&shape)?,
            shape,
            variable(&name, &array),
        ))
    };
    let mut arrays: Vec<_> = root
        .dataset_names()
        .into_iter()
        .filter_map(numeric)
        .collect();
    let (rows, shape, _) = arrays.iter().max_by_key(|(rows, ..)| *rows)?.clone();
    arrays.retain(|(_, other, _)| *other == shape);
    let variables = arrays.into_iter().map(|(.., variable)| variable).collect();
    Some(Schema::new(Default::default(), variables, 0..rows as u64))
}
