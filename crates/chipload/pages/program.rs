//! The page of `program`: the path from above, and the loads against time.

use chipload_io::Dimension::{self, Force, Length, Percent, Time, Volume};
use chipload_report::{Chart, Report, Series};
use chipload_study::{ProgramReport, TracePoint};

use super::parts::Units;
use crate::text::page::coarse;

/// The most samples in the map, and the stretches of time in a chart.
const MAP_SAMPLES: usize = 20_000;
const BUCKETS: usize = 300;
/// The width of a chart's plot over its height.
const ASPECT: f64 = 1.625;
/// The upper end of each class of load as a share of the limit, with its name and its colour.
const CLASSES: [(f32, &str, usize); 4] = [
    (0.0, "in the air", 5),
    (0.5, "under half of a limit", 0),
    (1.02, "near a limit", 4),
    (f32::MAX, "over a limit", 1),
];

type Reading = fn(&TracePoint) -> f64;

pub(crate) fn page(program: &ProgramReport, units: Units) -> Report {
    let mut report = Report::new("NC program", &program.file);
    report.answer(
        "Feed time",
        &units.short(program.feed_time_min, Time),
        "as programmed, which is no cycle time",
    );
    if let Some(rewritten) = &program.rewritten {
        report.answer(
            "With new feeds",
            &units.short(rewritten.feed_time_min, Time),
            "read back and simulated",
        );
    }
    program
        .removed_mm3
        .inspect(|mm3| _ = report.answer("Removed", &units.short(mm3 / 1000.0, Volume), ""));
    let lives = program
        .tools
        .iter()
        .filter_map(|tool| Some((tool.number, tool.work.parts_per_tool?)));
    if let Some((number, parts)) = lives.min_by(|a, b| a.1.total_cmp(&b.1)) {
        report.answer(
            "Parts per tool",
            &format!("about {}", coarse(parts, 2)),
            &format!(
                "Tool {number} wears first. {}",
                super::parts::calibration(program.calibrated)
            ),
        );
    }
    if let Some(stock_mm) = program.stock_mm.filter(|_| !program.trace.is_empty()) {
        report
            .heading("Along the path")
            .chart(map(&program.trace, stock_mm, units));
        let quantities: [(&str, Dimension, Reading); 3] = [
            ("peak force", Force, |point| point.force_peak_n.into()),
            ("thickest chip", Length, |point| point.hex_mm.into()),
            ("life used", Percent, |point| 100.0 * point.life_used),
        ];
        for (name, dimension, value) in quantities {
            let after = program
                .rewritten
                .iter()
                .map(|rewritten| Series::line("with new feeds", highest(&rewritten.trace, value)));
            let title = format!("{}{} against time", name[..1].to_uppercase(), &name[1..]);
            report.chart(Chart::new(&title, units.linear(("feed time", Time)), units.linear((name, dimension)).with_zero()).with(Series::line("as programmed", highest(&program.trace, value))).with_all(after).caption("Each point is the highest in its stretch of time, for the tool that cuts then."));
        }
    }
    report
}

fn highest(trace: &[TracePoint], value: Reading) -> Vec<(f64, f64)> {
    let bucket = |point: &TracePoint| {
        (point.time_min / trace[trace.len() - 1].time_min * BUCKETS as f64) as usize
    };
    trace
        .chunk_by(|a, b| bucket(a) == bucket(b))
        .map(|near| (near[0].time_min, near.iter().map(value).fold(0.0, f64::max)))
        .collect()
}

/// The path from above, with the heaviest loads drawn last. Both axes have one scale.
fn map(trace: &[TracePoint], [low, high]: [[f64; 3]; 2], units: Units) -> Chart {
    let place = |point: &TracePoint| (f64::from(point.x_mm), f64::from(point.y_mm));
    let class = |point: &TracePoint| {
        CLASSES
            .iter()
            .position(|class| point.limit_share <= class.0)
            .unwrap_or(0)
            .max(usize::from(point.ap_mm > 0.0))
    };
    let (stride, mut lines) = (
        trace.len().div_ceil(MAP_SAMPLES),
        CLASSES.map(|_| Vec::new()),
    );
    for start in (0..trace.len() - 1).step_by(stride) {
        let near = &trace[start..=(start + stride).min(trace.len() - 1)];
        // Between two samples that are further apart than the tool has fed, it has made a rapid move.
        let has_fed = |pair: &[TracePoint]| {
            f64::from((pair[1].x_mm - pair[0].x_mm).hypot(pair[1].y_mm - pair[0].y_mm))
                <= 6.0 * (pair[1].time_min - pair[0].time_min) * f64::from(pair[1].feed_mm_min)
                    + 0.5
        };
        if near.windows(2).all(has_fed) {
            let (line, from): (&mut Vec<(f64, f64)>, _) = (
                &mut lines[near.iter().map(class).max().unwrap_or(0)],
                place(&near[0]),
            );
            if line.last() != Some(&from) {
                line.extend([(f64::NAN, f64::NAN), from]);
            }
            line.push(place(&near[near.len() - 1]));
        }
    }
    let outline = [
        (low[0], low[1]),
        (high[0], low[1]),
        (high[0], high[1]),
        (low[0], high[1]),
        (low[0], low[1]),
    ];
    let ends = |coordinate: fn((f64, f64)) -> f64| {
        trace
            .iter()
            .map(place)
            .chain(outline)
            .map(coordinate)
            .fold([f64::MAX, f64::MIN], |[low, high], mm| {
                [low.min(mm), high.max(mm)]
            })
    };
    let (xs, ys) = (ends(|point| point.0), ends(|point| point.1));
    let half_mm = 0.53 * ((xs[1] - xs[0]) / ASPECT).max(ys[1] - ys[0]);
    let axis = |name, [low, high]: [f64; 2], half_mm: f64| {
        units
            .linear((name, Length))
            .between(low.midpoint(high) - half_mm, low.midpoint(high) + half_mm)
    };
    let series = lines
        .into_iter()
        .zip(CLASSES)
        .map(|(line, (_, name, style))| Series::line(name, line).style(style));
    Chart::new(
        "The path from above",
        axis("x", xs, ASPECT * half_mm),
        axis("y", ys, half_mm),
    )
    .with(Series::dashed("stock", outline).neutral())
    .with_all(series)
    .caption("The colour is the highest share of any limit: chip, bending or the machine.")
}
