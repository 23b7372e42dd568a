//! Reading real tests from a table: lives, wear curves, loads, or orthogonal cuts.

use chipload_core::{Code, Diagnostic};
use chipload_io::{Column, Ending, Field, Job, Parameter, Row, Table};
use chipload_models::TimeBasis;
use chipload_physics::{OperatingPoint, OrthogonalCut};

use super::curve::{TELLING_WEAR_SHARE, life_on_curve};
use super::labels::Labels;
use super::production::Production;
use super::real_cut::{Quantity, Reading, RealCut, RealLife, Trial};
use super::{CalibrationError, RealTestOptions};
use crate::chip::equivalent_chip_thickness_mm;
use crate::setup::{PointBuilder, check_hardness};
use crate::{
    ConditionColumns, Conditions, DefaultUsed, Error, LifeColumns, Result, Setup, SetupError,
    read_wear_tests,
};

/// The edge that is assumed for orthogonal cuts if none is given. It is that of an ordinary insert.
const ORTHOGONAL_DEFAULTS: [(Parameter, f64); 2] =
    [(Parameter::Rake, 0.0), (Parameter::EdgeRadius, 0.03)];

pub(super) struct Reader<'a> {
    table: &'a Table,
    setup: &'a Setup,
    labels: &'a Labels,
    options: &'a RealTestOptions,
    /// The job, less what every test must state for itself.
    job: Job,
    columns: ConditionColumns,
    test: Option<Field>,
    flutes: Vec<Field>,
    /// Each with whether it is per mm of width.
    measured: Vec<(Quantity, Field, bool)>,
}

