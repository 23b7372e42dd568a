//! Chooses a surrogate's terms, and whether the engagement angle stands in for ae, by the error on
//! rows that were not fitted.

use chipload_core::algebra::Basis;

use super::polynomial::{Scale, Surrogate};
use super::survey::{Role, Survey};
use super::terms::{Form, Monomials, Powers, parents};
use crate::error::Result;
use crate::qr::RowCompressor;

/// With fewer rows the held-out error is mostly chance, and the model stays linear.
pub(super) const LEAST_ROWS: u64 = 20;
const MOST_ROWS: usize = 10_000;
const MOST_CHOSEN: usize = 200;
/// A term that the chosen ones can all but express would get a wild coefficient.
const LEAST_NOVELTY: f64 = 1e-3;
/// A larger model is preferred only if its held-out RMS error is below this share of a smaller one's.
const WORTHWHILE: f64 = 0.97;

/// The variables and the terms of the best model found.
pub(super) fn choose(survey: &Survey) -> Result<(Surrogate, Vec<Powers>)> {
    if survey.rows < LEAST_ROWS {
        return Ok((survey.blank.clone(), Form::Linear.terms(&survey.levels, 0)?));
    }
    let (mut terms, mut error) = select(&survey.blank, &survey.levels, survey)?;
    let mut variables = survey.blank.clone();
    if let Some((engagement, angle_levels)) = &survey.engagement {
        let mut levels = survey.levels.clone();
        levels[engagement.ae_factor] = *angle_levels;
        // A grid has few pairs of ae and D, and a polynomial in those two can pass through them
        // all and still be wrong in between. So the angle is used wherever it is about as good.
        error *= 2.0;
        for scale in [Scale::Log, Scale::Linear] {
            let mut engagement = engagement.clone();
            engagement.angle.scale = scale;
            let candidate = Surrogate {
                engagement: Some(engagement),
                ..survey.blank.clone()
            };
            let (candidate_terms, candidate_error) = select(&candidate, &levels, survey)?;
            if candidate_error < error {
                (variables, terms, error) = (candidate, candidate_terms, candidate_error);
            }
        }
    }
    Ok((variables, terms))
}

/// Forward selection: from the linear model, adds the term that most lowers the fitted error among
/// those whose parents are all present. Returns the best model on the way and its held-out error.
fn select(variables: &Surrogate, levels: &[usize], survey: &Survey) -> Result<(Vec<Powers>, f64)> {
    let pool = Form::Adaptive.terms(levels, 0)?;
    let (coding, mut monomials, mut coded) = (
        variables.coding(),
        Monomials::new(&pool),
        vec![0.0; levels.len()],
    );
    let (mut fitted, mut held) = (
        RowCompressor::new(pool.len()),
        RowCompressor::new(pool.len()),
    );
    let (mut fitted_rows, mut held_rows) = (0, 0.0);
    // A prime stride visits each row at most once, and favours no level of a grid.
    let count = survey.sample.len();
    for row in (0..count.min(MOST_ROWS))
        .map(|index| &survey.sample[(index as u64 * 1_000_003 % count as u64) as usize])
    {
        coding.apply(&row.factors, &mut coded);
        let (values, response) = (
            monomials.at(&coded),
            variables.response_scale.apply(row.response),
        );
        match row.role {
            Role::Train => {
                fitted.push(values, response);
                fitted_rows += 1;
            }
            Role::Choose => {
                held.push(values, response);
                held_rows += 1.0;
            }
            Role::HoldOut => {}
        }
    }
    let (mut basis, held) = (fitted.finish().basis(), held.finish());
    let position = |wanted: Powers| pool.iter().position(|term| *term == wanted).unwrap_or(0);
    let parents: Vec<Vec<usize>> = pool
        .iter()
        .map(|term| parents(term).map(|(parent, _)| position(parent)).collect())
        .collect();
    let mut present = vec![false; pool.len()];
    let linear = 1 + levels.iter().filter(|&&levels| levels > 1).count();
    for (term, present) in present.iter_mut().enumerate().take(linear) {
        *present = basis.add(term);
    }
    let held_error = |basis: &Basis| {
        (held.squared_error(basis.chosen(), &basis.coefficients()) / held_rows).sqrt()
    };
    let (first, enough) = (basis.chosen().len(), good_enough(variables));
    let (mut best_size, mut best_error) = (first, held_error(&basis));
    while best_error > enough && basis.chosen().len() < MOST_CHOSEN.min(fitted_rows * 3 / 4) {
        let open = (linear..pool.len())
            .filter(|&term| !present[term] && parents[term].iter().all(|&parent| present[parent]));
        let gains = open
            .filter(|&term| basis.novelty(term) > LEAST_NOVELTY)
            .map(|term| (term, basis.gain(term)));
        let Some((term, _)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        present[term] = basis.add(term);
        let error = held_error(&basis);
        if error < WORTHWHILE * best_error {
            (best_size, best_error) = (basis.chosen().len(), error);
        }
    }
    let mut chosen: Vec<usize> = (0..linear)
        .chain(basis.chosen()[first..best_size].iter().copied())
        .collect();
    chosen.sort_unstable();
    Ok((
        chosen.into_iter().map(|term| pool[term].clone()).collect(),
        best_error,
    ))
}

/// An RMS error that is not worth another term: 0.05 % of the response, or of its range.
fn good_enough(variables: &Surrogate) -> f64 {
    const SHARE: f64 = 5e-4;
    match variables.response_scale {
        Scale::Log => SHARE / std::f64::consts::LN_10,
        Scale::Linear => SHARE * (variables.response_range.max - variables.response_range.min),
    }
}
