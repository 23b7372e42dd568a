//! Fits a law's constants: tests become scaled rows, and the solver's answer becomes a [`Law`].

use std::f64::consts::LN_10;

use chipload_core::algebra::dot;

use super::bounded_step::ON_BOUND;
use super::bounds::{ActiveBound, Bounds, GREATEST_M, Inequality};
use super::colding::Colding;
use super::law::{Coromant, Law, LawKind, NOMINAL_LIFE_MIN, Taylor};
use super::model::LifeTest;
use super::small::{N, Vector};
use super::solver::{Objective, Problem, Row};
use crate::chip::TimeBasis;
use crate::error::{ModelError, Result, positive};
use crate::span::{Span, rounded};

/// Values closer than this, relative to each other, are one level of a factor.
const SAME_LEVEL: f64 = 0.005;

/// A `log-life` fit runs off towards an infinite exponent when life does not fall with speed.
const RUNAWAY_EXPONENT: f64 = 50.0;

/// How to fit a tool-life model, and what to record with it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The equation.
    pub kind: LawKind,
    /// What to minimise.
    pub objective: Objective,
    /// What the constants may not exceed.
    pub bounds: Bounds,
    /// The clock of the tests' lives.
    pub time_basis: TimeBasis,
    /// The wear criterion of the tests' lives.
    pub vb_max_mm: Option<f64>,
}

/// The best constants for a set of tests.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LawFit {
    /// The fitted equation.
    pub law: Law,
    /// The bounds that it rests on.
    pub active_bounds: Vec<ActiveBound>,
}

/// Fits the constants alone; [`fit_life_model`](super::fit_life_model) also says how far to trust
/// them. Five tests with [`Bounds::None`] give Colding's exact five-point solution.
pub fn fit_law(tests: &[LifeTest], options: &FitOptions) -> Result<LawFit> {
    let design = Design::new(tests, options.kind)?;
    // The residuals of `log-life` are divided by the exponent, so it keeps further from zero.
    let least_exponent = if options.objective == Objective::LogLife {
        1e-4
    } else {
        1e-6
    };
    let mut regions = match options.bounds {
        bounds if options.kind.is_colding() => {
            bounds.colding_regions(design.chip_span, least_exponent)
        }
        Bounds::None => vec![Vec::new()],
        _ => vec![vec![Inequality::life_falls(0.0, least_exponent)]],
    };
    regions
        .iter_mut()
        .flatten()
        .for_each(|inequality| design.scale(inequality));
    let (region, (scaled, _)) = regions
        .iter()
        .filter_map(|region| {
            Some((
                region,
                Problem {
                    rows: &design.rows,
                    used: design.used,
                    region,
                }
                .minimise(options.objective)?,
            ))
        })
        .min_by(|a, b| a.1.1.total_cmp(&b.1.1))
        .ok_or(ModelError::Undetermined)?;
    let runs_away =
        |row: &Row| (row.exponent(&scaled) * design.life.slope).abs() > RUNAWAY_EXPONENT;
    if options.objective == Objective::LogLife && design.rows.iter().any(runs_away) {
        return Err(ModelError::LifeDoesNotFall);
    }
    let resting = region
        .iter()
        .filter(|inequality| dot(&inequality.normal, &scaled) < inequality.least + 10.0 * ON_BOUND);
    let mut active_bounds: Vec<_> = resting.map(|inequality| inequality.bound).collect();
    active_bounds.dedup();
    Ok(LawFit {
        law: design.law(options.kind, design.unscale(&scaled), &active_bounds),
        active_bounds,
    })
}

/// `slope·value + offset`, which takes a variable's span to [−1, 1].
#[derive(Clone, Copy)]
struct Scaling {
    slope: f64,
    offset: f64,
}

impl Scaling {
    /// A variable that is not `used` becomes zero.
    fn new(span: Span, used: bool) -> Self {
        let slope = if used {
            2.0 / (span.max - span.min)
        } else {
            0.0
        };
        Self {
            slope,
            offset: -slope * (span.max + span.min) / 2.0,
        }
    }

