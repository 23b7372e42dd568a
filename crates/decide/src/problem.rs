//! A job to decide on, and everything that follows from one choice of cutting data.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::error::{self, Error, positive};
use crate::{
    Cantilever, Check, CuttingData, Economics, Limit, Limits, Operation, PartCost, PowerLaw,
};

/// Tool life in machine time: the minutes of feeding through the material.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Life {
    /// The best estimate, which time and cost use.
    pub nominal_min: f64,
    /// The life that must meet the life limit.
    pub assured_min: f64,
    /// The range that should hold nine real lives in ten, if the model has one.
    pub interval_min: Option<[f64; 2]>,
}

impl Life {
    /// A life whose best estimate is held against the limit.
    pub fn nominal(life_min: f64) -> Self {
        Self {
            nominal_min: life_min,
            assured_min: life_min,
            interval_min: None,
        }
    }
}

/// A source of tool life: the simulator, a surrogate or a fitted model.
pub trait LifeModel {
    /// `None` where the model has no life to give, as in thermal overload.
    fn life(&self, at: &CuttingData) -> Option<Life>;
}

/// A source of the loads on a tool at the end of its life.
pub trait LoadModel {
    /// Spindle torque, averaged over a revolution.
    fn mean_torque_nm(&self, at: &CuttingData) -> Option<f64>;
    /// The greatest force across the tool's axis. It may be slow: a search asks for it only when
    /// deflection or stress is limited.
    fn peak_force_n(&self, at: &CuttingData) -> Option<f64>;
}

/// The limits on a tool's chips, whose allowed values change with the cutting data.
pub trait ChipLimits {
    /// Each of them at one point.
    fn checks(&self, at: &CuttingData) -> Vec<Check>;
}

/// For a cutter whose speed is stated at its largest diameter in the cut, not at its nominal one.
pub trait WorkingDiameter {
    /// That diameter, at this axial depth.
    fn working_diameter_mm(&self, at: &CuttingData) -> f64;
}

/// All that decides which cutting data is best.
#[derive(Clone)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The process and the tool.
    pub operation: Operation,
    /// Where the cutting speed is stated, if not at the operation's diameter.
    pub speed_at: Option<&'a dyn WorkingDiameter>,
    /// Where life comes from.
    pub life: &'a dyn LifeModel,
    /// Where loads come from; limits on power, torque, deflection and stress need it.
    pub loads: Option<&'a dyn LoadModel>,
    /// Without a law, roughness is the kinematic lower bound.
    pub roughness: Option<PowerLaw>,
    /// What must hold.
    pub limits: Limits,
    /// Power at the cut over power at the drive.
    pub efficiency: f64,
    /// The tool as a beam; limits on deflection and stress need it.
    pub cantilever: Option<Cantilever>,
    /// The part and the rates; the cost objective needs them.
    pub economics: Option<Economics>,
    /// What must hold besides [`Self::limits`].
    pub chip_limits: Option<&'a dyn ChipLimits>,
    /// The depth that is safe from chatter, in milling.
    pub lobes: Option<&'a dyn crate::Lobes>,
}

/// What one choice of cutting data gives. Loads are those of the worn tool.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The cutting data.
    #[serde(flatten)]
    pub cut: CuttingData,
    /// Spindle speed.
    pub rpm: Option<f64>,
    /// Table feed.
    pub feed_mm_min: Option<f64>,
    /// Removal rate.
    pub mrr_cm3_min: f64,
    /// See [`Life::nominal_min`].
    pub life_min: f64,
    /// See [`Life::assured_min`].
    pub assured_life_min: f64,
    /// See [`Life::interval_min`].
    pub life_interval_min: Option<[f64; 2]>,
    /// Roughness.
    pub ra_um: f64,
    /// Mean power at the cut.
    pub power_kw: Option<f64>,
    /// Mean power at the drive.
    pub drive_power_kw: Option<f64>,
    /// Mean spindle torque.
    pub torque_nm: Option<f64>,
    /// Deflection of the tool's tip under the peak force.
    pub deflection_mm: Option<f64>,
    /// The greatest bending stress under the peak force.
    pub stress_mpa: Option<f64>,
    /// That force, across the tool's axis.
    pub force_peak_n: Option<f64>,
    /// Time and cost per part.
    pub part: Option<PartCost>,
    /// Each limit that is set.
    #[serde(rename = "limits")]
    pub checks: Vec<Check>,
}

impl Assessment {
    /// Whether every limit holds.
    pub fn is_feasible(&self) -> bool {
        self.checks.iter().all(Check::holds)
    }
}

