//! Mean and peak forces for many cuts.
//!
//! A resolved revolution takes a hundred times as long as the kernel does. So it is made once for each
//! class of like cuts, and scaled to each cut by the kernel's torque.

use std::collections::HashMap;

use chipload_physics::{Direction, OperatingPoint, Simulator};
use rayon::prelude::*;

/// The width of a class in the logarithm of each quantity: for a steady cut, and for one that changes.
const WIDTHS: [f64; 2] = [0.004, 0.12];

/// ap, ae, fz, vc and the offset in steps of the width, and what else tells cuts apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Class {
    steps: [i32; 5],
    is_steady: bool,
    direction: u8,
    coolant: u8,
}

/// Forces for each N·m of mean torque.
#[derive(Clone, Copy, Default)]
pub(super) struct Forces {
    pub(super) mean_n: [f64; 2],
    pub(super) peak_n: f64,
    pub(super) bending_n: f64,
}

impl Class {
    pub(super) fn of(OperatingPoint { tool, cut, .. }: &OperatingPoint, is_steady: bool) -> Self {
        let of_diameter = |mm: f64| mm / tool.diameter_mm;
        let values = [
            of_diameter(cut.ap_mm).ln(),
            of_diameter(cut.ae_mm).ln(),
            cut.fz_mm.ln(),
            cut.vc_m_min.ln(),
            of_diameter(cut.offset_mm),
        ];
        Self {
            steps: values.map(|value| (value / WIDTHS[usize::from(!is_steady)]).round() as i32),
            is_steady,
            direction: cut.direction as u8,
            coolant: cut.coolant as u8,
        }
    }

    /// The cut in its middle. Any `member` gives the rest.
    fn middle(self, mut member: OperatingPoint) -> OperatingPoint {
        let ([ap, ae, fz, vc, offset], diameter_mm) = (
            self.steps
                .map(|step| f64::from(step) * WIDTHS[usize::from(!self.is_steady)]),
            member.tool.diameter_mm,
        );
        let cut = &mut member.cut;
        (cut.ap_mm, cut.ae_mm, cut.fz_mm, cut.vc_m_min, cut.offset_mm) = (
            diameter_mm * ap.exp(),
            diameter_mm * ae.exp(),
            fz.exp(),
            vc.exp(),
            diameter_mm * offset,
        );
        within_reach(member)
    }
}

/// `point` with its width and its offset kept within the tool.
pub(super) fn within_reach(mut point: OperatingPoint) -> OperatingPoint {
    point.cut.ae_mm = point.cut.ae_mm.min(point.tool.diameter_mm);
    if point.cut.direction == Direction::Centred {
        let room_mm = 0.5 * (point.working_diameter_mm() - point.cut.ae_mm).max(0.0);
        point.cut.offset_mm = point.cut.offset_mm.clamp(-room_mm, room_mm);
    }
    point
}

/// The forces of the classes that one tool has met.
#[derive(Default)]
pub(super) struct Peaks(HashMap<Class, Forces>);

impl Peaks {
    pub(super) fn learn(
        &mut self,
        simulator: &Simulator,
        cuts: impl Iterator<Item = (Class, OperatingPoint)>,
    ) {
        let new: HashMap<Class, OperatingPoint> = cuts
            .filter(|(class, _)| !self.0.contains_key(class))
            .collect();
        let resolve = |point: OperatingPoint| {
            let (torque_nm, revolution) = (
                simulator.evaluate(&point).ok()?.worn.torque_mean_nm,
                simulator.revolution(&point, point.tool.vb_max_mm).ok()?,
            );
            Some(Forces {
                mean_n: [revolution.force_x_mean_n, revolution.force_y_mean_n]
                    .map(|force| force / torque_nm),
                peak_n: revolution.force_peak_n / torque_nm,
                bending_n: revolution.force_bending_peak_n / torque_nm,
            })
        };
        // The middle of a class can be overloaded where its member is not.
        self.0
            .par_extend(new.into_par_iter().map(|(class, member)| {
                (
                    class,
                    resolve(class.middle(member))
                        .or_else(|| resolve(member))
                        .unwrap_or_default(),
                )
            }));
    }

    pub(super) fn of(&self, class: Class) -> Forces {
        self.0.get(&class).copied().unwrap_or_default()
    }
}
