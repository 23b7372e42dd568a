//! The check for chatter along the path of one tool.

use std::collections::HashMap;

use chipload_decide::{Check, Limit};
use chipload_io::Parameter::Diameter;
use chipload_nc::{Move, Sample};
use chipload_physics::OperatingPoint;

use super::loads::{Load, Mill};

/// Cuts at one speed whose ln ae lies within this share one safe depth: that of the deepest among them.
const WIDTH_CLASS: f64 = 0.25;

/// Whether each sample lies in the entry or the exit of a pass. Those are within a radius of its ends, and
/// are over before chatter can grow. In a pass of under two diameters, all samples count.
fn are_passing(samples: &[&Sample], diameter_mm: f32) -> Vec<bool> {
    let gap_mm = |a: &Sample, b: &Sample| {
        (a.position[0] - b.position[0]).hypot(a.position[1] - b.position[1])
    };
    let mut are_passing = Vec::with_capacity(samples.len());
    for pass in samples.chunk_by(|a, b| gap_mm(a, b) < 0.55 * diameter_mm) {
        let mut places_mm = vec![0.0];
        let mut length_mm = 0.0;
        for pair in pass.windows(2) {
            length_mm += gap_mm(pair[0], pair[1]);
            places_mm.push(length_mm);
        }
        are_passing.extend(
            places_mm.iter().map(|mm| {
                length_mm > 2.0 * diameter_mm && mm.min(length_mm - mm) < 0.5 * diameter_mm
            }),
        );
    }
    are_passing
}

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
    let diameter_mm = mill.setup.job().get(Diameter).unwrap_or(0.0) as f32;
    for ((sample, load), is_passing) in samples
        .iter()
        .zip(loads)
        .zip(are_passing(samples, diameter_mm))
    {
        let check = cut(sample)
            .filter(|_| !is_passing)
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
