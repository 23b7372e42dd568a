//! Why a tool could not be taken from a file.

use std::fmt;
use std::path::{Path, PathBuf};

use miette::Diagnostic;

/// A fault in a tool file, or in the choice of a tool from it.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct ToolFileError {
    path: PathBuf,
    problem: Problem,
}

impl Diagnostic for ToolFileError {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        self.problem.help()
    }
}

const FORMATS: &str = "give a FreeCAD file (.fctb, .fctl), a Fusion library (.json, .tools), a LinuxCNC tool table, or a table with a diameter column";

#[derive(Clone, Debug, PartialEq, thiserror::Error, Diagnostic)]
pub(super) enum Problem {
    #[error("this is not valid JSON: {reason}")]
    #[diagnostic(help("{FORMATS}"))]
    NotJson { reason: String },

    #[error("it holds no tools")]
    #[diagnostic(help("{FORMATS}"))]
    NoTools,

    #[error("the archive is damaged: {reason}")]
    #[diagnostic(help("export the library again"))]
    Archive { reason: String },

    #[error("the archive holds {count} JSON files, where a library has one")]
    #[diagnostic(help("{FORMATS}"))]
    NotOneLibrary { count: usize },

    #[error("{count} tools could be meant:{list}")]
    #[diagnostic(help(
        "choose one by number or name with ‹pick›, which is also a key of [tool]; `chipload tools FILE` lists them all"
    ))]
    PickOne { count: usize, list: String },

    #[error("it has no tool `{pick}`")]
    #[diagnostic(help("{advice} (`chipload tools FILE` lists them all)"))]
    NoSuchTool { pick: String, advice: String },

    #[error("`{name}` cannot be used: {fault}")]
    #[diagnostic(help(
        "pick another tool, mend the file, or describe the tool under [tool] instead"
    ))]
    Unusable { name: String, fault: Box<Problem> },

    #[error("a {kind} is not a flat, bull-nose or ball end mill, nor a face mill")]
    NotAMill { kind: String },

    #[error("its {key} is {value}, which is not a possible {what}")]
    BadValue {
        key: &'static str,
        value: String,
        what: &'static str,
    },

    #[error("its {what} is not stated")]
    Missing { what: &'static str },

    #[error("its corner radius of {radius_mm} mm is over half its diameter of {diameter_mm} mm")]
    CornerTooLarge { radius_mm: f64, diameter_mm: f64 },

    #[error("its file `{file}` cannot be read beside the library, nor in the folder Bit")]
    NoBit { file: String },

    #[error("{reason}")]
    BadRow { reason: String },

    #[error("ambiguous: `{header}` states no unit, and its values look like inches")]
    #[diagnostic(help("add (in) or (mm) to that header"))]
    NoUnit { header: String },

    #[error("no column of this table is known to hold the diameter")]
    #[diagnostic(help("head that column `diameter (mm)` or `diameter (in)`"))]
    NoDiameters,
}

impl Problem {
    pub(super) fn in_file(self, path: &Path) -> crate::Error {
        crate::Error::ToolFile(Box::new(ToolFileError {
            path: path.to_owned(),
            problem: self,
        }))
    }
}
