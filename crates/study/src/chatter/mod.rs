//! From a job's `[dynamics]` to a depth that is safe from chatter.

mod coefficients;
mod cuts;
mod heard;
mod lobes;
mod optimum;
mod rough;
mod tap;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use chipload_chatter::{Belief, Curves, Cutter, Depths, Mode, System, Trial};
use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic};
use chipload_decide::{CuttingData, Lobes};
use chipload_io::{Dynamics, Job, Parameter, Vibration};
use chipload_physics::{Direction, OperatingPoint, Simulator};

use crate::Result;
use coefficients::Coefficients;
pub use cuts::ChatterTest;
pub use lobes::{LobeLimit, LobesReport, LobesRequest, NextCut};
pub use optimum::LobeOptimum;
pub use rough::RoughDepth;
pub(crate) use rough::not_checked;
pub use tap::TapTest;

/// The standard deviation of ln(stiffness/Kt), where Kt is given and where it is simulated. Estimated.
const LEVEL_DOUBT: [f64; 2] = [0.2, 0.3];

/// Why the stability of a cut cannot be found.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ChatterError {
    #[error("chatter needs the cutting coefficients, and the job has no material with a card")]
    #[diagnostic(help("give ‹material›, or kt and kr in [dynamics]"))]
    NoCoefficients,

    #[error("{}, line {line}: the test cut has no {what}", path.display())]
    #[diagnostic(help("give it in a column of the table, or under [cut] in the job"))]
    IncompleteTest {
        path: std::path::PathBuf,
        line: u64,
        what: &'static str,
    },

    #[error("{} has no column `result`", path.display())]
    #[diagnostic(help("add one that says stable, marginal or chatter for each cut"))]
    NoResults { path: std::path::PathBuf },

    #[error(
        "[dynamics] belongs to the job's tool with {what} {written_mm} mm, and says nothing of {used_mm} mm"
    )]
    #[diagnostic(help(
        "tap this tool too and give it a job of its own, or use a job without [dynamics]"
    ))]
    OtherTool {
        what: Parameter,
        written_mm: f64,
        used_mm: f64,
    },

    #[error("{value} is no possible speed or frequency")]
    NotPositive { value: f64 },

    #[error("this has {count} {what}, and the limit is {most}")]
    TooMany {
        count: usize,
        what: &'static str,
        most: usize,
    },
}

/// Modes are those of the tool in the job's file, and not of one that is laid over it.
fn refuse_other_tool(job: &Job, dynamics: &Dynamics) -> Result<(), ChatterError> {
    for what in [Parameter::Diameter, Parameter::Stickout] {
        if let Some((written_mm, used_mm)) = dynamics.as_written.0.get(what).zip(job.get(what))
            && (used_mm / written_mm - 1.0).abs() > 0.02
        {
            return Err(ChatterError::OtherTool {
                what,
                written_mm,
                used_mm,
            });
        }
    }
    Ok(())
}

