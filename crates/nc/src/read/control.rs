//! Runs blocks as a control does, and records the moves.

use std::collections::HashMap;

use super::block::Block;
use super::certainty::Certainty;
use super::comments::Comments;
use super::cycle::Cycle;
use super::modes::{FeedMode, Modes};
use super::{Fault, MOST_BLOCKS, not_modelled};
use crate::program::{Dialect, Edit};
use crate::{Doubt, Motion, Move, Path, Point, Program, ProgramTool, Spindle};

/// No machine travels further than this.
pub(super) const FARTHEST_MM: f64 = 1e5;
const MOST_TOOLS: usize = 1000;
pub(super) const AXES: [u8; 3] = *b"XYZ";

pub(super) struct Control {
    pub(super) program: Program,
    pub(super) line: u32,
    pub(super) modes: Modes,
    pub(super) comments: Comments,
    pub(super) position: Point,
    /// For each axis, whether it stands at a position of the machine that the program does not tell.
    pub(super) is_away: [bool; 3],
    /// What G52, G92 or a datum shift adds to the coordinates.
    pub(super) shift: Point,
    /// The first and the latest origin that G10 gave each work offset.
    origins: HashMap<(u16, usize), [f64; 2]>,
    pub(super) cycle: Cycle,
    /// The number and the name of the tool that was chosen, and of that in the spindle.
    pub(super) next_tool: (u32, Option<String>),
    tool: (u32, Option<String>),
    /// Its place among the tools, once it has cut.
    tool_place: Option<u16>,
    has_changed_tool: bool,
    /// Whether the program has stopped for the operator, or changed the pallet, since its first cut.
    has_paused: bool,
    rotary: [Option<f64>; 3],
    feed_line: u32,
    certainty: Certainty,
    /// The first feed move's work offset.
    first_fixture: Option<u16>,
}

