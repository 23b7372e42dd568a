//! From the form to the recommended cut, the job that holds it, and what the page shows of it.

use chipload_core::{Code, Diagnostic, Severity, add_new};
use chipload_decide::{Check, Limit};
use chipload_io::Dimension::{
    CuttingSpeed, FeedPerTooth, Length, Power, RemovalRate, SpindleSpeed, TableFeed, Time,
};
use chipload_io::Job;
use chipload_io::Parameter::{Ae, Ap, Fz, Vc};
use chipload_study::{DefaultValue, RecommendRequest, Recommendation};
use serde_json::{Value, json};
use toml_edit::{Array, DocumentMut};

use super::form::{Form, parsed, set};
use super::{Refusal, Result};
use crate::Style;
use crate::text::decision::{dimension, plain_names};
use crate::text::page::{Page, significant};

/// The job's search reaches down to these shares of the recommended speed and feed.
const LOWEST: [f64; 2] = [0.4, 0.25];

/// The recommendation, and the job with its cut written in.
fn recommended(form: &Form) -> Result<(Recommendation, DocumentMut)> {
    let mut document = form.document()?;
    for (section, key) in [
        ("cut", "vc"),
        ("cut", "fz"),
        ("search", "vc"),
        ("search", "fz"),
        ("search", "ap"),
        ("search", "ae"),
    ] {
        set(&mut document, section, key, None);
    }
    let (mut job, mut request) = (parsed(&document)?, RecommendRequest::default());
    if job.material.is_none()
        || ["diameter", "teeth"]
            .iter()
            .any(|name| form.field(name).is_empty())
    {
        return Err(Refusal(
            "Choose a material, and give the tool's diameter and teeth.".to_owned(),
        ));
    }
    request.strategy = form
        .field("strategy")
        .parse()
        .ok()
        .filter(|_| job.get(Ap).and(job.get(Ae)).is_none());
    for (depth, mm) in [Ap, Ae].map(|depth| (depth, job.get(depth))) {
        mm.inspect(|&mm| job.search.hold(depth, mm));
    }
    let recommendation = crate::recommend(&job, &request)?;
    let best = recommendation.best()?;
    // A value on a limit is rounded down, and so stays within it. A slot stays as wide as the tool.
    let text = |value: f64, unit: &str| {
        let step = 10_f64.powf(value.log10().floor() - 4.0);
        format!(
            "{} {unit}",
            significant((value / step + 1e-6).floor() * step, 5)
        )
    };
    let cut = best.point.cut;
    for (parameter, value) in [
        (Vc, cut.vc_m_min),
        (Fz, cut.fz_mm),
        (Ap, cut.ap_mm),
        (Ae, cut.ae_mm),
    ]
    .into_iter()
    .filter(|entry| job.get(entry.0).is_none())
    {
        let own = Some(form.field(parameter.key()))
            .filter(|own| !own.is_empty())
            .map(|own| form.with_unit(own, parameter.dimension()));
        set(
            &mut document,
            "cut",
            parameter.key(),
            Some(own.unwrap_or(text(value, parameter.dimension().unit()).into())),
        );
    }
    // `optimize` would take a heavier feed than the usual one, so the range ends there.
    let is_held_by_a_limit = best
        .binding
        .iter()
        .any(|limit| matches!(limit, Limit::Life | Limit::RpmMax));
    let speeds = [LOWEST[0], if is_held_by_a_limit { 2.0 } else { 1.0 }]
        .map(|share| text(share * cut.vc_m_min, "m/min"));
    set(
        &mut document,
        "search",
        "vc",
        Some(Array::from_iter(speeds).into()),
    );
    set(
        &mut document,
        "search",
        "fz",
        Some(Array::from_iter([LOWEST[1], 1.0].map(|share| text(share * cut.fz_mm, "mm"))).into()),
    );
    if let Some(life) = best
        .point
        .checks
        .iter()
        .find(|check| check.limit == Limit::Life && job.limits.life_min.is_none())
    {
        set(
            &mut document,
            "limits",
            "life_min",
            Some(life.allowed.into()),
        );
    }
    for default in &best.basis.defaults {
        match (default.key, &default.value) {
            ("grade", DefaultValue::Word(word)) => {
                set(&mut document, "", "grade", Some(word.into()))
            }
            ("coolant", DefaultValue::Word(word)) => {
                set(&mut document, "cut", "coolant", Some(word.into()))
            }
            _ => {}
        }
    }
    Ok((recommendation, document))
}

/// The job as the page would save it.
pub(super) fn job(form: &Form) -> Result<Job> {
    parsed(&recommended(form)?.1)
}

