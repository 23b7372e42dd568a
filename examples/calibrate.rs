//! Calibrates on three tests in memory, and finds the best cutting data. It touches no file.

use chipload::{Answer, Input, Objective, Style, WithValues};

const JOB: &str = "material = 'C45'
    tool = { diameter = 10, teeth = 4 }
    cut = { ap = 6, ae = 2.5 }
    search = { vc = [80, 300], fz = [0.03, 0.07] }
    limits = { life_min = 45 }";

fn main() -> chipload::Result<()> {
    let job = chipload::job(JOB)?;
    let rows = [[120., 0.04, 95.], [180., 0.07, 24.], [240., 0.04, 14.]];
    let calibration = chipload::calibrate(&job, &Input::from_rows(["vc", "fz", "life"], rows))?;
    let best = chipload::optimize(&job.with_calibration(&calibration), Objective::Time)?;
    print!("{}", best.text(Style::default()));
    Ok(())
}
