//! The record of how a table was read, for the user to check.

/// How many lines are listed for each reason, and how many reasons: memory stays flat.
const LISTED: usize = 10;
const REASONS: usize = 50;

#[derive(Debug, Default)]
pub(super) struct Notes {
    /// What was taken from which column, by the column's index.
    taken: Vec<(usize, String)>,
    left_out: Vec<LeftOut>,
}

#[derive(Debug)]
struct LeftOut {
    reason: String,
    first_lines: Vec<u64>,
    count: u64,
}

impl Notes {
    pub(super) fn take(&mut self, index: usize, note: String) {
        if let Err(place) = self.taken.binary_search_by_key(&index, |taken| taken.0) {
            self.taken.insert(place, (index, note));
        }
    }

    pub(super) fn leave_out(&mut self, line: u64, reason: &str) {
        let find = |reason: &str| {
            self.left_out
                .iter()
                .position(|group| group.reason == reason)
        };
        let reason = if self.left_out.len() >= REASONS && find(reason).is_none() {
            "other reasons"
        } else {
            reason
        };
        let index = find(reason).unwrap_or_else(|| {
            self.left_out.push(LeftOut {
                reason: reason.to_owned(),
                first_lines: Vec::new(),
                count: 0,
            });
            self.left_out.len() - 1
        });
        let group = &mut self.left_out[index];
        if !group.first_lines.contains(&line) {
            group.count += 1;
            if group.first_lines.len() < LISTED {
                group.first_lines.push(line);
            }
        }
    }

    pub(super) fn taken(&self) -> impl Iterator<Item = String> {
        self.taken.iter().map(|(_, note)| note.clone())
    }

    pub(super) fn left_out(&self) -> impl Iterator<Item = String> {
        self.left_out.iter().map(|group| {
            let lines: Vec<String> = group.first_lines.iter().map(u64::to_string).collect();
            let noun = if group.count == 1 { "line" } else { "lines" };
            let more = match group.count - lines.len() as u64 {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            format!(
                "left out {noun} {}{more}: {}",
                lines.join(", "),
                group.reason
            )
        })
    }
}
