//! Answers from a saved surrogate.

use chipload_io::Column;
use chipload_io::Parameter::{self, Rpm, VbMax, Vc};
use chipload_models::{ModelError, Surrogate, TimeBasis};
use itertools::Itertools;

use super::coverage::behind;
use super::{Conditions, DataError, Prediction, Question};
use crate::Result;

impl Prediction {
    /// Returns the parameters that the surrogate follows.
    pub(super) fn ask_surrogate(
        &mut self,
        surrogate: &Surrogate,
        question: &Question,
    ) -> Result<Vec<Parameter>> {
        let basis = match surrogate.response.as_str() {
            "life_min" => Some(TimeBasis::Machine),
            "contact_life_min" => Some(TimeBasis::Contact),
            _ => None,
        };
        let sought = question.life_min.map(|life| {
            match surrogate.factor(Vc.column()).filter(|_| basis.is_some()) {
                Some(factor) => Ok((factor, life)),
                None => Err(DataError::Question {
                    problem: "only a surrogate of life against vc gives the speed for a life",
                }),
            }
        });
        if question.wear_shape.is_some() {
            return Err(DataError::Question {
                problem: "only a tool-life model moves to another wear criterion, not a surrogate",
            }
            .into());
        }
        let sought = sought.transpose()?;
        let mut values = factor_values(
            surrogate,
            &self.conditions,
            question,
            sought.map(|(factor, _)| factor),
        )?;
        if let Some((factor, life_min)) = sought {
            let range = surrogate.factors[factor].range;
            let no_speed = DataError::NoSpeed {
                life_min,
                low_m_min: range.min,
                high_m_min: range.max,
            };
            values[factor] = surrogate
                .solve_for(factor, &values, life_min)?
                .ok_or(no_speed)?;
        }
        let value = question
            .life_min
            .map_or_else(|| surrogate.predict(&values), Ok)?;
        let known: Vec<_> = surrogate
            .factors
            .iter()
            .zip(&values)
            .filter_map(|(factor, &value)| Some((by_column(&factor.name)?, value)))
            .collect();
        self.conditions.parameters.extend(known.iter().copied());
        if let Some(Err(impossible @ ModelError::WiderThanCutter { .. })) =
            self.conditions.computed_chip()
        {
            return Err(impossible.into());
        }
        (self.response, self.value, self.vc_m_min) = (
            Some(surrogate.response.clone()),
            Some(value),
            self.conditions.vc_m_min(),
        );
        (self.time_basis, self.life_min, self.vb_max_mm) = (
            basis,
            basis.map(|_| value),
            basis.and(self.conditions.get(VbMax)),
        );
        self.machine_life_min = self.life_min.filter(|_| basis == Some(TimeBasis::Machine));
        self.contact_life_min = self.life_min.filter(|_| basis == Some(TimeBasis::Contact));
        self.outside = surrogate.extrapolation(&values);
        let mut modelled: Vec<_> = known.into_iter().map(|(parameter, _)| parameter).collect();
        for factor in &surrogate.factors {
            if [
                "he_mm",
                "hm_mm",
                &Column::FeedPerRev.header(),
                &Column::TableFeed.header(),
                Parameter::Feed.column(),
            ]
            .contains(&factor.name.as_str())
            {
                modelled.extend(behind(&factor.name));
            }
        }
        Ok(modelled)
    }
}

/// The job's parameter that this factor stands for. A short header such as `t` or `d` in a user's table
/// stands for none.
fn by_column(name: &str) -> Option<Parameter> {
    Parameter::named(name).filter(|parameter| parameter.column() == name)
}

/// A value for each factor: as set by name, from the conditions, or the only one that it had.
/// The `sought` factor gets a value in its range, to be replaced.
fn factor_values(
    surrogate: &Surrogate,
    conditions: &Conditions,
    question: &Question,
    sought: Option<usize>,
) -> Result<Vec<f64>, DataError> {
    let names = || surrogate.factors.iter().map(|factor| factor.name.clone());
    let from_conditions = |name: &str| match by_column(name) {
        Some(Vc) => conditions.vc_m_min(),
        Some(Rpm) => conditions.rpm(),
        Some(Parameter::Fz) => conditions.feed_mm(),
        Some(Parameter::Feed) => conditions.table_feed_mm_min(),
        Some(parameter) => conditions.get(parameter),
        None if name == "he_mm" => conditions.chip().ok()?.he_mm,
        None if name == "hm_mm" => conditions.chip().ok()?.hm_mm,
        None if name == Column::FeedPerRev.header() => conditions.feed_per_revolution_mm(),
        None if name == Column::TableFeed.header() => conditions.table_feed_mm_min(),
        None => None,
    };
    let mut values: Vec<Option<f64>> = names().map(|name| from_conditions(&name)).collect();
    for (name, value) in &question.factors {
        let by_number = name
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&index| index < values.len());
        let by_name = names().position(|known| {
            known.eq_ignore_ascii_case(name)
                || Parameter::named(name).is_some_and(|parameter| parameter.column() == known)
        });
        let without_unit = |known: &str| {
            known
                .split(['(', '['])
                .next()
                .is_some_and(|bare| bare.trim().eq_ignore_ascii_case(name))
        };
        let index = by_name
            .or_else(|| {
                names()
                    .positions(|known| without_unit(&known))
                    .exactly_one()
                    .ok()
            })
            .or(by_number)
            .ok_or_else(|| DataError::UnknownFactor {
                name: name.clone(),
                known: names().collect(),
            })?;
        values[index] = Some(*value);
    }
    for (index, (value, factor)) in values.iter_mut().zip(&surrogate.factors).enumerate() {
        *value = value.or(
            (sought == Some(index) || factor.range.min == factor.range.max)
                .then_some(factor.range.min),
        );
    }
    let missing = || {
        names()
            .zip(&values)
            .filter(|(_, value)| value.is_none())
            .map(|(name, _)| name)
            .collect()
    };
    values
        .iter()
        .copied()
        .collect::<Option<_>>()
        .ok_or_else(|| DataError::MissingFactors { missing: missing() })
}
