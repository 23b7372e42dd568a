//! The page of `fit`: Colding's and Taylor's diagrams, and the residuals.

use chipload_io::Dimension::{Length, Percent, Time};
use chipload_models::{Chip, LawKind, LifeTest};
use chipload_report::{Chart, Report, Series, round_levels};
use chipload_study::{FitReport, FittedTest};

use super::parts::{LIFE, SPEED, Units, drawable, log_steps, percent, span, tags};
use crate::text::page::significant;

const STEPS: u32 = 40;
/// Tests on up to this many chips get a Taylor line for each.
const MOST_CHIPS: usize = 7;

pub(crate) fn page(fitted: &FitReport, units: Units) -> Report {
    let (fit, kind) = (&fitted.fit, fitted.fit.model.law.kind());
    let names = [&fitted.conditions.material, &fitted.conditions.grade]
        .into_iter()
        .flatten();
    let subject: Vec<String> = names
        .cloned()
        .chain([format!(
            "{} tests, in {} time",
            fitted.tests, fit.model.time_basis
        )])
        .collect();
    let mut report = Report::new("Tool-life model", &subject.join(", "));
    report.answer(
        "Model",
        kind.name(),
        &format!("objective {}, bounds {}", fit.objective, fit.bounds),
    );
    let errors = [
        (
            "Error in speed, fitted",
            Some(fit.mean_error_pct),
            "on the tests that made the model",
        ),
        (
            "Error in speed, held out",
            fit.loo_error_pct,
            "on tests left out in turn",
        ),
        (
            "Error in life, held out",
            fit.loo_life_error_pct,
            &*format!("on {} tests left out in turn", fit.loo_life_tests),
        ),
    ];
    for (name, error, remark) in errors {
        error.inspect(|&error| _ = report.answer(name, &percent(error), remark));
    }
    report.finding(&equation(fitted));
    report.heading("The model against the tests");
    diagrams(&mut report, fitted, units);
    report
        .chart(residuals(fitted, units))
        .chart(lives(fitted, units));
    report
}

/// The model as a sentence.
pub(super) fn equation(fitted: &FitReport) -> String {
    let law = &fitted.fit.model.law;
    let constants: Vec<String> = law
        .constants()
        .into_iter()
        .map(|(name, value)| format!("{name} = {}", significant(value, 6)))
        .collect();
    format!(
        "{}, in m/min, mm and min, with {}.",
        law.kind().equation(),
        constants.join(", ")
    )
}

/// Adds speed against chip size, if the model depends on it, and life against speed.
pub(super) fn diagrams(report: &mut Report, fitted: &FitReport, units: Units) {
    let diagram = Diagram::new(fitted, units);
    if fitted.fit.model.law.kind() != LawKind::Taylor {
        report.chart(diagram.colding());
    }
    report.chart(diagram.taylor());
}

/// The measure of chip size that a model reads: its symbol, its name and its place.
type Size = (
    &'static str,
    &'static str,
    fn(&mut Chip) -> &mut Option<f64>,
);

struct Diagram<'a> {
    fitted: &'a FitReport,
    tests: Vec<&'a FittedTest>,
    units: Units,
    size: Size,
}

impl<'a> Diagram<'a> {
    fn new(fitted: &'a FitReport, units: Units) -> Self {
        let tests = drawable(&fitted.points).collect();
        let size: Size = match fitted.fit.model.law.kind() {
            LawKind::ExtendedTaylor | LawKind::CoromantF => {
                ("f", "feed f", |chip| &mut chip.feed_mm)
            }
            LawKind::CoromantHm => ("hm", "chip thickness hm", |chip| &mut chip.hm_mm),
            _ => ("he", "equivalent chip thickness he", |chip| &mut chip.he_mm),
        };
        Self {
            fitted,
            tests,
            units,
            size,
        }
    }

    fn size_mm(&self, mut chip: Chip) -> f64 {
        self.size.2(&mut chip).unwrap_or(f64::NAN)
    }

    fn values(&self, of: impl Fn(&LifeTest) -> f64) -> impl Iterator<Item = f64> {
        self.tests.iter().map(move |fitted| of(&fitted.point.test))
    }

    /// The model's speed for a life, on a chip of this size and otherwise like `chip`.
    fn speed(&self, life_min: f64, mut chip: Chip, size_mm: f64) -> f64 {
        *self.size.2(&mut chip) = Some(size_mm);
        self.fitted
            .fit
            .model
            .law
            .speed_m_min(life_min, &chip)
            .unwrap_or(f64::NAN)
    }

