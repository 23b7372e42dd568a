//! The checksum that a stored JSON file, a report or a chart carries just before its end.

use std::path::Path;
use std::{fs, io};

use serde_json::Value;

use super::OutputKind;

/// No such file is larger.
const LIMIT_BYTES: u64 = 256 << 20;
const DIGITS: usize = 8;

/// What stands before and after the checksum, and the end of the file that follows.
fn frame(kind: OutputKind) -> Option<[&'static str; 3]> {
    match kind {
        OutputKind::Stored(_) => Some([",\n  \"checksum\": \"", "\"", "\n}"]),
        OutputKind::Report => Some(["<!-- chipload checksum ", " -->\n", "</html>"]),
        OutputKind::Chart => Some(["<!-- chipload checksum ", " -->\n", "</svg>"]),
        _ => None,
    }
}

fn sealed(text: &str, [before, after, end]: [&str; 3]) -> String {
    let (body, tail) = text.split_at(text.rfind(end).unwrap_or(text.len()));
    format!(
        "{body}{before}{:08x}{after}{tail}",
        crc32fast::hash(text.as_bytes())
    )
}

pub(super) fn add(path: &Path, kind: OutputKind) -> io::Result<()> {
    frame(kind).map_or(Ok(()), |frame| {
        fs::write(path, sealed(&fs::read_to_string(path)?, frame))
    })
}

pub(super) fn is_untouched(path: &Path, kind: OutputKind) -> bool {
    let is_small = fs::metadata(path).is_ok_and(|found| found.len() <= LIMIT_BYTES);
    let Some((Ok(text), frame)) = frame(kind)
        .filter(|_| is_small)
        .map(|frame| (fs::read_to_string(path), frame))
    else {
        return false;
    };
    // Git may change the line ends, which is no edit.
    let (text, [before, after, _]) = (text.replace("\r\n", "\n"), frame);
    // A file of the first release has no checksum, and counts as untouched if it has its original form.
    let Some((body, rest)) = text.rsplit_once(before) else {
        return has_form(&text, kind);
    };
    let unsealed = body.to_owned() + rest.get(DIGITS + after.len()..).unwrap_or_default();
    sealed(&unsealed, frame) == text && has_form(&unsealed, kind)
}

fn has_form(text: &str, kind: OutputKind) -> bool {
    match kind {
        OutputKind::Stored(name) => serde_json::from_str::<Value>(text).is_ok_and(|document| {
            document["kind"] == name
                && document.get("inputs").is_some()
                && text.starts_with("{\n  \"kind\"")
                && text.ends_with("\n}\n")
        }),
        OutputKind::Report => {
            text.contains("<meta name=\"generator\" content=\"chipload ")
                && text.ends_with("</html>")
        }
        _ => {
            text.starts_with("<svg ")
                && text.contains(" fill=\"#1a1a1a\" stroke-linejoin=\"round\">\n")
        }
    }
}
