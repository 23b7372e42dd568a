//! The words of one line, in the terms of ISO code.

use std::ops::Range;

use super::Fault;

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    /// The G codes, times ten.
    pub(super) g_codes: Vec<u32>,
    pub(super) m_codes: Vec<u32>,
    values: [Option<f64>; 26],
    /// For X, Y, Z, I, J and K: whether the word itself says that it is incremental.
    pub(super) is_incremental: [Option<bool>; 6],
    /// The bytes of the F word.
    pub(super) feed_word: Option<Range<usize>>,
    /// Where a new F word can go.
    pub(super) end: usize,
    /// Whether a variable or a call makes the line unfit to be changed.
    pub(super) is_fixed: bool,
    /// Whether a variable gives one of its coordinates.
    pub(super) has_variable_end: bool,
    /// Whether it starts with `/`, so that the operator may skip it.
    pub(super) is_optional: bool,
}

impl Block {
    pub(super) fn get(&self, letter: u8) -> Option<f64> {
        self.values[usize::from(letter - b'A')]
    }

    pub(super) fn take(&mut self, letter: u8) -> Option<f64> {
        self.values[usize::from(letter - b'A')].take()
    }

    pub(super) fn set(&mut self, letter: u8, value: f64) -> Fault {
        match letter {
            b'G' | b'M' if value < 0.0 => {
                return Err(format!("{}{value} is no code", char::from(letter)));
            }
            b'G' => self.g_codes.push((value * 10.0).round() as u32),
            b'M' => self.m_codes.push(value as u32),
            _ if self.values[usize::from(letter - b'A')]
                .replace(value)
                .is_some() =>
            {
                return Err(format!("{} stands twice in the line", char::from(letter)));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn has_any(&self, letters: &[u8]) -> bool {
        letters.iter().any(|&letter| self.get(letter).is_some())
    }

    pub(super) fn has_g(&self, code: u32) -> bool {
        self.g_codes.contains(&code)
    }

    /// Whether it holds nothing but a straight move and its feed.
    pub(super) fn is_only_a_move(&self) -> bool {
        self.m_codes.is_empty()
            && self.g_codes.iter().all(|&code| code == 10)
            && !self.has_any(b"ABCDEHIJKLOPQRSTUVW")
    }
}
