//! How cutting data, limits and costs are put to people.

use chipload_decide::{Assessment, Limit};
use chipload_io::Dimension::{self, *};
use chipload_study::{Basis, LifeSource, RoughnessSource};

use super::phrases;
use crate::text::page::Page;

/// The kind of quantity that a limit is. It follows from the limit's unit, so a new limit needs no entry here.
pub(crate) fn dimension(limit: Limit) -> Dimension {
    let kinds = [
        Time,
        Roughness,
        Power,
        Torque,
        SpindleSpeed,
        TableFeed,
        Stress,
        CuttingSpeed,
        Length,
        Force,
        Percent,
    ];
    kinds
        .into_iter()
        .find(|kind| kind.unit() == limit.unit())
        .unwrap_or(Number)
}

/// " for R10 in 12Kh18N10T", as far as those are known.
pub(crate) fn subject(basis: &Basis) -> String {
    let parts = [("for", &basis.grade), ("in", &basis.material)];
    parts
        .iter()
        .filter_map(|(word, name)| Some(format!(" {word} {}", name.as_ref()?)))
        .collect()
}

/// "tool life and chip thickness".
pub(crate) fn plain_names(limits: &[Limit]) -> String {
    let mut names: Vec<_> = limits.iter().map(|limit| limit.plain_name()).collect();
    names.dedup();
    match names.split_last() {
        None => "nothing".to_owned(),
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

/// "tool life (life_min)", and whether that is a default.
pub(crate) fn named(limit: Limit, basis: &Basis) -> String {
    if limit == Limit::Chatter {
        return "safe depth against chatter".to_owned();
    }
    format!(
        "{} ({}{})",
        limit.plain_name(),
        if basis.default_limits.contains(&limit) {
            "default "
        } else {
            ""
        },
        limit.key()
    )
}

/// The settings to type in, and what they give.
pub(crate) fn cutting_data(page: &mut Page, point: &Assessment, basis: &Basis) {
    let shown = |value: Option<f64>, dimension| value.map(|value| page.short(value, dimension));
    let feed = if basis.turning {
        ("feed f", FeedPerRevolution)
    } else {
        ("feed per tooth fz", FeedPerTooth)
    };
    let roughness = match basis.roughness {
        RoughnessSource::Kinematic => "kinematic lower bound",
        RoughnessSource::ReferenceAnchor(_) => "the reference study's law, an anchor",
        RoughnessSource::Fitted { .. } => "law fitted to the measurements",
        _ => "the job's law",
    };
    // The marks of the feed alone say little of a real surface.
    let tells_roughness = basis.roughness != RoughnessSource::Kinematic
        || page.verbose
        || point
            .checks
            .iter()
            .any(|check| check.limit == Limit::Roughness);
    let load = |value: Option<f64>, dimension| value.map(|value| page.rounded(value, dimension, 2));
    let items = [
        ("spindle speed", shown(point.rpm, SpindleSpeed)),
        ("table feed", shown(point.feed_mm_min, TableFeed)),
        ("axial depth ap", shown(Some(point.cut.ap_mm), Length)),
        (
            "radial depth ae",
            shown((!basis.turning).then_some(point.cut.ae_mm), Length),
        ),
        (
            "cutting speed vc",
            shown(Some(point.cut.vc_m_min), CuttingSpeed),
        ),
        (feed.0, shown(Some(point.cut.fz_mm), feed.1)),
        ("removal rate", shown(Some(point.mrr_cm3_min), RemovalRate)),
        (
            "tool life",
            Some(life(page, point.life_min, point.life_interval_min, basis)),
        ),
        (
            "roughness Ra",
            shown(
                Some(point.ra_um).filter(|&ra| ra > 0.0 && tells_roughness),
                Roughness,
            )
            .map(|ra| format!("{ra} ({roughness})")),
        ),
        ("power, worn tool", load(point.power_kw, Power)),
        (
            "power at the drive",
            load(
                point
                    .drive_power_kw
                    .filter(|&kw| Some(kw) != point.power_kw),
                Power,
            ),
        ),
        ("torque, worn tool", load(point.torque_nm, Torque)),
        ("deflection, worn tool", load(point.deflection_mm, Length)),
        ("bending stress", load(point.stress_mpa, Stress)),
        (
            "time per part",
            shown(point.part.map(|part| part.time_per_part_min), Time),
        ),
        (
            "cost per part",
            shown(point.part.map(|part| part.cost_per_part), Number),
        ),
    ];
    page.list(
        items
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?))),
    );
}

fn life(page: &Page, life_min: f64, interval_min: Option<[f64; 2]>, basis: &Basis) -> String {
    let source = match (basis.life_source, interval_min) {
        (LifeSource::Simulator, Some(interval_min)) => {
            return phrases::life(page, life_min, interval_min, basis.calibrated);
        }
        (LifeSource::Surrogate, _) => "from the surrogate",
        _ => "from the tool-life model",
    };
    let interval =
        interval_min.map(|ends| format!("90 % interval {}; ", phrases::life_interval(ends)));
    format!(
        "about {} ({}{source})",
        page.rounded(life_min, Time, 2),
        interval.unwrap_or_default()
    )
}
