//! The map from the vibration in one tooth period to that in the next.
//!
//! The force is taken at Gauss nodes over the cut. Each node gives the modes an impulse, and between nodes they
//! swing freely, which is exact. The state is the modes at the start, and the displacement at each node a period before.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::cutter::{Contact, Matrix};
use crate::mode::Mode;

/// Six-point Gauss-Legendre nodes and weights on 0 to 1.
const GAUSS: [(f64, f64); 6] = [
    (0.033_765_242_898_424, 0.085_662_246_189_585),
    (0.169_395_306_766_868, 0.180_380_786_524_069),
    (0.380_690_406_958_402, 0.233_956_967_286_346),
    (0.619_309_593_041_598, 0.233_956_967_286_346),
    (0.830_604_693_233_132, 0.180_380_786_524_069),
    (0.966_234_757_101_576, 0.085_662_246_189_585),
];
/// Bounds the work for a stretch of the cut, whatever the modes and the depth.
const MOST_ELEMENTS: f64 = 400.0;

struct Node {
    /// The force for each mm by which the tool has moved back since the tooth before.
    stiffness_n_mm: Matrix,
    /// The displacement that the node's own force causes within its element, for each N.
    own_mm_n: [f64; 2],
    weight_s: f64,
    /// Where the free swing up to this node starts in [`Monodromy::swings`].
    swing: usize,
}

pub(crate) struct Monodromy {
    nodes: Vec<Node>,
    /// e^(λ·Δt) of each mode, for each distinct gap between nodes. The last is up to the end of the period.
    swings: Vec<Complex64>,
    /// 1/(m·ωd) of each mode. A mode's state z is complex, and its displacement is Im z.
    impulse_gains: Vec<f64>,
    /// The modes in x come first.
    x_modes: usize,
}

/// (I + K·C)⁻¹·K for a diagonal C.
fn softened(k: Matrix, [cx, cy]: [f64; 2]) -> Matrix {
    let det = k[0][0] * k[1][1] - k[0][1] * k[1][0];
    let scale = 1.0 / (1.0 + k[0][0] * cx + k[1][1] * cy + det * cx * cy);
    [[k[0][0] + det * cy, k[0][1]], [k[1][0], k[1][1] + det * cx]]
        .map(|row| row.map(|value| value * scale))
}

/// What the impulses before node i leave out of ∫(tᵢ − s)·ds, in an element of length 1.
fn own_share(index: usize) -> f64 {
    let at = GAUSS[index].0;
    0.5 * at * at
        - GAUSS[..index]
            .iter()
            .map(|(before, weight)| weight * (at - before))
            .sum::<f64>()
}

