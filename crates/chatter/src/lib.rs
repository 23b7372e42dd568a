//! The stability of milling against regenerative chatter. It knows no cards and opens no file.
//!
//! Programs should depend on the `chipload` crate. All here but [`Mode`] is public only so that the
//! other crates can use it, and may change in any release.

mod curves;
mod cutter;
mod doubt;
mod fit;
mod limit;
mod mode;
mod monodromy;
mod spectrum;

#[doc(hidden)]
pub use curves::Curves;
#[doc(hidden)]
pub use cutter::Cutter;
#[doc(hidden)]
pub use doubt::{Belief, Depths, Trial};
#[doc(hidden)]
pub use fit::{Peak, fit_modes, highest_peak, misfit};
#[doc(hidden)]
pub use limit::{DEEPEST_MM, System};
pub use mode::Mode;
#[doc(hidden)]
pub use mode::receptance_m_n;
#[doc(hidden)]
pub use num_complex::Complex64;
