//! NC programs, the stock, and where the tool meets it. This crate knows no physics.
//!
//! [`Program::read`] turns text into moves, [`machine`] runs them through a [`Blank`] and gives the
//! engagement along the path, and [`with_feeds`] writes the text again with other feeds.
//! All lengths are in mm, in the coordinates of the program.

mod compensation;
mod contact;
mod cutter;
mod machining;
mod path;
mod program;
mod read;
mod rewrite;
mod stock;

pub use contact::{Patch, Side};
pub use cutter::Cutter;
pub use machining::{Entry, Machined, Sample, TooLarge, Tooling, machine};
pub use path::{Path, Point};
pub use program::{Coolant, Doubt, Motion, Move, Program, ProgramTool, Spindle};
pub use read::{MOST_BYTES, ReadError};
pub use rewrite::{FeedChange, with_feeds};
pub use stock::Blank;
