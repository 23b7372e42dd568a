//! Streams chosen columns of a sweep or of any table, in flat memory.

use std::path::Path;

use chipload_core::Code;
use chipload_io::{Column, Field, Input, Row, TableOptions, TableStream};

use super::selection::{Names, Provenance, RowFilter, Selection, is_wanted};
use crate::{Result, SweepFile};

/// Hands each selected row of a sweep to `visit`, with its number. Rows with no result are counted.
pub(crate) fn scan_sweep(
    path: &Path,
    file: &SweepFile,
    selection: &Selection,
    columns: &[String],
    visit: &mut dyn FnMut(u64, &[f64]),
) -> Result<Provenance> {
    let notes = vec![format!("a sweep of {} points", file.points())];
    let mut provenance = Provenance {
        notes,
        ..Provenance::default()
    };
    let mut names = Names::new("grade", &selection.grade);
    let mut grades: Vec<_> = file
        .grades()
        .iter()
        .enumerate()
        .filter(|(_, grade)| names.admits(grade))
        .map(|(index, _)| Some(index))
        .collect();
    provenance.grade = names.settle(path, &mut provenance.diagnostics)?;
    if grades.len() != 1 {
        grades = vec![None];
    }
    let (mut row, mut without_result) = (vec![0.0; columns.len()], 0);
    for rows in file.blocks(grades[0]) {
        let values = columns
            .iter()
            .map(|column| file.read(column, rows.clone()))
            .collect::<Result<Vec<_>>>()?;
        let only = selection
            .only
            .iter()
            .map(|&(parameter, wanted)| Ok((file.read(parameter.column(), rows.clone())?, wanted)))
            .collect::<Result<Vec<_>>>()?;
        for (index, number) in rows.enumerate().filter(|(index, _)| {
            only.iter()
                .all(|(column, wanted)| is_wanted(column[*index], *wanted))
        }) {
            row.iter_mut()
                .zip(&values)
                .for_each(|(value, column)| *value = column[index]);
            if row.iter().all(|value| value.is_finite()) {
                visit(number, &row);
            } else {
                without_result += 1;
            }
        }
    }
    if without_result > 0 {
        provenance.diagnostics.push(Code::RowsLeftOut.says(format!(
            "left out {without_result} points that have no result"
        )));
    }
    Ok(provenance)
}

/// Hands each selected row of a table to `visit` as the values of `fields`, of which the last is the result. A row with a gap
/// among them, or with a life that is only a lower bound, is left out and reported.
pub(super) fn scan_table(
    input: &Input,
    options: &TableOptions,
    selection: &Selection,
    fields: &[Field],
    visit: &mut dyn FnMut(&[f64]),
) -> Result<Provenance> {
    let mut stream = TableStream::of(input, options)?;
    let mut filter = RowFilter::new(stream.head(), selection)?;
    let mut fields = stream.head().adopt(fields);
    let factors = fields.len().saturating_sub(1);
    fields[..factors]
        .iter_mut()
        .for_each(|factor| *factor = stream.head().as_setting(factor.clone()));
    let mut values = Vec::with_capacity(fields.len());
    while let Some(row) = stream.next_test()? {
        if !filter.admits(row)? {
            continue;
        }
        values.clear();
        for field in &fields {
            field.check_blank(row, None)?;
            values.extend(value(field, row)?);
        }
        if values.len() == fields.len() {
            visit(&values);
        } else {
            stream.leave_out("a value is missing, or a life unfinished");
        }
    }
    filter.finish(stream.head())
}

fn value(field: &Field, row: &Row) -> Result<Option<f64>> {
    Ok(match field.column() {
        Some(Column::Life | Column::ContactLife) => field
            .life(row)?
            .filter(|life| life.finished)
            .map(|life| life.minutes),
        _ => field.number(row)?,
    })
}
