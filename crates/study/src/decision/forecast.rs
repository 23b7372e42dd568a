//! The load forecast of a job: its `[cut]` is the known job, and `[forecast]` says the rest.

use chipload_core::{Code, Diagnostic, messages};
use chipload_decide::{Consumption, Forecast, KnownJob, LogFit, LoggedMean, Mill, Pass, WearPhase};
use chipload_io::{Column, Job, Parameter, Row, Table, TableOptions};
use serde::Serialize;

use super::{DecisionError, cutting_data, required};
use crate::{ConditionColumns, Conditions, Result};

/// Load, vibration and life for the jobs of a shop, scaled from one known job.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LoadForecast {
    /// The job of `[cut]`.
    pub known: JobForecast,
    /// Those of `[[forecast.jobs]]`.
    pub jobs: Vec<JobForecast>,
    /// The drive's efficiency: given, or else fitted to the log, or else 1.
    pub efficiency: f64,
    /// What the log gave.
    pub log_fit: Option<LogFit>,
    /// Tool use and cost over the jobs that state a length.
    pub mix: Option<Consumption>,
    /// How the log was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

/// One job of a [`LoadForecast`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct JobForecast {
    /// Its name, or its number.
    pub name: String,
    /// Its settings, load at the cut, vibration and life.
    #[serde(flatten)]
    pub forecast: Forecast,
    /// Power at the drive.
    pub drive_power_kw: f64,
    /// The drive's torque, as a share of its rated torque.
    pub torque_pct: Option<f64>,
    /// The length to be milled.
    pub length_m: Option<f64>,
    /// The tool's cost for one metre.
    pub cost_per_m: Option<f64>,
}

/// Forecasts the jobs of `[forecast]`. `options` say how to read its log.
pub fn forecast(job: &Job, options: &TableOptions) -> Result<LoadForecast> {
    let mut job = job.clone();
    let mut diagnostics = crate::load_tool(&mut job)?.1;
    let section = job.forecast.as_ref().ok_or_else(|| {
        DecisionError::missing(
            &job,
            "[forecast]",
            "kc11, mc, and the `life` of the job in [cut]",
        )
    })?;
    let teeth = required(&job, Parameter::Teeth)?;
    let lead_angle_deg = job.get(Parameter::LeadAngle).unwrap_or(90.0);
    let mill = Mill::new(
        required(&job, Parameter::Diameter)?,
        teeth as u32,
        lead_angle_deg,
        section.kc11_mpa,
        section.mc,
    )?;
    let base = Conditions::of_job(&job);
    if base.is_centred() {
        diagnostics.push(Code::RoughForecast.says("the forecast's chip thickness is that of side milling: a centred cut has thicker chips, and needs somewhat less power"));
    }
    let known_pass = pass(&job, &base)?;

    let (mut log_fit, mut notes) = (None, Vec::new());
    if let Some(path) = &section.log {
        let table = Table::of(&job.input(path), &options.beside(&job))?;
        log_fit = Some(mill.fit_log(
            &known_pass,
            &read_log(&job, &table, section.rated_torque_nm)?,
        )?);
        notes = table.notes();
        diagnostics.extend(table.diagnostics());
    }
    let fitted_efficiency = log_fit.and_then(|fit| fit.efficiency);
    if let Some(efficiency) = fitted_efficiency.filter(|&efficiency| efficiency > 1.0) {
        diagnostics.push(Code::ImplausibleTests.says(format!(
            "the fitted efficiency is {efficiency:.2}, above 1: kc11 is too high for this material, or rated_torque too low"
        )));
    }
    let efficiency = job.machine.efficiency.or(fitted_efficiency).unwrap_or(1.0);
    let vibration_mm_s = section
        .vibration_mm_s
        .or(log_fit.and_then(|fit| fit.vibration_mm_s));
    let known = KnownJob::new(known_pass, 60.0 * section.life_min, vibration_mm_s);
    let cost_per_change = job
        .cost
        .as_ref()
        .map(|cost| cost.price * cost.pieces_per_change(teeth) / cost.edges);

    let describe = |name: String, pass: Pass, length_m| -> Result<JobForecast> {
        let forecast = mill.forecast(&known, &pass)?;
        Ok(JobForecast {
            name,
            forecast,
            drive_power_kw: forecast.load.power_kw / efficiency,
            torque_pct: section
                .rated_torque_nm
                .map(|rated_nm| 100.0 * forecast.load.torque_nm / (efficiency * rated_nm)),
            length_m,
            cost_per_m: cost_per_change.map(|cost| cost / forecast.life_m),
        })
    };
    let mut jobs = Vec::new();
    for (other, number) in section.jobs.iter().zip(1..) {
        let name = other
            .name
            .clone()
            .unwrap_or_else(|| format!("job {number}"));
        let mut conditions = base.clone();
        conditions.parameters.extend(other.changes.iter());
        jobs.push(describe(name, pass(&job, &conditions)?, other.length_m)?);
    }
    let known = describe("known".to_owned(), known_pass, None)?;
    let mix: Vec<_> = jobs
        .iter()
        .filter_map(|other| Some((other.forecast, other.length_m?)))
        .collect();
    for other in jobs.iter().chain([&known]) {
        diagnostics.extend(other.cautions(&job, &known));
    }
    let mix = (!mix.is_empty())
        .then(|| Consumption::of(&mix, cost_per_change))
        .transpose()?;
    Ok(LoadForecast {
        known,
        jobs,
        efficiency,
        log_fit,
        mix,
        notes,
        warnings: messages(&diagnostics),
        diagnostics,
    })
}

