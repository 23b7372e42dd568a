//! End-to-end tests of the binary.

mod accuracy;
mod calibration;
mod cluster;
mod command_line;
mod cut;
mod decisions;
mod docs;

mod diagnostics;
mod economics;
mod fit;
mod fitted_range;
mod hardness;
mod library;
mod limits;
mod main_job;
mod notation;
mod recommend;
mod release;
mod reports;
mod searches;
mod shop_records;
mod support;
mod surrogate;
mod sweeps;
mod sweeps_interrupted;
mod wear;
