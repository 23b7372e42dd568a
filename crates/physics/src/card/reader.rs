//! Reads a card's values, with their units, and says where one is wrong.

use std::ops::{Range, RangeInclusive};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Identity;
use crate::lanes::Lanes;
use crate::zone::AMBIENT_C;

const FORMAT: f64 = 1.0;

/// c₀ + c₁·T + c₂·T² + c₃·T³, with T in °C.
pub(super) type Law = [f64; 4];

/// The units that a value may carry, with their size in the first, which is the default.
pub(super) type Units = &'static [(&'static str, f64)];

pub(super) const STRESS: Units = &[
    ("MPa", 1.0),
    ("N/mm2", 1.0),
    ("GPa", 1e3),
    ("ksi", 6.894_757),
    ("kgf/mm2", 9.806_65),
];
pub(super) const DENSITY: Units = &[("kg/m3", 1.0), ("g/cm3", 1e3), ("lb/in3", 27_679.9)];
pub(super) const CONDUCTIVITY: Units = &[("W/(m K)", 1.0)];
pub(super) const SPECIFIC_HEAT: Units = &[("J/(kg K)", 1.0), ("kJ/(kg K)", 1e3), ("J/(g K)", 1e3)];
pub(super) const CELSIUS: Units = &[("degC", 1.0), ("°C", 1.0), ("C", 1.0)];
pub(super) const KELVIN: Units = &[("K", 1.0)];
pub(super) const ANGLE: Units = &[("deg", 1.0), ("°", 1.0)];
pub(super) const SPEED: Units = &[("m/min", 1.0), ("sfm", 0.3048), ("m/s", 60.0)];
pub(super) const LENGTH: Units = &[("mm", 1.0), ("um", 1e-3), ("µm", 1e-3), ("in", 25.4)];
pub(super) const WEAR_RATE: Units = &[("mm/min", 1.0)];
pub(super) const RATIO: Units = &[("1", 1.0)];

/// Why a card was refused, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct CardError {
    /// What is wrong.
    pub problem: CardProblem,
    /// The bytes of the card's text that are at fault.
    pub span: Range<usize>,
}

/// What can be wrong with a card.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum CardProblem {
    #[error("{message}")]
    Syntax { message: String },
    #[error("this card has format {found}, which is newer than this program's format {FORMAT}")]
    NewerFormat { found: f64 },
    #[error("this card is of kind `{found}`, where a {expected} card is needed")]
    WrongKind {
        found: String,
        expected: &'static str,
    },
    #[error("unknown key `{key}`")]
    UnknownKey {
        key: String,
        known: &'static [&'static str],
    },
    #[error("`{key}` is missing")]
    Missing { key: &'static str },
    #[error("`{key}` must be {expected}")]
    WrongShape {
        key: &'static str,
        expected: &'static str,
    },
    #[error("`{key}` cannot be in `{unit}`; use {known}")]
    UnknownUnit {
        key: &'static str,
        unit: String,
        known: String,
    },
    #[error("`{key}` comes to {value}, outside {} to {} {unit}", range.start(), range.end())]
    OutOfRange {
        key: &'static str,
        value: f64,
        range: RangeInclusive<f64>,
        unit: &'static str,
    },
}

fn refuse<T>(span: Range<usize>, problem: CardProblem) -> Result<T, CardError> {
    Err(CardError { problem, span })
}

