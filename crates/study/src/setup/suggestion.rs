//! What to say of a name that no card has.

use chipload_io::nearest_name;
use chipload_physics::{Grade, Material, MaterialClass};

const OWN_CARD: &str = "To write a card of your own, save a like one with `chipload materials NAME > mine.toml`, edit it, and give its path";

/// Words that name a class, in lower case. The first that a name holds decides.
const CLASS_WORDS: [(MaterialClass, &str); 7] = [
    (MaterialClass::Stainless, "stainless inox duplex"),
    (MaterialClass::Iron, "iron gjl gjs gjv"),
    (MaterialClass::Steel, "steel stahl"),
    (MaterialClass::Titanium, "titan"),
    (
        MaterialClass::Nickel,
        "nickel inconel hastelloy monel waspaloy nimonic cobalt",
    ),
    (MaterialClass::Copper, "copper brass bronze"),
    (MaterialClass::Aluminium, "alu"),
];

/// Advice for an unknown material. One other digit makes another metal, so only a slip in the
/// letters gets a suggestion.
pub(super) fn for_material(name: &str) -> String {
    let cards = Material::all_built_in();
    let class = class_named(name);
    let is_of_class = |card: &&Material| class.is_none_or(|class| card.class() == Some(class));
    let names = cards
        .iter()
        .filter(is_of_class)
        .flat_map(|card| names_of(card.name(), card.aliases()));
    let advice = match (nearest_name(name, names.filter(|known| is_same_designation(name, known))), class) {
        (Some(nearest), _) => format!("did you mean `{nearest}`?"),
        (None, Some(class)) => {
            let listed: Vec<_> = cards.iter().filter(is_of_class).map(Material::name).collect();
            format!("the cards of the class {class} are {}. Take the most like one, and set ‹hardness›.", listed.join(", "))
        }
        (None, None) => "`chipload materials` lists the cards by class. Take the most like one, and set ‹hardness›.".to_owned(),
    };
    format!("{advice} {OWN_CARD}")
}

pub(super) fn for_grade(name: &str) -> String {
    near_grade(name).unwrap_or_else(|| {
        let listed: Vec<_> = Grade::all_built_in().iter().map(Grade::name).collect();
        format!("choose from: {}. {OWN_CARD}", listed.join(", "))
    })
}

pub(super) fn for_either(name: &str) -> String {
    near_grade(name)
        .filter(|_| class_named(name).is_none() && digits(name).is_empty())
        .unwrap_or_else(|| for_material(name))
}

fn near_grade(name: &str) -> Option<String> {
    let names = Grade::all_built_in()
        .iter()
        .flat_map(|card| names_of(card.name(), card.aliases()));
    Some(format!("did you mean `{}`?", nearest_name(name, names)?))
}

fn names_of<'a>(name: &'a str, aliases: &'a [String]) -> impl Iterator<Item = &'a str> {
    std::iter::once(name).chain(aliases.iter().map(String::as_str))
}

fn class_named(name: &str) -> Option<MaterialClass> {
    let name = name.to_lowercase();
    let is_named = |(_, words): &&(_, &str)| words.split(' ').any(|word| name.contains(word));
    CLASS_WORDS.iter().find(is_named).map(|&(class, _)| class)
}

fn digits(name: &str) -> String {
    name.chars().filter(char::is_ascii_digit).collect()
}

/// The same digits and the same first letter. A short name is too easily another metal's.
fn is_same_designation(name: &str, known: &str) -> bool {
    let first = |text: &str| text.trim().chars().flat_map(char::to_lowercase).next();
    digits(name) == digits(known) && first(name) == first(known) && known.chars().count() > 3
}
