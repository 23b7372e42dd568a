//! Everything that the simulator says of one operating point.

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic, messages};
use chipload_io::Job;
use chipload_physics::{Failure, Loads, OperatingPoint, Revolution, Simulator};
use serde::Serialize;

use crate::chip::equivalent_chip_thickness_mm;
use crate::decision::{short_life, with_starting_data};
use crate::{Decision, DefaultUsed, Result, Setup, SetupError};

const CURVE_STEPS: usize = 30;
/// Life and roughness follow high powers of the cutting data, so rounding those may move them by this factor.
const AIM_ROUNDING: f64 = 1.05;

/// The result of `chipload cut`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CutReport {
    /// The material card's name.
    pub material: String,
    /// The grade card's name.
    pub grade: String,
    /// The name of the tool picked from a tool file.
    pub tool_name: Option<String>,
    /// The tool and the cut, with defaults filled in.
    #[serde(flatten)]
    pub point: OperatingPoint,
    /// The defaults that were used.
    pub defaults: Vec<DefaultUsed>,
    /// Whether real lives have set the level of the simulated one.
    pub calibrated: bool,
    /// Machine time in the cut until the wear limit.
    pub life_min: f64,
    /// The part of that time in which one tooth touches the work.
    pub contact_life_min: f64,
    /// The 90 % interval of `life_min`.
    pub life_interval_min: [f64; 2],
    /// The failure that takes the larger share of the life.
    pub ended_by: Failure,
    /// The share of the life that chipping takes. Flank wear takes the rest.
    pub chipping_share: f64,
    /// The thickest chip that a tooth cuts.
    pub hex_mm: f64,
    /// Equivalent chip thickness.
    pub he_mm: f64,
    /// Mean chip thickness at the working diameter.
    pub hm_mm: f64,
    /// Removal rate.
    pub mrr_cm3_min: f64,
    /// Spindle speed.
    pub rpm: f64,
    /// Table feed.
    pub feed_mm_min: f64,
    /// The largest diameter in the cut.
    pub working_diameter_mm: f64,
    /// A new tool.
    pub fresh: WearState,
    /// A tool at its wear limit.
    pub worn: WearState,
    /// The worn tool's greatest bending stress, unless both limits on bending are switched off.
    pub stress_mpa: Option<f64>,
    /// The deflection of its tip.
    pub deflection_mm: Option<f64>,
    /// The cut against each limit of the tool and the machine.
    pub limits: Vec<chipload_decide::Check>,
    /// From a new tool to the wear limit.
    pub wear_curve: Vec<CurvePoint>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    /// The simulator that gave it.
    #[serde(skip)]
    pub simulator: Simulator,
}

/// The loads at one state of wear.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WearState {
    /// From the mean chip thickness, as in a sweep.
    #[serde(flatten)]
    pub loads: Loads,
    /// From the true chip thickness at every angle.
    #[serde(flatten)]
    pub revolution: Revolution,
    /// How far the first mean torque lies above the second.
    pub mean_thickness_error_pct: f64,
    /// The 90 % interval of the real mean torque.
    pub torque_interval_nm: [f64; 2],
    /// The same for the power.
    pub power_interval_kw: [f64; 2],
    /// The same for the highest force.
    pub force_peak_interval_n: [f64; 2],
}

/// The tool after some time in the cut.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// Machine time.
    pub time_min: f64,
    /// Flank wear.
    pub vb_mm: f64,
    /// Mean loads and temperatures.
    #[serde(flatten)]
    pub loads: Loads,
}

