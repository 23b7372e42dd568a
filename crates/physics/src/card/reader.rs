//! Reads a card's values, with their units, and says where one is wrong.

use std::ops::{Range, RangeInclusive};

use chipload_core::document::{Document, Value};
use chipload_core::number::split_number;
use chipload_core::units::{self, Unit, fold};

use super::{CardError, CardProblem, FORMAT, Identity};
use crate::lanes::Lanes;
use crate::zone::AMBIENT_C;

/// c₀ + c₁·T + c₂·T² + c₃·T³, with T in °C.
pub(super) type Law = [f64; 4];

/// The units that a value may carry. The first is the default.
pub(super) type Units = &'static [Unit];

fn refuse<T>(span: Range<usize>, problem: CardProblem) -> Result<T, CardError> {
    Err(CardError { problem, span })
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, CardError> {
    Document::parse(text).or_else(|(span, message)| refuse(span, CardProblem::Syntax { message }))
}

/// A table of a card, whose keys are all known.
pub(super) struct Section<'a> {
    entries: Vec<Value<'a>>,
    span: Range<usize>,
}

impl<'a> Section<'a> {
    /// The top level of a document.
    pub(super) fn whole(document: &'a Document<'a>) -> Self {
        Self {
            entries: document.entries(),
            span: 0..0,
        }
    }