    fn apply(self, value: f64) -> f64 {
        self.slope * value + self.offset
    }
}

/// The tests as rows of `ln vc = c₀ + c₁U + c₂W + c₃Z + c₄UZ`, scaled for good conditioning.
/// U is the law's chip variable; W is U², or ln ap in the extended Taylor equation.
struct Design {
    rows: Vec<Row>,
    used: [bool; N],
    chip_span: Span,
    chip: Scaling,
    /// `None` where W is U².
    depth: Option<Scaling>,
    life: Scaling,
}

impl Design {
    fn new(tests: &[LifeTest], kind: LawKind) -> Result<Self> {
        let used = coefficients_used(tests, kind)?;
        let mut rows = Vec::with_capacity(tests.len());
        for test in tests {
            let ln_ap = if used[2] && kind == LawKind::ExtendedTaylor {
                positive("ap", test.chip.ap_mm.unwrap_or(0.0))?.ln()
            } else {
                0.0
            };
            let basis = [
                1.0,
                kind.chip_variable(&test.chip)?,
                ln_ap,
                positive("the life", test.life_min)?.ln(),
                0.0,
            ];
            rows.push(Row {
                basis,
                ln_vc: positive("vc", test.vc_m_min)?.ln(),
                vc: test.vc_m_min,
            });
        }
        let span = |index: usize| {
            rows.iter()
                .map(|row| row.basis[index])
                .fold(Span::EMPTY, Span::including)
        };
        let chip_span = span(1);
        let (chip, life) = (
            Scaling::new(chip_span, used[1]),
            Scaling::new(span(3), true),
        );
        let depth =
            (!kind.is_colding() && !kind.is_coromant()).then(|| Scaling::new(span(2), used[2]));
        for row in &mut rows {
            let (u, z) = (chip.apply(row.basis[1]), life.apply(row.basis[3]));
            let w = depth.map_or(u * u, |depth| depth.apply(row.basis[2]));
            row.basis = [1.0, u, w, z, if used[4] { u * z } else { 0.0 }];
        }
        Ok(Self {
            rows,
            used,
            chip_span,
            chip,
            depth,
            life,
        })
    }

    /// The coefficients c that the scaled coefficients stand for. The map is linear.
    fn unscale(&self, scaled: &Vector) -> Vector {
        let [b0, b1, b2, b3, b4] = *scaled;
        let Self {
            chip: u, life: z, ..
        } = self;
        let [w0, w1, w2] = match self.depth {
            Some(w) => [w.offset, 0.0, w.slope],
            None => [
                u.offset * u.offset,
                2.0 * u.offset * u.slope,
                u.slope * u.slope,
            ],
        };
        [
            b0 + b1 * u.offset + b2 * w0 + (b3 + b4 * u.offset) * z.offset,
            (b1 + b4 * z.offset) * u.slope + b2 * w1,
            b2 * w2,
            (b3 + b4 * u.offset) * z.slope,
            b4 * u.slope * z.slope,
        ]
    }

    /// Rewrites an inequality in c as one in the scaled coefficients, with a unit normal.
    fn scale(&self, inequality: &mut Inequality) {
        let unit = |index: usize| {
            std::array::from_fn(|other| f64::from(other == index && self.used[index]))
        };
        let normal: Vector =
            std::array::from_fn(|index| dot(&inequality.normal, &self.unscale(&unit(index))));
        let length = dot(&normal, &normal).sqrt();
        inequality.normal = normal.map(|part| part / length);
        inequality.least /= length;
    }

