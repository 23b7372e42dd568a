//! Fitting the two force factors to measured forces, torques and powers.

use std::f64::consts::TAU;

use chipload_core::algebra::dot;
use chipload_physics::{Simulator, Status};

use super::CalibrationError;
use super::real_cut::{Quantity, Reading, RealCut, Trial};

/// Prior standard deviations of the cutting and the thrust factor. Estimated.
const PRIOR: [f64; 2] = [0.3, 0.4];
/// A harder batch of metal raises both forces. Estimated.
const PRIOR_CORRELATION: f64 = 0.7;
/// The error of one reading, as a share of its size. Estimated.
const READING_ERROR: f64 = 0.04;
/// The error that right factors leave at other cutting data, as in the orthogonal tests. Estimated.
const FORM_ERROR: f64 = 0.08;
/// Factors outside this mean a wrong unit, not a different material.
const PLAUSIBLE: std::ops::RangeInclusive<f64> = 0.2..=5.0;

/// A simulated reading, as the part that each force factor scales.
pub(super) struct Parts([f64; 2]);

impl Parts {
    /// `None` where the simulator has no such quantity.
    pub(super) fn of(
        simulator: &Simulator,
        trial: &Trial,
        reading: &Reading,
    ) -> Result<Option<Self>, Status> {
        let point = match trial {
            Trial::Milling { point, .. } => point,
            Trial::Orthogonal(cut) => {
                let zone = simulator.orthogonal(cut)?;
                return Ok(match reading.quantity {
                    Quantity::CuttingForceN => Some(Self([zone.cutting_force_n, 0.0])),
                    Quantity::FeedForceN => Some(Self([0.0, zone.feed_force_n])),
                    _ => None,
                });
            }
        };
        let part = |cutting, thrust| simulator.clone().with_force_factors(cutting, thrust);
        let torque_nm = || {
            let new = reading.vb_mm == 0.0;
            // Even a new tool is evaluated up to some wear.
            let result = part(1.0, 1.0).evaluate(&point.with_vb_max_mm(reading.vb_mm.max(1e-3)))?;
            Ok::<_, Status>(if new { result.fresh } else { result.worn }.torque_mean_nm)
        };
        let force_n = |axis: fn(&chipload_physics::Revolution) -> f64| {
            let of = |cutting, thrust| {
                Ok::<_, Status>(axis(
                    &part(cutting, thrust).revolution(point, reading.vb_mm)?,
                ))
            };
            Ok::<_, Status>([of(1.0, 0.0)?, of(0.0, 1.0)?])
        };
        Ok(Some(Self(match reading.quantity {
            Quantity::TorqueNm => [torque_nm()?, 0.0],
            Quantity::PowerKw => [torque_nm()? * point.rpm() * TAU / 60_000.0, 0.0],
            Quantity::CuttingForceN => [torque_nm()? * 2000.0 / point.working_diameter_mm(), 0.0],
            Quantity::ForceXN | Quantity::FeedForceN => force_n(|loads| loads.force_x_mean_n)?,
            Quantity::ForceYN => force_n(|loads| loads.force_y_mean_n)?,
            Quantity::ForceZN => force_n(|loads| loads.force_z_mean_n)?,
            Quantity::ChipThicknessMm => return Ok(None),
        })))
    }

    /// The size of the reading. Signs are dropped, as dynamometers' axes differ.
    pub(super) fn size(&self, [cutting, thrust]: [f64; 2]) -> f64 {
        (self.0[0] * cutting + self.0[1] * thrust).abs()
    }
}

/// A reading beside its simulated parts.
pub(super) struct Simulated {
    /// The index of its test.
    pub(super) cut: usize,
    pub(super) parts: Parts,
    measured: f64,
    /// It hangs on the helix and the end edge more than on the factors.
    is_axial: bool,
}

impl Simulated {
    /// True if the force factors are fitted to this reading. A force whose parts nearly cancel is not used,
    /// as its sign is uncertain.
    pub(super) fn is_telling(&self) -> bool {
        let [cutting, thrust] = self.parts.0;
        !self.is_axial && (cutting + thrust).abs() > 0.2 * (cutting.abs() + thrust.abs())
    }
}

/// Every reading of `cuts` that depends on the factors, in order.
pub(super) fn simulated(
    simulator: &Simulator,
    cuts: &[RealCut],
) -> Result<Vec<Simulated>, CalibrationError> {
    let mut all = Vec::new();
    for (index, cut) in cuts.iter().enumerate() {
        for reading in &cut.readings {
            let parts =
                Parts::of(simulator, &cut.trial, reading).map_err(|status| cut.failure(status))?;
            all.extend(parts.map(|parts| Simulated {
                cut: index,
                parts,
                measured: reading.value,
                is_axial: reading.quantity == Quantity::ForceZN,
            }));
        }
    }
    Ok(all)
}

/// `simulator` with the force factors that best explain `cuts`, and the doubt that they leave.
pub(super) fn with_loads(
    simulator: Simulator,
    cuts: &[RealCut],
) -> Result<Simulator, CalibrationError> {
    let readings = simulated(&simulator, cuts)?;
    if !readings.iter().any(Simulated::is_telling) {
        return Ok(simulator);
    }
    let ([cutting, thrust], variance) = posterior(readings.iter());
    if let Some(factor) = [cutting, thrust]
        .into_iter()
        .find(|factor| !PLAUSIBLE.contains(factor))
    {
        return Err(CalibrationError::ImplausibleLoads { factor });
    }
    let doubt = (variance / (cutting * cutting) + FORM_ERROR * FORM_ERROR).sqrt();
    Ok(simulator
        .with_force_factors(cutting, thrust)
        .with_load_doubt(doubt))
}

/// The cutting and the thrust factor that best explain `readings`.
pub(super) fn fit<'a>(readings: impl Iterator<Item = &'a Simulated>) -> [f64; 2] {
    posterior(readings).0
}

/// The factors, and the variance of the first.
///
/// A reading is linear in the factors, so each is one Kalman step from a normal prior at (1, 1).
fn posterior<'a>(readings: impl Iterator<Item = &'a Simulated>) -> ([f64; 2], f64) {
    let shared = PRIOR_CORRELATION * PRIOR[0] * PRIOR[1];
    let mut covariance = [[PRIOR[0] * PRIOR[0], shared], [shared, PRIOR[1] * PRIOR[1]]];
    let mut factors = [1.0; 2];

    for Simulated {
        parts: Parts(row),
        measured,
        ..
    } in readings.filter(|reading| reading.is_telling())
    {
        let size = row[0].abs() + row[1].abs();
        let gain = covariance.map(|line| dot(&line, row));
        let variance = dot(&gain, row) + (READING_ERROR * size).powi(2);
        let miss = measured.copysign(row[0] + row[1]) - dot(&factors, row);
        for i in 0..2 {
            factors[i] += gain[i] * miss / variance;
            for j in 0..2 {
                covariance[i][j] -= gain[i] * gain[j] / variance;
            }
        }
    }
    (factors, covariance[0][0])
}
