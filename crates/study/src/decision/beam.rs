//! The tool as a beam, and how far it may be bent.

use chipload_decide::Cantilever;
use chipload_io::Job;
use chipload_io::Parameter::{FluteLength, ShankDiameter, Stickout};
use chipload_physics::{Grade, STEEL_MODULUS_GPA, Simulator, Tool, ToolKind};

use crate::Result;

/// The stick-out for which makers give their cutting data, in diameters.
const USUAL_STICKOUT: f64 = 3.0;
/// The flutes of an ordinary end mill, in diameters. Those of a long one reach half-way to the holder.
const USUAL_FLUTES: f64 = 2.5;
/// A cutter with inserts sits on a short arbor: this long, or one diameter. Estimated.
const ARBOR_MM: f64 = 60.0;
/// Between these diameters a carbide tool may be solid or have inserts.
const EITHER_KIND_MM: [f64; 2] = [20.0, 34.0];
/// End-mill carbide breaks at 3000 to 4600 MPa. Makers' heaviest cuts come to this with a worn tool.
const CARBIDE_STRESS_MPA: f64 = 2400.0;
/// Estimated.
const STEEL_TOOL_STRESS_MPA: f64 = 2000.0;
/// For the steel body of a cutter with inserts. Estimated.
const BODY_STRESS_MPA: f64 = 800.0;
/// The deflection of a worn carbide tool in makers' heaviest cuts, in diameters.
const DEFLECTION: f64 = 0.028;
/// Small tools are run at more than their share, by about this. Estimated.
const SMALL_TOOL_MM: f64 = 0.04;
/// Where the program chooses the depth, it keeps to these shares of the limits on stress and deflection.
/// The stress is then below carbide's fatigue limit, which is a third to a half of its strength.
pub(super) const CHOSEN_DEPTH_SHARES: [f64; 2] = [0.6, 0.4];
/// No roughing cut should leave a larger error. Estimated.
const MOST_DEFLECTION_MM: f64 = 0.5;

/// How a tool is built and held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    tool: Tool,
    /// 0 for a solid tool, and 1 for one with inserts. It lies between if the job does not say and
    /// the size does not tell, so that no answer jumps with the diameter.
    pub(super) inserts: f64,
    grade_modulus_gpa: f64,
    is_steel: bool,
    pub(super) stickout_mm: f64,
}

impl Beam {
    /// For a cut `ap_mm` deep. Without a `grade`, the tool is of steel.
    pub(super) fn new(job: &Job, tool: Tool, grade: Option<&Grade>, ap_mm: f64) -> Self {
        let is_steel = grade.is_some_and(Grade::is_steel);
        let [solid_mm, inserts_mm] = EITHER_KIND_MM;
        let inserts = match tool.kind {
            Some(kind) => f64::from(kind == ToolKind::Insert),
            None if is_steel => 0.0,
            None => {
                ((tool.diameter_mm / solid_mm).ln() / (inserts_mm / solid_mm).ln()).clamp(0.0, 1.0)
            }
        };
        let grade_modulus_gpa = grade.map_or(STEEL_MODULUS_GPA, Grade::elastic_modulus_gpa);
        let mut beam = Self {
            tool,
            inserts,
            grade_modulus_gpa,
            is_steel,
            stickout_mm: 0.0,
        };
        let shortest_mm = ap_mm.max(job.get(FluteLength).unwrap_or(0.0)) + 0.5 * tool.diameter_mm;
        beam.stickout_mm = job
            .get(Stickout)
            .unwrap_or(beam.usual_stickout_mm().max(shortest_mm));
        beam
    }

    /// The value for this tool, between that for a solid one and that for one with inserts.
    pub(super) fn by_kind(&self, solid: f64, with_inserts: f64) -> f64 {
        solid * (with_inserts / solid).powf(self.inserts)
    }

    fn usual_stickout_mm(&self) -> f64 {
        let solid_mm = USUAL_STICKOUT * self.tool.diameter_mm;
        self.by_kind(solid_mm, solid_mm.min(ARBOR_MM).max(self.tool.diameter_mm))
    }

    /// 3·D/L, and at most 1.
    pub(super) fn shortness(&self) -> f64 {
        (USUAL_STICKOUT * self.tool.diameter_mm / self.stickout_mm).min(1.0)
    }

    /// Makers lower the feed to 0.7 or 0.8 at 4 to 5 D, and to a half at 12 D: √(3·D/L).
    pub(super) fn feed_share(&self) -> f64 {
        self.shortness().sqrt()
    }

    pub(super) fn default_stress_mpa(&self) -> f64 {
        self.by_kind(
            if self.is_steel {
                STEEL_TOOL_STRESS_MPA
            } else {
                CARBIDE_STRESS_MPA
            },
            BODY_STRESS_MPA,
        )
    }

    /// A steel tool bends three times as far as a carbide one, and is run at twice the deflection.
    pub(super) fn default_deflection_mm(&self) -> f64 {
        ((DEFLECTION * self.tool.diameter_mm + SMALL_TOOL_MM)
            * if self.is_steel { 2.0 } else { 1.0 })
        .min(MOST_DEFLECTION_MM)
    }

    /// Without a flute length, the flutes are those of an ordinary tool that can cut `deepest_mm` deep.
    pub(super) fn cantilever(&self, job: &Job, deepest_mm: f64) -> Result<Cantilever> {
        let (core_mm, shank_mm) = (
            self.tool.core_diameter_mm(),
            job.get(ShankDiameter).unwrap_or(self.tool.diameter_mm),
        );
        let modulus_gpa = self.by_kind(self.grade_modulus_gpa, STEEL_MODULUS_GPA);
        let usual_mm = (USUAL_FLUTES * self.tool.diameter_mm)
            .max(0.5 * self.stickout_mm)
            .max(deepest_mm);
        let flutes_mm = job.get(FluteLength).unwrap_or(usual_mm);
        Ok(Cantilever::new(self.stickout_mm, core_mm, modulus_gpa)?
            .with_shank(flutes_mm, shank_mm)?)
    }
}

/// The stick-out of an ordinary tool of this kind.
pub(crate) fn usual_stickout_mm(job: &Job, tool: Tool) -> f64 {
    Beam::new(job, tool, None, 0.0).stickout_mm
}

/// The deepest cut of an ordinary tool of this kind. That of an insert is estimated.
pub(crate) fn usual_reach_mm(job: &Job, tool: Tool) -> f64 {
    let beam = Beam::new(job, tool, None, 0.0);
    beam.by_kind(2.0 * tool.diameter_mm, 8.0)
        .min(beam.stickout_mm)
}

/// How far the tip of the clamped tool yields. Without a simulator, a solid tool is of carbide.
pub(crate) fn tip_compliance_m_n(
    job: &Job,
    tool: Tool,
    simulator: Option<&Simulator>,
) -> Result<f64> {
    let carbide = Grade::built_in("carbide");
    let beam = Beam::new(
        job,
        tool,
        simulator.map(Simulator::grade).or(carbide.as_ref()),
        0.0,
    );
    Ok(1e-3 * beam.cantilever(job, 0.0)?.tip_compliance_mm_n())
}
