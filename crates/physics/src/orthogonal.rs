//! The chip zone alone, in a continuous cut with the edge square to the speed.

use serde::{Deserialize, Serialize};

use crate::lanes::Lanes;
use crate::point::{EDGE_MM, HARDNESS_HV, LENGTH_MM, RAKE_DEG, SPEED_M_MIN};
use crate::zone::{Conditions, Hardening, Surroundings, Temperatures, Zone, wedge_rad};
use crate::{Simulator, Status};

const CLEARANCE_DEG: f64 = 7.0;

/// A dry, continuous, orthogonal cut.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrthogonalCut {
    /// Cutting speed.
    pub vc_m_min: f64,
    /// Uncut chip thickness.
    pub h_mm: f64,
    /// Rake angle.
    pub rake_deg: f64,
    /// Rounding of the edge.
    pub edge_radius_mm: f64,
    /// Width of cut.
    pub width_mm: f64,
    /// Flank wear.
    pub vb_mm: f64,
    /// The work's Vickers hardness, if it is not that of the material's card.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hardness_hv: Option<f64>,
}

impl OrthogonalCut {
    /// A cut 1 mm wide with a new tool.
    pub fn new(vc_m_min: f64, h_mm: f64, rake_deg: f64, edge_radius_mm: f64) -> Self {
        Self {
            vc_m_min,
            h_mm,
            rake_deg,
            edge_radius_mm,
            width_mm: 1.0,
            vb_mm: 0.0,
            hardness_hv: None,
        }
    }

    fn is_valid(&self) -> bool {
        SPEED_M_MIN.contains(&self.vc_m_min)
            && LENGTH_MM.contains(&self.h_mm)
            && LENGTH_MM.contains(&self.width_mm)
            && RAKE_DEG.contains(&self.rake_deg)
            && EDGE_MM.contains(&self.edge_radius_mm)
            && EDGE_MM.contains(&self.vb_mm)
            && self.hardness_hv.is_none_or(|hv| HARDNESS_HV.contains(&hv))
    }
}

/// Forces, stresses and temperatures of an orthogonal cut.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChipZone {
    /// Force along the cutting speed.
    pub cutting_force_n: f64,
    /// Force normal to the cut surface.
    pub feed_force_n: f64,
    /// The part of the cutting force that is on the round edge and the wear land.
    pub ploughing_force_n: f64,
    /// Cutting force over the uncut chip's cross-section.
    pub specific_force_mpa: f64,
    /// Thickness of the chip.
    pub chip_thickness_mm: f64,
    /// Angle of the shear plane to the cutting speed.
    pub shear_angle_deg: f64,
    /// Length of the chip's contact with the rake.
    pub rake_contact_mm: f64,
    /// Stress on the shear plane.
    pub shear_stress_mpa: f64,
    /// Peak of the triangular pressure on the rake, σmax = 2·P₁/(b·l₁).
    pub rake_pressure_peak_mpa: f64,
    /// Mean pressure under the round edge.
    pub edge_pressure_mpa: f64,
    /// Mean pressure on a wear land.
    pub flank_pressure_mpa: f64,
    /// Temperature of the shear plane.
    pub temperature_shear_c: f64,
    /// Mean temperature of the rake contact.
    pub temperature_rake_c: f64,
    /// The hottest point of the rake contact.
    pub temperature_rake_peak_c: f64,
    /// Mean temperature of the flank contact.
    pub temperature_flank_c: f64,
    /// The share of the cutting power that leaves with the chip.
    pub heat_share_chip: f64,
    /// The share that stays in the work.
    pub heat_share_work: f64,
    /// The share that goes into the tool.
    pub heat_share_tool: f64,
}

impl Simulator {
    /// Solves an orthogonal cut from the cards alone, without any calibration.
    pub fn orthogonal(&self, cut: &OrthogonalCut) -> Result<ChipZone, Status> {
        if !cut.is_valid() {
            return Err(Status::InvalidInput);
        }
        let pairing = &self.continuous_pairing();
        let wedge_rad = Lanes(wedge_rad(cut.rake_deg, CLEARANCE_DEG));
        let conditions = Conditions {
            thickness_mm: Lanes(cut.h_mm),
            speed_mm_s: Lanes(cut.vc_m_min * 1000.0 / 60.0),
            rake_rad: Lanes(cut.rake_deg.to_radians()),
            edge_radius_mm: Lanes(cut.edge_radius_mm),
            hardening: Hardening::new(Lanes(
                cut.hardness_hv
                    .map_or(1.0, |hv| hv / self.material().hardness_hv()),
            )),
            surroundings: Surroundings::continuous(pairing, wedge_rad),
        };
        let typical = Temperatures::typical(Lanes(0.0), &pairing.work);
        let zone = Zone::solve(pairing, &conditions, Lanes(cut.vb_mm), typical);
        zone.check(pairing)?;

        let Zone {
            chip,
            flank,
            heat,
            temperatures,
            ..
        } = zone;
        let power = zone.cutting_n_mm().0 * conditions.speed_mm_s.0;
        Ok(ChipZone {
            cutting_force_n: zone.cutting_n_mm().0 * cut.width_mm,
            feed_force_n: zone.thrust_n_mm().0 * cut.width_mm,
            ploughing_force_n: flank.cutting_n_mm.0 * cut.width_mm,
            specific_force_mpa: zone.cutting_n_mm().0 / cut.h_mm,
            chip_thickness_mm: chip.compression.0 * cut.h_mm,
            shear_angle_deg: chip.shear_angle_rad.0.to_degrees(),
            rake_contact_mm: chip.contact_mm.0,
            shear_stress_mpa: chip.shear_stress_mpa.0,
            rake_pressure_peak_mpa: 2.0 * chip.normal_n_mm.0 / chip.contact_mm.0,
            edge_pressure_mpa: flank.edge_pressure_mpa.0,
            flank_pressure_mpa: flank.land_pressure_mpa.0,
            temperature_shear_c: temperatures.shear_c.0,
            temperature_rake_c: temperatures.rake_c.0,
            temperature_rake_peak_c: temperatures.rake_peak_c(&pairing.work).0,
            temperature_flank_c: temperatures.flank_c.0,
            heat_share_chip: heat.into_chip.0 / power,
            heat_share_work: heat.into_work.0 / power,
            heat_share_tool: heat.into_tool.0 / power,
        })
    }
}
