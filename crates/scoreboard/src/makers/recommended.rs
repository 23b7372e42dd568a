//! `recommend` beside each maker's own speed and feed, at the maker's depths.

use chipload_io::{Job, Parameter, ToolKind};
use chipload_study::Recommendation;
use itertools::Itertools;
use rayon::prelude::*;

use super::Row;
use crate::data::LeftOut;
use crate::statistics::{median, miss, share_pct};

/// What a user would state: the material, the tool and the depths.
fn job(row: &Row) -> Job {
    use Parameter::*;
    let (mut job, tool, cut) = (Job::default(), row.point.tool, row.point.cut);
    (job.material, job.grades) = (
        Some(row.cards.material.clone()),
        vec![row.cards.grade.clone()],
    );
    job.tool.kind = tool.kind.and_then(ToolKind::of_simulated);
    job.parameters.extend([
        (Diameter, tool.diameter_mm),
        (Teeth, tool.teeth.into()),
        (CornerRadius, tool.corner_radius_mm),
        (LeadAngle, tool.lead_angle_deg),
        (Ap, cut.ap_mm),
        (Ae, cut.ae_mm),
    ]);
    job.parameters
        .extend(cut.hardness_hv.map(|hv| (Hardness, hv)));
    job
}

/// Ours over the maker's, for the speed and the feed; `None` if there is no answer.
fn ratios(row: &Row, constants: LeftOut) -> Option<[f64; 2]> {
    let recommendation =
        Recommendation::on_simulator(&job(row), row.cards.simulator(&constants(&row.maker)))
            .ok()?;
    let cut = recommendation.best().ok()?.point.cut;
    Some([
        cut.vc_m_min / row.point.cut.vc_m_min,
        cut.fz_mm / row.point.cut.fz_mm,
    ])
}

/// The baseline: the card's catalogue speed, and a feed of 0.005 D.
fn plain_ratios(row: &Row) -> Option<[f64; 2]> {
    Some([
        row.cards.material().catalogue().vc_m_min? / row.point.cut.vc_m_min,
        0.005 * row.point.tool.diameter_mm / row.point.cut.fz_mm,
    ])
}

fn print(label: &str, ratios: &[Option<[f64; 2]>]) {
    let of = |index: usize| ratios.iter().flatten().map(move |pair| pair[index]);
    let within = share_pct(
        ratios
            .iter()
            .map(|pair| pair.is_some_and(|pair| pair.iter().all(|&ratio| miss(ratio) <= 2.0))),
    );
    println!(
        "{label:16}{:6}{:10}{within:10.0}{:12.2}{:11.2}{:14.2}",
        ratios.len(),
        ratios.iter().filter(|pair| pair.is_none()).count(),
        median(of(0).map(miss)),
        median(of(1).map(miss)),
        of(1).fold(0.0, f64::max)
    );
}

pub(crate) fn score(rows: &[Row], constants: LeftOut) {
    println!("\n`recommend` against makers' complete rows, each maker left out");
    println!(
        "{:16}{:>6}{:>10}{:>10}{:>12}{:>11}{:>14}",
        "", "rows", "no answer", "% in 2x", "speed miss", "feed miss", "highest feed"
    );
    let rows: Vec<&Row> = rows.iter().filter(|row| row.is_complete).collect();
    let ours: Vec<_> = rows.par_iter().map(|row| ratios(row, constants)).collect();
    let makers = rows
        .iter()
        .map(|row| &row.maker)
        .zip(ours.iter().copied())
        .into_group_map();
    for (maker, ratios) in makers.into_iter().sorted_by_key(|entry| entry.0) {
        print(maker, &ratios);
    }
    print("all", &ours);
    print(
        "plain baseline",
        &rows.iter().map(|row| plain_ratios(row)).collect::<Vec<_>>(),
    );
}
