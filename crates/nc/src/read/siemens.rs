//! The plain subset of Sinumerik code.

use super::block::Block;
use super::control::{AXES, Control};
use super::cycle::Hole;
use super::modes::INCH_MM;
use super::scanner::{Scanner, Variables, split_comments};
use super::{Fault, not_modelled};

/// Commands that do not change the path.
const HARMLESS: &str = "CYCLE832 WORKPIECE TRAFOOF COMPOF COMPON COMPCAD COMPCURV COMPSURF FNORM SOFT BRISK FFWON FFWOF STOPRE CFC CFTCP \
    CFIN NORM KONT CUT2D DYNNORM DYNROUGH DYNSEMIFIN DYNFINISH ORIWKS ORIAXES UPATH SPATH DIAMOF";
/// The same for G codes: exact stop, smoothing, and how corners are compensated.
const HARMLESS_G: [u32; 12] = [
    600, 6010, 6020, 6030, 6410, 6420, 6450, 4500, 4510, 640, 90, 5000,
];

#[derive(Default)]
struct Reader {
    variables: Variables,
    /// The cycle that MCALL runs at each position.
    modal_hole: Option<Hole>,
    has_ended: bool,
}

pub(super) fn run(lines: &[&[u8]], control: &mut Control) -> Fault {
    let mut reader = Reader::default();
    for (line, number) in lines.iter().zip(1..) {
        control.line = number;
        reader.run_line(line, control)?;
        if reader.has_ended {
            break;
        }
    }
    Ok(())
}

/// The text between the next brackets.
fn brackets<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    if !scanner.eat(b'(') {
        return "";
    }
    let (depth, in_quotes) = (std::cell::Cell::new(1), std::cell::Cell::new(false));
    let inside = scanner.take_while(|byte| {
        in_quotes.set(in_quotes.get() ^ (byte == b'"'));
        if !in_quotes.get() {
            depth.set(depth.get() + i32::from(byte == b'(') - i32::from(byte == b')'));
        }
        depth.get() > 0
    });
    scanner.eat(b')');
    inside
}

/// Whether the arguments of CYCLE800 shift or turn the frame. The fifth to the thirteenth do.
fn swivels(arguments: &str) -> bool {
    let mut offsets_and_angles = arguments.split(',').skip(4).take(9).map(str::trim);
    offsets_and_angles.any(|text| !text.is_empty() && text.parse() != Ok(0.0))
}

