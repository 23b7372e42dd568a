//! What each tool, operation and line of a program does.

use std::collections::{BTreeMap, BTreeSet};

use chipload_core::{Code, Diagnostic};
use chipload_decide::Check;
use chipload_io::Parameter::{FluteLength, Stickout};
use chipload_nc::{Entry, Move, Program, Spindle};
use chipload_physics::Status;
use itertools::Itertools;
use serde::Serialize;

use super::SpeedAdvice;
use super::run::{Mills, Run, Stretch};
use super::shop::Shop;

const WORST_LINES: usize = 10;

/// What a tool or an operation does. Loads are those of the worn tool, and `None` where there are none.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Work {
    /// The length of its feed moves.
    pub feed_length_mm: f64,
    /// Their programmed time.
    pub feed_time_min: f64,
    /// The part of that time in which it is in the stock. Without a stock, and for a drill, that is all of it.
    pub cutting_time_min: f64,
    /// The part of that in which it ramps or plunges.
    pub descending_time_min: f64,
    /// The share of one tool's life that one part takes.
    pub life_used: Option<f64>,
    /// One over that.
    pub parts_per_tool: Option<f64>,
    /// Its 90 % interval.
    pub parts_interval: Option<[f64; 2]>,
    /// The highest force.
    pub force_peak_n: Option<f64>,
    /// The highest mean torque.
    pub torque_nm: Option<f64>,
    /// The highest power at the cutter.
    pub power_kw: Option<f64>,
}

/// One tool of a program.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ToolUse {
    /// Its T number; 0 if the program calls none.
    pub number: u32,
    /// Its name or description.
    pub name: Option<String>,
    /// Its diameter.
    pub diameter_mm: Option<f64>,
    /// What it does.
    #[serde(flatten)]
    pub work: Work,
    /// The speed that gives the parts that were asked for.
    pub speed_for_parts: Option<SpeedAdvice>,
    /// The speed with the least cost for a part, if the job has `[cost]`.
    pub cheapest_speed: Option<SpeedAdvice>,
}

/// One operation of a program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OperationUse {
    /// Its name in the comments, which may be empty.
    pub name: String,
    /// The line of its first feed move.
    pub line: u32,
    /// The number of its tool.
    pub tool: u32,
    /// What it does.
    #[serde(flatten)]
    pub work: Work,
}

/// A line at the place where it comes nearest to a limit, or breaks it by the most.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WorstLine {
    /// The line of the file.
    pub line: u32,
    /// The number of its tool.
    pub tool: u32,
    /// Axial depth.
    pub ap_mm: f64,
    /// Radial depth.
    pub ae_mm: f64,
    /// The highest force.
    pub force_peak_n: f64,
    /// That limit.
    #[serde(flatten)]
    pub check: Check,
}

/// The work of each of `count` groups, into which `group` puts the moves.
fn work(
    program: &Program,
    run: Option<&Run>,
    count: usize,
    group: impl Fn(&Move) -> u16,
) -> Vec<Work> {
    let (mut works, mut used) = (vec![Work::default(); count], vec![Some([0.0; 3]); count]);
    for step in program.feed_moves() {
        let work = &mut works[usize::from(group(step))];
        work.feed_length_mm += step.path.length_mm();
        work.feed_time_min += step.time_min();
        work.cutting_time_min += step.time_min();
    }
    for stretch @ Stretch { step, load, sample } in run.into_iter().flat_map(Run::stretches) {
        let (work, used, time_min) = (
            &mut works[usize::from(group(step))],
            &mut used[usize::from(group(step))],
            stretch.time_min(),
        );
        match sample.entry {
            Entry::Air => work.cutting_time_min = (work.cutting_time_min - time_min).max(0.0),
            Entry::Side => {}
            _ => work.descending_time_min += time_min,
        }
        if load.torque_nm > 0.0 {
            for (highest, value) in [
                (&mut work.force_peak_n, load.force_peak_n),
                (&mut work.torque_nm, load.torque_nm),
                (&mut work.power_kw, load.power_kw),
            ] {
                *highest = Some(highest.unwrap_or(0.0).max(value.into()));
            }
            used.iter_mut()
                .flatten()
                .zip(load.wear_per_min)
                .for_each(|(sum, rate)| *sum += time_min * f64::from(rate));
        } else if sample.patches[0].is_some() {
            // A sum that leaves out a cut would promise too many parts.
            *used = None;
        }
    }
    for (work, [life_used, low, high]) in works
        .iter_mut()
        .zip(used)
        .filter_map(|(work, used)| Some((work, used.filter(|used| used[0] > 0.0)?)))
    {
        (work.life_used, work.parts_per_tool, work.parts_interval) = (
            Some(life_used),
            Some(1.0 / life_used),
            Some([1.0 / low, 1.0 / high]),
        );
    }
    works
}

