//! A response as three columns of text. CutPro puts the header's words after the first row's numbers.

use std::f64::consts::TAU;

use super::{Response, ResponseUnit};

/// The numbers at the start of a line, and whether words follow them.
fn numbers(line: &str) -> (Vec<f64>, bool) {
    let cells = |is_gap: fn(char) -> bool| {
        line.split(is_gap)
            .map(|cell| cell.trim_matches('"'))
            .filter(|cell| !cell.is_empty())
            .collect::<Vec<_>>()
    };
    // A comma is a decimal mark where the cells are set apart without it.
    let spaced = cells(|letter| letter.is_whitespace() || letter == ';');
    let has_gaps = spaced.len() >= 3 && !spaced[0].ends_with(',') && spaced[1] != ",";
    let cells = if has_gaps {
        spaced
    } else {
        cells(|letter| letter.is_whitespace() || letter == ',' || letter == ';')
    };
    let numbers: Vec<f64> = cells
        .iter()
        .map_while(|cell| cell.replace(',', ".").parse().ok())
        .collect();
    let has_words = numbers.len() < cells.len();
    (numbers, has_words)
}

pub(super) fn read(text: &str) -> Result<Response, String> {
    let (mut points, mut header) = (Vec::new(), String::new());
    for (line, number) in text.lines().zip(1..) {
        let (numbers, has_words) = numbers(line);
        match numbers[..] {
            [] if !has_words || line.starts_with(['#', '%']) && !points.is_empty() => {}
            // A fourth column is the coherence.
            [hz, real, imaginary] | [hz, real, imaginary, _] => points.push([hz, real, imaginary]),
            _ if points.is_empty() && (has_words || numbers.len() == 1) => {}
            _ => {
                return Err(format!(
                    "line {number} has {} numbers where a frequency, a real part and an imaginary part belong",
                    numbers.len()
                ));
            }
        }
        if has_words && points.len() <= 1 && header.len() < 4096 {
            header += &(line.to_lowercase() + " ");
        }
    }
    let says = |words: &[&str]| {
        header
            .split(|letter: char| !letter.is_alphanumeric() && letter != '/')
            .any(|word| words.contains(&word))
    };
    if says(&["psd", "db"])
        || says(&["time"]) && !says(&["hz", "freq", "frequency", "f", "khz", "rad/s"])
    {
        return Err("its header names a time signal, a power spectrum or decibels".to_owned());
    }
    let unit_hz = if says(&["khz"]) {
        1e3
    } else if says(&["rad/s"]) {
        1.0 / TAU
    } else {
        1.0
    };
    let is_polar = says(&["phase"]) && !says(&["imag", "imaginary", "im"]);
    let unit_rad = if points.iter().all(|point| point[2].abs() <= TAU) && !says(&["deg", "degrees"])
    {
        1.0
    } else {
        TAU / 360.0
    };
    for [hz, first, second] in &mut points {
        *hz *= unit_hz;
        if is_polar {
            (*first, *second) = (
                *first * (*second * unit_rad).cos(),
                *first * (*second * unit_rad).sin(),
            );
        }
    }
    Ok(Response {
        points,
        unit: ResponseUnit::within(&header),
        unknown_unit: None,
    })
}
