//! Modes from a measured receptance.
//!
//! Modes are added one by one at the highest peak of what is still unexplained, and all are then refined together.

use chipload_core::algebra::Basis;
use num_complex::Complex64;

use crate::{Mode, receptance_m_n};

/// A frequency in Hz, and the response there.
type Point = (f64, Complex64);

const MOST_MODES: usize = 8;
/// A peak lower than this share of the highest is left out.
const LEAST_PEAK: f64 = 0.08;
/// A tap test is noise below this, and in its first lines.
const LOWEST_HZ: f64 = 20.0;
const NOISY_LINES: usize = 15;
/// The range of damping that a machine's mode can have.
const DAMPING: [f64; 2] = [3e-4, 0.2];
const MOST_POINTS: f64 = 1000.0;

/// A resonance in a response.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    /// The point at its top.
    pub top: usize,
    /// The points on both sides at which it has fallen to half its power.
    pub flanks: [usize; 2],
}

impl Peak {
    /// ζ = Δf/(2·f)
    fn damping(self, points: &[Point]) -> f64 {
        0.5 * (points[self.flanks[1]].0 - points[self.flanks[0]].0) / points[self.top].0
    }
}

/// The median size of the second difference around a point. A smooth curve has next to none.
fn noise(points: &[Point], index: usize) -> f64 {
    let near = &points[index.saturating_sub(NOISY_LINES)..points.len().min(index + NOISY_LINES)];
    let mut sizes: Vec<f64> = near
        .windows(3)
        .map(|three| (three[1].1 - 0.5 * (three[0].1 + three[2].1)).norm())
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
}

/// The highest peak of `power` that stands clear of the noise and is as narrow as a mode.
fn peak_of(points: &[Point], power: impl Fn(Complex64) -> f64, skipped: usize) -> Option<Peak> {
    let powers: Vec<f64> = points.iter().map(|point| power(point.1)).collect();
    let is_top = |&index: &usize| {
        points[index].0 >= LOWEST_HZ
            && powers[index] > 0.0
            && powers[index] > powers[index - 1]
            && powers[index] >= powers[index + 1]
    };
    let mut tops: Vec<usize> = (skipped.max(1)..points.len().saturating_sub(1))
        .filter(is_top)
        .collect();
    tops.sort_by(|&a, &b| powers[b].total_cmp(&powers[a]));
    tops.into_iter().take(4000).find_map(|top| {
        let ends =
            |&index: &usize| powers[index] < 0.5 * powers[top] || powers[index] > powers[top];
        let flanks = [
            (0..top).rev().find(ends)?,
            (top + 1..points.len()).find(ends)?,
        ];
        let peak = Peak { top, flanks };
        // On the shoulder of a higher peak, a ripple meets a higher point before it has fallen to half.
        let is_own = flanks.iter().all(|&flank| powers[flank] < powers[top]);
        // The noise of an accelerometer grows without end towards 0 Hz, and has humps of its own.
        let mut below = points[..top]
            .iter()
            .rev()
            .skip_while(|point| point.0 > 0.7 * points[top].0)
            .take_while(|point| point.0 > 0.4 * points[top].0);
        (is_own
            && below.all(|point| point.1.norm() < 1.5 * points[top].1.norm())
            && peak.damping(points) < DAMPING[1]
            && points[top].1.norm() > 8.0 * noise(points, top))
        .then_some(peak)
    })
}

/// The highest resonance, whatever the sign and the kind of the response. Its frequencies must rise.
pub fn highest_peak(points: &[Point]) -> Option<Peak> {
    peak_of(points, |value| value.norm_sqr(), lines_of_noise(points))
}

/// The points that lie within the first lines of a spectrum that starts at zero.
fn lines_of_noise(points: &[Point]) -> usize {
    let line_hz = points.get(1).map_or(0.0, |second| second.0 - points[0].0);
    points.partition_point(|point| point.0 < NOISY_LINES as f64 * line_hz)
}

/// The modes, and a constant for all those above the measured band.
#[derive(Clone)]
struct Model {
    modes: Vec<Mode>,
    rest_m_n: f64,
}

impl Model {
    fn residuals(&self, points: &[Point]) -> Vec<Point> {
        points
            .iter()
            .map(|&(hz, value)| (hz, value - receptance_m_n(&self.modes, hz) - self.rest_m_n))
            .collect()
    }

    fn squared_error(&self, points: &[Point]) -> f64 {
        self.residuals(points)
            .iter()
            .map(|point| point.1.norm_sqr())
            .sum()
    }

