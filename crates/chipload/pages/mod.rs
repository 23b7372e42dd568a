//! The HTML report of each command: its answer and its charts, then the tables that it prints.

mod assemble;
pub(crate) mod calibrate;
pub(crate) mod compare;
pub(crate) mod cost;
pub(crate) mod cut;
pub(crate) mod fit;
pub(crate) mod forecast;
pub(crate) mod map;
pub(crate) mod optimize;
mod parts;
pub(crate) mod run;
pub(crate) mod wear;

pub(crate) use assemble::assemble;
pub(crate) use parts::Units;
pub(crate) mod lobes;
pub(crate) mod program;
