//! Where the front of the tool meets the stock.

use std::f64::consts::PI;

use crate::stock::Stock;
use crate::{Cutter, Point};

/// The front half of the tool is probed at this many angles, and then more finely at each edge of the contact.
const PROBES: usize = 24;
const HALVINGS: usize = 8;
/// Probes lie this share of the radius inside the outline, so that a wall which the tool has made does not count.
const INSET: f64 = 1e-4;
/// A contact that is shallower or narrower than this is rounding in the program's coordinates.
const LEAST_MM: f64 = 0.004;
/// A step in the depth of more than this share parts two patches.
const STEP: f64 = 0.25;
pub(crate) const MOST_PATCHES: usize = 2;

/// Where a patch lies across the tool, seen along the feed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Side {
    /// It reaches the tool's right side.
    #[default]
    Right,
    /// It reaches the left side.
    Left,
    /// It reaches neither, and its middle lies this far to the left.
    Between(f32),
}

/// One arc of contact, as a cut of even depth that removes as much.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// Axial depth.
    pub ap_mm: f32,
    /// Radial depth.
    pub ae_mm: f32,
    /// Where it lies.
    pub side: Side,
}

/// The stock ahead of one point of the tool.
#[derive(Clone, Copy)]
struct Probe {
    left_mm: f64,
    /// How high the stock stands above the tool's outline there, and above its tip.
    depth_mm: f64,
    height_mm: f64,
}

/// A run of probes in contact.
#[derive(Clone, Copy, Default)]
struct Band {
    /// From right to left.
    span_mm: [f64; 2],
    area_mm2: f64,
    /// ∫ depth² dy
    moment_mm3: f64,
    height_mm: f64,
}

pub(crate) struct Front<'a> {
    pub(crate) stock: &'a Stock<'a>,
    pub(crate) cutter: &'a Cutter,
    pub(crate) tip: Point,
    pub(crate) heading: [f64; 2],
}