impl Monodromy {
    /// An element of six nodes spans at most `cycles_per_element` of the fastest vibration.
    pub(crate) fn new(
        modes: &[Vec<Mode>; 2],
        contact: &Contact,
        rpm: f64,
        cycles_per_element: f64,
    ) -> Self {
        let spindle_rad_s = rpm * TAU / 60.0;
        let poles: Vec<_> = modes
            .iter()
            .flatten()
            .map(|mode| {
                mode.rad_s() * Complex64::new(-mode.damping, (1.0 - mode.damping.powi(2)).sqrt())
            })
            .collect();
        let inverse_masses = modes
            .each_ref()
            .map(|own| own.iter().map(Mode::inverse_mass).sum::<f64>());
        let (mut nodes, mut swings, mut last_s) = (Vec::new(), Vec::new(), 0.0);
        let mut swing = |gap_s: f64| {
            swings.extend(poles.iter().map(|pole| (pole * gap_s).exp()));
            swings.len() - poles.len()
        };
        let own_shares: [f64; 6] = std::array::from_fn(own_share);
        for [from_rad, to_rad] in contact.stretches_rad() {
            // The cut is a spring, which raises the frequency. The teeth turning adds twice the spindle's.
            let size = |k: Matrix| {
                k.as_flattened()
                    .iter()
                    .map(|value| value * value)
                    .sum::<f64>()
                    .sqrt()
            };
            let spring_n_mm = size(contact.stiffness_n_mm(from_rad.midpoint(to_rad)));
            let highest_squared = poles.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
            let fastest_rad_s = (highest_squared
                + 2.0 * spring_n_mm * inverse_masses[0].max(inverse_masses[1]))
            .sqrt()
                + 2.0 * spindle_rad_s;
            let [from_s, to_s] = [from_rad, to_rad].map(|rad| rad / spindle_rad_s);
            let elements = ((to_s - from_s) * fastest_rad_s / (TAU * cycles_per_element))
                .ceil()
                .clamp(1.0, MOST_ELEMENTS);
            let length_s = (to_s - from_s) / elements;
            let first = swing(from_s + GAUSS[0].0 * length_s - last_s);
            let gaps: [usize; 6] = std::array::from_fn(|index| {
                swing((GAUSS[index].0 - GAUSS[(index + 5) % 6].0).rem_euclid(1.0) * length_s)
            });
            for count in 0..6 * elements as usize {
                let index = count % 6;
                last_s = from_s + ((count / 6) as f64 + GAUSS[index].0) * length_s;
                let own_mm_n =
                    inverse_masses.map(|inverse| inverse * own_shares[index] * length_s * length_s);
                nodes.push(Node {
                    stiffness_n_mm: softened(
                        contact.stiffness_n_mm(last_s * spindle_rad_s),
                        own_mm_n,
                    ),
                    own_mm_n,
                    weight_s: GAUSS[index].1 * length_s,
                    swing: if count == 0 { first } else { gaps[index] },
                });
            }
        }
        swing(contact.pitch_rad / spindle_rad_s - last_s);
        let impulse_gains = modes
            .iter()
            .flatten()
            .zip(&poles)
            .map(|(mode, pole)| mode.inverse_mass() / pole.im)
            .collect();
        Self {
            nodes,
            swings,
            impulse_gains,
            x_modes: modes[0].len(),
        }
    }

    /// The count of numbers in a state.
    pub(crate) fn size(&self) -> usize {
        2 * (self.impulse_gains.len() + self.nodes.len())
    }

    /// Moves `state` on by one tooth period.
    pub(crate) fn advance(&self, state: &mut [f64]) {
        let count = self.impulse_gains.len();
        let (modes, history) = state.as_chunks_mut::<2>().0.split_at_mut(count);
        let swing = |modes: &mut [[f64; 2]], swings: &[Complex64]| {
            let mut displacement_mm = 0.0;
            for (mode, swing) in modes.iter_mut().zip(swings) {
                let swung = Complex64::new(mode[0], mode[1]) * swing;
                *mode = [swung.re, swung.im];
                displacement_mm += swung.im;
            }
            displacement_mm
        };
        let (in_x, in_y) = modes.split_at_mut(self.x_modes);
        let (x_gains, y_gains) = self.impulse_gains.split_at(self.x_modes);
        for (node, before) in self.nodes.iter().zip(history) {
            let swings = &self.swings[node.swing..];
            let free = [swing(in_x, swings), swing(in_y, &swings[self.x_modes..])];
            let [force_x, force_y] = node
                .stiffness_n_mm
                .map(|row| row[0] * (before[0] - free[0]) + row[1] * (before[1] - free[1]));
            *before = [
                free[0] + node.own_mm_n[0] * force_x,
                free[1] + node.own_mm_n[1] * force_y,
            ];
            for (modes, gains, force) in [
                (&mut *in_x, x_gains, force_x),
                (&mut *in_y, y_gains, force_y),
            ] {
                let impulse = node.weight_s * force;
                modes
                    .iter_mut()
                    .zip(gains)
                    .for_each(|(mode, gain)| mode[0] += gain * impulse);
            }
        }
        swing(modes, &self.swings[self.swings.len() - count..]);
    }
}
