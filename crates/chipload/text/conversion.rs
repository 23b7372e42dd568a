//! Converts the metric values in a sentence of the library for a reader of inches.

use chipload_io::Dimension::{self, *};
use chipload_io::UnitSystem;

use super::page::significant;

const DIMENSIONS: [Dimension; 9] = [
    Length,
    CuttingSpeed,
    TableFeed,
    Power,
    Torque,
    Force,
    Stress,
    Roughness,
    Volume,
];
const PUNCTUATION: [char; 6] = ['(', ')', ',', ':', ';', '.'];

/// `sentence` with each value such as `12 mm`, and each range such as `40 to 140 m/min`, in `units`.
pub(crate) fn in_units(sentence: &str, units: UnitSystem) -> String {
    if units == UnitSystem::Metric {
        return sentence.to_owned();
    }
    let mut words: Vec<String> = sentence.split(' ').map(str::to_owned).collect();
    for at in 1..words.len() {
        let symbol = words[at].trim_end_matches(PUNCTUATION).to_owned();
        let Some(dimension) = DIMENSIONS
            .into_iter()
            .find(|dimension| dimension.unit() == symbol)
        else {
            continue;
        };
        let converted = |word: &str| {
            let number = word.trim_start_matches('(');
            Some(word.replacen(
                number,
                &significant(dimension.display(number.parse().ok()?, units).0, 3),
                1,
            ))
        };
        let Some(value) = converted(&words[at - 1]) else {
            continue;
        };
        if at >= 3
            && words[at - 2] == "to"
            && let Some(start) = converted(&words[at - 3])
        {
            words[at - 3] = start;
        }
        words[at - 1] = value;
        words[at] = words[at].replacen(&symbol, dimension.unit_in(units).symbol(), 1);
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn converts_values_and_ranges_and_nothing_else() {
        let sentence = "ap is 12.7 mm, outside (30.48 to 304.8 m/min) at 900 rpm in mm";
        assert_eq!(
            in_units(sentence, UnitSystem::Inch),
            "ap is 0.5 in, outside (100 to 1000 sfm) at 900 rpm in mm"
        );
    }
}
