//! Sweeps, calibration, test planning and the whole chipload pipeline.
