//! Finds a card by name, or reads the user's own.

use std::path::Path;
use std::sync::Arc;

use chipload_io::{did_you_mean, read_text};
use chipload_physics::{CardError, CardProblem, Grade, Material};
use miette::NamedSource;

use super::SetupError;
use crate::Result;

const LIMIT_BYTES: u64 = 1 << 20;

/// The built-in material called `name`, or else the card at `path`.
pub fn load_material(name: &str, path: &Path) -> Result<Material> {
    let known = Material::all_built_in()
        .iter()
        .map(|card| (card.name(), card.aliases()));
    Material::built_in(name).map_or_else(
        || read_card("material", name, path, Material::from_toml, known),
        Ok,
    )
}

/// The built-in grade called `name`, or else the card at `path`.
pub fn load_grade(name: &str, path: &Path) -> Result<Grade> {
    let known = Grade::all_built_in()
        .iter()
        .map(|card| (card.name(), card.aliases()));
    Grade::built_in(name).map_or_else(
        || read_card("grade", name, path, Grade::from_toml, known),
        Ok,
    )
}

fn read_card<'a, Card>(
    kind: &'static str,
    name: &str,
    path: &Path,
    parse: fn(&str) -> Result<Card, CardError>,
    known: impl Iterator<Item = (&'a str, &'a [String])> + Clone,
) -> Result<Card> {
    let looks_like_path = name.contains(['/', '\\']) || name.to_lowercase().ends_with(".toml");
    if !looks_like_path && !path.is_file() {
        let aliases = known
            .clone()
            .flat_map(|(_, aliases)| aliases)
            .map(String::as_str);
        let names = known.map(|(name, _)| name);
        let help = match chipload_io::nearest_name(name, names.clone().chain(aliases)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => did_you_mean(name, names),
        };
        return Err(SetupError::UnknownCard {
            kind,
            name: name.to_owned(),
            help,
        }
        .into());
    }
    let text = chipload_io::plain_text(&read_text(path, LIMIT_BYTES)?);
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
