//! Why a job cannot be simulated.

use std::path::PathBuf;
use std::sync::Arc;

use chipload_io::{Job, Parameter, Shape};
use chipload_physics::{CardProblem, OperatingPoint, OrthogonalCut, Status};
use miette::{Diagnostic, NamedSource, SourceSpan};

use crate::ErrorKind;

const RANGES: &str = "it takes vc from 0.001 to 100000 m/min, lengths from 0.000001 to \
    10000 mm, and lead angles from 1 to 90 degrees";

/// Why a job cannot be simulated.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SetupError {
    #[error("no material is given")]
    #[diagnostic(help("set ‹material›; `chipload materials` lists them"))]
    NoMaterial,

    #[error("unknown {kind} `{name}`")]
    UnknownCard {
        kind: &'static str,
        name: String,
        #[help]
        help: String,
    },

    #[error("{}, line {line}: {problem}", path.display())]
    BadCard {
        path: PathBuf,
        line: usize,
        problem: Box<CardProblem>,
        #[source_code]
        text: Arc<NamedSource<String>>,
        #[label]
        span: SourceSpan,
        #[help]
        help: String,
    },

    #[error("the grade {name} is named twice")]
    #[diagnostic(help("name each grade once; give a card of your own a `name` of its own"))]
    RepeatedGrade { name: String },

    #[error("the simulator mills, but this job's operation is turning")]
    #[diagnostic(help("for turning, use a model fitted to tests: `chipload fit`"))]
    Turning,

    #[error("missing: {}", missing.iter().map(|p| format!("`{p}` in [{}]", p.section())).collect::<Vec<_>>().join(", "))]
    #[diagnostic(help("give each a value, in the job or beside it"))]
    Missing { missing: Vec<Parameter> },

    #[error("a {shape} tool needs {needs}")]
    ShapeConflict { shape: Shape, needs: &'static str },

    #[error("`offset` needs direction = \"centred\"")]
    OffsetWithoutCentred,

    #[error("{status} ({values})")]
    NoResult {
        status: Status,
        values: String,
        #[help]
        help: &'static str,
    },
    #[error("{material} cannot be {hardness_hv:.0} HV hard: such metals are milled from {} to {} HV", range.start(), range.end())]
    #[diagnostic(help("check the scale of ‹hardness›: HRC, HRB, HB, HV or MPa"))]
    ImpossibleHardness {
        material: String,
        hardness_hv: f64,
        range: std::ops::RangeInclusive<f64>,
    },

    #[error(
        "[grid] or [search] gives a depth as a share of the diameter in [tool], but another diameter is used"
    )]
    #[diagnostic(help("give those depths as lengths, or keep the diameter"))]
    StaleRanges,
}

impl SetupError {
    /// The error for `status`, with the values of `point` that caused it.
    pub(crate) fn at(status: Status, point: &OperatingPoint) -> Self {
        let OperatingPoint { tool, cut, .. } = point;
        let diameter = format!("diameter {} mm", tool.diameter_mm);
        let (values, help) = match status {
            Status::AeExceedsDiameter => (
                format!("ae {} mm, {diameter}", cut.ae_mm),
                "make ae no larger than the diameter",
            ),
            Status::CornerExceedsRadius => (
                format!("corner_radius {} mm, {diameter}", tool.corner_radius_mm),
                "a ball end has a corner radius of exactly half the diameter",
            ),
            Status::OffsetExceedsRadius => (
                format!(
                    "offset {} mm, ae {} mm, {diameter}",
                    cut.offset_mm, cut.ae_mm
                ),
                "make the offset smaller, or use down or up milling",
            ),
            Status::InvalidInput => (
                format!(
                    "vc {} m/min, fz {} mm, lead_angle {}, clearance {}",
                    cut.vc_m_min, cut.fz_mm, tool.lead_angle_deg, tool.clearance_deg
                ),
                RANGES,
            ),
            _ => (
                format!("vc {:.4} m/min, fz {:.4} mm", cut.vc_m_min, cut.fz_mm),
                "lower the speed or the feed, use coolant, or choose a grade that stands more heat",
            ),
        };
        Self::NoResult {
            status,
            values,
            help,
        }
    }

    /// Adds the file and line of the value at fault, if the job's own text holds it.
    pub(crate) fn in_job(mut self, job: &Job) -> Self {
        if let Self::NoResult { status, values, .. } = &mut self {
            let line = match status {
                Status::AeExceedsDiameter => job.line_of(Parameter::Ae),
                Status::CornerExceedsRadius => job.line_of(Parameter::CornerRadius),
                Status::OffsetExceedsRadius => job.line_of(Parameter::Offset),
                _ => None,
            };
            values.extend(line.map(|line| format!("; {}, line {line}", job.path().display())));
        }
        self
    }

    /// The error for `status` in an orthogonal cut.
    pub fn in_orthogonal(status: Status, cut: &OrthogonalCut) -> Self {
        let values = format!("vc {} m/min, h {} mm", cut.vc_m_min, cut.h_mm);
        let help = if status.is_bad_input() {
            RANGES
        } else {
            "lower the speed or the chip thickness"
        };
        Self::NoResult {
            status,
            values,
            help,
        }
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::NoResult { status, .. } if !status.is_bad_input() => ErrorKind::NoAnswer,
            _ => ErrorKind::BadInput,
        }
    }
}
