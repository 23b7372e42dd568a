//! Sweeps, calibration, test planning and the whole chipload pipeline.

mod calibration;
mod chip;
mod cut;
mod decision;
mod empirical;
mod error;
mod pipeline;
mod plan;
mod series;
mod setup;
mod slurm;
mod sweep;

pub use calibration::{
    CalibrationError, CalibrationReport, HeldOutErrors, LifeEstimate, QuantityError,
    RealTestOptions, RealTests, TestedLife, TestedLoad, ValidationReport,
};
pub use cut::{CurvePoint, CutReport, WearState, wear_curve};
pub use decision::*;
pub use empirical::*;
pub use error::{Error, ErrorKind, Result};
pub use pipeline::{GradeStudy, NoGrid, Study};
pub use plan::{Plan, PlanError, PlanRequest, PlannedTest, Purpose};
pub use series::{Series, SeriesRequest, SeriesTooLong, VirtualTest};
pub use setup::{
    DefaultUsed, DefaultValue, Setup, SetupError, card_text, load_grade, load_material,
};
pub use slurm::{SlurmError, Submission, SubmissionState};
pub use sweep::{
    Shard, Sweep, SweepError, SweepEstimate, SweepFile, SweepOptions, SweepSummary, merge,
};
