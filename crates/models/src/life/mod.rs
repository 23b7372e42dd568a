//! Tool-life equations and their fits.

mod assess;
mod bounded_step;
mod bounds;
mod caution;
mod colding;
mod fit;
mod law;
mod model;
mod outcome;
mod review;
mod small;
mod solver;
mod statistics;
mod subsets;

pub use assess::{Ranking, fit_life_model, rank_life_models};
pub use bounds::{ActiveBound, Bounds, ConstantRanges};
pub use caution::{Caution, Flaw};
pub use colding::Colding;
pub use fit::{FitOptions, LawFit, fit_law};
pub use law::{Coromant, Law, LawKind, Taylor};
pub use model::{FittedRange, LifeModel, LifeTest};
pub use outcome::{FitPoint, LifeFit};
pub use solver::Objective;
pub use statistics::ConstantEstimate;
pub use subsets::{MOST_SUBSETS, SubsetScore, SubsetStudy, study_subsets};
