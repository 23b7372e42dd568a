//! Simulates one cut, first as the command does and then on the bare simulator.

use chipload::physics::{Cut, OperatingPoint};
use chipload::{Answer, Style};

const JOB: &str = "
    material = 'C45'
    grade = 'coated-carbide'
    tool = { diameter = '3/8 in', teeth = 4 }
    cut = { vc = 150, fz = 0.06, ap = 8, ae = 3 }";

fn main() -> chipload::Result<()> {
    let report = chipload::cut(&chipload::job(JOB)?)?;
    print!("{}", report.text(Style::default()));
    for diagnostic in report.diagnostics() {
        println!("{}: {diagnostic}", diagnostic.code().name());
    }

    for vc_m_min in [120.0, 180.0, 240.0] {
        let point = OperatingPoint::new(report.point.tool, Cut::new(vc_m_min, 0.06, 8.0, 3.0));
        match report.simulator.evaluate(&point) {
            Ok(result) => println!("{vc_m_min} m/min: about {:.0} min", result.life_min),
            Err(status) => println!("{vc_m_min} m/min: {status}"),
        }
    }
    Ok(())
}
