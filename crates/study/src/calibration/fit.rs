//! Making a calibration, and judging it by leaving each test out in turn.

use std::path::PathBuf;

use chipload_core::{Code, Diagnostic};
use chipload_physics::{Sensitivity, Simulator};
use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::comparison::{self, LifeEstimate, QuantityError, TestedLife, TestedLoad, mean};
use super::loads::Simulated;
use super::real_cut::{Quantity, RealCut};
use super::{CalibrationError, KIND, RealTests, fitted, loads, with_lives};
use crate::{DefaultUsed, Result, Warned};

/// Leaving each test out costs the square of their number.
const MOST_LIVES: usize = 300;
const MOST_READINGS: usize = 3000;
/// A level of life or a force factor beyond these bounds probably comes from a mistake in the units.
const SUSPECT_LIFE_FACTOR: f64 = 30.0;
const SUSPECT_FORCE_FACTOR: f64 = 1.6;
const POOR_LOAD_ERROR_PCT: f64 = 25.0;

/// The result of `chipload calibrate`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CalibrationReport {
    /// The material card's name.
    pub material: String,
    /// The grade card's name.
    pub grade: String,
    /// Whether any of the tests were virtual ones, from a series or a sweep.
    pub virtual_tests: bool,
    /// How many tests were used.
    pub tests: usize,
    /// The calibrated life over the uncalibrated one, as a geometric mean over the tests.
    pub life_factor: Option<f64>,
    /// The mean error in life at the fitted tests, which flatters.
    pub mean_error_pct: Option<f64>,
    /// The mean error in life when each test is predicted from the others.
    pub loo_error_pct: Option<f64>,
    /// The scatter between tests at the same cutting data, as a standard deviation.
    pub scatter_pct: f64,
    /// The terms of the correction to ln(life).
    pub sensitivities: Vec<Sensitivity>,
    /// What the force along the speed, torque and power are multiplied by.
    pub cutting_force_factor: f64,
    /// What the forces across the speed are multiplied by.
    pub thrust_force_factor: f64,
    /// The errors in each quantity.
    pub errors: Vec<QuantityError>,
    /// Each real life beside its estimates.
    pub points: Vec<TestedLife>,
    /// Each measured load beside the calibrated one.
    pub loads: Vec<TestedLoad>,
    /// What was taken from the table, if it is a trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<super::Trace>,
    /// The defaults that were used.
    pub defaults: Vec<DefaultUsed>,
    /// How the table was read.
    pub notes: Vec<String>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    #[serde(skip)]
    cuts: Vec<RealCut>,
    #[serde(skip)]
    cards: [String; 2],
    #[serde(skip)]
    named_files: Vec<PathBuf>,
}

/// The counts of lives and of loads, unless they are too many to fit.
pub(super) fn check_size(cuts: &[RealCut]) -> Result<[usize; 2], CalibrationError> {
    let readings = cuts
        .iter()
        .flat_map(|cut| &cut.readings)
        .filter(|reading| reading.quantity != Quantity::ChipThicknessMm)
        .count();
    let lives = cuts.iter().filter_map(RealCut::life).count();
    for (what, found, limit) in [
        ("lives", lives, MOST_LIVES),
        ("loads", readings, MOST_READINGS),
    ] {
        if found > limit {
            return Err(CalibrationError::TooMany { what, found, limit });
        }
    }
    Ok([lives, readings])
}

impl RealTests {
    /// Fits the simulator to these tests, starting from the cards alone.
    pub fn calibrate(&self) -> Result<CalibrationReport> {
        let (plain, cuts) = (self.setup.uncalibrated(), &self.cuts);
        let [lives, readings] = check_size(cuts)?;
        if lives + readings == 0 {
            return Err(CalibrationError::OnlyChips.into());
        }
        let simulated = loads::simulated(&plain, cuts)?;
        if lives == 0 && !simulated.iter().any(Simulated::is_telling) {
            return Err(CalibrationError::NoTellingLoad.into());
        }
        let calibrated = fitted(&plain, cuts)?;
        let points = lives_left_out(&plain, &calibrated, cuts)?;
        let loads = loads_left_out(&calibrated, cuts, &simulated)?;
        let errors = comparison::summarise(&points, &loads);
        let life = errors.iter().find(|errors| errors.quantity == "life_min");
        let log_factors = points
            .iter()
            .filter_map(|life| Some((life.model.life_min / life.uncalibrated?.life_min).ln()));
        let [cutting_force_factor, thrust_force_factor] = calibrated.force_factors();
        let mut report = CalibrationReport {
            material: plain.material().name().to_owned(),
            grade: plain.grade().name().to_owned(),
            virtual_tests: self.are_virtual,
            tests: cuts.len(),
            life_factor: mean(log_factors).map(f64::exp),
            mean_error_pct: life.map(|life| life.mean_error_pct),
            loo_error_pct: life.and_then(|life| life.loo_error_pct),
            scatter_pct: 100.0 * calibrated.belief().scatter(),
            sensitivities: calibrated.belief().sensitivities(),
            cutting_force_factor,
            thrust_force_factor,
            errors,
            points,
            loads,
            trace: self.trace.clone(),
            defaults: self.defaults.clone(),
            notes: self.notes.clone(),
            diagnostics: Vec::new(),
            warnings: Vec::new(),
            cuts: cuts.clone(),
            named_files: self.named_files.clone(),
            cards: [
                plain.material().text().to_owned(),
                plain.grade().text().to_owned(),
            ],
        };
        report.warn(self.diagnostics.clone());
        report.warn(comparison::cautions(&plain, cuts));
        report.warn(report.doubts(&calibrated));
        report.warn(report.load_doubts(&simulated));
        Ok(report)
    }
}

