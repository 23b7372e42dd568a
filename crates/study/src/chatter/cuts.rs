//! Test cuts that are marked stable or chatter.

use chipload_core::Diagnostic;
use chipload_io::Parameter::{Ae, Ap, Diameter, Feed, Fz, Offset, Rpm, Teeth, Vc};
use chipload_io::{Column, Dynamics, Input, Job, Table, TableOptions};
use chipload_physics::OperatingPoint;
use itertools::Itertools;
use serde::Serialize;

use super::ChatterError;
use crate::setup::PointBuilder;
use crate::{ConditionColumns, Conditions, Result};

const MOST_TESTS: usize = 1000;
/// Each has curves of its own.
const MOST_WIDTHS: usize = 40;
const STABLE: [&str; 6] = ["stable", "ok", "good", "quiet", "nochatter", "stabil"];
const CHATTER: [&str; 5] = ["chatter", "chattered", "unstable", "rattern", "instabil"];
const UNCLEAR: [&str; 3] = ["marginal", "unclear", "borderline"];

/// A real cut, and whether it chattered.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ChatterTest {
    /// Spindle speed.
    pub rpm: f64,
    /// Axial depth.
    pub ap_mm: f64,
    /// Radial depth.
    pub ae_mm: f64,
    /// Whether it ran without chatter.
    pub stable: bool,
}

/// The job's conditions with the cut as its file has it. A test states its own speed and depth.
fn base(job: &Job, dynamics: &Dynamics) -> Conditions {
    let (mut base, (written, cut)) = (Conditions::of_job(job), &dynamics.as_written);
    [Vc, Rpm, Ap, Fz, Feed]
        .into_iter()
        .for_each(|parameter| base.parameters.clear(parameter));
    base.parameters.extend(
        [Ae, Fz, Offset]
            .into_iter()
            .filter_map(|parameter| Some((parameter, written.get(parameter)?))),
    );
    base.cut.direction = cut
        .direction
        .or(base.cut.direction.filter(|_| written.get(Ae).is_none()));
    base
}

/// Each clear test, with its cut.
pub(super) fn read(
    job: &Job,
    dynamics: &Dynamics,
    input: &Input,
    template: &OperatingPoint,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<(ChatterTest, OperatingPoint)>> {
    let (table, base, path) = (
        Table::of(input, &TableOptions::default().beside(job))?,
        base(job, dynamics),
        input.name().to_owned(),
    );
    let result = table
        .text_field(&[
            "result",
            "chatter",
            "stable",
            "stability",
            "ergebnis",
            "outcome",
            "state",
            "status",
        ])
        .ok_or(ChatterError::NoResults { path: path.clone() })?;
    let is_status = table
        .find(Column::Status)?
        .is_some_and(|status| status.header() == result.header());
    let rows = if is_status {
        table.rows().iter().collect()
    } else {
        table.tests()?
    };
    if rows.len() > MOST_TESTS {
        return Err(ChatterError::TooMany {
            count: rows.len(),
            what: "test cuts",
            most: MOST_TESTS,
        }
        .into());
    }
    let (columns, header, mut cuts) = (
        ConditionColumns::find(&table, &base)?,
        result.header().to_lowercase(),
        Vec::new(),
    );
    for row in rows {
        let word = result
            .text(row)
            .unwrap_or_default()
            .to_lowercase()
            .replace([' ', '-', '_'], "");
        let stable = match &word[..] {
            word if STABLE.contains(&word) => true,
            word if CHATTER.contains(&word) => false,
            word if word.is_empty() || UNCLEAR.contains(&word) => {
                table.leave_out(row, "neither stable nor chatter");
                continue;
            }
            _ if header == "stable" || header == "chatter" => {
                result.flag(row)? == Some(header == "stable")
            }
            _ => return Err(result.refuse(row, "stable, marginal or chatter").into()),
        };
        let mut conditions = columns.read(row, &base)?;
        if [Diameter, Teeth]
            .iter()
            .any(|&key| conditions.parameters.get(key) != base.parameters.get(key))
        {
            table.leave_out(row, "made with another tool");
            continue;
        }
        let lacks = |what| ChatterError::IncompleteTest {
            path: path.clone(),
            line: row.line(),
            what,
        };
        let (rpm, ap_mm) = (
            conditions.rpm().ok_or_else(|| lacks("rpm"))?,
            conditions.parameters.get(Ap).ok_or_else(|| lacks("ap"))?,
        );
        let ae_mm = conditions.parameters.get(Ae).ok_or_else(|| lacks("ae"))?;
        let fz_mm = conditions
            .feed_mm()
            .unwrap_or(0.005 * template.tool.diameter_mm.min(25.0));
        conditions.parameters.set(Fz, fz_mm);
        let point = PointBuilder::unchecked(conditions.shape, &conditions.cut)
            .checked_point(&conditions.parameters)?;
        cuts.push((
            ChatterTest {
                rpm,
                ap_mm,
                ae_mm,
                stable,
            },
            OperatingPoint::new(template.tool, point.cut),
        ));
    }
    let widths = cuts
        .iter()
        .map(|cut| cut.0.ae_mm.to_bits())
        .unique()
        .count();
    if widths > MOST_WIDTHS {
        return Err(ChatterError::TooMany {
            count: widths,
            what: "widths among its test cuts",
            most: MOST_WIDTHS,
        }
        .into());
    }
    diagnostics.extend(table.diagnostics());
    Ok(cuts)
}
