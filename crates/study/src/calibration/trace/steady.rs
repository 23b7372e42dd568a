//! Finding the steady cut and the idle running in a trace. Both are plateaus; entry, exit and the
//! run-up of the spindle are not.

use std::ops::Range;

use super::bins::Bin;

/// A plateau changes by less than this share of the trace's range over a hundredth of its length.
const FLAT: f64 = 0.03;
/// A plateau belongs to the cut if it has this share of the highest one's rise, and is idle below that share.
const CUTTING: f64 = 0.8;
const IDLE: f64 = 0.3;
/// A spindle that draws less than this share of its highest load stands still.
const SPINDLE_OFF: f64 = 0.03;
/// The cut must rise above the idle level by this share of the signal.
const LEAST_RISE: f64 = 0.04;
/// A rise that lasts for this many bins is no spike.
const LEAST_CUT_BINS: usize = 10;

/// The runs of bins in which the tool cuts steadily, and those in which it runs idle.
pub(super) struct Parts {
    pub(super) steady: Vec<Range<usize>>,
    pub(super) idle: Vec<Range<usize>>,
}

struct Plateau {
    run: Range<usize>,
    level: f64,
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// How far the forces of each bin lie from those of the quieter end of the trace: √(Σ (mean − rest)² + variance).
fn force_activity(bins: &[Bin], forces: &[usize], reach: usize) -> Vec<f64> {
    let sum =
        |term: &dyn Fn(usize) -> f64| forces.iter().map(|&channel| term(channel)).sum::<f64>();
    let ends = [
        Bin::joined(&bins[..reach]),
        Bin::joined(&bins[bins.len() - reach..]),
    ];
    let [ripple, size] = [Bin::variance, |bin: &Bin, channel| {
        bin.mean(channel).powi(2)
    }]
    .map(|term| {
        ends.each_ref()
            .map(|end| sum(&|channel| term(end, channel)))
    });
    // A tool in the cut shakes the dynamometer. If both ends shake alike, the one nearer zero is idle.
    let telling = if ripple[0].max(ripple[1]) > 4.0 * ripple[0].min(ripple[1]) {
        ripple
    } else {
        size
    };
    let rest = &ends[usize::from(telling[1] < telling[0])];
    bins.iter()
        .map(|bin| {
            sum(&|channel| (bin.mean(channel) - rest.mean(channel)).powi(2) + bin.variance(channel))
                .sqrt()
        })
        .collect()
}

/// The runs in which the median of `signal` over `reach` bins to each side changes by less than `tolerance`.
fn plateaus(signal: &[f64], reach: usize, least_tolerance: f64) -> Vec<Plateau> {
    let near = |index: usize| index.saturating_sub(reach)..=(index + reach).min(signal.len() - 1);
    let smooth: Vec<f64> = (0..signal.len())
        .map(|index| median(signal[near(index)].iter().copied()))
        .collect();
    let range = |values: &[f64]| {
        values.iter().copied().fold(f64::MIN, f64::max)
            - values.iter().copied().fold(f64::MAX, f64::min)
    };
    let tolerance = (FLAT * range(&smooth)).max(least_tolerance);
    let flat: Vec<usize> = (0..signal.len())
        .filter(|&index| range(&smooth[near(index)]) <= tolerance)
        .collect();
    let runs = flat
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| run[0]..run[run.len() - 1] + 1);
    runs.filter(|run| run.len() >= reach)
        .map(|run| Plateau {
            level: median(signal[run.clone()].iter().copied()),
            run,
        })
        .collect()
}

