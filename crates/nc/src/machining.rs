//! Runs a program through its stock, and samples the contact along the path.

use std::collections::BTreeSet;

use crate::contact::{Front, MOST_PATCHES};
use crate::cutter::Chord;
use crate::path::between;
use crate::stock::{Stock, reach};
use crate::{Blank, Cutter, Motion, Move, Patch, Path, Program, compensation};

const MOST_NODES: f64 = 12e6;
const MOST_SAMPLES: f64 = 4e6;
/// The cells across the tool that cuts the furthest, and the fewest across any mill.
const CELLS: [f64; 2] = [16.0, 4.0];
/// The distance between samples in diameters, and the most to which a long program stretches it.
const SPACING: [f64; 2] = [0.125, 0.5];
/// An arc is followed by chords that stay within this share of the diameter.
const SAG: f64 = 5e-4;
/// A descent of more than about half a degree is a ramp, and one of more than 45° a plunge.
const RAMP: f64 = 0.01;
/// Even a slim holder stands this far out from the tool's side. Estimated.
const HOLDER_WALL_MM: f64 = 1.5;

/// What is known of one tool of the program.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tooling {
    /// Without it, the tool leaves the stock as it is.
    pub cutter: Option<Cutter>,
    /// Whether its contact is wanted. A drill only takes stock away.
    pub is_mill: bool,
    /// How far G41 and G42 shift it. It is zero where the program gives the path of the tool's centre.
    pub compensation_mm: f64,
    /// The height of the holder above the tip, if that is known.
    pub stickout_mm: Option<f64>,
}

/// How the tool meets the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// It does not.
    Air,
    /// With its side.
    Side,
    /// With its side and its end, on the way down. Only the side's contact is given.
    Ramp,
    /// With its end. No contact is given.
    Plunge,
}

/// A short stretch of a feed move of a mill.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Its move's place in [`Program::moves`].
    pub step: u32,
    /// The shares of the move at which it starts and ends.
    pub span: [f64; 2],
    /// The tool's tip in its middle.
    pub position: [f32; 3],
    /// How the tool meets the stock there.
    pub entry: Entry,
    /// The arcs of contact, from right to left.
    pub patches: [Option<Patch>; MOST_PATCHES],
}

/// What a program did to its stock.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Machined {
    /// In the order of the moves.
    pub samples: Vec<Sample>,
    /// The volume that was cut away.
    pub removed_mm3: f64,
    /// The lines of the rapid moves that go through stock.
    pub collisions: BTreeSet<u32>,
    /// The lines in which the holder is lower than the stock beside the tool.
    pub holder_collisions: BTreeSet<u32>,
}

/// A job that is past a limit.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TooLarge {
    /// The grid would be too coarse for the smallest mill.
    #[error("the stock needs more than the limit of 12 million cells for its smallest tool")]
    Stock,
    /// The path is too long for its tools.
    #[error("the path needs more than the limit of 4 million samples")]
    Path,
}

/// The corners of the part of the blank that the tools reach, and the size of a cell there.
fn grid(
    program: &Program,
    tools: &[Tooling],
    blank: &Blank,
) -> Result<([[f64; 2]; 2], f64), TooLarge> {
    let mut lengths_mm = vec![0.0; tools.len()];
    program
        .feed_moves()
        .for_each(|step| lengths_mm[usize::from(step.tool)] += step.path.length_mm());
    let diameters = || {
        tools
            .iter()
            .zip(&lengths_mm)
            .filter_map(|(tool, length_mm)| {
                Some((2.0 * tool.cutter?.outer_mm, tool.is_mill, *length_mm))
            })
    };
    let widest_mm = diameters().map(|tool| tool.0).fold(0.0, f64::max);
    let smallest_mm = diameters()
        .filter(|tool| tool.1)
        .map(|tool| tool.0)
        .fold(widest_mm, f64::min);
    let main_mm = diameters()
        .max_by(|a, b| a.2.total_cmp(&b.2))
        .map_or(1.0, |tool| tool.0);
    // Rapid moves count too, as they may go through the stock anywhere.
    let [mut low, mut high] = reach(program).unwrap_or(blank.corners);
    for step in program.moves.iter().filter(|step| {
        step.motion == Motion::Rapid && !step.is_away[1] && step.path.to[2] < blank.corners[1][2]
    }) {
        (0..2).for_each(|axis| {
            (low[axis], high[axis]) = (
                low[axis].min(step.path.to[axis]),
                high[axis].max(step.path.to[axis]),
            )
        });
    }
    let region = [
        [0, 1].map(|axis| (low[axis] - 2.0 * widest_mm).max(blank.corners[0][axis])),
        [0, 1].map(|axis| (high[axis] + 2.0 * widest_mm).min(blank.corners[1][axis])),
    ];
    let [width_mm, depth_mm] = [0, 1].map(|axis| (region[1][axis] - region[0][axis]).max(0.0));
    let coarsest_mm = (width_mm * depth_mm / MOST_NODES)
        .sqrt()
        .max(4.0 * width_mm.max(depth_mm) / MOST_NODES);
    if coarsest_mm > smallest_mm / CELLS[1] {
        return Err(TooLarge::Stock);
    }
    Ok((
        region,
        (main_mm / CELLS[0])
            .min(0.5 * smallest_mm / CELLS[1])
            .max(coarsest_mm),
    ))
}

