//! Charts and the self-contained HTML report of chipload.
//!
//! This crate knows only numbers and text, and opens no file.
//!
//! ```
//! use chipload_report::{Axis, Chart, Report, Series};
//!
//! let chart = Chart::new("Tool life", Axis::log("speed", "m/min"), Axis::log("life", "min"))
//!     .with(Series::points("tests", [(200.0, 31.0), (300.0, 8.5)]));
//! let mut page = Report::new("Tool life", "C45");
//! page.answer("Life", "31 min", "at 200 m/min").chart(chart);
//! assert!(page.html().contains("<svg"));
//! assert_eq!(page.svgs()[0].0, "tool-life");
//! ```

mod axis;
mod chart;
mod contour;
mod draw;
mod labels;
mod report;
mod svg;

pub use axis::{Axis, round_levels};
pub use chart::{Chart, Series};
pub use contour::Surface;
pub use report::Report;

/// A point as (x, y): in the data's units, or in pixels once it has been placed.
type Point = (f64, f64);
