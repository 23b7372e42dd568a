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
mod wear;

pub use chip::{Chip, Edge, MillingCut, TimeBasis};
pub use error::{ModelError, Result};
pub use least_squares::{Solution, levenberg_marquardt, linear_least_squares};
pub use life::*;
pub use reservoir::Reservoir;
pub use span::{Extrapolation, Span};
pub use surrogate::*;
pub use wear::{Archard, Crossing, Logit, WearCurve, WearShape};
