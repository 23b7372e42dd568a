//! A FreeCAD tool bit. Its values are texts with units, in the locale of whoever saved it.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::error::Problem;
use super::{LibraryTool, words};
use crate::{DecimalMark, Dimension, Parameter, Shape};

pub(super) fn tool(document: &Value) -> LibraryTool {
    let shape_file =
        words(&document["shape-type"]).or_else(|| Some(document["shape"].as_str()?.to_owned()));
    let shape_file = shape_file
        .unwrap_or_else(|| "tool of no stated shape".to_owned())
        .to_lowercase();
    let stem = shape_file
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or_default()
        .trim_end_matches(".fcstd");
    let shape = match stem.replace([' ', '-', '_'], "").as_str() {
        "endmill" => Some(Shape::Flat),
        "ballend" => Some(Shape::Ball),
        "bullnose" | "torus" => Some(Shape::BullNose),
        _ => None,
    };
    let name = words(&document["name"]).unwrap_or_else(|| "unnamed".to_owned());
    let mut tool = LibraryTool::new(name, crate::units::excerpt(stem), shape);

    // Older files keep the flutes and the material among their attributes.
    let value = |key: &str| {
        document["parameter"]
            .get(key)
            .unwrap_or(&document["attribute"][key])
    };
    tool.material = words(value("Material"));
    for (parameter, key) in [
        (Parameter::Diameter, "Diameter"),
        (Parameter::Teeth, "Flutes"),
        (Parameter::FluteLength, "CuttingEdgeHeight"),
        (Parameter::ShankDiameter, "ShankDiameter"),
        (Parameter::Stickout, "btl-stickout"),
        (Parameter::Stickout, "Stickout"),
        (Parameter::Stickout, "StickOut"),
        (Parameter::CornerRadius, "TorusRadius"),
        (Parameter::CornerRadius, "CornerRadius"),
    ] {
        tool.take(parameter, key, value(key), |value| {
            quantity(value, parameter.dimension())
        });
    }
    if shape == Some(Shape::BullNose)
        && value("TorusRadius").is_null()
        && value("CornerRadius").is_null()
    {
        let radius_mm = tool.numbers.get(Parameter::Diameter).unwrap_or(0.0) / 2.0;
        let corner_mm = |flat: &Value| Some(radius_mm - quantity(flat, Dimension::Length)?);
        tool.take(
            Parameter::CornerRadius,
            "FlatRadius",
            value("FlatRadius"),
            corner_mm,
        );
        if value("FlatRadius").is_null() {
            tool.fault.get_or_insert(Problem::Missing {
                what: "corner radius",
            });
        }
    }
    tool.finish()
}

/// An entry of a library (.fctl), which names the file of a tool bit. FreeCAD keeps those in `Bit`,
/// beside the folder of its libraries. A library that is not in a file cannot reach them.
pub(super) fn library_tool(entry: &Value, library: Option<&Path>) -> Option<LibraryTool> {
    const BIT_LIMIT_BYTES: u64 = 1 << 20;
    let written = entry["path"].as_str()?.replace('\\', "/");
    let name = written.rsplit('/').next().unwrap_or_default();
    let places = library.and_then(Path::parent).map(|folder| {
        [
            folder.join(&written),
            folder.join("../Bit").join(name),
            folder.join("Bit").join(name),
            folder.join(name),
        ]
    });
    let read = |path: PathBuf| {
        super::parse_json(&crate::read_text(&path, BIT_LIMIT_BYTES).ok()?, &path).ok()
    };
    let mut found = match places
        .into_iter()
        .flatten()
        .filter(|path| path.is_file())
        .find_map(read)
    {
        Some(document) => tool(&document),
        None => LibraryTool {
            fault: Some(Problem::NoBit {
                file: crate::units::excerpt(&written),
            }),
            ..LibraryTool::new(crate::units::excerpt(name), "tool bit".to_owned(), None)
        },
    };
    found.tool_number = entry["nr"]
        .as_u64()
        .and_then(|number| number.try_into().ok());
    Some(found)
}

/// No tool measures a metre, so a comma in `3,175 mm` is a decimal mark.
fn quantity(value: &Value, dimension: Dimension) -> Option<f64> {
    let Some(text) = value.as_str() else {
        return value.as_f64();
    };
    let mark = if text.contains(',') {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    };
    if text.trim().is_empty() {
        Some(0.0)
    } else {
        dimension.parse_with(text, mark).ok()
    }
}
