//! Everything that the constants are fitted to, as groups of facts that err together.

use std::collections::HashMap;

use chipload_physics::{Coolant, LifeConstants, LifeEvidence, OperatingPoint, Simulator};
use itertools::Itertools;

use crate::data::Cards;
use crate::makers::Row;
use crate::series::Series;
use crate::statistics::mean;

/// The life that makers' tables are taken to aim at. The few that say so give 30 to 60 min.
const MAKERS_LIFE_MIN: f64 = 60.0;
/// What stands in for the life of a cut in thermal overload.
const NO_LIFE_MIN: f64 = 0.05;
/// The ratio of the two speeds between which the slope of life is taken.
const SPEED_STEP: f64 = 1.2;
/// The degrees of freedom of Student's t, whose heavy tails keep one odd source from ruling the fit.
const FREEDOM: f64 = 4.0;
/// The source of the rules that are common knowledge. It is never left out.
pub(crate) const GUIDANCE: &str = "guidance";

/// How far the facts of one group may be missed, as standard deviations of a logarithm. Estimated.
#[derive(Clone, Copy)]
struct Trust {
    /// All together.
    level: f64,
    /// Each against the others.
    scatter: f64,
    /// A group counts as no more than this many facts, as a table follows a few rules.
    most_facts: f64,
}

const SERIES: Trust = Trust {
    level: 0.7,
    scatter: 0.3,
    most_facts: 10.0,
};
const MAKERS_SPEEDS: Trust = Trust {
    level: 0.25,
    scatter: 0.2,
    most_facts: 4.0,
};
const CURVES: Trust = Trust {
    level: 0.15,
    scatter: 0.25,
    most_facts: 4.0,
};
const LEAST_LIVES: Trust = Trust {
    level: 1.0,
    scatter: 1.0,
    most_facts: 4.0,
};
const MAKERS_FEEDS: Trust = Trust {
    level: 0.25,
    scatter: 0.2,
    most_facts: 4.0,
};
/// The level of rows whose depths had to be guessed is this many times less certain.
const GUESSED_DEPTHS: f64 = 1.5;
/// A rule of thumb says how life changes, and nothing of its level.
const RULES: Trust = Trust {
    level: 1e3,
    scatter: 0.1,
    most_facts: 4.0,
};

#[derive(Clone, Copy)]
enum Claim {
    LifeMin(f64),
    LeastLifeMin(f64),
    /// At the usual feed, the point's speed gives the makers' life.
    UsualSpeed,
    /// The wear reaches this many mm after this share of the life.
    Growth(f64, f64),
    /// The point's feed is the usual one.
    UsualFeed,
}

struct Fact {
    cards: Cards,
    point: OperatingPoint,
    claim: Claim,
}

struct Group {
    source: String,
    trust: Trust,
    facts: Vec<Fact>,
}

pub(crate) struct Evidence(Vec<Group>);

impl Evidence {
    pub(crate) fn new(series: &[Series], rows: &[Row]) -> Self {
        let mut groups: Vec<Group> = series
            .iter()
            .flat_map(|series| [lives_of(series), curves_of(series)])
            .collect();
        let tables = rows
            .iter()
            .into_group_map_by(|row| (&row.maker, row.family(), row.is_complete));
        for ((maker, _, is_complete), rows) in tables.into_iter().sorted_by_key(|entry| entry.0) {
            let doubt = if is_complete { 1.0 } else { GUESSED_DEPTHS };
            let group = |trust: Trust, claim: &dyn Fn(&Row) -> Option<Claim>| Group {
                source: maker.clone(),
                trust: Trust {
                    level: doubt * trust.level,
                    ..trust
                },
                facts: rows
                    .iter()
                    .filter_map(|row| {
                        Some(Fact {
                            cards: row.cards.clone(),
                            point: row.point,
                            claim: claim(row)?,
                        })
                    })
                    .collect(),
            };
            // In soft metals the spindle limits the speed, and a general table is only a safe start.
            // Both give no more than a least life.
            let is_bound = |row: &Row| row.class.is_soft() || row.is_general;
            groups.push(group(LEAST_LIVES, &|row| {
                (row.has_speed && is_bound(row)).then_some(Claim::LeastLifeMin(MAKERS_LIFE_MIN))
            }));
            groups.push(group(MAKERS_SPEEDS, &|row| {
                (row.has_speed && !is_bound(row)).then_some(Claim::UsualSpeed)
            }));
            groups.push(group(MAKERS_FEEDS, &|row| {
                row.has_feed.then_some(Claim::UsualFeed)
            }));
        }
        groups.extend(guidance());
        groups.retain(|group| !group.facts.is_empty());
        Self(groups)
    }