    /// For Colding: M = −1/(4c₂), H = 2M·c₁, K = c₀ + H²/(4M), N0 = −c₃, L = c₄.
    /// A constant on a bound takes exactly the bound's value.
    fn law(&self, kind: LawKind, [c0, c1, c2, c3, c4]: Vector, active: &[ActiveBound]) -> Law {
        let held = |name, free| {
            active
                .iter()
                .find(|bound| bound.constant == name)
                .map_or(free, |bound| bound.value)
        };
        let colding = || {
            let m = held("M", (-0.25 / c2).clamp(-GREATEST_M, GREATEST_M));
            let h = held("H", 2.0 * m * c1);
            Colding::new(c0 + h * h / (4.0 * m), h, m, held("N0", -c3), held("L", c4))
        };
        let taylor = || Taylor {
            c: c0.exp(),
            m: -c3,
            p: self.used[1].then_some(-c1),
            q: self.used[2].then_some(-c2),
        };
        let coromant = || Coromant {
            a: c2 / LN_10,
            b: c1 / LN_10,
            c: (c0 + c3 * NOMINAL_LIFE_MIN.ln()) / LN_10,
            m: -c3,
        };
        match kind {
            LawKind::Colding => Law::Colding(colding()),
            LawKind::ColdingLevelled => Law::ColdingLevelled(colding()),
            LawKind::Taylor => Law::Taylor(taylor()),
            LawKind::ExtendedTaylor => Law::ExtendedTaylor(taylor()),
            LawKind::ExtendedTaylorHe => Law::ExtendedTaylorHe(taylor()),
            LawKind::CoromantF => Law::CoromantF(coromant()),
            LawKind::CoromantHm => Law::CoromantHm(coromant()),
            LawKind::CoromantHe => Law::CoromantHe(coromant()),
        }
    }
}

/// Which of c₀ to c₄ the law has, or why these tests cannot determine them. The extended Taylor
/// equation drops the exponent of the feed, or of ap, if only the other was varied.
fn coefficients_used(tests: &[LifeTest], kind: LawKind) -> Result<[bool; N]> {
    let first = tests.first().ok_or(ModelError::TooFew {
        what: "tests",
        found: 0,
        needed: 2,
    })?;
    kind.chip_variable(&first.chip)?;
    let chip_levels = levels(tests.iter().filter_map(|test| kind.chip_size(&test.chip).1));
    let depth_varies = || {
        tests.iter().all(|test| test.chip.ap_mm.is_some())
            && levels(tests.iter().filter_map(|test| test.chip.ap_mm)) > 1
    };
    let (used, levels_needed) = match kind {
        LawKind::Taylor => ([true, false, false, true, false], 1),
        LawKind::ExtendedTaylor if depth_varies() => {
            ([true, chip_levels > 1, true, true, false], 1)
        }
        LawKind::ExtendedTaylor | LawKind::ExtendedTaylorHe => {
            ([true, true, false, true, false], 2)
        }
        _ => ([true, true, true, true, kind.is_colding()], 3),
    };
    let needed = used.iter().filter(|&&used| used).count();
    if tests.len() < needed {
        Err(ModelError::TooFew {
            what: "tests",
            found: tests.len(),
            needed,
        })
    } else if levels(tests.iter().map(|test| test.vc_m_min)) == 1 {
        Err(ModelError::OneSpeed {
            vc_m_min: rounded(first.vc_m_min),
        })
    } else if chip_levels < levels_needed {
        let quantity = kind.chip_size(&first.chip).0;
        Err(ModelError::TooFewLevels {
            model: kind.name(),
            quantity,
            found: chip_levels,
            needed: levels_needed,
        })
    } else if levels(tests.iter().map(|test| test.life_min)) == 1 {
        Err(ModelError::LifeDoesNotFall)
    } else {
        Ok(used)
    }
}

/// How many different levels `values` take, counting no further than three.
fn levels(values: impl Iterator<Item = f64>) -> usize {
    let (mut seen, mut count) = ([0.0; 3], 0);
    for value in values {
        if count < seen.len()
            && seen[..count]
                .iter()
                .all(|level: &f64| (value - level).abs() > SAME_LEVEL * level.abs())
        {
            seen[count] = value;
            count += 1;
        }
    }
    count
}
