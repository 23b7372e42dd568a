//! The rows of one sheet of a workbook, as its user sees them.

mod cell;
mod ods;
mod sheet;
mod xlsx;
mod xml;

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Reader, SheetType, SheetVisible, Sheets};

use super::MAX_TABLE_BYTES;
use super::error::Problem;
use super::layout::named_header;
use crate::{Result, did_you_mean};
pub(super) use cell::FORMAT_UNIT_MARK;
pub(super) use sheet::{Merges, Sheet};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const XLS_MARK: &[u8] = b"\xD0\xCF\x11\xE0";

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub(crate) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP_MARK) || start.starts_with(XLS_MARK)
}

fn damaged(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Problem {
    Problem::DamagedWorkbook(error.into())
}

/// The sheet `wanted`, or the only sheet that holds a table.
pub(super) fn read_sheet(path: &Path, bytes: &[u8], wanted: Option<&str>) -> Result<Sheet> {
    let refuse = |problem: Problem| problem.at(path, None);
    let mut sheets = read_sheets(bytes, wanted).map_err(refuse)?;
    let rank = |sheet: &Sheet| {
        (
            named_header(&sheet.rows).is_some(),
            sheet.rows.iter().any(|row| row.count_numbers() > 1),
        )
    };
    let best = sheets.iter().map(rank).max();
    sheets.retain(|sheet| !sheet.rows.is_empty() && Some(rank(sheet)) == best);
    if sheets.len() > 1 {
        let names = sheets.into_iter().map(|sheet| sheet.name).collect();
        return Err(refuse(Problem::SeveralSheets { names }));
    }
    sheets.pop().ok_or_else(|| refuse(Problem::NoRows))
}

/// The sheet `wanted`, or else all that are visible.
fn read_sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>, Problem> {
    let mut archive = bytes
        .starts_with(ZIP_MARK)
        .then(|| open_archive(bytes))
        .transpose()?;
    if let Some(archive) = archive
        .as_mut()
        .filter(|archive| archive.index_for_name(ods::CONTENT).is_some())
    {
        let mut sheets = ods::sheets(archive)?;
        let names = || sheets.iter().map(|(sheet, _)| sheet.name.clone()).collect();
        let wanted = wanted
            .map(|wanted| find_sheet(names(), wanted))
            .transpose()?;
        sheets.retain(|(sheet, is_visible)| {
            wanted
                .as_ref()
                .map_or(*is_visible, |name| *name == sheet.name)
        });
        return Ok(sheets.into_iter().map(|(sheet, _)| sheet).collect());
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names = match wanted {
        Some(wanted) => vec![find_sheet(workbook.sheet_names(), wanted)?],
        None => (workbook.sheets_metadata().iter())
            .filter(|sheet| {
                sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
            })
            .map(|sheet| sheet.name.clone())
            .collect(),
    };
    let read = |name: String| match (&mut workbook, &mut archive) {
        (Sheets::Xlsx(workbook), Some(archive)) => xlsx::sheet(workbook, archive, name),
        (workbook, _) => binary_sheet(workbook, name),
    };
    names.into_iter().map(read).collect()
}

/// A sheet of an .xls or .xlsb file, of which the library gives no formats.
fn binary_sheet(workbook: &mut Sheets<Cursor<&[u8]>>, name: String) -> Result<Sheet, Problem> {
    let range = workbook.worksheet_range(&name).map_err(damaged)?;
    let merged = match workbook {
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?,
        Sheets::Xlsb(workbook) => workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?,
        _ => Vec::new(),
    };
    let (mut sheet, (top, left)) = (Sheet::named(name), range.start().unwrap_or_default());
    for (row, column, value) in range.used_cells() {
        sheet.put(
            u64::from(top) + row as u64 + 1,
            left as usize + column,
            &cell::text(value, None),
        )?;
    }
    merged.iter().for_each(|region| sheet.merge(region));
    sheet.lacks_formats = true;
    Ok(sheet)
}

fn find_sheet(names: Vec<String>, wanted: &str) -> Result<String, Problem> {
    let by_name = names
        .iter()
        .find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name
        .or_else(by_number)
        .cloned()
        .ok_or_else(|| Problem::UnknownSheet {
            name: wanted.to_owned(),
            advice: did_you_mean(wanted, &names),
        })
}

/// Checks the sizes that the archive declares, which is quick, and then the true ones.
fn open_archive(bytes: &[u8]) -> Result<Archive<'_>, Problem> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut declared, mut unpacked) = (0_u64, 0);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        declared = declared.saturating_add(entry.size());
        if declared <= MAX_TABLE_BYTES {
            let mut bounded = entry.take(MAX_TABLE_BYTES + 1 - unpacked);
            unpacked += std::io::copy(&mut bounded, &mut std::io::sink()).map_err(damaged)?;
        }
        if declared.max(unpacked) > MAX_TABLE_BYTES {
            return Err(Problem::UnpacksTooLarge);
        }
    }
    Ok(archive)
}
