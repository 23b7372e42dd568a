//! The page of `cost`: cost and time against life, and the front between them.

use chipload_decide::{Assessment, PartCost};
use chipload_io::Dimension::{Number, Time};
use chipload_report::{Chart, Report, Series};
use chipload_study::PartCosts;

use super::optimize::{answer_cutting_data, life_source};
use super::parts::{LIFE, Quantity, Units};
use crate::text::decision::subject;

/// A result per part: the title of its chart, its axis and its value.
pub(super) type Measure = (&'static str, Quantity, fn(&PartCost) -> f64);

pub(super) const COST: Measure = (
    "Cost against life",
    ("cost per part (job's currency)", Number),
    |part| part.cost_per_part,
);
pub(super) const PART_TIME: Measure = ("Time against life", ("time per part", Time), |part| {
    part.time_per_part_min
});

pub(crate) fn page(costs: &PartCosts, units: Units) -> Report {
    let mut report = Report::new(
        "Time and cost per part",
        &format!("One part{}", subject(&costs.basis)),
    );
    answer_cutting_data(&mut report, &costs.point, &costs.basis, units);
    let [fastest, cheapest] =
        [&costs.least_time, &costs.least_cost].map(|point| units.text(point.life_min, Time));
    report.finding(&format!("At this feed and depth, a part takes least time at a life of {fastest}, and costs least at {cheapest}."));
    report
        .finding(life_source(&costs.basis))
        .heading("The choice of life");
    let marks = |place: &dyn Fn(&Assessment) -> (f64, f64)| {
        [
            Series::star("this cut", place(&costs.point)),
            Series::points("least time", [place(&costs.least_time)]).style(1),
            Series::points("least cost", [place(&costs.least_cost)]).style(2),
        ]
    };
    for measure in [COST, PART_TIME] {
        let marks = marks(&|point| (point.life_min, value(point, measure)));
        report.chart(
            against_life(measure, units)
                .with_all(curve("within the limits", &costs.curve, measure, 0))
                .with_all(marks),
        );
    }
    let both = |point: &Assessment| (value(point, PART_TIME), value(point, COST));
    report.chart(
        Chart::new(
            "The front between time and cost",
            units.linear(PART_TIME.1),
            units.linear(COST.1),
        )
        .with(Series::line("front", costs.front.iter().map(both)))
        .with_all(marks(&both))
        .caption("Along the front, a part can be made faster only by making it dearer."),
    );
    report
}

pub(super) fn value(point: &Assessment, (_, _, of): Measure) -> f64 {
    point.part.as_ref().map_or(f64::NAN, of)
}

pub(super) fn against_life((title, quantity, _): Measure, units: Units) -> Chart {
    Chart::new(title, units.log(LIFE), units.linear(quantity))
        .caption("Life is changed through the speed. A dashed line breaks a limit.")
}

/// A line through `points`, solid where they keep the limits.
pub(super) fn curve(
    label: &str,
    points: &[Assessment],
    measure: Measure,
    style: usize,
) -> [Series; 2] {
    let place = |point: &Assessment| (point.life_min, value(point, measure));
    let feasible = points.iter().map(|point| {
        if point.is_feasible() {
            place(point)
        } else {
            (f64::NAN, f64::NAN)
        }
    });
    [
        Series::dashed("", points.iter().map(place)).style(style),
        Series::line(label, feasible).style(style),
    ]
}
