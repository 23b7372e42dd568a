//! Bounds on a fit, as linear inequalities in the coefficients of
//! `ln vc = c₀ + c₁X + c₂X² + c₃Z + c₄XZ`.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::small::Vector;
use crate::error::ModelError;
use crate::span::Span;

/// The greatest M of a physical model: by then the curve is all but straight.
const PHYSICAL_M: f64 = 100.0;

/// |M| never exceeds this. Beyond it the curvature is nil, and K and H would lose their digits.
pub(super) const GREATEST_M: f64 = 1e6;

const FREE: Span = Span {
    min: f64::NEG_INFINITY,
    max: f64::INFINITY,
};

/// What a fit may not exceed. Parsed from `physical`, `none` or `H=-5:-2,M=0.2:10`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Bounds {
    /// 0 < M ≤ 100, and life falls with speed over the whole of the data.
    #[default]
    Physical,
    /// The free fit.
    None,
    /// Ranges for Colding's H, M, N0 and L. Other models are then fitted as physical.
    Ranges(ConstantRanges),
}

/// Ranges for Colding's H, M, N0 and L.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ConstantRanges([Span; 4]);

const RANGE_NAMES: [&str; 4] = ["H", "M", "N0", "L"];

/// A bound that a fit rests on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ActiveBound {
    /// `H`, `M`, `N0`, `L`, or `exponent` for "life falls with speed".
    pub constant: &'static str,
    /// The value that it is held at.
    pub value: f64,
}

/// The name of the bound "life falls with speed".
pub(super) const EXPONENT: &str = "exponent";

/// `normal · c ≥ least`
#[derive(Clone, Copy)]
pub(super) struct Inequality {
    pub(super) normal: Vector,
    pub(super) least: f64,
    pub(super) bound: ActiveBound,
}

impl Inequality {
    fn new(constant: &'static str, value: f64, sign: f64, normal: Vector, least: f64) -> Self {
        Self {
            normal: normal.map(|part| sign * part),
            least: sign * least,
            bound: ActiveBound { constant, value },
        }
    }

    /// N0 − L·X ≥ `least`.
    pub(super) fn life_falls(x: f64, least: f64) -> Self {
        Self::new(EXPONENT, 0.0, 1.0, [0.0, 0.0, 0.0, -1.0, -x], least)
    }

    /// M = −1/(4c₂) is at least (`sign` 1) or at most (`sign` −1) `m`, on `m`'s side of zero.
    fn curvature(m: f64, sign: f64) -> Self {
        Self::new("M", m, sign, [0.0, 0.0, 1.0, 0.0, 0.0], -0.25 / m)
    }
}

impl Bounds {
    /// The convex regions that together make up these bounds on a Colding model whose data spans
    /// `x`. There are two when M may take either sign, as H = 2M·c₁ turns round with it.
    pub(super) fn colding_regions(&self, x: Span, least_exponent: f64) -> Vec<Vec<Inequality>> {
        let [h, m, n0, l] = match self {
            Self::None => return vec![Vec::new()],
            Self::Physical => {
                let [thin, thick] =
                    [x.min, x.max].map(|x| Inequality::life_falls(x, least_exponent));
                return vec![vec![Inequality::curvature(PHYSICAL_M, -1.0), thin, thick]];
            }
            Self::Ranges(ranges) => ranges.0,
        };
        let ends = |span: Span| {
            [(span.min, 1.0), (span.max, -1.0)]
                .into_iter()
                .filter(|end| end.0.is_finite())
        };
        let positive = Span {
            min: m.min.max(0.0),
            max: m.max.min(GREATEST_M),
        };
        let negative = Span {
            min: m.min.max(-GREATEST_M),
            max: m.max.min(0.0),
        };
        [
            (positive, 1.0, positive.max > 0.0),
            (negative, -1.0, negative.min < 0.0),
        ]
        .into_iter()
        .filter(|&(_, _, allowed)| allowed)
        .map(|(m, side, _)| {
            let m = ends(m)
                .filter(|end| end.0 != 0.0)
                .map(|(m, sign)| Inequality::curvature(m, sign));
            let h = ends(h).map(|(h, sign)| {
                Inequality::new("H", h, sign * side, [0.0, 1.0, 2.0 * h, 0.0, 0.0], 0.0)
            });
            let n0 = ends(n0)
                .map(|(n0, sign)| Inequality::new("N0", n0, sign, [0.0, 0.0, 0.0, -1.0, 0.0], n0));
            let l = ends(l)
                .map(|(l, sign)| Inequality::new("L", l, sign, [0.0, 0.0, 0.0, 0.0, 1.0], l));
            m.chain(h).chain(n0).chain(l).collect()
        })
        .collect()
    }
}

