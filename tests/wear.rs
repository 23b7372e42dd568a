//! `wear`.

use crate::support::{Sandbox, assert_close, assert_warns, outside, steel_job};

#[test]
fn the_cgi_curves_give_the_published_lives_and_a_table_to_fit() {
    let sandbox = Sandbox::new();
    sandbox
        .copy("data/cgi450_wear.csv")
        .copy("configs/cgi450.toml");
    let wear = sandbox.json("wear cgi450_wear.csv --vb-max 300um --job cgi450.toml --out lives.csv --criteria 0.2,0.3 --fit-estimates");
    let tests = wear["tests"].as_array().unwrap();
    for (index, passes) in [(0, 67.53), (3, 138.33), (4, 62.0), (5, 31.19), (6, 49.24)] {
        assert_close(&tests[index]["life_passes"], passes, 2e-4);
    }
    assert_close(&tests[0]["life_min"], 45.915, 1e-4);
    // The thesis reports 173.8 and 15.8 min for the two tests whose last readings are lost.
    for (index, reported) in [(1, 173.798), (2, 15.798)] {
        assert!(tests[index]["life_min"].is_null());
        assert_close(&tests[index]["estimated_life_min"], reported, 0.05);
    }
    assert_warns(&wear, "tests 2, 3");
    let [early, late] = [&wear["criteria"][0], &wear["criteria"][1]];
    assert!(early["measured"] == 7 && late["measured"] == 5 && late["estimated"] == 2);
    assert!(early["colding"]["constants"]["K"].is_number());

    let fit = sandbox.json("fit lives.csv --model extended-taylor-he");
    assert!(fit["tests"] == 5 && fit["unfinished"][1]["test"] == "3" && fit["vb_max_mm"] == 0.3);
    assert_close(&fit["points"][0]["he_mm"], 0.071746, 1e-5);
}

#[test]
fn flutes_gaps_and_dips_are_handled() {
    let sandbox = Sandbox::new();
    sandbox.write("w.csv", "test,passes,VB1 (mm),VB2 (mm)\n=a,10,0.1,0.2\n,20,,\n,30,0.2,0.4\n,40,0.25,\n,50,0.5,0.7\nb,10,0.1,0.1\n");
    let wear = sandbox.json("wear w.csv --vb-max 0.3");
    assert_close(&wear["tests"][0]["life_passes"], 20.0, 1e-12);
    assert!(wear["tests"][0]["life_min"].is_null() && wear["tests"][1]["finished"] == false);
    for words in ["line 3", "dips back", "--pass-time"] {
        assert_warns(&wear, words);
    }
    sandbox.fails(
        "wear w.csv --vb-max 0.3 --out lives.csv",
        2,
        &["--pass-time"],
    );
    let mean =
        sandbox.json("wear w.csv --vb-max 0.3 --combine mean --pass-time '30 s' --out lives.csv");
    assert_close(&mean["tests"][0]["life_min"], 15.0, 1e-9);
    assert!(
        sandbox.read("lives.csv").contains("\n'=a,")
            && sandbox.read("lives.csv").contains("b,0.3,5,no")
    );
    let fed = sandbox.json("wear w.csv --vb-max 0.3 --pass-length 200 --feed 800");
    assert_close(&fed["tests"][0]["life_min"], 5.0, 1e-12);
}

