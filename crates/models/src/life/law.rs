//! The tool-life equations. In each, ln vc is linear in ln T.

use std::f64::consts::LN_10;

use serde::{Deserialize, Serialize};

use super::colding::Colding;
use crate::chip::Chip;
use crate::error::{ModelError, Result, positive};
use crate::names::named_enum;

/// Below this exponent of life, 1 % in speed moves life by more than 60 %, and no life is given.
pub(super) const LEAST_INVERTIBLE_EXPONENT: f64 = 0.02;

/// The life at which the Coromant models quote their speed.
pub(super) const NOMINAL_LIFE_MIN: f64 = 15.0;

named_enum! {
    /// The form of a tool-life equation.
    #[derive(Default)]
    LawKind, "a tool-life model" {
        /// Colding's equation.
        #[default]
        Colding = "colding",
        /// Colding's equation, holding the peak speed to the left of the H-line.
        ColdingLevelled = "colding-levelled",
        /// vc·Tᵐ = C
        Taylor = "taylor",
        /// vc·fᵖ·ap^q·Tᵐ = C
        ExtendedTaylor = "extended-taylor",
        /// vc·heᵖ·Tᵐ = C
        ExtendedTaylorHe = "extended-taylor-he",
        /// Coromant's equation on the feed.
        CoromantF = "coromant-f",
        /// Coromant's equation on feed × sin κ.
        CoromantHm = "coromant-hm",
        /// Coromant's equation on the equivalent chip thickness.
        CoromantHe = "coromant-he",
    }
}

impl LawKind {
    /// The equation as people write it, in m/min, mm and minutes.
    pub fn equation(self) -> &'static str {
        match self {
            Self::Colding | Self::ColdingLevelled => {
                "ln vc = K - (ln he - H)²/(4M) - (N0 - L·ln he)·ln T"
            }
            Self::Taylor => "vc·T^m = C",
            Self::ExtendedTaylor => "vc·f^p·ap^q·T^m = C",
            Self::ExtendedTaylorHe => "vc·he^p·T^m = C",
            Self::CoromantF => "vc = 10^(a·f² + b·f + c)·(15/T)^m",
            Self::CoromantHm => "vc = 10^(a·hm² + b·hm + c)·(15/T)^m",
            Self::CoromantHe => "vc = 10^(a·he² + b·he + c)·(15/T)^m",
        }
    }

    /// Refuses a chip that lacks the measure of size which this form reads.
    pub fn check(self, chip: &Chip) -> Result<()> {
        self.chip_variable(chip).map(drop)
    }

    pub(super) fn is_colding(self) -> bool {
        matches!(self, Self::Colding | Self::ColdingLevelled)
    }

    pub(super) fn is_coromant(self) -> bool {
        matches!(self, Self::CoromantF | Self::CoromantHm | Self::CoromantHe)
    }

    /// The name of the measure of chip size that this form reads, and its value in `chip`.
    pub(super) fn chip_size(self, chip: &Chip) -> (&'static str, Option<f64>) {
        match self {
            Self::Taylor => ("nothing", Some(1.0)),
            Self::ExtendedTaylor | Self::CoromantF => ("the feed", chip.feed_mm),
            Self::CoromantHm => ("hm (feed x sin of the lead angle)", chip.hm_mm),
            _ => ("the equivalent chip thickness he", chip.he_mm),
        }
    }

    /// The chip size as it enters the equation: plain for Coromant, else its logarithm.
    pub(super) fn chip_variable(self, chip: &Chip) -> Result<f64> {
        let (quantity, size) = self.chip_size(chip);
        let size = positive(
            quantity,
            size.ok_or(ModelError::Missing {
                model: self.name(),
                quantity,
            })?,
        )?;
        Ok(if self.is_coromant() { size } else { size.ln() })
    }
}

/// The constants of the Taylor family, vc·xᵖ·ap^q·Tᵐ = C, where x is the feed or he.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Taylor {
    /// The speed in m/min for a life of one minute at unit chip size.
    #[serde(rename = "C")]
    pub c: f64,
    /// The exponent of life.
    pub m: f64,
    /// The exponent of chip size, where the model has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p: Option<f64>,
    /// The exponent of ap, where the model has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub q: Option<f64>,
}

