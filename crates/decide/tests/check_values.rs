//! Published worked examples, with the expected values recomputed independently in SciPy.

use chipload_decide::*;

fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected} ± {tolerance}"
    );
}

/// Johansson's Colding model for turning C45E with r 0.8 mm and κ 95°, times a factor on life.
struct C45e(f64);

impl LifeModel for C45e {
    fn life(&self, at: &CuttingData) -> Option<Life> {
        let (radius, lead) = (0.8, 95f64.to_radians());
        let edge =
            (at.ap_mm - radius * (1.0 - lead.cos())) / lead.sin() + lead * radius + at.fz_mm / 2.0;
        let x = (at.ap_mm * at.fz_mm / edge).ln();
        let peak = 6.136025 - (x + 1.330771).powi(2) / (4.0 * 0.609649);
        Some(Life::nominal(
            self.0 * ((peak - at.vc_m_min.ln()) / (0.498538 + 0.288728 * x)).exp(),
        ))
    }
}

fn turning(life: &C45e, tool_price: f64) -> (Problem<'_>, Search) {
    let mut shop = Economics::new(1000.0, tool_price, 40.0);
    (
        shop.handling_min,
        shop.tool_change_min,
        shop.setup_min,
        shop.batch,
    ) = (2.0, 2.0, 180.0, 200.0);
    (
        shop.reject_rate,
        shop.downtime_rate,
        shop.edges,
        shop.blank_price,
    ) = (0.02, 0.1, 4.0, 70.0);
    (shop.idle_per_hour, shop.wage_per_hour) = (35.0, 45.0);
    let mut problem = Problem::new(Operation::turning(None, 0.8), life);
    problem.economics = Some(shop);
    (
        problem,
        Search::held_at(CuttingData::new(300.0, 0.4, 3.0, 1.0)).vary(Variable::Vc, 100.0, 600.0),
    )
}

#[test]
fn part_cost_at_a_life_of_15_minutes() {
    let (problem, search) = turning(&C45e(1.0), 10.0);
    let point = problem.at_life(&search.low, 15.0).unwrap();
    let part = point.part.unwrap();
    assert_close(point.cut.vc_m_min, 281.486, 1e-3);
    assert_close(part.cutting_time_min, 2.96048, 1e-5);
    assert_close(part.time_per_part_min, 6.97167, 1e-5);
    assert_close(part.cost_per_part, 11.6729, 1e-4);
}

#[test]
fn the_front_runs_from_least_time_to_least_cost() {
    let (problem, search) = turning(&C45e(1.0), 10.0);
    let front = problem.time_cost_front(&search, 9).unwrap();
    assert_eq!(front.len(), 9);
    assert_close(front[0].life_min, 9.35, 5e-3);
    assert_close(front[0].part.unwrap().time_per_part_min, 6.9165, 1e-4);
    assert_close(front[8].life_min, 16.67, 5e-3);
    assert_close(front[8].part.unwrap().cost_per_part, 11.6681, 1e-4);
    assert!(front.is_sorted_by_key(|point| point.life_min));
    assert_eq!(
        problem.optimize(Objective::Cost, &search).unwrap().binding,
        []
    );
}

#[test]
fn the_time_curves_of_two_feeds_cross_at_30_5_minutes() {
    let (problem, search) = turning(&C45e(1.0), 10.0);
    let times = |feed| {
        let curve = problem.life_curve(&search.low.with(Variable::Fz, feed), [30.45, 30.55], 2);
        [0, 1].map(|i| curve[i].part.unwrap().time_per_part_min)
    };
    let (fine, coarse) = (times(0.3), times(0.4));
    assert!(
        (fine[0] - coarse[0]) * (fine[1] - coarse[1]) < 0.0,
        "{fine:?} {coarse:?}"
    );
}

#[test]
fn at_its_break_even_price_or_life_a_tool_costs_the_same_per_part() {
    let against_a = |life: &C45e, price| {
        let (a, b) = (turning(&C45e(1.0), 10.0), turning(life, price));
        compare((&a.0, &a.1), (&b.0, &b.1)).unwrap()
    };
    let longer_lived = C45e(1.5);
    let verdict = against_a(&longer_lived, 14.0);
    assert!(verdict.cost_performance_ratio > 1.0);
    let price = verdict.break_even_price.unwrap();
    assert_close(
        against_a(&longer_lived, price).cost_performance_ratio,
        1.0,
        1e-8,
    );

    let (b, search) = turning(&longer_lived, 14.0);
    let mrr = b
        .optimize(Objective::Cost, &search)
        .unwrap()
        .point
        .mrr_cm3_min;
    let part = b
        .economics
        .unwrap()
        .part(mrr, verdict.break_even_life_min.unwrap());
    assert_close(part.cost_per_part, 11.6681, 1e-4);

    let hopeless = against_a(&C45e(0.01), 10.0);
    assert_eq!(
        (hopeless.break_even_price, hopeless.break_even_life_min),
        (None, None)
    );
}

