//! The page of `cut`: wear, life, loads and heat around one operating point.

use chipload_io::Dimension::{
    Angle, CuttingSpeed, FeedPerTooth, Force, Length, Power, SpindleSpeed, TableFeed, Temperature,
    Torque,
};
use chipload_physics::{ForceSample, Loads, OperatingPoint, Simulator};
use chipload_report::{Chart, Report, Series};
use chipload_study::{CutReport, wear_curve};

use super::parts::{FEED, LIFE, Quantity, SPEED, TIME, Units, WEAR, calibration, log_steps, span};

/// A name, and how to read its value from a `T`.
type Reading<T> = (&'static str, fn(&T) -> f64);

pub(crate) fn page(cut: &CutReport, units: Units) -> Report {
    let (tool, data) = (cut.point.tool, cut.point.cut);
    let [diameter, ap, ae] =
        [tool.diameter_mm, data.ap_mm, data.ae_mm].map(|mm| units.text(mm, Length));
    let subject = format!(
        "{} with {}: diameter {diameter}, {}, ap {ap}, ae {ae}",
        cut.material,
        cut.grade,
        crate::text::phrases::teeth(tool.teeth)
    );
    let mut report = Report::new("One cut", &subject);
    report.answer(
        "Cutting speed",
        &units.text(data.vc_m_min, CuttingSpeed),
        &units.text(cut.rpm, SpindleSpeed),
    );
    report.answer(
        "Feed per tooth",
        &units.text(data.fz_mm, FeedPerTooth),
        &units.text(cut.feed_mm_min, TableFeed),
    );
    units.answer_life(&mut report, cut.life_min, Some(cut.life_interval_min));
    let torque = format!(
        "mean torque {}",
        units.text(cut.worn.loads.torque_mean_nm, Torque)
    );
    report.answer(
        "Power, worn tool",
        &units.text(cut.worn.loads.power_kw, Power),
        &torque,
    );
    report.finding(calibration(cut.calibrated));
    charts(&mut report, &cut.simulator, &cut.point, units);
    report
}

/// Adds the sections on wear and on loads at `point`.
pub(super) fn charts(
    report: &mut Report,
    simulator: &Simulator,
    point: &OperatingPoint,
    units: Units,
) {
    report
        .heading("Wear, life and heat")
        .chart(wear_at_speeds(simulator, point, units))
        .chart(temperatures(simulator, point, units))
        .chart(life_against(
            "Life against speed",
            SPEED,
            |point| &mut point.cut.vc_m_min,
            simulator,
            point,
            units,
        ))
        .chart(life_against(
            "Life against feed",
            FEED,
            |point| &mut point.cut.fz_mm,
            simulator,
            point,
            units,
        ));
    // With the usual few elements, each one's entry would show as a step in the curves of a round edge.
    let fine = simulator.clone().with_resolution(64, 1);
    let [fresh, worn] = [0.0, point.tool.vb_max_mm].map(|vb_mm| fine.revolution(point, vb_mm));
    if let (Ok(fresh), Ok(worn)) = (fresh, worn) {
        let samples = [&fresh.samples[..], &worn.samples[..]];
        let forces: [Reading<ForceSample>; 3] = [
            ("Fx", |s| s.force_x_n),
            ("Fy", |s| s.force_y_n),
            ("Fz", |s| s.force_z_n),
        ];
        report
            .heading("Loads on the tool")
            .text("Fx is along the feed, Fy across it, and Fz along the axis.")
            .chart(over_a_revolution(
                "Forces over a revolution",
                ("force", Force),
                &forces,
                samples,
                units,
            ))
            .chart(over_a_revolution(
                "Torque over a revolution",
                ("torque", Torque),
                &[("torque", |s| s.torque_nm)],
                samples,
                units,
            ));
    }
}

fn wear_at_speeds(simulator: &Simulator, point: &OperatingPoint, units: Units) -> Chart {
    let curves = [("", 0.85), (", this cut", 1.0), ("", 1.2), ("", 1.5)].map(|(remark, ratio)| {
        let mut point = *point;
        point.cut.vc_m_min *= ratio;
        let readings = wear_curve(simulator, &point)
            .into_iter()
            .map(|at| (at.time_min, at.vb_mm));
        let speed = units.short(point.cut.vc_m_min, CuttingSpeed);
        Series::line(&format!("{speed}{remark}"), readings).captioned(&speed)
    });
    Chart::new(
        "Wear against time",
        units.linear(TIME).with_zero(),
        units.linear(WEAR).with_zero(),
    )
    .with_all(curves)
    .with(Series::level("wear limit", point.tool.vb_max_mm))
}

fn temperatures(simulator: &Simulator, point: &OperatingPoint, units: Units) -> Chart {
    let curve = wear_curve(simulator, point);
    let zones: [Reading<Loads>; 4] = [
        ("edge", |loads| loads.temperature_cutting_c),
        ("rake face", |loads| loads.temperature_rake_c),
        ("flank", |loads| loads.temperature_flank_c),
        ("shear plane", |loads| loads.temperature_shear_c),
    ];
    let lines = zones.map(|(zone, of)| {
        Series::line(zone, curve.iter().map(|at| (at.vb_mm, of(&at.loads)))).captioned(zone)
    });
    Chart::new(
        "Temperatures against wear",
        units.linear(WEAR).with_zero(),
        units.linear(("temperature", Temperature)),
    )
    .with_all(lines)
    .caption("The temperature of the edge governs its wear.")
}

fn life_against(
    title: &str,
    quantity: Quantity,
    value: fn(&mut OperatingPoint) -> &mut f64,
    simulator: &Simulator,
    point: &OperatingPoint,
    units: Units,
) -> Chart {
    let own = *value(&mut { *point });
    let life_at = |x: f64| {
        let mut moved = *point;
        *value(&mut moved) = x;
        simulator
            .evaluate(&moved)
            .ok()
            .map(|result| (x, result.life_min, result.life_interval_min))
    };
    let lives: Vec<_> = log_steps(span([own], 1.8), 41)
        .filter_map(life_at)
        .collect();
    Chart::new(title, units.log(quantity), units.log(LIFE))
        .with(Series::line(
            "life",
            lives.iter().map(|&(x, life, _)| (x, life)),
        ))
        .with(
            Series::band(
                "90 % interval",
                lives.iter().map(|&(x, _, ends)| ends.map(|end| (x, end))),
            )
            .style(0),
        )
        .with_all(life_at(own).map(|(x, life, _)| Series::star("this cut", (x, life))))
}

fn over_a_revolution(
    title: &str,
    quantity: Quantity,
    readings: &[Reading<ForceSample>],
    [fresh, worn]: [&[ForceSample]; 2],
    units: Units,
) -> Chart {
    let lines = readings
        .iter()
        .enumerate()
        .flat_map(|(style, &(name, of))| {
            let at = |sample: &ForceSample| (sample.angle_deg, of(sample));
            [
                Series::line(name, worn.iter().map(at))
                    .captioned(name)
                    .style(style),
                Series::dashed("", fresh.iter().map(at)).style(style),
            ]
        });
    Chart::new(
        title,
        units
            .linear(("angle of the first tooth", Angle))
            .between(0.0, 360.0),
        units.linear(quantity).with_zero(),
    )
    .with_all(lines)
    .with(Series::dashed("dashed: a fresh tool", [(f64::NAN, f64::NAN)]).neutral())
    .caption("Solid lines are for a tool at its wear limit.")
}