impl Control {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            program: Program {
                moves: Vec::new(),
                tools: Vec::new(),
                operations: Vec::new(),
                blank: None,
                doubts: Vec::new(),
                dialect,
            },
            line: 0,
            modes: Modes::new(),
            comments: Comments::default(),
            position: [0.0; 3],
            is_away: [false, false, true],
            shift: [0.0; 3],
            origins: HashMap::new(),
            cycle: Cycle::default(),
            next_tool: (0, None),
            tool: (0, None),
            tool_place: None,
            has_changed_tool: false,
            has_paused: false,
            rotary: [None; 3],
            feed_line: 0,
            certainty: Certainty::default(),
            first_fixture: None,
        }
    }

    /// A rapid move belongs to the tool and the operation that cut next.
    pub(super) fn finish(mut self) -> Program {
        let mut next = self
            .program
            .feed_moves()
            .last()
            .map_or((0, 0), |last| (last.tool, last.operation));
        for step in self.program.moves.iter_mut().rev() {
            if step.motion != Motion::Rapid {
                next = (step.tool, step.operation);
            } else if step.tool == u16::MAX {
                (step.tool, step.operation) = next;
            }
        }
        self.program
    }

    pub(super) fn doubt(&mut self, text: &'static str) {
        if self.program.doubts.iter().all(|doubt| doubt.text != text) {
            self.program.doubts.push(Doubt {
                line: self.line,
                text,
            });
        }
    }

    pub(super) fn note_comments(&mut self, comments: Vec<String>, stand_alone: bool) {
        comments
            .into_iter()
            .for_each(|comment| self.comments.note(self.line, comment, stand_alone));
    }

    pub(super) fn change_tool(&mut self) {
        self.has_changed_tool = true;
        self.comments.change_tool();
        if self.tool != self.next_tool {
            (self.tool, self.tool_place, self.is_away[2]) = (self.next_tool.clone(), None, true);
            if self.first_fixture.is_some() && self.modes.spindle != Spindle::NotStated {
                self.modes.spindle = Spindle::Stopped;
            }
        }
    }

    pub(super) fn run(&mut self, block: &Block) -> Fault {
        let motion_before = self.modes.motion;
        self.modes.set_g_codes(block)?;
        self.certainty.start_block(block, &self.modes);
        if block.is_optional {
            self.doubt("a line starts with /, and is taken to run");
        }
        if block.has_g(40) {
            return Ok(());
        }
        if block.has_g(100) {
            return self.set_origin(block);
        }
        if let Some(feed) = block.get(b'F') {
            self.modes.feed = feed
                * if self.modes.feed_mode == FeedMode::InverseTime {
                    1.0
                } else {
                    self.modes.feed_unit_mm
                };
            self.feed_line = self.line;
        }
        self.modes.rpm = block.get(b'S').map_or(self.modes.rpm, f64::abs);
        if let Some(number) = block.get(b'T') {
            self.next_tool = (number as u32, None);
        }
        if block.m_codes.contains(&6) {
            self.change_tool();
        }
        self.modes.switch_on(block);
        if let Some(letter) = b"UVW".iter().find(|&&letter| block.get(letter).is_some()) {
            return not_modelled(format!("the axis {}", char::from(*letter)));
        }
        if [280, 300, 530].into_iter().any(|code| block.has_g(code)) {
            self.go_away(block)?;
        } else if [520, 920, 921].into_iter().any(|code| block.has_g(code)) {
            self.set_shift(block);
        } else {
            self.check_rotary(block)?;
            match self.modes.motion {
                Some(code @ 31..) => self.run_iso_cycle(
                    block,
                    code,
                    motion_before.is_none_or(|before| before <= 30),
                )?,
                _ if block.get(b'L').is_some() && block.has_any(b"XYZIJK") => {
                    return not_modelled("a move that L repeats");
                }
                Some(code @ (20 | 30)) if block.has_any(b"XYZIJKR") => {
                    self.run_arc(block, code == 20)?
                }
                _ if !block.has_any(&AXES) => {}
                Some(10) => self.travel(
                    Motion::Feed,
                    Path::line(self.position, self.target(block)),
                    block,
                )?,
                _ => self.travel(
                    Motion::Rapid,
                    Path::line(self.position, self.target(block)),
                    block,
                )?,
            }
        }
        self.modes.switch_off(block);
        self.has_paused |=
            self.first_fixture.is_some() && block.m_codes.iter().any(|code| [0, 60].contains(code));
        Ok(())
    }

    /// A rotary axis may be set before the first cut, and must then stay.
    fn check_rotary(&mut self, block: &Block) -> Fault {
        for (letter, held) in b"ABC".iter().zip(&mut self.rotary) {
            let Some(angle) = block.get(*letter) else {
                continue;
            };
            let turns = if self.modes.is_incremental {
                angle != 0.0
            } else {
                held.unwrap_or(0.0) != angle
            };
            if turns
                && (self.first_fixture.is_some()
                    || self.modes.motion.is_some_and(|motion| motion > 0))
            {
                return not_modelled(format!("the rotary axis {}", char::from(*letter)));
            }
            if !self.modes.is_incremental {
                *held = Some(angle);
            }
        }
        Ok(())
    }

    /// What is added to a coordinate of the program.
    pub(super) fn offset_mm(&self, axis: usize) -> f64 {
        self.shift[axis]
            + self
                .origins
                .get(&(self.modes.fixture, axis))
                .map_or(0.0, |[first, latest]| latest - first)
    }

    pub(super) fn target(&self, block: &Block) -> Point {
        [0, 1, 2].map(|axis| {
            let is_incremental = block.is_incremental[axis].unwrap_or(self.modes.is_incremental);
            let origin_mm = if is_incremental {
                self.position[axis]
            } else {
                self.offset_mm(axis)
            };
            block.get(AXES[axis]).map_or(self.position[axis], |value| {
                origin_mm + value * self.modes.unit_mm
            })
        })
    }

    /// G10. Once the tool has cut, a new origin moves the path on the stock.
    fn set_origin(&mut self, block: &Block) -> Fault {
        match block.get(b'L').map(|kind| kind as u32) {
            Some(2) => {}
            Some(1 | 10..=13) if self.first_fixture.is_none() => return Ok(()),
            _ => return not_modelled("this form of G10"),
        }
        let fixture = (block.get(b'P').unwrap_or(0.0) as u16)
            .checked_sub(1)
            .unwrap_or(self.modes.fixture);
        let unit_mm = self.modes.unit_mm;
        for (axis, value) in
            (0..3).filter_map(|axis| Some((axis, block.get(AXES[axis])? * unit_mm)))
        {
            let known = self.origins.get(&(fixture, axis)).copied();
            let value = value
                + known
                    .filter(|_| self.modes.is_incremental)
                    .map_or(0.0, |[_, latest]| latest);
            let first = match (self.first_fixture, known) {
                (None, _) => value,
                (_, Some([first, _])) => first,
                _ if self.modes.is_incremental => 0.0,
                _ => {
                    self.doubt("G10 sets a new origin, which is taken to be where the old one was");
                    value
                }
            };
            self.origins.insert((fixture, axis), [first, value]);
        }
        Ok(())
    }

    fn set_shift(&mut self, block: &Block) {
        if block.has_g(921) {
            self.shift = [0.0; 3];
        }
        for (axis, value) in
            (0..3).filter_map(|axis| Some((axis, block.get(AXES[axis])? * self.modes.unit_mm)))
        {
            if block.has_g(520) {
                self.shift[axis] = value;
            } else if self.first_fixture.is_none() {
                (self.position[axis], self.is_away[axis]) = (value, false);
                self.certainty.place(axis);
            } else {
                self.shift[axis] += self.position[axis] - self.offset_mm(axis) - value;
            }
        }
    }

    /// G28, G30 and G53 go to a position of the machine. The first two pass a point of the program on the way.
    fn go_away(&mut self, block: &Block) -> Fault {
        if !block.has_g(530) {
            self.travel(
                Motion::Rapid,
                Path::line(self.position, self.target(block)),
                block,
            )?;
        }
        let is_all = !block.has_g(530) && !block.has_any(b"XYZABC");
        let was_away = self.is_away.contains(&true);
        (0..3).for_each(|axis| self.is_away[axis] |= is_all || block.get(AXES[axis]).is_some());
        let leaves_sideways = !was_away && !self.is_away[2] && self.is_away.contains(&true);
        let departure = self
            .program
            .moves
            .last()
            .filter(|_| leaves_sideways)
            .map(|last| Move {
                line: self.line,
                motion: Motion::Rapid,
                path: Path::line(self.position, self.position),
                feed_mm_min: 0.0,
                is_away: [false, true],
                edit: None,
                ..*last
            });
        self.program.moves.extend(departure);
        Ok(())
    }

    /// Records a move. The axes that `block` gives absolutely are known from then on.
    pub(super) fn travel(&mut self, motion: Motion, path: Path, block: &Block) -> Fault {
        if !path.to.iter().all(|value| value.abs() <= FARTHEST_MM) {
            return Err(format!(
                "a coordinate is beyond the limit of {FARTHEST_MM} mm"
            ));
        }
        if self.program.moves.len() >= MOST_BLOCKS {
            return Err(format!(
                "the program makes more than the limit of {MOST_BLOCKS} moves"
            ));
        }
        let (was_away, was_aside) = (
            self.is_away.contains(&true),
            self.is_away[..2].contains(&true),
        );
        let (was_placed, had_x_and_y) = (
            self.certainty.knows_position(),
            self.certainty.has_had_x_and_y(),
        );
        for (axis, letter) in AXES.into_iter().enumerate() {
            let is_incremental = block.is_incremental[axis].unwrap_or(self.modes.is_incremental);
            if block.get(letter).is_some() && !is_incremental {
                self.is_away[axis] = false;
                self.certainty.place(axis);
            }
        }
        self.position = path.to;
        let (length_mm, is_away) = (path.length_mm(), [was_away, self.is_away.contains(&true)]);
        if length_mm == 0.0 && is_away[0] == is_away[1] {
            return Ok(());
        }
        let is_feed = motion != Motion::Rapid;
        if is_feed && !had_x_and_y {
            self.doubt("the tool feeds before the program has given X and Y, so it is taken to start at X0 Y0");
        }
        if is_feed && was_aside {
            self.doubt("the tool feeds from a position of the machine, which the program does not tell, so that move is not checked");
        }
        if motion == Motion::Feed && self.modes.spindle == Spindle::CounterClockwise {
            self.doubt("the spindle runs backwards, so the tool is taken to be left-handed. An ordinary tool cannot cut so");
        }
        let is_finishing = is_feed && self.start_cut(is_away)?;
        let modes = &self.modes;
        let can_edit = motion == Motion::Feed
            && !(block.is_fixed || block.is_optional || was_away)
            && self.certainty.knows_feed()
            && modes.feed_mode == FeedMode::PerMinute;
        let is_plain = self.program.dialect == Dialect::Iso
            && path.arc.is_none()
            && block.is_only_a_move()
            && !modes.is_incremental
            && modes.compensation == 0
            && was_placed
            && (0..3).all(|axis| self.offset_mm(axis) == 0.0);
        let word = block.feed_word.clone().unwrap_or(block.end..block.end);
        self.program.moves.push(Move {
            line: self.line,
            motion,
            path,
            feed_mm_min: if is_feed {
                modes.feed_mm_min(length_mm)?
            } else {
                0.0
            },
            rpm: modes.rpm,
            spindle: modes.spindle,
            coolant: modes.coolant,
            tool: self.tool_place.unwrap_or(u16::MAX),
            operation: self.program.operations.len().saturating_sub(1) as u16,
            is_finishing,
            fixture: modes.fixture,
            compensation: modes.compensation,
            is_away,
            feed_line: self.feed_line,
            edit: can_edit.then_some(Edit {
                word: word.start as u16..word.end as u16,
                units_mm: [modes.unit_mm as f32, modes.feed_unit_mm as f32],
                is_plain,
            }),
        });
        Ok(())
    }

    /// Lists the tool and the operation at their first feed move. True if the cut finishes a surface.
    fn start_cut(&mut self, is_away: [bool; 2]) -> Fault<bool> {
        if is_away[1] {
            self.doubt("the tool feeds before the program has said where it is, so that move is taken to be clear of the stock");
        }
        if self.has_paused {
            self.doubt("the program has stopped for the operator or changed the pallet, and the stock is taken to be as it was. If the part is turned over, the loads from here on are too low");
        }
        if *self.first_fixture.get_or_insert(self.modes.fixture) != self.modes.fixture {
            self.doubt("the program cuts in several work offsets, and each is taken to have a stock of its own");
        }
        // A control without a tool changer takes a tool when it is named.
        if !self.has_changed_tool && self.tool != self.next_tool {
            (self.tool, self.tool_place) = (self.next_tool.clone(), None);
        }
        let (is_new, tools) = (self.tool_place.is_none(), &mut self.program.tools);
        if is_new {
            let (number, name) = self.tool.clone();
            let place = tools
                .iter()
                .position(|known| known.name == name && (name.is_some() || known.number == number))
                .unwrap_or(tools.len());
            if place == MOST_TOOLS {
                return Err(format!(
                    "the program calls more than the limit of {MOST_TOOLS} tools"
                ));
            }
            if place == tools.len() {
                let number = if name.is_some() {
                    tools
                        .iter()
                        .map(|known| known.number)
                        .max()
                        .unwrap_or(0)
                        .saturating_add(1)
                } else {
                    number
                };
                let comments = name
                    .iter()
                    .cloned()
                    .chain(self.comments.of_tool(number))
                    .collect();
                tools.push(ProgramTool {
                    number,
                    name,
                    comments,
                    unit_mm: self.modes.unit_mm,
                });
            }
            self.tool_place = Some(place as u16);
        }
        let follows_rapid = self
            .program
            .moves
            .last()
            .is_none_or(|last| last.motion == Motion::Rapid);
        let (name, operations) = (
            self.comments
                .take_name()
                .filter(|_| follows_rapid || is_new),
            &mut self.program.operations,
        );
        if (is_new || name.is_some()) && operations.len() < usize::from(u16::MAX) {
            operations.push(name.unwrap_or_default());
        }
        Ok(self.comments.start_cut(is_new))
    }
}
