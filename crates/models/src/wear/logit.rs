//! The logit wear model, which needs no forces.

use chipload_core::algebra::dot;
use serde::Serialize;

use super::WearCurve;
use crate::error::{ModelError, Result, positive, require};
use crate::least_squares::levenberg_marquardt;

/// No flank wears this far, so a larger constant is in another unit.
const LARGEST_MM: f64 = 5.0;

/// The shape of a wear curve, with s the logistic function:
///
/// ```text
/// t(VB) = T·s((VB − A)/B) / s((VBmax − A)/B)
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Logit {
    /// A: the wear at which it grows most slowly.
    pub a_mm: f64,
    /// B: the width of that steady phase.
    pub b_mm: f64,
    /// The RMS miss in time, as a share of each curve's duration, in per cent, if it was fitted.
    pub rms_error_pct: Option<f64>,
}

impl Logit {
    /// The shape with constants A and B.
    pub fn new(a_mm: f64, b_mm: f64) -> Result<Self> {
        for (name, value) in [("A", a_mm), ("B", b_mm)] {
            require(
                name,
                value,
                value.abs() <= LARGEST_MM,
                "at most 5 mm; write µm as in 127um",
            )?;
        }
        Ok(Self {
            a_mm,
            b_mm: positive("B", b_mm)?,
            rms_error_pct: None,
        })
    }

    /// Fits one shape to one curve or to several, each keeping its own time scale.
    pub fn fit(curves: &[&WearCurve]) -> Result<Self> {
        let curves: Vec<_> = curves
            .iter()
            .map(|curve| curve.readings())
            .filter(|readings| readings.len() > 1)
            .collect();
        let (found, needed) = (
            curves.iter().map(|readings| readings.len()).sum(),
            curves.len().max(1) + 2,
        );
        if found < needed {
            return Err(ModelError::TooFew {
                what: "readings",
                found,
                needed,
            });
        }
        let most_mm = curves
            .iter()
            .copied()
            .flatten()
            .map(|reading| reading.1)
            .fold(0.0, f64::max);
        // The parameters are A and ln B in units of the greatest wear.
        let shape = |parameters: &[f64]| Self {
            a_mm: parameters[0] * most_mm,
            b_mm: parameters[1].exp() * most_mm,
            rms_error_pct: None,
        };
        let misses = |parameters: &[f64]| {
            Some(
                curves
                    .iter()
                    .flat_map(|readings| shape(parameters).misses(readings))
                    .collect(),
            )
        };
        let (best, squares) = [[0.5, -1.8], [0.25, -2.5], [0.9, -1.2]]
            .iter()
            .filter_map(|start| levenberg_marquardt(start, misses).ok())
            .map(|solution| {
                (
                    shape(&solution.parameters),
                    dot(&solution.residuals, &solution.residuals),
                )
            })
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .ok_or(ModelError::Undetermined)?;
        Ok(Self {
            rms_error_pct: Some(100.0 * (squares / found as f64).sqrt()),
            ..best
        })
    }

    /// The time to reach `to_vb_mm` over the time to reach `from_vb_mm`.
    pub fn time_ratio(&self, from_vb_mm: f64, to_vb_mm: f64) -> f64 {
        self.progress(to_vb_mm) / self.progress(from_vb_mm)
    }

    fn progress(&self, vb_mm: f64) -> f64 {
        1.0 / (1.0 + ((self.a_mm - vb_mm) / self.b_mm).exp())
    }

    /// Model minus measured time over the curve's duration, at the best time scale for this shape.
    fn misses(self, readings: &[(f64, f64)]) -> Vec<f64> {
        let duration = readings[readings.len() - 1].0;
        let (times, progress): (Vec<f64>, Vec<f64>) = readings
            .iter()
            .map(|&(time, vb_mm)| (time / duration, self.progress(vb_mm)))
            .unzip();
        let scale = dot(&times, &progress) / dot(&progress, &progress);
        times
            .iter()
            .zip(progress)
            .map(|(time, progress)| scale * progress - time)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact_curve(scale: f64) -> WearCurve {
        WearCurve::new(
            (1..=12)
                .map(|step| 0.025 * f64::from(step))
                .map(|vb| (scale / (1.0 + ((0.14 - vb) / 0.045).exp()), vb)),
        )
        .unwrap()
    }

    #[test]
    fn the_shape_is_recovered_from_curves_of_different_length() {
        let logit = Logit::fit(&[&exact_curve(10.0), &exact_curve(170.0)]).unwrap();
        assert!(
            (logit.a_mm - 0.14).abs() < 1e-7 && (logit.b_mm - 0.045).abs() < 1e-7,
            "{logit:?}"
        );
        // s(0) = 1/2 and s(ln 3) = 3/4.
        assert!((logit.time_ratio(0.14, 0.14 + 0.045 * 3f64.ln()) - 1.5).abs() < 1e-5);
    }

    #[test]
    fn two_readings_are_too_few() {
        let short = WearCurve::new([(1.0, 0.1), (2.0, 0.2)]).unwrap();
        assert!(matches!(
            Logit::fit(&[&short]),
            Err(ModelError::TooFew { .. })
        ));
    }
}
