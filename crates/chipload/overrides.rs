//! The rules for laying settings over a job, which every front end shares.

use std::f64::consts::PI;
use std::path::PathBuf;

use chipload_io::{
    Coolant, Direction, DriveLimits, Input, Job, LifeSection, Machine, Operation, Parameter,
    Parameters, Part, Shape, SpeedAt, ToolKind,
};
use chipload_physics::{Grade, Material};
use chipload_study::{CalibrationReport, RequestError, Result, SavedModel};
use serde_json::json;

/// Settings that replace a job's own. What is left out stays as the job has it.
///
/// ```
/// use chipload::job::{Overrides, Parameter};
///
/// let mut overrides = Overrides::default();
/// overrides.parameters.set(Parameter::Rpm, 5000.0);
/// let job = overrides.over(chipload::job("cut = { vc = 150, fz = 0.05 }")?)?;
/// assert_eq!([Parameter::Vc, Parameter::Fz].map(|key| job.get(key)), [None, Some(0.05)]);
/// # Ok::<(), chipload::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// A card's name, or a path from the working folder.
    pub material: Option<String>,
    /// The same for one grade, which replaces all of the job's.
    pub grade: Option<String>,
    /// A calibration file.
    pub calibration: Option<Input>,
    /// A fitted model or a surrogate, which then gives the life.
    pub model: Option<Input>,
    /// A tool file, whose cutter replaces the job's.
    pub tool: Option<Input>,
    /// Which tool of that file, or of the job's own.
    pub pick: Option<String>,
    /// The outline of the cutter's end.
    pub shape: Option<Shape>,
    /// Numbers of `[tool]` and `[cut]`, in metric units.
    pub parameters: Parameters,
    /// Where the cut lies on the cutter.
    pub direction: Option<Direction>,
    /// How the cut is cooled.
    pub coolant: Option<Coolant>,
    /// The kind of machining.
    pub operation: Option<Operation>,
    /// Solid, or with inserts.
    pub kind: Option<ToolKind>,
    /// The size of a part, for lives that are counted in parts.
    pub part: Part,
    /// A class of machine, or the path of a machine file, which replaces the job's machine.
    pub machine: Option<String>,
    /// Limits of the machine, each in place of the job's own.
    pub drives: DriveLimits,
    /// The shortest tool life.
    pub life_min: Option<f64>,
}

impl Overrides {
    /// `job` with these settings in place of its own.
    pub fn over(&self, mut job: Job) -> Result<Job> {
        job.material = self
            .material
            .as_deref()
            .map(card_from_here)
            .or(job.material);
        if let Some(grade) = &self.grade {
            job.grades = vec![card_from_here(grade)];
        }
        if let Some(calibration) = &self.calibration {
            job.calibration = Some(place(&mut job, calibration));
        }
        if let Some(model) = &self.model {
            job.life = Some(LifeSection::Model(place(&mut job, model)));
        }
        let own_file = self.pick.as_ref().and(job.tool.file.clone());
        if let Some(file) = self
            .tool
            .as_ref()
            .map(|tool| place(&mut job, tool))
            .or(own_file)
        {
            job.replace_tool(&file, self.pick.as_deref())?;
        }
        self.replace_corner(&mut job);
        if self
            .direction
            .is_some_and(|direction| direction != Direction::Centred)
        {
            job.parameters.clear(Parameter::Offset);
        }
        job.parameters.overlay(&self.parameters);
        if let Some(machine) = &self.machine {
            job.machine = Machine::named(machine);
        }
        job.machine.drives = self.drives.or(job.machine.drives);
        job.limits.drives = self.drives.or(job.limits.drives);
        job.limits.life_min = self.life_min.or(job.limits.life_min);
        job.cut.direction = self.direction.or(job.cut.direction);
        job.cut.coolant = self.coolant.or(job.cut.coolant);
        job.tool.kind = self.kind.or(job.tool.kind);
        job.cut.part = self.part.or(job.cut.part);
        job.cut.operation = self.operation.or(job.cut.operation);
        Ok(job)
    }

    /// As [`over`](Self::over), for a search. A speed, a feed or a depth that is set here is held at its value.
    pub fn over_search(&self, job: Job) -> Result<Job> {
        self.holding(job, false)
    }

