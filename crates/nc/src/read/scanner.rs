//! Numbers, names and arithmetic in the code of one line.

use std::collections::HashMap;

use super::{Fault, not_modelled};

const DEEPEST_BRACKETS: usize = 32;
const MOST_VARIABLES: usize = 10_000;

/// By name, such as `#501` or `_DEPTH`.
#[derive(Default)]
pub(super) struct Variables(HashMap<String, f64>);

impl Variables {
    pub(super) fn set(&mut self, name: String, value: f64) -> Fault {
        self.0.insert(name, value);
        if self.0.len() > MOST_VARIABLES {
            Err(format!(
                "the program sets more than the limit of {MOST_VARIABLES} variables"
            ))
        } else {
            Ok(())
        }
    }

    fn get(&self, name: &str) -> Fault<f64> {
        self.0
            .get(name)
            .copied()
            .ok_or_else(|| format!("{name} has no value that the program sets"))
    }
}

/// Reads code that is in upper case, with blanks in place of its comments.
pub(super) struct Scanner<'a> {
    code: &'a [u8],
    pub(super) at: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(code: &'a [u8]) -> Self {
        Self {
            code,
            at: 0,
            depth: 0,
        }
    }

    /// The next byte that is no blank.
    pub(super) fn peek(&mut self) -> Option<u8> {
        self.take_while(|byte| byte <= b' ');
        self.code.get(self.at).copied()
    }

    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let before = self.at;
        let found = self.peek() == Some(byte);
        self.at = if found { self.at + 1 } else { before };
        found
    }

    pub(super) fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.code[start..]
            .iter()
            .take_while(|&&byte| belongs(byte))
            .count();
        std::str::from_utf8(&self.code[start..self.at]).unwrap_or_default()
    }

    /// The start of what is left, for a message.
    pub(super) fn rest(&self) -> String {
        let rest = &self.code[self.at..];
        String::from_utf8_lossy(&rest[..rest.len().min(24)])
            .trim()
            .replace(char::is_control, " ")
    }

    pub(super) fn name(&mut self) -> &'a str {
        self.peek();
        self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    /// A plain number with its sign, if one follows.
    pub(super) fn number(&mut self) -> Option<f64> {
        let before = self.at;
        let sign = if self.eat(b'-') {
            -1.0
        } else {
            self.eat(b'+');
            1.0
        };
        self.peek();
        let number = self
            .take_while(|byte| byte.is_ascii_digit() || byte == b'.')
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite());
        if number.is_none() {
            self.at = before;
        }
        number.map(|number| sign * number)
    }

    /// The name of the variable after a `#`.
    pub(super) fn numbered_variable(&mut self) -> Fault<String> {
        if self.eat(b'<') {
            let name = self.take_while(|byte| byte != b'>').replace(' ', "");
            self.eat(b'>');
            return Ok(format!("#<{name}>"));
        }
        self.number().map_or_else(
            || not_modelled("a variable whose number is computed"),
            |number| Ok(format!("#{number}")),
        )
    }

    pub(super) fn expression(&mut self, variables: &Variables) -> Fault<f64> {
        let mut sum = self.product(variables)?;
        while let Some(sign) = [(b'+', 1.0), (b'-', -1.0)]
            .into_iter()
            .find_map(|(byte, sign)| self.eat(byte).then_some(sign))
        {
            sum += sign * self.product(variables)?;
        }
        if sum.is_finite() {
            Ok(sum)
        } else {
            Err("the arithmetic gives no finite number".to_owned())
        }
    }

    fn product(&mut self, variables: &Variables) -> Fault<f64> {
        let mut product = self.value(variables)?;
        loop {
            if self.eat(b'*') {
                product *= self.value(variables)?;
            } else if self.eat(b'/') {
                product /= self.value(variables)?;
            } else {
                return Ok(product);
            }
        }
    }

    /// A number, a variable, a function, or an expression in brackets.
    pub(super) fn value(&mut self, variables: &Variables) -> Fault<f64> {
        self.depth += 1;
        if self.depth > DEEPEST_BRACKETS {
            return Err(format!(
                "brackets are nested deeper than the limit of {DEEPEST_BRACKETS}"
            ));
        }
        let value = if let Some(number) = self.number() {
            number
        } else if self.eat(b'-') {
            -self.value(variables)?
        } else if self.eat(b'+') {
            self.value(variables)?
        } else if self.eat(b'#') {
            variables.get(&self.numbered_variable()?)?
        } else if self.eat(b'[') || self.eat(b'(') {
            let inside = self.expression(variables)?;
            if !(self.eat(b']') || self.eat(b')')) {
                return Err(format!("a bracket is not closed before `{}`", self.rest()));
            }
            inside
        } else {
            match self.name() {
                "" => return Err(format!("a number is missing before `{}`", self.rest())),
                "SIN" => self.value(variables)?.to_radians().sin(),
                "COS" => self.value(variables)?.to_radians().cos(),
                "TAN" => self.value(variables)?.to_radians().tan(),
                "SQRT" => self.value(variables)?.sqrt(),
                "ABS" => self.value(variables)?.abs(),
                name => variables.get(name)?,
            }
        };
        self.depth -= 1;
        if value.is_finite() {
            Ok(value)
        } else {
            Err("the arithmetic gives no finite number".to_owned())
        }
    }
}

/// The code of a line in upper case, with blanks in place of its comments, and the text of those.
/// A `;` starts a comment. In ISO code, so does a round bracket.
pub(super) fn split_comments(line: &[u8], has_brackets: bool) -> (Vec<u8>, Vec<String>) {
    let (mut code, mut comments) = (line.to_ascii_uppercase(), Vec::new());
    if code.starts_with(b"\xEF\xBB\xBF") {
        code[..3].fill(b' ');
    }
    let (mut start, mut in_quotes) = (0, false);
    while start < code.len() {
        in_quotes ^= code[start] == b'"' && !has_brackets;
        let end = match code[start] {
            b';' if !in_quotes => line.len(),
            b'(' if has_brackets => closing_bracket(line, start),
            _ => {
                start += 1;
                continue;
            }
        };
        let text = String::from_utf8_lossy(&line[start + 1..end]);
        comments.push(
            text.trim()
                .chars()
                .filter(|letter| !letter.is_control())
                .take(200)
                .collect(),
        );
        let end = (end + 1).min(code.len());
        code[start..end].fill(b' ');
        start = end;
    }
    comments.retain(|comment: &String| !comment.is_empty());
    (code, comments)
}

/// Some posts put brackets within a comment. If they do not pair up, the first closing one ends it.
fn closing_bracket(line: &[u8], start: usize) -> usize {
    let mut depth = 0;
    let paired = line[start..].iter().position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    paired
        .or_else(|| line[start..].iter().position(|&byte| byte == b')'))
        .map_or(line.len(), |length| start + length)
}
