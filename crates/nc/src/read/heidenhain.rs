//! The plain subset of Heidenhain's conversational code.

use std::collections::HashMap;

use super::block::Block;
use super::control::{AXES, Control};
use super::cycle::Hole;
use super::modes::INCH_MM;
use super::scanner::{Scanner, split_comments};
use super::{Fault, not_modelled};
use crate::Point;

const MOST_VALUES: usize = 10_000;

#[derive(Default)]
struct Reader {
    centre: Option<[f64; 2]>,
    /// The drilling cycle that was defined last, and its values by name.
    cycle: Option<u32>,
    values: HashMap<String, f64>,
    corner: Point,
    /// The feed of TOOL CALL, for F AUTO.
    tool_feed: Option<f64>,
    /// Whether the line starts with `/`.
    is_optional: bool,
}

pub(super) fn run(lines: &[&[u8]], control: &mut Control) -> Fault {
    let mut reader = Reader::default();
    for (line, number) in lines.iter().zip(1..) {
        control.line = number;
        let (mut code, mut comments) = split_comments(line, false);
        code.iter_mut()
            .filter(|byte| **byte == b',')
            .for_each(|comma| *comma = b'.');
        let mut scanner = Scanner::new(&code);
        reader.is_optional = scanner.eat(b'/');
        scanner.number();
        reader.is_optional |= scanner.eat(b'/');
        if reader.is_optional {
            control.doubt("a line starts with /, and is taken to run");
        }
        if scanner.eat(b'*') {
            scanner.eat(b'-');
            comments.extend(split_comments(&[b";", &line[scanner.at..]].concat(), false).1);
            scanner.at = code.len();
        }
        control.note_comments(comments, scanner.peek().is_none());
        if !reader.run_line(&mut scanner, control)? {
            break;
        }
    }
    Ok(())
}

fn word<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.peek();
    scanner.take_while(|byte| byte.is_ascii_alphabetic())
}

fn number(scanner: &mut Scanner) -> Fault<f64> {
    scanner.number().map_or_else(
        || not_modelled(format!("`{}` in place of a number", scanner.rest())),
        Ok,
    )
}

impl Reader {
    /// False at the end of the program.
    fn run_line(&mut self, scanner: &mut Scanner, control: &mut Control) -> Fault<bool> {
        let start = scanner.at;
        if scanner.peek().is_none() {
            return Ok(true);
        }
        match word(scanner) {
            // An inch program has its feeds in tenths of an inch a minute.
            "BEGIN" if scanner.take_while(|_| true).trim_end().ends_with("INCH") => {
                (control.modes.unit_mm, control.modes.feed_unit_mm) = (INCH_MM, 0.1 * INCH_MM)
            }
            "BEGIN" => {}
            "END" => return Ok(false),
            "BLK" => self.blank(scanner, control)?,
            "TOOL" if word(scanner) == "CALL" => self.tool_call(scanner, control)?,
            "TOOL" => {}
            "CYCL" | "CYCLE" if word(scanner) == "DEF" => self.define_cycle(scanner, control)?,
            "CYCL" | "CYCLE" => {
                self.motion("CALL", scanner, control)?;
            }
            "Q" => self.assign(scanner)?,
            "FN" if scanner.number() == Some(0.0) && scanner.eat(b':') && word(scanner) == "Q" => {
                self.assign(scanner)?
            }
            "PLANE" if word(scanner) == "RESET" => {}
            "LBL" => {}
            "M" | "F" => {
                scanner.at = start;
                return self.motion("", scanner, control);
            }
            kind @ ("L" | "C" | "CR" | "CC" | "STOP") => {
                return self.motion(kind, scanner, control);
            }
            _ => {
                scanner.at = start;
                return not_modelled(format!("`{}`", scanner.rest()));
            }
        }
        Ok(true)
    }

    /// `Q5=+500`. After a formula, the parameter has no known value.
    fn assign(&mut self, scanner: &mut Scanner) -> Fault {
        let name = format!("Q{}", number(scanner)?);
        scanner.eat(b'=');
        match scanner
            .number()
            .filter(|_| matches!(scanner.peek(), None | Some(b'~')))
        {
            Some(value) if self.values.len() < MOST_VALUES => self.values.insert(name, value),
            _ => self.values.remove(&name),
        };
        Ok(())
    }

