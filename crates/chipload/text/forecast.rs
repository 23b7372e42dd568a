//! A load forecast as text.

use chipload_io::Dimension::*;
use chipload_study::{JobForecast, LoadForecast};

use super::page::{Page, row};
use super::phrases;

pub(crate) fn describe(page: &mut Page, forecast: &LoadForecast) {
    let jobs = || [&forecast.known].into_iter().chain(&forecast.jobs);
    page.line("Load at the cut");
    let columns = [
        ("job", Number),
        ("ap", Length),
        ("ae", Length),
        ("speed", SpindleSpeed),
        ("feed", TableFeed),
        ("force", Force),
        ("power", Power),
        ("torque", Torque),
        ("of rated", Percent),
    ];
    let load = |job: &JobForecast| {
        let (pass, load) = (job.forecast.pass, job.forecast.load);
        row![
            &job.name,
            pass.ap_mm,
            pass.ae_mm,
            pass.rpm,
            pass.feed_mm_min,
            load.force_n,
            load.power_kw,
            load.torque_nm,
            job.torque_pct
        ]
    };
    page.table(&columns, jobs().map(load));

    page.heading("Life, and vibration in the three wear phases");
    let columns = [
        ("job", Number),
        ("life", Time),
        ("life", Distance),
        ("to 25 %", Vibration),
        ("to 75 %", Vibration),
        ("to the end", Vibration),
        ("cost per m", Number),
    ];
    let life = |job: &JobForecast| {
        let [early, middle, late] =
            [0, 1, 2].map(|phase| job.forecast.vibration_mm_s.map(|levels| levels[phase]));
        row![
            &job.name,
            job.forecast.life_s / 60.0,
            job.forecast.life_m,
            early,
            middle,
            late,
            job.cost_per_m
        ]
    };
    page.table(&columns, jobs().map(life));

    if let Some(mix) = forecast.mix {
        let (length, changes) = (
            page.quantity(mix.length_m, Distance),
            page.quantity(mix.tool_changes, Number),
        );
        let cost = mix
            .cost_per_m
            .map(|cost| format!(", at {} per m", page.quantity(cost, Number)));
        let hours = page.quantity(mix.cutting_time_h, Number);
        page.heading(format!(
            "The mix of {length} takes {hours} h and {changes} tool changes{}.",
            cost.unwrap_or_default()
        ));
    }
    if let Some(fit) = forecast.log_fit {
        page.heading("Fitted to the log, with the mean error on its rows");
        let levels = fit.vibration_mm_s.map(|levels| {
            levels
                .map(|level| page.quantity(level, Vibration))
                .join(", ")
        });
        let efficiency = fit.efficiency.map(|efficiency| format!("{efficiency:.3}"));
        let items = [
            ("efficiency", efficiency, fit.torque_error_pct),
            ("vibration", levels, fit.vibration_error_pct),
        ];
        page.list(items.into_iter().filter_map(|(name, value, error)| {
            Some((name, format!("{} ({:.1} %)", value?, error?)))
        }));
        phrases::reading(page, &forecast.notes);
    }
}
