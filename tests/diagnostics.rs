//! Diagnostics have a code and a severity, and no answer depends on a message or a card's name.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{STEEL_JOB, assert_close, codes, repository, steel_job};

#[test]
fn diagnostics_stand_beside_the_warnings_and_dangers_come_first() {
    let sandbox = steel_job();
    let line = "cut job.toml --diameter 3 --ap 9 --ae 3 --fz 0.1 --vc 60";
    let cut = sandbox.json(line);
    let diagnostics = cut["diagnostics"].as_array().unwrap();
    let messages: Value = diagnostics
        .iter()
        .map(|diagnostic| diagnostic["message"].clone())
        .collect();
    assert_eq!(messages, cut["warnings"]);
    let severity = |code| {
        &diagnostics
            .iter()
            .find(|diagnostic| diagnostic["code"] == code)
            .unwrap()["severity"]
    };
    assert_eq!(
        [severity("breakage"), severity("not_calibrated")],
        ["danger", "warning"]
    );
    assert!(sandbox.run(line, 0).1.starts_with("DANGER: "));
}

#[test]
fn only_a_valid_range_sets_extrapolation() {
    let sandbox = steel_job();
    let rubbing = sandbox.json("optimize job.toml --clearance 2");
    assert!(codes(&rubbing).contains(&"small_clearance"));
    assert_eq!(rubbing["extrapolation"], false);
    assert_eq!(
        sandbox.json("optimize job.toml --vc 10")["extrapolation"],
        true
    );
}

/// The tip of a bar of 8 mm, 30 mm long, loaded 3 mm above the tip: δ = F·27²·(3·30 − 27)/(6·E·I).
#[test]
fn a_copy_of_a_card_bends_as_the_card_does() {
    let sandbox = steel_job();
    let job = STEEL_JOB
        .replace("teeth = 4", "teeth = 4\nstickout = 30\nflute_length = 30")
        .replace("life_min = 30", "deflection_max = 1");
    let format_1 = std::fs::read_to_string(repository("tests/stored/grade-1.toml")).unwrap();
    sandbox.write("job.toml", job);
    sandbox.write(
        "m42.toml",
        sandbox.ok("materials HSS").replace("\"HSS\"", "\"M42\""),
    );
    sandbox.write("old.toml", format_1.replace("\"HSS\"", "\"M42\""));
    sandbox.write(
        "hard.toml",
        sandbox
            .ok("materials carbide")
            .replace("\"carbide\"", "\"not HSS\""),
    );
    for (grade, modulus_mpa) in [
        ("HSS", 210e3),
        ("m42.toml", 210e3),
        ("old.toml", 210e3),
        ("hard.toml", 600e3),
    ] {
        let best = sandbox.json(&format!(
            "optimize job.toml --grade {grade} --vc 25 --fz 0.03"
        ));
        let force_n = best["stress_mpa"].as_f64().unwrap() * PI * 8_f64.powi(3) / (32.0 * 27.0);
        let stiffness = 6.0 * modulus_mpa * PI * 8_f64.powi(4) / 64.0;
        assert_close(
            &best["deflection_mm"],
            force_n * 27.0 * 27.0 * 63.0 / stiffness,
            1e-9,
        );
    }
}

#[test]
fn the_reference_study_is_known_by_its_cards_and_not_by_their_names() {
    let sandbox = steel_job();
    sandbox.copy("configs/reference.toml");
    let rename = |card: &str, name: &str| {
        sandbox.ok(&format!("materials {card}")).replacen(
            &format!("\"{card}\""),
            &format!("\"{name}\""),
            1,
        )
    };
    sandbox
        .write("copy.toml", rename("12Kh18N10T", "my steel"))
        .write("other.toml", rename("304", "12Kh18N10T"));
    let roughness = |card: &str| {
        let output = sandbox
            .command(&format!(
                "optimize reference.toml --grade R10 --material {card} --json"
            ))
            .output();
        serde_json::from_slice::<Value>(&output.unwrap().stdout).unwrap()["roughness"]["source"]
            .clone()
    };
    assert_eq!(
        ["copy.toml", "other.toml"].map(roughness),
        [json!("reference-anchor"), json!("kinematic")]
    );
}

/// For a side edge, tan γn = tan γf·cos(helix): 12° on a helix of 45° is 8.547°.
#[test]
fn a_radial_rake_is_turned_into_the_normal_one() {
    let sandbox = steel_job();
    let cut = sandbox.json("cut job.toml --helix 45 --radial-rake 12");
    assert_close(&cut["tool"]["rake_deg"], 8.547, 1e-4);
    assert!(!cut["defaults"].to_string().contains("rake"));
    sandbox.write(
        "both.toml",
        STEEL_JOB.replace("teeth = 4", "teeth = 4\nrake = 5\nradial_rake = 8"),
    );
    sandbox.fails("cut both.toml", 2, &["`rake` and `radial_rake`"]);
}

#[test]
fn a_card_takes_the_units_of_a_job() {
    let sandbox = steel_job();
    let card = std::fs::read_to_string(repository("tests/stored/material-1.toml")).unwrap();
    let line = card
        .lines()
        .find(|line| line.starts_with("melting_temperature"))
        .unwrap();
    let lives = ["1200 degC", "2192°F"].map(|melting| {
        sandbox.write(
            "card.toml",
            card.replace(line, &format!("melting_temperature = '{melting}'")),
        );
        sandbox.json("cut job.toml --material card.toml")["life_min"].clone()
    });
    assert_close(&lives[0], lives[1].as_f64().unwrap(), 1e-12);
}

#[test]
fn every_setting_that_the_source_names_can_be_spelt() {
    let mut count = 0;
    let mut open = vec![std::path::PathBuf::from(crate::support::repository(
        "crates",
    ))];
    while let Some(path) = open.pop() {
        open.extend(
            path.read_dir()
                .into_iter()
                .flatten()
                .map(|entry| entry.unwrap().path()),
        );
        if path.extension().is_none_or(|ending| ending != "rs") || path.ends_with("spelling.rs") {
            continue;
        }
        for marked in std::fs::read_to_string(&path).unwrap().split('‹').skip(1) {
            let name: String = marked
                .chars()
                .take_while(|c| c.is_ascii_lowercase() || *c == '_')
                .collect();
            let spelt = chipload::Spelling::Flag.spell(&format!("‹{name}›"));
            assert!(
                name.is_empty() || spelt.starts_with("--"),
                "{name} in {path:?}"
            );
            count += 1;
        }
    }
    assert!(count > 50);
}
