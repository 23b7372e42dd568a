//! End-to-end tests of the binary.

mod cluster;
mod command_line;
mod support;
mod sweeps;
mod sweeps_interrupted;
