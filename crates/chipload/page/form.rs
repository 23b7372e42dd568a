//! The form's fields, and the keys of a job that they stand for.

use std::collections::BTreeMap;
use std::path::Path;

use chipload_io::Parameter::{self, *};
use chipload_io::{Dimension, Job, Stock, UnitSystem, plain_text};
use chipload_physics::{Grade, Material};
use chipload_study::Mode;
use serde::{Deserialize, Serialize};
use toml_edit::{Array, DocumentMut, InlineTable, Item, TableLike, Value};

use super::{Refusal, Result};
use crate::Style;
use crate::text::page::significant;

const NUMBERS: [Parameter; 6] = [Diameter, Teeth, CornerRadius, Stickout, Ap, Ae];
/// The other fields: the name, the section, the key, and the dimension of a number.
const OTHERS: [(&str, &str, &str, Option<Dimension>); 12] = [
    ("material", "", "material", None),
    ("hardness", "", "hardness", None),
    ("grade", "", "grade", None),
    ("shape", "tool", "shape", None),
    ("kind", "tool", "kind", None),
    ("coolant", "cut", "coolant", None),
    ("machine", "machine", "file", None),
    (
        "rpm_max",
        "machine",
        "rpm_max",
        Some(Dimension::SpindleSpeed),
    ),
    ("power_max", "machine", "power_max", Some(Dimension::Power)),
    ("life", "limits", "life_min", Some(Dimension::Time)),
    ("stock_min", "stock", "min", Some(Dimension::Length)),
    ("stock_max", "stock", "max", Some(Dimension::Length)),
];

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Units {
    Metric,
    Inch,
}

/// A job, and what the user has typed over it.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Form {
    job: String,
    units: Units,
    fields: BTreeMap<String, String>,
}

/// The job that the page may run: one that names no file.
pub(super) fn parsed(document: &DocumentMut) -> Result<Job> {
    let job = Job::parse(&document.to_string(), Path::new(""))?;
    let cards: Vec<_> = job
        .material
        .iter()
        .chain(&job.grades)
        .map(|name| job.resolve(name))
        .collect();
    if let Some(file) = job
        .input_files()
        .iter()
        .find(|file| !file.as_os_str().is_empty() && !cards.contains(file))
    {
        return Err(chipload_io::Error::Sealed { path: file.clone() }.into());
    }
    let unknown = job
        .material
        .iter()
        .find(|name| Material::built_in(name).is_none())
        .or(job
            .grades
            .iter()
            .find(|name| Grade::built_in(name).is_none()));
    unknown.map_or(Ok(()), |name| {
        Err(Refusal(format!(
            "`{name}` is no built-in card, and the page reads no files"
        )))
    })?;
    Ok(job)
}

/// The section with this name, made if it is missing; the top of the job for an empty name.
fn section<'a>(document: &'a mut DocumentMut, name: &str) -> Option<&'a mut dyn TableLike> {
    if name.is_empty() {
        Some(document.as_table_mut())
    } else {
        document
            .entry(name)
            .or_insert(toml_edit::table())
            .as_table_like_mut()
    }
}

/// Sets or removes a key in any of its spellings. A remark beside the old value stays.
pub(super) fn set(document: &mut DocumentMut, name: &str, key: &str, value: Option<Value>) {
    let Some(table) = (value.is_some() || name.is_empty() || document.contains_key(name))
        .then(|| section(document, name))
        .flatten()
    else {
        return;
    };
    let is_same = |other: &str| {
        other.strip_suffix('s') == Some(key)
            || Parameter::named(key).is_some_and(|own| {
                [
                    Some(own),
                    own.alternative(),
                    Some(TensileStrength).filter(|_| own == Hardness),
                ]
                .into_iter()
                .flatten()
                .any(|own| Parameter::named(other) == Some(own))
            })
    };
    let others: Vec<String> = table
        .iter()
        .map(|entry| entry.0.to_owned())
        .filter(|other| other != key && is_same(other))
        .collect();
    others.iter().for_each(|other| _ = table.remove(other));
    match (value, table.get_mut(key)) {
        (Some(value), Some(Item::Value(old))) => {
            let decor = old.decor().clone();
            *old = value;
            *old.decor_mut() = decor;
        }
        (Some(value), _) => _ = table.insert(key, Item::Value(value)),
        (None, _) => _ = table.remove(key),
    }
    if table.is_empty() {
        document.remove(name);
    }
}