impl CutReport {
    /// Simulates the job's own `[tool]` and `[cut]` with its first grade.
    pub fn new(setup: &Setup) -> Result<Self> {
        let setup = &with_starting_data(setup.clone(), &[])?;
        let simulator = setup.simulator();
        let point = setup.checked_point(&setup.job().parameters)?;
        let performance = setup.evaluate(&point)?;
        let mut diagnostics = Vec::from_iter(setup.first_grade_warning());
        let guard = Decision::guarding(setup, &point)?;
        let checked = guard.assess(&point);
        let limits = checked
            .as_ref()
            .map(|checked| checked.checks.clone())
            .unwrap_or_default();
        diagnostics.extend(guard.breaches(&limits));
        diagnostics.extend(short_life(performance.life_min));
        diagnostics.extend(missed_aims(
            setup.job(),
            performance.life_min,
            checked.as_ref().map(|checked| checked.ra_um),
        ));
        diagnostics.extend(setup.diagnostics(&[point]));
        diagnostics.extend(guard.own_diagnostics().iter().cloned());
        diagnostics.extend(crate::chatter::not_checked(
            setup.job(),
            point.tool.diameter_mm,
            point.cut.ap_mm,
        ));
        let state = |loads: Loads, vb_mm: f64| {
            let mut revolution = simulator
                .revolution(&point, vb_mm)
                .map_err(|status| SetupError::at(status, &point))?;
            // A helix can make the torque steady. The mean from the mean chip may then lie above the resolved
            // peak.
            revolution.torque_peak_nm = revolution.torque_peak_nm.max(loads.torque_mean_nm);
            let mean_thickness_error_pct =
                100.0 * (loads.torque_mean_nm / revolution.torque_resolved_mean_nm - 1.0);
            Ok::<_, SetupError>(WearState {
                torque_interval_nm: simulator.load_interval(loads.torque_mean_nm),
                power_interval_kw: simulator.load_interval(loads.power_kw),
                force_peak_interval_n: simulator.load_interval(revolution.force_peak_n),
                loads,
                revolution,
                mean_thickness_error_pct,
            })
        };
        Ok(Self {
            material: simulator.material().name().to_owned(),
            grade: simulator.grade().name().to_owned(),
            tool_name: setup.tool_name().map(str::to_owned),
            point,
            defaults: setup
                .defaults(&[])
                .into_iter()
                .chain(guard.default_stickout())
                .collect(),
            stress_mpa: checked.as_ref().and_then(|checked| checked.stress_mpa),
            deflection_mm: checked.and_then(|checked| checked.deflection_mm),
            limits,
            calibrated: setup.is_calibrated(),
            life_min: performance.life_min,
            contact_life_min: performance.contact_life_min,
            life_interval_min: performance.life_interval_min,
            ended_by: performance.ended_by(),
            chipping_share: performance.chipping_share,
            hex_mm: point.thickest_chip_mm(),
            he_mm: equivalent_chip_thickness_mm(&point),
            hm_mm: point.mean_chip_thickness_mm(),
            mrr_cm3_min: point.mrr_cm3_min(),
            rpm: point.rpm(),
            feed_mm_min: point.feed_mm_min(),
            working_diameter_mm: point.working_diameter_mm(),
            fresh: state(performance.fresh, 0.0)?,
            worn: state(performance.worn, point.tool.vb_max_mm)?,
            wear_curve: wear_curve(simulator, &point),
            warnings: messages(&diagnostics),
            diagnostics,
            simulator: simulator.clone(),
        })
    }
}

/// A warning for the job's `life_min`, and for its `ra_max` if even the tool's marks are rougher.
fn missed_aims(
    job: &Job,
    life_min: f64,
    marks_um: Option<f64>,
) -> impl Iterator<Item = Diagnostic> {
    let life = job
        .limits
        .life_min
        .filter(|&least_min| AIM_ROUNDING * life_min < least_min)
        .map(|least_min| format!("the life is shorter than life_min, which is {least_min} min"));
    let roughness = marks_um
        .filter(|&um| {
            job.limits
                .ra_max_um
                .is_some_and(|most_um| um > AIM_ROUNDING * most_um)
        })
        .map(|um| {
            format!(
                "the tool's marks alone give Ra {} µm, which is more than ra_max",
                rounded(um, 2)
            )
        });
    life.into_iter()
        .chain(roughness)
        .map(|text| Code::LimitBroken.says(text))
}

/// The wear curve of `point` in even steps of wear. It ends early at thermal overload.
pub fn wear_curve(simulator: &Simulator, point: &OperatingPoint) -> Vec<CurvePoint> {
    let limit_at = |step: usize| {
        point.with_vb_max_mm(point.tool.vb_max_mm * (step as f64 / CURVE_STEPS as f64))
    };
    let limits: Vec<OperatingPoint> = (1..=CURVE_STEPS).map(limit_at).collect();
    let mut results = Vec::new();
    simulator.evaluate_many(&limits, &mut results);

    // From the end backwards, so that the last point is the life even if a calibration's
    // correction for the wear limit would bend the curve back on itself.
    let mut curve: Vec<CurvePoint> = Vec::new();
    let reached = limits
        .iter()
        .zip(&results)
        .filter_map(|(limit, result)| Some((limit, result.ok()?)));
    for (limit, result) in reached.rev() {
        if curve
            .last()
            .is_none_or(|later| result.life_min < later.time_min)
        {
            curve.push(CurvePoint {
                time_min: result.life_min,
                vb_mm: limit.tool.vb_max_mm,
                loads: result.worn,
            });
        }
    }
    curve.extend(results.iter().flatten().next().map(|first| CurvePoint {
        time_min: 0.0,
        vb_mm: 0.0,
        loads: first.fresh,
    }));
    curve.reverse();
    curve
}