impl FromStr for Bounds {
    type Err = ModelError;

    fn from_str(text: &str) -> Result<Self, ModelError> {
        match text.trim().to_lowercase().as_str() {
            "physical" => return Ok(Self::Physical),
            "none" => return Ok(Self::None),
            _ => {}
        }
        let mut ranges = [FREE; 4];
        for part in text.split(',') {
            let refuse = |problem| ModelError::Bounds {
                given: part.trim().to_owned(),
                problem,
            };
            let (name, range) = part
                .split_once('=')
                .ok_or_else(|| refuse("it has no `=`"))?;
            let index = RANGE_NAMES
                .iter()
                .position(|known| known.eq_ignore_ascii_case(name.trim()));
            let index = index.ok_or_else(|| refuse("only H, M, N0 and L can be bounded"))?;
            let end = |text: &str, open: f64| match text.trim().replace('−', "-").as_str() {
                "" => Ok(open),
                number => number
                    .parse()
                    .ok()
                    .filter(|&end: &f64| end.abs() <= GREATEST_M || end == open)
                    .ok_or_else(|| refuse("an end is not a number within a million of zero")),
            };
            let (min, max) = range.split_once(':').unwrap_or((range, range));
            let span = Span {
                min: end(min, FREE.min)?,
                max: end(max, FREE.max)?,
            };
            if span.min > span.max {
                return Err(refuse("the lower end is above the upper"));
            } else if ranges[index] != FREE {
                return Err(refuse("that constant is bounded twice"));
            } else if RANGE_NAMES[index] == "M" && span.min == 0.0 && span.max == 0.0 {
                return Err(refuse("M cannot be zero"));
            }
            ranges[index] = span;
        }
        Ok(if ranges == [FREE; 4] {
            Self::None
        } else {
            Self::Ranges(ConstantRanges(ranges))
        })
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Physical => formatter.write_str("physical"),
            Self::None => formatter.write_str("none"),
            Self::Ranges(ConstantRanges(ranges)) => {
                let end = |end: f64| {
                    if end.is_finite() {
                        end.to_string()
                    } else {
                        String::new()
                    }
                };
                let given = RANGE_NAMES
                    .iter()
                    .zip(ranges)
                    .filter(|(_, span)| **span != FREE);
                let parts: Vec<_> = given
                    .map(|(name, span)| format!("{name}={}:{}", end(span.min), end(span.max)))
                    .collect();
                formatter.write_str(&parts.join(","))
            }
        }
    }
}

impl Serialize for Bounds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_read_back_as_written() {
        for text in [
            "physical",
            "none",
            "H=-5:-2,M=0.2:9.9999,N0=-0.2:0,L=0.1:0.6",
            "M=0:,L=:0.5",
        ] {
            assert_eq!(text.parse::<Bounds>().unwrap().to_string(), text);
        }
        assert_eq!(" l = 0 ".parse::<Bounds>().unwrap().to_string(), "L=0:0");
    }

    #[test]
    fn malformed_bounds_are_refused() {
        for text in [
            "",
            "K=1:2",
            "H=2:1",
            "H=a:b",
            "M=0",
            "H=1:2,H=3:4",
            "M=nan:1",
            "M=inf:",
            "physcal",
        ] {
            assert!(text.parse::<Bounds>().is_err(), "{text}");
        }
    }
}
