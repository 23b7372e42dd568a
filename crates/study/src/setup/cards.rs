//! Finds a card by name, or reads the user's own.

use std::path::Path;
use std::sync::Arc;

use chipload_io::{Input, Job, did_you_mean, plain_text};
use chipload_physics::{CardError, CardProblem, Grade, Material};
use miette::NamedSource;

use super::{SetupError, suggestion};
use crate::Result;

const LIMIT_BYTES: u64 = 1 << 20;

/// The built-in material called `name`, or else the card at `path`.
pub fn load_material(name: &str, path: &Path) -> Result<Material> {
    material_in(name, &Input::from_path(path))
}

/// The material that `job` calls `name`.
pub(super) fn material_of(job: &Job, name: &str) -> Result<Material> {
    material_in(name, &job.input(&job.resolve(name)))
}

fn material_in(name: &str, card: &Input) -> Result<Material> {
    let read = || {
        read_card(
            "material",
            name,
            card,
            Material::from_toml,
            suggestion::for_material,
        )
    };
    Material::built_in(name).map_or_else(read, Ok)
}

/// The built-in grade called `name`, or else the card at `path`.
pub fn load_grade(name: &str, path: &Path) -> Result<Grade> {
    grade_in(name, &Input::from_path(path))
}

/// The grade that `job` calls `name`.
pub(super) fn grade_of(job: &Job, name: &str) -> Result<Grade> {
    grade_in(name, &job.input(&job.resolve(name)))
}

fn grade_in(name: &str, card: &Input) -> Result<Grade> {
    let read = || read_card("grade", name, card, Grade::from_toml, suggestion::for_grade);
    Grade::built_in(name).map_or_else(read, Ok)
}

/// The name and text of the built-in card of either kind called `name`, or else of the card at
/// `path`, which is checked.
pub fn card_text(name: &str, path: &Path) -> Result<(String, String)> {
    let of_material = |card: Material| (card.name().to_owned(), card.text().to_owned());
    let of_grade = |card: Grade| (card.name().to_owned(), card.text().to_owned());
    let either = |text: &str| match Material::from_toml(text) {
        Err(CardError {
            problem: CardProblem::WrongKind { .. },
            ..
        }) => Grade::from_toml(text).map(of_grade),
        result => result.map(of_material),
    };
    let built_in = Material::built_in(name)
        .map(of_material)
        .or_else(|| Grade::built_in(name).map(of_grade));

    built_in.map_or_else(
        || {
            read_card(
                "material or grade",
                name,
                &Input::from_path(path),
                either,
                suggestion::for_either,
            )
        },
        Ok,
    )
}

fn read_card<Card>(
    kind: &'static str,
    name: &str,
    card: &Input,
    parse: impl Fn(&str) -> Result<Card, CardError>,
    advice: fn(&str) -> String,
) -> Result<Card> {
    let looks_like_path = name.contains(['/', '\\']) || name.to_lowercase().ends_with(".toml");
    if !looks_like_path && card.path().is_some_and(|path| !path.is_file()) {
        let help = advice(name);
        return Err(SetupError::UnknownCard {
            kind,
            name: name.to_owned(),
            help,
        }
        .into());
    }
    let (path, text) = (card.name(), plain_text(&card.text(LIMIT_BYTES)?));
    parse(&text).map_err(|error| {
        let help = match &error.problem {
            CardProblem::UnknownKey { key, known } => did_you_mean(key, *known),
            _ => "`chipload materials NAME` prints a card to start from".to_owned(),
        };
        SetupError::BadCard {
            path: path.to_owned(),
            line: text
                .bytes()
                .take(error.span.start)
                .filter(|&byte| byte == b'\n')
                .count()
                + 1,
            problem: Box::new(error.problem),
            text: Arc::new(NamedSource::new(path.display().to_string(), text.clone())),
            span: error.span.into(),
            help,
        }
        .into()
    })
}

/// The name of the built-in material that `name` stands for, under any of its aliases.
pub(crate) fn material_card(name: &str) -> Option<String> {
    Material::built_in(name).map(|card| card.name().to_owned())
}

/// The same for a grade.
pub(crate) fn grade_card(name: &str) -> Option<String> {
    Grade::built_in(name).map(|card| card.name().to_owned())
}