    /// The value of the parameter whose number follows.
    fn parameter(&self, scanner: &mut Scanner) -> Fault<f64> {
        let name = format!("Q{}", number(scanner)?);
        self.values
            .get(&name)
            .copied()
            .ok_or_else(|| format!("{name} has no value that the program sets"))
    }

    fn blank(&mut self, scanner: &mut Scanner, control: &mut Control) -> Fault {
        word(scanner);
        let Some(part) = scanner.number() else {
            return Ok(());
        };
        let mut corner = self.corner;
        while let name @ ("X" | "Y" | "Z" | "IX" | "IY" | "IZ") = word(scanner) {
            let axis = usize::from(name.as_bytes()[name.len() - 1] - b'X');
            let origin_mm = if name.len() == 2 {
                self.corner[axis]
            } else {
                0.0
            };
            corner[axis] = scanner.number().map_or(corner[axis], |value| {
                origin_mm + value * control.modes.unit_mm
            });
        }
        if part < 0.15 {
            self.corner = corner;
        } else {
            control.program.blank = Some([self.corner, corner]);
        }
        Ok(())
    }

    fn tool_call(&mut self, scanner: &mut Scanner, control: &mut Control) -> Fault {
        if scanner.eat(b'"') {
            control.next_tool = (0, Some(scanner.take_while(|byte| byte != b'"').to_owned()));
            scanner.eat(b'"');
        } else if let Some(number) = scanner.number() {
            control.next_tool = (number as u32, None);
        }
        while scanner.peek().is_some() {
            match word(scanner) {
                "Z" => {}
                "S" | "ZS" => control.modes.rpm = number(scanner)?.abs(),
                "F" => self.tool_feed = Some(number(scanner)?),
                "DL" | "DR" if number(scanner)? == 0.0 => {}
                other => return not_modelled(format!("`{other}` in TOOL CALL")),
            }
        }
        control.change_tool();
        Ok(())
    }

    fn define_cycle(&mut self, scanner: &mut Scanner, control: &mut Control) -> Fault {
        let cycle = number(scanner)?;
        let (name, part) = (word(scanner), (cycle.fract() * 10.0).round() as u32);
        match (cycle as u32, name) {
            (7, "X" | "Y" | "Z") => {
                control.shift[usize::from(name.as_bytes()[0] - b'X')] =
                    number(scanner)? * control.modes.unit_mm
            }
            (7, _) if part == 0 => {}
            // Dwell, tolerance and the choice of a preset.
            (9 | 32 | 247, _) => {}
            (1, _) if part > 0 => {
                scanner.take_while(|byte| byte.is_ascii_alphabetic() || byte == b' ');
                self.values.insert(format!("1.{part}"), number(scanner)?);
            }
            (cycle @ (1 | 200 | 201 | 203 | 205), _) => self.cycle = Some(cycle),
            (other, _) => return not_modelled(format!("cycle {other}")),
        }
        Ok(())
    }

    /// Cycle 1 starts at its clearance above the surface. The others state the surface.
    fn drill(&self, control: &mut Control) -> Fault {
        let value = |name: &str| {
            self.values
                .get(name)
                .copied()
                .ok_or_else(|| format!("the drilling cycle lacks {name}"))
        };
        let (unit_mm, here_mm) = (control.modes.unit_mm, control.position[2]);
        let (hole, feed) = if self.cycle.ok_or("no drilling cycle is defined")? == 1 {
            (
                Hole {
                    start_mm: here_mm,
                    bottom_mm: here_mm - (value("1.1")?.abs() + value("1.2")?.abs()) * unit_mm,
                    return_mm: here_mm,
                    feeds_out: false,
                },
                value("1.5")?,
            )
        } else {
            let surface = value("Q203")?;
            let heights = [
                value("Q200")?,
                -value("Q201")?.abs(),
                value("Q204")?.max(value("Q200")?),
            ];
            let [start_mm, bottom_mm, return_mm] =
                heights.map(|height| (surface + height) * unit_mm + control.offset_mm(2));
            (
                Hole {
                    start_mm,
                    bottom_mm,
                    return_mm,
                    feeds_out: false,
                },
                value("Q206")?,
            )
        };
        let modal_feed =
            std::mem::replace(&mut control.modes.feed, feed * control.modes.feed_unit_mm);
        let drilled = control.drill(hole);
        control.modes.feed = modal_feed;
        drilled
    }

