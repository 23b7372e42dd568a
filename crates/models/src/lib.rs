//! Tool-life models, wear curves and polynomial surrogates.
//!
//! Nothing here opens a file or prints. Speeds are in m/min, lengths in mm and lives in minutes.

mod chip;
mod error;
mod least_squares;
mod life;
mod names;
mod qr;
mod reservoir;
mod span;
mod surrogate;
mod tie;
mod wear;

pub use chip::{Chip, Edge, MillingCut, TimeBasis};
pub use error::{ModelError, Result};
pub use life::{
    ActiveBound, Bounds, Caution, Colding, ConstantEstimate, ConstantRanges, Coromant, FitOptions,
    FitPoint, FittedRange, Flaw, Law, LawFit, LawKind, LifeFit, LifeModel, LifeTest, MOST_SUBSETS,
    Objective, Ranking, SubsetScore, SubsetStudy, Taylor, fit_law, fit_life_model,
    rank_life_models, study_subsets,
};
pub use reservoir::Reservoir;
pub use span::{Extrapolation, Span};
pub use surrogate::{
    Engagement, Errors, Form, Scale, Solver, Surrogate, SurrogateFit, SurrogateOptions, Term,
    Variable, fit_surrogates,
};
pub use wear::{Archard, Crossing, Logit, WearCurve, WearShape};
