//! Reading the tables of a job file key by key, so that every fault has a place.
//!
//! A section is a struct and one function that asks for each of its keys. Whatever was not asked
//! for is an unknown key, and gets the nearest of those that were as a suggestion.

use std::cell::Cell;
use std::path::PathBuf;
use std::str::FromStr;

use chipload_core::document::Value;

use super::error::{JobProblem, Source};
use super::{Bounds, Parameter, ValueError};
use crate::units::excerpt;
use crate::{DecimalMark, Dimension, Error, Result, UnitError, UnitSystem, did_you_mean};

/// The diameter that a range such as ["5%", "40%"] is a share of.
pub(crate) struct RangeDiameter {
    pub(crate) mm: Option<f64>,
    pub(crate) is_used: Cell<bool>,
}

/// One value in a job file.
#[derive(Clone, Debug)]
pub(crate) struct Entry<'a> {
    source: &'a Source,
    value: Value<'a>,
}

impl<'a> Entry<'a> {
    pub(crate) fn error(&self, problem: JobProblem) -> Error {
        self.source.error(self.value.span.clone(), problem)
    }

    /// The error that this value is not what was `expected`, such as "a list of two numbers".
    pub(crate) fn expected(&self, expected: &'static str) -> Error {
        let key = self.value.key.to_owned();
        let found = excerpt(
            self.source
                .text
                .get(self.value.span.clone())
                .unwrap_or_default(),
        );
        self.error(JobProblem::Expected {
            key,
            expected,
            found,
        })
    }

    /// The error that this key and `other` exclude each other.
    pub(crate) fn conflict(&self, other: &str) -> Error {
        let (first, second) = (other.to_owned(), self.value.key.to_owned());
        let problem = JobProblem::Conflict { first, second };
        self.source.error(self.value.key_span.clone(), problem)
    }

    pub(crate) fn invalid(&self, error: ValueError) -> Error {
        let key = self.value.key.to_owned();
        self.error(JobProblem::Value { key, error })
    }

    /// Where it starts in the file.
    pub(crate) fn position(&self) -> usize {
        self.value.key_span.start
    }

    /// The first text in quotes: this value, or the start of a list or a range.
    fn first_text(&self) -> &str {
        let items = self.value.entries().unwrap_or_else(|| self.value.items());
        items.iter().find_map(Value::quoted).unwrap_or_default()
    }

    /// The text in quotes, if it is a JSON document.
    pub(crate) fn document(&self) -> Option<&str> {
        self.value.quoted().filter(|text| {
            text.trim_start()
                .strip_prefix('{')
                .is_some_and(|rest| rest.trim_start().starts_with('"'))
        })
    }

    pub(crate) fn is_quoted(&self) -> bool {
        self.value.quoted().is_some()
    }

    /// Whether it is a table with this key.
    pub(crate) fn has_key(&self, key: &str) -> bool {
        self.value
            .entries()
            .is_some_and(|entries| entries.iter().any(|entry| entry.has_key(key)))
    }

    /// The units of the file's bare numbers.
    pub(crate) fn units(&self) -> UnitSystem {
        self.source.units
    }

    pub(crate) fn is_table(&self) -> bool {
        self.value.entries().is_some()
    }

    /// A number, or a text with a unit, in the metric unit of `dimension`. A bare number is in the file's units.
    pub(crate) fn number(&self, dimension: Dimension, bounds: Bounds) -> Result<f64> {
        let invalid = |error: UnitError| self.invalid(error.into());
        let (number, unit) = match self.value.quoted() {
            Some(text) => dimension
                .split(text, DecimalMark::Unknown)
                .map_err(invalid)?,
            None => (
                self.value
                    .plain_number()
                    .ok_or_else(|| self.expected("a number"))?,
                None,
            ),
        };
        // A key such as ap_mm names its unit.
        let names_unit = Parameter::named(self.value.key)
            .is_some_and(|parameter| parameter.column() == self.value.key);
        let units = if names_unit {
            UnitSystem::Metric
        } else {
            self.source.units
        };
        let value = match unit {
            Some(unit) => unit.to_metric(number),
            None if names_unit => number,
            None => dimension.unit_in(units).to_metric(
                dimension
                    .bare(number, &number.to_string())
                    .map_err(invalid)?,
            ),
        };
        bounds
            .check(value, dimension)
            .map_err(|error| self.invalid(error))
    }

