//! The tests that a plan chooses from, and what is unknown about their lives.

use chipload_core::number::rounded;
use chipload_io::{Parameter, Parameters};
use chipload_physics::{OperatingPoint, Performance, Simulator};

use super::choose::Doubt;
use super::{PlanError, Purpose};
use crate::chip::equivalent_chip_thickness_mm;
use crate::{Result, Setup, SetupError, ranges};

/// The standard deviation, in ln(life), of smooth errors that no term of a model describes.
/// Allowing for them spreads the tests out. Estimated.
const UNMODELLED: f64 = 0.1;

pub(super) type Simulated = (OperatingPoint, Performance);

/// The points that have a life and an equivalent chip.
pub(super) fn simulated(simulator: &Simulator, points: &[OperatingPoint]) -> Vec<Simulated> {
    let with_life = |point: &OperatingPoint| Some((*point, simulator.evaluate(point).ok()?));
    points
        .iter()
        .filter(|point| equivalent_chip_thickness_mm(point).is_finite())
        .filter_map(with_life)
        .collect()
}

/// A grid over the ranges of `[search]`, else of `[grid]`. A depth that `[cut]` gives is varied
/// only if `[search]` varies it.
pub(super) fn candidates(setup: &Setup) -> Result<(Vec<Parameter>, Vec<OperatingPoint>)> {
    use Parameter::{Ae, Ap, Fz, Vc};
    let job = setup.job();
    let (mut varied, mut grid) = (Vec::new(), vec![job.parameters]);
    let [mut speeds, mut feeds] = ranges::speed_and_feed(job);
    if speeds.is_none() || (feeds.is_none() && job.get(Fz).or(job.get(Parameter::Feed)).is_none()) {
        let [usual_speeds, usual_feeds] =
            ranges::around_recommendation(setup)?.ok_or(PlanError::NoRange)?;
        (speeds, feeds) = (speeds.or(Some(usual_speeds)), feeds.or(Some(usual_feeds)));
    }
    let depths = |parameter| {
        let swept = job
            .grid
            .axis(parameter)
            .filter(|_| job.get(parameter).is_none());
        job.search
            .range(parameter)
            .or(swept.map(|axis| axis.bounds()))
    };
    for (parameter, levels, range) in [
        (Vc, 7, speeds),
        (Fz, 5, feeds),
        (Ap, 3, depths(Ap)),
        (Ae, 3, depths(Ae)),
    ] {
        let Some([low, high]) = range else {
            continue;
        };
        let high = job
            .get(Parameter::Diameter)
            .filter(|_| parameter == Ae)
            .map_or(high, |diameter| high.min(diameter.max(low)));
        let level = |step: u32| match step {
            0 => low,
            _ if step + 1 == levels => high,
            _ => rounded(
                low * (high / low).powf(f64::from(step) / f64::from(levels - 1)),
                3,
            )
            .clamp(low, high),
        };
        let at = |mut parameters: Parameters, step| {
            parameters.set(parameter, level(step));
            parameters
        };
        grid = grid
            .iter()
            .flat_map(|&parameters| (0..levels).map(move |step| at(parameters, step)))
            .collect();
        varied.push(parameter);
    }
    if !varied.contains(&Vc) {
        return Err(PlanError::NoRange.into());
    }
    setup.require(&varied)?;
    let mut points: Vec<OperatingPoint> = grid
        .iter()
        .map(|parameters| setup.point(parameters))
        .collect();
    points[0]
        .check()
        .map_err(|status| SetupError::at(status, &points[0]))?;
    let allows = |parameter, value: f64| {
        ranges::at_machine(job, parameter)
            .is_none_or(|[low, high]| (0.99 * low..=1.01 * high).contains(&value))
    };
    points.retain(|point| {
        allows(Parameter::Rpm, point.rpm()) && allows(Parameter::Feed, point.feed_mm_min())
    });
    Ok((varied, points))
}

/// What is unknown before any test: the calibration's terms, or Colding's five.
pub(super) fn doubt(
    plain: &Simulator,
    purpose: Purpose,
    points: &[Simulated],
    candidates: usize,
) -> Doubt {
    let coded = |value: &dyn Fn(&Simulated) -> f64| -> Vec<f64> {
        let logs: Vec<f64> = points.iter().map(|entry| value(entry).ln()).collect();
        let low = logs[..candidates]
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let high = logs[..candidates]
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);
        logs.iter()
            .map(|log| (2.0 * log - low - high) / (high - low).max(1e-3))
            .collect()
    };
    let (x, z) = (
        coded(&|entry| equivalent_chip_thickness_mm(&entry.0)),
        coded(&|entry| entry.1.life_min),
    );
    let mut covariance = plain
        .belief()
        .covariances(&points.iter().map(|entry| entry.0).collect::<Vec<_>>());
    for (i, row) in covariance.iter_mut().enumerate() {
        for (j, entry) in row.iter_mut().enumerate() {
            if purpose == Purpose::Colding {
                // The terms 1, X, X², Z and XZ, of which nothing is known.
                let (xx, zz) = (x[i] * x[j], z[i] * z[j]);
                *entry = 100.0 * (1.0 + xx + xx * xx + zz + xx * zz);
            }
            let squared_distance = (x[i] - x[j]).powi(2) + (z[i] - z[j]).powi(2);
            *entry += UNMODELLED * UNMODELLED * (-0.5 * squared_distance).exp();
        }
    }
    Doubt {
        covariance,
        noise: plain.belief().scatter().powi(2),
        candidates,
    }
}
