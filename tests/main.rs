//! End-to-end tests of the binary.

mod cluster;
mod command_line;
mod decisions;
mod economics;
mod fit;
mod reports;
mod support;
mod surrogate;
mod sweeps;
mod sweeps_interrupted;
mod wear;
