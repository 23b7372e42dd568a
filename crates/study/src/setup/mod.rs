//! From a job to simulators: its cards, its tool file, its calibration and the defaults.

mod cards;
mod error;
mod plausible;
mod points;
mod suggestion;

use std::path::Path;

use chipload_core::{Code, Diagnostic, messages};
use chipload_io::{Job, LibraryTool, Operation, Parameter, Parameters, ToolKind};
use chipload_physics::{Caution, Material, MaterialClass, OperatingPoint, Performance, Simulator};

pub use cards::{card_text, load_grade, load_material};
pub(crate) use cards::{grade_card, material_card};
use cards::{grade_of, material_of};
pub use error::SetupError;
pub(crate) use plausible::flat_edge_height_mm;
use plausible::{above_flat_edge, implausible};
pub use points::{DefaultUsed, DefaultValue};
pub(crate) use points::{PointBuilder, tool_defaults};

use crate::Result;
use crate::calibration::{Calibration, RealCut};

const DEFAULT_GRADE: &str = "carbide";

/// 48 HRC. Makers give no cutting data for high-speed steel beyond about 45.
const HARDEST_FOR_STEEL_TOOLS_HV: f64 = 484.0;

const UNCALIBRATED: &str = "not calibrated: the life is an estimate, and may be several times off. Make \
    three real cuts (`chipload plan`), run `chipload calibrate`, and give its file with ‹calibration›";

/// A job made ready to simulate.
#[derive(Clone, Debug)]
pub struct Setup {
    job: Job,
    builder: PointBuilder,
    simulators: Vec<Simulator>,
    calibration: Option<Calibration>,
    tool_name: Option<String>,
    diagnostics: Vec<Diagnostic>,
    /// What was put into the job because it said nothing.
    assumed: Vec<DefaultUsed>,
}

impl Setup {
    /// Reads the files that `job` names, and makes a simulator for each of its grades.
    pub fn new(job: &Job) -> Result<Self> {
        let mut job = job.clone();
        if job.cut.operation == Some(Operation::Turning) {
            return Err(SetupError::Turning.into());
        }
        let (tool, mut diagnostics) = load_tool(&mut job)?;
        let mut builder = PointBuilder::new(&job)?;
        let material = material_in_job(&job)?;
        // A card of format 1 keeps its lives, which were to 0.3 mm with any tool.
        builder.scales_wear_limit = material.format() > 1;
        check_hardness(&material, &builder.point(&job.parameters))?;
        let calibration = job
            .calibration
            .as_deref()
            .map(|path| Calibration::read(&job.input(path)))
            .transpose()?;

        let unnamed = calibration
            .as_ref()
            .map_or(DEFAULT_GRADE, Calibration::grade);
        let unnamed = [unnamed.to_owned()];
        let mut simulators: Vec<Simulator> = Vec::new();
        for name in if job.grades.is_empty() {
            &unnamed[..]
        } else {
            &job.grades
        } {
            let grade = grade_of(&job, name)?;
            if simulators
                .iter()
                .any(|earlier| earlier.grade().name() == grade.name())
            {
                return Err(SetupError::RepeatedGrade {
                    name: grade.name().to_owned(),
                }
                .into());
            }
            let simulator = Simulator::new(material.clone(), grade);
            simulators.push(match &calibration {
                Some(calibration) => calibration.apply(simulator, &mut diagnostics)?,
                None => simulator,
            });
        }
        let tool_name = tool.map(|tool| tool.name);
        Ok(Self {
            job,
            builder,
            simulators,
            calibration,
            tool_name,
            diagnostics,
            assumed: Vec::new(),
        })
    }

    /// The job, with its tool file laid in.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// One simulator for each grade, in the job's order.
    pub fn simulators(&self) -> &[Simulator] {
        &self.simulators
    }

    /// The simulator of the first grade.
    pub fn simulator(&self) -> &Simulator {
        &self.simulators[0]
    }

    /// The first grade from the cards alone.
    pub(crate) fn uncalibrated(&self) -> Simulator {
        self.simulator().uncalibrated()
    }

