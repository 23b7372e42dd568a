//! Reading each maker's table into entries.

use super::Entry;
use crate::data::{Record, Result, records};

/// The diameter for tables that give the feed as a share of it, or in bands.
const DIAMETER_MM: f64 = 10.0;

pub(super) fn all() -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = records("makers/makers.csv")?.iter().map(general).collect();
    // The speeds of group 35 look misprinted.
    entries.extend(
        records("makers/iscar_solid_carbide.csv")?
            .iter()
            .filter(|row| row.text("group") != "35")
            .map(iscar_solid),
    );
    entries.extend(
        records("makers/iscar_indexable_speed.csv")?
            .iter()
            .map(iscar_indexable),
    );
    entries.extend(records("makers/hss_speeds.csv")?.iter().map(handbook));
    entries.extend(
        records("makers/tungaloy_solid_carbide.csv")?
            .iter()
            .flat_map(tungaloy),
    );
    let feeds = records("makers/sandvik_plura_feed.csv")?;
    entries.extend(
        records("makers/sandvik_plura_speed.csv")?
            .iter()
            .flat_map(|speeds| sandvik(speeds, &feeds)),
    );
    Ok(entries)
}

fn entry(maker: &str, tool: &str, material: &str, row: &Record) -> Entry {
    let hardness = row
        .number("hb")
        .map(|brinell| format!("{brinell} HB"))
        .unwrap_or_default();
    Entry {
        maker: maker.to_owned(),
        tool: tool.to_owned(),
        material: material.to_owned(),
        hardness,
        vc_m_min: row.middle("vc_lo_m_min", "vc_hi_m_min"),
        ..Entry::default()
    }
}

fn general(row: &Record) -> Entry {
    Entry {
        is_general: ["no engagement", "second-hand; coating not stated"]
            .iter()
            .any(|words| row.text("doubt").contains(words)),
        hardness: row.text("hardness_text").to_owned(),
        diameter_mm: row.number("diameter_mm"),
        teeth: row.number("teeth"),
        ap_mm: row.number("ap_mm"),
        ae_mm: row.number("ae_mm"),
        fz_mm: row.middle("fz_lo_mm", "fz_hi_mm"),
        ..entry(
            row.text("maker"),
            row.text("tool_kind"),
            row.text("material_text"),
            row,
        )
    }
}

fn iscar_solid(row: &Record) -> Entry {
    Entry {
        fz_mm: row
            .middle("fz_over_d_lo", "fz_over_d_hi")
            .map(|share| share * DIAMETER_MM),
        ..entry("Iscar", "solid-carbide", row.text("material"), row)
    }
}

/// The middle one of its three grades.
fn iscar_indexable(row: &Record) -> Entry {
    Entry {
        vc_m_min: row.middle("vc_ic830_lo_m_min", "vc_ic830_hi_m_min"),
        ..entry("Iscar", "indexable-90", row.text("material"), row)
    }
}

fn handbook(row: &Record) -> Entry {
    Entry {
        vc_m_min: row.number("vc_m_min"),
        ..entry(
            "Mechanical Engineer's Data Handbook",
            "HSS",
            row.text("material"),
            row,
        )
    }
}

/// Its ap is an upper limit, so the depth is left open.
fn tungaloy(row: &Record) -> [Entry; 3] {
    let width = match row.text("engagement") {
        "ae 0.1-0.4D" => 0.2,
        "ae 0.05-0.1D" => 0.07,
        _ => 0.65,
    };
    [("6_8", 7.0), ("10_12", 11.0), ("16_20", 18.0)].map(|(band, diameter_mm)| Entry {
        diameter_mm: Some(diameter_mm),
        ae_mm: Some(width * diameter_mm),
        fz_mm: row.middle(&format!("fz_d{band}_lo_mm"), &format!("fz_d{band}_hi_mm")),
        ..entry("Tungaloy", "solid-carbide", row.text("material"), row)
    })
}

/// Its columns are bands of engagement. One cut stands for each of the first three.
fn sandvik(speeds: &Record, feeds: &[Record]) -> Vec<Entry> {
    let material = match speeds.text("cmc") {
        "01.1" | "01.2" => "low carbon steel",
        "01.4" => "carbon steel",
        "02.2" => "alloy steel",
        "03.22" => "tool steel",
        "05.11" => "martensitic",
        "05.21" => "austenitic",
        "05.51" => "duplex",
        "07.1" | "09.2" => "nodular iron",
        "08.1" => "grey iron",
        _ => "aluminium",
    };
    let mut entries = Vec::new();
    for sizes in feeds
        .iter()
        .filter(|row| ["3", "6", "12", "20"].contains(&row.text("d_mm")))
    {
        for (band, width) in [
            ("apae_gt_dc", 1.0),
            ("apae_lt_dc", 0.3),
            ("ae_le_005dc", 0.05),
        ] {
            let diameter_mm = sizes.number("d_mm");
            entries.push(Entry {
                diameter_mm,
                ae_mm: diameter_mm.map(|mm| width * mm),
                vc_m_min: speeds.number(&format!("vc_{band}_m_min")),
                fz_mm: sizes.number(&format!("fz_{band}_mm")),
                ..entry("Sandvik", "solid-carbide", material, speeds)
            });
        }
    }
    entries
}
