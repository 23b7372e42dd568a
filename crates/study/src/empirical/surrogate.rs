//! A polynomial surrogate of a sweep or of any table.

use itertools::Itertools;
use std::path::Path;

use chipload_core::{Code, Diagnostic, messages};
use chipload_io::{
    Column, Field, Input, Operation, Parameter, Storage, Table, TableOptions, TableStream,
};
use chipload_models::{Form, Scale, Solver, SurrogateFit, SurrogateOptions, fit_surrogates};
use serde::Serialize;

use super::origin::{Origin, simulated_caution};
use super::selection::Provenance;
use super::source::{scan_sweep, scan_table};
use super::{Conditions, DataError, Selection};
use crate::{Result, SweepFile, Warned};

/// What to fit to a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SurrogateRequest {
    /// The response's column; if `None`, the life, or else the last column of numbers.
    pub response: Option<String>,
    /// The factors' columns; if empty, every column of numbers that is not a result.
    pub factors: Vec<String>,
    /// The form; adaptive if `None`.
    pub form: Option<Form>,
    /// As in [`SurrogateOptions`].
    pub solver: Option<Solver>,
    /// As in [`SurrogateOptions`].
    pub factor_scale: Option<Scale>,
    /// As in [`SurrogateOptions`].
    pub response_scale: Option<Scale>,
    /// Rows with a smaller response are left out.
    pub least_response: Option<f64>,
    /// How to read a table.
    pub table: TableOptions,
    /// Which rows to use.
    pub selection: Selection,
    /// Seeds the sampling and the shuffling.
    pub seed: u64,
}

/// A fitted surrogate and everything that is reported about it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SurrogateReport {
    /// The polynomial and its errors.
    #[serde(flatten)]
    pub fit: SurrogateFit,
    /// What its rows have in common, with their grade and material.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// How the file was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    /// The doubts to repeat with each of its answers.
    #[serde(skip)]
    pub(super) cautions: Vec<String>,
}

impl SurrogateReport {
    /// Records that the rows came from the simulator, so that the saved model says so too.
    fn mark_simulated(&mut self, calibrated: bool) {
        self.cautions
            .push(simulated_caution(calibrated).to_string());
        self.warn([simulated_caution(calibrated)]);
    }

    /// The report of a fit to rows that have `conditions` in common.
    pub fn new(fit: SurrogateFit, mut conditions: Conditions) -> Self {
        for parameter in fit
            .surrogate
            .factors
            .iter()
            .filter_map(|factor| Parameter::named(&factor.name))
        {
            [Some(parameter), parameter.alternative()]
                .into_iter()
                .flatten()
                .for_each(|varied| conditions.parameters.clear(varied));
        }
        let has = |column: Column| fit.surrogate.factor(&column.header()).is_some();
        if has(Column::FeedPerRev)
            && ![Column::Ae, Column::Diameter, Column::Teeth]
                .into_iter()
                .any(has)
        {
            conditions.cut.operation.get_or_insert(Operation::Turning);
        }
        Self {
            cautions: fit.warnings.clone(),
            diagnostics: fit
                .warnings
                .iter()
                .map(|warning| Code::PoorFit.says(warning))
                .collect(),
            warnings: fit.warnings.clone(),
            fit,
            conditions,
            notes: Vec::new(),
        }
    }
}

/// Fits a surrogate to a sweep or a table, which is read three times and never held whole.
pub fn surrogate_of_file(path: &Path, request: &SurrogateRequest) -> Result<SurrogateReport> {
    surrogate_of(&Input::from_path(path), request)
}

/// As [`surrogate_of_file`], from a file or from memory.
pub fn surrogate_of(input: &Input, request: &SurrogateRequest) -> Result<SurrogateReport> {
    let path = input.name();
    if input.path().is_some_and(chipload_io::is_hdf5) {
        let file = SweepFile::open(path)?;
        let columns = sweep_columns(&file, request)?;
        let scan = |visit: &mut dyn FnMut(&[f64])| {
            scan_sweep(path, &file, &request.selection, &columns, &mut |_, row| {
                visit(row)
            })
        };
        return fit(path, request, &columns, Origin::of_hdf5(path, &file)?, scan);
    }
    let origin = Origin::of_table(input)?;
    let stream = TableStream::of(input, &request.table)?;
    let fields = table_fields(stream.head(), request, origin.as_ref())?;
    let columns: Vec<String> = fields.iter().map(Field::key).collect();
    let scan = |visit: &mut dyn FnMut(&[f64])| {
        scan_table(input, &request.table, &request.selection, &fields, visit)
    };
    let factors = &fields[..fields.len() - 1];
    let is_guess = request.factors.is_empty()
        && origin.is_none()
        && stream.head().has_header()
        && factors.iter().any(|factor| factor.column().is_none());
    let guess = is_guess.then(|| {
        format!(
            "{} are taken as the factors: if one is a result, name the others with ‹factors A,B›",
            factors.iter().map(Field::header).join(", ")
        )
    });
    let mut report = fit(path, request, &columns, origin, scan)
        .map_err(|cause| DataError::advised(cause, Vec::from_iter(guess.clone())))?;
    report.warn(guess.map(|text| Code::ValueAssumed.says(text)));
    report.notes = stream.head().notes();
    if request.response.is_none() && stream.head().has_header() && !stream.head().has(Column::Life)
    {
        report.warn([Code::ValueAssumed.says(format!(
            "the last column, {}, is taken as the response: choose another with ‹response›",
            report.fit.surrogate.response
        ))]);
    }
    Ok(report)
}