/// What the form shows of a job, in these units.
fn fields_of(document: &DocumentMut, units: UnitSystem) -> Result<BTreeMap<String, String>> {
    let job = Job::parse(&document.to_string(), Path::new(""))?;
    let number =
        |value: f64, dimension: Dimension| significant(dimension.display(value, units).0, 6);
    let numbers = NUMBERS.into_iter().map(|parameter| {
        let share = job
            .parameters
            .share(parameter)
            .map(|share| format!("{}D", significant(share, 6)));
        (
            parameter.key().to_owned(),
            share.or(job
                .get(parameter)
                .map(|value| number(value, parameter.dimension()))),
        )
    });
    let corner = |index: usize| match &job.stock {
        Some(Stock::Box(corners)) => Some(
            corners[index]
                .map(|mm| number(mm, Dimension::Length))
                .join("; "),
        ),
        _ => None,
    };
    let written = |key: &str| document.get(key).and_then(Item::as_str).map(str::to_owned);
    let drives = job.machine.drives;
    let others = [
        job.material.as_ref().map(|name| {
            Material::built_in(name).map_or(name.clone(), |card| card.name().to_owned())
        }),
        written("hardness").or(written("tensile_strength")),
        job.grades
            .first()
            .map(|name| Grade::built_in(name).map_or(name.clone(), |card| card.name().to_owned())),
        job.tool.shape.map(|word| word.to_string()),
        job.tool.kind.map(|word| word.to_string()),
        job.cut.coolant.map(|word| word.to_string()),
        job.machine.class.map(|word| word.to_string()).or(job
            .machine
            .file
            .as_ref()
            .map(|file| file.display().to_string())),
        drives
            .rpm_max
            .map(|rpm| number(rpm, Dimension::SpindleSpeed)),
        drives.power_max_kw.map(|kw| number(kw, Dimension::Power)),
        job.limits.life_min.map(|min| number(min, Dimension::Time)),
        corner(0),
        corner(1),
    ];
    Ok(numbers
        .chain(OTHERS.iter().map(|field| field.0.to_owned()).zip(others))
        .map(|(name, text)| (name, text.unwrap_or_default()))
        .collect())
}

/// The diameter and the stick-out, to a tenth of a millimetre. Modes hold for no others.
fn tapped_sizes_mm(document: &DocumentMut) -> Result<[Option<f64>; 2]> {
    let job = Job::parse(&document.to_string(), Path::new(""))?;
    Ok([Parameter::Diameter, Parameter::Stickout]
        .map(|size| job.get(size).map(|mm| (10.0 * mm).round() / 10.0)))
}

fn read(text: &str) -> Result<DocumentMut> {
    Job::parse(text, Path::new("the job"))?;
    plain_text(text)
        .parse()
        .map_err(|error: toml_edit::TomlError| Refusal(error.to_string()))
}

impl Form {
    /// The form for a job, in its own units unless others are given. The strategy and the point stay those of `earlier`.
    pub(super) fn of_job(text: &str, units: Option<Units>, earlier: Option<&Self>) -> Result<Self> {
        let own = if Job::parse(text, Path::new("the job"))?.units() == UnitSystem::Inch {
            Units::Inch
        } else {
            Units::Metric
        };
        let mut form = Self {
            job: text.to_owned(),
            units: units.unwrap_or(own),
            fields: BTreeMap::new(),
        };
        form.fields = fields_of(&read(text)?, form.style().units)?;
        form.fields.extend(
            earlier.map(|earlier| ("strategy".to_owned(), earlier.field("strategy").to_owned())),
        );
        Ok(form)
    }

