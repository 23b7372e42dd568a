//! Placing labels inside a plot so that none touches another, a marker or the frame.

use crate::Point;
use crate::svg::{self, FONT_PX};

/// A box by its centre and half its size.
#[derive(Clone, Copy)]
struct Room {
    centre: Point,
    half: Point,
}

impl Room {
    fn overlaps(self, other: Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half.0 + other.half.0
            && (self.centre.1 - other.centre.1).abs() < self.half.1 + other.half.1
    }
}

pub(crate) struct Labels {
    top_left: Point,
    bottom_right: Point,
    taken: Vec<Room>,
    /// Points along the lines drawn, each with the number of its line. Labels avoid them if they can.
    ink: Vec<(usize, Point)>,
    pub(crate) svg: String,
}

impl Labels {
    pub(crate) fn within(top_left: Point, bottom_right: Point) -> Self {
        Self {
            top_left,
            bottom_right,
            taken: Vec::new(),
            ink: Vec::new(),
            svg: String::new(),
        }
    }

    pub(crate) fn keep_clear(&mut self, centre: Point, radius: f64) {
        self.taken.push(Room {
            centre,
            half: (radius, radius),
        });
    }

    pub(crate) fn avoid_line(&mut self, number: usize, points: &[Point]) {
        self.ink.extend(points.iter().map(|&point| (number, point)));
    }

    /// Labels a marker on any side that has room.
    pub(crate) fn beside(&mut self, (x, y): Point, text: &str) {
        let (across, up) = (svg::text_width(text) / 2.0 + 8.0, FONT_PX + 1.0);
        let places = [(x + across, y), (x - across, y), (x, y - up), (x, y + up)];
        self.place(places.into_iter(), None, text, svg::INK);
    }

    /// Labels line `number` on the line itself, as near as there is room to `share` of the way along.
    pub(crate) fn along(
        &mut self,
        number: usize,
        points: &[Point],
        share: f64,
        text: &str,
        colour: &str,
    ) {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by_key(|index| index.abs_diff((share * points.len() as f64) as usize));
        self.place(
            order.into_iter().map(|index| points[index]),
            Some(number),
            text,
            colour,
        );
    }

    fn place(
        &mut self,
        centres: impl Iterator<Item = Point>,
        own_line: Option<usize>,
        text: &str,
        colour: &str,
    ) {
        let half = (svg::text_width(text) / 2.0 + 1.0, FONT_PX / 2.0 + 1.5);
        let inside = |Room { centre: (x, y), .. }: &Room| {
            (self.top_left.0 + half.0..self.bottom_right.0 - half.0).contains(x)
                && (self.top_left.1 + half.1..self.bottom_right.1 - half.1).contains(y)
        };
        let is_free = |room: &Room| !self.taken.iter().any(|taken| taken.overlaps(*room));
        let covers_ink = |room: &Room| {
            let mut others = self
                .ink
                .iter()
                .filter(|(number, _)| Some(*number) != own_line);
            others.any(|&(_, centre)| {
                room.overlaps(Room {
                    centre,
                    half: (2.0, 2.0),
                })
            })
        };
        let rooms = centres
            .map(|centre| Room { centre, half })
            .filter(inside)
            .filter(is_free);
        if let Some(room) = rooms.min_by_key(covers_ink) {
            let halo = format!(
                r##" font-size="12" fill="{colour}" stroke="#fff" stroke-width="4" paint-order="stroke""##
            );
            if own_line.is_some() {
                // A gap in the line, whose dashes would otherwise read as a minus sign.
                let ((x, y), gap) = (room.centre, half.0 + 1.0);
                self.svg += &svg::line(&[(x - gap, y), (x + gap, y)], "#fff", FONT_PX, "none");
            }
            self.svg += &svg::text(room.centre, "middle", &halo, text);
            self.taken.push(room);
        }
    }
}
