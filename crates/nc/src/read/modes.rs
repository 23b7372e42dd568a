//! The settings that stay in force from line to line.

use super::block::Block;
use super::{Fault, not_modelled};
use crate::path::{Plane, XY, YZ, ZX};
use crate::{Coolant, Spindle};

pub(super) const INCH_MM: f64 = 25.4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FeedMode {
    PerMinute,
    PerRevolution,
    InverseTime,
}

pub(super) struct Modes {
    /// The G code of the motion, times ten.
    pub(super) motion: Option<u32>,
    pub(super) plane: Plane,
    pub(super) unit_mm: f64,
    /// The mm in one unit of the feed.
    pub(super) feed_unit_mm: f64,
    pub(super) is_incremental: bool,
    pub(super) has_absolute_centres: bool,
    pub(super) feed_mode: FeedMode,
    /// In mm a minute or a revolution, or in moves a minute.
    pub(super) feed: f64,
    pub(super) rpm: f64,
    pub(super) spindle: Spindle,
    pub(super) coolant: Coolant,
    pub(super) compensation: i8,
    pub(super) fixture: u16,
    /// Whether a drilling cycle returns to its R plane, and not to where it started.
    pub(super) returns_to_r: bool,
}

impl Modes {
    pub(super) fn new() -> Self {
        Self {
            motion: None,
            plane: XY,
            unit_mm: 1.0,
            feed_unit_mm: 1.0,
            is_incremental: false,
            has_absolute_centres: false,
            feed_mode: FeedMode::PerMinute,
            feed: 0.0,
            rpm: 0.0,
            spindle: Spindle::NotStated,
            coolant: Coolant::Off,
            compensation: 0,
            fixture: 0,
            returns_to_r: false,
        }
    }

    pub(super) fn set_g_codes(&mut self, block: &Block) -> Fault {
        for &code in &block.g_codes {
            match code {
                0 | 10 | 20 | 30 | 730 | 740 | 810 | 820 | 830 | 840 | 850 | 860 | 890 => {
                    self.motion = Some(code)
                }
                800 => self.motion = self.motion.filter(|&motion| motion <= 30),
                170 | 180 | 190 => self.plane = [XY, ZX, YZ][(code as usize - 170) / 10],
                200 => (self.unit_mm, self.feed_unit_mm) = (INCH_MM, INCH_MM),
                210 => (self.unit_mm, self.feed_unit_mm) = (1.0, 1.0),
                400 | 410 | 420 => self.compensation = [0, 1, -1][(code as usize - 400) / 10],
                540 | 550 | 560 | 570 | 580 | 590 => self.fixture = (code as u16 - 540) / 10,
                591..=593 => self.fixture = code as u16 - 585,
                541 | 1540 => {
                    self.fixture = (block.get(b'P').unwrap_or(0.0) as u16).saturating_add(8)
                }
                // Haas has these for G154 P1 to P20.
                1100..=1290 if code % 10 == 0 && !block.has_any(b"P") => {
                    self.fixture = (code as u16 - 1090) / 10 + 8
                }
                900 | 910 => self.is_incremental = code == 910,
                901 | 911 => self.has_absolute_centres = code == 901,
                930 | 940 | 950 => self.set_feed_mode(
                    [
                        FeedMode::InverseTime,
                        FeedMode::PerMinute,
                        FeedMode::PerRevolution,
                    ][(code as usize - 930) / 10],
                ),
                980 | 990 => self.returns_to_r = code == 990,
                // These act in their own line, which the control sees to.
                40 | 100 | 280 | 300 | 520 | 530 | 920 | 921 => {}
                // Length offsets, smoothing, and codes that only cancel what is refused.
                50 | 51 | 80 | 90 | 150 | 430 | 490 | 500 | 501 | 610 | 611 | 640 | 690 | 970
                | 1030 | 1870 => {}
                _ => return not_modelled(format!("G{}", f64::from(code) / 10.0)),
            }
        }
        Ok(())
    }

    /// A feed of another kind must be given anew.
    fn set_feed_mode(&mut self, mode: FeedMode) {
        if std::mem::replace(&mut self.feed_mode, mode) != mode {
            self.feed = 0.0;
        }
    }

    /// The codes that act before the line's move.
    pub(super) fn switch_on(&mut self, block: &Block) {
        for code in &block.m_codes {
            match code {
                3 | 13 => self.spindle = Spindle::Clockwise,
                4 | 14 => self.spindle = Spindle::CounterClockwise,
                7 => self.coolant = Coolant::Mist,
                _ => {}
            }
            if [8, 13, 14, 88].contains(code) {
                self.coolant = Coolant::Flood;
            }
        }
    }

    /// Those that act after it.
    pub(super) fn switch_off(&mut self, block: &Block) {
        if block.m_codes.contains(&5) || block.m_codes.contains(&19) {
            self.spindle = Spindle::Stopped;
        }
        if block.m_codes.contains(&9) {
            self.coolant = Coolant::Off;
        }
    }

    pub(super) fn feed_mm_min(&self, length_mm: f64) -> Fault<f64> {
        let feed_mm_min = self.feed
            * match self.feed_mode {
                FeedMode::PerMinute => 1.0,
                FeedMode::PerRevolution => self.rpm,
                FeedMode::InverseTime => length_mm.max(1e-3),
            };
        if (1e-6..1e9).contains(&feed_mm_min) {
            Ok(feed_mm_min)
        } else {
            Err("the move has no possible feed: an F word, or the spindle speed for G95, is missing".to_owned())
        }
    }
}
