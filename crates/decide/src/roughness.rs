//! Surface roughness: an empirical power law, and the kinematic lower bound.

use chipload_core::algebra::{Basis, dot};
use serde::Serialize;

use crate::error::{Error, positive};
use crate::{CuttingData, Operation, Variable};

impl Operation {
    /// The feed marks of a perfect tool, which real roughness can only exceed:
    ///
    /// `Ra = fz²/(18√3·r)`
    ///
    /// It is the rougher of the floor (r the corner radius) and the wall (r = D/2). Past
    /// `fz = 2r` the arcs no longer meet and the end edge levels the floor, so the corner's
    /// marks stop growing, and a sharp corner leaves none.
    pub fn kinematic_ra_um(&self, fz_mm: f64) -> f64 {
        let marks_um = |radius_mm: f64| marks_um(fz_mm, radius_mm);
        match *self {
            Self::Milling {
                diameter_mm,
                corner_radius_mm,
                ..
            } => marks_um(corner_radius_mm).max(marks_um(diameter_mm / 2.0)),
            Self::Turning {
                corner_radius_mm, ..
            } => marks_um(corner_radius_mm),
        }
    }

    /// The cusps that a rounded end leaves on the floor between two passes: the same law, with
    /// what the flat of the end does not cover of ae in place of fz.
    pub fn cusps_ra_um(&self, at: &CuttingData) -> f64 {
        match *self {
            Self::Milling {
                diameter_mm,
                corner_radius_mm,
                ..
            } => {
                let flat_mm = diameter_mm - 2.0 * corner_radius_mm;
                marks_um((self.width_mm(at) - flat_mm).max(0.0), corner_radius_mm)
            }
            Self::Turning { .. } => 0.0,
        }
    }

    /// The feed marks or, if rougher, the cusps of a tool that is nearly a ball and cuts with its
    /// ball alone. It can make no other surface than a floor.
    pub fn least_ra_um(&self, at: &CuttingData) -> f64 {
        let makes_floor = matches!(*self, Self::Milling { diameter_mm, corner_radius_mm, .. }
            if corner_radius_mm >= 0.4 * diameter_mm && at.ap_mm <= corner_radius_mm);
        let cusps_um = if makes_floor {
            self.cusps_ra_um(at)
        } else {
            0.0
        };
        self.kinematic_ra_um(at.fz_mm).max(cusps_um)
    }

    /// ae, or the width of the groove that the corner cuts at this depth if that is less:
    /// `D − 2r + 2√(ap·(2r − ap))`.
    pub(crate) fn width_mm(&self, at: &CuttingData) -> f64 {
        match *self {
            Self::Milling {
                diameter_mm,
                corner_radius_mm: r,
                ..
            } if at.ap_mm < r => at
                .ae_mm
                .min(diameter_mm - 2.0 * r + 2.0 * (at.ap_mm * (2.0 * r - at.ap_mm)).sqrt()),
            _ => at.ae_mm,
        }
    }
}

/// The roughness of a row of arcs: `Ra = pitch²/(18√3·r)`.
fn marks_um(pitch_mm: f64, radius_mm: f64) -> f64 {
    if radius_mm > 0.0 {
        1000.0 * pitch_mm.min(2.0 * radius_mm).powi(2) / (18.0 * 3f64.sqrt() * radius_mm)
    } else {
        0.0
    }
}

/// `Ra [µm] = C·vc^a·fz^b·ap^c·ae^d`, with vc in m/min and lengths in mm.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PowerLaw {
    /// C.
    pub coefficient: f64,
    /// The exponents of vc, fz, ap and ae.
    pub exponents: [f64; 4],
}

/// A power law fitted to measurements.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoughnessFit {
    /// The law. A variable that the measurements hold constant has exponent zero.
    pub law: PowerLaw,
    /// Mean of |law/measured − 1| over the fitted measurements.
    pub mean_error_pct: f64,
}

impl PowerLaw {
    /// The law with these constants.
    pub fn new(coefficient: f64, exponents: [f64; 4]) -> Self {
        Self {
            coefficient,
            exponents,
        }
    }

    /// The law with these exponents that gives `ra_um` at one point.
    pub fn through(at: &CuttingData, ra_um: f64, exponents: [f64; 4]) -> Self {
        Self::new(ra_um / Self::new(1.0, exponents).ra_um(at), exponents)
    }

    /// The roughness at a point.
    pub fn ra_um(&self, at: &CuttingData) -> f64 {
        let factors = Variable::ALL.map(|v| at.get(v).powf(self.exponents[v as usize]));
        self.coefficient * factors.iter().product::<f64>()
    }

