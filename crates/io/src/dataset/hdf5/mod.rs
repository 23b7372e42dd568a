//! HDF5, laid out as netCDF-4 expects it. No other module knows the library.

mod packing;
mod read;
mod seal;
mod write;

use std::ops::Range;

pub use read::Hdf5Reader;
pub use seal::is_hdf5;
pub(super) use seal::{is_damaged, is_intact};
pub use write::Hdf5Writer;

/// Attributes of the root group that describe the file itself, not its inputs.
const KIND: &str = "kind";
const FORMAT: &str = "format";
const VERSION: &str = "version";
const COLUMNS: &str = "columns";
const CHECKSUM: &str = "checksum";
/// In a shard, the one dimension of the per-row variables: the numbers of its rows in the grid.
const ROW: &str = "row";
const FIRST_ROW: &str = "first_row";

/// Attributes of a variable, as the CF conventions name them.
const UNITS: &str = "units";
const LONG_NAME: &str = "long_name";
const FLAG_MEANINGS: &str = "flag_meanings";

/// A box within an array, and the part of a run of elements that it covers.
#[derive(Debug, PartialEq)]
struct Slab {
    starts: Vec<usize>,
    counts: Vec<usize>,
    within_run: Range<usize>,
}

/// The few boxes that make up a `run` of consecutive elements of an array of this `shape`.
fn slabs(shape: &[usize], run: Range<usize>) -> Vec<Slab> {
    let strides: Vec<usize> = (0..shape.len())
        .map(|axis| shape[axis + 1..].iter().product())
        .collect();
    let mut slabs = Vec::new();
    let mut at = run.start;
    while at < run.end {
        let left = run.end - at;
        let fits = |&stride: &usize| at.is_multiple_of(stride) && stride <= left;
        let axis = strides.iter().position(fits).expect("the last stride is 1");
        let starts: Vec<usize> = strides
            .iter()
            .zip(shape)
            .map(|(stride, length)| at / stride % length)
            .collect();
        let mut counts = shape.to_vec();
        counts[..axis].fill(1);
        counts[axis] = (left / strides[axis]).min(shape[axis] - starts[axis]);
        let end = at + counts[axis] * strides[axis];
        let within_run = at - run.start..end - run.start;
        slabs.push(Slab {
            starts,
            counts,
            within_run,
        });
        at = end;
    }
    slabs
}
