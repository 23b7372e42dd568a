//! Load, vibration and life scaled from one known job, for shops with no wear measurements.
//!
//! After T. Mäkiaho, H. Vainio and K. Koskinen, Procedia Computer Science 207 (2022) 1113. The
//! rules for vibration and life are inferred from that paper's table of results.

use std::f64::consts::PI;

use serde::Serialize;

use crate::error::{Error, not_negative, ordered, positive, require};

/// A cutter and the Kienzle constants of the material that it cuts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Mill {
    diameter_mm: f64,
    teeth: u32,
    lead_angle_deg: f64,
    kc11_mpa: f64,
    mc: f64,
}

/// The settings of one job.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pass {
    /// Axial depth.
    pub ap_mm: f64,
    /// Radial depth.
    pub ae_mm: f64,
    /// Cutting speed, which sets life.
    pub vc_m_min: f64,
    /// Spindle speed, which sets chip thickness and torque.
    pub rpm: f64,
    /// Table feed.
    pub feed_mm_min: f64,
}

/// The Kienzle load of a pass, at the cut.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Load {
    /// Mean chip thickness.
    pub hm_mm: f64,
    /// Specific cutting force at that thickness.
    pub kc_mpa: f64,
    /// Cutting force on one tooth.
    pub force_n: f64,
    /// Mean power.
    pub power_kw: f64,
    /// Mean torque.
    pub torque_nm: f64,
}

/// A part of the tool's life with a vibration level of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WearPhase {
    /// The first quarter.
    RunIn,
    /// From 25 % to 75 %.
    Steady,
    /// The last quarter.
    Final,
}

/// The job whose tool change interval the shop knows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct KnownJob {
    /// Its settings.
    pub pass: Pass,
    /// Its tool change interval, in machine time.
    pub life_s: f64,
    /// Its vibration in each [`WearPhase`], if known.
    pub vibration_mm_s: Option<[f64; 3]>,
}

/// What to expect of a job.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// Its settings.
    #[serde(flatten)]
    pub pass: Pass,
    /// Its load.
    #[serde(flatten)]
    pub load: Load,
    /// Its vibration in each [`WearPhase`].
    pub vibration_mm_s: Option<[f64; 3]>,
    /// Life in machine time.
    pub life_s: f64,
    /// Life in length milled.
    pub life_m: f64,
}

/// Means from the machine's log, for one kind of pass.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LoggedMean {
    /// The settings.
    pub pass: Pass,
    /// The drive's torque, referred to the spindle.
    pub torque_nm: Option<f64>,
    /// The vibration, and the phase in which it was logged.
    pub vibration_mm_s: Option<(WearPhase, f64)>,
}

/// What the log says about the machine. Errors are means of |model/logged − 1| on the fitted rows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LogFit {
    /// Kienzle torque over logged torque.
    pub efficiency: Option<f64>,
    /// The error in torque with that efficiency.
    pub torque_error_pct: Option<f64>,
    /// The known job's vibration in each phase, if the log covers all three.
    pub vibration_mm_s: Option<[f64; 3]>,
    /// The error in vibration with those levels.
    pub vibration_error_pct: Option<f64>,
}

/// Tools used up by a mix of jobs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Consumption {
    /// Length milled.
    pub length_m: f64,
    /// Time spent milling it.
    pub cutting_time_h: f64,
    /// Tool changes, each of every tooth.
    pub tool_changes: f64,
    /// Length for one tool change.
    pub mean_life_m: f64,
    /// Tool cost for one metre.
    pub cost_per_m: Option<f64>,
}

impl Pass {
    /// The pass with these settings.
    pub fn new(ap_mm: f64, ae_mm: f64, vc_m_min: f64, rpm: f64, feed_mm_min: f64) -> Self {
        Self {
            ap_mm,
            ae_mm,
            vc_m_min,
            rpm,
            feed_mm_min,
        }
    }
}

impl KnownJob {
    /// The job with these settings, life and vibration levels.
    pub fn new(pass: Pass, life_s: f64, vibration_mm_s: Option<[f64; 3]>) -> Self {
        Self {
            pass,
            life_s,
            vibration_mm_s,
        }
    }
}

impl LoggedMean {
    /// One row of the log.
    pub fn new(
        pass: Pass,
        torque_nm: Option<f64>,
        vibration_mm_s: Option<(WearPhase, f64)>,
    ) -> Self {
        Self {
            pass,
            torque_nm,
            vibration_mm_s,
        }
    }
}

impl Mill {
    /// `lead_angle_deg` is κ, 90° for a square shoulder.
    pub fn new(
        diameter_mm: f64,
        teeth: u32,
        lead_angle_deg: f64,
        kc11_mpa: f64,
        mc: f64,
    ) -> Result<Self, Error> {
        positive("diameter", diameter_mm)?;
        positive("teeth", f64::from(teeth))?;
        require(
            "lead_angle",
            lead_angle_deg,
            lead_angle_deg > 0.0 && lead_angle_deg <= 90.0,
            "above 0 and at most 90",
        )?;
        positive("kc11", kc11_mpa)?;
        require("mc", mc, (0.0..1.0).contains(&mc), "from 0 to below 1")?;
        Ok(Self {
            diameter_mm,
            teeth,
            lead_angle_deg,
            kc11_mpa,
            mc,
        })
    }

