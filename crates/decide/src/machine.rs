//! What the spindle can give, and how far the tool bends.

use std::f64::consts::PI;

use crate::error::{Error, not_negative, positive};

/// Torque or power available against spindle speed.
#[derive(Debug, Clone, PartialEq)]
pub struct SpindleCurve(Vec<(f64, f64)>);

impl SpindleCurve {
    /// A curve through (rpm, value) points, in order of rising speed.
    pub fn new(points: Vec<(f64, f64)>) -> Result<Self, Error> {
        if points.len() < 2 || !points.windows(2).all(|pair| pair[0].0 < pair[1].0) {
            return Err(Error::BadCurve);
        }
        for &(rpm, value) in &points {
            not_negative("a speed on a spindle curve", rpm)?;
            let check = if rpm == 0.0 { not_negative } else { positive };
            check("a value on a spindle curve", value)?;
        }
        Ok(Self(points))
    }

    /// The last speed on the curve, which counts as the spindle's top speed.
    pub(crate) fn top_rpm(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    /// The torque at a speed; constant below the first point.
    pub(crate) fn torque_nm(&self, rpm: f64) -> f64 {
        self.between_points(rpm)
    }

    /// The power at a speed; below the first point, that of constant torque.
    pub(crate) fn power_kw(&self, rpm: f64) -> f64 {
        self.between_points(rpm) * (rpm / self.0[0].0).min(1.0)
    }

    /// Points are joined by straight lines on log axes, which is exact both at constant torque
    /// and at constant power. A plain straight line across the constant-power range would
    /// promise up to twice the torque that is there.
    fn between_points(&self, rpm: f64) -> f64 {
        let rpm = rpm.clamp(self.0[0].0, self.top_rpm());
        let next = self.0.partition_point(|point| point.0 < rpm).max(1);
        let ((rpm_0, value_0), (rpm_1, value_1)) = (self.0[next - 1], self.0[next]);
        if rpm_0 == 0.0 {
            return value_0 + (value_1 - value_0) * rpm / rpm_1;
        }
        value_0 * (value_1 / value_0).powf((rpm / rpm_0).ln() / (rpm_1 / rpm_0).ln())
    }
}

/// The tool as a round beam clamped at the holder, loaded at the middle of the axial depth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cantilever {
    pub(crate) stick_out_mm: f64,
    diameter_mm: f64,
    modulus_gpa: f64,
}

impl Cantilever {
    /// `diameter_mm` is that of a solid bar as stiff as the fluted tool.
    pub fn new(stick_out_mm: f64, diameter_mm: f64, modulus_gpa: f64) -> Result<Self, Error> {
        positive("stick_out", stick_out_mm)?;
        positive("core_diameter", diameter_mm)?;
        positive("tool_modulus", modulus_gpa)?;
        Ok(Self {
            stick_out_mm,
            diameter_mm,
            modulus_gpa,
        })
    }

    /// `a = L − ap/2`
    fn arm_mm(&self, ap_mm: f64) -> f64 {
        self.stick_out_mm - ap_mm.min(self.stick_out_mm) / 2.0
    }

    /// At the tip: `δ = F·a²·(3L − a)/(6·E·I)`, with `I = π·d⁴/64`.
    pub(crate) fn deflection_mm(&self, force_n: f64, ap_mm: f64) -> f64 {
        let arm_mm = self.arm_mm(ap_mm);
        let stiffness = 1000.0 * self.modulus_gpa * PI * self.diameter_mm.powi(4) / 64.0;
        force_n * arm_mm.powi(2) * (3.0 * self.stick_out_mm - arm_mm) / (6.0 * stiffness)
    }

    /// At the holder: `σ = 32·F·a/(π·d³)`.
    pub(crate) fn stress_mpa(&self, force_n: f64, ap_mm: f64) -> f64 {
        32.0 * force_n * self.arm_mm(ap_mm) / (PI * self.diameter_mm.powi(3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corner_points_give_constant_torque_then_constant_power() {
        let torque = SpindleCurve::new(vec![(0., 80.), (1500., 80.), (12000., 10.)]).unwrap();
        assert_eq!(torque.torque_nm(700.0), 80.0);
        assert!((torque.torque_nm(6000.0) - 20.0).abs() < 1e-12);
        let power = SpindleCurve::new(vec![(1500., 12.), (12000., 12.)]).unwrap();
        assert_eq!((power.power_kw(750.0), power.power_kw(5000.0)), (6.0, 12.0));
        let from_rest = SpindleCurve::new(vec![(0., 0.), (1500., 12.)]).unwrap();
        assert_eq!(from_rest.power_kw(750.0), 6.0);
        assert_eq!(
            SpindleCurve::new(vec![(2000., 5.), (1000., 9.)]),
            Err(Error::BadCurve)
        );
    }

    /// By hand, for a load at the tip: F·L³/(3·E·I) and F·L/W, with I = 490.87 mm⁴, W = 98.175 mm³.
    #[test]
    fn a_tip_load_bends_the_tool_as_beam_theory_says() {
        let tool = Cantilever::new(50.0, 10.0, 600.0).unwrap();
        assert!((tool.deflection_mm(1000.0, 0.0) - 0.14147).abs() < 1e-5);
        assert!((tool.stress_mpa(1000.0, 0.0) - 509.30).abs() < 1e-2);
        // A load at mid-length deflects the tip 5/16 as far.
        assert!((tool.deflection_mm(1000.0, 50.0) - 0.14147 * 5.0 / 16.0).abs() < 1e-5);
    }
}
