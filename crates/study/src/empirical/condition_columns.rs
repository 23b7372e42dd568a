//! Reading the conditions of a test from the columns of a table.

use std::str::FromStr;

use chipload_io::Parameter::{
    self, Ae, Ap, CornerRadius, Diameter, Feed, Fz, Offset, Rpm, Teeth, Vc,
};
use chipload_io::{Column, Field, Row, Table};

use super::Conditions;
use crate::Result;

/// Values rounded for a machine agree within this share.
const ECHO_TOLERANCE: f64 = 0.03;

/// The numbers of a job that a column can override. If two give the same quantity, the later one is used.
pub(super) const COLUMNS: [(Column, Parameter); 19] = [
    (Column::Rpm, Rpm),
    (Column::TableFeed, Feed),
    (Column::Vc, Vc),
    (Column::Fz, Fz),
    (Column::Ap, Ap),
    (Column::Ae, Ae),
    (Column::Diameter, Diameter),
    (Column::Teeth, Teeth),
    (Column::Helix, Parameter::Helix),
    (Column::RadialRake, Parameter::RadialRake),
    (Column::Rake, Parameter::Rake),
    (Column::Clearance, Parameter::Clearance),
    (Column::CornerRadius, CornerRadius),
    (Column::LeadAngle, Parameter::LeadAngle),
    (Column::EdgeRadius, Parameter::EdgeRadius),
    (Column::Offset, Offset),
    (Column::VbMax, Parameter::VbMax),
    (Column::TensileStrength, Parameter::TensileStrength),
    (Column::Hardness, Parameter::Hardness),
];

/// Columns that may be missing because a header is misspelt. Each is followed by the columns that can replace
/// it.
const WANTED: [&[Column]; 11] = {
    use Column::*;
    [
        &[Vc, Rpm],
        &[Fz, TableFeed, FeedPerRev, He, Hm, H],
        &[Ap, He, H],
        &[Ae, He, H, AeFrom],
        &[Diameter],
        &[Teeth],
        &[Helix],
        &[Rake, RadialRake],
        &[CornerRadius],
        &[LeadAngle],
        &[EdgeRadius],
    ]
};

const OF_MILLING: [Column; 4] = [Column::Ae, Column::Diameter, Column::Teeth, Column::Helix];

/// The columns of a table that state conditions.
#[derive(Clone, Debug)]
pub(crate) struct ConditionColumns {
    numbers: Vec<(Parameter, Field)>,
    /// Feed per revolution, he and hm.
    chip: [Option<Field>; 3],
    /// Grade, material, direction, coolant, speed_at and the kind of tool.
    words: [Option<Field>; 6],
    /// The spindle speed, the table feed and the feed per revolution, where they only repeat vc and fz.
    echoes: [Option<Field>; 3],
    /// Whether to say that a blank takes the job's value.
    notes_blanks: bool,
}

impl ConditionColumns {
    /// Finds the columns. If a table has both vc and rpm, vc is used. If it has fz and another feed, fz is
    /// used.
    pub(crate) fn find(table: &Table, job: &Conditions) -> Result<Self> {
        let mut columns = Self::of_points(table, job)?;
        // In a wear curve, a blank continues its test.
        columns.notes_blanks = !table.has(Column::Wear) || crate::LifeColumns::are_in(table);
        let numbers = columns.numbers.iter_mut().map(|(_, field)| field);
        for field in numbers.chain(columns.chip.iter_mut().chain(&mut columns.words).flatten()) {
            *field = table.as_setting(field.clone());
        }
        Ok(columns)
    }

    /// The same for a table of points to simulate, in which a blank always takes the job's value.
    pub(crate) fn of_points(table: &Table, job: &Conditions) -> Result<Self> {
        let find = |column| match column {
            Column::Rpm
                if table.has(Column::Vc)
                    && (table.has(Column::Fz) || !table.has(Column::TableFeed)) =>
            {
                Ok(None)
            }
            Column::TableFeed | Column::FeedPerRev if table.has(Column::Fz) => Ok(None),
            column => table.find(column),
        };
        let is_turning = job.is_turning();
        for columns in WANTED
            .into_iter()
            .filter(|columns| !is_turning || !OF_MILLING.contains(&columns[0]))
        {
            if !columns.iter().any(|&column| table.has(column)) {
                table.do_without(columns[0]);
            }
        }
        let mut numbers = Vec::new();
        for (column, parameter) in COLUMNS {
            numbers.extend(find(column)?.map(|field| (parameter, field)));
        }
        Ok(Self {
            numbers,
            notes_blanks: false,
            chip: [
                find(Column::FeedPerRev)?,
                find(Column::He)?,
                find(Column::Hm)?,
            ],
            words: [
                find(Column::Grade)?,
                find(Column::Material)?,
                find(Column::Direction)?,
                find(Column::Coolant)?,
                find(Column::SpeedAt)?,
                find(Column::ToolKind)?,
            ],
            echoes: [Column::Rpm, Column::TableFeed, Column::FeedPerRev].map(|column| {
                let is_used = find(column).is_ok_and(|field| field.is_some());
                table.find(column).ok().flatten().filter(|_| !is_used)
            }),
        })
    }

