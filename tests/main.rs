//! End-to-end tests of the binary.

mod cluster;
mod command_line;
mod decisions;
mod economics;
mod support;
mod sweeps;
mod sweeps_interrupted;