/// One tool on its spindle, in any cut.
#[derive(Debug)]
pub(crate) struct Stability {
    modes: [Vec<Mode>; 2],
    taps: [Option<TapTest>; 2],
    /// The tool, and the cut where no other is asked for.
    template: OperatingPoint,
    coefficients: Coefficients,
    tests: Vec<ChatterTest>,
    belief: Belief,
    /// By the width, the side and the offset.
    curves: Mutex<HashMap<[u64; 3], Arc<Curves>>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Stability {
    pub(crate) fn new(
        job: &Job,
        dynamics: &Dynamics,
        simulator: Option<&Simulator>,
        template: OperatingPoint,
    ) -> Result<Self> {
        refuse_other_tool(job, dynamics)?;
        let (mut modes, mut taps, mut diagnostics) =
            ([Vec::new(), Vec::new()], [None, None], Vec::new());
        let bar_m_n = crate::decision::tip_compliance_m_n(job, template.tool, simulator)?;
        for (axis, direction) in dynamics.directions.iter().enumerate() {
            modes[axis] = match direction {
                Some(Vibration::Modes(modes)) => modes
                    .iter()
                    .map(|&[hz, damping, stiffness]| Mode::new(hz, damping, stiffness))
                    .collect(),
                Some(Vibration::Measured {
                    file, unit, flip, ..
                }) => {
                    let (tap, modes) = TapTest::read(
                        &job.input(file),
                        axis,
                        *unit,
                        *flip,
                        bar_m_n,
                        &mut diagnostics,
                    )?;
                    taps[axis] = Some(tap);
                    modes
                }
                _ => {
                    let name = ["x", "y"][axis];
                    diagnostics.push(Code::DynamicsInDoubt.says(format!("[dynamics] has no {name}, so the tool is taken as rigid in {name}. If it is not, the limit is too high: give {name} too")));
                    Vec::new()
                }
            };
        }
        let level_doubt = LEVEL_DOUBT[usize::from(dynamics.kt_mpa.is_none())];
        let mut stability = Self {
            modes,
            taps,
            template,
            coefficients: Coefficients::new(
                [dynamics.kt_mpa, dynamics.kr_mpa],
                simulator,
                &template,
            )?,
            tests: Vec::new(),
            belief: Belief::new(level_doubt, &[]),
            curves: Mutex::default(),
            diagnostics,
        };
        if let Some(path) = &dynamics.tests {
            let cuts = cuts::read(
                job,
                dynamics,
                &job.input(path),
                &template,
                &mut stability.diagnostics,
            )?;
            stability.learn(level_doubt, cuts);
        }
        Ok(stability)
    }

    fn learn(&mut self, level_doubt: f64, cuts: Vec<(ChatterTest, OperatingPoint)>) {
        let curves: Vec<_> = cuts.iter().map(|cut| self.curves(&cut.1)).collect();
        let trials = cuts
            .iter()
            .zip(&curves)
            .map(|((test, point), curves)| Trial {
                curves,
                rpm: test.rpm,
                ap_mm: test.ap_mm / self.coefficients.ease(point),
                is_stable: test.stable,
            });
        self.belief = Belief::new(level_doubt, &trials.collect::<Vec<_>>());
        let is_surprise = |(test, point): &&(ChatterTest, OperatingPoint)| {
            !test.stable && test.ap_mm < self.safe_mm(point, test.rpm)
        };
        if let Some((test, _)) = cuts.iter().find(is_surprise) {
            self.diagnostics.push(Code::DynamicsInDoubt.says(format!(
                "the cut at {:.0} rpm and ap {} mm chattered below the safe depth, so these modes do not explain all tests: stay away from that speed, and tap the tool again",
                test.rpm, test.ap_mm
            )));
        }
        self.tests = cuts.into_iter().map(|cut| cut.0).collect();
    }

    fn system(&self, point: &OperatingPoint, coefficients_mpa: [f64; 2]) -> System {
        System {
            modes: self.modes.clone(),
            cutter: cutter(point, coefficients_mpa),
        }
    }

    fn curves(&self, point: &OperatingPoint) -> Arc<Curves> {
        let cutter = cutter(point, self.coefficients.reference_mpa);
        let mut known = self.curves.lock().unwrap_or_else(PoisonError::into_inner);
        let key = [cutter.ae_mm, cutter.side, cutter.offset_mm].map(f64::to_bits);
        known
            .entry(key)
            .or_insert_with(|| {
                Arc::new(Curves::new(
                    &self.system(point, self.coefficients.reference_mpa),
                ))
            })
            .clone()
    }

    /// For the feed, the width and the direction of `point`.
    pub(crate) fn safe_mm(&self, point: &OperatingPoint, rpm: f64) -> f64 {
        self.belief.safe_mm(&self.curves(point), rpm) * self.coefficients.ease(point)
    }

    /// Where a tooth period holds many cycles, the waves are so short that the flank rubs on them.
    pub(crate) fn damping_caution(&self, rpm: f64) -> Option<Diagnostic> {
        const MANY_CYCLES: f64 = 10.0;
        let damped_rpm = self
            .system(&self.template, [1.0; 2])
            .rpm_at_cycles(MANY_CYCLES);
        (rpm < damped_rpm).then(|| Code::ProcessDamping.says(format!("below about {} rpm the flank damps chatter, so real cuts can often go several times deeper: add test cuts to [dynamics] to find out", rounded(damped_rpm, 2))))
    }

    fn depths(&self, point: &OperatingPoint, rpm: f64) -> Depths {
        let (depths, ease) = (
            self.belief.depths(&self.curves(point), rpm),
            self.coefficients.ease(point),
        );
        Depths {
            safe_mm: depths.safe_mm * ease,
            likely_mm: depths.likely_mm * ease,
            highest_mm: depths.highest_mm * ease,
        }
    }

    fn point(&self, at: &CuttingData) -> OperatingPoint {
        let mut point = self.template;
        (point.cut.fz_mm, point.cut.ae_mm) = (at.fz_mm, at.ae_mm);
        point
    }
}

impl Lobes for Stability {
    fn safe_depth_mm(&self, at: &CuttingData, rpm: f64) -> f64 {
        self.safe_mm(&self.point(at), rpm)
    }

    fn corners_rpm(&self, at: &CuttingData, range_rpm: [f64; 2]) -> Vec<f64> {
        Belief::prepare(&self.curves(&self.point(at)), range_rpm);
        Curves::corners_rpm(range_rpm)
    }
}

fn cutter(OperatingPoint { tool, cut, .. }: &OperatingPoint, [kt_mpa, kr_mpa]: [f64; 2]) -> Cutter {
    let (side, offset_mm) = match cut.direction {
        _ if cut.ae_mm >= tool.diameter_mm && cut.offset_mm == 0.0 => (0.0, 0.0),
        Direction::Up => (1.0, 0.0),
        Direction::Centred => (0.0, cut.offset_mm),
        _ => (-1.0, 0.0),
    };
    Cutter {
        diameter_mm: tool.diameter_mm,
        teeth: tool.teeth,
        helix_deg: tool.helix_deg,
        corner_radius_mm: tool.corner_radius_mm,
        lead_angle_deg: tool.lead_angle_deg,
        ae_mm: cut.ae_mm,
        side,
        offset_mm,
        kt_mpa,
        kr_mpa,
    }
}
