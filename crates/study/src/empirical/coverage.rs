//! What a saved model cannot follow of the cut that it is asked about.

use chipload_core::{Code, Diagnostic};
use chipload_io::Parameter::{self, Ae, Ap, CornerRadius, Feed, Fz, InsertDiameter, LeadAngle};

use super::selection::{is_wanted, same_name};
use super::{Conditions, SavedModel};
use crate::setup::{grade_card, material_card};

/// The numbers of a job that act on a model only through the chip's thickness or area.
pub(super) fn behind(quantity: &str) -> &'static [Parameter] {
    match quantity {
        "he_mm" => &[Fz, Feed, Ap, Ae, CornerRadius, InsertDiameter, LeadAngle],
        "hm_mm" => &[Fz, Feed, LeadAngle],
        "ap_mm" => &[Ap],
        _ => &[Fz, Feed],
    }
}

/// An optimiser asks this at every point, so cards are looked up only for names that differ.
fn is_same_card(card: fn(&str) -> Option<String>, [one, other]: [&str; 2]) -> bool {
    same_name(one, other) || card(one).is_some_and(|own| card(other) == Some(own))
}

impl SavedModel {
    /// Whether the model's data were cut with this grade.
    pub(crate) fn is_for_grade(&self, grade: &str) -> bool {
        let own = self.conditions.grade.as_deref();
        own.is_some_and(|own| is_same_card(grade_card, [own, grade]))
    }

    /// "material" or "grade", with the model's card and the one asked for, if those are two
    /// different built-in cards. Other names may be two spellings of one thing.
    pub(crate) fn other_card(&self, asked: &Conditions) -> Option<(&'static str, [String; 2])> {
        let own = &self.conditions;
        let cards = |card: fn(&str) -> Option<String>,
                     own: &Option<String>,
                     asked: &Option<String>| {
            Some([card(own.as_ref()?)?, card(asked.as_ref()?)?]).filter(|[own, asked]| own != asked)
        };
        let material = cards(material_card, &own.material, &asked.material);
        let grade = cards(grade_card, &own.grade, &asked.grade);
        material
            .map(|names| ("material", names))
            .or(grade.map(|names| ("grade", names)))
    }

    /// Lists where `asked` differs from a value that all of the model's tests shared. What is `modelled` is
    /// left out.
    pub(super) fn differences(
        &self,
        asked: &Conditions,
        modelled: &[Parameter],
    ) -> Vec<Diagnostic> {
        let own = &self.conditions;
        let numbers = own.parameters.iter().filter_map(|(parameter, own)| {
            let asked = asked
                .get(parameter)
                .filter(|&asked| !is_wanted(asked, own))?;
            (!modelled.contains(&parameter))
                .then(|| (parameter.key(), [own, asked].map(|value| value.to_string())))
        });
        let words = |conditions: &Conditions| {
            [
                conditions.material.clone(),
                conditions.grade.clone(),
                conditions.cut.operation.map(|word| word.to_string()),
                conditions.cut.direction.map(|word| word.to_string()),
                conditions.cut.coolant.map(|word| word.to_string()),
            ]
        };
        let keys = ["material", "grade", "operation", "direction", "coolant"];
        let pairs = words(own).into_iter().zip(words(asked));
        let words = keys
            .into_iter()
            .zip(pairs)
            .filter_map(|(key, (own, asked))| {
                let (own, asked) = (own?, asked?);
                let card = if key == "grade" {
                    grade_card
                } else {
                    material_card
                };
                (!is_same_card(card, [&own, &asked])).then_some((key, [own, asked]))
            });
        let describe = |(key, [own, asked]): (&str, [String; 2])| {
            Code::OutsideFit.says(format!(
                "the model was fitted at {key} = {own} only, and cannot tell what {asked} changes"
            ))
        };
        words.chain(numbers).map(describe).collect()
    }

    /// Names the feed and the depths that are asked for, if the model has no term for them and its
    /// data did not hold them fixed. An optimiser would take those for free.
    pub(super) fn ignored(&self, asked: &Conditions, modelled: &[Parameter]) -> Option<Diagnostic> {
        let is_ignored = |parameter: &Parameter| {
            asked.get(*parameter).is_some()
                && !modelled.contains(parameter)
                && self.conditions.get(*parameter).is_none()
        };
        let ignored = [Fz, Ap, Ae].into_iter().filter(is_ignored);
        let keys: Vec<_> = ignored.map(Parameter::key).collect();
        (!keys.is_empty()).then(|| {
            Code::InputNotUsed.says(format!(
                "the model has no term for {}, and gives the same answer at any value: keep to that of its tests",
                keys.join(" or ")
            ))
        })
    }
}
