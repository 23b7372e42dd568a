//! Cutting data for every tool of a library.

use std::io::Write;

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, Spelling, messages};
use chipload_io::{CsvWriter, Job, ToolLibrary};
use serde::Serialize;

use super::{RecommendRequest, Recommendation};
use crate::{Error, Outcome, Result, SetupError};

/// One tool of a library.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ToolTableRow {
    /// Its place in the library, from 1.
    pub number: usize,
    /// Its name there.
    pub name: String,
    /// Its cutting data.
    #[serde(flatten)]
    pub recommendation: Option<Recommendation>,
    /// Why it has none.
    pub fault: Option<String>,
}

/// The result of `chipload recommend` for a whole tool library.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ToolTable {
    /// The tools, in the library's order.
    pub tools: Vec<ToolTableRow>,
    /// What to know before trusting it: the first diagnostic of each kind.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

impl ToolTable {
    /// `job_for` gives the job with the tool of this number picked. One faulty tool spoils no other.
    pub fn new(
        library: &ToolLibrary,
        job_for: impl Fn(usize) -> Result<Job>,
        request: &RecommendRequest,
    ) -> Result<Self> {
        let (mut tools, mut diagnostics) = (Vec::new(), Vec::<Diagnostic>::new());
        for (tool, number) in library.tools().iter().zip(1..) {
            let (recommendation, fault) = match tool.fault().map_or_else(
                || {
                    Ok(job_for(number).and_then(|mut job| {
                        let unused = job.dynamics.take().map(|_| {
                            Code::InputNotUsed.says(
                                "[dynamics] belongs to one tool, so it is not used for a library",
                            )
                        });
                        chipload_core::add_new(&mut diagnostics, unused);
                        Recommendation::new(&job, request)
                    }))
                },
                Err,
            ) {
                Ok(Ok(recommendation)) => (Some(recommendation), None),
                Ok(Err(error)) if !is_of_one_tool(&error) => return Err(error),
                Ok(Err(error)) => (None, Some(error.message(Spelling::Flag))),
                Err(fault) => (None, Some(fault)),
            };
            for own in recommendation.iter().flat_map(|own| &own.diagnostics) {
                if diagnostics.iter().all(|said| said.code() != own.code()) {
                    let is_general = matches!(own.code(), Code::NotCalibrated | Code::DefaultLimit);
                    diagnostics.push(if is_general {
                        own.clone()
                    } else {
                        own.about(format!("first for tool {number}"))
                    });
                }
            }
            tools.push(ToolTableRow {
                number,
                name: tool.name.clone(),
                recommendation,
                fault,
            });
        }
        Ok(Self {
            tools,
            warnings: messages(&diagnostics),
            diagnostics,
        })
    }

    /// Writes one row for each tool and strategy.
    pub fn write_csv(&self, output: impl Write) -> std::io::Result<()> {
        const NUMBERS: [&str; 10] = [
            "diameter_mm",
            "teeth",
            "rpm",
            "feed_mm_min",
            "ap_mm",
            "ae_mm",
            "vc_m_min",
            "fz_mm",
            "life_min",
            "power_kw",
        ];
        let mut table = CsvWriter::new(
            output,
            ["number", "name", "strategy"]
                .into_iter()
                .chain(NUMBERS)
                .chain(["limited_by"]),
        )?;
        let mut write =
            |tool: &ToolTableRow, strategy: &str, numbers: [Option<f64>; 10], remark: &str| {
                table
                    .number(tool.number as f64)
                    .text(&tool.name)
                    .text(strategy);
                for number in numbers {
                    table.optional(number.map(|value| rounded(value, 4)));
                }
                table.text(remark).end_row()
            };
        for row in &self.tools {
            let Some(Recommendation {
                tool, strategies, ..
            }) = &row.recommendation
            else {
                write(
                    row,
                    "",
                    [None; 10],
                    row.fault.as_deref().unwrap_or_default(),
                )?;
                continue;
            };
            for answer in strategies {
                let strategy = answer.strategy.map_or("", |strategy| strategy.name());
                match &answer.outcome {
                    Outcome::Infeasible(none) => write(row, strategy, [None; 10], &none.error)?,
                    Outcome::Best(best) => {
                        let (point, cut) = (&best.point, best.point.cut);
                        let numbers = [
                            Some(tool.diameter_mm),
                            Some(tool.teeth.into()),
                            point.rpm,
                            point.feed_mm_min,
                            Some(cut.ap_mm),
                            Some(cut.ae_mm),
                            Some(cut.vc_m_min),
                            Some(cut.fz_mm),
                            Some(point.life_min),
                            point.power_kw,
                        ];
                        let limits: Vec<_> = best
                            .binding
                            .iter()
                            .map(|limit| limit.plain_name())
                            .collect();
                        write(row, strategy, numbers, &limits.join(", "))?;
                    }
                }
            }
        }
        table.finish().map(drop)
    }
}

/// Whether the next tool may do better. A wrong material or machine is wrong for all of them.
fn is_of_one_tool(error: &Error) -> bool {
    matches!(
        error,
        Error::Decision(_)
            | Error::Setup(
                SetupError::NoResult { .. }
                    | SetupError::ShapeConflict { .. }
                    | SetupError::Missing { .. }
            )
    )
}
