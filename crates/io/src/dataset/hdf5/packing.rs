//! How another program has stored the numbers of an array, by the CF conventions.

use rust_hdf5::H5Dataset;

use crate::{Dimension, Unit};

/// value = stored·scale_factor + add_offset, in `units`. Some stored numbers mean that there is no value.
pub(super) struct Packing {
    scale: f64,
    offset: f64,
    missing: Vec<f64>,
    valid: [f64; 2],
    unit: Option<Unit>,
}

impl Packing {
    /// `dimension` is that of the array's name, if that is known. Its values are then made metric.
    pub(super) fn of(
        array: &H5Dataset,
        units: &str,
        dimension: Option<Dimension>,
    ) -> Result<Self, String> {
        let numbers = |name: &str| -> Result<Vec<f64>, String> {
            let Ok(attribute) = array.attr(name) else {
                return Ok(Vec::new());
            };
            let whole = || {
                attribute
                    .read_numeric_as::<i64>()
                    .map(|values| values.into_iter().map(|value| value as f64).collect())
            };
            attribute
                .read_numeric_as::<f64>()
                .or_else(|_| whole())
                .map_err(|_| format!("has a {name} that is no number"))
        };
        let first = |name, default: f64| {
            numbers(name).map(|values| values.first().copied().unwrap_or(default))
        };
        let unit = dimension
            .filter(|_| !units.is_empty())
            .map(|dimension| dimension.parse_unit(units));
        Ok(Self {
            scale: first("scale_factor", 1.0)?,
            offset: first("add_offset", 0.0)?,
            missing: [numbers("_FillValue")?, numbers("missing_value")?].concat(),
            valid: match numbers("valid_range")?[..] {
                [low, high] => [low, high],
                _ => [first("valid_min", f64::MIN)?, first("valid_max", f64::MAX)?],
            },
            unit: unit
                .transpose()
                .map_err(|error| format!("has units that do not fit: {error}"))?,
        })
    }

    pub(super) fn value(&self, stored: f64) -> f64 {
        if self.missing.contains(&stored) || !(self.valid[0]..=self.valid[1]).contains(&stored) {
            return f64::NAN;
        }
        let value = stored * self.scale + self.offset;
        self.unit.map_or(value, |unit| unit.to_metric(value))
    }
}
