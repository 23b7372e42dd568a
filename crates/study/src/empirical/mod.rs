//! Models from data: tables of tests, wear readings and sweeps go in, and saved models come out.

mod condition_columns;
mod conditions;
mod coverage;
mod error;
mod fit;
mod fit_request;
mod life_measure;
mod lives;
mod origin;
mod predict;
mod predict_surrogate;
mod saved;
mod selection;
mod source;
mod subsets;
mod surrogate;
mod wear;
mod wear_lives;
mod wear_table;

pub(crate) use condition_columns::ConditionColumns;
pub use conditions::Conditions;
pub use error::DataError;
pub use fit::{FitReport, FittedTest, RankedModel, UnfinishedTest, fit_file, fit_input};
pub use fit_request::FitRequest;
pub(crate) use lives::{LifeColumns, MeasuredLife};
pub use origin::holds_measurements;
pub(crate) use origin::{SOURCE_COLUMN, has_virtual_rows, source_label};
pub use predict::{Prediction, Question};
pub use saved::{ModelBody, SavedModel};
pub use selection::Selection;
pub(crate) use source::scan_sweep;
pub use subsets::{ErrorSpread, Subset, SubsetReport, SubsetRequest};
pub use surrogate::{SurrogateReport, SurrogateRequest, surrogate_of, surrogate_of_file};
pub use wear::{CriterionFit, Reading, WearLife, WearReport, WearRequest};
pub use wear_table::WearOptions;
pub(crate) use wear_table::{WearTest, read_wear_tests};
