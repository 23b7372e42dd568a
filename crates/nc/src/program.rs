//! A program as the moves that it makes.

use std::ops::Range;

use crate::{Path, Point};

/// How the tool moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// At rapid traverse.
    Rapid,
    /// At the programmed feed.
    Feed,
    /// At that feed, within a drilling cycle.
    Drill,
}

/// What the spindle does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Spindle {
    NotStated,
    Clockwise,
    CounterClockwise,
    Stopped,
}

/// The coolant that M7, M8 and M9 switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Coolant {
    Off,
    Mist,
    Flood,
}

/// One move of the tool's tip.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// The line of the file, from 1.
    pub line: u32,
    /// How it moves.
    pub motion: Motion,
    /// Its way.
    pub path: Path,
    /// The table feed; zero in a rapid move.
    pub feed_mm_min: f64,
    /// The last spindle speed that was given, or zero.
    pub rpm: f64,
    /// What the spindle does.
    pub spindle: Spindle,
    /// The coolant.
    pub coolant: Coolant,
    /// Its place in [`Program::tools`].
    pub tool: u16,
    /// Its place in [`Program::operations`].
    pub operation: u16,
    /// Whether a comment says that it finishes a surface.
    pub is_finishing: bool,
    /// Its work offset, from 0 for G54.
    pub(crate) fixture: u16,
    /// The side to which the control shifts the tool: 1 for left, −1 for right.
    pub(crate) compensation: i8,
    /// Whether its start and its end lie at a position of the machine, which is clear of the stock.
    /// A move of no length that ends there marks where the tool leaves sideways, at its height.
    pub(crate) is_away: [bool; 2],
    /// The line of the last F word.
    pub(crate) feed_line: u32,
    pub(crate) edit: Option<Edit>,
}

/// How the feed of a line can be changed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edit {
    /// The bytes of the line's F word, or else the empty place for one.
    pub(crate) word: Range<u16>,
    /// The mm in one unit of the line's coordinates, and the mm/min in one of its feed.
    pub(crate) units_mm: [f32; 2],
    /// Whether it is a straight move to absolute coordinates and nothing else, so that it can be split.
    pub(crate) is_plain: bool,
}

impl Move {
    /// The programmed time, without acceleration; zero in a rapid move.
    pub fn time_min(&self) -> f64 {
        if self.motion == Motion::Rapid {
            0.0
        } else {
            self.path.length_mm() / self.feed_mm_min
        }
    }

    /// Whether [`with_feeds`](crate::with_feeds) can change its feed. It cannot in a cycle, in a
    /// subprogram, where a variable or a line with `/` gives it, or where it is not per minute.
    pub fn can_change_feed(&self) -> bool {
        self.edit.is_some()
    }

    /// Whether it can have several feeds along its length.
    pub fn can_be_split(&self) -> bool {
        self.edit.as_ref().is_some_and(|edit| edit.is_plain)
    }

    /// Whether the control shifts the tool sideways by G41 or G42.
    pub fn is_compensated(&self) -> bool {
        self.compensation != 0
    }
}

/// A tool that a program calls.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProgramTool {
    /// Its T number. A tool that is called by name gets the next free one, and 0 stands for no call at all.
    pub number: u32,
    /// The name by which it is called.
    pub name: Option<String>,
    /// The comments that may describe it, the likeliest first.
    pub comments: Vec<String>,
    /// The mm in one unit of the program, where the tool first cuts.
    pub unit_mm: f64,
}

/// Something that was read, and may run otherwise on the machine.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// The first line that has it.
    pub line: u32,
    /// What was assumed.
    pub text: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Iso,
    Siemens,
    Heidenhain,
}

/// An NC program for three axes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The moves, in the order in which they run.
    pub moves: Vec<Move>,
    /// The tools, in the order of their first use.
    pub tools: Vec<ProgramTool>,
    /// The names of the operations, from the comments. One may be empty.
    pub operations: Vec<String>,
    /// The corners of the stock, if the program states them.
    pub blank: Option<[Point; 2]>,
    /// What may run otherwise on the machine, so that the stock is not known for certain.
    pub doubts: Vec<Doubt>,
    pub(crate) dialect: Dialect,
}

impl Program {
    /// The moves at a programmed feed, drilling included.
    pub fn feed_moves(&self) -> impl Iterator<Item = &Move> + Clone {
        self.moves
            .iter()
            .filter(|step| step.motion != Motion::Rapid)
    }
}
