//! `[roughness]`: how Ra follows from the cutting data.

use std::path::PathBuf;

use super::Bounds;
use super::choices::choose;
use super::section::Section;
use crate::{Dimension, Result};

/// The `[roughness]` of a job.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Roughness {
    /// The feed marks of a perfect tool.
    Kinematic,
    /// `Ra [µm] = coefficient·vc^a·fz^b·ap^c·ae^d`, in m/min and mm.
    #[non_exhaustive]
    Law {
        /// The factor in front.
        coefficient: f64,
        /// Those of vc, fz, ap and ae.
        exponents: [f64; 4],
    },
    /// Such a law, to be fitted to this table of measurements.
    Table(PathBuf),
}

impl Roughness {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let model = section.entry(&["model"])?;
        let table = section.entry(&["table"])?;
        let coefficient = section.entry(&["coefficient"])?;
        let mut exponents = [None; 4];
        for (exponent, key) in
            exponents
                .iter_mut()
                .zip(["vc_exponent", "fz_exponent", "ap_exponent", "ae_exponent"])
        {
            *exponent = section.number(key, Dimension::Number, Bounds::between(-5.0, 5.0))?;
        }
        let has_law = coefficient.is_some() || exponents.iter().any(Option::is_some);
        match (model, table) {
            (Some(entry), Some(_)) => Err(entry.conflict("table")),
            (Some(entry), _) | (_, Some(entry)) if has_law => Err(entry.conflict("coefficient")),
            (Some(model), None) => choose(&model.text()?, &[((), &["kinematic"])])
                .map(|()| Self::Kinematic)
                .map_err(|_| model.expected("\"kinematic\" (a power law needs no `model`)")),
            (None, Some(table)) => Ok(Self::Table(table.path()?)),
            (None, None) => {
                let coefficient = section
                    .require("coefficient", coefficient)?
                    .number(Dimension::Number, Bounds::POSITIVE)?;
                section.require("fz_exponent", exponents[1])?;
                Ok(Self::Law {
                    coefficient,
                    exponents: exponents.map(Option::unwrap_or_default),
                })
            }
        }
    }
}
