//! Wear curves, and two ways to move a life to another wear criterion.

mod archard;
mod curve;
mod logit;

pub use archard::Archard;
pub use curve::{Crossing, WearCurve};
pub use logit::Logit;
