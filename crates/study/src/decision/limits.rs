//! The job's `[limits]`, `[machine]`, `[search]` and `[cost]`, as the optimiser takes them.

use chipload_core::{Code, Diagnostic};
use chipload_decide::{Cantilever, Economics, Limit, Limits, Operation, Search, SpindleCurve};
use chipload_io::Parameter::{Ap, Diameter, Feed, Rpm, Teeth};
use chipload_io::{Cost, Job, Machine, SpeedAt};
use chipload_physics::Simulator;

use super::beam::{Beam, CHOSEN_DEPTH_SHARES};
use super::chips::{BEYOND_USUAL, Chips};
use super::ranges::{Open, opened};
use super::sources::Sources;
use super::{DecisionError, cutting_data, required};
use crate::{Result, ranges};

/// The life at which the simulator meets makers' speeds.
pub(crate) const DEFAULT_LIFE_MIN: f64 = 60.0;
/// If the job's own cut has a shorter life, that is the default, down to this.
const SHORTEST_DEFAULT_MIN: f64 = 15.0;

#[derive(Clone, Debug)]
pub(super) struct Constraints {
    pub(super) operation: Operation,
    pub(super) limits: Limits,
    pub(super) efficiency: f64,
    pub(super) search: Search,
    pub(super) open: Open,
    /// In milling.
    pub(super) beam: Option<Beam>,
    pub(super) cantilever: Option<Cantilever>,
    pub(super) chips: Option<Chips>,
    /// The limits that the job did not set.
    pub(super) defaults: Vec<Limit>,
    /// The share of the default chip that a recommendation aims at.
    pub(super) usual_chip_share: f64,
    pub(super) economics: Option<Economics>,
}

impl Constraints {
    pub(super) fn new(
        job: &Job,
        sources: &Sources,
        (search, open): (Search, Open),
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let corner_radius_mm = sources.point(&search.low).tool.corner_radius_mm;
        let operation = if sources.is_turning() {
            Operation::turning(job.get(Diameter), corner_radius_mm)
        } else {
            Operation::milling(
                required(job, Diameter)?,
                required(job, Teeth)? as u32,
                corner_radius_mm,
            )
        };
        let machine = job.machine_in_use()?;
        let economics = job
            .cost
            .as_ref()
            .map(|cost| economics(job, cost, &operation, diagnostics));
        let mut constraints = Self {
            operation,
            limits: limits(job, &machine)?,
            efficiency: machine.efficiency.unwrap_or(1.0),
            search,
            open,
            beam: None,
            cantilever: None,
            chips: None,
            defaults: Vec::new(),
            usual_chip_share: 1.0 / BEYOND_USUAL,
            economics: economics.transpose()?,
        };
        if !sources.is_turning() {
            constraints.add_tool(job, sources)?;
        }
        constraints.search = opened(
            job,
            sources,
            constraints.search,
            open,
            constraints.chips.as_ref(),
            &constraints.limits,
        );
        // With every speed to choose from, only a life keeps the answer from burning the tool.
        if open.speed && !sources.has_model() && job.limits.life_min.is_none() && job.cost.is_none()
        {
            let own_min = cutting_data(job, &sources.conditions)
                .ok()
                .and_then(|own| sources.life_min(&own));
            constraints.default_life(own_min.map_or(DEFAULT_LIFE_MIN, |(own_min, _)| {
                own_min
                    .clamp(SHORTEST_DEFAULT_MIN, DEFAULT_LIFE_MIN)
                    .floor()
            }));
        }
        Ok(constraints)
    }

    pub(super) fn default_life(&mut self, life_min: f64) {
        self.limits.life_min = Some(life_min);
        self.defaults.push(Limit::Life);
    }

    /// The limits on bending need forces, so they have defaults only where there is a card.
    fn add_tool(&mut self, job: &Job, sources: &Sources) -> Result<()> {
        let (simulator, point) = (sources.simulator(), sources.point(&self.search.low));
        let beam = Beam::new(
            job,
            point.tool,
            simulator.map(Simulator::grade),
            self.search.low.ap_mm,
        );
        self.search.high.ap_mm = self
            .search
            .high
            .ap_mm
            .min(beam.stickout_mm)
            .max(self.search.low.ap_mm);
        let mut chips = Chips::new(job, simulator, point, beam);
        chips.depth_is_given = self.search.low.ap_mm == self.search.high.ap_mm;
        self.defaults.extend(chips.defaults());
        if simulator.is_some() && job.limits.stress_max_mpa.is_none() {
            self.limits.stress_mpa = Some(beam.default_stress_mpa());
            self.defaults.push(Limit::Stress);
        }
        if simulator.is_some() && job.limits.deflection_max_mm.is_none() {
            self.limits.deflection_mm = Some(beam.default_deflection_mm());
            self.defaults.push(Limit::Deflection);
        }
        (self.cantilever, self.beam, self.chips) = (
            Some(beam.cantilever(job, self.search.high.ap_mm)?),
            Some(beam),
            Some(chips),
        );
        if self.search.low.ap_mm < self.search.high.ap_mm {
            self.scale_bending(CHOSEN_DEPTH_SHARES);
        }
        Ok(())
    }