    /// The share of the diameter that this value of `parameter` states, if it is one.
    pub(crate) fn share_of_diameter(&self, parameter: Parameter) -> Result<Option<f64>> {
        let share = self
            .value
            .quoted()
            .and_then(|text| parameter.share_in(text, DecimalMark::Unknown));
        share.transpose().map_err(|error| self.invalid(error))
    }

    /// Gives `parameter` this value, which may be a share of the diameter.
    pub(crate) fn set_in(
        &self,
        parameter: Parameter,
        parameters: &mut super::Parameters,
    ) -> Result<()> {
        match self.share_of_diameter(parameter)? {
            Some(share) => parameters.set_share(parameter, share),
            None => parameters.set(
                parameter,
                self.number(parameter.dimension(), parameter.bounds())?,
            ),
        }
        Ok(())
    }

    pub(crate) fn flag(&self) -> Result<bool> {
        self.value
            .boolean()
            .ok_or_else(|| self.expected("true or false"))
    }

    /// A value of `parameter` in a range, where a share is of the job's own diameter.
    pub(crate) fn in_range(&self, parameter: Parameter, diameter: &RangeDiameter) -> Result<f64> {
        let Some(share) = self.share_of_diameter(parameter)? else {
            return self.number(parameter.dimension(), parameter.bounds());
        };
        diameter.is_used.set(true);
        Ok(share
            * diameter
                .mm
                .ok_or_else(|| self.expected("a length, as [tool] gives no diameter"))?)
    }

    /// A limit above zero. The word "none" switches it off, and gives infinity.
    pub(crate) fn limit(&self, dimension: Dimension) -> Result<f64> {
        if self
            .value
            .quoted()
            .is_some_and(|text| text.trim().eq_ignore_ascii_case("none"))
        {
            return Ok(f64::INFINITY);
        }
        if self.value.plain_number() == Some(0.0) {
            return Err(self.error(JobProblem::ZeroLimit {
                key: self.value.key.to_owned(),
            }));
        }
        self.number(dimension, Bounds::POSITIVE)
    }

    /// A whole number from `low` to `high`.
    pub(crate) fn count(&self, low: u64, high: u64) -> Result<u64> {
        let bounds = Bounds::whole(low as f64, high as f64);
        Ok(self.number(Dimension::Number, bounds)? as u64)
    }

    /// `[low, high]`.
    pub(crate) fn range(&self, read: impl FnMut(&Self) -> Result<f64>) -> Result<[f64; 2]> {
        match self.each(read)?[..] {
            [low, high] if low <= high => Ok([low, high]),
            _ => Err(self.expected("two numbers, the lower first, as in [40, 140]")),
        }
    }

    /// Text on one line. A whole number will do, as in `material = 304`.
    pub(crate) fn text(&self) -> Result<String> {
        let text = self.value.line().filter(|text| !text.is_empty());
        text.map(str::to_owned)
            .ok_or_else(|| self.expected("one line of text in quotes"))
    }

    /// A path relative to the job file.
    pub(crate) fn path(&self) -> Result<PathBuf> {
        let written = self
            .source
            .text
            .get(self.value.span.clone())
            .unwrap_or_default();
        if written.contains('\\') && self.text().is_err() {
            return Err(self
                .source
                .error(self.value.span.clone(), JobProblem::Backslash));
        }
        Ok(self.source.resolve(self.text()?))
    }

    /// One of the words of an enum declared with `choices!`.
    pub(crate) fn choice<T: FromStr<Err = ValueError>>(&self) -> Result<T> {
        self.text()?.parse().map_err(|error| self.invalid(error))
    }

    /// Reads each item of a list that is not empty. A single value is a list of one.
    pub(crate) fn each<T>(&self, mut read: impl FnMut(&Self) -> Result<T>) -> Result<Vec<T>> {
        let items = self.value.items();
        if items.is_empty() {
            return Err(self.expected("a list of at least one value"));
        }
        let entries = items.into_iter().map(|value| Self { value, ..*self });
        entries.map(|entry| read(&entry)).collect()
    }

    /// Reads a table through `read`, then refuses the keys that it did not ask for.
    pub(crate) fn section<T>(&self, read: impl FnOnce(&mut Section<'a>) -> Result<T>) -> Result<T> {
        let table = self.value.entries();
        let table = table.ok_or_else(|| self.expected("a section of keys"))?;
        Section::read(self.source, table, Some(self.clone()), read)
    }
}

/// A table of a job file, and the keys that have been asked of it.
pub(crate) struct Section<'a> {
    source: &'a Source,
    /// The table as an entry of its parent; none for the whole file.
    header: Option<Entry<'a>>,
    unread: Vec<Entry<'a>>,
    asked: Vec<&'static str>,
}

