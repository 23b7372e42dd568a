//! Sweeps, calibration, test planning and the whole chipload pipeline.

mod calibration;
mod chatter;
mod chip;
mod cut;
mod decision;
mod empirical;
mod error;
mod pipeline;
mod plan;
mod program;
mod ranges;
mod series;
mod setup;
mod slurm;
mod sweep;
mod warned;

pub use calibration::{
    BaselineComparison, CalibrationError, CalibrationReport, HeldOutErrors, LifeEstimate,
    QuantityError, RealTestOptions, RealTests, TestedLife, TestedLoad, Trace, TraceChannel,
    ValidationReport,
};
pub use chatter::{
    ChatterError, ChatterTest, LobeLimit, LobeOptimum, LobesReport, LobesRequest, NextCut,
    RoughDepth, TapTest,
};
pub use chipload_chatter::Mode;
pub use cut::{CurvePoint, CutReport, WearState, wear_curve};
pub use decision::{
    Basis, BestCuttingData, Contender, Decision, DecisionError, JobForecast, LifeSource,
    LoadForecast, NextTest, NoFeasiblePoint, Optimization, Outcome, PartCosts, ProductiveTest,
    RecommendRequest, Recommendation, RoughnessSource, Strategy, StrategyAnswer, SurrogateCheck,
    TestFront, ToolComparison, ToolTable, ToolTableRow, best_of_grades, compare_tools, forecast,
    test_front,
};
pub(crate) use empirical::{ConditionColumns, LifeColumns, MeasuredLife, read_wear_tests};
pub use empirical::{
    Conditions, CriterionFit, DataError, ErrorSpread, FitReport, FitRequest, FittedTest, ModelBody,
    Prediction, Question, RankedModel, Reading, SavedModel, Selection, Subset, SubsetReport,
    SubsetRequest, SurrogateReport, SurrogateRequest, UnfinishedTest, WearLife, WearOptions,
    WearReport, WearRequest, fit_file, fit_input, holds_measurements, surrogate_of,
    surrogate_of_file,
};
pub use error::{Error, ErrorKind, RequestError, Result};
pub use pipeline::{GradeStudy, NoGrid, Study};
pub use plan::{Plan, PlanError, PlanRequest, PlannedTest, Purpose};
pub use program::{
    OperationUse, ProgramError, ProgramReport, ProgramRequest, Rewritten, SpeedAdvice, ToolUse,
    TracePoint, Work, WorstLine,
};
pub use series::{Series, SeriesRequest, SeriesTooLong, VirtualTest};
#[doc(hidden)]
pub use setup::load_tool;
pub use setup::{
    DefaultUsed, DefaultValue, Setup, SetupError, card_text, load_grade, load_material,
};
pub use slurm::{SlurmError, Submission, SubmissionState};
pub use sweep::{
    PointArrays, Shard, Sweep, SweepArrays, SweepError, SweepEstimate, SweepFile, SweepOptions,
    SweepSummary, merge, merge_over,
};
pub use warned::Warned;
