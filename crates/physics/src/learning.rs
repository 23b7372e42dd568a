//! What real tests teach about life.

use crate::belief::{LEVEL, Vector, features_of, minus};
use crate::posterior::{Group, Observation, posterior};
use crate::{LifeBelief, OperatingPoint, Simulator, Status};

/// The scatter in the logarithm of a ratio of two times on one wear curve. Estimated.
const CURVE_SCATTER: f64 = 0.25;
/// How far the level of another material of the same class lies from this one's in one shop, as a
/// standard deviation of ln(life). Another grade of the same kind lies as far. Estimated.
const RELATED_CARD: f64 = 0.45;
/// The prior standard deviation of ln(rate of chipping). Estimated.
const CHIPPING_DOUBT: f64 = 1.5;

/// What one real test showed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants document their fields")]
pub enum LifeEvidence {
    /// The tool reached the point's wear limit after `life_min` of machine time.
    Life {
        point: OperatingPoint,
        life_min: f64,
    },
    /// The test was stopped after `time_min`, before the wear limit.
    Unfinished {
        point: OperatingPoint,
        time_min: f64,
    },
    /// The wear passed `vb_mm` after `time_share` of the time to the point's wear limit.
    Growth {
        point: OperatingPoint,
        vb_mm: f64,
        time_share: f64,
    },
    /// The edge chipped, which ended its life after `life_min`.
    Chipped {
        point: OperatingPoint,
        life_min: f64,
    },
}

/// Tests that were made with other cards.
#[derive(Clone, Debug)]
pub struct RelatedTests {
    simulator: Simulator,
    evidence: Vec<LifeEvidence>,
}

impl RelatedTests {
    /// `evidence` from the material and the grade of `simulator`.
    pub fn new(simulator: Simulator, evidence: Vec<LifeEvidence>) -> Self {
        Self {
            simulator,
            evidence,
        }
    }
}

/// One piece of evidence beside what the cards alone give for it.
struct Compared {
    piece: LifeEvidence,
    features: Vector,
    /// The real value over the simulated one.
    ratio: f64,
    chipping_share: f64,
}

impl Simulator {
    /// Whether tests with `other`'s cards say something of this simulator's lives. The materials must be of
    /// one class, and the grades both steel or both not.
    pub fn is_related_to(&self, other: &Self) -> bool {
        !self.follows_reference_law()
            && !other.follows_reference_law()
            && self.material().class() == other.material().class()
            && self.grade().is_steel() == other.grade().is_steel()
    }

    /// What `evidence` teaches, starting from the cards alone. Fails with the index and status of
    /// the first piece that cannot be simulated.
    pub fn learn(&self, evidence: &[LifeEvidence]) -> Result<LifeBelief, (usize, Status)> {
        self.learn_with(evidence, &[])
    }

    /// As [`Self::learn`], also from tests with [related](Self::is_related_to) cards. They teach the
    /// sensitivities in full, and the level only in part. Their indices follow those of `evidence`.
    pub fn learn_with(
        &self,
        evidence: &[LifeEvidence],
        related: &[RelatedTests],
    ) -> Result<LifeBelief, (usize, Status)> {
        let prior = LifeBelief::uncalibrated(self.material(), self.law.doubt());
        let (mut groups, mut first) = (vec![(0.0, self.compared(evidence, 0)?)], evidence.len());
        for RelatedTests {
            simulator,
            evidence,
        } in related
        {
            let differing = [
                simulator.material() != self.material(),
                simulator.grade() != self.grade(),
            ];
            let distance = RELATED_CARD * differing.map(f64::from).iter().sum::<f64>().sqrt();
            groups.push((distance, simulator.compared(evidence, first)?));
            first += evidence.len();
        }
        let Some((_, nearest)) = groups.iter().find(|(_, pieces)| !pieces.is_empty()) else {
            return Ok(prior);
        };
        let centre = centre_of(nearest);
        let learn = |chipping_factor: f64| {
            let groups: Vec<_> = groups
                .iter()
                .map(|(distance, pieces)| group(pieces, *distance, &centre, chipping_factor))
                .collect();
            posterior(&prior, centre, &groups)
        };
        let pieces = || groups.iter().flat_map(|(_, pieces)| pieces);
        let has_chipped = pieces().any(|piece| matches!(piece.piece, LifeEvidence::Chipped { .. }));
        if !has_chipped || self.follows_reference_law() {
            return Ok(learn(1.0).0);
        }
        // The most probable rate of chipping, from the lives and from which tests ended by it.
        let log_probability = |log_factor: f64| {
            let factor = libm::exp(log_factor);
            let causes: f64 = pieces()
                .map(|piece| piece.log_chance_of_cause(factor))
                .sum();
            learn(factor).1 + causes - 0.5 * (log_factor / CHIPPING_DOUBT).powi(2)
        };
        let steps = (-8..=14)
            .map(|step| 0.5 * f64::from(step))
            .map(|step| (step, log_probability(step)));
        let chipping_factor = libm::exp(
            steps
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0.0, |best| best.0),
        );
        Ok(LifeBelief {
            chipping_factor,
            ..learn(chipping_factor).0
        })
    }

    /// `first` is the index of the first piece in an error.
    fn compared(
        &self,
        evidence: &[LifeEvidence],
        first: usize,
    ) -> Result<Vec<Compared>, (usize, Status)> {
        let plain = self.uncalibrated();
        (first..)
            .zip(evidence)
            .map(|(index, &piece)| Compared::new(&plain, piece).map_err(|status| (index, status)))
            .collect()
    }
}

