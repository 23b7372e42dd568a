//! The nearest known name to a misspelt one.

/// Names longer than this are compared by their start, which bounds the quadratic cost.
const COMPARED_CHARS: usize = 64;

/// The known name nearest to `name`, ignoring case and punctuation; `None` if none is close.
///
/// ```
/// assert_eq!(chipload_io::nearest_name("diamter", ["teeth", "diameter"]), Some("diameter"));
/// assert_eq!(chipload_io::nearest_name("colour", ["teeth", "diameter"]), None);
/// ```
pub fn nearest_name<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> Option<S> {
    let wanted = fold(name);
    known
        .into_iter()
        .map(|candidate| (distance(&wanted, &fold(candidate.as_ref())), candidate))
        .filter(|(distance, _)| *distance <= 0.5)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// A help line for an unknown `name`: the nearest known name, or else the list of them.
pub fn did_you_mean<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    const LISTED: usize = 30;
    let known: Vec<S> = known.into_iter().collect();
    if let Some(nearest) = nearest_name(name, &known) {
        return format!("did you mean `{}`?", nearest.as_ref());
    }
    let listed: Vec<&str> = known.iter().take(LISTED).map(AsRef::as_ref).collect();
    let more = if known.len() > LISTED { ", ..." } else { "" };
    format!("choose from: {}{more}", listed.join(", "))
}

/// Whether `name` is `known` but for a slip or, in a long word, two. It is stricter than
/// [`nearest_name`], for a name that may well be meant for nothing known.
pub(crate) fn is_misspelling(name: &str, known: &str) -> bool {
    let (name, known) = (fold(name), fold(known));
    let slips = if known.chars().count() > 7 { 2 } else { 1 };
    name.chars().count() > 2 && strsim::damerau_levenshtein(&name, &known) <= slips
}

fn fold(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters
        .flat_map(char::to_lowercase)
        .take(COMPARED_CHARS)
        .collect()
}

/// Edits per letter, with a name that contains the other counted as close.
fn distance(a: &str, b: &str) -> f64 {
    let edits = 1.0 - strsim::normalized_damerau_levenshtein(a, b);
    let contained = a.len().min(b.len()) >= 3 && (a.contains(b) || b.contains(a));
    if contained { edits / 2.0 } else { edits }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_or_lists() {
        let known = ["Inconel 718", "life_min", "ra_max"];
        assert_eq!(nearest_name("inconel", known), Some("Inconel 718"));
        assert_eq!(did_you_mean("LIFE-mni", known), "did you mean `life_min`?");
        assert_eq!(did_you_mean("qqq", ["a", "b"]), "choose from: a, b");
    }
}