/// A table of a card, whose keys are all known.
pub(super) struct Section<'a> {
    table: DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Section<'a> {
    /// The top level of a card of the given `kind`.
    pub(super) fn open(
        text: &'a str,
        kind: &'static str,
        known: &'static [&'static str],
    ) -> Result<(Self, Identity), CardError> {
        let table = DeTable::parse(text).map_err(|error| CardError {
            span: error.span().unwrap_or(0..0),
            problem: CardProblem::Syntax {
                message: error.message().to_owned(),
            },
        })?;
        let top = Self {
            table: table.into_inner(),
            span: 0..0,
        };
        if top.has("format") {
            let found = top.number("format", RATIO, 1.0..=f64::MAX)?;
            if found > FORMAT {
                return refuse(
                    top.get("format")?.span(),
                    CardProblem::NewerFormat { found },
                );
            }
        }
        if let Some(found) = top
            .optional_text("kind")?
            .filter(|found| !found.eq_ignore_ascii_case(kind))
        {
            return refuse(
                top.get("kind")?.span(),
                CardProblem::WrongKind {
                    found,
                    expected: kind,
                },
            );
        }
        let top = top.checked(known)?;
        let aliases = top.table.get("aliases").map_or(&[][..], items);
        let identity = Identity {
            name: text_of("name", top.get("name")?)?,
            aliases: aliases
                .iter()
                .map(|alias| text_of("aliases", alias))
                .collect::<Result<_, _>>()?,
            description: top.optional_text("description")?.unwrap_or_default(),
            caution: top.optional_text("caution")?,
            text: text.to_owned(),
        };
        Ok((top, identity))
    }

    fn checked(self, known: &'static [&'static str]) -> Result<Self, CardError> {
        match self
            .table
            .keys()
            .find(|key| !known.contains(&key.get_ref().as_ref()))
        {
            Some(key) => refuse(
                key.span(),
                CardProblem::UnknownKey {
                    key: key.get_ref().to_string(),
                    known,
                },
            ),
            None => Ok(self),
        }
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    fn get(&self, key: &'static str) -> Result<&Spanned<DeValue<'a>>, CardError> {
        self.table.get(key).map_or_else(
            || refuse(self.span.clone(), CardProblem::Missing { key }),
            Ok,
        )
    }

    fn optional_text(&self, key: &'static str) -> Result<Option<String>, CardError> {
        self.table
            .get(key)
            .map(|value| text_of(key, value))
            .transpose()
    }

    pub(super) fn section(
        &self,
        key: &'static str,
        known: &'static [&'static str],
    ) -> Result<Self, CardError> {
        let value = self.get(key)?;
        match value.get_ref().as_table() {
            Some(table) => Self {
                table: table.clone(),
                span: value.span(),
            }
            .checked(known),
            None => refuse(
                value.span(),
                CardProblem::WrongShape {
                    key,
                    expected: "a table",
                },
            ),
        }
    }

    /// The numbers of `key = 7800`, `key = "7.8 g/cm3"`, `key = [1, 2]` or
    /// `key = { value = …, unit = …, source = …, estimated = … }`, in the first of `units`.
    fn numbers(&self, key: &'static str, units: Units) -> Result<Vec<f64>, CardError> {
        let (mut value, mut unit) = (self.get(key)?.clone(), None);
        if value.get_ref().is_table() {
            let entry = self.section(key, &["value", "unit", "source", "estimated"])?;
            (value, unit) = (entry.get("value")?.clone(), entry.optional_text("unit")?);
        }
        items(&value)
            .iter()
            .map(|item| quantity(key, item, unit.as_deref(), units))
            .collect()
    }

    fn within(
        &self,
        key: &'static str,
        value: f64,
        units: Units,
        range: &RangeInclusive<f64>,
    ) -> Result<f64, CardError> {
        if range.contains(&value) {
            return Ok(value);
        }
        let unit = if units == RATIO { "" } else { units[0].0 };
        refuse(
            self.get(key)?.span(),
            CardProblem::OutOfRange {
                key,
                value,
                range: range.clone(),
                unit,
            },
        )
    }

    fn wrong_shape<T>(&self, key: &'static str, expected: &'static str) -> Result<T, CardError> {
        refuse(
            self.get(key)?.span(),
            CardProblem::WrongShape { key, expected },
        )
    }

    pub(super) fn number(
        &self,
        key: &'static str,
        units: Units,
        range: RangeInclusive<f64>,
    ) -> Result<f64, CardError> {
        match self.numbers(key, units)?[..] {
            [value] => self.within(key, value, units, &range),
            _ => self.wrong_shape(key, "one number"),
        }
    }

    pub(super) fn range(
        &self,
        key: &'static str,
        units: Units,
    ) -> Result<RangeInclusive<f64>, CardError> {
        match self.numbers(key, units)?[..] {
            [low, high] if low <= high && (high - low).is_finite() => Ok(low..=high),
            _ => self.wrong_shape(key, "[low, high]"),
        }
    }

    /// A law whose values lie in `range` from ambient temperature up to `hottest_c`.
    pub(super) fn law(
        &self,
        key: &'static str,
        units: Units,
        range: RangeInclusive<f64>,
        hottest_c: f64,
    ) -> Result<Law, CardError> {
        let given = self.numbers(key, units)?;
        let mut law = Law::default();
        if !(1..=law.len()).contains(&given.len()) {
            return self.wrong_shape(
                key,
                "a number, or up to four coefficients of a polynomial in °C",
            );
        }
        law[..given.len()].copy_from_slice(&given);
        for step in 0..=100 {
            let temperature_c = AMBIENT_C + (hottest_c - AMBIENT_C) * f64::from(step) / 100.0;
            self.within(key, Lanes(temperature_c).polynomial(&law).0, units, &range)?;
        }
        Ok(law)
    }
}