/// The mean features of the lives and the lower bounds, at which the level is meant.
fn centre_of(pieces: &[Compared]) -> Vector {
    let tests: Vec<_> = pieces
        .iter()
        .filter(|piece| !matches!(piece.piece, LifeEvidence::Growth { .. }))
        .collect();
    let mut centre: Vector = std::array::from_fn(|i| {
        tests.iter().map(|test| test.features[i]).sum::<f64>() / tests.len().max(1) as f64
    });
    centre[LEVEL] = 0.0;
    centre
}

fn group(pieces: &[Compared], distance: f64, centre: &Vector, chipping_factor: f64) -> Group {
    let mut observations: Vec<_> = pieces
        .iter()
        .map(|piece| piece.observation(centre, chipping_factor))
        .collect();
    // Exact statements commute. Bounds do not quite, so they go last and in a fixed order.
    observations.sort_by(|a, b| {
        a.is_lower_bound
            .cmp(&b.is_lower_bound)
            .then(b.value.total_cmp(&a.value))
    });
    Group {
        observations,
        distance,
    }
}

impl Compared {
    fn new(plain: &Simulator, piece: LifeEvidence) -> Result<Self, Status> {
        let (point, card) = (piece.point(), &plain.material().card_hardness);
        let (simulated, features) = (plain.evaluate(&point)?, features_of(card, &point));
        let (features, ratio) = match piece {
            LifeEvidence::Life {
                life_min: time_min, ..
            }
            | LifeEvidence::Chipped {
                life_min: time_min, ..
            }
            | LifeEvidence::Unfinished { time_min, .. } => {
                (features, time_min / simulated.life_min)
            }
            LifeEvidence::Growth {
                vb_mm, time_share, ..
            } => {
                let early = point.with_vb_max_mm(vb_mm);
                let simulated_share =
                    plain.evaluate(&early)?.wear_life_min() / simulated.wear_life_min();
                (
                    minus(&features_of(card, &early), &features),
                    time_share / simulated_share,
                )
            }
        };
        if !(ratio > 0.0 && ratio.is_normal()) {
            return Err(Status::InvalidInput);
        }
        Ok(Self {
            piece,
            features,
            ratio,
            chipping_share: simulated.chipping_share,
        })
    }

    /// With chipping f times as fast, a life in which it had the share s is 1 + (f − 1)·s times as short.
    fn shortening(&self, chipping_factor: f64) -> f64 {
        1.0 + (chipping_factor - 1.0) * self.chipping_share
    }

    /// Of two ways to fail, each comes first with a chance equal to its share.
    fn log_chance_of_cause(&self, chipping_factor: f64) -> f64 {
        let share = (chipping_factor * self.chipping_share / self.shortening(chipping_factor))
            .clamp(1e-6, 1.0 - 1e-6);
        match self.piece {
            LifeEvidence::Chipped { .. } => libm::log(share),
            LifeEvidence::Life { .. } => libm::log(1.0 - share),
            LifeEvidence::Unfinished { .. } | LifeEvidence::Growth { .. } => 0.0,
        }
    }

    fn observation(&self, centre: &Vector, chipping_factor: f64) -> Observation {
        if matches!(self.piece, LifeEvidence::Growth { .. }) {
            return Observation {
                row: self.features,
                value: libm::log(self.ratio),
                is_lower_bound: false,
                variance: Some(CURVE_SCATTER * CURVE_SCATTER),
            };
        }
        Observation {
            row: minus(&self.features, centre),
            value: libm::log(self.ratio * self.shortening(chipping_factor)),
            is_lower_bound: matches!(self.piece, LifeEvidence::Unfinished { .. }),
            variance: None,
        }
    }
}

impl LifeEvidence {
    /// The tool and cut that were tested.
    pub fn point(&self) -> OperatingPoint {
        match *self {
            Self::Life { point, .. }
            | Self::Unfinished { point, .. }
            | Self::Growth { point, .. }
            | Self::Chipped { point, .. } => point,
        }
    }
}