    pub(crate) fn sources(&self) -> Vec<&str> {
        self.0
            .iter()
            .map(|group| group.source.as_str())
            .filter(|&source| source != GUIDANCE)
            .unique()
            .collect()
    }

    /// Numbers whose sum of squares is −2·ln(likelihood), without the source `left_out`.
    pub(crate) fn residuals(&self, constants: &LifeConstants, left_out: &str) -> Vec<f64> {
        let (mut simulators, mut residuals, mut results) = (HashMap::new(), Vec::new(), Vec::new());
        for group in self.0.iter().filter(|group| group.source != left_out) {
            let mut misses = Vec::new();
            for facts in group.facts.chunk_by(|a, b| a.cards == b.cards) {
                let cards = &facts[0].cards;
                let simulator = simulators
                    .entry(cards)
                    .or_insert_with(|| cards.simulator(constants));
                let points: Vec<_> = facts
                    .iter()
                    .flat_map(|fact| fact.points(simulator))
                    .collect();
                results.clear();
                simulator.evaluate_many(&points, &mut results);
                let mut lives = results
                    .iter()
                    .map(|result| result.map_or(NO_LIFE_MIN, |result| result.life_min));
                misses.extend(
                    facts.iter().map(|fact| {
                        fact.miss(simulator, &mut || lives.next().unwrap_or(NO_LIFE_MIN))
                    }),
                );
            }
            residuals.extend(group.trust.residuals(&misses));
        }
        residuals
    }
}

impl Fact {
    /// The points whose lives [`Self::miss`] asks for, in that order.
    fn points(&self, simulator: &Simulator) -> Vec<OperatingPoint> {
        let mut point = self.point;
        match self.claim {
            Claim::UsualFeed => Vec::new(),
            Claim::Growth(vb_mm, _) => vec![point.with_vb_max_mm(vb_mm), point],
            Claim::UsualSpeed => {
                point.cut.fz_mm = simulator.usual_feed_mm(&point).unwrap_or(point.cut.fz_mm);
                let mut slower = point;
                slower.cut.vc_m_min /= SPEED_STEP;
                vec![point, slower]
            }
            _ => vec![point],
        }
    }

    /// The logarithm of the simulator's value over the claimed one. A maker's row errs in its speed, so
    /// it is judged in speed: judged in life, a flatter law would always seem to fit better.
    fn miss(&self, simulator: &Simulator, life_min: &mut dyn FnMut() -> f64) -> f64 {
        match self.claim {
            Claim::LifeMin(real_min) => (life_min() / real_min).ln(),
            Claim::LeastLifeMin(least_min) => (life_min() / least_min).ln().min(0.0),
            Claim::Growth(_, share) => (life_min() / life_min() / share).ln(),
            Claim::UsualSpeed => {
                let (own_min, slower_min) = (life_min(), life_min());
                let steepness = ((slower_min / own_min).ln() / SPEED_STEP.ln()).clamp(1.0, 12.0);
                (own_min / MAKERS_LIFE_MIN).ln() / steepness
            }
            Claim::UsualFeed => simulator
                .usual_feed_mm(&self.point)
                .map_or(0.0, |usual_mm| (usual_mm / self.point.cut.fz_mm).ln()),
        }
    }
}

impl Trust {
    /// One for the group's level, and one for each fact against that level.
    fn residuals(self, misses: &[f64]) -> Vec<f64> {
        let (level, count) = (mean(misses.iter().copied()), misses.len() as f64);
        let weight = (self.most_facts / count).min(1.0).sqrt();
        let of_level = robust(level / (self.level.powi(2) + self.scatter.powi(2) / count).sqrt());
        misses
            .iter()
            .map(|miss| weight * robust((miss - level) / self.scatter))
            .chain([of_level])
            .collect()
    }
}

/// ±√((ν + 1)·ln(1 + z²/ν))
fn robust(z: f64) -> f64 {
    ((FREEDOM + 1.0) * (z * z / FREEDOM).ln_1p())
        .sqrt()
        .copysign(z)
}

