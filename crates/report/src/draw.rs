//! Drawing a chart as SVG.

use serde_json::{Value, json};

use crate::axis::{Scale, number_label};
use crate::chart::{Isolines, Kind};
use crate::labels::Labels;
use crate::svg::{self, FONT_PX, INK};
use crate::{Axis, Chart, Point, Series, Surface};

const WIDTH: f64 = 620.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 356.0;
const LEGEND_TOP: f64 = BOTTOM + 62.0;
const LEGEND_ROW: f64 = 20.0;
const LEGEND_ENTRIES: usize = 24;
const LABEL_WIDTH: f64 = 130.0;
const KEY_WIDTH: f64 = 26.0;
const REGION_COLOUR: &str = "#56b4e9";

impl Chart {
    /// The chart as an SVG document.
    pub fn svg(&self) -> String {
        draw(self, false)
    }

    /// The same with its scales in the attribute `data-pointer`, for a script.
    #[doc(hidden)]
    pub fn svg_with_scales(&self) -> String {
        draw(self, true)
    }
}

/// The chart as an `svg` element. On a page it carries what the pointer read-out needs.
pub(crate) fn draw(chart: &Chart, on_page: bool) -> String {
    let mut plot = Plot::new(chart);
    if let Some((label, margin)) = &chart.region {
        plot.region(label, margin);
    }
    let mut lines: Vec<_> = chart
        .isolines
        .iter()
        .flat_map(|isolines| plot.isolines(isolines))
        .collect();
    let mut next_style = 0..;
    for series in &chart.series {
        let style = series.style.or_else(|| next_style.next()).unwrap_or(0);
        plot.series(series, style);
        if matches!(series.kind, Kind::Line | Kind::Dashed) {
            let (points, label) = (plot.place(series), series.caption.clone());
            lines.push(Line {
                points,
                label,
                style,
                bold: false,
            });
        }
    }
    plot.write_labels(chart, lines);

    let (legend, height) = plot.legend();
    let pointer = match on_page {
        true => format!(
            r#" data-pointer="{}""#,
            svg::escape(&plot.pointer_data(chart).to_string())
        ),
        false => String::new(),
    };
    let (title, frame) = (svg::escape(&chart.title), plot.frame(chart));
    let (width, depth) = (RIGHT - LEFT, BOTTOM - TOP);
    let Plot {
        clipped,
        markers,
        labels: Labels { svg: labels, .. },
        ..
    } = plot;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{title}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_PX}" fill="{INK}" stroke-linejoin="round"{pointer}>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
{frame}
<svg x="{LEFT}" y="{TOP}" width="{width}" height="{depth}" viewBox="{LEFT} {TOP} {width} {depth}">{clipped}</svg>
{markers}
{labels}
{legend}
</svg>
"##
    )
}

/// One drawn line: labels avoid it, and it may have one of its own.
struct Line {
    points: Vec<Point>,
    label: Option<String>,
    style: usize,
    bold: bool,
}

struct Plot {
    x: Scale,
    y: Scale,
    /// Lines and areas, which are cut off at the frame.
    clipped: String,
    markers: String,
    labels: Labels,
    /// Each entry's text, and its key drawn round the origin.
    legend: Vec<(String, String)>,
}

impl Plot {
    fn new(chart: &Chart) -> Self {
        let ranged = chart
            .series
            .iter()
            .filter(|series| series.sets_range)
            .flat_map(|series| &series.points);
        let points = ranged.filter(|(x, y)| !x.is_nan() && !y.is_nan());
        let surfaces = chart.isolines.iter().map(|isolines| &isolines.surface);
        let xs = points
            .clone()
            .map(|point| point.0)
            .chain(surfaces.clone().flat_map(|surface| surface.xs.clone()));
        let ys = points
            .map(|point| point.1)
            .chain(surfaces.flat_map(|surface| surface.ys.clone()));
        Self {
            x: chart.x.scale(xs, (LEFT, RIGHT)),
            y: chart.y.scale(ys, (BOTTOM, TOP)),
            clipped: String::new(),
            markers: String::new(),
            labels: Labels::within((LEFT, TOP), (RIGHT, BOTTOM)),
            legend: Vec::new(),
        }
    }

    /// The pixels of a series. The infinite ends of a level or upright line are the frame.
    fn place(&self, series: &Series) -> Vec<Point> {
        let pixel = |scale: &Scale, value: f64| match value {
            f64::NEG_INFINITY if series.kind == Kind::Dashed => scale.pixels.0,
            f64::INFINITY if series.kind == Kind::Dashed => scale.pixels.1,
            _ => Some(scale.pixel(value))
                .filter(|pixel| pixel.abs() < 1e6)
                .unwrap_or(f64::NAN),
        };
        series
            .points
            .iter()
            .map(|&(x, y)| (pixel(&self.x, x), pixel(&self.y, y)))
            .collect()
    }

