//! Reading one header: which column it names, and in which unit.

use super::clock::Clock;
use super::column::{Alias, Column, aliases};
use crate::units::is_unit;
use crate::{Dimension, Unit};

/// Longer headers are sentences, and name no column.
const LONGEST_HEADER: usize = 200;
const FILLER_WORDS: [&str; 8] = [
    "of", "the", "mean", "avg", "average", "measured", "actual", "observed",
];
const FLUTE_WORDS: [&str; 6] = ["flute", "edge", "tooth", "insert", "z", "schneide"];

/// What a header says about its unit.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stated {
    Nothing,
    Unit(Unit),
    /// A time such as `15:48`, with these parts.
    Clock(Clock),
    /// Something that is no unit of the column's dimension.
    Foreign(String),
}

/// What a header names.
#[derive(Clone, Debug)]
pub(super) struct Meaning {
    pub(super) column: Column,
    /// Whether the name only hints at the column, as `v` or `n` do.
    pub(super) hint: bool,
    pub(super) unit: Stated,
    /// The name that matched, in lower case without spaces.
    pub(super) name: String,
}

/// A header, split into its bracketed parts and the words outside them.
pub(super) struct Label {
    outside: String,
    brackets: Vec<String>,
    /// Each word in lower case, and where it starts in `outside`.
    words: Vec<(usize, String)>,
}

impl Label {
    pub(super) fn new(text: &str) -> Self {
        let (mut outside, mut brackets, mut depth) = (String::new(), Vec::<String>::new(), 0);
        for letter in text.chars().take(LONGEST_HEADER) {
            match (letter, brackets.last_mut()) {
                ('(' | '[' | '{', _) => {
                    if depth == 0 {
                        brackets.push(String::new());
                        outside.push(' ');
                    }
                    depth += 1;
                }
                (')' | ']' | '}', _) => depth = 0.max(depth - 1),
                (_, Some(bracket)) if depth > 0 => bracket.push(letter),
                _ => outside.push(letter),
            }
        }
        brackets.retain(|bracket| !split_words(bracket).is_empty());
        let words = split_words(&outside);
        Self {
            outside,
            brackets,
            words,
        }
    }