    fn colding(&self) -> Chart {
        let (units, law) = (self.units, &self.fitted.fit.model.law);
        let sizes = |margin| span(self.values(|test| self.size_mm(test.chip)), margin);
        let lives = |margin| span(self.values(|test| test.life_min), margin);
        let ([thin, thick], [slow, fast]) =
            (sizes(1.5), span(self.values(|test| test.vc_m_min), 1.35));
        let title = if law.colding().is_some() {
            "Colding diagram"
        } else {
            "Speed against chip size"
        };
        let chip = self.tests[0].point.test.chip;
        let curves = round_levels(lives(1.0)[0], lives(1.0)[1], 6)
            .into_iter()
            .enumerate()
            .flat_map(|(style, life_min)| {
                let curve = |margin| {
                    log_steps(sizes(margin), STEPS)
                        .map(move |size| (size, self.speed(life_min, chip, size)))
                };
                let life = units.short(life_min, Time);
                [
                    Series::dashed("", curve(1.5)).style(style).captioned(&life),
                    Series::line("", curve(1.0)).style(style),
                ]
            });
        let h_line = law.colding().map(|colding| {
            let peaks = log_steps(lives(30.0), 10 * STEPS)
                .map(|life_min| (colding.h_line_he_mm(life_min), life_min));
            Series::line(
                "H-line",
                peaks.map(|(he, life_min)| (he, self.speed(life_min, chip, he))),
            )
            .neutral()
            .clipped()
        });
        let singularity = self.fitted.fit.singularity_he_mm;
        let in_view = |he: &f64| (thin..thick).contains(he);
        let tests = self
            .values(|test| self.size_mm(test.chip))
            .zip(self.values(|test| test.vc_m_min));
        let mut caption = "Lines of equal life, dashed beyond the tests.".to_owned();
        if let (LawKind::ExtendedTaylor, Some(ap_mm)) = (law.kind(), chip.ap_mm) {
            caption += &format!(" They are drawn for ap {}.", units.short(ap_mm, Length));
        }
        if law.colding().is_some() {
            caption += " The H-line joins their peaks, and they cross at the singularity. Either is missing if it lies off the chart.";
            if let Some(he_mm) =
                singularity.filter(|he_mm| !in_view(he_mm) && (1e-4..100.0).contains(he_mm))
            {
                caption += &format!(" The singularity is at he {}.", units.short(he_mm, Length));
            }
        }
        Chart::new(
            title,
            units.log((self.size.1, Length)).between(thin, thick),
            units.log(SPEED).between(slow, fast),
        )
        .with_all(
            curves.chain(h_line).chain(
                singularity
                    .filter(in_view)
                    .map(|he| Series::upright("singularity", he)),
            ),
        )
        .with(
            Series::points("tests", tests).neutral().tagged(tags(
                self.values(|test| test.life_min)
                    .map(|life| units.short(life, Time)),
            )),
        )
        .caption(&caption)
    }

    fn taylor(&self) -> Chart {
        let units = self.units;
        let one_line = self.fitted.fit.model.law.kind() == LawKind::Taylor;
        let mut tests = self.tests.clone();
        tests.sort_by(|a, b| {
            self.size_mm(a.point.test.chip)
                .total_cmp(&self.size_mm(b.point.test.chip))
        });
        let groups: Vec<_> = tests
            .chunk_by(|a, b| one_line || a.point.test.chip == b.point.test.chip)
            .collect();
        let markers = |label: &str, tests: &[&FittedTest]| {
            let points = tests
                .iter()
                .map(|fitted| (fitted.point.test.vc_m_min, fitted.point.test.life_min));
            let labels = tests
                .iter()
                .map(|fitted| fitted.test.clone())
                .filter(|_| self.tests.len() <= 30);
            Series::points(label, points).tagged(labels)
        };
        let lives = span(self.values(|test| test.life_min), 1.5);
        let stride = if groups.len() > MOST_CHIPS {
            (groups.len() - 1) / 3
        } else {
            1
        };
        let mut series = Vec::new();
        for (style, group) in groups.iter().step_by(stride).enumerate() {
            let (chip, size_mm) = (
                group[0].point.test.chip,
                self.size_mm(group[0].point.test.chip),
            );
            let label = if one_line {
                "tests".to_owned()
            } else {
                format!("{} {}", self.size.0, units.short(size_mm, Length))
            };
            let line = log_steps(lives, STEPS)
                .map(|life_min| (self.speed(life_min, chip, size_mm), life_min));
            series.push(Series::line(if stride == 1 { "" } else { &label }, line).style(style));
            series.extend((stride == 1).then(|| markers(&label, group).style(style)));
        }
        series.extend((stride > 1).then(|| markers("tests", &tests).neutral()));
        let [slow, fast] = span(self.values(|test| test.vc_m_min), 1.35);
        Chart::new(
            "Taylor diagram",
            units.log(SPEED).between(slow, fast),
            units.log(LIFE).between(lives[0], lives[1]),
        )
        .with_all(series)
        .caption("Lines are the model, one for each chip, and markers are the tests.")
    }
}

fn residuals(fitted: &FitReport, units: Units) -> Chart {
    let tests = drawable(&fitted.points);
    let own = tests
        .clone()
        .map(|test| (test.point.test.life_min, test.point.error_pct));
    let held_out = tests
        .clone()
        .filter_map(|test| Some((test.point.test.life_min, test.point.loo_error_pct?)));
    let labels = tests.map(|test| {
        test.test.clone()
            + if test.point.outlier {
                " (outlier?)"
            } else {
                ""
            }
    });
    Chart::new("Residuals", units.log(LIFE), units.linear(("error in speed", Percent)))
        .with(Series::level("", 0.0))
        .with(Series::points("held out", held_out).style(1))
        .with(Series::points("fitted", own).style(0).tagged(tags(labels)))
        .caption("The model's speed for each test's life, against the test's own. A trend means that the equation does not suit the data.")
}

fn lives(fitted: &FitReport, units: Units) -> Chart {
    let known = drawable(&fitted.points)
        .filter_map(|test| Some((test, (test.point.test.life_min, test.point.model_life_min?))));
    let points = known.clone().map(|(_, point)| point);
    let unfinished = drawable(&fitted.unfinished)
        .filter_map(|test| Some((test.life_at_least_min, test.model_life_min?)));
    let values = points
        .clone()
        .chain(unfinished.clone())
        .flat_map(|(x, y)| [x, y]);
    units
        .parity(
            "Model life against test life",
            [("test life", Time), ("model life", Time)],
            values,
        )
        .with(
            Series::points("fitted", points).tagged(tags(known.map(|(test, _)| test.test.clone()))),
        )
        .with(Series::points(
            "unfinished, so the test life is longer",
            unfinished,
        ))
        .caption("A test is missing if the model gives no life at its speed.")
}