    pub(super) fn style(&self) -> Style {
        Style {
            units: if matches!(self.units, Units::Inch) {
                UnitSystem::Inch
            } else {
                UnitSystem::Metric
            },
            ..Style::default()
        }
    }

    pub(super) fn field(&self, name: &str) -> &str {
        self.fields.get(name).map_or("", |text| text.trim())
    }

    /// A bare number gets the form's unit, so that the job's own units do not matter.
    pub(super) fn with_unit(&self, text: &str, dimension: Dimension) -> Value {
        let is_bare = !text
            .trim()
            .ends_with(|last: char| last.is_alphabetic() || "%\"″".contains(last));
        match (text.trim().parse::<i64>(), dimension) {
            (Ok(count), Dimension::Number) => count.into(),
            _ if is_bare => format!(
                "{} {}",
                text.trim(),
                dimension.unit_in(self.style().units).symbol()
            )
            .trim()
            .into(),
            _ => text.trim().into(),
        }
    }

    /// The job with the fields that were changed laid in. All else stays as it was written.
    pub(super) fn document(&self) -> Result<DocumentMut> {
        let mut document = read(&self.job)?;
        let before = fields_of(&document, self.style().units)?;
        let numbers = NUMBERS.map(|parameter| {
            (
                parameter.key(),
                parameter.section(),
                parameter.key(),
                Some(parameter.dimension()),
            )
        });
        for (name, section, key, dimension) in OTHERS
            .into_iter()
            .chain(numbers)
            .filter(|field| self.field(field.0) != before[field.0])
        {
            let text = self.field(name);
            let value = match dimension {
                _ if text.is_empty() => None,
                Some(dimension) if section == "stock" => Some(
                    text.split(if text.contains(';') { ';' } else { ',' })
                        .map(|part| self.with_unit(part, dimension))
                        .collect::<Array>()
                        .into(),
                ),
                Some(dimension) => Some(self.with_unit(text, dimension)),
                None => Some(text.into()),
            };
            set(&mut document, section, key, value);
        }
        if document.contains_key("dynamics")
            && tapped_sizes_mm(&document)? != tapped_sizes_mm(&read(&self.job)?)?
        {
            return Err(Refusal("the tap test belongs to another diameter or stick-out: change that back, or press \"Forget the tap test\"".to_owned()));
        }
        Ok(document)
    }

    /// Changes the job under the fields.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut DocumentMut)) -> Result<()> {
        let mut document = read(&self.job)?;
        change(&mut document);
        self.job = document.to_string();
        read(&self.job).map(drop)
    }

    /// Writes the modes into the job for one `axis`, or for both. A direction that has none gets them too.
    pub(super) fn set_modes(&mut self, axis: Option<&str>, modes: &[Mode]) -> Result<()> {
        let entry = |mode: &Mode| {
            let texts = [
                ("frequency", mode.frequency_hz, " Hz"),
                ("damping", 100.0 * mode.damping, "%"),
                ("stiffness", 1e-6 * mode.stiffness_n_m, " N/µm"),
            ];
            texts
                .into_iter()
                .map(|(key, value, unit)| (key, significant(value, 5) + unit))
                .collect::<InlineTable>()
        };
        self.job = self.document()?.to_string();
        self.edit(|job| {
            for key in ["x", "y"] {
                if axis.is_none_or(|axis| axis == key)
                    || job
                        .get("dynamics")
                        .and_then(|section| section.get(key))
                        .is_none()
                {
                    set(
                        job,
                        "dynamics",
                        key,
                        Some(modes.iter().map(entry).collect::<Array>().into()),
                    );
                }
            }
        })
    }
}