    /// This label with the bracketed parts of `whole`, a header of several rows that ends in it.
    pub(super) fn with_brackets_of(mut self, whole: &Self) -> Self {
        self.brackets.clone_from(&whole.brackets);
        self
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|(_, word)| word.as_str())
    }

    /// Whether one of its words is among `known`, which blanks separate.
    pub(super) fn has_word(&self, known: &str) -> bool {
        self.words()
            .any(|word| known.split(' ').any(|known| known == word))
    }

    /// The column that the header names, taking the longest name that leaves a unit or nothing.
    pub(super) fn meaning(&self) -> Option<Meaning> {
        let mut with_foreign_unit = None;
        for count in self.name_lengths().rev() {
            let (name, candidates) = look_up(&self.words().take(count).collect::<Vec<_>>());
            for (column, hint) in candidates {
                let unit = self.unit_after(count, column);
                let meaning = Meaning {
                    column,
                    hint,
                    unit,
                    name: name.clone(),
                };
                match meaning.unit {
                    Stated::Foreign(_) if hint || column.dimension().is_none() => {}
                    Stated::Foreign(_) => with_foreign_unit = with_foreign_unit.or(Some(meaning)),
                    _ => return Some(meaning),
                }
            }
        }
        with_foreign_unit
            .or_else(|| self.wear_meaning())
            .or_else(|| self.unit_meaning())
    }

    /// `SFM`, `IPT` or `HRC`: shops often head a column with its unit alone.
    fn unit_meaning(&self) -> Option<Meaning> {
        let name = fold(self.outside.trim());
        let column = match name.as_str() {
            "sfm" | "sfpm" => Column::Vc,
            "ipt" => Column::Fz,
            "ipr" => Column::FeedPerRev,
            "ipm" => Column::TableFeed,
            "hrc" | "hrb" | "hb" | "hbw" | "bhn" | "hv" => Column::Hardness,
            _ => return None,
        };
        let unit = Stated::Unit(column.dimension()?.parse_unit(&name).ok()?);
        Some(Meaning {
            column,
            hint: true,
            unit,
            name,
        })
    }

    /// The unit that the header states, when the user has said that it names `column`.
    pub(super) fn unit_as(&self, column: Column) -> Stated {
        let mut units = (0..=self.words.len())
            .filter(|&count| self.ends_name(count))
            .map(|count| self.unit_after(count, column));
        let fitting = units
            .clone()
            .find(|unit| matches!(unit, Stated::Unit(_) | Stated::Clock(_)));
        fitting.or_else(|| units.next()).unwrap_or(Stated::Nothing)
    }

    /// The words that the wear columns of one tool's flutes share: `side teeth vbmax`.
    pub(super) fn family(&self) -> String {
        without_flute(&self.words().collect::<Vec<_>>()).join(" ")
    }

    /// Whether the header is only the number of a flute, as `Cutting edge 2` is.
    pub(super) fn is_flute(&self) -> bool {
        self.words.len() >= 2 && self.family().is_empty()
    }

    /// `flute_1`, `VB2 (mm)` or `VB at 1/2 ap`.
    fn wear_meaning(&self) -> Option<Meaning> {
        let count = self.name_lengths().next()?;
        let words: Vec<&str> = self.words().take(count).collect();
        let name = without_flute(&words).concat();
        let certain = name.is_empty() && count >= 2 || name == "vbmax" || names_wear(&name);
        let unit = self.unit_after(count, Column::Wear);
        ((certain || name.starts_with("vb")) && !matches!(unit, Stated::Foreign(_))).then_some(
            Meaning {
                column: Column::Wear,
                hint: !certain,
                unit,
                name,
            },
        )
    }

    /// The numbers of words that could be the name, as only a unit or nothing follows them.
    fn name_lengths(&self) -> impl DoubleEndedIterator<Item = usize> {
        (1..=self.words.len()).filter(|&count| self.ends_name(count))
    }

    fn ends_name(&self, count: usize) -> bool {
        self.after(count)
            .is_none_or(|rest| is_unit(rest) || Clock::named(rest).is_some())
    }

    fn after(&self, count: usize) -> Option<&str> {
        let rest = self.outside[self.words.get(count)?.0..].trim();
        // The "in" of "speed in m/min" is not an inch, but that of "feed in min" may be.
        let spelt_out = rest
            .strip_prefix("in ")
            .or_else(|| rest.strip_prefix("IN "));
        Some(
            spelt_out
                .filter(|unit| is_unit(unit) && !is_unit(rest))
                .unwrap_or(rest),
        )
    }

    fn unit_after(&self, count: usize, column: Column) -> Stated {
        let suffix = self.after(count);
        let Some(dimension) = column.dimension().filter(|&d| d != Dimension::Number) else {
            return suffix.map_or(Stated::Nothing, |text| Stated::Foreign(text.to_owned()));
        };
        if let Some(clock) = suffix
            .into_iter()
            .chain(self.brackets.iter().map(String::as_str))
            .find_map(Clock::named)
            .filter(|_| dimension == Dimension::Time)
        {
            return Stated::Clock(clock);
        }
        let is_symbol = |text: &str| aliases(&fold(text)).iter().any(|alias| alias.0 == column);
        let brackets = self.brackets.iter().map(String::as_str);
        let mut stated = Stated::Nothing;
        for text in suffix
            .into_iter()
            .chain(brackets.clone().filter(|text| is_unit(text)))
        {
            match dimension.parse_unit(text).map(Stated::Unit) {
                Ok(unit) if stated == Stated::Nothing || stated == unit => stated = unit,
                Err(_) if suffix.is_none() && is_symbol(text) => {}
                _ => return Stated::Foreign(text.to_owned()),
            }
        }
        // "(VB = 0.3)" is a remark; "(days)" may be a unit that we do not know.
        let mut unknown = brackets.filter(|text| !is_symbol(text) && !text.contains('='));
        match unknown.next_back() {
            Some(text) if stated == Stated::Nothing => Stated::Foreign(text.to_owned()),
            _ => stated,
        }
    }
}

/// `text` in lower case with nothing between its words.
pub(super) fn fold(text: &str) -> String {
    split_words(text)
        .into_iter()
        .map(|(_, word)| word)
        .collect()
}

fn split_words(text: &str) -> Vec<(usize, String)> {
    let mut words: Vec<(usize, String)> = Vec::new();
    let mut previous_is_digit = None;
    for (at, letter) in text.char_indices() {
        let in_word = letter.is_alphanumeric() || "%°º\"#№".contains(letter);
        let is_digit = in_word.then_some(letter.is_ascii_digit());
        match words.last_mut() {
            _ if !in_word => {}
            Some((_, word)) if is_digit == previous_is_digit => word.extend(letter.to_lowercase()),
            _ => words.push((at, letter.to_lowercase().collect())),
        }
        previous_is_digit = is_digit;
    }
    words
}

