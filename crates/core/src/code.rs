//! Every kind of diagnostic, with its stable word and its severity.

use serde::{Serialize, Serializer};

/// How much a diagnostic matters. The order is from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// It is good to know, and the answer stands.
    Note,
    /// The answer is less certain than it looks, or is not for quite what was asked.
    Warning,
    /// The cut may break the tool, stall the spindle or exceed the machine.
    Danger,
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $about:literal;)+) => {
        /// The kind of a diagnostic. Programs should test this, and never the message.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $about] $variant,)+
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The word that stands for it in JSON, such as `not_calibrated`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            /// How much it matters.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)+
                }
            }
        }
    };
}

// A released name never changes, and a new code goes last.
codes! {
    Breakage "breakage" Danger "The tool will probably break.";
    DeeperThanFlutes "deeper_than_flutes" Danger "The cut is deeper than the cutting edges are long.";
    MachineExceeded "machine_exceeded" Danger "The cut asks for more than the machine can give.";
    NotCalibrated "not_calibrated" Warning "No real life has set the level of the simulated one.";
    OutsideCard "outside_card" Warning "The cut lies outside the material card's valid range.";
    OutsideCalibration "outside_calibration" Warning "The cut lies outside the tests of the calibration.";
    OutsideFit "outside_fit" Warning "The cut lies outside the data of a fitted model.";
    Ploughing "ploughing" Warning "The chip is so thin that the edge only rubs.";
    WiderThanWorkingDiameter "wider_than_working_diameter" Warning "The cut is wider than the tool is at this depth.";
    CoarseFeed "coarse_feed" Warning "The feed is too large for the formula of the chip thickness.";
    SmallClearance "small_clearance" Warning "The flank rubs, which the model leaves out.";
    CardCaution "card_caution" Warning "A card states a fault of its own.";
    CardChanged "card_changed" Warning "A card has changed since the calibration was made.";
    NoCard "no_card" Warning "A fitted model gives the life, and there is no card to give loads.";
    SeveralGrades "several_grades" Warning "The job names several grades, and only the first is used.";
    ToolFileTeeth "tool_file_teeth" Warning "The tool file gives no number of teeth.";
    ToolFileMaterial "tool_file_material" Warning "The tool file's material is not that of the grade.";
    InputNotUsed "input_not_used" Warning "Something that was given has no effect.";
    ValueAssumed "value_assumed" Warning "A value that changes the answer was not given, so one was assumed.";
    ColumnNotRead "column_not_read" Warning "A column of a table may have been overlooked.";
    RowsLeftOut "rows_left_out" Warning "Some rows were not used.";
    RowsInDoubt "rows_in_doubt" Warning "Some rows were used, and should be checked.";
    MixedTests "mixed_tests" Warning "The tests differ in a way that the result does not allow for.";
    UnfinishedTests "unfinished_tests" Warning "Some tests stopped before the tool was worn out.";
    TooFewTests "too_few_tests" Warning "There are too few tests for what is asked.";
    Outliers "outliers" Warning "Some tests disagree with the others.";
    VirtualTests "virtual_tests" Warning "The data come from the simulator, not from real cuts.";
    PoorFit "poor_fit" Warning "A fitted model or a calibration has a fault, or cannot be checked.";
    RoughLife "rough_life" Warning "The life is only a rough guide.";
    ImplausibleTests "implausible_tests" Warning "The tests are so far from the cards that a unit may be wrong.";
    LoadsNotFitted "loads_not_fitted" Warning "Some measured loads were compared, but not fitted.";
    NoModel "no_model" Warning "The data cannot determine one of the models.";
    NoResult "no_result" Warning "Some points have no result.";
    PartOfSweep "part_of_sweep" Warning "The file is only one shard of a sweep.";
    ComputedAgain "computed_again" Warning "An earlier result could not be used.";
    OlderFiles "older_files" Warning "The output folder holds files of an earlier run.";
    LongTest "long_test" Warning "A planned test may take more than a shift.";
    LifeNotValued "life_not_valued" Warning "Nothing in the job gives a reason to spare the tool.";
    LimitBroken "limit_broken" Warning "The cutting data break a limit of the job.";
    EndOfRange "end_of_range" Warning "An answer lies at an end of the range that was searched.";
    RoughnessEstimated "roughness_estimated" Warning "The roughness does not rest on measurements, and the real one may be worse.";
    UnlikeJobs "unlike_jobs" Warning "Two jobs differ in more than what is compared.";
    RoughForecast "rough_forecast" Warning "A forecast rests on a rule that does not fit this job well.";
    RelatedCalibration "related_calibration" Warning "The calibration was made with another material or grade of the same class.";
    ReferenceLaw "reference_law" Warning "The life follows the reference method's law, which knows no chipping.";
    BrokenTools "broken_tools" Warning "Some tests ended with a broken tool.";
    ChipTooThick "chip_too_thick" Danger "The chip is thicker than the edge can bear.";
    TooMuchDeflection "too_much_deflection" Danger "The tool bends too far.";
    SlotTooDeep "slot_too_deep" Danger "The cut is so deep and wide that its chips cannot get out.";
    NoChipRoom "no_chip_room" Danger "The chips do not fit into the flutes.";
    ImplausibleValue "implausible_value" Danger "No machine can run the cut, so a unit is probably wrong.";
    DefaultLimit "default_limit" Note "A limit that the user did not set holds the answer back.";
    LimitMovedByTests "limit_moved_by_tests" Warning "Real tests have moved a default limit.";
    SlenderTool "slender_tool" Warning "Even the smallest cut bends the tool more than usual.";
    NoMachine "no_machine" Warning "No machine is given, and the cut needs more than many machines have.";
    TraceInDoubt "trace_in_doubt" Warning "The mean load of a trace rests on an assumption.";
    ToolFileGuess "tool_file_guess" Warning "Something that a tool file does not state clearly was guessed.";
    RapidInStock "rapid_in_stock" Danger "A rapid move goes through the stock.";
    SpindleStopped "spindle_stopped" Danger "The tool feeds through the stock with the spindle stopped.";
    ThermalOverload "thermal_overload" Danger "The edge gets too hot before its wear limit.";
    ProgramInDoubt "program_in_doubt" Warning "The stock, a tool or a move of an NC program is not known for certain.";
    RampsAndPlunges "ramps_and_plunges" Note "The end of the tool cuts, which the simulator leaves out.";
    WearSummed "wear_summed" Note "The life used is the sum of time over life, which is an assumption.";
    Chatter "chatter" Danger "The cut is deeper than is safe from chatter.";
    ChatterNotChecked "chatter_not_checked" Warning "The tool is long or the cut is deep, and the job has no dynamics.";
    DynamicsInDoubt "dynamics_in_doubt" Warning "The modes may not be those of the real tool.";
    ProcessDamping "process_damping" Warning "At low speeds the flank damps chatter, which the model leaves out.";
    ToolTooSoft "tool_too_soft" Danger "The work is too hard for a tool of high-speed steel.";
    NearHolder "near_holder" Warning "The cut is so deep that the holder may touch the work.";
    BareFlag "bare_flag" Warning "A flag has no unit, so it is metric, though the output is in inches.";
    MisnamedOutput "misnamed_output" Warning "An output has the name of a workbook, but is plain text.";
    HolderInStock "holder_in_stock" Danger "The tool's holder hits the stock.";
    ShortLife "short_life" Danger "The tool lasts less than a minute.";
}

impl Code {
    /// Whether it says that the cut lies outside the data behind the answer.
    pub fn is_extrapolation(self) -> bool {
        matches!(
            self,
            Self::OutsideCard | Self::OutsideCalibration | Self::OutsideFit
        )
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
