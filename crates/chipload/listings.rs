//! The built-in cards, and the tools of a file.

use chipload_io::{LibraryTool, Parameter, ToolLibrary};
use chipload_physics::{Grade, Material};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

/// The cards that come with the program.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CardList {
    /// The work materials.
    pub materials: &'static [Material],
    /// The tool grades.
    pub grades: &'static [Grade],
}

/// One card, to read or to copy.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CardText {
    /// Its name.
    pub name: String,
    /// Its TOML.
    pub card: String,
}

/// The tools of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolList {
    /// The file's contents.
    pub library: ToolLibrary,
}

impl Serialize for CardList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { materials, grades } = self;
        let material = |card: &Material| {
            let valid = card.valid_vc_m_min();
            json!({
                "name": card.name(),
                "aliases": card.aliases(),
                "description": card.description(),
                "class": card.class(),
                "hardness_hv": card.hardness_hv(),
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
        document.serialize(serializer)
    }
}

impl Serialize for ToolList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbered = self.library.tools().iter().zip(1..);
        let tools: Vec<_> = numbered.map(|(tool, number)| entry(tool, number)).collect();
        json!({ "tools": tools }).serialize(serializer)
    }
}

fn entry(tool: &LibraryTool, number: usize) -> Value {
    let mut entry = json!({
        "number": number, "tool_number": tool.tool_number,
        "name": tool.name,
        "product_id": tool.product_id,
        "kind": tool.kind,
        "material": tool.material,
        "shape": tool.shape.map(|shape| shape.to_string()),
        "fault": tool.fault(),
    });
    for (parameter, value) in tool.numbers.iter() {
        entry[parameter.column()] = if parameter == Parameter::Teeth {
            json!(value as u32)
        } else {
            json!(value)
        };
    }
    entry
}
