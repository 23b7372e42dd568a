//! What the models say of their own reliability, and where they refuse to answer.

use chipload_models::Objective::LogSpeed;
use chipload_models::{
    Caution, Chip, Colding, Edge, FitOptions, Law, LawKind, LifeModel, LifeTest, ModelError,
    TimeBasis, fit_law, fit_life_model, rank_life_models, study_subsets,
};

use crate::{assert_near, colding_speed, life_tests, options};

/// Johansson's constants for turning C45E; the singularity is at he = 0.178 mm.
const C45: [f64; 5] = [6.136025, -1.330771, 0.609649, 0.498538, -0.288728];

fn c45() -> Colding {
    let [k, h, m, n0, l] = C45;
    Colding::new(k, h, m, n0, l)
}

/// A 4 × 3 series of turning tests on `speed(chip, life)`, with up to `noise` of scatter.
fn series(noise: f64, speed: impl Fn(&Chip, f64) -> f64) -> Vec<LifeTest> {
    let test = |index: usize| {
        let chip = Edge::new(0.8, 75.0)
            .turning_chip(
                [0.3, 0.4, 0.55, 0.7][index % 4],
                [2.0, 3.0, 4.0, 3.0, 2.0][index % 5],
            )
            .unwrap();
        let life = [5.0, 15.0, 40.0][index / 4];
        LifeTest::new(
            speed(&chip, life) * (1.0 + noise * ((index * index) as f64).sin()),
            life,
            chip,
        )
    };
    (0..12).map(test).collect()
}

fn c45_series(noise: f64) -> Vec<LifeTest> {
    series(noise, |chip, life| {
        colding_speed(C45, chip.he_mm.unwrap(), life)
    })
}

#[test]
fn speed_and_life_are_inverses() {
    let (model, chip) = (
        LifeModel::new(Law::Colding(c45()), TimeBasis::Machine),
        Chip::from_he(0.327434),
    );
    assert_near(model.speed_m_min(15.0, &chip).unwrap(), 281.486, 1e-3);
    assert_near(model.life_min(281.486, &chip).unwrap(), 15.0, 1e-3);
}

#[test]
fn no_life_is_given_near_or_past_the_singularity() {
    let model = LifeModel::new(Law::Colding(c45()), TimeBasis::Machine);
    assert_near(c45().singularity_he_mm().unwrap(), 0.17788, 1e-4);
    for he in [0.1, 0.17788, 0.185] {
        assert!(matches!(
            model.life_min(400.0, &Chip::from_he(he)),
            Err(ModelError::Singular { .. })
        ));
    }
    assert!(model.speed_m_min(15.0, &Chip::from_he(0.1)).is_err());
    assert!(matches!(
        model.life_min(0.001, &Chip::from_he(0.25)),
        Err(ModelError::OutOfReach { .. })
    ));
}

#[test]
fn the_life_interval_widens_towards_the_singularity() {
    let model = fit_life_model(&c45_series(0.02), &FitOptions::default())
        .unwrap()
        .model;
    let width = |he: f64| {
        let chip = Chip::from_he(he);
        let [low, high] = model
            .life_interval_min(model.speed_m_min(15.0, &chip).unwrap(), &chip)
            .unwrap();
        (high / low).ln()
    };
    assert!(width(0.22) > 3.0 * width(0.5));
    assert_eq!(
        model.extrapolation(250.0, 15.0, &Chip::from_he(0.2))[0].quantity,
        "he_mm"
    );
}

#[test]
fn the_levelled_model_holds_the_peak_speed_left_of_the_h_line() {
    let constants = [6.0, -2.5, 0.8, 0.3, 0.04];
    let colding = Colding::new(6.0, -2.5, 0.8, 0.3, 0.04);
    let peak = (1..4000)
        .map(|step| colding_speed(constants, f64::from(step) * 1e-4, 20.0))
        .fold(0.0, f64::max);
    assert_near(
        colding_speed(constants, colding.h_line_he_mm(20.0), 20.0),
        peak,
        1e-4,
    );
    let levelled = Law::ColdingLevelled(colding);
    for (he, expected) in [
        (0.01, peak),
        (0.09, peak),
        (0.3, colding_speed(constants, 0.3, 20.0)),
    ] {
        assert_near(
            levelled.speed_m_min(20.0, &Chip::from_he(he)).unwrap(),
            expected,
            1e-4,
        );
        assert_near(
            levelled.life_min(expected, &Chip::from_he(he)).unwrap(),
            20.0,
            1e-3,
        );
    }
}

#[test]
fn one_test_shifts_k() {
    let (model, chip) = (
        LifeModel::new(Law::Colding(c45()), TimeBasis::Machine),
        Chip::from_he(0.327434),
    );
    let shifted = model
        .shifted_to(&LifeTest::new(281.486, 30.0, chip))
        .unwrap();
    let expected = C45[0] + (C45[3] - C45[4] * 0.327434_f64.ln()) * 2f64.ln();
    assert_near(shifted.law.colding().unwrap().k, expected, 1e-5);
}

