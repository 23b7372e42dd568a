//! The path of a tool that the control shifts sideways by its radius, under G41 or G42.

use crate::path::{Arc, XY};
use crate::{Move, Path, Point};

/// The unit vector to the left of the move at this share of it, if it moves in the XY plane at all.
fn left_of(path: &Path, share: f64) -> Option<[f64; 2]> {
    let [a, b] = [share - 1e-6, share + 1e-6].map(|share| path.at(share));
    let length = (b[0] - a[0]).hypot(b[1] - a[1]);
    (length > 1e-13).then(|| [(a[1] - b[1]) / length, (b[0] - a[0]) / length])
}

/// The path of each move's tool centre. At a corner the two shifted lines meet, unless it is very sharp.
/// The first compensated move leads in, so it ends square to the second.
pub(crate) fn shifted(moves: &[Move], radius_mm: impl Fn(&Move) -> f64) -> Vec<Path> {
    let (mut paths, mut shift, mut leads_in) = (Vec::with_capacity(moves.len()), [0.0; 2], true);
    let moved =
        |point: Point, shift: [f64; 2]| [point[0] + shift[0], point[1] + shift[1], point[2]];
    for (index, step) in moves.iter().enumerate() {
        let from = moved(step.path.from, shift);
        let offset_mm = f64::from(step.compensation) * radius_mm(step);
        if let Some(own) = left_of(&step.path, 1.0) {
            let ahead = moves[index + 1..]
                .iter()
                .take(8)
                .take_while(|next| next.compensation == step.compensation);
            let next = ahead
                .filter_map(|next| left_of(&next.path, 0.0))
                .next()
                .unwrap_or(own);
            let own = if leads_in { next } else { own };
            let cos = own[0] * next[0] + own[1] * next[1];
            shift = [0, 1].map(|axis| offset_mm * (own[axis] + next[axis]) / (1.0 + cos).max(0.3));
            leads_in = offset_mm == 0.0;
        }
        let to = moved(step.path.to, shift);
        paths.push(match step.path.arc {
            Some(Arc {
                plane: XY,
                centre,
                sweep_rad,
            }) if offset_mm != 0.0 => {
                let mut path = Path::arc(from, to, XY, centre, sweep_rad < 0.0, 0.0);
                // A corner can move an end past the other, which must not make a whole turn of a short arc.
                path.arc.iter_mut().for_each(|arc| {
                    arc.sweep_rad += ((sweep_rad - arc.sweep_rad) / std::f64::consts::TAU).round()
                        * std::f64::consts::TAU
                });
                path
            }
            Some(_) if offset_mm == 0.0 => step.path,
            _ => Path::line(from, to),
        });
    }
    paths
}