    /// The first grade alone, with another calibration.
    pub(crate) fn with_calibration(&self, calibration: Calibration) -> Result<Self> {
        let mut setup = self.clone();
        setup.simulators = vec![calibration.apply(self.uncalibrated(), &mut setup.diagnostics)?];
        setup.calibration = Some(calibration);
        Ok(setup)
    }

    /// The calibration's tests, if they were made with the first simulator's own cards.
    pub(crate) fn calibration_cuts(&self) -> &[RealCut] {
        self.calibration
            .as_ref()
            .filter(|calibration| calibration.is_for(self.simulator()))
            .map_or(&[], Calibration::cuts)
    }

    /// The same job with `value`, which it did not state.
    pub(crate) fn assuming(mut self, parameter: Parameter, value: f64) -> Self {
        self.job.set(parameter, value);
        self.noting(DefaultUsed::number(parameter, value))
    }

    /// The same job without these values.
    pub(crate) fn without(&self, parameters: &[Parameter]) -> Self {
        let mut setup = self.clone();
        parameters
            .iter()
            .for_each(|&parameter| setup.job.parameters.clear(parameter));
        setup
    }

    /// Lists one more default.
    pub(crate) fn noting(mut self, default: DefaultUsed) -> Self {
        self.assumed.push(default);
        self
    }

    pub(crate) fn with_coolant(mut self, coolant: chipload_io::Coolant) -> Self {
        self.job.cut.coolant = Some(coolant);
        self.builder.coolant = coolant.into();
        self
    }

    pub(crate) fn builder(&self) -> PointBuilder {
        self.builder
    }

    /// The same job on another simulator.
    pub(crate) fn with_simulator(&self, simulator: Simulator) -> Self {
        Self {
            simulators: vec![simulator],
            ..self.clone()
        }
    }

    /// For a command that handles one grade: a warning if the job names more.
    pub(crate) fn first_grade_warning(&self) -> Option<Diagnostic> {
        (self.simulators.len() > 1).then(|| {
            let name = self.simulator().grade().name();
            Code::SeveralGrades.says(format!(
                "the job names several grades, and the first, {name}, is used: choose with ‹grade›"
            ))
        })
    }

    /// The name of the tool picked from a tool file.
    pub fn tool_name(&self) -> Option<&str> {
        self.tool_name.as_deref()
    }

    /// Whether real lives have set the level of the simulated ones.
    pub fn is_calibrated(&self) -> bool {
        self.calibration
            .as_ref()
            .is_some_and(Calibration::has_lives)
    }

    /// The path and text of the calibration file.
    pub(crate) fn calibration_file(&self) -> Option<(&Path, &str)> {
        self.calibration.as_ref().map(Calibration::file)
    }

    /// Refuses a job that lacks a number with no default, unless it is among `supplied`.
    pub fn require(&self, supplied: &[Parameter]) -> Result<()> {
        Ok(self.builder.require(&self.job.parameters, supplied)?)
    }

    /// The point with these numbers and defaults for the rest. It may be impossible, in which case
    /// the simulator gives it a status.
    #[inline]
    pub fn point(&self, parameters: &Parameters) -> OperatingPoint {
        self.builder.point(parameters)
    }

    /// As [`Self::point`], but a missing number or an impossible point is an error that names it.
    pub(crate) fn checked_point(&self, parameters: &Parameters) -> Result<OperatingPoint> {
        let point = self.builder.checked_point(parameters);
        Ok(point.map_err(|error| error.in_job(&self.job))?)
    }

    /// The first grade's result for `point`, with a status turned into an error.
    pub fn evaluate(&self, point: &OperatingPoint) -> Result<Performance> {
        let result = self.simulator().evaluate(point);
        Ok(result.map_err(|status| SetupError::at(status, point))?)
    }

