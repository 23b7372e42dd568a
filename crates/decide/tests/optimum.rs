//! The optimiser against brute force on seeded random jobs, and against answers worked by hand.

use std::cell::Cell;

use chipload_decide::Variable::{Ae, Ap, Fz, Vc};
use chipload_decide::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const MIDDLE: [f64; 4] = [150.0, 0.08, 5.0, 6.0];

/// A Colding-like life about `MIDDLE`, and Kienzle-like loads.
#[derive(Debug, Default)]
struct Model {
    /// The speed exponent, how it falls with chip thickness (to a singularity), and the slope and
    /// curvature of speed against chip thickness.
    colding: [f64; 4],
    /// The exponents of feed and depth in a heat measure, and the value at which life ends.
    overload: Option<[f64; 3]>,
    /// The size of the jumps that a model solved to a tolerance has.
    noise: f64,
    calls: Cell<u32>,
    peak_calls: Cell<u32>,
}

fn logs(at: &CuttingData) -> [f64; 4] {
    Variable::ALL.map(|v| (at.get(v) / MIDDLE[v as usize]).ln())
}

impl LifeModel for Model {
    fn life(&self, at: &CuttingData) -> Option<Life> {
        self.calls.set(self.calls.get() + 1);
        let ([vc, fz, ap, ae], [n0, l, slope, curvature]) = (logs(at), self.colding);
        let chip = fz + 0.15 * ap + 0.35 * ae;
        let exponent = n0 - l * chip;
        let overloaded = self
            .overload
            .is_some_and(|[f, a, most]| vc + f * fz + 0.1 * fz * fz + a * (ap + ae) > most);
        let log_life = (-vc - slope * chip - curvature * chip * chip) / exponent
            + self.noise * (1e9 * (vc + chip)).sin();
        (exponent > 0.0 && !overloaded).then(|| Life::nominal(30.0 * log_life.exp()))
    }
}

impl LoadModel for Model {
    fn mean_torque_nm(&self, at: &CuttingData) -> Option<f64> {
        let [vc, fz, ap, ae] = logs(at);
        Some(5.0 * (ap + 0.9 * ae - 0.1 * vc).exp() * (0.2 + 0.8 * fz.exp()))
    }

    fn peak_force_n(&self, at: &CuttingData) -> Option<f64> {
        self.peak_calls.set(self.peak_calls.get() + 1);
        let [vc, fz, ap, ae] = logs(at);
        // The peak stops growing once the cut is wider than the cutter's radius.
        Some(900.0 * (0.75 * fz + 0.8 * ap + 0.4 * ae.min(0.0) - 0.1 * vc).exp())
    }
}

fn taylor() -> Model {
    Model {
        colding: [0.25, 0.0, 0.4, 0.0],
        ..Model::default()
    }
}

