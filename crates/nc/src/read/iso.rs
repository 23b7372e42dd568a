//! ISO code as Fanuc, Haas, LinuxCNC, Mach3 and GRBL take it, with subprograms and plain variables.

use std::collections::HashMap;

use super::block::Block;
use super::control::{AXES, Control};
use super::cycle::repeats;
use super::scanner::{Scanner, Variables, split_comments};
use super::{Fault, MOST_BLOCKS, not_modelled};

const DEEPEST_CALLS: usize = 16;
/// The most bytes that may be read, with each repeat counted.
const MOST_BYTES_RUN: u64 = super::MOST_BYTES;

/// A subprogram that is running.
struct Call {
    start: usize,
    back: usize,
    repeats_left: u32,
}

fn block(code: &[u8], variables: &mut Variables) -> Fault<Block> {
    let (mut scanner, mut block) = (Scanner::new(code), Block::default());
    block.is_optional = scanner.eat(b'/');
    if block.is_optional {
        scanner.take_while(|byte| byte.is_ascii_digit());
    }
    while let Some(letter) = scanner.peek() {
        let start = scanner.at;
        let found = || Scanner::new(&code[start..]).rest();
        scanner.at += 1;
        match letter {
            b'%' => break,
            b'O' | b':' if scanner.number().is_some() && is_title(&scanner.rest()) => break,
            b'#' => {
                let name = scanner.numbered_variable()?;
                if !scanner.eat(b'=') {
                    return Err(format!("`=` is missing after {name}"));
                }
                let value = scanner.expression(variables)?;
                variables.set(name, value)?;
            }
            b'A'..=b'Z'
                if letter != b'O'
                    && !scanner
                        .peek()
                        .is_some_and(|next| next.is_ascii_alphabetic()) =>
            {
                let literal = scanner.number();
                block.is_fixed |= literal.is_none() && letter == b'F';
                block.has_variable_end |= literal.is_none() && AXES.contains(&letter);
                block.set(
                    letter,
                    literal.map_or_else(|| scanner.value(variables), Ok)?,
                )?;
                if letter == b'F' {
                    block.feed_word = Some(start..scanner.at);
                }
            }
            b'A'..=b'Z' | b',' => return not_modelled(format!("`{}`", found())),
            _ => return Err(format!("`{}` is no NC code", found())),
        }
        block.end = scanner.at;
    }
    Ok(block)
}

/// Whether the text after a program's number is its title. LinuxCNC has its loops and calls there.
fn is_title(text: &str) -> bool {
    const KEYWORDS: &str = "SUB ENDSUB CALL RETURN IF ELSEIF ELSE ENDIF DO WHILE ENDWHILE REPEAT ENDREPEAT BREAK CONTINUE";
    let word = text
        .split(|c: char| !c.is_ascii_alphabetic())
        .next()
        .unwrap_or_default();
    text.is_empty() || (word.len() > 1 && !KEYWORDS.split(' ').any(|keyword| keyword == word))
}

/// The first line of each label, such as `O1000` or `N50`.
fn labels(lines: &[&[u8]]) -> HashMap<(u8, u32), usize> {
    let mut labels = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        let mut scanner = Scanner::new(line);
        let Some(letter) = scanner.peek().map(|letter| {
            if letter == b':' {
                b'O'
            } else {
                letter.to_ascii_uppercase()
            }
        }) else {
            continue;
        };
        scanner.at += 1;
        if let Some(number) = scanner.number().filter(|_| [b'O', b'N'].contains(&letter)) {
            labels.entry((letter, number as u32)).or_insert(index);
        }
    }
    labels
}

/// M98 calls a program by its O number, and M97 a line by its N number. Fanuc may put the repeats before four digits of P.
fn call(block: &Block, labels: &HashMap<(u8, u32), usize>, back: usize) -> Fault<Call> {
    let letter = if block.m_codes.contains(&97) {
        b'N'
    } else {
        b'O'
    };
    let number = block.get(b'P').ok_or("the call has no P")? as u32;
    let joined = || {
        Some((
            *labels.get(&(letter, number % 10_000))?,
            Some(f64::from(number / 10_000)),
        ))
    };
    let found = labels
        .get(&(letter, number))
        .map(|&start| (start, block.get(b'L').or(block.get(b'K'))))
        .or_else(joined);
    let (start, count) = found.ok_or_else(|| {
        format!(
            "the subprogram {}{number} is not in this file: add it after M30",
            char::from(letter)
        )
    })?;
    Ok(Call {
        start,
        back,
        repeats_left: repeats(count)?,
    })
}

pub(super) fn run(lines: &[&[u8]], control: &mut Control) -> Fault {
    let (mut variables, mut known_labels, mut calls) =
        (Variables::default(), None, Vec::<Call>::new());
    let (mut index, mut blocks, mut bytes, mut called) = (0, 0, 0, vec![false; lines.len()]);
    while let Some(line) = lines.get(index) {
        (control.line, blocks, bytes) = (index as u32 + 1, blocks + 1, bytes + line.len() as u64);
        if blocks > MOST_BLOCKS || bytes > MOST_BYTES_RUN {
            return Err(format!(
                "with its repeats, the program runs more than the limit of {MOST_BLOCKS} lines or 256 MiB"
            ));
        }
        called[index] |= !calls.is_empty();
        index += 1;
        let (code, comments) = split_comments(line, true);
        let mut block = block(&code, &mut variables)?;
        control.note_comments(
            comments,
            !block.has_any(b"XYZTFS") && block.g_codes.is_empty(),
        );
        let has_m = |codes: &[u32]| block.m_codes.iter().any(|code| codes.contains(code));
        let (is_call, is_return, is_end) = (has_m(&[97, 98]), has_m(&[99]), has_m(&[2, 30]));
        let callee = is_call
            .then(|| {
                call(
                    &block,
                    known_labels.get_or_insert_with(|| labels(lines)),
                    index,
                )
            })
            .transpose()?;
        if has_m(&[198]) || (is_return && block.get(b'P').is_some()) {
            return not_modelled("a jump, or a call of another file,");
        }
        if is_call {
            [b'P', b'L']
                .into_iter()
                .for_each(|letter| _ = block.take(letter));
        }
        block.is_fixed |= is_call || is_return;
        control.run(&block)?;
        if is_end || (is_return && calls.is_empty()) {
            break;
        }
        calls.extend(callee);
        if calls.len() > DEEPEST_CALLS {
            return Err(format!(
                "subprograms are nested deeper than the limit of {DEEPEST_CALLS}"
            ));
        }
        if let Some(call) = calls.last_mut().filter(|_| is_call || is_return) {
            if call.repeats_left == 0 {
                index = call.back;
                calls.pop();
            } else {
                (index, call.repeats_left) = (call.start, call.repeats_left - 1);
            }
        }
    }
    // A line of a subprogram may run in several places, and has one feed for all.
    control
        .program
        .moves
        .iter_mut()
        .filter(|step| called[step.line as usize - 1])
        .for_each(|step| step.edit = None);
    Ok(())
}