impl JobForecast {
    fn cautions(&self, job: &Job, known: &Self) -> impl Iterator<Item = Diagnostic> {
        let drives = job.limits.drives.tightest(job.machine.drives);
        let Forecast { pass, load, .. } = self.forecast;
        let over = |value: f64, most: Option<f64>| most.is_some_and(|most| value > most);
        let speed_ratio = pass.vc_m_min / known.forecast.pass.vc_m_min;
        [
            (self.torque_pct.is_some_and(|pct| pct > 100.0), "needs more than the rated torque"),
            (over(self.drive_power_kw, drives.power_max_kw), "exceeds power_max"),
            (over(load.torque_nm, drives.torque_max_nm), "exceeds torque_max"),
            (over(pass.rpm, drives.rpm_max), "exceeds rpm_max"),
            (over(pass.feed_mm_min, drives.feed_max_mm_min), "exceeds feed_max"),
            ]
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, caution)| Code::MachineExceeded.says(format!("`{}` {caution}", self.name)))
.chain((!(0.85..=1.15).contains(&speed_ratio)).then(|| Code::RoughForecast.says(format!("`{}` differs from the known job by over 15 % in speed, and real life changes faster with speed than this forecast does", self.name))))
    }
}

fn pass(job: &Job, conditions: &Conditions) -> Result<Pass> {
    let cut = cutting_data(job, conditions)?;
    let rpm = conditions
        .rpm()
        .ok_or_else(|| DecisionError::number(job, Parameter::Rpm))?;
    let feed_mm_min = conditions
        .table_feed_mm_min()
        .ok_or_else(|| DecisionError::number(job, Parameter::Feed))?;
    Ok(Pass::new(
        cut.ap_mm,
        cut.ae_mm,
        cut.vc_m_min,
        rpm,
        feed_mm_min,
    ))
}

/// Each row is the known job with the row's own settings in place. For a band of ae, its middle is used.
fn read_log(job: &Job, table: &Table, rated_torque_nm: Option<f64>) -> Result<Vec<LoggedMean>> {
    let (base, columns) = (
        Conditions::of_job(job),
        ConditionColumns::of_points(table, &Conditions::of_job(job))?,
    );
    let [from, to, torque, torque_pct, vibration] = [
        Column::AeFrom,
        Column::AeTo,
        Column::Torque,
        Column::TorquePercent,
        Column::Vibration,
    ]
    .map(|column| table.find(column));
    let (from, to, torque, torque_pct, vibration) = (from?, to?, torque?, torque_pct?, vibration?);
    let phase = vibration
        .as_ref()
        .map(|_| table.require(Column::Phase))
        .transpose()?;
    if torque_pct.is_some() && torque.is_none() && rated_torque_nm.is_none() {
        return Err(DecisionError::missing(
            job,
            "`rated_torque` in [forecast]",
            "the spindle torque that the log shows as 100 %",
        )
        .into());
    }
    let logged = |row: &Row| -> Result<Option<LoggedMean>> {
        let value = |field: &Option<chipload_io::Field>| {
            field.as_ref().map_or(Ok(None), |field| field.positive(row))
        };
        let mut conditions = columns.read(row, &base)?;
        if let Some((from, to)) = from.as_ref().zip(to.as_ref()) {
            let Some((from, to)) = from.non_negative(row)?.zip(to.positive(row)?) else {
                table.leave_out(row, "its band of ae lacks an end");
                return Ok(None);
            };
            conditions.parameters.set(Parameter::Ae, (from + to) / 2.0);
        }
        let of_rated = value(&torque_pct)?
            .zip(rated_torque_nm)
            .map(|(pct, rated_nm)| pct / 100.0 * rated_nm);
        let vibration_mm_s = match value(&vibration)?.zip(phase.as_ref()) {
            Some((level, phase)) => match phase.required(row)? {
                1.0 => Some((WearPhase::RunIn, level)),
                2.0 => Some((WearPhase::Steady, level)),
                3.0 => Some((WearPhase::Final, level)),
                _ => return Err(phase.refuse(row, "1, 2 or 3").into()),
            },
            None => None,
        };
        Ok(Some(LoggedMean::new(
            pass(job, &conditions)?,
            value(&torque)?.or(of_rated),
            vibration_mm_s,
        )))
    };
    table
        .rows()
        .iter()
        .filter_map(|row| logged(row).transpose())
        .collect()
}
