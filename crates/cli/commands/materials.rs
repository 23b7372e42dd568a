//! `chipload materials`.

use std::path::Path;

use chipload_io::Dimension::{CuttingSpeed, Number, Temperature};
use chipload_physics::{Grade, Material};
use chipload_study::card_text;
use serde_json::json;

use crate::console::Console;
use crate::failure::Result;
use crate::page::row;

/// List the material and grade cards, or print one to start your own from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload materials\n  chipload materials C45 > my-steel.toml")]
pub(crate) struct Args {
    /// A material or a grade; or the path of your own card, which is then checked
    name: Option<String>,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let Some(name) = args.name else {
        return list(console);
    };
    let (name, text) = card_text(&name, Path::new(&name))?;
    console.answer(&json!({ "name": name, "card": text }), |page| {
        page.line(&text)
    })
}

fn list(console: &mut Console) -> Result {
    let (materials, grades) = (Material::all_built_in(), Grade::all_built_in());
    let material = |card: &Material| {
        let valid = card.valid_vc_m_min();
        json!({
            "name": card.name(),
            "aliases": card.aliases(),
            "description": card.description(),
            "valid_vc_m_min": [valid.start(), valid.end()],
            "catalogue_vc_m_min": card.catalogue().vc_m_min,
        })
    };
    let grade = |card: &Grade| {
        json!({
            "name": card.name(),
            "aliases": card.aliases(),
            "description": card.description(),
            "max_temperature_c": card.max_temperature_c(),
        })
    };
    let document = json!({
        "materials": materials.iter().map(material).collect::<Vec<_>>(),
        "grades": grades.iter().map(grade).collect::<Vec<_>>(),
    });
    console.answer(&document, |page| {
        let first_aliases = |aliases: &[String]| aliases[..aliases.len().min(3)].join(", ");
        page.table(
            &[
                ("material", Number),
                ("catalogue vc", CuttingSpeed),
                ("also called", Number),
                ("", Number),
            ],
            materials.iter().map(|card| {
                row![
                    card.name(),
                    card.catalogue().vc_m_min,
                    first_aliases(card.aliases()),
                    card.description()
                ]
            }),
        );
        page.line("");
        page.table(
            &[("grade", Number), ("overload", Temperature), ("", Number)],
            grades
                .iter()
                .map(|card| row![card.name(), card.max_temperature_c(), card.description()]),
        );
        page.heading("`chipload materials NAME` prints a card, with the source of every value.");
    })
}
