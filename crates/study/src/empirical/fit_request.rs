//! What to fit to a table of tests.

use chipload_io::TableOptions;
use chipload_models::{FitOptions, TimeBasis};

use super::Selection;
use super::subsets::SubsetRequest;

/// What to fit to a file of tests.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitRequest {
    /// The equation, the objective and the bounds. The time basis and the criterion come from the data.
    pub options: FitOptions,
    /// Fits every model and takes the best, whatever `options` names.
    pub rank_all: bool,
    /// How to read a table.
    pub table: TableOptions,
    /// Which rows to use.
    pub selection: Selection,
    /// The labels of tests to leave out.
    pub exclude: Vec<String>,
    /// The clock of the table's life column; machine time if `None`.
    pub stated_basis: Option<TimeBasis>,
    /// The clock to convert the lives to before fitting.
    pub fitted_basis: Option<TimeBasis>,
    /// The subset study to make as well.
    pub subsets: Option<SubsetRequest>,
    /// Seeds every random choice.
    pub seed: u64,
}
