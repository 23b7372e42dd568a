//! The map of speed and feed: isolines, the feasible region and the optimum.

use chipload_decide::{Assessment, Check, Limit, Problem, Search, Variable};
use chipload_io::Dimension::{
    self, FeedPerRevolution, Length, Number, Percent, Power, Roughness, Time,
};
use chipload_report::{Chart, Series, Surface, round_levels};
use chipload_study::{Basis, Decision, LifeSource, Outcome, RoughnessSource};

use super::parts::{FEED, SPEED, Units, log_steps, span};
use crate::text::decision::dimension;

/// Nodes along each side.
const NODES: u32 = 49;
/// Isolines are drawn up to this ratio from the value at the optimum.
const WIDEST_RATIO: f64 = 50.0;

/// The optimum, or the nearest miss.
pub(super) fn point_of(outcome: &Outcome) -> &Assessment {
    match outcome {
        Outcome::Best(best) => &best.point,
        Outcome::Infeasible(none) => &none.nearest_miss,
    }
}

/// `ap 10 mm, ae 16 mm`; in turning, ap alone.
pub(super) fn depths(point: &Assessment, basis: &Basis, units: Units) -> String {
    let [ap, ae] = [point.cut.ap_mm, point.cut.ae_mm].map(|mm| units.text(mm, Length));
    if basis.turning {
        format!("ap {ap}")
    } else {
        format!("ap {ap}, ae {ae}")
    }
}

/// One grade's results over the searched speeds and feeds, at the depths of its optimum.
pub(super) struct Map<'a> {
    outcome: &'a Outcome,
    speeds: Vec<f64>,
    feeds: Vec<f64>,
    nodes: Vec<Option<Assessment>>,
    units: Units,
}

impl<'a> Map<'a> {
    pub(super) fn new(decision: &Decision, outcome: &'a Outcome, units: Units) -> Self {
        Self::of(
            &decision.problem(),
            decision.search(),
            NODES,
            outcome,
            units,
        )
    }

    fn of(
        problem: &Problem,
        search: &Search,
        nodes: u32,
        outcome: &'a Outcome,
        units: Units,
    ) -> Self {
        let at = point_of(outcome).cut;
        let [speeds, feeds] = [Variable::Vc, Variable::Fz].map(|variable| {
            let ends = [search.low.get(variable), search.high.get(variable)];
            let margin = if ends[1] < 1.01 * ends[0] { 1.5 } else { 1.0 };
            log_steps(span(ends, margin), nodes).collect::<Vec<_>>()
        });
        let cuts = feeds.iter().flat_map(|&fz| {
            speeds
                .iter()
                .map(move |&vc| at.with(Variable::Vc, vc).with(Variable::Fz, fz))
        });
        let nodes = cuts.map(|cut| problem.assess(&cut)).collect();
        Self {
            outcome,
            speeds,
            feeds,
            nodes,
            units,
        }
    }

