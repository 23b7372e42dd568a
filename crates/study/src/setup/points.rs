//! From a job's optional numbers to a whole operating point.

use std::f64::consts::PI;

use chipload_io::{self as io, CutSection, Job, Parameter, Parameters, Shape};
use chipload_physics::{Coolant, Cut, Direction, OperatingPoint, SpeedAt, Tool, ToolKind};
use serde::Serialize;

use super::SetupError;

/// A value that the user left to the program.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DefaultUsed {
    /// Its key in a job file.
    pub key: &'static str,
    /// What was used.
    pub value: DefaultValue,
}

/// A number in the metric unit of its key, or a word.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum DefaultValue {
    Number(f64),
    Word(String),
}

impl DefaultUsed {
    pub(crate) fn number(parameter: Parameter, value: f64) -> Self {
        Self {
            key: parameter.key(),
            value: DefaultValue::Number(value),
        }
    }

    pub(crate) fn word(key: &'static str, word: &str) -> Self {
        Self {
            key,
            value: DefaultValue::Word(word.to_owned()),
        }
    }
}

/// The settings of `[tool]` and `[cut]` that are not numbers. Together with a set of numbers, they make a
/// point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PointBuilder {
    shape: Option<Shape>,
    kind: Option<ToolKind>,
    /// Whether the default wear limit falls with the diameter.
    pub(super) scales_wear_limit: bool,
    direction: Direction,
    pub(super) coolant: Coolant,
    speed_at: SpeedAt,
}

impl PointBuilder {
    /// The job's tool file must be loaded already. A shape or a direction that contradicts the numbers is
    /// refused.
    pub(crate) fn new(job: &Job) -> Result<Self, SetupError> {
        let varied = |parameter| job.grid.axis(parameter).is_some();
        let has_offset =
            varied(Parameter::Offset) || job.get(Parameter::Offset).is_some_and(|mm| mm != 0.0);
        let mut cut = job.cut.clone();
        if has_offset
            && *cut.direction.get_or_insert(io::Direction::Centred) != io::Direction::Centred
        {
            return Err(SetupError::OffsetWithoutCentred);
        }
        let given = |parameter| job.get(parameter).is_some() || varied(parameter);
        let corner_mm = job.get(Parameter::CornerRadius);
        let not_half = |parameter| {
            let both = corner_mm.zip(job.get(parameter));
            varied(Parameter::CornerRadius)
                || both.is_some_and(|(r, d)| (2.0 * r / d - 1.0).abs() > 1e-3)
        };
        let needs = match job.tool.shape {
            Some(Shape::Flat) if varied(Parameter::CornerRadius) || corner_mm > Some(0.0) => {
                Some("a corner_radius of 0: remove `shape`, or make it \"bull-nose\"")
            }
            Some(Shape::Ball) if not_half(Parameter::Diameter) => {
                Some("a corner_radius of half its diameter: leave corner_radius out")
            }
            Some(Shape::BullNose) if !given(Parameter::CornerRadius) => Some("a corner_radius"),
            Some(Shape::RoundInsert)
                if !given(Parameter::InsertDiameter) && !given(Parameter::CornerRadius) =>
            {
                Some("an insert_diameter")
            }
            Some(Shape::LeadAngle) if !given(Parameter::LeadAngle) => Some("a lead_angle"),
            _ => None,
        };
        if let (Some(shape), Some(needs)) = (job.tool.shape, needs) {
            return Err(SetupError::ShapeConflict { shape, needs });
        }
        if given(Parameter::InsertDiameter) && not_half(Parameter::InsertDiameter) {
            let needs = "a corner_radius of half its insert_diameter: leave one of them out";
            return Err(SetupError::ShapeConflict {
                shape: Shape::RoundInsert,
                needs,
            });
        }
        let has_inserts = given(Parameter::InsertDiameter)
            || matches!(job.tool.shape, Some(Shape::RoundInsert | Shape::LeadAngle))
            || job.cost.as_ref().is_some_and(|cost| cost.per_insert);
        let kind = job
            .tool
            .kind
            .map(Into::into)
            .or(has_inserts.then_some(ToolKind::Insert));
        Ok(Self {
            kind,
            ..Self::unchecked(job.tool.shape, &cut)
        })
    }

    pub(crate) fn unchecked(shape: Option<Shape>, cut: &CutSection) -> Self {
        Self {
            shape,
            kind: None,
            scales_wear_limit: true,
            direction: cut.direction.map(Into::into).unwrap_or_default(),
            coolant: cut.coolant.map(Into::into).unwrap_or_default(),
            speed_at: cut.speed_at.map(Into::into).unwrap_or_default(),
        }
    }

    fn default_vb_max_mm(&self, diameter_mm: f64) -> f64 {
        Tool::usual_vb_max_mm(if self.scales_wear_limit {
            diameter_mm
        } else {
            f64::MAX
        })
    }

