//! Cutting data from a material and a tool alone.

use chipload::decision::{Outcome, RecommendRequest, Strategy};
use chipload::job::{Machine, Parameter};
use chipload::physics::Material;
use chipload::{ErrorKind, Job, Severity};
use proptest::prelude::*;
use proptest::strategy::Strategy as _;
use proptest::test_runner::RngSeed;

use crate::support::{Sandbox, assert_close, assert_warns, codes, repository};

/// The ranges of Iscar, Tungaloy and Sandvik for solid carbide: the speed, and the feed as a share of the diameter.
#[test]
fn everyday_jobs_lie_in_a_catalogues_ranges() {
    for (material, speeds, feeds) in [
        ("1045", 120.0..250.0, 0.005..0.01),
        ("304", 60.0..110.0, 0.002..0.007),
        ("GJL-250", 110.0..265.0, 0.005..0.01),
        ("Ti6Al4V", 40.0..90.0, 0.002..0.005),
        ("IN718", 20.0..35.0, 0.002..0.004),
    ] {
        let answer = Sandbox::new().json(&format!(
            "recommend --material {material} --diameter 10 --teeth 4"
        ));
        let [vc, fz] = ["vc_m_min", "fz_mm"].map(|key| answer[key].as_f64().unwrap());
        assert!(
            speeds.contains(&vc) && feeds.contains(&(fz / 10.0)),
            "{material}: {vc} {fz}"
        );
        assert_eq!(answer["strategies"].as_array().unwrap().len(), 5);
    }
}

#[test]
fn it_has_the_keys_of_optimize_and_keeps_given_depths() {
    let sandbox = Sandbox::new();
    let flags = "--material C45 --diameter 10 --teeth 4 --ap 7 --ae 20% --life 30";
    let (answer, optimum) = (
        sandbox.json(&format!("recommend {flags}")),
        sandbox.json(&format!("optimize {flags}")),
    );
    assert!(
        optimum
            .as_object()
            .unwrap()
            .keys()
            .all(|key| answer.get(key).is_some())
    );
    assert!(
        answer["ap_mm"] == 7.0
            && answer["ae_mm"] == 2.0
            && answer["stress_mpa"].is_f64()
            && answer["deflection_mm"].is_f64()
    );
    assert_close(&answer["life_min"], 30.0, 1e-3);
}

#[test]
fn easing_the_slot_depth_gains_what_was_promised() {
    let sandbox = Sandbox::new();
    let slot = |limits: &str| {
        sandbox.write("job.toml", format!("material = '6061'\n{limits}"));
        sandbox.json("recommend job.toml --diameter 12 --teeth 3 --strategy slot")
    };
    let (usual, deeper) = (slot(""), slot("limits.slot_depth_max = 13.2"));
    assert_close(&usual["ap_mm"], 12.0, 1e-4);
    assert_close(&deeper["ap_mm"], 13.2, 1e-4);
    let [before, after] = [&usual, &deeper].map(|answer| answer["mrr_cm3_min"].as_f64().unwrap());
    let gains = usual["gains"].as_array().unwrap();
    let depth = gains.iter().find(|gain| gain["limit"] == "slot_depth_max");
    assert_close(
        &depth.unwrap()["gain_pct"],
        100.0 * (1.0 - before / after),
        0.01,
    );
}

#[test]
fn a_looser_limit_on_the_chip_costs_no_strategy_much() {
    let sandbox = Sandbox::new();
    let rates = |limits: &str| {
        sandbox.write("job.toml", format!("material = '4140'\n{limits}"));
        let answer = sandbox.json("recommend job.toml --diameter 10 --teeth 4 --machine vmc");
        let rate = |index: usize| answer["strategies"][index]["mrr_cm3_min"].as_f64().unwrap();
        [0, 1, 2, 3, 4].map(rate)
    };
    for (usual, loose) in rates("").into_iter().zip(rates("limits.chip_max = 0.08")) {
        assert!(loose > 0.9 * usual, "{usual} {loose}");
    }
}

