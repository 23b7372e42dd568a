//! One way to show every result: as text, as JSON, and as a report with charts.

use chipload_core::{Diagnostic, Spelling, messages};
use chipload_io::UnitSystem;
use chipload_report::Report;
use chipload_study::{
    CalibrationReport, CutReport, FitReport, LoadForecast, LobesReport, Optimization, PartCosts,
    Plan, Prediction, ProgramReport, Recommendation, Series, Study, SurrogateReport, SweepEstimate,
    SweepSummary, TestFront, ToolComparison, ToolTable, ValidationReport, WearReport,
};
use serde::Serialize;
use serde_json::{Value, json};

use crate::pages::{self, Units};
use crate::text::page::Page;
use crate::text::{self};
use crate::{CardList, CardText, OrthogonalReport, ToolList};

/// How an answer is put to people.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// The units that they read.
    pub units: UnitSystem,
    /// How they would write a setting.
    pub spelling: Spelling,
    /// Whether they want every default listed.
    pub verbose: bool,
}

impl Style {
    /// The message of `diagnostic`, with its settings spelt and its values converted for them.
    pub fn message(self, diagnostic: &Diagnostic) -> String {
        text::conversion::in_units(&diagnostic.message(self.spelling), self.units)
    }

    /// The same for the lines of an error.
    #[cfg(feature = "cli")]
    pub(crate) fn error(self, lines: &str) -> String {
        let converted = |line| text::conversion::in_units(&self.spelling.spell(line), self.units);
        lines.lines().map(converted).collect::<Vec<_>>().join("\n")
    }
}

pub(crate) mod sealed {
    /// Keeps other crates from implementing the traits here, so that those can gain methods.
    pub trait Sealed {}
}

/// A result that can be shown to people and to scripts.
pub trait Answer: Serialize + Send + Sync + sealed::Sealed {
    /// What to know before trusting it.
    fn diagnostics(&self) -> &[Diagnostic];

    /// The lines and tables that the command line prints, without the diagnostics.
    fn text(&self, style: Style) -> String;

    /// The document that the command line prints with `--json`. It is always metric.
    fn json(&self) -> Value {
        let mut document = json!(self);
        document["diagnostics"] = json!(self.diagnostics());
        document["warnings"] = json!(messages(self.diagnostics()));
        document
    }
}

/// An answer that also has a report with charts.
pub trait Charted: Answer {
    /// The report, which gives its HTML and the SVG of each chart.
    fn report(&self, style: Style) -> Report;
}

fn written<T>(answer: &T, describe: fn(&mut Page, &T), style: Style) -> Page {
    let mut page = Page::new(style.units);
    page.verbose = style.verbose;
    describe(&mut page, answer);
    page
}

/// Implements the traits from a result's diagnostics, its text and, after `=>`, its charts.
macro_rules! answers {
    ($($answer:ty: $diagnostics:expr, $describe:expr $(=> $draw:expr)?;)+) => {$(
        impl sealed::Sealed for $answer {}

        impl Answer for $answer {
            fn diagnostics(&self) -> &[Diagnostic] {
                let diagnostics: fn(&Self) -> &[Diagnostic] = $diagnostics;
                diagnostics(self)
            }

            fn text(&self, style: Style) -> String {
                style.spelling.spell(&written(self, $describe, style).into_text())
            }
        }

        $(impl Charted for $answer {
            fn report(&self, style: Style) -> Report {
                let draw: fn(&Self, Units) -> Report = $draw;
                let page = written(self, $describe, style);
                pages::assemble(draw(self, Units(style.units)), self.diagnostics(), page, style)
            }
        })?
    )+};
}

answers! {
    CutReport: |own| &own.diagnostics, text::cut::describe_cut => pages::cut::page;
    OrthogonalReport: |own| &own.diagnostics, text::orthogonal::describe;
    Plan: |own| &own.diagnostics, text::plan::describe_plan;
    CalibrationReport: |own| &own.diagnostics, text::calibrate::describe_calibration => pages::calibrate::page;
    Series: |own| &own.diagnostics, text::series::describe_series;
    ValidationReport: |own| &own.diagnostics, text::validate::describe_validation;
    SweepSummary: |own| &own.diagnostics, text::sweep::describe;
    SweepEstimate: |own| &own.diagnostics, text::sweep::describe_estimate;
    WearReport: |own| &own.diagnostics, text::wear::describe => pages::wear::page;
    FitReport: |own| &own.diagnostics, text::fit::describe_fit => pages::fit::page;
    SurrogateReport: |own| &own.diagnostics, text::surrogate::describe;
    Prediction: |own| &own.diagnostics, text::predict::describe;
    Optimization: |own| own.outcome().diagnostics(), text::optimize::describe
        => |own, units| pages::optimize::page(&Vec::from_iter(&own.decisions), &own.outcomes, units);
    Recommendation: |own| &own.diagnostics, text::recommend::describe
        => |own, units| pages::optimize::page(&[&own.first.decision], std::slice::from_ref(&own.first.outcome), units);
    ToolTable: |own| &own.diagnostics, text::recommend::describe_library;
    PartCosts: |own| &own.diagnostics, text::cost::describe_costs => pages::cost::page;
    ToolComparison: |own| &own.diagnostics, text::compare::describe_tools
        => |own, units| pages::compare::tools(own, own.decisions.each_ref(), units);
    TestFront: |own| &own.diagnostics, text::compare::describe_tests => pages::compare::tests;
    LoadForecast: |own| &own.diagnostics, text::forecast::describe => pages::forecast::page;
    ProgramReport: |own| &own.diagnostics, text::program::describe => pages::program::page;
    LobesReport: |own| &own.diagnostics, text::lobes::describe => pages::lobes::page;
    Study: |own| &own.diagnostics, text::run::describe_study => pages::run::page;
    crate::sweep::SubmissionReport: |_| &[], text::sweep::describe_submission;
    CardList: |_| &[], text::listings::describe_cards;
    CardText: |_| &[], text::listings::describe_card;
    ToolList: |_| &[], text::listings::describe_tools;
}
