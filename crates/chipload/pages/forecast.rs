//! The page of `forecast`: vibration over the wear phases, and life against force.

use chipload_io::Dimension::{Distance, Force, Number, Percent, Power, Time, Torque, Vibration};
use chipload_report::{Chart, Report, Series};
use chipload_study::{JobForecast, LoadForecast};

use super::parts::{Units, tags};

/// The ends of the three wear phases, in per cent of life.
const PHASES_PCT: [[f64; 2]; 3] = [[0.0, 25.0], [25.0, 75.0], [75.0, 100.0]];

pub(crate) fn page(forecast: &LoadForecast, units: Units) -> Report {
    let jobs = || [&forecast.known].into_iter().chain(&forecast.jobs);
    let mut report = Report::new(
        "Load forecast",
        "Scaled from one job whose tool change interval is known",
    );
    let most = |of: fn(&JobForecast) -> f64| {
        jobs()
            .max_by(|a, b| of(a).total_cmp(&of(b)))
            .unwrap_or(&forecast.known)
    };
    let (shortest, heaviest) = (
        most(|job| -job.forecast.life_m),
        most(|job| job.drive_power_kw),
    );
    let time = format!(
        "{}; {}",
        units.text(shortest.forecast.life_s / 60.0, Time),
        shortest.name
    );
    report.answer(
        "Shortest life",
        &units.text(shortest.forecast.life_m, Distance),
        &time,
    );
    let torque = format!(
        "{} at the cut; {}",
        units.text(heaviest.forecast.load.torque_nm, Torque),
        heaviest.name
    );
    report.answer(
        "Highest drive power",
        &units.text(heaviest.drive_power_kw, Power),
        &torque,
    );
    if let Some(mix) = forecast.mix {
        let length = format!("for the mix of {}", units.text(mix.length_m, Distance));
        report.answer(
            "Tool changes",
            &units.text(mix.tool_changes, Number),
            &length,
        );
        mix.cost_per_m.inspect(|&cost| {
            _ = report.answer("Tool cost per metre", &units.text(cost, Number), &length)
        });
    }
    report.finding("These figures rest on two rules of thumb, not on the simulator: vibration follows the force, and life the inverse of force × speed.");
    report.heading("The jobs compared");
    if forecast.known.forecast.vibration_mm_s.is_some() {
        let steps = jobs().enumerate().map(|(style, job)| {
            let phases = PHASES_PCT
                .into_iter()
                .zip(job.forecast.vibration_mm_s.into_iter().flatten());
            Series::joined(
                &job.name,
                phases.flat_map(|(ends, level)| ends.map(|end| (end, level))),
            )
            .style(style)
        });
        let (x, y) = (
            units.linear(("share of life used", Percent)),
            units.linear(("vibration", Vibration)),
        );
        report.chart(
            Chart::new(
                "Vibration over the wear phases",
                x.between(0.0, 100.0),
                y.with_zero(),
            )
            .with_all(steps),
        );
    }
    let points = jobs().map(|job| (job.forecast.load.force_n, job.forecast.life_m));
    let (x, y) = (
        units.linear(("force on one tooth", Force)),
        units.linear(("length milled per tool", Distance)),
    );
    let series = Series::points("", points).tagged(tags(jobs().map(|job| job.name.clone())));
    report.chart(Chart::new("Life against force", x.with_zero(), y.with_zero()).with(series));
    report
}