pub(super) fn tools(program: &Program, run: Option<&Run>, shop: Option<&Shop>) -> Vec<ToolUse> {
    let tool = |(place, work): (usize, Work)| {
        let (called, known) = (&program.tools[place], shop.map(|shop| &shop.tools[place]));
        ToolUse {
            number: called.number,
            name: known.map_or(&called.name, |tool| &tool.name).clone(),
            diameter_mm: known.and_then(|tool| tool.diameter_mm),
            work,
            ..ToolUse::default()
        }
    };
    work(program, run, program.tools.len(), |step| step.tool)
        .into_iter()
        .enumerate()
        .map(tool)
        .collect()
}

pub(super) fn operations(program: &Program, run: Option<&Run>) -> Vec<OperationUse> {
    let firsts = program
        .feed_moves()
        .dedup_by(|a, b| a.operation == b.operation);
    let operation = |(step, work): (&Move, Work)| OperationUse {
        name: program.operations[usize::from(step.operation)].clone(),
        line: step.line,
        tool: number(program, step),
        work,
    };
    firsts
        .zip(work(program, run, program.operations.len(), |step| {
            step.operation
        }))
        .map(operation)
        .collect()
}

pub(super) fn number(program: &Program, step: &Move) -> u32 {
    program.tools[usize::from(step.tool)].number
}

/// The stretch with the greatest excess in each group.
fn worst_by<'a, K: Ord>(
    run: &'a Run,
    key: impl Fn(&Stretch, &Check) -> K,
) -> Vec<(Stretch<'a>, Check)> {
    let mut worst = BTreeMap::<K, (Stretch, Check)>::new();
    for (stretch, check) in run
        .stretches()
        .filter_map(|stretch| Some((stretch, stretch.load.worst?)))
    {
        let known = worst
            .entry(key(&stretch, &check))
            .or_insert((stretch, check));
        if check.excess() > known.1.excess() {
            *known = (stretch, check);
        }
    }
    worst
        .into_values()
        .sorted_by(|a, b| b.1.excess().total_cmp(&a.1.excess()))
        .collect()
}

/// Neighbouring lines are alike, so only the worst of every twenty is listed.
pub(super) fn worst_lines(run: &Run) -> Vec<WorstLine> {
    let line = |(stretch, check): (Stretch, Check)| {
        let [ap_mm, ae_mm] = stretch.depths_mm().map(f64::from);
        WorstLine {
            line: stretch.step.line,
            tool: number(&run.program, stretch.step),
            ap_mm,
            ae_mm,
            force_peak_n: stretch.load.force_peak_n.into(),
            check,
        }
    };
    worst_by(run, |stretch, _| {
        (stretch.step.tool, stretch.step.line / 20)
    })
    .into_iter()
    .take(WORST_LINES)
    .map(line)
    .collect()
}

/// `line 7`, or `lines 7, 9, 12 and 40 more`.
fn listed(lines: &BTreeSet<u32>) -> Option<String> {
    let more = lines
        .len()
        .checked_sub(3)
        .filter(|&more| more > 0)
        .map(|more| format!(" and {more} more"));
    (!lines.is_empty()).then(|| {
        format!(
            "{} {}{}",
            if lines.len() == 1 { "line" } else { "lines" },
            lines.iter().take(3).join(", "),
            more.unwrap_or_default()
        )
    })
}

