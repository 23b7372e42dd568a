//! The main job as text.

use chipload_io::Dimension::*;
use chipload_study::{FitReport, GradeStudy, Outcome, Study};

use super::optimize::{describe_conflict, describe_grades};
use super::page::{Cell, Page, row};
use super::phrases;

pub(crate) fn describe_study(page: &mut Page, study: &Study) {
    let failed = study
        .statuses
        .iter()
        .filter(|(status, count)| *status != "ok" && **count > 0);
    let failed: String = failed
        .map(|(status, count)| format!(", {count} {status}"))
        .collect();
    page.line(format!(
        "{}: {} points, {} feasible{failed}",
        study.material, study.points, study.feasible_points
    ));

    page.heading("Best cutting data, checked on the simulator");
    describe_grades(page, study.grades.iter().map(|grade| &grade.optimum));
    if study
        .grades
        .iter()
        .any(|grade| grade.optimum.best().is_some_and(|best| best.anchor))
    {
        page.line("The anchor is true by construction: the wear and roughness levels were set to give it.");
    }

    let mut optima = study.grades.iter().map(|grade| &grade.optimum);
    if optima.clone().all(|optimum| optimum.best().is_none())
        && let Some(Outcome::Infeasible(none)) = optima.next()
    {
        page.line("");
        describe_conflict(page, none);
    }

    page.heading("Mean error of the fits to the simulator: polynomials in life, Colding in speed");
    let titles = |grade: &GradeStudy| {
        ladder(grade)
            .map(|(terms, _)| format!("{terms} terms"))
            .collect::<Vec<_>>()
    };
    let titles = study
        .grades
        .iter()
        .map(titles)
        .max_by_key(Vec::len)
        .unwrap_or_default();
    let errors = titles
        .iter()
        .map(String::as_str)
        .chain(["Colding", "pooled"])
        .map(|title| (title, Percent));
    let columns: Vec<_> = [("grade", Number)].into_iter().chain(errors).collect();
    let rows = study.grades.iter().map(|grade| {
        let of_colding =
            |fit: &Option<FitReport>| fit.as_ref().map(|report| report.fit.mean_error_pct);
        let of_ladder = (0..titles.len()).map(|rung| Some(ladder(grade).nth(rung)?.1));
        let errors = of_ladder.chain([
            of_colding(&grade.colding),
            of_colding(&grade.colding_pooled),
        ]);
        let cells = errors
            .map(|percent| Cell::from(percent.map(|percent| (100.0 * percent).round() / 100.0)));
        row![&grade.grade].into_iter().chain(cells).collect()
    });
    page.table(&columns, rows);
    page.line("");
    phrases::defaults(page, &study.defaults);
}

/// The terms and the mean error of each surrogate of life.
fn ladder(grade: &GradeStudy) -> impl Iterator<Item = (usize, f64)> {
    let fits = grade.surrogates.iter().map(|report| &report.fit);
    fits.filter(|fit| fit.surrogate.response == "life_min")
        .map(|fit| (fit.terms, fit.errors.mean_error_pct))
}
