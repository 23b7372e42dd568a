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
    flute_length_mm: f64,
    core_diameter_mm: f64,
    shank_diameter_mm: f64,
    modulus_gpa: f64,
}

impl Cantilever {
    /// A tool fluted up to the holder. `core_diameter_mm` is that of a bar as stiff as the flutes.
    pub fn new(stick_out_mm: f64, core_diameter_mm: f64, modulus_gpa: f64) -> Result<Self, Error> {
        positive("stickout", stick_out_mm)?;
        positive("the core diameter", core_diameter_mm)?;
        positive("the tool's modulus", modulus_gpa)?;
        Ok(Self {
            stick_out_mm,
            flute_length_mm: stick_out_mm,
            core_diameter_mm,
            shank_diameter_mm: core_diameter_mm,
            modulus_gpa,
        })
    }

    /// The same tool, with a plain shank above flutes of this length.
    pub fn with_shank(self, flute_length_mm: f64, shank_diameter_mm: f64) -> Result<Self, Error> {
        positive("flute_length", flute_length_mm)?;
        positive("shank_diameter", shank_diameter_mm)?;
        let flute_length_mm = flute_length_mm.min(self.stick_out_mm);
        Ok(Self {
            flute_length_mm,
            shank_diameter_mm,
            ..self
        })
    }

    /// The flutes and the shank above a load at `load_mm` from the tip: (from, to, diameter).
    fn sections(&self, load_mm: f64) -> impl Iterator<Item = (f64, f64, f64)> {
        [
            (load_mm, self.flute_length_mm, self.core_diameter_mm),
            (
                self.flute_length_mm.max(load_mm),
                self.stick_out_mm,
                self.shank_diameter_mm,
            ),
        ]
        .into_iter()
        .filter(|(from, to, _)| from < to)
    }

    /// The tip's deflection for each N that acts there.
    pub fn tip_compliance_mm_n(&self) -> f64 {
        self.deflection_mm(1.0, 0.0)
    }

    /// At the tip, with x measured from it: `δ = ∫ F·(x − ap/2)·x/(E·I) dx`, `I = π·d⁴/64`.
    pub(crate) fn deflection_mm(&self, force_n: f64, ap_mm: f64) -> f64 {
        let integral = |x: f64| x.powi(3) / 3.0 - ap_mm * x * x / 4.0;
        let share = |(from, to, d): (f64, f64, f64)| {
            (integral(to) - integral(from)) / (PI * d.powi(4) / 64.0)
        };
        force_n * self.sections(ap_mm / 2.0).map(share).sum::<f64>() / (1000.0 * self.modulus_gpa)
    }

    /// The greater of `σ = 32·F·(x − ap/2)/(π·d³)` at the top of the flutes and at the holder.
    pub(crate) fn stress_mpa(&self, force_n: f64, ap_mm: f64) -> f64 {
        let stress =
            |(_, to, d): (f64, f64, f64)| 32.0 * force_n * (to - ap_mm / 2.0) / (PI * d.powi(3));
        self.sections(ap_mm / 2.0).map(stress).fold(0.0, f64::max)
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

    /// A shank twice as thick over the upper half: δ = F/(3E)·(25³/I + (50³ − 25³)/(16·I)).
    #[test]
    fn a_thick_shank_stiffens_the_tool_and_moves_the_weak_point_to_the_flutes() {
        let tool = Cantilever::new(50.0, 10.0, 600.0)
            .unwrap()
            .with_shank(25.0, 20.0)
            .unwrap();
        assert!((tool.deflection_mm(1000.0, 0.0) - 0.14147 * 23.0 / 128.0).abs() < 1e-5);
        assert!((tool.stress_mpa(1000.0, 0.0) - 509.30 / 2.0).abs() < 1e-2);
    }
}