    pub(super) fn chart(&self) -> Chart {
        let (point, basis, units) = (point_of(self.outcome), self.outcome.basis(), self.units);
        let grade = basis
            .grade
            .as_ref()
            .map(|grade| format!(", {grade}"))
            .unwrap_or_default();
        let margin = self.surface(Number, |node| {
            Some(node.checks.iter().map(margin).fold(1.0, f64::min))
        });
        let mut chart = self
            .frame(&format!("Speed and feed map{grade}"))
            .region("within the limits", margin);

        type Family = (
            &'static str,
            Dimension,
            Limit,
            fn(&Assessment) -> Option<f64>,
        );
        let families: [Family; 3] = [
            ("life", Time, Limit::Life, |node| Some(node.life_min)),
            ("Ra", Roughness, Limit::Roughness, |node| {
                Some(node.ra_um).filter(|&ra| ra > 0.0)
            }),
            ("drive power", Power, Limit::Power, |node| {
                node.drive_power_kw
            }),
        ];
        for (style, (name, dimension, limit, of)) in families.into_iter().enumerate() {
            let surface = self.surface(dimension, of);
            let Some((low, high)) = surface.range() else {
                continue;
            };
            // Far from the optimum a fitted model gives lives of years, which would use up the levels.
            let own = of(point).map_or(low, |value| units.number(value, dimension));
            let (low, high) = (low.max(own / WIDEST_RATIO), high.min(own * WIDEST_RATIO));
            let allowed = check(point, limit).map(|check| units.number(check.allowed, dimension));
            let mut levels = round_levels(low, high, if limit == Limit::Life { 8 } else { 5 });
            levels.retain(|level| {
                allowed
                    .is_none_or(|allowed| (level / allowed).ln().abs() > 0.04 * (high / low).ln())
            });
            let unit = units.symbol(dimension);
            chart = chart
                .isolines(&format!("{name} ({unit})"), &surface, &levels, style)
                .read_out(name, unit, &surface);
        }
        let mut other_styles = families.len()..;
        for &Check { limit, allowed, .. } in &point.checks {
            // A limit that holds everywhere has no line, and must not use up a colour.
            let mut checks = self
                .nodes
                .iter()
                .flatten()
                .filter_map(|node| check(node, limit));
            if checks.all(|at| at.holds()) {
                continue;
            }
            // A limit that follows the speed or the feed has no one value.
            let (dimension, level, unit) = match limit {
                Limit::PowerCurve | Limit::TorqueCurve | Limit::SlotDepth | Limit::Chatter => {
                    (Percent, 100.0, "% used")
                }
                _ => (dimension(limit), allowed, units.symbol(dimension(limit))),
            };
            let surface = self.surface(dimension, |node| {
                check(node, limit).map(|at| at.value / at.allowed * level)
            });
            let style = families
                .iter()
                .position(|family| family.2 == limit)
                .or_else(|| other_styles.next());
            let label = format!("{} ({unit})", limit.plain_name());
            chart = chart.bold_isoline(
                &label,
                &surface,
                units.number(level, dimension),
                style.unwrap_or(0),
            );
        }
        if point.part.is_some() {
            chart = chart.read_out(
                "cost per part",
                "",
                &self.surface(Number, |node| Some(node.part?.cost_per_part)),
            );
        }
        let label = match self.outcome.best() {
            Some(best) if best.anchor => "optimum (the anchor)",
            Some(_) => "optimum",
            None => "nearest miss",
        };
        chart
            .with(Series::star(label, (point.cut.vc_m_min, point.cut.fz_mm)))
            .caption(&self.caption())
    }

    fn caption(&self) -> String {
        let (point, basis) = (point_of(self.outcome), self.outcome.basis());
        let held = |variable| basis.search.low.get(variable) == basis.search.high.get(variable);
        let remarks = [
            (held(Variable::Vc), " The speed was held, not searched."),
            (held(Variable::Fz), " The feed was held, not searched."),
            (!point.checks.is_empty(), " Bold lines are limits."),
            (
                basis.limit_on_lower_bound,
                " The life limit applies to the low end of the life's interval.",
            ),
            (
                matches!(basis.roughness, RoughnessSource::Kinematic),
                " Ra is the kinematic lower bound.",
            ),
            (
                !matches!(basis.life_source, LifeSource::Simulator),
                " Beyond the fitted data, life is extrapolated.",
            ),
            (
                self.nodes.iter().any(Option::is_none),
                " Where the map is blank, the model gives no life.",
            ),
        ];
        let remarks: String = remarks
            .into_iter()
            .filter_map(|(applies, text)| applies.then_some(text))
            .collect();
        format!("At {}.{remarks}", depths(point, basis, self.units))
    }

