//! The tests that no other beats on both removal rate and volume per tool.

use chipload_core::{Code, Diagnostic, messages};
use chipload_decide::non_dominated;
use chipload_io::{Job, Parameter, Table};
use chipload_models::TimeBasis;
use itertools::Itertools;
use serde::Serialize;

use super::{DecisionError, stated_cut};
use crate::{Conditions, LifeColumns, MeasuredLife, Result};

/// A table of tool-life tests, ranked by what they produce.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestFront {
    /// The labels of the tests that no other beats.
    pub non_dominated: Vec<String>,
    /// Every finished test.
    pub tests: Vec<ProductiveTest>,
    /// How the table was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
}

/// One test of a [`TestFront`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProductiveTest {
    /// Its label, or its number among the rows.
    pub test: String,
    /// Its speed.
    pub vc_m_min: Option<f64>,
    /// Its feed.
    pub fz_mm: Option<f64>,
    /// Its life, in machine time.
    pub life_min: f64,
    /// Its removal rate, if the tool and the depths are known.
    pub mrr_cm3_min: Option<f64>,
    /// The volume that one tool removed, if so.
    pub volume_cm3: Option<f64>,
    /// Whether no other test beats it on both.
    pub non_dominated: bool,
}

/// Ranks the tests of a table. What a row leaves out is as in `job`; what both leave out is taken
/// to be the same in every test, which is enough to rank them.
pub fn test_front(table: &Table, job: &Job) -> Result<TestFront> {
    let mut job = job.clone();
    let mut diagnostics = crate::load_tool(&mut job)?.1;
    let (columns, mut base) = (
        LifeColumns::find(table, &Conditions::of_job(&job))?,
        Conditions::of_job(&job),
    );
    [Parameter::Vc, Parameter::Rpm]
        .into_iter()
        .for_each(|speed| base.parameters.clear(speed));
    let mut lives = Vec::new();
    for row in table.tests()? {
        match columns.read(row, &base)? {
            Some(life) if life.finished => lives.push((row, life)),
            Some(_) => table.leave_out(row, "the test was stopped before the tool wore out"),
            None => table.leave_out(row, "no life"),
        }
    }
    let is_unknown = |&parameter: &Parameter| {
        lives
            .iter()
            .all(|(_, life)| life.conditions.parameters.get(parameter).is_none())
    };
    let unknown: Vec<_> = [
        Parameter::Diameter,
        Parameter::Teeth,
        Parameter::Ap,
        Parameter::Ae,
    ]
    .into_iter()
    .filter(is_unknown)
    .collect();

    let (mut tests, mut scores) = (Vec::new(), Vec::new());
    for (row, life) in &lives {
        match productive_test(life, &unknown) {
            Some((test, relative_rate)) => {
                scores.push((relative_rate, relative_rate * test.life_min));
                tests.push(test);
            }
            None => table.leave_out(row, "its speed, feed or depths are not all stated"),
        }
    }
    let differ = |of: fn(&Conditions) -> Option<String>| {
        !lives
            .iter()
            .filter_map(|(_, life)| of(&life.conditions))
            .all_equal()
    };
    if differ(|test| test.material.clone())
        || differ(|test| Some(test.parameters.get(Parameter::VbMax)?.to_string()))
    {
        diagnostics.push(Code::MixedTests.says("the tests differ in material or wear criterion, so one may beat another for that reason alone"));
    }
    diagnostics.extend(table.diagnostics());
    if tests.is_empty() {
        return Err(DecisionError::NoTests {
            path: table.path().to_owned(),
        }
        .into());
    }
    if tests.iter().all(|test| test.mrr_cm3_min.is_none()) {
        let keys: Vec<_> = unknown.iter().map(|parameter| parameter.key()).collect();
        diagnostics.push(Code::ValueAssumed.says(format!("{} are taken to be the same in every test: give them with ‹job› to see rates and volumes", keys.join(" and "))));
    }
    for (test, unbeaten) in tests.iter_mut().zip(non_dominated(&scores)) {
        test.non_dominated = unbeaten;
    }
    let labels = tests
        .iter()
        .filter(|test| test.non_dominated)
        .map(|test| test.test.clone())
        .collect();
    Ok(TestFront {
        non_dominated: labels,
        tests,
        notes: table.notes(),
        warnings: messages(&diagnostics),
        diagnostics,
    })
}

/// The test and its removal rate. Each `unknown` number is taken as 1.
fn productive_test(life: &MeasuredLife, unknown: &[Parameter]) -> Option<(ProductiveTest, f64)> {
    let life_min = life.life_on(TimeBasis::Machine)?;
    let mut filled = life.conditions.clone();
    filled.cut.operation = filled
        .is_turning()
        .then_some(chipload_io::Operation::Turning);
    filled
        .parameters
        .extend(unknown.iter().map(|&parameter| (parameter, 1.0)));
    let mrr_cm3_min = life.conditions.mrr_cm3_min();
    let [vc_m_min, fz_mm, ..] = stated_cut(&life.conditions);
    let volume_cm3 = mrr_cm3_min.map(|rate| rate * life_min);
    let test = ProductiveTest {
        test: life.test.clone(),
        vc_m_min,
        fz_mm,
        life_min,
        mrr_cm3_min,
        volume_cm3,
        non_dominated: false,
    };
    Some((test, filled.mrr_cm3_min()?))
}