#[test]
fn awkward_jobs_get_an_answer_or_its_true_cause() {
    let sandbox = Sandbox::new();
    let router = sandbox.json(
        "recommend --material 6061 --diameter 1/4in --teeth 3 --machine router --strategy adaptive",
    );
    assert!(router["force_peak_n"].as_f64() <= Some(150.0) && router["ap_mm"].as_f64() > Some(3.0));
    assert_close(
        &sandbox.json("recommend --material 4140 --diameter 10 --teeth 4 --rpm 3000")["rpm"],
        3000.0,
        1e-9,
    );
    let hard = "--material D2 --hardness '60 HRC' --diameter 10 --teeth 4 --grade HSS";
    sandbox.fails(&format!("recommend {hard}"), 3, &["45 HRC"]);
    let cut = sandbox.json(&format!("cut {hard} --vc 3 --fz 0.01 --ap 1 --ae 1"));
    assert!(codes(&cut).contains(&"tool_too_soft"));
    let cut = sandbox.json("cut --material 304 --diameter 10 --teeth 4 --ap 5 --ae 2");
    assert_warns(&cut, "--grade coated-carbide and --coolant flood");
}

/// Makers feed such cutters at about 0.6 to 1.5 mm a tooth, and at most about 1.5 mm deep.
#[test]
fn a_high_feed_cutter_gets_a_heavy_feed_and_a_small_depth() {
    let answer = Sandbox::new()
        .json("recommend --material C45 --diameter 63 --teeth 5 --lead-angle 12 --strategy face");
    let [fz_mm, ap_mm] = ["fz_mm", "ap_mm"].map(|key| answer[key].as_f64().unwrap());
    assert!(
        (0.6..1.5).contains(&fz_mm) && ap_mm < 1.5,
        "{fz_mm} {ap_mm}"
    );
}

#[test]
fn a_calibration_moves_the_speed() {
    let (sandbox, flags) = (
        Sandbox::new(),
        "--material C45 --grade coated --diameter 10 --teeth 4 --ap 5 --ae 3",
    );
    let before = sandbox.json(&format!("recommend {flags}"));
    sandbox
        .write(
            "tests.csv",
            format!(
                "vc,fz,life\n{},{},15\n",
                before["vc_m_min"], before["fz_mm"]
            ),
        )
        .ok(&format!("calibrate tests.csv {flags} --out fit.json"));
    // A quarter of the life, with Taylor's exponent between 0.25 and 0.45.
    let ratio = sandbox.json(&format!("recommend {flags} --calibration fit.json"))["vc_m_min"]
        .as_f64()
        .unwrap()
        / before["vc_m_min"].as_f64().unwrap();
    assert!((0.53..0.71).contains(&ratio), "{ratio}");
}

#[test]
fn a_spindle_that_is_too_fast_is_named() {
    Sandbox::new().fails(
        "recommend --material IN718 --grade HSS --diameter 12 --teeth 4 --machine router",
        3,
        &["rpm_min"],
    );
}

#[test]
fn a_library_gets_a_table_for_every_tool() {
    let (sandbox, library) = (Sandbox::new(), repository("configs/tools.json"));
    let count = sandbox.json(&format!("tools '{library}'"))["tools"]
        .as_array()
        .unwrap()
        .len();
    let table = sandbox.json(&format!(
        "recommend --material 6061 --tool '{library}' --machine vmc --strategy slot --out table.csv"
    ));
    assert_eq!(
        (
            table["tools"].as_array().unwrap().len(),
            sandbox.read("table.csv").lines().count()
        ),
        (count, count + 1)
    );
    let first = sandbox.json(&format!(
        "recommend --material 6061 --tool '{library}' --pick 1 --machine vmc --strategy slot"
    ));
    assert_eq!(table["tools"][0]["feed_mm_min"], first["feed_mm_min"]);
}

