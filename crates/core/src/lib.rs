//! What the crates of chipload share.
//!
//! Programs should depend on the `chipload` crate. The hidden modules are public only so that the
//! other crates can use them, and may change in any release.

#[doc(hidden)]
pub mod algebra;
mod code;
mod diagnostic;
#[doc(hidden)]
pub mod document;
#[doc(hidden)]
pub mod number;
mod spelling;
#[doc(hidden)]
pub mod units;

pub use code::{Code, Severity};
pub use diagnostic::Diagnostic;
#[doc(hidden)]
pub use diagnostic::{add_new, messages};
pub use spelling::Spelling;
