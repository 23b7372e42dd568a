//! One cut as text.

use chipload_io::Dimension::{self, *};
use chipload_study::{CutReport, WearState};

use super::page::{Page, row};
use super::phrases;

pub(crate) fn describe_cut(page: &mut Page, report: &CutReport) {
    let (tool, cut) = (&report.point.tool, &report.point.cut);
    let named = report
        .tool_name
        .as_ref()
        .map(|name| format!(", {name}"))
        .unwrap_or_default();
    page.line(format!(
        "{} with {}{named}: diameter {}, {}, ap {}, ae {}",
        report.material,
        report.grade,
        page.quantity(tool.diameter_mm, Length),
        phrases::teeth(tool.teeth),
        page.quantity(cut.ap_mm, Length),
        page.quantity(cut.ae_mm, Length),
    ));
    page.line("");
    let both = |a: (f64, Dimension), b: (f64, Dimension)| {
        format!("{} ({})", page.short(a.0, a.1), page.short(b.0, b.1))
    };
    let mut items = vec![
        (
            "speed",
            both((report.rpm, SpindleSpeed), (cut.vc_m_min, CuttingSpeed)),
        ),
        (
            "feed",
            both((report.feed_mm_min, TableFeed), (cut.fz_mm, FeedPerTooth)),
        ),
        (
            "life",
            phrases::life(
                page,
                report.life_min,
                report.life_interval_min,
                report.calibrated,
            ),
        ),
        ("ended by", phrases::failure(report.chipping_share)),
        ("removal rate", page.short(report.mrr_cm3_min, RemovalRate)),
        ("thickest chip", page.short(report.hex_mm, Length)),
    ];
    items.extend(
        report
            .deflection_mm
            .filter(|&mm| mm > 0.0)
            .map(|mm| ("deflection, worn", page.rounded(mm, Length, 2))),
    );
    items.extend(
        report
            .stress_mpa
            .filter(|&mpa| mpa > 0.0)
            .map(|mpa| ("bending stress, worn", page.rounded(mpa, Stress, 2))),
    );
    if page.verbose {
        items.extend([
            (
                "contact life",
                page.rounded(report.contact_life_min, Time, 2),
            ),
            ("equivalent chip", page.short(report.he_mm, Length)),
        ]);
    }
    if report.working_diameter_mm != tool.diameter_mm {
        let working_m_min = std::f64::consts::PI * report.working_diameter_mm * report.rpm / 1000.0;
        items.push((
            "working diameter",
            both(
                (report.working_diameter_mm, Length),
                (working_m_min, CuttingSpeed),
            ),
        ));
    }
    page.list(items);

    page.line("");
    let columns = [
        ("", Number),
        ("torque", Torque),
        ("peak", Torque),
        ("power", Power),
        ("Fx", Force),
        ("Fy", Force),
        ("Fz", Force),
        ("peak", Force),
        ("edge", Temperature),
    ];
    let state = |name: &str,
                 WearState {
                     loads, revolution, ..
                 }: &WearState| {
        let values = [
            loads.torque_mean_nm,
            revolution.torque_peak_nm,
            loads.power_kw,
            revolution.force_x_mean_n,
            revolution.force_y_mean_n,
            revolution.force_z_mean_n,
            revolution.force_peak_n,
            loads.temperature_cutting_c,
        ];
        let cells = values
            .into_iter()
            .zip(&columns[1..])
            .map(|(value, &(_, dimension))| page.cell(Some(value), dimension, 2));
        row![name].into_iter().chain(cells).collect()
    };
    let rows = [state("fresh", &report.fresh), state("worn", &report.worn)];
    page.table(&columns, rows);
    let [low, high] = report
        .worn
        .power_interval_kw
        .map(|kw| page.rounded(kw, Power, 2));
    page.heading(format!("Forces act on the tool, with x along the feed. The 90 % interval of the worn tool's power is {low} to {high}."));
    if page.verbose {
        page.line(format!(
            "Mean torque is {:+.1} % from that resolved over a revolution.",
            report.worn.mean_thickness_error_pct
        ));
    }
    phrases::defaults(page, &report.defaults);
}