/// The expected values are from SciPy's `curve_fit` on ln vc, and from refits with NumPy's `lstsq`.
#[test]
fn statistics_match_scipy() {
    let fit = fit_life_model(&life_tests("cgi450_contact"), &options(LogSpeed, "none")).unwrap();
    for (estimate, expected) in fit
        .statistics
        .iter()
        .zip([0.073824, 0.20912, 0.27967, 0.2496, 0.092528])
    {
        assert_near(estimate.standard_error.unwrap(), expected, 1e-3 * expected);
    }
    assert_near(fit.statistics[2].p.unwrap(), 0.29921, 1e-4);
    assert_near(fit.statistics[0].interval_95.unwrap()[1], 6.6618, 1e-3);
    assert_near(fit.loo_error_pct.unwrap(), 10.1969, 1e-3);
    assert_near(fit.r_squared, 0.982996, 1e-5);
}

#[test]
fn tests_that_cannot_determine_the_model_are_named_as_such() {
    let tests = life_tests("k1045");
    let refusal = |tests: &[LifeTest]| fit_law(tests, &FitOptions::default()).unwrap_err();
    assert!(matches!(
        refusal(&tests[..4]),
        ModelError::TooFew {
            found: 4,
            needed: 5,
            ..
        }
    ));
    assert!(matches!(
        refusal(&[1, 3, 4, 5, 6].map(|index| tests[index])),
        ModelError::OneSpeed { .. }
    ));
    assert!(matches!(
        refusal(&[0, 1, 2, 5, 7].map(|index| tests[index])),
        ModelError::TooFewLevels { found: 2, .. }
    ));
    assert_eq!(refusal(&tests[..5]), ModelError::Undetermined);
}

#[test]
fn a_mistyped_life_is_pointed_out_and_kept() {
    let mut tests = c45_series(0.01);
    let outliers = |tests: &[LifeTest]| {
        fit_life_model(tests, &FitOptions::default())
            .unwrap()
            .points
            .iter()
            .map(|point| point.outlier)
            .collect::<Vec<_>>()
    };
    assert_eq!(outliers(&tests), [false; 12]);
    tests[6].life_min *= 10.0;
    assert_eq!(
        outliers(&tests),
        (0..12).map(|index| index == 6).collect::<Vec<_>>()
    );
}

#[test]
fn lives_that_rise_with_speed_give_no_life() {
    let fit = fit_life_model(
        &series(0.0, |_, life| 100.0 * life.powf(0.2)),
        &FitOptions::default(),
    )
    .unwrap();
    assert!(fit.cautions.contains(&Caution::LifeHeldFalling) && fit.life_error_pct.is_none());
}

#[test]
fn the_law_that_made_the_data_is_recovered_and_ranks_first() {
    let extended = series(0.0, |chip, life| {
        300.0 / (chip.feed_mm.unwrap().powf(0.3) * chip.ap_mm.unwrap().powf(0.1) * life.powf(0.25))
    });
    let coromant = series(0.0, |chip, life| {
        10f64.powf(0.2 * chip.he_mm.unwrap().powi(2) - 0.8 * chip.he_mm.unwrap() + 2.7)
            * (15.0 / life).powf(0.25)
    });
    let cases = [
        (
            extended,
            LawKind::ExtendedTaylor,
            &[300.0, 0.25, 0.3, 0.1][..],
        ),
        (coromant, LawKind::CoromantHe, &[0.2, -0.8, 2.7, 0.25]),
        (c45_series(0.0), LawKind::Colding, &C45),
    ];
    for (tests, kind, expected) in cases {
        let (best, rank_in_life) = &rank_life_models(&tests, &FitOptions::default())
            .unwrap()
            .fits[0];
        assert_eq!((best.model.law.kind(), *rank_in_life), (kind, 1));
        best.model
            .law
            .constants()
            .iter()
            .zip(expected)
            .for_each(|((_, found), expected)| assert_near(*found, *expected, 1e-7));
    }
}

#[test]
fn thousands_of_tests_are_left_out_in_groups() {
    let tests: Vec<_> = (0..250)
        .flat_map(|index| {
            // Replicates would be left out together, so no two speeds are quite the same.
            let nudge = 1.0 + f64::from(index) * 1e-5;
            let series = c45_series(f64::from(index) * 1e-4).into_iter();
            series.map(move |test| LifeTest::new(test.vc_m_min * nudge, test.life_min, test.chip))
        })
        .collect();
    let fit = fit_life_model(&tests, &FitOptions::default()).unwrap();
    assert_eq!((fit.loo_folds, fit.loo_tests), (20, 3000));
    assert_near(fit.loo_error_pct.unwrap(), fit.mean_error_pct, 0.02);
}

#[test]
fn subsets_are_all_fitted_or_sampled_by_seed() {
    let tests = c45_series(0.02);
    let study =
        |at_most, seed| study_subsets(&tests, &FitOptions::default(), 5, at_most, seed).unwrap();
    let all = study(1000, 0);
    assert_eq!((all.tried, all.sampled), (792, false));
    assert!(all.scores.len() < 792 && all.scores[0].error_pct < 2.0);
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let inside = mean(
        all.scores
            .iter()
            .filter_map(|score| score.interpolative_error_pct)
            .collect(),
    );
    assert!(
        mean(
            all.scores
                .iter()
                .map(|score| score.approximative_error_pct)
                .collect()
        ) < inside
    );
    assert!(
        inside
            < mean(
                all.scores
                    .iter()
                    .filter_map(|score| score.extrapolative_error_pct)
                    .collect()
            )
    );
    assert!(study(50, 1).sampled && study(50, 1) == study(50, 1) && study(50, 1) != study(50, 2));
}
