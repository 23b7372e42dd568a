//! `chipload optimize`.

use chipload_decide::Objective;
use chipload_io::Dimension::{CuttingSpeed, FeedPerTooth, Number, RemovalRate, Time};
use chipload_study::{
    BestCuttingData, Decision, NoFeasiblePoint, Outcome, SurrogateCheck, best_of_grades,
};
use serde::Serialize;

use crate::console::Console;
use crate::decision_args::DecisionArgs;
use crate::decision_text::{cutting_data, dimension, subject};
use crate::describe;
use crate::failure::Result;
use crate::page::{Page, row};
use crate::pages::{self, ReportArgs};

/// Find the best cutting data within a job's limits
#[derive(clap::Args)]
#[command(alias = "optimise")]
#[command(
    after_help = "Example:\n  chipload optimize configs/reference.toml --grade R10\n  \
    chipload optimize configs/pocket.toml --objective cost"
)]
pub(crate) struct Args {
    /// What to make as good as possible
    #[arg(long, default_value = "time", ignore_case = true)]
    objective: Aim,

    #[command(flatten)]
    decision: DecisionArgs,

    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Aim {
    /// Least time per part; without [cost], least machining time
    Time,
    /// Least cost per part
    Cost,
    /// Highest removal rate
    Mrr,
}

/// The best grade's outcome, and with several grades that of each.
#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    best: &'a Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    grades: Option<&'a [Outcome]>,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let objective = match args.objective {
        Aim::Time => Objective::Time,
        Aim::Cost => Objective::Cost,
        Aim::Mrr => Objective::Mrr,
    };
    let job = args.decision.job_to_search()?;
    let output = args.report.prepare(job.input_files(), &[])?;
    let decisions = Decision::for_each_grade(&job)?;
    let outcomes: Vec<_> = decisions
        .iter()
        .map(|decision| decision.optimize(objective))
        .collect::<chipload_study::Result<_>>()?;
    let best = &outcomes[best_of_grades(&outcomes)];
    let grades = (outcomes.len() > 1).then_some(&outcomes[..]);
    let draw = |units| pages::optimize::page(&Vec::from_iter(&decisions), &outcomes, units);
    output.answer(console, &Document { best, grades }, draw, |page| {
        match best {
            Outcome::Best(best) => describe_best(page, best),
            Outcome::Infeasible(none) => describe_conflict(page, none),
        }
        if let Some(outcomes) = grades {
            page.heading("Every grade (choose one with --grade)");
            describe_grades(page, outcomes);
        }
        describe::defaults(page, &best.basis().defaults);
    })?;
    match best {
        Outcome::Best(_) => Ok(()),
        Outcome::Infeasible(none) => Err(none.to_error().into()),
    }
}

fn describe_best(page: &mut Page, best: &BestCuttingData) {
    let (aim, gain) = match best.objective {
        Objective::Cost => ("Least cost per part", "less cost"),
        Objective::Mrr => ("Highest removal rate", "more removal"),
        _ if best.point.part.is_some() => ("Least time per part", "less time"),
        _ => ("Least machining time", "less time"),
    };
    page.line(format!("{aim}{}", subject(&best.basis)));
    cutting_data(page, &best.point, &best.basis);
    if best.anchor {
        page.line("This is the anchor: wear and roughness levels were set to give it, so it is no validation.");
    }
    if best.gains.is_empty() {
        page.heading("No limit binds.");
    } else {
        page.heading("Binding limits, and what relaxing each alone would gain");
        let items = best.gains.iter().map(|binding| {
            let [from, to] = [binding.allowed, binding.relaxed_to]
                .map(|value| page.quantity(value, dimension(binding.limit)));
            let effect = if from == to {
                format!("{from}: a full slot")
            } else {
                format!("{from} -> {to}: {:.1} % {gain}", binding.gain_pct)
            };
            (binding.limit.key(), effect)
        });
        page.list(items.collect::<Vec<_>>());
    }
    if let Some(check) = &best.surrogate_check {
        describe_check(page, check);
    }
}

fn describe_check(page: &mut Page, check: &SurrogateCheck) {
    let life = check
        .simulator_life_min
        .map_or("no life".to_owned(), |life| page.quantity(life, Time));
    page.heading(format!("The simulator gives {life} at this point."));
    if let Some(cut) = check.corrected {
        let (vc, fz) = (
            page.quantity(cut.vc_m_min, CuttingSpeed),
            page.quantity(cut.fz_mm, FeedPerTooth),
        );
        page.line(format!(
            "Corrected on the simulator, the optimum is vc {vc}, fz {fz}."
        ));
    }
}

pub(super) fn describe_conflict(page: &mut Page, none: &NoFeasiblePoint) {
    page.line(format!(
        "No feasible point{}. The limits in conflict:",
        subject(&none.basis)
    ));
    let misses = none.misses.iter().map(|miss| {
        let shown = |value| page.quantity(value, dimension(miss.check.limit));
        let mend = match miss.feasible_at {
            Some(value) => format!("easing it to just past {} gives an answer", shown(value)),
            None => "easing it alone is not enough".to_owned(),
        };
        (
            miss.check.limit.key(),
            format!(
                "{}, but the nearest miss has {}; {mend}",
                shown(miss.check.allowed),
                shown(miss.check.value)
            ),
        )
    });
    let ends = none.search_ends.iter().map(|end| {
        (
            end.limit.key(),
            format!(
                "ends at {}",
                page.quantity(end.allowed, dimension(end.limit))
            ),
        )
    });
    page.list(misses.chain(ends).collect::<Vec<_>>());
    page.heading("The nearest miss, which breaks them:");
    cutting_data(page, &none.nearest_miss, &none.basis);
}

/// One row for each grade.
pub(crate) fn describe_grades<'a>(
    page: &mut Page,
    outcomes: impl IntoIterator<Item = &'a Outcome>,
) {
    let columns = [
        ("grade", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("removal", RemovalRate),
        ("life", Time),
        ("binding", Number),
    ];
    let keys = |limits: &[chipload_decide::Limit]| {
        limits
            .iter()
            .map(|limit| limit.key())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let rows = outcomes.into_iter().map(|outcome| {
        let grade = outcome.basis().grade.clone().unwrap_or_default();
        match outcome {
            Outcome::Best(best) => {
                let (point, anchor) = (&best.point, if best.anchor { " (the anchor)" } else { "" });
                row![
                    grade,
                    point.cut.vc_m_min,
                    point.cut.fz_mm,
                    point.mrr_cm3_min,
                    point.life_min,
                    keys(&best.binding) + anchor
                ]
            }
            Outcome::Infeasible(none) => row![
                grade,
                None,
                None,
                None,
                None,
                format!("no feasible point: {}", keys(&none.conflict))
            ],
        }
    });
    page.table(&columns, rows);
}
