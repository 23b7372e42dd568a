//! Fitting the simulator to real cuts.
//!
//! A calibration file holds the real cuts themselves. The fit takes a millisecond, so it is made
//! again whenever the file is used, and always matches the cards and the physics in use.

mod comparison;
mod error;
mod fit;
mod labels;
mod loads;
mod real_cut;
mod real_tests;
mod table;
mod validate;

use std::path::{Path, PathBuf};

use chipload_core::{Code, Diagnostic};
use chipload_io::{Input, StoredKind};
use chipload_physics::{LifeEvidence, OperatingPoint, Simulator};
use serde::Deserialize;

pub use comparison::{LifeEstimate, QuantityError, TestedLife, TestedLoad};
pub use error::CalibrationError;
pub use fit::CalibrationReport;
pub(crate) use real_cut::RealCut;
pub use real_tests::{RealTestOptions, RealTests};
pub use validate::{HeldOutErrors, ValidationReport};

use crate::Result;

const KIND: StoredKind = StoredKind::new("calibration", 1);
const LIMIT_BYTES: u64 = 64 << 20;
/// How far past the tested values a cut may go before it is called an extrapolation.
const EXTRAPOLATION_MARGIN: f64 = 1.1;

/// The part of a calibration file that is read back.
#[derive(Clone, Debug, Deserialize)]
struct Body {
    material: String,
    grade: String,
    cuts: Vec<RealCut>,
    #[serde(default)]
    virtual_tests: bool,
}

/// A calibration file.
#[derive(Clone, Debug)]
pub(crate) struct Calibration {
    body: Body,
    material_card: Option<String>,
    path: PathBuf,
    text: String,
}

impl Calibration {
    pub(crate) fn read(input: &Input) -> Result<Self> {
        let (path, text) = (input.name(), input.text(LIMIT_BYTES)?);
        let stored = KIND.parse::<Body>(&text, path)?;
        let material_card = stored.inputs["material_card"].as_str().map(str::to_owned);
        Ok(Self {
            body: stored.body,
            material_card,
            path: path.to_owned(),
            text,
        })
    }

    /// One that was never stored.
    fn of_cuts(simulator: &Simulator, cuts: Vec<RealCut>) -> Self {
        let [material, grade] =
            [simulator.material().name(), simulator.grade().name()].map(str::to_owned);
        Self {
            body: Body {
                material,
                grade,
                cuts,
                virtual_tests: false,
            },
            material_card: None,
            path: PathBuf::new(),
            text: String::new(),
        }
    }

    pub(crate) fn cuts(&self) -> &[RealCut] {
        &self.body.cuts
    }

    pub(crate) fn file(&self) -> (&Path, &str) {
        (&self.path, &self.text)
    }

    pub(crate) fn grade(&self) -> &str {
        &self.body.grade
    }

    pub(crate) fn virtual_warning(&self) -> Option<Diagnostic> {
        self.body.virtual_tests.then(|| {
            Code::VirtualTests.says(format!(
                "{} rests on virtual tests, which are no real cuts: life is still an estimate, and its interval is too narrow",
                self.path.display()
            ))
        })
    }

    pub(crate) fn has_lives(&self) -> bool {
        self.body.cuts.iter().any(RealCut::has_life)
    }

