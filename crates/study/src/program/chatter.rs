//! The check for chatter along the path of one tool.

use std::collections::HashMap;

use chipload_decide::{Check, Limit};
use chipload_nc::{Move, Sample};
use chipload_physics::OperatingPoint;

use super::loads::{Load, Mill};

/// Cuts at one speed whose ln ae lies within this share one safe depth: that of the deepest among them.
const WIDTH_CLASS: f64 = 0.25;

/// Makes chatter the worst limit of each sample that is deeper than is safe, unless another is broken by more.
pub(super) fn check(mill: &Mill, moves: &[Move], samples: &[&Sample], loads: &mut [Load]) {
    let Some(stability) = mill.guard.stability() else {
        return;
    };
    let cut = |sample: &Sample| {
        let step = &moves[sample.step as usize];
        let deepest = sample
            .patches
            .iter()
            .flatten()
            .max_by(|a, b| a.ap_mm.total_cmp(&b.ap_mm))?;
        let (point, rpm) = (
            mill.point(step, step.feed_mm_min, deepest)?,
            mill.rpm(step)?,
        );
        let class = (
            rpm.to_bits(),
            point.cut.direction as u8,
            ((point.cut.ae_mm / point.tool.diameter_mm).ln() / WIDTH_CLASS).round() as i32,
        );
        Some((class, point))
    };
    let mut deepest = HashMap::<_, OperatingPoint>::new();
    for (class, point) in samples.iter().filter_map(|sample| cut(sample)) {
        let known = deepest.entry(class).or_insert(point);
        if (point.cut.ap_mm, point.cut.ae_mm) > (known.cut.ap_mm, known.cut.ae_mm) {
            *known = point;
        }
    }
    let safe_mm: HashMap<_, f64> = deepest
        .into_iter()
        .map(|(class, point)| (class, stability.safe_mm(&point, f64::from_bits(class.0))))
        .collect();
    for (sample, load) in samples.iter().zip(loads) {
        let check = cut(sample)
            .map(|(class, point)| Check::new(Limit::Chatter, point.cut.ap_mm, safe_mm[&class]));
        load.worst = check
            .filter(|check| {
                !check.holds()
                    && load
                        .worst
                        .is_none_or(|worst| check.excess() > worst.excess())
            })
            .or(load.worst);
    }
}
