//! The words for what ended a test.

use serde::{Deserialize, Serialize};

use super::label::fold;

/// What ended a tool-life test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ending {
    /// The tool wore out.
    #[default]
    Wear,
    /// Pieces broke out of the edge.
    Chipping,
    /// The tool broke, so its life by wear is longer than the test.
    Breakage,
    /// The test was stopped while the tool could still cut.
    Stopped,
}

/// Parts of words. The first that a cell holds decides, so "not worn out" is no wear.
const WORDS: [(Ending, &str); 5] = [
    (
        Ending::Stopped,
        "unfinished notfinished notreached notworn censored running stopped suspended aborted abgebrochen",
    ),
    (Ending::Wear, "wearor"),
    (
        Ending::Breakage,
        "broke break fracture snapped catastrophic gebrochen werkzeugbruch полом",
    ),
    (Ending::Chipping, "chipping chipped ausbruch скол"),
    (Ending::Wear, "wear worn vb notch crater verschlei износ"),
];

impl Ending {
    /// The ending that a cell names. A mere "wear or chipping" counts as wear.
    pub(super) fn named(cell: &str) -> Option<Self> {
        let cell = fold(cell);
        let is_named =
            |(_, words): &&(Self, &str)| words.split(' ').any(|word| cell.contains(word));
        WORDS.iter().find(is_named).map(|&(ending, _)| ending)
    }

    /// Whether the time of the test is the tool's life, and not only a lower bound of it.
    pub fn is_finished(self) -> bool {
        matches!(self, Self::Wear | Self::Chipping)
    }
}
