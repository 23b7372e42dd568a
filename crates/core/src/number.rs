//! Numbers as people write them: either decimal mark, grouped digits, fractions, clock times.

/// Why a text does not start with a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberError {
    NotANumber,
    NotFinite,
    /// Its one separator could mark the decimals or the thousands.
    AmbiguousSeparator,
}

const SPACES: [char; 4] = [' ', '\u{a0}', '\u{2009}', '\u{202f}'];
const APOSTROPHES: [char; 2] = ['\'', '’'];
const FRACTION_SIGNS: [(char, f64); 7] = [
    ('½', 0.5),
    ('¼', 0.25),
    ('¾', 0.75),
    ('⅛', 0.125),
    ('⅜', 0.375),
    ('⅝', 0.625),
    ('⅞', 0.875),
];

/// The finite number that starts `text`, and the unit that follows it. `mark` is the decimal
/// mark, if that is known.
pub fn split_number(text: &str, mark: Option<char>) -> Result<(f64, &str), NumberError> {
    let text = text.trim();
    if mark != Some(',')
        && let Ok(value) = text.parse::<f64>()
        && value.is_finite()
    {
        return Ok((value, ""));
    }
    let (sign, unsigned) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (value, rest) = match fraction(unsigned) {
        Some(found) => found,
        None => decimal(unsigned, mark)?,
    };
    let rest = rest.trim_start();
    if rest.starts_with(|c: char| c.is_ascii_digit() || ".,:-".contains(c))
        && !rest.starts_with("1/")
    {
        return Err(NumberError::NotANumber);
    }
    if value.is_finite() {
        Ok((sign * value, rest))
    } else {
        Err(NumberError::NotFinite)
    }
}

/// `h:mm:ss` in minutes. `1:30` is not read: it could be hours or minutes.
pub fn clock_minutes(text: &str) -> Option<f64> {
    let (hours, rest) = integer(text.trim())?;
    let (minutes, rest) = integer(rest.strip_prefix(':')?)?;
    let seconds: f64 = rest.strip_prefix(':')?.replace(',', ".").parse().ok()?;
    let valid = hours < 1e9 && minutes < 60.0 && (0.0..60.0).contains(&seconds);
    valid.then_some(60.0 * hours + minutes + seconds / 60.0)
}

fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn integer(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) = text.split_at(digit_count(text));
    Some((digits.parse().ok()?, rest))
}

/// `1/2`, `½`, `1 1/2`, `1-1/2` or `1½`.
fn fraction(text: &str) -> Option<(f64, &str)> {
    simple_fraction(text).or_else(|| {
        let (whole, rest) = integer(text)?;
        let (part, rest) = simple_fraction(rest.strip_prefix('-').unwrap_or(rest.trim_start()))?;
        Some((whole + part, rest))
    })
}

fn simple_fraction(text: &str) -> Option<(f64, &str)> {
    let sign = FRACTION_SIGNS
        .iter()
        .find_map(|&(sign, value)| Some((value, text.strip_prefix(sign)?)));
    sign.or_else(|| {
        let (numerator, rest) = integer(text)?;
        let (denominator, rest) = integer(rest.strip_prefix(['/', '⁄'])?)?;
        Some((numerator / denominator, rest))
    })
}

/// The unsigned decimal number that starts `text`.
fn decimal(text: &str, mark: Option<char>) -> Result<(f64, &str), NumberError> {
    let (mantissa, rest) = text.split_at(mantissa_len(text));
    let (exponent, rest) = rest.split_at(exponent_len(rest));

    let last_mark = mantissa
        .rfind(['.', ','])
        .map(|at| (at, char::from(mantissa.as_bytes()[at])));
    let (whole, decimals) = match last_mark {
        Some((at, sign)) if mantissa.matches(sign).count() == 1 => {
            let could_group = exponent.is_empty() && is_grouped(mantissa);
            match (could_group, sign, mark) {
                (true, ',', Some('.')) => (mantissa, ""),
                (true, ',', None) | (true, '.', Some(',')) => {
                    return Err(NumberError::AmbiguousSeparator);
                }
                _ => (&mantissa[..at], &mantissa[at + 1..]),
            }
        }
        _ => (mantissa, ""),
    };
    if digit_count(whole) < whole.len() && !is_grouped(whole) {
        return Err(NumberError::NotANumber);
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    let value = format!("{whole}.{decimals}{exponent}").parse();
    Ok((value.map_err(|_| NumberError::NotANumber)?, rest))
}

/// Digits and marks, with the spaces and apostrophes that stand before a group of three digits.
fn mantissa_len(text: &str) -> usize {
    let belongs = |&(at, c): &(usize, char)| {
        let groups = SPACES.contains(&c) || APOSTROPHES.contains(&c);
        c.is_ascii_digit()
            || ".,".contains(c)
            || groups && digit_count(&text[at + c.len_utf8()..]) == 3
    };
    text.char_indices()
        .find(|letter| !belongs(letter))
        .map_or(text.len(), |(at, _)| at)
}

fn exponent_len(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else {
        return 0;
    };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match digit_count(digits) {
        0 => 0,
        count => text.len() - digits.len() + count,
    }
}

/// Whether `text` is a whole number in groups of three with one kind of separator: `12,345,678`.
fn is_grouped(text: &str) -> bool {
    let (first, rest) = text.split_at(digit_count(text));
    let Some(separator) = rest.chars().next() else {
        return false;
    };
    let is_group = |group: &str| group.len() == 3 && digit_count(group) == 3;
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.split(separator).skip(1).all(is_group)
}

/// `value` to this many significant figures, which are at least one.
pub fn rounded(value: f64, figures: usize) -> f64 {
    format!("{value:.*e}", figures - 1).parse().unwrap_or(value)
}
