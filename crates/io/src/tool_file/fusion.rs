//! An entry of a Fusion tool library. Its numbers are bare, in the unit that the entry states.

use serde_json::Value;

use super::error::Problem;
use super::{LibraryTool, words};
use crate::{Dimension, Parameter, Shape};

/// `None` for an entry that is no tool, such as a holder.
pub(super) fn tool(entry: &Value) -> Option<LibraryTool> {
    let geometry = Some(&entry["geometry"]).filter(|geometry| geometry.is_object())?;
    let kind = words(&entry["type"]).unwrap_or_else(|| "tool of no stated type".to_owned());
    let shape = match kind.to_lowercase().as_str() {
        "flat end mill" => Some(Shape::Flat),
        "bull nose end mill" => Some(Shape::BullNose),
        "ball end mill" => Some(Shape::Ball),
        "face mill" => Some(Shape::LeadAngle),
        _ => None,
    };
    let product_id = words(&entry["product-id"]);
    let name = words(&entry["description"])
        .or(product_id.clone())
        .unwrap_or(kind.clone());
    let mut tool = LibraryTool::new(name, kind, shape);
    tool.product_id = product_id;
    tool.tool_number = entry["post-process"]["number"]
        .as_u64()
        .and_then(|number| number.try_into().ok());
    tool.material = words(&entry["BMC"]);

    let unit = words(&entry["unit"]).and_then(|unit| Dimension::Length.parse_unit(&unit).ok());
    let Some(unit) = unit else {
        tool.fault = Some(Problem::Missing {
            what: "unit (millimeters or inches)",
        });
        return Some(tool);
    };
    let number = |value: &Value| {
        value
            .as_f64()
            .or_else(|| Dimension::Number.parse(value.as_str()?).ok())
    };
    for (parameter, key) in [
        (Parameter::Diameter, "DC"),
        (Parameter::CornerRadius, "RE"),
        (Parameter::FluteLength, "LCF"),
        (Parameter::Stickout, "LB"),
        (Parameter::ShankDiameter, "SFDM"),
    ] {
        tool.take(parameter, key, &geometry[key], |value| {
            Some(unit.to_metric(number(value)?))
        });
    }
    tool.take(Parameter::Teeth, "NOF", &geometry["NOF"], number);
    if shape == Some(Shape::LeadAngle) {
        // The taper is measured from the tool's axis, and the lead angle from the feed.
        let taper = geometry.get("TA").cloned().unwrap_or(0.into());
        tool.take(Parameter::LeadAngle, "TA", &taper, |taper| {
            Some(90.0 - number(taper)?)
        });
    }
    Some(tool.finish())
}
