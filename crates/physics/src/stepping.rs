//! Life by plain time stepping: the independent reference for the quadrature.

use crate::kernel::Kernel;
use crate::lanes::Lanes;
use crate::zone::{Temperatures, Zone};
use crate::{OperatingPoint, Simulator, Status, wear};

impl Simulator {
    /// The life found by forward Euler steps of `step_min` in machine time, without any
    /// calibration. Its error falls in proportion to the step.
    ///
    /// A step that would need more than 10⁷ repeats is refused as [`Status::InvalidInput`].
    pub fn life_by_time_stepping(
        &self,
        point: &OperatingPoint,
        step_min: f64,
    ) -> Result<f64, Status> {
        const MAX_STEPS: u32 = 10_000_000;
        point.check()?;
        if !(step_min > 0.0 && step_min.is_finite()) {
            return Err(Status::InvalidInput);
        }
        let kernel = Kernel::new(self, Lanes(0.0), std::slice::from_ref(point));
        let conditions = kernel.top_conditions();
        let [contact_min_per_min, chipping_per_min] =
            kernel.failure_rates_per_min(Lanes(1.0)).map(|rate| rate.0);
        let contact_step_min = step_min * contact_min_per_min;

        let mut temperatures = Temperatures::typical(Lanes(0.0), &self.pairing.work);
        let mut vb_mm = 0.0;
        for step in 0..MAX_STEPS {
            let zone = Zone::solve(&self.pairing, &conditions, Lanes(vb_mm), temperatures);
            zone.check(&self.pairing)?;
            temperatures = zone.temperatures;
            let steady = self.law.wear.steady_mm_min(
                &self.pairing.tool,
                kernel.log_speed_m_s,
                temperatures.cutting_c(),
                Lanes(vb_mm),
            );
            let growth_mm = steady.0 * wear::run_in_factor(vb_mm) * contact_step_min;
            let left_mm = point.tool.vb_max_mm - vb_mm;
            if growth_mm >= left_mm {
                let wear_life_min = (f64::from(step) + left_mm / growth_mm) * step_min;
                return Ok(1.0 / (1.0 / wear_life_min + chipping_per_min));
            }
            vb_mm += growth_mm;
        }
        Err(Status::InvalidInput)
    }
}
