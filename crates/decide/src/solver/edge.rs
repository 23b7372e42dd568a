//! The edge of the region in which the function has a value, treated as one more constraint.
//!
//! Nothing warns of it (life can be ordinary right up to thermal overload), so it is found by
//! bisection, and only after a step has fallen over it.

use super::simplex::Plane;
use super::{Solver, moved};

pub(super) struct Edge {
    /// Below zero on the side that has values.
    pub(super) plane: Plane,
    axis: usize,
    /// A signed distance along that axis, which crosses the edge.
    reach: f64,
}

impl Solver<'_> {
    /// The edge, if a step of this radius might cross it.
    pub(super) fn edge_near(&self, x: &[f64], radius: f64) -> Option<Edge> {
        let span = radius * (x.len() + 1) as f64;
        let directions = (0..x.len()).flat_map(|axis| [(axis, span), (axis, -span)]);
        let (axis, reach, share) = directions
            .filter_map(|(axis, reach)| {
                Some((axis, reach, self.crossing(x, axis, 0.0, reach)? / reach))
            })
            .min_by(|a, b| a.2.total_cmp(&b.2))?;
        let distance = share * span;
        let slope = |other: usize| {
            if other == axis {
                return reach.signum();
            }
            let aside = radius
                / if x[other] < self.widths[other] / 2.0 {
                    64.0
                } else {
                    -64.0
                };
            let there = self.crossing(
                &moved(x, other, aside),
                axis,
                share * reach - reach / 8.0,
                share * reach + reach / 8.0,
            );
            there.map_or(0.0, |there| (distance - there * reach.signum()) / aside)
        };
        let plane = Plane {
            value: -distance,
            slopes: (0..x.len()).map(slope).collect(),
        };
        Some(Edge { plane, axis, reach })
    }

    /// The last point with a value on the way to `x`, which has none.
    pub(super) fn back_from(&self, edge: &Edge, x: &[f64]) -> Option<Vec<f64>> {
        Some(moved(
            x,
            edge.axis,
            self.crossing(x, edge.axis, -edge.reach, 0.0)?,
        ))
    }

    /// The last offset from `x` along an axis that has a value, if `inside` has one and
    /// `outside` has none.
    fn crossing(&self, x: &[f64], axis: usize, mut inside: f64, mut outside: f64) -> Option<f64> {
        let has_value = |offset| self.point(moved(x, axis, offset)).is_some();
        if has_value(outside) || !has_value(inside) {
            return None;
        }
        for _ in 0..20 {
            let middle = (inside + outside) / 2.0;
            *(if has_value(middle) {
                &mut inside
            } else {
                &mut outside
            }) = middle;
        }
        Some(inside)
    }
}
