//! The limit against speed, for the modes as they are given and for likely errors in them.
//!
//! An error in all frequencies only shifts a curve along ln rpm, and one in stiffness or in the coefficients
//! scales it. So only the other errors need curves of their own. Each is computed when it is first needed.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::limit::{Care, MOST_CYCLES};
use crate::{Mode, System};

/// The step of the grid in ln rpm.
pub(crate) const STEP: f64 = 0.005;
/// The standard deviations of ln damping, of a mode's ln frequency against its neighbour's, and of ln(Kr/Kt). Estimated.
const DOUBTS: [f64; 3] = [0.25, 0.01, 0.25];
/// No error, and every combination of a high and a low one of each of the three.
pub(crate) const SHAPES: usize = 9;
/// With more cycles than this in a tooth period, lobes are too narrow to aim at, and only their valleys count.
const NARROW_LOBES_CYCLES: f64 = 16.0;
/// The steps between the speeds at which a valley is sought.
const VALLEY_STEPS: i32 = 70;
/// A curve ends at this many diameters.
const DEEPEST: f64 = 12.0;

/// ln of the limit in mm, for each shape.
pub(crate) type Limits = [f64; SHAPES];

/// The curves of one tool in one cut.
#[derive(Debug)]
pub struct Curves {
    shapes: [System; SHAPES],
    /// The highest step of the grid at which only valleys count.
    narrow_from: i32,
    known: Mutex<BTreeMap<i32, Limits>>,
}

fn shape(system: &System, index: usize) -> System {
    let sign = |bit: usize| {
        if index == SHAPES - 1 {
            0.0
        } else if index >> bit & 1 == 0 {
            -1.0
        } else {
            1.0
        }
    };
    let [damping, frequency, radial] = [0, 1, 2].map(|bit| sign(bit) * DOUBTS[bit]);
    let mut shape = system.clone();
    shape.cutter.kr_mpa *= radial.exp();
    for (axis, modes) in shape.modes.iter_mut().enumerate() {
        for (order, mode) in modes.iter_mut().enumerate() {
            let shift = if (axis + order) % 2 == 0 {
                frequency
            } else {
                -frequency
            };
            *mode = Mode::new(
                mode.frequency_hz * shift.exp(),
                mode.damping * damping.exp(),
                mode.stiffness_n_m,
            );
        }
    }
    shape
}

pub(crate) fn rpm_at(step: i32) -> f64 {
    (f64::from(step) * STEP).exp()
}

/// The step of the grid at or below `rpm`, and the share of the way to the next.
pub(crate) fn place(rpm: f64) -> (i32, f64) {
    let steps = rpm.clamp(1e-3, 1e7).ln() / STEP;
    (steps.floor() as i32, steps - steps.floor())
}

impl Curves {
    /// Computes nothing yet.
    pub fn new(system: &System) -> Self {
        Self {
            shapes: std::array::from_fn(|index| shape(system, index)),
            narrow_from: place(system.rpm_at_cycles(NARROW_LOBES_CYCLES)).0,
            known: Mutex::default(),
        }
    }

    /// The modes and the cut as they were given.
    pub fn system(&self) -> &System {
        &self.shapes[SHAPES - 1]
    }

    /// The speeds between which a curve is smooth, from `low_rpm` to `high_rpm`.
    pub fn corners_rpm([low_rpm, high_rpm]: [f64; 2]) -> Vec<f64> {
        let inner = (place(low_rpm).0 + 1..=place(high_rpm).0)
            .map(rpm_at)
            .filter(|&rpm| low_rpm < rpm && rpm < high_rpm);
        let mut corners: Vec<f64> = [low_rpm]
            .into_iter()
            .chain(inner)
            .chain([high_rpm])
            .collect();
        corners.dedup();
        corners
    }

    fn known(&self) -> MutexGuard<'_, BTreeMap<i32, Limits>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The two computed steps that give the limit at `step`, and the share of the second.
    fn sources(&self, step: i32) -> ([i32; 2], f64) {
        if step >= self.narrow_from {
            return ([step; 2], 0.0);
        }
        let most_below = ((MOST_CYCLES / NARROW_LOBES_CYCLES).ln() / STEP) as i32;
        let below = (self.narrow_from - step).min(most_below);
        let upper = self.narrow_from - below / VALLEY_STEPS * VALLEY_STEPS;
        (
            [upper, upper - VALLEY_STEPS],
            f64::from(below % VALLEY_STEPS) / f64::from(VALLEY_STEPS),
        )
    }

    fn compute(&self, step: i32, system: &System) -> f64 {
        let limit = |rpm: f64| {
            system
                .limit_with(rpm, DEEPEST * system.cutter.diameter_mm, Care::COARSE)
                .ln()
        };
        if step > self.narrow_from {
            return limit(rpm_at(step));
        }
        let cycles = system.rpm_at_cycles(1.0) / rpm_at(step);
        [0.0, 0.25, 0.5, 0.75]
            .into_iter()
            .map(|less| limit(system.rpm_at_cycles(cycles - less)))
            .fold(f64::MAX, f64::min)
    }

    /// The limits at each of `steps`. What is new is computed on all threads.
    pub(crate) fn at(&self, steps: RangeInclusive<i32>) -> Vec<Limits> {
        let mut missing: Vec<i32> = steps
            .clone()
            .flat_map(|step| self.sources(step).0)
            .collect();
        missing.sort_unstable();
        missing.dedup();
        missing.retain(|step| !self.known().contains_key(step));
        let computed: Vec<f64> = (0..missing.len() * SHAPES)
            .into_par_iter()
            .map(|task| self.compute(missing[task / SHAPES], &self.shapes[task % SHAPES]))
            .collect();
        let mut known = self.known();
        known.extend(
            missing
                .into_iter()
                .zip(computed.as_chunks::<SHAPES>().0.iter().copied()),
        );
        let limits = |step| {
            let (sources, share) = self.sources(step);
            let [first, second] = sources.map(|source| known[&source]);
            std::array::from_fn(|shape| first[shape] + share * (second[shape] - first[shape]))
        };
        steps.map(limits).collect()
    }
}
