//! Which products of factors a polynomial has.

use crate::error::{ModelError, Result};
use crate::names::named_enum;

/// No polynomial has more terms than this: the cost of a fit grows with their square.
pub(super) const MOST_TERMS: usize = 500;

named_enum! {
    /// The form of a surrogate. The counts of terms are for five factors.
    Form, "a surrogate model" {
        /// The constant and each factor: 6 terms.
        Linear = "linear",
        /// With squares: 11 terms.
        Quadratic = "quadratic",
        /// With the products of two factors: 21 terms.
        Interactions = "interactions",
        /// With each xᵢ²xⱼ and every cube but the diameter's (or else the first factor's): 45 terms.
        Cubic45 = "cubic45",
        /// The full cubic: 56 terms.
        Cubic = "cubic",
        /// Terms chosen one by one by their error on held-out rows.
        Adaptive = "adaptive",
    }
}

/// The power of each factor in a term.
pub(super) type Powers = Vec<u8>;

impl Form {
    /// The five fixed forms, smallest first.
    pub const LADDER: [Self; 5] = [
        Self::Linear,
        Self::Quadratic,
        Self::Interactions,
        Self::Cubic45,
        Self::Cubic,
    ];

    /// This form's terms, lowest order first; for `Adaptive`, those that it chooses from.
    /// A factor with `levels` values can only show powers below that number.
    pub(super) fn terms(self, levels: &[usize], without_cube: usize) -> Result<Vec<Powers>> {
        let highest = match self {
            Self::Linear => 1,
            Self::Quadratic | Self::Interactions => 2,
            Self::Cubic45 | Self::Cubic => 3,
            Self::Adaptive => 7,
        };
        let mut terms = vec![vec![0; levels.len()]];
        let mut newest = 0..1;
        for order in 1..=highest {
            let next: Vec<Powers> = terms[newest]
                .iter()
                .flat_map(|term| raised(term, levels))
                .filter(|term| self.admits(term, without_cube))
                .collect();
            let count = terms.len() + next.len();
            if count > MOST_TERMS && self == Self::Adaptive && order > 1 {
                break;
            } else if count > MOST_TERMS {
                return Err(ModelError::TooManyTerms {
                    terms: count,
                    limit: MOST_TERMS,
                });
            }
            newest = terms.len()..count;
            terms.extend(next);
        }
        Ok(terms)
    }

    fn admits(self, term: &[u8], without_cube: usize) -> bool {
        let factors = term.iter().filter(|&&power| power > 0).count();
        match self {
            Self::Quadratic => factors == 1,
            Self::Cubic45 => factors < 3 && term[without_cube] < 3,
            _ => true,
        }
    }
}

/// The term times its last factor or a later one, which reaches every term exactly once.
fn raised<'a>(term: &'a [u8], levels: &'a [usize]) -> impl Iterator<Item = Powers> + 'a {
    let last = term.iter().rposition(|&power| power > 0).unwrap_or(0);
    (last..term.len())
        .filter(|&factor| usize::from(term[factor]) + 1 < levels[factor])
        .map(|factor| {
            let mut next = term.to_vec();
            next[factor] += 1;
            next
        })
}

/// The term divided by each of its factors, with that factor.
pub(super) fn parents(term: &[u8]) -> impl Iterator<Item = (Powers, usize)> + '_ {
    (0..term.len())
        .filter(|&factor| term[factor] > 0)
        .map(|factor| {
            let mut parent = term.to_vec();
            parent[factor] -= 1;
            (parent, factor)
        })
}

/// Evaluates terms with one multiplication each.
pub(super) struct Monomials {
    /// For each term after the constant: the position of a parent, and the factor that it lacks.
    steps: Vec<(usize, usize)>,
    values: Vec<f64>,
}

impl Monomials {
    /// `terms` start with the constant, and each comes after one of its parents.
    pub(super) fn new(terms: &[Powers]) -> Self {
        let step = |index: usize| {
            parents(&terms[index])
                .find_map(|(parent, factor)| {
                    Some((
                        terms[..index].iter().position(|term| *term == parent)?,
                        factor,
                    ))
                })
                .expect("every term is built from an earlier one")
        };
        Self {
            steps: (1..terms.len()).map(step).collect(),
            values: vec![1.0; terms.len()],
        }
    }

    pub(super) fn at(&mut self, coded: &[f64]) -> &[f64] {
        for (index, &(parent, factor)) in self.steps.iter().enumerate() {
            self.values[index + 1] = self.values[parent] * coded[factor];
        }
        &self.values
    }
}

pub(super) fn label(term: &[u8], names: &[&str]) -> String {
    let present = term.iter().zip(names).filter(|(power, _)| **power > 0);
    let parts: Vec<String> = present
        .map(|(&power, name)| {
            if power == 1 {
                (*name).to_owned()
            } else {
                format!("{name}^{power}")
            }
        })
        .collect();
    if parts.is_empty() {
        "1".to_owned()
    } else {
        parts.join("*")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ladder_has_its_published_sizes() {
        assert_eq!(
            Form::LADDER.map(|form| form.terms(&[5; 5], 0).unwrap().len()),
            [6, 11, 21, 45, 56]
        );
        assert!(
            !Form::Cubic45
                .terms(&[5; 5], 0)
                .unwrap()
                .contains(&vec![3, 0, 0, 0, 0])
        );
    }

    #[test]
    fn two_levels_show_no_square_and_one_level_nothing() {
        assert_eq!(
            Form::Quadratic.terms(&[1, 2, 3], 0).unwrap(),
            [[0, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 2]]
        );
    }

    #[test]
    fn too_many_terms_are_refused() {
        assert!(matches!(
            Form::Cubic.terms(&[5; 20], 0),
            Err(ModelError::TooManyTerms { .. })
        ));
    }
}
