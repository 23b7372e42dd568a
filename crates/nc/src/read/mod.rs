//! From the text of a program to its moves.
//!
//! Each dialect turns a line into a [`Block`](block::Block) of ISO words, which one `Control` then runs.
//! Whatever would move the tool in a way that is not modelled is refused with its line.

mod arc;
mod block;
mod certainty;
mod comments;
mod control;
mod cycle;
mod heidenhain;
mod iso;
mod modes;
mod scanner;
mod siemens;

use crate::Program;
use crate::program::Dialect;
use control::Control;

/// The largest file.
pub const MOST_BYTES: u64 = 256 << 20;
/// The most lines that may run, with each repeat counted.
const MOST_BLOCKS: usize = 4_000_000;
const LONGEST_LINE: usize = 10_000;

/// Why a program cannot be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct ReadError {
    /// The line of the file, from 1.
    pub line: u32,
    /// What is wrong there.
    pub cause: String,
}

/// A result whose error is the cause alone.
type Fault<T = ()> = Result<T, String>;

fn not_modelled<T>(what: impl std::fmt::Display) -> Fault<T> {
    Err(format!("{what} is not modelled, and could change the path"))
}

/// The lines of `text`, each with its line end. LF, CR LF and CR all end a line.
pub(crate) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = text.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let length = end.map_or(text.len(), |end| {
            end + 1 + usize::from(text[end..].starts_with(b"\r\n"))
        });
        let line;
        (line, text) = text.split_at(length);
        (!line.is_empty()).then_some(line)
    })
}

/// G70 or G71 with no words of a bolt circle or a turning cycle, which those codes are in ISO code.
fn sets_siemens_unit(line: &str) -> bool {
    let code = line.split('(').next().unwrap_or_default();
    let has_code = code.split('G').skip(1).any(|rest| {
        ["70", "71"].contains(
            &rest
                .split(|c: char| !c.is_ascii_digit() && c != '.')
                .next()
                .unwrap_or_default(),
        )
    });
    has_code && !code.contains(['I', 'J', 'L', 'P', 'U'])
}

fn dialect(lines: &[&[u8]]) -> Dialect {
    const SIEMENS: [&str; 11] = [
        "SUPA ", "G710", "G700", "CYCLE8", "DEF REAL", "T=\"", "CR=", "MSG(", "TRAFOOF", "X=",
        "%_N_",
    ];
    let code = || {
        lines.iter().take(2000).map(|line| {
            let end = line
                .iter()
                .position(|&byte| byte == b';')
                .unwrap_or(line.len())
                .min(LONGEST_LINE);
            String::from_utf8_lossy(&line[..end]).to_uppercase()
        })
    };
    // An ISO comment may hold any word, so only what stands before a bracket counts.
    let holds = |line: &str, word: &str| {
        line.split_inclusive('(')
            .next()
            .is_some_and(|code| code.contains(word))
    };
    if code().any(|line| holds(&line, "BEGIN PGM")) {
        Dialect::Heidenhain
    } else if code().any(|line| {
        SIEMENS.iter().any(|word| holds(&line, word))
            || holds(&line, " R1=")
            || line.starts_with("R1=")
            || sets_siemens_unit(&line)
    }) {
        Dialect::Siemens
    } else {
        Dialect::Iso
    }
}

impl Program {
    /// Reads ISO code, or the plain subset of Siemens or Heidenhain. The dialect is told from the text.
    pub fn read(text: &[u8]) -> Result<Self, ReadError> {
        let lines: Vec<&[u8]> = lines(text).take(MOST_BLOCKS + 1).collect();
        let refuse = |index: usize, cause: String| {
            Err(ReadError {
                line: index as u32 + 1,
                cause,
            })
        };
        if lines.len() > MOST_BLOCKS {
            return refuse(
                MOST_BLOCKS,
                format!("the program has more than the limit of {MOST_BLOCKS} lines"),
            );
        }
        if let Some(index) = lines.iter().position(|line| line.len() > LONGEST_LINE) {
            return refuse(
                index,
                format!("the line is longer than the limit of {LONGEST_LINE} bytes"),
            );
        }
        let mut control = Control::new(dialect(&lines));
        let outcome = match control.program.dialect {
            Dialect::Iso => iso::run(&lines, &mut control),
            Dialect::Siemens => siemens::run(&lines, &mut control),
            Dialect::Heidenhain => heidenhain::run(&lines, &mut control),
        };
        match outcome {
            Ok(()) => Ok(control.finish()),
            Err(cause) => Err(ReadError {
                line: control.line,
                cause,
            }),
        }
    }
}