impl Parts {
    /// `forces` are the channels of forces. Without any, the first channel is a load of the spindle.
    /// The error says what is wrong with the trace.
    pub(super) fn find(bins: &[Bin], forces: &[usize]) -> Result<Self, &'static str> {
        if bins.len() < 2 {
            return Err("it is shorter than two revolutions: check the unit of its time");
        }
        let reach = (bins.len() / 200).max(1);
        let signal = if forces.is_empty() {
            bins.iter().map(|bin| bin.mean(0).abs()).collect()
        } else {
            force_activity(bins, forces, reach)
        };
        let size = |bin: &Bin| {
            forces
                .iter()
                .map(|&channel| bin.mean(channel).abs())
                .fold(0.0, f64::max)
        };
        let magnitude = median(bins.iter().map(size)).max(median(signal.iter().copied()));
        let noise = median(signal.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        let noise = noise.min(0.1 * signal.iter().copied().fold(magnitude, f64::max));
        let mut found = plateaus(
            &signal,
            reach,
            (4.0 * noise / (reach as f64).sqrt()).max(0.01 * magnitude),
        );
        let longest = found
            .iter()
            .map(|plateau| plateau.run.len())
            .max()
            .ok_or("no part of it is steady")?;
        let is_long =
            |plateau: &Plateau| plateau.run.len() >= longest.min(bins.len() / 50).min(4 * reach);
        let top = found
            .iter()
            .filter(|plateau| is_long(plateau))
            .map(|plateau| plateau.level)
            .fold(0.0, f64::max);
        if forces.is_empty()
            && found.iter().any(|plateau| {
                is_long(plateau) && (SPINDLE_OFF..0.9).contains(&(plateau.level / top))
            })
        {
            found.retain(|plateau| plateau.level > SPINDLE_OFF * top);
        }
        let low = found
            .iter()
            .map(|plateau| plateau.level)
            .fold(top, f64::min);
        let has_idle = top - low > (LEAST_RISE * magnitude.max(top)).max(2.0 * noise)
            && (forces.is_empty() || low < 0.5 * top);
        let above = signal
            .iter()
            .filter(|&&level| level > 1.5 * top + 8.0 * noise);
        if !has_idle && above.count() >= LEAST_CUT_BINS {
            return Err(
                "its highest load lasts for too small a part of it: keep only a few seconds of idle running around the cut",
            );
        }
        let rise = |plateau: &Plateau| {
            if has_idle {
                (plateau.level - low) / (top - low)
            } else {
                1.0
            }
        };
        if found.iter().any(|plateau| {
            plateau.run.len() > 8 * reach && (IDLE..CUTTING).contains(&rise(plateau))
        }) {
            return Err("it holds cuts at several levels of load, or its zero drifts too far");
        }
        let runs = |meant: &dyn Fn(&Plateau) -> bool| {
            found
                .iter()
                .filter(|plateau| meant(plateau))
                .map(|plateau| plateau.run.clone())
                .collect()
        };
        Ok(Self {
            steady: runs(&|plateau| is_long(plateau) && (CUTTING..=1.0).contains(&rise(plateau))),
            idle: runs(&|plateau| rise(plateau) < IDLE),
        })
    }

    /// The idle level of a channel against time: the line of least squares through the idle bins. A short
    /// stretch cannot tell a drift, so it gives a constant.
    pub(super) fn idle_line(&self, bins: &[Bin], channel: usize) -> impl Fn(f64) -> f64 + use<> {
        let points: Vec<(f64, f64)> = self
            .idle
            .iter()
            .flat_map(|run| &bins[run.clone()])
            .map(|bin| (bin.middle_s(), bin.mean(channel)))
            .collect();
        let mean = |term: &dyn Fn(&(f64, f64)) -> f64| {
            points.iter().map(term).sum::<f64>() / points.len().max(1) as f64
        };
        let (time_s, level) = (mean(&|point| point.0), mean(&|point| point.1));
        let spread_s2 = mean(&|point| (point.0 - time_s).powi(2));
        let tells_drift =
            spread_s2.sqrt() > 0.05 * (bins[bins.len() - 1].middle_s() - bins[0].middle_s());
        let drift = if tells_drift {
            mean(&|point| (point.0 - time_s) * (point.1 - level)) / spread_s2
        } else {
            0.0
        };
        move |at_s| level + drift * (at_s - time_s)
    }
}
