use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Parameter::*;
use super::*;

const JOB: &str = r#"
format = 1
material = 304
grades = ["VK8", "R10"]
calibration = "fits/steel.json"

[tool]
d = "1/2 in"
teeth = 2
rake = -7
edge_radius = "10 um"
shape = "Bull nose"

[cut]
v = "300 sfm"
Sz = 0.05
B = 10
t = 4
direction = "up"

[grid]
vc = { from = 40, to = 160, levels = 3, scale = "log" }
diameter = [8, "1 in"]
fz = { from = 0.1, to = 0.3, levels = 3 }

[limits]
life_min = "1.5 h"

[search]
vc = [40, 140]
"#;

fn parse(text: &str) -> Result<Job> {
    Job::parse(text, Path::new("jobs/job.toml"))
}

#[test]
fn reads_units_aliases_and_paths() {
    let job = parse(&format!("\u{feff}{}", JOB.replace('\n', "\r\n"))).unwrap();
    assert_eq!(job.material.as_deref(), Some("304"));
    assert_eq!(job.grades, ["VK8", "R10"]);
    assert_eq!(
        job.calibration.as_deref(),
        Some(Path::new("jobs/fits/steel.json"))
    );
    let values: Vec<_> = job.parameters.iter().collect();
    let expected = [
        (Diameter, 12.7),
        (Teeth, 2.0),
        (Rake, -7.0),
        (EdgeRadius, 0.01),
        (Vc, 300.0 * 0.3048),
        (Fz, 0.05),
        (Ap, 10.0),
        (Ae, 4.0),
    ];
    assert_eq!(values, expected);
    assert_eq!(
        (job.tool.shape, job.cut.direction),
        (Some(Shape::BullNose), Some(Direction::Up))
    );
    assert_eq!(job.limits.life_min, Some(90.0));
    assert_eq!(job.text(), JOB);
}

#[test]
fn axes_keep_their_order_and_round_levels() {
    let axes = parse(JOB).unwrap().grid.axes;
    let levels: Vec<_> = axes
        .iter()
        .map(|axis| (axis.parameter(), axis.levels()))
        .collect();
    let expected = [
        (Vc, vec![40.0, 80.0, 160.0]),
        (Diameter, vec![8.0, 25.4]),
        (Fz, vec![0.1, 0.2, 0.3]),
    ];
    assert_eq!(levels, expected);
}

#[test]
fn the_text_for_a_sweep_reads_back() {
    let mut job = parse(&JOB.replace("[grid]", "[grid]\nsampling = 'lhs'\npoints = 9")).unwrap();
    job.material = Some("a \"card\".toml".to_owned());
    let again = Job::parse(&job.sweep_text(), Path::new("frozen.toml")).unwrap();
    let essentials = |job: Job| {
        (
            job.material,
            job.grades,
            job.calibration,
            job.parameters,
            job.tool,
            job.cut,
            job.grid,
        )
    };
    assert_eq!(essentials(again), essentials(job));
}

#[test]
fn an_override_replaces_its_alternative() {
    let mut job = parse(JOB).unwrap();
    job.set(Rpm, 1000.0);
    assert_eq!((job.get(Vc), job.get(Rpm)), (None, Some(1000.0)));
}

#[test]
fn faults_name_the_line_the_value_and_the_mend() {
    for (text, expected) in [
        (
            "[tool]\ndiamter = 3",
            "line 2: unknown key `diamter` in [tool] | did you mean `diameter`?",
        ),
        ("[cut]\nteeth = 3", "`teeth` belongs under [tool]"),
        ("[cut]\ngrade = 'R10'", "move `grade` to the top"),
        ("[cut]\nT = 90", "unknown key `T`"),
        ("[limit]\nlife_min = 3", "did you mean `limits`?"),
        ("\n[cut]\nap = -1", "line 3: `ap`: -1 mm is out of range"),
        ("[cut]\nap = nan", "`ap` must be a number, but is `nan`"),
        ("[cut]\nap = '3 kg'", "`kg` is not a unit of length"),
        ("[cut]\nap = 3 mm", "line 2: this is not valid TOML"),
        (
            "[cut]\nvc = 1\nrpm = 2",
            "`vc` and `rpm` cannot both be given",
        ),
        ("[cut]\nvc = 1\nv = 2", "`vc` and `v` cannot both be given"),
        (
            "[cut]\ncoolant = 'oil'",
            "`oil` is not one of dry, mist, flood",
        ),
        ("[tool]\nteeth = 2.5", "a whole number"),
        ("format = 2\nnew = 1", "has format 2, which is newer"),
        ("[grid]\nvc = []", "at least one value"),
        ("[grid]\nvc = [1, 2, 1]", "no value repeated"),
        ("[grid]\nvc = { form = 1, to = 2 }", "did you mean `from`?"),
        ("[grid]\nvc = { to = 2 }", "`from` is missing"),
        (
            "[grid]\nrake = { from = -5, to = 5, scale = 'log' }",
            "above zero",
        ),
        (
            "[grid]\nteeth = { from = 2, to = 5, levels = 3 }",
            "whole numbers",
        ),
        (
            "[grid]\nsampling = 'sobol'",
            "`points` is missing in [grid]",
        ),
        (
            "[grid]\ntable = 'a.csv'\nvc = [1]",
            "`table` and `vc` cannot both",
        ),
        ("[search]\nvc = [140, 40]", "the lower first"),
    ] {
        let error = parse(text).unwrap_err();
        let help = miette::Diagnostic::help(&error).map(|help| help.to_string());
        let message = format!("{error} | {}", help.unwrap_or_default());
        assert!(
            message.starts_with("jobs/job.toml") && message.contains(expected),
            "{message}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn no_edit_of_a_job_panics(at in 0..JOB.len(), cut in 0..8_usize, inserted in "[-0-9a-zµ\"=,.{}\\[\\]\n ]{0,4}") {
        let text = [&JOB[..at], &inserted, &JOB[JOB.len().min(at + cut)..]].concat();
        if let Ok(job) = parse(&text) {
            prop_assert!(job.parameters.iter().all(|(parameter, value)| parameter.check(value).is_ok()));
        }
    }
}
