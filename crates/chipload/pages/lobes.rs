//! The page of `lobes`: the diagram, and the fit of each tap test.

use chipload_io::Dimension::{Frequency, Length, SpindleSpeed};
use chipload_report::{Axis, Chart, Report, Series};
use chipload_study::{LobeLimit, LobesReport, TapTest};

use super::parts::Units;
use crate::text::page::Page;

const DEPTH: super::parts::Quantity = ("axial depth ap", Length);

pub(crate) fn page(lobes: &LobesReport, units: Units) -> Report {
    let mut report = Report::new(
        "Chatter",
        &crate::text::lobes::subject(&Page::new(units.0), lobes),
    );
    if let Some((best, rpm)) = lobes
        .optimum
        .as_ref()
        .and_then(|best| Some((best, best.point.rpm?)))
    {
        let limits = crate::text::decision::plain_names(&best.binding);
        report
            .answer(
                "Best speed",
                &units.short(rpm, SpindleSpeed),
                "within all limits",
            )
            .answer(
                "Depth",
                &units.short(best.point.cut.ap_mm, Length),
                &format!("limited by {limits}"),
            );
    }
    if let Some(lowest_mm) = lobes
        .diagram
        .iter()
        .map(|limit| limit.ap_safe_mm)
        .reduce(f64::min)
    {
        report
            .answer(
                "Safe at any speed",
                &units.short(lowest_mm, Length),
                "within the diagram",
            )
            .heading("Stability")
            .chart(diagram(lobes, units));
    }
    if !lobes.rough_depths.is_empty() {
        let mut depths: Vec<_> = lobes
            .rough_depths
            .iter()
            .map(|depth| (depth.stickout_mm, depth.ap_mm))
            .collect();
        report.answer(
            "Rough limit",
            &units.short(depths[0].1, Length),
            "an estimate with no tap test",
        );
        depths.sort_by(|a, b| a.0.total_cmp(&b.0));
        report.chart(
            Chart::new(
                "The rough limit against stick-out",
                units.linear(("stick-out", Length)),
                units.linear(DEPTH).with_zero(),
            )
            .with(Series::joined("estimate", depths)),
        );
    }
    for (axis, tap) in ["x", "y"]
        .iter()
        .zip(&lobes.taps)
        .filter_map(|(axis, tap)| Some((axis, tap.as_ref()?)))
    {
        report.chart(fit(axis, tap, units));
    }
    report
}

fn diagram(lobes: &LobesReport, units: Units) -> Chart {
    let line = |depth: fn(&LobeLimit) -> f64| {
        lobes
            .diagram
            .iter()
            .map(move |limit| (limit.rpm, depth(limit)))
    };
    let tests = |stable: bool| {
        lobes
            .tests
            .iter()
            .filter(move |test| test.stable == stable && test.ae_mm == lobes.ae_mm)
            .map(|test| (test.rpm, test.ap_mm))
    };
    let top_mm = line(|limit| 1.6 * limit.ap_likely_mm)
        .chain(tests(true))
        .chain(tests(false))
        .map(|point| 1.05 * point.1)
        .fold(0.0, f64::max);
    let band = line(|limit| limit.ap_safe_mm)
        .zip(line(|limit| limit.ap_highest_mm))
        .map(|(low, high)| [low, (high.0, high.1.min(top_mm))]);
    let speeds = units.linear(("spindle speed", SpindleSpeed)).between(
        lobes.diagram[0].rpm,
        lobes.diagram[lobes.diagram.len() - 1].rpm,
    );
    let mut series = vec![
        Series::band("90 % interval of the limit", band).style(0),
        Series::line("safe depth", line(|limit| limit.ap_safe_mm)).style(0),
        Series::dashed("nominal limit", line(|limit| limit.ap_limit_mm))
            .neutral()
            .clipped(),
    ];
    series.extend(
        [("stable", true, 2), ("chatter", false, 1)]
            .into_iter()
            .filter(|kind| tests(kind.1).next().is_some())
            .map(|(name, stable, style)| Series::points(name, tests(stable)).style(style)),
    );
    series.extend(
        lobes
            .next_cut
            .map(|cut| Series::points("next test cut", [(cut.rpm, cut.ap_mm)]).style(5)),
    );
    if let Some(best) = &lobes.optimum {
        series.extend(
            best.life_limit_rpm
                .map(|rpm| Series::upright("life limit", rpm).style(3)),
        );
        series.extend(
            best.power_limit
                .iter()
                .any(|point| point.1 < top_mm)
                .then(|| {
                    Series::dashed("power limit", best.power_limit.iter().copied())
                        .style(4)
                        .clipped()
                }),
        );
        series.extend(
            best.point
                .rpm
                .map(|rpm| Series::star("optimum", (rpm, best.point.cut.ap_mm))),
        );
    }
    Chart::new("Stability lobes", speeds, units.linear(DEPTH).between(0.0, top_mm)).with_all(series).caption("Cut below the safe depth. The nominal limit takes the modes as exact. Test cuts of other widths are used, but not drawn.")
}

fn fit(axis: &str, tap: &TapTest, units: Units) -> Chart {
    let part = |index: usize| tap.curve.iter().map(move |row| (row[0], 1e6 * row[index]));
    Chart::new(
        &format!("The tap test in {axis}"),
        units.linear(("frequency", Frequency)),
        Axis::linear("receptance", "µm/N"),
    )
    .with(Series::line("real part", part(1)).style(0))
    .with(Series::dashed("fitted real part", part(3)).style(2))
    .with(Series::line("imaginary part", part(2)).style(1))
    .with(Series::dashed("fitted imaginary part", part(4)).style(3))
    .caption(&format!(
        "The modes miss the measurement by {:.0} %.",
        tap.misfit_pct
    ))
}
