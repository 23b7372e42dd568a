//! The stock and the tools of a program, from the job, a tool file or the program's comments.

use chipload_core::{Code, Diagnostic};
use chipload_io::Parameter::{CornerRadius, Diameter, FluteLength, Stickout, Teeth};
use chipload_io::{Compensation, Dimension, Job, LibraryTool, Shape, Stock, ToolLibrary};
use chipload_nc::{Blank, Cutter, MOST_BYTES, Program, ProgramTool, Tooling};

use super::ProgramError;
use crate::setup::PointBuilder;
use crate::{Result, Setup};

/// Too few teeth overstate the chip, which is the safe error.
const ASSUMED_TEETH: f64 = 2.0;
/// The height of a leaning edge where the job gives no flute length, and the angle of a drill's point. Estimated.
const INSERT_HEIGHT_MM: f64 = 6.0;
const POINT_DEG: f64 = 118.0;

/// One tool of the program.
pub(super) struct Tool {
    pub(super) number: u32,
    pub(super) name: Option<String>,
    pub(super) diameter_mm: Option<f64>,
    pub(super) tooling: Tooling,
    /// For a mill in a known material.
    pub(super) setup: Option<Setup>,
    /// Whether nothing about it had to be guessed.
    pub(super) is_sure: bool,
}

