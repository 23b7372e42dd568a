//! From the text of a job or a machine file to its top section.

use std::path::Path;

use chipload_core::document::Document;

use super::choices::choose;
use super::error::{JobProblem, Source};
use super::plain_text;
use super::section::Section;
use crate::{Result, UnitSystem};

const UNITS: [(UnitSystem, &[&str]); 2] = [
    (UnitSystem::Metric, &["metric", "mm"]),
    (UnitSystem::Inch, &["inch", "in", "inches", "imperial"]),
];

impl Source {
    /// Gives `read` the top section of `text`, with its `units` already in force.
    pub(super) fn read<T>(
        text: &str,
        path: &Path,
        read: impl FnOnce(&mut Section, &Self) -> Result<T>,
    ) -> Result<T> {
        let text = plain_text(text);
        let mut source = Self {
            path: path.to_owned(),
            text: text.clone(),
            units: UnitSystem::Metric,
        };
        let document = Document::parse(&text).map_err(|(span, message)| {
            let line = text
                .lines()
                .nth(source.line_of(span.start) - 1)
                .unwrap_or_default();
            let has_backslash = line
                .split('"')
                .nth(1)
                .is_some_and(|quoted| quoted.contains('\\'));
            source.error(
                span,
                if has_backslash {
                    JobProblem::Backslash
                } else {
                    JobProblem::Syntax {
                        reason: crate::units::excerpt(&message),
                    }
                },
            )
        })?;
        let stated = document
            .entries()
            .into_iter()
            .filter(|value| value.has_key("units"))
            .collect();
        let units = Section::read(&source, stated, None, |top| {
            top.get("units", |entry| {
                choose(&entry.text()?, &UNITS).map_err(|error| entry.invalid(error))
            })
        })?;
        source.units = units.unwrap_or_default();
        Section::read(&source, document.entries(), None, |top| {
            top.entry(&["units"])?;
            read(top, &source)
        })
    }
}
