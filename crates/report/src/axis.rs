//! Axes: their range, their ticks, and the mapping from values to pixels.

/// What an axis shows, and on which scale.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(crate) name: String,
    pub(crate) unit: String,
    log: bool,
    range: Option<(f64, f64)>,
    from_zero: bool,
    whole_numbers: bool,
    conversion: Conversion,
}

/// From a value as given to the value shown: a factor, then an offset.
#[derive(Clone, Copy, Debug)]
struct Conversion(f64, f64);

impl Conversion {
    /// Where `value` lies along an axis: as shown, or as its power of ten.
    fn along(self, value: f64, log: bool) -> f64 {
        let shown = value * self.0 + self.1;
        if log { shown.log10() } else { shown }
    }
}

impl Axis {
    /// A linear axis. The unit may be empty.
    pub fn linear(name: &str, unit: &str) -> Self {
        let (name, unit) = (name.to_owned(), unit.to_owned());
        Self {
            name,
            unit,
            log: false,
            range: None,
            from_zero: false,
            whole_numbers: false,
            conversion: Conversion(1.0, 0.0),
        }
    }

    /// A logarithmic axis, which leaves out values that are not positive.
    pub fn log(name: &str, unit: &str) -> Self {
        Self {
            log: true,
            ..Self::linear(name, unit)
        }
    }

    /// Shows every value given as `value × factor + offset`, which puts it in the axis's unit.
    pub fn converting(self, factor: f64, offset: f64) -> Self {
        Self {
            conversion: Conversion(factor, offset),
            ..self
        }
    }

    /// Fixes the ends, which otherwise follow the data.
    pub fn between(self, low: f64, high: f64) -> Self {
        Self {
            range: Some((low, high)),
            ..self
        }
    }

    /// Makes a linear axis include zero.
    pub fn with_zero(self) -> Self {
        Self {
            from_zero: true,
            ..self
        }
    }

    /// Puts ticks at whole numbers only.
    pub fn whole_numbers(self) -> Self {
        Self {
            whole_numbers: true,
            ..self
        }
    }

    pub(crate) fn title(&self) -> String {
        if self.unit.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }

    /// The scale that shows `values` between two pixel positions.
    pub(crate) fn scale(&self, values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Scale {
        let along = |value: f64| self.conversion.along(value, self.log);
        let fixed = self.range.map(|(low, high)| (along(low), along(high)));
        let (low, high) = fixed
            .filter(|(low, high)| (high - low).is_normal() && low < high)
            .unwrap_or_else(|| {
                let zero = (self.from_zero && !self.log).then_some(0.0);
                let (low, high) = extent(values.map(along).chain(zero)).unwrap_or((0.0, 1.0));
                let least = if self.log {
                    0.01
                } else {
                    1e-3 * low.abs().max(high.abs())
                };
                let margin = Some((0.05 * (high - low)).max(least))
                    .filter(|margin| margin.is_normal())
                    .unwrap_or(1.0);
                (
                    if zero == Some(low) { low } else { low - margin },
                    high + margin,
                )
            });
        Scale {
            log: self.log,
            whole_numbers: self.whole_numbers,
            conversion: self.conversion,
            low,
            high,
            pixels,
        }
    }
}

/// An axis with its range settled. On a log scale the ends are held as powers of ten.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) log: bool,
    whole_numbers: bool,
    conversion: Conversion,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) pixels: (f64, f64),
}

impl Scale {
    /// Where `value` is drawn; not finite if it cannot be.
    pub(crate) fn pixel(&self, value: f64) -> f64 {
        self.pixel_along(self.conversion.along(value, self.log))
    }

    fn pixel_along(&self, along: f64) -> f64 {
        let share = (along - self.low) / (self.high - self.low);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// Round values whose labels, `size` pixels long, keep clear of each other.
    pub(crate) fn ticks(&self, size: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        let values = match self.log {
            true => round_levels(10_f64.powf(self.low), 10_f64.powf(self.high), 10),
            false => even_steps(self.low, self.high, 8),
        };
        let mut ticks: Vec<(f64, String)> = values
            .into_iter()
            .filter(|value| !self.whole_numbers || value.fract() == 0.0)
            .map(|value| {
                (
                    self.pixel_along(if self.log { value.log10() } else { value }),
                    number_label(value),
                )
            })
            .filter(|tick| tick.0.is_finite())
            .collect();
        let touch = |pair: &[(f64, String)]| {
            (pair[1].0 - pair[0].0).abs() < (size(&pair[0].1) + size(&pair[1].1)) / 2.0
        };
        while ticks.windows(2).any(touch) {
            ticks = ticks.into_iter().step_by(2).collect();
        }
        ticks
    }
}

/// The least and the greatest of the finite `values`.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values
        .filter(|value| value.is_finite())
        .map(|value| (value, value));
    finite.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// At most `count` round values from `low` to `high`, spread by ratio if the range is wide.
///
/// ```
/// assert_eq!(chipload_report::round_levels(8.0, 300.0, 6), [10.0, 20.0, 50.0, 100.0, 200.0]);
/// ```
pub fn round_levels(low: f64, high: f64, count: usize) -> Vec<f64> {
    if !(low > 0.0 && high > 4.0 * low && high.is_finite()) {
        return even_steps(low, high, count);
    }
    let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let within = |steps: &[f64]| -> Vec<f64> {
        let values = decades.clone().flat_map(|power| {
            steps
                .iter()
                .map(move |step| tidy(step * 10_f64.powi(power)))
        });
        values
            .filter(|value| (low * 0.999_999..=high * 1.000_001).contains(value))
            .collect()
    };
    let ladders: [&[f64]; 3] = [
        &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
        &[1.0, 2.0, 5.0],
        &[1.0, 3.0],
    ];
    ladders
        .into_iter()
        .map(within)
        .find(|levels| levels.len() <= count)
        .unwrap_or_else(|| {
            let powers = within(&[1.0]);
            let stride = powers.len().div_ceil(count.max(1)).max(1);
            powers.into_iter().step_by(stride).collect()
        })
}

fn even_steps(low: f64, high: f64, count: usize) -> Vec<f64> {
    let least = (high - low) / count as f64;
    let power = 10_f64.powf(least.log10().floor());
    let Some(step) = [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|step| step * power)
        .find(|&step| step > least)
    else {
        return Vec::new();
    };
    let first = (low / step - 1e-9).ceil();
    let values = (0..count).map(|index| tidy((first + index as f64) * step));
    values
        .filter(|&value| value <= high + 1e-9 * step)
        .collect()
}

/// `value` to six figures, which drops the noise of binary fractions.
fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value) + 0.0
}

/// A short label for a round number.
pub(crate) fn number_label(value: f64) -> String {
    let value = tidy(value);
    let is_plain = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    if is_plain {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
    .replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: [f64; 2]) -> Vec<String> {
        let ticks = axis.scale(values.into_iter(), (0.0, 500.0)).ticks(|_| 30.0);
        ticks.into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(Axis::linear("", ""), [-0.1, 0.3]),
            ["−0.1", "0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(
            labels(Axis::log("", ""), [1.0, 100.0]),
            ["1", "2", "5", "10", "20", "50", "100"]
        );
        assert_eq!(
            labels(Axis::linear("", "").whole_numbers(), [1.0, 3.0]),
            ["1", "2", "3"]
        );
    }

    #[test]
    fn a_log_scale_puts_the_geometric_mean_in_the_middle() {
        let scale = Axis::log("", "")
            .between(1.0, 100.0)
            .scale([].into_iter(), (400.0, 0.0));
        assert_eq!(scale.pixel(10.0), 200.0);
    }
}
