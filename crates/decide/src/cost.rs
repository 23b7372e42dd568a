//! Time and cost per part: Ståhl's model, as given by D. Johansson, *Tool Life and Cutting Data
//! Modelling in Metal Cutting*, thesis, Lund 2019.

use serde::Serialize;

use crate::error::{Error, not_negative, positive, require};

/// The part, the tool's price and the shop's rates. Money is in any one currency.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Economics {
    /// V, removed from each part.
    pub volume_cm3: f64,
    /// trem, for loading, rapid moves and all else that is not cutting.
    pub handling_min: f64,
    /// Ttct, for one tool change.
    pub tool_change_min: f64,
    /// Tsu, once a batch.
    pub setup_min: f64,
    /// N, parts in a batch.
    pub batch: f64,
    /// qQ, the share of parts rejected.
    pub reject_rate: f64,
    /// qS, the share of time lost to stoppages.
    pub downtime_rate: f64,
    /// qB, the share of material wasted.
    pub waste_rate: f64,
    /// kA, of one insert or one solid tool.
    pub tool_price: f64,
    /// How many of those a tool change takes: the teeth of an indexable cutter, otherwise 1.
    pub pieces_per_change: f64,
    /// z, the lives in each: an insert's edges, or one more than a solid tool's regrinds.
    pub edges: f64,
    /// kB, of one blank.
    pub blank_price: f64,
    /// kCP, the machine while it runs.
    pub running_per_hour: f64,
    /// kCS, the machine while it stands.
    pub idle_per_hour: f64,
    /// kD, of one operator.
    pub wage_per_hour: f64,
    /// nop.
    pub operators: f64,
}

/// Time and cost for one good part.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PartCost {
    /// te, spent feeding through the material.
    pub cutting_time_min: f64,
    /// t₀, with handling and tool changes.
    pub cycle_time_min: f64,
    /// tpb, with set-up, rejects and downtime.
    pub time_per_part_min: f64,
    /// te/T, the tool changes that one part takes.
    pub tool_changes: f64,
    /// Cost of the edges used up.
    pub tool: f64,
    /// Cost of blanks lost to rejects and waste.
    pub scrap: f64,
    /// Cost of the machine while it runs.
    pub machine_running: f64,
    /// Cost of the machine during downtime and set-up.
    pub machine_idle: f64,
    /// Cost of the operators.
    pub wages: f64,
    /// k, the sum of the five.
    pub cost_per_part: f64,
}

impl Economics {
    /// A solid tool with one life, one operator, and no other time, loss or cost.
    pub fn new(volume_cm3: f64, tool_price: f64, running_per_hour: f64) -> Self {
        Self {
            volume_cm3,
            handling_min: 0.0,
            tool_change_min: 0.0,
            setup_min: 0.0,
            batch: 1.0,
            reject_rate: 0.0,
            downtime_rate: 0.0,
            waste_rate: 0.0,
            tool_price,
            pieces_per_change: 1.0,
            edges: 1.0,
            blank_price: 0.0,
            running_per_hour,
            idle_per_hour: running_per_hour,
            wage_per_hour: 0.0,
            operators: 1.0,
        }
    }

    /// With the life T in machine time, like te:
    ///
    /// ```text
    /// te = V/MRR      t₀ = te + trem + Ttct·te/T      tpb = Tsu/N + t₀/((1 − qQ)(1 − qS))
    ///
    /// k = (kA/z)·te/T + kB/((1 − qQ)(1 − qB)) − kB + (kCP/60)·t₀/(1 − qQ)
    ///     + (kCS/60)·(t₀·qS/((1 − qQ)(1 − qS)) + Tsu/N) + (kD·nop/60)·tpb
    /// ```
    pub fn part(&self, mrr_cm3_min: f64, life_min: f64) -> PartCost {
        let cutting_time_min = self.volume_cm3 / mrr_cm3_min;
        let tool_changes = cutting_time_min / life_min;
        let cycle_time_min =
            cutting_time_min + self.handling_min + self.tool_change_min * tool_changes;
        let good = 1.0 - self.reject_rate;
        let running_min = cycle_time_min / good;
        let idle_min = running_min * self.downtime_rate / (1.0 - self.downtime_rate)
            + self.setup_min / self.batch;
        let time_per_part_min = running_min + idle_min;

        let tool = self.tool_price * self.pieces_per_change / self.edges * tool_changes;
        let scrap = self.blank_price / (good * (1.0 - self.waste_rate)) - self.blank_price;
        let machine_running = self.running_per_hour / 60.0 * running_min;
        let machine_idle = self.idle_per_hour / 60.0 * idle_min;
        let wages = self.wage_per_hour * self.operators / 60.0 * time_per_part_min;
        PartCost {
            cutting_time_min,
            cycle_time_min,
            time_per_part_min,
            tool_changes,
            tool,
            scrap,
            machine_running,
            machine_idle,
            wages,
            cost_per_part: tool + scrap + machine_running + machine_idle + wages,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        positive("volume", self.volume_cm3)?;
        for (name, count) in [
            ("batch", self.batch),
            ("edges", self.edges),
            ("inserts", self.pieces_per_change),
        ] {
            require(name, count, count >= 1.0, "1 or more")?;
        }
        for (name, rate) in [
            ("reject_rate", self.reject_rate),
            ("downtime_rate", self.downtime_rate),
            ("waste_rate", self.waste_rate),
        ] {
            require(
                name,
                rate,
                (0.0..1.0).contains(&rate),
                "from 0 to below 1 (2 % is 0.02)",
            )?;
        }
        [
            ("handling_time", self.handling_min),
            ("tool_change_time", self.tool_change_min),
            ("setup_time", self.setup_min),
            ("the tool's price", self.tool_price),
            ("blank_price", self.blank_price),
            ("machine_rate", self.running_per_hour),
            ("idle_rate", self.idle_per_hour),
            ("wage_rate", self.wage_per_hour),
            ("operators", self.operators),
        ]
        .into_iter()
        .try_for_each(|(name, value)| not_negative(name, value))?;
        let hourly = self.running_per_hour + self.wage_per_hour * self.operators;
        positive("the hourly cost of machine and operators", hourly)
    }
}
