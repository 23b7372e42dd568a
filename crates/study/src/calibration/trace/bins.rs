//! Sums of a trace over whole revolutions, in bounded memory.

/// When there are more bins than this, neighbours are joined.
const MOST_BINS: usize = 2048;

/// The samples of some whole revolutions.
#[derive(Clone, Debug)]
pub(super) struct Bin {
    /// Its number on an even grid in time. A slow logger leaves gaps.
    pub(super) place: u64,
    pub(super) count: f64,
    /// The times of its first and its last sample.
    pub(super) span_s: [f64; 2],
    /// For each channel, the sum of its values and of their squares.
    sums: Vec<[f64; 2]>,
}

impl Bin {
    pub(super) fn mean(&self, channel: usize) -> f64 {
        self.sums[channel][0] / self.count
    }

    pub(super) fn variance(&self, channel: usize) -> f64 {
        (self.sums[channel][1] / self.count - self.mean(channel).powi(2)).max(0.0)
    }

    pub(super) fn middle_s(&self) -> f64 {
        self.span_s[0].midpoint(self.span_s[1])
    }

    /// One bin of several in a row. There must be at least one.
    pub(super) fn joined(bins: &[Self]) -> Self {
        let mut whole = bins[0].clone();
        for bin in &bins[1..] {
            (whole.count, whole.span_s[1]) = (whole.count + bin.count, bin.span_s[1]);
            whole
                .sums
                .as_flattened_mut()
                .iter_mut()
                .zip(bin.sums.as_flattened())
                .for_each(|(sum, more)| *sum += more);
        }
        whole
    }
}

pub(super) struct Bins {
    period_s: f64,
    /// The revolutions in one bin.
    pub(super) periods: u64,
    pub(super) samples: u64,
    bins: Vec<Bin>,
}

impl Bins {
    pub(super) fn new(period_s: f64) -> Self {
        Self {
            period_s,
            periods: 1,
            samples: 0,
            bins: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, time_s: f64, values: &[f64]) {
        // A sample on the edge of a revolution belongs to the next one, however its time was rounded.
        let revolutions = (time_s - self.bins.first().map_or(time_s, |first| first.span_s[0]))
            / self.period_s
            + 1e-6;
        let place = revolutions as u64 / self.periods;
        if self.bins.last().is_none_or(|last| last.place != place) {
            self.bins.push(Bin {
                place,
                count: 0.0,
                span_s: [time_s; 2],
                sums: vec![[0.0; 2]; values.len()],
            });
        }
        if let Some(bin) = self.bins.last_mut() {
            (bin.count, bin.span_s[1]) = (bin.count + 1.0, time_s);
            for ([sum, squares], value) in bin.sums.iter_mut().zip(values) {
                (*sum, *squares) = (*sum + value, *squares + value * value);
            }
        }
        self.samples += 1;
        while self.bins.len() > MOST_BINS {
            self.periods = self.periods.saturating_mul(2);
            self.bins.iter_mut().for_each(|bin| bin.place /= 2);
            self.bins = self
                .bins
                .chunk_by(|a, b| a.place == b.place)
                .map(Bin::joined)
                .collect();
        }
    }

    /// The bins, without the last if the trace ends within it.
    pub(super) fn whole(&self) -> Vec<Bin> {
        match &self.bins[..] {
            [.., before, last] if last.count < before.count - 1.0 => {
                self.bins[..self.bins.len() - 1].to_vec()
            }
            all => all.to_vec(),
        }
    }
}