/// The distance between samples, in diameters.
fn spacing(program: &Program, tools: &[Tooling]) -> Result<f64, TooLarge> {
    let sizes = || {
        program.feed_moves().filter_map(|step| {
            Some((
                step.path,
                2.0 * tools[usize::from(step.tool)].cutter?.outer_mm,
            ))
        })
    };
    let chords: f64 = sizes()
        .map(|(path, diameter_mm)| path.chords(SAG * diameter_mm) as f64)
        .sum();
    let diameters: f64 = sizes()
        .map(|(path, diameter_mm)| path.length_mm() / diameter_mm)
        .sum();
    let spacing = (diameters / (0.25 * MOST_SAMPLES)).clamp(SPACING[0], SPACING[1]);
    if chords + diameters / spacing > MOST_SAMPLES {
        Err(TooLarge::Path)
    } else {
        Ok(spacing)
    }
}

/// `tools` has one entry for each of the program's. `progress` is told the moves done.
pub fn machine(
    program: &Program,
    tools: &[Tooling],
    blank: &Blank,
    mut progress: impl FnMut(usize),
) -> Result<Machined, TooLarge> {
    let mut machined = Machined::default();
    if tools.len() != program.tools.len() || tools.iter().all(|tool| tool.cutter.is_none()) {
        return Ok(machined);
    }
    let ((region, cell_mm), spacing) = (grid(program, tools, blank)?, spacing(program, tools)?);
    let is_shifted = tools.iter().any(|tool| tool.compensation_mm != 0.0);
    let paths = is_shifted.then(|| {
        compensation::shifted(&program.moves, |step| {
            tools[usize::from(step.tool)].compensation_mm
        })
    });
    let fixtures: BTreeSet<u16> = program.feed_moves().map(|step| step.fixture).collect();
    let mut done = 0;
    for fixture in fixtures {
        let mut run = Run {
            stock: Stock::new(blank, region, cell_mm),
            machined: &mut machined,
            spacing,
        };
        for (index, step) in program
            .moves
            .iter()
            .enumerate()
            .filter(|(_, step)| step.fixture == fixture)
        {
            run.follow(
                index,
                step,
                paths.as_ref().map_or(step.path, |paths| paths[index]),
                &tools[usize::from(step.tool)],
            );
            done += 1;
            if done % 256 == 0 {
                progress(done);
            }
        }
        run.machined.removed_mm3 += run.stock.removed_mm3();
    }
    machined.samples.sort_by_key(|sample| sample.step);
    Ok(machined)
}

struct Run<'a, 'm> {
    stock: Stock<'a>,
    machined: &'m mut Machined,
    spacing: f64,
}

impl<'a> Run<'a, '_> {
    fn follow(&mut self, index: usize, step: &Move, mut path: Path, tool: &'a Tooling) {
        let Some(cutter) = &tool.cutter else { return };
        if step.is_away == [false, true] {
            if self.stock.encloses(path.to) {
                self.machined.collisions.insert(step.line);
            }
            return;
        }
        if step.is_away[0] {
            // It comes from somewhere above, so only its end is known to touch.
            let z_mm = if step.is_away[1] {
                self.stock.top_mm() + 1.0
            } else {
                path.to[2]
            };
            path = Path::line(
                [path.to[0], path.to[1], z_mm.max(self.stock.top_mm())],
                [path.to[0], path.to[1], z_mm],
            );
        }
        if step.motion == Motion::Rapid {
            let chord = Chord::new(path.from, path.to);
            if (chord.run_mm > 0.0 || chord.rise_mm < 0.0) && self.stock.cut(chord, cutter) {
                self.machined.collisions.insert(step.line);
            }
            return;
        }
        let (chords, is_sampled) = (
            path.chords(SAG * 2.0 * cutter.outer_mm),
            tool.is_mill && step.motion == Motion::Feed,
        );
        let mut from = path.from;
        for part in 0..chords {
            let to = path.at((part + 1) as f64 / chords as f64);
            let (chord, first) = (Chord::new(from, to), self.machined.samples.len());
            let is_plunge = chord.run_mm <= -chord.rise_mm || chord.run_mm == 0.0;
            let count = (chord.run_mm.hypot(chord.rise_mm) / (self.spacing * 2.0 * cutter.outer_mm))
                .ceil()
                .max(1.0) as usize;
            for piece in (0..count).take_while(|_| is_sampled) {
                let tip = between(from, to, (piece as f64 + 0.5) / count as f64);
                let meets_stock = |stickout_mm: f64| {
                    self.stock.reaches_ring(
                        [tip[0], tip[1], tip[2] + stickout_mm],
                        cutter.outer_mm + HOLDER_WALL_MM,
                    )
                };
                if tool.stickout_mm.is_some_and(meets_stock) {
                    self.machined.holder_collisions.insert(step.line);
                }
                let front = Front {
                    stock: &self.stock,
                    cutter,
                    tip,
                    heading: chord.heading,
                };
                let found = if is_plunge || tip[2] >= self.stock.top_mm() {
                    Vec::new()
                } else {
                    front.patches()
                };
                self.machined.samples.push(Sample {
                    step: index as u32,
                    span: [piece, piece + 1]
                        .map(|end| (part as f64 + end as f64 / count as f64) / chords as f64),
                    position: tip.map(|mm| mm as f32),
                    entry: if found.is_empty() {
                        Entry::Air
                    } else {
                        Entry::Side
                    },
                    patches: std::array::from_fn(|index| found.get(index).copied()),
                });
            }
            let (has_cut, top_mm) = (self.stock.cut(chord, cutter), self.stock.top_mm());
            if -chord.rise_mm > RAMP * chord.run_mm {
                let is_below = |sample: &&mut Sample| {
                    f64::from(sample.position[2]) + chord.rise_mm / (2.0 * count as f64) < top_mm
                };
                for sample in self.machined.samples[first..]
                    .iter_mut()
                    .filter(|sample| has_cut || sample.entry == Entry::Side)
                    .filter(is_below)
                {
                    sample.entry = if is_plunge {
                        Entry::Plunge
                    } else {
                        Entry::Ramp
                    };
                }
            }
            from = to;
        }
    }
}
