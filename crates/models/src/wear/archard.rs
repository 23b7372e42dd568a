//! Archard's wear law on a flank whose load grows with wear.

use serde::Serialize;

use crate::error::{Result, positive, require};

/// With a flank force D₂₁ + D₂₂·VB and an edge radius r, the time to reach VB is proportional to
///
/// ```text
/// G(VB) = D₂₂·(VB − r) + D₂₁·ln((D₂₁ + D₂₂·r)/(D₂₁ + D₂₂·VB))
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Archard {
    /// D₂₁: the flank force of a sharp tool.
    pub d21_n: f64,
    /// D₂₂: its growth with wear.
    pub d22_n_mm: f64,
    /// r: the wear land is taken to start at this width.
    pub edge_radius_mm: f64,
}

impl Archard {
    /// The law for a flank force of `d21_n + d22_n_mm·VB`.
    pub fn new(d21_n: f64, d22_n_mm: f64, edge_radius_mm: f64) -> Result<Self> {
        Ok(Self {
            d21_n: positive("D21", d21_n)?,
            d22_n_mm: positive("D22", d22_n_mm)?,
            edge_radius_mm: require(
                "the edge radius",
                edge_radius_mm,
                edge_radius_mm >= 0.0,
                "zero or more",
            )?,
        })
    }

    /// The time to reach `to_vb_mm` over the time to reach `from_vb_mm`.
    pub fn time_ratio(&self, from_vb_mm: f64, to_vb_mm: f64) -> Result<f64> {
        Ok(self.progress(to_vb_mm)? / self.progress(from_vb_mm)?)
    }

    fn progress(&self, vb_mm: f64) -> Result<f64> {
        let Self {
            d21_n,
            d22_n_mm,
            edge_radius_mm,
        } = *self;
        require(
            "the wear criterion",
            vb_mm,
            vb_mm > edge_radius_mm,
            "above the edge radius",
        )?;
        let growth_n = d22_n_mm * (vb_mm - edge_radius_mm);
        Ok(growth_n - d21_n * (growth_n / (d21_n + d22_n_mm * edge_radius_mm)).ln_1p())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Archard: the worn volume, which grows as VB², grows at a rate proportional to the force.
    #[test]
    fn the_closed_form_matches_the_integral_of_the_law() {
        let time_to = |vb: f64| {
            let step = (vb - 0.03) / 2000.0;
            (0..2000)
                .map(|index| 0.03 + (f64::from(index) + 0.5) * step)
                .map(|vb| vb * step / (200.0 + 900.0 * vb))
                .sum::<f64>()
        };
        let archard = Archard::new(200.0, 900.0, 0.03).unwrap();
        assert!((archard.time_ratio(0.3, 0.2).unwrap() - time_to(0.2) / time_to(0.3)).abs() < 1e-6);
        assert!(archard.time_ratio(0.3, 0.02).is_err());
    }
}
