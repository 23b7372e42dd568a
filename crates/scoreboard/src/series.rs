//! The series of measured lives, read as a user's tables are.

use std::path::Path;

use chipload_io::{Input, Job, Table, TableOptions};
use chipload_study::{RealTestOptions, RealTests};
use itertools::Itertools;

use crate::data::{Cards, Result, in_repository, outside};

/// Materials with no card of their own, and the nearest one.
const NEAREST_CARDS: [(&str, &str); 2] = [("41Cr4", "42CrMo4"), ("7010", "7075-T6")];
const NASA_JOB: &str = "material = 'GJL-250'
grade = 'coated-carbide'
tool = { diameter = 70, teeth = 6, lead_angle = 45, vb_max = 0.45 }
cut = { ae = 50, direction = 'centred' }";

/// The tests of one laboratory with one tool and one material.
pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) cards: Cards,
    pub(crate) tests: RealTests,
    /// The wear curves of those tests, where they are in a table of their own.
    pub(crate) curves: Option<RealTests>,
    /// Whether it is from data/lives.csv, whose figures are second-hand.
    pub(crate) is_second_hand: bool,
}

impl Series {
    fn read(name: &str, table: &Input, job: &Job, is_second_hand: bool) -> Result<Self> {
        let tests = real_tests(table, job)?;
        let simulator = tests.setup().simulator();
        Ok(Self {
            name: name.to_owned(),
            cards: Cards::new(simulator.material().name(), simulator.grade().name()),
            tests,
            curves: None,
            is_second_hand,
        })
    }

    /// The first word of its name. Series of one author are left out together.
    pub(crate) fn source(&self) -> &str {
        self.name.split(' ').next().unwrap_or_default()
    }
}

fn real_tests(table: &Input, job: &Job) -> Result<RealTests> {
    Ok(RealTests::read(
        &Table::of(table, &TableOptions::default())?,
        job,
        &RealTestOptions::default(),
    )?)
}

pub(crate) fn all() -> Result<Vec<Series>> {
    let mut all = second_hand()?;
    let table = |name: &str| Input::from_path(in_repository(&format!("data/{name}.csv")));
    let job = |name: &str| Job::read(&in_repository(&format!("configs/{name}.toml")));
    all.push(Series {
        curves: Some(real_tests(&table("cgi450_wear"), &job("cgi450")?)?),
        ..Series::read("CGI450", &table("cgi450"), &job("cgi450")?, false)?
    });
    all.push(Series::read(
        "K1045",
        &table("k1045_averaged"),
        &job("k1045")?,
        false,
    )?);
    if let Some(path) = outside("nasa_cast_iron_wear.csv") {
        all.push(Series::read(
            "NASA cast iron",
            &Input::from_path(path),
            &Job::parse(NASA_JOB, Path::new("NASA"))?,
            false,
        )?);
    }
    Ok(all)
}

/// Where a series does not say, its tool has four teeth and the usual coolant of its material.
fn second_hand() -> Result<Vec<Series>> {
    let text = std::fs::read_to_string(in_repository("data/lives.csv"))?;
    let (header, rows) = text.split_once('\n').ok_or("data/lives.csv is empty")?;
    let cell = |row: &str, index: usize| row.split(',').nth(index).unwrap_or_default().to_owned();
    let mut all = Vec::new();
    for (name, rows) in &rows.lines().chunk_by(|row| cell(row, 0)) {
        let with_card = |rows: String, (written, card)| {
            rows.replace(&format!(",{written},"), &format!(",{card},"))
        };
        let rows = NEAREST_CARDS
            .into_iter()
            .fold(rows.into_iter().join("\n"), with_card);
        let class = Cards::new(&cell(&rows, 1), "").material().class();
        let mut job = Job::parse("tool = { teeth = 4 }", Path::new(&name))?;
        job.cut.coolant =
            class.and_then(|class| chipload_io::Coolant::of_simulated(class.usual_coolant()));
        // The table states this angle only in its notes.
        job.parameters.extend(
            rows.contains("clearance 15 deg")
                .then_some((chipload_io::Parameter::Clearance, 15.0)),
        );
        all.push(Series::read(
            &name,
            &Input::from_bytes(&name, format!("{header}\n{rows}")),
            &job,
            true,
        )?);
    }
    Ok(all)
}
