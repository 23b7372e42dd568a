//! From a job to simulators: its cards, its tool file, its calibration and the defaults.

mod cards;
mod error;
mod points;

use std::path::Path;

use chipload_core::{Code, Diagnostic, messages};
use chipload_io::{Job, LibraryTool, Operation, Parameter, Parameters};
use chipload_physics::{Caution, OperatingPoint, Performance, Simulator};

pub use cards::{card_text, load_grade, load_material};
pub(crate) use cards::{grade_card, material_card};
use cards::{grade_of, material_of};
pub use error::SetupError;
pub use points::{DefaultUsed, DefaultValue};
pub(crate) use points::{PointBuilder, tool_defaults};

use crate::Result;
use crate::calibration::{Calibration, RealCut};

const DEFAULT_GRADE: &str = "carbide";

const UNCALIBRATED: &str = "not calibrated: absolute life is an estimate, and real life may be \
    several times longer or shorter. Make about three real cuts (`chipload plan`), run `chipload \
    calibrate`, and pass its file with ‹calibration›";

/// A job made ready to simulate.
#[derive(Clone, Debug)]
pub struct Setup {
    job: Job,
    builder: PointBuilder,
    simulators: Vec<Simulator>,
    calibration: Option<Calibration>,
    tool_name: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

impl Setup {
    /// Reads the files that `job` names, and makes a simulator for each of its grades.
    pub fn new(job: &Job) -> Result<Self> {
        let mut job = job.clone();
        if job.cut.operation == Some(Operation::Turning) {
            return Err(SetupError::Turning.into());
        }
        let (tool, mut diagnostics) = load_tool(&mut job)?;
        let builder = PointBuilder::new(&job)?;
        let name = job.material.as_deref().ok_or(SetupError::NoMaterial)?;
        let material = material_of(&job, name)?;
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
        Simulator::new(
            self.simulator().material().clone(),
            self.simulator().grade().clone(),
        )
    }

    /// The first grade alone, with another calibration.
    pub(crate) fn with_calibration(&self, calibration: Calibration) -> Result<Self> {
        let mut setup = self.clone();
        setup.simulators = vec![calibration.apply(self.uncalibrated(), &mut setup.diagnostics)?];
        setup.calibration = Some(calibration);
        Ok(setup)
    }

    pub(crate) fn calibration_cuts(&self) -> &[RealCut] {
        self.calibration.as_ref().map_or(&[], Calibration::cuts)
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

    /// What neither the job nor `supplied` settles, and the values used for it.
    pub fn defaults(&self, supplied: &[Parameter]) -> Vec<DefaultUsed> {
        let grade = self.simulator().grade().name();
        let grade = self
            .job
            .grades
            .is_empty()
            .then(|| DefaultUsed::word("grade", grade));
        grade
            .into_iter()
            .chain(self.builder.defaults(&self.job, supplied))
            .collect()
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
        let flute_mm = self.job.get(Parameter::FluteLength).unwrap_or(f64::MAX);
        if points.iter().any(|point| point.cut.ap_mm > flute_mm) {
            diagnostics.push(Code::DeeperThanFlutes.says(format!(
                "ap is more than the tool's flute_length, {flute_mm} mm"
            )));
        }
        let material = self.simulator().material();
        let of_material = material.caution().filter(|_| !self.is_calibrated());
        diagnostics.extend(
            of_material
                .map(|caution| Code::CardCaution.says(format!("{}: {caution}", material.name()))),
        );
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

    /// The messages of the [`diagnostics`](Self::diagnostics).
    pub fn warnings(&self, points: &[OperatingPoint]) -> Vec<String> {
        messages(&self.diagnostics(points))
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
    Ok((tool, diagnostics.unwrap_or_default()))
}