impl Front<'_> {
    /// The probe at an angle from the tool's right side. On a round tool, the stock is met nearer to the
    /// axis the lower it is, so the probe moves in until it finds the edge of the contact.
    fn probe(&self, cos: f64) -> Probe {
        let (outer_mm, [x, y]) = (self.cutter.outer_mm * (1.0 - INSET), self.heading);
        let left_mm = -outer_mm * cos;
        let floor_mm =
            (self.tip[2] + self.cutter.height_mm(left_mm.abs())).max(self.stock.bottom_mm());
        let height_at = |radius_mm: f64| {
            let ahead_mm = (radius_mm.powi(2) - left_mm.powi(2)).max(0.0).sqrt();
            self.stock.height_mm(
                [
                    self.tip[0] + ahead_mm * x - left_mm * y,
                    self.tip[1] + ahead_mm * y + left_mm * x,
                ],
                floor_mm,
            )
        };
        let mut height_mm = height_at(outer_mm);
        for _ in 0..3 {
            let radius_mm = self.cutter.radius_mm(height_mm - self.tip[2]);
            if radius_mm >= outer_mm || height_mm <= floor_mm {
                break;
            }
            height_mm = height_at(radius_mm);
        }
        let depth_mm = if height_mm - floor_mm > LEAST_MM {
            height_mm - floor_mm
        } else {
            0.0
        };
        Probe {
            left_mm,
            depth_mm,
            height_mm: height_mm - self.tip[2].max(self.stock.bottom_mm()),
        }
    }

    fn is_step(&self, a: &Probe, b: &Probe) -> bool {
        (a.depth_mm == 0.0) != (b.depth_mm == 0.0)
            || (self.cutter.is_flat()
                && (a.depth_mm - b.depth_mm).abs() > STEP * a.depth_mm.max(b.depth_mm))
    }

    /// The probes just before and just after a step between `ends`.
    fn step_between(&self, mut ends: [Probe; 2]) -> [Probe; 2] {
        for _ in 0..HALVINGS {
            let middle = self.probe(
                -ends[0].left_mm.midpoint(ends[1].left_mm) / (self.cutter.outer_mm * (1.0 - INSET)),
            );
            ends[usize::from(self.is_step(&ends[0], &middle))] = middle;
        }
        ends
    }

    /// The contact, in at most two patches.
    pub(crate) fn patches(&self) -> Vec<Patch> {
        static COSINES: std::sync::LazyLock<[f64; PROBES + 1]> = std::sync::LazyLock::new(|| {
            std::array::from_fn(|index| (PI * index as f64 / PROBES as f64).cos())
        });
        let probes = COSINES.map(|cos| self.probe(cos));
        let (mut bands, mut open) = (Vec::new(), None::<Band>);
        for pair in probes.windows(2) {
            if self.is_step(&pair[0], &pair[1]) {
                let [before, after] = self.step_between([pair[0], pair[1]]);
                extend(&mut open, pair[0], before);
                bands.extend(open.take());
                extend(
                    &mut open,
                    Probe {
                        left_mm: before.left_mm.midpoint(after.left_mm),
                        ..after
                    },
                    pair[1],
                );
            } else {
                extend(&mut open, pair[0], pair[1]);
            }
        }
        bands.extend(open);
        bands.retain(|band| band.span_mm[1] - band.span_mm[0] > LEAST_MM && band.area_mm2 > 0.0);
        while bands.len() > MOST_PATCHES {
            let size = |index: &usize| {
                bands[*index].area_mm2.min(bands[index + 1].area_mm2)
                    * (1.0 + bands[index + 1].span_mm[0] - bands[*index].span_mm[1])
            };
            let first = (0..bands.len() - 1)
                .min_by(|a, b| size(a).total_cmp(&size(b)))
                .unwrap_or(0);
            let second = bands.remove(first + 1);
            bands[first] = bands[first].joined(second);
        }
        bands.iter().map(|band| self.patch(band)).collect()
    }

    fn patch(&self, band: &Band) -> Patch {
        let ap_mm = if self.cutter.is_flat() {
            band.moment_mm3 / band.area_mm2
        } else {
            band.height_mm
        };
        let radius_mm = self.cutter.radius_mm(ap_mm);
        let [to_right_mm, to_left_mm] = [band.span_mm[0] + radius_mm, radius_mm - band.span_mm[1]];
        let is_at_side = to_right_mm.min(to_left_mm)
            < if self.cutter.is_flat() { 0.01 } else { 0.1 } * radius_mm;
        let ae_mm = self.width_for(band.area_mm2, ap_mm);
        let side = match (is_at_side, to_left_mm < to_right_mm - 1e-3 * radius_mm) {
            (false, _) => Side::Between(band.span_mm[0].midpoint(band.span_mm[1]) as f32),
            (_, true) => Side::Left,
            _ => Side::Right,
        };
        Patch {
            ap_mm: ap_mm as f32,
            ae_mm: ae_mm as f32,
            side,
        }
    }

    /// The ae for which ∫ min(ae, 2·r(z)) dz over the depth is `area_mm2`. A groove has the tool's whole width.
    fn width_for(&self, area_mm2: f64, ap_mm: f64) -> f64 {
        const LAYERS: usize = 16;
        let lift_mm = (self.stock.bottom_mm() - self.tip[2]).max(0.0);
        let mut left_mm = area_mm2 / ap_mm * LAYERS as f64;
        for layer in 0..LAYERS {
            let (width_mm, even_mm) = (
                2.0 * self
                    .cutter
                    .radius_mm(lift_mm + ap_mm * (layer as f64 + 0.5) / LAYERS as f64),
                left_mm / (LAYERS - layer) as f64,
            );
            if even_mm <= 0.995 * width_mm {
                return even_mm;
            }
            left_mm -= width_mm.min(even_mm);
        }
        2.0 * self.cutter.radius_mm(lift_mm + ap_mm)
    }
}

/// Adds the strip between two probes to the open band, if both are in contact.
fn extend(open: &mut Option<Band>, from: Probe, to: Probe) {
    if from.depth_mm > 0.0 && to.depth_mm > 0.0 {
        let (width_mm, depth_mm) = (
            to.left_mm - from.left_mm,
            from.depth_mm.midpoint(to.depth_mm),
        );
        let strip = Band {
            span_mm: [from.left_mm, to.left_mm],
            area_mm2: width_mm * depth_mm,
            moment_mm3: width_mm * depth_mm * depth_mm,
            height_mm: from.height_mm.max(to.height_mm),
        };
        *open = Some(open.map_or(strip, |band| band.joined(strip)));
    }
}

impl Band {
    fn joined(self, next: Self) -> Self {
        Self {
            span_mm: [self.span_mm[0], next.span_mm[1]],
            area_mm2: self.area_mm2 + next.area_mm2,
            moment_mm3: self.moment_mm3 + next.moment_mm3,
            height_mm: self.height_mm.max(next.height_mm),
        }
    }
}
