//! End-to-end tests of the binary.

mod accuracy;
mod calibration;
mod cluster;
mod command_line;
mod cut;
mod decisions;
mod docs;
mod doubts;
mod economics;
mod fit;
mod main_job;
mod release;
mod reports;
mod support;
mod surrogate;
mod sweeps;
mod sweeps_interrupted;
mod wear;
