//! Which law of life a material and a grade follow, and its numbers.

use crate::belief::Doubt;
use crate::card::{MaterialLife, ReferenceWear};
use crate::failure::GeneralLaw;
use crate::quadrature::{Node, gauss_legendre, gauss_lobatto};
use crate::wear::WearRate;
use crate::zone::Pairing;
use crate::{Grade, LifeConstants, Material, MaterialClass};

/// The law of life of one material with one grade.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LifeLaw {
    pub(crate) wear: WearRate,
    /// `None` for the reference law, in which a tool only wears.
    pub(crate) general: Option<GeneralLaw>,
}

impl LifeLaw {
    /// The reference law holds for a card of format 1, whose lives must stay as they were, and for the
    /// steel and the grades of the reference study. The general law still lacks its level.
    pub(crate) fn new(material: &Material, grade: &Grade, constants: &LifeConstants) -> Self {
        let keeps_reference =
            grade.format() == 1 || (material.is_reference() && grade.is_reference());
        match (material.life, material.reference_wear) {
            (Some(_), Some(wear)) if keeps_reference => Self::reference(wear, grade),
            (Some(life), _) => Self::general(material, life, grade, constants),
            (None, wear) => {
                Self::reference(wear.expect("a card without [life] must have [wear]"), grade)
            }
        }
    }

    fn reference(wear: ReferenceWear, grade: &Grade) -> Self {
        let wear = WearRate {
            log_coefficient: libm::log(wear.coefficient_mm_min * grade.laws.wear_factor),
            speed_exponent: wear.exponent,
            tool_hardness_exponent: wear.exponent,
            activation_k: wear.activation_k,
            late_per_mm2: 0.0,
            softening_c: None,
        };
        Self {
            wear,
            general: None,
        }
    }

    pub(crate) fn general(
        material: &Material,
        life: MaterialLife,
        grade: &Grade,
        constants: &LifeConstants,
    ) -> Self {
        let (shared, class) = (constants.shared, constants.of(life.class));
        let general = GeneralLaw {
            shared,
            class,
            grade: grade.life,
            is_soft_metal: life.class.is_soft(),
            is_steel_tool: grade.is_steel(),
            log_card_hardness: libm::log(material.hardness_hv() / class.hardness_hv),
            log_usual_speed_m_s: libm::log(class.speed_m_min * life.machinability / 60.0),
        };
        let wear = WearRate {
            log_coefficient: libm::log(general.grade_factor()),
            speed_exponent: class.speed_exponent,
            // A soft metal does not abrade the tool, so it minds the tool's hardness less.
            tool_hardness_exponent: if general.is_soft_metal {
                1.0
            } else {
                shared.tool_hardness_exponent
            },
            activation_k: class.activation_k,
            late_per_mm2: 1.0 / (shared.late_wear_mm * shared.late_wear_mm),
            // Aluminium melts before it can temper a tool steel.
            softening_c: (grade.is_steel() && life.class != MaterialClass::Aluminium)
                .then(|| shared.softening_share * grade.max_temperature_c()),
        };
        Self {
            wear,
            general: Some(general),
        }
    }

    /// The numbers of the chip zone in milling. Under the general law, a tooth's contact is too short
    /// for an edge to build up.
    pub(crate) fn pairing(&self, material: &Material, grade: &Grade) -> Pairing {
        let mut work = material.laws;
        if self.general.is_some() {
            work.built_up_edge = 0.0;
        }
        Pairing {
            work,
            tool: grade.laws,
            springs_back: self.general.is_some(),
        }
    }

    /// The nodes over which wear is integrated. The last is the worn tool, whose zone is needed anyway.
    /// The reference law gives it no weight, as its lives must stay those of Gauss's rule.
    pub(crate) fn wear_nodes(&self, count: usize) -> Vec<Node> {
        if self.general.is_some() {
            return gauss_lobatto(count);
        }
        [
            gauss_legendre(count),
            vec![Node {
                at: 1.0,
                weight: 0.0,
            }],
        ]
        .concat()
    }

    /// How far real lives may lie from this law's.
    pub(crate) fn doubt(&self) -> Doubt {
        self.general.map_or(Doubt::OF_REFERENCE_LAW, |law| Doubt {
            level: law.class.level_doubt,
            scatter: law.class.scatter,
        })
    }
}