    /// As [`over_search`](Self::over_search), for a recommendation, which can hold the spindle speed too.
    pub fn over_recommendation(&self, job: Job) -> Result<Job> {
        self.holding(job, true)
    }

    fn holding(&self, job: Job, holds_rpm: bool) -> Result<Job> {
        use Parameter::{Ae, Ap, Feed, Fz, Rpm, Vc};
        let mut job = self.over(job)?;
        // A depth may be a share of a diameter that only the tool file gives.
        let mut with_tool = job.clone();
        chipload_study::load_tool(&mut with_tool)?;
        let is_set = |&(parameter, _): &(Parameter, f64)| {
            self.parameters
                .get(parameter)
                .or(self.parameters.share(parameter))
                .is_some()
        };
        for (parameter, value) in with_tool.parameters.iter().filter(is_set) {
            let diameter_mm = with_tool
                .get(Parameter::Diameter)
                .filter(|_| with_tool.cut.speed_at != Some(SpeedAt::Working));
            if let Some(diameter_mm) = diameter_mm.filter(|_| holds_rpm && parameter == Rpm) {
                job.search.hold(Vc, PI * diameter_mm * value / 1000.0);
            } else if [Rpm, Feed].contains(&parameter) {
                return Err(RequestError::NotSearched { parameter }.into());
            }
            if [Vc, Fz, Ap, Ae].contains(&parameter) {
                job.search.hold(parameter, value);
            }
        }
        Ok(job)
    }

    /// A shape or a corner radius replaces whatever the job said of the corner.
    fn replace_corner(&self, job: &mut Job) {
        let has_radius = self.parameters.get(Parameter::CornerRadius).is_some();
        if self.shape.is_none() && !has_radius {
            return;
        }
        job.tool.shape = self.shape;
        if has_radius || self.shape != Some(Shape::RoundInsert) {
            job.parameters.clear(Parameter::InsertDiameter);
        }
        if matches!(self.shape, Some(Shape::Flat | Shape::Ball)) {
            job.parameters.clear(Parameter::CornerRadius);
        }
    }
}

/// A path in a job is relative to the job file, so a card in the working folder needs its full path.
fn card_from_here(name: &str) -> String {
    match std::path::absolute(name) {
        Ok(path) if path.is_file() => path.display().to_string(),
        _ => name.to_owned(),
    }
}

/// The path by which `job` finds `input`.
pub(crate) fn place(job: &mut Job, input: &Input) -> PathBuf {
    input
        .path()
        .map_or_else(|| job.attach(input.clone()), PathBuf::from)
}

/// Gives a job values that are in memory, where its file would name other files. The results have
/// the same bits as if each value had been saved and read again.
pub trait WithValues: Sized + crate::answer::sealed::Sealed {
    /// The job on the calibrated simulator.
    fn with_calibration(self, calibration: &CalibrationReport) -> Self;
    /// The job with its life from a fitted model or a surrogate.
    fn with_model(self, model: &SavedModel) -> Self;
    /// The job in this material.
    fn with_material(self, material: &Material) -> Self;
    /// The job with this one grade.
    fn with_grade(self, grade: &Grade) -> Self;
}

impl crate::answer::sealed::Sealed for Job {}

impl WithValues for Job {
    fn with_calibration(mut self, calibration: &CalibrationReport) -> Self {
        self.calibration = Some(self.attach(Input::from_bytes(
            "in memory",
            calibration.stored(json!({})),
        )));
        self
    }

    fn with_model(mut self, model: &SavedModel) -> Self {
        let name = self.attach(Input::from_bytes("the model", model.stored(&json!({}))));
        self.life = Some(LifeSection::Model(name));
        self
    }

    fn with_material(mut self, material: &Material) -> Self {
        let name = self.attach(Input::from_bytes("the material card", material.text()));
        self.material = Some(name.display().to_string());
        self
    }

    fn with_grade(mut self, grade: &Grade) -> Self {
        let name = self.attach(Input::from_bytes("the grade card", grade.text()));
        self.grades = vec![name.display().to_string()];
        self
    }
}