    fn place_surface(&self, surface: &Surface) -> Surface {
        surface.placed(|x| self.x.pixel(x), |y| self.y.pixel(y))
    }

    fn region(&mut self, label: &str, margin: &Surface) {
        let parts = self.place_surface(margin).non_negative_parts();
        let data: String = parts.iter().map(|part| svg::path_data(part)).collect();
        if !data.is_empty() {
            self.clipped += &svg::area(&data, REGION_COLOUR);
            self.legend
                .push((label.to_owned(), area_key(REGION_COLOUR)));
        }
    }

    fn isolines(&mut self, isolines: &Isolines) -> Vec<Line> {
        let &Isolines { style, bold, .. } = isolines;
        let (width, dash) = if bold {
            (2.8, "none")
        } else {
            (1.1, svg::dash(style))
        };
        let stroke = |points: &[Point]| svg::line(points, svg::colour(style), width, dash);
        let surface = self.place_surface(&isolines.surface);
        let at_level = |&level: &f64| {
            surface.isolines(level).into_iter().map(move |points| Line {
                points,
                label: Some(three_figures(level)),
                style,
                bold,
            })
        };
        let lines: Vec<Line> = isolines.levels.iter().flat_map(at_level).collect();
        self.clipped
            .extend(lines.iter().map(|line| stroke(&line.points)));
        if !lines.is_empty() {
            self.legend
                .push((isolines.label.clone(), stroke(&KEY_LINE)));
        }
        lines
    }

    fn series(&mut self, series: &Series, style: usize) {
        let (mut points, colour) = (self.place(series), svg::colour(style));
        let stroke = |points: &[Point]| match series.kind {
            Kind::Line => svg::line(points, colour, 2.2, "none"),
            Kind::Dashed => svg::line(points, colour, 1.4, "6 4"),
            Kind::LineAndPoints | Kind::Bars => svg::line(points, colour, 1.4, "none"),
            _ => String::new(),
        };
        let mark = |point: Point, radius| match series.kind {
            Kind::Points | Kind::LineAndPoints => svg::marker(point, style, radius),
            Kind::Star => svg::star(point, style),
            _ => String::new(),
        };
        match series.kind {
            Kind::Band => {
                points.retain(|&point| svg::is_finite(point));
                self.clipped += &svg::area(&svg::path_data(&points), colour);
            }
            Kind::Bars => self.clipped.extend(points.chunks(2).map(stroke)),
            _ => self.clipped += &stroke(&points),
        }
        let radius = if points.len() > 40 { 2.4 } else { 4.2 };
        for &point in points.iter().filter(|&&point| is_in_frame(point)) {
            let marker = mark(point, radius);
            if !marker.is_empty() {
                self.labels.keep_clear(
                    point,
                    if series.kind == Kind::Star {
                        10.0
                    } else {
                        radius
                    },
                );
            }
            self.markers += &marker;
        }
        let key = match series.kind {
            Kind::Band => area_key(colour),
            _ => stroke(&KEY_LINE) + &mark((0.0, 0.0), 4.2),
        };
        if series.sets_range || points.iter().any(|&point| is_in_frame(point)) {
            self.legend.push((series.label.clone(), key));
        }
    }

    fn write_labels(&mut self, chart: &Chart, mut lines: Vec<Line>) {
        lines.sort_by_key(|line| !line.bold);
        for (number, line) in lines.iter().enumerate() {
            self.labels.avoid_line(number, &line.points);
        }
        for series in &chart.series {
            let tagged = self.place(series).into_iter().zip(&series.tags);
            for (point, tag) in tagged.filter(|tagged| is_in_frame(tagged.0)) {
                self.labels.beside(point, &svg::shorten(tag, LABEL_WIDTH));
            }
        }
        for (
            number,
            Line {
                points,
                label,
                style,
                ..
            },
        ) in lines.iter().enumerate()
        {
            // Each family of lines keeps its labels to its own part of the plot.
            let share = [0.25, 0.8, 0.55][style % 3];
            if let Some(label) = label {
                self.labels.along(
                    number,
                    points,
                    share,
                    &svg::shorten(label, LABEL_WIDTH),
                    svg::colour(*style),
                );
            }
        }
    }