    /// One isoline of life for each grade: at the life limit, or else at the life of the first one's optimum.
    pub(super) fn grades_together(maps: &[Self]) -> Chart {
        let (first, units) = (point_of(maps[0].outcome), maps[0].units);
        let wanted_min = check(first, Limit::Life).map_or(first.life_min, |check| check.allowed);
        let nodes = maps.iter().flat_map(|map| map.nodes.iter().flatten());
        let mut lives: Vec<f64> = nodes.map(|node| node.assured_life_min).collect();
        lives.sort_by(f64::total_cmp);
        // A life at or past an end of the maps would draw no line, so their middle one stands in.
        let shorter = lives.partition_point(|&life_min| life_min < wanted_min);
        let is_drawn = shorter.min(lives.len() - shorter) > lives.len() / 100;
        let life_min = *lives
            .get(lives.len() / 2)
            .filter(|_| !is_drawn)
            .unwrap_or(&wanted_min);
        let mut chart = maps[0].frame("Life isolines of all grades");
        for (style, map) in maps.iter().enumerate() {
            let (grade, lives) = (
                map.outcome.basis().grade.clone().unwrap_or_default(),
                map.surface(Time, |node| Some(node.assured_life_min)),
            );
            let optimum = map
                .outcome
                .best()
                .map(|best| (best.point.cut.vc_m_min, best.point.cut.fz_mm));
            chart = chart
                .bold_isoline(&grade, &lives, life_min, style)
                .read_out(&grade, units.symbol(Time), &lives)
                .with(
                    Series::points("", optimum)
                        .style(style)
                        .tagged([grade.clone()]),
                );
        }
        chart.caption(&format!(
            "Each line is a life of {}: further right is faster. Markers are the optima.",
            units.short(life_min, Time)
        ))
    }

    fn frame(&self, title: &str) -> Chart {
        let feed = if self.outcome.basis().turning {
            ("feed f", FeedPerRevolution)
        } else {
            FEED
        };
        let [x, y] = [(SPEED, &self.speeds), (feed, &self.feeds)].map(|(quantity, nodes)| {
            self.units
                .log(quantity)
                .between(nodes[0], nodes[nodes.len() - 1])
        });
        Chart::new(title, x, y)
    }

    /// A metric quantity over the map, in the reader's units.
    fn surface(&self, dimension: Dimension, of: impl Fn(&Assessment) -> Option<f64>) -> Surface {
        let value = |node: &Option<Assessment>| {
            node.as_ref()
                .and_then(&of)
                .map_or(f64::NAN, |value| self.units.number(value, dimension))
        };
        Surface::new(&self.speeds, &self.feeds, self.nodes.iter().map(value))
    }
}

fn check(point: &Assessment, limit: Limit) -> Option<&Check> {
    point.checks.iter().find(|check| check.limit == limit)
}

/// The log of the ratio by which a limit is kept: below zero if it is broken.
fn margin(check: &Check) -> f64 {
    let above = (check.value / check.allowed).ln();
    if check.limit.is_lower() {
        above
    } else {
        -above
    }
    .clamp(-10.0, 10.0)
}

/// The map on a coarse grid, for the interactive page. The peak force is slow and hardly follows the speed, so
/// it is found once for each feed. The same goes for chatter and each speed.
#[cfg(feature = "cli")]
pub(crate) fn quick_svg(decision: &Decision, outcome: &Outcome, units: Units) -> String {
    const COARSE: u32 = 21;
    let (mut by_feed, at) = (decision.problem(), point_of(outcome).cut);
    let lobes = by_feed.lobes.take();
    let mut quick = by_feed.clone();
    (
        quick.limits.stress_mpa,
        quick.limits.deflection_mm,
        quick.limits.force_n,
    ) = (None, None, None);
    let mut map = Map::of(&quick, decision.search(), COARSE, outcome, units);
    let checks = |problem: &Problem, at, limits: &[Limit]| -> Vec<Check> {
        problem
            .assess(&at)
            .into_iter()
            .flat_map(|point| point.checks)
            .filter(|check| limits.contains(&check.limit))
            .collect()
    };
    quick.lobes = lobes;
    let chatter: Vec<_> = map
        .speeds
        .iter()
        .map(|&vc| checks(&quick, at.with(Variable::Vc, vc), &[Limit::Chatter]))
        .collect();
    for (row, &fz_mm) in map.nodes.chunks_mut(COARSE as usize).zip(&map.feeds) {
        let bending = checks(
            &by_feed,
            at.with(Variable::Fz, fz_mm),
            &[Limit::Stress, Limit::Deflection, Limit::Force],
        );
        for (node, chatter) in row.iter_mut().zip(&chatter) {
            if let Some(node) = node {
                node.checks.extend(bending.iter().chain(chatter));
                // Without a limit on it, the kinematic roughness would only crowd the map.
                node.ra_um = quick.limits.ra_um.map_or(0.0, |_| node.ra_um);
            }
        }
    }
    map.chart().svg_with_scales()
}
