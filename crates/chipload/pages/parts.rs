//! What the pages share: axes in the reader's units, and a few answers and charts.

use chipload_io::Dimension::{self, *};
use chipload_io::UnitSystem;
use chipload_report::{Axis, Chart, Report, Series};

use crate::text::page::{Page, significant};

/// More points than this only blot a chart, so an even sample is drawn.
const MOST_POINTS: usize = 400;

/// What an axis shows: its name and its dimension.
pub(super) type Quantity = (&'static str, Dimension);

pub(super) const SPEED: Quantity = ("cutting speed vc", CuttingSpeed);
pub(super) const FEED: Quantity = ("feed per tooth fz", FeedPerTooth);
pub(super) const LIFE: Quantity = ("tool life", Time);
pub(super) const TIME: Quantity = ("machine time", Time);
pub(super) const WEAR: Quantity = ("flank wear VB", Length);

/// Takes metric values, and shows them in the reader's units.
#[derive(Clone, Copy)]
pub(crate) struct Units(pub(crate) UnitSystem);

impl Units {
    pub(super) fn linear(self, quantity: (&str, Dimension)) -> Axis {
        self.axis(Axis::linear, quantity)
    }

    pub(super) fn log(self, quantity: (&str, Dimension)) -> Axis {
        self.axis(Axis::log, quantity)
    }

    fn axis(self, scale: fn(&str, &str) -> Axis, (name, dimension): (&str, Dimension)) -> Axis {
        let [zero, one] = [0.0, 1.0].map(|value| self.number(value, dimension));
        scale(name, self.symbol(dimension)).converting(one - zero, zero)
    }

    pub(super) fn number(self, value: f64, dimension: Dimension) -> f64 {
        dimension.display(value, self.0).0
    }

    pub(super) fn symbol(self, dimension: Dimension) -> &'static str {
        dimension.unit_in(self.0).symbol()
    }

    /// A value with its unit, as the tables have it.
    pub(super) fn text(self, value: f64, dimension: Dimension) -> String {
        Page::new(self.0).quantity(value, dimension)
    }

    /// A value to three figures with its unit, for a legend.
    pub(super) fn short(self, value: f64, dimension: Dimension) -> String {
        Page::new(self.0).short(value, dimension)
    }

    /// Adds a life and its interval to the answers.
    pub(super) fn answer_life(
        self,
        report: &mut Report,
        life_min: f64,
        interval_min: Option<[f64; 2]>,
    ) {
        let interval = interval_min.map(|ends| {
            format!(
                "90 % interval {}",
                crate::text::phrases::life_interval(ends)
            )
        });
        report.answer(
            "Tool life",
            &self.text(life_min, Time),
            &interval.unwrap_or_default(),
        );
    }

    /// An empty chart of one estimate against another, with the line on which they agree.
    pub(super) fn parity(
        self,
        title: &str,
        [x, y]: [(&str, Dimension); 2],
        values: impl Iterator<Item = f64>,
    ) -> Chart {
        let [low, high] = span(values.filter(|&value| value > 0.0), 1.2);
        Chart::new(
            title,
            self.log(x).between(low, high),
            self.log(y).between(low, high),
        )
        .with(Series::dashed("equal", [(low, low), (high, high)]).neutral())
    }
}

pub(super) fn calibration(calibrated: bool) -> &'static str {
    if calibrated {
        "The simulator is calibrated on real cuts."
    } else {
        "The simulator is not calibrated, so absolute life is an estimate."
    }
}

pub(super) fn percent(value: f64) -> String {
    format!("{} %", significant(value, 3))
}

/// The least and the greatest of positive `values`, each moved outwards by the ratio `margin`.
pub(super) fn span(values: impl IntoIterator<Item = f64>, margin: f64) -> [f64; 2] {
    let widen =
        |[low, high]: [f64; 2], value: f64| [low.min(value / margin), high.max(value * margin)];
    values.into_iter().fold([f64::INFINITY, 0.0], widen)
}

/// `count` values from `low` to `high`, each the same ratio above the last.
pub(super) fn log_steps([low, high]: [f64; 2], count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |step| low * (high / low).powf(f64::from(step) / f64::from(count - 1)))
}

/// All of `items`, or an even sample if there are too many to draw.
pub(super) fn drawable<T>(items: &[T]) -> impl Iterator<Item = &T> + Clone {
    items
        .iter()
        .step_by(items.len().div_ceil(MOST_POINTS).max(1))
}

/// Labels for markers, unless there are too many to read.
pub(super) fn tags(labels: impl Iterator<Item = String>) -> Vec<String> {
    Some(labels.collect::<Vec<_>>())
        .filter(|labels| labels.len() <= 30)
        .unwrap_or_default()
}
