//! `cost`, `compare` and `forecast`. The published figures are those of the papers that the jobs
//! name, recomputed in SciPy.

use serde_json::json;

use crate::decisions::{edited, number, warns};
use crate::support::{Sandbox, assert_close, repository};

#[test]
fn the_turning_job_gives_the_published_costs() {
    let sandbox = edited("turning", &[], "");
    let costs = sandbox.json("cost job.toml --life 15");
    assert_close(&costs["vc_m_min"], 281.486, 1e-5);
    assert_close(&costs["part"]["time_per_part_min"], 6.97167, 1e-5);
    assert_close(&costs["part"]["cost_per_part"], 11.6729, 1e-5);
    assert_close(&costs["least_time"]["life_min"], 9.35, 1e-3);
    assert_close(&costs["least_cost"]["life_min"], 16.67, 1e-3);
    assert_eq!(costs["curve"].as_array().unwrap().len(), 41);
    let cheapest = sandbox.json("optimize job.toml --objective cost");
    assert_close(&cheapest["part"]["cost_per_part"], 11.6681, 1e-5);
    assert_eq!(cheapest["binding"], json!([]));
    edited("turning", &[], "[limits]\npower_max = 10").fails(
        "optimize job.toml",
        2,
        &["power_max"],
    );
}

#[test]
fn a_tool_change_in_milling_replaces_every_insert() {
    let tool_cost = |price| {
        let costs = edited("pocket", &[("tool_price = 38", price)], "").json("cost job.toml");
        number(&costs["part"]["tool"]) * number(&costs["life_min"])
            / number(&costs["part"]["cutting_time_min"])
    };
    assert_close(&json!(tool_cost("tool_price = 38")), 38.0, 1e-12);
    assert_close(
        &json!(tool_cost("insert_price = 10\nedges = 2")),
        20.0,
        1e-12,
    );
}

#[test]
fn at_its_break_even_price_the_coated_tool_ties() {
    let pocket = repository("configs/pocket.toml");
    let against = |price: &str| {
        edited("pocket_coated", &[("tool_price = 62", price)], "")
            .json(&format!("compare '{pocket}' job.toml"))
    };
    let verdict = against("tool_price = 62");
    assert!(warns(&verdict, "uncalibrated") && !warns(&verdict, "more than the tools"));
    let tied = against(&format!("tool_price = {}", verdict["break_even_price"]));
    assert_close(&tied["cost_performance_ratio"], 1.0, 1e-6);
    assert_close(
        &tied["break_even_life_min"],
        number(&tied["b"]["life_min"]),
        1e-4,
    );
    Sandbox::new().fails(&format!("compare '{pocket}'"), 2, &["two tools"]);
}

#[test]
fn three_of_the_cast_iron_tests_are_unbeaten_with_or_without_the_tool() {
    let sandbox = edited("cgi450", &[], "");
    sandbox.copy("data/cgi450.csv");
    for line in ["compare cgi450.csv", "compare cgi450.csv --job job.toml"] {
        assert_eq!(sandbox.json(line)["non_dominated"], json!(["2", "5", "6"]));
    }
    // Test 1 ran 67.53 passes of 290 x 40 x 1 mm.
    assert_close(
        &sandbox.json("compare cgi450.csv --job job.toml")["tests"][0]["volume_cm3"],
        783.3,
        0.03,
    );
}

#[test]
fn the_plate_mill_gives_the_published_forecast() {
    let forecast = Sandbox::new().json(&format!(
        "forecast '{}'",
        repository("configs/plate_mill.toml")
    ));
    assert_close(&forecast["efficiency"], 0.91, 0.005);
    assert_close(&forecast["known"]["torque_nm"], 186.3, 1e-3);
    // The paper rounds vc and rpm separately, which moves its lives by up to 0.3 %.
    for (job, [force_n, life_s, life_m]) in
        [(0, [2132.1, 13524., 1691.]), (3, [5217.7, 6023., 502.])]
    {
        assert_close(&forecast["jobs"][job]["force_n"], force_n, 1e-4);
        assert_close(&forecast["jobs"][job]["life_s"], life_s, 3e-3);
        assert_close(&forecast["jobs"][job]["life_m"], life_m, 3e-3);
    }
    let changes = 12000.0 / 1691.0 + 8000.0 / 1157.0 + 3000.0 / 751.0 + 1000.0 / 502.0;
    assert_close(
        &forecast["mix"]["cost_per_m"],
        changes * 18.0 * 14.0 / 4.0 / 24000.0,
        3e-3,
    );
    edited("pocket", &[], "").fails("forecast job.toml", 2, &["[forecast]"]);
}