fn milling(model: &Model) -> (Problem<'_>, Search) {
    let mut problem = Problem::new(Operation::milling(12.0, 3, 0.5), model);
    problem.loads = Some(model);
    problem.roughness = Some(PowerLaw::new(20.0, [0.0, 1.0, 0.0, 0.0]));
    let [vc, fz, ap, ae] = MIDDLE;
    (
        problem,
        Search::held_at(CuttingData::new(vc, fz, ap, ae))
            .vary(Vc, 60.0, 400.0)
            .vary(Fz, 0.02, 0.25),
    )
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// With some chance, a value within a factor of 2.5 of a typical one.
    fn maybe(&mut self, chance: f64, typical: f64) -> Option<f64> {
        self.0
            .random_bool(chance)
            .then(|| typical * self.between(-0.9, 0.9).exp())
    }

    fn model(&mut self) -> Model {
        let colding = [
            self.between(0.15, 0.45),
            self.between(-0.1, 0.25),
            self.between(0.1, 1.1),
            self.between(-0.15, 0.4),
        ];
        let overload = self
            .maybe(0.3, 0.4)
            .map(|most| [self.between(0.2, 1.2), self.between(0.0, 0.3), most]);
        Model {
            colding,
            overload,
            noise: self.maybe(0.3, 1e-9).unwrap_or(0.0),
            ..Model::default()
        }
    }

    fn job<'a>(&mut self, model: &'a Model, seed: u64) -> (Problem<'a>, Search, Objective) {
        let (mut problem, mut search) = milling(model);
        let exponents = [self.between(-0.5, 0.1), self.between(0.5, 1.5), 0.1, 0.0];
        let middle = CuttingData::new(MIDDLE[0], MIDDLE[1], MIDDLE[2], MIDDLE[3]);
        problem.roughness = self
            .maybe(0.7, 1.0)
            .map(|ra| PowerLaw::through(&middle, ra, exponents));
        problem.cantilever = Some(Cantilever::new(40.0, 9.6, 600.0).unwrap());
        let knee = self.between(2000.0, 6000.0);
        let curve = |torque| {
            SpindleCurve::new(vec![(0., torque), (knee, torque), (3. * knee, torque / 4.)]).unwrap()
        };
        let limits = &mut problem.limits;
        limits.life_min = self.maybe(0.6, 40.0);
        limits.ra_um = self.maybe(0.4, 1.0);
        limits.power_kw = self.maybe(0.3, 2.0);
        limits.torque_curve_nm = self.maybe(0.3, 6.0).map(curve);
        limits.rpm_min = self.maybe(0.2, 3000.0);
        limits.rpm_max = self
            .maybe(0.2, 5000.0)
            .map(|rpm| rpm.max(limits.rpm_min.unwrap_or(0.0) * 1.3));
        limits.feed_mm_min = self.maybe(0.2, 1200.0);
        limits.deflection_mm = self.maybe(0.2, 0.07);
        limits.stress_mpa = self.maybe(0.1, 400.0);
        let mut shop = Economics::new(200.0, self.between(5.0, 150.0), 80.0);
        (shop.tool_change_min, shop.handling_min) = (self.between(0.5, 10.0), 0.5);
        problem.economics = Some(shop);
        if seed % 4 >= 2 {
            search = search.vary(Ap, 1.0, 15.0);
        }
        if seed % 4 == 3 {
            search = search.vary(Ae, 1.0, 12.0);
        }
        (
            problem,
            search,
            [Objective::Time, Objective::Cost, Objective::Mrr][seed as usize % 3],
        )
    }
}

fn measure(objective: Objective, point: &Assessment) -> f64 {
    match objective {
        Objective::Time => point.part.unwrap().time_per_part_min,
        Objective::Cost => point.part.unwrap().cost_per_part,
        _ => 1.0 / point.mrr_cm3_min,
    }
}

/// The best feasible value on a grid of about 10,000 points, and on three finer grids, each
/// around the best point so far.
fn brute_force(problem: &Problem, search: &Search, objective: Objective) -> Option<f64> {
    let free: Vec<_> = Variable::ALL
        .into_iter()
        .filter(|&v| search.low.get(v) < search.high.get(v))
        .collect();
    let (mut window, mut best) = (*search, None::<(f64, CuttingData)>);
    for points in [10_000f64, 2500.0, 2500.0, 2500.0] {
        let levels = points.powf(1.0 / free.len() as f64).round() as u32;
        let spacing =
            |v| (window.high.get(v) / window.low.get(v)).powf(1.0 / f64::from(levels - 1));
        for index in 0..levels.pow(free.len() as u32) {
            let at = free.iter().zip(0..).fold(window.low, |at, (&v, axis)| {
                at.with(
                    v,
                    at.get(v) * spacing(v).powi((index / levels.pow(axis) % levels) as i32),
                )
            });
            let value = problem
                .assess(&at)
                .filter(Assessment::is_feasible)
                .map(|point| measure(objective, &point));
            if let Some(value) = value.filter(|&value| best.is_none_or(|best| value < best.0)) {
                best = Some((value, at));
            }
        }
        let centre = best?.1;
        window = free.iter().fold(window, |next, &v| {
            let (middle, reach) = (centre.get(v), spacing(v).powf(1.5));
            next.vary(
                v,
                (middle / reach).max(search.low.get(v)),
                (middle * reach).min(search.high.get(v)),
            )
        });
    }
    best.map(|best| best.0)
}