    /// The settings that neither the job nor `supplied` gives, each with the default that is used.
    pub fn defaults(&self, supplied: &[Parameter]) -> Vec<DefaultUsed> {
        let grade = self.simulator().grade().name();
        let grade = self
            .job
            .grades
            .is_empty()
            .then(|| DefaultUsed::word("grade", grade));
        let mut defaults: Vec<_> = self
            .assumed
            .iter()
            .cloned()
            .chain(grade)
            .chain(self.builder.defaults(&self.job, supplied))
            .collect();
        if self.simulator().follows_reference_law() {
            return defaults;
        }
        let is_open =
            |parameter| self.job.get(parameter).is_none() && !supplied.contains(&parameter);
        if self.job.tool.kind.is_none() && !supplied.contains(&Parameter::Diameter) {
            let kind = ToolKind::of_simulated(
                self.simulator()
                    .kind_of(&self.point(&self.job.parameters).tool),
            );
            defaults.extend(kind.map(|kind| DefaultUsed::word("kind", &kind.to_string())));
        }
        if is_open(Parameter::Hardness) && is_open(Parameter::TensileStrength) {
            defaults.push(DefaultUsed::number(
                Parameter::Hardness,
                self.simulator().material().hardness_hv().round(),
            ));
        }
        defaults
    }

    /// All reasons to doubt the results at `points`, each kind once: the cards' faults and ranges,
    /// a missing calibration or its tested range, the tool file, and for a single point breakage.
    /// Impossible points are skipped.
    pub fn diagnostics(&self, points: &[OperatingPoint]) -> Vec<Diagnostic> {
        let points: Vec<_> = points
            .iter()
            .filter(|point| point.check().is_ok())
            .copied()
            .collect();
        let mut diagnostics = self.diagnostics.clone();
        let cautions = points
            .iter()
            .flat_map(|point| self.simulator().cautions(point));
        let scoped = |caution: Diagnostic| {
            if points.len() > 1 {
                caution.about("at some of the points")
            } else {
                caution
            }
        };
        diagnostics.extend(each_kind_once(cautions).into_iter().map(scoped));
        if let [point] = &points[..] {
            diagnostics.extend(
                self.simulator()
                    .breakage(point)
                    .as_ref()
                    .map(Diagnostic::from),
            );
        }
        for what in [Parameter::FluteLength, Parameter::Stickout] {
            if let Some(length_mm) = self
                .job
                .get(what)
                .filter(|&mm| points.iter().any(|point| point.cut.ap_mm > mm))
            {
                diagnostics.push(
                    Code::DeeperThanFlutes
                        .says(format!("ap is more than the tool's {what}, {length_mm} mm")),
                );
            }
        }
        diagnostics.extend(points.iter().find_map(implausible));
        if self.job.get(Parameter::FluteLength).is_none() {
            diagnostics.extend(points.iter().find_map(above_flat_edge));
        }
        if points.iter().any(|point| self.is_too_soft_for(point)) {
            diagnostics.push(Code::ToolTooSoft.says("high-speed steel cannot cut work of more than about 45 HRC, whatever life is shown: use carbide"));
        }
        diagnostics.extend(self.unsuited_defaults());
        let material = self.simulator().material();
        let of_material = material.caution().filter(|_| !self.is_calibrated());
        diagnostics.extend(
            of_material
                .map(|caution| Code::CardCaution.says(format!("{}: {caution}", material.name()))),
        );
        if self.simulator().follows_reference_law()
            && !self.is_calibrated()
            && material.class().is_some()
        {
            diagnostics.push(Code::ReferenceLaw.says(format!("with {}, life follows the reference method, which knows no chipping. For a tool of your own, choose ‹grade carbide› or a coating", self.simulator().grade().name())));
        }
        for grade in self.simulators.iter().map(Simulator::grade) {
            diagnostics.extend(
                grade
                    .caution()
                    .map(|caution| Code::CardCaution.says(format!("{}: {caution}", grade.name()))),
            );
        }
        diagnostics.extend(
            self.calibration
                .iter()
                .filter_map(Calibration::virtual_warning),
        );
        match &self.calibration {
            Some(calibration) if calibration.has_lives() => {
                diagnostics.extend(calibration.extrapolation(&points))
            }
            _ => diagnostics.push(Code::NotCalibrated.says(UNCALIBRATED)),
        }
        diagnostics
    }

