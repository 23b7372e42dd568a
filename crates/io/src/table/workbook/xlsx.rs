//! A sheet of an Excel workbook.

use std::io::Cursor;

use calamine::{Data, Xlsx};

use super::xml::{Item, attribute, count, walk};
use super::{Archive, Sheet, cell, damaged};
use crate::table::error::Problem;

pub(super) fn sheet(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    archive: &mut Archive,
    name: String,
) -> Result<Sheet, Problem> {
    let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let hidden = hidden_rows(archive, &name);
    let mut sheet = Sheet::named(name);
    while let Some((found, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let style = cells.styles().get(style);
        let format = style.and_then(|style| style.number_format.as_ref());
        let text = cell::text(
            &Data::from(found.get_value().clone()),
            format.map(|format| format.format_code.as_str()),
        );
        let (row, column) = found.get_position();
        let line = u64::from(row) + 1;
        sheet.put(line, column as usize, &text)?;
        let is_struck = style
            .and_then(|style| style.font.as_ref())
            .is_some_and(|font| font.strikethrough);
        if is_struck && !text.is_empty() && sheet.struck.last() != Some(&line) {
            sheet.struck.push(line);
        }
    }
    merged.iter().for_each(|region| sheet.merge(region));
    (sheet.lacks_formats, sheet.hidden) = (hidden.is_err(), hidden.unwrap_or_default());
    Ok(sheet)
}

/// The attribute `wanted` of the element in `file` whose attribute `key` has this `value`.
fn look_up(
    archive: &mut Archive,
    file: &str,
    [element, key, value]: [&str; 3],
    wanted: &str,
) -> Result<String, Problem> {
    let mut found = None;
    walk(archive, file, |item| {
        if let Item::Start(name, tag) = item
            && name == element
            && attribute(tag, key).as_deref() == Some(value)
        {
            found = attribute(tag, wanted);
        }
        Ok(())
    })?;
    found.ok_or_else(|| damaged(format!("{file} does not list `{value}`")))
}

/// The library does not tell these, so the sheet's own file is read.
fn hidden_rows(archive: &mut Archive, sheet: &str) -> Result<Vec<[u64; 2]>, Problem> {
    let id = look_up(archive, "xl/workbook.xml", ["sheet", "name", sheet], "id")?;
    let target = look_up(
        archive,
        "xl/_rels/workbook.xml.rels",
        ["Relationship", "Id", &id],
        "Target",
    )?;
    let file = target
        .strip_prefix('/')
        .map_or_else(|| format!("xl/{target}"), str::to_owned);
    let (mut hidden, mut line) = (Vec::new(), 0);
    walk(archive, &file, |item| {
        if let Item::Start("row", tag) = item {
            line = count(tag, "r").unwrap_or(line + 1);
            hidden.extend(
                matches!(attribute(tag, "hidden").as_deref(), Some("1" | "true"))
                    .then_some([line; 2]),
            );
        }
        Ok(())
    })?;
    Ok(hidden)
}