#[test]
fn no_job_needs_a_speed_a_feed_or_a_range() {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", "material = '304'\ngrade = 'coated'\ntool = { diameter = 8, teeth = 4 }\ncut = { ap = 6, ae = 2, coolant = 'flood' }\ncost = { volume = 50, tool_price = 30, machine_rate = 60, tool_change_time = 2 }");
    assert_close(
        &sandbox.json("cut job.toml")["rpm"],
        sandbox.json("recommend job.toml")["rpm"].as_f64().unwrap(),
        0.006,
    );
    for command in ["optimize", "cost", "plan", "run", "sweep --out sweep.csv"] {
        sandbox.ok(&format!("{command} job.toml"));
    }
}

#[test]
fn init_writes_a_job_that_fits_its_flags() {
    let sandbox = Sandbox::new();
    for flags in [
        "--material H13 --hardness 50HRC --diameter 6 --teeth 2 --shape ball --strategy finish",
        "--material 6061 --diameter 1/4in --teeth 3 --machine router --strategy slot --units inch",
    ] {
        sandbox.ok(&format!("init --force {flags}"));
        let (cut, answer) = (
            sandbox.json("cut job.toml"),
            sandbox.json(&format!("recommend {flags}")),
        );
        assert!(
            !cut["diagnostics"].to_string().contains("danger")
                && codes(&cut).contains(&"not_calibrated")
        );
        assert_close(
            &cut["feed_mm_min"],
            answer["feed_mm_min"].as_f64().unwrap(),
            0.025,
        );
        sandbox.ok("optimize job.toml");
    }
}

#[derive(Clone, Copy, Debug)]
struct Case {
    material: &'static str,
    hardness_hv: f64,
    diameter_mm: f64,
    teeth: u32,
    stickout: f64,
    /// rpm, kW, N·m and mm/min.
    drives: [f64; 4],
    strategy: Strategy,
}

impl Case {
    fn job(self) -> Job {
        use Parameter::*;
        let mut job = Job::default();
        (job.material, job.machine) = (Some(self.material.to_owned()), Machine::default());
        job.parameters.extend([
            (Hardness, self.hardness_hv),
            (Diameter, self.diameter_mm),
            (Teeth, self.teeth.into()),
            (Stickout, self.stickout * self.diameter_mm),
        ]);
        let drives = &mut job.machine.drives;
        [
            drives.rpm_max,
            drives.power_max_kw,
            drives.torque_max_nm,
            drives.feed_max_mm_min,
        ] = self.drives.map(Some);
        job
    }

    /// The removal rate, or zero if a conflict is named. `cut` must find no danger in an answer.
    fn removal_cm3_min(self) -> f64 {
        let mut request = RecommendRequest::default();
        request.strategy = Some(self.strategy);
        let (mut job, recommendation) = (
            self.job(),
            chipload::recommend(&self.job(), &request).unwrap(),
        );
        let best = match &recommendation.first.outcome {
            Outcome::Best(best) => best,
            Outcome::Infeasible(none) => {
                assert!(!none.conflict.is_empty() && none.to_error().kind() == ErrorKind::NoAnswer);
                return 0.0;
            }
        };
        let at = best.point.cut;
        job.parameters.extend([
            (Parameter::Vc, at.vc_m_min),
            (Parameter::Fz, at.fz_mm),
            (Parameter::Ap, at.ap_mm),
            (Parameter::Ae, at.ae_mm),
        ]);
        let diagnostics = chipload::cut(&job).unwrap().diagnostics;
        assert!(
            diagnostics
                .iter()
                .all(|said| said.severity() < Severity::Danger),
            "{self:?}: {diagnostics:?}"
        );
        best.point.mrr_cm3_min
    }
}

