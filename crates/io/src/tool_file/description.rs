//! What the free words of a tool's description say: `10 mm 4FL bull R1`.

use super::LibraryTool;
use crate::{Parameter, Shape};

/// Starts of words.
const NOT_MILLS: &str = "drill bohrer tap gewinde thread ream spot centredrill centerdrill chamfer countersink engrav vbit vee dovetail tslot \
    keyseat probe boring saw lollipop";

/// A tool of the shape that `words` name. Without any such word it is a flat end mill.
pub(super) fn tool_of(name: String, words: &str) -> LibraryTool {
    let lower = words
        .to_lowercase()
        .replace("v-", "v")
        .replace("t-slot", "tslot")
        .replace("slot drill", "endmill");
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
    let (kind, shape) = match has(NOT_MILLS) {
        Some(word) => (*word, None),
        None if has("ball kugel").is_some() => ("ball end mill", Some(Shape::Ball)),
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