    /// The numbers of a job that these columns override.
    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        self.numbers
            .iter()
            .map(|(parameter, _)| *parameter)
            .collect()
    }

    /// `base` with whatever `row` states in its place. A blank under a filled cell repeats it, or is
    /// refused where `base` makes that ambiguous. Any other blank takes the value of `base`.
    pub(crate) fn read(&self, row: &Row, base: &Conditions) -> Result<Conditions> {
        let mut conditions = base.clone();
        let mut rpm = None;
        for (parameter, field) in &self.numbers {
            if *parameter == Diameter
                && base.is_turning()
                && self.parameters().iter().all(|own| ![Ap, Rpm].contains(own))
                && field.header().starts_with('d')
                && !field.header()[1..].starts_with(char::is_alphabetic)
            {
                return Err(field
                    .refuse(
                        row,
                        "the header `ap` or `diameter`, as in turning `d` could be either,",
                    )
                    .into());
            }
            if field.set_in(row, *parameter, &mut conditions.parameters)? && *parameter == Rpm {
                rpm = conditions.get(Rpm);
            }
        }
        let [per_rev, he, hm] = self
            .chip
            .each_ref()
            .map(|field| field.as_ref().map_or(Ok(None), |field| field.positive(row)));
        if let Some(per_rev) =
            per_rev?.or(rpm.zip(conditions.get(Feed)).map(|(rpm, feed)| feed / rpm))
        {
            conditions.parameters.clear(Fz);
            conditions.parameters.clear(Feed);
            conditions.feed_per_rev_mm = Some(per_rev);
        }
        if let Some((per_rev, teeth)) = conditions
            .feed_per_rev_mm
            .zip(conditions.get(Teeth))
            .filter(|_| !conditions.is_turning())
        {
            conditions.parameters.set(Fz, per_rev / teeth);
            conditions.feed_per_rev_mm = None;
        }
        (conditions.he_mm, conditions.hm_mm) = (he?.or(base.he_mm), hm?.or(base.hm_mm));
        let [grade, material, direction, coolant, speed_at, kind] = &self.words;
        conditions.kind = word(kind, row, "solid or insert")?.or(base.kind);
        conditions.grade = word(grade, row, "a grade")?.or(conditions.grade);
        conditions.material = word(material, row, "a material")?.or(conditions.material);
        conditions.cut.direction =
            word(direction, row, "down, up or centred")?.or(base.cut.direction);
        conditions.cut.coolant =
            word(coolant, row, "dry, air, mist or flood")?.or(base.cut.coolant);
        conditions.cut.speed_at = word(speed_at, row, "nominal or working")?.or(base.cut.speed_at);
        self.check_blanks(row, base, &conditions)?;
        self.check_echoes(row, &conditions);
        Ok(conditions)
    }

    fn check_blanks(&self, row: &Row, base: &Conditions, read: &Conditions) -> Result<()> {
        fn agrees<T: PartialEq>(base: Option<T>, read: Option<T>) -> Option<bool> {
            Some(Some(base?) == read)
        }
        for (parameter, field) in &self.numbers {
            let verdict = match parameter {
                Rpm => agrees(base.rpm(), read.rpm()),
                Feed => agrees(base.table_feed_mm_min(), read.table_feed_mm_min()),
                _ => agrees(base.get(*parameter), read.get(*parameter)),
            };
            field.check_blank(row, verdict)?;
            if field.text(row).is_none() && verdict.is_some() && self.notes_blanks {
                field.doubt(row, "is blank, so the job's value is used");
            }
        }
        let chip = [
            agrees(base.feed_per_revolution_mm(), read.feed_per_revolution_mm()),
            agrees(base.he_mm, read.he_mm),
            agrees(base.hm_mm, read.hm_mm),
        ];
        // The job's grade or material chooses among the rows, so it says nothing of a blank.
        let words = [
            Some(true),
            Some(true),
            agrees(base.cut.direction, read.cut.direction),
            agrees(base.cut.coolant, read.cut.coolant),
            agrees(base.cut.speed_at, read.cut.speed_at),
            agrees(base.kind, read.kind),
        ];
        for (field, verdict) in self
            .chip
            .iter()
            .zip(chip)
            .chain(self.words.iter().zip(words))
        {
            field
                .as_ref()
                .map_or(Ok(()), |field| field.check_blank(row, verdict))?;
        }
        Ok(())
    }

    /// Warns if a row's spindle speed or table feed disagrees with its vc or fz. Someone may have corrected
    /// it to what the machine ran.
    fn check_echoes(&self, row: &Row, conditions: &Conditions) {
        if self.echoes.iter().all(Option::is_none) {
            return;
        }
        let implied = [
            conditions.rpm(),
            conditions.table_feed_mm_min(),
            conditions.feed_per_revolution_mm(),
        ];
        for (field, implied) in self.echoes.iter().zip(implied) {
            let Some((field, implied)) = field.as_ref().zip(implied) else {
                continue;
            };
            let written = field.number(row).ok().flatten();
            if written.is_some_and(|written| (written / implied - 1.0).abs() > ECHO_TOLERANCE) {
                field.doubt(row, "does not agree with vc, fz and the tool, which are used: mend it or them, or delete a column");
            }
        }
    }
}

fn word<T: FromStr>(field: &Option<Field>, row: &Row, expected: &str) -> Result<Option<T>> {
    let parse = |field: &Field| {
        field
            .text(row)
            .map(|text| text.parse().map_err(|_| field.refuse(row, expected)))
    };
    Ok(field.as_ref().and_then(parse).transpose()?)
}