    /// The top level of a card of the given `kind`. A card that states no format has format 1.
    /// `known` holds the keys of each format.
    pub(super) fn open(
        document: &'a Document<'a>,
        text: &str,
        kind: &'static str,
        known: [&'static [&'static str]; FORMAT as usize],
    ) -> Result<(Self, Identity), CardError> {
        let top = Self::whole(document);
        let format = top
            .optional("format", units::NUMBER, 1.0..=f64::MAX)?
            .unwrap_or(1.0);
        if format > f64::from(FORMAT) {
            return refuse(
                top.span_of("format")?,
                CardProblem::NewerFormat { found: format },
            );
        }
        if let Some(found) = top
            .optional_text("kind")?
            .filter(|found| !found.eq_ignore_ascii_case(kind))
        {
            return refuse(
                top.span_of("kind")?,
                CardProblem::WrongKind {
                    found,
                    expected: kind,
                },
            );
        }
        let top = top.checked(known[format as usize - 1])?;
        let aliases = top.find("aliases").map(Value::items).unwrap_or_default();
        let identity = Identity {
            format: format as u32,
            name: text_of("name", top.get("name")?)?,
            aliases: aliases
                .iter()
                .map(|alias| text_of("aliases", alias))
                .collect::<Result<_, _>>()?,
            description: top.optional_text("description")?.unwrap_or_default(),
            caution: top.optional_text("caution")?,
            is_reference: top.flag("reference")?,
            text: text.to_owned(),
        };
        Ok((top, identity))
    }

    fn checked(self, known: &'static [&'static str]) -> Result<Self, CardError> {
        match self
            .entries
            .iter()
            .find(|entry| !known.contains(&entry.key))
        {
            Some(entry) => refuse(
                entry.key_span.clone(),
                CardProblem::UnknownKey {
                    key: entry.key.to_owned(),
                    known,
                },
            ),
            None => Ok(self),
        }
    }

    fn find(&self, key: &str) -> Option<&Value<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    fn get(&self, key: &'static str) -> Result<&Value<'a>, CardError> {
        self.find(key).map_or_else(
            || refuse(self.span.clone(), CardProblem::Missing { key }),
            Ok,
        )
    }

    fn span_of(&self, key: &'static str) -> Result<Range<usize>, CardError> {
        Ok(self.get(key)?.span.clone())
    }

    fn optional_text(&self, key: &'static str) -> Result<Option<String>, CardError> {
        self.find(key).map(|value| text_of(key, value)).transpose()
    }

    fn flag(&self, key: &'static str) -> Result<bool, CardError> {
        self.find(key)
            .map_or(Some(false), Value::boolean)
            .map_or_else(|| self.wrong_shape(key, "true or false"), Ok)
    }

    /// The position in `words` of the word under `key`. `expected` lists them for the user.
    pub(super) fn word(
        &self,
        key: &'static str,
        words: &[&str],
        expected: &'static str,
    ) -> Result<usize, CardError> {
        let word = text_of(key, self.get(key)?)?;
        words
            .iter()
            .position(|known| known.eq_ignore_ascii_case(&word))
            .map_or_else(|| self.wrong_shape(key, expected), Ok)
    }

    /// A hardness on any scale, as HV. A bare number could be on any of them, and is refused.
    pub(super) fn hardness_hv(
        &self,
        key: &'static str,
        range: RangeInclusive<f64>,
    ) -> Result<f64, CardError> {
        if self.numbers(key, units::NUMBER).is_ok() {
            return self.wrong_shape(key, "a hardness with its scale, such as \"200 HB\"");
        }
        self.number(key, units::HARDNESS, range)
    }

    pub(super) fn section(
        &self,
        key: &'static str,
        known: &'static [&'static str],
    ) -> Result<Self, CardError> {
        match self.get(key)?.entries() {
            Some(entries) => Self {
                entries,
                span: self.span_of(key)?,
            }
            .checked(known),
            None => self.wrong_shape(key, "a table"),
        }
    }

    /// The numbers of `key = 7800`, `key = "7.8 g/cm3"`, `key = [1, 2]` or
    /// `key = { value = …, unit = …, source = …, estimated = … }`, in the first of `units`.
    fn numbers(&self, key: &'static str, units: Units) -> Result<Vec<f64>, CardError> {
        let (mut value, mut unit) = (self.get(key)?.clone(), None);
        if value.entries().is_some() {
            let entry = self.section(key, &["value", "unit", "source", "estimated"])?;
            (value, unit) = (entry.get("value")?.clone(), entry.optional_text("unit")?);
        }
        value
            .items()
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
        let (range, unit) = (range.clone(), units[0].symbol());
        refuse(
            self.span_of(key)?,
            CardProblem::OutOfRange {
                key,
                value,
                range,
                unit,
            },
        )
    }

    fn wrong_shape<T>(&self, key: &'static str, expected: &'static str) -> Result<T, CardError> {
        refuse(
            self.span_of(key)?,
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

    pub(super) fn optional(
        &self,
        key: &'static str,
        units: Units,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, CardError> {
        self.has(key)
            .then(|| self.number(key, units, range))
            .transpose()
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

fn text_of(key: &'static str, value: &Value) -> Result<String, CardError> {
    match value.line() {
        Some(text) if key != "name" || !text.is_empty() => Ok(text.to_owned()),
        _ => refuse(
            value.span.clone(),
            CardProblem::WrongShape {
                key,
                expected: "one line of text in quotes",
            },
        ),
    }
}

fn quantity(
    key: &'static str,
    item: &Value,
    unit: Option<&str>,
    units: Units,
) -> Result<f64, CardError> {
    let written = match item.quoted() {
        Some(text) => split_number(text, None).ok(),
        None => item.plain_number().map(|number| (number, "")),
    };
    let Some((number, own_unit)) = written else {
        let expected = "a number, such as 7.8 or \"7.8 g/cm3\"";
        return refuse(item.span.clone(), CardProblem::WrongShape { key, expected });
    };
    let Some(symbol) = Some(own_unit).filter(|own| !own.is_empty()).or(unit) else {
        return Ok(number);
    };
    // A card may put any sign between the letters of a unit, as in W/(m×K).
    let letters = |spelling: &str| spelling.replace(|sign: char| !sign.is_alphanumeric(), "");
    let wanted = letters(&fold(symbol));
    let is_meant = |unit: &&Unit| {
        unit.folded_spellings()
            .any(|spelling| letters(&spelling) == wanted)
    };
    match units.iter().find(is_meant) {
        Some(unit) => Ok(unit.to_metric(number)),
        None => {
            let symbols: Vec<_> = units.iter().map(|unit| unit.symbol()).collect();
            let (unit, known) = (symbol.to_owned(), symbols.join(", "));
            refuse(
                item.span.clone(),
                CardProblem::UnknownUnit { key, unit, known },
            )
        }
    }
}
