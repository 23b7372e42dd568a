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
        format!("{} ({})", page.quantity(a.0, a.1), page.quantity(b.0, b.1))
    };
    let mut items = vec![
        (
            "life",
            phrases::life(
                page,
                report.life_min,
                report.life_interval_min,
                report.calibrated,
            ),
        ),
        ("contact life", page.quantity(report.contact_life_min, Time)),
        (
            "speed",
            both((cut.vc_m_min, CuttingSpeed), (report.rpm, SpindleSpeed)),
        ),
        (
            "feed",
            both((cut.fz_mm, FeedPerTooth), (report.feed_mm_min, TableFeed)),
        ),
        (
            "removal rate",
            page.quantity(report.mrr_cm3_min, RemovalRate),
        ),
        ("equivalent chip", page.quantity(report.he_mm, Length)),
    ];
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
        row![
            name,
            loads.torque_mean_nm,
            revolution.torque_peak_nm,
            loads.power_kw,
            revolution.force_x_mean_n,
            revolution.force_y_mean_n,
            revolution.force_z_mean_n,
            revolution.force_peak_n,
            loads.temperature_cutting_c,
        ]
    };
    page.table(
        &columns,
        [state("fresh", &report.fresh), state("worn", &report.worn)],
    );
    page.heading(format!(
        "Forces act on the tool, with x along the feed. Mean torque is {:+.1} % from that resolved over a revolution.",
        report.worn.mean_thickness_error_pct
    ));
    phrases::defaults(page, &report.defaults);
}