    /// A missing number with no default comes out as NaN, or as zero teeth.
    pub(crate) fn point(&self, parameters: &Parameters) -> OperatingPoint {
        use Parameter::*;
        let needed = |parameter| parameters.get(parameter).unwrap_or(f64::NAN);
        let mut tool = Tool::new(needed(Diameter), needed(Teeth).round() as u32);
        tool.vb_max_mm = self.default_vb_max_mm(tool.diameter_mm);
        for (parameter, value) in optional_numbers(&mut tool) {
            *value = parameters.get(parameter).unwrap_or(*value);
        }
        tool.kind = self.kind;
        if self.shape == Some(Shape::Ball) {
            tool.corner_radius_mm = 0.5 * tool.diameter_mm;
        } else if let Some(insert_mm) = parameters.get(InsertDiameter) {
            tool.corner_radius_mm = 0.5 * insert_mm;
        }

        if let Some(radial_deg) = parameters.get(RadialRake) {
            tool.rake_deg = tool.normal_rake_deg(radial_deg);
        }
        let mut cut = Cut::new(needed(Vc), needed(Fz), needed(Ap), needed(Ae));
        (cut.direction, cut.coolant, cut.speed_at) = (self.direction, self.coolant, self.speed_at);
        cut.offset_mm = parameters.get(Offset).unwrap_or(0.0);
        (cut.hardness_hv, cut.tensile_strength_mpa) =
            (parameters.get(Hardness), parameters.get(TensileStrength));
        let mut point = OperatingPoint::new(tool, cut);
        if let Some(rpm) = parameters.get(Rpm) {
            point.cut.vc_m_min = PI * point.speed_diameter_mm() * rpm / 1000.0;
        }
        if let Some(feed_mm_min) = parameters.get(Feed) {
            point.cut.fz_mm = feed_mm_min / (f64::from(tool.teeth) * point.rpm());
        }
        point
    }

    pub(crate) fn checked_point(
        &self,
        parameters: &Parameters,
    ) -> Result<OperatingPoint, SetupError> {
        self.require(parameters, &[])?;
        let point = self.point(parameters);
        point
            .check()
            .map_err(|status| SetupError::at(status, &point))?;
        Ok(point)
    }

    pub(crate) fn require(
        &self,
        parameters: &Parameters,
        supplied: &[Parameter],
    ) -> Result<(), SetupError> {
        use Parameter::*;
        let has = |parameter: Parameter| {
            parameters.get(parameter).is_some() || supplied.contains(&parameter)
        };
        let lacks =
            |parameter: &Parameter| !has(*parameter) && !parameter.alternative().is_some_and(has);
        let missing: Vec<_> = [Diameter, Teeth, Vc, Fz, Ap, Ae]
            .into_iter()
            .filter(lacks)
            .collect();
        if missing.is_empty() {
            Ok(())
        } else {
            Err(SetupError::Missing { missing })
        }
    }

    pub(super) fn defaults(&self, job: &Job, supplied: &[Parameter]) -> Vec<DefaultUsed> {
        let is_given = |parameter| job.get(parameter).is_some() || supplied.contains(&parameter);
        let has = |parameter: Parameter| {
            is_given(parameter) || parameter.alternative().is_some_and(is_given)
        };
        let corner_is_settled =
            has(Parameter::InsertDiameter) || matches!(self.shape, Some(Shape::Ball | Shape::Flat));
        let mut defaults = Vec::new();
        for (parameter, value) in tool_defaults() {
            if !(has(parameter) || (parameter == Parameter::CornerRadius && corner_is_settled)) {
                let diameter_mm = job
                    .get(Parameter::Diameter)
                    .filter(|_| parameter == Parameter::VbMax);
                defaults.push(DefaultUsed::number(
                    parameter,
                    diameter_mm.map_or(value, |mm| self.default_vb_max_mm(mm)),
                ));
            }
        }
        if job.cut.direction.is_none() {
            let centred = self.direction == Direction::Centred;
            defaults.push(DefaultUsed::word(
                "direction",
                if centred { "centred" } else { "down" },
            ));
        }
        if job.cut.coolant.is_none() {
            defaults.push(DefaultUsed::word("coolant", "dry"));
        }
        defaults
    }
}

/// What is used for each number of the tool that a job may leave out.
pub(crate) fn tool_defaults() -> [(Parameter, f64); 7] {
    optional_numbers(&mut Tool::new(1.0, 1)).map(|(parameter, value)| (parameter, *value))
}

/// The tool's numbers that have a default.
fn optional_numbers(tool: &mut Tool) -> [(Parameter, &mut f64); 7] {
    [
        (Parameter::Helix, &mut tool.helix_deg),
        (Parameter::Rake, &mut tool.rake_deg),
        (Parameter::Clearance, &mut tool.clearance_deg),
        (Parameter::CornerRadius, &mut tool.corner_radius_mm),
        (Parameter::LeadAngle, &mut tool.lead_angle_deg),
        (Parameter::EdgeRadius, &mut tool.edge_radius_mm),
        (Parameter::VbMax, &mut tool.vb_max_mm),
    ]
}