/// `OPTIMUM_JOBS=5000` runs more jobs than the usual 120.
#[test]
fn no_point_of_a_dense_grid_beats_the_optimum() {
    let jobs = std::env::var("OPTIMUM_JOBS").map_or(120, |jobs| jobs.parse().unwrap());
    // Jobs in which no, one, and two or more limits bind, and jobs with no feasible point.
    let mut seen = [0; 4];
    let mut gaps = Vec::new();
    for seed in 0..jobs {
        let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
        let model = dice.model();
        let (problem, search, objective) = dice.job(&model, seed);
        let brute = brute_force(&problem, &search, objective);
        match problem.optimize(objective, &search) {
            Ok(best) => {
                assert!(
                    problem.assess(&best.point.cut).unwrap().is_feasible(),
                    "seed {seed}"
                );
                let within =
                    |v| (search.low.get(v)..=search.high.get(v)).contains(&best.point.cut.get(v));
                assert!(Variable::ALL.into_iter().all(within), "seed {seed}");
                gaps.extend(
                    brute.map(|brute| (measure(objective, &best.point) / brute - 1.0, seed)),
                );
                seen[best
                    .binding
                    .iter()
                    .filter(|b| !b.limit.key().starts_with("search"))
                    .count()
                    .min(2)] += 1;
            }
            Err(Error::Infeasible(conflict)) => {
                assert!(
                    brute.is_none() && !conflict.misses.is_empty(),
                    "seed {seed}: {conflict}"
                );
                seen[3] += 1;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!(
        "jobs by kind {seen:?}; greatest gaps and their seeds {:?}",
        &gaps[..10]
    );
    assert!(gaps[0].0 < 1e-3, "{:?}", gaps[0]);
    assert!(seen.iter().all(|&count| count >= 3), "{seen:?}");
}

fn keys(best: &Optimum) -> Vec<&str> {
    best.binding
        .iter()
        .map(|binding| binding.limit.key())
        .collect()
}

#[test]
fn life_and_roughness_cross_where_algebra_says_and_are_worth_what_it_says() {
    let model = taylor();
    let (mut problem, search) = milling(&model);
    (
        problem.limits.life_min,
        problem.limits.ra_um,
        problem.limits.power_kw,
    ) = (Some(30.0), Some(1.6), Some(50.0));
    let best = problem.optimize(Objective::Mrr, &search).unwrap();
    assert!(
        (best.point.cut.vc_m_min - 150.0).abs() < 1e-6
            && (best.point.cut.fz_mm - 0.08).abs() < 1e-9
    );
    assert_eq!(keys(&best), ["life_min", "ra_max"]);
    // vc ∝ T^−0.25·fz^−0.4
    for (binding, gain) in best
        .binding
        .iter()
        .zip([0.9f64.powf(-0.25), 1.1f64.powf(0.6)])
    {
        assert!(
            (binding.gain_pct - 100.0 * (gain - 1.0)).abs() < 1e-5,
            "{binding:?}"
        );
    }
    assert!(model.calls.get() < 600, "{} calls", model.calls.get());
    assert_eq!(model.peak_calls.get(), 0);
    assert_eq!(problem.optimize(Objective::Mrr, &search).unwrap(), best);
}

#[test]
fn with_no_limits_the_ends_of_the_search_bind_exactly() {
    let model = taylor();
    let (problem, search) = milling(&model);
    let best = problem.optimize(Objective::Time, &search).unwrap();
    assert_eq!(best.point.cut, search.high);
    assert_eq!(keys(&best), ["search.vc", "search.fz"]);
    assert_eq!(
        problem
            .optimize(Objective::Time, &Search::held_at(search.low))
            .unwrap()
            .point
            .cut,
        search.low
    );
}

#[test]
fn a_tie_on_table_feed_goes_to_the_longest_life() {
    let model = taylor();
    let (mut problem, search) = milling(&model);
    problem.limits.feed_mm_min = Some(1500.0);
    let best = problem.optimize(Objective::Mrr, &search).unwrap().point;
    assert!((best.feed_mm_min.unwrap() - 1500.0).abs() < 1e-6);
    assert_eq!(best.cut.fz_mm, 0.25);
}

#[test]
fn a_spindle_with_one_speed_is_feasible() {
    let model = taylor();
    let (mut problem, search) = milling(&model);
    (
        problem.limits.rpm_min,
        problem.limits.rpm_max,
        problem.limits.life_min,
    ) = (Some(4000.0), Some(4000.0), Some(30.0));
    let best = problem.optimize(Objective::Mrr, &search).unwrap().point;
    assert!(
        (best.rpm.unwrap() - 4000.0).abs() < 1e-4 && (best.life_min - 30.0).abs() < 1e-4,
        "{best:?}"
    );
}

#[test]
fn a_conflict_names_only_the_limits_that_clash() {
    let model = taylor();
    let (mut problem, search) = milling(&model);
    let clash = |problem: &Problem| match problem.optimize(Objective::Time, &search) {
        Err(Error::Infeasible(conflict)) => conflict
            .misses
            .iter()
            .map(|m| (m.check.limit, m.feasible_at))
            .collect::<Vec<_>>(),
        other => panic!("{other:?}"),
    };
    // 1000 rpm is below the slowest speed searched, and roughness has nothing to do with it.
    (problem.limits.rpm_max, problem.limits.ra_um) = (Some(1000.0), Some(0.5));
    let [(Limit::RpmMax, Some(rpm))] = clash(&problem)[..] else {
        panic!("{:?}", clash(&problem))
    };
    assert!((rpm - 1591.549).abs() < 1e-3);

    // At 8000 rpm (301.6 m/min) and the least feed, life is 30·(150/301.6)⁴·4^1.6 = 16.87 min.
    (
        problem.limits.rpm_max,
        problem.limits.rpm_min,
        problem.limits.life_min,
    ) = (None, Some(8000.0), Some(60.0));
    let [(Limit::Life, Some(life)), (Limit::RpmMin, Some(_))] = clash(&problem)[..] else {
        panic!()
    };
    assert!((life - 16.87).abs() < 0.01, "{life}");
}

#[test]
fn a_search_wholly_in_overload_conflicts_with_its_lowest_speed() {
    // Life ends above 150/e = 55.2 m/min, or lower away from the middle feed.
    let model = Model {
        overload: Some([0.0, 0.0, -1.0]),
        ..taylor()
    };
    let (problem, search) = milling(&model);
    let Err(Error::Infeasible(conflict)) = problem.optimize(Objective::Time, &search) else {
        panic!()
    };
    assert!(conflict.to_string().contains("search.vc") && conflict.nearest.cut.vc_m_min < 55.2);
}

#[test]
fn senseless_input_is_refused_by_name() {
    let model = Model {
        overload: Some([0.0, 0.0, -9.0]),
        ..taylor()
    };
    let (mut problem, search) = milling(&model);
    let refusal = |problem: &Problem, search| {
        problem
            .optimize(Objective::Time, &search)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        problem.optimize(Objective::Time, &search),
        Err(Error::NoLife)
    );
    assert_eq!(
        problem.optimize(Objective::Cost, &search),
        Err(Error::NoEconomics)
    );
    assert!(refusal(&problem, search.vary(Ae, 2.0, 13.0)).contains("diameter"));
    assert!(refusal(&problem, search.vary(Vc, 200.0, 100.0)).contains("search.vc"));
    problem.limits.deflection_mm = Some(0.05);
    assert!(refusal(&problem, search).contains("stickout"));
    problem.limits.power_kw = Some(0.0);
    assert!(refusal(&problem, search).contains("power_max"));
}
