//! `--report`. What needs a browser is checked by `.ci/check_report.py`.

use crate::support::{Sandbox, repository};

const CUT: &str = "cut --diameter 10 --teeth 4 --vc 150 --fz 0.06 --ap 8 --ae 3";

#[test]
fn every_command_writes_its_page_and_its_charts() {
    let sandbox = Sandbox::new();
    for (line, chart) in [
        (
            "cut @configs/reference.toml --grade R10",
            "forces-over-a-revolution",
        ),
        ("fit @data/k1045.csv", "colding-diagram"),
        ("fit @data/k1045.csv --model taylor", "taylor-diagram"),
        (
            "wear @data/cgi450_wear.csv --vb-max 0.3",
            "wear-against-time",
        ),
        (
            "calibrate @configs/cgi450_three_tests.csv --job @configs/cgi450.toml",
            "predicted-against-measured-life",
        ),
        (
            "optimize @configs/reference.toml",
            "life-isolines-of-all-grades",
        ),
        ("cost @configs/turning.toml", "cost-against-life"),
        (
            "compare @configs/pocket.toml @configs/pocket_coated.toml",
            "time-against-life",
        ),
        (
            "compare @data/cgi450.csv --job @configs/cgi450.toml",
            "volume-per-tool-against-removal-rate",
        ),
        (
            "forecast @configs/plate_mill.toml",
            "vibration-over-the-wear-phases",
        ),
    ] {
        let line = line
            .replace('@', &format!("'{}", repository("")))
            .replace(".toml", ".toml'")
            .replace(".csv", ".csv'");
        let document = sandbox.json(&format!("{line} --report out/page.html"));
        assert_eq!(document, sandbox.json(&line), "{line}");
        let (page, svg) = (
            sandbox.read("out/page.html"),
            sandbox.read(&format!("out/page-{chart}.svg")),
        );
        assert!(
            page.find("class=\"value\"").unwrap() < page.find("<svg").unwrap(),
            "{line}"
        );
        assert!(
            svg.starts_with("<svg xmlns") && !svg.contains("NaN"),
            "{line}"
        );
        assert!(
            page.matches("<li>").count() == document["warnings"].as_array().unwrap().len(),
            "{line}"
        );
    }
}

#[test]
fn a_page_is_in_the_readers_units_and_keeps_names_as_text() {
    let sandbox = Sandbox::new();
    let card = sandbox
        .ok("materials C45")
        .replacen("name = \"C45\"", "name = \"<script>x\"", 1);
    sandbox.write("card.toml", card).ok(&format!(
        "{CUT} --material card.toml --units inch --report page.html"
    ));
    let page = sandbox.read("page.html");
    assert!(page.contains("&lt;script&gt;x") && !page.contains("<script>x"));
    // 150 m/min is 492.1 ft/min.
    assert!(
        page.contains("492.1 sfm")
            && page.contains("cutting speed vc (sfm)")
            && page.contains("not calibrated")
    );
}

#[test]
fn a_conflict_of_limits_still_gets_its_page() {
    let sandbox = Sandbox::new();
    let job = std::fs::read_to_string(repository("configs/reference.toml")).unwrap();
    sandbox.write(
        "job.toml",
        job.replace("power_max = 7.5", "power_max = 0.001"),
    );
    sandbox.fails(
        "optimize job.toml --grade R10 --report page.html",
        3,
        &["power_max"],
    );
    assert!(sandbox.read("page.html").contains("nearest miss"));
}

#[test]
fn a_report_replaces_no_input_and_no_other_output() {
    let sandbox = Sandbox::new();
    let before = sandbox.copy("data/k1045.csv").read("k1045.csv");
    sandbox.fails("fit k1045.csv --report ./k1045.csv", 2, &["k1045.csv"]);
    sandbox.fails(
        "fit k1045.csv --out model.json --report model.json",
        2,
        &["both"],
    );
    sandbox.fails(
        "fit k1045.csv --out model.json --report k1045.csv/page.html",
        2,
        &["cannot write"],
    );
    assert_eq!(sandbox.read("k1045.csv"), before);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}
