//! `[cost]`: the part, the tool's price and the shop's rates.

use super::Bounds;
use super::section::Section;
use crate::Dimension::{Number, Time, Volume};
use crate::Result;

/// The `[cost]` of a job. Money is in any one currency, and rates are per hour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// Removed from each part.
    pub volume_cm3: Option<f64>,
    /// The price of a solid tool, or of one insert.
    pub price: f64,
    /// Whether that is the price of an insert, of which each tooth has one.
    pub per_insert: bool,
    /// The lives in one tool or insert.
    pub edges: f64,
    /// Time per part that is not cutting.
    pub handling_min: f64,
    /// Time for one tool change.
    pub tool_change_min: Option<f64>,
    /// Set-up time for a batch.
    pub setup_min: f64,
    /// Parts in a batch.
    pub batch: f64,
    /// The share of parts rejected.
    pub reject_rate: f64,
    /// The share of time lost to stoppages.
    pub downtime_rate: f64,
    /// The share of material wasted.
    pub waste_rate: f64,
    /// The price of one blank.
    pub blank_price: f64,
    /// The machine while it runs.
    pub machine_rate: Option<f64>,
    /// The machine while it stands.
    pub idle_rate: Option<f64>,
    /// One operator.
    pub wage_rate: f64,
    /// Operators at the machine.
    pub operators: f64,
}

impl Cost {
    /// How many priced pieces one tool change takes: it replaces every tooth.
    pub fn pieces_per_change(&self, teeth: f64) -> f64 {
        if self.per_insert { teeth } else { 1.0 }
    }

    pub(super) fn read(section: &mut Section) -> Result<Self> {
        const AMOUNT: Bounds = Bounds::between(0.0, 1e15);
        let (tool, insert) = (
            section.entry(&["tool_price"])?,
            section.entry(&["insert_price"])?,
        );
        if let (Some(_), Some(insert)) = (&tool, &insert) {
            return Err(insert.conflict("tool_price"));
        }
        let mut share = |key| {
            section
                .get(key, |entry| entry.share(Bounds::between(0.0, 0.99)))
                .map(Option::unwrap_or_default)
        };
        let (reject_rate, downtime_rate, waste_rate) = (
            share("reject_rate")?,
            share("downtime_rate")?,
            share("waste_rate")?,
        );
        let setup_min = section.number("setup_time", Time, AMOUNT)?.unwrap_or(0.0);
        let batch = section.number("batch", Number, Bounds::whole(1.0, 1e12))?;
        Ok(Self {
            volume_cm3: section.number("volume", Volume, Bounds::above(0.0, 1e12))?,
            per_insert: insert.is_some(),
            edges: section
                .number("edges", Number, Bounds::between(1.0, 1000.0))?
                .unwrap_or(1.0),
            handling_min: section
                .number("handling_time", Time, AMOUNT)?
                .unwrap_or(0.0),
            tool_change_min: section.number("tool_change_time", Time, AMOUNT)?,
            setup_min,
            reject_rate,
            downtime_rate,
            waste_rate,
            blank_price: section
                .number("blank_price", Number, AMOUNT)?
                .unwrap_or(0.0),
            machine_rate: section.number("machine_rate", Number, AMOUNT)?,
            idle_rate: section.number("idle_rate", Number, AMOUNT)?,
            wage_rate: section.number("wage_rate", Number, AMOUNT)?.unwrap_or(0.0),
            operators: section
                .number("operators", Number, Bounds::between(0.0, 100.0))?
                .unwrap_or(1.0),
            batch: section.require("batch", batch.or((setup_min == 0.0).then_some(1.0)))?,
            price: section
                .require("tool_price", tool.or(insert))?
                .number(Number, AMOUNT)?,
        })
    }
}