fn any_case() -> impl proptest::strategy::Strategy<Value = Case> {
    let spread = |low: f64, high: f64| (low.ln()..high.ln()).prop_map(f64::exp);
    let drives = [
        spread(3000.0, 30000.0),
        spread(0.5, 30.0),
        spread(1.0, 300.0),
        spread(800.0, 20000.0),
    ];
    let cards = Material::all_built_in();
    (
        0..cards.len(),
        0.0..1.0,
        spread(0.5, 125.0),
        2..7_u32,
        spread(2.0, 10.0),
        drives,
        prop::sample::select(Strategy::ALL),
    )
        .prop_map(
            move |(index, share, diameter_mm, teeth, stickout, drives, strategy)| {
                let card = &cards[index];
                let hardest_hv = card.class().unwrap().hardness_hv().end() / 1.1;
                let hardness_hv =
                    card.hardness_hv() * (hardest_hv / card.hardness_hv()).powf(share * share);
                Case {
                    material: card.name(),
                    hardness_hv,
                    diameter_mm,
                    teeth,
                    stickout,
                    drives,
                    strategy,
                }
            },
        )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    /// A load that binds can make the removal rate follow a high power of an input, but never jump. Where
/// torque binds, the lighter feed of a longer tool allows more speed, and can gain up to 1 %.
    #[test]
    fn a_harder_job_never_removes_more_and_nothing_jumps(case in any_case()) {
        let own = case.removal_cm3_min();
        let weaker = (0..4).map(|index| {
            let mut weaker = case;
            weaker.drives[index] /= 1.1;
            weaker
        });
        for harder in weaker.chain([Case { stickout: 1.1 * case.stickout, ..case }, Case { hardness_hv: 1.1 * case.hardness_hv, ..case }]) {
            let other = harder.removal_cm3_min();
            prop_assert!(other <= 1.01 * own && (other == 0.0 || other > 0.5 * own), "{harder:?}: {other} against {own}");
        }
        let larger = Case { diameter_mm: 1.1 * case.diameter_mm, ..case }.removal_cm3_min();
        prop_assert!(own * larger == 0.0 || (0.6..1.6).contains(&(larger / own)), "{larger} against {own}");
    }
}

/// Makers give a high-feed cutter a depth of 3 to 6 % of its diameter.
#[test]
fn a_high_feed_cutter_stays_within_its_edge() {
    let tool = "--material 1018 --diameter 12 --teeth 4 --lead-angle 10";
    let report = Sandbox::new().json(&format!("recommend {tool}"));
    for answer in report["strategies"].as_array().unwrap() {
        assert!((0.36..0.72).contains(&answer["ap_mm"].as_f64().unwrap()));
    }
    for (depth, is_too_deep) in [("0.6", false), ("3", true), ("1 --flute-length 1.2", false)] {
        let cut = Sandbox::new().json(&format!("cut {tool} --vc 150 --fz 0.3 --ae 6 --ap {depth}"));
        assert_eq!(codes(&cut).contains(&"deeper_than_flutes"), is_too_deep);
    }
}

#[test]
fn inserts_face_hardened_steel_with_a_light_cut() {
    let report = Sandbox::new()
        .json("recommend --material D2 --hardness 60HRC --diameter 50 --teeth 5 --strategy face");
    assert!((0.2..1.0).contains(&report["ap_mm"].as_f64().unwrap()));
}

/// Ra = ae²/(18√3·r) is 0.4 µm at a step of 0.25 mm.
#[test]
fn a_ball_steps_over_as_little_as_the_roughness_needs() {
    let job = "material = 'P20'\ntool = { diameter = 10, teeth = 2, shape = 'ball' }\nlimits = { ra_max = 0.4 }";
    let report = Sandbox::new()
        .write("job.toml", job)
        .json("recommend job.toml --strategy finish");
    assert!((0.22..0.25).contains(&report["ae_mm"].as_f64().unwrap()));
}

#[test]
fn init_keeps_the_size_of_a_part() {
    let sandbox = Sandbox::new();
    sandbox.ok("init a.toml --part-length 500");
    assert_eq!(
        Job::read(&sandbox.path("a.toml"))
            .unwrap()
            .cut
            .part
            .length_mm,
        Some(500.0)
    );
}

#[test]
fn an_empty_machine_file_is_not_a_machine_without_limits() {
    Sandbox::new().write("mill.toml", "").fails(
        "recommend --material 6061 --diameter 10 --teeth 3 --machine mill.toml",
        2,
        &["mill.toml", "nothing of a machine"],
    );
}