/// `columns` are the factors and then the response, and `scan` streams them.
fn fit(
    path: &Path,
    request: &SurrogateRequest,
    columns: &[String],
    origin: Option<Origin>,
    scan: impl Fn(&mut dyn FnMut(&[f64])) -> Result<Provenance>,
) -> Result<SurrogateReport> {
    let (factors, response) = (&columns[..columns.len() - 1], &columns[columns.len() - 1]);
    if factors.is_empty()
        || (1..columns.len()).any(|index| columns[..index].contains(&columns[index]))
    {
        return Err(DataError::Factors {
            path: path.to_owned(),
            response: response.clone(),
        }
        .into());
    }
    let mut options = SurrogateOptions::new(response, factors);
    (options.solver, options.seed) = (request.solver, request.seed);
    (options.factor_scale, options.response_scale) = (request.factor_scale, request.response_scale);
    let mut provenance = Provenance::default();
    let mut fits = fit_surrogates(
        &options,
        &[request.form.unwrap_or(Form::Adaptive)],
        |visit| -> Result<()> {
            let (least, mut kept, mut below) = (request.least_response.unwrap_or(f64::MIN), 0, 0);
            provenance = scan(&mut |row| {
                if row[factors.len()] < least {
                    below += 1;
                } else {
                    kept += 1;
                    visit(&row[..factors.len()], row[factors.len()]);
                }
            })?;
            provenance.diagnostics.extend((below > 0).then(|| {
                Code::RowsLeftOut.says(format!(
                    "left out {below} rows with {response} below {least}"
                ))
            }));
            if kept > 0 {
                Ok(())
            } else {
                Err(DataError::NothingLeft {
                    path: path.to_owned(),
                    reasons: messages(&provenance.diagnostics),
                }
                .into())
            }
        },
    )?;
    let mut conditions = origin
        .as_ref()
        .map(|origin| origin.conditions.clone())
        .unwrap_or_default();
    conditions
        .parameters
        .extend(request.selection.only.iter().copied());
    (conditions.grade, conditions.material) = (
        provenance.grade,
        provenance.material.or(conditions.material),
    );
    let mut report = SurrogateReport::new(fits.remove(0), conditions);
    report.warn_first(provenance.diagnostics);
    if let Some(origin) = origin {
        report.mark_simulated(origin.calibrated);
        report.warn(origin.partial);
    }
    Ok(report)
}

/// By default the factors are those that the job varied. A fixed diameter joins them, with no terms
/// of its own, so that the engagement angle is known.
fn sweep_columns(file: &SweepFile, request: &SurrogateRequest) -> Result<Vec<String>> {
    let named = |name: &str| -> Result<String> {
        let short = if name == "life" {
            "life_min"
        } else {
            Parameter::named(name).map_or(name, |parameter| parameter.column())
        };
        Ok(file
            .column(name)
            .or_else(|_| file.column(short))?
            .name
            .clone())
    };
    let asked = if request.factors.is_empty() {
        file.factors()
    } else {
        request.factors.iter().map(String::as_str).collect()
    };
    let mut columns = asked.into_iter().map(named).collect::<Result<Vec<_>>>()?;
    let (ae, diameter) = (
        Parameter::Ae.column().to_owned(),
        Parameter::Diameter.column().to_owned(),
    );
    let fixed = file
        .column(&diameter)
        .is_ok_and(|column| matches!(column.storage, Storage::Constant(_)));
    if fixed && columns.contains(&ae) && !columns.contains(&diameter) {
        columns.push(diameter);
    }
    columns.push(named(request.response.as_deref().unwrap_or("life"))?);
    Ok(columns)
}

fn table_fields(
    table: &Table,
    request: &SurrogateRequest,
    origin: Option<&Origin>,
) -> Result<Vec<Field>> {
    let asked = origin
        .filter(|_| request.factors.is_empty())
        .map_or(&request.factors, |origin| &origin.factors);
    let mut fields = asked
        .iter()
        .map(|name| table.field(name))
        .collect::<chipload_io::Result<Vec<_>>>()?;
    let response = match &request.response {
        Some(name) => table.field(name)?,
        None if table.has(Column::Life) => table.require(Column::Life)?,
        None => table
            .numeric_fields()?
            .pop()
            .map_or_else(|| table.require(Column::Life), Ok)?,
    };
    if fields.is_empty() {
        fields = table.numeric_fields()?;
        fields.retain(|field| {
            field.header() != response.header() && is_factor(field, table, &response)
        });
    }
    fields.push(response);
    Ok(fields)
}

/// Known results, and columns that follow from others, are no factors. Nor is any column of a
/// sweep that a job cannot set.
fn is_factor(field: &Field, table: &Table, response: &Field) -> bool {
    use Column::*;

    match field.column() {
        Some(Rpm) => !table.has(Vc),
        Some(TableFeed | FeedPerRev | He | Hm) => !table.has(Fz),
        Some(Time) => response.column() != Some(Life),
        Some(Passes) => response.column() != Some(Life) && !table.has(Time),
        Some(
            Life | ContactLife | Wear | Torque | TorquePercent | Power | Roughness | Vibration
            | ChipThickness,
        ) => false,
        Some(
            CuttingForce | FeedForce | CuttingForcePerWidth | FeedForcePerWidth | ForceX | ForceY
            | ForceZ,
        ) => false,
        _ => !super::origin::is_sweep(table) || Parameter::named(field.header()).is_some(),
    }
}

crate::warned::warned!(SurrogateReport);
