//! Answers as text for people. The terminal and the HTML report both show it.

pub(crate) mod calibrate;
pub(crate) mod compare;
pub(crate) mod conversion;
pub(crate) mod cost;
pub(crate) mod cut;
pub(crate) mod decision;
pub(crate) mod fit;
pub(crate) mod forecast;
pub(crate) mod listings;
pub(crate) mod lobes;
pub(crate) mod optimize;
pub(crate) mod orthogonal;
pub(crate) mod page;
pub(crate) mod phrases;
pub(crate) mod plan;
pub(crate) mod predict;
pub(crate) mod program;
pub(crate) mod real_tests;
pub(crate) mod recommend;
pub(crate) mod run;
pub(crate) mod series;
pub(crate) mod surrogate;
pub(crate) mod sweep;
pub(crate) mod validate;
pub(crate) mod wear;
