//! Warnings that a cut lies outside what the material card or the model was made for.

use std::ops::RangeInclusive;

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic};

use crate::{MaterialClass, OperatingPoint, OrthogonalCut, Simulator};

/// Below this many edge radii, real chips form only now and then.
const MINIMUM_CHIP: f64 = 0.2;

/// The least clearance at which a flank stays off the surface as that springs back. Estimated.
const LEAST_CLEARANCE_DEG: f64 = 3.0;
/// The bending stress at which a fluted end mill may break, taken on its core. Estimated.
const BREAKING_STRESS_MPA: f64 = 2500.0;

/// A reason to trust a result less.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Caution {
    #[error(
        "{quantity} {} {unit} is outside the valid range of the {card} card ({} to {} {unit})",
        rounded(*value, 3), range.start(), range.end()
    )]
    OutsideCard {
        quantity: &'static str,
        value: f64,
        unit: &'static str,
        range: RangeInclusive<f64>,
        card: String,
    },
    #[error(
        "the chip ({} mm) is much thinner than the edge radius ({} mm): the edge ploughs, and real life may be far shorter",
        rounded(*thickness_mm, 3), rounded(*edge_radius_mm, 3)
    )]
    Ploughing {
        thickness_mm: f64,
        edge_radius_mm: f64,
    },
    #[error(
        "ae is wider than the tool at this depth ({} mm): it cuts a groove of that width, and removes less than ae x ap",
        rounded(*working_diameter_mm, 3)
    )]
    WiderThanWorkingDiameter { working_diameter_mm: f64 },
    #[error(
        "the feed per tooth is so large against the contact arc that the chip thickness is unreliable"
    )]
    CoarseFeed,
    #[error(
        "with so little clearance the flank rubs, which the model leaves out: real life may be far shorter"
    )]
    Rubbing,
    #[error(
        "the worn tool's bending stress is about {} MPa even with no overhang beyond the cut: it will probably break",
        rounded(*stress_mpa, 3)
    )]
    Breakage { stress_mpa: f64 },
}

impl From<&Caution> for Diagnostic {
    fn from(caution: &Caution) -> Self {
        let code = match caution {
            Caution::OutsideCard { .. } => Code::OutsideCard,
            Caution::Ploughing { .. } => Code::Ploughing,
            Caution::WiderThanWorkingDiameter { .. } => Code::WiderThanWorkingDiameter,
            Caution::CoarseFeed => Code::CoarseFeed,
            Caution::Rubbing => Code::SmallClearance,
            Caution::Breakage { .. } => Code::Breakage,
        };
        code.says(caution)
    }
}

impl Caution {
    /// Whether `other` says the same of another value.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::OutsideCard { quantity, .. },
                Self::OutsideCard {
                    quantity: other, ..
                },
            ) => quantity == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Simulator {
    /// The reasons to doubt the results for a point that passes [`OperatingPoint::check`].
    pub fn cautions(&self, point: &OperatingPoint) -> Vec<Caution> {
        let OperatingPoint { tool, cut } = point;
        let working_diameter_mm = point.working_diameter_mm();
        let mut cautions = self.orthogonal_cautions(&OrthogonalCut::new(
            cut.vc_m_min * (working_diameter_mm / point.speed_diameter_mm()),
            point.mean_chip_thickness_mm(),
            tool.rake_deg,
            tool.edge_radius_mm,
        ));
        let hardness_hv = self.material().hardness_hv_at(point);
        let range = self.material().class().map(MaterialClass::hardness_hv);
        cautions.extend(
            range
                .filter(|range| !range.contains(&rounded(hardness_hv, 3)))
                .map(|range| Caution::OutsideCard {
                    quantity: "the hardness",
                    value: hardness_hv,
                    unit: "HV",
                    range,
                    card: self.material().name().to_owned(),
                }),
        );
        if cut.ae_mm > working_diameter_mm * 1.001 {
            cautions.push(Caution::WiderThanWorkingDiameter {
                working_diameter_mm,
            });
        }
        let arc_mm = std::f64::consts::PI * working_diameter_mm * point.contact_share();
        if cut.fz_mm > 0.5 * arc_mm {
            cautions.push(Caution::CoarseFeed);
        }
        if tool.clearance_deg < LEAST_CLEARANCE_DEG {
            cautions.push(Caution::Rubbing);
        }
        cautions
    }

    /// Whether the tool would break though clamped right above the cut: σ = 32·F·(ap/2)/(π·core³).
    /// It resolves a revolution, so it is far slower than [`Self::cautions`].
    pub fn breakage(&self, point: &OperatingPoint) -> Option<Caution> {
        let force_n = self
            .revolution(point, point.tool.vb_max_mm)
            .ok()?
            .force_bending_peak_n;
        let core_mm = point.tool.core_diameter_mm();
        let stress_mpa =
            16.0 * force_n * point.cut.ap_mm / (std::f64::consts::PI * core_mm.powi(3));
        (stress_mpa > BREAKING_STRESS_MPA).then_some(Caution::Breakage { stress_mpa })
    }

    /// The reasons to doubt the results for an orthogonal cut.
    pub fn orthogonal_cautions(&self, cut: &OrthogonalCut) -> Vec<Caution> {
        let valid = &self.material().valid;
        let checks = [
            ("the cutting speed", cut.vc_m_min, "m/min", &valid.vc_m_min),
            (
                "the chip thickness",
                cut.h_mm,
                "mm",
                &valid.chip_thickness_mm,
            ),
            ("the rake angle", cut.rake_deg, "deg", &valid.rake_deg),
        ];
        let outside = checks
            .into_iter()
            .filter(|(_, value, _, range)| !range.contains(&rounded(*value, 3)));
        let caution = |(quantity, value, unit, range): (_, _, _, &RangeInclusive<f64>)| {
            let card = self.material().name().to_owned();
            Caution::OutsideCard {
                quantity,
                value,
                unit,
                range: range.clone(),
                card,
            }
        };
        let ploughing =
            (cut.h_mm < MINIMUM_CHIP * cut.edge_radius_mm).then_some(Caution::Ploughing {
                thickness_mm: cut.h_mm,
                edge_radius_mm: cut.edge_radius_mm,
            });
        outside.map(caution).chain(ploughing).collect()
    }
}
