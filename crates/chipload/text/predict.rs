//! A saved model's answer as text.

use chipload_io::Dimension::{self, *};
use chipload_io::Parameter;
use chipload_study::Prediction;

use super::page::{Page, significant};

pub(crate) fn describe(page: &mut Page, answer: &Prediction) {
    let with_interval = |value: Option<f64>, interval: Option<[f64; 2]>, dimension| {
        let interval =
            interval.map(|ends| format!("  (90 %: about {})", page.range(ends, dimension)));
        Some(page.quantity(value?, dimension) + &interval.unwrap_or_default())
    };
    let plain = |value, dimension| with_interval(value, None, dimension);
    let life = format!("life, {} time", answer.time_basis.unwrap_or_default());
    let other_clock =
        |life_min: Option<f64>| plain(life_min.filter(|_| life_min != answer.life_min), Time);
    let response = answer
        .response
        .as_deref()
        .filter(|_| answer.life_min.is_none());
    let cut = [
        Parameter::Diameter,
        Parameter::CornerRadius,
        Parameter::LeadAngle,
        Parameter::Fz,
        Parameter::Ap,
        Parameter::Ae,
    ]
    .into_iter();
    let cut: Vec<_> = cut
        .filter_map(|key| {
            Some(format!(
                "{key} {}",
                page.quantity(answer.conditions.parameters.get(key)?, key.dimension())
            ))
        })
        .collect();
    let constants = answer.law.map(|law| law.constants()).unwrap_or_default();
    let constants: Vec<_> = constants
        .iter()
        .map(|(name, value)| format!("{name} {}", significant(*value, 6)))
        .collect();
    let listed = |parts: Vec<String>| Some(parts.join(", ")).filter(|text| !text.is_empty());
    let lines = [
        (
            response.unwrap_or_default(),
            plain(response.and(answer.value), Dimension::Number),
        ),
        (
            &life,
            with_interval(answer.life_min, answer.life_interval_min, Time),
        ),
        ("life, machine time", other_clock(answer.machine_life_min)),
        ("life, contact time", other_clock(answer.contact_life_min)),
        (
            "vc",
            with_interval(answer.vc_m_min, answer.vc_interval_m_min, CuttingSpeed),
        ),
        ("spindle speed", plain(answer.rpm, SpindleSpeed)),
        ("he", plain(answer.he_mm, Length)),
        ("cut", listed(cut)),
        ("wear criterion", plain(answer.vb_max_mm, Length)),
        ("grade", answer.conditions.grade.clone()),
        ("constants", listed(constants)),
        (
            "fitted range",
            Some(
                if answer.extrapolation {
                    "outside: this is extrapolation"
                } else {
                    "inside"
                }
                .to_owned(),
            ),
        ),
    ];
    let lines: Vec<_> = lines
        .into_iter()
        .filter_map(|(name, text)| Some((name, text?)))
        .collect();
    page.list(lines);
}