impl CalibrationReport {
    /// See [`RealTests::named_files`].
    pub fn named_files(&self) -> &[PathBuf] {
        &self.named_files
    }

    /// The text of the calibration file. `inputs` records what it was made from.
    pub fn stored(&self, mut inputs: Value) -> String {
        let [material_card, grade_card] = &self.cards;
        if let Some(inputs) = inputs.as_object_mut() {
            inputs.insert("material_card".to_owned(), json!(material_card));
            inputs.insert("grade_card".to_owned(), json!(grade_card));
        }
        let mut body = json!(self);
        body["cuts"] = json!(self.cuts);
        KIND.to_json(&body, &inputs)
    }

    /// `simulated` has an entry for each of the loads.
    fn load_doubts(&self, simulated: &[Simulated]) -> Vec<Diagnostic> {
        let quantities = |is_meant: fn(&TestedLoad, bool) -> bool| {
            let meant = self
                .loads
                .iter()
                .zip(simulated)
                .filter(|(load, reading)| is_meant(load, reading.is_telling()));
            Some(meant.map(|(load, _)| load.quantity).unique().join(", "))
                .filter(|names| !names.is_empty())
        };
        let unfitted = quantities(|_, fitted| !fitted).map(|names| {
            Code::LoadsNotFitted.says(format!("compared, but not fitted: {names}, where it is axial, or the small difference of two large forces"))
        });
        let missed = quantities(|load, fitted| fitted && load.error_pct.abs() > POOR_LOAD_ERROR_PCT).map(|names| {
            Code::PoorFit.says(format!("even calibrated, some {names} is missed by over {POOR_LOAD_ERROR_PCT} %: check the axes, the direction and the units"))
        });
        unfitted.into_iter().chain(missed).collect()
    }

    fn doubts(&self, calibrated: &Simulator) -> Vec<Diagnostic> {
        let mut doubts = Vec::new();
        match self.points.iter().filter(|life| life.finished).count() {
            0 if self.points.is_empty() => doubts.push(Code::NotCalibrated.says("no lives were given, so only forces are calibrated: life is still an estimate")),
            0 => doubts.push(Code::NotCalibrated.says("no test reached its wear limit, so life is still an estimate, with a lower bound")),
            1 => doubts.push(Code::TooFewTests.says("one life sets the level only, and leaves nothing to check it with: make two more at other speeds")),
            _ => {}
        }
        let beyond = |factor: f64, limit: f64| factor.max(1.0 / factor) > limit;
        if let Some(factor) = self
            .life_factor
            .filter(|&factor| beyond(factor, SUSPECT_LIFE_FACTOR))
        {
            doubts.push(Code::ImplausibleTests.says(format!("the real lives are {factor:.3} times the uncalibrated ones: check their unit, the material and the grade")));
        }
        if [self.cutting_force_factor, self.thrust_force_factor]
            .iter()
            .any(|&factor| beyond(factor, SUSPECT_FORCE_FACTOR))
        {
            doubts.push(Code::ImplausibleTests.says("the measured loads are far from the card's: they must be means over a revolution, and power that at the cutter, without the idle power"));
        }
        let surprising = self
            .points
            .iter()
            .filter(|life| life.leave_one_out.is_some_and(|loo| !loo.within_interval));
        let surprising: Vec<&str> = surprising.map(|life| life.test.as_str()).take(10).collect();
        if !surprising.is_empty() {
            doubts.push(Code::Outliers.says(format!(
                "outside the 90 % interval that the other tests give, and kept in the fit: test {}",
                surprising.join(", ")
            )));
        }
        let rises_with_speed = |life: &TestedLife| {
            let mut faster = life.point;
            faster.cut.vc_m_min *= 1.01;
            calibrated
                .evaluate(&faster)
                .is_ok_and(|result| result.life_min >= life.model.life_min)
        };
        if self.points.iter().any(rises_with_speed) {
            doubts.push(Code::PoorFit.says("the tests make life rise with speed, as a built-up edge or chipping can: do not use this calibration above the tested speeds"));
        }
        doubts
    }
}

fn lives_left_out(
    plain: &Simulator,
    calibrated: &Simulator,
    cuts: &[RealCut],
) -> Result<Vec<TestedLife>, CalibrationError> {
    let mut lives = comparison::tested_lives(calibrated, cuts)?;
    let with_life: Vec<&RealCut> = cuts.iter().filter(|cut| cut.life().is_some()).collect();
    for (index, life) in lives.iter_mut().enumerate() {
        life.uncalibrated = LifeEstimate::of(plain, with_life[index])?;
        let others = || {
            with_life[..index]
                .iter()
                .chain(&with_life[index + 1..])
                .copied()
        };
        if others().any(RealCut::has_life) {
            life.leave_one_out = LifeEstimate::of(&with_lives(plain, others())?, with_life[index])?;
        }
    }
    Ok(lives)
}

fn loads_left_out(
    calibrated: &Simulator,
    cuts: &[RealCut],
    readings: &[Simulated],
) -> Result<Vec<TestedLoad>, CalibrationError> {
    let mut tested = comparison::tested_loads(calibrated, cuts)?;
    tested.retain(|load| load.quantity != Quantity::ChipThicknessMm.name());
    for (load, left_out) in tested.iter_mut().zip(readings) {
        let others = || {
            readings
                .iter()
                .filter(|reading| reading.cut != left_out.cut)
        };
        let model = others()
            .next()
            .map(|_| left_out.parts.size(loads::fit(others())));
        load.loo_error_pct = model.map(|model| comparison::error_pct(model, load.measured));
    }
    Ok(tested)
}

crate::warned::warned!(CalibrationReport);
