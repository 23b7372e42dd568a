//! Fits Colding's model to published tests, and asks it for the speed that gives a life.

use chipload::job::Parameter;
use chipload::models::FitRequest;
use chipload::{Answer, Input, Style};

const TESTS: &str = include_str!("../data/cgi450.csv");
const JOB: &str = include_str!("../configs/cgi450.toml");

fn main() -> chipload::Result<()> {
    let mut job = chipload::job(JOB)?;
    let tests = Input::from_bytes("the CGI450 tests", TESTS);
    let fitted = chipload::fit(&job, &tests, &FitRequest::default())?;
    print!("{}", fitted.text(Style::default()));

    let model = fitted.model();
    for fz_mm in [0.3, 0.4, 0.5] {
        job.set(Parameter::Fz, fz_mm);
        let answer = chipload::predict(&job, &model, Some(30.0))?;
        if let Some(vc_m_min) = answer.vc_m_min {
            println!("30 min at fz {fz_mm} mm: {vc_m_min:.0} m/min");
        }
    }
    Ok(())
}
