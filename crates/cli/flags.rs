//! Parsers for the values of flags, which may carry a unit or be negative.

use std::ffi::OsString;

use chipload::job::{Bounds, Parameter, Parameters, ValueError};
use chipload::units::{Dimension, UnitSystem};
use chipload::{Code, Diagnostic};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// A value of `dimension` within `bounds`, in its metric unit.
pub(crate) fn quantity(dimension: Dimension, bounds: Bounds) -> impl TypedValueParser<Value = f64> {
    move |text: &str| bounds.parse(text, dimension)
}

/// A value of `dimension` above zero, in its metric unit.
pub(crate) fn positive(dimension: Dimension) -> impl TypedValueParser<Value = f64> {
    quantity(dimension, Bounds::POSITIVE)
}

/// A value of a `[tool]` or `[cut]` number, checked as in a job file.
pub(crate) fn parameter(parameter: Parameter) -> impl TypedValueParser<Value = f64> {
    quantity(parameter.dimension(), parameter.bounds())
}

/// The same as a set of one value, which may be a share of the diameter.
pub(crate) fn setting(parameter: Parameter) -> impl TypedValueParser<Value = Parameters> {
    move |text: &str| {
        let mut one = Parameters::default();
        one.set_text(parameter, text).map(|()| one)
    }
}

/// A hardness on any scale, or a tensile strength.
pub(crate) fn hardness(text: &str) -> Result<(Parameter, f64), ValueError> {
    let parameter = Parameter::Hardness.meant_by(text);
    Ok((parameter, parameter.parse(text)?))
}

pub(crate) fn unit_system() -> impl TypedValueParser<Value = UnitSystem> {
    let metric = PossibleValue::new("metric").aliases(["mm", "si"]);
    let inch = PossibleValue::new("inch").aliases(["in", "imperial"]);
    PossibleValuesParser::new([metric, inch.clone()]).map(move |name| {
        if inch.matches(&name, true) {
            UnitSystem::Inch
        } else {
            UnitSystem::Metric
        }
    })
}

/// A warning for the flags among `arguments` that have a bare number, which a reader of inches may not mean as metric.
pub(crate) fn bare_flags(arguments: &[String]) -> Option<Diagnostic> {
    let words: Vec<&str> = arguments
        .iter()
        .flat_map(|argument| argument.splitn(2, '='))
        .collect();
    let bare = |pair: &[&str]| {
        let dimension =
            Parameter::named(&pair[0].strip_prefix("--")?.replace('-', "_"))?.dimension();
        let (metric, inch) = (
            dimension.unit(),
            dimension.unit_in(UnitSystem::Inch).symbol(),
        );
        let is_bare = pair[1].parse().is_ok_and(|value: f64| value != 0.0) && metric != inch;
        is_bare.then(|| format!("{} in {metric}, not {inch}", pair[0]))
    };
    let found: Vec<String> = words.windows(2).filter_map(bare).collect();
    (!found.is_empty()).then(|| {
        Code::BareFlag.says(format!(
            "a flag with no unit is metric, so this takes {}. Write the unit, as in 0.25in",
            found.join("; ")
        ))
    })
}

/// Turns `--rake -7deg` into `--rake=-7deg`, so that no flag takes a negative value for a flag.
pub(crate) fn join_negative_values(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut joined: Vec<OsString> = Vec::new();
    for argument in arguments {
        let negative = matches!(argument.as_encoded_bytes(), [b'-', b'0'..=b'9' | b'.', ..]);
        let awaits_value = |flag: &&mut OsString| matches!(flag.as_encoded_bytes(), [b'-', b'-', name @ ..] if !name.is_empty() && !name.contains(&b'='));
        match joined.last_mut().filter(awaits_value) {
            Some(flag) if negative => flag.extend(["=".into(), argument]),
            _ => joined.push(argument),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    #[test]
    fn negative_values_join_their_flag() {
        let typed = ["--rake", "-7 deg", "--json", "-h", "--", "-1.csv"];
        let joined = super::join_negative_values(typed.into_iter().map(Into::into));
        assert_eq!(joined, ["--rake=-7 deg", "--json", "-h", "--", "-1.csv"]);
    }
}
