//! The report of `run`: the optimum and its maps, that cut in detail, and the fitted models.

use chipload_io::Dimension::{Time, Torque};
use chipload_models::{Scale, SurrogateFit};
use chipload_report::{Chart, Report, Series};
use chipload_study::{GradeStudy, Outcome, Study, best_of_grades};

use super::parts::{Quantity, Units, percent};
use super::{cut, fit, optimize};
use crate::text::page::significant;

/// The responses of the surrogates, in the order in which they end a row of the sample.
const RESPONSES: [(&str, Quantity); 2] = [
    ("life_min", ("life", Time)),
    ("torque_mean_nm", ("torque", Torque)),
];
const TERMS_A_ROW: usize = 3;

pub(crate) fn page(study: &Study, units: Units) -> Report {
    let outcomes: Vec<Outcome> = study
        .grades
        .iter()
        .map(|grade| grade.optimum.clone())
        .collect();
    let decisions: Vec<_> = study.grades.iter().map(|grade| &grade.decision).collect();
    let mut report = optimize::page(&decisions, &outcomes, units);
    let leader = best_of_grades(&outcomes);
    let grade = &study.grades[leader];
    let point = if grade.optimum.best().is_some() {
        "optimum"
    } else {
        "nearest miss"
    };
    report.text(&format!(
        "The charts below are for {}, around its {point}.",
        grade.grade
    ));
    cut::charts(
        &mut report,
        &study.setup.simulators()[leader],
        &grade.point,
        units,
    );
    if let Some(colding) = &grade.colding {
        report.heading("Colding's model of the virtual tests");
        let constants = fit::equation(colding);
        report.text(&format!(
            "{constants} It is within {} of the simulator in speed, on average.",
            percent(colding.fit.mean_error_pct)
        ));
        fit::diagrams(&mut report, colding, units);
    }
    if !grade.surrogates.is_empty() {
        surrogates(&mut report, grade, units);
    }
    report
}

fn surrogates(report: &mut Report, grade: &GradeStudy, units: Units) {
    report.heading("Surrogates against the simulator");
    let ladders = RESPONSES.map(|(response, _)| {
        let fits = grade.surrogates.iter().map(|surrogate| &surrogate.fit);
        fits.filter(|fit| fit.surrogate.response == response)
            .collect::<Vec<_>>()
    });
    for (index, ladder) in ladders
        .iter()
        .enumerate()
        .filter(|(_, ladder)| !ladder.is_empty())
    {
        report.chart(against_simulator(ladder, &grade.sample, index, units));
    }
    for (ladder, (_, (name, dimension))) in ladders.iter().zip(RESPONSES) {
        let rms = format!("RMS ({})", units.symbol(dimension));
        let rows = ladder.iter().map(|fit| {
            let (errors, held_out) = (&fit.errors, fit.holdout_error_pct.unwrap_or(f64::NAN));
            let figures = [
                errors.mean_error_pct,
                held_out,
                errors.max_error_pct,
                units.number(errors.rms_error, dimension),
            ];
            [fit.terms.to_string()]
                .into_iter()
                .chain(figures.map(|figure| significant(figure, 3)))
                .collect()
        });
        report.table(
            &format!("Errors in {name} up the ladder"),
            &["terms", "mean (%)", "held out (%)", "largest (%)", &rms],
            rows,
        );
    }
    let factors = grade.surrogates[0]
        .fit
        .surrogate
        .factors
        .iter()
        .map(|factor| {
            let scale = if factor.scale == Scale::Log {
                "log"
            } else {
                "linear"
            };
            let [low, high] = [factor.range.min, factor.range.max].map(|end| significant(end, 6));
            vec![factor.name.clone(), low, high, scale.to_owned()]
        });
    report.table(
        "How the factors are coded",
        &["factor", "−1 is", "1 is", "scale"],
        factors,
    );
    for fit in ladders.iter().filter_map(|ladder| ladder.last()) {
        coefficients(report, fit);
    }
}

/// The simplest and the richest polynomial for response number `index`, on a sample of the sweep.
fn against_simulator(
    ladder: &[&SurrogateFit],
    sample: &[Vec<f64>],
    index: usize,
    units: Units,
) -> Chart {
    let (name, dimension) = RESPONSES[index].1;
    let rows = sample.iter().filter_map(|row| row.split_last_chunk::<2>());
    let series = [(ladder[0], 1), (ladder[ladder.len() - 1], 0)].map(|(fit, style)| {
        let points = rows.clone().filter_map(|(factors, responses)| {
            Some((responses[index], fit.surrogate.predict(factors).ok()?))
        });
        Series::points(&format!("{} terms", fit.terms), points).style(style)
    });
    let [simulated, fitted] =
        ["simulator", "surrogate"].map(|source| format!("{name} from the {source}"));
    let values = rows.clone().map(|(_, responses)| responses[index]);
    units
        .parity(
            &format!("Surrogate of {name}"),
            [(&simulated, dimension), (&fitted, dimension)],
            values,
        )
        .with_all(series)
        .caption(&format!("{} points of the sweep.", sample.len()))
}

fn coefficients(report: &mut Report, fit: &SurrogateFit) {
    let surrogate = &fit.surrogate;
    let scale = if surrogate.response_scale == Scale::Log {
        "log₁₀ "
    } else {
        ""
    };
    let caption = format!(
        "Coefficients of {scale}{}, {} terms",
        surrogate.response, fit.terms
    );
    let rows = surrogate.coefficients.chunks(TERMS_A_ROW).map(|terms| {
        terms
            .iter()
            .flat_map(|term| [term.term.clone(), format!("{:.5}", term.value)])
            .collect()
    });
    report.table(&caption, &["term", "coefficient"].repeat(TERMS_A_ROW), rows);
}