fn curves_of(series: &Series) -> Group {
    let fact = |piece: LifeEvidence| match piece {
        LifeEvidence::Growth {
            point,
            vb_mm,
            time_share,
        } => Some(Fact {
            cards: series.cards.clone(),
            point,
            claim: Claim::Growth(vb_mm, time_share),
        }),
        _ => None,
    };
    Group {
        source: series.source().to_owned(),
        trust: CURVES,
        facts: series
            .curves
            .as_ref()
            .unwrap_or(&series.tests)
            .evidence()
            .into_iter()
            .filter_map(fact)
            .collect(),
    }
}

fn lives_of(series: &Series) -> Group {
    let fact = |piece: LifeEvidence| {
        let claim = match piece {
            LifeEvidence::Life { life_min, .. } | LifeEvidence::Chipped { life_min, .. } => {
                Claim::LifeMin(life_min)
            }
            LifeEvidence::Unfinished { time_min, .. } => Claim::LeastLifeMin(time_min),
            _ => return None,
        };
        Some(Fact {
            cards: series.cards.clone(),
            point: piece.point(),
            claim,
        })
    };
    Group {
        source: series.source().to_owned(),
        trust: SERIES,
        facts: series
            .tests
            .evidence()
            .into_iter()
            .filter_map(fact)
            .collect(),
    }
}

/// Taylor's exponent is about 0.3 for coated carbide (Dormer Pramet; Stephenson and Agapiou) and 0.15 for
/// high-speed steel. Dormer Pramet raises the speed by 1.22, 1.35 and 1.48 as ae falls from half the
/// diameter to a fifth, a tenth and a twentieth, and the feed by 1.25, 1.67 and 2.29.
fn guidance() -> Vec<Group> {
    let rule = |material: &str,
                grade: &str,
                cuts: &dyn Fn(OperatingPoint) -> Vec<(OperatingPoint, f64)>| {
        let cards = Cards::new(material, grade);
        let (card, mut point) = (cards.material(), cards.material().standard_cut());
        point.cut.fz_mm = 0.05;
        point.cut.coolant = card
            .class()
            .filter(|_| grade != "HSS")
            .map_or(Coolant::Flood, |class| class.usual_coolant());
        let facts = cuts(point).into_iter().map(|(point, life_min)| Fact {
            cards: cards.clone(),
            point,
            claim: Claim::LifeMin(life_min),
        });
        Group {
            source: GUIDANCE.to_owned(),
            trust: RULES,
            facts: facts.collect(),
        }
    };
    let taylor = |usual_share: f64, exponent: f64| {
        move |point: OperatingPoint| {
            let at = |factor: f64| {
                let mut point = point;
                point.cut.vc_m_min *= usual_share * factor;
                (point, factor.powf(-1.0 / exponent))
            };
            vec![at(0.9), at(1.1)]
        }
    };
    let narrower = |point: OperatingPoint| {
        let at = |(width, speed, feed): (f64, f64, f64)| {
            let mut point = point;
            (point.cut.ae_mm, point.cut.vc_m_min, point.cut.fz_mm) = (
                width * point.tool.diameter_mm,
                speed * point.cut.vc_m_min,
                feed * point.cut.fz_mm,
            );
            (point, 1.0)
        };
        [
            (0.5, 1.0, 1.0),
            (0.2, 1.22, 1.25),
            (0.1, 1.35, 1.67),
            (0.05, 1.48, 2.29),
        ]
        .map(at)
        .to_vec()
    };
    let mut rules: Vec<_> = ["C45", "304", "GJL-250", "Ti6Al4V", "Inconel 718"]
        .iter()
        .map(|material| rule(material, "coated-carbide", &taylor(1.0, 0.3)))
        .collect();
    rules.extend(["C45", "1018"].map(|material| rule(material, "HSS", &taylor(0.2, 0.15))));
    rules.push(Group {
        trust: Trust {
            scatter: 0.3,
            ..RULES
        },
        ..rule("C45", "coated-carbide", &narrower)
    });
    let mut feeds = rule("C45", "coated-carbide", &narrower);
    feeds
        .facts
        .iter_mut()
        .for_each(|fact| fact.claim = Claim::UsualFeed);
    rules.push(feeds);
    rules
}
