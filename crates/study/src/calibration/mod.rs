//! Fitting the simulator to real cuts.
//!
//! A calibration file holds the real cuts themselves. The fit takes a millisecond, so it is made
//! again whenever the file is used, and always matches the cards and the physics in use.

mod baseline;
mod comparison;
mod coverage;
mod curve;
mod error;
mod fit;
mod labels;
mod loads;
mod production;
mod real_cut;
mod real_tests;
mod table;
mod trace;
mod validate;

use std::path::{Path, PathBuf};

use chipload_core::{Code, Diagnostic};
use chipload_io::{Input, StoredKind};
use chipload_physics::{Grade, LifeEvidence, Material, RelatedTests, Simulator};
use serde::Deserialize;

pub use baseline::BaselineComparison;
pub use comparison::{LifeEstimate, QuantityError, TestedLife, TestedLoad};
pub use error::CalibrationError;
pub use fit::CalibrationReport;
pub(crate) use real_cut::RealCut;
pub use real_tests::{RealTestOptions, RealTests};
pub use trace::{Trace, TraceChannel};
pub use validate::{HeldOutErrors, ValidationReport};

use crate::Result;

const KIND: StoredKind = StoredKind::new("calibration", 1);
const LIMIT_BYTES: u64 = 64 << 20;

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
    grade_card: Option<String>,
    path: PathBuf,
    text: String,
}

impl Calibration {
    pub(crate) fn read(input: &Input) -> Result<Self> {
        let (path, text) = (input.name(), input.text(LIMIT_BYTES)?);
        let stored = KIND.parse::<Body>(&text, path)?;
        let [material_card, grade_card] = ["material_card", "grade_card"]
            .map(|key| stored.inputs[key].as_str().map(str::to_owned));
        Ok(Self {
            body: stored.body,
            material_card,
            grade_card,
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
            grade_card: None,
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

    /// Whether the tests were made with the simulator's own material and grade.
    pub(crate) fn is_for(&self, simulator: &Simulator) -> bool {
        self.body.material == simulator.material().name()
            && self.body.grade == simulator.grade().name()
    }

    /// `simulator` fitted to the file's cuts.
    pub(crate) fn apply(
        &self,
        simulator: Simulator,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Simulator> {
        if !self.is_for(&simulator) {
            return Ok(self.apply_to_related(simulator, diagnostics)?);
        }
        let material = simulator.material();
        // A built-in card is revised with the program, and stays the same metal.
        let is_built_in = Material::built_in(material.name()).as_ref() == Some(material);
        if !is_built_in
            && self
                .material_card
                .as_ref()
                .is_some_and(|card| card != material.text())
        {
            diagnostics.push(Code::CardChanged.says(format!("the {} card has changed since {} was made: its tests were fitted again, and hold only if they were cut in this material", material.name(), self.path.display())));
        }
        Ok(fitted(&simulator, &self.body.cuts)?)
    }

    /// The cards that the tests were made with, as far as they can still be had.
    fn own_simulator(&self) -> Option<Simulator> {
        let material = Material::built_in(&self.body.material)
            .or_else(|| Material::from_toml(self.material_card.as_ref()?).ok());
        let grade = Grade::built_in(&self.body.grade)
            .or_else(|| Grade::from_toml(self.grade_card.as_ref()?).ok());
        Some(Simulator::new(material?, grade?))
    }

    /// Tests with other cards of the same class move the life part of the way.
    fn apply_to_related(
        &self,
        simulator: Simulator,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Simulator, CalibrationError> {
        let Body {
            material,
            grade,
            cuts,
            ..
        } = &self.body;
        let is_same_metal = material == simulator.material().name();
        let Some(own) = self
            .own_simulator()
            .filter(|own| simulator.is_related_to(own))
        else {
            let (kind, made_for, used) = if is_same_metal {
                ("grade", grade, simulator.grade().name())
            } else {
                ("material", material, simulator.material().name())
            };
            return Err(CalibrationError::OtherCard {
                path: self.path.clone(),
                kind,
                made_for: made_for.clone(),
                used: used.to_owned(),
            });
        };
        diagnostics.push(Code::RelatedCalibration.says(format!("the calibration was made in {material} with {grade}, so it moves this life only in part, and the interval is wider")));
        let (owners, evidence) = evidence_of(cuts);
        let belief = simulator
            .learn_with(&[], &[RelatedTests::new(own, evidence)])
            .map_err(|(index, status)| owners[index].failure(status))?;
        let simulator = simulator.with_belief(belief);
        if is_same_metal {
            loads::with_loads(simulator, cuts)
        } else {
            Ok(simulator)
        }
    }
}

/// `simulator` with its life and its forces fitted to `cuts`.
fn fitted(simulator: &Simulator, cuts: &[RealCut]) -> Result<Simulator, CalibrationError> {
    loads::with_loads(with_lives(simulator, cuts)?, cuts)
}

/// `simulator` with its life alone fitted to `cuts`.
fn with_lives<'a>(
    simulator: &Simulator,
    cuts: impl IntoIterator<Item = &'a RealCut>,
) -> Result<Simulator, CalibrationError> {
    let (owners, evidence) = evidence_of(cuts);
    let belief = simulator
        .learn(&evidence)
        .map_err(|(index, status)| owners[index].failure(status))?;
    Ok(simulator.clone().with_belief(belief))
}

/// Every piece of evidence, and the test that each comes from.
fn evidence_of<'a>(
    cuts: impl IntoIterator<Item = &'a RealCut>,
) -> (Vec<&'a RealCut>, Vec<LifeEvidence>) {
    let with_owner = |cut: &'a RealCut| cut.evidence().into_iter().map(move |piece| (cut, piece));
    cuts.into_iter().flat_map(with_owner).unzip()
}