impl Law {
    /// vc·fᵖ·ap^q·Tᵐ = C, which is Taylor's plain equation if p and q are zero.
    pub fn taylor(c: f64, [m, p, q]: [f64; 3]) -> Self {
        if p == 0.0 && q == 0.0 {
            Self::Taylor(Taylor {
                c,
                m,
                p: None,
                q: None,
            })
        } else {
            Self::ExtendedTaylor(Taylor {
                c,
                m,
                p: Some(p),
                q: (q != 0.0).then_some(q),
            })
        }
    }
}

/// The constants of vc = 10^(a·x² + b·x + c)·(15 min/T)ᵐ, where x is a chip size in mm.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coromant {
    /// The coefficient of x².
    pub a: f64,
    /// The coefficient of x.
    pub b: f64,
    /// log₁₀ of the speed at x = 0.
    pub c: f64,
    /// The exponent of life.
    pub m: f64,
}

/// A tool-life equation with its constants. See [`LawKind`] for the forms.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "model", content = "constants", rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants are those of LawKind")]
pub enum Law {
    Colding(Colding),
    ColdingLevelled(Colding),
    Taylor(Taylor),
    ExtendedTaylor(Taylor),
    ExtendedTaylorHe(Taylor),
    CoromantF(Coromant),
    CoromantHm(Coromant),
    CoromantHe(Coromant),
}

/// The constants of a law, whichever chip size it reads.
#[derive(Clone, Copy)]
pub(super) enum Family {
    Colding(Colding),
    Taylor(Taylor),
    Coromant(Coromant),
}

/// A point on a law.
#[derive(Clone, Copy)]
pub(super) struct LogPoint {
    pub(super) ln_vc: f64,
    pub(super) ln_life: f64,
    /// Taylor's exponent there, −d ln vc / d ln T.
    pub(super) exponent: f64,
}

impl Law {
    pub(super) fn parts(&self) -> (LawKind, Family) {
        match *self {
            Self::Colding(law) => (LawKind::Colding, Family::Colding(law)),
            Self::ColdingLevelled(law) => (LawKind::ColdingLevelled, Family::Colding(law)),
            Self::Taylor(law) => (LawKind::Taylor, Family::Taylor(law)),
            Self::ExtendedTaylor(law) => (LawKind::ExtendedTaylor, Family::Taylor(law)),
            Self::ExtendedTaylorHe(law) => (LawKind::ExtendedTaylorHe, Family::Taylor(law)),
            Self::CoromantF(law) => (LawKind::CoromantF, Family::Coromant(law)),
            Self::CoromantHm(law) => (LawKind::CoromantHm, Family::Coromant(law)),
            Self::CoromantHe(law) => (LawKind::CoromantHe, Family::Coromant(law)),
        }
    }

    /// The form of the equation.
    pub fn kind(&self) -> LawKind {
        self.parts().0
    }

