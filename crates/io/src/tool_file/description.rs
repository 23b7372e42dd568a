//! What the free words of a tool's description say: `10 mm 4FL bull R1`.

use super::LibraryTool;
use crate::units::excerpt;
use crate::{Dimension, Parameter, Shape};

pub(super) const INCH_MM: f64 = 25.4;

/// Starts of words.
const NOT_MILLS: &str = "drill spotdrill entfraes entgrat bohrer tap gewinde thread ream spot centredrill centerdrill chamfer countersink engrav vbit vee dovetail tslot \
    keyseat probe boring saw lollipop cornerrounding roundover fasen";

/// A tool of the shape that `words` name. Without any such word it is a flat end mill.
pub(super) fn tool_of(name: String, words: &str) -> LibraryTool {
    let lower = words
        .to_lowercase()
        .replace("v-", "v")
        .replace("t-slot", "tslot")
        .replace("slot drill", "endmill")
        .replace("corner rounding", "cornerrounding")
        .replace("ball bearing", "bearing");
    let words: Vec<&str> = lower
        .split(|c: char| !c.is_alphanumeric() && c != '.')
        .filter(|word| !word.is_empty())
        .collect();
    let has = |starts: &str| {
        words.iter().find(|word| {
            starts
                .split_whitespace()
                .any(|start| word.starts_with(start))
        })
    };
    // German puts the kind last in a word.
    let drill = || words.iter().find(|word| word.ends_with("bohrer"));
    let (kind, shape) = match has(NOT_MILLS)
        .or_else(drill)
        .filter(|word| !word.starts_with("taper"))
    {
        Some(word) => (*word, None),
        None if has("ball kugel").is_some() || words.contains(&"bn") => {
            ("ball end mill", Some(Shape::Ball))
        }
        None if has("bull torus").is_some() => ("bull nose end mill", Some(Shape::BullNose)),
        None => ("end mill", Some(Shape::Flat)),
    };
    let mut tool = LibraryTool::new(name, kind.to_owned(), shape);
    tool.material = has("hss carbide vhm").map(|word| {
        if word.starts_with("hss") {
            "HSS"
        } else {
            "carbide"
        }
        .to_owned()
    });
    let teeth = words.iter().enumerate().find_map(|(index, word)| {
        let (digits, rest) = word.split_at(
            word.find(|c: char| !c.is_ascii_digit())
                .unwrap_or(word.len()),
        );
        let unit = if rest.is_empty() {
            words.get(index + 1)?
        } else {
            rest
        };
        digits
            .parse::<f64>()
            .ok()
            .filter(|_| ["f", "fl", "flt", "flute", "flutes", "teeth"].contains(&unit))
    });
    tool.numbers.extend(
        teeth
            .filter(|&teeth| Parameter::Teeth.check(teeth).is_ok())
            .map(|teeth| (Parameter::Teeth, teeth)),
    );
    tool
}

/// `tool`, with a guess noted if it is a bull nose whose corner radius is not stated.
pub(super) fn finished(mut tool: LibraryTool) -> LibraryTool {
    if tool.shape == Some(Shape::BullNose) && tool.numbers.get(Parameter::CornerRadius).is_none() {
        tool.guesses
            .push("its corner radius is not stated, so the corner is taken as sharp".to_owned());
    }
    tool.finish()
}

impl LibraryTool {
    /// The tool that a comment of an NC program describes, such as `T1 D=6. CR=0.5 - BULLNOSE END MILL`,
    /// `T3| 1/2 FLAT ENDMILL` or `SCHAFT_D8`. A bare size is in units of `unit_mm`.
    pub fn described(comment: &str, unit_mm: f64) -> Option<Self> {
        let upper = comment.to_uppercase();
        let after = |key: &str| {
            Some(leading_size(upper.split_once(key)?.1.trim_start_matches([' ', '-', '=']))?.0)
        };
        let mut tool = tool_of(excerpt(comment), comment);
        let names_tool = tool.shape.is_none()
            || ["MILL", " EM", "FLAT", "BALL", "CRB", "FRAES", "FRÄS"]
                .iter()
                .any(|word| upper.contains(word));
        // In `1/2" DIA. 2 FLUTE` the size stands first, and in Mastercam's `TOOL DIA. - .5` last.
        let before_dia_mm = || {
            let last_words: Vec<_> = upper
                .split_once("DIA")?
                .0
                .split_whitespace()
                .rev()
                .take(2)
                .collect();
            let word = last_words.first()?;
            let size = if word.starts_with(char::is_alphabetic) {
                format!("{} {word}", last_words.get(1)?)
            } else {
                (*word).to_owned()
            };
            size_in_words_mm(&size, unit_mm)
        };
        let keyed_mm = before_dia_mm().or_else(|| {
            [" D=", "TOOL DIA.", "DIA.", "_D"]
                .into_iter()
                .find_map(after)
                .map(|size| size * unit_mm)
        });
        let diameter_mm =
            keyed_mm.or_else(|| size_in_words_mm(&upper, unit_mm).filter(|_| names_tool))?;
        tool.numbers.set(
            Parameter::Diameter,
            Parameter::Diameter.check(diameter_mm).ok()?,
        );
        tool.numbers.extend(
            after(" CR=")
                .filter(|&radius| radius > 0.0)
                .map(|radius| (Parameter::CornerRadius, radius * unit_mm)),
        );
        if upper.contains("TAPER=") && !upper.contains("FACE") {
            tool.shape = None;
        }
        Some(finished(tool))
    }
}

/// The number that starts `text`, and what follows it.
fn leading_size(text: &str) -> Option<(f64, &str)> {
    let (number, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && !"./".contains(c))
            .unwrap_or(text.len()),
    );
    Some((
        Dimension::Number
            .parse(number.trim_end_matches(['/', '.']))
            .ok()?,
        rest,
    ))
}

/// The first word that is a size: `6MM`, `3"`, `1/2` or `.093`. A fraction is in inches.
fn size_in_words_mm(upper: &str, unit_mm: f64) -> Option<f64> {
    let words: Vec<&str> = upper
        .split([' ', '|', ':'])
        .filter(|word| !word.is_empty())
        .collect();
    words.iter().enumerate().find_map(|(index, word)| {
        let (size, rest) = leading_size(word)?;
        match if rest.is_empty() {
            words.get(index + 1).copied().unwrap_or_default()
        } else {
            rest
        } {
            unit if unit.starts_with("MM") => Some(size),
            "\"" | "IN" | "INCH" => Some(size * INCH_MM),
            _ if rest.is_empty() && word.contains('/') => Some(size * INCH_MM),
            _ => (rest.is_empty() && word.contains('.')).then_some(size * unit_mm),
        }
    })
}