/// The items of an array, or the value alone.
fn items<'v, 'a>(value: &'v Spanned<DeValue<'a>>) -> &'v [Spanned<DeValue<'a>>] {
    value
        .get_ref()
        .as_array()
        .map_or(std::slice::from_ref(value), |array| array)
}

fn text_of(key: &'static str, value: &Spanned<DeValue>) -> Result<String, CardError> {
    match value.get_ref().as_str().map(str::trim) {
        Some(text)
            if !text.chars().any(char::is_control) && (key != "name" || !text.is_empty()) =>
        {
            Ok(text.to_owned())
        }
        _ => refuse(
            value.span(),
            CardProblem::WrongShape {
                key,
                expected: "one line of text in quotes",
            },
        ),
    }
}

fn quantity(
    key: &'static str,
    item: &Spanned<DeValue>,
    unit: Option<&str>,
    units: Units,
) -> Result<f64, CardError> {
    let (number, unit) = match item.get_ref() {
        DeValue::Integer(integer) if integer.radix() == 10 => (integer.as_str(), unit),
        DeValue::Float(float) => (float.as_str(), unit),
        DeValue::String(text) => text
            .trim()
            .split_once(char::is_whitespace)
            .map_or((text.trim(), unit), |(n, u)| (n, Some(u))),
        _ => ("", unit),
    };
    let Some(number) = number
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
    else {
        return refuse(
            item.span(),
            CardProblem::WrongShape {
                key,
                expected: "a number, such as 7.8 or \"7.8 g/cm3\"",
            },
        );
    };
    let Some(unit) = unit else { return Ok(number) };
    match units
        .iter()
        .find(|(symbol, _)| unit_key(symbol) == unit_key(unit))
    {
        Some((_, size)) => Ok(number * size),
        None => {
            let known = units
                .iter()
                .map(|(symbol, _)| *symbol)
                .collect::<Vec<_>>()
                .join(", ");
            refuse(
                item.span(),
                CardProblem::UnknownUnit {
                    key,
                    unit: unit.to_owned(),
                    known,
                },
            )
        }
    }
}

/// Makes `W/(m K)`, `W/m/K` and `w/mk` alike, and `kg/m³` like `kg/m3`.
fn unit_key(symbol: &str) -> String {
    let plain = symbol
        .replace('²', "2")
        .replace('³', "3")
        .replace('μ', "µ")
        .to_lowercase();
    plain.chars().filter(|c| c.is_alphanumeric()).collect()
}