impl<'a> Problem<'a> {
    /// A problem with no limits, no loads and no costs.
    pub fn new(operation: Operation, life: &'a dyn LifeModel) -> Self {
        Self {
            operation,
            speed_at: None,
            life,
            loads: None,
            roughness: None,
            limits: Limits::default(),
            efficiency: 1.0,
            cantilever: None,
            economics: None,
            chip_limits: None,
            lobes: None,
        }
    }

    /// Everything at one point; `None` if the models give no life there, or no load that a limit
    /// needs. Deflection and stress, which are slow, are given only when one of them is limited.
    pub fn assess(&self, at: &CuttingData) -> Option<Assessment> {
        let usable = |value: &f64| value.is_finite() && *value > 0.0;
        let life = self
            .life
            .life(at)
            .filter(|life| usable(&life.nominal_min) && usable(&life.assured_min))?;
        let mut operation = self.operation;
        if let (Operation::Milling { diameter_mm, .. }, Some(tool)) =
            (&mut operation, self.speed_at)
        {
            *diameter_mm = tool.working_diameter_mm(at);
        }
        let rpm = operation.rpm(at);
        let mrr_cm3_min =
            Some(operation.mrr_cm3_min(at) * (self.operation.width_mm(at) / at.ae_mm))
                .filter(usable)?;
        let torque_nm = self
            .loads
            .and_then(|loads| loads.mean_torque_nm(at))
            .filter(usable);
        let power_kw = torque_nm
            .zip(rpm)
            .map(|(torque_nm, rpm)| torque_nm * TAU * rpm / 60_000.0);
        let bending_limited = self
            .limits
            .deflection_mm
            .or(self.limits.stress_mpa)
            .or(self.limits.force_n)
            .is_some();
        let peak_n = self
            .loads
            .filter(|_| bending_limited)
            .and_then(|loads| loads.peak_force_n(at));
        let bent = self.cantilever.zip(peak_n.filter(usable));
        let mut point = Assessment {
            cut: *at,
            rpm,
            feed_mm_min: operation.feed_mm_min(at),
            mrr_cm3_min,
            life_min: life.nominal_min,
            assured_life_min: life.assured_min,
            life_interval_min: life.interval_min,
            ra_um: match self.roughness {
                Some(law) => Some(law.ra_um(at)).filter(usable)?,
                None => self.operation.least_ra_um(at),
            },
            power_kw,
            drive_power_kw: power_kw.map(|power_kw| power_kw / self.efficiency),
            torque_nm,
            deflection_mm: bent.map(|(tool, force_n)| tool.deflection_mm(force_n, at.ap_mm)),
            stress_mpa: bent.map(|(tool, force_n)| tool.stress_mpa(force_n, at.ap_mm)),
            force_peak_n: peak_n,
            part: self
                .economics
                .map(|economics| economics.part(mrr_cm3_min, life.nominal_min)),
            checks: Vec::new(),
        };
        point.checks = self.limits.check(&point)?;
        point.checks.extend(
            self.chip_limits
                .into_iter()
                .flat_map(|limits| limits.checks(at)),
        );
        point.checks.extend(self.lobes.zip(rpm).map(|(lobes, rpm)| {
            Check::new(Limit::Chatter, at.ap_mm, lobes.safe_depth_mm(at, rpm))
        }));
        point
            .part
            .is_none_or(|part| part.cost_per_part.is_finite())
            .then_some(point)
    }

    /// Refuses values that make no sense, and limits that could not be checked.
    pub fn validate(&self) -> Result<(), Error> {
        self.limits.validate()?;
        error::efficiency(self.efficiency)?;
        positive("teeth", f64::from(self.operation.teeth()))?;
        self.operation
            .diameter_mm()
            .map_or(Ok(()), |mm| positive("diameter", mm))?;
        self.roughness.map_or(Ok(()), |law| {
            positive("the roughness coefficient", law.coefficient)
        })?;
        self.economics
            .as_ref()
            .map_or(Ok(()), Economics::validate)?;
        for (limit, _) in self.limits.allowed_at(1.0) {
            let needs = match limit {
                Limit::Life | Limit::Roughness => continue,
                _ if self.operation.diameter_mm().is_none() => "the diameter",
                Limit::RpmMin | Limit::RpmMax | Limit::Feed | Limit::FeedMin => continue,
                _ if self.loads.is_none() => {
                    "cutting forces, so a milling job whose material and grade have cards"
                }
                Limit::Deflection | Limit::Stress if self.cantilever.is_none() => {
                    "the tool's `stickout`"
                }
                _ => continue,
            };
            return Err(Error::Uncheckable { limit, needs });
        }
        Ok(())
    }
}
