//! The job's `[limits]`, `[machine]`, `[search]` and `[cost]`, as the optimiser takes them.

use chipload_core::{Code, Diagnostic};
use chipload_decide::{
    Cantilever, CuttingData, Economics, Limits, Operation, Search, SpindleCurve, Variable,
};
use chipload_io::Parameter::{
    Ae, Ap, Diameter, Feed, FluteLength, InsertDiameter, Rpm, ShankDiameter, Stickout, Teeth,
};
use chipload_io::{Cost, Job, Shape, SpeedAt};
use chipload_physics::{STEEL_MODULUS_GPA, Tool};

use super::sources::Sources;
use super::{DecisionError, required, stated_cut};
use crate::{Result, ranges};

#[derive(Clone, Debug)]
pub(super) struct Constraints {
    pub(super) operation: Operation,
    pub(super) limits: Limits,
    pub(super) search: Search,
    /// The job gave no range for speed or feed, so the search spans half to double the cut's.
    pub(super) search_is_default: bool,
    pub(super) cantilever: Option<Cantilever>,
    pub(super) economics: Option<Economics>,
}

impl Constraints {
    pub(super) fn new(
        job: &Job,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let cutter = (!sources.is_turning())
            .then(|| -> Result<_> { Ok((required(job, Diameter)?, required(job, Teeth)?)) })
            .transpose()?;
        let (search, search_is_default) = search(job, sources)?;
        let tool = sources.point(&search.low).tool;
        let corner_radius_mm = tool.corner_radius_mm;
        let operation = match cutter {
            Some((diameter_mm, teeth)) => {
                Operation::milling(diameter_mm, teeth as u32, corner_radius_mm)
            }
            None => Operation::turning(job.get(Diameter), corner_radius_mm),
        };
        let economics = job
            .cost
            .as_ref()
            .map(|cost| economics(job, cost, &operation, diagnostics));
        Ok(Self {
            operation,
            limits: limits(job)?,
            search,
            search_is_default,
            cantilever: cantilever(job, sources, &tool)?,
            economics: economics.transpose()?,
        })
    }
}

fn limits(job: &Job) -> Result<Limits> {
    let drives = job.limits.drives.tightest(job.machine.drives);
    let mut limits = Limits::default();
    limits.life_min = job.limits.life_min;
    limits.ra_um = job.limits.ra_max_um;
    limits.deflection_mm = job.limits.deflection_max_mm;
    limits.stress_mpa = job.limits.stress_max_mpa;
    limits.power_kw = drives.power_max_kw;
    limits.torque_nm = drives.torque_max_nm;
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
    limits.rpm_max = drives.rpm_max.into_iter().chain(fastest).reduce(f64::min);
    limits.feed_mm_min = drives
        .feed_max_mm_min
        .into_iter()
        .chain(most_feed)
        .reduce(f64::min);
    limits.least_feed_mm_min = least_feed;
    limits.power_curve_kw = job
        .machine
        .power_curve
        .clone()
        .map(SpindleCurve::new)
        .transpose()?;
    limits.torque_curve_nm = job
        .machine
        .torque_curve
        .clone()
        .map(SpindleCurve::new)
        .transpose()?;
    Ok(limits)
}

/// Each range is that of `[search]`; for speed and feed, failing that, the grid's. What has no
/// range is held at the cut's value, unless neither speed nor feed has one.
fn search(job: &Job, sources: &Sources) -> Result<(Search, bool)> {
    let is_speed_or_feed = |variable| matches!(variable, Variable::Vc | Variable::Fz);
    let [speeds, feeds] = ranges::speed_and_feed(job);
    let given = [speeds, feeds, job.search.range(Ap), job.search.range(Ae)];
    let speed_and_feed = &given[..2];
    let is_default = speed_and_feed.contains(&None)
        && speed_and_feed
            .iter()
            .flatten()
            .all(|[low, high]| low == high);
    let mut search = Search::held_at(CuttingData::new(1.0, 1.0, 1.0, 1.0));
    for (variable, stated) in Variable::ALL
        .into_iter()
        .zip(stated_cut(&sources.conditions))
    {
        let spread = if is_default && is_speed_or_feed(variable) {
            2.0
        } else {
            1.0
        };
        let range =
            given[variable as usize].or(stated.map(|value| [value / spread, value * spread]));
        let what = || format!("`{}` in [cut]", variable.name());
        let [low, high] = range.ok_or_else(|| {
            DecisionError::missing(job, &what(), "it a value there, or a range in [search]")
        })?;
        search = search.vary(variable, low, high);
    }

    // Ranges stop where the tool does.
    for what in [FluteLength, Stickout] {
        let Some(length_mm) = job.get(what) else {
            continue;
        };
        if search.low.ap_mm > length_mm {
            return Err(DecisionError::TooDeep {
                ap_mm: search.low.ap_mm,
                what,
                length_mm,
            }
            .into());
        }
        search.high.ap_mm = search.high.ap_mm.min(length_mm);
    }
    if !sources.is_turning() {
        let deepest = sources.point(&search.high);
        let widest_mm = deepest.working_diameter_mm().min(deepest.tool.diameter_mm);
        search.high.ae_mm = search.high.ae_mm.min(widest_mm).max(search.low.ae_mm);
    }
    Ok((search, is_default))
}

fn cantilever(job: &Job, sources: &Sources, tool: &Tool) -> Result<Option<Cantilever>> {
    let Some((stick_out_mm, diameter_mm)) = job.get(Stickout).zip(job.get(Diameter)) else {
        return Ok(None);
    };
    let has_inserts = job.get(InsertDiameter).is_some()
        || matches!(job.tool.shape, Some(Shape::RoundInsert | Shape::LeadAngle))
        || job.cost.as_ref().is_some_and(|cost| cost.per_insert);
    let modulus_gpa = match sources.simulator() {
        Some(simulator) if !has_inserts => simulator.grade().elastic_modulus_gpa(),
        _ => STEEL_MODULUS_GPA,
    };
    let shank_mm = job.get(ShankDiameter).unwrap_or(diameter_mm);
    Ok(Some(match job.get(FluteLength) {
        Some(length_mm) => Cantilever::new(stick_out_mm, tool.core_diameter_mm(), modulus_gpa)?
            .with_shank(length_mm, shank_mm)?,
        None => Cantilever::new(
            stick_out_mm,
            shank_mm.min(tool.core_diameter_mm()),
            modulus_gpa,
        )?,
    }))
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