#[test]
fn tests_are_told_apart_or_the_table_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "speeds.csv",
        "vc,time_min,vb_mm\n100,10,0.2\n100,20,0.4\n200,1,0.2\n200,2,0.4\n",
    );
    assert_close(
        &sandbox.json("wear speeds.csv --vb-max 0.3")["tests"][1]["life_min"],
        1.5,
        1e-12,
    );
    sandbox.write("counted.csv", "No.,time_min,vb_mm\n1,10,0.2\n2,20,0.4\n");
    assert_close(
        &sandbox.json("wear counted.csv --vb-max 0.3")["tests"][0]["life_min"],
        15.0,
        1e-12,
    );
    sandbox.write(
        "run_on.csv",
        "time_min,vb_mm\n10,0.2\n20,0.4\n1,0.2\n2,0.4\n",
    );
    sandbox.fails("wear run_on.csv --vb-max 0.3", 2, &["line 4", "test"]);
    sandbox.write(
        "changed.csv",
        "test,vc,time_min,vb_mm\n1,100,10,0.2\n1,200,20,0.4\n",
    );
    sandbox.fails(
        "wear changed.csv --vb-max 0.3",
        2,
        &["line 3", "vc changes"],
    );
    sandbox.fails("wear speeds.csv", 2, &["--vb-max"]);
    sandbox.fails(
        "wear speeds.csv --vb-max 0.3 --out speeds.csv",
        2,
        &["speeds.csv"],
    );
}

#[test]
#[ignore = "needs the measurements of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn other_laboratories_files_are_read_or_name_the_flag_that_they_need() {
    let [nasa, qit, phm] = [
        "nasa_cast_iron_wear.csv",
        "qit_wear_as_saved.csv",
        "phm_c1_wear_as_saved.csv",
    ]
    .map(outside);
    // The expected lives were interpolated from the same files with NumPy.
    let sandbox = Sandbox::new();
    let wear = sandbox.json(&format!("wear '{nasa}' --vb-max 0.3"));
    assert_eq!(wear["tests"].as_array().unwrap().len(), 8);
    assert_close(&wear["tests"][0]["life_min"], 29.33333, 1e-5);
    sandbox.fails(
        &format!("wear '{qit}' --vb-max 0.3"),
        2,
        &["--column \"wear=side teeth vbmax\""],
    );
    let wear = sandbox.json(&format!(
        "wear '{qit}' --vb-max 0.3 --column 'wear=side teeth vbmax'"
    ));
    assert_close(&wear["tests"][0]["life_passes"], 30.56485, 1e-5);
    sandbox.fails(
        &format!("wear '{phm}' --vb-max 0.15"),
        2,
        &["--unit wear=um"],
    );
    let wear = sandbox.json(&format!("wear '{phm}' --vb-max 0.15 --unit wear=um"));
    assert_close(&wear["tests"][0]["life_passes"], 270.74159, 1e-5);
}

#[test]
fn wear_rows_of_two_tools_are_not_one_curve() {
    let sandbox = steel_job();
    let rows = "A,1,5,0.1\nA,1,10,0.2\nA,1,15,0.4\nA,2,5,0.05\nA,2,10,0.1\nA,2,15,0.15\n";
    let command = "wear wear.csv --vb-max 0.3";
    sandbox.write("wear.csv", format!("test,batch,time,VB\n{rows}"));
    sandbox.fails(command, 2, &["line 5", "back in time"]);
    sandbox.write("wear.csv", format!("test,replicate,time,VB\n{rows}"));
    assert_eq!(sandbox.json(command)["tests"][1]["test"], "A/2");
    sandbox.write("wear.csv", format!("test,Flute no,time,VB\n{rows}"));
    assert_close(&sandbox.json(command)["tests"][0]["life_min"], 12.5, 1e-12);
    sandbox.write("wear.csv", "test,time,VB\nA,10,0.2\nA,15,0.4\nA,5,0.1\n");
    assert_close(&sandbox.json(command)["tests"][0]["life_min"], 12.5, 1e-12);

    sandbox.write(
        "wear.csv",
        "pass,time,VB\n1,2.5,0.1\n2,2.5,0.2\n3,2.5,0.4\n",
    );
    sandbox.fails(command, 2, &["--pass-time"]);
    sandbox.write("wear.csv", "time,VB1,VB2\n5,0.28,0.1\n10,,0.2\n15,,0.4\n");
    assert_warns(&sandbox.json(command), "lines 3, 4: `VB1` is blank");
}