pub(super) struct Shop {
    pub(super) tools: Vec<Tool>,
    pub(super) blank: Blank,
    /// The first line from which the stock is not known for certain.
    pub(super) doubt_from: Option<u32>,
    pub(super) is_stock_stated: bool,
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// The job for one tool, and whether that is a drill. A library that `[tool]` names gives its tools by number.
fn job_of(job: &Job, called: &ProgramTool) -> Result<(Job, Option<LibraryTool>, bool)> {
    let is_meant = |listed: &&chipload_io::NumberedTool| match (&listed.name, &called.name) {
        (Some(listed), Some(called)) => listed.eq_ignore_ascii_case(called),
        _ => listed.number == Some(called.number),
    };
    let mut listed = job.tools.iter().filter(is_meant);
    let (first, second) = (listed.next(), listed.next());
    if second.is_some() {
        return Err(ProgramError::RepeatedTool {
            number: called.number,
        }
        .into());
    }
    let (mut own, mut described) = (
        first.map_or_else(|| job.clone(), |tool| job.with_numbered_tool(tool)),
        None,
    );
    if let Some(file) = own.tool.file.clone().filter(|_| own.tool.pick.is_none()) {
        let library = ToolLibrary::of(&own.input(&file))?;
        match library.numbered(called.number) {
            Some(tool) if tool.shape.is_some() => {
                own.tool.pick = Some(format!("T{}", called.number))
            }
            None if library.tools().len() == 1 && library.tools()[0].tool_number.is_none() => {}
            drill => (own.tool.file, described) = (None, drill.cloned()),
        }
    }
    let described = described.or_else(|| {
        called
            .comments
            .iter()
            .find_map(|comment| LibraryTool::described(comment, called.unit_mm))
    });
    let is_drill = first.map_or(
        own.tool.file.is_none() && described.as_ref().is_some_and(|tool| tool.shape.is_none()),
        |tool| tool.is_drill,
    );
    Ok((own, described, is_drill))
}

impl Tool {
    /// `doubts` gets whatever was guessed of its size, which makes the stock uncertain too.
    fn new(
        job: &Job,
        called: &ProgramTool,
        only_drills: bool,
        doubts: &mut Vec<String>,
    ) -> Result<Self> {
        let (mut own, described, is_drill) = job_of(job, called)?;
        let (picked, said) = crate::load_tool(&mut own)?;
        let (stated_mm, described_mm) = (
            own.get(Diameter),
            described
                .as_ref()
                .and_then(|tool| tool.numbers.get(Diameter)),
        );
        let is_listed = job
            .tools
            .iter()
            .any(|listed| listed.number == Some(called.number));
        let diameter_mm = if is_drill && !is_listed {
            described_mm.or(stated_mm)
        } else {
            stated_mm.or(described_mm)
        };
        let name = called
            .name
            .clone()
            .or(picked.map(|tool| tool.name))
            .or(described.as_ref().map(|tool| tool.name.clone()));
        let mut tool = Self {
            number: called.number,
            name,
            diameter_mm,
            tooling: Tooling::default(),
            setup: None,
            is_sure: said.iter().all(|said| said.code() != Code::ToolFileTeeth),
        };
        let Some(diameter_mm) = diameter_mm else {
            doubts.extend((!only_drills).then(|| {
                "has no known diameter, so it cuts nothing here: list it under [[tools]]".to_owned()
            }));
            return Ok(tool);
        };
        if is_drill || only_drills {
            tool.tooling.cutter = Some(Cutter::pointed(diameter_mm, POINT_DEG));
            return Ok(tool);
        }
        if let Some(described_mm) = described_mm.filter(|mm| (mm / diameter_mm - 1.0).abs() > 0.03)
        {
            doubts.push(format!("is {diameter_mm:.3} mm in the job, which is used, but {described_mm:.3} mm in the program's comments"));
        }
        if let Some(described) = described.filter(|_| stated_mm.is_none()) {
            let has_outline = own.tool.shape.is_some() || own.get(CornerRadius).is_some();
            let missing: Vec<_> = described
                .numbers
                .iter()
                .filter(|&(parameter, _)| {
                    own.get(parameter).is_none() && !(parameter == CornerRadius && has_outline)
                })
                .collect();
            own.parameters.extend(missing);
            own.tool.shape = own.tool.shape.or(described
                .shape
                .filter(|&shape| shape == Shape::Ball && !has_outline));
        }
        tool.is_sure &= own.get(Teeth).is_some();
        own.set(Teeth, own.get(Teeth).unwrap_or(ASSUMED_TEETH));
        (own.cut.direction, own.cut.speed_at, own.tool.file) = (None, None, None);
        own.parameters.clear(chipload_io::Parameter::Offset);
        let outline = PointBuilder::new(&own)?.point(&own.parameters).tool;
        tool.tooling.cutter = Some(Cutter::mill(
            diameter_mm,
            outline.corner_radius_mm,
            outline.lead_angle_deg,
            own.get(FluteLength).unwrap_or(INSERT_HEIGHT_MM),
        ));
        tool.tooling.is_mill = true;
        tool.tooling.stickout_mm = own.get(Stickout);
        tool.tooling.compensation_mm = if own.tool.compensation == Some(Compensation::Radius) {
            0.5 * diameter_mm
        } else {
            0.0
        };
        tool.setup = own
            .material
            .is_some()
            .then(|| Setup::new(&own))
            .transpose()?;
        Ok(tool)
    }
}

fn stated_blank(job: &Job, program: &Program) -> Result<Option<Blank>> {
    Ok(match &job.stock {
        Some(Stock::Box(corners)) => Blank::of_box(*corners),
        Some(Stock::File(path)) => {
            let unit_mm = 1.0 / Dimension::Length.display(1.0, job.units()).0;
            Some(
                Blank::of_stl(&job.input(path).bytes(MOST_BYTES)?, unit_mm).map_err(|cause| {
                    ProgramError::BadStock {
                        path: path.clone(),
                        cause,
                    }
                })?,
            )
        }
        _ => program.blank.and_then(Blank::of_box),
    })
}

impl Shop {
    pub(super) fn new(job: &Job, program: &Program) -> Result<Self> {
        let mut doubts: Vec<(u32, String)> = program
            .doubts
            .iter()
            .map(|doubt| (doubt.line, format!("line {}: {}", doubt.line, doubt.text)))
            .collect();
        let (mut tools, mut diagnostics) = (Vec::new(), Vec::new());
        for (called, place) in program.tools.iter().zip(0..) {
            let moves = || program.feed_moves().filter(move |step| step.tool == place);
            let (mut guesses, first_line) =
                (Vec::new(), moves().next().map_or(0, |step| step.line));
            let tool = Tool::new(
                job,
                called,
                moves().all(|step| step.motion == chipload_nc::Motion::Drill),
                &mut guesses,
            )?;
            doubts.extend(
                guesses
                    .iter()
                    .map(|guess| (first_line, format!("tool {} {guess}", called.number))),
            );
            let is_told =
                || job_of(job, called).is_ok_and(|(own, ..)| own.tool.compensation.is_some());
            doubts.extend(moves().find(|step| step.is_compensated()).filter(|_| !is_told()).map(|step| (step.line, format!(
                "line {}: under G41 or G42, the path is taken as that of the tool's centre. Give the tool compensation = \"wear\" if that is so, or else \"radius\"", step.line))));
            tools.push(tool);
        }
        let guessed: Vec<String> = tools
            .iter()
            .filter(|tool| tool.setup.is_some() && !tool.is_sure)
            .map(|tool| tool.number.to_string())
            .collect();
        diagnostics.extend((!guessed.is_empty()).then(|| Code::ProgramInDoubt.says(format!("the teeth of tool {} are not given, so {ASSUMED_TEETH} are used, and no feed is raised: give ‹teeth›, or list them under [[tools]]", guessed.join(", ")))));
        let smallest_mm = tools
            .iter()
            .filter_map(|tool| tool.diameter_mm)
            .reduce(f64::min)
            .ok_or(ProgramError::NoTools)?;
        let stated = stated_blank(job, program)?;
        let (is_stock_stated, blank) = (
            stated.is_some(),
            stated
                .or_else(|| Blank::around(program, 0.5 * smallest_mm))
                .ok_or(ProgramError::NoFeeds {
                    path: "the program".into(),
                })?,
        );
        if !is_stock_stated {
            doubts.insert(0, (0, format!("no [stock] is given, so it is taken as a box around the path with its top at z {:.3} mm. The loads may be far off, and no feed is raised", blank.corners[1][2])));
        }
        diagnostics.splice(
            0..0,
            doubts
                .iter()
                .map(|(_, doubt)| Code::ProgramInDoubt.says(doubt)),
        );
        Ok(Self {
            tools,
            blank,
            doubt_from: doubts.iter().map(|doubt| doubt.0).min(),
            is_stock_stated,
            diagnostics,
        })
    }
}