    /// Least squares in ln Ra, over the variables that differ between the measurements.
    pub fn fit(measured_um: &[(CuttingData, f64)]) -> Result<RoughnessFit, Error> {
        for (at, ra_um) in measured_um {
            positive("a measured Ra", *ra_um)?;
            Variable::ALL
                .iter()
                .try_for_each(|&v| positive(v.name(), at.get(v)))?;
        }
        let logs = |v| {
            measured_um
                .iter()
                .map(|(at, _)| at.get(v).ln())
                .collect::<Vec<_>>()
        };
        let varies = |&v: &Variable| logs(v).windows(2).any(|w| (w[0] - w[1]).abs() > 1e-9);
        let varied: Vec<_> = Variable::ALL.into_iter().filter(varies).collect();
        if !varied.contains(&Variable::Fz) {
            let mend = "measure at two feeds or more";
            return Err(Error::Undetermined {
                what: "how roughness follows feed",
                mend,
            });
        }

        let mut columns = vec![vec![1.0; measured_um.len()]];
        columns.extend(varied.iter().map(|&v| logs(v)));
        columns.push(measured_um.iter().map(|(_, ra_um)| ra_um.ln()).collect());
        let solution = regress_last_column(columns).ok_or(Error::Undetermined {
            what: "each exponent of the roughness law",
            mend: "add measurements that change one factor at a time",
        })?;
        let mut law = Self::new(solution[0].exp(), [0.0; 4]);
        for (&variable, &exponent) in varied.iter().zip(&solution[1..]) {
            law.exponents[variable as usize] = exponent;
        }
        let errors = measured_um
            .iter()
            .map(|(at, ra_um)| (law.ra_um(at) / ra_um - 1.0).abs());
        let mean_error_pct = 100.0 * errors.sum::<f64>() / measured_um.len() as f64;
        Ok(RoughnessFit {
            law,
            mean_error_pct,
        })
    }
}

/// Least squares of the last column on the others; `None` if a column is, to within the rounding
/// of a typed table, a combination of the earlier ones.
fn regress_last_column(columns: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    const LEAST_MEAN_SQUARE: f64 = 1e-5;
    let mut basis = Basis::new(columns.clone());
    for (index, column) in columns[..columns.len() - 1].iter().enumerate() {
        let unexplained = basis.novelty(index).powi(2) * dot(column, column);
        if unexplained < LEAST_MEAN_SQUARE * column.len() as f64 || !basis.add(index) {
            return None;
        }
    }
    Some(basis.coefficients())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kinematic_roughness_matches_the_integrated_profile_of_circular_marks() {
        let (fz, radius, n) = (0.1, 0.8, 20_000);
        let height = |i| {
            radius
                - f64::sqrt(
                    radius * radius - (fz * ((f64::from(i) + 0.5) / f64::from(n) - 0.5)).powi(2),
                )
        };
        let mean = (0..n).map(height).sum::<f64>() / f64::from(n);
        let ra_um = 1000.0 * (0..n).map(|i| (height(i) - mean).abs()).sum::<f64>() / f64::from(n);
        let bound = Operation::milling(16.0, 2, radius).kinematic_ra_um(fz);
        assert!(
            (bound / ra_um - 1.0).abs() < 2e-3,
            "{bound} against {ra_um}"
        );
    }

    #[test]
    fn a_corner_that_tends_to_sharp_leaves_only_the_marks_of_the_periphery() {
        let ra = |radius| Operation::milling(16.0, 2, radius).kinematic_ra_um(0.1);
        assert_eq!(ra(0.0), ra(8.0));
        assert_eq!(ra(1e-6), ra(0.0));
    }

    fn measured(points: &[(f64, f64)]) -> Vec<(CuttingData, f64)> {
        let row = |&(vc, fz): &(f64, f64)| {
            (
                CuttingData::new(vc, fz, 3.0, 5.0),
                40.0 * vc.powf(-0.3) * fz.powf(0.7),
            )
        };
        points.iter().map(row).collect()
    }

    #[test]
    fn the_fit_recovers_an_exact_law() {
        let fit = PowerLaw::fit(&measured(&[
            (80., 0.05),
            (160., 0.05),
            (80., 0.1),
            (120., 0.2),
        ]));
        let law = fit.unwrap().law;
        assert!((law.coefficient - 40.0).abs() < 1e-9);
        for (found, expected) in law.exponents.iter().zip([-0.3, 0.7, 0.0, 0.0]) {
            assert!((found - expected).abs() < 1e-10);
        }
    }

    #[test]
    fn one_feed_or_factors_that_move_together_are_refused() {
        for points in [
            &[(80., 0.05), (160., 0.05)][..],
            &[(50., 0.05), (100., 0.1), (200., 0.2)],
            &[],
        ] {
            assert!(matches!(
                PowerLaw::fit(&measured(points)),
                Err(Error::Undetermined { .. })
            ));
        }
    }
}
