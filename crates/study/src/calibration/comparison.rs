//! Real tests beside what a simulator says of them.

use chipload_core::Diagnostic;
use chipload_physics::{OperatingPoint, Simulator};
use serde::Serialize;

use super::CalibrationError;
use super::loads::Parts;
use super::real_cut::{Quantity, RealCut, Trial};

/// A simulated life beside a real one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LifeEstimate {
    /// The simulated life.
    pub life_min: f64,
    /// Its 90 % interval.
    pub life_interval_min: [f64; 2],
    /// How far it lies above the real life; `None` if that is only a lower bound.
    pub error_pct: Option<f64>,
    /// Whether the interval holds the real life, or reaches past the lower bound.
    pub within_interval: bool,
}

impl LifeEstimate {
    /// `None` if the cut has no life.
    pub(super) fn of(
        simulator: &Simulator,
        cut: &RealCut,
    ) -> Result<Option<Self>, CalibrationError> {
        let Some((point, real)) = cut.life() else {
            return Ok(None);
        };
        let result = simulator
            .evaluate(&point)
            .map_err(|status| cut.failure(status))?;
        let [low_min, high_min] = result.life_interval_min;
        Ok(Some(Self {
            life_min: result.life_min,
            life_interval_min: result.life_interval_min,
            error_pct: real
                .finished
                .then(|| error_pct(result.life_min, real.time_min)),
            within_interval: real.time_min <= high_min
                && (low_min <= real.time_min || !real.finished),
        }))
    }
}

/// A real life and its estimates.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestedLife {
    /// The test's label.
    pub test: String,
    /// The tool, with the wear that the test reached as its limit, and the cut.
    #[serde(flatten)]
    pub point: OperatingPoint,
    /// The real life in machine time, or the time at which the test was stopped.
    pub life_min: f64,
    /// False if `life_min` is a lower bound.
    pub finished: bool,
    /// From the simulator that is being judged.
    pub model: LifeEstimate,
    /// In a calibration: from the cards alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncalibrated: Option<LifeEstimate>,
    /// In a calibration: from one made without this test.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leave_one_out: Option<LifeEstimate>,
}

/// A measured load or chip thickness, and the simulated one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestedLoad {
    /// The test's label.
    pub test: String,
    /// What was measured, with its unit, such as `torque_nm`.
    pub quantity: &'static str,
    /// Its size.
    pub measured: f64,
    /// The simulated size.
    pub model: f64,
    /// How far that lies above the measured one.
    pub error_pct: f64,
    /// In a calibration: the same from one made without this test.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loo_error_pct: Option<f64>,
}

/// The errors in one quantity.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct QuantityError {
    /// What was measured, with its unit, such as `life_min`.
    pub quantity: &'static str,
    /// How many measurements.
    pub count: usize,
    /// The mean size of the errors.
    pub mean_error_pct: f64,
    /// Their mean with signs: above zero if the simulator is high.
    pub bias_pct: f64,
    /// The largest.
    pub max_error_pct: f64,
    /// In a calibration: the mean size of the leave-one-out errors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loo_error_pct: Option<f64>,
}

pub(super) fn error_pct(model: f64, measured: f64) -> f64 {
    100.0 * (model / measured - 1.0)
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

pub(super) fn tested_lives(
    simulator: &Simulator,
    cuts: &[RealCut],
) -> Result<Vec<TestedLife>, CalibrationError> {
    let mut lives = Vec::new();
    for cut in cuts {
        if let Some(((point, real), model)) = cut.life().zip(LifeEstimate::of(simulator, cut)?) {
            let (test, life_min, finished) = (cut.test.clone(), real.time_min, real.finished);
            lives.push(TestedLife {
                test,
                point,
                life_min,
                finished,
                model,
                uncalibrated: None,
                leave_one_out: None,
            });
        }
    }
    Ok(lives)
}

/// One entry for each reading that the simulator has a value for, in order.
pub(super) fn tested_loads(
    simulator: &Simulator,
    cuts: &[RealCut],
) -> Result<Vec<TestedLoad>, CalibrationError> {
    let mut loads = Vec::new();
    for (cut, reading) in cuts
        .iter()
        .flat_map(|cut| cut.readings.iter().map(move |reading| (cut, reading)))
    {
        let model = match (&cut.trial, reading.quantity) {
            (Trial::Orthogonal(trial), Quantity::ChipThicknessMm) => simulator
                .orthogonal(trial)
                .map(|zone| Some(zone.chip_thickness_mm)),
            _ => Parts::of(simulator, &cut.trial, reading)
                .map(|parts| Some(parts?.size(simulator.force_factors()))),
        };
        loads.extend(
            model
                .map_err(|status| cut.failure(status))?
                .map(|model| TestedLoad {
                    test: cut.test.clone(),
                    quantity: reading.quantity.name(),
                    measured: reading.value,
                    model,
                    error_pct: error_pct(model, reading.value),
                    loo_error_pct: None,
                }),
        );
    }
    Ok(loads)
}

/// The errors of life and of each kind of load.
pub(super) fn summarise(lives: &[TestedLife], loads: &[TestedLoad]) -> Vec<QuantityError> {
    let life = |life: &TestedLife| {
        Some((
            "life_min",
            life.model.error_pct?,
            life.leave_one_out.and_then(|loo| loo.error_pct),
        ))
    };
    let load = |load: &TestedLoad| (load.quantity, load.error_pct, load.loo_error_pct);
    let all: Vec<_> = lives
        .iter()
        .filter_map(life)
        .chain(loads.iter().map(load))
        .collect();
    let mut summary: Vec<QuantityError> = Vec::new();
    for &(quantity, ..) in &all {
        if summary.iter().all(|done| done.quantity != quantity) {
            let of_kind = || all.iter().filter(|entry| entry.0 == quantity);
            summary.push(QuantityError {
                quantity,
                count: of_kind().count(),
                mean_error_pct: mean(of_kind().map(|entry| entry.1.abs())).unwrap_or_default(),
                bias_pct: mean(of_kind().map(|entry| entry.1)).unwrap_or_default(),
                max_error_pct: of_kind().map(|entry| entry.1.abs()).fold(0.0, f64::max),
                loo_error_pct: mean(of_kind().filter_map(|entry| entry.2).map(f64::abs)),
            });
        }
    }
    summary
}

/// The reasons to doubt the simulator at `cuts`, from the material card's valid range.
pub(super) fn cautions(simulator: &Simulator, cuts: &[RealCut]) -> Vec<Diagnostic> {
    crate::setup::each_kind_once(cuts.iter().flat_map(|cut| match &cut.trial {
        Trial::Milling { point, .. } => simulator.cautions(point),
        Trial::Orthogonal(cut) => simulator.orthogonal_cautions(cut),
    }))
}
