//! A physics-based milling simulator: tool life, torque and the best cutting data.
//!
//! The functions here are named as the commands are. They take values and return values.
//!
//! ```
//! use chipload::{Input, Objective, WithValues};
//!
//! let job = chipload::job(
//!     "material = 'C45'
//!      tool = { diameter = 10, teeth = 4 }
//!      cut = { ap = 6, ae = 2.5 }
//!      search = { vc = [80, 300], fz = [0.03, 0.07] }
//!      limits = { life_min = 45 }",
//! )?;
//! let rows = [[120.0, 0.04, 95.0], [180.0, 0.07, 24.0], [240.0, 0.04, 14.0]];
//! let calibration = chipload::calibrate(&job, &Input::from_rows(["vc", "fz", "life"], rows))?;
//! let answer = chipload::optimize(&job.with_calibration(&calibration), Objective::Time)?;
//! assert!((120.0..180.0).contains(&answer.best()?.point.cut.vc_m_min));
//! # Ok::<(), chipload::Error>(())
//! ```
//!
//! Every result is an [`Answer`]: it has typed [`Diagnostic`]s, gives its own text and JSON, and can
//! be sent to another thread. All numbers are metric, and their names carry the unit. The modules
//! hold the types of each subject, and what only some programs need.

// The command line names this crate as any other program would.
#[cfg(feature = "cli")]
extern crate self as chipload;

mod answer;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[path = "../cli/mod.rs"]
pub mod cli;
mod commands;
mod files;
mod listings;
mod overrides;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod page;
mod pages;
mod submission;
mod template;
mod text;

pub use answer::{Answer, Charted, Style};
pub use chipload_core::{Code, Diagnostic, Severity, Spelling};
pub use chipload_decide::Objective;
pub use chipload_io::{Input, Job};
pub use chipload_study::{
    CutReport, Error, ErrorKind, Result, forecast, surrogate_of as surrogate,
};
pub use commands::{
    OrthogonalReport, calibrate, calibrate_with, card, compare, cost, cut, fit, job, lobes,
    materials, optimize, orthogonal, predict, program, recommend, recommend_for_library, series,
    sweep, tools, wear,
};
pub use files::{RunOptions, reference_job, run};
pub use listings::{CardList, CardText, ToolList};
pub use overrides::WithValues;
pub use template::init;

/// The parts of a job, and settings to lay over one.
pub mod job {
    pub use crate::overrides::Overrides;
    pub use chipload_io::{
        Axis, Bounds, Coolant, Cost, CutSection, Direction, DriveLimits, Forecast, ForecastJob,
        Grid, LifeBound, LifeSection, LifeTime, Limits, Machine, MachineClass, Operation,
        Parameter, Parameters, Part, Roughness, Sampling, Search, Shape, Slurm, SpeedAt, ToolKind,
        ToolSection, ValueError, did_you_mean,
    };
    pub use chipload_io::{Compensation, LibraryTool, NumberedTool, Stock, ToolLibrary};
    pub use chipload_study::{DefaultUsed, DefaultValue, Setup};
}

/// Values with units.
pub mod units {
    pub use chipload_io::{DecimalMark, Dimension, Unit, UnitError, UnitSystem};
}

/// Tables as people save them.
pub mod table {
    pub use chipload_io::{
        Blanks, Column, ColumnChoice, Field, Row, Table, TableOptions, UnitChoice,
    };
}

/// The simulator itself, for programs that evaluate many points of their own.
pub mod physics {
    pub use chipload_physics::{
        Catalogue, Caution, ChipZone, Coolant, Cut, Direction, Failure, ForceSample, Grade, Loads,
        MODEL_REVISION, Material, MaterialClass, OperatingPoint, OrthogonalCut, Performance,
        Revolution, Simulator, SpeedAt, Status, Tool, ToolKind,
    };
    pub use chipload_study::{CurvePoint, WearState, load_grade, load_material, wear_curve};
}

/// Real tests: planning them, calibrating on them, and comparing the simulator with them.
pub mod calibration {
    pub use chipload_physics::Sensitivity;
    pub use chipload_study::{
        BaselineComparison, CalibrationReport, HeldOutErrors, LifeEstimate, Plan, PlanError,
        PlanRequest, PlannedTest, Purpose, QuantityError, RealTestOptions, RealTests, Series,
        SeriesRequest, TestedLife, TestedLoad, Trace, TraceChannel, ValidationReport, VirtualTest,
    };
}

/// Models fitted to data: tool-life equations, wear curves and polynomial surrogates.
pub mod models {
    pub use crate::commands::conditions;
    pub use chipload_models::{
        Archard, Bounds, FitOptions, Form, Law, LawKind, LifeFit, LifeModel, Logit, ModelError,
        Objective, Scale, Solver, Surrogate, TimeBasis, WearShape,
    };
    pub use chipload_study::{
        Conditions, CriterionFit, FitReport, FitRequest, FittedTest, ModelBody, Prediction,
        Question, RankedModel, SavedModel, Selection, SubsetReport, SubsetRequest, SurrogateReport,
        SurrogateRequest, UnfinishedTest, WearLife, WearOptions, WearReport, WearRequest,
    };
}

/// The best cutting data, the cost of a part, and the choice of a tool.
pub mod decision {
    pub use chipload_decide::{
        Assessment, Binding, Check, CuttingData, Limit, Miss, PartCost, Search, Variable,
    };
    pub use chipload_study::{
        Basis, BestCuttingData, Contender, Decision, GradeStudy, JobForecast, LifeSource,
        LoadForecast, NextTest, NoFeasiblePoint, Optimization, Outcome, PartCosts, ProductiveTest,
        RecommendRequest, Recommendation, RoughnessSource, Strategy, StrategyAnswer, Study,
        SurrogateCheck, TestFront, ToolComparison, ToolTable, ToolTableRow, test_front,
    };
}

/// Stability against chatter.
pub mod chatter {
    pub use chipload_io::{Dynamics, ResponseUnit, Vibration};
    pub use chipload_study::{
        ChatterTest, LobeLimit, LobeOptimum, LobesReport, LobesRequest, Mode, NextCut, RoughDepth,
        TapTest,
    };
}

/// NC programs.
pub mod program {
    pub use chipload_study::{
        OperationUse, ProgramReport, ProgramRequest, Rewritten, SpeedAdvice, ToolUse, TracePoint,
        Work, WorstLine,
    };
}

/// Sweeps in memory, in files and on a cluster.
pub mod sweep {
    pub use crate::submission::SubmissionReport;
    pub use chipload_study::{
        PointArrays, Shard, Submission, SubmissionState, Sweep, SweepArrays, SweepEstimate,
        SweepFile, SweepOptions, SweepSummary, merge, merge_over,
    };
    pub use ndarray;
}

/// Writing results to files, whole or not at all. Every output goes through the guard of [`output::Outputs`].
pub mod output {
    pub use crate::files::write_report;
    pub use chipload_io::{Claim, Error as FileError, OutputKind, Outputs};
    pub use chipload_report::Report;
}