    /// With the engagement `φ = acos(1 − 2ae/D)`:
    ///
    /// ```text
    /// hm = sin κ·fz·2ae/(φ·D)      kc = kc1.1·hm^(−mc)      F = hm·kc·ap/sin κ
    /// P = ae·ap·vf·kc/(60·10⁶)     M = 30000·P/(π·n)
    /// ```
    pub fn load(&self, pass: &Pass) -> Result<Load, Error> {
        let &Pass {
            ap_mm,
            ae_mm,
            vc_m_min,
            rpm,
            feed_mm_min,
        } = pass;
        for (name, value) in [
            ("ap", ap_mm),
            ("ae", ae_mm),
            ("vc", vc_m_min),
            ("rpm", rpm),
            ("feed", feed_mm_min),
        ] {
            positive(name, value)?;
        }
        ordered(("ae", ae_mm), ("the diameter", self.diameter_mm))?;
        let sin_lead = self.lead_angle_deg.to_radians().sin();
        let immersion = 2.0 * ae_mm / self.diameter_mm;
        let fz_mm = feed_mm_min / (rpm * f64::from(self.teeth));
        let hm_mm = sin_lead * fz_mm * immersion / (1.0 - immersion).acos();
        let kc_mpa = self.kc11_mpa * hm_mm.powf(-self.mc);
        let power_kw = ae_mm * ap_mm * feed_mm_min * kc_mpa / 60e6;
        let (force_n, torque_nm) = (
            hm_mm * kc_mpa * ap_mm / sin_lead,
            30_000.0 * power_kw / (PI * rpm),
        );
        positive("the force of this pass", force_n)?;
        positive("the torque of this pass", torque_nm)?;
        Ok(Load {
            hm_mm,
            kc_mpa,
            force_n,
            power_kw,
            torque_nm,
        })
    }

    /// Vibration is proportional to `F`, and life to `1/(F·vc)`.
    pub fn forecast(&self, known: &KnownJob, pass: &Pass) -> Result<Forecast, Error> {
        positive("the known life", known.life_s)?;
        known
            .vibration_mm_s
            .iter()
            .flatten()
            .try_for_each(|&level| positive("vibration", level))?;
        let load = self.load(pass)?;
        let force_ratio = load.force_n / self.load(&known.pass)?.force_n;
        let life_s = known.life_s * known.pass.vc_m_min / (force_ratio * pass.vc_m_min);
        Ok(Forecast {
            pass: *pass,
            load,
            vibration_mm_s: known
                .vibration_mm_s
                .map(|levels| levels.map(|level| level * force_ratio)),
            life_s,
            life_m: life_s * pass.feed_mm_min / 60_000.0,
        })
    }

    /// Fits the drive's efficiency, and the vibration levels of the `known` pass, to a log.
    pub fn fit_log(&self, known: &Pass, log: &[LoggedMean]) -> Result<LogFit, Error> {
        let known_force_n = self.load(known)?.force_n;
        let mut torque_ratios = Vec::new();
        let mut levels: [Vec<f64>; 3] = Default::default();
        for row in log {
            let load = self.load(&row.pass)?;
            if let Some(torque_nm) = row.torque_nm {
                positive("a logged torque", torque_nm)?;
                torque_ratios.push(torque_nm / load.torque_nm);
            }
            if let Some((phase, vibration_mm_s)) = row.vibration_mm_s {
                positive("a logged vibration", vibration_mm_s)?;
                levels[phase as usize].push(vibration_mm_s * known_force_n / load.force_n);
            }
        }
        let has_torque = !torque_ratios.is_empty();
        let has_vibration = levels.iter().all(|phase| !phase.is_empty());
        if !has_torque && !has_vibration {
            let mend = "log torque, or vibration in each of the three phases";
            return Err(Error::Undetermined {
                what: "efficiency or vibration levels",
                mend,
            });
        }
        Ok(LogFit {
            efficiency: has_torque.then(|| 1.0 / geometric_mean(&torque_ratios)),
            torque_error_pct: has_torque.then(|| scatter_pct(&[torque_ratios])),
            vibration_mm_s: has_vibration
                .then(|| levels.each_ref().map(|phase| geometric_mean(phase))),
            vibration_error_pct: has_vibration.then(|| scatter_pct(&levels)),
        })
    }
}

/// The factor of least squared error in logarithms.
fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The mean relative error of taking each group's geometric mean for its members.
fn scatter_pct(groups: &[Vec<f64>]) -> f64 {
    let total_error = |group: &Vec<f64>| {
        let mean = geometric_mean(group);
        group
            .iter()
            .map(|value| (mean / value - 1.0).abs())
            .sum::<f64>()
    };
    100.0 * groups.iter().map(total_error).sum::<f64>()
        / groups.iter().map(Vec::len).sum::<usize>() as f64
}

impl Consumption {
    /// For jobs with the metres to be milled in each. Wear adds up: `changes = Σ length/life`.
    pub fn of(mix: &[(Forecast, f64)], cost_per_change: Option<f64>) -> Result<Self, Error> {
        mix.iter()
            .try_for_each(|&(_, length_m)| not_negative("length", length_m))?;
        cost_per_change.map_or(Ok(()), |cost| not_negative("the tool's price", cost))?;
        let length_m = mix.iter().map(|(_, length_m)| length_m).sum();
        positive("the total length", length_m)?;
        let tool_changes: f64 = mix
            .iter()
            .map(|(job, length_m)| length_m / job.life_m)
            .sum();
        let minutes = mix
            .iter()
            .map(|(job, length_m)| 1000.0 * length_m / job.pass.feed_mm_min);
        Ok(Self {
            length_m,
            cutting_time_h: minutes.sum::<f64>() / 60.0,
            tool_changes,
            mean_life_m: length_m / tool_changes,
            cost_per_m: cost_per_change.map(|cost| cost * tool_changes / length_m),
        })
    }
}