/// The dangers and the doubts along the path, each with its lines.
pub(super) fn findings(run: &Run, shop: &Shop, mills: &Mills) -> Vec<Diagnostic> {
    let lines = |is_meant: &dyn Fn(&Stretch) -> bool| {
        listed(
            &run.stretches()
                .filter(is_meant)
                .map(|stretch| stretch.step.line)
                .collect(),
        )
    };
    let mill = |stretch: &Stretch| mills[usize::from(stretch.step.tool)].as_ref();
    let mut found = Vec::new();
    for (stretch, check) in worst_by(run, |stretch, check| (stretch.step.tool, check.limit.key())) {
        let said = mill(&stretch)
            .map(|mill| mill.guard.breaches(&[check]))
            .unwrap_or_default();
        found.extend(said.iter().map(|said| {
            said.about(format!(
                "tool {}, worst at line {}",
                number(&run.program, stretch.step),
                stretch.step.line
            ))
        }));
    }
    for (place, mill) in mills
        .iter()
        .enumerate()
        .filter_map(|(place, mill)| Some((place, mill.as_ref()?)))
    {
        let deepest_mm = run
            .of_tool(place)
            .map(|at| at.depths_mm()[0])
            .fold(0.0, f32::max);
        let unchecked = crate::chatter::not_checked(
            mill.setup.job(),
            shop.tools[place].diameter_mm.unwrap_or(f64::MAX),
            deepest_mm.into(),
        );
        let of_dynamics = mill
            .guard
            .stability()
            .into_iter()
            .flat_map(|stability| stability.diagnostics.iter().cloned());
        found.extend(
            of_dynamics
                .chain(unchecked)
                .map(|said| said.about(format!("tool {}", shop.tools[place].number))),
        );
    }
    let is_too_deep = |at: &Stretch| {
        mill(at).is_some_and(|mill| {
            [FluteLength, Stickout].iter().any(|&length| {
                mill.setup
                    .job()
                    .get(length)
                    .is_some_and(|mm| f64::from(at.depths_mm()[0]) > mm + 0.01)
            })
        })
    };
    let [rapid, holder] = if shop.is_stock_stated {
        [Code::RapidInStock, Code::HolderInStock]
    } else {
        [Code::ProgramInDoubt; 2]
    };
    for (code, lines, text) in [
        (
            rapid,
            listed(&run.machined.collisions),
            "a rapid move goes through the stock. Check the program, and that [stock] is right",
        ),
        (
            holder,
            listed(&run.machined.holder_collisions),
            "the holder hits the stock beside the tool, so the tool needs more stick-out",
        ),
        (
            Code::SpindleStopped,
            lines(&|at| at.is_cutting() && at.step.spindle == Spindle::Stopped),
            "the tool is in the stock with the spindle stopped",
        ),
        (
            Code::DeeperThanFlutes,
            lines(&is_too_deep),
            "the cut is deeper than the tool's flutes or its stick-out",
        ),
        (
            Code::ThermalOverload,
            lines(&|at| at.load.status == Some(Status::ThermalOverload)),
            "the edge gets too hot before its wear limit, so lower the speed",
        ),
        (
            Code::NoResult,
            lines(&|at| {
                at.load
                    .status
                    .is_some_and(|status| status != Status::ThermalOverload)
            }),
            "the simulator has no result",
        ),
        (
            Code::NoResult,
            lines(&|at| {
                at.is_cutting() && mill(at).is_some_and(|mill| mill.rpm(at.step).is_none())
            }),
            "the program gives no spindle speed, so there are no loads. Give ‹rpm›",
        ),
        (
            Code::RampsAndPlunges,
            lines(&|at| matches!(at.sample.entry, Entry::Ramp | Entry::Plunge)),
            "the tool ramps or plunges. The loads on its end are left out, and these feeds are never changed",
        ),
    ] {
        found.extend(lines.map(|lines| code.says(format!("{lines}: {text}"))));
    }
    if run.machined.removed_mm3 <= 0.0 {
        found.push(
            Code::ProgramInDoubt.says(
                "no tool touches the stock: [stock] must be in the coordinates of the program",
            ),
        );
    }
    found
}
