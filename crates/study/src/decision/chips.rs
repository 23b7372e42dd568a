//! The limits on a tool's chips: their thickness, the depth of a slot, and room in the flutes.

use chipload_decide::{Check, ChipLimits, CuttingData, Limit};
use chipload_io::Job;
use chipload_physics::{Grade, Material, MaterialClass, OperatingPoint, Simulator};

use super::beam::Beam;

/// The default limit on the chip over the usual chip. Few makers go beyond it.
pub(crate) const BEYOND_USUAL: f64 = 1.5;
/// A slot may be this many times deeper than usual, if its feed is as many times lower. Estimated.
const DEEPEST_SLOT: f64 = 2.5;
/// The cross-section of a flute over D²/z^1.5. Estimated.
const FLUTE_SHAPE: f64 = 0.56;
/// The share of a flute that a chip may fill before it is curled. Makers' slots reach about this.
const FLUTE_FILL_PCT: f64 = 20.0;
/// The hardness from which a slot in steel is shallower, and that at which it is half as deep: 45 HRC.
const SHALLOWER_HV: [f64; 2] = [320.0, 446.0];

/// One limit of a job.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Setting {
    /// The default, times this.
    Default(f64),
    Stated(f64),
    Off,
}

impl Setting {
    fn of(stated: Option<f64>) -> Self {
        stated.map_or(Self::Default(1.0), |value| {
            if value.is_finite() {
                Self::Stated(value)
            } else {
                Self::Off
            }
        })
    }
}

/// The limits on the chips of one tool in one material.
#[derive(Clone, Debug)]
pub(super) struct Chips {
    /// Gives the usual feed, so it follows the general law.
    gauge: Simulator,
    point: OperatingPoint,
    beam: Beam,
    settings: [(Limit, Setting); 3],
    /// Whether the depth is given, so that only a lighter feed can make up for a deep slot.
    pub(super) depth_is_given: bool,
}

/// A simulator that knows a usual feed for the same metal. Without a card of a known class, it is plain steel.
fn gauge(simulator: Option<&Simulator>) -> Simulator {
    if let Some(simulator) = simulator.filter(|simulator| !simulator.follows_reference_law()) {
        return simulator.clone();
    }
    let material = simulator.map(Simulator::material);
    let of_class = material
        .filter(|card| card.class().is_some())
        .cloned()
        .or_else(|| Material::built_in(material?.name()));
    let cards = of_class
        .or_else(|| Material::built_in("C45"))
        .zip(Grade::built_in("carbide"));
    let (material, grade) = cards.expect("the cards are built in");
    Simulator::new(material, grade)
}

impl Chips {
    /// `point` is the job's tool in any of its cuts.
    pub(super) fn new(
        job: &Job,
        simulator: Option<&Simulator>,
        point: OperatingPoint,
        beam: Beam,
    ) -> Self {
        let limits = &job.limits;
        let settings = [
            (Limit::Chip, limits.chip_max_mm),
            (Limit::SlotDepth, limits.slot_depth_max_mm),
            (Limit::ChipRoom, limits.chip_room_max_pct),
        ];
        Self {
            gauge: gauge(simulator),
            point,
            beam,
            settings: settings.map(|(limit, stated)| (limit, Setting::of(stated))),
            depth_is_given: true,
        }
    }

    pub(super) fn material(&self) -> &Material {
        self.gauge.material()
    }

    /// 0 for a solid tool, and 1 for one with inserts.
    pub(super) fn inserts(&self) -> f64 {
        self.beam.inserts
    }

    pub(super) fn defaults(&self) -> impl Iterator<Item = Limit> {
        self.settings
            .into_iter()
            .filter(|(_, setting)| matches!(setting, Setting::Default(_)))
            .map(|(limit, _)| limit)
    }

