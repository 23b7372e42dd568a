//! What a chart holds.

use crate::{Axis, Point, Surface};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Line,
    Dashed,
    Points,
    LineAndPoints,
    /// A closed outline, filled.
    Band,
    /// Pairs of points, each pair joined.
    Bars,
    Star,
}

/// One line, band or set of points. A point that is not finite leaves a gap.
#[derive(Clone, Debug)]
pub struct Series {
    pub(crate) label: String,
    pub(crate) kind: Kind,
    pub(crate) points: Vec<Point>,
    pub(crate) tags: Vec<String>,
    pub(crate) caption: Option<String>,
    pub(crate) style: Option<usize>,
    pub(crate) sets_range: bool,
}

impl Series {
    fn new(label: &str, kind: Kind, points: impl IntoIterator<Item = Point>) -> Self {
        let (label, points) = (label.to_owned(), points.into_iter().collect());
        Self {
            label,
            kind,
            points,
            tags: Vec::new(),
            caption: None,
            style: None,
            sets_range: true,
        }
    }

    /// A solid line. A series with an empty label stays out of the legend.
    pub fn line(label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(label, Kind::Line, points)
    }

    /// A dashed line.
    pub fn dashed(label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(label, Kind::Dashed, points)
    }

    /// Markers.
    pub fn points(label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(label, Kind::Points, points)
    }

    /// Markers joined by a line.
    pub fn joined(label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(label, Kind::LineAndPoints, points)
    }

    /// The area between two curves, given as pairs of points.
    pub fn band(label: &str, pairs: impl IntoIterator<Item = [Point; 2]>) -> Self {
        let (one, other): (Vec<Point>, Vec<Point>) = pairs.into_iter().map(|[a, b]| (a, b)).unzip();
        Self::new(
            label,
            Kind::Band,
            one.into_iter().chain(other.into_iter().rev()),
        )
    }

    /// Intervals, each from one point to another.
    pub fn bars(label: &str, pairs: impl IntoIterator<Item = [Point; 2]>) -> Self {
        Self::new(label, Kind::Bars, pairs.into_iter().flatten())
    }

    /// A star on the point that matters most.
    pub fn star(label: &str, point: Point) -> Self {
        Self::new(label, Kind::Star, [point]).neutral()
    }

    /// A dashed line across the chart at height `y`.
    pub fn level(label: &str, y: f64) -> Self {
        Self::dashed(label, [(f64::NEG_INFINITY, y), (f64::INFINITY, y)]).neutral()
    }

    /// A dashed line up the chart at `x`.
    pub fn upright(label: &str, x: f64) -> Self {
        Self::dashed(label, [(x, f64::NEG_INFINITY), (x, f64::INFINITY)]).neutral()
    }

    /// Uses colour and marker number `index`, so that related series match. By default each has its own.
    pub fn style(self, index: usize) -> Self {
        Self {
            style: Some(index),
            ..self
        }
    }

    /// Draws in black, as for a reference line.
    pub fn neutral(self) -> Self {
        self.style(crate::svg::NEUTRAL)
    }

    /// Writes a short text beside each marker, where there is room.
    pub fn tagged(self, tags: impl IntoIterator<Item = String>) -> Self {
        Self {
            tags: tags.into_iter().collect(),
            ..self
        }
    }

    /// Writes `text` on the line itself, so that its colour is not the only cue.
    pub fn captioned(self, text: &str) -> Self {
        Self {
            caption: Some(text.to_owned()),
            ..self
        }
    }

    /// Keeps this series from widening the axes.
    pub fn clipped(self) -> Self {
        Self {
            sets_range: false,
            ..self
        }
    }
}

/// Lines of equal value on a [`Surface`].
#[derive(Clone, Debug)]
pub(crate) struct Isolines {
    pub(crate) label: String,
    pub(crate) surface: Surface,
    pub(crate) levels: Vec<f64>,
    pub(crate) style: usize,
    pub(crate) bold: bool,
}

/// A chart of series, isolines or both.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    pub(crate) isolines: Vec<Isolines>,
    pub(crate) region: Option<(String, Surface)>,
    pub(crate) read_outs: Vec<(Axis, Surface)>,
}

impl Chart {
    /// An empty chart. Its title also names its SVG file.
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self {
            title: title.to_owned(),
            caption: String::new(),
            x,
            y,
            series: Vec::new(),
            isolines: Vec::new(),
            region: None,
            read_outs: Vec::new(),
        }
    }

    /// A sentence to stand under the chart on a page.
    pub fn caption(self, caption: &str) -> Self {
        Self {
            caption: caption.to_owned(),
            ..self
        }
    }

    /// Adds a series, over the earlier ones.
    pub fn with(self, series: Series) -> Self {
        self.with_all([series])
    }

    /// Adds several series.
    pub fn with_all(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(
            series
                .into_iter()
                .filter(|series| !series.points.is_empty()),
        );
        self
    }

    /// Adds thin lines where `surface` has each of `levels`, in colour and dash number `style`.
    pub fn isolines(
        mut self,
        label: &str,
        surface: &Surface,
        levels: &[f64],
        style: usize,
    ) -> Self {
        let (label, surface, levels) = (label.to_owned(), surface.clone(), levels.to_vec());
        self.isolines.push(Isolines {
            label,
            surface,
            levels,
            style,
            bold: false,
        });
        self
    }

    /// Adds one bold isoline, such as a limit.
    pub fn bold_isoline(self, label: &str, surface: &Surface, level: f64, style: usize) -> Self {
        let mut chart = self.isolines(label, surface, &[level], style);
        chart
            .isolines
            .last_mut()
            .into_iter()
            .for_each(|last| last.bold = true);
        chart
    }

    /// Shades the region where `margin` is not negative.
    pub fn region(self, label: &str, margin: Surface) -> Self {
        Self {
            region: Some((label.to_owned(), margin)),
            ..self
        }
    }

    /// Shows the value of `surface` under the pointer, on a page.
    pub fn read_out(mut self, name: &str, unit: &str, surface: &Surface) -> Self {
        self.read_outs
            .push((Axis::linear(name, unit), surface.clone()));
        self
    }
}
