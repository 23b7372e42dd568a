//! The cutting data in makers' catalogues, and the simulator's life at them.

mod labels;
pub(crate) mod recommended;
mod tables;

use chipload_physics::{Cut, Direction, MaterialClass, OperatingPoint, Tool, ToolKind};
use itertools::Itertools;

use crate::data::{Cards, LeftOut, Result};
use crate::statistics::median;

/// Steel from this hardness on counts as hardened: 45 HRC.
const HARDENED_HV: f64 = 440.0;

/// What a catalogue says of one cut. It may leave anything out.
#[derive(Clone, Debug, Default)]
struct Entry {
    maker: String,
    /// Such as `solid-carbide`, `HSS` or `indexable-45`.
    tool: String,
    material: String,
    hardness: String,
    diameter_mm: Option<f64>,
    teeth: Option<f64>,
    ap_mm: Option<f64>,
    ae_mm: Option<f64>,
    vc_m_min: Option<f64>,
    fz_mm: Option<f64>,
    is_general: bool,
}

/// An entry as the simulator takes it, with ordinary values in its gaps.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) maker: String,
    pub(crate) cards: Cards,
    pub(crate) class: MaterialClass,
    pub(crate) point: OperatingPoint,
    pub(crate) has_speed: bool,
    pub(crate) has_feed: bool,
    /// Whether it is from a table for any tool on any machine, which names no coating.
    pub(crate) is_general: bool,
    /// Whether the maker states the diameter, both depths, the speed and the feed.
    pub(crate) is_complete: bool,
}

impl Entry {
    fn row(self) -> Option<Row> {
        let grade = match self.tool.as_str() {
            "HSS" | "HSS-Co" => self.tool.as_str(),
            "solid-carbide-uncoated" => "carbide",
            _ => "coated-carbide",
        };
        let cards = Cards::new(labels::card(&self.material)?, grade);
        let (material, mut point) = (cards.material(), self.point());
        let class = material.class()?;
        point.cut.hardness_hv = labels::hardness_hv(&self.hardness, &self.material, &material);
        point.cut.coolant = if grade.starts_with("HSS") {
            chipload_physics::Coolant::Flood
        } else {
            class.usual_coolant()
        };
        let is_complete = [
            self.diameter_mm,
            self.ap_mm,
            self.ae_mm,
            self.vc_m_min,
            self.fz_mm,
        ]
        .iter()
        .all(Option::is_some);
        point.check().ok()?;
        Some(Row {
            maker: self.maker,
            cards,
            class,
            point,
            has_speed: self.vc_m_min.is_some(),
            has_feed: self.fz_mm.is_some(),
            is_general: self.is_general,
            is_complete,
        })
    }

    /// The gaps take a shoulder cut for an end mill, and a face cut for a cutter with inserts.
    fn point(&self) -> OperatingPoint {
        let is_face_mill = self.tool.starts_with("indexable")
            || (self.diameter_mm.is_none() && self.ap_mm.is_some());
        let diameter_mm = self
            .diameter_mm
            .unwrap_or(if is_face_mill { 63.0 } else { 10.0 });
        let mut tool = Tool::new(diameter_mm, self.teeth.unwrap_or(4.0) as u32);
        tool.vb_max_mm = Tool::usual_vb_max_mm(diameter_mm);
        let (fz_mm, ap_mm, ae_mm) = if is_face_mill {
            (0.14, 3.0, 0.6 * diameter_mm)
        } else {
            (0.005 * diameter_mm, diameter_mm, 0.3 * diameter_mm)
        };
        let mut cut = Cut::new(
            self.vc_m_min.unwrap_or(100.0),
            self.fz_mm.unwrap_or(fz_mm),
            self.ap_mm.unwrap_or(ap_mm),
            self.ae_mm.unwrap_or(ae_mm).min(diameter_mm),
        );
        if is_face_mill {
            (tool.kind, tool.corner_radius_mm, tool.helix_deg) =
                (Some(ToolKind::Insert), 0.8, 10.0);
            if self.tool != "indexable-90" {
                (tool.lead_angle_deg, cut.direction) = (45.0, Direction::Down);
            }
        } else if self.tool.ends_with("ball") {
            tool.corner_radius_mm = 0.5 * diameter_mm;
        }
        OperatingPoint::new(tool, cut)
    }
}

impl Row {
    /// The heading under which it is scored.
    pub(crate) fn family(&self) -> &'static str {
        match self.class {
            class if class.is_soft() => class.name(),
            _ if self.cards.grade.starts_with("HSS") => "HSS",
            _ if self.point.tool.kind == Some(ToolKind::Insert) => "inserts",
            MaterialClass::Steel if self.point.cut.hardness_hv >= Some(HARDENED_HV) => {
                "hardened steel"
            }
            class => class.name(),
        }
    }
}

/// Every row whose material has a card; none if the tables are absent.
pub(crate) fn all() -> Result<Vec<Row>> {
    Ok(tables::all()?.into_iter().filter_map(Entry::row).collect())
}

pub(crate) fn score(rows: &[Row], constants: LeftOut) {
    println!("\nLife at makers' own cutting data, each maker left out (min)");
    println!(
        "{:16}{:>6}{:>8}{:>10}{:>12}  median of each maker",
        "", "rows", "makers", "median", "of makers"
    );
    let life_min = |row: &Row| {
        row.cards
            .simulator(&constants(&row.maker))
            .evaluate(&row.point)
            .map_or(0.0, |result| result.life_min)
    };
    let families = rows
        .iter()
        .filter(|row| row.has_speed)
        .into_group_map_by(|row| row.family());
    for (family, rows) in families.into_iter().sorted_by_key(|entry| entry.0) {
        let lives: Vec<_> = rows
            .iter()
            .map(|row| (row.maker.as_str(), life_min(row)))
            .collect();
        let makers: Vec<f64> = lives
            .iter()
            .copied()
            .into_group_map()
            .into_values()
            .map(median)
            .sorted_by(f64::total_cmp)
            .collect();
        let listed = makers.iter().map(|life| format!("{life:.0}")).join(" ");
        println!(
            "{family:16}{:6}{:8}{:10.0}{:12.0}  {listed}",
            lives.len(),
            makers.len(),
            median(lives.iter().map(|entry| entry.1)),
            median(makers.iter().copied())
        );
    }
}
