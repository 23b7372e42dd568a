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

/// The numbers of a job that a column can override. Of two that say the same, the later wins.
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

/// Columns whose absence may be a slip in a header, each followed by those that can stand in for it.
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
}

impl ConditionColumns {
    /// Finds them. Where a table has both vc and rpm, or fz and another feed, the first is taken.
    pub(crate) fn find(table: &Table) -> Result<Self> {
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
        for columns in WANTED {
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

    /// The first number that `row` leaves blank, and that `base` will therefore supply.
    pub(super) fn filled_from(&self, row: &Row, base: &Conditions) -> Option<Parameter> {
        let filled = |(parameter, field): &&(Parameter, Field)| {
            field.text(row).is_none() && base.get(*parameter).is_some()
        };
        self.numbers
            .iter()
            .find(filled)
            .map(|(parameter, _)| *parameter)
    }

    /// `base` with whatever `row` states in its place. A blank cell changes nothing.
    pub(crate) fn read(&self, row: &Row, base: &Conditions) -> Result<Conditions> {
        let mut conditions = base.clone();
        let mut rpm = None;
        for (parameter, field) in &self.numbers {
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
        self.check_echoes(row, &conditions);
        Ok(conditions)
    }

    /// A spindle speed or table feed that was corrected to what the machine ran must not go unseen.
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