    fn motion(&mut self, kind: &str, scanner: &mut Scanner, control: &mut Control) -> Fault<bool> {
        let (mut block, mut code) = (Block::default(), 10);
        let mut before_m = None;
        (block.end, block.is_optional) = (scanner.at, self.is_optional);
        while scanner.peek().is_some() {
            let start = scanner.at;
            match word(scanner) {
                name @ ("X" | "Y" | "Z" | "IX" | "IY" | "IZ" | "A" | "B" | "C") => {
                    let letter = name.as_bytes()[name.len() - 1];
                    AXES.iter()
                        .zip(&mut block.is_incremental)
                        .filter(|(axis, _)| **axis == letter)
                        .for_each(|(_, own)| *own = Some(name.len() == 2));
                    block.set(letter, number(scanner)?)?;
                }
                "FMAX" => code = 0,
                "FQ" => {
                    block.set(b'F', self.parameter(scanner)?)?;
                    block.is_fixed = true;
                }
                // M140 MB MAX goes up as far as the machine can.
                "MB" if block.m_codes.last() == Some(&140)
                    && word(scanner) == "MAX"
                    && !block.has_any(&AXES) =>
                {
                    block.m_codes.pop();
                    block.m_codes.push(91);
                    block.set(b'Z', 0.0)?;
                }
                name @ ("F" | "FAUTO") => match (name, scanner.number()) {
                    ("F", Some(feed)) => {
                        block.set(b'F', feed)?;
                        block.feed_word = Some(start..scanner.at);
                    }
                    _ if name == "F" && word(scanner) == "MAX" => code = 0,
                    _ => {
                        block.set(
                            b'F',
                            self.tool_feed
                                .filter(|_| scanner.number().is_none())
                                .map_or_else(|| not_modelled("a feed that is no number"), Ok)?,
                        )?;
                        block.is_fixed = true;
                    }
                },
                "R" if kind == "CR" && block.get(b'R').is_none() => {
                    block.set(b'R', number(scanner)?)?
                }
                "R" => {
                    scanner.number();
                    block.g_codes.push(400);
                }
                "RL" => block.g_codes.push(410),
                "RR" => block.g_codes.push(420),
                "DR" if scanner.eat(b'+') => code = 30,
                "DR" if scanner.eat(b'-') => code = 20,
                "M" => {
                    before_m.get_or_insert(block.end);
                    block
                        .m_codes
                        .extend(scanner.number().map(|code| code as u32));
                }
                _ => {
                    scanner.at = start;
                    return not_modelled(format!("`{}`", scanner.rest()));
                }
            }
            block.end = scanner.at;
        }
        block.end = before_m.unwrap_or(block.end);
        self.run_block(kind, block, code, control)
    }

    fn run_block(
        &mut self,
        kind: &str,
        mut block: Block,
        code: u32,
        control: &mut Control,
    ) -> Fault<bool> {
        if kind == "CC" {
            if block.get(b'Z').is_some() {
                return not_modelled("a circle outside the XY plane");
            }
            let [x_mm, y_mm, _] = control.target(&block);
            self.centre = Some([x_mm, y_mm]);
            return Ok(true);
        }
        if kind == "C" {
            let centre = self.centre.ok_or("the arc has no CC before it")?;
            for (axis, centre_mm) in centre.into_iter().enumerate() {
                block.set(
                    b'I' + axis as u8,
                    (centre_mm - control.position[axis]) / control.modes.unit_mm,
                )?;
            }
        }
        if (code >= 20) != matches!(kind, "C" | "CR") {
            return Err("an arc needs DR+ or DR-, and nothing else may have it".to_owned());
        }
        let has_m = |codes: &[u32]| block.m_codes.iter().any(|code| codes.contains(code));
        let (is_away, drills, ends) = (
            has_m(&[91, 92]),
            has_m(&[99]) || kind == "CALL",
            has_m(&[2, 30]),
        );
        if let Some(code) = block
            .m_codes
            .iter()
            .find(|code| [89, 128, 136, 140].contains(code))
        {
            return not_modelled(format!("M{code}"));
        }
        block.m_codes.retain(|&code| code != 6);
        block.m_codes.extend((kind == "STOP").then_some(0));
        block
            .g_codes
            .extend([code].into_iter().chain(is_away.then_some(530)));
        control.run(&block)?;
        if drills {
            self.drill(control)?;
        }
        Ok(!ends)
    }
}
