//! `[stock]` and `[[tools]]`: what an NC program cuts, and with what.

use std::path::PathBuf;

use super::choices::choices;
use super::section::{Entry, Section};
use super::{Bounds, Dynamics, Job, Parameter, Parameters, ToolSection};
use crate::{Dimension, Result};

choices! {
    /// What the control adds under G41 and G42.
    Compensation {
        /// Only a small correction: the program gives the path of the tool's centre.
        Wear = "wear",
        /// The tool's radius: the program gives the outline of the part.
        Radius = "radius" | "control",
    }
}

/// The `[stock]` of a job, in the coordinates of the program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stock {
    /// Two opposite corners.
    Box([[f64; 3]; 2]),
    /// An STL file, in the job's unit of length.
    File(PathBuf),
}

impl Stock {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let corner = |entry: &Entry| {
            let values =
                entry.each(|value| value.number(Dimension::Length, Bounds::between(-1e5, 1e5)))?;
            <[f64; 3]>::try_from(values)
                .map_err(|_| entry.expected("x, y and z, as in [0, 0, -20]"))
        };
        let (low, high) = (section.get("min", corner)?, section.entry(&["max"])?);
        if let Some(file) = section.entry(&["file"])? {
            return if low.is_some() || high.is_some() {
                Err(file.conflict("min"))
            } else {
                Ok(Self::File(file.path()?))
            };
        }
        let (low, entry) = (section.require("min", low)?, section.require("max", high)?);
        let high = corner(&entry)?;
        if (0..3).any(|axis| high[axis] <= low[axis]) {
            return Err(entry.expected("above `min` in x, y and z"));
        }
        Ok(Self::Box([low, high]))
    }
}

/// One of `[[tools]]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NumberedTool {
    /// Its T number.
    pub number: Option<u32>,
    /// The name by which the program calls it.
    pub name: Option<String>,
    /// Whether it is a drill or a chamfer mill, which takes stock away and gets no loads.
    pub is_drill: bool,
    parameters: Parameters,
    tool: ToolSection,
    grade: Option<String>,
    /// Its own calibration file.
    pub calibration: Option<PathBuf>,
    dynamics: Option<Dynamics>,
}

impl ToolSection {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        Ok(Self {
            shape: section.get("shape", Entry::choice)?,
            file: section.get("file", Entry::path)?,
            pick: section.get("pick", Entry::text)?,
            kind: section.get("kind", Entry::choice)?,
            compensation: section.get("compensation", Entry::choice)?,
        })
    }
}

fn of_tool() -> impl Iterator<Item = Parameter> {
    Parameter::ALL
        .iter()
        .copied()
        .filter(|parameter| parameter.section() == "tool")
}

impl NumberedTool {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let mut parameters = Parameters::default();
        for (parameter, entry) in section.parameters(of_tool())? {
            entry.set_in(parameter, &mut parameters)?;
        }
        let tool = Self {
            number: section
                .get("number", |entry| entry.count(0, u32::MAX.into()))?
                .map(|number| number as u32),
            name: section.get("name", Entry::text)?,
            is_drill: section.get("drill", Entry::flag)?.unwrap_or(false),
            dynamics: section.get("dynamics", |entry| {
                entry.section(|section| Dynamics::read(section, &parameters, &Default::default()))
            })?,
            parameters,
            tool: ToolSection::read(section)?,
            grade: section.get("grade", Entry::text)?,
            calibration: section.get("calibration", Entry::path)?,
        };
        section.require(
            "number",
            tool.number.map(drop).or(tool.name.as_ref().map(drop)),
        )?;
        Ok(tool)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.tool
            .file
            .iter()
            .chain(&self.calibration)
            .cloned()
            .chain(self.dynamics.iter().flat_map(Dynamics::files))
    }
}

impl Job {
    /// The job with `tool` in place of its `[tool]`.
    pub fn with_numbered_tool(&self, tool: &NumberedTool) -> Self {
        let mut job = self.clone();
        of_tool().for_each(|parameter| job.parameters.clear(parameter));
        job.parameters.overlay(&tool.parameters);
        job.tool = ToolSection {
            compensation: tool.tool.compensation.or(self.tool.compensation),
            ..tool.tool.clone()
        };
        job.grades = tool.grade.clone().map_or(job.grades, |grade| vec![grade]);
        job.calibration = tool.calibration.clone().or(job.calibration);
        // Modes belong to one tool, so the job's own serve a listed tool only if it can be no other's.
        let is_only_mill = self.tools.iter().filter(|listed| !listed.is_drill).count() == 1
            && self
                .get(Parameter::Diameter)
                .is_none_or(|mm| Some(mm) == job.get(Parameter::Diameter));
        job.dynamics = tool
            .dynamics
            .clone()
            .or(job.dynamics.filter(|_| is_only_mill));
        job
    }
}
