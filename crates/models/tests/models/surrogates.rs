//! Surrogates of functions with a known form.

use chipload_models::{
    Form, ModelError, Scale, Solver, SurrogateFit, SurrogateOptions, fit_surrogates,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::assert_near;

const FACTORS: [&str; 5] = ["diameter_mm", "vc_m_min", "ae_mm", "fz_mm", "ap_mm"];

/// A made-up life with the features of a real one: a power law, the engagement angle, and curvature.
fn life([diameter, vc, ae, fz, ap]: [f64; 5]) -> f64 {
    let angle = (1.0 - 2.0 * ae / diameter).acos();
    let chip = fz * 2.0 * ae / (diameter * angle);
    4e6 / angle * vc.powf(-2.5) / (1.0 + vc * chip.sqrt() * ap.powf(0.2) / 30.0).powi(2)
}

fn grid() -> Vec<([f64; 5], f64)> {
    let spaced = |from: f64, to: f64| {
        std::array::from_fn(|level| from * (to / from).powf(level as f64 / 4.0))
    };
    let axes: [[f64; 5]; 5] = [
        [8.0, 10.0, 12.0, 16.0, 20.0],
        spaced(40.0, 140.0),
        [2.0, 4.0, 8.0, 12.0, 16.0],
        spaced(0.02, 0.12),
        spaced(2.0, 16.0),
    ];
    let points = (0..3125).map(|index: usize| -> [f64; 5] {
        std::array::from_fn(|axis| axes[axis][index / 5usize.pow(4 - axis as u32) % 5])
    });
    points
        .filter(|point| point[2] <= point[0])
        .map(|point| (point, life(point)))
        .collect()
}

fn fit<const N: usize>(
    options: &SurrogateOptions,
    forms: &[Form],
    rows: &[([f64; N], f64)],
) -> Result<Vec<SurrogateFit>, ModelError> {
    fit_surrogates(options, forms, |visit| {
        rows.iter()
            .for_each(|(factors, response)| visit(factors, *response));
        Ok(())
    })
}

#[test]
fn errors_fall_up_the_ladder_and_approximation_matches_qr() {
    let fits = fit(
        &SurrogateOptions::new("life_min", FACTORS),
        &Form::LADDER,
        &grid(),
    )
    .unwrap();
    assert_eq!(
        fits.iter().map(|fit| fit.terms).collect::<Vec<_>>(),
        [6, 11, 21, 45, 56]
    );
    assert!(fits.is_sorted_by(|a, b| a.errors.mean_error_pct > b.errors.mean_error_pct));
    for fit in fits {
        assert!(
            fit.solver == Solver::Sa && fit.warnings.is_empty(),
            "{:?}",
            fit.warnings
        );
        assert_near(fit.errors.rms_error / fit.qr_rms_error, 1.0, 0.02);
        assert_near(
            fit.holdout_error_pct.unwrap() / fit.errors.mean_error_pct,
            1.0,
            0.15,
        );
    }
}

#[test]
fn adaptive_holds_off_the_grid_and_inverts() {
    let fitted = fit(
        &SurrogateOptions::new("life_min", FACTORS),
        &[Form::Adaptive],
        &grid(),
    )
    .unwrap()
    .remove(0);
    let (surrogate, mut random) = (fitted.surrogate, Xoshiro256PlusPlus::seed_from_u64(3));
    let points = std::iter::repeat_with(|| {
        [
            (8.0, 20.0),
            (40.0, 140.0),
            (2.0, 16.0),
            (0.02, 0.12),
            (2.0, 16.0),
        ]
        .map(|(low, high)| random.random_range(low..high))
    });
    let errors: Vec<f64> = points
        .filter(|point| point[2] <= point[0])
        .take(500)
        .map(|point| (surrogate.predict(&point).unwrap() / life(point) - 1.0).abs())
        .collect();
    assert!(surrogate.engagement.is_some() && errors.iter().sum::<f64>() / 500.0 < 0.002);
    let point = [14.0, 77.0, 13.0, 0.05, 5.0];
    assert_near(
        surrogate
            .solve_for(1, &[14.0, 100.0, 13.0, 0.05, 5.0], life(point))
            .unwrap()
            .unwrap(),
        77.0,
        0.2,
    );
    assert_eq!(surrogate.solve_for(1, &point, 1e12), Ok(None));
    assert!(surrogate.extrapolation(&point).is_empty());
    assert_eq!(
        surrogate.extrapolation(&[14.0, 150.0, 13.0, 0.05, 5.0])[0].quantity,
        "vc_m_min"
    );
    assert!(matches!(
        surrogate.predict(&[8.0, 77.0, 13.0, 0.05, 5.0]),
        Err(ModelError::WiderThanCutter { .. })
    ));
}

#[test]
fn an_exact_polynomial_is_recovered_by_both_solvers_from_more_rows_than_the_sample() {
    let point = |index: i32| {
        [
            f64::from(index / 300) / 100.0 - 1.0,
            f64::from(index % 300) / 149.5 - 1.0,
        ]
    };
    let rows: Vec<_> = (0..201 * 300)
        .map(point)
        .map(|[x, y]| ([x, y], 1.0 - 2.0 * x + 0.5 * x * y + 3.0 * y * y))
        .collect();
    for solver in [Solver::Sa, Solver::Qr] {
        let mut options = SurrogateOptions::new("z", ["x", "y"]);
        options.solver = Some(solver);
        let surrogate = fit(&options, &[Form::Interactions], &rows)
            .unwrap()
            .remove(0)
            .surrogate;
        assert_eq!(surrogate.response_scale, Scale::Linear);
        for (term, (name, value)) in surrogate.coefficients.iter().zip([
            ("1", 1.0),
            ("x", -2.0),
            ("y", 0.0),
            ("x^2", 0.0),
            ("x*y", 0.5),
            ("y^2", 3.0),
        ]) {
            assert_eq!(term.term, name);
            assert_near(term.value, value, 1e-9);
        }
    }
}

#[test]
fn rows_that_cannot_determine_the_form_are_refused() {
    let options = SurrogateOptions::new("z", ["x", "y"]);
    let tied: Vec<_> = (1..30)
        .map(f64::from)
        .map(|x| ([x, 2.0 * x], x + 1.0))
        .collect();
    assert_eq!(
        fit(&options, &[Form::Linear], &tied),
        Err(ModelError::Undetermined)
    );
    assert_eq!(
        fit(&options, &[Form::Adaptive], &tied),
        Err(ModelError::Undetermined)
    );
    assert!(matches!(
        fit(&options, &[Form::Cubic], &tied[..6]),
        Err(ModelError::TooFew {
            found: 6,
            needed: 10,
            ..
        })
    ));
}