pub(super) fn diagnostics(diagnostics: &[Diagnostic], style: Style) -> Value {
    let mut shown: Vec<_> = diagnostics
        .iter()
        .filter(|said| said.severity() > Severity::Note)
        .collect();
    shown.sort_by_key(|said| std::cmp::Reverse(said.severity()));
    let message = |said: &Diagnostic| {
        match said.code() {
        Code::NotCalibrated => "the life is an estimate, and may be several times off: paste three real tests below".to_owned(),
        Code::ChatterNotChecked => "chatter was not checked, and the tool is long or the cut is deep: open a tap test below".to_owned(),
        _ => style.message(said),
    }
    };
    shown
        .into_iter()
        .map(|said| json!({ "severity": said.severity(), "message": message(said) }))
        .collect()
}

pub(super) fn of(form: &Form) -> Result<Value> {
    let (recommendation, document) = recommended(form)?;
    let (job, style) = (parsed(&document)?, form.style());
    let (best, report, page) = (
        recommendation.best()?,
        crate::cut(&job)?,
        Page::new(style.units),
    );
    let (cut, is_own) = (
        report.point.cut,
        ["vc", "fz"].iter().any(|name| !form.field(name).is_empty()),
    );
    let mut said = report.diagnostics.clone();
    add_new(
        &mut said,
        recommendation
            .diagnostics
            .iter()
            .filter(|own| {
                !is_own
                    && report
                        .diagnostics
                        .iter()
                        .all(|said| said.code() != own.code())
            })
            .cloned(),
    );
    let life = best
        .point
        .checks
        .iter()
        .filter(|check| check.limit == Limit::Life)
        .map(|check| Check::new(Limit::Life, report.life_min, check.allowed));
    let limit = |check: Check| {
        let [value, allowed] =
            [check.value, check.allowed].map(|value| page.short(value, dimension(check.limit)));
        json!({ "name": check.limit.plain_name(), "text": format!("{} {} {allowed}", value.split(' ').next().unwrap_or_default(), if check.limit.is_lower() { "for" } else { "of" }), "share": check.excess().exp() })
    };
    let figures = [
        (
            "Spindle speed",
            page.short(report.rpm, SpindleSpeed),
            page.short(cut.vc_m_min, CuttingSpeed),
        ),
        (
            "Table feed",
            page.short(report.feed_mm_min, TableFeed),
            page.short(cut.fz_mm, FeedPerTooth) + " per tooth",
        ),
        (
            "Depth ap",
            page.short(cut.ap_mm, Length),
            format!("width ae {}", page.short(cut.ae_mm, Length)),
        ),
        (
            "Removal",
            page.rounded(report.mrr_cm3_min, RemovalRate, 2),
            page.rounded(report.worn.loads.power_kw, Power, 2) + " with a worn tool",
        ),
        (
            "Tool life",
            format!("about {}", page.rounded(report.life_min, Time, 2)),
            format!(
                "90 % interval {}",
                crate::text::phrases::life_interval(report.life_interval_min)
            ),
        ),
    ];
    let limits = plain_names(&best.binding);
    // A recommendation stays below the default limit on the chip.
    let limits = if job.limits.chip_max_mm.is_none() {
        limits.replace(Limit::Chip.plain_name(), "the usual chip")
    } else {
        limits
    };
    let (whose, why) = if is_own {
        ("Your own point", String::new())
    } else {
        ("Recommended", format!(" It is limited by {limits}."))
    };
    let coolant = job
        .cut
        .coolant
        .map(|word| format!(", {word}"))
        .unwrap_or_default();
    let point = (cut.vc_m_min, cut.fz_mm);
    Ok(json!({
        "job": document.to_string(),
        "summary": format!("{whose} for {} in {}{coolant}.{why}", report.grade, report.material),
        "figures": figures,
        "life_min": [report.life_interval_min[0], report.life_min, report.life_interval_min[1]],
        "rpm": report.rpm,
        "feed_mm_min": report.feed_mm_min,
        "point": [CuttingSpeed.display(point.0, style.units).0, FeedPerTooth.display(point.1, style.units).0],
        "limits": life.chain(report.limits.iter().copied().filter(|check| !matches!(check.limit, Limit::RpmMin | Limit::SlotDepth) || check.excess() > -0.5)).map(limit).collect::<Value>(),
        "diagnostics": diagnostics(&said, style),
        "map": crate::pages::map::quick_svg(&recommendation.first.decision, &recommendation.first.outcome, crate::pages::Units(style.units)),
        "calibrated": report.calibrated,
        "has_dynamics": job.dynamics.is_some(),
    }))
}
