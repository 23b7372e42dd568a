//! Loads, limits, tool life and new feeds along an NC program.

mod chatter;
mod error;
mod feeds;
mod loads;
mod peaks;
mod run;
mod shop;
mod speed;
mod summary;
mod trace;

use chipload_core::{Code, Diagnostic, messages};
use chipload_io::{Input, Job};
use chipload_nc::{MOST_BYTES, Program};
use chipload_physics::OperatingPoint;
use serde::Serialize;

use crate::{Result, Setup, Warned};
pub use error::ProgramError;
use run::{Mills, Run};
use shop::Shop;
pub use speed::SpeedAdvice;
use speed::Wearing;
pub use summary::{OperationUse, ToolUse, Work, WorstLine};
pub use trace::TracePoint;

/// What to work out, besides the loads and the lives.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProgramRequest {
    /// Whether to write the program again with other feeds.
    pub rewrite: bool,
    /// The most that a feed may be multiplied by.
    pub most_rise: f64,
    /// The parts that each tool should make, for which its speed is then found.
    pub parts: Option<f64>,
    /// Whether to refuse a job that gives no trace.
    pub needs_trace: bool,
}

impl Default for ProgramRequest {
    fn default() -> Self {
        Self {
            rewrite: false,
            most_rise: 1.5,
            parts: None,
            needs_trace: false,
        }
    }
}

/// The result of `chipload program`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ProgramReport {
    /// What the program is called.
    pub file: String,
    /// The count of moves at a feed.
    pub feed_moves: usize,
    /// Their length, drilling included.
    pub feed_length_mm: f64,
    /// Their time as programmed, with no acceleration. It is no cycle time.
    pub feed_time_min: f64,
    /// The lowest and the highest corner of the stock.
    pub stock_mm: Option<[[f64; 3]; 2]>,
    /// The volume that is cut from it.
    pub removed_mm3: Option<f64>,
    /// Whether real lives have set the level of the simulated ones, for every tool.
    pub calibrated: bool,
    /// In the order of their first use.
    pub tools: Vec<ToolUse>,
    /// In order.
    pub operations: Vec<OperationUse>,
    /// The lines that come nearest to a limit, the worst first.
    pub worst_lines: Vec<WorstLine>,
    /// The program with new feeds.
    pub rewritten: Option<Rewritten>,
    /// The samples along the path.
    #[serde(skip)]
    pub trace: Vec<TracePoint>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

/// A program with new feeds, as it was read back and simulated.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rewritten {
    /// Its programmed feed time.
    pub feed_time_min: f64,
    /// The count of the original's moves that have another feed.
    pub changed_moves: usize,
    /// What each tool then does.
    pub tools: Vec<ToolUse>,
    /// Its lines that come nearest to a limit.
    pub worst_lines: Vec<WorstLine>,
    /// The dangers that new feeds could not mend, with the lines of the new program.
    pub dangers: Vec<Diagnostic>,
    /// Its text, in the encoding of the original. UTF-16 becomes UTF-8.
    #[serde(skip)]
    pub text: Vec<u8>,
    /// The samples along its path.
    #[serde(skip)]
    pub trace: Vec<TracePoint>,
}

fn read(input: &Input) -> Result<(Vec<u8>, Program)> {
    let (mut text, path) = (input.bytes(MOST_BYTES)?, input.name().to_owned());
    let is_utf16 = text.len() > 4
        && (text[2..].iter().take(64).filter(|&&byte| byte == 0).count() * 3
            > text.len().min(66) - 2)
        && text[..2] != [0, 0];
    if is_utf16 {
        text = input.text(MOST_BYTES)?.into_bytes();
    }
    let program = Program::read(&text).map_err(|cause| ProgramError::Read {
        path: path.clone(),
        cause,
    })?;
    if program.tools.is_empty() {
        return Err(ProgramError::NoFeeds { path }.into());
    }
    Ok((text, program))
}

