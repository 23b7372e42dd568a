//! Frequency responses from a tap test: three columns of text, CutPro's layout, and UFF 58.

mod columns;
mod uff;
mod unit;

use std::path::PathBuf;

pub use unit::ResponseUnit;

use crate::{Input, Result};

const MOST_BYTES: u64 = 64 << 20;
const FEWEST_POINTS: usize = 20;

/// A frequency response as its file has it.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Response {
    /// The frequency in Hz, the real part and the imaginary part, with the frequency rising.
    pub points: Vec<[f64; 3]>,
    /// The unit, if the file states it.
    pub unit: Option<ResponseUnit>,
    /// What the file gives as its unit, if that is not understood.
    pub unknown_unit: Option<String>,
}

/// Why a file is not a usable tap test.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{} is no usable tap test: {cause}", path.display())]
#[diagnostic(help("{advice}"))]
pub struct ResponseError {
    path: PathBuf,
    cause: String,
    advice: String,
}

impl Response {
    /// `axis` is 0 for x and 1 for y. It chooses among several responses in one file.
    pub fn of(input: &Input, axis: usize) -> Result<Self> {
        let text = if uff::is_binary(&input.bytes(MOST_BYTES)?) {
            Err("it is a binary UFF file (58b)".to_owned())
        } else {
            Ok(crate::plain_text(&input.text(MOST_BYTES)?))
        };
        let read = |text: String| {
            if text.split_whitespace().next() == Some("-1") {
                uff::read(&text, axis)
            } else {
                columns::read(&text)
            }
        };
        text.and_then(read).and_then(Self::checked).map_err(|cause| {
            Self::refuse(input, &cause, "export the frequency response at the tool's tip as UFF 58 text, or as three columns: Hz, real part, imaginary part")
        })
    }

    /// The error that `input` cannot be used.
    pub fn refuse(input: &Input, cause: &str, advice: &str) -> crate::Error {
        ResponseError {
            path: input.name().to_owned(),
            cause: cause.to_owned(),
            advice: advice.to_owned(),
        }
        .into()
    }

    fn checked(mut self) -> Result<Self, String> {
        // A response that was integrated has no value at 0 Hz.
        self.points.retain(|point| point[0] != 0.0);
        if self.points.len() < FEWEST_POINTS {
            return Err(format!(
                "it has {} frequencies, which is too few to show a mode",
                self.points.len()
            ));
        }
        if let Some(point) = self.points.iter().find(|point| {
            point
                .iter()
                .any(|value| !value.is_finite() || value.abs() > 1e30)
        }) {
            return Err(format!("it has no number at {} Hz", point[0]));
        }
        if self.points[0][0] > self.points[1][0] {
            self.points.reverse();
        }
        if self.points[0][0] < 0.0 || self.points.windows(2).any(|pair| pair[1][0] <= pair[0][0]) {
            return Err("its first column is not a rising frequency".to_owned());
        }
        Ok(self)
    }
}
