//! From the file of a tap test to modes, with checks of its kind, its sign and its unit.

use std::f64::consts::TAU;

use chipload_chatter::{Complex64, Mode, fit_modes, highest_peak, misfit, receptance_m_n};
use chipload_core::{Code, Diagnostic};
use chipload_io::{Input, Response, ResponseUnit};
use serde::Serialize;

use crate::Result;

/// A tool is refused as too soft if it yields more than this many times a clamped bar, and this much.
const SOFTEST: (f64, f64) = (30.0, 1e-5);
/// No tool yields less than this at its resonance, in m/N.
const STIFFEST_PEAK_M_N: f64 = 2e-9;
const POOR_MISFIT: f64 = 0.3;
const SHOWN_POINTS: usize = 500;

type Point = (f64, Complex64);

/// A tap test beside the modes that were fitted to it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TapTest {
    /// What its file is called.
    pub file: String,
    /// The root-mean-square difference of the two around the modes, as a share of the measured response.
    pub misfit_pct: f64,
    /// The frequency in Hz; the measured real and imaginary parts in m/N; and the fitted ones.
    #[serde(skip)]
    pub curve: Vec<[f64; 5]>,
}

/// H = value/(iω)ⁿ
fn as_receptance(response: &Response, unit: ResponseUnit) -> Vec<Point> {
    let point = |&[hz, real, imaginary]: &[f64; 3]| {
        (
            hz,
            unit.scale * Complex64::new(real, imaginary)
                / Complex64::new(0.0, TAU * hz).powu(unit.derivative.into()),
        )
    };
    response.points.iter().map(point).collect()
}

/// The value at the highest peak, and its fall across that peak. In a receptance the first points down, and the second is real and positive.
fn at_peak(points: &[Point]) -> Option<(Complex64, Complex64)> {
    let peak = highest_peak(points)?;
    let (top, [below, above]) = (points[peak.top].1, peak.flanks.map(|index| points[index].1));
    Some((top, below - above))
}

/// The receptance, or the cause and the advice.
fn receptance(
    response: &Response,
    unit: Option<ResponseUnit>,
    flip: bool,
) -> Result<Vec<Point>, (String, &'static str)> {
    let no_peak = || {
        (
            "it shows no resonance above its noise".to_owned(),
            "check that it is a frequency response, in Hz",
        )
    };
    let mut points = as_receptance(
        response,
        unit.unwrap_or(ResponseUnit {
            derivative: 0,
            scale: 1.0,
        }),
    );
    let (top, fall) = at_peak(&points).ok_or_else(no_peak)?;
    let name_the_unit = "name its unit, as in x = { file = \"tap.txt\", unit = \"m/s²/N\" }";
    if points.iter().all(|point| point.1.im == 0.0)
        || response.points.iter().all(|point| point[1] >= 0.0)
            && top.im.abs() > 1.0
            && unit.is_none()
    {
        return Err((
            "its columns look like a size and a phase, not a real and an imaginary part".to_owned(),
            "put `frequency magnitude phase` in its first line",
        ));
    }
    if fall.im.abs() > 1.5 * fall.re.abs() {
        return Err(("at its peak the motion is in step with the force, as in a velocity (mobility), or its two parts are swapped".to_owned(), name_the_unit));
    }
    let is_negated = fall.re < 0.0;
    let phase_rises = (top.im > 0.0) != is_negated;
    if is_negated && unit.is_none() && top.norm() > 1e-3 {
        return Err((
            "it looks like an acceleration (accelerance), and does not state its unit".to_owned(),
            name_the_unit,
        ));
    }
    if (phase_rises || is_negated) && !flip {
        let cause = if is_negated {
            "it has the wrong sign, as when the sensor faces the hammer"
        } else {
            "its imaginary part has the wrong sign: that of a receptance is negative at a resonance"
        };
        return Err((
            cause.to_owned(),
            "to have the sign mended, write x = { file = \"tap.txt\", flip = true }",
        ));
    }
    for (_, value) in &mut points {
        *value =
            if phase_rises { value.conj() } else { *value } * if is_negated { -1.0 } else { 1.0 };
    }
    Ok(points)
}

