//! The values of a TOML document, each with its place in the text. Jobs and cards are both read
//! through this, and each words its own errors.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A parsed document.
pub struct Document<'a>(DeTable<'a>);

impl<'a> Document<'a> {
    /// Fails with the place of the fault and the parser's message.
    pub fn parse(text: &'a str) -> Result<Self, (Range<usize>, String)> {
        match DeTable::parse(text) {
            Ok(table) => Ok(Self(table.into_inner())),
            Err(error) => Err((error.span().unwrap_or(0..0), error.message().to_owned())),
        }
    }

    /// The entries at the top, in the order written.
    pub fn entries(&'a self) -> Vec<Value<'a>> {
        entries_of(&self.0)
    }
}

/// One value, with the key that it stands under.
#[derive(Clone, Debug)]
pub struct Value<'a> {
    pub key: &'a str,
    pub key_span: Range<usize>,
    pub span: Range<usize>,
    value: &'a DeValue<'a>,
}

fn entries_of<'a>(table: &'a DeTable<'a>) -> Vec<Value<'a>> {
    let entries = table.iter().map(|(key, value)| Value {
        key: key.get_ref(),
        key_span: key.span(),
        span: value.span(),
        value: value.get_ref(),
    });
    let mut entries: Vec<_> = entries.collect();
    entries.sort_by_key(|entry| entry.key_span.start);
    entries
}

impl<'a> Value<'a> {
    /// Whether it stands under `key`. Case matters only in keys of one letter: `t` is a depth,
    /// and `T` a life.
    pub fn has_key(&self, key: &str) -> bool {
        self.key == key || key.len() > 1 && self.key.eq_ignore_ascii_case(key)
    }

    /// A finite number that has no quotes.
    pub fn plain_number(&self) -> Option<f64> {
        let number = match self.value {
            DeValue::Integer(whole) => {
                i128::from_str_radix(whole.as_str(), whole.radix()).ok()? as f64
            }
            DeValue::Float(real) => real.as_str().parse().ok()?,
            _ => return None,
        };
        number.is_finite().then_some(number)
    }

    /// `true` or `false`.
    pub fn boolean(&self) -> Option<bool> {
        self.value.as_bool()
    }

    /// The text between quotes, as written.
    pub fn quoted(&self) -> Option<&'a str> {
        self.value.as_str()
    }

    /// Text on one line, which may be empty. A whole number will do, as in `material = 304`.
    pub fn line(&self) -> Option<&'a str> {
        let text = match self.value {
            DeValue::Integer(whole) if whole.radix() == 10 => whole.as_str(),
            _ => self.quoted()?.trim(),
        };
        (!text.contains(char::is_control)).then_some(text)
    }

    /// The items of a list. A single value is a list of one.
    pub fn items(&self) -> Vec<Self> {
        let item = |item: &'a Spanned<DeValue<'a>>| Self {
            value: item.get_ref(),
            span: item.span(),
            ..self.clone()
        };
        match self.value.as_array() {
            Some(items) => items.iter().map(item).collect(),
            None => vec![self.clone()],
        }
    }

    /// The entries of a table, in the order written.
    pub fn entries(&self) -> Option<Vec<Self>> {
        self.value.as_table().map(entries_of)
    }
}
