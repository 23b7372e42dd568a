//! Which of two tools is the better buy, and which tests no other test beats.

use serde::Serialize;

use crate::{Assessment, Economics, Error, Objective, Problem, Search};

/// Tool B against the reference tool A, each at its own cheapest feasible cutting data.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// A's part cost over B's: above 1, B is the better buy.
    pub cost_performance_ratio: f64,
    /// The [`Economics::tool_price`] at which B's parts cost the same as A's, with B's cutting
    /// data chosen anew for that price. `None` if B loses even when it is free.
    pub break_even_price: Option<f64>,
    /// The life that B needs, at its own price and best cutting data, to match A's part cost.
    /// `None` if no life is long enough.
    pub break_even_life_min: Option<f64>,
}

/// Compares tool B with tool A, given as the problem and the search of each.
pub fn compare(a: (&Problem, &Search), b: (&Problem, &Search)) -> Result<Comparison, Error> {
    let target = Objective::Cost.of(&a.0.best_point(Objective::Cost, a.1)?);
    let best = b.0.best_point(Objective::Cost, b.1)?;
    let economics = b.0.economics.ok_or(Error::NoEconomics)?;
    let cost = Objective::Cost.of(&best);

    // Part cost is k∞ + (k − k∞)·T/T′ at any other life T′.
    let unworn = economics
        .part(best.mrr_cm3_min, f64::INFINITY)
        .cost_per_part;
    let break_even_life_min =
        (target > unworn).then(|| best.life_min * (cost - unworn) / (target - unworn));
    Ok(Comparison {
        cost_performance_ratio: target / cost,
        break_even_price: break_even_price(b, economics, best, target)?,
        break_even_life_min,
    })
}

/// Newton's method. The least part cost is concave in the price, and its slope is the number of
/// tools that a part uses up, so after one step the price rises steadily to the answer.
fn break_even_price(
    (problem, search): (&Problem, &Search),
    mut economics: Economics,
    mut best: Assessment,
    target: f64,
) -> Result<Option<f64>, Error> {
    let mut problem = problem.clone();
    for _ in 0..50 {
        let part = economics.part(best.mrr_cm3_min, best.life_min);
        let shortfall = target - part.cost_per_part;
        if shortfall.abs() < 1e-9 * target {
            return Ok(Some(economics.tool_price));
        }
        if shortfall < 0.0 && economics.tool_price == 0.0 {
            break;
        }
        let tools_per_part = part.tool_changes * economics.pieces_per_change / economics.edges;
        economics.tool_price = (economics.tool_price + shortfall / tools_per_part).max(0.0);
        problem.economics = Some(economics);
        best = problem.best_point(Objective::Cost, search)?;
    }
    let near = (Objective::Cost.of(&best) / target - 1.0).abs() < 1e-5;
    Ok(near.then_some(economics.tool_price))
}

/// For each (removal rate, volume per tool), whether no other test is at least as good on both
/// and better on one.
pub fn non_dominated(tests: &[(f64, f64)]) -> Vec<bool> {
    // Equal rates reached by different speeds and feeds differ in their last bits.
    let level = |value: f64| (value.ln() * 1e9).round() as i64;
    let levels: Vec<_> = tests
        .iter()
        .map(|&(rate, volume)| (level(rate), level(volume)))
        .collect();
    let mut fastest_first: Vec<_> = (0..tests.len()).collect();
    fastest_first.sort_by_key(|&i| std::cmp::Reverse(levels[i]));
    let mut unbeaten = vec![false; tests.len()];
    let mut record = None;
    for i in fastest_first {
        if record.is_none_or(|record: (i64, i64)| levels[i].1 > record.1 || levels[i] == record) {
            unbeaten[i] = true;
            record = Some(levels[i]);
        }
    }
    unbeaten
}
