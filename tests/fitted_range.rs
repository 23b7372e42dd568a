//! A fitted model says what its tests cannot tell.

use crate::support::{assert_close, assert_warns, steel_job, with_cgi_model};

#[test]
fn tests_along_a_diagonal_do_not_vouch_for_its_corners() {
    let sandbox = steel_job();
    let table =
        "vc,fz,life\n150,.05,90\n200,.07,40\n250,.09,18\n300,.11,10\n350,.13,5.5\n400,.15,3.6\n";
    sandbox.write("tests.csv", table);
    for command in [
        "fit tests.csv --model extended-taylor",
        "surrogate tests.csv",
    ] {
        assert_warns(
            &sandbox.json(&format!("{command} --out model.json")),
            "together",
        );
        let tested = sandbox.json("predict model.json --vc 250 --fz 0.09");
        let corner = sandbox.json("predict model.json --vc 350 --fz 0.15");
        assert_eq!(
            [&tested["extrapolation"], &corner["extrapolation"]],
            [false, true]
        );
        assert_warns(&corner, "the range fitted at this");
    }
}

#[test]
fn replicates_do_not_check_each_other() {
    let sandbox = steel_job();
    // Three settings that no Taylor line meets, each tested twice with the same result.
    let once = "100,80\n150,10\n200,8\n";
    sandbox.write("once.csv", format!("vc,life\n{once}"));
    sandbox.write("twice.csv", format!("vc,life\n{once}{once}"));
    let [once, twice] =
        ["once", "twice"].map(|name| sandbox.json(&format!("fit {name}.csv --model taylor")));
    assert_close(
        &twice["loo_error_pct"],
        once["loo_error_pct"].as_f64().unwrap(),
        1e-9,
    );
}

#[test]
fn a_model_names_the_quantities_that_it_cannot_follow() {
    let sandbox = steel_job();
    sandbox.write("tests.csv", "vc,life\n100,80\n150,25\n200,9\n");
    sandbox.ok("fit tests.csv --model taylor --out taylor.json");
    assert_warns(
        &sandbox.json("optimize job.toml --model taylor.json"),
        "no term for fz or ap or ae",
    );

    sandbox
        .copy("configs/cgi450.toml")
        .ok("sweep cgi450.toml --out sweep.h5");
    sandbox.ok("surrogate sweep.h5 --out surrogate.json");
    for (depth, is_outside) in [(1, false), (4, true)] {
        let answer = sandbox.json(&format!(
            "predict surrogate.json --vc 250 --fz 0.4 --ap {depth}"
        ));
        assert_eq!(answer["extrapolation"], is_outside);
    }
}

#[test]
fn a_wear_shape_is_not_trusted_past_the_tests() {
    let sandbox = with_cgi_model();
    let command = "predict cgi.json --vc 250 --fz 0.4 --logit";
    assert_eq!(
        sandbox.json(&format!("{command} 0.127,0.047 --vb-max 1.5"))["extrapolation"],
        true
    );
    sandbox.fails(&format!("{command} 127,47 --vb-max 0.2"), 2, &["127um"]);
}

/// Every test has vc·fz·ap = 20, as where the removal rate is kept the same.
#[test]
fn three_quantities_that_vary_together_are_seen() {
    let sandbox = steel_job();
    let rows = "100,.05,4,61\n200,.05,2,14\n100,.1,2,55\n200,.1,1,12.5\n141,.05,2.83,29\n141,.1,1.41,26\n100,.071,2.83,57\n200,.071,1.41,13.4\n";
    sandbox.write("tests.csv", format!("vc,fz,ap,life\n{rows}"));
    assert_warns(
        &sandbox.json("fit tests.csv --model extended-taylor --out model.json"),
        "together",
    );
    for (vc, is_outside) in [(141, false), (160, true)] {
        let answer = sandbox.json(&format!("predict model.json --vc {vc} --fz 0.071 --ap 2"));
        assert_eq!(answer["extrapolation"], is_outside, "{answer}");
    }
}
