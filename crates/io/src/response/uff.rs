//! Dataset 58 of the Universal File Format, as text.

use super::{Response, ResponseUnit};

/// The function type of a frequency response.
const RESPONSE: i64 = 4;
/// The lines of a dataset before its values, with that of its number.
const HEADER_LINES: usize = 12;

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes.trim_ascii_start().starts_with(b"-1")
        && bytes.windows(7).any(|window| window == b"    58b")
}

/// The whole number in these columns of a line.
fn whole(line: &str, from: usize, width: usize) -> Option<i64> {
    line.chars()
        .skip(from)
        .take(width)
        .collect::<String>()
        .trim()
        .parse()
        .ok()
}

/// Fortran may write D for E, and leaves no gap before a minus that fills its field.
fn numbers(lines: &[&str]) -> Result<Vec<f64>, String> {
    let spaced = lines
        .join(" ")
        .to_lowercase()
        .replace('d', "e")
        .replace('-', " -")
        .replace("e -", "e-");
    spaced
        .split_whitespace()
        .map(|word| {
            word.parse()
                .map_err(|_| format!("`{}` stands among its numbers", crate::units::excerpt(word)))
        })
        .collect()
}

/// The file's datasets, each from the line of its number.
fn datasets(text: &str) -> Vec<Vec<&str>> {
    let lines: Vec<&str> = text.lines().collect();
    lines
        .split(|line| line.trim() == "-1")
        .skip(1)
        .step_by(2)
        .filter(|lines| !lines.is_empty())
        .map(<[_]>::to_vec)
        .collect()
}

/// The one response whose force acts where, and in the direction in which, the motion is measured.
fn at_the_tip<'a>(functions: &[&'a Vec<&'a str>], axis: usize) -> Result<&'a [&'a str], String> {
    let mut responses: Vec<_> = functions
        .iter()
        .filter(|lines| whole(lines[6], 0, 5) == Some(RESPONSE))
        .collect();
    if responses.is_empty() {
        let kind = match functions.first().map(|lines| whole(lines[6], 0, 5)) {
            None => "no dataset 58",
            Some(Some(1)) => "a time signal",
            Some(Some(2 | 3 | 9 | 10)) => "a power spectrum (PSD)",
            Some(Some(6 | 26)) => "a coherence",
            Some(_) => "another kind of function",
        };
        return Err(format!("it holds {kind}, and no frequency response (FRF)"));
    }
    let place = |lines: &[&str], from| {
        (
            whole(lines[6], from, 10),
            whole(lines[6], from + 10, 4).map(i64::abs),
        )
    };
    if responses.len() > 1 {
        responses.retain(|lines| place(lines, 41) == place(lines, 66));
    }
    if responses.len() > 1 {
        responses.retain(|lines| place(lines, 41).1 == Some(axis as i64 + 1));
    }
    match responses[..] {
        [only] => Ok(only),
        _ => Err(format!(
            "it holds several responses, and not just one of them has its force and its motion at one point in {}",
            ["x", "y"][axis]
        )),
    }
}

/// The unit from the labels of the numerator and the denominator, or else from the data type and dataset 164.
/// The error holds labels that are not understood.
fn unit(lines: &[&str], datasets: &[Vec<&str>]) -> Result<Option<ResponseUnit>, String> {
    let [motion, force] = [lines[9], lines[10]].map(|line| {
        let label = line.chars().skip(47).collect::<String>().trim().to_owned();
        Some(label).filter(|label| !label.is_empty() && !label.eq_ignore_ascii_case("none"))
    });
    let by_type = || {
        let derivative = [8, 11, 12]
            .iter()
            .position(|&kind| whole(lines[9], 0, 10) == Some(kind))? as u8;
        let units = datasets
            .iter()
            .find(|lines| lines[0].trim() == "164")
            .and_then(|lines| numbers(lines.get(2..3)?).ok());
        // A value in the file, divided by its factor, is in SI units.
        Some(ResponseUnit {
            derivative,
            scale: units
                .and_then(|factors| Some(factors.get(1)? / factors.first()?))
                .filter(|scale| scale.is_normal())
                .unwrap_or(1.0),
        })
    };
    let Some(motion) = motion else {
        return Ok(by_type());
    };
    let both = format!("{motion}/{}", force.as_deref().unwrap_or("N"));
    let named = ResponseUnit::named(&motion).or_else(|| ResponseUnit::named(&both));
    named.map(Some).ok_or_else(|| crate::units::excerpt(&both))
}

pub(super) fn read(text: &str, axis: usize) -> Result<Response, String> {
    let datasets = datasets(text);
    let functions: Vec<_> = datasets
        .iter()
        .filter(|lines| lines[0].trim() == "58" && lines.len() >= HEADER_LINES)
        .collect();
    let lines = at_the_tip(&functions, axis)?;
    let [ordinate, count, spacing, first_hz, step_hz, ..] = numbers(&lines[7..8])?[..] else {
        return Err("the line that describes its values is cut short".to_owned());
    };
    if ![5.0, 6.0].contains(&ordinate) {
        return Err("its values are not complex, so it has no phase".to_owned());
    }
    let (values, width) = (
        numbers(&lines[HEADER_LINES..])?,
        if spacing == 1.0 { 2 } else { 3 },
    );
    if values.len() / width < count as usize {
        return Err(format!(
            "it is cut short, after {} of its {count} values",
            values.len() / width
        ));
    }
    // A hammer that strikes against the sensor's direction turns the sign.
    let sign = if (whole(lines[6], 51, 4) < Some(0)) == (whole(lines[6], 76, 4) < Some(0)) {
        1.0
    } else {
        -1.0
    };
    let point = |(index, row): (usize, &[f64])| {
        [
            if width == 2 {
                first_hz + index as f64 * step_hz
            } else {
                row[0]
            },
            sign * row[width - 2],
            sign * row[width - 1],
        ]
    };
    let unit = unit(lines, &datasets);
    Ok(Response {
        points: values
            .chunks_exact(width)
            .take(count as usize)
            .enumerate()
            .map(point)
            .collect(),
        unknown_unit: unit.clone().err(),
        unit: unit.ok().flatten(),
    })
}
