//! Shows what a longer tool life costs in removal rate, and what holds each answer back.

use chipload::Objective;
use chipload::decision::Outcome;

const JOB: &str = "
    material = '42CrMo4'
    grade = 'coated-carbide'
    tool = { diameter = 12, teeth = 4 }
    cut = { ap = 12, ae = 3 }
    search = { vc = [60, 300], fz = [0.03, 0.09] }
    machine = { rpm_max = 8000, power_max = 5.5 }";

fn main() -> chipload::Result<()> {
    let mut job = chipload::job(JOB)?;
    for life_min in [15.0, 60.0, 240.0, 100_000.0] {
        job.limits.life_min = Some(life_min);
        match chipload::optimize(&job, Objective::Time)?.outcome() {
            Outcome::Best(best) => {
                let limits: Vec<_> = best.binding.iter().map(|limit| limit.key()).collect();
                let (speed, rate) = (best.point.cut.vc_m_min, best.point.mrr_cm3_min);
                println!("{life_min} min: {speed:.0} m/min, {rate:.0} cm³/min, held by {limits:?}");
            }
            Outcome::Infeasible(none) => println!("{life_min} min: {}", none.error),
        }
    }
    Ok(())
}
