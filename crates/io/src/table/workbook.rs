//! The rows of one sheet of a workbook.

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, Range, Reader, SheetType, SheetVisible};

use super::error::Problem;
use super::layout::named_header;
use super::row::Row;
use super::{MAX_COLUMNS, MAX_TABLE_BYTES};
use crate::{Result, did_you_mean};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const XLS_MARK: &[u8] = b"\xD0\xCF\x11\xE0";

pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP_MARK) || start.starts_with(XLS_MARK)
}

/// The name and the filled rows of the sheet `wanted`, or of the only sheet that holds a table.
pub(super) fn read_sheet(
    path: &Path,
    bytes: &[u8],
    wanted: Option<&str>,
) -> Result<(String, Vec<Row>)> {
    let refuse = |problem: Problem| problem.at(path, None);
    let damaged = |error: calamine::Error| refuse(Problem::DamagedWorkbook(error.into()));
    if bytes.starts_with(ZIP_MARK) {
        check_unpacked_size(bytes).map_err(refuse)?;
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names = match wanted {
        Some(wanted) => vec![find_sheet(workbook.sheet_names(), wanted).map_err(refuse)?],
        None => (workbook.sheets_metadata().iter())
            .filter(|sheet| {
                sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
            })
            .map(|sheet| sheet.name.clone())
            .collect(),
    };
    let mut sheets = Vec::new();
    for name in names {
        let rows = rows(&workbook.worksheet_range(&name).map_err(damaged)?);
        sheets.push((name, rows));
    }
    let rank = |rows: &[Row]| {
        (
            named_header(rows).is_some(),
            rows.iter().any(|row| row.count_numbers() > 1),
        )
    };
    let best = sheets.iter().map(|(_, rows)| rank(rows)).max();
    sheets.retain(|(_, rows)| !rows.is_empty() && Some(rank(rows)) == best);
    if sheets.len() > 1 {
        let names = sheets.into_iter().map(|(name, _)| name).collect();
        return Err(refuse(Problem::SeveralSheets { names }));
    }
    sheets.pop().ok_or_else(|| refuse(Problem::NoRows))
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
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Problem> {
    let damaged = |error: zip::result::ZipError| Problem::DamagedWorkbook(error.into());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut declared, mut unpacked) = (0_u64, 0);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        declared = declared.saturating_add(entry.size());
        if declared <= MAX_TABLE_BYTES {
            let mut bounded = entry.take(MAX_TABLE_BYTES + 1 - unpacked);
            unpacked += std::io::copy(&mut bounded, &mut std::io::sink())
                .map_err(|error| damaged(error.into()))?;
        }
        if declared.max(unpacked) > MAX_TABLE_BYTES {
            return Err(Problem::UnpacksTooLarge);
        }
    }
    Ok(())
}

fn rows(range: &Range<Data>) -> Vec<Row> {
    let first_line = range.start().map_or(0, |(row, _)| u64::from(row)) + 1;
    let rows = (first_line..).zip(range.rows());
    rows.map(|(line, cells)| Row::new(line, cells.iter().take(MAX_COLUMNS).map(cell_text)))
        .filter(|row| !row.is_blank())
        .collect()
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(value) => {
            let text = value.to_string();
            // A fourth decimal keeps 1.234 from looking like thousands beside text with decimal commas.
            let three_decimals = text
                .split_once('.')
                .is_some_and(|(_, decimals)| decimals.len() == 3);
            if three_decimals { text + "0" } else { text }
        }
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let ms = (time.as_f64() * 86_400_000.0).round() as u64;
            format!(
                "{}:{:02}:{:06.3}",
                ms / 3_600_000,
                ms / 60_000 % 60,
                (ms % 60_000) as f64 / 1e3
            )
        }
        // Never a number: a spreadsheet that turned 1.5 into the first of May has lost the value.
        Data::DateTime(time) => format!("date {}", time.as_f64()),
        other => other.to_string(),
    }
}