    /// Multiplies `limit` by `factor`, if it is a default.
    pub(super) fn scale_default(&mut self, limit: Limit, factor: f64) {
        if let Some((_, Setting::Default(scale))) =
            self.settings.iter_mut().find(|entry| entry.0 == limit)
        {
            *scale *= factor;
        }
    }

    fn point(&self, at: &CuttingData) -> OperatingPoint {
        let mut point = self.point;
        let cut = &mut point.cut;
        (cut.vc_m_min, cut.fz_mm, cut.ap_mm, cut.ae_mm) =
            (at.vc_m_min, at.fz_mm, at.ap_mm, at.ae_mm);
        point
    }

    /// What makers give for this tool, stick-out and depths.
    pub(super) fn usual_feed_mm(&self, at: &CuttingData) -> f64 {
        self.short_tool_feed_mm(at) * self.beam.feed_share()
    }

    /// The same at the usual stick-out.
    pub(super) fn short_tool_feed_mm(&self, at: &CuttingData) -> f64 {
        self.gauge
            .usual_feed_mm(&self.point(at))
            .unwrap_or(at.fz_mm)
    }

    /// The share of the usual depth that the hardness leaves: 1 in soft metal, and a half at 45 HRC.
    pub(super) fn depth_share(&self) -> f64 {
        let [soft_hv, hard_hv] = SHALLOWER_HV;
        let hardness = (self.material().hardness_hv_at(&self.point) / soft_hv).max(1.0);
        0.5_f64.powf(hardness.ln() / (hard_hv / soft_hv).ln())
    }

    /// About 1 D; half of that in titanium, nickel and hard steel; and less with more than four flutes.
    pub(super) fn usual_slot_depth_mm(&self) -> f64 {
        let by_hardness = self.depth_share();
        let share = match self.material().class() {
            Some(MaterialClass::Titanium | MaterialClass::Nickel) => by_hardness.min(0.5),
            _ => by_hardness,
        };
        let usual_teeth = if self.material().class() == Some(MaterialClass::Aluminium) {
            3.0
        } else {
            4.0
        };
        self.point.tool.diameter_mm
            * share
            * (usual_teeth / f64::from(self.point.tool.teeth)).min(1.0)
    }

    /// 100·fz·ae over the cross-section of one flute.
    fn flute_fill_pct(&self, at: &CuttingData) -> f64 {
        let tool = &self.point.tool;
        100.0 * at.fz_mm * at.ae_mm * f64::from(tool.teeth).powf(1.5)
            / (FLUTE_SHAPE * tool.diameter_mm.powi(2))
    }
}

impl ChipLimits for Chips {
    /// A narrower cut may be deeper than a slot, by (D/ae)². A cutter with inserts has open pockets, so
    /// it has no default for the depth or for chip room.
    fn checks(&self, at: &CuttingData) -> Vec<Check> {
        let thickest_mm = self.point(at).thickest_chip_mm();
        let lightness = BEYOND_USUAL * self.usual_feed_mm(at) / at.fz_mm;
        let narrowness = (self.point.tool.diameter_mm / at.ae_mm).powi(2);
        let openness = 1.0 / (1.0 - self.beam.inserts);
        let trade = if self.depth_is_given {
            lightness.clamp(1.0, DEEPEST_SLOT)
        } else {
            1.0
        };
        let check = |(limit, setting)| {
            let (value, default, scale) = match limit {
                Limit::Chip => (thickest_mm, thickest_mm * lightness, 1.0),
                Limit::SlotDepth => (
                    at.ap_mm,
                    self.usual_slot_depth_mm() * trade * openness,
                    narrowness,
                ),
                _ => (self.flute_fill_pct(at), FLUTE_FILL_PCT * openness, 1.0),
            };
            let allowed = match setting {
                Setting::Default(factor) => factor * default,
                Setting::Stated(allowed) => allowed,
                Setting::Off => return None,
            };
            allowed
                .is_finite()
                .then(|| Check::new(limit, value, allowed * scale))
        };
        self.settings.into_iter().filter_map(check).collect()
    }
}