    /// `simulator` fitted to the file's cuts, if they were made with its material and grade.
    pub(crate) fn apply(
        &self,
        simulator: Simulator,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Simulator> {
        let (material, grade) = (simulator.material(), simulator.grade());
        let cards = [
            ("material", &self.body.material, material.name()),
            ("grade", &self.body.grade, grade.name()),
        ];
        if let Some((kind, made_for, used)) = cards
            .into_iter()
            .find(|(_, made_for, used)| made_for != used)
        {
            let (path, made_for, used) = (self.path.clone(), made_for.clone(), used.to_owned());
            return Err(CalibrationError::OtherCard {
                path,
                kind,
                made_for,
                used,
            }
            .into());
        }
        if self
            .material_card
            .as_ref()
            .is_some_and(|card| card != material.text())
        {
            diagnostics.push(Code::CardChanged.says(format!(
                "the {} card has changed since {} was made: its tests were fitted again, and hold only if they were cut in this material",
                material.name(),
                self.path.display()
            )));
        }
        Ok(fitted(&simulator, &self.body.cuts)?)
    }

    /// Warnings for whatever `points` do that no tested cut did.
    pub(crate) fn extrapolation(&self, points: &[OperatingPoint]) -> Vec<Diagnostic> {
        type Quantity = (&'static str, &'static str, fn(&OperatingPoint) -> f64);
        const QUANTITIES: [Quantity; 6] = [
            ("vc", "m/min", |p| p.cut.vc_m_min),
            ("fz", "mm", |p| p.cut.fz_mm),
            ("ap", "mm", |p| p.cut.ap_mm),
            ("ae", "mm", |p| p.cut.ae_mm),
            ("diameter", "mm", |p| p.tool.diameter_mm),
            ("vb_max", "mm", |p| p.tool.vb_max_mm),
        ];
        let tested: Vec<OperatingPoint> = self
            .body
            .cuts
            .iter()
            .flat_map(RealCut::evidence)
            .map(|e| e.point())
            .collect();
        let mut diagnostics = Vec::new();
        for (name, unit, value) in QUANTITIES {
            let low = tested.iter().map(value).fold(f64::INFINITY, f64::min);
            let high = tested.iter().map(value).fold(0.0, f64::max);
            let near = low / EXTRAPOLATION_MARGIN..=high * EXTRAPOLATION_MARGIN;
            if points.iter().any(|point| !near.contains(&value(point))) {
                let [low, high] = [low, high].map(|value| (value * 1e4).round() / 1e4);
                let range = if low == high {
                    format!("only {low}")
                } else {
                    format!("{low} to {high}")
                };
                diagnostics.push(Code::OutsideCalibration.says(format!(
                    "extrapolation: {name} is outside the calibration's tests ({range} {unit}), so the life interval is wider"
                )));
            }
        }
        type Likeness = (&'static str, fn(&OperatingPoint, &OperatingPoint) -> bool);
        const KINDS: [Likeness; 7] = [
            ("coolant", |a, b| a.cut.coolant == b.cut.coolant),
            ("direction", |a, b| a.cut.direction == b.cut.direction),
            ("teeth", |a, b| a.tool.teeth == b.tool.teeth),
            ("rake", |a, b| {
                (a.tool.rake_deg - b.tool.rake_deg).abs() <= 3.0
            }),
            ("lead_angle", |a, b| {
                (a.tool.lead_angle_deg - b.tool.lead_angle_deg).abs() <= 5.0
            }),
            ("corner_radius", |a, b| {
                is_similar(a.tool.corner_radius_mm, b.tool.corner_radius_mm, 0.2)
            }),
            ("edge_radius", |a, b| {
                is_similar(a.tool.edge_radius_mm, b.tool.edge_radius_mm, 0.003)
            }),
        ];
        let is_untested = |(_, is_like): &&Likeness| {
            points
                .iter()
                .any(|point| !tested.iter().any(|test| is_like(point, test)))
        };
        let untested: Vec<_> = KINDS
            .iter()
            .filter(is_untested)
            .map(|kind| kind.0)
            .collect();
        if !untested.is_empty() {
            diagnostics.push(Code::OutsideCalibration.says(format!(
                "the calibration's tests had another value of {}, and the life interval does not allow for that",
                untested.join(", ")
            )));
        }
        diagnostics
    }
}

/// Within a quarter of the larger, and `slack_mm` more.
fn is_similar(one_mm: f64, other_mm: f64, slack_mm: f64) -> bool {
    (one_mm - other_mm).abs() <= 0.25 * one_mm.max(other_mm) + slack_mm
}

/// `simulator` with its life and its forces fitted to `cuts`.
fn fitted(simulator: &Simulator, cuts: &[RealCut]) -> Result<Simulator, CalibrationError> {
    let [cutting, thrust] = loads::force_factors(simulator, cuts)?;
    Ok(with_lives(simulator, cuts)?.with_force_factors(cutting, thrust))
}

/// `simulator` with its life alone fitted to `cuts`.
fn with_lives<'a>(
    simulator: &Simulator,
    cuts: impl IntoIterator<Item = &'a RealCut>,
) -> Result<Simulator, CalibrationError> {
    let with_owner = |cut: &'a RealCut| cut.evidence().into_iter().map(move |piece| (cut, piece));
    let (owners, evidence): (Vec<&RealCut>, Vec<LifeEvidence>) =
        cuts.into_iter().flat_map(with_owner).unzip();
    let belief = simulator
        .learn(&evidence)
        .map_err(|(index, status)| owners[index].failure(status))?;
    Ok(simulator.clone().with_belief(belief))
}
