//! Drilling cycles. Pecks are taken as one feed to the depth.

use super::block::Block;
use super::control::Control;
use super::{Fault, not_modelled};
use crate::path::XY;
use crate::{Motion, Path};

pub(super) const MOST_REPEATS: f64 = 9999.0;

/// The heights of a hole.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hole {
    /// Where the feed starts.
    pub(super) start_mm: f64,
    pub(super) bottom_mm: f64,
    /// Where the tool goes afterwards.
    pub(super) return_mm: f64,
    /// Whether it comes out at the feed, as a tap or a reamer does.
    pub(super) feeds_out: bool,
}

/// The words of an ISO cycle that stay in force, and the height from which it was called.
#[derive(Default)]
pub(super) struct Cycle {
    r: Option<f64>,
    z: Option<f64>,
    initial_mm: Option<f64>,
}

pub(super) fn repeats(count: Option<f64>) -> Fault<u32> {
    let count = count.unwrap_or(1.0);
    if (0.0..=MOST_REPEATS).contains(&count) {
        Ok(count as u32)
    } else {
        Err(format!(
            "{count} repeats are more than the limit of {MOST_REPEATS}"
        ))
    }
}

impl Control {
    /// Drills where the tool stands.
    pub(super) fn drill(&mut self, hole: Hole) -> Fault {
        if self.modes.plane != XY {
            return not_modelled("drilling along another axis than Z");
        }
        let way_out = if hole.feeds_out {
            Motion::Drill
        } else {
            Motion::Rapid
        };
        for (motion, z_mm) in [
            (Motion::Rapid, hole.start_mm),
            (Motion::Drill, hole.bottom_mm),
            (way_out, hole.start_mm),
            (Motion::Rapid, hole.return_mm),
        ] {
            let mut along_z = Block::default();
            along_z.set(b'Z', z_mm)?;
            along_z.is_incremental[2] = Some(false);
            self.travel(
                motion,
                Path::line(self.position, [self.position[0], self.position[1], z_mm]),
                &along_z,
            )?;
        }
        Ok(())
    }

    /// In G91, R counts from the height of the call, and Z from R.
    pub(super) fn run_iso_cycle(&mut self, block: &Block, code: u32, is_first: bool) -> Fault {
        if is_first {
            self.cycle = Cycle {
                initial_mm: (!self.is_away[2]).then_some(self.position[2]),
                ..Cycle::default()
            };
        }
        let mut block = block.clone();
        let has_hole = block.has_any(b"XYZ");
        let [r, z] =
            [b'R', b'Z'].map(|letter| block.take(letter).map(|value| value * self.modes.unit_mm));
        (self.cycle.r, self.cycle.z) = (r.or(self.cycle.r), z.or(self.cycle.z));
        if !has_hole {
            return Ok(());
        }
        let (r, z) = self
            .cycle
            .r
            .zip(self.cycle.z)
            .ok_or("the drilling cycle has no R or no Z")?;
        let initial_mm = self.cycle.initial_mm;
        let (start_mm, bottom_mm) = match self.modes.is_incremental {
            true => (
                initial_mm.unwrap_or(0.0) + r,
                initial_mm.unwrap_or(0.0) + r + z,
            ),
            false => (r + self.offset_mm(2), z + self.offset_mm(2)),
        };
        let return_mm = initial_mm
            .filter(|_| !self.modes.returns_to_r)
            .map_or(start_mm, |initial_mm| initial_mm.max(start_mm));
        for _ in 0..repeats(
            block.get(b'L').or(block
                .get(b'K')
                .filter(|_| ![730, 830].contains(&code) || !block.has_any(b"IJ"))),
        )? {
            self.travel(
                Motion::Rapid,
                Path::line(self.position, self.target(&block)),
                &block,
            )?;
            self.drill(Hole {
                start_mm,
                bottom_mm,
                return_mm,
                feeds_out: [740, 840, 850, 890].contains(&code),
            })?;
        }
        Ok(())
    }
}