/// An octave or more with a positive imaginary part, just below the first mode. Far below it, every tap test is noise.
fn band_of_wrong_sign(points: &[Point], first_mode_hz: f64) -> Option<[f64; 2]> {
    let bands = points
        .split(|point| point.1.im <= 0.0)
        .filter_map(|band| Some([band.first()?.0, band.last()?.0]));
    bands.into_iter().find(|&[low_hz, high_hz]| {
        high_hz > 2.0 * low_hz && (0.5 * first_mode_hz..first_mode_hz).contains(&high_hz)
    })
}

impl TapTest {
    /// `bar_m_n` is how far the tool would yield as a clamped bar.
    pub(super) fn read(
        input: &Input,
        axis: usize,
        unit: Option<ResponseUnit>,
        flip: bool,
        bar_m_n: f64,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(Self, Vec<Mode>)> {
        let (response, file) = (
            Response::of(input, axis)?,
            input.name().display().to_string(),
        );
        if let Some(label) = response.unknown_unit.as_ref().filter(|_| unit.is_none()) {
            let cause = format!("its unit `{label}` is not known");
            return Err(Response::refuse(
                input,
                &cause,
                "name its unit, as in x = { file = \"tap.uff\", unit = \"g/N\" }",
            )
            .into());
        }
        let points = receptance(&response, unit.or(response.unit), flip)
            .map_err(|(cause, advice)| Response::refuse(input, &cause, advice))?;
        let modes = fit_modes(&points);
        let (Some(first), Some(last)) = (modes.first(), modes.last()) else {
            return Err(Response::refuse(
                input,
                "no mode fits it",
                "tap and measure at the tool's tip, in one direction",
            )
            .into());
        };
        if let Some([low_hz, high_hz]) =
            band_of_wrong_sign(&points, first.frequency_hz).filter(|_| !flip)
        {
            let cause = format!(
                "its imaginary part has the wrong sign from {low_hz:.0} to {high_hz:.0} Hz: that of a tool's tip is never positive"
            );
            return Err(Response::refuse(
                input,
                &cause,
                "to have the modes fitted even so, write x = { file = \"tap.txt\", flip = true }",
            )
            .into());
        }
        let static_m_n = receptance_m_n(&modes, 0.0).re;
        let is_soft = static_m_n > SOFTEST.1.max(SOFTEST.0 * bar_m_n);
        if is_soft || modes.iter().all(|mode| mode.peak_m_n() < STIFFEST_PEAK_M_N) {
            let cause = format!(
                "it gives a stiffness of {:.1e} N/m, and a bar like this tool has {:.0e} N/m, so its unit is probably wrong",
                1.0 / static_m_n,
                1.0 / bar_m_n
            );
            // Too soft a tool gives too low a limit, which breaks nothing.
            if !is_soft || unit.is_none() && response.unit.is_none_or(|unit| unit.derivative == 0) {
                return Err(Response::refuse(
                    input,
                    &cause,
                    "name its unit, as in x = { file = \"tap.txt\", unit = \"µm/N\" }",
                )
                .into());
            }
            diagnostics.push(Code::DynamicsInDoubt.says(format!("{file}: {cause}")));
        }
        let misfit = misfit(&points, &modes);
        if misfit > POOR_MISFIT {
            diagnostics.push(Code::DynamicsInDoubt.says(format!(
                "the modes miss {file} by {:.0} %: look at the fit in the report",
                100.0 * misfit
            )));
        }
        let near: Vec<_> = points
            .iter()
            .filter(|point| (0.4 * first.frequency_hz..1.4 * last.frequency_hz).contains(&point.0))
            .collect();
        let shown = |near: &[&Point]| {
            let &(hz, measured) = *near
                .iter()
                .max_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))?;
            let fitted = receptance_m_n(&modes, hz);
            Some([hz, measured.re, measured.im, fitted.re, fitted.im])
        };
        let curve = near
            .chunks(near.len().div_ceil(SHOWN_POINTS).max(1))
            .filter_map(shown)
            .collect();
        Ok((
            Self {
                file,
                misfit_pct: 100.0 * misfit,
                curve,
            },
            modes,
        ))
    }
}
