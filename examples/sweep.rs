//! Sweeps a grid into arrays, and prints the lives of one grade as a table.

use chipload::sweep::ndarray::Axis;

const JOB: &str = "
    material = 'Ti6Al4V'
    grades = ['carbide', 'coated-carbide']
    tool = { diameter = 12, teeth = 4 }
    cut = { ap = 6, ae = 3, coolant = 'flood' }
    [grid]
    vc = [50, 60, 70, 80, 90]
    fz = [0.03, 0.05, 0.07]";

fn main() -> chipload::Result<()> {
    let sweep = chipload::sweep(&chipload::job(JOB)?)?;
    let lives = sweep.get("life_min").expect("every sweep has lives");
    let [(_, speeds), (_, feeds)] = [&sweep.axes[0], &sweep.axes[1]];
    for (grade, lives) in sweep.grades.iter().zip(lives.axis_iter(Axis(0))) {
        println!("Life in minutes with {grade}, at feeds of {feeds:?} mm");
        for (speed, row) in speeds.iter().zip(lives.axis_iter(Axis(0))) {
            println!("{speed:4} m/min  {row:.0}");
        }
    }
    Ok(())
}