impl<'a> Section<'a> {
    pub(super) fn read<T>(
        source: &'a Source,
        table: Vec<Value<'a>>,
        header: Option<Entry<'a>>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let unread = table
            .into_iter()
            .map(|value| Entry { source, value })
            .collect();
        let mut section = Self {
            source,
            header,
            unread,
            asked: Vec::new(),
        };
        let contents = read(&mut section)?;
        section.refuse_unread()?;
        Ok(contents)
    }

    fn place(&self) -> String {
        match &self.header {
            Some(header) => format!("in [{}]", header.value.key),
            None => "at the top of the job".to_owned(),
        }
    }

    fn refuse_unread(&self) -> Result<()> {
        let Some(entry) = self.unread.first() else {
            return Ok(());
        };
        let advice = match Parameter::named(entry.value.key) {
            Some(parameter) if crate::nearest_name(entry.value.key, &self.asked).is_none() => {
                format!(
                    "`{}` belongs under [{}]",
                    entry.value.key,
                    parameter.section()
                )
            }
            _ if self.header.is_some() && super::TOP_KEYS.contains(&entry.value.key) => {
                format!(
                    "move `{}` to the top of the job, above the first [section]",
                    entry.value.key
                )
            }
            _ => did_you_mean(entry.value.key, &self.asked),
        };
        let (key, place) = (excerpt(entry.value.key), self.place());
        let problem = JobProblem::UnknownKey { key, place, advice };
        Err(self.source.error(entry.value.key_span.clone(), problem))
    }

    /// The value under any of `keys`, of which the first is the proper one.
    pub(crate) fn entry(&mut self, keys: &[&'static str]) -> Result<Option<Entry<'a>>> {
        self.asked.push(keys[0]);
        let spelt = |entry: &mut Entry| keys.iter().any(|key| entry.value.has_key(key));
        let mut found = self.unread.extract_if(.., spelt);
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(second.conflict(first.value.key)),
            (first, _) => Ok(first),
        }
    }

    /// The value of `key` as `read` takes it, if the key is there.
    pub(crate) fn get<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&Entry<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.entry(&[key])?.as_ref().map(read).transpose()
    }

    /// The number under `key`, if the key is there.
    pub(crate) fn number(
        &mut self,
        key: &'static str,
        dimension: Dimension,
        bounds: Bounds,
    ) -> Result<Option<f64>> {
        self.get(key, |entry| entry.number(dimension, bounds))
    }

    /// The [limit](Entry::limit) under `key`, if the key is there.
    pub(crate) fn limit(&mut self, key: &'static str, dimension: Dimension) -> Result<Option<f64>> {
        self.get(key, |entry| entry.limit(dimension))
    }

    /// The section under `key`, or its default if there is none.
    pub(crate) fn section<T: Default>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Ok(self
            .get(key, |entry| entry.section(read))?
            .unwrap_or_default())
    }

    /// The entries of those of `parameters` that are here, in the order written.
    pub(crate) fn parameters(
        &mut self,
        parameters: impl IntoIterator<Item = Parameter>,
    ) -> Result<Vec<(Parameter, Entry<'a>)>> {
        let mut found: Vec<(Parameter, Entry)> = Vec::new();
        for parameter in parameters {
            let keys = [parameter.keys(), &[parameter.column()]].concat();
            let Some(entry) = self.entry(&keys)? else {
                continue;
            };
            let parameter = parameter.meant_by(entry.first_text());
            let is_alternative = |(other, _): &&(_, _)| {
                *other == parameter || Some(*other) == parameter.alternative()
            };
            if let Some((_, other)) = found.iter().find(is_alternative) {
                return Err(entry.conflict(other.value.key));
            }
            found.push((parameter, entry));
        }
        found.sort_by_key(|(_, entry)| entry.position());
        Ok(found)
    }

    /// The `value` of a key that must be there. Call it once every key has been asked for, so that
    /// a misspelt key is reported as that.
    pub(crate) fn require<T>(&self, key: &'static str, value: Option<T>) -> Result<T> {
        self.refuse_unread()?;
        value.ok_or_else(|| {
            let span = self
                .header
                .as_ref()
                .map_or(0..0, |header| header.value.key_span.clone());
            let place = self.place();
            self.source.error(span, JobProblem::Missing { key, place })
        })
    }
}