/// The columns of loads and chips, each with whether it is per mm of width.
pub(super) fn measured_fields(table: &Table) -> Result<Vec<(Quantity, Field, bool)>> {
    use Column::*;
    let mut measured = Vec::new();
    for (quantity, column, per_width) in [
        (Quantity::TorqueNm, Torque, false),
        (Quantity::PowerKw, Power, false),
        (Quantity::ForceXN, ForceX, false),
        (Quantity::ForceYN, ForceY, false),
        (Quantity::ForceZN, ForceZ, false),
        (Quantity::CuttingForceN, CuttingForce, false),
        (Quantity::FeedForceN, FeedForce, false),
        (Quantity::CuttingForceN, CuttingForcePerWidth, true),
        (Quantity::FeedForceN, FeedForcePerWidth, true),
        (Quantity::ChipThicknessMm, ChipThickness, false),
    ] {
        measured.extend(
            table
                .find(column)?
                .map(|field| (quantity, field, per_width)),
        );
    }
    Ok(measured)
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        table: &'a Table,
        setup: &'a Setup,
        labels: &'a Labels,
        options: &'a RealTestOptions,
    ) -> Result<Self> {
        use Column::*;
        let mut job = setup.job().clone();
        // A blank speed or feed is a gap in the record, not the job's value.
        let own = [
            (&[Vc, Rpm][..], Parameter::Vc),
            (&[Fz, TableFeed, FeedPerRev, He], Parameter::Fz),
        ];
        for (_, parameter) in own
            .into_iter()
            .filter(|(columns, _)| columns.iter().any(|&c| table.has(c)))
        {
            [parameter]
                .into_iter()
                .chain(parameter.alternative())
                .for_each(|p| job.parameters.clear(p));
        }
        let measured = measured_fields(table)?;
        let (columns, test, flutes) = (
            ConditionColumns::find(table, &Conditions::of_job(&job))?,
            table.find(Test)?,
            table.wear_fields()?,
        );
        Ok(Self {
            table,
            setup,
            labels,
            options,
            job,
            columns,
            test,
            flutes,
            measured,
        })
    }

    pub(super) fn cuts(&self) -> Result<Vec<RealCut>> {
        if self.is_orthogonal() {
            self.orthogonal_cuts()
        } else if self.has_curves()? {
            self.curves()
        } else {
            self.rows()
        }
    }

    fn is_orthogonal(&self) -> bool {
        self.table.has(Column::H)
            && ![Column::Ae, Column::Fz, Column::Life]
                .iter()
                .any(|&c| self.table.has(c))
    }

    /// Wear beside a clock is a curve. Beside a life it is the wear at the end of the test,
    /// unless one test has several rows, in which case that column is the clock.
    fn has_curves(&self) -> Result<bool> {
        if self.flutes.is_empty() || self.table.has(Column::Time) {
            return Ok(!self.flutes.is_empty());
        }
        if !self.table.has(Column::Life) {
            return Ok(self.table.has(Column::Passes) && !LifeColumns::are_in(self.table));
        }
        let (mut before, mut label_before) = (Conditions::default(), None);
        // Only a change matters here, so no blank is judged.
        let columns = ConditionColumns::of_points(self.table, &Conditions::of_job(&self.job))?;
        for (index, row) in self.table.tests()?.into_iter().enumerate() {
            let conditions = columns.read(row, &before)?;
            let label = self
                .test
                .as_ref()
                .and_then(|test| test.text(row))
                .or(label_before);
            if index > 0 && (label, &conditions) == (label_before, &before) {
                return Ok(true);
            }
            (before, label_before) = (conditions, label);
        }
        Ok(false)
    }

    pub(super) fn defaults(&self, diagnostics: &mut Vec<Diagnostic>) -> Vec<DefaultUsed> {
        let supplied = self.columns.parameters();
        let mut defaults = self.setup.defaults(&supplied);
        if self.is_orthogonal() {
            defaults.retain(|default| default.key == "grade");
            let unstated =
                |parameter| self.job.get(parameter).is_none() && !supplied.contains(&parameter);
            for (parameter, value) in ORTHOGONAL_DEFAULTS
                .into_iter()
                .filter(|entry| unstated(entry.0))
            {
                let (key, unit) = (parameter.key(), parameter.dimension().unit());
                diagnostics.push(Code::ValueAssumed.says(format!(
                    "no {key} is given, so {value} {unit} is used: set ‹{key}›"
                )));
                defaults.push(DefaultUsed::number(parameter, value));
            }
        }
        defaults
    }

    fn label(&self, row: &Row) -> String {
        let written = self.test.as_ref().and_then(|test| test.text(row));
        written.map_or_else(|| row.number().to_string(), str::to_owned)
    }

    /// The row's conditions, unless it belongs to other cards.
    fn conditions(&self, row: &Row, base: &Conditions) -> Result<Option<Conditions>> {
        let conditions = self.columns.read(row, base)?;
        let admitted = self.labels.admit(self.setup.simulator(), &conditions);
        if !admitted {
            self.table.leave_out(row, "another material or grade");
        }
        Ok(admitted.then_some(conditions))
    }

    /// The wear of the most worn flute.
    fn wear_mm(&self, row: &Row) -> Result<Option<f64>> {
        let flutes = self.flutes.iter().map(|flute| flute.non_negative(row));
        Ok(flutes
            .collect::<chipload_io::Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .reduce(f64::max))
    }

    fn readings(&self, row: &Row, vb_mm: f64, width_mm: Option<f64>) -> Result<Vec<Reading>> {
        let mut readings = Vec::new();
        for (quantity, field, per_width) in &self.measured {
            let signed = matches!(
                quantity,
                Quantity::ForceXN | Quantity::ForceYN | Quantity::ForceZN | Quantity::FeedForceN
            );
            let Some(value) = if signed {
                field.number(row)
            } else {
                field.positive(row)
            }?
            else {
                continue;
            };
            let scale = match (per_width, width_mm) {
                (false, _) => 1.0,
                (true, Some(width_mm)) => width_mm,
                (true, None) => {
                    return Err(field
                        .refuse(row, "a force in N, as this is a table of milling tests")
                        .into());
                }
            };
            readings.extend((value != 0.0).then_some(Reading {
                quantity: *quantity,
                value: value.abs() * scale,
                vb_mm,
            }));
        }
        Ok(readings)
    }

    fn at_line(&self, line: u64, cause: SetupError) -> Error {
        CalibrationError::Row {
            path: self.table.path().to_owned(),
            line,
            cause: Box::new(cause),
        }
        .into()
    }

    fn point(&self, conditions: &Conditions, line: u64) -> Result<OperatingPoint> {
        let mut job = self.job.clone();
        conditions.apply_to(&mut job);
        let he_mm = conditions.he_mm.filter(|_| conditions.feed_mm().is_none());
        job.parameters
            .extend(he_mm.map(|he_mm| (Parameter::Fz, he_mm)));
        let point =
            PointBuilder::new(&job).and_then(|builder| builder.checked_point(&job.parameters));
        let mut point = point.map_err(|cause| self.at_line(line, cause))?;
        check_hardness(self.setup.simulator().material(), &point)
            .map_err(|cause| self.at_line(line, cause))?;
        if let Some(he_mm) = he_mm {
            // he is nearly in proportion to fz, so this settles in a few rounds.
            for _ in 0..30 {
                point.cut.fz_mm *= he_mm / equivalent_chip_thickness_mm(&point);
            }
            point
                .check()
                .map_err(|status| self.at_line(line, SetupError::at(status, &point)))?;
        }
        Ok(point)
    }

    /// The hardness that the row or the job states, in either way.
    fn hardness_hv(&self, conditions: &Conditions) -> Option<f64> {
        let point = self.setup.point(&conditions.parameters);
        point
            .cut
            .hardness_hv
            .or(point.cut.tensile_strength_mpa)
            .map(|_| self.setup.simulator().material().hardness_hv_at(&point))
    }

    /// The cut of a trace: the job's, with those settings of the table that never change.
    pub(super) fn point_of_trace(&self) -> Result<OperatingPoint> {
        let (base, rows) = (Conditions::of_job(self.setup.job()), self.table.rows());
        let first = self.columns.read(&rows[0], &base).ok();
        let steady = first.filter(|first| {
            rows.iter()
                .all(|row| self.columns.read(row, &base).is_ok_and(|own| own == *first))
        });
        self.point(&steady.unwrap_or(base), rows[0].line())
    }

    /// One test in each row.
    fn rows(&self) -> Result<Vec<RealCut>> {
        let has_lives = LifeColumns::are_in(self.table);
        let lives = has_lives
            .then(|| LifeColumns::find(self.table, &Conditions::of_job(&self.job)))
            .transpose()?;
        let (base, mut cuts, production) = (
            Conditions::of_job(&self.job),
            Vec::new(),
            Production::find(self.table)?,
        );
        for row in self.table.tests()? {
            if let Some(cut) = production.as_ref().map_or(Ok(None), |production| {
                production.test(self.table, row, self.setup)
            })? {
                cuts.push(cut);
                continue;
            }
            let Some(conditions) = self.conditions(row, &base)? else {
                continue;
            };
            let measured = lives
                .as_ref()
                .map(|lives| lives.read(row, &base))
                .transpose()?
                .flatten();
            let wear_mm = self.wear_mm(row)?;
            // In a row that has a life, the wear is that at the end of the test, and the loads are those of
            // the new tool.
            let readings = self.readings(
                row,
                wear_mm.filter(|_| measured.is_none()).unwrap_or(0.0),
                None,
            )?;
            if measured.is_none() && readings.is_empty() {
                self.table.leave_out(row, "nothing measured");
                continue;
            }
            let mut point = self.point(&conditions, row.line())?;
            let life = measured.map(|measured| {
                let contact =
                    [measured.time_basis, self.options.time_basis].contains(&TimeBasis::Contact);
                let time_min =
                    measured.life_min / if contact { point.contact_share() } else { 1.0 };
                // The wear of a tool that chipped or broke is not what ended it.
                let failed = [Ending::Chipping, Ending::Breakage].contains(&measured.ending);
                let wear_mm = wear_mm.filter(|_| !failed);
                let reached_mm =
                    wear_mm.filter(|&wear_mm| wear_mm >= TELLING_WEAR_SHARE * point.tool.vb_max_mm);
                point = point.with_vb_max_mm(reached_mm.unwrap_or(point.tool.vb_max_mm));
                let finished = wear_mm.map_or(measured.finished, |_| reached_mm.is_some());
                RealLife {
                    time_min,
                    finished,
                    half_worn_min: None,
                    failure: failed.then_some(measured.ending),
                }
            });
            cuts.push(RealCut {
                test: self.label(row),
                trial: Trial::Milling { point, life },
                readings,
            });
        }
        Ok(cuts)
    }

    /// One test for each wear curve, and one more for each row that has loads.
    fn curves(&self) -> Result<Vec<RealCut>> {
        let mut cuts = Vec::new();
        for test in read_wear_tests(self.table, &self.job, &self.options.wear)? {
            if self.labels.admit(self.setup.simulator(), &test.conditions) {
                let curve = test
                    .curve_min
                    .as_ref()
                    .ok_or(crate::DataError::OnlyPasses)?;
                let (point, life) = life_on_curve(self.point(&test.conditions, test.line)?, curve);
                let trial = Trial::Milling {
                    point,
                    life: Some(life),
                };
                cuts.extend((life.time_min > 0.0).then_some(RealCut {
                    test: test.test,
                    trial,
                    readings: Vec::new(),
                }));
            }
        }
        let mut before = Conditions::of_job(&self.job);
        for row in self.table.tests()? {
            let Some(conditions) = self.conditions(row, &before)? else {
                continue;
            };
            let readings = self
                .wear_mm(row)?
                .map_or(Ok(Vec::new()), |vb_mm| self.readings(row, vb_mm, None))?;
            if !readings.is_empty() {
                let trial = Trial::Milling {
                    point: self.point(&conditions, row.line())?,
                    life: None,
                };
                cuts.push(RealCut {
                    test: format!("line {}", row.line()),
                    trial,
                    readings,
                });
            }
            before = conditions;
        }
        Ok(cuts)
    }

    fn orthogonal_cuts(&self) -> Result<Vec<RealCut>> {
        let [speed, thickness] = [Column::Vc, Column::H].map(|column| {
            self.table
                .require(column)
                .map(|field| self.table.as_setting(field))
        });
        let (speed, thickness) = (speed?, thickness?);
        let needs_width = self
            .measured
            .iter()
            .any(|(quantity, _, per_width)| !per_width && *quantity != Quantity::ChipThicknessMm);
        let width = self
            .table
            .find(Column::Width)?
            .filter(|_| needs_width)
            .map(|field| self.table.as_setting(field));
        if needs_width && width.is_none() && self.options.width_mm.is_none() {
            let advice = vec!["give the width of the cut with ‹width›".to_owned()];
            self.table
                .require(Column::Width)
                .map_err(|cause| crate::DataError::advised(cause.into(), advice))?;
        }
        let (base, mut cuts) = (Conditions::of_job(&self.job), Vec::new());
        for row in self.table.tests()? {
            let Some(conditions) = self.conditions(row, &base)? else {
                continue;
            };
            let [rake_deg, edge_mm] = ORTHOGONAL_DEFAULTS
                .map(|(key, value)| conditions.parameters.get(key).unwrap_or(value));
            thickness.check_blank(row, None)?;
            let mut cut = OrthogonalCut::new(
                speed.required(row)?,
                thickness.required(row)?,
                rake_deg,
                edge_mm,
            );
            cut.width_mm = width
                .as_ref()
                .map_or(Ok(self.options.width_mm.unwrap_or(1.0)), |width| {
                    width.required(row)
                })?;
            cut.hardness_hv = self.hardness_hv(&conditions);
            cut.vb_mm = self.wear_mm(row)?.unwrap_or(0.0);
            let readings = self.readings(row, cut.vb_mm, Some(cut.width_mm))?;
            if readings.is_empty() {
                self.table.leave_out(row, "nothing measured");
            } else {
                cuts.push(RealCut {
                    test: self.label(row),
                    trial: Trial::Orthogonal(cut),
                    readings,
                });
            }
        }
        Ok(cuts)
    }
}
