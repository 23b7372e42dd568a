//! What the comments say of the tools and the operations.

use std::collections::{HashMap, VecDeque};

const RECENT: usize = 6;
const MOST_TOOLS: usize = 1000;
const FINISHING: [&str; 8] = [
    "finish",
    "schlicht",
    "finition",
    "finitura",
    "acabado",
    "acabamento",
    "чистов",
    "仕上",
];
const ROUGHING: [&str; 7] = [
    "rough",
    "schrupp",
    "bauche",
    "sgross",
    "desbast",
    "чернов",
    "荒",
];

#[derive(Default)]
pub(super) struct Comments {
    /// Those that start with a tool's number, as Fusion's and Mastercam's lists of tools do.
    of_tools: HashMap<u32, String>,
    /// The last since the tool cut, the newest first.
    recent: VecDeque<String>,
    last_line: u32,
    /// The name for the next operation, and whether a later comment may still replace it.
    name: Option<(String, bool)>,
    /// True if a comment since the last cut speaks of finishing, and false if one speaks only of roughing.
    finishes_next: Option<bool>,
    is_finishing: bool,
}

/// Whether `comment` speaks of finishing, or else of roughing.
fn finishes(comment: &str) -> Option<bool> {
    let comment = comment.to_lowercase();
    let has_any = |starts: &[&str]| {
        starts.iter().any(|start| {
            // Not the "rough" of "through".
            comment
                .match_indices(start)
                .any(|(at, _)| !comment[..at].ends_with("th"))
        })
    };
    let is_finishing = has_any(&FINISHING)
        || comment
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word == "fin");
    (is_finishing || has_any(&ROUGHING)).then_some(is_finishing)
}

/// The 3 of `T3 D=10`, `T3| 1/2 FLAT` or `1/2 FLAT TOOL - 3`.
fn tool_number(comment: &str) -> Option<u32> {
    let rest = comment
        .strip_prefix(['T', 't'])
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .or_else(|| Some(comment.split_once("TOOL - ")?.1))?;
    rest[..rest
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(rest.len())]
        .parse()
        .ok()
}

impl Comments {
    /// `stands_alone` is whether the line has no code.
    pub(super) fn note(&mut self, line: u32, comment: String, stands_alone: bool) {
        if !comment.contains(char::is_alphanumeric) {
            return;
        }
        let finishes = finishes(&comment);
        self.finishes_next = self.finishes_next.max(finishes);
        let starts_group = line > std::mem::replace(&mut self.last_line, line) + 1;
        if let Some(number) = tool_number(&comment).filter(|_| self.of_tools.len() < MOST_TOOLS) {
            self.of_tools.entry(number).or_insert(comment);
            return;
        }
        let named = ["Operation", "OPERATION", "Begin operation"]
            .iter()
            .find_map(|start| {
                comment
                    .strip_prefix(start)?
                    .trim_start()
                    .strip_prefix([':', '-'])
            });
        match named {
            Some(name) => self.name = Some((name.trim().to_owned(), false)),
            None if finishes.is_some()
                && self
                    .name
                    .as_ref()
                    .is_none_or(|(name, _)| self::finishes(name).is_none()) =>
            {
                self.name = Some((comment.clone(), false))
            }
            None if stands_alone
                && self
                    .name
                    .as_ref()
                    .is_none_or(|(_, is_open)| *is_open && starts_group) =>
            {
                self.name = Some((comment.clone(), true))
            }
            None => {}
        }
        if !self.recent.contains(&comment) {
            self.recent.push_front(comment);
        }
        self.recent.truncate(RECENT);
    }

    /// What stands before a tool change names the operation, and what follows it does not.
    pub(super) fn change_tool(&mut self) {
        self.name
            .iter_mut()
            .for_each(|(_, is_open)| *is_open = false);
    }

    /// The comments that may describe a tool which is about to make its first cut.
    pub(super) fn of_tool(&self, number: u32) -> Vec<String> {
        self.of_tools
            .get(&number)
            .into_iter()
            .chain(&self.recent)
            .cloned()
            .collect()
    }

    /// Whether the cut that now starts finishes. That lasts until a new tool, or a comment that speaks of roughing.
    pub(super) fn start_cut(&mut self, has_new_tool: bool) -> bool {
        self.is_finishing = self
            .finishes_next
            .take()
            .unwrap_or(self.is_finishing && !has_new_tool);
        self.is_finishing
    }

    /// Ends a group of comments at a cut, and gives the name that they held.
    pub(super) fn take_name(&mut self) -> Option<String> {
        self.recent.clear();
        self.name.take().map(|(name, _)| name)
    }
}