/// The columns that `words` may name, also with fillers or with a symbol: `mean cutting speed vc`.
fn look_up(words: &[&str]) -> (String, Vec<Alias>) {
    let plain: Vec<&str> = words
        .iter()
        .copied()
        .filter(|w| !FILLER_WORDS.contains(w))
        .collect();
    for name in [words.concat(), plain.concat()] {
        if let found @ [_, ..] = aliases(&name) {
            return (name, found.to_vec());
        }
    }
    let named_twice = (1..plain.len()).flat_map(|split| {
        let (first, second) = (
            aliases(&plain[..split].concat()),
            aliases(&plain[split..].concat()),
        );
        first.iter().filter_map(move |&(column, hint)| {
            let again = second.iter().find(|alias| alias.0 == column)?;
            Some((column, hint && again.1))
        })
    });
    (plain.concat(), named_twice.collect())
}

fn names_wear(name: &str) -> bool {
    aliases(name).contains(&(Column::Wear, false))
}

/// `words` without the number of a flute: `cutting edge 2`, or the `2` of `vb2`.
fn without_flute<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let mut kept: Vec<&str> = Vec::new();
    for &word in words {
        let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
        match kept.last() {
            Some(last)
                if is_number && FLUTE_WORDS.contains(last) && (*last != "z" || kept.len() > 1) =>
            {
                kept.pop();
                kept.pop_if(|word| *word == "cutting");
            }
            Some(last) if is_number && (names_wear(last) || ["vbmax", "max"].contains(last)) => {}
            _ => kept.push(word),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::Column::*;
    use super::*;

    fn read(header: &str) -> Option<(Column, &'static str)> {
        Label::new(header)
            .meaning()
            .map(|meaning| match meaning.unit {
                Stated::Unit(unit) => (meaning.column, unit.symbol()),
                Stated::Clock(clock) => (meaning.column, clock.name()),
                Stated::Nothing => (meaning.column, ""),
                Stated::Foreign(_) => (meaning.column, "?"),
            })
    }

    #[test]
    fn reads_names_and_units() {
        for (header, column, unit) in [
            ("Vc [m/min]", Vc, "m/min"),
            ("Cutting speed (sfm)", Vc, "sfm"),
            ("Cutting speed, v_c in m/min", Vc, "m/min"),
            ("Speed (RPM)", Rpm, "rpm"),
            ("n [1/min]", Rpm, "rpm"),
            ("Sz", Fz, ""),
            ("Feed (mm/tooth)", Fz, "mm"),
            ("feed_mm_rev", FeedPerRev, "mm/rev"),
            ("Feed rate, in/min", TableFeed, "in/min"),
            ("Fz (N)", ForceZ, "N"),
            ("force_x_mean_n", ForceX, "N"),
            ("fc_N_per_mm", CuttingForcePerWidth, "N/mm"),
            ("torque_mean_nm", Torque, "N·m"),
            ("Torque %", TorquePercent, "%"),
            ("Depth of cut (ap) [in]", Ap, "in"),
            ("T (s)", Life, "s"),
            ("life (h:mm:ss)", Life, "h:mm:ss"),
            ("Tool life [mm:ss]", Life, "mm:ss"),
            ("t (mm)", Ae, "mm"),
            ("Tool life T (VB = 0.3 mm) [h]", Life, "h"),
            ("life (days)", Life, "?"),
            ("life_min [s]", Life, "?"),
            ("VB (µm)", Wear, "µm"),
            ("vb2_um", Wear, "µm"),
            ("flute_1", Wear, ""),
        ] {
            assert_eq!(read(header), Some((column, unit)), "{header}");
        }
        for header in [
            "life_low_min",
            "torque_peak_nm",
            "t_machined_surface_C",
            "F (N)",
            "Note",
            "",
        ] {
            assert_eq!(read(header), None, "{header}");
        }
    }

    #[test]
    fn reads_every_header_that_the_program_writes() {
        for &column in Column::ALL {
            let (found, unit) = read(&column.header()).unwrap();
            assert_eq!(found, column);
            assert!(column == Rpm || unit == column.dimension().map_or("", Dimension::unit));
        }
    }
}