    /// The title, the grid, and the axes with their labels.
    fn frame(&self, chart: &Chart) -> String {
        let grid = |from, to| svg::line(&[from, to], "#e4e4e4", 1.0, "none");
        let title = svg::shorten(&chart.title, 0.85 * (WIDTH - 24.0));
        let mut frame = svg::text(
            (12.0, 15.0),
            "start",
            r#" font-size="14" font-weight="bold""#,
            &title,
        );
        for (x, label) in self.x.ticks(|label| svg::text_width(label) + 10.0) {
            frame += &(grid((x, TOP), (x, BOTTOM))
                + &svg::text((x, BOTTOM + 15.0), "middle", "", &label));
        }
        for (y, label) in self.y.ticks(|_| FONT_PX + 6.0) {
            frame +=
                &(grid((LEFT, y), (RIGHT, y)) + &svg::text((LEFT - 6.0, y), "end", "", &label));
        }
        let turned = format!(
            r#" transform="translate(13 {}) rotate(-90)""#,
            (TOP + BOTTOM) / 2.0
        );
        frame += &svg::text(
            (0.0, 0.0),
            "middle",
            &turned,
            &svg::shorten(&chart.y.title(), BOTTOM - TOP),
        );
        let below = ((LEFT + RIGHT) / 2.0, BOTTOM + 36.0);
        frame += &svg::text(
            below,
            "middle",
            "",
            &svg::shorten(&chart.x.title(), RIGHT - LEFT),
        );
        frame
            + &svg::line(
                &svg::rectangle((LEFT, TOP), (RIGHT, BOTTOM)),
                "#777",
                1.0,
                "none",
            )
    }

    /// The legend in rows under the plot, and the height of the whole chart.
    fn legend(&self) -> (String, f64) {
        let mut entries: Vec<(String, String)> = self
            .legend
            .iter()
            .filter(|entry| !entry.0.is_empty())
            .cloned()
            .collect();
        if entries.len() > LEGEND_ENTRIES {
            let more = entries.split_off(LEGEND_ENTRIES - 1).len();
            entries.push((format!("and {more} more"), String::new()));
        }
        let (mut legend, mut x, mut y) = (String::new(), WIDTH, LEGEND_TOP - LEGEND_ROW);
        for (label, key) in entries {
            let label = svg::shorten(&label, RIGHT - LEFT - 2.0 * KEY_WIDTH);
            let width = KEY_WIDTH + 6.0 + svg::text_width(&label);
            if x + width > WIDTH {
                (x, y) = (LEFT, y + LEGEND_ROW);
            }
            legend += &format!(
                r#"<g transform="translate({:.1} {y})">{key}</g>"#,
                x + KEY_WIDTH / 2.0
            );
            legend += &svg::text((x + KEY_WIDTH + 6.0, y), "start", "", &label);
            x += width + 14.0;
        }
        (legend, y + 14.0)
    }

    /// The scales and surfaces from which the page's script works out the values under the pointer.
    fn pointer_data(&self, chart: &Chart) -> Value {
        let axis = |axis: &Axis, scale: &Scale| json!({ "name": axis.name, "unit": axis.unit, "log": scale.log, "ends": [scale.low, scale.high], "pixels": scale.pixels });
        let short = |values: &[f64]| -> Vec<Option<f64>> {
            values
                .iter()
                .map(|value| format!("{value:.3e}").parse().ok())
                .collect()
        };
        let surfaces = chart.read_outs.iter().map(|(quantity, surface)| {
            let Surface { xs, ys, values } = self.place_surface(surface);
            json!({ "name": quantity.name, "unit": quantity.unit, "xs": short(&xs), "ys": short(&ys), "values": short(&values) })
        });
        json!({ "x": axis(&chart.x, &self.x), "y": axis(&chart.y, &self.y), "surfaces": surfaces.collect::<Value>() })
    }
}

const KEY_LINE: [Point; 2] = [(-KEY_WIDTH / 2.0, 0.0), (KEY_WIDTH / 2.0, 0.0)];

fn area_key(colour: &str) -> String {
    svg::area(
        &svg::path_data(&svg::rectangle((KEY_LINE[0].0, -6.0), (KEY_LINE[1].0, 6.0))),
        colour,
    )
}

fn is_in_frame((x, y): Point) -> bool {
    (LEFT - 0.5..=RIGHT + 0.5).contains(&x) && (TOP - 0.5..=BOTTOM + 0.5).contains(&y)
}

fn three_figures(value: f64) -> String {
    number_label(format!("{value:.2e}").parse().unwrap_or(value))
}
