//! The box that the optimiser searches, where the job gives one and where it does not.

use std::f64::consts::PI;

use chipload_decide::{CuttingData, Limits, Search, Variable};
use chipload_io::Job;
use chipload_io::Parameter::{Ae, Ap, Diameter, FluteLength, Stickout};
use chipload_physics::Simulator;

use super::chips::Chips;
use super::sources::Sources;
use super::{DecisionError, stated_cut};
use crate::{Result, ranges};

/// Without a machine, no spindle is taken to turn faster than this.
const FASTEST_RPM: f64 = 40_000.0;
/// In soft metals life allows any speed. Makers' slots run at about the catalogue speed, and their
/// narrow cuts faster by this power of D/ae.
const NARROW_CUT_EXPONENT: f64 = 0.25;
/// They run high-speed steel at this share of it. Estimated.
const STEEL_TOOL_SHARE: f64 = 0.4;

/// Which of speed and feed the job leaves to the program.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Open {
    pub(super) speed: bool,
    pub(super) feed: bool,
}

/// Each range is that of `[search]`; for speed and feed, failing that, the grid's. What has no
/// range is held at the cut's value. Speed and feed are open if they have neither, or if neither has a range.
pub(super) fn stated(job: &Job, sources: &Sources) -> Result<(Search, Open)> {
    let [speeds, feeds] = ranges::speed_and_feed(job);
    let given = [speeds, feeds, job.search.range(Ap), job.search.range(Ae)];
    let none_is_free = given[..2].iter().flatten().all(|[low, high]| low == high);
    let (mut search, mut open) = (
        Search::held_at(CuttingData::new(1.0, 1.0, 1.0, 1.0)),
        [false; 4],
    );
    for (variable, stated) in Variable::ALL
        .into_iter()
        .zip(stated_cut(&sources.conditions))
    {
        let index = variable as usize;
        open[index] = index < 2 && given[index].is_none() && (none_is_free || stated.is_none());
        let spread = if open[index] { 2.0 } else { 1.0 };
        // An open range of a simulated job is settled later, so any value holds its place.
        let start = stated.or(sources
            .simulator()
            .filter(|_| open[index])
            .map(|_| [100.0, 0.01][index]));
        let range = given[index].or(start.map(|value| [value / spread, value * spread]));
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
    Ok((
        search,
        Open {
            speed: open[0],
            feed: open[1],
        },
    ))
}

/// The speeds that make sense for the material, the grade and the tool at these depths.
pub(super) fn usual_speeds_m_min(
    simulator: &Simulator,
    sources: &Sources,
    limits: &Limits,
    at: &CuttingData,
) -> [f64; 2] {
    let (material, point) = (simulator.material(), sources.point(at));
    let (catalogue_m_min, valid) = (
        material.standard_cut().cut.vc_m_min,
        material.valid_vc_m_min(),
    );
    let mut fastest_m_min = *valid.end();
    // With dynamics, the best lobe may lie at any speed.
    let has_dynamics = sources
        .setup()
        .is_some_and(|setup| setup.job().dynamics.is_some());
    if material.class().is_some_and(|class| class.is_soft())
        && !sources.is_calibrated()
        && !has_dynamics
    {
        let share = if simulator.grade().is_steel() {
            STEEL_TOOL_SHARE
        } else {
            1.0
        };
        fastest_m_min = fastest_m_min.min(
            share * catalogue_m_min * (point.tool.diameter_mm / at.ae_mm).powf(NARROW_CUT_EXPONENT),
        );
    }
    let stated_per_working = point.speed_diameter_mm() / point.working_diameter_mm();
    let fastest_m_min = (fastest_m_min * stated_per_working).min(
        PI * point.speed_diameter_mm() * limits.top_rpm().unwrap_or(0.0).max(FASTEST_RPM) / 1000.0,
    );
    [
        (0.02 * catalogue_m_min).min(0.1 * fastest_m_min),
        fastest_m_min,
    ]
}

/// `search` with its open ranges set from the material, the tool and the machine. A value
/// that the job states keeps its range of half to double.
pub(super) fn opened(
    job: &Job,
    sources: &Sources,
    mut search: Search,
    open: Open,
    chips: Option<&Chips>,
    limits: &Limits,
) -> Search {
    let stated = stated_cut(&sources.conditions);

    if let Some(simulator) = sources
        .simulator()
        .filter(|_| open.speed && stated[0].is_none())
    {
        let [low, high] = usual_speeds_m_min(simulator, sources, limits, &search.low);
        search = search.vary(Variable::Vc, low, high);
    }
    if let Some(usual_mm) = chips
        .filter(|_| open.feed && stated[1].is_none())
        .map(|chips| chips.usual_feed_mm(&search.low))
    {
        search = search.vary(Variable::Fz, 0.2 * usual_mm, 3.0 * usual_mm);
    }
    if let Some((rpm, diameter_mm)) = limits.rpm_max.zip(job.get(Diameter)).filter(|_| open.speed) {
        search.low.vc_m_min = search
            .low
            .vc_m_min
            .min(0.5 * PI * diameter_mm * rpm / 1000.0);
    }
    search
}
