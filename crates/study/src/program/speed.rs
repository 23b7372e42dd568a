//! The spindle speed for a wanted count of parts, or for the least cost. Speed and feed change
//! together, so the chip stays as it is.

use chipload_io::Cost;
use chipload_physics::OperatingPoint;
use serde::Serialize;

use super::loads::Mill;
use super::run::Run;

/// The speed is searched between these multiples of the programmed one.
const FACTORS: [f64; 2] = [0.3, 2.0];
const STEPS: i32 = 200;
/// The wear of a tool is represented by this many cuts, which each take an equal share of it.
const CUTS: usize = 200;

/// Another speed for one tool.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SpeedAdvice {
    /// What to multiply every S and F word of the tool by.
    pub factor: f64,
    /// Its highest spindle speed then.
    pub rpm: f64,
    /// The parts that one tool then makes.
    pub parts_per_tool: f64,
    /// Its feed time then.
    pub feed_time_min: f64,
    /// Whether the machine or the range of 0.3 to 2 times the speed holds it back.
    pub is_limited: bool,
}

/// The cuts in which one tool wears.
pub(super) struct Wearing<'a> {
    mill: &'a Mill<'a>,
    cuts: Vec<OperatingPoint>,
    pub(super) life_used: f64,
}

impl<'a> Wearing<'a> {
    pub(super) fn new(run: &Run, place: usize, mill: &'a Mill<'a>) -> Option<Self> {
        let life_used = Some(
            run.of_tool(place)
                .map(|stretch| stretch.life_used())
                .sum::<f64>(),
        )
        .filter(|&used| used > 0.0)?;
        let (mut cuts, mut so_far) = (Vec::new(), 0.0);
        for stretch in run.of_tool(place) {
            so_far += stretch.life_used();
            let main = stretch
                .sample
                .patches
                .iter()
                .flatten()
                .max_by(|a, b| (a.ap_mm * a.ae_mm).total_cmp(&(b.ap_mm * b.ae_mm)));
            if let Some(point) =
                main.and_then(|patch| mill.point(stretch.step, stretch.step.feed_mm_min, patch))
            {
                cuts.resize((CUTS as f64 * so_far / life_used).round() as usize, point);
            }
        }
        (!cuts.is_empty()).then_some(Self {
            mill,
            cuts,
            life_used,
        })
    }

    /// One steady cut that a calibration corrects as it does all of them: their geometric mean, in their commonest direction and coolant.
    pub(super) fn typical(&self) -> OperatingPoint {
        let mean = |value: fn(&OperatingPoint) -> f64| {
            (self.cuts.iter().map(|point| value(point).ln()).sum::<f64>() / self.cuts.len() as f64)
                .exp()
        };
        let alike = |one: &&OperatingPoint| {
            self.cuts
                .iter()
                .filter(|other| {
                    (other.cut.direction, other.cut.coolant) == (one.cut.direction, one.cut.coolant)
                })
                .count()
        };
        let mut point = *self.cuts.iter().max_by_key(alike).unwrap_or(&self.cuts[0]);
        let cut = &mut point.cut;
        (cut.vc_m_min, cut.fz_mm) = (
            mean(|point| point.cut.vc_m_min),
            mean(|point| point.cut.fz_mm),
        );
        (cut.ap_mm, cut.ae_mm, cut.offset_mm) = (
            mean(|point| point.cut.ap_mm),
            mean(|point| point.cut.ae_mm),
            0.0,
        );
        point
    }

    fn lives_min(&self, factor: f64) -> Vec<f64> {
        let faster = |&(mut point): &OperatingPoint| {
            point.cut.vc_m_min *= factor;
            point
        };
        let mut results = Vec::new();
        self.mill.setup.simulator().evaluate_many(
            &self.cuts.iter().map(faster).collect::<Vec<_>>(),
            &mut results,
        );
        results
            .iter()
            .map(|result| result.map_or(f64::MIN_POSITIVE, |result| result.life_min))
            .collect()
    }

    /// Every speed that the machine allows, from the lowest. At k times the speed, the life used is U·mean(T/T(k))/k.
    pub(super) fn speeds(&self, run: &Run, place: usize, feed_time_min: f64) -> Vec<SpeedAdvice> {
        let (problem, own_min) = (self.mill.guard.problem(), self.lives_min(1.0));
        let highest = |value: &dyn Fn(super::run::Stretch) -> f64| {
            run.of_tool(place).map(value).fold(0.0, f64::max)
        };
        let (rpm, feed_mm_min) = (
            highest(&|at| self.mill.rpm(at.step).unwrap_or(0.0)),
            highest(&|at| at.step.feed_mm_min),
        );
        let (power_kw, torque_nm) = (
            highest(&|at| at.load.power_kw.into()),
            highest(&|at| at.load.torque_nm.into()),
        );
        let advice = |factor: f64| {
            let wear: f64 = own_min
                .iter()
                .zip(self.lives_min(factor))
                .map(|(own, other)| own / other)
                .sum();
            SpeedAdvice {
                factor,
                rpm: rpm * factor,
                parts_per_tool: factor * own_min.len() as f64 / (self.life_used * wear),
                feed_time_min: feed_time_min / factor,
                is_limited: false,
            }
        };
        let factors = (0..=STEPS).map(|step| {
            FACTORS[0] * (FACTORS[1] / FACTORS[0]).powf(f64::from(step) / f64::from(STEPS))
        });
        let is_allowed = |factor: &f64| {
            problem.limits.drives_allow(
                rpm * factor,
                feed_mm_min * factor,
                power_kw * factor / problem.efficiency,
                torque_nm,
            )
        };
        let mut speeds: Vec<SpeedAdvice> = factors.filter(is_allowed).map(advice).collect();
        speeds
            .first_mut()
            .into_iter()
            .for_each(|end| end.is_limited = true);
        speeds
            .last_mut()
            .into_iter()
            .for_each(|end| end.is_limited = true);
        speeds
    }
}

/// The highest speed that gives `parts`, or else the one that comes nearest.
pub(super) fn for_parts(speeds: &[SpeedAdvice], parts: f64) -> Option<SpeedAdvice> {
    let most = || {
        speeds
            .iter()
            .max_by(|a, b| a.parts_per_tool.total_cmp(&b.parts_per_tool))
            .map(|most| SpeedAdvice {
                is_limited: true,
                ..*most
            })
    };
    speeds
        .iter()
        .rfind(|speed| speed.parts_per_tool >= parts)
        .copied()
        .or_else(most)
}

/// The speed with the least cost for a part: rate·time + (price of an edge + rate·change)/parts.
pub(super) fn cheapest(speeds: &[SpeedAdvice], cost: &Cost, teeth: u32) -> Option<SpeedAdvice> {
    let per_min = (cost.machine_rate? + cost.wage_rate * cost.operators) / 60.0;
    let per_tool = cost.price * cost.pieces_per_change(teeth.into()) / cost.edges
        + per_min * cost.tool_change_min.unwrap_or(0.0);
    let of = |speed: &SpeedAdvice| per_min * speed.feed_time_min + per_tool / speed.parts_per_tool;
    speeds
        .iter()
        .min_by(|a, b| of(a).total_cmp(&of(b)))
        .copied()
}
