//! The columns of a sweep, and the numbers of one row.

use chipload_io::{Dimension, Job, Parameter, Parameters, Sampling, Storage, Variable};
use chipload_physics::{OperatingPoint, Performance, Status};

use super::design::Design;
use super::{GRADE, STATUS};
use crate::chip::equivalent_chip_thickness_mm;

/// The factors that every sweep has a column for, whether or not they vary.
const ALWAYS: [Parameter; 5] = [
    Parameter::Diameter,
    Parameter::Vc,
    Parameter::Ae,
    Parameter::Fz,
    Parameter::Ap,
];

type ResultColumn = (
    &'static str,
    &'static str,
    Dimension,
    fn(&OperatingPoint, &Performance) -> f64,
);

#[rustfmt::skip]
pub(super) const RESULTS: [ResultColumn; 11] = {
    use Dimension::{Length, Number, Power, RemovalRate, Temperature, Time, Torque};
    [
        ("life_min", "tool life in machine time", Time, |_, result| result.life_min),
        ("life_low_min", "low end of the 90 % interval of life", Time, |_, result| result.life_interval_min[0]),
        ("life_high_min", "high end of the 90 % interval of life", Time, |_, result| result.life_interval_min[1]),
        ("contact_life_min", "tool life in contact time", Time, |_, result| result.contact_life_min),
        ("torque_mean_nm", "mean torque at the wear limit", Torque, |_, result| result.worn.torque_mean_nm),
        ("torque_fresh_nm", "mean torque of a new tool", Torque, |_, result| result.fresh.torque_mean_nm),
        ("power_kw", "cutting power at the wear limit", Power, |_, result| result.worn.power_kw),
        ("temperature_cutting_c", "cutting temperature at the wear limit", Temperature, |_, result| result.worn.temperature_cutting_c),
        ("he_mm", "equivalent chip thickness", Length, |point, _| equivalent_chip_thickness_mm(point)),
        ("mrr_cm3_min", "metal removal rate", RemovalRate, |point, _| point.mrr_cm3_min()),
        ("chipping_share", "share of the life that chipping takes", Number, |_, result| result.chipping_share),
    ]
};

/// The columns of one sweep.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub(super) variables: Vec<Variable>,
    /// The factors that a block holds, before the status and the results.
    per_row: Vec<Parameter>,
}

impl Columns {
    pub(super) fn new(job: &Job, grades: Vec<String>, design: &Design) -> Self {
        let mut factors: Vec<_> = design.storage().collect();
        // A cutting speed is not constant if a spindle speed sets it, nor a feed per tooth.
        let mut first = job.parameters;
        design.apply(0, &mut first);
        for parameter in ALWAYS
            .into_iter()
            .filter(|parameter| !design.parameters().contains(parameter))
        {
            factors.push((
                parameter,
                first
                    .get(parameter)
                    .filter(|_| first.share(parameter).is_none())
                    .map_or(Storage::PerRow, Storage::Constant),
            ));
        }
        let stored = factors
            .iter()
            .filter(|(_, storage)| *storage == Storage::PerRow);
        let per_row = stored.map(|(parameter, _)| *parameter).collect();

        let count = grades.len() as u64;
        let mut variables = vec![Variable::names(
            GRADE,
            "tool grade",
            grades,
            Storage::Index(count),
        )];
        if job.grid.sampling != Sampling::Full {
            variables.push(Variable::numbers(
                "point",
                "number of the point",
                "",
                Storage::Index(design.points),
            ));
        }
        variables.extend(factors.into_iter().map(|(parameter, storage)| {
            Variable::numbers(
                parameter.column(),
                parameter.description(),
                parameter.dimension().unit(),
                storage,
            )
        }));
        let statuses = ["ok"]
            .into_iter()
            .chain(Status::ALL.iter().map(|status| status.name()));
        variables.push(Variable::names(
            STATUS,
            "ok, or why there is no result",
            statuses.map(str::to_owned).collect(),
            Storage::PerRow,
        ));
        variables.extend(RESULTS.map(|(name, about, dimension, _)| {
            Variable::numbers(name, about, dimension.unit(), Storage::PerRow)
        }));
        Self { variables, per_row }
    }

    /// The count of numbers in each row of a block.
    pub(super) fn width(&self) -> usize {
        self.per_row.len() + 1 + RESULTS.len()
    }

    /// Writes what is asked in a row.
    pub(super) fn write_factors(
        &self,
        row: &mut [f64],
        parameters: &Parameters,
        point: &OperatingPoint,
    ) {
        for (cell, &parameter) in row.iter_mut().zip(&self.per_row) {
            *cell = match parameter {
                Parameter::Vc => point.cut.vc_m_min,
                Parameter::Fz => point.cut.fz_mm,
                _ => parameters.get(parameter).unwrap_or(f64::NAN),
            };
        }
    }

    /// Writes the answer in a row.
    pub(super) fn write_outcome(
        &self,
        row: &mut [f64],
        point: &OperatingPoint,
        outcome: &Result<Performance, Status>,
    ) {
        let (status, results) = row[self.per_row.len()..].split_at_mut(1);
        status[0] = outcome
            .as_ref()
            .map_or_else(|status| status.code(), |_| 0)
            .into();
        for (cell, (.., value)) in results.iter_mut().zip(RESULTS) {
            *cell = outcome
                .as_ref()
                .map_or(f64::NAN, |result| value(point, result));
        }
    }
}