    /// Real lives overrule this rule of thumb.
    pub(crate) fn is_too_soft_for(&self, point: &OperatingPoint) -> bool {
        let simulator = self.simulator();
        simulator.grade().is_steel()
            && !self.is_calibrated()
            && simulator.material().hardness_hv_at(point) > HARDEST_FOR_STEEL_TOOLS_HV
    }

    /// A job with no grade has always meant uncoated carbide, which is not what `recommend` takes for most metals.
    pub(crate) fn unsuited_defaults(&self) -> Option<Diagnostic> {
        let class = self
            .simulator()
            .material()
            .class()
            .filter(|_| self.job.grades.is_empty() && self.calibration.is_none())?;
        let (grade, coolant) = (suited_grade(Some(class)), class.usual_coolant());
        let is_dry = self.job.cut.coolant.is_none() && coolant != chipload_physics::Coolant::Dry;
        let coolant = chipload_io::Coolant::of_simulated(coolant).filter(|_| is_dry);
        let (assumed, settings) = match (grade == DEFAULT_GRADE, coolant) {
            (true, None) => return None,
            (true, Some(coolant)) => ("a dry cut", format!("‹coolant {coolant}›")),
            (false, None) => ("uncoated carbide", format!("‹grade {grade}›")),
            (false, Some(coolant)) => (
                "uncoated carbide in a dry cut",
                format!("‹grade {grade}› and ‹coolant {coolant}›"),
            ),
        };
        Some(Code::ValueAssumed.says(format!(
            "{assumed} is assumed. For what `recommend` assumes, give {settings}"
        )))
    }

    /// The messages of the [`diagnostics`](Self::diagnostics).
    pub fn warnings(&self, points: &[OperatingPoint]) -> Vec<String> {
        messages(&self.diagnostics(points))
    }
}

/// The grade that a shop would buy for a class of material.
pub(crate) fn suited_grade(class: Option<MaterialClass>) -> &'static str {
    if class.is_some_and(|class| class.is_soft()) {
        "carbide"
    } else {
        "coated-carbide"
    }
}

pub(crate) fn material_in_job(job: &Job) -> Result<Material> {
    material_of(job, job.material.as_deref().ok_or(SetupError::NoMaterial)?)
}

/// Refuses a hardness far outside that of the material's class, which is a slip in its scale.
pub(crate) fn check_hardness(
    material: &Material,
    point: &OperatingPoint,
) -> Result<(), SetupError> {
    const MARGIN: f64 = 1.3;
    let hardness_hv = material.hardness_hv_at(point);
    match material.class().map(|class| class.hardness_hv()) {
        Some(range) if !(range.start() / MARGIN..=range.end() * MARGIN).contains(&hardness_hv) => {
            Err(SetupError::ImpossibleHardness {
                material: material.name().to_owned(),
                hardness_hv,
                range,
            })
        }
        _ => Ok(()),
    }
}

/// The first caution of each kind.
pub(crate) fn each_kind_once(cautions: impl Iterator<Item = Caution>) -> Vec<Diagnostic> {
    let mut kept: Vec<Caution> = Vec::new();
    for caution in cautions {
        if !kept.iter().any(|earlier| earlier.is_like(&caution)) {
            kept.push(caution);
        }
    }
    kept.iter().map(Diagnostic::from).collect()
}

/// Fills what `[tool]` leaves out from its `file`, if it names one, and returns the tool picked.
pub fn load_tool(job: &mut Job) -> Result<(Option<LibraryTool>, Vec<Diagnostic>)> {
    let is_steel = |job: &Job, name: &str| grade_of(job, name).is_ok_and(|grade| grade.is_steel());
    let (tool, diagnostics) = job.load_tool_with(is_steel)?.unzip();
    if job.has_stale_ranges() {
        return Err(SetupError::StaleRanges.into());
    }
    Ok((tool, diagnostics.unwrap_or_default()))
}
