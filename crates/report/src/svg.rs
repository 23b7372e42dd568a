//! SVG shapes, and the colours, dashes and markers that tell series apart.

use std::f64::consts::TAU;

use crate::Point;

pub(crate) const FONT_PX: f64 = 13.0;
pub(crate) const INK: &str = "#1a1a1a";
/// The style of reference lines.
pub(crate) const NEUTRAL: usize = usize::MAX;
/// Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#666666",
];
const DASHES: [&str; 4] = ["none", "8 4", "2 3", "9 3 2 3"];

pub(crate) fn colour(style: usize) -> &'static str {
    if style == NEUTRAL {
        INK
    } else {
        COLOURS[style % COLOURS.len()]
    }
}

pub(crate) fn dash(style: usize) -> &'static str {
    DASHES[style % DASHES.len()]
}

/// An estimate, on the wide side, as no font is measured.
pub(crate) fn text_width(text: &str) -> f64 {
    let ems = |letter: char| match letter {
        ' ' | '.' | ',' | ':' | '(' | ')' | '/' | 'i' | 'l' | 't' | 'f' | 'r' => 0.38,
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 1.0,
        _ if letter.is_uppercase() => 0.74,
        _ => 0.62,
    };
    FONT_PX * text.chars().map(ems).sum::<f64>()
}

/// `text`, cut short if it is wider than `width`.
pub(crate) fn shorten(text: &str, width: f64) -> String {
    let mut short: String = text.chars().take(200).collect();
    while text_width(&short) > width && short.pop().is_some() {}
    if short.len() < text.len() {
        short + "…"
    } else {
        short
    }
}

/// Text that is safe between tags and in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let allowed = text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    allowed
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(crate) fn is_finite((x, y): Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// Path data through `points`, lifting the pen at any that is not finite.
pub(crate) fn path_data(points: &[Point]) -> String {
    let runs = points
        .split(|&point| !is_finite(point))
        .filter(|run| run.len() > 1);
    let steps = runs.flat_map(|run| run.iter().enumerate());
    steps
        .map(|(index, (x, y))| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' }))
        .collect()
}

pub(crate) fn line(points: &[Point], colour: &str, width: f64, dash: &str) -> String {
    let data = path_data(points);
    format!(
        r#"<path d="{data}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"/>"#
    )
}

pub(crate) fn area(data: &str, colour: &str) -> String {
    format!(r#"<path d="{data}" fill="{colour}" fill-opacity="0.17"/>"#)
}

pub(crate) fn rectangle((left, top): Point, (right, bottom): Point) -> [Point; 5] {
    [
        (left, top),
        (right, top),
        (right, bottom),
        (left, bottom),
        (left, top),
    ]
}

/// Text whose vertical middle is at `y`.
pub(crate) fn text((x, y): Point, anchor: &str, attributes: &str, text: &str) -> String {
    let (baseline, text) = (y + 0.35 * FONT_PX, escape(text));
    format!(
        r#"<text x="{x:.1}" y="{baseline:.1}" text-anchor="{anchor}"{attributes}>{text}</text>"#
    )
}

/// A circle, square, triangle, diamond or inverted triangle, so that colour is never the only cue.
pub(crate) fn marker(centre: Point, style: usize, radius: f64) -> String {
    // Small markers crowd together, and outlines would bleach them.
    let outline = if radius > 3.0 {
        r##" stroke="#fff" stroke-width="0.6""##
    } else {
        ""
    };
    let paint = format!(r#"fill="{}"{outline}"#, colour(style));
    let (corners, turn, size) = match style % 5 {
        0 => {
            return format!(
                r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" {paint}/>"#,
                centre.0, centre.1
            );
        }
        1 => (4, 0.125, 1.25),
        2 => (3, 0.0, 1.4),
        3 => (4, 0.0, 1.3),
        _ => (3, 0.5, 1.4),
    };
    format!(
        r#"<path d="{}Z" {paint}/>"#,
        around(centre, corners, turn, |_| size * radius)
    )
}

pub(crate) fn star(centre: Point, style: usize) -> String {
    let data = around(centre, 10, 0.0, |corner| [10.0, 4.2][corner % 2]);
    format!(
        r##"<path class="star" d="{data}Z" fill="{}" stroke="#fff"/>"##,
        colour(style)
    )
}

fn around((x, y): Point, corners: usize, turn: f64, radius: impl Fn(usize) -> f64) -> String {
    let corner = |index| {
        let (sin, cos) = (TAU * (turn + index as f64 / corners as f64)).sin_cos();
        (x + radius(index) * sin, y - radius(index) * cos)
    };
    path_data(&(0..corners).map(corner).collect::<Vec<_>>())
}
