//! When no point keeps every limit: which limits clash, and how near one can come.

use std::fmt;

use serde::Serialize;

use crate::optimize::BINDING;
use crate::{Assessment, Check, Error, Limit, Problem, Search, Variable};

/// Why a search has no feasible point.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The point whose worst breach of a limit, as a ratio, is least.
    pub nearest: Assessment,
    /// The limits that it breaks.
    pub misses: Vec<Miss>,
    /// The ends of search ranges that it touches.
    pub search_ends: Vec<Check>,
}

/// A limit that the nearest miss breaks.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// The limit, and the value at the nearest miss.
    #[serde(flatten)]
    pub check: Check,
    /// The best value to be had while every other limit holds, so the limit that would give an
    /// answer; `None` if easing this limit alone is not enough.
    pub feasible_at: Option<f64>,
}

impl Conflict {
    /// The limits that `nearest` breaks, where nothing is known of what easing them would give.
    pub fn at(nearest: Assessment) -> Self {
        let broken = nearest.checks.iter().filter(|check| !check.holds());
        Self {
            misses: broken
                .map(|&check| Miss {
                    check,
                    feasible_at: None,
                })
                .collect(),
            search_ends: Vec::new(),
            nearest,
        }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let keys: Vec<_> = self
            .misses
            .iter()
            .map(|miss| match miss.check.limit {
                Limit::Chatter => "clear of chatter",
                limit => limit.key(),
            })
            .collect();
        if keys.first() == Some(&Limit::SearchLow(Variable::Vc).key()) {
            return f.write_str("no feasible point: the tool has no life at any speed of search.vc, so search lower speeds");
        }
        let together = if keys.len() > 1 { " together" } else { "" };
        write!(
            f,
            "no feasible point: nothing in the search range keeps {}{together}",
            keys.join(" and ")
        )
    }
}

impl Problem<'_> {
    pub(crate) fn conflict(&self, search: &Search, mut nearest: Assessment) -> Conflict {
        let broken = |point: &Assessment| -> Vec<Check> {
            point
                .checks
                .iter()
                .copied()
                .filter(|check| !check.holds())
                .collect()
        };
        // Minimising the worst breach leaves lesser ones unmended even where mending is free.
        // Mend those, so that only the limits truly in conflict are named.
        let worst = nearest.checks.iter().map(Check::excess).fold(0.0, f64::max) + BINDING;
        for Check { limit, .. } in broken(&nearest) {
            let others: Vec<_> = broken(&nearest)
                .iter()
                .map(|c| c.limit)
                .filter(|&l| l != limit)
                .collect();
            let excess = |c: &Check| {
                c.excess()
                    - if others.contains(&c.limit) {
                        worst
                    } else {
                        0.0
                    }
            };
            let mended = self.solve(search, &|_| 1.0, &excess, Some(&nearest.cut));
            if let Some(point) =
                mended.filter(|p| !others.is_empty() && p.checks.iter().all(|c| excess(c) <= 0.0))
            {
                nearest = point;
            }
        }
        let mut eased: Vec<_> = broken(&nearest)
            .into_iter()
            .map(|check| (check, self.best_with_all_but(search, check.limit)))
            .collect();
        // If easing one limit is the only way out, the others are broken only to come nearer to it.
        if let [(check, Some(point))] = &eased
            .iter()
            .filter(|(_, point)| point.is_some())
            .cloned()
            .collect::<Vec<_>>()[..]
            && eased.len() > 1
        {
            nearest = point.clone();
            eased = vec![(
                own_check(point, check.limit).unwrap_or(*check),
                Some(point.clone()),
            )];
        }
        let miss = |(check, point): (Check, Option<Assessment>)| Miss {
            check,
            feasible_at: point
                .and_then(|point| own_check(&point, check.limit))
                .map(|own| own.value),
        };
        let mut search_ends = search.checks(&nearest.cut);
        search_ends.retain(|check| check.excess() > -BINDING);
        Conflict {
            misses: eased.into_iter().map(miss).collect(),
            search_ends,
            nearest,
        }
    }

    /// For a search with no life anywhere: a conflict with the end of a range beyond which there is one. Thermal
    /// overload needs a lower speed, and the singularity of a fitted model may need another feed.
    pub(crate) fn too_fast(&self, search: &Search) -> Error {
        let ways = [
            (Variable::Vc, 0.9_f64),
            (Variable::Fz, 1.1),
            (Variable::Fz, 0.9),
        ];
        let beyond = |(variable, factor): (Variable, f64)| {
            let (end, limit) = if factor < 1.0 {
                (search.low, Limit::SearchLow(variable))
            } else {
                (search.high, Limit::SearchHigh(variable))
            };
            let allowed = end.get(variable);
            let nearest = (1..50).find_map(|step| {
                self.assess(&search.low.with(variable, allowed * factor.powi(step)))
            })?;
            Some((
                Check {
                    limit,
                    value: nearest.cut.get(variable),
                    allowed,
                },
                nearest,
            ))
        };
        let Some((outside, nearest)) = ways.into_iter().find_map(beyond) else {
            return Error::NoLife;
        };
        let broken = nearest
            .checks
            .iter()
            .copied()
            .filter(|check| !check.holds());
        let mut misses = [outside]
            .into_iter()
            .chain(broken)
            .map(|check| Miss {
                check,
                feasible_at: None,
            })
            .collect::<Vec<_>>();
        if let [only] = &mut misses[..] {
            only.feasible_at = Some(only.check.value);
        }
        Error::Infeasible(Box::new(Conflict {
            misses,
            search_ends: Vec::new(),
            nearest,
        }))
    }

    /// The point that comes nearest to `limit` while it keeps all others.
    fn best_with_all_but(&self, search: &Search, limit: Limit) -> Option<Assessment> {
        let excess = |c: &Check| if c.limit == limit { -1.0 } else { c.excess() };
        let breach = |point: &Assessment| own_check(point, limit).map_or(1.0, |c| c.excess().exp());
        let best = self.solve(search, &breach, &excess, None)?;
        best.checks.iter().all(|c| excess(c) <= 0.0).then_some(best)
    }
}

fn own_check(point: &Assessment, limit: Limit) -> Option<Check> {
    point
        .checks
        .iter()
        .copied()
        .find(|check| check.limit == limit)
}
