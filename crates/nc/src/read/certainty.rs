//! What is known for certain of the machine's state, so that a line may be changed.

use super::block::Block;
use super::control::AXES;
use super::modes::Modes;

#[derive(Default)]
pub(super) struct Certainty {
    /// For each axis, whether the tool stands at the coordinate that the program gave last.
    is_placed: [bool; 3],
    /// For each axis, whether the program has ever given it absolutely.
    is_stated: [bool; 3],
    /// The work offset and the compensation of the block before.
    frame: (u16, i8),
    has_optional_path: bool,
    /// Whether the last F word may be skipped, or has its value from a variable.
    has_uncertain_feed: bool,
    /// For each axis, whether its coordinate follows a variable, which the operator may change.
    is_variable: [bool; 3],
    /// Whether that holds at either end of this block's move.
    has_variable_end: bool,
}

impl Certainty {
    /// Call it before the block's move, with the modes that the block has set.
    pub(super) fn start_block(&mut self, block: &Block, modes: &Modes) {
        let (fixture, compensation) =
            std::mem::replace(&mut self.frame, (modes.fixture, modes.compensation));
        let has_new_origin = [100, 520, 920, 921]
            .into_iter()
            .any(|code| block.has_g(code));
        if has_new_origin || fixture != modes.fixture {
            self.is_placed = [false; 3];
        }
        let has_new_tool_length = block.has_g(430) || block.has_g(490);
        self.is_placed[2] &= !has_new_tool_length;
        if compensation != 0 {
            self.is_placed[..2].fill(false);
        }
        self.has_optional_path |=
            block.is_optional && (block.has_any(&AXES) || !block.g_codes.is_empty());
        if block.get(b'F').is_some() {
            self.has_uncertain_feed = block.is_optional || block.is_fixed;
        }
        self.has_variable_end = block.has_variable_end || self.is_variable.contains(&true);
        for (is_variable, letter) in self.is_variable.iter_mut().zip(AXES) {
            if block.get(letter).is_some() {
                *is_variable = block.has_variable_end || (*is_variable && modes.is_incremental);
            }
        }
    }

    /// The tool has moved to an absolute coordinate of this axis.
    pub(super) fn place(&mut self, axis: usize) {
        (self.is_placed[axis], self.is_stated[axis]) = (true, true);
    }

    /// Whether the next move starts where the program seems to be. Only then may it be split.
    pub(super) fn knows_position(&self) -> bool {
        self.is_placed == [true; 3] && !self.has_optional_path && !self.has_variable_end
    }

    pub(super) fn has_had_x_and_y(&self) -> bool {
        self.is_stated[0] && self.is_stated[1]
    }

    pub(super) fn knows_feed(&self) -> bool {
        !self.has_uncertain_feed
    }
}