    /// The quantities of a chip that the equation has a term for, by their column names.
    pub fn chip_quantities(&self) -> Vec<&'static str> {
        match self {
            Self::Taylor(_) => Vec::new(),
            Self::ExtendedTaylor(Taylor { p, q, .. }) => {
                let terms = [p.and(Some("feed_mm")), q.and(Some("ap_mm"))];
                terms.into_iter().flatten().collect()
            }
            Self::CoromantF(_) => vec!["feed_mm"],
            Self::CoromantHm(_) => vec!["hm_mm"],
            _ => vec!["he_mm"],
        }
    }

    /// Colding's constants, if this is one of his two forms.
    pub fn colding(&self) -> Option<Colding> {
        if let Family::Colding(colding) = self.parts().1 {
            Some(colding)
        } else {
            None
        }
    }

    /// The constants by name, in their customary order.
    pub fn constants(&self) -> Vec<(&'static str, f64)> {
        match self.parts().1 {
            Family::Colding(Colding { k, h, m, n0, l }) => {
                vec![("K", k), ("H", h), ("M", m), ("N0", n0), ("L", l)]
            }
            Family::Coromant(Coromant { a, b, c, m }) => {
                vec![("a", a), ("b", b), ("c", c), ("m", m)]
            }
            Family::Taylor(Taylor { c, m, p, q }) => {
                [("C", Some(c)), ("m", Some(m)), ("p", p), ("q", q)]
                    .into_iter()
                    .filter_map(|(name, value)| Some((name, value?)))
                    .collect()
            }
        }
    }

    /// The bare equation's speed, also where it is unphysical: for errors and diagrams.
    /// [`LifeModel::speed_m_min`](super::LifeModel::speed_m_min) is the one to set a machine by.
    pub fn speed_m_min(&self, life_min: f64, chip: &Chip) -> Result<f64> {
        usable(
            "speed",
            self.at_life(positive("the life", life_min)?.ln(), chip)?
                .ln_vc,
        )
    }

    /// The life at this speed. Refused near and past a singularity.
    pub fn life_min(&self, vc_m_min: f64, chip: &Chip) -> Result<f64> {
        usable(
            "life",
            self.at_speed(positive("vc", vc_m_min)?.ln(), chip)?.ln_life,
        )
    }

    pub(super) fn at_life(&self, ln_life: f64, chip: &Chip) -> Result<LogPoint> {
        let (kind, family) = self.parts();
        let x = kind.chip_variable(chip)?;
        let (ln_vc, exponent) = match family {
            Family::Colding(law) => {
                let x = if kind == LawKind::ColdingLevelled {
                    law.levelled(x, ln_life)
                } else {
                    x
                };
                (law.ln_speed(x, ln_life), law.exponent(x))
            }
            Family::Taylor(Taylor { c, m, p, q }) => {
                let depth = match (q, chip.ap_mm) {
                    (None, _) => 0.0,
                    (Some(q), Some(ap_mm)) => q * positive("ap", ap_mm)?.ln(),
                    (Some(_), None) => {
                        return Err(ModelError::Missing {
                            model: kind.name(),
                            quantity: "ap",
                        });
                    }
                };
                (c.ln() - p.unwrap_or(0.0) * x - depth - m * ln_life, m)
            }
            Family::Coromant(Coromant { a, b, c, m }) => (
                LN_10 * ((a * x + b) * x + c) + m * (NOMINAL_LIFE_MIN.ln() - ln_life),
                m,
            ),
        };
        Ok(LogPoint {
            ln_vc,
            ln_life,
            exponent,
        })
    }

    pub(super) fn at_speed(&self, ln_vc: f64, chip: &Chip) -> Result<LogPoint> {
        let (ln_life, exponent) = if let Self::ColdingLevelled(law) = self {
            let x = self.kind().chip_variable(chip)?;
            let z = law
                .ln_life_on_level(x, ln_vc)
                .unwrap_or((law.ln_speed(x, 0.0) - ln_vc) / law.exponent(x));
            let found = self.at_life(z, chip)?;
            if (found.ln_vc - ln_vc).abs() > 1e-6 {
                return Err(ModelError::OutOfReach { quantity: "life" });
            }
            (z, found.exponent)
        } else {
            let one_minute = self.at_life(0.0, chip)?;
            (
                (one_minute.ln_vc - ln_vc) / one_minute.exponent,
                one_minute.exponent,
            )
        };
        if exponent >= LEAST_INVERTIBLE_EXPONENT {
            Ok(LogPoint {
                ln_vc,
                ln_life,
                exponent,
            })
        } else {
            Err(ModelError::Singular { exponent })
        }
    }

    /// The same law with every speed multiplied by e^`shift`.
    pub(super) fn shifted(mut self, shift: f64) -> Self {
        match &mut self {
            Self::Colding(law) | Self::ColdingLevelled(law) => law.k += shift,
            Self::Taylor(law) | Self::ExtendedTaylor(law) | Self::ExtendedTaylorHe(law) => {
                law.c *= shift.exp()
            }
            Self::CoromantF(law) | Self::CoromantHm(law) | Self::CoromantHe(law) => {
                law.c += shift / LN_10
            }
        }
        self
    }
}

/// e^`logarithm`, unless it is beyond any speed in m/min or life in minutes (10⁻⁹ to 10⁹).
pub(super) fn usable(quantity: &'static str, logarithm: f64) -> Result<f64> {
    if logarithm.abs() < 9.0 * LN_10 {
        Ok(logarithm.exp())
    } else {
        Err(ModelError::OutOfReach { quantity })
    }
}
