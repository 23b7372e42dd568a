//! Fits published by Khadka et al. (2025) and Saatçi (2024), as recomputed with SciPy.

use chipload_models::Objective::{LogSpeed, MeanError, Speed};
use chipload_models::{Caution, Colding, Flaw, Law, LifeFit, LifeTest, WearCurve, fit_life_model};

use crate::{KHADKA_BOUNDS, assert_near, constants, life_tests, options, published};

#[track_caller]
fn assert_fit(fit: &LifeFit, expected: [f64; 5], tolerance: f64, error_pct: f64) {
    for (found, expected) in constants(&fit.model.law).into_iter().zip(expected) {
        assert_near(found, expected, tolerance);
    }
    assert_near(fit.mean_error_pct, error_pct, 0.006);
}

fn bounded(tests: &[LifeTest]) -> LifeFit {
    fit_life_model(tests, &options(Speed, KHADKA_BOUNDS)).unwrap()
}

#[test]
fn bounded_fits_match_khadka() {
    assert_fit(
        &bounded(&life_tests("k1045")),
        [5.7705, -3.9863, 1.1023, -0.2, 0.1520],
        2e-4,
        12.26,
    );
    assert_fit(
        &bounded(&life_tests("k1045")[1..]),
        [5.7889, -3.6867, 0.3260, -0.2, 0.1196],
        2e-4,
        9.08,
    );
    assert_fit(
        &bounded(&life_tests("mild_steel_7")),
        [5.7876, -5.0, 4.5293, -0.1097, 0.1],
        5e-4,
        5.51,
    );
}

/// The objective is all but flat in M here.
#[test]
fn mild_steel_matches_khadka() {
    let fit = bounded(&life_tests("mild_steel"));
    let [k, h, m, n0, l] = constants(&fit.model.law);
    assert_eq!((h, n0), (-2.0, -0.2));
    for (found, expected, tolerance) in [
        (k, 5.797, 2e-3),
        (m, 9.8, 0.2),
        (l, 0.140, 1e-3),
        (fit.mean_error_pct, 12.41, 0.01),
    ] {
        assert_near(found, expected, tolerance);
    }
}

#[test]
fn five_tests_are_met_exactly() {
    for (file, expected) in [
        ("k1045", [5.6325, -3.7305, -0.1117, 2.4411, -0.4703]),
        ("mild_steel", [5.5408, -3.7936, -0.0364, -1.3716, 0.5797]),
    ] {
        let five = [0, 2, 5, 6, 7].map(|index| life_tests(file)[index]);
        let fit = fit_life_model(&five, &options(LogSpeed, "none")).unwrap();
        assert_fit(&fit, expected, 2e-4, 0.0);
        assert!(fit.max_error_pct < 1e-9 && fit.loo_error_pct.is_none());
        assert!(fit.cautions.contains(&Caution::NoSpareTest { tests: 5 }));
    }
}

#[test]
fn the_free_fit_of_cgi_is_unphysical_and_says_so() {
    let fit = fit_life_model(&life_tests("cgi450_contact"), &options(LogSpeed, "none")).unwrap();
    assert_fit(
        &fit,
        [6.4269, -2.5420, -0.3502, 0.4825, -0.0454],
        2e-4,
        3.00,
    );
    assert!(matches!(
        fit.cautions[0],
        Caution::Unphysical(Flaw::NegativeM { .. })
    ));
}

#[test]
fn physical_fits_of_cgi_rest_on_the_bound_of_m() {
    let [squares, mean] = [LogSpeed, MeanError].map(|objective| {
        fit_life_model(
            &life_tests("cgi450_contact"),
            &options(objective, "physical"),
        )
        .unwrap()
    });
    assert_near(squares.mean_error_pct, 4.55, 0.006);
    assert!(mean.mean_error_pct <= 3.1, "{}", mean.mean_error_pct);
    for fit in [&squares, &mean] {
        assert_eq!(fit.model.law.colding().unwrap().m, 100.0);
        assert!(fit.cautions.contains(&Caution::AtBound {
            constant: "M",
            value: 100.0
        }));
        assert!(fit.loo_error_pct.unwrap() > fit.mean_error_pct);
    }
    assert!(
        squares
            .cautions
            .iter()
            .any(|caution| matches!(caution, Caution::FreeFitUnphysical(_)))
    );
}

#[test]
fn saatcis_constants_give_their_error() {
    let law = Law::Colding(Colding::new(6.9362, -5.9326, 5.5287, 0.3184, 0.0101));
    let error = |test: &LifeTest| {
        (law.speed_m_min(test.life_min, &test.chip).unwrap() / test.vc_m_min - 1.0).abs()
    };
    assert_near(
        life_tests("cgi450_contact").iter().map(error).sum::<f64>() / 8.0 * 100.0,
        4.40,
        0.006,
    );
}

#[test]
fn wear_curves_give_saatcis_lives() {
    let rows = published("cgi450_wear", ["test", "passes", "vb_um"]);
    let life = |test: f64| {
        let readings = rows
            .iter()
            .filter(|row| row[0] == test)
            .map(|row| (row[1], row[2] / 1000.0));
        WearCurve::new(readings)
            .unwrap()
            .crossing(0.3)
            .map(|crossing| crossing.time)
    };
    for (test, passes) in [
        (1.0, 67.53),
        (4.0, 138.33),
        (5.0, 62.0),
        (7.0, 31.19),
        (8.0, 49.24),
    ] {
        assert_near(life(test).unwrap(), passes, 0.006);
    }
    assert_eq!((life(2.0), life(3.0)), (None, None));
}
