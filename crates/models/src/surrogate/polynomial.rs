//! A polynomial in coded factors, as it is stored and asked.

use serde::{Deserialize, Serialize};

use crate::chip::side_engagement_rad;
use crate::error::{ModelError, Result, require};
use crate::names::named_enum;
use crate::span::{Extrapolation, Span};
use crate::tie::{Tie, with_broken_ties};

named_enum! {
    /// The scale on which a quantity enters a polynomial.
    Scale, "a scale" {
        /// Its logarithm to base ten.
        Log = "log",
        /// The value itself.
        Linear = "linear",
    }
}

impl Scale {
    pub(super) fn apply(self, value: f64) -> f64 {
        if self == Self::Log {
            value.log10()
        } else {
            value
        }
    }

    pub(super) fn undo(self, value: f64) -> f64 {
        if self == Self::Log {
            (value * std::f64::consts::LN_10).exp()
        } else {
            value
        }
    }
}

/// A factor or a response.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variable {
    /// Its column's name.
    pub name: String,
    /// Its span over the fitted rows. A factor with one value has no terms.
    pub range: Span,
    /// The scale that it enters on.
    pub scale: Scale,
}

/// The engagement angle φ = acos(1 − 2ae/D), which stands in the terms in place of ae.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Engagement {
    /// The position of ae among the factors.
    pub ae_factor: usize,
    /// The position of D among the factors.
    pub diameter_factor: usize,
    /// The angle, in radians.
    pub angle: Variable,
}

/// One term: the coefficient times each coded factor to its power.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Term {
    /// The term as people read it, such as `vc_m_min^2*fz_mm`.
    pub term: String,
    /// The power of each factor.
    pub powers: Vec<u8>,
    /// The coefficient.
    pub value: f64,
}

/// A response as a polynomial in factors that are coded to [−1, 1] over their range.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Surrogate {
    /// The name of the response.
    pub response: String,
    /// The polynomial gives the response on this scale.
    pub response_scale: Scale,
    /// The span of the response over the fitted rows.
    pub response_range: Span,
    /// The factors, in the order that [`predict`](Self::predict) takes them.
    pub factors: Vec<Variable>,
    /// Present when the engagement angle stands in for ae.
    pub engagement: Option<Engagement>,
    /// The terms.
    pub coefficients: Vec<Term>,
    #[serde(default)]
    pub(super) ties: Vec<Tie>,
}

/// Takes factors to [−1, 1].
pub(super) struct Coding {
    /// Scale, centre and inverse half-width of each coded factor.
    axes: Vec<(Scale, f64, f64)>,
    engagement: Option<(usize, usize)>,
}

impl Coding {
    pub(super) fn apply(&self, values: &[f64], coded: &mut [f64]) {
        coded.copy_from_slice(values);
        if let Some((ae, diameter)) = self.engagement {
            coded[ae] = side_engagement_rad(values[ae] / values[diameter]);
        }
        for (value, &(scale, centre, stretch)) in coded.iter_mut().zip(&self.axes) {
            *value = if stretch == 0.0 {
                0.0
            } else {
                (scale.apply(*value) - centre) * stretch
            };
        }
    }
}

impl Surrogate {
    /// The variables that the terms are written in.
    pub(super) fn coded_variables(&self) -> impl Iterator<Item = &Variable> {
        self.factors
            .iter()
            .enumerate()
            .map(|(index, factor)| match &self.engagement {
                Some(engagement) if engagement.ae_factor == index => &engagement.angle,
                _ => factor,
            })
    }

    pub(super) fn coding(&self) -> Coding {
        let axis = |variable: &Variable| {
            let [low, high] =
                [variable.range.min, variable.range.max].map(|end| variable.scale.apply(end));
            (
                variable.scale,
                (low + high) / 2.0,
                if high > low { 2.0 / (high - low) } else { 0.0 },
            )
        };
        let engagement = self
            .engagement
            .as_ref()
            .map(|engagement| (engagement.ae_factor, engagement.diameter_factor));
        Coding {
            axes: self.coded_variables().map(axis).collect(),
            engagement,
        }
    }

    /// The position of the factor with this name.
    pub fn factor(&self, name: &str) -> Option<usize> {
        self.factors.iter().position(|factor| factor.name == name)
    }