    pub(super) fn scale_bending(&mut self, [stress, deflection]: [f64; 2]) {
        self.scale_default(Limit::Stress, stress);
        self.scale_default(Limit::Deflection, deflection);
    }

    /// Multiplies `limit` by `factor`, if it is a default.
    pub(super) fn scale_default(&mut self, limit: Limit, factor: f64) {
        match limit {
            _ if !self.defaults.contains(&limit) => {}
            Limit::Stress => {
                self.limits.stress_mpa = self.limits.stress_mpa.map(|mpa| mpa * factor)
            }
            Limit::Deflection => {
                self.limits.deflection_mm = self.limits.deflection_mm.map(|mm| mm * factor)
            }
            _ => self
                .chips
                .iter_mut()
                .for_each(|chips| chips.scale_default(limit, factor)),
        }
    }
}

/// The lowest and the highest spindle speed that the job and its machine allow.
pub(crate) fn spindle_range_rpm(job: &Job) -> Result<[Option<f64>; 2]> {
    let limits = limits(job, &job.machine_in_use()?)?;
    Ok([limits.rpm_min, limits.top_rpm()])
}

fn limits(job: &Job, machine: &Machine) -> Result<Limits> {
    let drives = job.limits.drives.tightest(machine.drives);
    let in_force = |limit: Option<f64>| limit.filter(|&value| value < f64::MAX);
    let mut limits = Limits::default();
    limits.life_min = job.limits.life_min;
    limits.ra_um = job.limits.ra_max_um;
    limits.deflection_mm = in_force(job.limits.deflection_max_mm);
    limits.stress_mpa = in_force(job.limits.stress_max_mpa);
    limits.power_kw = in_force(drives.power_max_kw);
    limits.torque_nm = in_force(drives.torque_max_nm);
    limits.force_n = in_force(drives.force_max_n);
    let ends = |parameter| {
        ranges::at_machine(job, parameter)
            .map(|[low, high]| (low, high))
            .unzip()
    };
    // A range in rpm is one in vc, unless the depth that is searched changes the diameter.
    let follows_depth =
        job.cut.speed_at == Some(SpeedAt::Working) && job.search.range(Ap).is_some();
    let (slowest, fastest) = if follows_depth {
        ends(Rpm)
    } else {
        (None, None)
    };
    let (least_feed, most_feed) = ends(Feed);
    limits.rpm_min = drives.rpm_min.into_iter().chain(slowest).reduce(f64::max);
    limits.rpm_max = in_force(drives.rpm_max)
        .into_iter()
        .chain(fastest)
        .reduce(f64::min);
    limits.feed_mm_min = in_force(drives.feed_max_mm_min)
        .into_iter()
        .chain(most_feed)
        .reduce(f64::min);
    limits.least_feed_mm_min = least_feed;
    limits.power_curve_kw = machine
        .power_curve
        .clone()
        .map(SpindleCurve::new)
        .transpose()?;
    limits.torque_curve_nm = machine
        .torque_curve
        .clone()
        .map(SpindleCurve::new)
        .transpose()?;
    Ok(limits)
}

fn economics(
    job: &Job,
    cost: &Cost,
    operation: &Operation,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Economics> {
    let volume_cm3 = cost.volume_cm3.ok_or_else(|| {
        DecisionError::missing(job, "`volume` in [cost]", "the cm³ removed from one part")
    })?;
    let machine_rate = cost.machine_rate.ok_or_else(|| {
        DecisionError::missing(
            job,
            "`machine_rate` in [cost]",
            "the machine's cost for one hour",
        )
    })?;
    if cost.tool_change_min.is_none() {
        diagnostics.push(
            Code::ValueAssumed
                .says("[cost] has no tool_change_time, so tool changes are taken to need no time"),
        );
    }
    let mut economics = Economics::new(volume_cm3, cost.price, machine_rate);
    economics.pieces_per_change = cost.pieces_per_change(operation.teeth().into());
    economics.edges = cost.edges;
    economics.handling_min = cost.handling_min;
    economics.tool_change_min = cost.tool_change_min.unwrap_or(0.0);
    economics.setup_min = cost.setup_min;
    economics.batch = cost.batch;
    economics.reject_rate = cost.reject_rate;
    economics.downtime_rate = cost.downtime_rate;
    economics.waste_rate = cost.waste_rate;
    economics.blank_price = cost.blank_price;
    economics.idle_per_hour = cost.idle_rate.unwrap_or(machine_rate);
    economics.wage_per_hour = cost.wage_rate;
    economics.operators = cost.operators;
    Ok(economics)
}