/// The numbers of a published table in `data/`.
fn rows(table: &str) -> Vec<Vec<f64>> {
    let path = format!("{}/../../data/{table}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}

#[test]
fn tests_2_5_and_6_in_compacted_graphite_iron_are_unbeaten() {
    let cutter = Operation::milling(74.63, 1, 6.0);
    let test = |row: &Vec<f64>| {
        let mrr = cutter.mrr_cm3_min(&CuttingData::new(row[1], row[2], row[3], row[4]));
        (mrr, mrr * row[6])
    };
    let unbeaten = non_dominated(&rows("cgi450.csv").iter().map(test).collect::<Vec<_>>());
    assert_eq!(
        unbeaten,
        [false, true, false, false, true, true, false, false]
    );
    assert_eq!(
        non_dominated(&[(1., 2.), (1., 2.), (1., 1.), (0.5, 2.)]),
        [true, true, false, false]
    );
}

fn plate_mill() -> (Mill, KnownJob) {
    let pass = Pass::new(5.0, 2.315, 377.0, 242.0, 8000.0);
    (
        Mill::new(496.0, 18, 90.0, 1820.0, 0.25).unwrap(),
        KnownJob::new(pass, 15_000.0, Some([1.704, 1.806, 1.872])),
    )
}

#[test]
fn the_forecast_for_five_plate_thicknesses() {
    let (mill, known) = plate_mill();
    assert_close(mill.load(&known.pass).unwrap().torque_nm, 186.3, 0.05);
    for [ap, ae, vc, rpm, feed, force, vibration, life_s, life_m] in [
        [5., 2.315, 377., 242., 8000., 1917.3, 1.704, 15000., 2000.],
        [6., 2.132, 376., 241., 7500., 2132.1, 1.895, 13524., 1691.],
        [10., 1.501, 377., 242., 7500., 3106.2, 2.760, 9258., 1157.],
        [15., 1.553, 369., 236., 7000., 4566.3, 4.057, 6434., 751.],
        [20., 1.769, 345., 221., 5000., 5217.7, 4.636, 6023., 502.],
    ] {
        let job = mill
            .forecast(&known, &Pass::new(ap, ae, vc, rpm, feed))
            .unwrap();
        assert_close(job.load.force_n, force, 0.06);
        // Vibration and life are the paper's own figures, from its rounded inputs.
        assert_close(job.vibration_mm_s.unwrap()[0], vibration, 2e-3);
        assert_close(job.life_s, life_s, 1.5);
        assert_close(job.life_m, life_m, 0.6);
    }
}

#[test]
fn an_efficiency_of_0_91_fits_the_logged_torque_within_6_per_cent() {
    let (mill, known) = plate_mill();
    let logged = |row: &Vec<f64>| {
        let pass = Pass::new(5.0, (row[1] + row[2]) / 2.0, 377.0, 241.78, 7995.87);
        let phase = [WearPhase::RunIn, WearPhase::Steady, WearPhase::Final][row[0] as usize - 1];
        LoggedMean::new(pass, Some(row[3] / 100.0 * 2290.0), Some((phase, row[4])))
    };
    let log: Vec<_> = rows("plate_edge_mill.csv").iter().map(logged).collect();
    let fit = mill.fit_log(&known.pass, &log).unwrap();
    assert_close(fit.efficiency.unwrap(), 0.91, 0.005);
    assert_close(fit.torque_error_pct.unwrap(), 6.0, 0.5);
    for (fitted, published) in fit
        .vibration_mm_s
        .unwrap()
        .into_iter()
        .zip([1.704, 1.806, 1.872])
    {
        assert_close(fitted / published, 1.0, 0.03);
    }
}

#[test]
fn wear_adds_up_over_a_mix_of_jobs() {
    let (mill, known) = plate_mill();
    let thin = mill.forecast(&known, &known.pass).unwrap();
    let thick = mill
        .forecast(&known, &Pass::new(20.0, 1.769, 345.0, 221.0, 5000.0))
        .unwrap();
    // Two lives of 2000 m and one of 502 m.
    let mix = Consumption::of(&[(thin, 4000.0), (thick, 502.0)], Some(90.0)).unwrap();
    assert_close(mix.tool_changes, 3.0, 1e-3);
    assert_close(mix.cost_per_m.unwrap(), 270.0 / 4502.0, 1e-4);
    assert_close(mix.cutting_time_h, (30_000.0 + 6023.0) / 3600.0, 1e-3);
}
