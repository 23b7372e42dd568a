//! A tool-life equation together with what is needed to use it safely.

use serde::{Deserialize, Serialize};

use super::law::{Law, LawKind, usable};
use crate::chip::{Chip, TimeBasis};
use crate::error::{ModelError, Result, positive};
use crate::span::{Extrapolation, Span};
use crate::tie::{Logs, Tie, leverage, with_broken_ties};

/// Nine in ten values of a normal distribution lie within this many standard deviations.
const NORMAL_90: f64 = 1.644_853_626_951_472_2;

/// One tool run to its wear criterion.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LifeTest {
    /// Cutting speed.
    pub vc_m_min: f64,
    /// The life reached.
    pub life_min: f64,
    /// The chip that was cut.
    #[serde(flatten)]
    pub chip: Chip,
}

impl LifeTest {
    /// A test at this speed and chip that lasted `life_min`.
    pub fn new(vc_m_min: f64, life_min: f64, chip: Chip) -> Self {
        Self {
            vc_m_min,
            life_min,
            chip,
        }
    }

    fn quantities(&self) -> [(&'static str, Option<f64>); 7] {
        [
            ("vc_m_min", Some(self.vc_m_min)),
            ("life_min", Some(self.life_min)),
            ("he_mm", self.chip.he_mm),
            ("feed_mm", self.chip.feed_mm),
            ("hm_mm", self.chip.hm_mm),
            ("ap_mm", self.chip.ap_mm),
            ("contact_share", self.chip.contact_share),
        ]
    }

    fn value_of(&self, name: &str) -> Option<f64> {
        let mut quantities = self.quantities().into_iter();
        quantities.find(|(quantity, _)| *quantity == name)?.1
    }

    /// The same for the replicates of a test: all but the life, to about six figures.
    pub(super) fn setting(&self) -> [Option<u32>; 7] {
        let without_life = Self {
            life_min: 0.0,
            ..*self
        };
        let quantities = without_life.quantities();
        quantities.map(|(_, value)| value.map(|value| (value as f32).to_bits() >> 4))
    }
}

/// How `tests` tie the speed and the life to the chip, and its measures to each other.
pub(super) fn ties(law: &Law, tests: &[LifeTest]) -> Vec<Tie> {
    // The model's own life at a test must lie in the band too.
    let as_modelled = |test: &LifeTest| {
        let life_min = law
            .life_min(test.vc_m_min, &test.chip)
            .unwrap_or(test.life_min);
        LifeTest { life_min, ..*test }
    };
    let tests: Vec<_> = tests
        .iter()
        .flat_map(|test| [*test, as_modelled(test)])
        .collect();
    let logs = |name| Logs::of(name, tests.iter().map(|test| test.value_of(name)));
    let mut chip: Vec<_> = law.chip_quantities().into_iter().filter_map(logs).collect();
    if chip.is_empty() {
        // A law with no term for the chip holds only for the chips that went with each speed.
        chip.extend(logs("feed_mm").or_else(|| logs("he_mm")));
    }
    let results = ["vc_m_min", "life_min"].into_iter().filter_map(logs);
    let ties = results.filter_map(|quantity| Tie::find(&quantity, &chip));
    ties.chain(Tie::among(&chip)).collect()
}

/// The span of each quantity over the fitted tests; absent where they did not state it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FittedRange {
    /// Cutting speed.
    pub vc_m_min: Option<Span>,
    /// Life, on the model's time basis.
    pub life_min: Option<Span>,
    /// Equivalent chip thickness.
    pub he_mm: Option<Span>,
    /// Feed per tooth or revolution.
    pub feed_mm: Option<Span>,
    /// Feed × sin κ.
    pub hm_mm: Option<Span>,
    /// Axial depth of cut.
    pub ap_mm: Option<Span>,
    /// The share of machine time in the cut.
    pub contact_share: Option<Span>,
}

impl FittedRange {
    pub(super) fn of(tests: &[LifeTest]) -> Self {
        let [
            vc_m_min,
            life_min,
            he_mm,
            feed_mm,
            hm_mm,
            ap_mm,
            contact_share,
        ] = std::array::from_fn(|index| {
            Span::of(tests.iter().filter_map(|test| test.quantities()[index].1))
        });
        Self {
            vc_m_min,
            life_min,
            he_mm,
            feed_mm,
            hm_mm,
            ap_mm,
            contact_share,
        }
    }

    /// Each quantity of `point` that lies outside the range.
    fn excesses(&self, point: &LifeTest) -> impl Iterator<Item = Extrapolation> {
        [
            self.vc_m_min,
            self.life_min,
            self.he_mm,
            self.feed_mm,
            self.hm_mm,
            self.ap_mm,
            self.contact_share,
        ]
        .into_iter()
        .zip(point.quantities())
        .filter_map(|(span, (quantity, value))| span?.excess(quantity, value?))
    }
}