impl ProgramReport {
    /// Without a material or a stock, the job gives lengths and times alone. `progress` is told the steps done,
    /// and the steps in all. It starts again for each check of a rewritten program.
    pub fn new(
        input: &Input,
        job: &Job,
        request: &ProgramRequest,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Self> {
        let (text, program) = read(input)?;
        if job.material.is_none()
            && (request.rewrite
                || request.parts.is_some()
                || request.needs_trace && job.stock.is_none())
        {
            return Err(ProgramError::NoMaterial.into());
        }
        if job.material.is_none() && job.stock.is_none() {
            let mut report = Self::of(input, &program, None, None);
            report.warn(program.doubts.iter().map(|doubt| {
                Code::ProgramInDoubt.says(format!("line {}: {}", doubt.line, doubt.text))
            }));
            return Ok(report);
        }
        let (shop, mut mills) = (Shop::new(job, &program)?, Mills::new());
        let run = Run::new(program, &shop, &mut mills, &mut progress)?;
        let mut report = Self::of(input, &run.program, Some(&run), Some(&shop));
        report.warn(shop.diagnostics.clone());
        report.warn(summary::findings(&run, &shop, &mills));
        report.add_lives(&run, &mills, job, request);
        if request.rewrite {
            let (text, after, changed_moves) = feeds::rewrite(
                &text,
                &run,
                &shop,
                &mut mills,
                request.most_rise,
                &mut progress,
            )?;
            let dangers: Vec<_> = summary::findings(&after, &shop, &mills)
                .into_iter()
                .filter(|found| found.severity() == chipload_core::Severity::Danger)
                .collect();
            report.rewritten = Some(Rewritten {
                feed_time_min: after.program.feed_moves().map(|step| step.time_min()).sum(),
                changed_moves,
                tools: summary::tools(&after.program, Some(&after), Some(&shop)),
                worst_lines: summary::worst_lines(&after),
                dangers,
                text,
                trace: trace::points(&after),
            });
        }
        report.warnings = messages(&report.diagnostics);
        Ok(report)
    }

    fn of(input: &Input, program: &Program, run: Option<&Run>, shop: Option<&Shop>) -> Self {
        Self {
            file: input.name().display().to_string(),
            feed_moves: program.feed_moves().count(),
            feed_length_mm: program.feed_moves().map(|step| step.path.length_mm()).sum(),
            feed_time_min: program.feed_moves().map(|step| step.time_min()).sum(),
            stock_mm: shop.map(|shop| shop.blank.corners),
            removed_mm3: run.map(|run| run.machined.removed_mm3),
            tools: summary::tools(program, run, shop),
            operations: summary::operations(program, run),
            worst_lines: run.map(summary::worst_lines).unwrap_or_default(),
            trace: run.map(trace::points).unwrap_or_default(),
            ..Self::default()
        }
    }

    /// Adds what is to be said of each tool's life, and the speeds that were asked for.
    fn add_lives(&mut self, run: &Run, mills: &Mills, job: &Job, request: &ProgramRequest) {
        self.calibrated = mills
            .iter()
            .flatten()
            .map(|mill| mill.setup.is_calibrated())
            .min()
            .unwrap_or(false);
        for (place, mill) in mills
            .iter()
            .enumerate()
            .filter_map(|(place, mill)| Some((place, mill.as_ref()?)))
        {
            let Some(wearing) = Wearing::new(run, place, mill) else {
                continue;
            };
            let (tool, typical) = (&mut self.tools[place], wearing.typical());
            if tool.work.life_used.is_some() && (request.parts.is_some() || job.cost.is_some()) {
                let speeds = wearing.speeds(run, place, tool.work.feed_time_min);
                tool.speed_for_parts = request
                    .parts
                    .and_then(|parts| speed::for_parts(&speeds, parts));
                tool.cheapest_speed = job
                    .cost
                    .as_ref()
                    .and_then(|cost| speed::cheapest(&speeds, cost, typical.tool.teeth));
            }
            let (number, summed) = (tool.number, Code::WearSummed.says("the life used is the sum of time over life along the path. No measurement has checked that rule"));
            for said in mill
                .setup
                .diagnostics(&[typical])
                .into_iter()
                .chain([summed])
            {
                if self
                    .diagnostics
                    .iter()
                    .all(|earlier| earlier.code() != said.code())
                {
                    let is_general = matches!(said.code(), Code::NotCalibrated | Code::WearSummed);
                    self.diagnostics.push(if is_general {
                        said
                    } else {
                        said.about(format!("tool {number}"))
                    });
                }
            }
        }
    }
}

/// The steady test that stands for "this tool made so many parts of this program": the tool's typical cut, and the
/// life there that is as far from the simulated one as the real parts are from the simulated parts.
pub(crate) fn as_steady_test(
    input: &Input,
    job: &Job,
    tool: Option<u32>,
    parts: f64,
) -> Result<(OperatingPoint, f64, Setup)> {
    let mut job = job.clone();
    job.calibration = None;
    job.tools
        .iter_mut()
        .for_each(|tool| tool.calibration = None);
    let (program, mut mills) = (read(input)?.1, Mills::new());
    let shop = Shop::new(&job, &program)?;
    let refuse = |reason| ProgramError::NoLife {
        path: input.name().to_owned(),
        tool: tool.map_or("its tool".to_owned(), |number| format!("tool {number}")),
        reason,
    };
    let meant: Vec<usize> = (0..shop.tools.len())
        .filter(|&place| {
            tool.map_or(shop.tools[place].setup.is_some(), |number| {
                shop.tools[place].number == number
            })
        })
        .collect();
    let [place] = meant[..] else {
        return Err(refuse("name one of its mills by number in a column `tool`").into());
    };
    if !shop.is_stock_stated || !shop.tools[place].is_sure {
        return Err(refuse("the job must give the stock, and the tool's teeth").into());
    }
    let run = Run::new(program, &shop, &mut mills, &mut |_, _| ())?;
    let is_whole = summary::tools(&run.program, Some(&run), None)[place]
        .work
        .life_used
        .is_some();
    let found = mills[place]
        .as_ref()
        .filter(|_| is_whole)
        .and_then(|mill| Some((mill, Wearing::new(&run, place, mill)?)));
    let (mill, wearing) = found
        .ok_or_else(|| refuse("it does not mill the stock, or some of its cuts have no result"))?;
    let point = wearing.typical();
    Ok((
        point,
        mill.setup.evaluate(&point)?.life_min * parts * wearing.life_used,
        mill.setup.clone(),
    ))
}

crate::warned::warned!(ProgramReport);
