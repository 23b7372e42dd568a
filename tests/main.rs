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
mod library;
mod main_job;
mod release;
mod reports;
mod searches;
mod support;
mod surrogate;
mod sweeps;
mod sweeps_interrupted;
mod wear;