/// A tool-life model that answers life from speed and speed from life.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LifeModel {
    /// The equation, stored as `model` and `constants`.
    #[serde(flatten)]
    pub law: Law,
    /// The clock of every life that goes in or comes out.
    pub time_basis: TimeBasis,
    /// The flank wear that ends a life, if the tests stated it.
    pub vb_max_mm: Option<f64>,
    /// What the fitted tests covered.
    #[serde(default)]
    pub range: FittedRange,
    /// The RMS of ln(model speed / test speed) over tests left out of the fit in turn.
    pub speed_scatter: Option<f64>,
    #[serde(default)]
    pub(super) ties: Vec<Tie>,
}

impl LifeModel {
    /// A model from known constants, with no fitted range.
    pub fn new(law: Law, time_basis: TimeBasis) -> Self {
        Self {
            law,
            time_basis,
            vb_max_mm: None,
            range: FittedRange::default(),
            speed_scatter: None,
            ties: Vec::new(),
        }
    }

    /// The life at this speed, on [`time_basis`](Self::time_basis). Refused near and past a
    /// singularity, where a small change of speed gives any life at all.
    pub fn life_min(&self, vc_m_min: f64, chip: &Chip) -> Result<f64> {
        self.law.life_min(vc_m_min, chip)
    }

    /// The speed that gives this life. Refused past a singularity, where life would rise with speed.
    pub fn speed_m_min(&self, life_min: f64, chip: &Chip) -> Result<f64> {
        let point = self
            .law
            .at_life(positive("the life", life_min)?.ln(), chip)?;
        if point.exponent <= 0.0 {
            return Err(ModelError::Singular {
                exponent: point.exponent,
            });
        }
        usable("speed", point.ln_vc)
    }

    /// An approximate 90 % interval of the speed: vc·e^(±1.645·scatter).
    pub fn speed_interval_m_min(&self, life_min: f64, chip: &Chip) -> Option<[f64; 2]> {
        let point = LifeTest::new(self.speed_m_min(life_min, chip).ok()?, life_min, *chip);
        interval(point.vc_m_min.ln(), self.scatter_at(&point)?)
    }

    /// An approximate 90 % interval of the life: T·e^(±1.645·scatter/exponent). It widens towards
    /// a singularity.
    pub fn life_interval_min(&self, vc_m_min: f64, chip: &Chip) -> Option<[f64; 2]> {
        let point = self.law.at_speed(vc_m_min.ln(), chip).ok()?;
        let scatter = self.scatter_at(&LifeTest::new(vc_m_min, point.ln_life.exp(), *chip))?;
        interval(point.ln_life, scatter / point.exponent)
    }

    /// The scatter of ln vc, which grows away from the line of tests that varied two things together.
    fn scatter_at(&self, point: &LifeTest) -> Option<f64> {
        Some(self.speed_scatter? * leverage(&self.ties, |name| point.value_of(name)))
    }

    /// Taylor's exponent at this point, −d ln vc / d ln T.
    pub fn exponent(&self, life_min: f64, chip: &Chip) -> Result<f64> {
        Ok(self
            .law
            .at_life(positive("the life", life_min)?.ln(), chip)?
            .exponent)
    }

    /// Each quantity of this point that lies outside the fitted range.
    pub fn extrapolation(&self, vc_m_min: f64, life_min: f64, chip: &Chip) -> Vec<Extrapolation> {
        let (point, mut chip) = (LifeTest::new(vc_m_min, life_min, *chip), *chip);
        if self.law.kind() != LawKind::CoromantHm {
            // It would only repeat what the feed says.
            chip.hm_mm = None;
        }
        if self.time_basis == TimeBasis::Contact {
            // Contact time is what carries a life over to another engagement.
            chip.contact_share = None;
        }
        let outside = self.range.excesses(&LifeTest { chip, ..point }).collect();
        with_broken_ties(outside, &self.ties, |name| point.value_of(name))
    }

    /// The model moved to a similar tool or material so that it passes through one test made with
    /// it: `K′ = K + (N0 − L·X)·ln(T observed / T model)`. The fitted speeds move with it.
    pub fn shifted_to(&self, test: &LifeTest) -> Result<Self> {
        let ratio = positive("vc", test.vc_m_min)? / self.speed_m_min(test.life_min, &test.chip)?;
        let mut shifted = Self {
            law: self.law.shifted(ratio.ln()),
            ..self.clone()
        };
        shifted.range.vc_m_min = self
            .range
            .vc_m_min
            .and_then(|span| Span::of([span.min * ratio, span.max * ratio]));
        for tie in &mut shifted.ties {
            tie.scale("vc_m_min", ratio);
        }
        Ok(shifted)
    }
}

fn interval(ln_centre: f64, deviation: f64) -> Option<[f64; 2]> {
    let ends = [-NORMAL_90, NORMAL_90].map(|quantile| (ln_centre + quantile * deviation).exp());
    ends.iter().all(|end| end.is_normal()).then_some(ends)
}
