//! The page of `calibrate`: measured against predicted.

use chipload_io::Dimension::{Force, Percent, Power, Time, Torque};
use chipload_report::{Axis, Chart, Report, Series};
use chipload_study::{
    CalibrationReport, LifeEstimate, TestedLife, TestedLoad, Trace, TraceChannel,
};

use super::parts::{SPEED, Units, drawable, percent, tags};
use crate::text::page::significant;

pub(crate) fn page(calibration: &CalibrationReport, units: Units) -> Report {
    let subject = format!(
        "{} with {}, from {} {} tests",
        calibration.material,
        calibration.grade,
        calibration.tests,
        crate::text::phrases::kind_of_tests(calibration)
    );
    let mut report = Report::new("Calibration", &subject);
    let times = |factor: f64| format!("× {}", significant(factor, 3));
    let force_factor = (!calibration.loads.is_empty()).then_some(calibration.cutting_force_factor);
    let answers = [
        (
            "Life",
            calibration.life_factor.map(times),
            "against the uncalibrated simulator",
        ),
        (
            "Error in life, held out",
            calibration.loo_error_pct.map(percent),
            "each test predicted from the others",
        ),
        (
            "Error in life, fitted",
            calibration.mean_error_pct.map(percent),
            "on the tests themselves, which flatters",
        ),
        (
            "Torque and power",
            force_factor.map(times),
            "against the uncalibrated simulator",
        ),
    ];
    for (name, value, remark) in answers {
        value.inspect(|value| _ = report.answer(name, value, remark));
    }
    if let Some(trace) = &calibration.trace {
        report.heading("What was taken from the trace");
        trace
            .channels
            .iter()
            .for_each(|channel| _ = report.chart(trace_chart(trace, channel, units)));
    }
    report.heading("Measured against predicted");
    if !calibration.points.is_empty() {
        report
            .chart(lives(&calibration.points, units))
            .chart(life_errors(&calibration.points, units));
    }
    if !calibration.loads.is_empty() {
        report.chart(load_errors(&calibration.loads, units));
    }
    report
}

fn trace_chart(trace: &Trace, channel: &TraceChannel, units: Units) -> Chart {
    let (name, dimension) = match channel.quantity.rsplit_once('_') {
        Some((name, "nm")) => (name.to_owned(), Torque),
        Some((name, "kw")) => (name.to_owned(), Power),
        other => (
            other
                .map_or(channel.quantity, |(name, _)| name)
                .replace('_', " "),
            Force,
        ),
    };
    let within = |spans: &[[f64; 2]]| {
        channel
            .curve
            .iter()
            .copied()
            .filter(|(time_s, _)| {
                spans
                    .iter()
                    .any(|[start, end]| (start..=end).contains(&time_s))
            })
            .collect::<Vec<_>>()
    };
    let ends = [channel.curve.first(), channel.curve.last()]
        .into_iter()
        .flatten()
        .zip(channel.idle)
        .map(|(point, level)| (point.0, level));
    let time = if trace.revolutions.is_some() {
        Axis::linear("time", "s")
    } else {
        Axis::linear("row", "")
    };
    Chart::new(
        &format!("Trace of {name}"),
        time,
        units.linear((&name, dimension)),
    )
    .with(Series::line("mean over revolutions", channel.curve.clone()).neutral())
    .with(Series::points("steady cut", within(&trace.steady_s)).style(0))
    .with(Series::points("idle", within(&trace.idle_s)).style(1))
    .with(Series::dashed("taken off", ends).style(1))
    .caption(&format!(
        "The test is the mean of the steady cut above the dashed line: {}.",
        units.text(channel.mean, dimension)
    ))
}

/// The estimates of a life, each with its name and its style.
type Estimate = (&'static str, usize, fn(&TestedLife) -> Option<LifeEstimate>);
const ESTIMATES: [Estimate; 3] = [
    ("uncalibrated", 2, |test| test.uncalibrated),
    ("held out", 1, |test| test.leave_one_out),
    ("calibrated", 0, |test| Some(test.model)),
];

fn lives(tests: &[TestedLife], units: Units) -> Chart {
    let tests = drawable(tests);
    let intervals = tests
        .clone()
        .map(|test| test.model.life_interval_min.map(|end| (test.life_min, end)));
    let points = |(_, _, of): Estimate| {
        tests
            .clone()
            .filter_map(move |test| Some((test.life_min, of(test)?.life_min)))
    };
    let values = ESTIMATES
        .into_iter()
        .flat_map(points)
        .chain(intervals.clone().flatten())
        .flat_map(|(x, y)| [x, y]);
    let [before, held_out, after] =
        ESTIMATES.map(|estimate| Series::points(estimate.0, points(estimate)).style(estimate.1));
    let labels = tests
        .clone()
        .map(|test| test.test.clone() + if test.finished { "" } else { " (unfinished)" });
    units
        .parity(
            "Predicted against measured life",
            [("measured life", Time), ("predicted life", Time)],
            values,
        )
        .with_all([
            Series::bars("90 % interval", intervals).style(0),
            before,
            held_out,
            after.tagged(tags(labels)),
        ])
        .caption("Held out: predicted by a calibration made without that test.")
}

fn life_errors(tests: &[TestedLife], units: Units) -> Chart {
    let series = ESTIMATES[1..].iter().map(|&(name, style, of)| {
        let errors = drawable(tests)
            .filter_map(|test| Some((test.point.cut.vc_m_min, of(test)?.error_pct?)));
        Series::points(name, errors).style(style)
    });
    Chart::new(
        "Error in life",
        units.log(SPEED),
        units.linear(("predicted over measured life", Percent)),
    )
    .with(Series::level("", 0.0))
    .with_all(series)
}

fn load_errors(loads: &[TestedLoad], units: Units) -> Chart {
    let mut quantities: Vec<&str> = loads.iter().map(|load| load.quantity).collect();
    quantities.sort_unstable();
    quantities.dedup();
    let series = quantities.into_iter().map(|quantity| {
        let own = drawable(loads).filter(|load| load.quantity == quantity);
        Series::points(
            quantity,
            (1..).map(f64::from).zip(own.map(|load| load.error_pct)),
        )
    });
    Chart::new(
        "Error in the loads",
        Axis::linear("measurement", "").whole_numbers(),
        units.linear(("predicted over measured", Percent)),
    )
    .with(Series::level("", 0.0))
    .with_all(series)
    .caption("After calibration, on the measurements that were fitted.")
}