    /// The response at these values of the factors.
    pub fn predict(&self, values: &[f64]) -> Result<f64> {
        self.check(values)?;
        let mut coded = vec![0.0; values.len()];
        self.coding().apply(values, &mut coded);
        let term = |term: &Term| {
            term.powers
                .iter()
                .zip(&coded)
                .fold(term.value, |product, (&power, x)| {
                    product * x.powi(power.into())
                })
        };
        let response = self
            .response_scale
            .undo(self.coefficients.iter().map(term).sum());
        let usable = if self.response_scale == Scale::Log {
            response.is_normal()
        } else {
            response.is_finite()
        };
        if usable {
            Ok(response)
        } else {
            Err(ModelError::OutOfReach {
                quantity: "response",
            })
        }
    }

    fn check(&self, values: &[f64]) -> Result<()> {
        let count = self.factors.len();
        let inconsistent = |problem| Err(ModelError::InconsistentSurrogate { problem });
        if values.len() != count {
            return inconsistent("it was not given one value for each factor");
        } else if self.coefficients.is_empty()
            || self
                .coefficients
                .iter()
                .any(|term| term.powers.len() != count)
        {
            return inconsistent("its terms do not have one power for each factor");
        }
        for (factor, &value) in self.factors.iter().zip(values) {
            require(
                "a factor on a log scale",
                value,
                value > 0.0 || factor.scale == Scale::Linear,
                "above zero",
            )?;
        }
        match self.engagement.as_ref().map(|engagement| {
            (
                values.get(engagement.ae_factor),
                values.get(engagement.diameter_factor),
            )
        }) {
            Some((Some(&ae_mm), Some(&diameter_mm))) if ae_mm > diameter_mm * (1.0 + 1e-9) => {
                Err(ModelError::WiderThanCutter { ae_mm, diameter_mm })
            }
            Some((None, _) | (_, None)) => {
                inconsistent("its engagement angle refers to a factor that it lacks")
            }
            _ => Ok(()),
        }
    }

    /// Each factor that lies outside the fitted range.
    pub fn extrapolation(&self, values: &[f64]) -> Vec<Extrapolation> {
        let angle = self.engagement.as_ref().and_then(|engagement| {
            let immersion =
                values.get(engagement.ae_factor)? / values.get(engagement.diameter_factor)?;
            Some((&engagement.angle, side_engagement_rad(immersion)))
        });
        let all = self.factors.iter().zip(values.iter().copied()).chain(angle);
        let outside =
            all.filter_map(|(variable, value)| variable.range.excess(&variable.name, value));
        let value_of = |name: &str| values.get(self.factor(name)?).copied();
        with_broken_ties(outside.collect(), &self.ties, value_of)
    }

    /// The value of one factor that gives `response`, the others being as in `values`. It is sought
    /// in the fitted range and half that range to either side; `None` unless there is exactly one.
    pub fn solve_for(&self, factor: usize, values: &[f64], response: f64) -> Result<Option<f64>> {
        const STEPS: usize = 128;
        self.predict(values)?;
        let Some(Variable { range, scale, .. }) = self.factors.get(factor) else {
            return Ok(None);
        };
        let (low, high) = (scale.apply(range.min), scale.apply(range.max));
        let value_at = |share: f64| scale.undo(low + share * (high - low));
        let mut trial = values.to_vec();
        let mut above = |share: f64| {
            trial[factor] = value_at(share);
            self.predict(&trial).ok().map(|found| found > response)
        };
        for reach in [0.0, 0.5] {
            let shares =
                (0..=STEPS).map(|step| (1.0 + 2.0 * reach) * step as f64 / STEPS as f64 - reach);
            let sides: Vec<_> = shares
                .filter_map(|share| Some((share, above(share)?)))
                .collect();
            match sides
                .windows(2)
                .filter(|pair| pair[0].1 != pair[1].1)
                .collect::<Vec<_>>()[..]
            {
                [] => {}
                [&[(mut from, side), (mut to, _)]] => {
                    for _ in 0..50 {
                        let middle = (from + to) / 2.0;
                        *(if above(middle) == Some(side) {
                            &mut from
                        } else {
                            &mut to
                        }) = middle;
                    }
                    return Ok(Some(value_at(from)));
                }
                _ => break,
            }
        }
        Ok(None)
    }
}
