//! The stability against chatter as text.

use chipload_io::Dimension::{
    FeedPerTooth, Frequency, Length, Number, Percent, RemovalRate, SpindleSpeed, Stress, TableFeed,
};
use chipload_physics::Direction;
use chipload_study::{LobeLimit, LobesReport};

use super::decision::plain_names;
use super::page::{Cell, Page, coarse, row};

const MOST_PEAKS: usize = 6;

pub(crate) fn subject(page: &Page, report: &LobesReport) -> String {
    let direction = match report.direction {
        _ if report.ae_mm >= report.tool.diameter_mm => "a slot",
        Direction::Up => "up milling",
        Direction::Centred => "centred",
        _ => "down milling",
    };
    format!(
        "diameter {}, {}, ae {}, {direction}",
        page.quantity(report.tool.diameter_mm, Length),
        super::phrases::teeth(report.tool.teeth),
        page.quantity(report.ae_mm, Length)
    )
}

fn describe_limits(page: &mut Page, limits: &[LobeLimit]) {
    let row = |limit: &LobeLimit| {
        let [safe, likely, nominal] = [limit.ap_safe_mm, limit.ap_likely_mm, limit.ap_limit_mm]
            .map(|mm| page.cell(Some(mm), Length, 2));
        row![limit.rpm.round(), safe, likely, nominal]
    };
    let rows: Vec<_> = limits.iter().map(row).collect();
    page.table(
        &[
            ("speed", SpindleSpeed),
            ("safe ap", Length),
            ("likely limit", Length),
            ("nominal limit", Length),
        ],
        rows,
    );
}

pub(crate) fn describe(page: &mut Page, report: &LobesReport) {
    page.line(format!("Chatter: {}", subject(page, report)));
    if !report.speeds_to_try_rpm.is_empty() {
        let speeds: Vec<_> = report
            .speeds_to_try_rpm
            .iter()
            .map(|&rpm| coarse(rpm, 4))
            .collect();
        page.heading(format!(
            "Against the chatter that you heard, try {} rpm. Keep the feed per tooth.",
            speeds.join(", ")
        ));
    }
    if let Some(own) = report.rough_depths.first() {
        page.heading(format!(
            "At a stick-out of {}, chatter may start at roughly {} of depth, at the worst high speed.",
            page.short(own.stickout_mm, Length),
            page.rounded(own.ap_mm, Length, 2)
        ));
        let mut depths = report.rough_depths.clone();
        depths.sort_by(|a, b| a.stickout_mm.total_cmp(&b.stickout_mm));
        let rows: Vec<_> = depths
            .iter()
            .map(|depth| {
                row![
                    page.cell(Some(depth.stickout_mm), Length, 3),
                    page.cell(Some(depth.ap_mm), Length, 2)
                ]
            })
            .collect();
        page.table(&[("stick-out", Length), ("rough limit", Length)], rows);
        page.line("At the speeds that are usual in steel or titanium, the flank damps chatter, and often allows many times as much.");
    }
    let Some((kt_mpa, kr_mpa)) = report.kt_mpa.zip(report.kr_mpa) else {
        return;
    };
    if let Some(best) = &report.optimum {
        let point = &best.point;
        page.heading(format!(
            "Best within all limits: {}, {}, ap {}. It removes {}, and is limited by {}.",
            page.short(point.rpm.unwrap_or(f64::NAN), SpindleSpeed),
            page.short(point.feed_mm_min.unwrap_or(f64::NAN), TableFeed),
            page.short(point.cut.ap_mm, Length),
            page.rounded(point.mrr_cm3_min, RemovalRate, 2),
            plain_names(&best.binding)
        ));
    }
    if report.limits.len() == report.diagram.len() {
        let lowest_mm = report
            .diagram
            .iter()
            .map(|limit| limit.ap_safe_mm)
            .fold(f64::MAX, f64::min);
        let [low, high] = [0, report.diagram.len() - 1].map(|end| report.diagram[end].rpm);
        page.heading(format!(
            "A depth of {} is safe at every speed from {} to {}.",
            page.rounded(lowest_mm, Length, 2),
            coarse(low, 3),
            page.short(high, SpindleSpeed)
        ));
        if !report.peaks.is_empty() {
            page.line("These speeds allow more:");
            let peaks = report.peaks.iter().take(MOST_PEAKS).map(|&(mut peak)| {
                peak.rpm = coarse(peak.rpm, 3).parse().unwrap_or(peak.rpm);
                peak
            });
            describe_limits(page, &peaks.collect::<Vec<_>>());
        }
    } else {
        page.line("");
        describe_limits(page, &report.limits);
    }
    let tests = match report.tests.len() {
        0 => "with no test cut".to_owned(),
        1 => "after 1 test cut".to_owned(),
        count => format!("after {count} test cuts"),
    };
    page.line(format!(
        "The safe depth holds 19 times in 20, and the likely limit half of the time, {tests}."
    ));
    if let Some(cut) = report.next_cut {
        page.line(format!("Next test cut: {} at ap {}. It may chatter, so be ready to stop it. Add it to `tests` in [dynamics].", page.short(cut.rpm, SpindleSpeed), page.short(cut.ap_mm, Length)));
    }
    describe_modes(page, report);
    let source = report.fz_mm.map_or("as given".to_owned(), |fz_mm| {
        format!(
            "simulated at a feed per tooth of {}",
            page.short(fz_mm, FeedPerTooth)
        )
    });
    page.line(format!(
        "Kt is {} and Kr is {}, {source}.",
        page.short(kt_mpa, Stress),
        page.short(kr_mpa, Stress)
    ));
}

fn describe_modes(page: &mut Page, report: &LobesReport) {
    page.heading("Modes");
    let (unit, per_n_m) = if page.units() == chipload_io::UnitSystem::Metric {
        ("stiffness, N/µm", 1e-6)
    } else {
        ("stiffness, lbf/in", 0.0254 / 4.448_222)
    };
    let modes = ["x", "y"]
        .into_iter()
        .zip(&report.modes)
        .flat_map(|(axis, modes)| modes.iter().map(move |mode| (axis, mode)));
    let rows = modes.map(|(axis, mode)| {
        row![
            axis,
            mode.frequency_hz.round(),
            Cell::Figures(coarse(100.0 * mode.damping, 2)),
            Cell::Figures(coarse(mode.stiffness_n_m * per_n_m, 3))
        ]
    });
    page.table(
        &[
            ("", Number),
            ("frequency", Frequency),
            ("damping", Percent),
            (unit, Number),
        ],
        rows,
    );
    for (axis, tap) in ["x", "y"]
        .iter()
        .zip(&report.taps)
        .filter_map(|(axis, tap)| Some((axis, tap.as_ref()?)))
    {
        page.line(format!(
            "The modes in {axis} fit {} within {:.0} %.",
            tap.file,
            tap.misfit_pct.ceil()
        ));
    }
}