    /// One step of Levenberg and Marquardt, in ln f, ln ζ and ln k of each mode, and the constant.
    fn stepped(&self, points: &[Point], caution: f64) -> Self {
        let slopes = |mode: &Mode, hz: f64| {
            let (value, ratio) = (mode.receptance_m_n(hz), hz / mode.frequency_hz);
            let (common, damped) = (
                -value * value * mode.stiffness_n_m,
                Complex64::new(0.0, 2.0 * mode.damping * ratio),
            );
            [
                common * (2.0 * ratio * ratio - damped),
                common * damped,
                -value,
            ]
        };
        let column = |value: &dyn Fn(f64) -> Complex64| {
            points
                .iter()
                .map(|point| value(point.0))
                .flat_map(|value| [value.re, value.im])
                .collect::<Vec<_>>()
        };
        let mut columns: Vec<Vec<f64>> = self
            .modes
            .iter()
            .flat_map(|mode| [0, 1, 2].map(|which| column(&|hz| slopes(mode, hz)[which])))
            .collect();
        columns.push(column(&|_| Complex64::ONE));
        let count = columns.len();
        for (index, column) in columns.iter_mut().enumerate() {
            let length = column.iter().map(|value| value * value).sum::<f64>().sqrt();
            column.extend((0..count).map(|row| if row == index { caution * length } else { 0.0 }));
        }
        columns.push(
            self.residuals(points)
                .iter()
                .flat_map(|point| [point.1.re, point.1.im])
                .chain(vec![0.0; count])
                .collect(),
        );
        let mut basis = Basis::new(columns);
        if !(0..count).all(|column| basis.add(column)) {
            return self.clone();
        }
        let steps = basis.coefficients();
        let moved = |(mode, step): (&Mode, &[f64])| {
            let factor = |index: usize, most: f64| step[index].clamp(-most, most).exp();
            Mode::new(
                mode.frequency_hz * factor(0, mode.damping),
                (mode.damping * factor(1, 0.5)).clamp(DAMPING[0], DAMPING[1]),
                mode.stiffness_n_m * factor(2, 0.5),
            )
        };
        Self {
            modes: self.modes.iter().zip(steps.chunks(3)).map(moved).collect(),
            rest_m_n: self.rest_m_n + steps[count - 1],
        }
    }

    fn refined(mut self, points: &[Point]) -> Self {
        let (mut error, mut caution) = (self.squared_error(points), 0.03);
        for _ in 0..40 {
            let next = self.stepped(points, caution);
            let gain = 1.0 - next.squared_error(points) / error;
            if gain > 0.0 {
                (self, error, caution) = (next, error * (1.0 - gain), (0.3 * caution).max(1e-4));
            } else {
                caution *= 5.0;
            }
            if (0.0..1e-3).contains(&gain) {
                break;
            }
        }
        self
    }
}

/// The points around the modes, thinned evenly in ln f.
fn around(points: &[Point], modes: &[Mode]) -> Vec<Point> {
    let [low_hz, high_hz] = modes.iter().fold([f64::MAX, 0.0], |[low, high], mode| {
        [
            low.min(0.6 * mode.frequency_hz),
            f64::max(high, 1.25 * mode.frequency_hz),
        ]
    });
    let (ratio, mut next_hz) = ((high_hz / low_hz).powf(1.0 / MOST_POINTS), low_hz);
    let is_taken = |point: &&Point| {
        let is_due = (next_hz..=high_hz).contains(&point.0);
        next_hz = if is_due { point.0 * ratio } else { next_hz };
        is_due
    };
    points.iter().filter(is_taken).copied().collect()
}

/// The modes of a receptance in m/N, from the lowest up. None if it has no peak of the right sign.
pub fn fit_modes(points: &[Point]) -> Vec<Mode> {
    let (mut model, mut least_m_n) = (
        Model {
            modes: Vec::new(),
            rest_m_n: 0.0,
        },
        0.0,
    );
    for _ in 0..MOST_MODES {
        let rest = model.residuals(points);
        // The imaginary part of a mode has the shape of its power.
        let Some(peak) = peak_of(&rest, |value| -value.im, lines_of_noise(points))
            .filter(|peak| -rest[peak.top].1.im > least_m_n)
        else {
            break;
        };
        let ((hz, value), damping) = (rest[peak.top], peak.damping(points).max(DAMPING[0]));
        least_m_n = least_m_n.max(-LEAST_PEAK * value.im);
        model
            .modes
            .push(Mode::new(hz, damping, -0.5 / (damping * value.im)));
        let near = around(points, &model.modes);
        model = model.refined(&near);
    }
    // Chatter needs a negative real part. A weak mode of the machine's frame, far below the tool's, has none.
    let all = model.modes.clone();
    let can_chatter = |mode: &Mode| {
        mode.peak_m_n() > 2.0 * least_m_n
            || receptance_m_n(&all, mode.frequency_hz * (1.0 + mode.damping)).re < 0.0
    };
    model
        .modes
        .retain(|mode| mode.peak_m_n() > 0.5 * least_m_n && can_chatter(mode));
    model
        .modes
        .sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    model.modes
}

/// The root-mean-square difference between the modes and the points around them, as a share of the points' own.
pub fn misfit(points: &[Point], modes: &[Mode]) -> f64 {
    let near = around(points, modes);
    let error = |modes: &[Mode]| {
        Model {
            modes: modes.to_vec(),
            rest_m_n: 0.0,
        }
        .squared_error(&near)
    };
    (error(modes) / error(&[])).sqrt()
}
