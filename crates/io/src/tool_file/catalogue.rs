//! A vendor's or a shop's table of tools, in CSV or a workbook.

use std::path::Path;

use super::LibraryTool;
use super::description::{finished, tool_of};
use super::error::Problem;
use crate::units::excerpt;
use crate::{Column, Dimension, Field, Input, Parameter, Result, Row, Table, TableOptions, Unit};

const NUMBERS: [(Column, Parameter); 8] = [
    (Column::Diameter, Parameter::Diameter),
    (Column::Teeth, Parameter::Teeth),
    (Column::CornerRadius, Parameter::CornerRadius),
    (Column::FluteLength, Parameter::FluteLength),
    (Column::ShankDiameter, Parameter::ShankDiameter),
    (Column::Stickout, Parameter::Stickout),
    (Column::Helix, Parameter::Helix),
    (Column::LeadAngle, Parameter::LeadAngle),
];

/// The headers of the columns of text, in lower case without spaces.
const NAME: &[&str] = &[
    "description",
    "name",
    "toolname",
    "designation",
    "bezeichnung",
    "comment",
    "tool",
];
const PRODUCT: &[&str] = &[
    "partno",
    "partnumber",
    "part#",
    "productid",
    "itemno",
    "item#",
    "item",
    "edp",
    "edpno",
    "edp#",
    "sku",
    "orderno",
    "ordercode",
    "articleno",
    "article",
    "artikelnr",
    "id",
];
const KIND: &[&str] = &["type", "tooltype", "shape", "profile", "kind", "endtype"];
const MATERIAL: &[&str] = &["toolmaterial", "substrate", "material"];
const NUMBER: &[&str] = &["t", "t#", "tool#", "toolno", "toolnumber", "toolnr", "tno"];
const UNIT: &[&str] = &["unit", "units"];

pub(super) fn tools(bytes: &[u8], path: &Path) -> Result<Vec<LibraryTool>> {
    let table = Table::of(
        &Input::from_bytes(&path.to_string_lossy(), bytes),
        &TableOptions::default(),
    )?;
    let diameter = table
        .find(Column::Diameter)?
        .ok_or_else(|| Problem::NoDiameters.in_file(path))?;
    let [name, product, kind, material, number, unit] =
        [NAME, PRODUCT, KIND, MATERIAL, NUMBER, UNIT].map(|names| table.text_field(names));
    if unit.is_none() && !diameter.has_unit() && looks_like_inches(&table, &diameter) {
        return Err(Problem::NoUnit {
            header: diameter.header().to_owned(),
        }
        .in_file(path));
    }
    let mut fields = Vec::new();
    for (column, parameter) in NUMBERS {
        fields.extend(table.find(column)?.map(|field| (parameter, field)));
    }
    // Among tools, `Flute` counts them, and numbers none.
    if !table.has(Column::Teeth) {
        fields.extend(
            table
                .text_field(&["flute"])
                .map(|field| (Parameter::Teeth, field)),
        );
    }
    let tool = |row: &Row| {
        let text = |field: &Option<Field>| {
            field
                .as_ref()
                .and_then(|field| field.text(row))
                .map(excerpt)
        };
        let words = [&kind, &name]
            .map(|field| text(field).unwrap_or_default())
            .join(" ");
        let mut tool = tool_of(
            text(&name)
                .or(text(&product))
                .unwrap_or_else(|| format!("line {}", row.line())),
            &words,
        );
        (tool.product_id, tool.material) = (text(&product), text(&material).or(tool.material));
        tool.tool_number =
            text(&number).and_then(|number| number.trim_start_matches(['T', 't']).parse().ok());
        let length_unit = text(&unit)
            .and_then(|unit| Dimension::Length.parse_unit(&unit).ok())
            .or(diameter.unit_at(row));
        for (parameter, field) in &fields {
            match value(*parameter, field, row, length_unit) {
                Ok(value) => tool.numbers.extend(value.map(|value| (*parameter, value))),
                Err(error) => {
                    _ = tool.fault.get_or_insert(Problem::BadRow {
                        reason: error.to_string(),
                    })
                }
            }
        }
        finished(tool)
    };
    Ok(table.rows().iter().map(tool).collect())
}

/// A length with no unit has that of the diameter. A zero counts as not given.
fn value(
    parameter: Parameter,
    field: &Field,
    row: &Row,
    length_unit: Option<Unit>,
) -> Result<Option<f64>> {
    let unit = length_unit
        .filter(|_| parameter.dimension() == Dimension::Length && field.unit_at(row).is_none());
    let is_in_mm = field
        .unit_at(row)
        .or(unit)
        .is_some_and(|unit| unit.symbol() == "mm");
    if is_in_mm && field.text(row).is_some_and(|text| text.contains('/')) {
        return Err(field.refuse(row, "a size in mm, as a fraction suggests inches,"));
    }
    let counted = field.text(row).filter(|_| parameter == Parameter::Teeth);
    let counted = counted.and_then(|text| {
        text.trim_end_matches(['F', 'L', 'f', 'l', ' '])
            .parse()
            .ok()
    });
    let value = counted
        .map_or_else(|| field.number(row), |teeth| Ok(Some(teeth)))?
        .filter(|&value| value != 0.0)
        .map(|value| unit.map_or(value, |unit| unit.to_metric(value)));
    value
        .map(|value| {
            parameter
                .check(value)
                .map_err(|_| field.refuse(row, &format!("a possible {}", parameter.description())))
        })
        .transpose()
}

/// Bare diameters that are fractions, or that are all below one.
fn looks_like_inches(table: &Table, diameter: &Field) -> bool {
    let bare = || {
        table
            .rows()
            .iter()
            .filter(|row| diameter.unit_at(row).is_none() && diameter.text(row).is_some())
    };
    bare().any(|row| diameter.text(row).is_some_and(|text| text.contains('/')))
        || bare().next().is_some()
            && bare().all(|row| diameter.number(row).is_ok_and(|value| value <= Some(1.0)))
}
