//! Where the data are, and plain rows of them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chipload_physics::{Grade, LifeConstants, Material, Simulator};

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The constants that were fitted without the series or the maker of this name.
pub(crate) type LeftOut<'a> = &'a (dyn Fn(&str) -> LifeConstants + Sync);

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// A file of another author, which is not part of the project, if it is there.
pub(crate) fn outside(name: &str) -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os("CHIPLOAD_OUTSIDE_DATA")?).join(name))
        .filter(|path| path.exists())
}

/// One row of a CSV file.
pub(crate) struct Record(HashMap<String, String>);

impl Record {
    pub(crate) fn text(&self, header: &str) -> &str {
        self.0.get(header).map_or("", String::as_str)
    }

    pub(crate) fn number(&self, header: &str) -> Option<f64> {
        self.text(header).parse().ok()
    }

    pub(crate) fn required(&self, header: &str) -> Result<f64> {
        Ok(self
            .number(header)
            .ok_or_else(|| format!("a row has no number under {header}"))?)
    }

    /// The geometric middle of a range.
    pub(crate) fn middle(&self, low: &str, high: &str) -> Option<f64> {
        Some((self.number(low)? * self.number(high)?).sqrt())
    }
}

/// The rows of a file of another author; none if it is absent.
pub(crate) fn records(name: &str) -> Result<Vec<Record>> {
    let Some(path) = outside(name) else {
        return Ok(Vec::new());
    };
    csv::Reader::from_path(path)?
        .deserialize()
        .map(|row| Ok(Record(row?)))
        .collect()
}

/// The names of a built-in material and a built-in grade.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cards {
    pub(crate) material: String,
    pub(crate) grade: String,
}

impl Cards {
    pub(crate) fn new(material: &str, grade: &str) -> Self {
        Self {
            material: material.to_owned(),
            grade: grade.to_owned(),
        }
    }

    pub(crate) fn material(&self) -> Material {
        Material::built_in(&self.material).expect("the scoreboard names only built-in materials")
    }

    pub(crate) fn simulator(&self, constants: &LifeConstants) -> Simulator {
        let grade =
            Grade::built_in(&self.grade).expect("the scoreboard names only built-in grades");
        Simulator::with_constants(self.material(), grade, constants)
    }
}