impl Reader {
    fn run_line(&mut self, line: &[u8], control: &mut Control) -> Fault {
        let (code, mut comments) = split_comments(line, false);
        let (mut scanner, mut block) = (Scanner::new(&code), Block::default());
        if scanner.eat(b'%') {
            return Ok(());
        }
        block.is_optional = scanner.eat(b'/');
        while let Some(letter) = scanner.peek() {
            let start = scanner.at;
            let name = scanner.name();
            if name.is_empty() {
                return Err(format!("`{}` is no NC code", scanner.rest()));
            }
            if scanner.eat(b'=') {
                self.assignment(name, &mut scanner, &mut block, control, line)?;
            } else if letter.is_ascii_alphabetic()
                && !name[1..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            {
                scanner.at = start + 1;
                let value = scanner
                    .number()
                    .ok_or_else(|| format!("{} has no number", char::from(letter)))?;
                block.set(letter, value)?;
                if letter == b'F' {
                    block.feed_word = Some(start..scanner.at);
                }
            } else if name == "MSG" {
                comments.extend(
                    brackets(&mut scanner)
                        .split('"')
                        .nth(1)
                        .map(|text| text.chars().filter(|c| !c.is_control()).take(200).collect()),
                );
            } else {
                self.command(name, &mut scanner, &mut block, control)?;
            }
            block.end = scanner.at;
        }
        control.note_comments(
            comments,
            !block.has_any(b"XYZTFS") && block.g_codes.is_empty(),
        );
        self.has_ended |= block.m_codes.iter().any(|code| [2, 17, 30].contains(code));
        if let Some(number) = block.get(b'L') {
            return not_modelled(format!("the call of the subprogram L{number}"));
        }
        translate_codes(&mut block, control)?;
        control.run(&block)?;
        self.modal_hole
            .filter(|_| block.has_any(b"XY") && !block.has_g(530) && !block.has_g(520))
            .map_or(Ok(()), |hole| control.drill(hole))
    }

    fn assignment(
        &mut self,
        name: &str,
        scanner: &mut Scanner,
        block: &mut Block,
        control: &mut Control,
        line: &[u8],
    ) -> Fault {
        if scanner.eat(b'"') {
            let start = scanner.at;
            scanner.take_while(|byte| byte != b'"');
            if name == "T" {
                control.next_tool = (
                    0,
                    Some(
                        String::from_utf8_lossy(&line[start..scanner.at])
                            .replace(char::is_control, " "),
                    ),
                );
            }
            scanner.eat(b'"');
            return Ok(());
        }
        let before = scanner.at;
        let is_incremental = match scanner.name() {
            "IC" => Some(true),
            "AC" | "DC" => Some(false),
            _ => {
                scanner.at = before;
                None
            }
        };
        let value = scanner.expression(&self.variables)?;
        match (name, name.as_bytes()) {
            ("CR", _) => block.set(b'R', value),
            ("TURN", _) => block.set(b'P', value + 1.0),
            ("AR" | "AP" | "RP" | "RND" | "RNDM" | "CHF" | "CHR" | "ANG" | "OFFN", _)
            | ("FZ" | "FB" | "SVC" | "S1" | "OVR" | "TOFFL" | "TOFFR", _) => not_modelled(name),
            (_, &[letter @ b'A'..=b'Z']) => {
                b"XYZIJK"
                    .iter()
                    .zip(&mut block.is_incremental)
                    .filter(|(axis, _)| **axis == letter)
                    .for_each(|(_, own)| *own = is_incremental);
                block.is_fixed |= letter == b'F';
                block.set(letter, value)
            }
            _ => self.variables.set(name.to_owned(), value),
        }
    }

    fn command(
        &mut self,
        name: &str,
        scanner: &mut Scanner,
        block: &mut Block,
        control: &mut Control,
    ) -> Fault {
        match name {
            "SUPA" => block.g_codes.push(530),
            "RET" => self.has_ended = true,
            "TRANS" => {
                control.shift = [0.0; 3];
                block.g_codes.push(520);
            }
            "DEF" => {
                scanner.name();
                while let Some(variable) = Some(scanner.name()).filter(|name| !name.is_empty()) {
                    let value = if scanner.eat(b'=') {
                        scanner.expression(&self.variables)?
                    } else {
                        0.0
                    };
                    self.variables.set(variable.to_owned(), value)?;
                    scanner.eat(b',');
                }
            }
            "MCALL" => {
                self.modal_hole = match scanner.name() {
                    "" => None,
                    cycle => Some(self.hole(cycle, brackets(scanner), control)?),
                }
            }
            "CYCLE800" if !swivels(brackets(scanner)) => {}
            _ if HARMLESS.split_whitespace().any(|known| known == name) => _ = brackets(scanner),
            _ => control.drill(self.hole(name, brackets(scanner), control)?)?,
        }
        Ok(())
    }

    /// The arguments start with the return plane, the surface, the clearance, the depth, and the depth from the surface.
    fn hole(&self, cycle: &str, arguments: &str, control: &Control) -> Fault<Hole> {
        if !["CYCLE81", "CYCLE82", "CYCLE83"].contains(&cycle) {
            return not_modelled(cycle);
        }
        let mut values = [None; 5];
        for (value, text) in values
            .iter_mut()
            .zip(arguments.split(','))
            .filter(|(_, text)| !text.trim().is_empty())
        {
            *value = Some(
                Scanner::new(text.as_bytes()).expression(&self.variables)? * control.modes.unit_mm,
            );
        }
        let [return_mm, surface_mm, clearance_mm, _, depth_mm] =
            values.map(|value| value.unwrap_or(0.0));
        let [start_mm, bottom_mm, return_mm] = [
            surface_mm + clearance_mm.abs(),
            values[3].unwrap_or(surface_mm - depth_mm.abs()),
            return_mm,
        ]
        .map(|mm| mm + control.offset_mm(2));
        Ok(Hole {
            start_mm,
            bottom_mm,
            return_mm,
            feeds_out: false,
        })
    }
}

/// G70 and G71 leave the unit of the feed as it is, and G700 and G710 set that too.
fn translate_codes(block: &mut Block, control: &mut Control) -> Fault {
    let has_axes = block.has_any(&AXES);
    for code in std::mem::take(&mut block.g_codes) {
        match code {
            700 | 710 => control.modes.unit_mm = if code == 700 { INCH_MM } else { 1.0 },
            7000 | 7100 => block.g_codes.push(if code == 7000 { 200 } else { 210 }),
            740 | 750 | 1530 => block.g_codes.push(530),
            580 | 590 | 730..=890 | 1100..=1290 if has_axes || code > 590 => {
                return not_modelled(format!("G{}", code / 10));
            }
            _ if HARMLESS_G.contains(&code) => {}
            _ => block.g_codes.push(code),
        }
    }
    Ok(())
}
